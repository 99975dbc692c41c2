"""The two-bond hedge: one bond held against Δ of another, with the balance in the bank."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shortrate_core.checks import Array, InputError, Values, count, number, numbers
from shortrate_core.methods.simulation import Paths
from shortrate_core.models.base import AffineTermStructure


def hedge_ratio(
    model: AffineTermStructure, T1: float, T2: float, t: ArrayLike = 0.0, r: ArrayLike | None = None
) -> Values:
    """Δ = (∂P₁/∂r)/(∂P₂/∂r): how many T₂-bonds move as much as one T₁-bond.

    >>> from shortrate_core.models.vasicek import Vasicek
    >>> round(float(hedge_ratio(Vasicek(0.0, 0.0, 0.0, 0.0), 10, 5)), 6)
    2.0
    """
    if np.any(numbers("t", t) >= number("T2", T2)):
        raise InputError(f"T2 is {T2:g}, so that bond has matured. Hedge with a longer one.")
    first, second = (model.B(T, t) * model.bond_price(T, t, r) for T in (T1, T2))
    return first / second


def discounted_bond(model: AffineTermStructure, paths: Paths, T: float) -> Array:
    """e^(−∫₀ᵗ r ds)·P(t, T) along each path. Along risk-neutral paths it is a martingale."""
    return paths.discounts * model.bond_price(T, paths.times, paths.rates)


class TwoBondHedge:
    """Own one T₁-bond and sell Δ T₂-bonds along simulated paths. `model` prices the bonds.

    The position starts from nothing, and every trade is paid from a bank account that earns the
    short rate. So its value is the profit beyond that rate. Profits are in today's money.
    """

    def __init__(self, model: AffineTermStructure, paths: Paths, T1: float, T2: float) -> None:
        for name, T in (("T1", T1), ("T2", T2)):
            number(name, T, at_least=paths.times[-1])
        count("The number of times", paths.times.size, at_least=2, at_most=10**6)
        self._owned, self._sold = (discounted_bond(model, paths, T) for T in (T1, T2))
        # This is `hedge_ratio`: a price's slope is −B·P, and the discount factor cancels.
        t = paths.times[:-1]
        self.ratios = model.B(T1, t) / model.B(T2, t) * self._owned[:, :-1] / self._sold[:, :-1]

    def profits(self, every: int = 1, size: float = 1.0, paths: int | None = None) -> Array:
        """The profit so far, one row a path, if size·Δ is sold and reset after `every` steps.

        With `paths`, only the first so many.
        """
        trades, size = self._trades(every), number("size", size)
        held = np.repeat(self.ratios[:paths, trades[:-1]], np.diff(trades), axis=1)
        gains = np.diff(self._owned[:paths]) - size * held * np.diff(self._sold[:paths])
        return np.pad(gains.cumsum(axis=1), ((0, 0), (1, 0)))

    def risk(self, every: int = 1, size: float = 1.0) -> float:
        """The standard deviation of the final profit across the paths."""
        trades, size = self._trades(every), number("size", size)
        owed = (self.ratios[:, trades[:-1]] * np.diff(self._sold[:, trades])).sum(axis=1)
        final = self._owned[:, -1] - self._owned[:, 0] - size * owed
        count("The number of paths", final.size, at_least=2, at_most=10**8)
        return float(final.std(ddof=1))

    def _trades(self, every: int) -> NDArray[np.int_]:
        """The steps at which Δ is set, and then the last step."""
        steps = self.ratios.shape[1]
        return np.append(np.arange(0, steps, count("every", every, at_most=steps)), steps)
