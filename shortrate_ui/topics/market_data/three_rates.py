"""One curve as par, zero and forward rates, in a chosen compounding."""

import numpy as np

from shortrate_core.fitting.quoted_rates import (
    FREQUENCIES,
    QuotedCurve,
    from_continuous,
    par_rate,
)
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.palette import BLUE, GREEN, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.sources import chosen_day
from shortrate_ui.topics.market_data.wording import COMPOUNDED, rate_axis, send
from shortrate_ui.units import BP, PER_100, YEARS, bp, pct, years

MATURITY = Slider("maturity", "Maturity", 10, 1, 30, 1, YEARS)
COMPOUNDING = Choice("compounding", "Show rates compounded", "semiannual", COMPOUNDED)


def three_rates(s: State) -> View:
    day, T, style = chosen_day(s), s.maturity, s.compounding
    curve, longest = day.curve, day.curve.breaks[-1]
    horizon, step = max(longest, T), 1 / FREQUENCIES.get(style, 12)
    times = curve.sample_times(horizon)
    coupons = step * np.arange(1, int(horizon / step + 1e-9) + 1)
    coupons = coupons[:: 1 + coupons.size // 130]
    zeros = from_continuous(curve.zero_rate(times), times, style)
    forwards = from_continuous(curve.forward_rate(times), times, style)
    pars = par_rate(curve, coupons, style)
    gaps = from_continuous(curve.zero_rate(coupons), coupons, style) - pars
    continuous = float(curve.zero_rate(T))
    par, zero = float(par_rate(curve, T, style)), float(from_continuous(continuous, T, style))
    forward = float(from_continuous(curve.forward_rate(T - 1e-9), T, style))

    # The range covers every compounding, so that the axis holds still.
    ends = curve.forward_rate(times)
    axis = rate_axis("Rate", np.append(ends, from_continuous(ends, times, "annual")))
    chart = Chart(Axis("Maturity T", YEARS, (0, horizon), fixed=True), axis, height=410)
    if longest < T:
        chart.shade(longest, horizon, "Extrapolated")
    chart.line(coupons, pars, "Par rate c", VERMILION, dash="dash")
    chart.line(times, zeros, "Zero rate z", BLUE)
    chart.line(times, forwards, "Forward rate", GREEN, dash="dot")
    for rate, colour in ((par, VERMILION), (zero, BLUE), (forward, GREEN)):
        chart.points(T, rate, colour=colour)
    lower = chart.below(Axis("z − c", BP, (-0.001, 0.001)), share=0.28)
    lower.line(coupons, gaps, colour=BLUE, fill="tozeroy", width=1.5)
    lower.points(T, zero - par)

    right = float(curve.discount(T))
    wrong = float(QuotedCurve((T,), (par,), "zero", style).curve.discount(T))
    finding = (
        f"On {day.name}, at {years(T)}{' (extrapolated)' * (longest < T)} and compounded "
        f"{COMPOUNDED[style].lower()}, the par rate is {pct(par)}, the zero rate {pct(zero)} and "
        f"the forward rate {pct(forward)}. The zero-coupon bond costs {PER_100.show(right)} per "
        f"100; taking the par rate for the zero rate gives {PER_100.show(wrong)}."
    )
    rows = []
    for key, label in (COMPOUNDED | {"simple": "Never (simple interest)"}).items():
        rate = from_continuous(continuous, T, key)
        price = QuotedCurve((T,), (rate,), "zero", key).curve.discount(T)
        rows.append([label, pct(rate, 4), bp(rate - continuous), PER_100.show(price, 4)])
    details: list[Block] = [
        send(curve, day.name),
        r"All three describe the same prices $P(0, T)$ of 1 paid at $T$. The **zero rate** $z$ is "
        r"earned on one payment at $T$. The **par rate** $c$ is the coupon at which a bond costs "
        "its face value; swap rates and the US Treasury's daily yields are par rates. The "
        r"**forward rate** is the rate agreed today for a moment's loan at $T$. Interest is added, "
        r"and coupons are paid, $m$ times a year.",
        "The zero rate averages the forward rates evenly. The par rate weights each by its bond "
        "price, which favours the early ones while rates are positive. So if forward rates rise "
        "all the way, the forward rate is the highest of the three and the par rate the lowest. "
        "The lower panel is the error of taking a par rate for a zero rate.",
        f"**One price, six zero rates** at {years(T)}. A rate means nothing without its "
        "compounding.",
        Table(["Compounded", "Zero rate", "Above continuous", "Price per 100"], rows),
        *day.about,
    ]
    if style == "continuous":
        parts = ["P(0, T) = e^{-zT}", r"c\int_0^T P(0, t)\,dt + P(0, T) = 1"]
    else:
        parts = [
            "P(0, T) = (1 + z/m)^{-mT}",
            r"\frac{c}{m}\sum_{i=1}^{mT} P(0, i/m) + P(0, T) = 1",
            f"m = {FREQUENCIES[style]}",
        ]
    equation = r",\quad\allowbreak ".join(rf"{{\textstyle {part}}}" for part in parts)
    return View(equation, chart, finding, details)
