"""The Dothan model."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values, exponential, numbers, store_number
from shortrate_core.laws import Law, NormalLaw
from shortrate_core.models.base import PlainModel, Step
from shortrate_core.models.black_karasinski import LognormalLaw


@dataclass(frozen=True)
class Dothan(PlainModel):
    """dr = μr dt + σr dW: the rate is lognormal, like a share in Black–Scholes.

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

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.mu * np.asarray(x)

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.sigma * np.maximum(x, 0.0)

    @property
    def lower_bound(self) -> float:
        return 0.0

    @property
    def exact_step(self) -> Step:
        def step(x: Array, start: float, end: float, z: Array, _: np.random.Generator) -> Array:
            dt = end - start
            return x * np.exp((self.mu - self.sigma**2 / 2) * dt + self.sigma * math.sqrt(dt) * z)

        return step

    def mean(self, t: ArrayLike) -> Values:
        return self.r0 * exponential("The mean", self.mu * numbers("t", t, at_least=0))

    def variance(self, t: ArrayLike) -> Values:
        """r₀²e^(2μt)(e^(σ²t) − 1), with the growth in one exponent."""
        t = numbers("t", t, at_least=0)
        growth = exponential("The variance", (2 * self.mu + self.sigma**2) * t)
        return -(self.r0**2) * growth * np.expm1(-(self.sigma**2) * t)

    def law(self, t: ArrayLike) -> Law:
        t = numbers("t", t, at_least=0)
        centre = math.log(self.r0) + (self.mu - self.sigma**2 / 2) * t
        return LognormalLaw(NormalLaw(centre, self.sigma**2 * t))
