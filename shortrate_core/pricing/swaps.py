"""Schedules, annuities and swap rates: what today's bond prices alone decide."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import (
    Array,
    InputError,
    Values,
    count,
    increasing,
    number,
    numbers,
    one_of,
)
from shortrate_core.methods.bond_pde import pde_bond_price

# A receiver swaption is a call on the fixed leg's bond, and a payer swaption is a put.
SWAP_SIGNS = {"payer": -1, "receiver": 1}
MAX_PAYMENTS, MAX_STRIKES = 1_200, 200


def schedule(times: ArrayLike) -> Array:
    """The start and then each payment date, checked."""
    dates = increasing("times", times, at_least=0)
    if dates.size < 2:
        raise InputError("times has one entry. Give the start and then at least one payment date.")
    count("The number of payments", dates.size - 1, at_most=MAX_PAYMENTS)
    return dates


def fixed_leg(kind: str, strike: float, times: ArrayLike) -> tuple[int, Array, Array]:
    """A swaption's sign, its dates, and what the bond with coupon `strike` pays on times[1:]."""
    sign, dates = SWAP_SIGNS[one_of("kind", kind, SWAP_SIGNS)], schedule(times)
    amounts = number("strike", strike, above=-1 / np.diff(dates).max()) * np.diff(dates)
    amounts[-1] += 1
    return sign, dates, amounts


def at_each_strike(price: Callable[[float], float], strike: ArrayLike) -> Values:
    """price(K) as a float for one strike, and in the shape of the strikes for several."""
    strikes = numbers("strike", strike)
    if strikes.ndim == 0:
        return price(float(strikes))
    count("The number of strikes", strikes.size, at_most=MAX_STRIKES)
    return np.reshape([price(K) for K in strikes.ravel().tolist()], strikes.shape)


def discounts(source: Any, times: Array) -> Array:
    """P(0, t) from a curve or from any model."""
    curve = getattr(source, "curve", source)
    if hasattr(curve, "discount"):
        return curve.discount(times)
    if hasattr(source, "bond_price"):
        return source.bond_price(times)
    return pde_bond_price(source, times)


def annuity(source: Any, times: ArrayLike) -> float:
    """Σ δᵢ·P(0, Tᵢ): today's value of a rate of 1 over the periods, from a curve or a model."""
    dates = schedule(times)
    return float(np.diff(dates) @ discounts(source, dates[1:]))


def swap_rate(source: Any, times: ArrayLike) -> float:
    """The fixed rate that makes the swap over `times` worth nothing today."""
    dates = schedule(times)
    prices = discounts(source, dates)
    return float((prices[0] - prices[-1]) / (np.diff(dates) @ prices[1:]))


def period_forwards(source: Any, times: ArrayLike) -> tuple[Array, Array]:
    """Each period's simple forward rate, and its weight δ·P(0, payment date)."""
    dates = schedule(times)
    prices = discounts(source, dates)
    weights = np.diff(dates) * prices[1:]
    return -np.diff(prices) / weights, weights
