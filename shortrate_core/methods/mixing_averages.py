"""The curve fit and the law of the rate under random volatility, as averages over its paths.

Each average uses mirrored pairs of paths, and Hull–White on the same shocks as a control variate.
So at α = 0 it is the Hull–White value, with no error.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, count, generator, increasing, number
from shortrate_core.methods.mixing import (
    Mixture,
    Progress,
    RandomVolatility,
    control_weight,
    mixtures,
    paired,
    std_error,
    weights,
    without_random_volatility,
)

MAX_LEVELS = 500


@dataclass(frozen=True, eq=False)
class Refit:
    """The shift φ(t) that reprices today's curve, at each of `times`."""

    times: Array
    shift: Array
    shift_integral: Array  # ∫₀ᵗ φ = ln E e^(−∫x) − ln P(0, t)
    std_error: Array  # of the integral
    effective_paths: Array  # how many equal paths the unequal discount factors amount to


@dataclass(frozen=True, eq=False)
class Tails:
    """The law of the surprise x = r − E r at one time, at each of `levels`."""

    levels: Array
    density: Array
    beyond: Array  # P(x < level) for a level below 0, and otherwise P(x > level)
    std_error: Array  # of `beyond`


def refit(
    model: RandomVolatility,
    times: ArrayLike,
    n_paths: int = 4000,
    seed: int | np.random.Generator | None = None,
    *,
    max_step: float | None = None,
    progress: Progress | None = None,
) -> Refit:
    """Fit today's curve: φ(t) = f(0, t) − E[x·e^(−∫x)]/E[e^(−∫x)].

    Random volatility changes the convexity of every bond, so the Hull–White shift will not do.
    Where `effective_paths` is a small share of the paths, a few of them carry the average, and
    both it and its standard error are likely to be too low.
    """
    times, gaussian = increasing("times", times, at_least=0), without_random_volatility(model)
    walk = mixtures(model, times, n_paths, generator(seed), max_step=max_step, progress=progress)
    exact = gaussian.factor.gaussian_move(0.0, times)
    rows = []
    for i, (own, plain) in enumerate(walk):
        (w, log_mean), (plain_w, plain_log_mean) = (weights(m.log_discount) for m in (own, plain))
        # x and ∫x have mean 0, which makes them controls too.
        pairs, plain_pairs, drift = paired(w), paired(plain_w), paired(own.integral_mean)
        a = control_weight(pairs, -drift)
        pairs += a * drift
        b = control_weight(pairs, plain_pairs)
        plain_error = plain_log_mean - exact.integral_variance[i] / 2
        integral = log_mean + a * drift.mean() - b * plain_error
        gap = _gap(own, w) + own.mean.mean() - b * (_gap(plain, plain_w) - exact.covariance[i])
        rows.append((gap, integral, std_error(pairs - b * plain_pairs), w.size**2 / (w @ w)))
    gaps, integrals, errors, effective = np.array(rows).T
    shift = gaussian.curve.forward_rate(times) + gaps
    return Refit(times, shift, integrals - gaussian.curve.log_discount(times), errors, effective)


def tails(
    model: RandomVolatility,
    t: float,
    levels: ArrayLike,
    n_paths: int = 4000,
    seed: int | None = None,
    *,
    max_step: float | None = None,
    progress: Progress | None = None,
) -> Tails:
    """The risk-neutral density of r(t) − E r(t), and the chance that it is beyond each level.

    Each path adds a normal law, which reaches further into the tails than a count of outcomes.
    As χ nears ±1 those laws narrow, and the density turns ragged. Far out, the few paths with the
    highest volatility decide: distrust a value whose standard error is a good part of it.
    """
    t, levels = number("t", t, above=0), increasing("levels", levels)
    count("The number of levels", levels.size, at_most=MAX_LEVELS)
    variance, rng = without_random_volatility(model).variance(t), generator(seed)
    ((own, plain),) = mixtures(model, [t], n_paths, rng, max_step=max_step, progress=progress)
    if not np.min(own.variance) > 0:
        raise InputError(
            "Given its volatility the rate is certain, so it has no density to average. "
            "Use a σ above 0 and a χ between −1 and 1."
        )
    rows = []
    for level in levels:
        samples, controls = (paired(_normal(level, m.mean, m.variance)) for m in (own, plain))
        b = control_weight(samples, controls)[:, None]
        samples -= b * (controls - _normal(level, np.zeros(1), variance))
        rows.append((*np.maximum(samples.mean(axis=1), 0.0), std_error(samples[1])))
    return Tails(levels, *np.array(rows).T)


def _gap(mixture: Mixture, w: Array) -> float:
    """−E x when each outcome is weighted by its discount factor."""
    return float(np.mean(w * (mixture.covariance - mixture.mean)))


def _normal(level: float, mean: Array, variance: Values) -> Array:
    """The density at the level, above the chance of being beyond it."""
    spread = np.sqrt(variance)
    z = (level - mean) / spread
    density = np.exp(-z * z / 2) / (spread * np.sqrt(2 * np.pi))
    return np.array([density, scipy.special.ndtr(z if level < 0 else -z)])
