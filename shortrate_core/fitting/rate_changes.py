"""How much a rate moved in its history. NaN is a gap, and a change reaches across it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shortrate_core.checks import Array, InputError, Values, number, numbers
from shortrate_core.decay import loading

FEWEST_CHANGES = 3


@dataclass(frozen=True, eq=False)
class RateChanges:
    """The changes between neighbouring observations, each dated at its end."""

    dates: NDArray[np.datetime64]
    levels: Array  # the rate before each change
    changes: Array
    span: float  # years from the first observation to the last

    @property
    def volatility(self) -> float:
        """√(Σ Δr² / span): the volatility a year, whatever the spacing of the dates."""
        return float(np.sqrt(self.changes @ self.changes / self.span))

    @property
    def sample_volatility(self) -> float:
        """The changes' standard deviation about their mean, scaled from the mean step to a year."""
        return float(self.changes.std(ddof=1) * np.sqrt(self.changes.size / self.span))

    @property
    def std_error(self) -> float:
        """Of the volatility, if the changes are independent. They need not be normal."""
        if self.volatility == 0:
            return 0.0
        spread = np.square(self.changes).std(ddof=1) * np.sqrt(self.changes.size) / self.span
        return float(spread / (2 * self.volatility))

    def by_level(self) -> tuple[float, float, float] | None:
        """The median rate, and the root-mean-square change from up to it and from above it."""
        median = float(np.median(self.levels))
        high = self.levels > median
        if not high.any():
            return None
        below, above = (float(np.sqrt(np.mean(self.changes[x] ** 2))) for x in (~high, high))
        return median, below, above


def rate_changes(dates: ArrayLike, rates: ArrayLike) -> RateChanges:
    """The changes of a series with ascending dates."""
    days, rates = np.asarray(dates, "datetime64[D]"), np.asarray(rates, dtype=float)
    if days.ndim != 1 or days.shape != rates.shape or not (days[1:] > days[:-1]).all():
        raise InputError("Give one rate for each date, with the dates ascending and none repeated.")
    seen = ~np.isnan(rates)
    days, rates = days[seen], numbers("A rate", rates[seen])
    if rates.size <= FEWEST_CHANGES:
        raise InputError(
            f"A volatility needs at least {FEWEST_CHANGES + 1} dates with a rate, and there are "
            f"{rates.size}. Use a longer period."
        )
    span = (days[-1] - days[0]).astype(float) / 365.25
    return RateChanges(days[1:], rates[:-1], np.diff(rates), span)


def change_correlation(first: Array, second: Array) -> float | None:
    """The correlation of two series' changes over their common dates, or None if it has none."""
    both = np.isfinite(first + second)
    x, y = np.diff(first[both]), np.diff(second[both])
    if x.size < FEWEST_CHANGES or min(np.ptp(x), np.ptp(y)) < 1e-14:
        return None
    return float(np.corrcoef(x, y)[0, 1])


def vasicek_volatility(T: ArrayLike, kappa: float, anchor: float, volatility: float) -> Values:
    """σB(T)/T, the volatility of Vasicek's zero rates, scaled to `volatility` at T = `anchor`."""
    T, anchor = numbers("T", T, above=0), number("anchor", anchor, above=0)
    return volatility * (loading(kappa, T) / T) / (loading(kappa, anchor) / anchor)
