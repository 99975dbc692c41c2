"""Nowman's (1997) Gaussian likelihood for dr = (α + βr) dt + σ r^γ dW.

With the volatility held still over each step, a move is a regression with normal errors,

    r(t + dt) − r(t) = a + c·r(t) + error,    variance of the error = v·r(t)^(2γ),

so weighted least squares maximises the likelihood for a given γ. At γ = 0 it is exact.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values
from shortrate_core.decay import loading, loading_integral
from shortrate_core.fitting.moves import Moves

# Negative powers are searched too, so that Vasicek's γ = 0 is not on the edge of a test.
GAMMA_RANGE = (-2.0, 5.0)


@dataclass(frozen=True)
class Regression:
    """The best a, c and v for one γ, and the parameters in years that they stand for."""

    a: float
    c: float
    v: float
    gamma: float
    dt: float
    log_likelihood: float

    @property
    def beta(self) -> float:
        """From e^(β·dt) = 1 + c. It is −κ."""
        if self.c <= -1:
            raise InputError(
                "Each rate is unrelated to the one before, or swings to the other side of the "
                "mean, which no finite speed of reversion gives. Check that the series holds "
                "rates in date order and not their changes, or use more frequent data."
            )
        return math.log1p(self.c) / self.dt

    @property
    def alpha(self) -> float:
        """It is κθ."""
        return self.a / float(loading(-self.beta, self.dt))

    @property
    def sigma(self) -> float:
        return math.sqrt(self.v / loading(-2 * self.beta, self.dt))

    def variance(self, r: ArrayLike) -> Values:
        """Of a move that starts at r."""
        return self.v * np.asarray(r, dtype=float) ** (2 * self.gamma)


def regress(
    moves: Moves, gamma: float, *, intercept: bool = True, slope: bool = True
) -> Regression:
    """Weighted least squares. Without `intercept` α is 0, and without `slope` β is 0."""
    blocks = moves.blocks
    # Weights relative to the geometric mean rate stay near 1, and their logarithms sum to 0.
    centre = sum(b.log_start.sum() for b in blocks) / len(moves) if gamma else 0.0
    weights = [
        np.exp(-2 * gamma * (b.log_start - centre)) if gamma else np.ones(len(b)) for b in blocks
    ]

    def total(terms: Callable[[Array, Array, Array], tuple[Any, ...]]) -> list[float]:
        sums = [terms(w, b.start, b.change) for w, b in zip(weights, blocks, strict=True)]
        return [math.fsum(column) for column in zip(*sums, strict=True)]

    def products(w: Array, r: Array, change: Array) -> tuple[Any, ...]:
        x = r - mean_r
        return (w * x) @ (change - mean_change), (w * x) @ x

    def squares(w: Array, r: Array, change: Array) -> tuple[Any, ...]:
        errors = change - mean_change - c * (r - mean_r)
        return (w * errors) @ errors, errors @ errors, change @ change

    weight, sum_r, sum_change = total(lambda w, r, change: (w.sum(), w @ r, w @ change))
    mean_r, mean_change = (sum_r / weight, sum_change / weight) if intercept else (0.0, 0.0)
    xy, xx = total(products)
    c = xy / xx if slope else 0.0
    weighted, unexplained, whole = total(squares)
    variance = weighted / len(moves)
    if not unexplained > 1e-20 * whole:
        raise InputError(
            "The rates follow a smooth rule with no randomness, so there is no volatility to "
            "estimate. Use a series of market rates, or a longer period."
        )
    log_likelihood = -len(moves) / 2 * (math.log(2 * math.pi * variance) + 1)
    v = variance * math.exp(-2 * gamma * centre)
    return Regression(mean_change - c * mean_r, c, v, gamma, moves.dt, log_likelihood)


def best_regression(moves: Moves, *, intercept: bool = True) -> Regression:
    """The regression at the most likely γ: a scan of GAMMA_RANGE, and Brent's method at its top."""

    def fit(gamma: float) -> Regression:
        return regress(moves, float(gamma), intercept=intercept)

    scanned = max(map(fit, np.linspace(*GAMMA_RANGE, 15)), key=lambda f: f.log_likelihood)
    bounds = np.clip([scanned.gamma - 0.5, scanned.gamma + 0.5], *GAMMA_RANGE)
    top = scipy.optimize.minimize_scalar(
        lambda gamma: -fit(gamma).log_likelihood, bounds=bounds, options={"xatol": 1e-7}
    )
    return max(scanned, fit(top.x), key=lambda f: f.log_likelihood)


def covariance(moves: Moves, fit: Regression, *, free_gamma: bool = False) -> Array:
    """Of the estimates of κθ, κ, ln σ and, if it is free, γ: the inverse of the information."""
    information = sum(_information(block, fit, free_gamma) for block in moves.blocks)
    # The chain rule, from κ = −ln(1 + c)/dt, κθ = a/h(κ) and σ² = v/h(2κ).
    kappa, dt = -fit.beta, fit.dt
    kappa_by_c = -1 / ((1 + fit.c) * dt)
    jacobian = np.eye(3 + free_gamma)
    jacobian[0, :2] = 1 / loading(kappa, dt), fit.alpha * _fade(kappa, dt) * kappa_by_c
    jacobian[1, 1] = kappa_by_c
    jacobian[2, 1:3] = _fade(2 * kappa, dt) * kappa_by_c, 0.5
    size = np.sqrt(np.diag(information))
    scaled = information / np.outer(size, size)
    if np.linalg.eigvalsh(scaled)[0] < 1e-13:
        raise InputError(
            "These rates cannot tell the parameters apart: the likelihood has no clear peak. Use "
            "a longer period, in which the rate visits more levels."
        )
    inverse: Array = (jacobian / size) @ np.linalg.inv(scaled) @ (jacobian / size).T
    return inverse


def _information(moves: Moves, fit: Regression, free_gamma: bool) -> Array:
    """Minus the second derivatives of the log-likelihood in a, c, ln v and γ."""
    r, ones = moves.start, np.ones(len(moves))
    errors, weights = moves.change - fit.a - fit.c * r, 1 / fit.variance(r)
    X = np.array([ones, r])
    Z = np.array([ones, 2 * moves.log_start] if free_gamma else [ones])
    mixed = (X * weights * errors) @ Z.T
    return np.block([[(X * weights) @ X.T, mixed], [mixed.T, (Z * weights * errors**2) @ Z.T / 2]])


def _fade(kappa: float, dt: float) -> float:
    """−d ln h/dκ, where h(κ) = (1 − e^(−κ·dt))/κ."""
    return float(dt - loading_integral(kappa, dt) / loading(kappa, dt))
