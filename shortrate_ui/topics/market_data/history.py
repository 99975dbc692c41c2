"""A rate's history, and the whole curve played through time."""

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array
from shortrate_core.fitting.rate_changes import rate_changes
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Link, Settings, View
from shortrate_ui.charts import Chart
from shortrate_ui.histories import DATE, extremes
from shortrate_ui.palette import BLUE, GREEN, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.own_curve import own_quotes
from shortrate_ui.topics.market_data.sources import Record, chosen_record
from shortrate_ui.topics.market_data.wording import rate_axis, spread_out
from shortrate_ui.topics.market_data.your_file import sending
from shortrate_ui.units import BP, YEARS, bp, pct

MOST_FRAMES = 107


def _drawn(dates: NDArray[np.datetime64], values: Array) -> tuple[NDArray[np.datetime64], Array]:
    """The points to draw: no gaps, and of a long series each stretch's lowest and highest."""
    kept = np.flatnonzero(np.isfinite(values))
    kept = kept[extremes(values[kept])]
    return dates[kept], values[kept]


def _same_history(s: State) -> Settings:
    """The estimation page's settings for the series and the period on show."""
    if s.series == "bills":
        return {"data": "bill"}
    if s.series == "file":
        return {"data": "file", "start": s.file_first, "end": s.file_last}
    return {"start": str(s.first), "end": str(s.last)}


def history(s: State) -> View:
    record = chosen_record(s)
    dates, rates, name = record.dates, record.columns[record.short], record.label(record.short)
    moves = rate_changes(dates, rates)
    chart = Chart(DATE, rate_axis("Rate", rates), height=410)
    longest = [record.short, *record.tenors][-1]
    if longest != record.short:
        drawn = _drawn(dates, record.columns[longest])
        chart.line(*drawn, record.label(longest), VERMILION, width=1.5, dash="dot")
    chart.line(*_drawn(dates, rates), name, BLUE, width=1.5)
    lower = chart.below(Axis("Δr", BP), share=0.33)
    lower.line(*_drawn(moves.dates, moves.changes), colour=BLUE, width=1)

    low, high = np.nanargmin(rates), np.nanargmax(rates)
    finding = (
        f"The {name} was lowest at {pct(rates[low])} ({record.when(low)}) and highest at "
        f"{pct(rates[high])} ({record.when(high)})."
    )
    if split := moves.by_level():
        median, below, above = split
        finding += (
            f" Its typical move was {bp(above)} when it stood above its median of {pct(median)}, "
            f"and {bp(below)} otherwise."
        )
    details: list[Block] = [
        r"The lower panel is the change $\Delta r$ from one date $t_i$ to the next, and a "
        "“typical move” is the root of its mean square. Look for the two things that a model must "
        "describe: whether the rate is pulled back to a usual level, and whether it moves more "
        "when it is high. In Vasicek the size of the shocks does not depend on the rate; in CIR "
        "and CKLS it does.",
        *record.about,
        Link("Estimate these models from this history", "estimation", _same_history(s)),
    ]
    return View(r"\Delta r_i = r(t_{i+1}) - r(t_i)", chart, finding, details)


def _slopes(record: Record, first: str, last: str) -> str:
    slope = record.columns[last] - record.columns[first]
    known = np.isfinite(slope)
    if not known.any():
        return f"No date has both the {record.label(first)} and the {record.label(last)}."
    low, high = np.nanargmin(slope), np.nanargmax(slope)
    if known.sum() == 1:
        return (
            f"Only one date has both the {record.label(first)} and the {record.label(last)}. The "
            f"slope was {BP.show(slope[low], 0, sign=True)} ({record.when(low)})."
        )
    return (
        f"The {record.label(last)} was below the {record.label(first)} on {(slope < 0).sum():,} of "
        f"{known.sum():,} dates. The slope ran from {BP.show(slope[low], 0, sign=True)} "
        f"({record.when(low)}) to {BP.show(slope[high], 0, sign=True)} ({record.when(high)})."
    )


def _chosen_row(s: State, record: Record) -> NDArray[np.intp]:
    """The row of the chosen date, if it is within the period."""
    if record.source == "us":
        return np.flatnonzero(record.dates.astype("datetime64[M]") == np.datetime64(s.month))
    return np.flatnonzero(record.dates == own_quotes(s).date)


def through_time(s: State) -> View:
    record = chosen_record(s, curves=True)
    names, times = list(record.tenors), np.array(list(record.tenors.values()))
    rows = spread_out(record.dates.size, MOST_FRAMES)
    chosen = _chosen_row(s, record)
    rows = np.union1d(rows, chosen)
    table = np.column_stack([record.columns[name][rows] for name in names])
    chart = Chart(
        Axis("Maturity T", YEARS, (0, 1.1 * times[-1]), fixed=True), rate_axis("Rate", table)
    )
    side = chart.beside(DATE, share=0.45)
    span = [str(record.dates[0] - 3), str(record.dates[-1] + 3)]
    chart.placement["x2"] |= {"range": span, "nticks": 4, "tickangle": 0}
    for name, colour, dash in ((names[0], BLUE, "solid"), (names[-1], VERMILION, "dot")):
        drawn = _drawn(record.dates, record.columns[name])
        side.line(*drawn, record.label(name), colour, width=1.2, dash=dash)
    side.clickable(
        record.dates[rows], table[:, 0], [record.choose(row) for row in rows], hoverinfo="x"
    )
    start = int(np.searchsorted(rows, chosen[0])) if chosen.size else 0
    if chosen.size:
        chart.line(times, table[start], record.when(chosen[0]), GREY, dash="dash", connectgaps=True)
    for i in chart.frames("Date", [record.when(row) for row in rows], None, start=start):
        chart.line(times, table[i], "The curve", GREEN, markers=True, connectgaps=True)
        now = record.dates[[rows[i], rows[i]]]
        side.line(now, table[i, [0, -1]], colour=GREEN, markers=True, width=4)

    skipped = (
        f" The film shows {rows.size} of the {record.dates.size:,} dates; shorten the period to "
        "see more of them."
    )
    details: list[Block] = [
        *sending(s),
        r"$R_t(T)$ is the rate on date $t$ for a loan of $T$ years. Press ▶ or drag the slider. "
        "The upright line on the right marks the date being played, and its length is the slope; "
        "where the long rate is the lower one, the curve is **inverted**. The chosen date's curve "
        "stays dashed while it lies within the period, and is the one that can be sent to the "
        "other pages. Click the solid line on the right to choose another."
        + skipped
        * (rows.size < record.dates.size),
        "In a one-factor model with constant parameters, the short rate fixes the whole curve. "
        "Watch for two dates with the same short rate and different long rates: no such model can "
        "give both.",
        *record.about,
    ]
    equation = r"\text{slope}_t = R_t(T_{\text{longest}}) - R_t(T_{\text{shortest}})"
    return View(equation, chart, _slopes(record, names[0], names[-1]), details)
