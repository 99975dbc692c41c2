"""A Bermudan swaption: when to exercise, and what the choice of date is worth."""

from functools import lru_cache

import numpy as np

from shortrate_core.pricing.bermudans import Bermudan, solve_bermudan
from shortrate_core.pricing.option_paths import exercise_payoffs
from shortrate_core.pricing.swaptions import jamshidian
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Check, Method, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c
from shortrate_ui.units import BP, PERCENT, YEARS, bp, num, pct

_solve = lru_cache(maxsize=16)(solve_bermudan)
_NOTHING = 5e-6


def solved(s: State) -> Bermudan:
    return _solve(c.model(s), s.side, s.strike, tuple(c.swap_dates(s)))


def exercise(s: State) -> View:
    model, dates, bermudan = c.model(s), c.swap_dates(s), solved(s)
    europeans = [jamshidian(model, s.side, s.strike, dates[i:]) for i in range(s.tenor)]
    prices = np.array([european.price for european in europeans])
    even = np.array([european.critical_rate for european in europeans])
    possible = even >= model.short_rate(model.factor.lower_bound, dates[:-1])
    boundary = np.where(np.isfinite(bermudan.boundary), bermudan.boundary, np.nan)
    payer = s.side == "payer"

    times = np.linspace(0, dates[-1], 41)
    chart = Chart(time_axis(dates[-1]), Axis("Short rate", PERCENT, (0, 0.09)))
    low, high = model.law(times).quantile(np.array([[0.05], [0.95]]))
    chart.band(times, low, high, "90% of paths", c.colour(s))
    shown = np.where(possible & (np.abs(even) < 0.3), even, np.nan)
    hollow = {"symbol": "circle-open", "size": 9}
    chart.line(dates[:-1], shown, "Swap worth 0", GREY, dash="dot", markers=True, marker=hollow)
    arrows = {"symbol": "triangle-up" if payer else "triangle-down", "size": 12}
    label = f"Exercise {'above' if payer else 'below'}"
    chart.line(dates[:-1], boundary, label, VERMILION, markers=True, marker=arrows)
    ticks = {date: num(date) for date in dates[: -1 : 1 + s.tenor // 8]}
    right = chart.beside(
        Axis("Expiry", YEARS, (dates[0] - 0.7, dates[-1] - 0.3), fixed=True, ticks=ticks),
        Axis("Price", c.NOTIONAL, (0, 0.04)),
        share=0.36,
    )
    right.bars(dates[:-1], prices, "Europeans", BLUE)
    right.level(bermudan.price, "Bermudan", VERMILION, dash="solid")

    best = int(prices.argmax())
    premium = bermudan.price - prices[best]
    finding = f"The Bermudan {s.side} costs {bp(bermudan.price)}. "
    if s.tenor == 1:
        finding += "With one exercise date it is a European."
    elif bermudan.price < _NOTHING:
        finding += "The rate hardly ever gets to where the swap is worth having."
    elif premium < _NOTHING:
        finding += (
            f"So does the European that expires in year {num(dates[best])}: here the freedom to "
            "choose the date later adds next to nothing."
        )
    else:
        finding += (
            f"The best European expires in year {num(dates[best])} and costs {bp(prices[best])}, "
            f"so the freedom to choose the date later is worth {bp(premium)}."
        )
        if abs(boundary[0] - even[0]) >= 1e-4:
            swap = f"breaks even at a short rate of {pct(even[0])}"
            finding += (
                f" In year {s.expiry} the swap {swap if possible[0] else 'gains at any short rate'}"
                f", but the holder waits unless the rate is {'above' if payer else 'below'} "
                f"{pct(boundary[0])}."
            )
    zeros = [pct(r) if ok else "no possible rate" for r, ok in zip(even, possible, strict=True)]
    rows = [
        [num(date), bp(price), zero, pct(edge) if np.isfinite(edge) else _beyond(edge, payer)]
        for date, price, zero, edge in zip(
            bermudan.dates, prices, zeros, bermudan.boundary, strict=True
        )
    ]
    details: list[Block] = [
        c.at_the_money(s, model, dates),
        "A **Bermudan swaption** can be exercised once, on any of several dates, into what is left "
        "of one swap. On each date $T_i$ its value $V_i$ is the larger of the swap's value $U_i$ "
        "and the value of waiting, which is next year's $V_{i+1}$, discounted and averaged. "
        "The **exercise boundary** is the short rate at which the two are equal. "
        "Between it and the rate at which the swap is worth 0, exercise would make money, but "
        "waiting is worth more. On the last date the two meet. At each date, the band holds the "
        "short rate on 90% of the risk-neutral paths.",
        "The bars are the **co-terminal** Europeans: one for each date, all ending on the same "
        "day. The Bermudan is worth at least the best of them, as its holder could copy that one. "
        "It is worth at most their sum, as it can be used only once.",
        Table(["Year", "European", "Swap worth 0 at", "Exercise boundary"], rows),
    ]
    equation = (
        r"V_i(r) = \max\Big(U_i(r),\; E\big[e^{-\int_{T_i}^{T_{i+1}} r\,dt}\,V_{i+1}"
        r"\mid r\big]\Big)"
    )
    return View(equation, chart, finding, details)


def _beyond(edge: float, payer: bool) -> str:
    return "out of reach: " + ("wait" if (edge > 0) == payer else "exercise")


def checks(s: State) -> list[Check]:
    contract, bermudan = (c.model(s), s.side, s.strike, c.swap_dates(s)), solved(s)
    payoffs = exercise_payoffs(*contract, bermudan.boundary, c.PATHS, s.seed)
    simulated = c.simulated(payoffs, "Exercising at the boundary")
    if c.gaussian(s):
        grid = c.on_grid(*contract, bermudan=True)
        methods = [Method("Normal steps from date to date", bermudan.price), *grid, simulated]
    else:
        methods = [Method("Pricing equation on a grid", bermudan.price), simulated]
    return [Check(f"The Bermudan {s.side}", BP, methods, 2)]
