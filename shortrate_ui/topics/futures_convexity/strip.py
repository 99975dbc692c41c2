"""The adjustment applied to the five futures among the 1997 quotes."""

from functools import cache

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.fitting.bootstrap import Instrument, bootstrap, curve_1997, instruments_1997
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.pricing.futures import futures_convexity, implied_convexity
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Link, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREY
from shortrate_ui.state import State
from shortrate_ui.topics.futures_convexity.settings import COLOUR
from shortrate_ui.units import BP, bp, num, pct


@cache
def futures() -> tuple[Instrument, ...]:
    return tuple(each for each in instruments_1997() if each.kind == "future")


def adjusted(s: State) -> tuple[Array, HullWhite]:
    """Each future's adjustment, and the model on the curve that is built with them."""
    quote, start, end, accrual = np.array([(f.quote, *f.times, *f.accruals) for f in futures()]).T
    unadjusted = HullWhite(curve_1997(), s.kappa, s.sigma)
    gaps = implied_convexity(unadjusted, quote, start, end, accrual, "fixed")
    return gaps, HullWhite(bootstrap(instruments_1997(gaps)), s.kappa, s.sigma)


def strip_1997(s: State) -> View:
    strip, (gaps, model) = futures(), adjusted(s)
    months = [each.label.removesuffix(" future") for each in strip]
    time = time_axis(2.2, "Time from 6 October 1997")
    chart = Chart(time, Axis("Adjustment", BP, (0, 0.00016)), height=420)
    middles, widths = np.array([((f.start + f.end) / 2, f.end - f.start) for f in strip]).T
    labels = [f"{month[:3]} {month[-2:]}" for month in months]
    text = {"text": labels, "textposition": "outside", "cliponaxis": False}
    chart.bars(middles, gaps, "Futures less forward rate", COLOUR, width=0.94 * widths, **text)
    T = model.curve.sample_times(2.2, 111)
    change = model.curve.zero_rate(T) - curve_1997().zero_rate(T)
    lower = chart.below(Axis("Change", BP, (-6e-5, 2e-5)), share=0.38)
    lower.line(T, change, "Change in the zero rate", GREY)

    if s.sigma == 0:
        finding = "With σ = 0 there is nothing to take off, and the curve stays as it was."
    else:
        far = futures_convexity(model, 10, 10.25, "fixed")
        first, last, drop = (BP.brief(gap, 2) for gap in (gaps[0], gaps[-1], -change.min()))
        finding = (
            f"The adjustment grows from {first} for {months[0]} to {last} for {months[-1]}. Taking "
            f"it off lowers the zero curve by at most {drop}. A contract ten years out would need "
            f"{BP.brief(far, 3)}."
        )
    rows = [
        [month, num(f.start, 3), f"{100 * (1 - f.quote):.2f}", pct(f.quote, 3), bp(gap, 3)]
        + [pct(f.quote - gap, 4)]
        for month, f, gap in zip(months, strip, gaps, strict=True)
    ]
    header = [
        "Contract",
        "Starts in (years)",
        "Price",
        "Futures rate",
        "Adjustment",
        "Forward rate",
    ]
    reading = (
        "A yield curve is built from forward rates, so each futures rate must lose its adjustment "
        "first. Each bar covers one contract's three months. The lower panel shows the zero curve "
        r"built with the adjustments, less the one built without. Above, $a$ is the period's days "
        "over 360 and $C$ is the covariance from the By expiry tab. The change all but ends at two "
        "years, where the swap quotes take over, and those need no adjustment."
    )
    data = (
        "**Data.** Five real three-month futures quotes from late 1997, taken to be Eurodollar "
        "futures traded on 6 October. Each is treated as fixing on the first day of its period. "
        "The quotes hold no volatility, so κ and σ are your assumptions."
    )
    return View(
        r"1 + a\cdot\text{forward rate} = (1 + a\cdot\text{futures rate})\,e^{-C}",
        chart,
        finding,
        [
            reading,
            Table(header, rows),
            data,
            Link("How the 1997 curve is built", "market_data", {"view": "bootstrap"}),
        ],
    )
