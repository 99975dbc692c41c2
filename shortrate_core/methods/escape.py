"""Paths of a process that may explode or leave its domain, each followed until it does."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array, count, exponential, generator, number
from shortrate_core.methods.grid import FAR
from shortrate_core.methods.schemes import moment_step
from shortrate_core.models.base import Process

MAX_VALUES = 10_000_000


@dataclass(frozen=True, eq=False)
class WatchedPaths:
    """One row a path, which is NaN from the time that it is lost.

    A path has `exploded` if it passed ±`FAR`. Any other lost path came to a rate or a time at
    which the drift or the volatility is undefined.
    """

    times: Array
    rates: Array
    exploded: NDArray[np.bool_]

    @property
    def lost(self) -> Array:
        """The share of the paths lost by each time."""
        return np.isnan(self.rates).mean(axis=0)

    @property
    def loss_times(self) -> Array:
        """When each path was lost: infinite if it was not."""
        return np.append(self.times, np.inf)[np.isfinite(self.rates).sum(axis=1)]

    @property
    def last_rates(self) -> Array:
        """Where each path was last seen."""
        return self.rates[np.arange(len(self.rates)), np.isfinite(self.rates).sum(axis=1) - 1]

    def discounts(self, columns: NDArray[np.int_]) -> Array:
        """exp(−∫r dt) up to the times with these indices, by the trapezoid rule."""
        ends = self.rates[:, :1] + self.rates[:, columns]
        integrals = (self.rates.cumsum(axis=1)[:, columns] - ends / 2) * self.times[1]
        return exponential("A simulated discount factor", -integrals)


def watch_paths(
    process: Process,
    horizon: float,
    steps: int,
    n_paths: int,
    seed: int | None = None,
    *,
    ceiling: float = math.inf,
) -> WatchedPaths:
    """Paths on even steps. `ceiling` is a level that the process cannot pass, though a step can."""
    horizon = number("horizon", horizon, above=0)
    steps = count("steps", steps, at_most=20_000)
    n_paths = count("n_paths", n_paths, at_most=MAX_VALUES // steps)
    rng, times = generator(seed), np.linspace(0, horizon, steps + 1)
    rates, exploded = np.empty((steps + 1, n_paths)), np.zeros(n_paths, dtype=bool)
    rates[0] = process.initial
    with np.errstate(all="ignore"):
        for i in range(steps):
            x = moment_step(process, rates[i], times[i], times[i + 1], rng.standard_normal(n_paths))
            gone = np.abs(np.minimum(x, ceiling, out=x)) > FAR
            failed = np.isnan(x) & ~np.isnan(rates[i])
            if failed.any():  # An overflow within the step is an explosion too.
                start = rates[i, failed]
                sizes = np.abs(process.drift(start, times[i])) + process.volatility(start, times[i])
                gone[failed] = sizes * times[1] > FAR
            exploded |= gone
            rates[i + 1] = np.where(gone, np.nan, x)
    return WatchedPaths(times, rates.T, exploded)
