"""Par, zero and forward rates as markets quote them, and the curve that quotes describe.

>>> round(float(from_continuous(0.06, 1, "semiannual")), 6)
0.060909
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, increasing, number, numbers, one_of
from shortrate_core.curve import MAX_PAR_MATURITY, Curve

FREQUENCIES = {"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}
COMPOUNDINGS = ("continuous", *FREQUENCIES, "simple")
# The compoundings that each kind of rate can have. Forward rates are instantaneous ones.
KINDS = {"par": tuple(FREQUENCIES), "zero": COMPOUNDINGS, "forward": ("continuous", *FREQUENCIES)}


def from_continuous(rate: ArrayLike, T: ArrayLike, compounding: str) -> Values:
    """The rate that, compounded as given, grows as much in T years as the continuous `rate`."""
    rate, period = numbers("rate", rate), _period(T, compounding)
    return rate * scipy.special.exprel(rate * period)


def to_continuous(rate: ArrayLike, T: ArrayLike, compounding: str) -> Values:
    """The continuous rate that grows as much in T years as `rate`, compounded as given."""
    rate, period = numbers("rate", rate), _period(T, compounding)
    interest = rate * period
    if np.any(interest <= -1):
        raise InputError(
            f"A {compounding} rate of {rate.min():.2%} loses more than the whole deposit. "
            "Check the rates and their unit."
        )
    nonzero = np.where(interest == 0, 1.0, interest)
    return (rate * np.where(interest == 0, 1.0, np.log1p(nonzero) / nonzero))[()]


def _period(T: ArrayLike, compounding: str) -> Values:
    """The years between two additions of interest."""
    T = numbers("T", T, at_least=0)
    if one_of("compounding", compounding, COMPOUNDINGS) == "simple":
        return T
    return np.full_like(T, 1 / FREQUENCIES[compounding] if compounding in FREQUENCIES else 0.0)


@dataclass(frozen=True)
class QuotedCurve:
    """One day's rates and what they are. For par rates, `compounding` is the coupons' frequency."""

    times: tuple[float, ...]
    rates: tuple[float, ...]
    kind: str  # one of KINDS; there is no default, as they look alike
    compounding: str
    interpolation: str = "monotone"

    def __post_init__(self) -> None:
        one_of("compounding", self.compounding, KINDS[one_of("kind", self.kind, KINDS)])
        if len(self.times) != len(self.rates):
            raise InputError("Give one rate for each maturity.")

    @cached_property
    def curve(self) -> Curve:
        """The curve of these rates. Forward rates are integrated along straight lines."""
        if self.kind == "par":
            frequency = FREQUENCIES[self.compounding]
            return Curve.from_par_rates(
                self.times, self.rates, frequency, interpolation=self.interpolation
            )
        times = increasing("Maturities", self.times, above=0)
        rates = to_continuous(self.rates, times, self.compounding)
        if self.kind == "forward":
            later = scipy.integrate.cumulative_trapezoid(rates, times, initial=0)
            rates = (rates[0] * times[0] + later) / times
        return Curve.from_zero_rates(times, rates, interpolation=self.interpolation)


def par_rate(curve: Curve, T: ArrayLike, compounding: str) -> Values:
    """The par rate with coupons as often as the compounding, or with a continuous coupon."""
    if one_of("compounding", compounding, ("continuous", *FREQUENCIES)) != "continuous":
        return curve.par_rate(T, FREQUENCIES[compounding])
    T = numbers("T", T, above=0, at_most=MAX_PAR_MATURITY)
    return -np.expm1(curve.log_discount(T)) / _integral(curve.discount, curve, T)


def average_forward(curve: Curve, T: float) -> float:
    """The mean of f(0, t) from 0 to T by quadrature, which should be the zero rate."""
    T = number("T", T, above=0)
    return float(_integral(curve.forward_rate, curve, np.array(T))) / T


def zero_rate_from_par(curve: Curve, T: float, frequency: int = 2) -> float:
    """The zero rate again, from the curve's par rates alone, stripped coupon by coupon."""
    T = number("T", T, above=0, at_most=MAX_PAR_MATURITY)
    dates = T - np.arange(np.ceil(T * frequency - 1e-9).clip(1))[::-1] / frequency
    annuity = price = 0.0
    for par, accrual in zip(
        curve.par_rate(dates, frequency), np.diff(dates, prepend=0), strict=True
    ):
        price = (1 - par * annuity) / (1 + par * accrual)
        annuity += accrual * price
    if price <= 0:
        raise InputError(f"Rates are too high to strip a {T:g}-year bond. Check their unit.")
    return float(-np.log(price) / T)


def _integral(function: Callable[[Array], Values], curve: Curve, T: Array) -> Values:
    """∫ from 0 to each T, by Gauss–Legendre between the curve's breaks."""
    edges = np.unique([0, *curve.breaks, *T.ravel()])
    nodes, weights = np.polynomial.legendre.leggauss(16)
    half = np.diff(edges)[:, None] / 2
    pieces = (half * function(edges[:-1, None] + half * (1 + nodes))) @ weights
    return np.cumsum(pieces)[np.searchsorted(edges, T) - 1]
