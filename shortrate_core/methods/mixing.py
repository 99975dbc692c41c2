"""Simulate only the volatility, and keep the rest of the rate's law exact.

Split the rate's shock as dW = χ dZ + √(1 − χ²) dZ′, where Z drives the volatility. Given the path
of Z, the factor x and its integral I = ∫x dt are jointly normal. So the model is a mixture of
Gaussian ones, and bonds, caplets and probabilities have a formula on each path.

The volatility is drawn exactly at the ends of each step. Within a step, the variance takes the
trapezoid rule and the correlated shock takes Milstein's term. At α = 0 any steps are exact.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, count, increasing, number
from shortrate_core.decay import loading, loading_integral, loading_square_integral, remaining
from shortrate_core.methods.simulation import MAX_DRAWS, MAX_STEPS
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.steps import Steps

MAX_PATHS = 1_000_000
Progress = Callable[[float], None]


@runtime_checkable
class RandomVolatility(Protocol):
    """Hull–White with σ(t) multiplied by min(v^β, ceiling), where dv = α(t)·v dZ."""

    @property
    def hull_white(self) -> HullWhite: ...

    @property
    def alphas(self) -> Steps: ...

    @property
    def beta(self) -> float: ...

    @property
    def chi(self) -> float: ...

    @property
    def ceiling(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Mixture:
    """The normal law of x and I at one time, given each path of the volatility."""

    mean: Array
    integral_mean: Array
    variance: Values = 0.0
    integral_variance: Values = 0.0
    covariance: Values = 0.0
    multiplier: Values = 1.0  # min(v^β, ceiling) at this time
    peak: Values = 1.0  # its highest value so far

    @property
    def log_discount(self) -> Array:
        """ln E e^(−I) on each path."""
        return self.integral_variance / 2 - self.integral_mean

    def drawn(self, rng: np.random.Generator) -> "Mixture":
        """One draw of x and I on each path, as a law with no spread."""
        first, second = rng.standard_normal((2, self.mean.size))
        spread = np.sqrt(self.variance)
        shared = self.covariance / np.where(spread > 0, spread, 1.0)
        own = np.sqrt(np.maximum(self.integral_variance - shared**2, 0.0))
        x, integral = self.mean + spread * first, self.integral_mean + shared * first + own * second
        return Mixture(x, integral, multiplier=self.multiplier, peak=self.peak)


def mixtures(
    model: RandomVolatility,
    times: ArrayLike,
    n_paths: int,
    rng: np.random.Generator,
    *,
    mirrored: bool = True,
    drawn: bool = False,
    max_step: float | None = None,
    progress: Progress | None = None,
) -> Iterator[tuple[Mixture, Mixture]]:
    """At each of `times`, the model's mixture and that of Hull–White with the same shocks Z.

    `mirrored` gives the second half of the paths the first half's shocks with the other sign.
    `drawn` draws the model's x and I at each time and goes on from there, which makes plain paths.
    By default a step is at most a quarter of a year, and a sixteenth of the horizon.
    """
    times = increasing("times", times, at_least=0)
    n_paths = count("n_paths", n_paths, at_least=8 if mirrored else 1, at_most=MAX_PATHS)
    if mirrored and n_paths % 2:
        raise InputError(f"n_paths is {n_paths}. Paths come in pairs, so give an even number.")
    grid = _grid(model, times, n_paths, max_step)
    dt, middles = np.diff(grid), (grid[:-1] + grid[1:]) / 2
    alphas, moves = model.alphas(middles), _moves(model, dt, middles)
    beta, top = model.beta, math.log(model.ceiling)

    log_level = np.zeros(n_paths)  # β ln v
    now = plain = Mixture(np.zeros(n_paths), np.zeros(n_paths))
    if times[0] == 0:
        yield now, plain
    for i, (move, wanted) in enumerate(zip(moves, np.isin(grid[1:], times), strict=True)):
        z = rng.standard_normal(n_paths // 2 if mirrored else n_paths)
        z = np.concatenate([z, -z]) if mirrored else z
        a = alphas[i] * math.sqrt(dt[i])
        # v^β has the volatility βα and the drift β(β − 1)α²/2. On the ceiling it has neither.
        within = beta * a / 2 * (z * z - 1 + (beta - 1) * a / 2 * z)
        shock = now.multiplier * (z + within * (log_level < top))
        log_level += beta * a * (z - a / 2)
        multiplier = np.exp(np.minimum(log_level, top))
        now = move.apply(now, shock, multiplier)
        plain = move.apply(plain, z, 1.0)
        if progress:
            progress((i + 1) / dt.size)
        if wanted:
            now = now.drawn(rng) if drawn else now
            yield now, plain


def without_random_volatility(model: RandomVolatility) -> HullWhite:
    """The Hull–White model inside a checked model."""
    if not isinstance(model, RandomVolatility):
        raise InputError(f"model is a {type(model).__name__}. Give a HullWhiteSABR model.")
    return model.hull_white


def paired(samples: Array) -> Array:
    """The average of each path and its mirror image. These are independent, and the paths not."""
    half = samples.shape[-1] // 2
    return (samples[..., :half] + samples[..., half:]) / 2


def control_weight(samples: Array, controls: Array) -> Values:
    """The multiple of the control to take off the samples, along the last axis.

    It is the regression slope, kept within 0 and 2: in a far tail a few paths can make it wild.
    """
    centred = controls - controls.mean(axis=-1, keepdims=True)
    spread = (centred**2).sum(axis=-1)
    covariance = (centred * (samples - samples.mean(axis=-1, keepdims=True))).sum(axis=-1)
    # A control that varies only by rounding is already exact, and is left out.
    varies = spread > 1e-24 * (controls**2).sum(axis=-1) + 1e-200
    return np.where(varies, np.clip(covariance / np.where(varies, spread, 1.0), 0, 2), 0.0)


def std_error(samples: Array) -> Values:
    """The standard error of the mean of independent samples, along the last axis."""
    return samples.std(axis=-1, ddof=1) / math.sqrt(samples.shape[-1])


def weights(log_weights: Array) -> tuple[Array, float]:
    """e^(log_weights) scaled to a mean of 1, and the logarithm of the mean before scaling."""
    largest = float(log_weights.max())
    raw = np.exp(log_weights - largest)
    return raw / raw.mean(), largest + math.log(raw.mean())


@dataclass(frozen=True)
class _Move:
    """One step: how x carries over, what a unit of Z's shock adds, and the spread beyond that."""

    remaining: float
    loading: float
    to_rate: float
    to_integral: float
    variance: float
    integral_variance: float
    covariance: float

    def apply(self, old: Mixture, shock: Array, multiplier: Values) -> Mixture:
        R, B = self.remaining, self.loading
        square = (old.multiplier**2 + multiplier**2) / 2
        covariance = old.covariance + B * old.variance
        carried = old.integral_variance + B * (old.covariance + covariance)
        return Mixture(
            mean=R * old.mean + self.to_rate * shock,
            integral_mean=old.integral_mean + B * old.mean + self.to_integral * shock,
            variance=R * R * old.variance + self.variance * square,
            integral_variance=carried + self.integral_variance * square,
            covariance=R * covariance + self.covariance * square,
            multiplier=multiplier,
            peak=np.maximum(old.peak, multiplier),
        )


def _moves(model: RandomVolatility, dt: Array, middles: Array) -> list[_Move]:
    kappa, sigma = model.hull_white.kappa, model.hull_white.factor.sigma(middles)
    remaining(2 * kappa, dt.sum())  # refuses a rate that would overflow
    B = loading(kappa, dt)
    to_rate = model.chi * sigma * B / np.sqrt(dt)
    to_integral = model.chi * sigma * loading_integral(kappa, dt) / np.sqrt(dt)
    columns = (
        remaining(kappa, dt),
        B,
        to_rate,
        to_integral,
        np.maximum(sigma**2 * loading(2 * kappa, dt) - to_rate**2, 0.0),
        sigma**2 * loading_square_integral(kappa, dt) - to_integral**2,
        sigma**2 * B**2 / 2 - to_rate * to_integral,
    )
    return [_Move(*row) for row in np.column_stack(columns).tolist()]


def _grid(model: RandomVolatility, times: Array, n_paths: int, max_step: float | None) -> Array:
    """0, the given times and the jumps of σ and α, with the gaps cut into equal steps."""
    horizon = times[-1]
    step = min(0.25, horizon / 16) if max_step is None else number("max_step", max_step, above=0)
    breaks = [b for b in (*model.hull_white.factor.breaks, *model.alphas.breaks) if b < horizon]
    knots = np.union1d([0.0, *breaks], times)
    cuts = np.maximum(np.ceil(np.diff(knots) / step - 1e-9), 1)
    if cuts.sum() > min(MAX_STEPS / 10, MAX_DRAWS / 5 / n_paths):
        raise InputError(
            f"{n_paths:,} paths of {cuts.sum():,.0f} steps are over the limit of "
            f"{MAX_STEPS // 10:,} steps and {MAX_DRAWS // 5:,} draws. Use fewer paths, less time "
            "or a larger max_step."
        )
    counts = np.append(0, cuts.cumsum())
    return np.interp(np.arange(counts[-1] + 1), counts, knots)
