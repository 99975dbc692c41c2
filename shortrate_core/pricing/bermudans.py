"""Bermudan swaptions: the right to enter what is left of a swap on any one of its reset dates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values
from shortrate_core.methods.convolution import convolved_swaption
from shortrate_core.methods.option_pde import pde_swaption
from shortrate_core.models.base import AffineTermStructure, OneFactorModel
from shortrate_core.pricing.swaps import at_each_strike, schedule


@dataclass(frozen=True, eq=False)
class Bermudan:
    """On `dates[i]` a payer exercises at short rates above `boundary[i]`, a receiver below it.

    A boundary is ±∞ where it lies beyond the rates that the model can plausibly reach.
    """

    price: float
    dates: Array
    boundary: Array


def bermudan_swaption(
    model: OneFactorModel, kind: str, strike: ArrayLike, times: ArrayLike
) -> Values:
    """Today's price of a "payer" or "receiver" that can be exercised at each of times but the last.

    >>> from shortrate_core import Curve, HullWhite
    >>> model = HullWhite(Curve.flat(0.04), 0.1, 0.01)
    >>> round(bermudan_swaption(model, "payer", 0.04, [1, 2, 3]), 5)
    0.00815
    """
    return at_each_strike(lambda K: solve_bermudan(model, kind, K, times).price, strike)


def solve_bermudan(model: OneFactorModel, kind: str, strike: float, times: ArrayLike) -> Bermudan:
    """The price and the exercise boundary.

    A Gaussian model jumps from one date to the next in one step. Others use the pricing equation.
    """
    dates = schedule(times)
    if isinstance(model, AffineTermStructure) and (
        moves := model.factor.gaussian_move(np.append(0.0, dates[:-2]), dates[:-1])
    ):
        price, boundary = convolved_swaption(model, moves, kind, strike, dates)
    else:
        price, boundary = pde_swaption(model, kind, strike, dates, bermudan=True)
    return Bermudan(price, dates[:-1], boundary)
