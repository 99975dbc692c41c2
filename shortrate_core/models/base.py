"""The one interface between models and methods.

A `Process` is a diffusion. A `OneFactorModel` reads the short rate off one process, its factor:

    r(t) = factor_rate(x(t), t) + shift(t)

Every method works on the factor, and takes the shift through its exact integral. So no method
differentiates a forward curve, and no interpolation can break a fit.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import LARGEST, Array, InputError, Values, exponential, numbers, together
from shortrate_core.laws import Law, NormalLaw
from shortrate_core.pricing.bond_options import bond_option_terms

# step(x, start, end, normals, rng) draws x(end) given x(start), from one standard normal a path.
Step = Callable[[Array, float, float, Array, np.random.Generator], Array]


@dataclass(frozen=True)
class GaussianMove:
    """The joint normal law of x(end) and I = ∫x dt over an interval, given x = x(start).

    E x(end) = remaining·x + offset, and E I = loading·x + integral_offset.
    """

    remaining: Values
    offset: Values
    variance: Values
    loading: Values
    integral_offset: Values
    integral_variance: Values
    covariance: Values


class Process(ABC):
    """dx = drift(x, t) dt + volatility(x, t) dW, from x(0) = initial."""

    @property
    @abstractmethod
    def initial(self) -> float: ...

    @abstractmethod
    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """The expected change a year, with the shape of x."""

    @abstractmethod
    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """The standard deviation of the change over a year, with the shape of x."""

    @property
    def lower_bound(self) -> float:
        """The level that the process cannot go below."""
        return -math.inf

    @property
    def time_homogeneous(self) -> bool:
        """Whether the drift and the volatility ignore t."""
        return True

    @property
    def breaks(self) -> tuple[float, ...]:
        """The times at which the drift or the volatility may jump."""
        return ()

    @property
    def exact_step(self) -> Step | None:
        """A sampler of the exact transition, where one is known."""
        return None

    def gaussian_move(self, start: ArrayLike, end: ArrayLike) -> GaussianMove | None:
        """The exact law of a move and its integral, where both are normal."""
        return None


class OneFactorModel(ABC):
    """A short rate driven by one process."""

    if TYPE_CHECKING:

        @property
        def r0(self) -> float: ...

    @property
    @abstractmethod
    def factor(self) -> Process:
        """The process that methods simulate or put on a grid."""

    @property
    def rate_is_linear(self) -> bool:
        """Whether factor_rate(x, t) is x itself."""
        return True

    def factor_rate(self, x: ArrayLike, t: ArrayLike) -> Values:
        """The short rate less the shift. It rises with x."""
        return np.asarray(x, dtype=float)[()]

    def average_factor_rate(self, x: ArrayLike, start: float, end: float) -> Values:
        """The average of factor_rate(x, t) over an interval, with x held still."""
        return self.factor_rate(x, (start + end) / 2)

    def shift(self, t: ArrayLike) -> Values:
        """The deterministic part of the short rate."""
        return np.zeros(np.shape(t))[()]

    def shift_integral(self, t: ArrayLike) -> Values:
        """∫₀ᵗ shift(s) ds."""
        return np.zeros(np.shape(t))[()]

    def short_rate(self, x: ArrayLike, t: ArrayLike) -> Values:
        """The short rate at time t when the factor is x."""
        return self.factor_rate(x, t) + self.shift(t)

    def factor_value(self, r: ArrayLike, t: ArrayLike) -> Values:
        """The factor at which the short rate at time t is r: the inverse of `short_rate`."""
        return np.asarray(r, dtype=float) - self.shift(t)


class PlainModel(Process, OneFactorModel):
    """A model whose short rate is its own factor. It needs r0, a drift and a volatility."""

    @property
    def initial(self) -> float:
        return self.r0

    @property
    def factor(self) -> Process:
        return self


class AffineTermStructure(OneFactorModel):
    """A model with a known law of r(t) and with bond prices P(t, T) = A(t, T)·e^(−B(t, T)·r)."""

    @abstractmethod
    def B(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """−∂ ln P(t, T)/∂r: how much a bond loses when the short rate rises."""

    @abstractmethod
    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """ln P(t, T) at r = 0."""

    @abstractmethod
    def forward_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """f(t, T) = −∂ ln P(t, T)/∂T when the short rate at t is r (by default r0)."""

    @abstractmethod
    def mean(self, t: ArrayLike) -> Values:
        """E r(t)."""

    @abstractmethod
    def variance(self, t: ArrayLike) -> Values:
        """Var r(t)."""

    @abstractmethod
    def law(self, t: ArrayLike) -> Law:
        """The distribution of r(t)."""

    def density(self, r: ArrayLike, t: ArrayLike) -> Values:
        """The density of r(t) at r."""
        together(r=numbers("r", r), t=numbers("t", t))
        return self.law(t).pdf(r)

    def prob_negative(self, t: ArrayLike) -> Values:
        """P(r(t) < 0)."""
        return self.law(t).cdf(0.0)

    def log_bond_price(
        self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None
    ) -> Values:
        """ln P(t, T) when the short rate at t is r (by default r0)."""
        rate = self._rate_at(T, t, r)
        return self.log_A(T, t) - self.B(T, t) * rate

    def bond_price(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """The value at t of 1 paid at T, when the short rate at t is r (by default r0)."""
        return exponential("The bond price", self.log_bond_price(T, t, r))

    def zero_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """−ln P(t, T)/(T − t), which is the short rate at T = t."""
        tau = time_to_maturity(T, t)
        yields = -self.log_bond_price(T, t, r) / np.where(tau > 0, tau, 1.0)
        return np.where(tau > 0, yields, self._rate_at(T, t, r))[()]

    def forward_law(self, t: ArrayLike, T: ArrayLike) -> Law:
        """The distribution of r(t) when prices are counted in units of the bond maturing at T.

        This is the form for a Gaussian model. Any other model gives its own.
        """
        if self.factor.lower_bound > -math.inf and not self.factor.gaussian_move(0.0, 0.0):
            raise NotImplementedError("A model that is not Gaussian must define forward_law.")
        variance = self.variance(t)
        return NormalLaw(self.forward_rate(t) - self.B(T, t) * variance, variance)

    def bond_option(
        self, kind: str, strike: ArrayLike, expiry: ArrayLike, maturity: ArrayLike
    ) -> Values:
        """Today's price of a European "call" or "put" on the bond that pays 1 at `maturity`."""
        return bond_option_terms(self, kind, strike, expiry, maturity).price

    def _rate_at(self, T: ArrayLike, t: ArrayLike, r: ArrayLike | None) -> Values:
        """The checked short rate at which a bond is valued."""
        if r is None:
            return self.r0
        rate, times = numbers("r", r), numbers("t", t, at_least=0)
        together(T=numbers("T", T), t=times, r=rate)
        if self.factor.lower_bound > -math.inf:
            shortfall = np.max(self.short_rate(self.factor.lower_bound, times) - rate, initial=0)
            if shortfall > 1e-12:
                raise InputError(
                    f"r is {shortfall:g} below the lowest rate that this model can reach. "
                    "Give a higher rate."
                )
        return rate


def time_to_maturity(T: ArrayLike, t: ArrayLike) -> Array:
    """τ = T − t, checked."""
    T, t = numbers("T", T, at_least=0, at_most=LARGEST), numbers("t", t, at_least=0)
    if t.ndim == 0 and t == 0:
        return T.copy()
    together(T=T, t=t)
    return numbers("The time to maturity T − t", T - t, at_least=0)
