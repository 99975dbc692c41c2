"""The Gaussian models that fit today's curve exactly: Hull–White and Ho–Lee."""

from dataclasses import dataclass, field
from functools import cached_property

from numpy.typing import ArrayLike

from shortrate_core.checks import LARGEST, InputError, Values, numbers, store_number
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.decay import loading, remaining
from shortrate_core.laws import Law, NormalLaw
from shortrate_core.models.base import AffineTermStructure, time_to_maturity
from shortrate_core.models.gaussian import GaussianFactor
from shortrate_core.steps import Steps, volatility_steps


@dataclass(frozen=True)
class HullWhite(AffineTermStructure):
    """dr = κ(θ(t) − r) dt + σ(t) dW, with θ(t) such that the model reprices the curve.

    It is kept as r = x + shift(t) with dx = −κx dt + σ(t) dW, which needs no θ(t).

    >>> round(float(HullWhite(Curve.flat(0.04), 0.1, 0.01).zero_rate(10)), 6)
    0.04
    """

    curve: Curve
    kappa: float
    sigma: float | Steps

    def __post_init__(self) -> None:
        checked_curve(self.curve)
        store_number(self, "kappa", at_least=-LARGEST, at_most=LARGEST)
        volatility_steps("sigma", self.sigma)

    @property
    def r0(self) -> float:
        return float(self.curve.forward_rate(0.0))

    @cached_property
    def factor(self) -> GaussianFactor:
        return GaussianFactor(self.kappa, volatility_steps("sigma", self.sigma))

    def shift(self, t: ArrayLike) -> Values:
        """f(0, t) plus the convexity gap, which is σ²h(t)²/2 for constant σ."""
        t = numbers("t", t, at_least=0)
        return self.curve.forward_rate(t) + self.factor.covariance(0.0, t)

    def shift_integral(self, t: ArrayLike) -> Values:
        t = numbers("t", t, at_least=0)
        return self.factor.integral_variance(0.0, t) / 2 - self.curve.log_discount(t)

    def drift(self, r: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """∂f/∂t + κ(f(0, t) − r) + Var r(t). Where the forward curve jumps, so does r."""
        pull = self.kappa * (self.curve.forward_rate(t) - numbers("r", r))
        return self.curve.forward_slope(t) + pull + self.variance(t)

    def volatility(self, r: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.factor.volatility(r, t)

    def theta(self, t: ArrayLike) -> Values:
        """θ(t) = f(0, t) + (∂f/∂t + Var r(t))/κ, the level that the rate is pulled towards."""
        if self.kappa == 0:
            raise InputError("kappa is 0, so there is no level θ(t). Use drift(r, t).")
        return self.drift(0.0, t) / self.kappa

    def mean(self, t: ArrayLike) -> Values:
        return self.shift(t)

    def variance(self, t: ArrayLike) -> Values:
        return self.factor.variance(0.0, numbers("t", t, at_least=0))

    def law(self, t: ArrayLike) -> Law:
        return NormalLaw(self.mean(t), self.variance(t))

    def B(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return loading(self.kappa, time_to_maturity(T, t))

    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """ln(P(0, T)/P(0, t)) + B·f(0, t) − B²·Var r(t)/2."""
        B = self.B(T, t)
        log_forward_price = self.curve.log_discount(T) - self.curve.log_discount(t)
        return log_forward_price + B * self.curve.forward_rate(t) - B**2 * self.variance(t) / 2

    def forward_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        surprise = self._rate_at(T, t, r) - self.curve.forward_rate(t)
        move = surprise + self.B(T, t) * self.variance(t)
        return self.curve.forward_rate(T) + remaining(self.kappa, time_to_maturity(T, t)) * move

    def forward_volatility(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """σ(t, T), the volatility of f(t, T)."""
        return self.factor.sigma(t) * remaining(self.kappa, time_to_maturity(T, t))

    def forward_drift(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """The drift of f(t, T) by Heath, Jarrow and Morton: σ(t, T)·∫ₜᵀ σ(t, s) ds."""
        return self.forward_volatility(T, t) * self.factor.sigma(t) * self.B(T, t)


@dataclass(frozen=True)
class HoLee(HullWhite):
    """dr = η(t) dt + σ dW: Hull–White without mean reversion. η(t) is `drift(r, t)`."""

    kappa: float = field(default=0.0, init=False, repr=False)
