"""The Choi–Wirjanto (2007) approximation to the CKLS bond price, and the order of its error.

For dr = (α + βr) dt + σr^γ dW, with α = κθ and β = −κ, it is the Vasicek formula with the variance
σ²r^(2γ) replaced by the tangent to its expected path, σ²(r^(2γ) + qt):

    ln P ≈ −rB − α∫B(s) ds + ½σ² ∫(r^(2γ) + q(τ − s)) B(s)² ds,    s from 0 to τ.

The usual closed form divides by β³. These integrals equal it, and keep their accuracy as β → 0.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shortrate_core.checks import Array, InputError, Values, exponential, increasing, numbers, shown
from shortrate_core.decay import loading, loading_integral, loading_square_integral
from shortrate_core.methods.bond_pde import pde_curve
from shortrate_core.models.ckls import CKLS

_SERIES_BELOW = 0.5
_SERIES = [(-1) ** n * (2 ** (n + 2) - 2) / math.factorial(n + 4) for n in range(16)][::-1]
# A sum of powers of r, as {power: coefficient}.
_Powers = dict[float, float]


def choi_wirjanto_log_price(model: CKLS, T: ArrayLike) -> Values:
    """The approximate ln P. It is exact at γ = 0, and otherwise errs by order T⁵."""
    tau, kappa = numbers("T", T, at_least=0, at_most=1e4), model.kappa
    variance = _variance(model)
    level, slope = _at_r0(model, variance), _at_r0(model, _expected_change(model, variance))
    convexity = level * loading_square_integral(kappa, tau) + slope * _ramp_integral(kappa, tau)
    expected = model.r0 * loading(kappa, tau) + kappa * model.theta * loading_integral(kappa, tau)
    return convexity / 2 - expected


def choi_wirjanto_price(model: CKLS, T: ArrayLike) -> Values:
    """The approximate value today of 1 paid at T.

    >>> round(float(choi_wirjanto_price(CKLS(0.04, 0.5, 0.05, 0.4, 1.0), 5)), 4)
    0.7948
    """
    return exponential("The approximate bond price", choi_wirjanto_log_price(model, T))


def leading_error(model: CKLS) -> float:
    """c in (approximate ln P) − (true ln P) = c·T⁵ + …, from the Taylor series of the PDE.

    With v = σ²r^(2γ) and G the generator of the rate, c = vv′/30 − G²v/120.
    """
    v = _variance(model)
    product = {4 * model.gamma - 1: 2 * model.gamma * model.sigma**4}
    bend = _expected_change(model, _expected_change(model, v))
    return _at_r0(model, product) / 30 - _at_r0(model, bend) / 120


@dataclass(frozen=True, eq=False)
class ApproximationError:
    """ln P by the approximation and by the PDE. `noise` estimates the PDE's own error."""

    maturities: Array
    approximate: Array
    solved: Array
    noise: Array

    @property
    def errors(self) -> Array:
        return self.approximate - self.solved

    @property
    def resolved(self) -> NDArray[np.intp]:
        """The indices of the errors that stand clear of the PDE's own."""
        return np.flatnonzero(np.abs(self.errors) > 3 * self.noise)

    @property
    def measured_on(self) -> NDArray[np.intp]:
        """The indices of the first three resolved errors in a row with one sign, or none."""
        for first in self.resolved:
            run = first + np.arange(3)
            if np.isin(run, self.resolved).all() and abs(np.sign(self.errors[run]).sum()) == 3:
                return run
        return np.empty(0, dtype=int)

    @property
    def order(self) -> float | None:
        """The slope of ln|error| against ln T at `measured_on`. None if nothing is resolved."""
        run = self.measured_on
        if run.size == 0:
            return None
        return float(np.polyfit(np.log(self.maturities[run]), np.log(abs(self.errors[run])), 1)[0])


def approximation_error(model: CKLS, maturities: ArrayLike) -> ApproximationError:
    """The approximation against the PDE. Maturities up to a year get a fine grid of their own."""
    T = increasing("maturities", maturities, at_least=1e-3)
    approximate = choi_wirjanto_log_price(model, T)
    curves = [
        pde_curve(model, part, tolerance=tolerance, max_work=250_000)
        for part, tolerance in ((T[T <= 1], 1e-11), (T[T > 1], 1e-7))
        if part.size
    ]
    solved = -T * np.concatenate([curve.zero_rates for curve in curves])
    noise = np.concatenate([curve.errors for curve in curves]) + 1e-12
    return ApproximationError(T, approximate, solved, noise)


def _ramp_integral(kappa: float, tau: Array) -> Values:
    """∫₀^τ (τ − s)B(s)² ds, by its series where the closed form would cancel."""
    x = kappa * tau
    small = np.abs(x) < _SERIES_BELOW
    series = tau**4 * np.polyval(_SERIES, np.where(small, x, 0.0))
    rest = loading_integral(kappa, tau) + kappa * loading_square_integral(kappa, tau) / 2
    return np.where(small, series, (tau**2 / 2 - rest) / np.where(small, 1.0, kappa**2))[()]


def _variance(model: CKLS) -> _Powers:
    if not isinstance(model, CKLS):
        raise InputError(f"model is {shown(model)}. Give a CKLS model.")
    return {2 * model.gamma: model.sigma**2}


def _expected_change(model: CKLS, f: _Powers) -> _Powers:
    """Gf = κ(θ − r)f′ + ½σ²r^(2γ)f″: the drift of f(r), by Itô's lemma."""
    result: _Powers = defaultdict(float)
    for p, c in f.items():
        result[p - 1] += c * p * model.kappa * model.theta
        result[p] -= c * p * model.kappa
        result[p - 2 + 2 * model.gamma] += c * p * (p - 1) * model.sigma**2 / 2
    return result


def _at_r0(model: CKLS, f: _Powers) -> float:
    with np.errstate(all="ignore"):
        value = float(sum(c * np.float64(model.r0) ** p for p, c in f.items() if c))
    if not math.isfinite(value):
        raise InputError(
            f"With γ = {model.gamma:g} the expansion is infinite at a rate of {model.r0:g}. "
            "Start from a rate further above 0."
        )
    return value
