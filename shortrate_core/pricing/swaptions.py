"""European swaptions, by Jamshidian's decomposition where the model allows it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values, exponential
from shortrate_core.methods.option_pde import pde_swaption
from shortrate_core.models.base import AffineTermStructure
from shortrate_core.pricing.bond_options import exercise_chance
from shortrate_core.pricing.swaps import at_each_strike, fixed_leg

_FAR = 1e6


@dataclass(frozen=True, eq=False)
class Jamshidian:
    """A swaption as `amounts[i]` options on the zero-coupon bond maturing at `times[i + 1]`.

    At the critical rate the fixed leg's bond is worth 1. Each option is struck at its own bond's
    price at that rate, so all of them are exercised together.
    """

    price: float
    critical_rate: float
    times: Array
    amounts: Array
    _log_strikes: Array

    @property
    def strikes(self) -> Array:
        return exponential("A strike of the decomposition", self._log_strikes)


def swaption(model: Any, kind: str, strike: ArrayLike, times: ArrayLike) -> Values:
    """Today's price of a European "payer" or "receiver" swaption, at one strike or several.

    `times` is the expiry and then each payment date. A model with a `swaption(kind, strike, times)`
    method of its own is asked. One-factor models without a bond formula go to the pricing equation.

    >>> from shortrate_core import Curve, HullWhite
    >>> round(swaption(HullWhite(Curve.flat(0.04), 0.1, 0.01), "payer", 0.04, [1, 2, 3]), 6)
    0.007249
    """
    return at_each_strike(lambda K: _european(model, kind, K, times), strike)


def _european(model: Any, kind: str, strike: float, times: ArrayLike) -> float:
    if hasattr(type(model), "swaption"):
        return float(model.swaption(kind, strike, fixed_leg(kind, strike, times)[1]))
    if isinstance(model, AffineTermStructure):
        return jamshidian(model, kind, strike, times).price
    return pde_swaption(model, kind, strike, times, bermudan=False)[0]


def jamshidian(
    model: AffineTermStructure, kind: str, strike: float, times: ArrayLike
) -> Jamshidian:
    """The decomposition of a swaption, and its price."""
    sign, dates, amounts = fixed_leg(kind, strike, times)
    log_A, B = model.log_A(dates, dates[0]), model.B(dates, dates[0])
    flows = np.append(-1.0, amounts)
    critical = _critical_rate(flows, log_A, B)
    # The options' strikes add up to 1, so the sum needs only each date's chance of exercise.
    chances = exercise_chance(model.forward_law(dates[0], dates), critical, sign)
    price = max(0.0, float(sign * (flows * model.bond_price(dates)) @ chances))
    return Jamshidian(price, critical, dates, amounts, (log_A - B * critical)[1:])


def _critical_rate(flows: Array, log_A: Array, B: Array) -> float:
    """The rate at which Σ flows·A·e^(−Br) is 0.

    The flows change sign once, even with a negative strike, so there is one root. The logarithm of
    what is received over what is paid is convex or concave in r, so Newton's method finds it.
    """
    sides = [(np.log(abs(flows[side])) + log_A[side], B[side]) for side in (flows > 0, flows < 0)]
    r = 0.0
    for _ in range(100):
        (received, long), (paid, short) = (_log_value(logs - b * r, b) for logs, b in sides)
        step = (received - paid) / max(long - short, 1e-30)
        r += step
        if abs(received - paid) < 1e-13 * max(1.0, abs(paid)) or abs(r) > _FAR:
            break
    return min(max(r, -_FAR), _FAR)


def _log_value(logs: Array, B: Array) -> tuple[float, float]:
    """ln Σ e^logs, and the average of B with those weights."""
    top = logs.max()
    weights = np.exp(logs - top)
    total = weights.sum()
    return float(top + np.log(total)), float(weights @ B / total)
