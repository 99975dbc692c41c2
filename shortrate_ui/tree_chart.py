"""A picture of any recombining tree, binomial or trinomial, that stays readable at any size.

A small tree shows every branch and labels its nodes. A larger one loses the labels. A large one
shows an even sample of its nodes, over bands that say where the paths go.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array
from shortrate_ui.axes import Axis
from shortrate_ui.charts import Chart, Spec
from shortrate_ui.palette import BLUE, GREY, VERMILION, faded
from shortrate_ui.units import YEARS

Node = tuple[int, int]
Indices = NDArray[np.intp]

MAX_BRANCHED_STEPS = 20
_SAMPLE_COLUMNS, _SAMPLE_ROWS = 37, 24
_TAIL = 1e-4
_LABEL_PIXELS = 19
_ROUND_NUMBERS = (1, 1.5, 2, 3, 5, 7)
_AXIS_ENDS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8.5)


@dataclass(frozen=True)
class Lattice:
    """Node j of step n is drawn at (times[n], heights[n][j]), with heights ascending.

    `weights[n]` is in proportion to the chance of each node. `successors(n)` has a row for each
    node of step n, holding the nodes that it leads to; by default those are j and j + 1.
    """

    times: Array
    heights: Sequence[Array]
    weights: Sequence[Array]
    successors: Callable[[int], Indices] | None = None

    @property
    def sampled(self) -> bool:
        """Whether the tree is too large to draw in full."""
        return len(self.heights) > MAX_BRANCHED_STEPS + 1

    def branches(self, step: int) -> Indices:
        if self.successors:
            return self.successors(step)
        return np.arange(len(self.heights[step]))[:, None] + np.arange(2)

    def quantiles(self, shares: Sequence[float]) -> Array:
        """For each share, the height at every step that so many paths stay under."""
        rows = []
        for heights, weights in zip(self.heights, self.weights, strict=True):
            below = np.cumsum(weights) - weights / 2
            rows.append(np.interp(shares, below / (below[-1] + weights[-1] / 2), heights))
        return np.array(rows).T


def tree_chart(
    lattice: Lattice,
    y: Axis,
    label: Callable[[int, int], str],
    *,
    colour: str = BLUE,
    click: Callable[[int, int], Mapping[str, Any]] | None = None,
    chosen: Node | None = None,
    values: tuple[Sequence[Array], Axis] | None = None,
    marked: tuple[Sequence[NDArray[np.bool_]], str] | None = None,
    last_step: int | None = None,
    labelled_steps: int = 8,
    height: int = 400,
) -> Chart:
    """Draw a tree up to `last_step`, on axes that hold all of it.

    `label(n, j)` is a node's text, and `click(n, j)` the settings that a click on it makes.
    `chosen` is ringed. `values` colour the nodes once there is no room for labels. The nodes that
    are true in `marked` become diamonds, under the name given.
    """
    last = len(lattice.heights) - 1 if last_step is None else last_step
    levels = lattice.quantiles([_TAIL, 0.005, 0.05, 0.25, 0.75, 0.95, 0.995, 1 - _TAIL])
    seen = levels[[0, -1]].ravel() if lattice.sampled else np.concatenate(lattice.heights)
    if chosen:
        seen = np.append(seen, lattice.heights[chosen[0]][chosen[1]])
    y = _holding(y, float(seen.min()), float(seen.max()))
    chart = Chart(_time_axis(lattice.times), y, height=height)
    for axis_id in "xy":
        chart.placement[axis_id]["zeroline"] = False
    labelled = len(lattice.heights) <= labelled_steps + 1

    if lattice.sampled:
        for row, name in enumerate(["99%", "90%", "50% of paths"] * (values is None), start=1):
            times, (low, high) = lattice.times[: last + 1], levels[[row, -1 - row], : last + 1]
            chart.band(times, low, high, name, colour, opacity=0.08 + 0.06 * row)
        nodes = _sample(lattice, y, last)
    else:
        _draw_branches(chart, lattice, last)
        nodes = [(n, j) for n in range(last + 1) for j in range(len(lattice.heights[n]))]

    xs = np.array([lattice.times[n] for n, _ in nodes])
    ys = np.array([lattice.heights[n][j] for n, j in nodes])
    texts = [label(n, j) for n, j in nodes]
    size = 11 if labelled else 3.5 if lattice.sampled and not values else 8
    marker: Spec = {"color": colour, "size": size}
    if values and not labelled:
        marker |= _colour_scale(np.array([values[0][n][j] for n, j in nodes]), values[1])
    # Plotly fades whatever a click did not select.
    inert: Spec = {"hoverinfo": "skip", "unselected": {"marker": {"opacity": 1}}}
    chart.points(xs, ys, marker=marker, **inert)
    if marked:
        flags = np.array([n < len(marked[0]) and marked[0][n][j] for n, j in nodes], dtype=bool)
        shape = "diamond" if labelled else "diamond-open"
        chart.points(
            xs[flags], ys[flags], marked[1], VERMILION, symbol=shape, size=size + 3, **inert
        )
    if labelled:
        for index in _with_room(nodes, _fractions(y, ys) * (height - 70), chosen):
            lift = 11 if nodes[index] == chosen else 6
            chart.note(xs[index], ys[index], texts[index], yshift=lift)
    if chosen:
        at = lattice.times[chosen[0]], lattice.heights[chosen[0]][chosen[1]]
        ring = {"symbol": "circle-open", "size": 20, "color": BLUE, "line": {"width": 3}}
        chart.points(*at, marker=ring, **inert)
        if not labelled:
            plate: Spec = {"bgcolor": BLUE, "font": {"color": "white"}, "yshift": 12}
            chart.note(at[0], at[1], label(*chosen), **plate)
    hover: Spec = {"text": texts, "hovertemplate": "%{text} at %{x:.3~f} y<extra></extra>"}
    if click:
        chart.clickable(xs, ys, [click(n, j) for n, j in nodes], **hover)
    else:
        chart.points(xs, ys, colour=faded(colour, 0), **hover)
    return chart


def _draw_branches(chart: Chart, lattice: Lattice, last: int) -> None:
    xs: list[float] = []
    ys: list[float] = []
    for n in range(last):
        for start, targets in zip(lattice.heights[n], lattice.branches(n), strict=True):
            for end in lattice.heights[n + 1][targets]:
                xs += [lattice.times[n], lattice.times[n + 1], math.nan]
                ys += [start, end, math.nan]
    chart.line(xs, ys, colour=faded(GREY, 0.55), width=1.2, hoverinfo="skip")


def _sample(lattice: Lattice, y: Axis, last: int) -> list[Node]:
    """Evenly spaced steps, and in each the visible nodes, thinned so that they do not touch."""
    stride = math.ceil(len(lattice.heights) / _SAMPLE_COLUMNS)
    nodes = []
    for n in sorted({*range(0, last - stride // 2, stride), 0, last}):
        places = _fractions(y, lattice.heights[n])
        inside = np.flatnonzero((places >= 0) & (places <= 1))
        gap = (places[-1] - places[0]) / max(len(places) - 1, 1)
        every = math.ceil(1 / max(gap * _SAMPLE_ROWS, 1 / len(places)))
        nodes += [(n, int(j)) for j in inside[(inside - len(places) // 2) % every == 0]]
    return nodes


def _with_room(nodes: Sequence[Node], pixels: Array, chosen: Node | None) -> list[int]:
    """The nodes whose labels do not overlap, the chosen one first."""
    kept: list[int] = []
    for index in sorted(range(len(nodes)), key=lambda i: nodes[i] != chosen):
        rivals = (k for k in kept if nodes[k][0] == nodes[index][0])
        if all(abs(pixels[k] - pixels[index]) >= _LABEL_PIXELS for k in rivals):
            kept.append(index)
    return kept


def _fractions(y: Axis, heights: Array) -> Array:
    """How far up the axis each height is, from 0 to 1."""
    assert y.rest
    scale = np.log if y.log else np.asarray
    low, high = scale(y.rest)
    return (scale(heights) - low) / (high - low)


def _colour_scale(values: Array, key: Axis) -> Spec:
    bar = {"title": {"text": key.title, "side": "right"}, "thickness": 14, "outlinewidth": 0}
    return {"color": values * key.unit.scale, "colorscale": "Viridis", "colorbar": bar}


def _time_axis(times: Array) -> Axis:
    margin = 0.08 * (times[-1] - times[0]) or 0.5
    ticks = {float(t): f"{t:.3g}" for t in times} if len(times) <= 7 else None
    return Axis("Time", YEARS, (times[0] - margin, times[-1] + margin), fixed=True, ticks=ticks)


def _holding(y: Axis, low: float, high: float) -> Axis:
    """The axis with room for the nodes and their labels. It moves in jumps where it can."""
    if not y.log:
        margin = (high - low) or abs(high) or 1 / y.unit.scale
        low, high = low - 0.06 * margin, high + 0.12 * margin
        if span := y.range(low * y.unit.scale, high * y.unit.scale):
            low, high = (end / y.unit.scale for end in span)
        return replace(y, rest=(low, high), fixed=True)
    margin = max(high / low, 1.5) ** 0.02
    low, high = low / margin, high * margin**4
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 1)
    ends = [m * 10.0**p for p in powers for m in _AXIS_ENDS]
    low, high = max(v for v in ends if v <= low), min(v for v in ends if v >= high)
    ticks = [v for p in powers for m in _ROUND_NUMBERS if low <= (v := m * 10.0**p) <= high]
    if len(ticks) < 4:
        ticks = [v for v in ends if low <= v <= high]
    elif len(ticks) > 10:
        multiples = (1, 3) if len(ticks) < 25 else (1,)
        ticks = [m * 10.0**p for p in powers[:: len(powers) // 10 + 1] for m in multiples]
    names = {v: y.unit.brief(v).removesuffix(y.unit.suffix) for v in ticks}
    return replace(y, rest=(low, high), fixed=True, ticks=names)
