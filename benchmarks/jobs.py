"""The work that every library is given, and how far each answer is from the truth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

import shortrate_core as sr
from shortrate_core.checks import Array
from shortrate_core.methods.option_pde import pde_swaption

VASICEK, CIR = sr.Vasicek(0.03, 0.5, 0.05, 0.02), sr.CIR(0.03, 0.5, 0.05, 0.15)
PATHS, STEPS, YEARS, SEED = 10_000, 250, 5.0, 1
MATURITIES = np.linspace(0.003, 30, 10_000)

# Payer swaptions on annual swaps that all end in year 11.
FLAT_RATE, STRIKE, KAPPA, SIGMA = 0.04, 0.04, 0.05, 0.01
CURVE, SWAP_YEARS = sr.Curve.flat(FLAT_RATE), list(range(1, 12))
NORMAL_VOLS = np.linspace(0.009, 0.0075, 10).tolist()

TREE_STEPS, TREE_DT, TREE_VOL = 360, 1 / 12, 0.15
TREE_TIMES = TREE_DT * np.arange(TREE_STEPS + 1)
TREE_DISCOUNTS = sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0).discount(TREE_TIMES)


@dataclass(frozen=True)
class Entry:
    """One way to do a job. Only `run` is timed; `read` turns its result into the job's answer."""

    name: str
    run: Callable[[], Any]
    read: Callable[[Any], Any] = lambda result: result


# One method at ever finer settings. Most methods have just one.
Ladder = Sequence[Entry]


def path_error(model: sr.Vasicek | sr.CIR, last_rates: Array) -> float:
    """How far the last rates' mean and variance are from the model's, in standard errors."""
    if len(last_rates) != PATHS:
        return math.inf
    gaps = np.asarray(last_rates) - model.mean(YEARS)
    misses = (gaps, gaps**2 - model.variance(YEARS))
    return max(float(abs(miss.mean()) / miss.std()) for miss in misses) * math.sqrt(PATHS)


@cache
def _bermudan_by_pde() -> float:
    model = sr.HullWhite(CURVE, KAPPA, SIGMA)
    return pde_swaption(model, "payer", STRIKE, SWAP_YEARS, bermudan=True, halvings=4)[0]


def bermudan_error(price: float) -> float:
    """Relative to the pricing equation on a fine grid, which is not the method that is timed."""
    return abs(price / _bermudan_by_pde() - 1)


def bootstrap_error(sigmas: Sequence[float]) -> float:
    """The worst gap to a quoted volatility, when each swaption is priced again on its own."""
    model = sr.HullWhite(CURVE, KAPPA, sr.Steps(SWAP_YEARS[:-2], list(sigmas)))
    swaps = [SWAP_YEARS[i:] for i in range(len(NORMAL_VOLS))]
    prices = [sr.swaption(model, "payer", STRIKE, times) for times in swaps]
    vols = [
        sr.swaption_vol(CURVE, "payer", STRIKE, times, price)
        for times, price in zip(swaps, prices, strict=True)
    ]
    return float(np.abs(np.subtract(vols, NORMAL_VOLS)).max())


def tree_error(state_prices: Sequence[Array]) -> float:
    """The worst gap between a step's total of state prices and the bond that it should reprice."""
    return float(np.abs([row.sum() for row in state_prices] - TREE_DISCOUNTS).max())


def yield_error(model: sr.Vasicek | sr.CIR, yields: Array) -> float:
    """The worst gap to the textbook formulas, which are well behaved at these parameters."""
    kappa, theta, sigma, T = model.kappa, model.theta, model.sigma, MATURITIES
    if model is VASICEK:
        B = -np.expm1(-kappa * T) / kappa
        log_A = (theta - sigma**2 / (2 * kappa**2)) * (B - T) - (sigma * B) ** 2 / (4 * kappa)
    else:
        h = math.sqrt(kappa**2 + 2 * sigma**2)
        below = 2 * h + (kappa + h) * np.expm1(h * T)
        B = 2 * np.expm1(h * T) / below
        log_A = 2 * kappa * theta / sigma**2 * (np.log(2 * h / below) + (kappa + h) * T / 2)
    return float(np.abs(yields - (B * model.r0 - log_A) / T).max())
