"""Two-factor Hull–White, also known as G2++."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import (
    LARGEST,
    Array,
    Values,
    numbers,
    one_of,
    store_number,
    together,
)
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.decay import loading, remaining
from shortrate_core.decay_chain import decayed_loading_integral, loading_product_integral
from shortrate_core.laws import Law, NormalLaw
from shortrate_core.models.base import time_to_maturity
from shortrate_core.models.two_factor.base import FactorPaths, TwoFactorAffine
from shortrate_core.models.two_factor.normal_pair import (
    lognormal_sum_option,
    lower_root,
    normal_paths,
)
from shortrate_core.pricing.swaps import fixed_leg
from shortrate_core.steps import Steps, volatility_steps


@dataclass(frozen=True)
class HullWhite2F(TwoFactorAffine):
    """r = x + y + φ(t), with φ(t) such that the model reprices the curve, and from x = y = 0

        dx = −κ₁x dt + σ₁(t) dW₁,    dy = −κ₂y dt + σ₂(t) dW₂,    dW₁ dW₂ = ρ dt.

    Each σ is a number or `Steps`. The speeds may be equal, zero or negative, and ρ may be ±1.

    >>> model = HullWhite2F(Curve.flat(0.04), 0.05, 0.012, 0.6, 0.015, -0.9)
    >>> round(float(model.zero_rate(10)), 6)
    0.04
    """

    curve: Curve
    kappa1: float
    sigma1: float | Steps
    kappa2: float
    sigma2: float | Steps
    rho: float

    def __post_init__(self) -> None:
        checked_curve(self.curve)
        for name in ("kappa1", "kappa2"):
            store_number(self, name, at_least=-LARGEST, at_most=LARGEST)
        store_number(self, "rho", at_least=-1, at_most=1)
        for name in ("sigma1", "sigma2"):
            volatility_steps(name, getattr(self, name))

    @property
    def kappas(self) -> tuple[float, float]:
        return self.kappa1, self.kappa2

    @cached_property
    def sigmas(self) -> tuple[Steps, Steps]:
        return volatility_steps("sigma1", self.sigma1), volatility_steps("sigma2", self.sigma2)

    @property
    def initial(self) -> tuple[float, float]:
        return 0.0, 0.0

    def drifts(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return -self.kappa1 * np.asarray(x), -self.kappa2 * np.asarray(y)

    def volatilities(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        return self.sigmas[0](t) + np.zeros(np.shape(x)), self.sigmas[1](t) + np.zeros(np.shape(y))

    def short_rate(self, x: ArrayLike, y: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return np.add(x, y) + self.shift(t)

    def factor_covariance(self, start: ArrayLike, end: ArrayLike) -> Array:
        """The covariance of (x, y) at `end` given both at `start`, on two new last axes."""
        return self._pairs(lambda a, b, u: loading(a + b, u), start, end)

    def integral_covariance(self, start: ArrayLike, end: ArrayLike) -> Array:
        """The covariance of x(end), and of y(end), with ∫(x + y) dt, on a new last axis."""
        return self._pairs(decayed_loading_integral, start, end).sum(axis=-1)

    def integral_variance(self, start: ArrayLike, end: ArrayLike) -> Values:
        """Var ∫(x + y) dt given the factors at `start`: Σ ρⱼₖ ∫σⱼσₖ Bⱼ(s, end) Bₖ(s, end) ds."""
        return self._pairs(loading_product_integral, start, end).sum(axis=(-2, -1))

    def shift(self, t: ArrayLike) -> Values:
        """φ(t): today's forward rate plus the convexity gap."""
        t = numbers("t", t, at_least=0)
        return self.curve.forward_rate(t) + self.integral_covariance(0.0, t).sum(axis=-1)

    def shift_integral(self, t: ArrayLike) -> Values:
        """∫₀ᵗ φ(s) ds."""
        t = numbers("t", t, at_least=0)
        return self.integral_variance(0.0, t) / 2 - self.curve.log_discount(t)

    def mean(self, t: ArrayLike) -> Values:
        """E r(t)."""
        return self.shift(t)

    def variance(self, t: ArrayLike) -> Values:
        """Var r(t)."""
        return np.maximum(self.factor_covariance(0.0, t).sum(axis=(-2, -1)), 0.0)

    def law(self, t: ArrayLike) -> Law:
        """The distribution of r(t), which is normal."""
        return NormalLaw(self.mean(t), self.variance(t))

    def density(self, r: ArrayLike, t: ArrayLike) -> Values:
        """The density of r(t) at r."""
        together(r=numbers("r", r), t=numbers("t", t))
        return self.law(t).pdf(r)

    def prob_negative(self, t: ArrayLike) -> Values:
        """P(r(t) < 0)."""
        return self.law(t).cdf(0.0)

    def loadings(self, T: ArrayLike, t: ArrayLike = 0.0) -> tuple[Values, Values]:
        tau = time_to_maturity(T, t)
        return loading(self.kappa1, tau), loading(self.kappa2, tau)

    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """−∫φ + Var(∫(x + y))/2 from t to T, rearranged so that no two large terms cancel."""
        B = np.stack(self.loadings(T, t), axis=-1)
        log_forward_price = self.curve.log_discount(T) - self.curve.log_discount(t)
        if not np.any(t):
            return log_forward_price
        tilt = (B * self.integral_covariance(0.0, t)).sum(axis=-1)
        return log_forward_price - tilt - self.log_bond_variance(t, T) / 2

    def forward_rate(
        self,
        T: ArrayLike,
        t: ArrayLike = 0.0,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
    ) -> Values:
        """f(t, T) when the factors at t are x and y (by default 0)."""
        state = np.stack(np.broadcast_arrays(*self._state(T, t, x, y)), axis=-1)
        B = np.stack(self.loadings(T, t), axis=-1)
        left = np.stack([remaining(k, time_to_maturity(T, t)) for k in self.kappas], axis=-1)
        spread = np.einsum("...jk,...k->...j", self.factor_covariance(0.0, t), B)
        move = state + self.integral_covariance(0.0, t) + spread
        return self.curve.forward_rate(T) + (left * move).sum(axis=-1)

    def log_bond_variance(self, expiry: ArrayLike, maturity: ArrayLike) -> Values:
        """Var ln P(expiry, maturity), seen from today."""
        B = np.stack(self.loadings(maturity, expiry), axis=-1)
        covariance = self.factor_covariance(0.0, expiry)
        return np.maximum(np.einsum("...j,...jk,...k->...", B, covariance, B), 0.0)

    def bond_option(
        self, kind: str, strike: ArrayLike, expiry: ArrayLike, maturity: ArrayLike
    ) -> Values:
        """A European "call" or "put" on a zero-coupon bond: Black's formula, as ln P is normal."""
        sign = 1.0 if one_of("kind", kind, ("call", "put")) == "call" else -1.0
        strike = numbers("strike", strike, at_least=0)
        expiry, maturity = numbers("expiry", expiry, at_least=0), numbers("maturity", maturity)
        together(strike=strike, expiry=expiry, maturity=maturity)
        numbers("The bond's life after expiry", maturity - expiry, at_least=0)
        bond, cost = self.curve.discount(maturity), strike * self.curve.discount(expiry)
        spread = np.sqrt(self.log_bond_variance(expiry, maturity))
        with np.errstate(all="ignore"):
            d = np.log(bond / cost) / spread + spread / 2
            N = scipy.special.ndtr
            black = sign * (bond * N(sign * d) - cost * N(sign * (d - spread)))
        return np.fmax(black, np.maximum(sign * (bond - cost), 0.0))[()]

    def bond_exposures(self, expiry: float, maturities: ArrayLike) -> Array:
        """Rows v such that ln P(expiry, T) is a constant less v·Z, for two independent normals."""
        B = np.stack(self.loadings(maturities, expiry), axis=-1)
        return B @ lower_root(self.factor_covariance(0.0, expiry))

    def swaption(self, kind: str, strike: float, times: ArrayLike) -> float:
        """A European "payer" or "receiver" swaption. `times` is the expiry and then each payment.

        Jamshidian's decomposition needs one factor. Here one normal variable is integrated
        exactly and the other by quadrature.
        """
        sign, dates, amounts = fixed_leg(kind, strike, times)
        values = sign * np.append(-1.0, amounts) * self.curve.discount(dates)
        return lognormal_sum_option(values, self.bond_exposures(dates[0], dates))

    def own_paths(
        self, times: Array, n_paths: int, rng: np.random.Generator, max_step: float | None
    ) -> FactorPaths:
        """The factors and the discount factor are drawn from their exact joint law, on any grid."""
        x, y, integral = self.draw_factors(times, n_paths, rng)
        rates = self.short_rate(x, y, times)
        return FactorPaths(times, rates, lambda: integral + self.shift_integral(times), x, y)

    def draw_factors(self, times: Array, n_paths: int, rng: np.random.Generator) -> Array:
        """Paths of x, y and ∫(x + y) dt on a checked grid."""
        start, end = times[:-1], times[1:]
        carry, covariance = np.zeros((end.size, 3, 2)), np.zeros((end.size, 3, 3))
        for j, kappa in enumerate(self.kappas):
            carry[:, j, j] = remaining(kappa, end - start)
            carry[:, 2, j] = loading(kappa, end - start)
        covariance[:, :2, :2] = self.factor_covariance(start, end)
        covariance[:, 2, :2] = covariance[:, :2, 2] = self.integral_covariance(start, end)
        covariance[:, 2, 2] = self.integral_variance(start, end)
        offset = np.zeros((end.size, 3))
        return normal_paths(self.initial, carry, offset, covariance, n_paths, rng)

    @cached_property
    def _products(self) -> dict[tuple[int, int], Steps]:
        """σⱼ(t)·σₖ(t)."""
        return {(j, k): self.sigmas[j] * self.sigmas[k] for j in range(2) for k in range(2)}

    def _pairs(
        self, primitive: Callable[[float, float, Array], Array], start: ArrayLike, end: ArrayLike
    ) -> Array:
        """ρⱼₖ ∫σⱼ(s)σₖ(s) f(end − s) ds for each j and k, where primitive(κⱼ, κₖ, u) = ∫₀ᵘ f."""
        result = np.empty((*time_to_maturity(end, start).shape, 2, 2))
        for (j, k), product in self._products.items():
            integral = partial(primitive, self.kappas[j], self.kappas[k])
            result[..., j, k] = (1.0 if j == k else self.rho) * product.convolve(
                integral, start, end
            )
        return result
