"""The controls of the Fokker–Planck page, and what its views share."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError
from shortrate_core.methods.fokker_planck import Densities
from shortrate_core.methods.stationary import StationaryLaw, stationary_density
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.ckls import CKLS
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Notice
from shortrate_ui.charts import Panel
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.model_controls import HORIZON, chosen_model
from shortrate_ui.palette import AMBER
from shortrate_ui.state import State
from shortrate_ui.topics.densities import sampled_rates
from shortrate_ui.units import DENSITY, PERCENT, YEARS, num, pct

Model = AffineModel | CKLS

DATE = Slider(
    "date",
    "Date t",
    0.5,
    0.1,
    10.0,
    0.1,
    YEARS,
    help="The date of the opening picture, the grid errors and the cross-check.",
)
SPAN = HORIZON.but(key="span", default=25.0, high=100.0)
CELLS = Choice(
    "cells", "Cells in the grid", 400, {n: str(n) for n in (25, 50, 100, 200, 400, 800)}, True
)
PATHS = Choice(
    "paths", "Number of paths", 2000, {n: f"{n:,}" for n in (100, 500, 2000, 10_000)}, True
)
PICTURE = Choice(
    "picture",
    "Picture",
    "surface",
    {"surface": "3-D surface", "map": "Heat map"},
    help="The 3-D surface needs WebGL. The heat map works in any browser.",
)
CENTRE = Slider("centre", "Centre of the bump V", 0.04, -0.02, 0.2, 0.0025, PERCENT)

HEIGHT = Axis("Density", DENSITY, (0, 60))
# The ticks of a logarithmic axis of probability.
SHARES = {10.0**-k: PERCENT.brief(10.0**-k) for k in range(13)}
_SPREAD = {"vasicek": "", "cir": "r", "ckls": r"r^{2\gamma}"}
# The view and the cross-check ask for the same limit.
_stationary = lru_cache(maxsize=8)(stationary_density)


def variance_tex(s: State) -> str:
    return rf"\sigma^2 {_SPREAD[s.model]}"


def forward_equation(s: State) -> str:
    return (
        r"\frac{\partial g}{\partial t} = -\frac{\partial}{\partial r}\big[\kappa(\theta - r)\,g"
        rf"\big] + \frac12\frac{{\partial^2}}{{\partial r^2}}\big[{variance_tex(s)}\,g\big]"
    )


def process(s: State) -> Model:
    """The chosen model, as Vasicek or CIR wherever it is one of them. It must have a density."""
    model = chosen_model(s)
    if model.sigma == 0:
        raise InputError(
            "With no volatility the rate is certain: the spike never spreads, and there is no "
            "density to solve for. Move the volatility above 0."
        )
    if model.volatility(s.r0) == 0 and model.drift(s.r0) == 0:
        raise InputError(
            "At r = 0 there is no volatility, and with κθ = 0 no drift, so the rate stays at 0 "
            "and has no density. Move r₀ above 0, or both κ and θ."
        )
    return model.factor if isinstance(model.factor, AffineModel) else model


def why_no_limit(s: State) -> str:
    """The reason that there is no limiting density, or nothing if there is one."""
    bounded = process(s).lower_bound == 0
    if bounded and s.kappa * s.theta == 0:
        return "With κθ = 0 nothing lifts the rate from 0, so the probability sinks towards 0."
    return "With κ = 0 nothing pulls the rate back, so it spreads for ever." * (s.kappa == 0)


def limit_law(s: State) -> StationaryLaw:
    if reason := why_no_limit(s):
        raise InputError(f"{reason} There is no limiting density.")
    return _stationary(process(s))


def sample(s: State, times: Array) -> Array:
    return sampled_rates(process(s), times, s.paths, s.seed)


def held(axis: Axis, values: ArrayLike) -> tuple[Axis, float, float]:
    """The axis grown to hold `values` and then fixed, with its two ends."""
    scale = axis.unit.scale
    low, high = np.array(axis.range(np.min(values) * scale, np.max(values) * scale)) / scale
    return replace(axis, rest=(low, high), fixed=True), low, high


def rate_axis(model: Model, *rates: ArrayLike) -> tuple[Axis, float, float]:
    rest = (0.0 if model.lower_bound == 0 else -0.02, 0.12)
    return held(Axis("Short rate r", PERCENT, rest), np.concatenate([np.ravel(r) for r in rates]))


def bins(model: Model, ends: Array, low: float, high: float, count: int) -> Array:
    """Even edges between each pair of `ends`, kept in the window and taken to a near bound."""
    first, last = np.clip(ends, low, high).T
    on_bound = first - model.lower_bound <= 0.03 * (last - first) + 1e-8
    first = np.where(on_bound, model.lower_bound, first)
    last = np.maximum(last, first + (high - low) * np.where(on_bound, 0.05, 0.001))
    return np.linspace(first, last, count + 1, axis=-1)


def averages(below: Array, edges: Array) -> Array:
    """The average density in each bin, from the cumulative probability at its edges."""
    return np.maximum(np.diff(below), 0.0) / np.diff(edges)


def rings(panel: Panel, x: Array, y: Array, name: str) -> None:
    """A formula's values, as open markers that leave the numerical line visible."""
    marker = {"symbol": "circle-open", "size": 9, "color": AMBER, "line": {"width": 2}}
    panel.trace(x, y, name, mode="markers", marker=marker)


def share(probability: float) -> str:
    return PERCENT.brief(probability, 2)


def caveats(s: State, solved: Densities | None = None) -> list[Block]:
    """What happens at zero, and where the grid is too coarse."""
    model = process(s)
    found: list[Block] = []
    if isinstance(model, AffineModel) and 0 < model.feller_ratio < 1 - 1e-9:
        found.append(
            Notice(
                rf"The Feller condition $2\kappa\theta \ge \sigma^2$ is broken: the ratio "
                rf"$2\kappa\theta/\sigma^2$ is {num(model.feller_ratio, 3)}. The rate touches 0 "
                "and leaves again. The density rises without bound at 0, but its area is still 1 "
                "and none of it is below 0. Charts show its average over narrow bins."
            )
        )
    if isinstance(model, AffineModel) and model.feller_ratio == 0:
        found.append(
            Notice(
                r"With $\kappa\theta = 0$ a path that reaches 0 stays there. So 0 itself holds a "
                "growing share of the probability, which shows in the first bin."
            )
        )
    if isinstance(model, CKLS) and model.gamma < 0.5:
        found.append(
            Notice(
                r"For $0 < \gamma < \tfrac12$ the rate can reach 0, and a rule is needed there. "
                "Here only the drift lifts it off, so 0 itself holds some probability. It shows "
                "in the first bin. Simulated steps follow this only roughly."
            )
        )
    if solved is not None and solved.smearing > 0.01:
        text = (
            f"This grid is too coarse for the drift. It adds {pct(solved.smearing, 0)} to the "
            "variance of the shocks, so the solved density is too wide. More cells reduce that."
        )
        found.append(Notice(text, "warning"))
    return found
