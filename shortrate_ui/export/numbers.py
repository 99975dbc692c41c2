"""The numbers behind a chart, as CSV."""

import csv
import html
import io
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from shortrate_ui.charts import Chart, Spec

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def chart_csv(chart: Chart) -> bytes:
    """One row a point, in the units of the axes. The byte-order mark tells Excel it is UTF-8."""
    layers = [("", chart.still)]
    if animation := chart.animation:
        labels = (f"{animation.name}: {label}" for label in animation.labels)
        layers += zip(labels, animation.frames, strict=True)
    rows = [
        {"frame": frame} | point
        for frame, layer in layers
        for number, trace in enumerate(layer.traces, 1)
        if "customdata" not in trace or trace["name"] or "text" in trace
        for point in _points(chart, trace, trace["name"] or f"Unnamed {number}")
    ]
    order = ("frame", "series", "piece", "x axis", "x", "y axis", "y", "z", "error", "label")
    columns = [name for name in order if any(row.get(name, "") != "" for row in rows)]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_cell(row.get(name, "")) for name in columns] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _points(chart: Chart, trace: Spec, name: str) -> Iterator[dict[str, Any]]:
    """A gap starts a new piece of a series, such as the next of many paths."""
    axes = {f"{a} axis": chart.axes[trace.get(f"{a}axis", a)].title for a in "xy"}
    common = {"series": name} | axes
    xs, ys = trace["x"].tolist(), trace["y"].tolist()
    if "z" in trace:
        for y, row in zip(ys, np.asarray(trace["z"]).tolist(), strict=False):
            yield from (common | {"x": x, "y": y, "z": z} for x, z in zip(xs, row, strict=False))
        return
    gaps = [_missing(x) or _missing(y) for x, y in zip(xs, ys, strict=False)]
    pieces = np.cumsum(np.diff([1, *gaps]) < 0).tolist()
    extras = {"error": trace.get("error_y", {}).get("array"), "label": trace.get("text")}
    listed = {k: v for k, v in extras.items() if np.ndim(v) == 1 and len(v) == len(xs)}
    for i, gap in enumerate(gaps):
        if not gap:
            point = {"piece": pieces[i] if pieces[-1] > 1 else "", "x": xs[i], "y": ys[i]}
            yield common | point | {key: values[i] for key, values in listed.items()}


def _missing(value: Any) -> bool:
    return isinstance(value, float) and not math.isfinite(value)


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if _missing(value) else f"{value:z.10g}"
    text = html.unescape(re.sub(r"</?(?:sub|sup|b|i)>", "", value).replace("<br>", " "))
    # A spreadsheet would run such a text as a formula.
    return "'" + text if text.lstrip(" ").startswith(_FORMULA_STARTS) else text
