"""A European swaption, taken apart into options on zero-coupon bonds."""

import numpy as np

from shortrate_core.pricing.caps import cap, floor
from shortrate_core.pricing.option_paths import swaption_payoffs
from shortrate_core.pricing.swaps import SWAP_SIGNS, swap_rate
from shortrate_core.pricing.swaptions import jamshidian, swaption
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Check, Method, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import AMBER, BLUE, GREY
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c
from shortrate_ui.units import BP, PER_100, PERCENT, bp, num, pct


def decomposition(s: State) -> View:
    model, dates, sign = c.model(s), c.swap_dates(s), SWAP_SIGNS[s.side]
    parts, kind = jamshidian(model, s.side, s.strike, dates), "call" if sign > 0 else "put"
    critical, strikes, T = parts.critical_rate, parts.strikes, dates[0]
    lowest = model.short_rate(model.factor.lower_bound, T)
    middle = round(float(model.forward_rate(T)), 2)
    seen = float(np.clip(critical, max(lowest, -0.5), 0.5))
    rates = np.linspace(min(middle - 0.05, seen - 0.02), max(middle + 0.05, seen + 0.02), 41)
    rates = np.union1d(rates.clip(lowest), seen)
    bonds = model.bond_price(dates[1:, None], T, rates)

    axis = Axis("Rate at T", PERCENT, (middle - 0.05, middle + 0.05))
    chart = Chart(axis, Axis("Bond at expiry", PER_100, (0.6, 1.25)))
    for i, prices in enumerate(bonds):
        chart.line(rates, prices, "" if i else "Zero-coupon bonds", GREY, width=1.2)
    chart.line(rates, parts.amounts @ bonds, "Coupon bond", c.colour(s), width=3)
    chart.level(1.0)
    right = chart.beside(axis, Axis("Payoff", PER_100, (0, 0.2)), share=0.45)
    payoffs = parts.amounts[:, None] * np.maximum(sign * (bonds - strikes[:, None]), 0.0)
    tops = np.cumsum(payoffs[::-1], axis=0)
    for i, (top, payoff) in enumerate(zip(tops, payoffs[::-1], strict=True)):
        label = {0: f"Last {kind}", 1: f"Earlier {kind}s"}.get(i, "")
        shade = 0.35 + 0.4 * (i % 2)
        right.band(rates, top - payoff, top, label, AMBER if i else BLUE, opacity=shade)
    whole = np.maximum(sign * (parts.amounts @ bonds - 1), 0.0)
    right.line(rates, whole, "Swaption", c.colour(s), dash="dash", width=2)
    if seen == critical:
        chart.points(np.full(strikes.size, critical), strikes, "Strikes", BLUE, size=8)
        chart.mark(critical, "r*")
        right.mark(critical, "r*")

    finding = f"The {s.side} swaption costs {bp(parts.price)} of the notional. "
    if critical < lowest:
        finding += (
            f"The coupon bond would reach 100 only at a short rate of {pct(critical)}, below the "
            f"model's floor of {pct(lowest)}. So it is {'never' if sign > 0 else 'always'} "
            "exercised."
        )
    else:
        struck = "struck at the dots" if seen == critical else "in the table below"
        finding += (
            f"It is exercised if the short rate in year {s.expiry} is "
            f"{'below' if sign > 0 else 'above'} r* = {pct(critical)}. "
        ) + (
            f"So is each of the {s.tenor} {kind}s {struck}, and their payoffs add up to the "
            "swaption's."
            if s.tenor > 1
            else f"With one payment it is a {kind} on one zero-coupon bond."
        )
    each = model.bond_option(kind, strikes, T, dates[1:])
    rows = [
        [num(date), num(amount), PER_100.show(strike, 3), bp(price, 2), bp(amount * price, 2)]
        for date, amount, strike, price in zip(dates[1:], parts.amounts, strikes, each, strict=True)
    ]
    rows.append(["**Sum**", "", "", "", f"**{bp(parts.amounts @ each, 2)}**"])
    strip, word = (floor, "floor") if sign > 0 else (cap, "cap")
    details: list[Block] = [
        c.at_the_money(s, model, dates),
        "A **payer swaption** is the right, at the expiry $T$, to enter a swap that pays the fixed "
        "rate $K$ on the yearly dates $T_i$ and receives the floating rate. A **receiver** is the "
        "other way round. Interest is paid on a **notional** of 100. At $T$ the floating side, "
        "with the notional added at the end, is worth 100. So a "
        "payer is a put struck at 100 on a bond with coupon $K$, and a receiver is a call. The "
        "fixed rate that would make the swap worth nothing today is the **forward swap rate**, "
        f"{pct(swap_rate(model, dates))}.",
        "**Jamshidian's decomposition.** On the left, every bond falls as the short rate rises, "
        "and the coupon bond passes 100 at one rate $r^*$. Take each zero-coupon bond's price at "
        "$r^*$ as its strike $K_i$. Then all the options pay together or not at all. On the right "
        "their payoffs stack up to the swaption's, each times its payment $c_i$. That is $K$, plus "
        "1 on the last date, so the last option is the thickest layer. With a negative "
        "strike the coupons are negative, and those layers are taken off.",
        Table(
            ["Paid in year", "Payment $c_i$", "Strike $K_i$, per 100", f"One {kind}", "Product"],
            rows,
        ),
        f"The {word} with the same dates and strike costs {bp(strip(model, s.strike, dates))}. It "
        "is never cheaper than the swaption, as its holder decides afresh for each period.",
    ]
    equation = (
        rf"\text{{{s.side}}} = \textstyle\sum_i c_i \times \text{{{kind} on }} P(T, T_i)"
        r"\text{ struck at } K_i, \qquad {K_i = P(T, T_i)\text{ at } r^*}"
    )
    return View(equation, chart, finding, details)


def checks(s: State) -> list[Check]:
    contract = c.model(s), s.side, s.strike, c.swap_dates(s)
    methods = [
        Method("Jamshidian's decomposition", swaption(*contract)),
        *c.on_grid(*contract),
        c.simulated(swaption_payoffs(*contract, c.PATHS, s.seed)),
    ]
    return [Check(f"The {s.side} swaption", BP, methods, 2)]
