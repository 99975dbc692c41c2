"""CIR built from squares of Ornstein–Uhlenbeck processes."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values, count, exponential, number, numbers, store_number
from shortrate_core.methods.simulation import MAX_VALUES, simulate
from shortrate_core.models.affine import Affine
from shortrate_core.models.vasicek import Vasicek


@dataclass(frozen=True)
class SquaredOU:
    """r = X₁² + … + X_d², with independent dX = −(κ/2)X dt + (σ/2) dW that all start equal."""

    r0: float
    kappa: float
    sigma: float
    d: int

    def __post_init__(self) -> None:
        store_number(self, "r0", at_least=0)
        store_number(self, "kappa", at_least=0)
        store_number(self, "sigma", above=0)
        object.__setattr__(self, "d", count("d", self.d, at_most=1000))

    @property
    def component(self) -> Vasicek:
        """One of the X."""
        return Vasicek(math.sqrt(self.r0 / self.d), self.kappa / 2, 0.0, self.sigma / 2)

    @property
    def cir(self) -> Affine:
        """The law of the sum: CIR with κθ = dσ²/4, in a form that also holds at κ = 0."""
        return Affine(self.r0, self.d * self.sigma**2 / 4, self.kappa, self.sigma**2, 0.0)

    def components(self, times: ArrayLike, n_paths: int, seed: int | None = None) -> Array:
        """Exact paths of the X, with shape (n_paths, d, len(times))."""
        n_paths = count("n_paths", n_paths, at_most=MAX_VALUES // self.d)
        paths = simulate(self.component, times, n_paths * self.d, seed)
        return paths.rates.reshape(n_paths, self.d, -1)

    def mgf_limit(self, t: float) -> float:
        """1/(2v), the μ from which E exp(μ r(t)) is infinite. v is the variance of one X."""
        return 1 / (2 * float(self.component.variance(number("t", t, above=0))))

    def log_mgf(self, mu: ArrayLike, t: float) -> Values:
        """ln E exp(μ r(t)) = dμm²/(1 − 2vμ) − (d/2) ln(1 − 2vμ), with m the mean of one X."""
        limit = self.mgf_limit(t)
        mu = numbers("mu", mu, at_most=limit * (1 - 1e-12))
        m, used = self.component.mean(t), mu / limit
        return self.d * (mu * m**2 / (1 - used) - np.log1p(-used) / 2)

    def mgf(self, mu: ArrayLike, t: float) -> Values:
        """The moment generating function E exp(μ r(t))."""
        return exponential("The moment generating function", self.log_mgf(mu, t))
