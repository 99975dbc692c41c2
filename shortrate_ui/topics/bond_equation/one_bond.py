"""One bond up close: the four terms that balance, and its life from today to par."""

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array
from shortrate_core.methods.simulation import simulate
from shortrate_core.pricing.bond_terms import bond_terms
from shortrate_core.pricing.coupon_bonds import CouponBond
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import affine_model, model_colour
from shortrate_ui.palette import DASHES, GREY, SERIES
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import settings as c
from shortrate_ui.units import PER_100, PERCENT, YEARS, Unit, pct

_A_YEAR = Unit("per 100, a year", 100)
_MEANINGS = {
    "decay": ("$P_t$", "How the price changes as time passes while the rate stands still."),
    "diffusion": (
        "$\\tfrac12 w^2 P_{rr}$",
        "The price curves upwards, so it gains more from a fall in the rate than it loses from a "
        "rise. This term is never negative.",
    ),
    "drift": ("$\\mu P_r$", "A risk-neutral drift that points up drags the price down."),
    "discounting": ("$-rP$", "The interest that the same money would earn in the bank."),
}


def terms(s: State) -> View:
    model, T = c.risk_neutral(s), s.maturity
    rates = np.linspace(max(-0.02, model.lower_bound), max(0.12, s.r0 + 0.01), 57)
    chart = Chart(
        Axis("Short rate r", PERCENT, (rates[0], rates[-1]), fixed=True),
        Axis("Term", _A_YEAR, (-0.12, 0.12)),
    )
    chart.mark(s.r0, "r₀")
    times = np.linspace(0, T, 21)
    parts = bond_terms(model, T - times[:, None], rates)
    lines = {name: np.asarray(getattr(parts, name)) for name in (*_MEANINGS, "total")}
    for i in chart.frames("Time t", times, YEARS):
        chart.line(rates, lines["total"][i].round(8), "Sum", GREY, width=1.5)
        for name, colour, dash in zip(_MEANINGS, SERIES, DASHES, strict=False):
            chart.line(rates, lines[name][i], name.capitalize(), colour, dash=dash)

    today = bond_terms(model, T)
    shown = {name: _A_YEAR.show(getattr(today, name), 3, sign=True) for name in _MEANINGS}
    listed = ", ".join(f"{name} {value}" for name, value in shown.items())
    rows = [[name.capitalize(), term, shown[name], why] for name, (term, why) in _MEANINGS.items()]
    return View(
        r"\underbrace{P_t}_{\text{decay}} + \underbrace{\tfrac12 w^2 P_{rr}}_{\text{diffusion}} + "
        r"\underbrace{\mu P_r}_{\text{drift}}\;\;\underbrace{{} - rP}_{\text{discounting}} = 0",
        chart,
        f"Today, at r₀ = {pct(s.r0)}, the terms for the {c.bond_name(T)} are: {listed}, per 100 a "
        f"year. Before rounding they add up to {_A_YEAR.show(today.total, 3)}.",
        [
            "$P$ is the bond's price at time $t$ if the short rate is $r$, and subscripts are "
            "derivatives. $\\mu$ is the rate's risk-neutral drift and $w$ its volatility. The "
            "first three terms are the bond's expected gain under that drift, and the equation "
            "says that it equals the bank's interest. "
            "Drag the slider under the chart towards maturity: the price "
            "stops depending on $r$, and only decay and discounting are left.",
            Table(["Term", "Symbol", "Today", "What it is"], rows),
        ],
    )


def life(s: State) -> View:
    real, model, bond = affine_model(s), c.risk_neutral(s), c.coupon_bond(s)
    grid, where, due = _timeline(bond)
    times, law = grid[where], real.law(grid)

    def values(rates: Array) -> Array:
        return np.asarray(bond.price(model, grid, rates)[..., where] + due)

    chart = Chart(
        time_axis(1.01 * s.maturity),
        Axis("Price", PER_100, (0.8, 1.2) if bond.coupon else (0.5, 1.1)),
    )
    low, high = (values(law.quantile(p)) for p in (0.95, 0.05))
    chart.band(times, low, high, "90% of prices", model_colour(s))
    paths = values(simulate(real, grid, 3, s.seed).rates)
    chart.paths(times, paths[1:], "", model_colour(s))
    chart.paths(times, paths[0], "Real-world paths", model_colour(s))
    chart.line([0, s.maturity], [1, 1], "Par", GREY, width=1.2)

    mean = np.maximum(real.mean(grid), real.lower_bound)
    shake = real.volatility(mean)
    volatility = shake * bond.duration(model, grid, mean)
    panel = chart.below(Axis("Volatility", PERCENT, (0, 0.1)), share=0.3)
    panel.line(grid, volatility, "Bond's volatility", model_colour(s), dash="dash")
    panel.line(grid, shake, "Rate's volatility", GREY, dash="dot")

    return View(
        _equation(s),
        chart,
        _takeaway(s, bond, bond.price(model), volatility[0], (high - low), times),
        [
            "**Top:** the bond's price through its life, in the real world. The rate grows more "
            "uncertain with time, but the bond has less time left for the rate to act on. At "
            "maturity it pays its face value of 100, called *par*, whatever the rate has done. "
            "**Bottom:** the volatility of the bond's return, with the rate at its expected "
            "value. For a zero-coupon bond it is $\\sigma B$ in Vasicek and $\\sigma\\sqrt{r}\\,B$ "
            "in CIR. Here $B = -P_r/P$ is the share of its value that the bond loses per unit "
            "rise in the rate. It shrinks to 0 at maturity.",
            "**Coupons** are interest paid on the way. Paid as a steady stream of $c$ a year, "
            "they add the term $c$ to the equation for the price $V$. Paid on dates, they leave "
            "the equation alone in between. On each date $t_c$ the price then drops by exactly "
            "the payment $K$; otherwise you could buy just before, collect and sell just after "
            "for a sure profit. These prices include the interest earned since the last coupon. "
            "In the equation, $\\mu$ is the rate's risk-neutral drift and $w$ its volatility.",
        ],
    )


def _timeline(bond: CouponBond) -> tuple[Array, NDArray[np.intp], Array]:
    """Times, an index that visits each coupon date twice, and the coupon due at each visit."""
    even = np.linspace(0, bond.maturity, 161)
    apart = np.abs(even[:, None] - bond.dates).min(axis=1, initial=1) > 1e-6
    grid = np.union1d(np.append(0, even[apart]), bond.dates)
    where = np.repeat(np.arange(grid.size), 1 + np.isin(grid, bond.dates))
    return grid, where, bond.payment * (np.diff(where, append=-1) == 0)


def _equation(s: State) -> str:
    left = r"V_t + \tfrac12 w^2 V_{rr} + \mu V_r - rV"
    if s.coupons == "continuous":
        return left + r" + c = 0,\qquad V(T) = 1"
    if s.coupons != "none":
        return left + r" = 0,\qquad {V(t_c^-) = V(t_c^+) + K}"
    volatility = r"\sigma\sqrt{r}\,B" if s.model == "cir" else r"\sigma B"
    return (
        rf"\frac{{dP}}{{P}} = r\,dt - {volatility}\,dW^{{Q}},\qquad B \to 0 \text{{ as }} t \to T"
    )


def _takeaway(
    s: State, bond: CouponBond, today: float, volatility: float, spread: Array, times: Array
) -> str:
    start = (
        f"The bond starts at {c.price(today)} with a volatility of {pct(volatility)}, and ends at "
        "100 with no volatility."
    )
    if bond.dates.size:
        paid = PER_100.brief(bond.payment)
        return f"{start} On each coupon date its price drops by the {paid} paid."
    if bond.coupon:
        return f"{start} It pays {c.price(bond.coupon)} a year as a stream, so it never jumps."
    if spread.max() < 1e-10:
        return f"{start} Its price has no spread to speak of on the way."
    return (
        f"{start} Its price is least certain at about year {times[spread.argmax()]:.1f}, when the "
        f"90% band is {c.price(spread.max())} wide. Then the pull to par closes it."
    )
