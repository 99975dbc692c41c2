"""What the two-factor models share: a pair of factors, and bonds that are affine in them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, exponential, numbers, together
from shortrate_core.methods.simulation import Paths, simulate
from shortrate_core.models.base import time_to_maturity


@dataclass(frozen=True, eq=False)
class FactorPaths(Paths):
    """Paths of the short rate, with those of its two factors in the same layout."""

    x: Array
    y: Array


class TwoFactorModel(ABC):
    """A short rate read off two factors, x and y, whose shocks have correlation rho."""

    rho: float

    @property
    @abstractmethod
    def initial(self) -> tuple[float, float]:
        """x and y today."""

    @abstractmethod
    def drifts(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        """The expected changes of x and y a year."""

    @abstractmethod
    def volatilities(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        """The standard deviations of the changes of x and y over a year."""

    @abstractmethod
    def short_rate(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """The short rate at time t when the factors are x and y."""

    @abstractmethod
    def own_paths(
        self, times: Array, n_paths: int, rng: np.random.Generator, max_step: float | None
    ) -> FactorPaths:
        """What `simulate` returns for this model, once it has checked the arguments."""

    @property
    def r0(self) -> float:
        return float(self.short_rate(*self.initial))


class TwoFactorAffine(TwoFactorModel):
    """A model with bond prices P(t, T) = A(t, T)·e^(−B₁x − B₂y)."""

    @abstractmethod
    def loadings(self, T: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        """B₁ and B₂: how much a bond loses when x, or y, rises."""

    @abstractmethod
    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """ln P(t, T) at x = y = 0."""

    @property
    def lower_bounds(self) -> tuple[float, float]:
        """The levels that x and y cannot go below."""
        return -np.inf, -np.inf

    def log_bond_price(
        self,
        T: ArrayLike,
        t: ArrayLike = 0.0,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
    ) -> Values:
        """ln P(t, T) when the factors at t are x and y (by default today's)."""
        x, y = self._state(T, t, x, y)
        B1, B2 = self.loadings(T, t)
        return self.log_A(T, t) - B1 * x - B2 * y

    def bond_price(
        self,
        T: ArrayLike,
        t: ArrayLike = 0.0,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
    ) -> Values:
        """The value at t of 1 paid at T. It needs both factors: the short rate is not enough."""
        return exponential("The bond price", self.log_bond_price(T, t, x, y))

    def zero_rate(
        self,
        T: ArrayLike,
        t: ArrayLike = 0.0,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
    ) -> Values:
        """−ln P(t, T)/(T − t), which is the short rate at T = t."""
        tau = time_to_maturity(T, t)
        yields = -self.log_bond_price(T, t, x, y) / np.where(tau > 0, tau, 1.0)
        return np.where(tau > 0, yields, self.short_rate(*self._state(T, t, x, y), t))[()]

    def _state(
        self, T: ArrayLike, t: ArrayLike, x: ArrayLike | None, y: ArrayLike | None
    ) -> tuple[Array, Array]:
        if (x is None) != (y is None):
            raise InputError(
                f"{'y' if y is None else 'x'} is missing. With two factors the short rate alone "
                "does not fix a bond's price. Give both x and y, or neither."
            )
        x = numbers("x", self.initial[0] if x is None else x, at_least=self.lower_bounds[0])
        y = numbers("y", self.initial[1] if y is None else y, at_least=self.lower_bounds[1])
        together(T=numbers("T", T), t=numbers("t", t), x=x, y=y)
        return x, y


def factor_paths(
    model: TwoFactorModel,
    times: ArrayLike,
    n_paths: int,
    seed: int | None = None,
    *,
    max_step: float | None = None,
) -> FactorPaths:
    """`simulate`, with a result whose type shows that it holds x and y."""
    return cast(FactorPaths, simulate(model, times, n_paths, seed, max_step=max_step))
