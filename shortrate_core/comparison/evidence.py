"""Prices, trees and estimates that show what a model can and cannot do."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from shortrate_core.checks import number
from shortrate_core.comparison.measures import zero_rates
from shortrate_core.fitting.estimation import Estimate, estimate
from shortrate_core.methods.bond_pde import pde_curve
from shortrate_core.methods.option_pde import pde_swaption
from shortrate_core.methods.simulation import sample_mean, simulate
from shortrate_core.models.two_factor.base import FactorPaths, TwoFactorAffine

_PATHS = 20_000


@dataclass(frozen=True)
class Price:
    """A price by the model's formula, if it has one, and by a numerical method.

    That is the pricing equation for one factor, and Monte Carlo, with a `std_error`, for two.
    """

    formula: float | None
    numerical: float
    std_error: float | None = None


def bond(model: Any, T: float, seed: int = 1) -> Price:
    """The bond that pays 1 at T."""
    formula = float(np.exp(model.log_bond_price(T))) if hasattr(model, "log_bond_price") else None
    if isinstance(model, TwoFactorAffine):
        sampled = sample_mean(simulate(model, [0, T], _PATHS, seed).discounts[:, -1])
        return Price(formula, sampled.value, sampled.std_error)
    return Price(formula, float(pde_curve(model, [T], tolerance=1e-5).prices[0]))


def bond_put(model: Any, T: float, seed: int = 1) -> Price:
    """The put on that bond which expires halfway, struck at the bond's forward price."""
    expiry = number("T", T, above=0) / 2
    early, late = zero_rates(model, [expiry, T])
    strike = float(np.exp(early * expiry - late * T))
    offered = hasattr(model, "bond_option")
    formula = float(model.bond_option("put", strike, expiry, T)) if offered else None
    if isinstance(model, TwoFactorAffine):
        paths = simulate(model, [0, expiry], _PATHS, seed)
        assert isinstance(paths, FactorPaths)
        bonds = model.bond_price(T, expiry, paths.x[:, -1], paths.y[:, -1])
        sampled = sample_mean(paths.discounts[:, -1] * np.maximum(strike - bonds, 0.0))
        return Price(formula, sampled.value, sampled.std_error)
    # A payer swaption with one payment is 1/strike of these puts.
    fixed = (1 / strike - 1) / expiry
    payer, _ = pde_swaption(model, "payer", fixed, [expiry, T], bermudan=False, halvings=2)
    return Price(formula, strike * payer)


def reestimated(model: Any, kind: str, years: int, seed: int = 1) -> Estimate:
    """The fit of `kind` to one simulated history of monthly rates."""
    times = np.arange(12 * years + 1) / 12
    return estimate(simulate(model, times, 1, seed, max_step=1 / 12).rates[0], 1 / 12, kind)
