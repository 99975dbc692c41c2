"""What is shown in place of a view when the model explodes or leaves its domain."""

from collections.abc import Callable

import numpy as np

from shortrate_core import InputError
from shortrate_core.formula.budget import limited_evaluations
from shortrate_core.methods.escape import WatchedPaths
from shortrate_core.methods.grid import FAR
from shortrate_core.models.formula_model import FormulaModel
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.your_model import results, settings
from shortrate_ui.topics.your_model.grammar import HOW_TO_TYPE
from shortrate_ui.units import PERCENT, pct, plain, years

HEIGHT = 375
ModelView = Callable[[State, FormulaModel], View]


def guarded(view: ModelView, *, needs_paths: bool = True) -> Callable[[State], View]:
    """The view, or the reason that there is none. The presets stay within reach either way."""

    def draw(s: State) -> View:
        equation = r"dr = \text{drift}\,dt + \text{volatility}\,dW"
        try:
            model = settings.model(s)
            equation = settings.equation(model)
            if needs_paths and (paths := results.sample(model, s.seed)).lost[-1]:
                return _lost_paths(model, paths)
            with limited_evaluations():
                return view(s, model)
        except InputError as error:
            main: list[Block] = [settings.PRESET_BUTTONS, Notice(plain(str(error)), "warning")]
            advice = "Change a formula or a slider, or start again from one of the models above."
            return View(equation, main, advice, HOW_TO_TYPE)

    return draw


def explanation(model: FormulaModel, paths: WatchedPaths) -> str:
    """How the first lost path was lost, how many followed, and the remedy."""
    first = int(paths.loss_times.argmin())
    when, where = paths.loss_times[first], paths.last_rates[first]
    lost = f"{round(paths.lost[-1] * results.PATHS):,} of {results.PATHS:,} simulated paths"
    span = f"within {years(model.horizon)}, the first after {years(when, 2)}"
    if paths.exploded[first]:
        pushed = model.drift(where, when) * where > 0
        cause = (
            "Far out, the drift pushes the rate further out. Make it pull back there"
            if pushed
            else "Far out, the shocks outgrow the pull of the drift. Lower the volatility there"
        )
        return (
            f"The rate explodes: {lost} are lost {span}, when it passes ±{pct(FAR, 0)}. "
            f"{cause}, or shorten the horizon."
        )
    leaks = [edge for edge in model.edges if not edge.holds]
    by_time = not np.isfinite(model.drift(model.r0, when) + model.volatility(model.r0, when))
    if by_time or not leaks:
        return (
            f"The model leaves its domain: {lost} come to a rate and a time at which a formula has "
            f"no value, {span}. Look for a root or logarithm of a negative number, or a division "
            "by zero."
        )
    edge = min(leaks, key=lambda edge: abs(edge.level - where))
    side, back = ("below", "up") if edge is model.edges[0] else ("above", "down")
    return (
        f"The model leaves its domain: {lost} are lost {span}. The formulas fail at or {side} "
        f"r = {pct(edge.level)}, and nothing holds the rate there. To hold it, let the volatility "
        f"vanish at that level and the drift point {back}."
    )


def _lost_paths(model: FormulaModel, paths: WatchedPaths) -> View:
    time = time_axis(model.horizon)
    rest = (-0.5, 0.5) if paths.exploded.any() else (-0.02, 0.12)
    if paths.exploded.any() and (paths.last_rates[paths.exploded] > 0).all():
        rest = (-0.05, 0.5)
    chart = Chart(time, Axis("Short rate", PERCENT, rest), height=HEIGHT)
    gone = np.isfinite(paths.loss_times)
    lost, kept = np.flatnonzero(gone)[:12], np.flatnonzero(~gone)[:12]
    if kept.size:
        chart.paths(paths.times, paths.rates[kept].clip(-1, 1), "Paths that last")
    chart.paths(paths.times, paths.rates[lost].clip(-1, 1), "Paths that are lost", VERMILION)
    ends = paths.loss_times[lost] - paths.times[1]
    chart.points(ends, paths.last_rates[lost].clip(*rest), "Last seen", VERMILION, symbol="x")
    for edge in model.edges:
        if not edge.holds:
            chart.level(edge.level, "The formulas fail here")
    share = chart.beside(time, Axis("Paths lost", PERCENT, (0, 1)), share=0.33)
    share.line(paths.times, paths.lost, colour=VERMILION)
    details = [
        "A path is followed until it is lost, and a cross marks where it was last seen, or the "
        "edge of the chart. The right panel counts all the paths. A density or a bond price would "
        "need a rule for what happens after that, and the formulas give none, so none is shown.",
        *HOW_TO_TYPE,
    ]
    main: list[Block] = [settings.PRESET_BUTTONS, chart]
    return View(settings.equation(model), main, explanation(model, paths), details)
