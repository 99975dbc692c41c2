"""A chart in Plotly's format. It is built as plain data, as validation costs more than drawing."""

import base64
import json
from typing import Any

import numpy as np

from shortrate_ui.charts import Animation, Chart, Layer, Spec
from shortrate_ui.palette import GREY, faded

CLEAR = "rgba(0,0,0,0)"
# Legible on light and dark. frame/style.css turns it into the theme's own text colour.
_TEXT = "#7a808a"
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}


def figure(chart: Chart, frame: int | None = None) -> Spec:
    """The figure's data, layout and frames."""
    layout = _layout(chart)
    still, animation = chart.still, chart.animation
    if animation is None:
        layout |= {"shapes": still.shapes, "annotations": still.annotations}
        return _packed({"data": still.traces, "layout": layout | chart.layout})
    start, layers = animation.first(frame), _lettered(chart, animation.frames)
    first = layers[start]
    layout["shapes"] = still.shapes + first.shapes
    layout["annotations"] = still.annotations + first.annotations
    frames = _frames(still, layers)
    redraw = any("layout" in later for later in frames) or any(
        trace["type"] != "scatter" for trace in first.traces
    )
    # The player's many steps are plain values already.
    layout = _packed(layout) | _player(animation, start, redraw) | _packed(chart.layout)
    return {
        "data": _packed(still.traces + first.traces),
        "layout": layout,
        "frames": _packed(frames),
    }


def script_json(value: Any) -> str:
    """JSON that cannot end the <script> element that holds it."""
    return json.dumps(value).replace("<", r"\u003c")


def _layout(chart: Chart) -> Spec:
    layout: Spec = {
        "template": {"layout": {}},
        "height": chart.height,
        "font": {"size": 14, "color": _TEXT},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 56, "r": 26, "t": 12, "b": 48},
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "bgcolor": CLEAR},
        "modebar": {
            "orientation": "h" if "y2" in chart.axes else "v",
            "bgcolor": CLEAR,
            "color": GREY,
            "activecolor": GREY,
        },
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
    }
    axes = {axis_id: _axis(chart, axis_id) for axis_id in chart.axes}
    if "z" in axes:
        scene: Spec = {
            f"{axis_id}axis": axis | {"tickfont": {"size": 11}} for axis_id, axis in axes.items()
        }
        scene |= {"aspectmode": "manual", "aspectratio": {"x": 1.5, "y": 1.5, "z": 0.8}}
        scene["camera"] = {"eye": {"x": 0.95, "y": -2.0, "z": 0.65}, "center": {"z": -0.3}}
        return layout | {"scene": scene, "margin": dict.fromkeys("lrtb", 0)}
    # A finger on the chart scrolls the page; zooming is a choice in the chart's tool bar.
    layout["dragmode"] = False
    for axis_id, axis in axes.items():
        axis["title"]["standoff"] = 8
        name = f"{axis_id[0]}axis{axis_id[1:]}"
        layout[name] = (
            axis | {"automargin": True, "ticklabelstandoff": 4} | chart.placement[axis_id]
        )
    return layout


def _axis(chart: Chart, axis_id: str) -> Spec:
    axis = chart.axes[axis_id]
    spec: Spec = {
        "title": {"text": axis.title, "font": {"size": 14}},
        "type": "date" if axis.dates else "log" if axis.log else "linear",
        "gridcolor": faded(GREY, 0.16),
        "zerolinecolor": faded(GREY, 0.6),
        "exponentformat": "power",
    }
    first, last = chart.extents.get(axis_id, (np.inf, -np.inf))
    if not axis.dates:
        spec["hoverformat"] = ".5~g"
    elif 0 <= last - first < 7:  # Plotly would mark hours
        spec["range"] = [str(np.datetime64(int(day), "D")) for day in (first - 4, last + 4)]
    if span := axis.range(first, last):
        spec["range"] = span
    if axis.ticks is not None:
        spec["tickvals"] = [value * axis.unit.scale for value in axis.ticks]
        spec["ticktext"] = list(axis.ticks.values())
    elif axis.log:
        low, high = span or np.log10(chart.extents.get(axis_id, (1, 10)))
        spec["dtick"] = "D2" if high - low < 2.5 else int(high - low) // 8 + 1
    return spec


def _lettered(chart: Chart, layers: list[Layer]) -> list[Layer]:
    """Frames with their captions as traces. A changing annotation would redraw the whole chart."""
    captions = [[_caption_trace(chart, note) for note in layer.annotations] for layer in layers]
    if not all(all(traces) and len(traces) == len(captions[0]) for traces in captions):
        return layers
    pairs = zip(layers, captions, strict=True)
    return [Layer(layer.traces + traces, layer.shapes) for layer, traces in pairs]


def _caption_trace(chart: Chart, note: Spec) -> Spec:
    """The same text in the same corner, or nothing unless its axes are linear with set ranges."""
    trace: Spec = {"type": "scatter", "mode": "text", "name": "", "showlegend": False}
    for direction in "xy":
        axis_id, _, domain = note[f"{direction}ref"].partition(" ")
        axis = chart.axes[axis_id]
        if not domain or axis.log or axis.rest is None:
            return {}
        corner = chart.span(axis_id)[note[direction]] * axis.unit.scale
        trace |= {direction: [corner], f"{direction}axis": axis_id}
    inwards = f"{'bottom' if note['y'] else 'top'} {'left' if note['x'] else 'right'}"
    style = {"textposition": inwards, "cliponaxis": False, "hoverinfo": "skip"}
    return trace | style | {"text": [note["text"]]}


def _frames(still: Layer, layers: list[Layer]) -> list[Spec]:
    """Each frame carries only the attributes that change."""
    changing = [
        [key for key in versions[0] if not all(_same(v[key], versions[0][key]) for v in versions)]
        for versions in zip(*(layer.traces for layer in layers), strict=True)
    ]
    indices = [len(still.traces) + i for i in range(len(changing))]
    parts = [p for p in ("shapes", "annotations") if any(getattr(layer, p) for layer in layers)]
    frames: list[Spec] = []
    for number, layer in enumerate(layers):
        pairs = zip(layer.traces, changing, strict=True)
        data = [{key: trace[key] for key in ("type", *keys)} for trace, keys in pairs]
        frames.append({"name": str(number), "data": data, "traces": indices})
        if parts:
            frames[-1]["layout"] = {p: getattr(still, p) + getattr(layer, p) for p in parts}
    return frames


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    if isinstance(a, np.ndarray):
        return a.tobytes() == np.asarray(b).tobytes()
    return bool(a == b)


def _player(animation: Animation, start: int, redraw: bool) -> Spec:
    def options(milliseconds: float) -> Spec:
        frame = {"duration": milliseconds, "redraw": redraw}
        return {"frame": frame, "mode": "immediate", "transition": {"duration": 0}}

    steps = [
        {"label": label, "method": "animate", "args": [[str(number)], options(0)]}
        for number, label in enumerate(animation.labels)
    ]
    pace = min(max(5000 // len(steps), 50), 700)
    play = {
        "label": "▶",
        "method": "animate",
        "args": [None, options(pace) | {"fromcurrent": True}],
    }
    pause = {"label": "❚❚", "method": "animate", "args": [[None], options(0)]}
    place = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    slider = place | {
        "steps": steps,
        "active": int(start),
        "pad": {"t": 45, "l": 96, "b": 0},
        "currentvalue": {"prefix": f"{animation.name}: ", "font": {"size": 14}, "offset": 4},
        "font": {"size": 11},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": faded(GREY, 0.7),
        "activebgcolor": GREY,
        "borderwidth": 0,
    }
    buttons = place | {
        "type": "buttons",
        "direction": "left",
        "buttons": [play, pause],
        "showactive": False,
        "pad": {"t": 61},
        "bgcolor": "#e9ebef",
        "bordercolor": "#e9ebef",
        "font": {"color": "#23262d", "size": 12},
    }
    return {"sliders": [slider], "updatemenus": [buttons]}


def _packed(value: Any) -> Any:
    """Long arrays as Plotly's base64 form of 32-bit floats, and the rest as plain JSON values."""
    if type(value) in (str, int, float, bool):
        return value
    if isinstance(value, dict):
        return {key: _packed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_packed(item) for item in value]
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        floats = np.where(np.abs(value) < 1e38, value, np.nan).astype("<f4")
        packed = {"dtype": "f4", "bdata": base64.b64encode(floats.tobytes()).decode()}
        return packed | {"shape": str(value.shape)[1:-1]} if value.ndim > 1 else packed
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
