"""The same measurements of any model: by formula where it offers one, and by a solver if not."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, generator, increasing, number
from shortrate_core.methods.bond_pde import pde_curve
from shortrate_core.methods.fokker_planck import fokker_planck
from shortrate_core.methods.simulation import SampleMean, checked_grid, sample_mean, simulate
from shortrate_core.models.base import OneFactorModel
from shortrate_core.models.two_factor.base import TwoFactorAffine

Model = OneFactorModel | TwoFactorAffine
# Yields are differentiated over this share of one year's shock, and over this many years.
_NUDGE = 0.02


class Moments(NamedTuple):
    mean: float
    sd: float


def moments(model: Any, t: float) -> Moments:
    """The mean and the standard deviation of r(t)."""
    t = number("t", t, above=0)
    if hasattr(model, "variance"):
        # A model may have the formulas for some of its parameters only.
        with suppress(InputError):
            return Moments(float(model.mean(t)), math.sqrt(model.variance(t)))
    solved = fokker_planck(model, [t])
    return Moments(float(solved.mean()[0]), math.sqrt(solved.variance()[0]))


def rate_paths(model: Any, times: ArrayLike, n_paths: int, seed: int) -> Array:
    """The rates of `simulate`, with one step from each time to the next.

    Discounting is most of the work in a lognormal model, so its factor is stepped here without it.
    """
    at, n_paths = checked_grid(times, n_paths)
    lognormal = isinstance(model, OneFactorModel) and not model.rate_is_linear
    if not (move := lognormal and model.factor.gaussian_move(at[:-1], at[1:])):
        return simulate(model, at, n_paths, seed, max_step=at[-1]).rates
    x = np.full((at.size, n_paths), model.factor.initial)
    for i, shocks in enumerate(generator(seed).standard_normal(x[1:].shape)):
        x[i + 1] = move.offset[i] + move.remaining[i] * x[i] + np.sqrt(move.variance[i]) * shocks
    return np.asarray(model.short_rate(x, at[:, None]).T)


def simulated_moments(
    model: Any, t: float, n_paths: int, steps: int, seed: int
) -> tuple[SampleMean, SampleMean]:
    """The mean and the standard deviation of r(t), from paths of so many steps."""
    rates = rate_paths(model, np.linspace(0, t, steps + 1), n_paths, seed)[:, -1]
    variance = sample_mean((rates - rates.mean()) ** 2)
    sd = math.sqrt(variance.value)
    return sample_mean(rates), SampleMean(sd, variance.std_error / (2 * sd) if sd else 0.0)


@dataclass(frozen=True, eq=False)
class _Formulas:
    """A model's own laws, read like `Densities`: one row a time."""

    model: Any
    times: Array

    def quantile(self, p: ArrayLike) -> Array:
        return np.asarray(self.model.law(self.times[:, None]).quantile(np.atleast_1d(p)))

    def cdf(self, r: ArrayLike) -> Array:
        return np.asarray(self.model.law(self.times[:, None]).cdf(np.atleast_1d(r)))


def laws(model: Any, times: ArrayLike) -> Any:
    """The law of the rate at each time. Its `quantile` and `cdf` turn a list into a row a time."""
    at = increasing("times", times, above=0)
    return _Formulas(model, at) if hasattr(model, "law") else fokker_planck(model, at)


def zero_rates(model: Any, maturities: ArrayLike) -> Array:
    """Today's yields."""
    T = increasing("maturities", maturities, at_least=0)
    if hasattr(model, "curve"):
        return np.asarray(model.curve.zero_rate(T))
    if hasattr(model, "zero_rate"):
        return np.asarray(model.zero_rate(T))
    return pde_curve(model, T, tolerance=1e-5).zero_rates


def forward_rate(model: Any, T: float) -> float:
    """f(0, T), which is also the mean of r(T) under the T-forward measure."""
    ends = number("T", T, at_least=_NUDGE) + _NUDGE * np.array([-1.0, 1.0])
    return float(np.diff(ends * zero_rates(model, ends))[0]) / (2 * _NUDGE)


def yield_volatility(model: Any, maturities: ArrayLike) -> Array:
    """The volatility of each of today's yields: its response to a shock of one year's size.

    >>> from shortrate_core.models.vasicek import Vasicek
    >>> yield_volatility(Vasicek(0.03, 0.2, 0.04, 0.01), [0, 10]).round(5)
    array([0.01   , 0.00432])
    """
    T = increasing("maturities", maturities, at_least=0)
    if isinstance(model, TwoFactorAffine):
        (x, y), today = model.initial, model.zero_rate(T)
        shock_x, shock_y = model.volatilities(x, y)
        a = model.zero_rate(T, 0.0, x + shock_x, y) - today
        b = model.zero_rate(T, 0.0, x, y + shock_y) - today
        return np.sqrt(np.maximum(a**2 + 2 * model.rho * a * b + b**2, 0.0))
    x = model.factor.initial
    shocked = x + _NUDGE * model.factor.volatility(x) * np.array([-1.0, 1.0])
    low, high = model.short_rate(np.maximum(shocked, model.factor.lower_bound), 0.0)
    if low == high:
        return np.zeros(T.size)
    if hasattr(model, "zero_rate"):
        down, up = model.zero_rate(T, 0.0, np.array([[low], [high]]))
    else:
        down, up = (zero_rates(replace(model, r0=r), T) for r in (low, high))
    kept = (shocked[1] - max(shocked[0], model.factor.lower_bound)) / (shocked[1] - shocked[0])
    return np.asarray(np.abs(up - down) / (2 * _NUDGE * kept))
