"""Coupon bonds and their options, rolled back through a binomial tree."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array, InputError, number, one_of
from shortrate_core.methods.bdt import BDTTree


@dataclass(frozen=True, eq=False)
class TreeBond:
    """A bond of face value 1 at every node up to its maturity.

    `values[n]` is the full price just after any coupon due at step n, so it is 1 at maturity.
    `coupons[n]` is that coupon, and `accrued[n]` the interest earned towards the next one.
    """

    tree: BDTTree
    values: list[Array]
    coupons: Array
    accrued: Array

    @property
    def price(self) -> float:
        """Today's full price."""
        return float(self.values[0][0])

    def clean(self, step: int) -> Array:
        """The prices at `step` without accrued interest, which a strike is compared with."""
        return self.values[step] - self.accrued[step]

    def present_value(self, discounts: Array, after: int = 0) -> float:
        """Σ payment × discount over the payments after step `after`, without using the tree.

        `discounts[i]` is today's price of 1 paid at step i + 1.
        """
        last = len(self.coupons) - 1
        return float(self.coupons[after + 1 :] @ discounts[after:last] + discounts[last - 1])


@dataclass(frozen=True, eq=False)
class TreeOption:
    """An option at every node up to its expiry.

    `exercised[n]` marks the nodes where the holder exercises. `hedge_ratios[n]` is
    Δ = (V_up − V_down)/(B_up − B_down), the bonds that move like one option over the next step.
    It stops a step before expiry, and is 0 where the bond is worth the same after either move.
    """

    values: list[Array]
    exercised: list[NDArray[np.bool_]]
    hedge_ratios: list[Array]

    @property
    def price(self) -> float:
        """Today's price."""
        return float(self.values[0][0])


def roll_back_bond(tree: BDTTree, coupon: float, maturity: float, frequency: int = 1) -> TreeBond:
    """B(n, j) = [½ B(n + 1, j) + ½ B(n + 1, j + 1) + coupon due] / (1 + r(n, j)·dt).

    The bond pays coupon/frequency at maturity and every 1/frequency years before it.
    """
    coupon = number("coupon", coupon, at_least=0, at_most=10)
    frequency = round(number("frequency", frequency, at_least=1, at_most=365))
    last = _whole_steps("maturity", maturity, tree.dt, tree.steps)
    period = (
        _whole_steps("The time between coupons", 1 / frequency, tree.dt, 10**6) if coupon else 1
    )
    since_coupon = (np.arange(last + 1) - last) % period
    coupons = np.where(since_coupon == 0, coupon / frequency, 0.0)
    coupons[0] = 0.0
    values = [np.ones(last + 1)]
    for n in range(last - 1, -1, -1):
        values.append(tree.roll_back(n, values[-1] + coupons[n + 1]))
    return TreeBond(tree, values[::-1], coupons, coupon / frequency * since_coupon / period)


def roll_back_option(
    bond: TreeBond, kind: str, strike: float, expiry: float, style: str = "european"
) -> TreeOption:
    """V = max(±(clean price − strike), 0) at expiry, rolled back through the bond's tree.

    `kind` is "call" or "put". With `style` "american", the holder takes the larger of that payoff
    and the rolled-back value at every node, today's included.
    """
    sign = 1 if one_of("kind", kind, ("call", "put")) == "call" else -1
    american = one_of("style", style, ("european", "american")) == "american"
    strike = number("strike", strike, at_least=0, at_most=1e6)
    last = _whole_steps("expiry", expiry, bond.tree.dt, len(bond.values) - 1)
    values = [np.maximum(sign * (bond.clean(last) - strike), 0.0)]
    exercised, hedge_ratios = [values[0] > 0], []
    for n in range(last - 1, -1, -1):
        hedge_ratios.append(_hedge_ratios(values[-1], bond.values[n + 1]))
        held = bond.tree.roll_back(n, values[-1])
        payoff = sign * (bond.clean(n) - strike) if american else held
        exercised.append(payoff > held)
        values.append(np.maximum(held, payoff))
    return TreeOption(values[::-1], exercised[::-1], hedge_ratios[::-1])


def european_by_state_prices(bond: TreeBond, kind: str, strike: float, expiry: float) -> float:
    """Σ_j Q(n, j) × payoff(n, j) at expiry, with no rolling back of the option."""
    sign = 1 if one_of("kind", kind, ("call", "put")) == "call" else -1
    last = _whole_steps("expiry", expiry, bond.tree.dt, len(bond.values) - 1)
    return float(bond.tree.state_prices[last] @ np.maximum(sign * (bond.clean(last) - strike), 0))


def european_by_parity(
    bond: TreeBond, kind: str, strike: float, expiry: float, discounts: Array
) -> float:
    """One option from the other: call − put = the later payments − (strike + accrued)·P(expiry).

    `discounts[i]` is today's price of 1 paid at step i + 1.
    """
    call = one_of("kind", kind, ("call", "put")) == "call"
    other = roll_back_option(bond, "put" if call else "call", strike, expiry)
    last = len(other.values) - 1
    cost = float((strike + bond.accrued[last]) * discounts[last - 1])
    forward = bond.present_value(discounts, after=last) - cost
    return other.price + (forward if call else -forward)


def _hedge_ratios(option: Array, bond: Array) -> Array:
    move = bond[1:] - bond[:-1]
    moves = np.abs(move) > 1e-12
    return np.divide(option[1:] - option[:-1], move, out=np.zeros(move.size), where=moves)


def _whole_steps(name: str, time: float, dt: float, most: int) -> int:
    steps = number(name, time, above=0) / dt
    if steps > most + 1e-6:
        raise InputError(f"{name} is {time:g}. Give {most * dt:g} years or less.")
    if steps < 0.5 or abs(steps - round(steps)) > 1e-6:
        raise InputError(f"{name} is {time:g}. Give a multiple of the tree's step, {dt:g} years.")
    return round(steps)
