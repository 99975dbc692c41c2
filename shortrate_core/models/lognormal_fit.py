"""The level that makes a lognormal short rate reprice a curve, by forward induction.

State prices live on a fixed grid of z = x/sd(t). From one date to the next z is a pair of standard
normals with some correlation ρ, and that move multiplies the n-th Hermite function by ρⁿ. So the
diffusion is exact, and only taking the rate at the middle of each step errs, to second order.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np
import scipy

from shortrate_core.checks import Array, Values
from shortrate_core.curve import Curve
from shortrate_core.decay import remaining
from shortrate_core.models.gaussian import GaussianFactor

USUAL_HORIZON, MAX_HORIZON = 32.0, 200.0
MAX_SPREAD = 6.0
_Z = np.linspace(-10.0, 8.0, 145)
_ROOT_DENSITY = np.exp(-(_Z**2) / 4)


@dataclass(frozen=True, eq=False)
class LognormalFit:
    """r = f(0, t)·exp(x − Var x/2 + lift(t)), known up to `reach` because of `obstacle`."""

    lift: "scipy.interpolate.PPoly"
    reach: float
    obstacle: str
    # The lift at each step and the last state prices, from which a longer fit goes on.
    lifts: tuple[float, ...]
    prices: Array


def fitting_clock(horizon: float) -> Array:
    """Dates from 0 to past the horizon. A later horizon only adds dates."""
    return 5 * np.expm1(np.arange(math.ceil(150 * math.log1p(horizon / 5)) + 4) / 150)


@cache
def _hermite_functions() -> tuple[Array, Array]:
    """The eigenpairs of −d²/dz² + z²/4 − ½, with the derivative taken by sinc interpolation."""
    apart = np.arange(1, _Z.size)
    row = np.append(math.pi**2 / 3, 2 * (-1.0) ** apart / apart**2) / (_Z[1] - _Z[0]) ** 2
    orders, functions = np.linalg.eigh(scipy.linalg.toeplitz(row) + np.diag(_Z**2 / 4 - 0.5))
    return np.maximum(orders - orders[0], 0.0), functions


def _diffused(prices: Array, correlation: Values) -> Array:
    """State prices one date later. The last axis runs over z."""
    orders, functions = _hermite_functions()
    modes = np.power.outer(correlation, orders) * (prices / _ROOT_DENSITY @ functions)
    return np.maximum(modes @ functions.T, 0.0) * _ROOT_DENSITY


def _spreads(factor: GaussianFactor, start: Values, times: Array) -> tuple[Array, Array]:
    """sd x at each of `times` seen from `start`, and the correlation with the time before."""
    spreads = np.sqrt(factor.variance(start, times))
    before = np.concatenate([np.zeros_like(spreads[:1]), spreads[:-1]])
    kept = remaining(factor.kappa, np.diff(times, axis=0, prepend=times[:1])) * before
    return spreads, kept / np.where(spreads > 0, spreads, 1.0)


def lognormal_log_prices(factor: GaussianFactor, x: Array, clocks: Array, accruals: Array) -> Array:
    """ln P on each column of `clocks`, from the factor x at its top.

    `accruals` are the integrals of the median rate over the steps.
    """
    middles = (clocks[:-1] + clocks[1:]) / 2
    spreads, correlations = _spreads(factor, clocks[0], middles)
    levels = accruals * np.exp(x * remaining(factor.kappa, middles - clocks[0]))
    prices, logs = np.tile(_ROOT_DENSITY**2, (x.size, 1)), np.zeros(clocks.shape)
    for i, (level, spread) in enumerate(zip(levels, spreads, strict=True)):
        prices = _diffused(prices, correlations[i])
        prices /= prices.sum(axis=1, keepdims=True)
        prices *= np.exp(-np.minimum(level[:, None] * np.exp(spread[:, None] * _Z), 500.0))
        logs[i + 1] = logs[i] + np.log(prices.sum(axis=1))
    return logs


def fit_lognormal(
    curve: Curve, factor: GaussianFactor, horizon: float, shorter: LognormalFit | None = None
) -> LognormalFit:
    """Choose the lift step by step, so that the state prices add up to each discount factor."""
    clock = fitting_clock(horizon)
    middles = (clock[:-1] + clock[1:]) / 2
    spreads, correlations = _spreads(factor, 0.0, middles)
    # A forward rate that is not positive is refused by the model, at the date where it occurs.
    accruals = np.maximum(-np.diff(curve.log_discount(clock)), 1e-12)
    last, lifts = (shorter.prices, [*shorter.lifts]) if shorter else (_ROOT_DENSITY**2, [0.0])
    obstacle = f"It is fitted up to {horizon:g} years."
    steps = zip(accruals, spreads, correlations, strict=True)
    for accrual, spread, correlation in islice(steps, len(lifts) - 1, None):
        prices = _diffused(last, correlation)
        prices /= prices.sum()
        if spread > MAX_SPREAD or prices[1] > 1e-7:
            obstacle = "The rate spreads too widely. Use a smaller σ or a larger κ."
            break
        rates = accrual * np.exp(spread * _Z - spread**2 / 2)
        guess = 2 * lifts[-1] - lifts[-2] if len(lifts) > 1 else 0.0
        lifts.append(_matching_lift(prices, rates, -math.expm1(-accrual), guess))
        last = prices * np.exp(-math.exp(lifts[-1]) * rates)
    if len(lifts) < 4:
        nothing = scipy.interpolate.PPoly([[0.0]], [0.0, 1.0])
        return LognormalFit(nothing, 0.0, obstacle, tuple(lifts), last)
    times = np.append(0.0, middles)[: len(lifts)]
    spline = scipy.interpolate.CubicHermiteSpline(
        times, lifts, np.gradient(lifts, times, edge_order=2)
    )
    return LognormalFit(spline, min(times[-2], horizon), obstacle, tuple(lifts), last)


def _matching_lift(prices: Array, rates: Array, loss: float, lift: float) -> float:
    """Newton's method for the lift at which discounting takes the share `loss` of the prices."""
    for _ in range(60):
        lifted = math.exp(lift) * rates
        lost = -np.expm1(-lifted)
        taken = prices @ lost
        step = math.log(loss / taken) * taken / max(prices @ (lifted * (1 - lost)), 1e-300)
        lift += min(max(float(step), -1.0), 1.0)
        if abs(step) < 1e-5:
            break
    return lift
