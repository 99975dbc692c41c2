"""What the way of joining the quotes does to forward rates and to the fitted level."""

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.models.hull_white import HullWhite
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import INTERPOLATION, curve_quotes, edit_as_table
from shortrate_ui.palette import GREEN, GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.curve_fitting.level import DRIFT
from shortrate_ui.topics.curve_fitting.settings import interpolated, rate_axis
from shortrate_ui.topics.curve_fitting.swings import Fitted, chart_times
from shortrate_ui.units import BP, YEARS, bp, pct


def _level(model: HullWhite, times: Array) -> Array:
    return np.asarray(model.theta(times) if model.kappa else model.drift(0.0, times))


def interpolation(s: State) -> View:
    quoted, rates = map(np.array, curve_quotes(s))
    models = {method: interpolated(s, method) for method in INTERPOLATION.options}
    model, colour = models[s.interpolation], MODEL_COLOURS["Hull–White"]
    times, symbol = chart_times(model.curve, quoted[-1]), "θ(t)" if s.kappa else "η(t)"
    times[-1] *= 1 - 1e-9
    forwards = np.array([each.curve.forward_rate(times) for each in models.values()])
    time = Axis("Time t", YEARS, (0, quoted[-1]), fixed=True)
    chart = Chart(time, rate_axis("Rate", forwards, 0.002), height=430)
    chart.points(quoted, rates, "Quotes", GREY, size=8)
    chart.line(times, model.curve.zero_rate(times), "Zero rate", GREY, dash="dash", width=1.5)
    chart.line(times, model.curve.forward_rate(times), "Forward rate", GREEN)
    level_axis = (
        rate_axis(symbol, forwards, 0.015) if s.kappa else Axis(symbol, DRIFT, (-0.01, 0.01))
    )
    lower = chart.below(level_axis, share=0.45)
    fitted = Fitted(model.curve, times, _level(model, times), level_axis)
    fitted.draw(lower, f"Hull–White's {symbol}", colour)

    rows, jumps = [], {}
    for method, each in models.items():
        dates, sizes = each.curve.forward_jumps()
        jumps[method] = dates[dates < quoted[-1]], sizes[dates < quoted[-1]]
        level = _level(each, times)
        rows.append(
            [
                INTERPOLATION.options[method],
                bp(np.abs(each.zero_rate(quoted) - rates).max(), 4),
                bp(np.abs(jumps[method][1]).max(initial=0)),
                pct(level.min()),
                pct(level.max()),
            ]
        )
    dates, sizes = jumps[s.interpolation]
    if dates.size:
        for date in dates:
            lower.mark(date, colour=colour)
        arrows = ["triangle-up" if size > 0 else "triangle-down" for size in sizes]
        marker = {"color": colour, "symbol": arrows, "size": 11}
        heights = _level(model, dates)
        if fitted.wild:
            heights = heights.clip(*chart.span("y2"))
        lower.points(dates, heights, "Infinite spike", colour, marker=marker)
        effect = (
            f"This one makes the forward rate jump by up to {bp(np.abs(sizes).max())}, and each "
            f"jump is an infinite spike in {symbol}."
        )
    else:
        effect = f"With this one the forward rate is continuous, and {symbol} is finite."
    apart = np.ptp(forwards, axis=0).max()
    differ = f"differ by up to {BP.brief(apart, 3)}" if apart > 1e-7 else "are the same"
    finding = (
        f"All four interpolations match every quote, and their forward rates {differ}. {effect}"
    )
    header = ["Interpolation", "Largest miss at a quote", "Largest jump in the forward rate"]
    details: list[Block] = [
        r"A market quotes a few maturities, and the rest is interpolation. The forward rate "
        r"$f(0, t)$ is one derivative of the curve and $\theta(t)$ needs a second, so each step "
        "magnifies what the interpolation made up. A kink in the zero rates becomes a jump in "
        "the forward rate, and then a spike. The table's range leaves the spikes out.",
        Table([*header, f"Lowest {symbol}", f"Highest {symbol}"], rows),
        r"The fit survives all four, because nothing is priced or simulated from $\theta(t)$. The "
        r"rate is kept as $r_t = x_t + E\,r_t$, where $x$ reverts to 0. Discounting needs only the "
        r"integral of $E\,r_t$, and that comes from $\ln P(0, t)$ with no derivative.",
        *fitted.close_up(symbol, colour),
        *edit_as_table(s),
    ]
    equation = (
        r"\theta(t) = f(0, t) + \frac{1}{\kappa}\frac{\partial f(0, t)}{\partial t} + "
        r"\frac{\sigma^2}{2\kappa^2}\big(1 - e^{-2\kappa t}\big)"
        if s.kappa
        else r"\eta(t) = \frac{\partial f(0, t)}{\partial t} + \sigma^2 t"
    )
    return View(equation, chart, finding, details)
