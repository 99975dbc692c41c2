"""Dates written as counts of days. Programs start the count on different days."""

import datetime
import re
from collections.abc import Collection, Iterable

import numpy as np

from shortrate_core.data.report import OPTIONS, Report

_ZERO = {"1900": "1899-12-30", "1960": "1960-01-01", "1970": "1970-01-01"}
_LONG = re.compile(r"([1-5]\d{4})(?:[.,]\d+)?")
_ANY = re.compile(r"(-?\d{1,4}|[1-5]\d{4})(?:[.,]\d+)?")


def is_day_count(cell: str) -> bool:
    return _ANY.fullmatch(cell) is not None


def is_long_count(cell: str) -> bool:
    """Five digits, which unlike a shorter count cannot be a year."""
    return _LONG.fullmatch(cell) is not None


def reaches_short_counts(cells: Iterable[str]) -> bool:
    """Whether five-digit counts come so near 10,000 that shorter numbers go on from them."""
    return any(int(m[1]) <= 10_366 for cell in cells if (m := _LONG.fullmatch(cell)))


def read_day_counts(cells: Collection[str], zero: str | None, report: Report) -> dict[str, int]:
    """The days since 1970 of each cell that is a count of days."""
    pattern = _ANY if reaches_short_counts(cells) else _LONG
    found = {cell: int(m[1]) for cell in cells if (m := pattern.fullmatch(cell))}
    if not found:
        return {}
    counts = np.unique(list(found.values()))
    zero = zero or _likeliest_zero(counts, report)
    report.found["Day numbers"] = f"counted from {OPTIONS['day_zero'][zero]}"
    shift = int(np.datetime64(_ZERO[zero]).astype(int))
    return {cell: count + shift for cell, count in found.items()}


def _likeliest_zero(counts: np.ndarray, report: Report) -> str:
    """Spreadsheets' zero, unless another gives no future dates and fits the calendar better."""
    future = np.datetime64(f"{datetime.date.today().year + 2}-01-01")
    readings = {zero: np.datetime64(day) + counts for zero, day in _ZERO.items()}
    possible = [zero for zero, dates in readings.items() if dates[-1] < future]
    if len(possible) < 2:
        return "1900"
    best = max(possible, key=lambda zero: _fits_calendar(readings[zero]))
    dates = " or ".join(str(readings[zero][-1]) for zero in possible)
    text = f"The dates are counts of days, so {counts[-1]} is {dates}. When does the count start?"
    report.ask("day_zero", text, best, possible)
    return best


def _fits_calendar(dates: np.ndarray) -> bool:
    """Whether nearly all dates are weekdays, or first days of a month, or last days."""
    starts = (np.mean(d == d.astype("datetime64[M]")) for d in (dates, dates + 1))
    return len(dates) > 5 and bool(max(np.mean(np.is_busday(dates)), *starts) > 0.95)
