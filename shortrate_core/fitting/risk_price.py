"""From history to prices: the market price of risk that brings a model closest to a day's curve."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, increasing, numbers, shown
from shortrate_core.curve import MAX_POINTS
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.cir import CIR
from shortrate_core.models.vasicek import Vasicek

MAX_LAMBDA = 100.0


@dataclass(frozen=True, eq=False)
class RiskPrice:
    """λ, the risk-neutral model, and zero rates less the market's, with λ and with none."""

    lam: float
    model: AffineModel
    errors: Array
    errors_without: Array

    @property
    def rms_error(self) -> float:
        return math.sqrt(np.mean(self.errors**2))

    @property
    def rms_error_without(self) -> float:
        return math.sqrt(np.mean(self.errors_without**2))


def fit_risk_price(model: Vasicek | CIR, maturities: ArrayLike, rates: ArrayLike) -> RiskPrice:
    """Least squares on the zero rates over λ alone, as `model.risk_neutral` defines it.

    >>> real, T = Vasicek(0.03, 0.2, 0.05, 0.02), [1, 5, 10]
    >>> round(fit_risk_price(real, T, real.risk_neutral(-0.3).zero_rate(T)).lam, 6)
    -0.3
    """
    if not isinstance(model, Vasicek | CIR) or model.sigma == 0:
        raise InputError(f"model is {shown(model)}. Give a Vasicek or CIR model with σ above 0.")
    T, market = increasing("maturities", maturities, above=0), numbers("rates", rates).ravel()
    count("The number of maturities", T.size, at_most=MAX_POINTS)
    if market.size != T.size:
        raise InputError(f"There are {market.size} rates for {T.size} maturities. Give one each.")

    def errors(lam: float) -> Array:
        return np.asarray(model.risk_neutral(lam).zero_rate(T) - market)

    without = errors(0.0)
    if np.abs(without).max() > 10:
        raise InputError(
            "The model's yields miss the curve by over 1,000 percentage points. Give rates as "
            "decimals, and a model with mean reversion."
        )
    found = scipy.optimize.least_squares(
        lambda x: 1e4 * errors(x[0]), [0.0], bounds=(-MAX_LAMBDA, MAX_LAMBDA), method="dogbox"
    )
    if found.active_mask[0]:
        raise InputError(
            f"No λ within ±{MAX_LAMBDA:g} brings this model close to the curve. Use a curve from "
            "the same market and period as the history."
        )
    lam = float(found.x[0])
    return RiskPrice(lam, model.risk_neutral(lam), errors(lam), without)
