"""Girsanov's weights, which turn averages over real-world paths into risk-neutral ones."""

import math

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, exponential, number, numbers
from shortrate_core.decay import loading, remaining
from shortrate_core.methods.simulation import Paths
from shortrate_core.models.cir import CIR
from shortrate_core.models.vasicek import Vasicek


def price_of_risk(model: Vasicek | CIR, lam: float) -> float:
    """λ(r₀): the drift that `risk_neutral(lam)` removes today, per unit of volatility.

    It is λ in Vasicek and λ√r₀ in CIR, and is taken as 0 where there is no volatility.
    """
    return number("lam", lam) * float(model.volatility(model.r0)) / (model.sigma or 1.0)


def girsanov_weights(model: Vasicek | CIR, lam: float, paths: Paths) -> Array:
    """Z = exp(−∫λ(r) dW − ½∫λ(r)² dt) at the end of each real-world path of `model`.

    Weighted by Z, the paths follow `model.risk_neutral(lam)`. The shocks are read back from the
    rates. In Vasicek this gives the exact likelihood ratio of the rates on any time grid. In CIR
    it needs steps that are short beside 1/κ.
    """
    lam = number("lam", lam)
    if model.sigma == 0:
        return np.ones(len(paths.rates))
    kappa, dt = model.kappa, np.diff(paths.times)
    start, end, left = paths.rates[:, :-1], paths.rates[:, 1:], remaining(kappa, dt)
    # A shock has partly faded by the end of its step; `restore` undoes that on average.
    restore = 2 / (1 + left)
    noise = (end - model.theta - left * (start - model.theta)) @ restore
    variance = model.volatility((start + end) / 2) ** 2 @ (loading(kappa, dt) * restore)
    # In both models λ(r) is (λ/σ)·volatility(r), and the noise is ∫volatility(r) dW.
    scale = lam / model.sigma
    return exponential("A Girsanov weight", -scale * noise - scale**2 * variance / 2)


def effective_paths(weights: ArrayLike) -> float:
    """(ΣZ)²/ΣZ²: roughly how many equally weighted paths the weighted ones are worth."""
    weights = numbers("weights", weights, at_least=0)
    if not weights.any():
        raise InputError("Every weight is zero. Use a shorter horizon or a λ closer to 0.")
    relative = weights / weights.max()
    return math.fsum(relative) ** 2 / math.fsum(relative**2)
