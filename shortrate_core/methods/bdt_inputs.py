"""From a short table of quotes to one yield and one volatility for each step of a BDT tree."""

from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, increasing, number, numbers
from shortrate_core.curve import Curve
from shortrate_core.methods.bdt import MAX_STEPS


@dataclass(frozen=True, eq=False)
class StepInputs:
    """Yields for dt, 2·dt, …, their zero prices, and volatilities from the second maturity on."""

    maturities: Array
    yields: Array
    prices: Array
    vols: Array


def inputs_by_step(
    maturities: ArrayLike,
    yields: ArrayLike,
    vol_maturities: ArrayLike,
    vols: ArrayLike,
    dt: float,
    max_steps: int = MAX_STEPS,
) -> StepInputs:
    """Interpolate annually compounded yields and volatilities to every whole step that they span.

    Both −ln P and the volatility follow a monotone cubic, so forward rates that are positive
    between the quotes stay positive at every step. The volatility is flat beyond its quotes.
    """
    dt = number("dt", dt, above=0)
    maturities = increasing("The maturities", maturities, above=0)
    yields = np.atleast_1d(numbers("A yield", yields, above=-1))
    vols = np.atleast_1d(numbers("A volatility", vols, at_least=0))
    whole_steps = np.floor(float(maturities[-1]) / dt + 1e-6)
    if not 2 <= whole_steps <= max_steps:
        raise InputError(
            f"The last maturity, {maturities[-1]:g}, makes {whole_steps:,.0f} "
            f"step{'' if whole_steps == 1 else 's'}. Change it or the step, to make from 2 to "
            f"{max_steps:,}."
        )
    if not vols.size:
        raise InputError("There is no volatility. Give one for at least one maturity.")
    vol_maturities = increasing("The maturities", vol_maturities, above=0)
    if yields.shape != maturities.shape or vols.shape != vol_maturities.shape:
        raise InputError("Give one yield or volatility for each of its maturities.")
    grid = dt * np.arange(1, whole_steps + 1)
    log_growth = _interpolate(grid, np.r_[0, maturities], np.r_[0, maturities * np.log1p(yields)])
    return StepInputs(
        maturities=grid,
        yields=np.expm1(log_growth / grid),
        prices=np.exp(-log_growth),
        vols=np.maximum(_interpolate(grid[1:], vol_maturities, vols), 0.0),
    )


def inputs_from_curve(
    curve: Curve,
    horizon: float,
    vol_maturities: ArrayLike,
    vols: ArrayLike,
    dt: float,
    max_steps: int = MAX_STEPS,
) -> StepInputs:
    """As `inputs_by_step`, with the curve's own zero price at every whole step up to `horizon`."""
    horizon = number("horizon", horizon, above=0)
    flat = inputs_by_step([horizon], [0.0], vol_maturities, vols, dt, max_steps)
    rates = np.asarray(curve.zero_rate(flat.maturities))
    return replace(flat, yields=np.expm1(rates), prices=np.exp(-rates * flat.maturities))


def _interpolate(grid: Array, knots: Array, values: Array) -> Array:
    grid = np.clip(grid, knots[0], knots[-1])
    if np.isin(grid, knots).all():
        return np.interp(grid, knots, values)
    return scipy.interpolate.PchipInterpolator(knots, values)(grid)
