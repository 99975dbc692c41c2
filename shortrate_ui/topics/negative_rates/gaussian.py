"""Vasicek and Hull–White: the tail below zero, its course through time, and a map of it."""

import math
from dataclasses import replace

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.methods.first_passage import prob_ever_negative
from shortrate_core.methods.negative_tail import (
    LONG_RUN,
    WorstDate,
    long_run_prob_negative,
    prob_negative_map,
    worst_date,
)
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, View
from shortrate_ui.charts import Chart, Spec
from shortrate_ui.palette import AMBER, GREY, WINE, faded
from shortrate_ui.state import State
from shortrate_ui.topics.densities import density_panel
from shortrate_ui.topics.negative_rates import settings as c
from shortrate_ui.units import PER_YEAR, PERCENT, YEARS, num, pct, years

_RATE = Axis("Short rate", PERCENT, (-0.06, 0.12))
_TAIL = r"P(r_t < 0) = N\big({-m}(t)/s(t)\big)"
_SYMBOLS = (
    "The rate $r_t$ on date $t$ is normal, with mean $m(t)$ and standard deviation $s(t)$, and $N$ "
    "is the standard normal distribution function."
)
_PATHS, _DRAWN, _LOOKS = 2000, 10, 150


def _dates(end: float, size: int, *extra: float) -> Array:
    """Dates from 0 that crowd at the start, where the spread grows like √t."""
    return np.union1d(end * np.linspace(0, 1, size) ** 2, extra)


def _model_note(s: State) -> str:
    if not c.fitted(s):
        return (
            r"**Vasicek** is $dr = \kappa(\theta - r)\,dt + \sigma\,dW$: a pull towards the level "
            r"$\theta$ at speed $\kappa$, plus normal shocks. The shocks keep their size $\sigma$ "
            "however low the rate is, so nothing stops it at zero."
        )
    return (
        "**Hull–White** is Vasicek with a moving level, chosen so that the model reproduces "
        "today's bond prices. Its mean is today's forward rate plus a term that grows with "
        r"$\sigma^2$. As it is fitted to prices, its chances are *risk-neutral*: they price "
        "bonds, and need not be forecasts. A stylised curve is made up, and is not market data."
    )


def window(s: State) -> View:
    model, colour, end = c.gaussian_model(s), c.colour(s), c.last_date(s)
    times = _dates(end, 201, s.t)
    mean, spread = model.mean(times), np.sqrt(model.variance(times))
    low, high = mean - 2 * spread, mean + 2 * spread

    chart = Chart(time_axis(end), _RATE, height=450)
    chart.band(times, low, high, "Mean ± 2 standard deviations", colour, opacity=0.16)
    chart.band(times, np.minimum(low, 0), np.minimum(high, 0), "Below zero", WINE, opacity=0.45)
    chart.line(times, mean, "Mean", colour, width=3)
    if isinstance(model, HullWhite):
        forwards = model.curve.forward_rate(times)
        chart.line(times, forwards, "Forward rate", GREY, dash="dash", width=2)
    chart.level(0, dash="solid")
    details: list[Block] = [
        f"{_SYMBOLS} On each date the window "
        r"$m \pm 2s$ holds 95.4% of the probability, and 2.3% lies below it. So the window dips "
        "under zero when the chance of a negative rate passes that 2.3%. On the right is the "
        "density on the date of the grey line, per percentage point. Its shaded tail has the "
        r"area $P(r_t < 0)$.",
        _model_note(s),
    ]
    equation = _TAIL + r"\qquad \text{window: } m(t) \pm 2\,s(t)"
    m, sd = model.mean(s.t), math.sqrt(model.variance(s.t))
    if s.sigma == 0:
        chart.mark(s.t, "t")
        finding = (
            f"With σ = 0 the window has no width. After {years(s.t)} the rate is {pct(m)} for "
            f"certain, so the chance that it is negative is {c.odds(float(m < 0), False)}."
        )
        return View(equation, chart, finding, details)

    _add_tails(chart, s, model)
    side, distance = "above" if m >= 0 else "below", num(round(abs(m) / sd, 12), 3)
    finding = (
        f"After {years(s.t)} the mean is {pct(m)}, which is {distance} standard "
        f"deviation{'s' * (distance != '1')} {side} zero, so the chance of a negative rate is "
        f"{c.odds(model.prob_negative(s.t), True)}. The window then runs from {pct(m - 2 * sd)} "
        f"to {pct(m + 2 * sd)}."
    )
    return View(equation, chart, finding, details)


def _add_tails(chart: Chart, s: State, model: Vasicek | HullWhite) -> None:
    """The density beside the window, with one frame a date."""
    dates = np.union1d(np.linspace(0, c.last_date(s), 31)[1:].round(6), s.t)
    start, span = int(np.searchsorted(dates, s.t)), chart.span("y")
    means, spreads = model.mean(dates), np.sqrt(model.variance(dates))
    rates = means + spreads * np.linspace(-4, 4, 81)[:, None]
    tails = np.linspace(np.minimum(rates[0], 0), np.minimum(rates[-1], 0), 41)
    density, tail_density = model.density(rates, dates), model.density(tails, dates)
    chances = model.prob_negative(dates)
    side = density_panel(chart, 30)
    for i in chart.frames("Density on date", dates, YEARS, start=start):
        chart.line([dates[i]] * 2, span, colour=GREY, width=1.5, stretch=False)
        fill = {"fill": "toself", "fillcolor": faded(WINE, 0.55), "hoverinfo": "skip"}
        outline = np.pad(tail_density[:, i], 1), np.pad(tails[:, i], 1, mode="edge")
        side.trace(*outline, stretch=False, mode="none", **fill)
        side.line(density[:, i], rates[:, i], "", c.colour(s), stretch=False)
        side.caption(f"Tail: <b>{c.odds(chances[i], True)}</b>", "bottom right")
    side.points(density[:, start].max(), means[start], colour=c.colour(s), size=1)


def through_time(s: State) -> View:
    model, colour, end = c.gaussian_model(s), c.colour(s), c.last_date(s)
    worst, limit = worst_date(model, end), long_run_prob_negative(model)
    times = _dates(end, 41, s.t)[1:]
    fine = np.union1d(_dates(end, 301, s.t), worst.time)[1:]
    now = model.prob_negative(s.t)
    # The solver's error is absolute, so in the far tail the exact lower bound is the better figure.
    ever = np.maximum(
        prob_ever_negative(model, times), np.maximum.accumulate(model.prob_negative(times))
    )
    by_then = ever[np.searchsorted(times, s.t)]
    random = s.sigma > 0
    now_text, ever_text = c.odds(now, random), c.odds(by_then, random and model.r0 > 0)

    top = next(top for top in (0.01, 0.05, 0.25, 0.5, 1.0) if max(worst.chance, limit) <= top)
    chart = Chart(time_axis(end), c.chance_axis("Negative on that date", top), height=410)
    chart.line(fine, model.prob_negative(fine), "On that date", colour, width=3)
    chart.line([0, end], [limit] * 2, "Limit", GREY, dash="dot", width=1.5)
    if worst.chance > 0:
        chart.points(worst.time, worst.chance, "Worst date", WINE, symbol="diamond", size=13)
    right = chart.beside(time_axis(end), c.chance_axis("Ever negative by that date"), share=0.48)
    first = float(model.r0 < 0 or (model.r0 == 0 and random))
    right.line(np.append(0, times), np.append(first, ever), "By that date", AMBER, dash="dash")
    right.line(fine, model.prob_negative(fine), "", colour, width=1.5)
    chart.points(s.t, now, "Date t", GREY)
    right.points(s.t, by_then, colour=GREY)

    finding = (
        f"The chance of a negative rate after {years(s.t)} is {now_text}, and that of one at some "
        f"time by then is {ever_text}. {_worst(s, model, worst)} "
        f"The long-run limit is {c.odds(limit, random and s.kappa > 0)}."
    )
    details: list[Block] = [
        f"{_SYMBOLS} The left panel asks about one date at a time. Its scale changes with the size "
        "of the chance. "
        "The *worst date* is the highest point of that curve within the horizon, and the "
        r"*limit* is where the curve goes as $t \to \infty$. The right panel asks whether the rate "
        "has been below zero at any moment so far, and repeats the left curve as a thin line. A "
        "path that dips and recovers still counts, so this chance never falls, and is never the "
        "smaller of the two. It comes from a numerical solution, usually good to 0.01 of a "
        "percentage point, and to 0.2 where it shoots up almost vertically.",
        _model_note(s),
    ]
    equation = _TAIL + r"\;\le\; {P\big(r_u < 0 \text{ for some } u \le t\big)}"
    return View(equation, chart, finding, details)


def _worst(s: State, model: Vasicek | HullWhite, worst: WorstDate) -> str:
    end = c.last_date(s)
    if model.r0 < 0:
        return "The rate is negative today, so no date is worse."
    if s.sigma == 0:
        return "With σ = 0 the path is certain, so each chance is 0% or 100%."
    if model.r0 == 0 and abs(worst.chance - 0.5) < 1e-4:
        return "From a start at zero the chance is 50% at once, and no date shown is worse."
    if worst.time > 0.9999 * end:
        return f"No date shown is worse than the last, at {c.odds(worst.chance, True)}."
    return f"The worst date shown is after {years(worst.time)}, at {c.odds(worst.chance, True)}."


def paths(s: State) -> View:
    model, times = c.gaussian_model(s), np.linspace(0, s.t, _LOOKS + 1)
    rates = simulate(model, times, _PATHS, s.seed).rates
    below = rates < 0
    at_end, dipped = below[:, -1], np.asarray(below.any(axis=1))
    chart = Chart(time_axis(s.t), replace(_RATE, rest=(-0.04, 0.08)), height=410)
    kinds = (
        ("Not seen below zero", ~dipped, GREY, "dot"),
        ("Dipped and recovered", dipped & ~at_end, AMBER, "solid"),
        ("Negative on date t", at_end, WINE, "solid"),
    )
    for name, chosen, colour, dash in kinds:
        for n, row in enumerate(rates[:_DRAWN][chosen[:_DRAWN]]):
            width = 2.4 if colour == WINE else 1.3
            chart.line(times, row, name * (n == 0), colour, dash=dash, width=width)
    if dipped[:_DRAWN].any():
        rows = np.flatnonzero(dipped[:_DRAWN])
        firsts = below[rows].argmax(axis=1)
        chart.points(times[firsts], rates[rows, firsts], "First dip", c.colour(s), symbol="x")
    chart.level(0, dash="solid")

    random = s.sigma > 0
    exact = c.odds(prob_ever_negative(model, s.t), random and model.r0 > 0)
    finding = (
        f"Of {_PATHS:,} paths, {pct(at_end.mean(), 1)} are negative after {years(s.t)}, and "
        f"{pct(dipped.mean(), 1)} were negative on at least one of {_LOOKS} looks along the way. "
        f"For a rate that is watched all the time, that chance is {exact}."
    )
    details: list[Block] = [
        f"The chart shows the first {_DRAWN} paths. Every step is exact, but a simulation sees the "
        "rate only at its looks, and misses a dip that starts and ends between two of them. So "
        "on average it finds too few dips, and four times as many looks only about halve "
        "the shortfall. "
        f"These paths show {pct(below[:, ::10].any(axis=1).mean(), 1)} with {_LOOKS // 10} looks "
        f"and {pct(dipped.mean(), 1)} with {_LOOKS}. The cross-check below adds the chance of a "
        "dip between looks, which is called the *bridge correction*.",
        _model_note(s),
    ]
    equation = r"\{r_t < 0\} \;\subseteq\; \{r_u < 0 \text{ for some } u \le t\}"
    return View(equation, chart, finding, details)


def _measured(s: State, model: Vasicek | HullWhite) -> str:
    """The map's quantity for one model, in words."""
    random = model.sigma != 0
    if s.measure == "worst":
        return c.odds(worst_date(model, c.last_date(s)).chance, random and model.r0 >= 0)
    if s.measure == "limit":
        return c.odds(long_run_prob_negative(model), random and model.kappa > 0)
    return c.odds(model.prob_negative(s.t), random)


def parameter_map(s: State) -> View:
    model, end = c.gaussian_model(s), c.last_date(s)
    times, when = {
        "date": (np.array([s.t]), f"after {years(s.t)}"),
        "worst": (_dates(end, 100, 1e-9), f"on the worst date within {years(end)}"),
        "limit": (np.array([LONG_RUN]), "in the long run"),
    }[s.measure]
    kappas, sigmas = 3 * np.linspace(0, 1, 41) ** 2, 0.06 * np.linspace(0.05, 1, 60) ** 2
    chances = prob_negative_map(model, kappas, sigmas, times)

    chart = Chart(
        Axis("Speed of reversion κ", PER_YEAR, (0, 3), fixed=True),
        Axis("Volatility σ", PERCENT, (0, 0.06), fixed=True),
        height=410,
    )
    key = Axis("Chance", PERCENT, (0, 0.5 if chances.max() <= 0.5001 else 1))
    chart.heatmap(kappas, sigmas, chances, key, zsmooth="best")
    for level in (0.001, 0.01, 0.05, 0.1, 0.25, 0.75):
        if chances.min() < level < chances.max():
            lines = {"type": "constraint", "operation": "=", "value": 100 * level}
            labels = {"showlabels": True, "labelfont": {"color": "white", "size": 13}}
            style: Spec = {"line": {"color": "white", "width": 1}, "hoverinfo": "skip"}
            chart.trace(
                kappas, sigmas, type="contour", z=100 * chances, contours=lines | labels, **style
            )
    x, y = (a.ravel() for a in np.meshgrid(np.arange(31) / 10, np.arange(1, 25) / 400))
    targets = [{"kappa": float(k), "sigma": float(v)} for k, v in zip(x, y, strict=True)]
    chart.clickable(x, y, targets, hovertemplate="Click for κ = %{x}, σ = %{y}%<extra></extra>")
    marker = {
        "color": WINE,
        "size": 14,
        "symbol": "diamond",
        "line": {"color": "white", "width": 2},
    }
    chart.points(s.kappa, s.sigma, "Your κ and σ", marker=marker)

    changes = []
    if s.sigma:
        changes.append(f"With half the σ it is {_measured(s, replace(model, sigma=s.sigma / 2))}.")
    if s.kappa:
        changes.append(f"With twice the κ it is {_measured(s, replace(model, kappa=2 * s.kappa))}.")
    finding = " ".join(
        [f"The chance of a negative rate {when} is {_measured(s, model)}.", *changes]
    )
    details: list[Block] = [
        f"{_SYMBOLS} "
        "Each point is a model with that κ and σ, and everything else as you set it. The white "
        "lines join models with the same chance, in percent. Click the map to move there. The "
        r"spread $s(t)$ grows with $\sigma$ and shrinks as $\kappa$ rises. A smaller spread lowers "
        "the chance where the mean is above zero, and raises it where the mean is below zero. The "
        r"mean can move too: in Vasicek $\kappa$ sets how fast it nears $\theta$, and in "
        r"Hull–White it rises with $\sigma$ and falls with $\kappa$.",
        _model_note(s),
    ]
    equation = _TAIL + r"\qquad s(t)^2 = \sigma^2\,(1 - e^{-2\kappa t})/(2\kappa)"
    return View(equation, chart, finding, details)
