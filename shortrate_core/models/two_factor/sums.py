"""A short rate that is the sum of two one-factor rates, with or without a fitted shift."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, numbers, shown, store_number
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.decay_chain import loading_product_integral
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.base import time_to_maturity
from shortrate_core.models.two_factor.base import FactorPaths, TwoFactorAffine
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.pricing.yield_curve import average_expected_rate


@dataclass(frozen=True)
class FactorSum(TwoFactorAffine):
    """r = x + y, where each is a Vasicek or a CIR rate: say a risk-free rate and a credit spread.

    With independent factors the bond price is the product of their two bond prices. Only two
    Gaussian factors may be correlated: √x·√y is not linear, so the model would not be affine.

    >>> from shortrate_core import CIR
    >>> model = FactorSum(CIR(0.03, 0.5, 0.05, 0.15), CIR(0.01, 1.0, 0.01, 0.0))
    >>> round(float(model.spread(5)), 6)
    0.01
    """

    first: AffineModel
    second: AffineModel
    rho: float = 0.0

    def __post_init__(self) -> None:
        for name, part in (("first", self.first), ("second", self.second)):
            if not isinstance(part, AffineModel):
                raise InputError(f"{name} is {shown(part)}. Give a Vasicek or a CIR model.")
        store_number(self, "rho", at_least=-1, at_most=1)
        if self.rho and self._shocks is None:
            raise InputError(
                f"rho is {self.rho:g}, but a correlated CIR factor has no bond formula. "
                "Set rho to 0, or use two Vasicek factors."
            )

    @property
    def initial(self) -> tuple[float, float]:
        return self.first.r0, self.second.r0

    @property
    def lower_bounds(self) -> tuple[float, float]:
        return self.first.lower_bound, self.second.lower_bound

    def drifts(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.first.drift(x), self.second.drift(y)

    def volatilities(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.first.volatility(x), self.second.volatility(y)

    def short_rate(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return np.add(x, y)

    def mean(self, t: ArrayLike) -> Values:
        """E r(t)."""
        return self.first.mean(t) + self.second.mean(t)

    def variance(self, t: ArrayLike) -> Values:
        """Var r(t)."""
        if self._shocks:
            return self._shocks.variance(t)
        return self.first.variance(t) + self.second.variance(t)

    def loadings(self, T: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.first.B(T, t), self.second.B(T, t)

    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """ln A₁ + ln A₂ + ρσ₁σ₂∫B₁B₂."""
        apart = self.first.log_A(T, t) + self.second.log_A(T, t)
        if not self.rho:
            return apart
        speeds = self.first.coefficients.gamma, self.second.coefficients.gamma
        return apart + self._covariance * loading_product_integral(*speeds, time_to_maturity(T, t))

    def forward_rate(self, T: ArrayLike) -> Values:
        """Today's forward rate: that of each factor alone, less ρσ₁σ₂B₁B₂."""
        B1, B2 = self.loadings(T)
        return self.first.forward_rate(T) + self.second.forward_rate(T) - self._covariance * B1 * B2

    def spread(self, T: ArrayLike) -> Values:
        """The yield less that of the first factor alone."""
        return self.zero_rate(T) - self.first.zero_rate(T)

    def own_paths(
        self, times: Array, n_paths: int, rng: np.random.Generator, max_step: float | None
    ) -> FactorPaths:
        """Exact transitions. With a CIR factor, ∫r is the trapezoid rule on steps of `max_step`."""
        parts = self.first, self.second
        if self._shocks:
            x, y, integral = self._shocks.draw_factors(times, n_paths, rng)
            x, y = x + self.first.mean(times), y + self.second.mean(times)
            expected = times * sum(average_expected_rate(part, times) for part in parts)
            return FactorPaths(times, x + y, lambda: integral + expected, x, y)
        one, two = (
            simulate(part, times, n_paths, int(rng.integers(2**63)), max_step=max_step)
            for part in parts
        )
        return FactorPaths(
            times,
            one.rates + two.rates,
            lambda: one._integrate() + two._integrate(),
            one.rates,
            two.rates,
        )

    @property
    def _covariance(self) -> float:
        return float(self.rho * np.prod(self.volatilities(*self.initial)))

    @cached_property
    def _shocks(self) -> HullWhite2F | None:
        """Where both factors are Gaussian, a model whose x and y are their gaps from the mean."""
        one, two = self.first.coefficients, self.second.coefficients
        if one.alpha or two.alpha:
            return None
        return HullWhite2F(
            Curve.flat(0.0), one.gamma, one.beta**0.5, two.gamma, two.beta**0.5, self.rho
        )


@dataclass(frozen=True)
class CIRPlusPlus2F(TwoFactorAffine):
    """r = x + y + φ(t), for independent CIR factors, with φ(t) such that it reprices the curve.

    The rate never falls below φ(t). There are no option formulas: use `simulate`.

    >>> from shortrate_core import CIR
    >>> parts = CIR(0.01, 0.1, 0.015, 0.05), CIR(0.005, 0.8, 0.01, 0.1)
    >>> round(float(CIRPlusPlus2F(Curve.flat(0.04), *parts).zero_rate(10)), 6)
    0.04
    """

    curve: Curve
    first: AffineModel
    second: AffineModel

    rho = 0.0

    def __post_init__(self) -> None:
        checked_curve(self.curve)
        FactorSum(self.first, self.second)

    @cached_property
    def unshifted(self) -> FactorSum:
        """The model r = x + y."""
        return FactorSum(self.first, self.second)

    @property
    def initial(self) -> tuple[float, float]:
        return self.unshifted.initial

    @property
    def lower_bounds(self) -> tuple[float, float]:
        return self.unshifted.lower_bounds

    def drifts(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.unshifted.drifts(x, y)

    def volatilities(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.unshifted.volatilities(x, y)

    def shift(self, t: ArrayLike) -> Values:
        """φ(t): the market's forward rate less those of the two factors."""
        t = numbers("t", t, at_least=0)
        return self.curve.forward_rate(t) - self.unshifted.forward_rate(t)

    def shift_integral(self, t: ArrayLike) -> Values:
        """∫₀ᵗ φ(s) ds."""
        return self.unshifted.log_bond_price(t) - self.curve.log_discount(t)

    def short_rate(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return np.add(x, y) + self.shift(t)

    def mean(self, t: ArrayLike) -> Values:
        """E r(t)."""
        return self.unshifted.mean(t) + self.shift(t)

    def variance(self, t: ArrayLike) -> Values:
        """Var r(t)."""
        return self.unshifted.variance(t)

    def loadings(self, T: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.unshifted.loadings(T, t)

    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.unshifted.log_A(T, t) - (self.shift_integral(T) - self.shift_integral(t))

    def own_paths(
        self, times: Array, n_paths: int, rng: np.random.Generator, max_step: float | None
    ) -> FactorPaths:
        """The paths of the sum, with the shift and its exact integral added."""
        paths = self.unshifted.own_paths(times, n_paths, rng, max_step)
        return FactorPaths(
            times,
            paths.rates + self.shift(times),
            lambda: paths._integrate() + self.shift_integral(times),
            paths.x,
            paths.y,
        )
