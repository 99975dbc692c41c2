"""Bonds that pay coupons, on dates or as a steady stream."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values, count, numbers, store_number, together
from shortrate_core.methods.bond_pde import pde_bond_price
from shortrate_core.methods.simulation import SampleMean, sample_mean, simulate
from shortrate_core.models.base import AffineTermStructure, OneFactorModel

_SAME_DATE = 1e-9
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True)
class CouponBond:
    """Pays 1 at `maturity`, and `coupon` a year in `frequency` parts, counted back from there.

    With `frequency="continuous"` the coupon is a stream. The bond equation is linear, so the
    price is a sum of zero-coupon prices. It includes accrued interest.

    >>> from shortrate_core.models.vasicek import Vasicek
    >>> round(float(CouponBond(10, 0.04, "continuous").price(Vasicek(0.04, 0.3, 0.04, 0.0))), 9)
    1.0
    """

    maturity: float
    coupon: float
    frequency: int | Literal["continuous"] = 1

    def __post_init__(self) -> None:
        store_number(self, "maturity", at_least=1e-6, at_most=100)
        store_number(self, "coupon", at_least=0)
        if self.frequency != "continuous":
            count("frequency", self.frequency, at_most=12)

    @property
    def dates(self) -> Array:
        """The coupon dates after today. A stream has none, and nor has a coupon of 0."""
        if self.frequency == "continuous" or self.coupon == 0:
            return np.empty(0)
        periods = math.ceil((self.maturity - _SAME_DATE) * self.frequency)
        return self.maturity - np.arange(periods)[::-1] / self.frequency

    @property
    def payment(self) -> float:
        """What is paid on each of the dates."""
        return 0.0 if self.frequency == "continuous" else self.coupon / self.frequency

    def price(
        self, model: AffineTermStructure, t: ArrayLike = 0.0, r: ArrayLike | None = None
    ) -> Values:
        """The value at t, just after any coupon due then. At maturity it is 1."""
        return self._parts(model, t, r)[0].sum(axis=-1)

    def duration(
        self, model: AffineTermStructure, t: ArrayLike = 0.0, r: ArrayLike | None = None
    ) -> Values:
        """−∂ ln V/∂r: the average B of the payments, weighted by their values."""
        values, B = self._parts(model, t, r)
        return (values * B).sum(axis=-1) / values.sum(axis=-1)

    def pde_price(self, model: OneFactorModel) -> float:
        """Today's value in any one-factor model, from the bond equation."""
        times, amounts = self._payments(np.zeros(1))
        return float(pde_bond_price(model, times) @ amounts)

    def simulated_price(
        self, model: OneFactorModel, n_paths: int, seed: int | None = None
    ) -> SampleMean:
        """Today's value in any one-factor model, as the average of the discounted payments."""
        times, amounts = self._payments(np.zeros(1))
        grid = np.unique(np.append(0.0, times))
        discounts = simulate(model, grid, n_paths, seed).discounts
        return sample_mean(discounts[:, np.searchsorted(grid, times)] @ amounts)

    def _parts(
        self, model: AffineTermStructure, t: ArrayLike, r: ArrayLike | None
    ) -> tuple[Array, Array]:
        """The value and the B of each payment, along a new last axis."""
        now = numbers("t", t, at_least=0, at_most=self.maturity)
        rate = numbers("r", model.r0 if r is None else r)
        together(t=now, r=rate)
        now, rate = now[..., None], rate[..., None]
        times, amounts = self._payments(now)
        return amounts * model.bond_price(times, now, rate), model.B(times, now)

    def _payments(self, now: Array) -> tuple[Array, Array]:
        """The times and amounts still to come. A stream is cut up by Gauss–Legendre quadrature."""
        amounts: Values
        if self.frequency == "continuous":
            half = (self.maturity - now) / 2
            times, amounts = now + half * (1 + _NODES), self.coupon * half * _WEIGHTS
        else:
            times = np.maximum(self.dates, now)
            amounts = self.payment * (self.dates > now + _SAME_DATE)
        one = np.ones_like(now)
        return np.append(times, self.maturity * one, axis=-1), np.append(amounts, one, axis=-1)
