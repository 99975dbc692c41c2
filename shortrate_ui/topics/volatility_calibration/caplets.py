"""Caplet volatilities stripped from caps, and sent on to the BDT tree."""

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.fitting.caplet_strip import CapletStrip, strip_caplets
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Link, Notice, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.palette import GREEN, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.bdt_tree.settings import QUOTES
from shortrate_ui.topics.volatility_calibration import market
from shortrate_ui.topics.volatility_calibration import settings as c
from shortrate_ui.topics.volatility_calibration.drawing import MARKET
from shortrate_ui.units import BP, PERCENT, bp, num, pct, years


def stripped(s: State) -> CapletStrip:
    return strip_caplets(chosen_curve(s), market.cap_quotes(s))


def caplet_view(s: State) -> View:
    caps, strip = market.cap_quotes(s), stripped(s)
    above = c.notices(s, strip.missed)
    try:
        black, send = _for_bdt(strip)
    except InputError as error:
        reason = "BDT needs positive rates and lognormal volatilities, so these cannot be sent."
        black, send = None, Notice(f"**{reason}** {error}")
    time = time_axis(caps[-1].times[-1] + 0.2)
    room = c.height(above, 360 if black is None else 430)
    chart = Chart(time, Axis("Normal vol.", BP, (0.006, 0.012)), height=room)
    chart.line(strip.times, np.append(strip.vols, strip.vols[-1]), "Caplets", GREEN, shape="hv")
    name = f"Caps ({market.origin(s, 'caps').lower()})"
    ends, flat = [cap.times[-1] for cap in caps], [cap.vol for cap in caps]
    chart.line(ends, flat, name, MARKET, dash="dot", markers=True)
    if missed := [miss.quote for miss in strip.missed]:
        places = [cap.times[-1] for cap in missed], [cap.vol for cap in missed]
        chart.points(*places, "Out of reach", VERMILION, symbol="x", size=13)
    if black is not None:
        lower = chart.below(Axis("Black vol.", PERCENT, (0.15, 0.35)), share=0.4)
        lower.points(strip.times[1:], black, "Caplets, lognormal", GREEN, symbol="diamond", size=7)

    kept, peak = [cap.vol for cap in caps if cap not in missed], int(strip.vols.argmax())
    if np.ptp(strip.vols) < 5e-6:
        takeaway = f"Every caplet has the same volatility as the caps, {bp(strip.vols[0])}."
    else:
        takeaway = (
            f"The caplets run from {bp(strip.vols.min())} to {bp(strip.vols.max())}, with the peak "
            f"first reached by the rate set after {years(strip.times[peak])}. The caps, which "
            f"average them, run from {bp(min(kept))} to {bp(max(kept))}."
        )
    rows = [
        [
            num(strip.times[i]),
            num(strip.times[i + 1]),
            bp(vol),
            "–" if black is None else pct(black[i]),
        ]
        for i, vol in enumerate(strip.vols)
    ]
    details: list[Block] = [
        "A **caplet** is an option on one six-month rate, and a **cap** is all the caplets up to "
        r"its end. A cap is quoted by one **flat** volatility $\bar v$, used for every caplet in "
        r"it. **Stripping** finds the caplets' own volatilities $v_j$: each cap adds a few caplets "
        "to the one before, and these share the volatility that gives it its price. A caplet's "
        "normal volatility is taken to be the same at every strike.",
        "**Reading the chart.** Each step of the solid line spans the periods of its caplets. A "
        "cap's dot stands at its end, and a diamond at the end of its caplet's period.",
        "**For the BDT tree,** each caplet gets the Black volatility with the same price at the "
        "money, which is near the normal one divided by the forward rate. It becomes the σ of the "
        "tree's step for that period. The tree has few nodes, so its caplet prices come out close "
        "to these but not equal.",
        Table(["Rate set in year", "Paid in year", "Normal volatility", "Black volatility"], rows),
    ]
    equation = (
        r"\text{Cap} = \textstyle\sum_j \text{Caplet}_j(\bar v) = \sum_j \text{Caplet}_j(v_j)"
    )
    return View(equation, [*above, chart, send], takeaway, details)


def _for_bdt(strip: CapletStrip) -> tuple[list[float], Block]:
    rows = strip.bdt_rows()
    table = tuple(tuple(cell and round(cell, 8) for cell in row) for row in rows)
    try:
        QUOTES.read(QUOTES.write(table))
    except InputError as error:
        raise InputError(f"In the BDT page's table, {error}.") from None
    settings = {"quotes": table, "vols": "rate", "per_year": 2, "step": len(table) - 1}
    link = Link("Build a BDT tree from these caplets and this curve", "bdt_tree", settings)
    return [vol for _, _, vol in rows if vol is not None], link
