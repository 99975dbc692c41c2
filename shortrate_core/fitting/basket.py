"""Many Hull–White swaptions and caplets at once, each as a function of one number.

At an expiry T, in units of the bond that matures then, the short rate is f(0, T) + s·u, where u is
standard normal and s² = Var r(T). So σ(t) enters a European price only through s. With wⱼ today's
value of each flow of the swap and eⱼ = B(Tⱼ − T)·s, Jamshidian's formula for a receiver is

    Σ wⱼ N(u* + eⱼ),   where   Σ wⱼ exp(−eⱼu* − eⱼ²/2) = 0.

Its derivative in eⱼ is wⱼ n(u* + eⱼ), as the terms from u* cancel. A caplet is a swaption of one
period. Prices here are time values, the price of whichever side is out of the money, so nothing is
lost to an intrinsic value.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
import scipy

from shortrate_core.checks import Array, InputError, count
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.decay import loading
from shortrate_core.fitting.vol_quotes import MAX_QUOTES, VolQuote

MAX_CELLS = 200_000
# A time value below this tells nothing about volatility.
TINY = 1e-200
_SMALLEST_SPREAD = 1e-14


class Basket:
    """The options in some quotes: one row for a swaption, and one for each caplet of a cap.

    `owner` gives each row's quote. Short rows are padded with flows of zero.
    """

    def __init__(self, curve: Curve, quotes: Sequence[VolQuote]) -> None:
        if not isinstance(quotes, Sequence) or not all(isinstance(q, VolQuote) for q in quotes):
            raise InputError("quotes must be a list of VolQuote, as swaption_quote makes them.")
        count("The number of quotes", len(quotes), at_most=MAX_QUOTES)
        rows = [(i, times) for i, quote in enumerate(quotes) for times in _options(quote)]
        width = max(len(times) for _, times in rows)
        count("The number of options times their dates", len(rows) * width, at_most=MAX_CELLS)
        dates = np.array([times + times[-1:] * (width - len(times)) for _, times in rows])
        bonds = checked_curve(curve).discount(dates)
        accruals = np.diff(dates) * bonds[:, 1:]
        self.owner = np.array([i for i, _ in rows])
        self.quoted = np.array([quote.vol for quote in quotes])
        self.expiries, self.spans = dates[:, 0], dates - dates[:, :1]
        self.annuities = accruals.sum(axis=1)

        floating = bonds[:, 0] - bonds[:, -1]
        at_the_money = self.total(floating) / self.total(self.annuities)
        given = [
            K if q.strike is None else q.strike for q, K in zip(quotes, at_the_money, strict=True)
        ]
        self.strikes = np.array(given)
        strikes = self.strikes[self.owner]
        self.moneyness = floating / self.annuities - strikes

        self._flows = np.column_stack([-bonds[:, 0], strikes[:, None] * accruals])
        self._flows[np.arange(len(rows)), [len(times) - 1 for _, times in rows]] += bonds[:, -1]
        self._sign = np.where(self.moneyness > 0, 1.0, -1.0)[:, None]
        with np.errstate(divide="ignore"):
            self._logs = np.log(np.maximum([self._flows, -self._flows], 0.0))

    def total(self, by_option: Array) -> Array:
        """Sum over the options of each quote."""
        return np.bincount(self.owner, by_option).astype(float, copy=False)

    def exposures(self, kappa: float, variances: Array) -> Array:
        """eⱼ: the standard deviation of each flow's log price at expiry, given Var r then."""
        spreads = np.maximum(np.sqrt(variances), _SMALLEST_SPREAD)
        return loading(kappa, self.spans) * spreads[:, None]

    def hull_white(self, exposures: Array) -> tuple[Array, Array]:
        """Each option's time value, and its derivative in each of its exposures."""
        d = self._critical(exposures)[:, None] + exposures
        values = (self._sign * self._flows * scipy.special.ndtr(self._sign * d)).sum(axis=1)
        return np.maximum(values, 0.0), self._flows * _density(d)

    def bachelier(self, vols: Array) -> tuple[Array, Array]:
        """Each option's time value at its own normal volatility, and its derivative in that."""
        root = np.sqrt(self.expiries)
        spread = np.maximum(vols * root, 1e-100)
        d = -np.abs(self.moneyness) / spread
        density = _density(d)
        values = self.annuities * spread * (d * scipy.special.ndtr(d) + density)
        return values, self.annuities * root * density

    def at_flat_vols(self, vols: Array) -> tuple[Array, Array]:
        """Each quote's time value with one volatility for all its options, and its derivative."""
        values, vegas = self.bachelier(vols[self.owner])
        return self.total(values), self.total(vegas)

    def implied_vols(self, values: Array) -> Array:
        """The normal volatility of each quote, from the time values of the options."""
        targets = self.total(values)
        return np.where(targets > TINY, solve_rising(self.at_flat_vols, targets, self.quoted), 0.0)

    def model_vols(self, kappa: float, variances: Array) -> Array:
        """The normal volatility of each quote in Hull–White, given Var r at each expiry."""
        return self.implied_vols(self.hull_white(self.exposures(kappa, variances))[0])

    def rough_spreads(self, kappa: float) -> Array:
        """The s that gives each option its quote, if the swap rate were linear in r."""
        slopes = (self._flows * loading(kappa, self.spans)).sum(axis=1) / self.annuities
        return self.quoted[self.owner] * np.sqrt(self.expiries) / np.maximum(slopes, 1e-6)

    def _critical(self, exposures: Array) -> Array:
        """u*, by Newton's method on ln(received/paid), which is convex or concave."""
        logs, u = self._logs - exposures**2 / 2, np.zeros(len(exposures))
        for _ in range(60):
            shifted = logs - exposures * u[:, None]
            top = shifted.max(axis=2)
            weights = np.exp(shifted - top[..., None])
            sums = weights.sum(axis=2)
            received, paid = top + np.log(sums)
            long, short = (weights * exposures).sum(axis=2) / sums
            u = np.clip(u + (received - paid) / np.maximum(long - short, 1e-30), -1e15, 1e15)
            if np.abs(received - paid).max() < 1e-7:
                break
        return u


def _options(quote: VolQuote) -> list[tuple[float, ...]]:
    if quote.kind == "swaption":
        return [quote.times]
    return [quote.times[i : i + 2] for i in range(len(quote.times) - 1)]


def _density(d: Array) -> Array:
    return np.exp(-d * d / 2) / math.sqrt(2 * math.pi)


def solve_rising(
    function: Callable[[Array], tuple[Array, Array]],
    targets: Array,
    guesses: Array,
    highest: Array | float = math.inf,
) -> Array:
    """The x > 0 at which each rising function meets its target, or `highest` if it never does.

    `function` gives values and slopes. Newton's method works on the logarithms of both x and the
    value, where an option's price is nearly straight. A step that leaves the bracket bisects it.
    """
    targets = np.log(np.maximum(targets, TINY))
    low, high = np.full(targets.shape, -np.inf), np.log(highest) + np.zeros(targets.shape)
    y = np.minimum(np.log(guesses), high - 1)
    for _ in range(100):
        x = np.exp(y)
        values, slopes = function(x)
        values = np.maximum(values, TINY)
        gaps = targets - np.log(values)
        low, high = np.where(gaps > 0, y, low), np.where(gaps < 0, y, high)
        step = np.clip(gaps * values / np.maximum(slopes * x, TINY), -1.0, 1.0)
        inside = (low < y + step) & (y + step < high) | (np.abs(step) < 1e-7)
        step = np.where(inside, step, (np.maximum(low, y - 2) + np.minimum(high, y + 2)) / 2 - y)
        y = y + step
        if np.abs(step).max() < 1e-7:
            break
    return np.exp(y)
