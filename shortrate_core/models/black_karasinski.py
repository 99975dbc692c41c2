"""The Black–Karasinski model: the logarithm of the rate follows Hull–White."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, count, numbers, store_number, together
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.laws import NormalLaw
from shortrate_core.models.base import OneFactorModel, time_to_maturity
from shortrate_core.models.gaussian import GaussianFactor
from shortrate_core.models.lognormal_fit import (
    MAX_HORIZON,
    USUAL_HORIZON,
    LognormalFit,
    fit_lognormal,
    fitting_clock,
    lognormal_log_prices,
)
from shortrate_core.steps import Steps, volatility_steps

MAX_WORK = 200_000
# A model is fitted to the first of these that is far enough, and further when it is asked for more.
_HORIZONS = (10.0, USUAL_HORIZON, MAX_HORIZON)


@dataclass(frozen=True)
class BlackKarasinski(OneFactorModel):
    """d ln r = κ(θ(t) − ln r) dt + σ dW, with θ(t) such that the model reprices the curve.

    It is kept as r = median(t)·eˣ with dx = −κx dt + σ dW. The median is the forward rate times a
    continuous function, which is fitted numerically on first use. Forward rates must be positive.

    >>> round(float(BlackKarasinski(Curve.flat(0.04), 0.1, 0.25).mean(10)), 4)
    0.0422
    """

    curve: Curve
    kappa: float
    sigma: float | Steps

    def __post_init__(self) -> None:
        checked_curve(self.curve).require_positive_forwards(0.0, "Black–Karasinski")
        store_number(self, "kappa", at_least=-1)
        volatility_steps("sigma", self.sigma)

    @property
    def r0(self) -> float:
        return float(self.curve.forward_rate(0.0))

    @cached_property
    def factor(self) -> GaussianFactor:
        return GaussianFactor(self.kappa, volatility_steps("sigma", self.sigma))

    @property
    def rate_is_linear(self) -> bool:
        return False

    def factor_rate(self, x: ArrayLike, t: ArrayLike) -> Values:
        return self.median(t) * np.exp(np.minimum(x, 200.0))

    def average_factor_rate(self, x: ArrayLike, start: float, end: float) -> Values:
        """The forward rate is averaged exactly, so a jump in it costs no accuracy."""
        if end - start < 1e-9:
            return self.factor_rate(x, start)
        forward = -np.diff(self.curve.log_discount([start, end]))[0] / (end - start)
        self._fit_to(end)
        return forward * np.exp(np.minimum(x, 200.0) + self._log_ratio((start + end) / 2))

    def factor_value(self, r: ArrayLike, t: ArrayLike) -> Values:
        return np.log(numbers("r", r, above=0) / self.median(t))

    def median(self, t: ArrayLike) -> Values:
        """The rate at x = 0. Its logarithm is the shift of ln r."""
        return self.curve.forward_rate(t) * np.exp(self._log_ratio(t))

    def theta(self, t: ArrayLike) -> Values:
        """θ(t), the level that ln r is pulled towards, between any jumps of the forward rate."""
        if self.kappa == 0:
            raise InputError("kappa is 0, so there is no level θ(t). Use median(t).")
        t = numbers("t", t, at_least=0)
        level = np.log(self.median(t))
        spreading = self.factor.sigma(t) ** 2 / 2 - self.kappa * self.factor.variance(0.0, t)
        slope = self.curve.forward_slope(t) / self.curve.forward_rate(t)
        return level + (slope + self._fit_to(t).lift(t, 1) - spreading) / self.kappa

    def mean(self, t: ArrayLike) -> Values:
        t = numbers("t", t, at_least=0)
        return self.curve.forward_rate(t) * np.exp(self._fit_to(t).lift(t))

    def variance(self, t: ArrayLike) -> Values:
        return self.mean(t) ** 2 * np.expm1(self.factor.variance(0.0, t))

    def law(self, t: ArrayLike) -> "LognormalLaw":
        return LognormalLaw(NormalLaw(np.log(self.median(t)), self.factor.variance(0.0, t)))

    def density(self, r: ArrayLike, t: ArrayLike) -> Values:
        """The density of r(t) at r."""
        together(r=numbers("r", r), t=numbers("t", t))
        return self.law(t).pdf(r)

    def prob_negative(self, t: ArrayLike) -> Values:
        """P(r(t) < 0), which is 0."""
        return self.law(t).cdf(0.0)

    def zero_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """−ln P(t, T)/(T − t) when the short rate at t is r (by default r0).

        There is no formula, so state prices are carried forward from each pair of t and r.
        """
        tau, r = time_to_maturity(T, t), numbers("r", self.r0 if r is None else r, above=0)
        together(T=tau, r=r)
        size = np.broadcast(tau, r).size
        count("The number of yields", size, at_least=0, at_most=MAX_WORK)
        tau, t, r = np.broadcast_arrays(tau.round(10), numbers("t", t), r)
        latest = float(numbers("T", T).max(initial=0.0))
        self._fit_to(latest)
        if not tau.any():
            return r.copy()[()]
        starts, column = np.unique([t.ravel(), r.ravel()], axis=1, return_inverse=True)
        ahead = fitting_clock(tau.max())
        ahead = np.union1d(ahead[ahead < tau.max()], tau)
        count("The number of steps for all t and r", ahead.size * starts[0].size, at_most=MAX_WORK)
        clocks = np.minimum(starts[0] + ahead[:, None], latest)
        ratios = np.exp(self._log_ratio((clocks[:-1] + clocks[1:]) / 2))
        accruals = -np.diff(self.curve.log_discount(clocks), axis=0) * ratios
        x = self.factor_value(starts[1], starts[0])
        logs = lognormal_log_prices(self.factor, x, clocks, accruals)
        chosen = logs[np.searchsorted(ahead, tau), column.reshape(tau.shape)]
        return np.where(tau > 1e-7, -chosen / np.maximum(tau, 1e-7), r)[()]

    def bond_price(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """The value at t of 1 paid at T, when the short rate at t is r (by default r0)."""
        return np.exp(-self.zero_rate(T, t, r) * time_to_maturity(T, t))

    def _log_ratio(self, t: ArrayLike) -> Values:
        """ln(median(t)/f(0, t))."""
        t = numbers("t", t, at_least=0)
        return self._fit_to(t).lift(t) - self.factor.variance(0.0, t) / 2

    def _fit_to(self, t: Array | float) -> LognormalFit:
        latest = float(np.max(t, initial=0.0))
        self.curve.require_positive_forwards(latest, "Black–Karasinski")
        horizon = next((years for years in _HORIZONS if latest <= years), MAX_HORIZON)
        fits = self._fits
        if horizon not in fits:
            earlier = [fits[years] for years in _HORIZONS if years < horizon and years in fits]
            fits[horizon] = fit_lognormal(self.curve, self.factor, horizon, *earlier[-1:])
        fit = fits[horizon]
        if latest > fit.reach:
            raise InputError(
                f"Black–Karasinski cannot follow the curve past year {fit.reach:.3g}. "
                + fit.obstacle
            )
        return fit

    @cached_property
    def _fits(self) -> dict[float, LognormalFit]:
        return {}


@dataclass(frozen=True)
class LognormalLaw:
    """The law of a rate whose logarithm is normal."""

    log: NormalLaw

    def pdf(self, r: ArrayLike) -> Values:
        r = numbers("r", r)
        inside = np.where(r > 0, r, 1.0)
        return (r > 0) * self.log.pdf(np.log(inside)) / inside

    def cdf(self, r: ArrayLike) -> Values:
        r = numbers("r", r)
        return (r > 0) * self.log.cdf(np.log(np.where(r > 0, r, 1.0)))

    def quantile(self, p: ArrayLike) -> Values:
        return np.exp(self.log.quantile(p))
