"""Option payoffs along simulated paths, discounted. The average of each is a Monte Carlo price."""

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, number, one_of
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.base import AffineTermStructure, OneFactorModel
from shortrate_core.pricing.bond_options import SIGNS
from shortrate_core.pricing.caps import net_strikes
from shortrate_core.pricing.swaps import fixed_leg, schedule

# Models that are not Gaussian are discounted by the trapezoid rule, on steps of this length.
_STEP = 0.125


def simulated_bonds(
    model: AffineTermStructure, expiry: float, maturities: ArrayLike, n_paths: int, seed: int
) -> tuple[Array, Array]:
    """On each path, the bonds' prices at `expiry` (one column a bond), and the discount to then."""
    rates, discounts = _paths(model, np.array([number("expiry", expiry)]), n_paths, seed)
    return model.bond_price(np.atleast_1d(maturities), expiry, rates), discounts[:, 0]


def bond_option_payoffs(
    model: AffineTermStructure,
    kind: str,
    strike: float,
    expiry: float,
    maturity: float,
    n_paths: int,
    seed: int,
) -> Array:
    """A "call" or a "put" on a zero-coupon bond."""
    sign = SIGNS[one_of("kind", kind, SIGNS)]
    bonds, discounts = simulated_bonds(model, expiry, maturity, n_paths, seed)
    return discounts * np.maximum(sign * (bonds[:, 0] - number("strike", strike)), 0.0)


def cap_payoffs(
    model: AffineTermStructure,
    strike: ArrayLike,
    times: ArrayLike,
    n_paths: int,
    seed: int,
    *,
    basis: ArrayLike = 0.0,
) -> Array:
    """A cap, with each floating rate set at the start of its period and paid at the end."""
    dates = schedule(times)
    rates, discounts = _paths(model, dates, n_paths, seed)
    interest = 1 / model.bond_price(dates[1:], dates[:-1], rates[:, :-1]) - 1
    paid = np.maximum(interest - np.diff(dates) * net_strikes(strike, basis, dates), 0.0)
    return (paid * discounts[:, 1:]).sum(axis=1)


def swaption_payoffs(
    model: AffineTermStructure, kind: str, strike: float, times: ArrayLike, n_paths: int, seed: int
) -> Array:
    """A European swaption, from the whole swap's value at expiry."""
    sign, dates, amounts = fixed_leg(kind, strike, times)
    bonds, discounts = simulated_bonds(model, dates[0], dates[1:], n_paths, seed)
    return discounts * np.maximum(sign * (bonds @ amounts - 1), 0.0)


def exercise_payoffs(
    model: OneFactorModel,
    kind: str,
    strike: float,
    times: ArrayLike,
    boundary: ArrayLike,
    n_paths: int,
    seed: int,
) -> Array:
    """A swap entered the first time that the short rate is past `boundary`. It needs no formula.

    `boundary` has a rate for each of the first few dates: one for a European, all but the last
    for a Bermudan. No rule beats the best one, so a wrong boundary shows as too low a price.
    """
    sign, dates, amounts = fixed_leg(kind, strike, times)
    edges = np.atleast_1d(np.asarray(boundary, dtype=float))
    if edges.ndim != 1 or not 1 <= edges.size <= amounts.size or np.isnan(edges).any():
        raise InputError(f"boundary must be a list of 1 to {amounts.size} rates.")
    rates, discounts = _paths(model, dates, n_paths, seed)
    fixed_legs = np.cumsum((discounts[:, 1:] * amounts)[:, ::-1], axis=1)[:, ::-1]
    past = sign * (edges - rates[:, : edges.size]) > 0
    first = np.arange(len(rates)), past.argmax(axis=1)
    return past[first] * sign * (fixed_legs[first] - discounts[first])


def running_means(samples: Array, counts: ArrayLike) -> tuple[Array, Array]:
    """The average of the first n samples and its standard error, for each n of `counts`."""
    n, centre = np.minimum(np.asarray(counts, dtype=int), samples.size), samples[0]
    # Sums about a sample's own value keep their digits when the samples barely differ.
    sums, squares = (np.cumsum((samples - centre) ** power)[n - 1] for power in (1, 2))
    return centre + sums / n, np.sqrt(np.maximum(squares - sums**2 / n, 0.0) / (n * (n - 1)))


def _paths(model: OneFactorModel, dates: Array, n_paths: int, seed: int) -> tuple[Array, Array]:
    paths = simulate(model, np.union1d(0.0, dates), n_paths, seed, max_step=_STEP)
    return paths.rates[:, -dates.size :], paths.discounts[:, -dates.size :]
