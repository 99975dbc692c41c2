"""Drawing a fitted function whose first swings would flatten the rest of its chart."""

from dataclasses import dataclass, replace

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.curve import Curve
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block
from shortrate_ui.charts import Chart, Panel
from shortrate_ui.units import YEARS, Unit

EARLY = 2.0


def chart_times(curve: Curve, horizon: float) -> Array:
    """Closer together in the first years, where real quotes are weeks apart."""
    return np.union1d(curve.sample_times(horizon), curve.sample_times(min(EARLY, horizon), 101))


def reach(values: Array, unit: Unit) -> str:
    """'runs from 1.00% to 6.00%', or 'stays at 4.00%'."""
    low, high = unit.show(values.min()), unit.show(values.max())
    return f"stays at {low}" if low == high else f"runs from {low} to {high}"


@dataclass(frozen=True, eq=False)
class Fitted:
    """θ(t) or η(t), and the axis on which it is drawn."""

    curve: Curve
    times: Array
    values: Array
    axis: Axis

    @property
    def _later(self) -> Array:
        return self.values[self.times >= EARLY]

    @property
    def wild(self) -> bool:
        """Quotes close together make early swings of over twice the range that the rest needs."""
        if not self.curve.breaks or self.times[-1] < 2 * EARLY:
            return False
        return bool(np.ptp(self.values) > 2 * np.ptp([*self._later, *(self.axis.rest or ())]))

    def draw(self, panel: Panel, name: str, colour: str) -> None:
        """Wild swings run off the panel, and only the later values stretch it."""
        panel.line(self.times, self.values, name, colour, stretch=not self.wild)
        if self.wild:
            ends = [self._later.min(), self._later.max()]
            panel.trace([EARLY, EARLY], ends, mode="none", hoverinfo="skip")
            panel.caption("The first swings run off the chart")

    def reach(self, unit: Unit) -> str:
        """'runs from 1.00% to 6.00%'."""
        if not self.wild:
            return reach(self.values, unit)
        low, high = unit.show(self._later.min()), unit.show(self._later.max())
        later = f"at {low}" if low == high else f"between {low} and {high}"
        return f"{reach(self.values, unit)}, but after year 2 it stays {later}"

    def close_up(self, symbol: str, colour: str) -> list[Block]:
        if not self.wild:
            return []
        time = Axis("Time t", YEARS, (0, EARLY), fixed=True)
        chart = Chart(time, replace(self.axis, name=symbol), height=280)
        early = self.times <= EARLY
        chart.line(self.times[early], self.values[early], "", colour)
        return [
            f"**The first two years in full.** The short quotes lie close together, so a small "
            f"kink between two of them is a steep slope in the forward curve, and {symbol} must "
            "swing to follow it. That says more about the quotes than about where rates are going.",
            chart,
        ]
