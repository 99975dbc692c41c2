"""Futures along simulated paths: the adjustment as an average, and as a gain on daily margin."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, count, number, one_of
from shortrate_core.methods.simulation import MAX_VALUES, Paths, simulate
from shortrate_core.models.two_factor.base import FactorPaths
from shortrate_core.pricing.futures import (
    CONTRACTS,
    checked_period,
    convexity_exponent,
    simple_forward,
)

TRADING_DAYS = 252


@dataclass(frozen=True, eq=False)
class SimulatedConvexity:
    """The adjustment for each period, with its standard error."""

    value: Values
    std_error: Values


@dataclass(frozen=True, eq=False)
class MarginAccount:
    """One row a path and one column a trading day, in units of the rate."""

    times: Array
    futures_rates: Array
    extra: Array  # what the margin has earned beyond the change in the futures rate


def simulated_convexity(
    model: Any,
    start: ArrayLike,
    end: ArrayLike,
    contract: str = "arrears",
    n_paths: int = 10_000,
    seed: int | None = None,
) -> SimulatedConvexity:
    """The adjustment by Monte Carlo, in any model with a formula for bonds, CIR included.

    It averages (L − F)·(1 − D/P), where D is the path's discount factor to `end` and P its mean.
    That is L − F less the value of a fair forward rate agreement, which is 0 on average and takes
    most of the noise with it. The same paths serve every period, so their errors move together.
    """
    one_of("contract", contract, CONTRACTS)
    start, end = checked_period(start, end)
    if not hasattr(model, "log_bond_price"):
        raise InputError(
            f"model is a {type(model).__name__}, which has no formula for bond prices. "
            "Use an affine model, such as HullWhite or CIR."
        )
    count("n_paths", n_paths, at_least=2, at_most=MAX_VALUES // max(start.size, 1))
    times = np.union1d(np.append(0.0, start), end)
    paths = simulate(model, times, n_paths, seed)
    first, last = np.searchsorted(times, start), np.searchsorted(times, end)
    if contract == "arrears":
        growth = paths.discounts[:, first] / paths.discounts[:, last]
    else:
        growth = 1 / _bond_prices(model, paths, end, first)
    surprise = (growth - 1) / (end - start) - simple_forward(model, start, end)
    samples = surprise * (1 - paths.discounts[:, last] / model.bond_price(end))
    return SimulatedConvexity(samples.mean(0), samples.std(0, ddof=1) / math.sqrt(n_paths))


def margin_account(
    model: Any,
    start: float,
    end: float,
    contract: str = "arrears",
    n_paths: int = 100,
    seed: int | None = None,
) -> MarginAccount:
    """Copy a forward rate agreement with futures in a Gaussian model, settling every trading day.

    Each morning hold H futures, on the side that gains when the rate rises, where H is the day's
    forward price of the bond that matures at `end`. Each evening put the gain into that bond, or
    borrow the loss against it. A move ΔL of the futures rate then brings ΔL·H/P(evening) at `end`,
    which is ΔL plus an extra. The extras add up to about the convexity adjustment on every path.
    """
    start, end = number("start", start), number("end", end, at_most=100)
    checked_period(start, end)
    dates = [0.0, start, end] if contract == "arrears" else [0.0, start]
    legs = zip(dates, dates[1:], strict=False)
    days = [np.linspace(a, b, math.ceil((b - a) * TRADING_DAYS) + 1) for a, b in legs]
    times = np.unique(np.concatenate(days))
    C = convexity_exponent(model, start, end, contract, now=times)
    paths, every = simulate(model, times, n_paths, seed), np.arange(times.size)
    bond = _bond_prices(model, paths, end, every)
    growth = _bond_prices(model, paths, np.maximum(start, times), every) / bond
    if contract == "arrears":
        begun = np.searchsorted(times, start)
        growth[:, begun:] *= paths.discounts[:, [begun]] / paths.discounts[:, begun:]
    rates = (growth * np.exp(C) - 1) / (end - start)
    held = bond[:, :-1] / _bond_prices(model, paths, times[1:], every[:-1])
    extras = np.diff(rates) * (held / bond[:, 1:] - 1)
    return MarginAccount(times, rates, np.pad(extras.cumsum(axis=1), ((0, 0), (1, 0))))


def _bond_prices(model: Any, paths: Paths, maturity: Values, columns: Values) -> Array:
    """P(t, maturity) on each path, at the times in the given columns."""
    state = (paths.x, paths.y) if isinstance(paths, FactorPaths) else (paths.rates,)
    return model.bond_price(maturity, paths.times[columns], *(each[:, columns] for each in state))
