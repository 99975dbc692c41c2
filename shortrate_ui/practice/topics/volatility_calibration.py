"""Exercises on volatility quotes, the bootstrap and caplet stripping."""

import math

import numpy as np

from shortrate_core.curve import Curve
from shortrate_core.decay import loading
from shortrate_core.fitting.calibration import Calibration, bootstrap_volatility
from shortrate_core.fitting.caplet_strip import strip_caplets
from shortrate_core.fitting.vol_quotes import cap_quote, coterminal_quotes, interpolate_matrix
from shortrate_core.pricing.implied import swaption_from_vol
from shortrate_core.pricing.swaps import annuity, swap_rate
from shortrate_ui.blocks import Math, Settings
from shortrate_ui.practice.answers import WRONG_COMPOUNDING, Number, Pick
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.topics.volatility_calibration.market import HUMPED, SWAPTIONS
from shortrate_ui.units import BP, bp, num, tex

kinds = Kinds("volatility_calibration")
_FLAT, _END = Curve.flat(0.04), 6
_MATRIX = tuple(zip(*SWAPTIONS.complete(HUMPED["swaptions"]), strict=True))
_CURVE = "The curve is flat at 4%, compounded continuously."


def _bootstrap(kappa: float, moved: int = 1, move: float = 0.0) -> Calibration:
    """The page's bootstrap at `_settings(kappa)`."""
    times = np.arange(1.0, _END + 1)
    vols = interpolate_matrix(_MATRIX, times[:-1], _END - times[:-1])
    vols[moved - 1] += move
    return bootstrap_volatility(_FLAT, kappa, coterminal_quotes(times, vols))


def _settings(kappa: float) -> Settings:
    return {"view": "bootstrap", "curve": "flat", "end": _END, "fit_kappa": False, "kappa": kappa}


@kinds.add("From a quote to a price")
def quoted_price(dice: Dice) -> Exercise:
    T, length, vol = dice.pick([row for row in _MATRIX if row[0] > 1 and row[1] >= 3])
    times = T + np.arange(length + 1)

    def price(curve: Curve) -> float:
        return swaption_from_vol(curve, "payer", swap_rate(curve, times), times, vol)

    value, weight = price(_FLAT), annuity(_FLAT, times)
    slips = {
        "The spread of the swap rate at expiry is v√T, not v.": value / math.sqrt(T),
        "The annuity is valued today, not at the expiry.": value / float(_FLAT.discount(T)),
        WRONG_COMPOUNDING: price(Curve.flat(math.log(1.04))),
    }
    return Exercise(
        [
            f"An at-the-money swaption expires in {num(T)} years, into a {num(length)}-year swap "
            f"that pays once a year. It is quoted at a normal volatility of {bp(vol, 0)}. {_CURVE} "
            "What is its price, as a share of the notional?"
        ],
        Number(value, BP, 3e-5, slips),
        r"A normal variable with the mean 0 and the standard deviation $s$ has "
        r"$E\max(X, 0) = s/\sqrt{2\pi}$. The swap pays that every year.",
        [
            Math(
                rf"\text{{annuity}} = \sum_{{t = {tex(T + 1)}}}^{{{tex(T + length)}}} "
                rf"e^{{-0.04\,t}} = {tex(weight, 5)}"
            ),
            Math(
                rf"{tex(weight, 5)} \times {tex(vol)} \times \sqrt{{{tex(T)}/(2\pi)}} = "
                + tex(value, 5)
            ),
        ],
        {"view": "quotes", "curve": "flat", "swaptions": HUMPED["swaptions"]},
        {"T": T, "length": length, "vol": vol},
    )


@kinds.add("One step of the bootstrap")
def next_piece(dice: Dice) -> Exercise:
    kappa, T = dice.number(0.03, 0.15, 0.01), dice.pick((2, 3, 4, 5))
    before, now = np.sqrt(_bootstrap(kappa).model.variance([T - 1, T])).round(6).tolist()
    inherited, share = before**2 * math.exp(-2 * kappa), float(loading(2 * kappa, 1.0))
    value = math.sqrt((now**2 - inherited) / share)
    slips = {
        "Variances add up. Standard deviations do not.": (now - math.sqrt(inherited))
        / math.sqrt(share),
        "That leaves out κ. The earlier variance fades.": math.sqrt(now**2 - before**2),
        "The new shocks fade too, within their year.": value * math.sqrt(share),
    }
    return Exercise(
        [
            f"In Hull–White with κ = {num(kappa)}, two swaption quotes fix the standard deviation "
            f"of the short rate: {bp(before, 2)} at $t = {T - 1}$, and {bp(now, 2)} at $t = {T}$. "
            "Which constant σ between those dates leads from the one to the other?"
        ],
        Number(value, BP, 5e-5, slips),
        "In a year, a variance $V$ becomes "
        r"$V e^{-2\kappa} + \sigma^2(1 - e^{-2\kappa})/(2\kappa)$.",
        [
            "Take off what is left of the earlier variance. In basis points,",
            Math(
                rf"\sigma = \sqrt{{\frac{{{1e4 * now:.2f}^2 - {1e4 * before:.2f}^2\,"
                rf"e^{{-{tex(2 * kappa)}}}}}{{{tex(share)}}}}} = {1e4 * value:.1f}"
            ),
        ],
        _settings(kappa),
        {"kappa": kappa, "before": before, "now": now},
    )


@kinds.add("Which piece of σ(t) responds?")
def moved_quote(dice: Dice) -> Exercise:
    kappa, moved = dice.number(0.03, 0.15, 0.01), dice.pick((2, 3))
    move, year = dice.pick((-0.0005, 0.0005)), moved + dice.pick((-1, 0, 1, 1, 2))
    old, new = (float(_bootstrap(kappa, moved, m).sigma(year - 0.5)) for m in (0.0, move))
    options = ("It falls", "It stays as it was", "It rises")
    return Exercise(
        [
            "σ(t) has one piece a year, bootstrapped to co-terminal swaptions that expire in years "
            f"1 to {_END - 1}, with κ fixed at {num(kappa)}. The quote that expires at "
            f"$t = {moved}$ {'rises' if move > 0 else 'falls'} by {bp(abs(move), 0)}, and the "
            f"bootstrap is run again. What happens to σ between $t = {year - 1}$ and $t = {year}$?"
        ],
        Pick(options, options[1 + int(np.sign(round(new - old, 7)))]),
        "Each quote fixes the variance of the short rate at its own expiry, and at no other.",
        [
            f"Only the variance at $t = {moved}$ changes. The piece that ends there moves with it, "
            "and the next piece moves the other way to undo that. No other piece changes.",
            f"On the page's quotes, this piece is {bp(old)} before and {bp(new)} after.",
        ],
        {**_settings(kappa), "moved": moved, "move": move},
        {"kappa": kappa, "moved": moved, "move": move, "year": year},
    )


@kinds.add("Strip a caplet")
def second_caplet(dice: Dice) -> Exercise:
    first = dice.number(0.007, 0.009, 0.0001)
    flat = round(first + dice.pick((-1, 1)) * dice.number(0.0008, 0.0015, 0.0001), 4)
    caps = ((1.0, first), (1.5, flat))
    value = float(strip_caplets(_FLAT, [cap_quote(*row) for row in caps]).vols[-1])
    early, late = _FLAT.discount([1.0, 1.5]) * np.sqrt([0.5, 1.0])
    slips = {
        "That is the cap's flat volatility, an average over both caplets.": flat,
        "The caplets do not count equally. The later one has longer to run.": 2 * flat - first,
    }
    return Exercise(
        [
            "The 1-year cap is one caplet, on the six-month rate that is set after half a year. "
            "The 1½-year cap adds the caplet that is set after one year. Each is paid six months "
            f"after it is set. The caps are quoted at the money, at flat normal volatilities of "
            f"{bp(first, 0)} and {bp(flat, 0)}. {_CURVE} What is the second caplet's volatility?"
        ],
        Number(value, BP, 3e-5, slips),
        r"At the money, a caplet that is set at $T$ and paid at $S$ has a price in proportion to "
        r"$v\,P(0, S)\sqrt T$.",
        [
            rf"The weights $P(0, S)\sqrt T$ are {num(early)} and {num(late)}. The longer cap must "
            "cost the same both ways. In basis points,",
            Math(
                rf"{tex(early)} \times {1e4 * first:.0f} + {tex(late)}\,v = "
                rf"({tex(early)} + {tex(late)}) \times {1e4 * flat:.0f}, "
                rf"\qquad v = {1e4 * value:.1f}"
            ),
        ],
        {"view": "caplets", "curve": "flat", "caps": caps},
        {"first": first, "flat": flat},
    )
