"""The market's two quoting formulas, normal (Bachelier) and Black, and their implied volatilities.

`convention` is "normal" or "black". A normal volatility is in units of the rate, so 0.01 is 100 bp
a year. A Black volatility is a share of the rate, and needs a positive forward and strike.
"""

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, number, numbers, one_of, together
from shortrate_core.pricing.bond_options import SIGNS
from shortrate_core.pricing.caps import net_strikes
from shortrate_core.pricing.swaps import SWAP_SIGNS, annuity, period_forwards, schedule, swap_rate

CONVENTIONS = ("normal", "black")
_ON_RATE = {"payer": "call", "receiver": "put", "cap": "call", "floor": "put"}
_ROUNDING = 1e-14
_ROOT_2PI = math.sqrt(2 * math.pi)
# The range of ln(vol) that is searched. A volatility below it counts as 0.
_LOWEST, _HIGHEST = -40.0, 10.0


def normal_price(
    kind: str, forward: ArrayLike, strike: ArrayLike, expiry: ArrayLike, vol: ArrayLike
) -> Values:
    """E max(±(F − K), 0) for a normal F, with + for a "call" and − for a "put". Undiscounted."""
    return _price("normal", kind, forward, strike, expiry, vol)


def black_price(
    kind: str, forward: ArrayLike, strike: ArrayLike, expiry: ArrayLike, vol: ArrayLike
) -> Values:
    """E max(±(F − K), 0) for a lognormal F: F·N(d₊) − K·N(d₋) for a call. Undiscounted."""
    return _price("black", kind, forward, strike, expiry, vol)


def implied_vol(
    convention: str,
    kind: str,
    price: float,
    forward: ArrayLike,
    strike: ArrayLike,
    expiry: ArrayLike,
    weights: ArrayLike = 1.0,
) -> float:
    """The one volatility at which Σ weights·(the convention's price) equals `price`.

    >>> round(implied_vol("normal", "call", 0.004, 0.03, 0.03, 1.0), 6)
    0.010027
    """
    sign, F, K, T = _checked(convention, kind, forward, strike, expiry)
    w = numbers("weights", weights, above=0)
    together(forward=F, strike=K, expiry=T, weights=w)
    price, (F, K, T, w) = number("price", price), np.broadcast_arrays(F, K, T, w)
    intrinsic = float(np.sum(w * np.maximum(sign * (F - K), 0.0)))
    extra, rounding = price - intrinsic, _ROUNDING * float(w.sum())
    if extra < -rounding:
        raise InputError(
            f"price is {price:g}, below the {intrinsic:g} that the option is worth with no "
            "volatility at all. Give a higher price."
        )
    if extra <= (rounding if intrinsic else 0.0):
        return 0.0
    most = float(np.sum(w * _time_value(convention, F, K, math.exp(_HIGHEST) * np.sqrt(T))))
    if most <= extra:
        raise InputError(
            f"price is {price:g}, and no {convention} volatility gives more than "
            f"{intrinsic + most:g}. Give a lower price, or use the normal convention."
        )
    return _solve_vol(convention, extra, F.ravel(), K.ravel(), np.sqrt(T).ravel(), w.ravel())


def _solve_vol(convention: str, extra: float, F: Array, K: Array, root_T: Array, w: Array) -> float:
    """Newton's method on ln(time value) against ln(vol), with bisection where it would stray."""
    low, high = _LOWEST - 1, _HIGHEST
    x = min(max(math.log(_rough_vol(convention, extra, F, K, root_T, w)), low), high)
    for _ in range(200):
        spread = math.exp(x) * root_T
        value = float(w @ _time_value(convention, F, K, spread))
        slope = float(w @ (spread * _vega(convention, F, K, spread)))
        low, high = (x, high) if value < extra else (low, x)
        step = (
            (math.log(extra) - math.log(value)) * value / slope if value > 0 < slope else math.inf
        )
        if abs(step) < 1e-8:  # The error after this step is about its square.
            x += step
            break
        x = x + step if low < x + step < high else (low + high) / 2
        if high - low < 1e-14:
            break
    return math.exp(x) if x > _LOWEST else 0.0


def _rough_vol(convention: str, extra: float, F: Array, K: Array, root_T: Array, w: Array) -> float:
    """A first guess: the at-the-money rule, plus what the normal tail needs to reach the strike."""
    total = float(w.sum())
    value, distance = extra / total, float(w @ np.abs(F - K)) / total
    reach = distance / math.sqrt(4 + 2 * math.log1p(distance / max(value, 1e-300)))
    scale = root_T * np.sqrt(F * K) if convention == "black" else root_T
    return max((_ROOT_2PI * value + 1.4 * reach) * total / float(w @ scale), 1e-300)


def swaption_from_vol(
    source: Any, kind: str, strike: float, times: ArrayLike, vol: float, convention: str = "normal"
) -> float:
    """The price of a swaption quoted at `vol`. `source` is a curve or a model."""
    side, dates = _ON_RATE[one_of("kind", kind, SWAP_SIGNS)], schedule(times)
    value = _price(convention, side, swap_rate(source, dates), strike, dates[0], vol)
    return annuity(source, dates) * float(value)


def swaption_vol(
    source: Any,
    kind: str,
    strike: float,
    times: ArrayLike,
    price: float,
    convention: str = "normal",
) -> float:
    """The volatility that a swaption's price implies."""
    side, dates = _ON_RATE[one_of("kind", kind, SWAP_SIGNS)], schedule(times)
    forward, weight = swap_rate(source, dates), annuity(source, dates)
    return implied_vol(convention, side, price, forward, strike, dates[0], weight)


def cap_from_vol(
    source: Any,
    kind: str,
    strike: ArrayLike,
    times: ArrayLike,
    vol: ArrayLike,
    convention: str = "normal",
    *,
    basis: ArrayLike = 0.0,
) -> float:
    """The price of a "cap" or a "floor" at one flat volatility, or at one for each period."""
    side, F, K, T, weights = _strip(source, kind, strike, times, basis)
    return float(weights @ _price(convention, side, F, K, T, vol))


def cap_vol(
    source: Any,
    kind: str,
    strike: ArrayLike,
    times: ArrayLike,
    price: float,
    convention: str = "normal",
    *,
    basis: ArrayLike = 0.0,
) -> float:
    """The flat volatility that the price of a "cap" or a "floor" implies."""
    side, F, K, T, weights = _strip(source, kind, strike, times, basis)
    return implied_vol(convention, side, price, F, K, T, weights)


def _strip(
    source: Any, kind: str, strike: ArrayLike, times: ArrayLike, basis: ArrayLike
) -> tuple[str, Array, Array, Array, Array]:
    side, dates = _ON_RATE[one_of("kind", kind, ("cap", "floor"))], schedule(times)
    net_strikes(strike, basis, dates)
    forwards, weights = period_forwards(source, dates)
    return side, forwards + np.asarray(basis), np.asarray(strike), dates[:-1], weights


def _checked(
    convention: str, kind: str, forward: ArrayLike, strike: ArrayLike, expiry: ArrayLike
) -> tuple[int, Array, Array, Array]:
    F, K = numbers("forward", forward), numbers("strike", strike)
    if one_of("convention", convention, CONVENTIONS) == "black":
        for name, values in (("forward", F), ("strike", K)):
            if np.any(values <= 0):
                raise InputError(
                    f"The {name} is {values.min():g}, and Black's formula needs it above 0. "
                    "Use the normal convention."
                )
    return SIGNS[one_of("kind", kind, SIGNS)], F, K, numbers("expiry", expiry, at_least=0)


def _price(
    convention: str,
    kind: str,
    forward: ArrayLike,
    strike: ArrayLike,
    expiry: ArrayLike,
    vol: ArrayLike,
) -> Values:
    sign, F, K, T = _checked(convention, kind, forward, strike, expiry)
    vol = numbers("vol", vol, at_least=0, at_most=1e6)
    together(forward=F, strike=K, expiry=T, vol=vol)
    return np.maximum(sign * (F - K), 0.0) + _time_value(convention, F, K, vol * np.sqrt(T))


def _time_value(convention: str, F: Array, K: Array, spread: Array) -> Values:
    """The price of whichever of the call and the put is out of the money. It does not cancel."""
    N, s = scipy.special.ndtr, np.maximum(spread, 1e-100)
    if convention == "normal":
        d = -np.abs(F - K) / s
        return spread * (d * N(d) + np.exp(-d * d / 2) / _ROOT_2PI)
    low, high = np.minimum(F, K), np.maximum(F, K)
    d = np.log(low / high) / s
    return np.maximum(low * N(d + s / 2) - high * N(d - s / 2), 0.0)


def _vega(convention: str, F: Array, K: Array, spread: Array) -> Values:
    """The slope of the price against the spread vol·√T."""
    s = np.maximum(spread, 1e-100)
    d, size = ((F - K) / s, 1.0) if convention == "normal" else (np.log(F / K) / s + s / 2, F)
    return size * np.exp(-d * d / 2) / _ROOT_2PI
