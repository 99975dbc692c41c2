"""The first road to the equation: two bonds whose shocks cancel."""

import math

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.methods.simulation import Paths, simulate
from shortrate_core.pricing.hedging import TwoBondHedge
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import affine_model, model_colour
from shortrate_ui.palette import GREY
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import settings as c
from shortrate_ui.units import PER_100, PLAIN, YEARS, num, pct

STEPS = 256
TRADES = [2**n for n in range(9)]
_PATHS = 400
# A smaller standard deviation than this is rounding.
_NO_RISK = 1e-12


def hedge(s: State) -> View:
    paths = simulate(affine_model(s), np.linspace(0, 1, STEPS + 1), _PATHS, s.seed)
    position = TwoBondHedge(c.risk_neutral(s), paths, s.maturity, s.hedge_maturity)
    risks = np.array([position.risk(STEPS // n, s.hedge_size) for n in TRADES])
    unhedged = position.risk(size=0)

    profit = Axis("Profit so far", PER_100, (-0.002, 0.002))
    chart = Chart(time_axis(1), profit)
    reach = PER_100.scale * 2 * risks.max()
    chart.extents["y"] = -reach, reach  # room for the thin paths
    ticks = {float(n): str(n) for n in TRADES[::4]}
    panel = chart.beside(
        Axis("Trades a year", PLAIN, (0.7, 360), log=True, fixed=True, ticks=ticks),
        Axis("Risk", PER_100, (1e-5, 0.1), log=True),
        share=0.38,
    )
    chart.placement["x2"]["tickangle"] = 0
    shown = np.where(risks > _NO_RISK, risks, np.nan)
    panel.line(TRADES, shown, f"Risk over {_PATHS} paths", GREY, markers=True)
    if unhedged > _NO_RISK:
        panel.level(unhedged, "No hedge")
    if np.isnan(shown).all():
        panel.caption("No risk", "bottom right")
    for i in chart.frames("Trades a year", TRADES, PLAIN):
        profits = position.profits(STEPS // TRADES[i], s.hedge_size, paths=12).round(12)
        chart.paths(paths.times, profits[1:], "", model_colour(s))
        chart.line(paths.times, profits[0], "One of 12 paths", model_colour(s))
        panel.points(TRADES[i], shown[i], "", model_colour(s), size=14, symbol="diamond")

    return View(
        r"\Pi = P_1 - \Delta\,P_2,\qquad \Delta = \frac{\partial P_1/\partial r}"
        r"{\partial P_2/\partial r}\quad\Longrightarrow\quad{d\Pi = r\,\Pi\,dt}",
        chart,
        _takeaway(s, float(position.ratios[0, 0]), unhedged, risks),
        [
            "A zero-coupon bond pays a fixed sum at its maturity; prices here are per 100 of that "
            "sum. You own one bond, worth $P_1$, that matures at $T$. You sell $\\Delta$ bonds, "
            "each worth $P_2$, that mature at $T_2$. One shock to the short rate $r$ moves both, "
            "so the right $\\Delta$ cancels it. The position $\\Pi$ then has no risk, and it must "
            "earn $r$, like the bank. That demand is the bond equation.",
            "**Left:** the profit beyond the bank's interest, in today's money, over one "
            "simulated year. $\\Delta$ is reset at each trade. Drag the slider under the chart to "
            "trade more often. **Right:** the risk, which is the standard deviation of the year's "
            "profit. Between trades $\\Delta$ goes stale as the bonds age, which leaves a risk "
            "like $1/n$ with $n$ trades. It also goes stale as the rate moves, which leaves a "
            "risk like $1/\\sqrt{n}$. So doubling $n$ first halves the risk, and in the end "
            "multiplies it by $1/\\sqrt2 = 0.71$.",
            "**The bold path with four trades a year:**",
            _ledger(s, paths, position),
        ],
    )


def _takeaway(s: State, ratio: float, unhedged: float, risks: Array) -> str:
    if unhedged <= _NO_RISK:
        return (
            "The short rate has no randomness here, so there is nothing to hedge: each bond "
            "already earns the short rate."
        )
    start = (
        f"Alone, the {c.bond_name(s.maturity)} has a risk of {PER_100.brief(unhedged, 3)} per 100."
    )
    if s.hedge_size == 0:
        return f"{start} You sell nothing against it, so all of that stays."
    if s.maturity == s.hedge_maturity and s.hedge_size == 1:
        return f"{start} Selling the very same bond leaves no position at all. Try another T₂."
    result = (
        f"{start} Selling {num(s.hedge_size * ratio, 3)} of the {c.bond_name(s.hedge_maturity)} "
        f"leaves {c.small(risks[0])} with one trade, and {c.small(risks[-1])} with {STEPS}."
    )
    if s.hedge_size != 1:
        return (
            f"{result} The right amount is Δ = {num(ratio, 3)}, so finer trading takes the "
            f"risk to about {pct(abs(1 - s.hedge_size), 0)} of the unhedged one, not to zero."
        )
    if risks[-1] <= _NO_RISK:
        return f"{result} That is no more than rounding."
    return (
        f"{result} From {TRADES[-3]} to {STEPS} trades, each doubling of their number multiplies "
        f"the risk by {num(math.sqrt(risks[-1] / risks[-3]), 2)}."
    )


def _ledger(s: State, paths: Paths, position: TwoBondHedge) -> Table:
    model, quarter = c.risk_neutral(s), STEPS // 4
    alone, hedged = (position.profits(quarter, size, paths=1)[0] for size in (0, s.hedge_size))
    times, rates = paths.times[::quarter], paths.rates[0, ::quarter]
    bonds = [model.bond_price(T, times, rates) for T in (s.maturity, s.hedge_maturity)]
    rows = []
    for i, t, r, *values in zip(range(0, STEPS + 1, quarter), times, rates, *bonds, strict=True):
        prices = [c.price(value) for value in values]
        sold = PLAIN.show(s.hedge_size * position.ratios[0, i], 3) if i < STEPS else "–"
        profits = [PER_100.show(profit[i], 3, sign=True) for profit in (alone, hedged)]
        rows.append([YEARS.show(t), pct(r), *prices, sold, *profits])
    return Table(
        ["Time", "$r$", "$P_1$", "$P_2$", "Sold", "Profit, no hedge", "Profit, hedged"], rows
    )
