"""A piecewise-constant function of time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import (
    LARGEST,
    Array,
    InputError,
    Values,
    count,
    increasing,
    number,
    numbers,
)

MAX_BREAKS = 1_000
_MAX_TERMS = 20_000_000


@dataclass(frozen=True, init=False)
class Steps:
    """values[0] before breaks[0], values[i] from breaks[i − 1] on.

    >>> float(Steps([1.0, 4.0], [0.014, 0.011, 0.008])(2.5))
    0.011
    """

    breaks: tuple[float, ...]
    values: tuple[float, ...]

    def __init__(self, breaks: ArrayLike, values: ArrayLike) -> None:
        times = numbers("breaks", breaks)
        if count("The number of breaks", times.size, at_least=0, at_most=MAX_BREAKS):
            times = increasing("breaks", times, above=0)
        levels = np.atleast_1d(numbers("values", values))
        if levels.shape != (times.size + 1,):
            raise InputError(
                f"There are {times.size} breaks and {levels.size} values. "
                "Give one more value than breaks."
            )
        object.__setattr__(self, "breaks", tuple(times.tolist()))
        object.__setattr__(self, "values", tuple(levels.tolist()))

    def __call__(self, t: ArrayLike) -> Values:
        return np.array(self.values)[np.searchsorted(self.breaks, numbers("t", t), side="right")]

    def __mul__(self, other: "Steps") -> "Steps":
        starts = np.union1d((0.0, *self.breaks), other.breaks)
        return Steps(starts[1:], self(starts) * other(starts))

    def convolve(
        self, primitive: Callable[[Array], Array], start: ArrayLike, end: ArrayLike
    ) -> Values:
        """∫ self(s) f(end − s) ds from start to end, where primitive(u) = ∫₀ᵘ f."""
        end = np.asarray(end, dtype=float)[..., None]
        if self.breaks:
            terms = np.broadcast(start, end[..., 0]).size * len(self.breaks)
            count("The number of times multiplied by breaks", terms, at_least=0, at_most=_MAX_TERMS)
        edges = np.clip((-np.inf, *self.breaks, np.inf), np.asarray(start)[..., None], end)
        return -np.diff(primitive(end - edges)) @ np.array(self.values)


def volatility_steps(name: str, sigma: float | Steps) -> Steps:
    """A constant or piecewise-constant volatility as checked Steps."""
    if isinstance(sigma, Steps):
        numbers(name, sigma.values, at_least=0, at_most=LARGEST)
        return sigma
    return Steps((), (number(name, sigma, at_least=0, at_most=LARGEST),))
