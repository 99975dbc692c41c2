"""Averages over paths: the expected rate, and the expected discount factor."""

import numpy as np

from shortrate_core.fitting.diagnostics import reprice
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.fitted_controls import fitted_colour, fitted_model
from shortrate_ui.palette import GREY
from shortrate_ui.state import State
from shortrate_ui.topics.curve_fitting.level import warning
from shortrate_ui.topics.curve_fitting.settings import BOND, HORIZON, MATURITY, TIME, rate_axis
from shortrate_ui.units import BP, bp, pct

STEP = 0.25
_GAPS = {
    "ho_lee": r"= \tfrac12\sigma^2 t^2",
    "hull_white": r"= \tfrac12\sigma^2 B(t)^2, \quad B(t) = (1 - e^{-\kappa t})/\kappa",
}


def convexity(s: State) -> View:
    model, colour = fitted_model(s), fitted_colour(s)
    times = model.curve.sample_times(HORIZON)
    forwards, mean = model.curve.forward_rate(times), model.mean(times)
    chart = Chart(TIME, rate_axis("Rate", forwards), height=420)
    chart.band(times, forwards, mean, "Convexity gap", colour)
    chart.line(times, mean, "Expected short rate", colour)
    chart.line(times, forwards, "Forward rate f(0, t)", GREY, dash="dash")
    chart.below(Axis("Gap", BP, (0, 0.002))).line(times, mean - forwards, "", colour)
    early, late = (model.mean(t) - model.curve.forward_rate(t) for t in (BOND, HORIZON))
    if model.variance(HORIZON) == 0:
        finding = "Nothing shakes the rate, so it follows the forward curve and there is no gap."
    else:
        finding = (
            f"In 10 years the expected rate is {pct(model.mean(BOND))}, which is "
            f"{BP.brief(early, 3)} above the forward rate. At 30 years the gap is "
            f"{BP.brief(late, 3)}. It comes from volatility, and is no reward for risk."
        )
    formula = _GAPS.get(s.model, r"= -\operatorname{Cov}(r_t, D_t)/P(0, t)")
    reading = (
        r"Along one path, 1 paid at $t$ is worth the discount factor $D_t = e^{-\int_0^t r\,ds}$, "
        r"and the bond price $P(0, t)$ is its average. The forward rate $f(0, t)$ is an average "
        "of $r_t$ too, but one that weights each path by $D_t$. Paths with low rates weigh more, "
        "so the forward rate lies below the plain average $E\\,r_t$. All averages here are "
        "risk-neutral: they price bonds, and are no forecast."
    )
    return View(rf"E\,r_t - f(0, t) {formula}", chart, finding, [*warning(model), reading])


def repricing(s: State) -> View:
    model, colour = fitted_model(s), fitted_colour(s)
    curve, T = model.curve, np.arange(1.0, HORIZON + 1)
    gap = (lambda t: model.mean(t) - curve.forward_rate(t)) if s.no_gap else None
    found = reprice(model, curve, T, s.paths, s.seed, max_step=STEP, lowered_by=gap)
    errors, noise, from_zero = found.yield_errors, found.yield_std_errors, np.append(0, T)
    chart = Chart(MATURITY, Axis("Discount factor", rest=(0, 1.05)), height=420)
    drawn = np.pad(found.discounts[:25], ((0, 0), (1, 0)), constant_values=1)
    chart.paths(from_zero, drawn, "25 of the paths", colour)
    chart.line(from_zero, curve.discount(from_zero), "Today's curve", GREY, width=3)
    chart.points(T, found.mean, "Average of all paths", colour, size=7)
    lower = chart.below(Axis("Yield error", BP, (-0.001, 0.001)), share=0.38)
    lower.band(T, -2 * noise, 2 * noise, "± 2 standard errors", GREY)
    lower.points(T, errors, "", colour, size=6)
    lower.level(0.0)

    finding = (
        f"The {s.paths:,} paths price the 30-year bond at {found.mean[-1]:,.4f}, and the curve at "
        f"{found.prices[-1]:,.4f}. "
    )
    if model.variance(HORIZON) == 0:
        finding += "Nothing shakes the rate, so all the paths are the same."
    else:
        finding += f"In yield that is {bp(errors[-1])}, with a standard error of {bp(noise[-1])}. "
        if abs(errors[-1]) <= 3 * noise[-1]:
            finding += (
                "The noise hides the missing gap." if s.no_gap else "Chance can explain that."
            )
        elif s.no_gap and errors[-1] < 0:
            finding += "Without the convexity gap the rates are too low and bonds too dear."
        else:
            finding += "That is more than the standard error explains."
    reading = (
        r"Each thin line is $e^{-\int_0^T r\,dt}$ along one path. No single path follows today's "
        "curve, but their average must. The lower panel turns the miss into a yield. The same "
        "paths price every maturity, so neighbouring errors move together. If the volatility is "
        "high and the pull weak, a few paths carry most of a long bond's value. A sample that "
        "misses them understates both the price and its standard error. "
    ) + (
        "The steps and the discount factors are drawn from their exact joint law."
        if s.model in ("ho_lee", "hull_white")
        else "The integral is a sum over steps of three months."
    )
    return View(
        r"P(0, T) = E\big[e^{-\int_0^T r_t\,dt}\big]", chart, finding, [*warning(model), reading]
    )
