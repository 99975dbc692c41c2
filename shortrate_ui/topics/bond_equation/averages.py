"""The other two roads to the equation: the martingale, and Feynman–Kac."""

from dataclasses import replace

import numpy as np

from shortrate_core.methods.bond_pde import solve_bond_pde
from shortrate_core.methods.simulation import SampleMean, sample_mean, simulate
from shortrate_core.models.base import OneFactorModel
from shortrate_core.pricing.hedging import discounted_bond
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import affine_model, model_colour
from shortrate_ui.palette import GREEN, GREY
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import settings as c
from shortrate_ui.units import PERCENT, pct

RARE_PATHS = "A few rare paths carry most of the price, and a sample of this size misses them."
_SPACING = 0.02


def simulated_price(s: State, model: OneFactorModel, stream: int = 0) -> SampleMean:
    """The average discount factor. Each `stream` has its own shocks."""
    paths = simulate(model, [0, s.maturity], c.n_paths(s), s.seed + 1000 * stream)
    return sample_mean(paths.discounts[:, -1])


def martingale(s: State) -> View:
    real, pricing, times = affine_model(s), c.risk_neutral(s), np.linspace(0, s.maturity, 61)
    neutral, actual = (
        discounted_bond(pricing, simulate(model, times, c.N_PATHS, s.seed), s.maturity)
        for model in (pricing, real)
    )
    today, end = pricing.bond_price(s.maturity), sample_mean(neutral[:, -1])

    chart = Chart(c.time_axis(s), Axis("Discounted price", c.PRICE, (0.4, 0.9)))
    chart.paths(times, neutral[:20], "Risk-neutral paths", model_colour(s))
    chart.line(times, neutral.mean(axis=0), "Their average", model_colour(s), width=4)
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
            *(_rare_paths(end, today) or _rare_paths(sample_mean(actual[:, -1]), expected)),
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
    exact = model.bond_price(T, r=starts)
    solved = solve_bond_pde(model, T, halvings=3, cover=starts).price(starts)
    means = [
        simulated_price(s, replace(model, r0=r), (i - here) % 5)  # type: ignore[type-var]
        for i, r in enumerate(starts)
    ]
    simulated, errors = np.array([(m.value, m.std_error) for m in means]).T

    rate = Axis("Short rate today", PERCENT, (starts[0] - 0.005, starts[-1] + 0.005), fixed=True)
    chart = Chart(rate, Axis("Price", c.PRICE, (0.5, 0.75)))
    fine = np.linspace(starts[0], starts[-1], 41)
    chart.line(fine, model.bond_price(T, r=fine), "Formula", model_colour(s))
    gaps = chart.below(Axis("Gap", c.PRICE, (-0.01, 0.01)), share=0.38)
    gaps.level(0)
    chart.points(starts, solved, "PDE", GREEN, symbol="square-open", size=14)
    chart.points(starts, simulated, "Monte Carlo ± 2 standard errors", GREY, errors=2 * errors)
    gaps.points(starts, solved - exact, "", GREEN, symbol="square-open", size=14)
    gaps.points(starts, simulated - exact, "", GREY, errors=2 * errors)

    return View(
        r"P = E^{Q} e^{-\int_0^T r\,dt}\quad\Longleftrightarrow\quad "
        r"P_t + \tfrac12 w^2 P_{rr} + \mu P_r - rP = 0",
        chart,
        f"At r₀ = {pct(s.r0)} the {c.bond_name(T)} is worth {c.price(exact[here], 3)} by formula, "
        f"{c.price(solved[here], 3)} by solving the PDE on a grid, and {c.estimate(means[here])} "
        f"by averaging the discount factor over {s.paths:,} risk-neutral paths.",
        [
            *_rare_paths(means[here], exact[here]),
            "The Feynman–Kac theorem says that an average over paths and a partial differential "
            "equation (PDE) have the same answer. $E^Q$ averages over paths of "
            "$dr = \\mu\\,dt + w\\,dW$, where $\\mu$ is the risk-neutral drift and $w$ the "
            "volatility. Subscripts are derivatives, and the PDE starts from $P = 1$ at maturity.",
            "All three methods start from this $\\mu$ and $w$. **Top:** each prices the bond "
            "from five starting rates. **Bottom:** what is left after taking away the formula. "
            "The bars should cover zero about 19 times in 20. Four times as many "
            "paths make them half as long.",
        ],
    )


def _rare_paths(mean: SampleMean, exact: float) -> list[Block]:
    """A warning where a simulation is further off than its noise and its time step explain."""
    missed = abs(mean.value - exact) > 4 * mean.std_error + 1e-3 * exact
    return [Notice(f"The simulation is off here. {RARE_PATHS}", "warning")] if missed else []
