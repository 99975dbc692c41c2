"""The controls of the calibration page, and the two calibrations that they describe."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.curve import Curve
from shortrate_core.fitting.calibration import (
    Calibration,
    Miss,
    bootstrap_volatility,
    fit_volatility,
)
from shortrate_core.fitting.vol_quotes import (
    VolQuote,
    coterminal_quotes,
    interpolate_matrix,
    swaption_quote,
)
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.pricing.bermudans import Bermudan, solve_bermudan
from shortrate_core.pricing.swaps import swap_rate
from shortrate_ui.blocks import Block, Notice
from shortrate_ui.controls import Choice, Slider, Toggle
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.model_controls import KAPPA as SPEED
from shortrate_ui.state import State
from shortrate_ui.topics.volatility_calibration import market
from shortrate_ui.units import BP, YEARS, bp, num, years

Result = TypeVar("Result")
MOST_PIECES = 20

FIT_KAPPA = Toggle(
    "fit_kappa", "Fit κ", True, help="Take κ from the global fit. Switch off to set it yourself."
)
KAPPA = SPEED.but(default=0.05, low=-0.1, high=0.5, step=0.005, when=lambda s: not s.fit_kappa)
PIECES = Choice(
    "pieces",
    "Pieces of σ(t) in the global fit",
    "each",
    {"one": "One", "three": "Three", "each": "Per expiry"},
)
WITH_CAPS = Toggle("with_caps", "Fit the caps too", True)
END = Slider("end", "The swaps end in year", 11, 3, 30, 1, YEARS)
SIDE = Choice("side", "Right to", "payer", {"payer": "Pay fixed", "receiver": "Receive fixed"})
OFFSET = Slider(
    "offset",
    "Strike less the swap rate",
    0.0,
    -0.02,
    0.02,
    0.0025,
    BP,
    help="All the swaptions share one strike, measured from the rate of the longest swap.",
)
MOVED = Slider(
    "moved",
    "The quote that expires in",
    5,
    1,
    29,
    1,
    YEARS,
    help="Past the end means the last quote.",
)
MOVE = Slider("move", "Move one quote by", 0.0, -0.005, 0.005, 0.0001, BP)
SCALE = Slider("scale", "Multiply σ(t) by", 1.5, 0.0, 2.0, 0.05)

SPEEDS = [FIT_KAPPA, KAPPA]


def breaks(s: State) -> tuple[float, ...]:
    """Where σ(t) may jump in the global fit: at swaption expiries, spread evenly among them."""
    expiries = sorted({T for T, _, _ in market.swaption_rows(s)})
    pieces = min({"one": 1, "three": 3, "each": MOST_PIECES}[s.pieces], len(expiries))
    return tuple(expiries[i * len(expiries) // pieces - 1] for i in range(1, pieces))


def _kept(s: State, work: Callable[..., Result], *inputs: Hashable) -> Result:
    """`work(*inputs)`, done once. What comes from a user's file stays with that file."""
    if market.uses_file(s):
        result: Result = s.vol_file.remember((work.__name__, inputs), lambda: work(*inputs))
    else:
        result = _shared(work, *inputs)
    return result


@lru_cache(maxsize=48)
def _shared(work: Callable[..., Any], *inputs: Hashable) -> Any:
    return work(*inputs)


def global_fit(s: State) -> Calibration:
    caps = market.cap_quotes(s) if s.with_caps else ()
    kappa = None if s.fit_kappa else s.kappa
    return _kept(s, _fit, chosen_curve(s), market.swaption_rows(s), caps, breaks(s), kappa)


def _fit(
    curve: Curve,
    rows: market.Matrix,
    caps: tuple[VolQuote, ...],
    edges: tuple[float, ...],
    kappa: float | None,
) -> Calibration:
    return fit_volatility(curve, [*(swaption_quote(*row) for row in rows), *caps], edges, kappa)


def chosen_kappa(s: State) -> float:
    return float(global_fit(s).model.kappa if s.fit_kappa else s.kappa)


@dataclass(frozen=True, eq=False)
class Deal:
    """A Bermudan swaption, and the quotes of its co-terminal Europeans."""

    curve: Curve
    side: str
    strike: float
    times: Array
    quotes: list[VolQuote]

    def bootstrap(self, kappa: float) -> Calibration:
        return bootstrap_volatility(self.curve, kappa, self.quotes)

    def solve(self, model: HullWhite) -> Bermudan:
        return solve_bermudan(model, self.side, self.strike, self.times)


def moved_index(s: State) -> int:
    return int(min(s.moved, s.end - 1)) - 1


def deal(s: State) -> Deal:
    """The quotes are read off the matrix. Only the Bootstrap tab moves one of them."""
    move = (moved_index(s), s.move) if s.view == "bootstrap" else (0, 0.0)
    return _kept(s, _deal, chosen_curve(s), market.swaption_rows(s), s.side, s.offset, s.end, *move)


def _deal(
    curve: Curve, rows: market.Matrix, side: str, offset: float, end: int, moved: int, move: float
) -> Deal:
    times = np.arange(1.0, end + 1)
    vols = interpolate_matrix(rows, times[:-1], end - times[:-1])
    vols[moved] += move
    if vols.min() < market.LOWEST / 2:
        raise InputError(f"That moves the quote to {bp(vols.min())}. Keep it above zero.")
    strike = swap_rate(curve, times) + offset
    return Deal(curve, side, strike, times, coterminal_quotes(times, vols, strike))


def bootstrapped(s: State) -> Calibration:
    """The deal's bootstrap at the chosen κ."""
    return _kept(s, Deal.bootstrap, deal(s), chosen_kappa(s))


def solved(s: State) -> Bermudan:
    """The Bermudan under that bootstrap."""
    return _kept(s, Deal.solve, deal(s), bootstrapped(s).model)


def notices(s: State, missed: tuple[Miss, ...] = ()) -> list[Block]:
    """What stands above a chart: a file that waits, and the quotes that were left out."""
    found = market.waiting(s)
    if missed:
        others = ", ".join(miss.quote.name.rpartition(" ")[0] for miss in missed[1:5])
        others += f" and {len(missed) - 5} more" * (len(missed) > 5)
        also = f" Also left out: {others}." if others else ""
        found.append(Notice(f"{missed[0]}{also} **The rest are kept.**", "warning"))
    return found


def height(above: list[Block], usual: int = 450) -> int:
    """Notices take their room from the chart."""
    return usual - 80 * len(above)


def kappa_text(kappa: float) -> str:
    return f"κ\u00a0=\u00a0{num(round(kappa, 3))}"


def matrix_note(s: State) -> str:
    rows = market.swaption_rows(s)
    return (
        "Each quote is read off the swaption matrix, along straight lines between its cells and "
        f"flat beyond them. The matrix reaches expiries of {years(max(r[0] for r in rows))} and "
        f"swaps of {years(max(r[1] for r in rows))}. It has no smile, so the same normal "
        "volatility is used at every strike."
    )
