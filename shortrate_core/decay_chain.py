"""Integrals that mix several speeds of decay, accurate where the speeds are equal or zero."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values
from shortrate_core.decay import loading, remaining

_SERIES_BELOW = 0.5
_TERMS = 16


def chain(speeds: Sequence[float], t: ArrayLike) -> Values:
    """The convolution of e^(−κt) over the given speeds κ, at t. A speed of 0 integrates.

    It is a divided difference of the exponential, taken by its series where that would cancel.

    >>> float(chain([0.0, 0.0, 0.0], 3.0))
    4.5
    """
    return _sorted_chain(sorted(speeds), np.asarray(t, dtype=float))


def decayed_loading_integral(a: float, b: float, t: ArrayLike) -> Values:
    """∫₀ᵗ e^(−as)·h_b(s) ds, where h_b(s) = (1 − e^(−bs))/b."""
    return chain([0.0, a, a + b], t)


def loading_product_integral(a: float, b: float, t: ArrayLike) -> Values:
    """∫₀ᵗ h_a(s)·h_b(s) ds = (t − h_a − h_b + h_(a+b))/(ab)."""
    return chain([0.0, 0.0, a, a + b], t) + chain([0.0, 0.0, b, a + b], t)


def _sorted_chain(speeds: list[float], t: Array) -> Values:
    slowest, spread, order = speeds[0], speeds[-1] - speeds[0], len(speeds) - 1
    if order == 0 or spread == 0:
        return remaining(slowest, t) * t**order / math.factorial(order)
    if order == 1:
        return remaining(slowest, t) * loading(spread, t)
    near = spread * t < _SERIES_BELOW
    if near.all():
        return _series(speeds, t)
    far = (_sorted_chain(speeds[:-1], t) - _sorted_chain(speeds[1:], t)) / spread
    return np.where(near, _series(speeds, np.where(near, t, 0.0)), far) if near.any() else far


def _series(speeds: list[float], t: Array) -> Values:
    slowest, spread, order = speeds[0], speeds[-1] - speeds[0], len(speeds) - 1
    # sums[m] adds up every product of m of the scaled gaps, repeats included.
    sums = [1.0] + [0.0] * (_TERMS - 1)
    for speed in speeds[1:]:
        for m in range(1, _TERMS):
            sums[m] += (speed - slowest) / spread * sums[m - 1]
    terms = [total / math.factorial(order + m) for m, total in enumerate(sums)]
    return remaining(slowest, t) * t**order * np.polyval(terms[::-1], -spread * t)
