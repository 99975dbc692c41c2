"""The function of time that makes each model fit: η(t), θ(t) or the shift."""

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.curve import Curve
from shortrate_core.fitting.diagnostics import negative_spans
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.models.cir_plus_plus import CIRPlusPlus
from shortrate_core.models.extended_cir import ExtendedCIR
from shortrate_core.models.hull_white import HullWhite
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import edit_as_table
from shortrate_ui.fitted_controls import FITTED_EQUATIONS, fitted_colour, fitted_model
from shortrate_ui.palette import GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.curve_fitting.settings import HORIZON, TIME, rate_axis
from shortrate_ui.topics.curve_fitting.swings import Fitted, chart_times, reach
from shortrate_ui.units import PERCENT, PLAIN, Unit, bp, chance, num, pct

DRIFT = Unit("% a year", 100, "% a year")
_FORWARD = (
    r"The forward rate $f(0, t) = -\partial \ln P(0, t)/\partial t$ is the rate that can be "
    "locked in today for a very short loan at time $t$. "
)


def when(spans: list[tuple[float, float]]) -> str:
    """'from year 0 to 1.2 and from year 20 to 30'."""
    ends = [[num(t, 2 if t < 1 else 3) for t in span] for span in spans[:2]]
    named = [f"around year {a}" if a == b else f"from year {a} to {b}" for a, b in ends]
    return ", ".join(named) + " and later" if len(spans) > 2 else " and ".join(named)


def broken_fit(model: object) -> str:
    """Why extended CIR does not exist for this curve, or nothing if it does."""
    if not isinstance(model, ExtendedCIR):
        return ""
    times = chart_times(model.curve, HORIZON)
    name = "θ(t)" if isinstance(model.kappa, float) and model.kappa else "The drift at r = 0"
    if spans := negative_spans(times, model.drift(0.0, times)):
        return f"{name} is negative {when(spans)}"
    dates, sizes = model.curve.forward_jumps()
    drops = dates[(sizes < 0) & (dates < HORIZON)]
    return f"The forward rate jumps down at year {num(drops[0], 3)}" if drops.size else ""


def warning(model: object) -> list[Block]:
    """A notice for results that rest on an extended CIR model that does not exist."""
    if not (reason := broken_fit(model)):
        return []
    return [
        Notice(
            f"{reason}, which pushes low rates below zero, where √r has no meaning. Strictly, "
            "extended CIR does not exist here. Such paths get no shocks until they return, so "
            "simulated prices can leave the curve.",
            "warning",
        )
    ]


def fitted_level(s: State) -> View:
    model, colour = fitted_model(s), fitted_colour(s)
    times = chart_times(model.curve, HORIZON)
    forwards = model.curve.forward_rate(times)
    chart = Chart(TIME, rate_axis("Rate", forwards, 0.015), height=420)
    chart.line(times, forwards, "Forward rate f(0, t)", GREY, dash="dash")
    more: list[Block]
    if isinstance(model, CIRPlusPlus):
        (finding, reading), more = _shift(chart, model, times, colour), []
    elif isinstance(model, BlackKarasinski):
        finding, reading, more = _median(chart, model, times, colour)
    else:
        finding, reading, more = _theta(chart, model, times, colour)
    details: list[Block] = [_FORWARD + reading, *more, *edit_as_table(s)]
    return View(FITTED_EQUATIONS[s.model], chart, finding, details)


def _theta(
    chart: Chart, model: HullWhite | ExtendedCIR, times: Array, colour: str
) -> tuple[str, str, list[Block]]:
    drift = model.drift(0.0, times)
    if model.kappa == 0:
        fitted = Fitted(model.curve, times, drift, Axis("Drift η(t)", DRIFT, (-0.005, 0.005)))
        lower = chart.below(fitted.axis, share=0.5)
        fitted.draw(lower, "Fitted drift η(t)", colour)
        lower.level(0.0)
        finding = (
            "With no pull there is no level θ(t), and the drift η(t) does the fitting. Per year, "
            f"it {fitted.reach(PERCENT)}."
        )
        reading = (
            r"The drift $\eta(t)$ is the slope of that curve, plus a term that makes up for "
            r"convexity: $\sigma^2 t$ in Ho–Lee."
        )
    else:
        fitted = Fitted(model.curve, times, model.theta(times), chart.axes["y"])
        fitted.draw(chart, "Fitted level θ(t)", colour)
        finding = f"To match every bond, θ(t) {fitted.reach(PERCENT)}."
        reading = (
            r"The rate lags behind its level $\theta(t)$, so the level must lead the forward "
            r"curve by its slope divided by $\kappa$. A further term, of order $\sigma^2$, makes "
            r"up for convexity. The weaker the pull, the wilder $\theta(t)$."
        )
    more = fitted.close_up("θ(t)" if model.kappa else "η(t)", colour)
    if model.curve.breaks:
        reading += (
            " Any saw teeth come from the interpolation: where the forward curve has a corner, "
            "its slope jumps."
        )
    if spikes := _spikes(model.curve):
        reading += (
            " Where the forward rate jumps, the fitted function has an infinite spike that no "
            "chart can show, and the short rate jumps too."
        )
    if isinstance(model, HullWhite):
        return finding + spikes, reading, more
    _shade(chart, negative_spans(times, drift))
    reading += (
        r" In CIR that term has no formula, and comes from an integral equation. The model needs "
        r"a drift of 0 or more at $r = 0$. A steeply falling forward curve breaks that, and any "
        "stretch where it does is shaded."
    )
    if reason := broken_fit(model):
        outcome = "which would push a rate near zero below it, where √r has no meaning"
        return f"{finding} {reason}, {outcome}.", reading, more
    finding += " It is never negative in these 30 years, and so neither is the rate."
    return finding, reading, more


def _shift(chart: Chart, model: CIRPlusPlus, times: Array, colour: str) -> tuple[str, str]:
    shift = model.shift(times)
    own = model.factor.forward_rate(times)
    chart.axes["y"] = rate_axis("Rate", np.append(model.curve.forward_rate(times), 0.0), 0.01)
    chart.line(times, own, "CIR's own forward rate", VERMILION, dash="dot")
    chart.line(times, shift, "Shift φ(t), the lowest possible rate", colour)
    chart.level(0.0)
    spans = negative_spans(times, shift)
    _shade(chart, spans)
    if model.variance(HORIZON) == 0:
        finding = (
            f"The shift {reach(shift, PERCENT)}. Nothing shakes the CIR part, so the rate simply "
            "follows the forward curve."
        )
    elif spans:
        peak = chance(max(model.prob_negative(times).max(), 1e-300))
        finding = (
            f"The shift is negative {when(spans)}, down to {bp(shift.min(), 0)}, so it allows "
            f"negative rates. On the likeliest date their chance is {peak}."
        )
    else:
        finding = (
            f"The shift never falls below {pct(shift.min())} in these 30 years. The CIR part is "
            "never negative, so neither is the short rate."
        )
    return finding, (
        r"CIR++ keeps a plain CIR process $x$, and adds the shift $\varphi(t)$: today's forward "
        r"rate less the one that $x$ alone would give. As $x \ge 0$, the rate is never below "
        r"$\varphi(t)$. Any stretch where that floor is negative is shaded."
    )


def _median(
    chart: Chart, model: BlackKarasinski, times: Array, colour: str
) -> tuple[str, str, list[Block]]:
    median = model.median(times)
    chart.line(times, median, "Median rate", colour, dash="dot" if model.kappa else "solid")
    finding = (
        f"The fitted median rate {reach(median, PERCENT)}. "
        "The rate is an exponential, so it is always positive."
    )
    more: list[Block] = []
    if model.kappa:
        middle = round(2 * float(np.log(model.curve.zero_rate(HORIZON)))) / 2
        axis = Axis("θ(t)", rest=(middle - 1, middle + 1))
        fitted = Fitted(model.curve, times, model.theta(times), axis)
        fitted.draw(chart.below(axis, share=0.45), "Fitted level θ(t) of ln r", colour)
        finding += f" The level θ(t) of ln r {fitted.reach(PLAIN)}.{_spikes(model.curve)}"
        more = fitted.close_up("θ(t)", colour)
    reading = (
        r"Here $\ln r$ follows Hull–White, so $r = m(t)\,e^{x}$, where $x$ is normal with mean 0 "
        "and $m(t)$ is the median rate. Bonds have no formula. So $m(t)$ is found one short step "
        "at a time, each chosen to match the next bond. Then "
        r"$\theta(t) = \ln m + (\ln m)'/\kappa$, if $\kappa$ is not 0 and the forward rate does "
        r"not jump. For scale, $\ln 4\% = -3.2$."
    )
    return finding, reading, more


def _spikes(curve: Curve) -> str:
    jumps = bool(np.any(curve.forward_jumps()[0] < HORIZON))
    return " It also has an infinite spike wherever the forward rate jumps." * jumps


def _shade(chart: Chart, spans: list[tuple[float, float]]) -> None:
    for i, (start, end) in enumerate(spans):
        chart.shade(start, end, "negative" * (i == 0), VERMILION)
