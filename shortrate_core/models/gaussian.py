"""The Ornstein–Uhlenbeck process behind every Gaussian model."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values
from shortrate_core.decay import loading, loading_integral, loading_square_integral, remaining
from shortrate_core.models.base import GaussianMove, Process, Step
from shortrate_core.steps import Steps


@dataclass(frozen=True)
class GaussianFactor(Process):
    """dx = (η − κx) dt + σ(t) dW, with piecewise-constant σ."""

    kappa: float
    sigma: Steps
    eta: float = 0.0
    x0: float = 0.0

    @property
    def initial(self) -> float:
        return self.x0

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.eta - self.kappa * np.asarray(x)

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.sigma(t) + np.zeros(np.shape(x))

    @property
    def time_homogeneous(self) -> bool:
        return not self.breaks

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.sigma.breaks

    @cached_property
    def _sigma_squared(self) -> Steps:
        return self.sigma * self.sigma

    def variance(self, start: ArrayLike, end: ArrayLike) -> Values:
        """Var x(end) given x(start): ∫ σ(s)² e^(−2κ(end − s)) ds."""
        return self._sigma_squared.convolve(partial(loading, 2 * self.kappa), start, end)

    def covariance(self, start: ArrayLike, end: ArrayLike) -> Values:
        """Cov(x(end), ∫x dt) given x(start): ∫ σ(s)² e^(−κ(end − s)) h(end − s) ds."""
        return self._sigma_squared.convolve(lambda u: loading(self.kappa, u) ** 2 / 2, start, end)

    def integral_variance(self, start: ArrayLike, end: ArrayLike) -> Values:
        """Var ∫x dt given x(start): ∫ σ(s)² h(end − s)² ds."""
        primitive = partial(loading_square_integral, self.kappa)
        return self._sigma_squared.convolve(primitive, start, end)

    def gaussian_move(self, start: ArrayLike, end: ArrayLike) -> GaussianMove:
        span = np.subtract(end, start)
        return GaussianMove(
            remaining=remaining(self.kappa, span),
            offset=self.eta * loading(self.kappa, span),
            variance=self.variance(start, end),
            loading=loading(self.kappa, span),
            integral_offset=self.eta * loading_integral(self.kappa, span),
            integral_variance=self.integral_variance(start, end),
            covariance=self.covariance(start, end),
        )

    @property
    def exact_step(self) -> Step:
        def step(x: Array, start: float, end: float, z: Array, _: np.random.Generator) -> Array:
            mean = x + self.drift(x) * loading(self.kappa, end - start)
            return mean + np.sqrt(self.variance(start, end)) * z

        return step
