"""European options on zero-coupon bonds in one-factor affine models.

The bond is above the strike K at expiry T just when r(T) is below a critical rate r*. So

    call = P(0, S)·Q_S(r(T) < r*) − K·P(0, T)·Q_T(r(T) < r*),

where Q_S counts prices in units of the bond maturing at S. Normal laws make this Black's formula.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Values, numbers, one_of, together
from shortrate_core.laws import Law, NormalLaw

if TYPE_CHECKING:
    from shortrate_core.models.base import AffineTermStructure

SIGNS = {"call": 1, "put": -1}
_FAR = 1e30


@dataclass(frozen=True, eq=False)
class BondOptionTerms:
    """price = ±(bond·bond_chance − cash·cash_chance), with + for a call.

    `bond` is P(0, S) and `cash` is K·P(0, T). Each chance is that of exercise, under the forward
    measure of its own date.
    """

    sign: int
    bond: Values
    bond_chance: Values
    cash: Values
    cash_chance: Values
    critical_rate: Values

    @property
    def price(self) -> Values:
        value = self.sign * (self.bond * self.bond_chance - self.cash * self.cash_chance)
        return np.maximum(value, 0.0) + 0.0


def bond_option_terms(
    model: "AffineTermStructure",
    kind: str,
    strike: ArrayLike,
    expiry: ArrayLike,
    maturity: ArrayLike,
) -> BondOptionTerms:
    """The parts of the price of a "call" or a "put" on the bond that pays 1 at `maturity`."""
    sign = SIGNS[one_of("kind", kind, SIGNS)]
    K, T = numbers("strike", strike, at_least=0), numbers("expiry", expiry, at_least=0)
    S = numbers("maturity", maturity, at_least=0)
    together(strike=K, expiry=T, maturity=S)
    numbers("The bond's life after the expiry, maturity − expiry,", S - T, at_least=0)
    with np.errstate(divide="ignore"):
        gap = model.log_A(S, T) - np.log(K)
    critical = np.clip(gap / np.maximum(model.B(S, T), 1 / _FAR), -_FAR, _FAR)
    return BondOptionTerms(
        sign,
        model.bond_price(S),
        exercise_chance(model.forward_law(T, S), critical, sign),
        K * model.bond_price(T),
        exercise_chance(model.forward_law(T, T), critical, sign),
        critical,
    )


def exercise_chance(law: Law, critical_rate: Values, sign: int) -> Values:
    """The chance that the rate ends below the critical rate (sign 1) or above it (sign −1)."""
    if sign > 0:
        return law.cdf(critical_rate)
    if isinstance(law, NormalLaw):  # Mirrored, so that a far tail keeps its digits.
        return NormalLaw(-law.mean, law.variance).cdf(-critical_rate)
    return 1 - law.cdf(critical_rate)
