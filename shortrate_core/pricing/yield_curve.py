"""What an affine model's yield curve is made of, where it peaks and how much it moves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Values, numbers
from shortrate_core.decay import loading, loading_integral
from shortrate_core.models.affine import AffineModel

# The maturities, in years, between which a peak is looked for.
_SEARCH = np.geomspace(1e-9, 1e9, 73)


@dataclass(frozen=True)
class YieldSplit:
    """Three parts that add up to the zero rate. The convexity is never positive."""

    expectation: Values
    risk_premium: Values
    convexity: Values


def average_expected_rate(model: AffineModel, T: ArrayLike) -> Values:
    """(1/T)∫₀ᵀ E r(t) dt, which is r0 at T = 0."""
    T = numbers("T", T, at_least=0)
    eta, gamma, _, _ = model.coefficients
    integral = model.r0 * loading(gamma, T) + eta * loading_integral(gamma, T)
    return _per_year(integral, T, at_zero=model.r0)


def yield_split(real_world: AffineModel, risk_neutral: AffineModel, T: ArrayLike) -> YieldSplit:
    """The zero rate as the average expected rate, plus a risk premium, plus convexity.

    The premium is what the change of drift adds to the average expected rate. The convexity is
    the rest: the gap between −ln E e^(−∫r) and E ∫r, a year, under the risk-neutral drift.
    """
    expected, priced = (average_expected_rate(model, T) for model in (real_world, risk_neutral))
    return YieldSplit(expected, priced - expected, risk_neutral.zero_rate(T) - priced)


def bond_volatility(model: AffineModel, T: ArrayLike) -> Values:
    """The volatility of a zero-coupon bond's return today: B(T) times that of the short rate."""
    return model.volatility(model.r0) * model.B(T)


def excess_return(real_world: AffineModel, risk_neutral: AffineModel, T: ArrayLike) -> Values:
    """A zero-coupon bond's expected return today less the short rate, a year."""
    r0 = real_world.r0
    return risk_neutral.B(T) * (risk_neutral.drift(r0) - real_world.drift(r0))


def yield_volatility(model: AffineModel, T: ArrayLike) -> Values:
    """The volatility of the zero rate today: B(T)/T times that of the short rate."""
    T = numbers("T", T, at_least=0)
    return model.volatility(model.r0) * _per_year(model.B(T), T, at_zero=1.0)


def forward_volatility(model: AffineModel, T: ArrayLike) -> Values:
    """The volatility of the forward rate today: B′(T) times that of the short rate."""
    _, gamma, alpha, _ = model.coefficients
    B = model.B(T)
    return model.volatility(model.r0) * np.maximum(1 - gamma * B - alpha * B**2 / 2, 0.0)


def peak_maturity(model: AffineModel) -> float | None:
    """The maturity of a humped curve's highest yield, and None for the other shapes.

    The yield is the average of the forwards, so it peaks where the forward rate crosses it.
    """
    if model.curve_shape() != "humped":
        return None

    def gap(T: ArrayLike) -> Values:
        return model.forward_rate(T) - model.zero_rate(T)

    _, gamma, alpha, _ = model.coefficients
    # A Gaussian rate with negative reversion overflows at long maturities, well after its peak.
    T = _SEARCH if alpha or gamma >= 0 else _SEARCH[-gamma * _SEARCH < 200]
    rising = np.flatnonzero(gap(T) > 0)
    if rising.size == 0:
        return float(T[0])
    if rising[-1] == T.size - 1:
        return float(T[-1])
    # The bracket spans under a factor of 2, so one fine grid and a secant give seven digits.
    T = np.linspace(T[rising[-1]], T[rising[-1] + 1], 2001)
    gaps = gap(T)
    i = max(int(np.argmax(gaps <= 0)), 1)
    return float(np.interp(0.0, gaps[[i, i - 1]], T[[i, i - 1]]))


def _per_year(total: Values, T: Values, at_zero: float) -> Values:
    return np.where(T > 0, total / np.where(T > 0, T, 1.0), at_zero)[()]
