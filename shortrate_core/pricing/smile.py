"""Caplet prices and their smile of normal implied volatilities, under random volatility."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, count, generator, increasing, number, one_of
from shortrate_core.methods.mixing import (
    MAX_PATHS,
    Mixture,
    Progress,
    RandomVolatility,
    control_weight,
    mixtures,
    paired,
    std_error,
    weights,
    without_random_volatility,
)
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.pricing.implied import implied_vol
from shortrate_core.pricing.swaps import period_forwards

# Each also uses those before it.
REDUCTIONS = ("none", "conditional", "antithetic", "control")
MAX_STRIKES = 200
# A price is read as a volatility if it is this many standard errors above 0, and above rounding.
_CLEAR, _ROUNDING = 3.0, 1e-15


@dataclass(frozen=True, eq=False)
class Smile:
    """One entry a strike. A volatility is NaN where the price is lost in noise or in rounding."""

    forward: float
    strikes: Array
    prices: Array  # of the caplets
    price_errors: Array  # standard errors
    vols: Array
    vol_errors: Array
    share_at_ceiling: float = 0.0  # of the paths, at any time before the expiry
    effective_share: float = 1.0  # of the paths, given how unequal their discount factors are


def caplet_smile(
    model: RandomVolatility,
    strikes: ArrayLike,
    start: float,
    end: float,
    n_paths: int = 4000,
    seed: int | None = None,
    *,
    reduction: str = "control",
    max_step: float | None = None,
    progress: Progress | None = None,
) -> Smile:
    """Caplets on the simple rate from `start` to `end`, at most a year later, by Monte Carlo.

    `reduction` is the last of these ways to cut the noise that is used:

    - "none": draw the rate on each path and average the discounted payoffs.
    - "conditional": given the volatility's path, take the caplet from Black's formula.
    - "antithetic": pair each path with its mirror image.
    - "control": take off the error that the same shocks make in Hull–White.

    The curve is refitted on the same paths, so caps and floors keep parity exactly, and the
    standard errors allow for the fit. They do not cover the time steps (see `mixtures`), the
    ceiling, or paths too rare to be drawn. The bond P(start, end) holds the volatility at its
    value at `start`. That affects only the bond's own convexity, σ²δ²/6 as a rate: 0.01 bp for
    three months at σ = 1%.
    """
    K, start, end = _checked(strikes, start, end)
    one_of("reduction", reduction, REDUCTIONS)
    count("n_paths", n_paths, at_least=8, at_most=MAX_PATHS)
    gaussian, mirrored = without_random_volatility(model), reduction in ("antithetic", "control")
    ((own, plain),) = mixtures(
        model,
        [start],
        n_paths,
        generator(seed),
        mirrored=mirrored,
        drawn=reduction == "none",
        max_step=max_step,
        progress=progress,
    )
    bonds, plain_bonds = (_Bonds.given(m, gaussian, start, end) for m in (own, plain))
    exact, (forward, _) = _exact_values(gaussian, K, start, end), _terms(gaussian, start, end)
    values, errors = np.empty((2, K.size))
    for i, strike in enumerate(K):
        face, sign = 1 + (end - start) * strike, 1 if strike >= forward else -1
        value, noise = bonds.option(face, sign)
        noise = paired(noise) if mirrored else noise
        if reduction == "control":
            control, control_noise = plain_bonds.option(face, sign)
            b = control_weight(noise, paired(control_noise))
            value, noise = value - b * (control - exact[i]), noise - b * paired(control_noise)
        values[i], errors[i] = value, std_error(noise)
    capped = float(np.mean(own.peak >= model.ceiling * (1 - 1e-12)))
    effective = float(bonds.long.mean() ** 2 / np.mean(bonds.long**2))
    return Smile(*_quoted(gaussian, K, start, end, values, errors), capped, effective)


def hull_white_smile(model: HullWhite, strikes: ArrayLike, start: float, end: float) -> Smile:
    """The same caplets by formula. Their normal volatility is all but flat.

    1 + δL is lognormal, so the volatility rises by the share δ/2 of each rise in the strike.
    """
    K, start, end = _checked(strikes, start, end)
    values = _exact_values(model, K, start, end)
    return Smile(*_quoted(model, K, start, end, values, np.zeros(K.size)))


@dataclass(frozen=True, eq=False)
class _Bonds:
    """On each path, today's values of 1 paid at the start and at the end, scaled to the curve."""

    short: Array
    long: Array
    log_ratio: Array
    spread: Array  # the standard deviation of ln P(start, end) on that path

    @classmethod
    def given(cls, law: Mixture, gaussian: HullWhite, start: float, end: float) -> "_Bonds":
        B = gaussian.B(end, start)
        convexity = law.multiplier**2 * gaussian.factor.integral_variance(start, end) / 2
        log_bond = B * (law.covariance + B * law.variance / 2 - law.mean) + convexity
        short, log_short = weights(law.log_discount)
        long, log_long = weights(law.log_discount + log_bond)
        P1, P2 = gaussian.curve.discount([start, end])
        log_ratio = math.log(P1 / P2) - log_bond + log_long - log_short
        return cls(P1 * short, P2 * long, log_ratio, np.maximum(B * np.sqrt(law.variance), 1e-100))

    def option(self, face: float, sign: int) -> tuple[float, Array]:
        """The caplet (sign 1) or the floorlet (−1), and each path's share in its error.

        A caplet is the right to give `face` long bonds for a short one. A path's share includes
        its effect on the scaling of both bonds, which acts like a hedge.
        """
        d = (self.log_ratio - math.log(face)) / self.spread + self.spread / 2
        received = sign * self.short * scipy.special.ndtr(sign * d)
        given = sign * face * self.long * scipy.special.ndtr(sign * (d - self.spread))
        hedge = (
            received.mean() / self.short.mean() * self.short
            - given.mean() / self.long.mean() * self.long
        )
        value = float(np.mean(received - given))
        return value, received - given - hedge + value


def _checked(strikes: ArrayLike, start: float, end: float) -> tuple[Array, float, float]:
    start, end = number("start", start, above=0), number("end", end)
    delta = number("The period's length end − start", end - start, above=0, at_most=1 + 1e-9)
    K = increasing("strikes", strikes, above=-1 / delta)
    count("The number of strikes", K.size, at_most=MAX_STRIKES)
    return K, start, end


def _terms(model: HullWhite, start: float, end: float) -> tuple[float, float]:
    """The forward rate, and today's value of a rate of 1 for the period."""
    forwards, annuities = period_forwards(model, [start, end])
    return float(forwards[0]), float(annuities[0])


def _exact_values(model: HullWhite, K: Array, start: float, end: float) -> Array:
    """Whichever of the caplet and the floorlet is out of the money, in Hull–White."""
    face = 1 + (end - start) * K
    put, call = (model.bond_option(kind, 1 / face, start, end) for kind in ("put", "call"))
    return face * np.minimum(put, call)


def _quoted(
    model: HullWhite, K: Array, start: float, end: float, values: Array, errors: Array
) -> tuple[float, Array, Array, Array, Array, Array]:
    """Out-of-the-money values as caplet prices and volatilities, each with its standard error."""
    forward, annuity = _terms(model, start, end)
    away, vols = np.abs(K - forward), np.full(K.size, np.nan)
    for i in np.flatnonzero(values > _CLEAR * errors + _ROUNDING):
        vols[i] = implied_vol("normal", "call", values[i] / annuity, 0.0, away[i], start)
    vega = annuity * np.sqrt(start / (2 * np.pi)) * np.exp(-((away / vols) ** 2) / (2 * start))
    prices = np.maximum(values, 0.0) + annuity * np.maximum(forward - K, 0.0)
    return forward, K, prices, errors, vols, errors / vega
