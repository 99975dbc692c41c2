"""Chart axes that have a name and a unit, and hold still while a parameter moves."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from shortrate_ui.units import PLAIN, YEARS, Unit


@dataclass(frozen=True)
class Axis:
    """`rest` is the usual range, in the core's units. It grows in jumps when data leave it.

    `fixed` keeps it as given. `ticks` puts labels at chosen values. With `dates`, values are
    NumPy datetimes.
    """

    name: str
    unit: Unit = PLAIN
    rest: tuple[float, float] | None = None
    _: KW_ONLY
    log: bool = False
    fixed: bool = False
    ticks: Mapping[float, str] | None = None
    dates: bool = False

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit.name})" if self.unit.name else self.name

    def range(self, low: float, high: float) -> list[float] | None:
        """Plotly's range for shown data from `low` to `high`, or None to fit the data."""
        if self.rest is None:
            return None
        start, end = (value * self.unit.scale for value in self.rest)
        if self.log:
            start, end = math.log10(start), math.log10(end)
        if self.fixed or low > high:
            return [start, end]
        if self.log:
            return [min(start, math.floor(math.log10(low))), max(end, math.ceil(math.log10(high)))]
        jump = (end - start) / 4
        return [start - _overflow(start - low, jump), end + _overflow(high - end, jump)]


def time_axis(end: float, name: str = "Time") -> Axis:
    return Axis(name, YEARS, (0, end), fixed=True)


def _overflow(excess: float, jump: float) -> float:
    """The smallest of 0, 1, 2, 4, 8 … jumps that covers the excess."""
    if excess <= 1e-6 * jump:
        return 0.0
    return jump * 2.0 ** max(math.ceil(math.log2(excess / jump)), 0)
