"""Real market data that ship with the package. files/README.md gives sources and terms.

>>> curves = us_zero_curves()
>>> str(curves.dates[-1]), round(float(curves.columns["10Y"][-1]), 5)
('1991-02-28', 0.08069)
>>> round(float(us_curve("1991-02").zero_rate(10)), 5)
0.08069
"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array, InputError
from shortrate_core.curve import Curve

# The quotes come without a day; this one is assumed.
TRADE_DATE_1997 = date(1997, 10, 6)


@dataclass(frozen=True, eq=False)
class History:
    """Rates through time, laid out like the result of `read_rates`. It is shared and read-only."""

    title: str
    dates: NDArray[np.datetime64]  # ascending days
    columns: Mapping[str, Array]  # decimals, with no gaps
    tenors: Mapping[str, float]  # years, ascending
    default_column: str  # the best proxy for the short rate
    dt: float  # years between rows
    notes: tuple[str, ...]  # what the figures are, in sentences for a reader
    credit: str


@dataclass(frozen=True)
class Quote:
    """A line of a broker's screen."""

    kind: str  # "deposit", "future" or "swap"
    term: str  # "O/N", "T/N", "3M", "10Y", or a future's delivery month such as "1997-12"
    rate: float  # a decimal; for a future, (100 − price)/100


@cache
def us_bill_rate() -> History:
    """The US 3-month Treasury bill rate, 1959 Q1 to 2009 Q3: 203 quarters, in the column "3M".

    These are three-month averages of a discount rate, as published. Averaging smooths: a
    volatility estimated from them is too low, by a factor of about √(2/3) for a random walk.
    """
    return _history(
        "us_bill_rate.csv",
        title="US 3-month bill rate, quarterly, 1959–2009",
        dt=1 / 4,
        notes=(
            "Each figure is a three-month average, which smooths the series and so understates "
            "its volatility.",
            "Bills are quoted on a discount basis, a little below the continuously compounded "
            "yield.",
        ),
        credit="Federal Reserve Bank of St. Louis (FRED), by way of statsmodels. Public domain.",
    )


@cache
def us_zero_curves() -> History:
    """US Treasury zero rates, continuously compounded, at 531 month ends, 1946-12 to 1991-02.

    The columns are 1M, 2M, 3M, 5M, 6M, 11M, 1Y, 3Y, 5Y and 10Y. They are not averages.
    """
    return _history(
        "us_zero_curves.csv",
        title="US zero curves, monthly, 1946–1991",
        dt=1 / 12,
        notes=(
            "Continuously compounded zero rates on the last business day of each month, "
            "estimated from the prices of Treasury securities.",
        ),
        credit="McCulloch and Kwon (1993), U.S. Term Structure Data, 1947–1991, "
        "Ohio State University Working Paper 93-6.",
    )


@cache
def us_months() -> tuple[str, ...]:
    """The month of each row of `us_zero_curves`, as "1946-12" and so on."""
    return tuple(str(day)[:7] for day in us_zero_curves().dates)


def us_curve(month: str, *, interpolation: str = "monotone") -> Curve:
    """The US zero curve at the end of a month such as "1981-08". It is extrapolated beyond 10Y."""
    months, history = us_months(), us_zero_curves()
    if month not in months:
        raise InputError(
            f"month is {month!r:.60}. Give a month from {months[0]!r} to {months[-1]!r}."
        )
    row = months.index(month)
    rates = [column[row] for column in history.columns.values()]
    return Curve.from_zero_rates(list(history.tenors.values()), rates, interpolation=interpolation)


@cache
def quotes_1997() -> tuple[Quote, ...]:
    """Four deposits, five three-month futures and nine swaps from late 1997, shortest first."""
    _, *rows = _rows("usd_quotes_1997.csv")
    return tuple(Quote(kind, term, float(rate + "e-2")) for kind, term, rate in rows)


def _rows(name: str) -> list[list[str]]:
    text = (files("shortrate_core.data") / "files" / name).read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))


def _history(name: str, *, title: str, dt: float, notes: tuple[str, ...], credit: str) -> History:
    (_, *labels), *rows = _rows(name)
    dates = np.array([row[0] for row in rows], dtype="datetime64[D]")
    rates = np.array([[float(cell + "e-2") for cell in row[1:]] for row in rows])
    dates.flags.writeable = rates.flags.writeable = False
    columns = MappingProxyType(dict(zip(labels, rates.T, strict=True)))
    tenors = MappingProxyType({x: int(x[:-1]) / (12 if x[-1] == "M" else 1) for x in labels})
    return History(title, dates, columns, tenors, labels[0], dt, notes, credit)
