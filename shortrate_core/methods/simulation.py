"""Monte Carlo paths of the short rate and its discount factor."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import (
    Array,
    InputError,
    count,
    exponential,
    generator,
    increasing,
    number,
    one_of,
    shown,
)
from shortrate_core.methods.gamma_table import TabledGenerator
from shortrate_core.methods.schemes import drift_slope, euler_step, refined_step
from shortrate_core.models.base import GaussianMove, OneFactorModel, Process, Step

SCHEMES = ("auto", "moments", "euler")
MAX_VALUES = 60_000_000
MAX_DRAWS = 500_000_000
MAX_STEPS = 200_000
_EXPLODED = 1e8
_LARGE_JOB = 1_000_000


@dataclass(frozen=True, eq=False)
class Paths:
    """Simulated paths: one row a path and one column a time.

    `rates` is read-only, because the discount factors are worked out from it on first use.
    """

    times: Array
    rates: Array
    _integrate: Callable[[], Array] = field(repr=False)
    # Whether `_integrate` makes a new array each time, which the discounts may then overwrite.
    _disposable: bool = field(default=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        self.rates.flags.writeable = False

    @cached_property
    def discounts(self) -> Array:
        """exp(−∫₀ᵗ r ds) along each path, worked out on first use."""
        integral = self._integrate()
        logs = np.negative(integral, out=integral if self._disposable else None)
        exponential("A simulated discount factor", logs.max())  # refuses an overflow
        return np.exp(logs, out=logs)


@runtime_checkable
class OffersPaths(Protocol):
    """A model with several factors, which draws its own paths from checked arguments."""

    def own_paths(
        self, times: Array, n_paths: int, rng: np.random.Generator, max_step: float | None
    ) -> Paths: ...


@dataclass(frozen=True)
class SampleMean:
    """A Monte Carlo estimate with its standard error."""

    value: float
    std_error: float


def sample_mean(samples: ArrayLike) -> SampleMean:
    """The average of independent samples, with its standard error."""
    values = np.asarray(samples, dtype=float).ravel()
    count("The number of samples", values.size, at_least=2, at_most=MAX_VALUES)
    return SampleMean(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(values.size))


def simulate(
    model: OneFactorModel | OffersPaths,
    times: ArrayLike,
    n_paths: int,
    seed: int | None = None,
    *,
    scheme: str = "auto",
    max_step: float | None = None,
) -> Paths:
    """Paths of the short rate at `times`, which start at 0.

    "auto" takes the exact transition where the model has one, and "moments" otherwise. In a
    Gaussian model the discount factor is then exact too. Elsewhere it is the trapezoid rule, on
    steps cut to `max_step` years: by default at most a month (a week for "moments"), and short
    beside the mean-reversion time. "euler" is the textbook step on `times` as given, floored at
    the lower bound. With one seed and the same steps, all models get the same normal shocks.
    A model with several factors has one scheme, its own.
    """
    if not isinstance(model, OneFactorModel | OffersPaths):
        raise InputError(f"model is {shown(model)}. Give a model, such as Vasicek(…).")
    times, n_paths = checked_grid(times, n_paths)
    if max_step is not None:
        max_step = number("max_step", max_step, above=0)
    one_of("scheme", scheme, SCHEMES)
    rng = generator(seed)
    if not isinstance(model, OneFactorModel):
        one_of("With several factors, scheme", scheme, ("auto",))
        return model.own_paths(times, n_paths, rng, max_step)
    if scheme == "auto" and model.rate_is_linear:
        move = model.factor.gaussian_move(times[:-1], times[1:])
        if move is not None:
            return _gaussian_paths(model, move, times, n_paths, rng)
    step, usual_step = _stepper(model.factor, scheme)
    return _stepped_paths(model, step, max_step or usual_step, times, n_paths, rng)


def checked_grid(times: ArrayLike, n_paths: int) -> tuple[Array, int]:
    """The times and the number of paths of a simulation, within the size limit."""
    times = increasing("times", times, at_least=0)
    if times[0] != 0:
        raise InputError(f"times starts at {times[0]:g}. Put 0 first.")
    count("The number of times", times.size, at_most=MAX_STEPS + 1)
    return times.copy(), count("n_paths", n_paths, at_most=MAX_VALUES // times.size)


def _stepper(process: Process, scheme: str) -> tuple[Step, float]:
    """The step function of a scheme, and its usual longest step."""
    if scheme == "euler":
        return (
            lambda x, a, b, z, _: np.maximum(euler_step(process, x, a, b, z), process.lower_bound)
        ), math.inf
    with np.errstate(all="ignore"):
        speed = abs(float(drift_slope(process, np.array([process.initial]), 0.0)[0]))
    short = max(0.25 / speed, 1e-3) if speed > 0 else math.inf
    if scheme == "auto" and process.exact_step is not None:
        return process.exact_step, min(1 / 12, short)
    return partial(refined_step, process), min(1 / 50, short)


def _gaussian_paths(
    model: OneFactorModel, move: GaussianMove, times: Array, n_paths: int, rng: np.random.Generator
) -> Paths:
    shift, spread = model.shift(times), np.sqrt(move.variance)
    offset = move.offset + shift[1:] - move.remaining * shift[:-1]
    # Time runs down the rows, so that each step works in place on one block of memory.
    rates = np.empty((times.size, n_paths))
    rates[0] = model.r0
    with np.errstate(all="ignore"):
        for i, row in enumerate(rates[1:]):
            rng.standard_normal(out=row)
            row *= spread[i]
            row += offset[i]
            row += move.remaining[i] * rates[i]
    if not np.isfinite(rates[-1]).all():
        raise _explosion(times[-1])

    def integrate() -> Array:
        """∫r given both ends of each step is normal: a regression on the shock, plus noise."""
        slope = move.covariance / np.where(move.variance > 0, move.variance, 1.0)
        noise = np.sqrt(np.maximum(move.integral_variance - slope * move.covariance, 0.0))
        constant = move.integral_offset - slope * move.offset + np.diff(model.shift_integral(times))
        on_start = move.loading - slope * move.remaining
        constant -= on_start * shift[:-1] + slope * shift[1:]
        total = np.zeros(rates.shape)
        for i, row in enumerate(total[1:]):
            rng.standard_normal(out=row)
            row *= noise[i]
            row += total[i] + constant[i] + on_start[i] * rates[i] + slope[i] * rates[i + 1]
        return total.T

    return Paths(times, rates.T, integrate, _disposable=True)


def _stepped_paths(
    model: OneFactorModel,
    step: Step,
    longest: float,
    times: Array,
    n_paths: int,
    rng: np.random.Generator,
) -> Paths:
    cuts = np.maximum(np.ceil(np.diff(times) / longest - 1e-9), 1)
    if cuts.sum() > min(MAX_STEPS, MAX_DRAWS / n_paths):
        raise InputError(
            f"{n_paths:,} paths of {cuts.sum():,.0f} steps are over the limit of {MAX_STEPS:,} "
            f"steps and {MAX_DRAWS:,} draws. Use fewer paths, less time or a larger max_step."
        )
    other_draws = rng.spawn(1)[0]
    if cuts.sum() * n_paths > _LARGE_JOB:
        other_draws = TabledGenerator(other_draws.bit_generator)
    x = np.full(n_paths, model.factor.initial)
    rates = np.empty((times.size, n_paths))
    rates[0] = model.factor_rate(x, 0.0)
    # Where `rates` keeps every step, their integral can wait until it is asked for.
    total = None if model.rate_is_linear and (cuts == 1).all() else np.zeros(rates.shape)
    with np.errstate(all="ignore"):
        for i, pieces in enumerate(cuts):
            if total is not None:
                total[i + 1] = total[i]
            start, dt = times[i], (times[i + 1] - times[i]) / pieces
            for piece in range(int(pieces)):
                a, b = start + piece * dt, start + (piece + 1) * dt
                old, x = x, step(x, a, b, rng.standard_normal(n_paths), other_draws)
                if total is not None:
                    before, after = (model.average_factor_rate(y, a, b) for y in (old, x))
                    total[i + 1] += (before + after) * (dt / 2)
            # The sum of squares is the quicker test, and nearly always settles it.
            if not (x.dot(x) < _EXPLODED**2 or np.abs(x).max() < _EXPLODED):
                raise _explosion(times[i + 1])
            rates[i + 1] = model.factor_rate(x, times[i + 1])
    shift = model.shift(times)
    if shift.any():
        rates += shift[:, None]

    def integrate() -> Array:
        if total is not None:
            return total.T + model.shift_integral(times)
        integral = _trapezoids(rates, shift, times)
        if (known := model.shift_integral(times)).any():
            integral += known[:, None]
        return integral.T

    return Paths(times, rates.T, integrate, _disposable=True)


def _trapezoids(rates: Array, shift: Array, times: Array) -> Array:
    """∫(r − shift) up to each time, a row at a time so that the work stays in the cache."""
    total = np.zeros(rates.shape)
    for i, dt in enumerate(np.diff(times)):
        row = np.add(rates[i], rates[i + 1], out=total[i + 1])
        row -= shift[i] + shift[i + 1]
        row *= dt / 2
        row += total[i]
    return total


def _explosion(t: float) -> InputError:
    return InputError(
        f"By year {t:.3g} a simulated path has exploded or left the range where the model is "
        "defined. Use a shorter horizon, a smaller volatility or stronger mean reversion."
    )
