"""The four-parameter affine model: its lower bound, and the law that it settles into."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.methods.affine_bound import height_above_bound
from shortrate_core.methods.feller import feller_holds, prob_touch_zero
from shortrate_core.methods.simulation import SampleMean, sample_mean, simulate
from shortrate_core.models.affine import Affine
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Math, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREY, MODEL_COLOURS, WINE
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import settings as c
from shortrate_ui.topics.densities import density_panel, middles
from shortrate_ui.units import PERCENT, chance, num, pct, years

_COLOUR = MODEL_COLOURS["Affine"]


class Sample(NamedTuple):
    """What the chart and the cross-check need of one simulation."""

    drawn: Array
    ends: Array
    price: SampleMean


def affine_sample(s: State) -> Sample:
    return _sample(c.four_parameter_model(s), tuple(c.times(s)), s.seed)


@lru_cache(maxsize=8)
def _sample(model: Affine, times: tuple[float, ...], seed: int) -> Sample:
    paths = simulate(model, times, c.N_PATHS, seed)
    price = sample_mean(paths.discounts[:, -1])
    return Sample(paths.rates[:20].copy(), paths.rates[:, -1].copy(), price)


def affine(s: State) -> View:
    model, times = c.four_parameter_model(s), c.times(s)
    if s.alpha == s.beta == 0:
        raise InputError("With α = β = 0 the rate has no randomness, and so no law. Raise α or β.")
    sample, bound = affine_sample(s), model.lower_bound

    chart = Chart(time_axis(s.maturity), Axis("Short rate", PERCENT, (-0.02, 0.16)))
    chart.paths(times, sample.drawn, "Paths", _COLOUR)
    chart.line(times, model.mean(times), "Mean", GREY, dash="dash")
    panel = density_panel(chart, 25)
    limit = model.stationary_law()
    low, high = limit.quantile([0.0005, 0.99])
    near = bound > low - (high - low)
    edges = np.linspace(bound if near else low, max(high, low + 0.001), 41)
    width = edges[1] - edges[0]
    counts = np.histogram(np.maximum(sample.ends, bound), edges)[0]
    name = f"At year {num(s.maturity)}"
    panel.histogram(edges, counts / (c.N_PATHS * width), name, _COLOUR, sideways=True)
    below = np.append(0.0 if near else 0.0005, limit.cdf(edges[1:]))
    panel.line(np.diff(below) / width, middles(edges), "Limit", _COLOUR)
    if near or bound > -0.02:
        chart.level(bound, "", WINE, dash="dashdot")
        panel.level(bound, "", WINE, dash="dashdot")
        chart.note(s.maturity, bound, "Lower bound −β/α", "top right")

    return View(
        r"dr = (\eta - \gamma r)\,dt + \sqrt{\alpha r + \beta}\;dW^{Q}"
        + (r",\qquad\allowbreak {k = 2\eta/\alpha + 2\beta\gamma/\alpha^2}" if s.alpha else ""),
        chart,
        _takeaway(s, model),
        [
            "*Affine* means a constant plus a multiple of $r$. With a risk-neutral drift and a "
            "variance of that form, the bond equation has the solution $P = Ae^{-Br}$. Vasicek is "
            "the case $\\alpha = 0$ and CIR is $\\beta = 0$. The parameters are decimals.",
            "The variance vanishes at $r = -\\beta/\\alpha$, and the drift there must not point "
            "down, so the rate cannot cross that level. "
            "Its height $y = r + \\beta/\\alpha$ above the bound is a CIR process. The number "
            "$k$ weighs the upward drift at the bound against the shocks. If $k \\ge 1$, that is, "
            "if $\\eta \\ge \\alpha/2 - \\beta\\gamma/\\alpha$, the bound is never reached. "
            "In the long run $y$ has a gamma density with shape $k$:",
            Math(
                r"p_\infty(y) = \frac{(2\gamma/\alpha)^k}{\Gamma(k)}\,y^{k-1}e^{-2\gamma y/\alpha}"
            ),
            f"**Left:** 20 simulated paths. **Right:** where {c.N_PATHS:,} paths end (shaded), and "
            "the limit averaged over the same bins (line). They agree once $T$ is long beside "
            "$1/\\gamma$.",
        ],
    )


def _takeaway(s: State, model: Affine) -> str:
    mean = pct(s.eta / s.reversion)
    if s.alpha == 0:
        return (
            "With α = 0 this is the Vasicek model. The rate has no lower bound, and its limit is "
            f"a normal law with mean η/γ = {mean}."
        )
    height, k = height_above_bound(model), model.feller_ratio
    start = f"The rate cannot go below −β/α = {pct(model.lower_bound)}."
    if k < 1e-9:
        return f"{start} The drift there is zero, so k = 0: in the end every path sticks to it."
    shape = num(k, 3 if abs(k - 1) > 0.005 else 10)
    on_bound = height.r0 < 1e-15
    if feller_holds(height):
        touch = "starts on the bound and never returns" if on_bound else "never reaches it"
        middle = f"With k = {shape}, which is 1 or more, it {touch}."
    elif on_bound:
        middle = f"It starts there, and with k = {shape}, below 1, it keeps coming back."
    else:
        # A touch is never certain or impossible, though a float may round to either.
        touches = min(max(prob_touch_zero(height, s.maturity), 1e-12), 1 - 1e-12)
        middle = (
            f"With k = {shape}, below 1, it can touch the bound and leave again; the chance within "
            f"{years(s.maturity)} is {chance(touches)}."
        )
    return f"{start} {middle} Its limit is a gamma law shifted to start there, with mean {mean}."
