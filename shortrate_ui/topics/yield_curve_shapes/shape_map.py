"""A map of the shapes over today's short rate and one parameter. A click moves the controls."""

from dataclasses import replace

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.models.cir import CIR
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart, Spec
from shortrate_ui.controls import Slider
from shortrate_ui.model_controls import affine_model, model_colour
from shortrate_ui.palette import GREY, faded
from shortrate_ui.state import State
from shortrate_ui.topics.yield_curve_shapes import settings as c
from shortrate_ui.topics.yield_curve_shapes.curves import mark_peak
from shortrate_ui.units import PERCENT, pct

_CLICK_ROWS, _CLICK_COLUMNS = 21, 41


def _vertical(s: State) -> tuple[Slider, float, float]:
    """The control that runs up the map, and the range shown."""
    if s.up == "kappa":
        return c.KAPPA, c.KAPPA.step, 1.0 if s.kappa <= 1 else c.KAPPA.high
    control = c.SIGMA_CIR if s.model == "cir" else c.SIGMA
    return control, 0.0, control.high


def _first_threshold(model: Vasicek | CIR, field: str, values: Array) -> Array:
    models = (replace(model, **{field: value}) for value in values)
    return np.array([each.shape_thresholds().yields_normal for each in models])


def shape_map(s: State) -> View:
    model, (control, bottom, top) = affine_model(s), _vertical(s)
    if s.kappa == 0 and s.up == "sigma":
        raise InputError(
            "With κ = 0 no curve rises, so the map would have one colour. Move κ above 0."
        )
    left = c.R0.low if s.model == "vasicek" and min(s.r0, s.theta - 0.01) < 0 else 0.0
    right = 0.08 if max(s.r0, s.theta + 0.01) <= 0.08 else c.R0.high
    chart = Chart(
        Axis("Today's r₀", PERCENT, (left, right), fixed=True),
        Axis(control.label, control.unit, (0, top), fixed=True),
    )
    heights = bottom + (top - bottom) * np.linspace(0, 1, 81) ** 1.5
    first = np.clip(_first_threshold(model, s.up, heights), left, right)
    borders = [np.full_like(first, left), first, *np.full((2, first.size), [[s.theta], [right]])]
    for i, (name, colour) in enumerate(c.SHAPE_COLOURS.items()):
        _region(chart, name, colour, heights, borders[i], borders[i + 1], least=(right - left) / 8)
    chart.points([s.r0], [s[control.key]], "Your curve", model_colour(s), symbol="x", size=13)
    _add_clicks(chart, s, model, left, right)

    T = c.maturities(s)
    yields = model.zero_rate(T)
    span = None if np.ptp(yields) > 1e-9 else (s.r0 - 0.005, s.r0 + 0.005)
    curve = chart.beside(c.maturity_axis(s), Axis("Yield", PERCENT, span), share=0.38)
    curve.line(T, yields, "", model_colour(s), width=3.5)
    mark_peak(curve, model, s.horizon)

    takeaway = c.shape_sentence(model, s.horizon)
    if s.kappa > 0 and (low := model.shape_thresholds().yields_normal) < s.theta - 1e-12:
        start, end = (pct(rate, c.digits(s.theta - low)) for rate in (low, s.theta))
        takeaway += f" On this row of the map, humps need r₀ between {start} and {end}."
    return View(
        c.threshold_equation(s),
        chart,
        takeaway + " Click the map to move.",
        [
            "Each point of the map is one model, and the panel beside it draws the curve at the "
            "cross, scaled to fill the panel. The border of the inverse region is upright, as it "
            r"is at $r_0 = \theta$ whatever $\kappa$ and $\sigma$ are. The humped band widens "
            r"with the ratio $\sigma/\kappa$: volatility pulls long yields down, and a slow pull "
            r"towards $\theta$ gives it more time to act."
        ],
    )


def _region(
    chart: Chart, name: str, colour: str, heights: Array, start: Array, end: Array, least: float
) -> None:
    """A filled region, named where it is at least `least` wide."""
    x, y = np.append(start, end[::-1]), np.append(heights, heights[::-1])
    style: Spec = {"fill": "toself", "fillcolor": faded(colour, 0.3), "hoverinfo": "skip"}
    chart.line(x, y, name.capitalize(), GREY, width=1, **style)
    roomy = np.flatnonzero((end - start > least) & (heights > 0.05 * heights[-1]))
    if roomy.size:
        i = roomy[np.argmin(np.abs(heights[roomy] - heights[roomy].mean()))]
        chart.note((start[i] + end[i]) / 2, heights[i], f"<b>{name}</b>", "middle center")


def _add_clicks(chart: Chart, s: State, model: Vasicek | CIR, left: float, right: float) -> None:
    """A grid of targets, with one more in the middle of the humped band of each row."""
    control, bottom, top = _vertical(s)
    rows = np.round(np.linspace(0, top, _CLICK_ROWS) / control.step) * control.step
    rows = np.maximum(rows, bottom).round(9)
    columns = np.linspace(left, right, _CLICK_COLUMNS).round(4)
    points = [
        (float(r0), float(height))
        for height, low in zip(rows, _first_threshold(model, s.up, rows), strict=True)
        for r0 in np.union1d(columns, [round((max(low, left) + s.theta) / 2, 7)])
    ]
    x, y = np.transpose(points)
    symbol = "κ" if s.up == "kappa" else "σ"
    hover = f"r₀ = %{{x}}%, {symbol} = %{{y}}{control.unit.suffix}<extra></extra>"
    chart.clickable(x, y, [{"r0": r0, control.key: up} for r0, up in points], hovertemplate=hover)
