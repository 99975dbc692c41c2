"""A chart made to be read from the back of a room."""

import html
import textwrap
from typing import Any

from shortrate_ui.charts import Chart, Spec
from shortrate_ui.figure import figure
from shortrate_ui.page import Page
from shortrate_ui.state import State

WIDTH, HEIGHT = 1280, 720
INK = "#23262d"
_TYPE_SCALE, _LINE_SCALE = 1.35, 1.7
_CAPTION_COLUMNS, _CAPTION_LINE = 150, 21


def enlarged(spec: Spec) -> Spec:
    """A figure with large type and thick lines, which takes the height that it is given."""
    large: Spec = _scaled(spec, "")
    del large["layout"]["height"]
    return large


def _scaled(value: Any, parent: str) -> Any:
    if isinstance(value, list):
        return [_scaled(item, parent) for item in value]
    if not isinstance(value, dict):
        return value
    factors = {}
    if parent.endswith("font"):
        factors = {"size": _TYPE_SCALE}
    elif parent == "line":
        factors = {"width": _LINE_SCALE}
    elif parent == "marker":
        factors = {"size": _TYPE_SCALE}
    elif parent in ("pad", "margin"):
        factors = dict.fromkeys("lrtb", _TYPE_SCALE)
    elif parent == "annotations":
        factors = {"xshift": _TYPE_SCALE, "yshift": _TYPE_SCALE}
    return {
        key: item * factors[key]
        if key in factors and isinstance(item, int | float)
        else _scaled(item, key)
        for key, item in value.items()
    }


def heading(page: Page, state: State) -> str:
    """The page's title, and the open tab's if there are several."""
    label = page.tabs[state.view].label
    return page.topic.title + (f": {label}" if len(page.tabs) > 1 else "")


def parameters(page: Page, state: State) -> str:
    """The open tab's settings, as plain text."""
    tab = page.tabs[state.view]
    controls = state.relevant([*tab.controls, *tab.more])
    given = (c for c in controls if state[c.key] not in (None, ""))
    return " · ".join(f"{c.label}: {c.show(state[c.key])}" for c in given)


def picture(chart: Chart, title: str, caption: str, frame: int | None = None) -> Spec:
    """A still figure of slide size on white, with a title above it and a caption below."""
    spec = enlarged(figure(chart, frame))
    if animation := chart.animation:
        caption = f"{animation.name}: {animation.labels[animation.first(frame)]} · {caption}"
    lines = textwrap.wrap(caption, _CAPTION_COLUMNS, max_lines=6, placeholder=" …")
    layout = {k: v for k, v in spec["layout"].items() if k not in ("sliders", "updatemenus")}
    room = 0 if "scene" in layout else 78
    legend = any(trace.get("showlegend") for trace in spec["data"])
    note = {
        "text": "<br>".join(html.escape(line, quote=False) for line in lines),
        "font": {"size": 15},
        "showarrow": False,
        "align": "left",
        "xref": "paper",
        "yref": "paper",
        "xanchor": "left",
        "yanchor": "top",
        "x": 0,
        "y": 0,
        "yshift": -room,
    }
    layout |= {
        "width": WIDTH,
        "height": HEIGHT,
        "paper_bgcolor": "white",
        "font": layout["font"] | {"color": INK, "family": "Arial, Helvetica, sans-serif"},
        "title": {"text": html.escape(title), "x": 0.02, "y": 0.96, "font": {"size": 26}},
        "margin": {
            "l": 96,
            "r": 44,
            "t": 124 if legend else 76,
            "b": room + 16 + _CAPTION_LINE * len(lines),
        },
        "annotations": [*layout["annotations"], note],
    }
    return {"data": spec["data"], "layout": layout}
