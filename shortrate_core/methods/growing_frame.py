"""A process seen at its own scale, for densities that a straight-line drift pulls apart."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values
from shortrate_core.methods.grid import FAR, coefficients
from shortrate_core.models.base import Process

# The range of ln a at the horizon. Below it a fixed grid does as well; above it rates explode.
_LEAST_GROWTH, _MOST_GROWTH = 0.5, 15.0


@dataclass(frozen=True, eq=False)
class GrowingFrame(Process):
    """y = (x − m(t))/a(t), where m′ = μ(m, t) and a′ = μₓa. So dy = σ(m + ay, t)/a dW."""

    process: Process
    times: Array
    path: Array
    log_scale: Array

    def position(self, y: ArrayLike, t: ArrayLike) -> Values:
        """x = m(t) + a(t)y."""
        centre = np.interp(np.asarray(t, dtype=float), self.times, self.path)
        return centre + self._scale(t) * np.asarray(y)

    @property
    def initial(self) -> float:
        return 0.0

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return np.zeros(np.shape(x))[()]

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.process.volatility(self.position(x, t), t) / self._scale(t)

    @property
    def time_homogeneous(self) -> bool:
        return False

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.process.breaks

    def _scale(self, t: ArrayLike) -> Values:
        return np.exp(np.interp(np.asarray(t, dtype=float), self.times, self.log_scale))


def growing_frame(process: Process, clock: Array) -> GrowingFrame | None:
    """The frame over `clock`, for an unbounded process whose drift is a rising straight line.

    On a fixed grid such a drift soon outweighs the shocks in every cell, which smears the density.
    """
    if process.lower_bound > -math.inf:
        return None
    reach = np.geomspace(1e-4, FAR, 33)
    offsets = np.concatenate([[0.0, 1.0], reach, -reach])
    drift = coefficients(process, process.initial + offsets, (clock[:-1] + clock[1:]) / 2)[0]
    drift, dt = np.broadcast_to(drift, (clock.size - 1, offsets.size)), np.diff(clock)
    if not np.isfinite(drift).all():
        return None
    start, slope = drift[:, :1], drift[:, 1:2] - drift[:, :1]
    growth = slope[:, 0] * dt
    if growth.min() < 0 or not _LEAST_GROWTH < growth.sum() < _MOST_GROWTH:
        return None
    if not np.allclose(drift, start + slope * offsets, rtol=1e-9, atol=1e-12):
        return None
    log_scale = np.append(0.0, growth.cumsum())
    pushes = start[:, 0] * dt * scipy.special.exprel(growth) * np.exp(-log_scale[1:])
    path = process.initial + np.exp(log_scale) * np.append(0.0, pushes.cumsum())
    return GrowingFrame(process, clock, path, log_scale)
