"""A history of rates from a file: one series, several, or a curve for each date."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.data.curve_columns import one_curve
from shortrate_core.data.dated import dated_table, pivot
from shortrate_core.data.dates import Dates, spacing
from shortrate_core.data.layout import Table, note_gaps
from shortrate_core.data.maturities import column_maturities
from shortrate_core.data.meaning import (
    IN_A_YEAR,
    PER_UNIT,
    Column,
    is_change,
    is_plain,
    likeness,
    note_period,
    settle_kind,
    settle_period,
    settle_unit,
    stated_kind,
)
from shortrate_core.data.report import Choices, Reading, Report, named, short
from shortrate_core.data.sheets import Rows, Source, read_sheet


@dataclass(frozen=True, eq=False)
class RateTable(Reading):
    """Ascending `dates`, and `columns` of decimals with NaN in the gaps.

    `tenors` gives the years of the columns that make up a curve, and `kind` says whether that curve
    is "par", "zero" or "forward" (None with fewer than two maturities). `step` is the years between
    the values of `default_column`, and `frequency` is the same in words.
    """

    dates: Dates
    columns: dict[str, Array]
    default_column: str
    tenors: dict[str, float]
    kind: str | None
    step: float | None
    frequency: str

    def series(self, column: str | None = None) -> tuple[Dates, Array]:
        """The dates on which a column has a value, and those values."""
        names = list(self.columns)
        rates = self.columns[names[named("column", column or self.default_column, names)]]
        return self.dates[np.isfinite(rates)], rates[np.isfinite(rates)]


def read_rates(source: Source, sheet: str | int | None = None, **overrides: Any) -> RateTable:
    """Read dated rates from a path, bytes, an open file or text of several lines.

    What was assumed is in `.notes`, and what the file leaves open is in `.questions`. The overrides
    are the fields of `Choices`, such as column="3 Mo", unit="percent" or date_order="dmy".
    """
    choices = Choices.of(sheet=sheet, **overrides)
    return read_sheet(source, choices, partial(rate_table, choices))


def rate_table(choices: Choices, rows: Rows, report: Report) -> RateTable:
    rows, table, dates = dated_table(rows, choices, report)
    long = pivot(table, dates, rows, choices, report)
    columns, origins, heading = long or (list(table.columns.values()), None, table.corner)
    ranks = {column.name: likeness(column) for column in columns}
    if not long and len(columns) < 10:
        ranks |= {column.name: -2 for column in columns if is_change(column, columns)}
    texts = {column.name: column.about for column in columns if ranks[column.name] >= 0}
    maturities = column_maturities(texts, heading, choices.maturity_unit, report)
    chosen = _choose(columns, ranks, maturities, choices, report)
    tenors = one_curve(maturities, chosen.name, choices.curve_columns, report)
    for j, column in {} if long else table.columns.items():
        if column is chosen or column.name in tenors:
            note_gaps(table, j, rows, report)

    days = np.unique(dates)
    curve = [column for column in columns if column.name in tenors]
    units = _units(columns, curve, chosen, table, days, choices, report)
    pace = spacing(days)[0]
    a_year = IN_A_YEAR | ({"day": 365} if pace == "daily" else {})
    values = {}
    for column in columns:
        at = origins[column.name] if origins else np.arange(len(dates))
        merged, repeats, clashes = _by_date(days, dates[at], column.numbers.values, choices)
        asked = report if column is chosen else Report()
        period = choices.period or settle_period(column, table.titles, pace, asked)
        values[column.name] = merged * a_year[period] / PER_UNIT[units[column.name]]
        if column is chosen:
            note_period(period, a_year[period], report)
            lines = np.asarray(table.indices)[at]
            gaps = np.setdiff1d(
                np.flatnonzero(np.isnan(column.numbers.values)), column.numbers.unread
            )
            report.skip(f"no value for “{short(column.name, 30)}”", lines[gaps].tolist(), rows)
            report.skip("the date is repeated", sorted(lines[repeats]), rows)
        if clashes.size and not choices.duplicates and (column is chosen or column in curve):
            text = f"Some dates have two different values, first {clashes[0]}. Which one counts?"
            report.ask("duplicates", text, "last")
    kind = settle_kind(curve, table.titles, choices.kind, report) if len(curve) > 1 else None
    observed = days[np.isfinite(values[chosen.name])]
    frequency, step = spacing(observed)
    report.found["Dates"] = f"{observed[0]} to {observed[-1]}, {len(observed):,} with a value"
    report.found["Step"] = frequency
    _remark_on_order(dates[origins[chosen.name]] if origins else dates, report)
    _remark_on_jumps(observed, values[chosen.name][np.isfinite(values[chosen.name])], report)
    return RateTable(days, values, chosen.name, tenors, kind, step, frequency, report=report)


def _choose(
    columns: list[Column],
    ranks: dict[str, int],
    maturities: dict[str, tuple[float, str]],
    choices: Choices,
    report: Report,
) -> Column:
    """The column that stands for the short rate: of a curve, the one nearest three months."""
    names = report.offered["column"] = [column.name for column in columns]
    if choices.column is not None:
        name = names[named("column of numbers", choices.column, names)]
    else:
        best = [name for name in names if ranks[name] == max(ranks.values())]
        name = best[0]
        if len({years for years, _ in maturities.values()}) > 1:
            name = min(maturities, key=lambda n: abs(np.log(maturities[n][0] / 0.25)))
            best = [n for n in maturities if maturities[n][0] == maturities[name][0]]
            # Of rival curves, zero rates need no conversion, and forwards are the least expected.
            kinds = {n: stated_kind(columns[names.index(n)]) for n in best}
            name = min(best, key=lambda n: (kinds[n] != "zero", kinds[n] == "forward"))
            best += [n for n in names if n not in maturities and ranks[n] >= ranks[name]]
        elif not is_plain(name):
            # The main series usually comes first, even under a name that says nothing.
            best += [n for n in names[: names.index(name)] if ranks[n] > 0]
        if len(best) > 1:
            report.ask("column", "Several columns could be the rate. Which one is it?", name, best)
        elif ranks[name] < 0:
            report.ask("column", "No column looks like a rate. Which one is it?", name, names)
    report.found["Column"] = " ".join(name.split())
    return columns[names.index(name)]


def _units(
    columns: list[Column],
    curve: list[Column],
    chosen: Column,
    table: Table,
    days: Dates,
    choices: Choices,
    report: Report,
) -> dict[str, str]:
    """A curve's columns are judged together, and each other column alone."""
    units: dict[str, str] = {}
    for group in [curve, *([column] for column in columns if column not in curve)]:
        if not group:
            continue
        own = Report()
        units |= settle_unit(group, table.titles, choices.unit, own, days)
        if chosen in group:
            report.found |= own.found
        if chosen in group or len(group) > 1:
            for question in own.questions:
                report.ask(question.option, question.text, question.assumed)
    return units


def _by_date(
    days: Dates, dates: Dates, values: Array, choices: Choices
) -> tuple[Array, np.ndarray, Dates]:
    """One value a day, the positions that lost to another, and the days whose values differ."""
    filled = np.flatnonzero(np.isfinite(values))
    if choices.duplicates != "first":
        filled = filled[::-1]
    slots = np.searchsorted(days, dates[filled])
    taken, first, counts = np.unique(slots, return_index=True, return_counts=True)
    merged = np.full(len(days), np.nan)
    merged[taken] = values[filled[first]]
    clashes = days[np.unique(slots[merged[slots] != values[filled]])]
    if choices.duplicates == "mean":
        merged[taken] = np.bincount(slots, values[filled])[taken] / counts
    return merged, np.delete(filled, first), clashes


def _remark_on_order(dates: Dates, report: Report) -> None:
    steps = np.diff(dates).astype(int)
    if (steps < 0).any() and (steps > 0).any():
        odd = np.argmax(steps < 0 if np.median(steps) >= 0 else steps > 0)
        report.remarks.append(
            f"The dates are out of order: {dates[odd + 1]} follows {dates[odd]}. They were sorted. "
            "Check that a spreadsheet has not swapped some days and months."
        )
    elif (steps < 0).any():
        report.found["Order"] = "newest first, now reversed"


def _remark_on_jumps(dates: Dates, rates: Array, report: Report) -> None:
    jumps = np.flatnonzero(np.abs(np.diff(rates)) > 0.2)
    if jumps.size:
        report.remarks.append(
            f"The rate moves by over 20 percentage points in one step, first on "
            f"{dates[jumps[0] + 1]}. Check the unit, and look for a typing error there."
        )
