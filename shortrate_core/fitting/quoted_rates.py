"""Par, zero and forward rates as markets quote them, and the curve that quotes describe.

>>> round(float(from_continuous(0.06, 1, "semiannual")), 6)
0.060909
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import InputError, Values, number, numbers, one_of
from shortrate_core.curve import Curve

FREQUENCIES = {"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}
COMPOUNDINGS = ("continuous", *FREQUENCIES, "simple")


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
    kind: str  # "zero" or "par"; there is no default, as the two look alike
    compounding: str
    interpolation: str = "monotone"

    def __post_init__(self) -> None:
        one_of("kind", self.kind, ("zero", "par"))
        one_of("compounding", self.compounding, FREQUENCIES if self.kind == "par" else COMPOUNDINGS)

    @cached_property
    def curve(self) -> Curve:
        """The curve that gives these rates back."""
        if self.kind == "par":
            frequency = FREQUENCIES[self.compounding]
            return Curve.from_par_rates(
                self.times, self.rates, frequency, interpolation=self.interpolation
            )
        zero_rates = to_continuous(self.rates, self.times, self.compounding)
        return Curve.from_zero_rates(self.times, zero_rates, interpolation=self.interpolation)


def average_forward(curve: Curve, T: float) -> float:
    """The mean of f(0, t) from 0 to T by quadrature, which should be the zero rate."""
    T = number("T", T, above=0)
    edges = np.array([0, *(t for t in curve.breaks if t < T), T])
    nodes, weights = np.polynomial.legendre.leggauss(16)
    half = np.diff(edges)[:, None] / 2
    return (
        float((half * weights * curve.forward_rate(edges[:-1, None] + half * (1 + nodes))).sum())
        / T
    )


def zero_rate_from_par(curve: Curve, T: float, frequency: int = 2) -> float:
    """The zero rate again, from the curve's par rates alone, stripped coupon by coupon."""
    T = number("T", T, above=0, at_most=200)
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
