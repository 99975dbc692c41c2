"""What several tabs draw: a matrix of quotes, and σ(t)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from shortrate_core.steps import Steps
from shortrate_ui.axes import Axis
from shortrate_ui.charts import Chart, Panel
from shortrate_ui.palette import BLUE, MODEL_COLOURS
from shortrate_ui.units import BP, PLAIN, num

EXACT, GLOBAL, MARKET = MODEL_COLOURS["Hull–White"], BLUE, MODEL_COLOURS["Market"]
SIGMA_AXIS = Axis("σ(t)", BP, (0, 0.016))
# The swap length under which caps are listed in a matrix.
CAP = 0.0


def draw_sigma(panel: Panel, sigma: Steps, end: float, name: str, colour: str, **line: Any) -> None:
    times = [0.0, *(t for t in sigma.breaks if t < end), end]
    panel.line(times, sigma([*times[:-1], times[-2]]), name, colour, shape="hv", **line)


def matrix_chart(
    cells: Sequence[Sequence[float]], key: Axis, height: int, digits: int, **style: Any
) -> Chart:
    """A heat map of (expiry, swap length, value), with the values written in if they fit."""
    table = np.array(cells)
    (expiries, across), (lengths, up) = (np.unique(c, return_inverse=True) for c in table.T[:2])
    values = np.full((lengths.size, expiries.size), np.nan)
    values[up, across] = table[:, 2]
    name = "Expiry, or the end of the cap" if lengths[0] == CAP else "Expiry"
    chart = Chart(_axis(name, expiries), _axis("Length of the swap", lengths), height=height)
    style["hovertemplate"] = f"%{{x}}, %{{y}}: %{{z:.2f}}{key.unit.suffix}<extra></extra>"
    if max(values.shape) <= 16:
        shown = [[_cell(value * key.unit.scale, digits) for value in row] for row in values]
        style |= {"text": shown, "texttemplate": "%{text}"}
    x, y = np.arange(expiries.size), np.arange(lengths.size)
    chart.heatmap(x, y, values, key, xgap=2, ygap=2, **style)
    for axis_id in "xy":
        chart.placement[axis_id] |= {"showgrid": False, "zeroline": False}
    chart.layout["margin"] = {"l": 56, "r": 26, "t": 28, "b": 48}
    return chart


def _cell(value: float, digits: int) -> str:
    return "" if np.isnan(value) else PLAIN.show(value, digits)


def title(chart: Chart, text: str) -> None:
    """A label above the top left corner of a matrix."""
    chart.note(-0.5, chart.span("y")[1], text, "bottom left")


def term(years: float) -> str:
    if years == CAP:
        return "Caps"
    return f"{num(12 * years, 3)}m" if years < 0.999 else f"{num(years, 3)}y"


def _axis(name: str, terms: np.ndarray) -> Axis:
    ticks = {float(i): term(t) for i, t in enumerate(terms) if i % (terms.size // 20 + 1) == 0}
    return Axis(name, rest=(-0.5, terms.size - 0.5), fixed=True, ticks=ticks)
