"""One curve from a file: maturities down a column or along a row, or one date of a history."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.data import maturities
from shortrate_core.data.dates import is_date
from shortrate_core.data.layout import cell, cut, first_row, headings, note_gaps, sample, transposed
from shortrate_core.data.meaning import (
    IN_A_YEAR,
    PER_UNIT,
    Column,
    likeness,
    note_period,
    settle_kind,
    settle_period,
    settle_unit,
    words,
)
from shortrate_core.data.rates import RateTable, rate_table
from shortrate_core.data.report import Choices, NoTable, Reading, Report, named, short
from shortrate_core.data.sheets import MAX_COLUMNS, Rows, Source, read_sheet
from shortrate_core.data.values import is_number

_DISCOUNT = re.compile(
    r"discount factor|^discount$|^df\b|^p\(0|^(?!.*(rate|yield))(zero|zcb|bond).* price"
)
_MATURITY_HEADING = re.compile(
    rf"((time|years|months|days|term) to |residual |rest)?({maturities.HEADING.pattern})\w*"
    rf"\W*(in )?{maturities.UNIT_WORD}?\W*"
)
_RATE_HEADING = re.compile(r"(\w+ )?(rates?|yields?)\W*")
_TIME = re.compile(rf"^(time|years?|yrs|months?|days?|{maturities.BUSINESS_DAYS})\b")


@dataclass(frozen=True, eq=False)
class CurveQuotes(Reading):
    """`rates` in decimals at ascending `times` in years. `kind` is "par", "zero" or "forward"."""

    times: Array
    rates: Array
    kind: str
    date: np.datetime64 | None = None


def read_curve(
    source: Source, sheet: str | int | None = None, *, date: Any = None, **overrides: Any
) -> CurveQuotes:
    """Read one curve. From a history of curves, the last on or before `date`, or the latest.

    The source and the overrides are as for `read_rates`. Look at `.kind` before using the rates.
    """
    found = read_file(source, sheet, **overrides)
    return found if isinstance(found, CurveQuotes) else curve_on(found, date)


def read_file(
    source: Source, sheet: str | int | None = None, **overrides: Any
) -> RateTable | CurveQuotes:
    """Read a history or a single curve, whichever the file holds."""
    choices = Choices.of(sheet=sheet, **overrides)
    return read_sheet(source, choices, partial(_either, choices))


def curve_on(table: RateTable, date: Any = None) -> CurveQuotes:
    """The last curve of a history, on or before `date`, that has two maturities or more."""
    if table.kind is None:
        raise InputError(
            "The file holds no curve: fewer than two of its columns name a maturity. "
            "Head the columns with maturities such as 3M and 10Y."
        )
    rates = np.column_stack([table.columns[name] for name in table.tenors])
    usable = np.isfinite(rates).sum(axis=1) > 1
    if date is not None:
        try:
            usable &= table.dates <= np.datetime64(date, "D")
        except (ValueError, TypeError):
            raise InputError(f"date is {date!r:.60}. Write it like '2024-01-31'.") from None
    if not usable.any():
        raise InputError("No date up to then has rates at two maturities. Choose a later date.")
    at = np.flatnonzero(usable)[-1]
    times, quoted = np.array(list(table.tenors.values())), np.isfinite(rates[at])
    report = replace(table.report, found=table.report.found | {"Curve of": str(table.dates[at])})
    return CurveQuotes(times[quoted], rates[at, quoted], table.kind, table.dates[at], report=report)


def _either(choices: Choices, rows: Rows, report: Report) -> RateTable | CurveQuotes:
    turned = transposed(rows) if len(rows) <= 30 else []
    attempts: list[Callable[[Report], RateTable | CurveQuotes]] = [
        partial(_quotes, choices, rows, sure=True),
        partial(rate_table, choices, rows),
        partial(_quotes, choices, turned, sure=True),
        partial(_named_quotes, choices, rows),
        partial(_quotes, choices, rows, sure=False),
        partial(_quotes, choices, turned, sure=False),
    ]
    if choices.date_column is not None:
        del attempts[0]
    errors = []
    for attempt in attempts:
        try:
            return attempt(Report(dict(report.found), questions=list(report.questions)))
        except NoTable as error:
            errors.append(str(error))
    reason = next(filter(None, errors))
    raise NoTable(f"{reason} A single curve needs a column of maturities and a column of rates.")


def _named_quotes(choices: Choices, rows: Rows, report: Report) -> CurveQuotes:
    """A curve whose rows are instruments, each with its maturity in its name."""
    if len(rows) > MAX_COLUMNS:
        raise NoTable("")
    terms: Rows = [
        [*map(maturities.term_in, row[:3]), *row[3:]] if any(map(is_number, row)) else row
        for row in rows
    ]
    report.remarks.append(
        "The maturities were read from the rows' names. Check that all the rows belong to one "
        "curve, and delete any for another borrower or currency."
    )
    return _quotes(choices, terms, report, sure=True)


def is_maturity(text: str) -> bool:
    return maturities.maturity(text) is not None or maturities.bare(text) is not None


def _maturity_columns(rows: Rows, sure: bool) -> list[int]:
    """Columns of distinct maturities. To be `sure`, they need units or a heading that says so."""
    if not 1 < len(rows) <= 10 * MAX_COLUMNS:
        return []
    body = [row for row in sample(rows) if any(map(is_number, row)) and sum(map(bool, row)) > 1]
    ranks = {}
    for j in range(min(20, max(map(len, body), default=0))):
        if len([row for row in body if is_maturity(cell(row, j))]) < max(2, 0.6 * len(body)):
            continue
        labels = [cell(row, j) for row in rows if is_maturity(cell(row, j))]
        if len(set(labels)) < 0.7 * len(labels):
            continue
        above = [words(cell(row, j)) for row in rows[:50]]
        titled = any(map(_MATURITY_HEADING.fullmatch, above))
        units = 2 * sum(maturities.maturity(cell(row, j)) is not None for row in body) > len(body)
        numbers = [n for label in labels if (n := maturities.bare(label)) is not None]
        steps = np.diff(numbers)
        ordered = (steps > 0).all() or (steps < 0).all() or any(map(_TIME.search, above))
        ordered &= not any(_RATE_HEADING.fullmatch(text) for text in above)
        # Past 50, a column that counts the rows belongs to a series with no dates.
        ordered &= len(numbers) <= 50 or (steps != 1).any() or any(map(_TIME.search, above))
        if titled or units or (not sure and ordered and max(numbers, default=0) < 1600):
            ranks[j] = (units, titled, any(map(_TIME.search, above)), -j)
    return sorted(ranks, key=lambda j: ranks[j], reverse=True)


def _quotes(choices: Choices, rows: Rows, report: Report, sure: bool) -> CurveQuotes:
    keys = _maturity_columns(rows, sure)
    if not keys:
        raise NoTable("")
    key = keys[0]
    start = first_row(rows, key, is_maturity, choices)
    header = headings(rows, key, start, choices)
    names = header[1]
    across = any(sum(map(is_date, set(row[:200]))) > 2 for row in rows[: min(start, 30)])
    if sure and (across or sum(map(is_date, names)) > 1):
        raise NoTable("")
    report.offered["maturity_column"] = names
    if choices.maturity_column is not None:
        key = named("column", choices.maturity_column, names)
    elif not sure and key > 0 and not _TIME.search(words(names[key])):
        report.ask("maturity_column", "Which column holds the maturities?", names[key], names)
    indices = [i for i in range(start, len(rows)) if is_maturity(cell(rows[i], key))]
    if not indices:
        raise InputError(f"“{short(names[key])}” holds no maturities. Choose another column.")
    table = cut(rows, key, indices, header, "maturity", choices, report)
    report.found["Maturity column"] = names[key]
    times = np.array(maturities.axis(table.cells[key], table.corner, choices.maturity_unit, report))
    if times.max() > maturities.LONGEST:
        raise InputError(
            f"The longest maturity is {times.max():g} years, and the limit is "
            f"{maturities.LONGEST:g}. Choose the unit of the maturities."
        )
    column = _rate_column(list(table.columns.values()), choices, report)
    note_gaps(table, names.index(column.name), rows, report)
    values, lines = column.numbers.values, np.array(indices)
    gaps = np.setdiff1d(np.flatnonzero(np.isnan(values)), column.numbers.unread)
    report.skip("no rate", lines[gaps].tolist(), rows)
    report.skip("the maturity is zero", lines[np.isfinite(values) & (times == 0)].tolist(), rows)
    kept = np.isfinite(values) & (times > 0)
    if not kept.any():
        raise NoTable("No row has both a maturity above zero and a rate.")
    times, values, lines = times[kept], values[kept], lines[kept]
    if _DISCOUNT.search(words(column.name)) and 0 < values.min() <= values.max() < 1.5:
        rates, kind = -np.log(values) / times, "zero"
        report.found["Kind of rate"] = "continuously compounded zero rates, from discount factors"
    else:
        unit = settle_unit([column], table.titles, choices.unit, report)[column.name]
        period = choices.period or settle_period(column, table.titles, "", report)
        note_period(period, IN_A_YEAR[period], report)
        rates = values * IN_A_YEAR[period] / PER_UNIT[unit]
        kind = settle_kind([column], table.titles, choices.kind, report)
    if rates.max() > 0.5:
        report.remarks.append(
            f"Row {lines[rates.argmax()] + 1} gives a rate of {rates.max():.1%}. If that is a "
            "price, as futures and bonds are quoted, replace it with its rate."
        )
    times, rates = _distinct(times, rates, lines, rows, choices, report)
    report.found["Maturities"] = f"{len(times)}, from {times[0]:.3g} to {times[-1]:.3g} years"
    return CurveQuotes(times, rates, kind, report=report)


def _rate_column(columns: list[Column], choices: Choices, report: Report) -> Column:
    names = report.offered["column"] = [column.name for column in columns]
    if choices.column is not None:
        best = [names[named("column of numbers", choices.column, names)]]
    else:
        timed = [maturities.HEADING.search(words(n)) or _TIME.search(words(n)) for n in names]
        ranks = [-3 if t else likeness(c) for c, t in zip(columns, timed, strict=True)]
        best = [name for name, rank in zip(names, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1:
        report.ask("column", "Several columns could be the curve. Which one is it?", best[0], best)
    report.found["Column"] = best[0]
    return columns[names.index(best[0])]


def _distinct(
    times: Array, rates: Array, lines: np.ndarray, rows: Rows, choices: Choices, report: Report
) -> tuple[Array, Array]:
    if choices.duplicates != "first":
        times, rates, lines = times[::-1], rates[::-1], lines[::-1]
    _, first, slots = np.unique(times.round(9), return_index=True, return_inverse=True)
    report.skip("the maturity is repeated", sorted(np.delete(lines, first)), rows)
    if choices.duplicates == "mean":
        return times[first], np.bincount(slots, rates) / np.bincount(slots)
    if not choices.duplicates and (rates[first][slots] != rates).any():
        report.ask("duplicates", "A maturity has two different rates. Which one counts?", "last")
    return times[first], rates[first]
