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

# Each also uses those before it.
REDUCTIONS = ("none", "conditional", "antithetic", "control")
_MIRRORED = REDUCTIONS[2:]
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
    gaussian, mirrored = without_random_volatility(model), reduction in _MIRRORED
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
    return _smile(model, _Period.of(gaussian, start, end), K, own, plain, reduction)


def smiles_by_reduction(
    model: RandomVolatility,
    strikes: ArrayLike,
    start: float,
    end: float,
    n_paths: int = 4000,
    seed: int | None = None,
) -> dict[str, Smile]:
    """What `caplet_smile` gives with each `reduction`. Two sets of paths serve all four."""
    K, start, end = _checked(strikes, start, end)
    period, rng = _Period.of(without_random_volatility(model), start, end), generator(seed)
    (mirrored,) = mixtures(model, [start], n_paths, generator(seed))
    ((own, plain),) = mixtures(model, [start], n_paths, rng, mirrored=False)
    laws = ((own.drawn(rng), plain), (own, plain), mirrored, mirrored)
    return {
        key: _smile(model, period, K, *law, key) for key, law in zip(REDUCTIONS, laws, strict=True)
    }


def hull_white_smile(model: HullWhite, strikes: ArrayLike, start: float, end: float) -> Smile:
    """The same caplets by formula. Their normal volatility is all but flat.

    1 + δL is lognormal, so the volatility rises by the share δ/2 of each rise in the strike.
    """
    K, start, end = _checked(strikes, start, end)
    period = _Period.of(model, start, end)
    return Smile(*_quoted(period, K, period.exact_values(K), np.zeros(K.size)))


@dataclass(frozen=True)
class _Period:
    """A caplet's period in Hull–White."""

    start: float
    length: float
    short: float  # P(0, start)
    long: float  # P(0, end)
    loading: float  # B(start, end)
    convexity: float  # what the shocks during the period add to ln P(start, end)
    spread: float  # the standard deviation of ln P(start, end)

    @classmethod
    def of(cls, model: HullWhite, start: float, end: float) -> "_Period":
        short, long = model.curve.discount([start, end])
        B, during = float(model.B(end, start)), float(model.factor.integral_variance(start, end))
        spread = max(B * math.sqrt(model.variance(start)), 1e-100)
        return cls(start, end - start, float(short), float(long), B, during / 2, spread)

    @property
    def forward(self) -> float:
        return (self.short / self.long - 1) / self.length

    def exact_values(self, K: Array) -> Array:
        """Whichever of the caplet and the floorlet is out of the money, by Black's formula."""
        given = (1 + self.length * K) * self.long
        less, more = np.minimum(given, self.short), np.maximum(given, self.short)
        d = np.log(less / more) / self.spread + self.spread / 2
        return less * scipy.special.ndtr(d) - more * scipy.special.ndtr(d - self.spread)


@dataclass(frozen=True, eq=False)
class _Bonds:
    """On each path, today's values of 1 paid at the start and at the end, scaled to the curve."""

    short: Array
    long: Array
    log_ratio: Array
    spread: Array  # the standard deviation of ln P(start, end) on that path

    @classmethod
    def given(cls, law: Mixture, period: _Period) -> "_Bonds":
        B, convexity = period.loading, law.multiplier**2 * period.convexity
        log_bond = B * (law.covariance + B * law.variance / 2 - law.mean) + convexity
        short, log_short = weights(law.log_discount)
        long, log_long = weights(law.log_discount + log_bond)
        P1, P2 = period.short, period.long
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


def _smile(
    model: RandomVolatility, period: _Period, K: Array, own: Mixture, plain: Mixture, reduction: str
) -> Smile:
    bonds, exact = _Bonds.given(own, period), period.exact_values(K)
    controls = _Bonds.given(plain, period) if reduction == "control" else None
    values, errors = np.empty((2, K.size))
    for i, strike in enumerate(K):
        face, sign = 1 + period.length * strike, 1 if strike >= period.forward else -1
        value, noise = bonds.option(face, sign)
        noise = paired(noise) if reduction in _MIRRORED else noise
        if controls:
            control, control_noise = controls.option(face, sign)
            b = control_weight(noise, paired(control_noise))
            value, noise = value - b * (control - exact[i]), noise - b * paired(control_noise)
        values[i], errors[i] = value, std_error(noise)
    capped = float(np.mean(own.peak >= model.ceiling * (1 - 1e-12)))
    effective = float(bonds.long.mean() ** 2 / np.mean(bonds.long**2))
    return Smile(*_quoted(period, K, values, errors), capped, effective)


def _checked(strikes: ArrayLike, start: float, end: float) -> tuple[Array, float, float]:
    start, end = number("start", start, above=0), number("end", end)
    delta = number("The period's length end − start", end - start, above=0, at_most=1 + 1e-9)
    K = increasing("strikes", strikes, above=-1 / delta)
    count("The number of strikes", K.size, at_most=MAX_STRIKES)
    return K, start, end


def _quoted(
    period: _Period, K: Array, values: Array, errors: Array
) -> tuple[float, Array, Array, Array, Array, Array]:
    """Out-of-the-money values as caplet prices and volatilities, each with its standard error."""
    start, forward, annuity = period.start, period.forward, period.length * period.long
    away, vols = np.abs(K - forward), np.full(K.size, np.nan)
    for i in np.flatnonzero(values > _CLEAR * errors + _ROUNDING):
        vols[i] = implied_vol("normal", "call", values[i] / annuity, 0.0, away[i], start)
    vega = annuity * np.sqrt(start / (2 * np.pi)) * np.exp(-((away / vols) ** 2) / (2 * start))
    prices = np.maximum(values, 0.0) + annuity * np.maximum(forward - K, 0.0)
    return forward, K, prices, errors, vols, errors / vega
