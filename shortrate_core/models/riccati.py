"""B′ = 1 − γB − αB²/2 with B(0) = 0, and the integrals of B that make up ln A."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shortrate_core.checks import Array, Values
from shortrate_core.decay import (
    loading,
    loading_integral,
    loading_square_integral,
    series_near_zero,
)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_PANELS, _BLOCK = 16, 1024
_POINTS = ((np.arange(_PANELS)[:, None] + (_NODES + 1) / 2) / _PANELS).ravel()
_POINT_WEIGHTS = np.tile(_WEIGHTS, _PANELS) / (2 * _PANELS)
_LOG_SERIES = [1 / n for n in range(10, 1, -1)]


@dataclass(frozen=True)
class Riccati:
    """The solution for constant γ and α ≥ 0. With h = √(γ² + 2α), the textbook form is

        B(τ) = 2(e^(hτ) − 1) / (2h + (γ + h)(e^(hτ) − 1)).

    It is rearranged here so that long maturities do not overflow and small α does not cancel.
    """

    gamma: float
    alpha: float

    @cached_property
    def h(self) -> float:
        return math.sqrt(self.gamma**2 + 2 * self.alpha)

    @cached_property
    def plus(self) -> float:
        """(h + γ)/2, which is 1/B(∞)."""
        return (self.h + self.gamma) / 2 if self.gamma >= 0 else self.alpha / (self.h - self.gamma)

    @cached_property
    def minus(self) -> float:
        """(h − γ)/2."""
        return self.alpha / (self.h + self.gamma) if self.gamma > 0 else (self.h - self.gamma) / 2

    def B(self, tau: Array) -> Values:
        if self.alpha == 0:
            return loading(self.gamma, tau)
        grown = loading(self.h, tau)
        if self.gamma >= 0:  # the product is then at most ½, and a second exponential is saved
            return grown / (1 - self.minus * grown)
        return grown / (np.exp(-self.h * tau) + self.plus * grown)

    def slope(self, tau: Array) -> Values:
        """B′(τ) for α > 0, in a form that does not cancel as B settles."""
        left = np.exp(-self.h * tau)
        return left / (left + self.plus * loading(self.h, tau)) ** 2

    def integral(self, tau: Array) -> Values:
        """∫₀^τ B."""
        if self.alpha == 0:
            return loading_integral(self.gamma, tau)
        if self.gamma < 0:
            return self._quadrature(tau, 1)
        # The textbook's logarithm, with its first two Taylor terms taken out by hand.
        grown = loading(self.h, tau)
        x = self.minus * grown
        tail = series_near_zero(x, lambda z: -(np.log1p(-z) + z) / z**2, _LOG_SERIES, below=0.02)
        return (self.h * loading_integral(self.h, tau) - x * grown * tail) / self.plus

    def square_integral(self, tau: Array) -> Values:
        """∫₀^τ B²."""
        if self.alpha == 0:
            return loading_square_integral(self.gamma, tau)
        return self._quadrature(tau, 2)

    def _quadrature(self, tau: Array, power: int) -> Values:
        """∫₀^τ B^power to rounding error, where the closed form would cancel for small α."""
        settled = np.minimum(tau, (40 + math.log(max(self.minus / self.plus, 1))) / self.h)
        # A block of maturities at a time, so that the memory is not 256 times the answer's.
        blocks = np.array_split(np.ravel(settled), np.size(settled) // _BLOCK + 1)
        means = [self.B(np.outer(block, _POINTS)) ** power @ _POINT_WEIGHTS for block in blocks]
        mean = np.concatenate(means).reshape(np.shape(settled))
        return settled * mean + (tau - settled) * self.B(tau) ** power
