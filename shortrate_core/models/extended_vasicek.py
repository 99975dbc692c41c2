"""Vasicek with θ(t) fitted to the curve, and with κ(t) and σ(t) that change in steps."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values, numbers
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.decay import loading, loading_square_integral, remaining
from shortrate_core.laws import Law, NormalLaw
from shortrate_core.models.base import (
    AffineTermStructure,
    GaussianMove,
    Process,
    Step,
    time_to_maturity,
)
from shortrate_core.models.riccati_steps import Flow, Schedule
from shortrate_core.steps import Steps


@dataclass(frozen=True)
class SteppedGaussian(Process):
    """dx = −κ(t)x dt + σ(t) dW, from 0."""

    schedule: Schedule

    @property
    def initial(self) -> float:
        return 0.0

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return -self.schedule.kappa(t) * np.asarray(x)

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.schedule.sigma(t) + np.zeros(np.shape(x))

    @property
    def time_homogeneous(self) -> bool:
        return not self.breaks

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.schedule.breaks

    def gaussian_move(self, start: ArrayLike, end: ArrayLike) -> GaussianMove:
        """The exact moves over the pieces, one after the other."""
        zero = np.zeros(np.broadcast(start, end).shape)[()]
        kept, B, variance, covariance, integral_variance = zero + 1, zero, zero, zero, zero
        for kappa, sigma, span in self.schedule.pieces(start, end):
            left, h = remaining(kappa, span), loading(kappa, span)
            own = sigma**2 * loading_square_integral(kappa, span)
            integral_variance = integral_variance + 2 * h * covariance + h**2 * variance + own
            covariance = left * (covariance + h * variance) + (sigma * h) ** 2 / 2
            variance = left**2 * variance + sigma**2 * h * (1 + left) / 2
            kept, B = kept * left, B + kept * h
        return GaussianMove(kept, zero, variance, B, zero, integral_variance, covariance)

    @property
    def exact_step(self) -> Step:
        def step(x: Array, start: float, end: float, z: Array, _: np.random.Generator) -> Array:
            move = self.gaussian_move(start, end)
            return move.remaining * x + math.sqrt(move.variance) * z

        return step


@dataclass(frozen=True)
class ExtendedVasicek(AffineTermStructure):
    """dr = (η(t) − κ(t)r) dt + σ(t) dW, with η(t) = κ(t)θ(t) such that it reprices the curve.

    B solves ∂B/∂t = κ(t)B − 1 with B(T, T) = 0. With a constant κ this is Hull–White.

    >>> round(float(ExtendedVasicek(Curve.flat(0.04), Steps([2], [0.0, 0.5]), 0.01).B(1000)), 6)
    4.0
    """

    curve: Curve
    kappa: float | Steps
    sigma: float | Steps

    def __post_init__(self) -> None:
        checked_curve(self.curve)
        Schedule.of(self.kappa, self.sigma)

    @property
    def r0(self) -> float:
        return float(self.curve.forward_rate(0.0))

    @cached_property
    def factor(self) -> SteppedGaussian:
        return SteppedGaussian(Schedule.of(self.kappa, self.sigma))

    def shift(self, t: ArrayLike) -> Values:
        return self.curve.forward_rate(t) + self._move(t).covariance

    def shift_integral(self, t: ArrayLike) -> Values:
        return self._move(t).integral_variance / 2 - self.curve.log_discount(t)

    def drift(self, r: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """η(t) − κ(t)r. Where the forward curve jumps, so does r."""
        pull = self.factor.drift(numbers("r", r) - self.curve.forward_rate(t), t)
        return self.curve.forward_slope(t) + pull + self.variance(t)

    def volatility(self, r: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.factor.volatility(r, t)

    def mean(self, t: ArrayLike) -> Values:
        return self.shift(t)

    def variance(self, t: ArrayLike) -> Values:
        return self._move(t).variance

    def law(self, t: ArrayLike) -> Law:
        return NormalLaw(self.mean(t), self.variance(t))

    def B(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self._flow(T, t).B

    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        B = self.B(T, t)
        log_forward_price = self.curve.log_discount(T) - self.curve.log_discount(t)
        return log_forward_price + B * self.curve.forward_rate(t) - B**2 * self.variance(t) / 2

    def forward_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        move, surprise = self._move(T, t), self._rate_at(T, t, r) - self.curve.forward_rate(t)
        convexity = move.loading * self.variance(t)
        return self.curve.forward_rate(T) + move.remaining * (surprise + convexity)

    def forward_volatility(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """The volatility of f(t, T): σ(t)·∂B/∂T."""
        return self.factor.schedule.sigma(t) * self._flow(T, t).D

    def _flow(self, T: ArrayLike, t: ArrayLike) -> Flow:
        """CIR's Riccati equation without its σ²B² term."""
        time_to_maturity(T, t)
        return Schedule.of(self.kappa, 0.0).flow(t, T)

    def _move(self, T: ArrayLike, t: ArrayLike = 0.0) -> GaussianMove:
        time_to_maturity(T, t)
        return self.factor.gaussian_move(t, T)
