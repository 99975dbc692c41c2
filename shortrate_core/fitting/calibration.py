"""Hull–White with a piecewise-constant σ(t), calibrated to swaptions and caps.

The model fits the curve whatever σ(t) is, so only the volatilities are solved for. Both methods
rest on `basket`: a European price depends on σ(t) only through the variance of r at its expiry,

    V(T) = ∫₀ᵀ σ(t)² e^(−2κ(T − t)) dt,

which is linear in the squares of the pieces. Rates and κ may be negative. A call takes at most
400 quotes of up to 120 payments each.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, count, increasing, number, numbers
from shortrate_core.curve import Curve
from shortrate_core.decay import loading, remaining
from shortrate_core.fitting.basket import TINY, Basket, solve_rising
from shortrate_core.fitting.vol_quotes import VolQuote
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.steps import Steps, volatility_steps

FITTED_KAPPAS = (-0.3, 1.0)
MAX_PIECES = 40
# Prices stop rising long before a bond's log price has this standard deviation.
_WIDEST = 30.0
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Miss:
    """A quote that was left out, and the nearest volatility within reach.

    The reason is "low" (earlier quotes give it more, with no new volatility at all), "high" (it
    would give later quotes too much), "unbounded" (no volatility gives so high a price) or
    "remote" (it is so far from the money that its price does not show its volatility).
    """

    quote: VolQuote
    reason: str
    limit: float

    def __str__(self) -> str:
        limit = f"{self.limit * 1e4:,.1f} bp"
        why = {
            "low": f"the earlier quotes give it {limit} even with no volatility after them",
            "high": f"anything above {limit} leaves too much variance for the later quotes",
            "unbounded": f"the model cannot give it more than about {limit}",
            "remote": "it is too far from the money for its price to show a volatility",
        }
        quoted = f"{self.quote.vol * 1e4:,.1f} bp"
        return f"The {self.quote.name} at {quoted} is out of reach: {why[self.reason]}."


@dataclass(frozen=True, eq=False)
class Calibration:
    """`vols` are the model's normal volatilities for `quotes`, including any that it `missed`."""

    model: HullWhite
    quotes: tuple[VolQuote, ...]
    vols: Array
    missed: tuple[Miss, ...] = ()
    converged: bool = True

    @property
    def sigma(self) -> Steps:
        return volatility_steps("sigma", self.model.sigma)

    @property
    def errors(self) -> Array:
        """The model's volatility less the quote."""
        return self.vols - [quote.vol for quote in self.quotes]

    @property
    def rms_error(self) -> float:
        return math.sqrt(np.mean(self.errors**2))

    @property
    def kept(self) -> list[int]:
        """The positions of the quotes that were not missed."""
        missed = {miss.quote for miss in self.missed}
        return [i for i, quote in enumerate(self.quotes) if quote not in missed]


def model_vols(model: HullWhite, quotes: Sequence[VolQuote]) -> Array:
    """The normal volatility that a model gives to each quote's swaption or cap."""
    basket = Basket(model.curve, quotes)
    return basket.model_vols(model.kappa, model.variance(basket.expiries))


def bootstrap_volatility(curve: Curve, kappa: float, quotes: Sequence[VolQuote]) -> Calibration:
    """The σ(t) that reprices swaptions of ascending expiries exactly, with one piece for each.

    Each quote fixes V at its expiry on its own, so all are solved together. The pieces follow from
    V(Tᵢ) = V(Tᵢ₋₁)·e^(−2κΔ) + σᵢ²·(1 − e^(−2κΔ))/2κ, and the last goes on for ever.

    They are real only if V(T)·e^(2κT) never falls. Where it does, the fewest quotes are left out
    that mend it, later ones by preference. They are named in `missed`, and the rest stay exact.

    >>> from shortrate_core.fitting.vol_quotes import coterminal_quotes
    >>> quotes = coterminal_quotes([1, 2, 3], [0.008, 0.007])
    >>> bootstrap_volatility(Curve.flat(0.04), 0.05, quotes).vols.round(9).tolist()
    [0.008, 0.007]
    """
    kappa, basket = number("kappa", kappa, at_least=-1, at_most=10), Basket(curve, quotes)
    if any(quote.kind != "swaption" for quote in quotes):
        raise InputError("A cap has many expiries. Bootstrap to swaptions, or use fit_volatility.")
    expiries = increasing("The expiries", basket.expiries)
    variances, faults = _implied_variances(basket, kappa)
    levels = np.log(variances) + 2 * kappa * expiries
    kept = _longest_rise(levels, [i for i in range(len(quotes)) if i not in faults])
    if not kept:
        first = Miss(quotes[0], faults[0], float(basket.model_vols(kappa, variances)[0]))
        raise InputError(f"No quote can be fitted. {first} Check the volatilities and strikes.")

    gaps = np.diff(expiries[kept], prepend=0.0)
    inherited = np.append(0.0, variances[kept[:-1]]) * remaining(2 * kappa, gaps)
    squares = np.maximum(variances[kept] - inherited, 0.0) / loading(2 * kappa, gaps)
    sigma = Steps(expiries[kept[:-1]], np.sqrt(squares))
    vols = basket.model_vols(kappa, _weights(kappa, expiries[kept[:-1]], expiries) @ squares)

    missed = []
    for i in sorted(set(range(len(quotes))) - set(kept)):
        floor = max((levels[k] for k in kept if k < i), default=-np.inf)
        ceiling = min((levels[k] for k in kept if k > i), default=np.inf)
        nearest = variances * np.exp(np.clip(levels[i], floor, ceiling) - levels[i])
        reason = faults.get(i, "low" if levels[i] < floor else "high")
        limit = basket.model_vols(kappa, variances if i in faults else nearest)[i]
        missed.append(Miss(quotes[i], reason, float(limit)))
    return Calibration(HullWhite(curve, kappa, sigma), tuple(quotes), vols, tuple(missed))


def _implied_variances(basket: Basket, kappa: float) -> tuple[Array, dict[int, str]]:
    """The V that gives each swaption its quote, and why for some there is none."""
    B, targets = loading(kappa, basket.spans), basket.at_flat_vols(basket.quoted)[0]

    def prices(spreads: Array) -> tuple[Array, Array]:
        values, slopes = basket.hull_white(B * spreads[:, None])
        return values, (slopes * B).sum(axis=1)

    highest = _WIDEST / B[:, -1]
    spreads = solve_rising(prices, targets, basket.rough_spreads(kappa), highest)
    faults = {int(i): "unbounded" for i in np.flatnonzero(spreads > 0.999 * highest)}
    return spreads**2, faults | {int(i): "remote" for i in np.flatnonzero(targets <= 1e3 * TINY)}


def _longest_rise(levels: Array, usable: list[int]) -> list[int]:
    """The most of the usable positions over which the levels never fall, early ones preferred."""
    if (np.diff(levels[usable]) >= -_ROUNDING).all():
        return usable
    chains: dict[int, list[int]] = {}
    for i in usable:
        before = [chain for k, chain in chains.items() if levels[k] <= levels[i] + _ROUNDING]
        chains[i] = [*max(before, key=len, default=[]), i]
    return max(chains.values(), key=len)


def _weights(kappa: float, breaks: Array, expiries: Array) -> Array:
    """The matrix that turns the squares of σ's pieces into V at each expiry."""
    ages = np.maximum(expiries[:, None] - np.r_[0.0, breaks, np.inf], 0.0)
    return remaining(2 * kappa, ages[:, 1:]) * loading(2 * kappa, -np.diff(ages))


def fit_volatility(
    curve: Curve, quotes: Sequence[VolQuote], breaks: ArrayLike = (), kappa: float | None = None
) -> Calibration:
    """The σ(t), constant between `breaks`, with the least sum of squared errors in volatility.

    Swaptions and caps of any strike count equally. With no `kappa`, that is fitted too, from −0.3
    to 1, starting at 0.03: the minimum is a local one. There may be 40 pieces. A piece that no
    quote depends on is refused; pieces with no expiry between them are not told apart.

    The method is a trust region in the squares of the pieces, which are kept from going negative.
    """
    basket, free = Basket(curve, quotes), kappa is None
    start = 0.03 if kappa is None else number("kappa", kappa, at_least=-1, at_most=10)
    edges = np.array(Steps(breaks, np.zeros(numbers("breaks", breaks).size + 1)).breaks)
    pieces = count("The number of pieces of σ", edges.size + 1, at_most=MAX_PIECES)
    if edges.size and edges[-1] >= basket.expiries.max():
        raise InputError(
            f"No option expires after the break at {edges[-1]:g} years, so nothing fixes σ there. "
            "Remove that break."
        )
    if pieces + free > len(quotes):
        raise InputError(
            f"There are {pieces + free} numbers to fit, and only {len(quotes)} to fit them to. "
            "Add quotes, use fewer pieces of σ, or hold κ fixed."
        )
    # The unknowns are the squares of the pieces over `unit`, and then κ. Errors are in bp.
    unit = float(np.median(basket.rough_spreads(start) ** 2 / loading(2 * start, basket.expiries)))

    @lru_cache(maxsize=1)
    def evaluate(*x: float) -> tuple[Array, Array]:
        k, squares = x[-1] if free else start, unit * np.array(x[:pieces])

        def exposures_at(k: float) -> Array:
            return basket.exposures(k, _weights(k, edges, basket.expiries) @ squares)

        weights, exposures = _weights(k, edges, basket.expiries), exposures_at(k)
        values, slopes = basket.hull_white(exposures)
        by_variance = (slopes * exposures).sum(axis=1) / np.maximum(2 * weights @ squares, TINY)
        columns = list(unit * by_variance * weights.T)
        if free:
            columns.append((slopes * (exposures_at(k + 1e-7) - exposures)).sum(axis=1) / 1e-7)
        vols = basket.implied_vols(values)
        vegas = np.maximum(basket.at_flat_vols(vols)[1], TINY)
        jacobian = np.transpose([basket.total(column) / vegas for column in columns])
        return 1e4 * (vols - basket.quoted), 1e4 * jacobian

    low, high = FITTED_KAPPAS
    solution = scipy.optimize.least_squares(
        lambda x: evaluate(*x)[0],
        [1.0] * pieces + [start] * free,
        lambda x: evaluate(*x)[1],
        bounds=([0.0] * pieces + [low] * free, [np.inf] * pieces + [high] * free),
        x_scale="jac",
        ftol=1e-10,
        xtol=1e-10,
        max_nfev=100,
    )
    sigma = Steps(edges, np.sqrt(unit * solution.x[:pieces]))
    model = HullWhite(curve, solution.x[-1] if free else start, sigma)
    vols = basket.quoted + solution.fun / 1e4
    return Calibration(model, tuple(quotes), vols, converged=bool(solution.success))


def scale_volatility(model: HullWhite, factor: float) -> HullWhite:
    """The model with σ(t) multiplied by `factor`, fitted to the same curve."""
    return replace(model, sigma=model.factor.sigma * Steps((), [factor]))


def stale_yield_errors(fitted: HullWhite, changed: HullWhite, T: ArrayLike) -> Values:
    """How far the zero rates leave the curve if σ(t) changes but the expected rate is not refitted.

    ln P(0, T) = −∫E r dt + ½ Var ∫r dt, and only the second term moves.
    """
    T = numbers("T", T, at_least=0)
    extra = changed.factor.integral_variance(0.0, T) - fitted.factor.integral_variance(0.0, T)
    return -extra / (2 * np.where(T > 0, T, 1.0))


def rate_correlation(model: HullWhite, early: float, late: float) -> float:
    """Corr(r(early), r(late)) = e^(−κ(late − early))·√(V(early)/V(late)), or 1 with no variance."""
    first, last = model.variance([early, number("late", late, at_least=early)])
    return float(remaining(model.kappa, late - early) * np.sqrt(first / last)) if last else 1.0
