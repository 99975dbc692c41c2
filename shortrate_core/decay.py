"""Integrals of exponential decay, accurate for every κ including 0 and negative values."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values

# Below this κt the closed forms of the integrals would lose more than two digits.
SERIES_BELOW = 0.25
_MAX_GROWTH = 300.0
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
    return np.expm1(-_exponent(kappa, t)) / -kappa


def loading_integral(kappa: float, t: ArrayLike) -> Values:
    """∫₀ᵗ h(s) ds = (t − h(t))/κ, by its series where that would cancel."""

    def closed_form(z: Array) -> Array:
        return (z + np.expm1(-z)) / (z * z)

    return series_near_zero(_exponent(kappa, t), closed_form, _INTEGRAL_SERIES) * np.square(t)


def loading_square_integral(kappa: float, t: ArrayLike) -> Values:
    """∫₀ᵗ h(s)² ds = (t − h − κh²/2)/κ², by its series where that would cancel."""

    def closed_form(z: Array) -> Array:
        lost = np.expm1(-z)
        return (z + lost - lost * lost / 2) / (z * z * z)

    return series_near_zero(_exponent(kappa, t), closed_form, _SQUARE_SERIES) * (np.square(t) * t)


def series_near_zero(
    x: Array,
    closed_form: Callable[[Array], Array],
    series: list[float],
    below: float = SERIES_BELOW,
) -> Values:
    """The closed form, or where |x| < `below` the series, which is summed only there."""
    small = np.abs(x) < below
    if small.all():
        return _polynomial(series, x)
    with np.errstate(divide="ignore", invalid="ignore"):
        values = closed_form(x)
    if small.any():
        values[small] = _polynomial(series, x[small])
    return values


def _polynomial(coefficients: list[float], x: Array) -> Values:
    """As `np.polyval`, but in place, which is faster."""
    total = coefficients[0] * x
    for coefficient in coefficients[1:-1]:
        total += coefficient
        total *= x
    return total + coefficients[-1]
