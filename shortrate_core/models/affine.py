"""The closed forms that Vasicek, CIR and the four-parameter affine model share."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import LARGEST, Array, InputError, Values, number, numbers, store_number
from shortrate_core.decay import SERIES_BELOW, loading, remaining
from shortrate_core.laws import ChiSquareLaw, Law, NormalLaw
from shortrate_core.models.base import (
    AffineTermStructure,
    GaussianMove,
    PlainModel,
    Step,
    time_to_maturity,
)
from shortrate_core.models.gaussian import GaussianFactor
from shortrate_core.models.riccati import Riccati
from shortrate_core.steps import Steps

_LONG_LIST = 2000


class Coefficients(NamedTuple):
    """The drift is eta − gamma·r and the variance is alpha·r + beta."""

    eta: float
    gamma: float
    alpha: float
    beta: float


@dataclass(frozen=True)
class ShapeThresholds:
    """Short rates that separate the curve shapes. A curve is humped between its two thresholds."""

    forwards_normal: float
    yields_normal: float
    inverse: float


class AffineModel(PlainModel, AffineTermStructure):
    """dr = (η − γr) dt + √(αr + β) dW with constant coefficients."""

    @property
    @abstractmethod
    def coefficients(self) -> Coefficients: ...

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.coefficients.eta - self.coefficients.gamma * np.asarray(x)

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        _, _, alpha, beta = self.coefficients
        return np.sqrt(np.maximum(alpha * np.asarray(x) + beta, 0.0))

    @property
    def lower_bound(self) -> float:
        _, _, alpha, beta = self.coefficients
        return 0.0 - beta / alpha if alpha > 0 else -math.inf

    @cached_property
    def feller_ratio(self) -> float:
        """2·drift/α at the lower bound, 2κθ/σ² in CIR. From 1 up, the bound is never reached."""
        alpha = self.coefficients.alpha
        return max(2 * float(self.drift(self.lower_bound)) / alpha, 0.0) if alpha else math.inf

    def mean(self, t: ArrayLike) -> Values:
        t = numbers("t", t, at_least=0)
        eta, gamma, _, _ = self.coefficients
        return self.r0 * remaining(gamma, t) + eta * loading(gamma, t)

    def variance(self, t: ArrayLike) -> Values:
        t = numbers("t", t, at_least=0)
        eta, gamma, alpha, beta = self.coefficients
        if alpha == 0:
            return beta * loading(2 * gamma, t)
        h = loading(gamma, t)
        from_start = self.volatility(self.r0) ** 2 * remaining(gamma, t) * h
        return from_start + max(alpha * eta + beta * gamma, 0.0) * h**2 / 2

    def law(self, t: ArrayLike) -> Law:
        t = numbers("t", t, at_least=0)
        _, gamma, alpha, _ = self.coefficients
        if alpha == 0:
            return NormalLaw(self.mean(t), self.variance(t))
        start = max(self.r0 - self.lower_bound, 0.0) * remaining(gamma, t)
        scale = alpha * loading(gamma, t) / 4
        return ChiSquareLaw(self.lower_bound, scale, 2 * self.feller_ratio, start)

    def forward_law(self, t: ArrayLike, T: ArrayLike) -> Law:
        """Still a scaled noncentral χ²: the longer the bond, the more it shrinks to the bound."""
        alpha, t = self.coefficients.alpha, numbers("t", t, at_least=0)
        if alpha == 0:
            return super().forward_law(t, T)
        scale = alpha * self.B(t) / 4
        start = max(self.r0 - self.lower_bound, 0.0) * self._riccati.slope(t)
        shrink = 1 / (1 + 2 * scale * self.B(T, t))
        freedom = 2 * self.feller_ratio
        return ChiSquareLaw(self.lower_bound, scale * shrink, freedom, start * shrink**2)

    def stationary_law(self) -> Law:
        """The limit of the law of r(t): normal, or a gamma law above the lower bound."""
        eta, gamma, alpha, beta = self.coefficients
        if gamma <= 0:
            raise InputError(f"Mean reversion is {gamma:g}. A limiting law needs it above 0.")
        if alpha == 0:
            return NormalLaw(eta / gamma, beta / (2 * gamma))
        return ChiSquareLaw(self.lower_bound, alpha / (4 * gamma), 2 * self.feller_ratio, 0.0)

    @cached_property
    def _riccati(self) -> Riccati:
        return Riccati(self.coefficients.gamma, self.coefficients.alpha)

    def B(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self._riccati.B(time_to_maturity(T, t))

    def log_A(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """−η∫B + (β/2)∫B²."""
        tau = time_to_maturity(T, t)
        eta, _, _, beta = self.coefficients
        convexity = beta / 2 * self._riccati.square_integral(tau) if beta else 0.0
        return convexity - eta * self._riccati.integral(tau)

    def zero_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """In a long array, most maturities take the closed form, which needs one exponential.

        It cancels where hτ is small, so those go the careful way, as do short arrays.
        """
        eta, gamma, alpha, beta = self.coefficients
        long = isinstance(T, np.ndarray) and T.size >= _LONG_LIST
        if not long or gamma < 1e-6 or (alpha and beta):
            return super().zero_rate(T, t, r)
        tau, rate, roots = time_to_maturity(T, t), self._rate_at(T, t, r), self._riccati
        near = tau < SERIES_BELOW / roots.h
        if np.ndim(rate) or near.all():
            return super().zero_rate(T, t, r)
        careful = super().zero_rate(tau[near], r=r)
        tau[near] = 1 / roots.h  # a harmless stand-in
        grown = loading(roots.h, tau)
        if roots.minus > 1e-100 * roots.h:
            x = -roots.minus * grown
            B, integral = grown / (1 + x), (tau + np.log1p(x) / roots.minus) / roots.plus
        else:
            B, integral = grown, (tau - grown) / gamma
        exponent = B * rate + eta * integral
        if beta:
            exponent -= beta / (2 * gamma) * (integral - B * B / 2)
        exponent /= tau
        exponent[near] = careful
        return exponent

    def forward_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """r + drift(r)·B − volatility(r)²·B²/2."""
        r, B = self._rate_at(T, t, r), self.B(T, t)
        return r + self.drift(r) * B - (self.volatility(r) * B) ** 2 / 2

    def long_yield(self) -> float:
        """The limit of the zero rate at long maturities."""
        eta, gamma, _, beta = self.coefficients
        if self._riccati.plus > 0:
            B = 1 / self._riccati.plus
            return eta * B - beta * B**2 / 2
        if beta == 0 and self.drift(self.r0) == 0:
            return self.r0
        raise InputError(
            f"Mean reversion is {gamma:g}, so yields have no limit. Give a value above 0."
        )

    def shape_thresholds(self) -> ShapeThresholds:
        """Where the curves change shape (Keller-Ressel and Steiner 2008; Keller-Ressel 2018)."""
        eta, gamma, _, _ = self.coefficients
        if gamma <= 0:
            raise InputError(f"Mean reversion is {gamma:g}. The thresholds need it above 0.")
        return ShapeThresholds(*self._normal_up_to(), inverse=eta / gamma)

    def _normal_up_to(self) -> tuple[float, float]:
        """The highest short rates at which forwards, and yields, rise at every maturity."""
        eta, gamma, alpha, beta = self.coefficients
        if alpha == 0:
            return eta / gamma - beta / gamma**2, eta / gamma - 3 * beta / (4 * gamma**2)
        lower, roots = self.lower_bound, self._riccati
        push = eta - gamma * lower
        yields = push / roots.minus * math.log1p(roots.minus / roots.plus)
        return lower + push / roots.h, lower + yields

    def curve_shape(self) -> str:
        """The shape of today's yield curve: "normal", "humped" or "inverse"."""
        # A rate on a threshold belongs to the outer shape, whichever way either was rounded.
        rounding = 1e-14 * abs(self.r0)
        slope, level = self.drift(self.r0), rounding * abs(self.coefficients.gamma)
        if self.volatility(self.r0) == 0 and slope >= -level:
            return "normal"
        if slope <= level:
            return "inverse"
        if self._riccati.plus > 0 and self.r0 <= self._normal_up_to()[1] + rounding:
            return "normal"
        return "humped"

    @cached_property
    def _gaussian(self) -> GaussianFactor | None:
        eta, gamma, alpha, beta = self.coefficients
        return None if alpha else GaussianFactor(gamma, Steps((), [beta**0.5]), eta, self.r0)

    def gaussian_move(self, start: ArrayLike, end: ArrayLike) -> GaussianMove | None:
        return self._gaussian.gaussian_move(start, end) if self._gaussian else None

    @property
    def exact_step(self) -> Step:
        return self._gaussian.exact_step if self._gaussian else self._chi_square_step

    def _chi_square_step(
        self, x: Array, start: float, end: float, normals: Array, rng: np.random.Generator
    ) -> Array:
        _, gamma, alpha, _ = self.coefficients
        lower, shape = self.lower_bound, self.feller_ratio
        scale, kept = _step_terms(gamma, alpha, float(end - start))
        height = np.maximum(x - lower if lower else x, 0.0)
        if shape > 0.5:
            # χ²(d, λ) = (Z + √λ)² + χ²(d − 1), so the path follows the given normals.
            # It is worked out in place, since this is where large simulations spend their time.
            new, rest = height, rng.standard_gamma(shape - 0.5, x.shape)
            new *= kept
            np.sqrt(new, out=new)
            new += math.sqrt(scale) * normals
            np.square(new, out=new)
            rest *= 2 * scale
            if lower:
                new += lower
            new += rest
            return new
        jumps = height * kept / (2 * scale)
        huge = jumps > 1e12
        counts = np.where(huge, jumps + np.sqrt(jumps) * normals, rng.poisson(jumps * ~huge))
        return lower + 2 * scale * rng.standard_gamma(shape + counts)


@lru_cache(maxsize=32)
def _step_terms(gamma: float, alpha: float, dt: float) -> tuple[float, float]:
    """The scale of a step's χ² law, and the share of the starting height that is left."""
    return float(alpha * loading(gamma, dt) / 4), float(remaining(gamma, dt))


@dataclass(frozen=True)
class Affine(AffineModel):
    """dr = (η − γr) dt + √(αr + β) dW. For α > 0 the rate stays at or above −β/α.

    >>> round(float(Affine(0.04, 0.02, 0.3, 0.02, -0.0002).zero_rate(5)), 5)
    0.0517
    """

    r0: float
    eta: float
    gamma: float
    alpha: float
    beta: float

    def __post_init__(self) -> None:
        for name in ("r0", "eta", "gamma", "beta"):
            store_number(self, name, at_least=-LARGEST, at_most=LARGEST)
        store_number(self, "alpha", at_least=0)
        if self.coefficients.alpha == 0:
            number("beta, the variance when alpha is 0,", self.beta, at_least=0)
        elif self.r0 < self.lower_bound - 1e-15:
            raise InputError(
                f"r0 is {self.r0:g}, below the lower bound −β/α = {self.lower_bound:g}, where "
                "the variance would be negative. Raise r0 or β."
            )
        elif self.drift(self.lower_bound) < -1e-15:
            raise InputError(
                f"The drift at the lower bound −β/α = {self.lower_bound:g} points down, out of "
                f"the model's range. Raise η to {self.gamma * self.lower_bound:g} or more."
            )

    @property
    def coefficients(self) -> Coefficients:
        # Heights above a bound as distant as −10⁷ lose more to rounding than α adds to the model.
        alpha = self.alpha if self.alpha > max(1e-7 * self.beta, 1e-200) else 0.0
        return Coefficients(self.eta, self.gamma, alpha, self.beta)
