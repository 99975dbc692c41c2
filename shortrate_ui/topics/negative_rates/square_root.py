"""CIR as the contrast: never negative, on either side of the Feller condition."""

import math
from dataclasses import replace

import numpy as np

from shortrate_core.methods.feller import (
    critical_sigma,
    draw_touches,
    feller_holds,
    prob_touch_zero,
)
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.cir import CIR
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import cir_model
from shortrate_ui.palette import GREEN, GREY, INDIGO, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.densities import density_panel, middles
from shortrate_ui.topics.negative_rates import settings as c
from shortrate_ui.units import DENSITY, PERCENT, PLAIN, num, tex, years

_CIR, _VASICEK = MODEL_COLOURS["CIR"], MODEL_COLOURS["Vasicek"]
_SIDES = Table(
    ["", r"$2\kappa\theta \ge \sigma^2$", r"$0 < 2\kappa\theta < \sigma^2$", r"$\kappa\theta = 0$"],
    [
        ["Goes negative", "never", "never", "never"],
        ["Reaches zero from above", "never", "yes, and leaves at once", "yes, and stays"],
        ["Density next to zero", "0, or finite at a tie", "infinite", "a lump of probability at 0"],
        ["Bond formula", "holds", "holds", "holds"],
    ],
)
_FELLER = (
    r"In CIR the shock $\sigma\sqrt r\,dW$ fades as the rate nears zero, while the upward drift "
    r"$\kappa\theta$ does not. The **Feller condition** $2\kappa\theta \ge \sigma^2$ says when the "
    r"drift is strong enough to keep the rate off zero altogether. For $\sigma > 0$:"
)


def _condition(model: CIR) -> str:
    """The Feller condition with the current numbers in it."""
    sign, verdict = (r"\ge", "holds") if feller_holds(model) else ("<", "fails")
    return (
        rf"2\kappa\theta = {tex(critical_sigma(model) ** 2, 6)} \;{sign}\; "
        rf"\sigma^2 = {tex(model.sigma**2, 6)} \quad \textbf{{Feller {verdict}}}"
    )


def _verdict(model: CIR, t: float) -> str:
    pushed = model.kappa * model.theta > 0
    if model.r0 == 0 and not pushed:
        return "The rate starts at zero with no drift and no shocks there, so it stays at zero."
    if feller_holds(model):
        if model.r0 == 0:
            return "The Feller condition holds: the rate leaves zero at once and never returns."
        return "The Feller condition holds, so the CIR rate never even touches zero."
    if model.r0 == 0:
        return "The Feller condition fails: the rate keeps returning to zero, but never crosses it."
    after = "It leaves again at once" if pushed else "With κθ = 0 it then stays there"
    return (
        f"The Feller condition fails, and the chance that the CIR rate touches zero within "
        f"{years(t)} is {c.odds(prob_touch_zero(model, t), True)}. {after}, and is never negative."
    )


def contrast(s: State) -> View:
    model, end = cir_model(s), c.last_date(s)
    twin = Vasicek(s.r0, s.kappa, s.theta, float(model.volatility(s.theta)))
    times = np.linspace(0, end, 301)
    drawn = simulate(model, times, 1, s.seed, max_step=end)
    chart = Chart(time_axis(end), Axis("Short rate", PERCENT, (-0.04, 0.12)), height=410)
    chart.paths(times, drawn.rates, "A CIR path", _CIR)
    touched = np.flatnonzero(draw_touches(model, drawn, s.seed)[0])
    if touched.size:
        when = middles(times)[touched]
        chart.points(when, 0 * when, "Touches zero", INDIGO, symbol="triangle-up", size=8)
    chart.level(0, dash="solid")
    chart.mark(s.t, "t", side="right" if s.t < 0.9 * end else "left")

    low, high = chart.span("y")
    side = density_panel(chart, 64, "Density at t")
    edges = high * np.linspace(0, 1, 161) ** 2
    heights = np.diff(model.law(s.t).cdf(edges)) / np.diff(edges)
    side.histogram(edges, heights, "CIR density", _CIR, sideways=True, stretch=False)
    finding = _verdict(model, s.t)
    if twin.sigma > 0:
        rates = np.linspace(low, high, 241)
        side.line(
            twin.density(rates, s.t), rates, "Vasicek twin", _VASICEK, dash="dash", stretch=False
        )
        finding += (
            f" For its Vasicek twin, the chance of a negative rate after {years(s.t)} is "
            f"{c.odds(twin.prob_negative(s.t), True)}."
        )
    details: list[Block] = [
        _FELLER,
        _SIDES,
        "The path takes exact steps. A touch lasts no time unless the rate is stuck, so it falls "
        "between the plotted points: the triangles are drawn with the exact chance of a touch, "
        "given both ends of each step. The *Vasicek twin* has the same drift, and the volatility "
        rf"that CIR has at $r = \theta$, which is {PERCENT.brief(twin.sigma, 3)}.",
    ]
    return View(
        r"dr = \kappa(\theta - r)\,dt + \sigma\sqrt r\,dW \qquad {" + _condition(model) + "}",
        chart,
        finding,
        details,
    )


def both_sides(s: State) -> View:
    model = cir_model(s)
    critical, top = critical_sigma(model), c.SIGMA_CIR.high
    sigmas = np.union1d(np.linspace(0, top, 51).round(6), [s.sigma_cir, min(critical, top)])
    models = [replace(model, sigma=sigma) for sigma in sigmas]
    touches = np.array([prob_touch_zero(each, s.t) for each in models])

    chart = Chart(
        Axis("Volatility σ", PLAIN, (0, top), fixed=True),
        c.chance_axis("Chance"),
        height=450,
    )
    if critical > 0:
        chart.shade(0, min(critical, top), colour=GREEN)
    if critical < top:
        side = "right" if critical < 0.6 * top else "left"
        chart.mark(critical, f"√(2κθ) = {num(critical, 3)}", side=side)
    chart.line(sigmas, touches, "Touches zero by t", _CIR, width=3)
    negative = [float(each.prob_negative(s.t)) for each in (models[0], models[-1])]
    chart.line([0, top], negative, "Goes negative", GREY, dash="dash", width=3)

    reach = max(3 * float(model.mean(s.t)), 0.01)
    reach = 0.01 * 2 ** math.ceil(math.log2(reach / 0.01))
    right = chart.beside(
        Axis("Short rate at t", PERCENT, (0, reach), fixed=True),
        Axis("Density", DENSITY, (0, 8 / reach), fixed=True),
        share=0.48,
    )
    edges = reach * np.linspace(0, 1, 121) ** 2
    start = int(np.searchsorted(sigmas, s.sigma_cir))
    for i in chart.frames("Try another σ", sigmas, PLAIN, start=start):
        heights = np.diff(models[i].law(s.t).cdf(edges)) / np.diff(edges)
        chart.points(sigmas[i], touches[i], colour=_CIR, size=13)
        right.line(middles(edges), np.minimum(heights, 16 / reach), "", _CIR, fill="tozeroy")
        right.caption("Feller holds" if feller_holds(models[i]) else "<b>Feller fails</b>")

    border = f" The border is at σ = {num(critical, 3)}." if critical else ""
    if 0 < critical < top:
        hint = "Drag the slider under the chart across the border and watch its left end turn up."
    else:
        hint = f"To bring the border into the chart, {'lower' if critical else 'raise'} κθ."
    details: list[Block] = [
        "The left panel varies σ and holds the rest still. The Feller condition holds in the "
        "shaded range. Beyond it the chance of a touch climbs from 0 without a jump, unless the "
        "rate starts at zero. The right panel is the density of the rate on date $t$. Next to zero "
        r"it behaves like $r^{\nu - 1}$, where $\nu = 2\kappa\theta/\sigma^2 > 0$. " + hint,
        _FELLER,
        _SIDES,
    ]
    return View(_condition(model), chart, _verdict(model, s.t) + border, details)
