"""Charts described in the core's units. `figure.py` turns them into Plotly's format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shortrate_ui.axes import Axis
from shortrate_ui.palette import BLUE, GREY, faded
from shortrate_ui.units import Unit

Spec = dict[str, Any]
# The highest frame that an address or a lesson file may name.
MAX_FRAME = 9999


@dataclass
class Layer:
    """What is drawn all the time, or in one frame of an animation."""

    traces: list[Spec] = field(default_factory=list)
    shapes: list[Spec] = field(default_factory=list)
    annotations: list[Spec] = field(default_factory=list)


@dataclass
class Animation:
    """Frames that a slider under the chart plays in the browser, with no trip to the server."""

    name: str
    labels: list[str]
    start: int
    frames: list[Layer] = field(default_factory=list)

    def first(self, asked: int | None) -> int:
        """The frame shown first: the one asked for, if there is such a frame."""
        return asked if asked is not None and asked < len(self.labels) else self.start


class Panel:
    """One pair of axes. Values are scaled by each axis's unit, and NaN leaves a gap in a line.

    Further keyword arguments of the drawing methods go to the Plotly trace as they are.
    """

    def __init__(self, chart: "Chart", x_id: str, y_id: str) -> None:
        # A chart that held itself would keep its arrays until a full garbage collection.
        self._whole = None if chart is self else chart
        self._x, self._y = x_id, y_id

    @property
    def _chart(self) -> "Chart":
        return self._whole or cast("Chart", self)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        name: str = "",
        colour: str = BLUE,
        *,
        dash: str = "solid",
        width: float = 2.5,
        shape: str = "linear",
        markers: bool = False,
        **trace: Any,
    ) -> None:
        """A curve. With a name it enters the legend. `shape="hv"` draws steps."""
        line = {"color": colour, "dash": dash, "width": width, "shape": shape, "simplify": False}
        self.trace(x, y, name, mode="lines+markers" if markers else "lines", line=line, **trace)

    def paths(self, x: ArrayLike, rows: ArrayLike, name: str = "", colour: str = BLUE) -> None:
        """Many thin curves as one light trace. They do not stretch the axes."""
        table = np.atleast_2d(np.asarray(rows, dtype=float))
        gapped = np.pad(table, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        xs = np.tile(np.append(np.asarray(x, dtype=float), np.nan), len(table))
        few = len(table) <= 5
        style = {"color": faded(colour, 0.9 if few else 0.35), "width": 1.5 if few else 1}
        self.trace(xs, gapped, name, stretch=few, mode="lines", line=style, hoverinfo="skip")

    def band(
        self,
        x: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        name: str = "",
        colour: str = BLUE,
        *,
        opacity: float = 0.18,
        **trace: Any,
    ) -> None:
        """The area between two curves, or between a curve and a level."""
        x, low, high = np.broadcast_arrays(x, low, high)
        style: Spec = {"mode": "none", "fill": "toself", "fillcolor": faded(colour, opacity)}
        xs, ys = np.append(x, x[::-1]), np.append(high, low[::-1])
        self.trace(xs, ys, name, hoverinfo="skip", **style, **trace)

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        name: str = "",
        colour: str = BLUE,
        *,
        symbol: str = "circle",
        size: float = 9,
        labels: Sequence[str] | None = None,
        errors: ArrayLike | None = None,
        **trace: Any,
    ) -> None:
        """Markers, with optional labels above them and error bars of ± `errors`."""
        style: Spec = {"mode": "markers", "cliponaxis": False}
        style["marker"] = {"color": colour, "symbol": symbol, "size": size}
        if labels is not None:
            style |= {"mode": "markers+text", "text": list(labels), "textposition": "top center"}
        if errors is not None:
            lengths = np.atleast_1d(errors) * self._chart.axes[self._y].unit.scale
            style["error_y"] = {"array": lengths, "color": colour, "thickness": 1.5, "width": 3}
        self.trace(x, y, name, **(style | trace))

    def bars(
        self, x: ArrayLike, y: ArrayLike, name: str = "", colour: str = BLUE, **trace: Any
    ) -> None:
        """Bars, grouped side by side where several sets share the same x."""
        style: Spec = {"type": "bar", "marker": {"color": colour}}
        self.trace(x, y, name, **(style | trace))

    def histogram(
        self,
        edges: ArrayLike,
        heights: ArrayLike,
        name: str = "",
        colour: str = BLUE,
        *,
        sideways: bool = False,
        **trace: Any,
    ) -> None:
        """A filled outline over bins. `sideways` puts the bins on the vertical axis."""
        along, height = np.repeat(edges, 2), np.hstack([0, np.repeat(heights, 2), 0])
        x, y = (height, along) if sideways else (along, height)
        style: Spec = {"mode": "none", "fill": "toself", "fillcolor": faded(colour, 0.35)}
        self.trace(x, y, name, hoverinfo="skip", **style, **trace)

    def heatmap(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, key: Axis, **trace: Any) -> None:
        """z[i][j] at (x[j], y[i]). `key` names the colour scale, and its `rest` fixes it."""
        style: Spec = {"type": "heatmap", "colorscale": "Viridis", "hoverongaps": False}
        style["colorbar"] = {"title": {"text": key.title, "side": "right"}, "thickness": 14}
        style["hovertemplate"] = f"%{{x}}, %{{y}}: %{{z:.4~g}}{key.unit.suffix}<extra></extra>"
        if key.rest:
            style["zmin"], style["zmax"] = (end * key.unit.scale for end in key.rest)
        z = np.asarray(z, dtype=float) * key.unit.scale
        self.trace(x, y, key.title, z=z, **({"showlegend": False} | style | trace))

    def clickable(
        self, x: ArrayLike, y: ArrayLike, settings: Sequence[Mapping[str, Any]], **trace: Any
    ) -> None:
        """Invisible markers. A click on the i-th sets the page's controls to settings[i]."""
        first = len(self._chart.clicks)
        self._chart.clicks.extend(settings)
        style: Spec = {"mode": "markers", "marker": {"size": 16, "color": "rgba(0,0,0,0)"}}
        ids = list(range(first, first + len(settings)))
        self.trace(x, y, stretch=False, customdata=ids, **(style | trace))

    def level(self, y: float, label: str = "", colour: str = GREY, *, dash: str = "dot") -> None:
        """A horizontal line, labelled at the right."""
        at = self._shown(self._y, y, stretch=True).item()
        across = {"xref": f"{self._x} domain", "yref": self._y}
        self._shape("line", colour, dash, x0=0, x1=1, y0=at, y1=at, **across)
        self._label(label, x=1, y=self._place(self._y, at), anchor="bottom right", **across)

    def mark(
        self,
        x: Any,
        label: str = "",
        colour: str = GREY,
        *,
        dash: str = "dot",
        side: str = "right",
        row: int = 0,
    ) -> None:
        """A vertical line, labelled on one `side`, `row` lines from the top."""
        at = self._shown(self._x, x, stretch=False).item()
        up = {"xref": self._x, "yref": f"{self._y} domain"}
        self._shape("line", colour, dash, x0=at, x1=at, y0=0, y1=1, **up)
        anchor = "top left" if side == "right" else "top right"
        self._label(label, x=self._place(self._x, at), y=1, anchor=anchor, yshift=-18 * row, **up)

    def shade(self, start: Any, end: Any, label: str = "", colour: str = GREY) -> None:
        """A shaded range of x."""
        x0, x1 = self._shown(self._x, [start, end], stretch=False).tolist()
        up = {"xref": self._x, "yref": f"{self._y} domain"}
        fill = {"type": "rect", "fillcolor": faded(colour, 0.14), "line": {"width": 0}}
        self._chart.layer.shapes.append(fill | up | {"x0": x0, "x1": x1, "y0": 0, "y1": 1})
        self._label(label, x=self._place(self._x, x0), y=0, anchor="bottom left", **up)

    def note(self, x: Any, y: float, text: str, anchor: str = "bottom center", **more: Any) -> None:
        """Text whose `anchor` corner is at a point. Use Unicode and <sub>, not LaTeX."""
        x, y = (
            self._place(axis, self._shown(axis, value, stretch=False).item())
            for axis, value in ((self._x, x), (self._y, y))
        )
        self._label(text, x=x, y=y, xref=self._x, yref=self._y, anchor=anchor, **more)

    def caption(self, text: str, corner: str = "top right") -> None:
        """Text in a corner of the panel, such as a number that changes with the frame."""
        x, y = int("right" in corner), int("top" in corner)
        refs = {"xref": f"{self._x} domain", "yref": f"{self._y} domain"}
        self._label(text, x=x, y=y, anchor=corner, **refs)

    def trace(
        self, x: ArrayLike, y: ArrayLike, name: str = "", *, stretch: bool = True, **trace: Any
    ) -> None:
        """Any Plotly trace. With `stretch` off, it may run off the chart."""
        xs, ys = self._shown(self._x, x, stretch), self._shown(self._y, y, stretch)
        common = {"type": "scatter", "name": name, "showlegend": bool(name), "x": xs, "y": ys}
        self._chart.layer.traces.append(common | {"xaxis": self._x, "yaxis": self._y} | trace)

    def _shown(self, axis_id: str, values: Any, stretch: bool) -> NDArray[Any]:
        axis = self._chart.axes[axis_id]
        if axis.dates:
            days = np.atleast_1d(np.asarray(values, "datetime64[D]"))
            shown, seen = np.datetime_as_string(days), days[~np.isnat(days)].astype(float)
        else:
            shown = np.atleast_1d(np.asarray(values, dtype=float)) * axis.unit.scale
            seen = shown[np.isfinite(shown) & (shown > 0 if axis.log else True)]
        if stretch and seen.size:
            low, high = self._chart.extents.get(axis_id, (np.inf, -np.inf))
            self._chart.extents[axis_id] = min(low, seen.min()), max(high, seen.max())
        return shown

    def _place(self, axis_id: str, shown: Any) -> Any:
        """Plotly places text on a log axis by its logarithm."""
        return float(np.log10(max(shown, 1e-300))) if self._chart.axes[axis_id].log else shown

    def _shape(self, kind: str, colour: str, dash: str, **place: Any) -> None:
        line = {"color": colour, "dash": dash, "width": 1.5}
        self._chart.layer.shapes.append({"type": kind, "line": line, **place})

    def _label(self, text: str, anchor: str, **place: Any) -> None:
        if text:
            vertical, horizontal = anchor.split()
            anchors = {"yanchor": vertical, "xanchor": horizontal, "align": horizontal}
            self._chart.layer.annotations.append(
                {"text": text, "showarrow": False} | anchors | place
            )


class Chart(Panel):
    """A figure: one panel, an optional second one, and an optional animation."""

    def __init__(self, x: Axis, y: Axis, *, height: int = 400) -> None:
        super().__init__(self, "x", "y")
        self.height = height
        self.axes = {"x": x, "y": y}
        self.extents: dict[str, tuple[float, float]] = {}
        self.placement: dict[str, Spec] = {"x": {}, "y": {}}
        self.still = self.layer = Layer()
        self.animation: Animation | None = None
        self.clicks: list[Mapping[str, Any]] = []
        # Merged into Plotly's layout last, for what the methods here do not cover.
        self.layout: Spec = {}

    @property
    def description(self) -> str:
        return f"{self.axes['y'].title} against {self.axes['x'].title}"

    def beside(self, x: Axis, y: Axis | None = None, *, share: float = 0.25) -> Panel:
        """A panel to the right. Without its own y it shares this one's."""
        gap = 0.09
        self.placement["x"]["domain"] = [0, 1 - share - gap / 2]
        self._add_axis("x2", x, domain=[1 - share + gap / 2, 1], anchor="y2" if y else "y")
        if y:
            # On the outside, where a phone still has room for it.
            self._add_axis("y2", y, anchor="x2", side="right")
        return Panel(self, "x2", "y2" if y else "y")

    def below(self, y: Axis, x: Axis | None = None, *, share: float = 0.35) -> Panel:
        """A panel underneath. Without its own x it shares this one's."""
        gap = 0.09 if x is None else 0.2
        self.placement["y"]["domain"] = [share + gap / 2, 1]
        self._add_axis("y2", y, domain=[0, share - gap / 2], anchor="x2" if x else "x")
        if x:
            self._add_axis("x2", x, anchor="y2")
        else:
            self.placement["x"]["anchor"] = "y2"
        return Panel(self, "x2" if x else "x", "y2")

    def surface(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, up: Axis, **trace: Any) -> None:
        """Make this a three-dimensional chart of z[i][j] at (x[j], y[i])."""
        self._add_axis("z", up)
        heights = self._shown("z", z, stretch=True)
        style: Spec = {"type": "surface", "colorscale": "Viridis", "showscale": False}
        self.trace(x, y, up.title, z=heights, showlegend=False, **(style | trace))
        del self.layer.traces[-1]["xaxis"], self.layer.traces[-1]["yaxis"]

    def frames(
        self, name: str, values: Sequence[Any] | NDArray[Any], unit: Unit | None, *, start: int = 0
    ) -> Iterator[int]:
        """Loop over the frames of an animation; draw the same traces, in order, in each.

        With no unit, the values are the frames' labels. `start` is the frame shown first.
        """
        labels = [unit.brief(value, 3) if unit else str(value) for value in values]
        self.animation = Animation(name, labels, start % len(labels))
        for index in range(len(labels)):
            self.layer = Layer()
            self.animation.frames.append(self.layer)
            yield index
        self.layer = self.still

    def span(self, axis_id: str) -> tuple[float, float]:
        """The range of a linear axis for what is drawn so far, in the core's units."""
        axis, extent = self.axes[axis_id], self.extents.get(axis_id, (np.inf, -np.inf))
        low, high = axis.range(*extent) or extent
        return low / axis.unit.scale, high / axis.unit.scale

    def _add_axis(self, axis_id: str, axis: Axis, **placement: Any) -> None:
        self.axes[axis_id], self.placement[axis_id] = axis, placement
