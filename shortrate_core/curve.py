"""Today's term structure: discount factors, zero rates and forward rates."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import (
    Array,
    InputError,
    Values,
    count,
    exponential,
    increasing,
    numbers,
    one_of,
    shown,
    store_number,
)
from shortrate_core.interpolation import INTERPOLATIONS, interpolate

MAX_POINTS = 500
MAX_PAR_MATURITY = 200.0


class Curve(ABC):
    """P(0, T) = exp(−∫₀ᵀ f(0, s) ds). Build one with the static methods.

    >>> round(float(Curve.flat(0.05).discount(2)), 4)
    0.9048
    """

    @abstractmethod
    def _integral(self, t: Array, derivative: int) -> Values:
        """−ln P(0, t), or its first or second derivative."""

    @property
    def breaks(self) -> tuple[float, ...]:
        """The times at which the forward rate may jump or kink."""
        return ()

    def log_discount(self, T: ArrayLike) -> Values:
        """ln P(0, T)."""
        return -self._integral(numbers("T", T, at_least=0), 0)

    def discount(self, T: ArrayLike) -> Values:
        """P(0, T): today's value of 1 paid at T."""
        return exponential("The discount factor", self.log_discount(T))

    def zero_rate(self, T: ArrayLike) -> Values:
        """−ln P(0, T)/T, which is the short rate at T = 0."""
        T = numbers("T", T, at_least=0)
        later = np.where(T > 0, T, 1.0)
        return np.where(T > 0, self._integral(later, 0) / later, self.forward_rate(0.0))[()]

    def forward_rate(self, T: ArrayLike) -> Values:
        """f(0, T) = −∂ ln P(0, T)/∂T. At a jump, the value just after it."""
        return self._integral(numbers("T", T, at_least=0), 1)

    def forward_slope(self, T: ArrayLike) -> Values:
        """∂f(0, T)/∂T between the breaks. A jump in the forward rate is not part of it."""
        return self._integral(numbers("T", T, at_least=0), 2)

    def forward_jumps(self) -> tuple[Array, Array]:
        """The times at which the forward rate jumps, and the size of each jump."""
        times = np.array(self.breaks)
        sizes = self.forward_rate(times) - self.forward_rate(np.nextafter(times, 0))
        jumps = np.abs(sizes) > 1e-10
        return times[jumps], sizes[jumps]

    def sample_times(self, horizon: float, size: int = 301) -> Array:
        """Even times from 0 to the horizon, and both sides of each break: enough for a chart."""
        size = count("size", size, at_most=100_000)
        breaks = np.array([b for b in self.breaks if b < horizon])
        return np.unique([*np.linspace(0, horizon, size), *breaks, *(breaks * (1 - 1e-9))])

    def require_positive_forwards(self, horizon: float, model_name: str) -> None:
        """Refuse, for a model of positive rates, a forward rate of 0 or less up to the horizon."""
        if horizon >= self._positive_until:
            t = self._positive_until
            raise InputError(
                f"{model_name} needs positive forward rates, but the forward rate at year {t:.3g} "
                f"is {self.forward_rate(t):.2%}. Change the curve: only a model that allows "
                "negative rates can fit this one."
            )

    @cached_property
    def _positive_until(self) -> float:
        times = np.union1d(self.sample_times(2.0), self.sample_times(200.0, 4001))
        return float(times[self.forward_rate(times) <= 0].min(initial=math.inf))

    def par_rate(self, T: ArrayLike, frequency: int = 2) -> Values:
        """The coupon rate at which a bond maturing at T costs 1. An odd period comes first."""
        T = numbers("T", T, above=0, at_most=MAX_PAR_MATURITY)
        frequency = count("frequency", frequency, at_most=12)
        periods = np.arange(math.ceil(T.max(initial=0) * frequency) + 1)
        dates = np.maximum(T[..., None] - periods / frequency, 0.0)
        annuity = (-np.diff(dates) * self.discount(dates[..., :-1])).sum(axis=-1)
        return -np.expm1(self.log_discount(T)) / annuity

    @staticmethod
    def flat(rate: float) -> "Curve":
        """The same continuously compounded rate at every maturity."""
        return NelsonSiegelCurve(rate, 0.0, 0.0, 1.0)

    @staticmethod
    def nelson_siegel(level: float, slope: float, curvature: float, tau: float) -> "Curve":
        """The curve with forward rate level + (slope + curvature·t/tau)·exp(−t/tau)."""
        return NelsonSiegelCurve(level, slope, curvature, tau)

    @staticmethod
    def from_zero_rates(
        times: ArrayLike,
        rates: ArrayLike,
        compounding: str = "continuous",
        *,
        interpolation: str = "monotone",
    ) -> "Curve":
        """The curve through the given zero rates, compounded "continuous" or "annual"."""
        times, rates = _quotes(times, rates)
        if one_of("compounding", compounding, ("continuous", "annual")) == "annual":
            rates = np.log1p(numbers("An annual rate", rates, above=-1))
        one_of("interpolation", interpolation, INTERPOLATIONS)
        return InterpolatedCurve(tuple(times.tolist()), tuple(rates.tolist()), interpolation)

    @staticmethod
    def from_par_rates(
        times: ArrayLike, rates: ArrayLike, frequency: int = 2, *, interpolation: str = "monotone"
    ) -> "Curve":
        """The curve on which each bond, paying its rate `frequency` times a year, costs 1."""
        times, par = _quotes(times, rates)

        def curve(zeros: Array) -> Curve:
            return Curve.from_zero_rates(times, np.clip(zeros, -1, 3), interpolation=interpolation)

        def misfit(zeros: Array) -> Array:
            return curve(zeros).par_rate(times, frequency) - par

        # All maturities are solved together, because a smooth interpolation links them.
        solution = scipy.optimize.root(misfit, par, tol=1e-14)
        errors = np.abs(misfit(solution.x))
        if errors.max() > 1e-11:
            worst = errors.argmax()
            raise InputError(
                f"No positive discount factors give a par rate of {par[worst]:.3%} at "
                f"{times[worst]:g} years. Check that rate and its neighbours."
            )
        return curve(solution.x)


@dataclass(frozen=True)
class NelsonSiegelCurve(Curve):
    """f(0, t) = level + (slope + curvature·t/tau)·exp(−t/tau)."""

    level: float
    slope: float
    curvature: float
    tau: float

    def __post_init__(self) -> None:
        for name in ("level", "slope", "curvature"):
            store_number(self, name)
        store_number(self, "tau", above=0)

    def _integral(self, t: Array, derivative: int) -> Values:
        u = t / self.tau
        fade = np.exp(-u)
        if derivative == 0:
            hump = -(self.slope + self.curvature) * np.expm1(-u) - self.curvature * u * fade
            return self.level * t + self.tau * hump
        if derivative == 1:
            return self.level + (self.slope + self.curvature * u) * fade
        return (self.curvature * (1 - u) - self.slope) * fade / self.tau


@dataclass(frozen=True)
class InterpolatedCurve(Curve):
    """A curve through continuously compounded zero rates."""

    times: tuple[float, ...]
    rates: tuple[float, ...]
    interpolation: str

    @cached_property
    def _polynomial(self) -> Any:
        return interpolate(np.array(self.times), np.array(self.rates), self.interpolation)

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.times

    def _integral(self, t: Array, derivative: int) -> Values:
        return self._polynomial(t, derivative)[()]


def checked_curve(curve: object) -> Curve:
    """Return `curve` if it is one."""
    if not isinstance(curve, Curve):
        raise InputError(f"curve is {shown(curve)}. Give a Curve, such as Curve.flat(0.03).")
    return curve


def _quotes(times: ArrayLike, rates: ArrayLike) -> tuple[Array, Array]:
    times = increasing("Maturities", times, above=0)
    rates = np.atleast_1d(numbers("A rate", rates))
    count("The number of maturities", times.size, at_most=MAX_POINTS)
    if rates.shape != times.shape:
        raise InputError(
            f"There are {times.size} maturities and {rates.size} rates. Give one rate for each."
        )
    return times, rates
