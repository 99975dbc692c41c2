"""Caplet volatilities from the flat volatilities of caps.

Each cap adds a few caplets to the one before it. They share one normal volatility, chosen so that
the cap has its quoted price. At-the-money caps differ in strike, so this assumes that a caplet's
normal volatility is the same at every strike.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shortrate_core.checks import Array, InputError, increasing
from shortrate_core.curve import Curve
from shortrate_core.fitting.basket import TINY, Basket, solve_rising
from shortrate_core.fitting.calibration import Miss
from shortrate_core.fitting.vol_quotes import VolQuote
from shortrate_core.pricing.implied import implied_vol, normal_price
from shortrate_core.pricing.swaps import period_forwards


@dataclass(frozen=True, eq=False)
class CapletStrip:
    """`vols[i]` is the normal volatility of the rate from `times[i]` to `times[i + 1]`."""

    curve: Curve
    times: Array
    vols: Array
    missed: tuple[Miss, ...]

    def black_vols(self) -> Array:
        """The lognormal volatility that gives each caplet the same price at the money."""
        vols, forwards = [], period_forwards(self.curve, self.times)[0]
        for T, F, vol in zip(self.times[:-1], forwards, self.vols, strict=True):
            price = float(normal_price("call", F, F, T, vol))
            # A call on a positive rate is worth less than the rate itself.
            if price >= F:
                fault = (
                    "is not positive" if F <= 0 else f"is too low for {vol * 1e4:,.1f} bp a year"
                )
                raise InputError(
                    f"The forward rate at year {T:g} {fault}, so its caplet has no "
                    "lognormal volatility. Choose a higher curve."
                )
            vols.append(implied_vol("black", "call", price, F, F, T))
        return np.array(vols)

    def bdt_rows(self) -> list[tuple[float, float, float | None]]:
        """Maturity, annually compounded zero yield, and the lognormal σ of the rate that ends then.

        In a BDT tree ln r(t) has the standard deviation σ√t, as in Black's formula. The tree is
        binomial, and its σ is risk-neutral, so it prices the caplets closely but not exactly.
        """
        if self.curve.zero_rate(self.times[0]) <= 0:
            raise InputError(
                "The rate for the first period is not positive. Choose a higher curve."
            )
        yields = np.expm1(self.curve.zero_rate(self.times)).tolist()
        vols = [None, *self.black_vols().tolist()]
        return list(zip(self.times.tolist(), yields, vols, strict=True))


def strip_caplets(curve: Curve, caps: Sequence[VolQuote]) -> CapletStrip:
    """Strip caps of ascending maturities that share their dates.

    A cap that is quoted below the value of its earlier caplets is named in `missed` and left out.
    The strip ends with the last cap that is kept.

    >>> from shortrate_core.fitting.vol_quotes import cap_quote
    >>> caps = [cap_quote(1, 0.006), cap_quote(2, 0.007)]
    >>> strip_caplets(Curve.flat(0.04), caps).vols.round(5).tolist()
    [0.006, 0.00733, 0.00733]
    """
    Basket(curve, caps)
    increasing("The caps' maturities", [cap.times[-1] for cap in caps])
    if any(cap.kind != "cap" or cap.times != caps[-1].times[: len(cap.times)] for cap in caps):
        raise InputError("Give caps only, all with the same first reset and the same period.")
    vols, missed = np.empty(0), []
    for cap in caps:
        found = _next_vol(Basket(curve, [cap]), cap, vols)
        if isinstance(found, Miss):
            missed.append(found)
        else:
            vols = np.append(vols, np.full(len(cap.times) - 1 - vols.size, found))
    if not vols.size:
        raise InputError(f"No cap can be stripped. {missed[0]} Check the strikes.")
    return CapletStrip(curve, np.array(caps[-1].times[: vols.size + 1]), vols, tuple(missed))


def _next_vol(basket: Basket, cap: VolQuote, known: Array) -> float | Miss:
    """The one volatility of the caplets that follow the known ones."""
    done, price = known.size, basket.at_flat_vols(basket.quoted)[0]
    if price[0] <= TINY:
        return Miss(cap, "remote", 0.0)
    earlier = basket.bachelier(np.pad(known, (0, basket.owner.size - done)))[0]
    if price[0] <= earlier.sum():
        return Miss(cap, "low", float(basket.implied_vols(earlier)[0]))

    def added(vol: Array) -> tuple[Array, Array]:
        values, vegas = basket.bachelier(vol)
        return values[done:].sum(keepdims=True), vegas[done:].sum(keepdims=True)

    return float(solve_rising(added, price - earlier.sum(), basket.quoted)[0])
