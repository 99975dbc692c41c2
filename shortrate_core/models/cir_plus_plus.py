"""CIR++: a CIR process plus the shift that fits today's curve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Values, numbers, store_number
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.laws import Law, ShiftedLaw
from shortrate_core.models.base import AffineTermStructure
from shortrate_core.models.cir import CIR


@dataclass(frozen=True)
class CIRPlusPlus(AffineTermStructure):
    """r = x + φ(t), where dx = κ(θ − x) dt + σ√x dW and φ(t) = f(0, t) − f_CIR(0, t).

    The rate never falls below φ(t), so it can be negative only where φ(t) is.

    >>> round(float(CIRPlusPlus(Curve.flat(0.04), 0.01, 0.4, 0.015, 0.08).zero_rate(10)), 6)
    0.04
    """

    curve: Curve
    x0: float
    kappa: float
    theta: float
    sigma: float

    def __post_init__(self) -> None:
        checked_curve(self.curve)
        for name in ("x0", "kappa", "theta", "sigma"):
            store_number(self, name, at_least=0)

    @property
    def r0(self) -> float:
        return float(self.curve.forward_rate(0.0))

    @cached_property
    def factor(self) -> CIR:
        return CIR(self.x0, self.kappa, self.theta, self.sigma)

    def shift(self, t: ArrayLike) -> Values:
        """φ(t): the market's forward rate less that of the CIR process."""
        t = numbers("t", t, at_least=0)
        return self.curve.forward_rate(t) - self.factor.forward_rate(t)

    def shift_integral(self, t: ArrayLike) -> Values:
        t = numbers("t", t, at_least=0)
        return self.factor.log_bond_price(t) - self.curve.log_discount(t)

    def mean(self, t: ArrayLike) -> Values:
        return self.factor.mean(t) + self.shift(t)

    def variance(self, t: ArrayLike) -> Values:
        return self.factor.variance(t)

    def law(self, t: ArrayLike) -> Law:
        return ShiftedLaw(self.factor.law(t), self.shift(t))

    def forward_law(self, t: ArrayLike, T: ArrayLike) -> Law:
        return ShiftedLaw(self.factor.forward_law(t, T), self.shift(t))

    def B(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.factor.B(T, t)

    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """CIR's bond at x = −φ(t), discounted by the shift from t to T."""
        unshifted = self.factor.log_A(T, t) + self.B(T, t) * self.shift(t)
        return unshifted - (self.shift_integral(T) - self.shift_integral(t))

    def forward_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        x = np.maximum(self._rate_at(T, t, r) - self.shift(t), 0.0)
        return self.factor.forward_rate(T, t, x) + self.shift(T)
