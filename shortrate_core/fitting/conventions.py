"""The dates and day counts of US dollar deposits, futures and swaps, without holidays.

- Business days are Monday to Friday, and spot is two of them after the trade date. A date at a
  weekend moves forward, or back if that would change the month ("modified following").
- Deposits pay simple interest on actual days/360. O/N runs from the trade date to the next
  business day, T/N from there to spot, and the others from spot.
- A future covers the third Wednesday of its month to that of three months later, on actual/360.
- Swaps start at spot and pay a fixed rate twice a year on 30/360.
"""

import calendar
import re
from collections.abc import Iterable
from datetime import date
from itertools import pairwise

import numpy as np

from shortrate_core.checks import InputError, one_of, shown

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_TERMS = {
    "deposit": (r"O/N|T/N|([1-9]|1[0-2])M", "'O/N', 'T/N' or '1M' to '12M'"),
    "future": (r"(19|20)\d\d-(0[1-9]|1[0-2])", "a delivery month such as '1997-12'"),
    "swap": (r"[1-9]\d?Y", "'1Y' to '99Y'"),
}


def schedule(
    kind: str, term: str, trade_date: date
) -> tuple[str, tuple[date, ...], tuple[float, ...]]:
    """An instrument's name, its start and payment dates, and each payment's year fraction."""
    pattern, allowed = _TERMS[one_of("kind", kind, _TERMS)]
    if not isinstance(term, str) or not re.fullmatch(pattern, term):
        raise InputError(f"The term of a {kind} is {shown(term)}. Give {allowed}.")
    if not isinstance(trade_date, date) or trade_date.weekday() > 4:
        raise InputError(f"trade_date is {shown(trade_date)}. Give a date from Monday to Friday.")
    tomorrow, spot = np.busday_offset([trade_date], [1, 2]).tolist()
    if kind == "swap":
        years = int(term[:-1])
        dates = _months_after(spot, range(0, 12 * years + 1, 6))
        return f"{years}-year swap", dates, tuple(_thirty_360(*pair) for pair in pairwise(dates))
    if kind == "future":
        month = np.datetime64(term, "M")
        start, end = np.busday_offset([month, month + 3], 2, "forward", weekmask="Wed").tolist()
        label = f"{_MONTHS[start.month - 1]} {start.year} future"
        if start < trade_date:
            raise InputError(f"The {label} has expired by {trade_date}. Leave it out.")
    elif term == "O/N":
        label, start, end = "overnight deposit", trade_date, tomorrow
    elif term == "T/N":
        label, start, end = "tomorrow-next deposit", tomorrow, spot
    else:
        label = f"{term[:-1]}-month deposit"
        start, end = _months_after(spot, [0, int(term[:-1])])
    return label, (start, end), ((end - start).days / 360,)


def _months_after(start: date, months: Iterable[int]) -> tuple[date, ...]:
    days = []
    for later in months:
        year, month = divmod(12 * start.year + start.month - 1 + later, 12)
        days.append(date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1])))
    return tuple(np.busday_offset(np.array(days, "datetime64[D]"), 0, "modifiedfollowing").tolist())


def _thirty_360(start: date, end: date) -> float:
    first = min(start.day, 30)
    last = min(end.day, 30) if first == 30 else end.day
    return (360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first) / 360
