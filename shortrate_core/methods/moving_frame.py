"""A process seen from its own noiseless path, for densities that travel far beside their width."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values
from shortrate_core.methods.schemes import drift_slope
from shortrate_core.models.base import Process
from shortrate_core.odes import solve_odes

_FAR_TRAVEL = 5.0
_CLEAR_OF_BOUND = 4.0


@dataclass(frozen=True, eq=False)
class MovingFrame(Process):
    """y = x − m(t), where m′ = μ(m, t). So dy = (μ(m + y, t) − μ(m, t)) dt + σ(m + y, t) dW."""

    process: Process
    times: Array
    path: Array

    def centre(self, t: ArrayLike) -> Values:
        """m(t)."""
        return np.interp(np.asarray(t, dtype=float), self.times, self.path)

    def position(self, y: ArrayLike, t: ArrayLike) -> Values:
        """x = m(t) + y."""
        return self.centre(t) + np.asarray(y)

    @property
    def initial(self) -> float:
        return 0.0

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.process.drift(self._inside(x, t), t) - self.process.drift(self.centre(t), t)

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.process.volatility(self._inside(x, t), t)

    @property
    def time_homogeneous(self) -> bool:
        return False

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.process.breaks

    def _inside(self, y: ArrayLike, t: ArrayLike) -> Values:
        return np.maximum(self.position(y, t), self.process.lower_bound)


def moving_frame(process: Process, clock: Array) -> MovingFrame | None:
    """The frame of the noiseless path over `clock`, or None where a fixed grid does better.

    A frame pays when the path covers many standard deviations and stays clear of the lower bound.
    The variance is estimated along the path, from v′ = 2μₓv + σ².
    """
    lower = process.lower_bound
    with np.errstate(all="ignore"):
        solved = solve_odes(
            lambda x, t: process.drift(np.maximum(x, lower), t),
            [process.initial],
            clock,
            rtol=1e-10,
            atol=1e-13,
            hmax=0.0 if process.time_homogeneous else clock[-1] / 100,
        )
        if solved is None:
            return None
        path = solved[:, 0]
        x, t, dt = (path[:-1] + path[1:]) / 2, (clock[:-1] + clock[1:]) / 2, np.diff(clock)
        growth = 2 * drift_slope(process, x, t) * dt
        added = process.volatility(x, t) ** 2 * dt * scipy.special.exprel(growth)
        variance, spreads = 0.0, []
        for kept, new in zip(np.exp(growth).tolist(), added.tolist(), strict=True):
            variance = kept * variance + new
            spreads.append(math.sqrt(variance))
        travels = np.ptp(path) > _FAR_TRAVEL * spreads[-1]
        clear = np.all(path[1:] - lower > _CLEAR_OF_BOUND * np.array(spreads))
    return MovingFrame(process, clock, path) if travels and clear else None
