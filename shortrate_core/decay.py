"""Integrals of exponential decay, accurate for every κ including 0 and negative values."""

import math

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import InputError, Values

_MAX_GROWTH = 300.0
_SERIES_BELOW = 0.25
_INTEGRAL_SERIES = [(-1) ** n / math.factorial(n + 2) for n in range(12)][::-1]
_SQUARE_SERIES = [(-1) ** n * (2 ** (n + 2) - 2) / math.factorial(n + 3) for n in range(14)][::-1]


def _exponent(kappa: float, t: ArrayLike) -> Values:
    x = kappa * np.asarray(t, dtype=float)
    if kappa < 0 and x.size and x.min() < -_MAX_GROWTH:
        raise InputError(
            f"Mean reversion of {kappa:g} over {x.min() / kappa:g} years makes the rate grow "
            "beyond floating point. Use a shorter horizon or a κ closer to 0."
        )
    return x


def remaining(kappa: float, t: ArrayLike) -> Values:
    """e^(−κt): the share of a shock that is left after t years."""
    return np.exp(-_exponent(kappa, t))


def loading(kappa: float, t: ArrayLike) -> Values:
    """h(t) = (1 − e^(−κt))/κ, which is t at κ = 0."""
    if abs(kappa) < 1e-100:
        return np.asarray(t, dtype=float)[()]
    return -np.expm1(-_exponent(kappa, t)) / kappa


def loading_integral(kappa: float, t: ArrayLike) -> Values:
    """∫₀ᵗ h(s) ds = (t − h(t))/κ, by its series where that would cancel."""
    x = _exponent(kappa, t)
    small = np.abs(x) < _SERIES_BELOW
    z = np.where(small, 1.0, x)
    series = np.polyval(_INTEGRAL_SERIES, np.where(small, x, 0.0))
    return np.square(t) * np.where(small, series, (z + np.expm1(-z)) / (z * z))


def loading_square_integral(kappa: float, t: ArrayLike) -> Values:
    """∫₀ᵗ h(s)² ds = (t − h − κh²/2)/κ², by its series where that would cancel."""
    x = _exponent(kappa, t)
    small = np.abs(x) < _SERIES_BELOW
    z = np.where(small, 1.0, x)
    lost = np.expm1(-z)
    series = np.polyval(_SQUARE_SERIES, np.where(small, x, 0.0))
    return np.square(t) * t * np.where(small, series, (z + lost - lost * lost / 2) / (z * z * z))
