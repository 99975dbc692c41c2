"""Caps and floors as strips of options on zero-coupon bonds.

A caplet pays δ·max(L − K, 0) at the end of its period. L = (1/P − 1)/δ + b is set at the start,
from the price P of the period's bond and a known basis b over the discounting curve. That is worth
1 + δ(K − b) puts on the bond, struck at 1/(1 + δ(K − b)). A floorlet is as many calls.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, numbers, one_of
from shortrate_core.pricing.swaps import schedule
from shortrate_core.pricing.swaptions import swaption

_KINDS = {"cap": ("put", "payer"), "floor": ("call", "receiver")}
MAX_NUMERICAL_PERIODS = 120


def cap(model: Any, strike: ArrayLike, times: ArrayLike, *, basis: ArrayLike = 0.0) -> float:
    """Today's price of a cap. `times` is the first reset and then each payment date.

    `basis` is the floating rate less the rate of the discounting curve, such as LIBOR less OIS.
    It and the strike are single numbers, or one for each period.
    """
    return float(caplets(model, "cap", strike, times, basis=basis).sum())


def floor(model: Any, strike: ArrayLike, times: ArrayLike, *, basis: ArrayLike = 0.0) -> float:
    """Today's price of a floor, with the arguments of `cap`."""
    return float(caplets(model, "floor", strike, times, basis=basis).sum())


def caplets(
    model: Any, kind: str, strike: ArrayLike, times: ArrayLike, *, basis: ArrayLike = 0.0
) -> Array:
    """The price of each period of a "cap" or a "floor"."""
    on_bond, on_swap = _KINDS[one_of("kind", kind, _KINDS)]
    dates = schedule(times)
    net = net_strikes(strike, basis, dates)
    if hasattr(type(model), "bond_option"):
        face = 1 + np.diff(dates) * net
        return face * model.bond_option(on_bond, 1 / face, dates[:-1], dates[1:])
    count("Without a formula, the number of periods", net.size, at_most=MAX_NUMERICAL_PERIODS)
    return np.array([swaption(model, on_swap, K, dates[i : i + 2]) for i, K in enumerate(net)])


def net_strikes(strike: ArrayLike, basis: ArrayLike, dates: Array) -> Array:
    """K − b for each period: the strike on the rate of the discounting curve."""
    periods = np.diff(dates)
    K, b = numbers("strike", strike), numbers("basis", basis)
    for name, values in (("strike", K), ("basis", b)):
        if values.shape not in ((), periods.shape):
            raise InputError(
                f"{name} has {values.size} values for {periods.size} periods. "
                "Give one number, or one for each period."
            )
    net = numbers("The strike less the basis", K - b, above=-1 / periods.max())
    return np.broadcast_to(net, periods.shape)
