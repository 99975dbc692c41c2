"""The level that makes a lognormal short rate reprice a curve, by forward induction.

State prices live on a fixed grid of z = x/sd(t). From one date to the next z is a pair of standard
normals with some correlation ρ, and that move multiplies the n-th Hermite function by ρⁿ. So the
diffusion is exact, and only taking the rate at the middle of each step errs, to second order.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from shortrate_core.checks import Array
from shortrate_core.curve import Curve
from shortrate_core.decay import remaining
from shortrate_core.models.gaussian import GaussianFactor

MAX_SPREAD = 6.0
_Z = np.linspace(-10.0, 8.0, 145)
_ROOT_DENSITY = np.exp(-(_Z**2) / 4)


@dataclass(frozen=True, eq=False)
class LognormalFit:
    """r = f(0, t)·exp(x − Var x/2 + lift(t)), known up to `reach`. `obstacle` says why not after."""

    lift: "scipy.interpolate.PPoly"
    reach: float
    obstacle: str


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


def fit_lognormal(curve: Curve, factor: GaussianFactor, horizon: float) -> LognormalFit:
    """Choose the lift step by step, so that the state prices add up to each discount factor."""
    clock = fitting_clock(horizon)
    middles = np.append(0.0, (clock[:-1] + clock[1:]) / 2)
    spreads = np.sqrt(factor.variance(0.0, middles))
    kept = remaining(factor.kappa, np.diff(middles)) * spreads[:-1]
    correlations = kept / np.where(spreads[1:] > 0, spreads[1:], 1.0)
    # A forward rate that is not positive is refused by the model, at the date where it occurs.
    accruals = np.maximum(-np.diff(curve.log_discount(clock)), 1e-12)
    orders, functions = _hermite_functions()
    prices, lifts, obstacle = _ROOT_DENSITY**2, [0.0], f"It is fitted up to {horizon:g} years."
    for accrual, spread, correlation in zip(accruals, spreads[1:], correlations, strict=True):
        moved = functions @ (correlation**orders * (prices / _ROOT_DENSITY @ functions))
        prices = np.maximum(moved, 0.0) * _ROOT_DENSITY
        prices /= prices.sum()
        if spread > MAX_SPREAD or prices[1] > 1e-7:
            obstacle = "The rate spreads too widely. Use a smaller σ or a larger κ."
            break
        rates = accrual * np.exp(spread * _Z - spread**2 / 2)
        guess = 2 * lifts[-1] - lifts[-2] if len(lifts) > 1 else 0.0
        lifts.append(_matching_lift(prices, rates, -math.expm1(-accrual), guess))
        prices *= np.exp(-math.exp(lifts[-1]) * rates)
    if len(lifts) < 4:
        return LognormalFit(scipy.interpolate.PPoly([[0.0]], [0.0, 1.0]), 0.0, obstacle)
    times = middles[: len(lifts)]
    spline = scipy.interpolate.CubicHermiteSpline(
        times, lifts, np.gradient(lifts, times, edge_order=2)
    )
    return LognormalFit(spline, min(times[-2], horizon), obstacle)


def _matching_lift(prices: Array, rates: Array, loss: float, lift: float) -> float:
    """Newton's method for the lift at which discounting takes the share `loss` of the prices."""
    for _ in range(60):
        lifted = math.exp(lift) * rates
        lost = -np.expm1(-lifted)
        taken = prices @ lost
        step = math.log(loss / taken) * taken / max(prices @ (lifted * (1 - lost)), 1e-300)
        lift += min(max(step, -1.0), 1.0)
        if abs(step) < 1e-5:
            break
    return lift
