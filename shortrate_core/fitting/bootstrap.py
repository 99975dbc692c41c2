"""A discount curve from deposits, futures and swaps, one instrument at a time.

All three obey one equation. An instrument that starts at t₀ and pays its rate at t₁ … tₙ, for
the year fractions δ₁ … δₙ, is fair when

    rate · Σ δᵢ P(0, tᵢ) = P(0, t₀) − P(0, tₙ).

>>> strip = [each for each in instruments_1997() if each.kind == "future"]
>>> strip[0].label, str(strip[0].dates[0]), strip[0].quote
('Dec 1997 future', '1997-12-17', 0.0576)
>>> round(strip[0].implied_quote(bootstrap(instruments_1997())), 10)
0.0576
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, increasing, numbers, store_number
from shortrate_core.curve import MAX_POINTS, Curve, InterpolatedCurve
from shortrate_core.data.bundled import TRADE_DATE_1997, Quote, quotes_1997
from shortrate_core.fitting.conventions import schedule

# The search for each forward rate stays within ± this.
WIDEST_FORWARD = 3.0


@dataclass(frozen=True)
class Instrument:
    """A quote with its dates: the start, and then each payment."""

    kind: str  # "deposit", "future" or "swap"
    label: str
    quote: float
    dates: tuple[date, ...]
    times: tuple[float, ...]  # the same dates, in years of 365 days from the trade date
    accruals: tuple[float, ...]  # the year fraction that each payment is for
    convexity: float = 0.0  # the futures rate less the forward rate, on the quote's day count

    def __post_init__(self) -> None:
        store_number(self, "quote")
        store_number(self, "convexity")

    @property
    def start(self) -> float:
        return self.times[0]

    @property
    def end(self) -> float:
        return self.times[-1]

    def implied_quote(self, curve: Curve) -> float:
        """The quote at which the instrument is fair on a curve."""
        P = curve.discount(self.times)
        return float((P[0] - P[-1]) / (self.accruals @ P[1:])) + self.convexity


def instruments(
    quotes: Sequence[Quote], trade_date: date, convexity: ArrayLike | None = None
) -> tuple[Instrument, ...]:
    """Give quotes their dates, by the rules in conventions.py.

    `convexity` has one adjustment for each future, in order. Each is taken off its futures rate.
    """
    count("The number of quotes", len(quotes), at_most=MAX_POINTS)
    dated = []
    for quote in quotes:
        label, dates, accruals = schedule(quote.kind, quote.term, trade_date)
        times = tuple((day - trade_date).days / 365 for day in dates)
        dated.append(Instrument(quote.kind, label, quote.rate, dates, times, accruals))
    if convexity is not None:
        futures = [i for i, each in enumerate(dated) if each.kind == "future"]
        adjustments = np.ravel(numbers("convexity", convexity))
        if adjustments.size != len(futures):
            raise InputError(
                f"There are {len(futures)} futures and {adjustments.size} convexity adjustments. "
                "Give one for each."
            )
        for i, adjustment in zip(futures, adjustments, strict=True):
            dated[i] = replace(dated[i], convexity=adjustment)
    return tuple(dated)


def instruments_1997(convexity: ArrayLike | None = None) -> tuple[Instrument, ...]:
    """The bundled deposits, futures and swaps, with an optional adjustment for the five futures."""
    return instruments(quotes_1997(), TRADE_DATE_1997, convexity)


def bootstrap(instruments: Sequence[Instrument]) -> InterpolatedCurve:
    """The curve that reprices every instrument, with a flat forward rate between their ends.

    Its `times` are those ends. A later instrument never changes the curve before it.
    """
    count("The number of instruments", len(instruments), at_most=MAX_POINTS)
    ends = increasing("The instruments' end times", [each.end for each in instruments], above=0)
    knots, integral = np.append(0.0, ends), np.zeros(ends.size + 1)
    for n, each in enumerate(instruments):
        forward = _next_forward(each, knots[: n + 1], integral[: n + 1])
        integral[n + 1] = integral[n] + forward * (knots[n + 1] - knots[n])
    zero_rates = integral[1:] / ends
    return InterpolatedCurve(tuple(ends.tolist()), tuple(zero_rates.tolist()), "flat_forward")


def solve_together(instruments: Sequence[Instrument]) -> Curve:
    """The curve of `bootstrap` by another route: all the equations as one system."""
    count("The number of instruments", len(instruments), at_most=MAX_POINTS)
    ends = increasing("The instruments' end times", [each.end for each in instruments], above=0)
    times = np.unique(np.concatenate([each.times for each in instruments]))
    flows = np.zeros((ends.size, times.size))
    for row, each in zip(flows, instruments, strict=True):
        columns = np.searchsorted(times, each.times)
        row[columns] = [-1, *np.multiply(each.quote - each.convexity, each.accruals)]
        row[columns[-1]] += 1

    def values(log_discounts: Array) -> Array:
        return flows @ np.exp(np.interp(times, np.append(0, ends), np.append(0, log_discounts)))

    solution = scipy.optimize.root(values, -ends * [x.quote for x in instruments], tol=1e-14).x
    if not np.abs(values(solution)).max() < 1e-11:
        raise InputError("No curve gives all these quotes. Check each against its neighbours.")
    return Curve.from_zero_rates(ends, -solution / ends, interpolation="flat_forward")


@cache
def curve_1997() -> InterpolatedCurve:
    """The curve of the bundled 1997 quotes, with futures rates taken as forward rates."""
    return bootstrap(instruments_1997())


def _next_forward(instrument: Instrument, knots: Array, integral: Array) -> float:
    """The forward rate beyond the last knot that makes the instrument fair."""
    times, accruals = np.array(instrument.times), np.array(instrument.accruals)
    known, beyond = np.interp(times, knots, integral), np.maximum(times - knots[-1], 0)
    rate = instrument.quote - instrument.convexity

    def value(forward: float) -> float:
        P = np.exp(-known - forward * beyond)
        return float(rate * (accruals @ P[1:]) - (P[0] - P[-1]))

    if not value(-WIDEST_FORWARD) > 0 > value(WIDEST_FORWARD):
        raise InputError(
            f"No forward rate within ±{WIDEST_FORWARD:.0%} gives the {instrument.label} a rate of "
            f"{instrument.quote:.3%}. Check that quote and the ones before it."
        )
    return float(scipy.optimize.brentq(value, -WIDEST_FORWARD, WIDEST_FORWARD, xtol=1e-15))
