"""The Dothan model."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Values, exponential, numbers, store_number
from shortrate_core.laws import Law, NormalLaw
from shortrate_core.models.base import OneFactorModel
from shortrate_core.models.black_karasinski import LognormalLaw
from shortrate_core.models.gaussian import GaussianFactor
from shortrate_core.steps import Steps


@dataclass(frozen=True)
class Dothan(OneFactorModel):
    """dr = μr dt + σr dW: the rate is lognormal, like a share in Black–Scholes.

    It is kept as r = r₀·exp((μ − σ²/2)t + x) with dx = σ dW.

    >>> round(float(Dothan(0.04, 0.02, 0.2).mean(10)), 4)
    0.0489
    """

    r0: float
    mu: float
    sigma: float

    def __post_init__(self) -> None:
        store_number(self, "r0", above=0)
        store_number(self, "mu", at_least=-100, at_most=100)
        store_number(self, "sigma", at_least=0, at_most=100)

    @cached_property
    def factor(self) -> GaussianFactor:
        return GaussianFactor(0.0, Steps((), [self.sigma]))

    @property
    def rate_is_linear(self) -> bool:
        return False

    def factor_rate(self, x: ArrayLike, t: ArrayLike) -> Values:
        return np.exp(np.minimum(self._log_median(t) + x, 200.0))

    def factor_value(self, r: ArrayLike, t: ArrayLike) -> Values:
        return np.log(numbers("r", r, above=0)) - self._log_median(t)

    def mean(self, t: ArrayLike) -> Values:
        return self.r0 * exponential("The mean", self.mu * numbers("t", t, at_least=0))

    def variance(self, t: ArrayLike) -> Values:
        """r₀²e^(2μt)(e^(σ²t) − 1), with the growth in one exponent."""
        t = numbers("t", t, at_least=0)
        growth = exponential("The variance", (2 * self.mu + self.sigma**2) * t)
        return -(self.r0**2) * growth * np.expm1(-(self.sigma**2) * t)

    def law(self, t: ArrayLike) -> Law:
        t = numbers("t", t, at_least=0)
        return LognormalLaw(NormalLaw(self._log_median(t), self.sigma**2 * t))

    def _log_median(self, t: ArrayLike) -> Values:
        return math.log(self.r0) + (self.mu - self.sigma**2 / 2) * np.asarray(t)
