"""What lies behind an option's price: the law of the bond at expiry, and the volatility smile."""

import contextlib
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, number, numbers
from shortrate_core.laws import NormalLaw
from shortrate_core.models.base import AffineTermStructure
from shortrate_core.pricing.bond_options import SIGNS, BondOptionTerms, exercise_chance
from shortrate_core.pricing.implied import CONVENTIONS, implied_vol
from shortrate_core.pricing.swaps import annuity, schedule, swap_rate
from shortrate_core.pricing.swaptions import swaption

# A price below this is too close to rounding error to imply a volatility.
_MEASURABLE = 1e-10


@dataclass(frozen=True)
class ForwardBond:
    """The price at `expiry` of the bond that pays 1 at `maturity`, under the forward measure."""

    model: AffineTermStructure
    expiry: float
    maturity: float

    @cached_property
    def forward(self) -> float:
        """P(0, maturity)/P(0, expiry), which is its mean."""
        return float(self.model.bond_price(self.maturity) / self.model.bond_price(self.expiry))

    @cached_property
    def spread(self) -> float:
        """Black–Scholes's σ√T that gives the model's price for a strike at the forward.

        In a Gaussian model it is B·√Var r(T), the standard deviation of the price's logarithm.
        """
        if self.model.factor.gaussian_move(0.0, self.expiry):
            deviation = math.sqrt(self.model.variance(self.expiry))
            return float(self.model.B(self.maturity, self.expiry)) * deviation
        call = self.model.bond_option("call", self.forward, self.expiry, self.maturity)
        return implied_vol("black", "call", call / self.model.bond_price(self.maturity), 1, 1, 1)

    def cdf(self, prices: ArrayLike) -> Array:
        T, S = self.expiry, self.maturity
        rates = (self.model.log_A(S, T) - np.log(prices)) / self.model.B(S, T)
        return 1 - self.model.forward_law(T, T).cdf(rates)

    def quantile(self, p: ArrayLike) -> Array:
        T, S = self.expiry, self.maturity
        rates = self.model.forward_law(T, T).quantile(1 - np.asarray(p))
        return np.exp(self.model.log_A(S, T) - self.model.B(S, T) * rates)

    def lognormal_cdf(self, prices: ArrayLike) -> Array:
        """The law that Black–Scholes assumes, with the same forward and `spread`."""
        variance = self.spread**2
        return NormalLaw(math.log(self.forward) - variance / 2, variance).cdf(np.log(prices))

    def black_scholes(self, kind: str, strike: float) -> BondOptionTerms:
        """The option's terms if the price were lognormal: the two chances are N(±d₁) and N(±d₂)."""
        T, S, variance, sign = self.expiry, self.maturity, self.spread**2, SIGNS[kind]
        gap = math.log(self.forward / number("strike", strike, above=0))
        first, second = (
            exercise_chance(NormalLaw(side * variance / 2, variance), gap, sign) for side in (-1, 1)
        )
        bond, discount = self.model.bond_price([S, T])
        critical = (self.model.log_A(S, T) - math.log(strike)) / self.model.B(S, T)
        return BondOptionTerms(sign, bond, first, strike * discount, second, critical)


def swaption_smile(model: Any, strikes: ArrayLike, times: ArrayLike) -> dict[str, Array]:
    """The "normal" and the "black" implied volatility at each strike, NaN where there is none."""
    dates, strikes = schedule(times), np.atleast_1d(numbers("strikes", strikes))
    forward, weight = swap_rate(model, dates), annuity(model, dates)
    smile = {convention: np.full(strikes.size, np.nan) for convention in CONVENTIONS}
    for i, K in enumerate(strikes):
        kind, side = ("payer", "call") if forward <= K else ("receiver", "put")
        price = swaption(model, kind, K, dates) / weight
        for convention in CONVENTIONS if price > _MEASURABLE else ():
            with contextlib.suppress(InputError):
                smile[convention][i] = implied_vol(convention, side, price, forward, K, dates[0])
    return smile
