"""Bermudan swaptions in Gaussian models, with one exact step from each exercise date to the next.

Write z = r(T) − f(0, T). In units of the bond that matures on the next date, the next z is normal.
Where the holder exercises, the swap is a sum of exponentials in z, and is integrated exactly.
Where the holder waits, the value is smooth, and is integrated by Gauss–Legendre from a grid.
The kink between the two is the end of both integrals, so it costs no accuracy.
"""

import math
from functools import cache

import numpy as np
import scipy

from shortrate_core.checks import Array, InputError
from shortrate_core.models.base import AffineTermStructure, GaussianMove
from shortrate_core.pricing.swaps import fixed_leg

_REACH = 6.5
_MAX_NODES, _MAX_PANELS = 601, 16
_MAX_SPREAD = 12.0
_TINY = 1e-13
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(28)
# Row p gives the coefficient of uᵖ in the quintic through six values at u = −2 … 3.
_QUINTIC = np.linalg.inv(np.vander(np.arange(-2.0, 4.0), increasing=True))
_SIX = np.arange(6)[:, None]
_FINE = np.linspace(0.0, 1.0, 33)


def convolved_swaption(
    model: AffineTermStructure, moves: GaussianMove, kind: str, strike: float, times: Array
) -> tuple[float, Array]:
    """The price and the boundary. `moves` are the factor's moves into each exercise date."""
    sign, dates, _ = fixed_leg(kind, strike, times)
    clock = np.append(0.0, dates)
    now = clock[:-1, None]
    B, variance = model.B(np.maximum(clock, now), now), model.variance(clock[:-1])
    logs = model.log_bond_price(clock)
    # ln P(clock[i], clock[j]) = at_zero[i, j] − B[i, j]·z
    at_zero = logs - logs[:-1, None] - B * B * variance[:, None] / 2
    spread, step = np.sqrt(variance), np.maximum(np.sqrt(moves.variance), _TINY)
    if np.max(B[:, -1] * spread) > _MAX_SPREAD:
        raise InputError(
            "Bond prices spread too widely to price this Bermudan. "
            "Use a smaller volatility, stronger mean reversion or a shorter swap."
        )
    coupons = np.append([0.0, 0.0], strike * np.diff(dates))
    coupons[-1] += 1

    last = dates.size - 1
    boundary = np.empty(last)
    z = _grid(spread[last], B[last, -1], math.inf)
    waiting = np.zeros(z.size)
    # Waiting on date i has the next date's kink in it, smoothed over this distance in z.
    details = step / np.maximum(moves.remaining, _TINY)
    for i in range(last, 0, -1):
        flows = sign * coupons[i:]
        flows[0] = -sign
        b, a = B[i, i:], at_zero[i, i:]
        edge = boundary[i - 1] = _edge(z, np.exp(a - z[:, None] * b) @ flows - waiting, sign)

        s, kept, h = step[i - 1], moves.remaining[i - 1], B[i - 1, i]
        before = _grid(spread[i - 1], B[i - 1, -1], details[i - 1]) if i > 1 else np.zeros(1)
        mean = kept * (before + h * variance[i - 1])
        cut = (edge - mean) / s
        bonds = np.exp(a + (b * s) ** 2 / 2 - mean[:, None] * b)
        value = (bonds * scipy.special.ndtr(sign * (cut[:, None] + b * s))) @ flows
        if i < last:
            start = np.minimum(np.maximum(sign * cut, -_REACH), _REACH)
            shares, weights = _panels(math.ceil(min(s / (2.5 * details[i]), _MAX_PANELS)))
            u = start[:, None] + (_REACH - start)[:, None] * shares
            places = (mean[:, None] - z[0] + sign * s * u) / (z[1] - z[0])
            held = _interpolate(waiting, places) * np.exp(-u * u / 2)
            value += (_REACH - start) * (held @ weights)
        z, waiting = before, np.exp(at_zero[i - 1, i] - h * before) * value
    return max(0.0, float(waiting[0])), boundary + model.forward_rate(dates[:-1])


@cache
def _panels(n: int) -> tuple[Array, Array]:
    """Gauss–Legendre on n equal parts of [0, 1]. The weights carry the normal's 1/√(2π)."""
    shares = (np.arange(n)[:, None] + (_ROOTS + 1) / 2).ravel() / n
    return shares, np.tile(_WEIGHTS, n) / (2 * n * math.sqrt(2 * math.pi))


def _grid(spread: float, longest: float, detail: float) -> Array:
    """Even nodes for z. They reach further down, where long bonds put their weight."""
    spread = max(spread, 1e-9)
    low, high = -(_REACH + longest * spread) * spread, _REACH * spread
    gap = min(spread / 3, 0.6 * detail, 0.4 / longest)
    size = min(math.ceil((high - low) / gap) + 1, _MAX_NODES)
    return low + np.arange(size) * ((high - low) / (size - 1))


def _interpolate(values: Array, places: Array) -> Array:
    """Piecewise quintics at fractional indices, held level beyond the ends."""
    powers = _QUINTIC @ values[_SIX + np.arange(values.size - 5)]
    places = np.minimum(np.maximum(places, 0.0), values.size - 1) - 2
    cell = np.minimum(np.maximum(places.astype(np.intp), 0), values.size - 6)
    u, total = places - cell, powers[5][cell]
    for row in powers[4::-1]:
        total *= u
        total += row[cell]
    return total


def _edge(z: Array, gain: Array, sign: int) -> float:
    """Where the gain from exercising changes sign."""
    rising = -sign * gain
    above = np.flatnonzero(gain <= 0 if sign > 0 else gain > 0)
    if above.size == 0:
        return math.inf
    if above[0] == 0:
        return -math.inf
    places = above[0] - 1 + _FINE
    return float(z[0] + (z[1] - z[0]) * np.interp(0.0, _interpolate(rising, places), places))
