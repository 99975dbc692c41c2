"""What a fit to the curve leaves to check: its repricing, and where a fitted level is negative."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, count, increasing, number
from shortrate_core.curve import Curve
from shortrate_core.methods.simulation import MAX_VALUES, simulate
from shortrate_core.models.base import OneFactorModel


@dataclass(frozen=True, eq=False)
class Repricing:
    """Simulated discount factors, one row a path, beside the curve's `prices`."""

    maturities: Array
    discounts: Array
    prices: Array

    @property
    def mean(self) -> Array:
        return self.discounts.mean(axis=0)

    @property
    def yield_errors(self) -> Array:
        """The simulated zero rates less the curve's."""
        return np.log(self.prices / self.mean) / self.maturities

    @property
    def yield_std_errors(self) -> Array:
        error = self.discounts.std(axis=0, ddof=1) / math.sqrt(len(self.discounts))
        return error / (self.mean * self.maturities)


def reprice(
    model: OneFactorModel,
    curve: Curve,
    maturities: ArrayLike,
    n_paths: int,
    seed: int | None = None,
    *,
    max_step: float | None = None,
    lowered_by: Callable[[Array], Array] | None = None,
) -> Repricing:
    """Price bonds by simulation. `lowered_by(t)` is taken off every path, to see what that does."""
    T = increasing("maturities", maturities, above=0)
    count("n_paths", n_paths, at_least=2, at_most=MAX_VALUES)
    discounts = simulate(model, np.append(0, T), n_paths, seed, max_step=max_step).discounts[:, 1:]
    if lowered_by is not None:
        times = np.union1d(np.linspace(0, T[-1], 601), T)
        area = scipy.integrate.cumulative_trapezoid(lowered_by(times), times, initial=0)
        number("The integral of the amount taken off the paths", area.max(), at_most=100)
        discounts = discounts * np.exp(area[np.searchsorted(times, T)])
    return Repricing(T, discounts, curve.discount(T))


def negative_spans(times: Array, values: Array) -> list[tuple[float, float]]:
    """The intervals on which the straight lines through the points are below zero."""
    below = values < -1e-12
    i = np.flatnonzero(below[:-1] != below[1:])
    share = np.clip(values[i] / (values[i] - values[i + 1]), 0, 1)
    crossings = times[i] + share * (times[i + 1] - times[i])
    ends = np.concatenate([times[:1][below[:1]], crossings, times[-1:][below[-1:]]]).tolist()
    return list(zip(ends[::2], ends[1::2], strict=True))
