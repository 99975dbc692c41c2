"""Options by backward induction on a trinomial tree. Every date must fall on a column."""

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import number, one_of
from shortrate_core.methods.trinomial import TrinomialTree
from shortrate_core.pricing.bond_options import SIGNS
from shortrate_core.pricing.swaps import fixed_leg


def trinomial_bond_option(
    tree: TrinomialTree, kind: str, strike: float, expiry: float, maturity: float
) -> float:
    """A European "call" or "put" on the bond that pays 1 at `maturity`."""
    sign, strike = SIGNS[one_of("kind", kind, SIGNS)], number("strike", strike, at_least=0)
    first, last = tree.columns([expiry, number("maturity", maturity, at_least=expiry)])
    bond = tree.bond_prices(last, first)
    return float(tree.state_prices[first] @ np.maximum(sign * (bond - strike), 0.0))


def trinomial_swaption(
    tree: TrinomialTree, kind: str, strike: float, times: ArrayLike, *, bermudan: bool = False
) -> float:
    """A "payer" or "receiver" swaption, European unless `bermudan`."""
    sign, dates, amounts = fixed_leg(kind, strike, times)
    columns = tree.columns(dates)
    bond = option = np.zeros(tree.factors[columns[-1]].size)
    for k in range(amounts.size - 1, -1, -1):
        bond = tree.roll_back(bond + amounts[k], columns[k + 1], columns[k])
        waiting = tree.roll_back(option, columns[k + 1], columns[k]) if bermudan else 0.0
        option = np.maximum(sign * (bond - 1), waiting)
    return float(tree.state_prices[columns[0]] @ option)
