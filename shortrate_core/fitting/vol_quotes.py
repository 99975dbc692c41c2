"""Volatility quotes of swaptions and caps, and a matrix of them by expiry and swap length.

Every quote is a normal (Bachelier) volatility, so 0.0075 is 75 bp a year and rates may be negative.
Periods are exact fractions of a year, and one curve both discounts and projects.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, number, numbers, one_of, store_number
from shortrate_core.curve import Curve
from shortrate_core.pricing.implied import swaption_from_vol, swaption_vol
from shortrate_core.pricing.swaps import schedule, swap_rate

MAX_QUOTES = 400
MAX_PERIODS = 120
LONGEST = 100.0
HIGHEST_VOL = 1.0


@dataclass(frozen=True)
class VolQuote:
    """A "swaption" or a "cap" over `times`: the first reset, then each payment date.

    A strike of None is at the money: the swap rate over `times`. By parity a payer and a receiver
    have the same volatility, as have a cap and a floor, so a quote stands for both.
    """

    kind: str
    times: tuple[float, ...]
    vol: float
    strike: float | None = None

    def __post_init__(self) -> None:
        one_of("kind", self.kind, ("swaption", "cap"))
        times = tuple(schedule(self.times).tolist())
        if not 0 < times[0] < times[-1] <= 2 * LONGEST:
            raise InputError(
                f"times run from {times[0]:g} to {times[-1]:g}. "
                f"Start after today, and end within {2 * LONGEST:g} years."
            )
        count("The number of payments", len(times) - 1, at_most=MAX_PERIODS)
        object.__setattr__(self, "times", times)
        store_number(self, "vol", above=0, at_most=HIGHEST_VOL)
        if self.strike is not None:
            store_number(self, "strike", above=-1 / np.diff(times).max(), at_most=10)

    @property
    def name(self) -> str:
        if self.kind == "cap":
            return f"{_term(self.times[-1])} cap"
        return f"{_term(self.times[0])} into {_term(self.times[-1] - self.times[0])} swaption"


def _term(years: float) -> str:
    return f"{12 * years:.3g}m" if years < 0.999 else f"{years:.3g}y"


def swaption_quote(
    expiry: float, length: float, vol: float, strike: float | None = None
) -> VolQuote:
    """A swaption into `length` years of annual payments. An odd period comes first.

    >>> swaption_quote(2, 3, 0.0075).times
    (2.0, 3.0, 4.0, 5.0)
    """
    expiry = number("expiry", expiry, above=0, at_most=LONGEST)
    length = number("length", length, at_least=0.001, at_most=LONGEST)
    payments = expiry + length - np.arange(math.ceil(length - 1e-6))[::-1]
    return VolQuote("swaption", (expiry, *payments), vol, strike)


def cap_quote(
    maturity: float, vol: float, strike: float | None = None, frequency: int = 2
) -> VolQuote:
    """A cap from today to `maturity`, less its first period, whose rate is already known."""
    frequency = count("frequency", frequency, at_most=12)
    periods = number("maturity", maturity, at_most=LONGEST) * frequency
    if periods < 1.5 or abs(periods - round(periods)) > 1e-6:
        raise InputError(
            f"A cap ends after {maturity:g} years. Give a multiple of its period, "
            f"{1 / frequency:g} years, and at least two periods."
        )
    return VolQuote("cap", tuple(np.arange(1, round(periods) + 1) / frequency), vol, strike)


def coterminal_quotes(
    times: ArrayLike, vols: ArrayLike, strike: float | None = None
) -> list[VolQuote]:
    """One swaption expiring at each of `times` but the last, on which all their swaps end."""
    dates, vols = schedule(times), np.atleast_1d(numbers("vols", vols))
    if vols.shape != (dates.size - 1,):
        raise InputError(
            f"There are {dates.size - 1} expiries and {vols.size} vols. Give one for each."
        )
    return [VolQuote("swaption", tuple(dates[i:]), vol, strike) for i, vol in enumerate(vols)]


def normal_from_black(curve: Curve, expiry: float, length: float, black_vol: float) -> float:
    """The normal volatility that gives an at-the-money swaption the price that Black's does."""
    times = swaption_quote(expiry, length, HIGHEST_VOL).times
    rate = swap_rate(curve, times)
    if rate <= 0:
        raise InputError(
            f"The swap rate for {_term(expiry)} into {_term(length)} is {rate:.2%}, and a Black "
            "volatility needs a positive rate. Choose a higher curve, or give normal volatilities."
        )
    price = swaption_from_vol(curve, "payer", rate, times, black_vol, "black")
    return swaption_vol(curve, "payer", rate, times, price)


def interpolate_matrix(rows: ArrayLike, expiries: ArrayLike, lengths: ArrayLike) -> Array:
    """The volatility at each pair of `expiries` and `lengths`, from rows of (expiry, length, vol).

    It is linear along swap length and then along expiry, and flat beyond the quotes. Gaps are fine.
    """
    table = numbers("rows", rows)
    if table.ndim != 2 or table.shape[1] != 3 or not table.size:
        raise InputError("rows must be one or more rows of expiry, swap length and volatility.")
    table = table[np.lexsort((table[:, 1], table[:, 0]))]
    quoted, firsts = np.unique(table[:, 0], return_index=True)
    expiries, lengths = np.atleast_1d(numbers("expiries", expiries), numbers("lengths", lengths))
    if expiries.ndim != 1 or expiries.shape != lengths.shape:
        raise InputError("Give one swap length for each expiry.")
    along = [np.interp(lengths, part[:, 1], part[:, 2]) for part in np.split(table, firsts[1:])]
    columns = np.transpose(along)
    return np.array([np.interp(T, quoted, v) for T, v in zip(expiries, columns, strict=True)])
