"""Exact steps against Euler steps, and the price of flooring CIR at zero."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from shortrate_core.methods.simulation import SampleMean, simulate
from shortrate_core.methods.step_error import SteppedBond, euler_law, stepped_bond_price
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Math, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREY, INDIGO, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.mean_reversion.settings import EULER_YEARS, RATE, floor_model
from shortrate_ui.units import BP, PER_100, bp, chance, num, pct

_BOND_PATHS = 500
_STEPS_A_YEAR = (4, 12, 24)
_SCHEMES = {
    "exact": ("Exact steps", MODEL_COLOURS["CIR"], "circle"),
    "floored": ("Euler, floored at zero", INDIGO, "square"),
    "euler": ("Euler, negative values kept", GREY, "diamond"),
}
# The cross-check asks again for one of the chart's prices.
_stepped_bond = lru_cache(maxsize=64)(stepped_bond_price)


def euler(s: State) -> View:
    model, dt = Vasicek(s.r0, s.kappa, s.theta, s.sigma), 1 / s.steps
    stepped = replace(model, sigma=s.sigma / math.sqrt(dt)) if s.no_root else model
    times = np.linspace(0, EULER_YEARS, EULER_YEARS * s.steps + 1)
    true, rough = model.law(times), euler_law(stepped, times)
    blue, few, sparse = MODEL_COLOURS["Vasicek"], s.steps <= 4, slice(None, None, s.steps // 26 + 1)

    chart = Chart(time_axis(EULER_YEARS), RATE, height=410)
    ends = [[law.quantile(p)[sparse] for p in (0.025, 0.975)] for law in (true, rough)]
    chart.band(times[sparse], ends[0][0], ends[0][1], "Exact 95% band", blue, opacity=0.14)
    for side, name in zip(ends[1], ("Euler's 95% band", ""), strict=True):
        chart.line(times[sparse], side, name, INDIGO, dash="dot", width=1.5)
    exact_path = simulate(model, times, 1, s.seed).rates[0]
    euler_path = simulate(stepped, times, 1, s.seed, scheme="euler").rates[0]
    width = 2.5 if few else 1.3
    chart.line(times, exact_path, "Exact steps", blue, width=width, markers=few)
    chart.line(
        times, euler_path, "Euler steps", INDIGO, dash="dash" if few else "solid", width=width
    )

    right, got = math.sqrt(model.variance(EULER_YEARS)), math.sqrt(rough.variance[-1])
    finding = (
        f"After {EULER_YEARS} years the rate's standard deviation is {pct(right)}, and these "
        f"Euler steps give {pct(got)}. Exact steps are right at any step length."
    )
    if s.kappa * dt >= 2:
        finding += f" With κΔt = {num(s.kappa * dt)}, Euler steps overshoot θ and never settle."
    if s.no_root and s.steps == 1:
        finding += " With one step a year √Δt = 1, so leaving it out only shows with more steps."
    shock = r"\sigma Z" if s.no_root else r"\sigma\sqrt{\Delta t}\,Z"
    return View(
        rf"\text{{Euler: }} r_{{t + \Delta t}} = r_t + \kappa(\theta - r_t)\,\Delta t + {shock}",
        chart,
        finding,
        [
            r"An Euler step holds the drift still for a time $\Delta t$, and adds a standard "
            "normal number $Z$ as the shock. In Vasicek the whole step can be solved instead, "
            "which gives the exact step. Both paths here use the same $Z$.",
            Math(
                r"r_{t+\Delta t} = \theta + (r_t - \theta)e^{-\kappa\Delta t} + "
                r"\sigma\sqrt{\frac{1 - e^{-2\kappa\Delta t}}{2\kappa}}\,Z"
            ),
            r"The two agree when $\kappa\Delta t$ is small. Variances add, so a step of $\Delta t$ "
            r"years needs a variance of $\sigma^2\Delta t$: that is where $\sqrt{\Delta t}$ comes "
            "from.",
        ],
    )


def bond(s: State, scheme: str, steps_a_year: int) -> SteppedBond:
    steps = steps_a_year * s.maturity
    return _stepped_bond(floor_model(s), s.maturity, steps, scheme, _BOND_PATHS, s.seed)


def flooring(s: State) -> View:
    true = float(floor_model(s).bond_price(s.maturity))
    ticks = {float(n): str(n) for n in _STEPS_A_YEAR}
    chart = Chart(
        Axis("Steps a year", rest=(3.6, 27), log=True, fixed=True, ticks=ticks),
        Axis("Error in the bond's yield", BP, (-0.001, 0.003)),
        height=400,
    )

    def yield_error(price: SampleMean) -> tuple[float, float]:
        return math.log(true / price.value) / s.maturity, price.std_error / true / s.maturity

    monthly = {}
    for scheme, (name, colour, symbol) in _SCHEMES.items():
        bonds = {n: bond(s, scheme, n) for n in _STEPS_A_YEAR}
        errors, noise = np.transpose([yield_error(b.price) for b in bonds.values()])
        chart.line(_STEPS_A_YEAR, errors, "", colour, width=1.5)
        chart.points(_STEPS_A_YEAR, errors, name, colour, symbol=symbol, errors=2 * noise)
        monthly[scheme] = bonds[12]

    floored, kept = monthly["floored"], monthly["euler"]
    lift = yield_error(floored.price)[0] - yield_error(kept.price)[0]
    effect = (
        f"Monthly Euler steps go below zero on {chance(floored.overshot)} of the paths, though CIR "
        f"never does. Flooring them adds {bp(lift)} to the yield."
        if floored.overshot
        else "Here no monthly Euler step went below zero, so the floor changes nothing."
    )
    rows = [
        [
            _SCHEMES[scheme][0],
            PER_100.show(b.price.value, 3),
            "± " + PER_100.show(b.price.std_error, 3),
            bp(yield_error(b.price)[0]),
            pct(b.overshot, 1),
        ]
        for scheme, b in monthly.items()
    ]
    return View(
        r"r_{t+\Delta t} = \max\big(0,\; r_t + \kappa(\theta - r_t)\,\Delta t + "
        r"\sigma\sqrt{r_t\,\Delta t}\,Z\big)",
        chart,
        f"{effect} With all the errors of such steps, the {s.maturity}-year bond comes out at "
        f"{PER_100.show(floored.price.value)} per 100, against the true {PER_100.show(true)}.",
        [
            r"A bond's price is the average of $e^{-\int r\,dt}$ over paths, and its yield is "
            "the constant rate that gives the same price. An Euler step is "
            "normal, so it can jump below zero, where the true CIR rate cannot go. A floor lifts "
            "those values and lowers none, so rates come out too high and the bond too cheap. "
            "Keeping the negative value, with no volatility until the drift brings it back, avoids "
            "that. Exact steps draw from the true law; only the sum that stands in for the "
            f"integral is approximate. Bars are two standard errors, from {_BOND_PATHS} paths "
            "less a correction that cancels most of their noise. A basis point (bp) is 0.01%.",
            Table(
                ["Monthly steps", "Price per 100", "Standard error", "Yield error", "Went below 0"],
                rows,
            ),
        ],
    )
