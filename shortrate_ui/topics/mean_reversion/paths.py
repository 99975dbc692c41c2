"""Simulated paths beside the law that they sample, and the pull towards θ."""

import math
from dataclasses import replace

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.methods.marginals import marginals
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import EQUATIONS, chosen_model, model_colour
from shortrate_ui.palette import GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.densities import density_panel, middles, sampled_rates
from shortrate_ui.topics.mean_reversion.settings import (
    RATE,
    date,
    has_mean_formula,
    matched_cir,
    process,
)
from shortrate_ui.units import PERCENT, YEARS, num, pct, years

_DRAWN = 30
_NEXT_TO_ZERO = 5e-5
_DATES, _STEPS_A_DATE = 40, 3
_SCALING = {
    "vasicek": "",
    "cir": r", and CIR multiplies it by $\sqrt r$, so that they die away near zero",
    "ckls": r", and CKLS multiplies it by $r^\gamma$: the power $\gamma$, called the elasticity, "
    "says how strongly they grow with the rate",
}
_SPREAD = {
    "vasicek": ("σ/√(2κ)", r"\sigma/\sqrt{2\kappa}"),
    "cir": ("σ√θ/√(2κ)", r"\sigma\sqrt\theta/\sqrt{2\kappa}"),
    "ckls": ("σθ<sup>γ</sup>/√(2κ)", r"\sigma\theta^\gamma/\sqrt{2\kappa}"),
}


def _one_path(model: AffineModel | CKLS, times: Array, seed: int) -> Array:
    """A path that takes one normal number a step, so that one seed gives all the same shocks."""
    scheme = "auto" if isinstance(model, Vasicek) else "moments"
    return np.ravel(simulate(model, times, 1, seed, scheme=scheme, max_step=1).rates)


def fan(s: State) -> View:
    model, colour = process(s), model_colour(s)
    times = np.linspace(0, s.horizon, _DATES * _STEPS_A_DATE + 1)
    rates, law = sampled_rates(model, times, s.paths, s.seed), marginals(model, times, cells=200)
    low, high = law.quantile(0.025), law.quantile(0.975)
    known = "Exact" if law.exact else "Solved"
    by_formula = has_mean_formula(model)
    mean = np.asarray(model.mean(times)) if by_formula else law.mean

    chart = Chart(time_axis(s.horizon), RATE, height=450)
    chart.band(times, low, high, f"{known} 95% band", colour, opacity=0.14)
    drawn = min(s.paths, _DRAWN)
    chart.paths(times, rates[:drawn], f"{drawn} of the paths" if s.paths > drawn else "", colour)
    chart.line(times, mean, "Exact mean" if by_formula else "Solved mean", colour, width=3.5)
    if s.paths > 1:
        chart.line(times, rates.mean(axis=0), "Sample mean", GREY, dash="dash", width=2)
    chart.level(s.theta, "θ")

    edges = np.linspace(*chart.span("y"), 41)
    fine = np.linspace(edges[0], edges[-1], 121)
    dates = np.arange(1, _DATES + 1) * _STEPS_A_DATE
    densities = np.diff(marginals(model, times[dates], cells=200).cdf(fine)) / np.diff(fine)
    start = max(round(s.at * _DATES), 1) - 1
    side = density_panel(chart, 40)
    for i in chart.frames("Histogram at", times[dates], YEARS, start=start):
        now = times[dates[i]]
        heights = np.histogram(rates[:, dates[i]], edges)[0] / (s.paths * np.diff(edges))
        chart.line([now, now], edges[[0, -1]], colour=GREY, width=1.5, stretch=False)
        side.histogram(edges, heights, "", colour, sideways=True, stretch=False)
        side.line(densities[i], middles(fine), "", colour, stretch=i == start)

    j = dates[start]
    seen = rates[:, j]
    if high[j] - low[j] < 1e-9 and law.variance[j] == 0:
        finding = f"Nothing shakes the rate, so after {years(times[j])} it is {pct(mean[j])}."
    else:
        # Where probability piles up at zero, the solver spreads it over its first cells.
        on_zero = low[j] - model.lower_bound < _NEXT_TO_ZERO
        inside = int(np.sum((on_zero | (seen >= low[j])) & (seen <= high[j] + 1e-12)))
        finding = (
            f"After {years(times[j])} the mean is {pct(mean[j])}, and the band runs from "
            f"{pct(low[j])} to {pct(high[j])}. "
        ) + (
            f"The one path is at {pct(seen[0])}."
            if s.paths == 1
            else f"The {s.paths:,} paths average {pct(seen.mean())}, with {inside:,} in the band."
        )
        if not law.exact and inside < 0.95 * s.paths - 4 * math.sqrt(0.95 * 0.05 * s.paths):
            finding += " That is too few: the simulation's steps are too rough for these settings."
        elif on_zero:
            finding += " The band reaches down to zero, so no path is below it."
    return View(EQUATIONS[s.model], chart, finding, [_reading(s, law.exact)])


def _reading(s: State, exact: bool) -> str:
    text = (
        r"In each short time $dt$ the rate $r$ drifts towards the level $\theta$ at speed "
        r"$\kappa$, and takes a random shock $dW$, normal with mean 0 and variance $dt$. "
        rf"The volatility $\sigma$ sets the size of the shocks{_SCALING[s.model]}. "
        "Each thin line is one possible future. At every date the band leaves 2.5% of the "
        "probability on either side, unless it rests on a floor at zero. On the right, the "
        "histogram of all the paths at the date of the grey line stands against the density "
        "that they sample, per percentage point."
    )
    if not exact:
        text += (
            " CKLS has no formula for its law, so the band and density come from solving the "
            "Fokker–Planck equation, and the paths from short approximate steps. The mean has a "
            r"formula for $\gamma \le 1$, and is solved for otherwise."
        )
    return text


def pull(s: State) -> View:
    model, colour = chosen_model(s), model_colour(s)
    times = np.linspace(0, s.horizon, 151)
    chart = Chart(time_axis(s.horizon), RATE, height=420)
    others = (max(s.theta + gap, model.lower_bound) for gap in (-0.045, -0.015, 0.02, 0.045))
    for start in dict.fromkeys((s.r0, *others)):
        own = start == s.r0
        path = _one_path(replace(model, r0=start), times, s.seed)
        chart.line(times, path, "Paths, all with the same shocks" * own, colour, width=1 + own)
        calm = Vasicek(start, s.kappa, s.theta, 0.0).mean(times)
        chart.line(times, calm, "Without shocks" * own, GREY, dash="dash", width=1.5 + own)
    chart.level(s.theta, "θ")
    label, latex = _SPREAD[s.model]
    equation = (
        r"r_t - \theta = (r_0 - \theta)\,e^{-\kappa t} + \text{shocks} \qquad "
        r"\text{half-life} = (\ln 2)/\kappa"
    )
    details = [
        r"The pull closes the same share of the gap to $\theta$ in each unit of time, wherever the "
        r"rate starts. Half of the gap is left after $(\ln 2)/\kappa$ years, and $1/e = 37\%$ "
        r"after $1/\kappa$ years. The dots show that on the dashed line from $r_0$. Shocks keep "
        f"opening new gaps, and the two effects balance at a standard deviation of "
        f"{'about ' * (s.model == 'ckls')}${latex}$."
    ]
    if s.kappa == 0:
        finding = "With κ = 0 there is no pull: θ plays no part, and a gap is never forgotten."
        return View(equation, chart, finding, details)

    spread = float(model.volatility(s.theta)) / math.sqrt(2 * s.kappa)
    chart.band([0, s.horizon], s.theta - spread, s.theta + spread, f"θ ± {label}", colour)
    half_life, memory = math.log(2) / s.kappa, 1 / s.kappa
    bottom, top = chart.span("y")
    # The line that a label passes over stops short of it.
    anchor, shares = (
        ("top left", (1, 0.93)) if half_life < s.horizon / 2 else ("top right", (0.93, 1))
    )
    for time, name, share in zip((half_life, memory), ("half-life", "1/κ"), shares, strict=True):
        if time <= s.horizon:
            end = bottom + share * (top - bottom)
            chart.line([time, time], [bottom, end], "", GREY, dash="dot", width=1.5, stretch=False)
            chart.note(time, end, f"{name} = {num(time, 3)} y", anchor)
            chart.points(time, Vasicek(s.r0, s.kappa, s.theta, 0.0).mean(time), colour=GREY)
    size = num(100 * spread, 3)
    points = f"{size} percentage point{'s' * (size != '1')}"
    settles = (
        f"The band of ± {points} is only a guide to the long-run "
        "spread, as it holds the volatility at its value for r = θ."
        if isinstance(process(s), CKLS)
        else f"In the long run its standard deviation is {points}."
    )
    finding = (
        f"The pull halves a gap to θ in {years(half_life)}, and leaves 37% of it after "
        f"1/κ = {years(memory)}, so the rate forgets where it started. {settles}"
    )
    return View(equation, chart, finding, details)


def side_by_side(s: State) -> View:
    vasicek, cir = Vasicek(s.r0, s.kappa, s.theta, s.sigma_ckls), matched_cir(s)
    times, dates = np.linspace(0, s.horizon, 241), s.horizon * np.linspace(0, 1, 41) ** 2
    chart = Chart(time_axis(s.horizon), RATE, height=430)
    lower = chart.below(Axis("Volatility", PERCENT, (0, 0.03)), share=0.3)
    lowest = []
    for name, model, dash in (("Vasicek", vasicek, "solid"), ("CIR", cir, "dot")):
        path = _one_path(model, times, s.seed)
        colour, law = MODEL_COLOURS[name], model.law(dates)
        band = law.quantile(0.025), law.quantile(0.975)
        chart.band(dates, *band, f"{name}, 95% band", colour, opacity=0.1)
        chart.line(times, path, name, colour, dash=dash, width=2)
        lower.line(times, model.volatility(path), "", colour, dash=dash, width=2)
        lowest.append(path.min())
    chart.level(s.theta, "θ")
    contrast = (
        "CIR moves more than Vasicek above θ and less below it."
        if s.sigma_ckls
        else "Without volatility they are the same model."
    )
    return View(
        r"\text{Vasicek: } \sigma_V\,dW \qquad \text{CIR: } \sigma_C\sqrt{r}\,dW \qquad "
        r"\sigma_V = \sigma_C\sqrt\theta",
        chart,
        f"With the same drift and shocks, the lowest rate on this path is {pct(lowest[0])} in "
        f"Vasicek and {pct(lowest[1])} in CIR. {contrast}",
        [
            "Both paths use the same random numbers, and the two volatilities are equal at "
            rf"$r = \theta$, which makes $\sigma_C$ = {num(cir.sigma, 3)}. So any gap between the "
            r"paths comes from the $\sqrt r$. The lower panel shows the volatility along each "
            f"path. After {years(date(s))} the two models have the same mean, "
            f"{pct(cir.mean(date(s)))}."
        ],
    )
