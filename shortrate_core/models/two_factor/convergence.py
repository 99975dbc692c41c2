"""The rate of a country that is joining a monetary union, after Corzo and Schwartz (2000).

The factor x is the domestic short rate, which discounts, and y is the union's. The parameters are
risk-neutral, and there is no date of entry: the pull lasts for ever.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import (
    Array,
    InputError,
    Values,
    count,
    increasing,
    numbers,
    store_number,
)
from shortrate_core.decay import loading, loading_integral, remaining
from shortrate_core.decay_chain import chain
from shortrate_core.methods.schemes import moment_step
from shortrate_core.methods.simulation import MAX_DRAWS, MAX_STEPS, Paths, simulate
from shortrate_core.models.base import Process, time_to_maturity
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.two_factor.base import FactorPaths, TwoFactorAffine, TwoFactorModel
from shortrate_core.models.two_factor.normal_pair import normal_paths
from shortrate_core.models.vasicek import Vasicek

_FASTEST = 100.0
_SPIKE = 0.3
# Gauss–Legendre on [0, 1], in panels that shrink towards 0, where a fast decay has all its weight.
_EDGES = np.append(0.0, 4.0 ** np.arange(-7, 1))[:, None]
_POINTS, _SHARES = np.polynomial.legendre.leggauss(16)
_NODES = (_EDGES[:-1] + np.diff(_EDGES, axis=0) * (1 + _POINTS) / 2).ravel()
_WEIGHTS = (np.diff(_EDGES, axis=0) * _SHARES / 2).ravel()


@dataclass(frozen=True)
class _Converging(TwoFactorModel):
    """The linear drifts, and so the means, that both forms share."""

    r_d: float
    a: float
    b: float
    sigma_d: float
    r_e: float
    c: float
    d: float
    sigma_e: float
    rho: float

    def __post_init__(self) -> None:
        for name in ("r_d", "a", "r_e", "d"):
            store_number(self, name)
        for name in ("b", "c", "sigma_d", "sigma_e"):
            store_number(self, name, at_least=0, at_most=_FASTEST)
        store_number(self, "rho", at_least=-1, at_most=1)

    @property
    def initial(self) -> tuple[float, float]:
        return self.r_d, self.r_e

    def drifts(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.a + self.b * np.subtract(y, x), self.c * (self.d - np.asarray(y))

    def short_rate(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return np.asarray(x, dtype=float)[()]

    def mean(self, t: ArrayLike) -> Values:
        """E r_d(t). Its gap over the union's mean tends to a/b."""
        t = numbers("t", t, at_least=0)
        pulled = (self.a + self.b * self.d) * loading(self.b, t)
        lagged = self.b * (self.r_e - self.d) * chain([self.b, self.c], t)
        return self.r_d * remaining(self.b, t) + pulled + lagged

    def union_mean(self, t: ArrayLike) -> Values:
        """E r_e(t)."""
        return self.d + (self.r_e - self.d) * remaining(self.c, numbers("t", t, at_least=0))

    def mean_integral(self, t: ArrayLike) -> Values:
        """∫₀ᵗ E r_d(s) ds."""
        t = numbers("t", t, at_least=0)
        pulled = (self.a + self.b * self.d) * loading_integral(self.b, t)
        lagged = self.b * (self.r_e - self.d) * chain([0.0, self.b, self.c], t)
        return self.r_d * loading(self.b, t) + pulled + lagged


@dataclass(frozen=True)
class GaussianConvergence(_Converging, TwoFactorAffine):
    """dr_d = (a + b(r_e − r_d)) dt + σ_d dW_d, and dr_e = c(d − r_e) dt + σ_e dW_e.

    The speeds b and c run from 0 to 100, and may be equal. Bonds and paths are exact.

    >>> model = GaussianConvergence(0.08, 0.0, 1.0, 0.015, 0.03, 0.2, 0.04, 0.008, 0.2)
    >>> round(float(model.zero_rate(10)), 4)
    0.0399
    """

    @property
    def union(self) -> Vasicek:
        """The union's rate, which is a one-factor model of its own."""
        return Vasicek(self.r_e, self.c, self.d, self.sigma_e)

    def volatilities(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.sigma_d + np.zeros(np.shape(x)), self.sigma_e + np.zeros(np.shape(y))

    def variance(self, t: ArrayLike) -> Values:
        """Var r_d(t)."""
        return self._covariance(numbers("t", t, at_least=0))[..., 0, 0]

    def loadings(self, T: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        tau = time_to_maturity(T, t)
        return loading(self.b, tau), self.b * chain([0.0, self.b, self.c], tau)

    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """−a∫B₁ − cd∫B₂ + Var(∫r_d)/2."""
        tau = time_to_maturity(T, t)
        return self._covariance(tau)[..., 2, 2] / 2 - self._offset(tau)[..., 2]

    def own_paths(
        self, times: Array, n_paths: int, rng: np.random.Generator, max_step: float | None
    ) -> FactorPaths:
        """Both rates and the discount factor are drawn from their exact joint law, on any grid."""
        spans, which = np.unique(np.diff(times), return_inverse=True)
        carry, offset, covariance = (
            law(spans)[which] for law in (self._response, self._offset, self._covariance)
        )
        x, y, integral = normal_paths(self.initial, carry, offset, covariance, n_paths, rng)
        return FactorPaths(times, x, lambda: integral, x, y)

    def _response(self, t: Array) -> Array:
        """How r_d, r_e and ∫r_d (rows) have moved, t after a unit rise in r_d or r_e (columns)."""
        b, c = self.b, self.c
        response = np.zeros((*t.shape, 3, 2))
        response[..., 0, 0], response[..., 0, 1] = remaining(b, t), b * chain([b, c], t)
        response[..., 1, 1] = remaining(c, t)
        response[..., 2, 0], response[..., 2, 1] = self.loadings(t)
        return response

    def _offset(self, t: Array) -> Array:
        """The means of r_d, r_e and ∫r_d at t, if both rates start at 0."""
        a, b, c, pull = self.a, self.b, self.c, self.c * self.d
        domestic = a * loading(b, t) + pull * b * chain([0.0, b, c], t)
        integral = a * loading_integral(b, t) + pull * b * chain([0.0, 0.0, b, c], t)
        return np.stack([domestic, pull * loading(c, t), integral], axis=-1)

    def _covariance(self, t: Array) -> Array:
        """The covariance of r_d, r_e and ∫r_d at t. The closed form would divide by (b − c)²."""
        own = self.sigma_e * math.sqrt(1 - self.rho**2)
        root = np.array([[self.sigma_d, 0.0], [self.rho * self.sigma_e, own]])
        shocks = self._response(t[..., None] * _NODES) @ root * np.sqrt(_WEIGHTS)[:, None, None]
        rows = np.swapaxes(shocks, -3, -2).reshape(*t.shape, 3, 2 * _NODES.size)
        return t[..., None, None] * (rows @ np.swapaxes(rows, -1, -2))


@dataclass(frozen=True)
class CKLSConvergence(_Converging):
    """The convergence model with the volatilities σ_d·r_d^γ_d and σ_e·r_e^γ_e, for γ up to 1.

    A rate with γ > 0 stays at or above 0, so its drift there must not point down. There is no bond
    formula: `simulated_zero_rates` gives yields, and `frozen` a Gaussian approximation.
    """

    gamma_d: float
    gamma_e: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("gamma_d", "gamma_e"):
            store_number(self, name, at_least=0, at_most=1)
        if self.gamma_d and not self.gamma_e:
            raise InputError(
                "gamma_e is 0, so the union's rate can pull the domestic one below 0, where its "
                "volatility is not defined. Give gamma_e above 0, or set gamma_d to 0."
            )
        for name in ("r_d", "a") * bool(self.gamma_d) + ("r_e", "d") * bool(self.gamma_e):
            store_number(self, name, at_least=0)

    @property
    def union(self) -> CKLS:
        """The union's rate, which is a one-factor model of its own."""
        return CKLS(self.r_e, self.c, self.d, self.sigma_e, self.gamma_e)

    def volatilities(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.sigma_d * np.maximum(x, 0.0) ** self.gamma_d, self.union.volatility(y)

    @property
    def relative_volatility(self) -> float:
        """The larger volatility over its rate, in a spike to 30%. One with γ = 0 counts as 0."""
        at_home, abroad = self.volatilities(_SPIKE, _SPIKE)
        return float(max(at_home * bool(self.gamma_d), abroad * bool(self.gamma_e))) / _SPIKE

    def frozen(self) -> GaussianConvergence:
        """The Gaussian model with today's volatilities. Its ln P errs by order T⁴."""
        at_home, abroad = map(float, self.volatilities(*self.initial))
        return GaussianConvergence(
            self.r_d, self.a, self.b, at_home, self.r_e, self.c, self.d, abroad, self.rho
        )

    def own_paths(
        self, times: Array, n_paths: int, rng: np.random.Generator, max_step: float | None
    ) -> FactorPaths:
        """Moment-matched steps of weak order 1, by default a month at most, and trapezoids."""
        longest = max_step or min(1 / 12, 0.25 / max(self.b, self.c, 1.0))
        cuts = np.maximum(np.ceil(np.diff(times) / longest - 1e-9), 1)
        count("The number of steps", cuts.sum(), at_least=0, at_most=MAX_STEPS)
        count("n_paths", n_paths, at_most=MAX_DRAWS // int(2 * cuts.sum() + 1))
        union, apart = self.union, math.sqrt(1 - self.rho**2)
        x, y, total = (np.full(n_paths, start) for start in (self.r_d, self.r_e, 0.0))
        kept = [(x, y, total)]
        for span, pieces in zip(np.diff(times), cuts, strict=True):
            dt = span / pieces
            for _ in range(int(pieces)):
                shared, own = rng.standard_normal((2, n_paths))
                next_y = moment_step(union, y, 0.0, dt, shared)
                domestic = _Domestic(self, (y + next_y) / 2)
                next_x = moment_step(domestic, x, 0.0, dt, self.rho * shared + apart * own)
                x, y, total = next_x, next_y, total + (x + next_x) * (dt / 2)
            kept.append((x, y, total))
        xs, ys, integral = np.transpose(kept, (1, 2, 0))
        return FactorPaths(times, xs, lambda: integral, xs, ys)

    def simulated_zero_rates(
        self, maturities: ArrayLike, n_paths: int, seed: int | None = None
    ) -> tuple[Array, Array]:
        """Monte Carlo yields and their standard errors."""
        T = increasing("maturities", maturities, above=0)
        n_paths = count("n_paths", n_paths, at_least=2, at_most=MAX_DRAWS)
        return self.zero_rates_on(simulate(self, np.append(0.0, T), n_paths, seed))

    def zero_rates_on(self, paths: Paths) -> tuple[Array, Array]:
        """Yields to each later time of this model's paths, and their standard errors.

        I = ∫r_d has a known mean m, so P = e^(−m)·E[e^(−(I − m)) + (I − m)]. The added term
        averages to 0, and cancels most of the noise and of the steps' bias. But once the rates
        have had time to multiply, spikes too rare to be drawn carry its mean, and it is left out.
        """
        T, n_paths = paths.times[1:], len(paths.rates)
        expected = self.mean_integral(T)
        surprise = paths._integrate()[:, 1:] - expected
        samples = np.exp(-surprise) + surprise * (self.relative_volatility**2 * T <= 1)
        ratio, error = samples.mean(axis=0), samples.std(axis=0, ddof=1) / math.sqrt(n_paths)
        return (expected - np.log(ratio)) / T, error / (ratio * T)


@dataclass(frozen=True, eq=False)
class _Domestic(Process):
    """The domestic rate over one step, with the union's held at a value for each path."""

    model: CKLSConvergence
    union: Array

    @property
    def initial(self) -> float:
        return self.model.r_d

    @property
    def lower_bound(self) -> float:
        return 0.0 if self.model.gamma_d else -math.inf

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.model.a + self.model.b * (self.union - np.asarray(x))

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.model.sigma_d * np.maximum(x, 0.0) ** self.model.gamma_d
