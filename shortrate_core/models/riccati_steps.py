"""The Riccati equation ∂B/∂t = κ(t)B + ½σ(t)²B² − 1, with coefficients that change in steps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, count, number, numbers
from shortrate_core.models.riccati import Riccati
from shortrate_core.steps import Steps, volatility_steps

MAX_PIECES = 500
_MAX_GROWTH = 100.0


class Flow(NamedTuple):
    """The solution over an interval. From the value b at its end, it is B + D·b/(1 + G·b/2).

    So B is the bond's B(t, T), and D is ∂B/∂T.
    """

    B: Values
    D: Values
    G: Values

    @staticmethod
    def constant(kappa: float, sigma: float, span: Array) -> "Flow":
        """The exact flow for constant coefficients."""
        B = Riccati(kappa, sigma**2).B(span)
        return Flow(B, np.maximum(1 - kappa * B - (sigma * B) ** 2 / 2, 0.0), sigma**2 * B)

    def then(self, later: "Flow") -> "Flow":
        """The flow over this interval and the next."""
        damping = 1 / (1 + self.G * (later.B / 2))
        D, kept = self.D * damping, later.D * damping
        return Flow(self.B + D * later.B, D * kept, later.G + self.G * kept)


@dataclass(frozen=True)
class Schedule:
    """κ(t) and σ(t)."""

    kappa: Steps
    sigma: Steps

    @staticmethod
    def of(kappa: float | Steps, sigma: float | Steps) -> "Schedule":
        """A checked schedule from constants or Steps."""
        speeds = kappa if isinstance(kappa, Steps) else Steps((), [number("kappa", kappa)])
        schedule = Schedule(speeds, volatility_steps("sigma", sigma))
        count(
            "The number of steps in kappa and sigma", len(schedule.breaks) + 1, at_most=MAX_PIECES
        )
        return schedule

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        return tuple(sorted({*self.kappa.breaks, *self.sigma.breaks}))

    def pieces(self, start: ArrayLike, end: ArrayLike) -> Iterator[tuple[float, float, Array]]:
        """κ, σ and the time spent between `start` and `end`, for each piece in order."""
        start, end = numbers("t", start), numbers("T", end)
        lefts, rights = (0.0, *self.breaks), (*self.breaks, np.inf)
        first, last, growth = start.min(initial=np.inf), end.max(initial=0.0), 0.0
        for a, b, k, s in zip(lefts, rights, self.kappa(lefts), self.sigma(lefts), strict=True):
            if a < last and b > first:
                growth += max(-k, 0.0) * (min(b, last) - max(a, first))
                if growth > _MAX_GROWTH:
                    raise InputError(
                        f"Negative mean reversion over {last:g} years makes the rate grow beyond "
                        "floating point. Use a shorter horizon or a κ closer to 0."
                    )
                yield float(k), float(s), np.maximum(np.minimum(end, b) - np.maximum(start, a), 0.0)

    def flow(self, start: ArrayLike, end: ArrayLike) -> Flow:
        """The flow from `start` to `end`, exact on each piece."""
        zero = np.zeros(np.broadcast(start, end).shape)[()]
        flow = Flow(zero, zero + 1, zero)
        for kappa, sigma, span in self.pieces(start, end):
            flow = flow.then(Flow.constant(kappa, sigma, span))
        return flow
