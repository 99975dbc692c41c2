"""One simulation step of any process, from one standard normal a path."""

import math

import numpy as np
import scipy

from shortrate_core.checks import Array
from shortrate_core.models.base import Process

_ITERATIONS, _HALVINGS = 2, 3


def drift_slope(process: Process, x: Array, t: float | Array) -> Array:
    """∂drift/∂x by a forward difference, which stays inside the process's range."""
    bump = 1e-6 * (np.abs(x) + 1e-2)
    return (process.drift(x + bump, t) - process.drift(x, t)) / bump


def euler_step(process: Process, x: Array, start: float, end: float, normals: Array) -> Array:
    """x + drift·Δt + volatility·√Δt·Z. Weak order 1. It can overshoot a lower bound."""
    dt = end - start
    return x + process.drift(x, start) * dt + process.volatility(x, start) * math.sqrt(dt) * normals


def moment_step(process: Process, x: Array, start: float, end: float, normals: Array) -> Array:
    """A step with the mean and variance of the locally linear process. Weak order 1.

    The mean is exact for a linear drift. Above a lower bound the draw is Andersen's
    quadratic-exponential one, which keeps both moments and never crosses the bound.
    """
    dt, middle, lower = end - start, (start + end) / 2, process.lower_bound
    growth = np.minimum(drift_slope(process, x, middle) * dt, 1.0)
    mean = np.maximum(x + process.drift(x, middle) * dt * scipy.special.exprel(growth), lower)
    variance = process.volatility((x + mean) / 2, middle) ** 2 * dt
    variance = variance * scipy.special.exprel(2 * growth)
    if lower == -math.inf:
        return mean + np.sqrt(variance) * normals
    height = np.maximum(mean - lower, 1e-100)
    dispersion = variance / height**2
    if (near := dispersion > 1).any():
        halfway = np.maximum((x + mean)[near] / 2 - lower, 1e-100)
        dispersion[near] *= _share_of_noise(process, halfway, middle, dt)
    centre = np.sqrt(1 - np.minimum(dispersion, 1.5) / 2)
    ratio = (np.sqrt(centre) + np.sqrt(1 - centre) * normals) ** 2
    wide = dispersion > 1.5
    if wide.any():
        chance_above = 2 / (dispersion[wide] + 1)
        tail = np.log(chance_above) - scipy.special.log_ndtr(-normals[wide])
        ratio[wide] = np.maximum(tail, 0.0) / chance_above
    return lower + (mean - lower) * ratio


def refined_step(
    process: Process,
    x: Array,
    start: float,
    end: float,
    normals: Array,
    rng: np.random.Generator,
    halvings: int = _HALVINGS,
) -> Array:
    """`moment_step`, halved along a Brownian bridge for the paths that need it.

    Where volatility grows faster than the height above the bound, as in CKLS with γ > 1, one step
    can throw a high path down to the bound. The true path calms down on the way.
    """
    moved, lower = moment_step(process, x, start, end, normals), process.lower_bound
    if not halvings or lower == -math.inf:
        return moved
    height, volatility = x - lower, np.broadcast_to(np.abs(process.volatility(x, start)), x.shape)
    rough = np.flatnonzero(volatility * math.sqrt(end - start) > height / 2)
    halfway = np.abs(process.volatility(lower + height[rough] / 2, start))
    rough = rough[halfway < 0.499 * volatility[rough]]
    if rough.size:
        whole, bridge = normals[rough], rng.standard_normal(rough.size)
        first, second = (whole + bridge) / math.sqrt(2), (whole - bridge) / math.sqrt(2)
        middle = (start + end) / 2
        between = refined_step(process, x[rough], start, middle, first, rng, halvings - 1)
        moved[rough] = refined_step(process, between, middle, end, second, rng, halvings - 1)
    return moved


def _share_of_noise(process: Process, height: Array, t: float, dt: float) -> Array:
    """E σ²(X)/σ²(E X) halfway through a step that stays close to the lower bound.

    A path that rests on the bound gets no shocks. X is taken to be above it with some chance p,
    at `height`/p, where p is that of Andersen's draw for the variance that this gives. The share
    is 1 where σ² is linear, as in CIR, and is found by iteration where σ² is concave.
    """
    lower = process.lower_bound
    usual = process.volatility(lower + height, t) ** 2
    variance = usual
    for _ in range(_ITERATIONS):
        chance = np.minimum(2 / (1 + variance * dt / (2 * height**2)), 1.0)
        averaged = np.fmin(chance * process.volatility(lower + height / chance, t) ** 2, usual)
        variance = np.sqrt(variance * averaged)
    return np.where(usual > 0, variance / np.maximum(usual, 1e-300), 1.0)
