"""How yields move with two factors: volatilities, correlations and the three-bond hedge."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, count, number, numbers, shown
from shortrate_core.decay import remaining
from shortrate_core.models.two_factor.base import TwoFactorAffine, factor_paths
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.models.two_factor.normal_pair import lognormal_sum_option
from shortrate_core.pricing.swaps import fixed_leg

MAX_MATURITIES = 2_000


def yield_loadings(model: TwoFactorAffine, tau: ArrayLike) -> Array:
    """B₁/τ and B₂/τ on a new last axis: the move of a yield for each unit of x and of y."""
    tau = np.maximum(numbers("tau", tau, at_least=0), 1e-100)
    return np.stack(model.loadings(tau), axis=-1) / tau[..., None]


def yield_covariance(model: TwoFactorAffine, tau: ArrayLike, t: float = 0.0) -> Array:
    """The yearly covariance at t of instantaneous changes in the yields with τ years to run."""
    count("The number of maturities", numbers("tau", tau).size, at_most=MAX_MATURITIES)
    exposures = np.atleast_2d(yield_loadings(model, tau)) @ _shock_root(model, t)
    return exposures @ exposures.T


def forward_rate_volatility(model: HullWhite2F, tau: ArrayLike, t: float = 0.0) -> Values:
    """The volatility at t of the forward rate τ years ahead."""
    tau = numbers("tau", tau, at_least=0)
    left = np.stack([remaining(kappa, tau) for kappa in model.kappas], axis=-1)
    return np.linalg.norm(left @ _shock_root(model, t), axis=-1)


def volatility_hump(model: HullWhite2F, t: float = 0.0) -> float | None:
    """The τ > 0 at which the forward rate's volatility has a local peak, or None.

    With z = e^(−(κ₂ − κ₁)τ), the slope of the variance has the sign of
    −(κ₁σ₁² + (κ₁ + κ₂)ρσ₁σ₂z + κ₂σ₂²z²). So for κ > 0 a peak needs ρ < −2√(κ₁κ₂)/(κ₁ + κ₂).
    """
    sigmas = map(float, model.volatilities(0.0, 0.0, t))
    (slow, s1), (fast, s2) = sorted(zip(model.kappas, sigmas, strict=True))
    first, middle, last = slow * s1**2, (slow + fast) * model.rho * s1 * s2, fast * s2**2
    discriminant = middle**2 - 4 * first * last
    if slow == fast or discriminant <= 0 or math.sqrt(discriminant) <= middle:
        return None
    z = 2 * first / (math.sqrt(discriminant) - middle)
    return -math.log(z) / (fast - slow) if 0 < z < 1 else None


def lockstep_swaption(model: HullWhite2F, kind: str, strike: float, times: ArrayLike) -> float:
    """The swaption if each period's forward rate kept its variance, but all moved as one."""
    sign, dates, amounts = fixed_leg(kind, strike, times)
    spreads = np.linalg.norm(np.diff(model.bond_exposures(dates[0], dates), axis=0), axis=1)
    exposures = np.outer(np.append(0.0, np.cumsum(spreads)), [1.0, 0.0])
    values = sign * np.append(-1.0, amounts) * model.curve.discount(dates)
    return lognormal_sum_option(values, exposures)


def simulated_options(
    model: TwoFactorAffine,
    strike: float,
    bond_strike: float,
    times: ArrayLike,
    n_paths: int,
    seed: int | None = None,
) -> tuple[Array, Array, Array]:
    """Discounted payoffs on each path: a payer swaption, a call on the last bond, and a cap."""
    _, dates, amounts = fixed_leg("payer", strike, times)
    paths = factor_paths(model, np.union1d(0.0, dates[:-1]), n_paths, seed)
    x, y, discounts = (a[:, -amounts.size :] for a in (paths.x, paths.y, paths.discounts))
    bonds = model.bond_price(dates[1:], dates[0], x[:, :1], y[:, :1])
    periods = (1 + strike * np.diff(dates)) * model.bond_price(dates[1:], dates[:-1], x, y)
    return (
        discounts[:, 0] * np.maximum(1 - bonds @ amounts, 0.0),
        discounts[:, 0] * np.maximum(bonds[:, -1] - number("bond_strike", bond_strike), 0.0),
        (discounts * np.maximum(1 - periods, 0.0)).sum(axis=1),
    )


@dataclass(frozen=True, eq=False)
class BondHedge:
    """One bond owned and others sold. `amounts` are face values, and negative for a sale."""

    model: TwoFactorAffine
    maturities: Array
    amounts: Array

    @property
    def sensitivities(self) -> Array:
        """The position's derivatives in x and in y."""
        values = self.amounts * self.model.bond_price(self.maturities)
        return -np.array(self.model.loadings(self.maturities)) @ values

    def profit(self, dx: ArrayLike, dy: ArrayLike) -> Values:
        """The change in value if x and y jump by dx and dy today."""
        B1, B2 = self.model.loadings(self.maturities)
        moves = numbers("dx", dx)[..., None] * B1 + numbers("dy", dy)[..., None] * B2
        return np.expm1(-moves) @ (self.amounts * self.model.bond_price(self.maturities))


def bond_hedge(model: TwoFactorAffine, T: float, others: ArrayLike = ()) -> BondHedge:
    """Own the T-bond. One other bond cancels its sensitivity to x, and two cancel x and y.

    Where B₁ and B₂ are in proportion, many hedges work, and this is the smallest.
    """
    hedges = np.atleast_1d(numbers("others", others, above=0))
    if hedges.ndim > 1 or hedges.size > 2 or np.unique(hedges).size < hedges.size:
        raise InputError(f"others is {shown(others)}. Give at most two different maturities.")
    maturities = np.append(number("T", T, at_least=0), hedges)
    slopes = (np.array(model.loadings(maturities)) * model.bond_price(maturities))[: hedges.size]
    sold = np.linalg.lstsq(slopes[:, 1:], slopes[:, 0], rcond=1e-12)[0]
    return BondHedge(model, maturities, np.append(1.0, -sold))


def _shock_root(model: TwoFactorAffine, t: float) -> Array:
    """The yearly moves of x and y (rows) for two independent shocks, at today's x and y."""
    s1, s2 = model.volatilities(*model.initial, number("t", t, at_least=0))
    return np.array([[s1, 0.0], [model.rho * s2, math.sqrt(1 - model.rho**2) * s2]])
