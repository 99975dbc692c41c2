"""The other two roads to the equation: the martingale, and Feynman–Kac."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import InputError
from shortrate_core.methods.bond_pde import BondSurface, solve_bond_pde
from shortrate_core.methods.simulation import SampleMean, sample_mean, simulate
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.base import OneFactorModel
from shortrate_core.pricing.hedging import discounted_bond
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import affine_model, model_colour
from shortrate_ui.palette import GREEN, GREY
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import settings as c
from shortrate_ui.units import PER_100, PERCENT, pct

RARE_PATHS = "A few rare paths carry most of the price, and a sample of this size misses them."
COARSE_GRID = "The grid is too coarse for so wide a range of rates."
_SPACING = 0.02


def simulated_price(s: State, model: AffineModel, stream: int = 0) -> SampleMean:
    """The average discount factor. Each further `stream` has its own shocks, and fewer paths."""
    n_paths = c.n_paths(s) // (4 if stream else 1)
    return _average_discount(model, s.maturity, c.step(s, model), n_paths, s.seed + 1000 * stream)


# The chart and the cross-check ask for the same price.
@lru_cache(maxsize=64)
def _average_discount(
    model: OneFactorModel, T: float, step: float, n_paths: int, seed: int
) -> SampleMean:
    return sample_mean(simulate(model, [0, T], n_paths, seed, max_step=step).discounts[:, -1])


def solved_surface(model: OneFactorModel, T: float, cover: ArrayLike = ()) -> BondSurface:
    """The PDE's solution on a fine grid, or on a coarser one where that is too much work."""
    for halvings in (3, 2):
        with suppress(InputError):
            return solve_bond_pde(model, T, halvings=halvings, cover=cover)
    return solve_bond_pde(model, T, halvings=1, cover=cover)


def martingale(s: State) -> View:
    real, pricing, times = affine_model(s), c.risk_neutral(s), np.linspace(0, s.maturity, 61)
    neutral, actual = (
        discounted_bond(pricing, simulate(model, times, c.N_PATHS, s.seed), s.maturity)
        for model in (pricing, real)
    )
    today, end = pricing.bond_price(s.maturity), sample_mean(neutral[:, -1])

    chart = Chart(time_axis(s.maturity), Axis("Discounted price", PER_100, (0.4, 0.9)))
    chart.paths(times, neutral[:20], "Risk-neutral paths", model_colour(s))
    chart.line(times, neutral.mean(axis=0), f"Average of {c.N_PATHS:,}", model_colour(s), width=4)
    chart.line(times, actual.mean(axis=0), "Real-world average", c.REAL_COLOUR, dash="dash")
    chart.level(today)

    takeaway = (
        f"The {c.bond_name(s.maturity)} costs {c.price(today)} today. Over {c.N_PATHS:,} "
        f"risk-neutral paths its discounted price ends at {c.estimate(end)} on average. "
    )
    expected = real.bond_price(s.maturity)
    if abs(expected - today) <= 1e-9 * today:
        takeaway += "Risk earns no reward here, so there is no drift in the real world either."
    else:
        verb, earns = ("up", "more") if expected > today else ("down", "less")
        takeaway += (
            f"In the real world its expected value drifts {verb} to {c.price(expected)}: the bond "
            f"earns {earns} than the bank."
        )
    return View(
        r"M_t = e^{-\int_0^t r\,ds}\,P(t, T),\qquad E^{Q}\,M_t = M_0\quad\text{for every } t",
        chart,
        takeaway,
        [
            *_rare_paths([(end, today), (sample_mean(actual[:, -1]), expected)]),
            "$P(t, T)$ is the price at time $t$ of a bond that matures at $T$. Dividing it by the "
            "growth of a bank account gives the *discounted price* $M_t$. A *martingale* is a "
            "fair game: its expected future value is its value now. If nobody can make a sure "
            "profit from nothing, there is a set of probabilities $Q$, called *risk-neutral*, "
            "under which every discounted price is a martingale. Setting the drift of $M$ to zero "
            "gives the bond equation.",
            "Each thin line is one risk-neutral path of $M$. They spread out, but their average "
            "should stay on the dotted line at today's price. The dashed line is the average of "
            "the same quantity when the rate follows its real-world drift $\\kappa(\\theta - r)$. "
            "The market price of risk $\\lambda$ sets the gap; at $\\lambda = 0$ it closes. "
            "A ± gives one standard error, the typical size of the simulation's own error.",
        ],
    )


def feynman_kac(s: State) -> View:
    model, T = c.risk_neutral(s), s.maturity
    here = int(min(2, (s.r0 - model.lower_bound) / _SPACING))
    starts = np.maximum(s.r0 + _SPACING * (np.arange(5) - here), model.lower_bound)
    with c.within_reach(s, model):
        surface = solved_surface(model, T, starts)
        means = [
            simulated_price(s, replace(model, r0=r), (i - here) % 5)  # type: ignore[type-var]
            for i, r in enumerate(starts)
        ]
    exact, solved = model.bond_price(T, r=starts), surface.price(starts)
    simulated, errors = np.array([(m.value, m.std_error) for m in means]).T

    rate = Axis("Short rate today", PERCENT, (starts[0] - 0.005, starts[-1] + 0.005), fixed=True)
    chart = Chart(rate, Axis("Price", PER_100, (0.5, 0.75)))
    fine = np.linspace(starts[0], starts[-1], 41)
    chart.line(fine, model.bond_price(T, r=fine), "Formula", model_colour(s))
    gaps = chart.below(Axis("Gap", PER_100, (-0.01, 0.01)), share=0.38)
    gaps.level(0)
    reach = PER_100.scale * np.max(np.abs(simulated - exact) + 2 * errors)
    chart.extents["y2"] = -reach, reach  # room for the error bars
    chart.mark(s.r0, "r₀")
    chart.points(starts, solved, "PDE", GREEN, symbol="square-open", size=14)
    chart.points(starts, simulated, "Monte Carlo ± 2 standard errors", GREY, errors=2 * errors)
    gaps.points(starts, solved - exact, "", GREEN, symbol="square-open", size=14)
    gaps.points(starts, simulated - exact, "", GREY, errors=2 * errors)

    return View(
        r"P = E^{Q} e^{-\int_0^T r\,dt}\quad\Longleftrightarrow\qquad "
        r"P_t + \tfrac12 w^2 P_{rr} + \mu P_r - rP = 0",
        chart,
        f"At r₀ = {pct(s.r0)} the {c.bond_name(T)} is worth {c.price(exact[here], 3)} by formula, "
        f"{c.price(solved[here], 3)} by solving the PDE on a grid, and {c.estimate(means[here])} "
        f"by averaging the discount factor over {s.paths:,} risk-neutral paths.",
        [
            *_rare_paths(zip(means, exact, strict=True)),
            *[Notice(f"The PDE is off here. {COARSE_GRID}", "warning")] * (surface.error > 1e-3),
            "The Feynman–Kac theorem says that an average over paths and a partial differential "
            "equation (PDE) have the same answer. $E^Q$ averages over paths of "
            "$dr = \\mu\\,dt + w\\,dW$, where $\\mu$ is the risk-neutral drift and $w$ the "
            "volatility. Subscripts are derivatives, and the PDE starts from $P = 1$ at maturity.",
            "All three methods start from this $\\mu$ and $w$. **Top:** each prices the bond "
            "from five starting rates. **Bottom:** what is left after taking away the formula. "
            "The PDE's gap is the error of its grid. The bars should cover zero about 19 times "
            "in 20. The price at $r_0$ uses all the "
            "paths and the others a quarter as many, which makes their bars about twice as long.",
        ],
    )


def _rare_paths(pairs: Iterable[tuple[SampleMean, float]]) -> list[Block]:
    """A warning where a simulation is further off than its noise and its time step explain."""
    missed = any(abs(m.value - exact) > 4 * m.std_error + 1e-3 * exact for m, exact in pairs)
    return [Notice(f"The simulation is off here. {RARE_PATHS}", "warning")] if missed else []
