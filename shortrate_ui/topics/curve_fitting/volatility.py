"""κ(t) and σ(t) fitted to today's volatilities, and what they imply for later ones."""

import numpy as np

from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Math, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.curve_fitting.level import warning
from shortrate_ui.topics.curve_fitting.settings import DATE, extended, market_volatility
from shortrate_ui.units import PER_YEAR, PERCENT, PLAIN, YEARS, num, pct, years

_AHEAD = np.arange(41) / 4
_DATES = np.arange(21) / 2
_START = int(2 * DATE)
_TIME = Axis("t", YEARS, (0, 20), fixed=True)


def future_volatility(s: State) -> View:
    model, market, cir = extended(s), market_volatility(s), s.family == "cir"
    colour = MODEL_COLOURS["Extended CIR" if cir else "Hull–White"]
    schedule = model.factor.schedule
    vols = model.forward_volatility(_DATES[:, None] + _AHEAD, _DATES[:, None])
    steps = np.array([0, *schedule.breaks, 20])
    chart = Chart(
        Axis("Ahead", YEARS, (0, 10), fixed=True),
        Axis("Volatility of the forward rate", PERCENT, (0, 0.02)),
        height=450,
    )
    chart.points(_AHEAD[::2], market(_AHEAD[::2]), "Market (stylised)", GREY, size=7)
    chart.line(_AHEAD, vols[0], "Model today", colour, dash="dash", width=1.5)
    side = chart.beside(_TIME, Axis("Fitted κ(t)", PER_YEAR, (-0.8, 0.4)), share=0.36)
    side.line(steps, schedule.kappa(steps), "", colour, shape="hv", width=2)
    side.level(0.0)
    for i in chart.frames("Date t", _DATES, YEARS, start=_START):
        chart.line(_AHEAD, vols[i], "Model at date t", colour, width=3.5)
        side.points(_DATES[i], schedule.kappa(_DATES[i]), "", colour)

    later, peak = vols[_START], int(vols[0].argmax())
    if vols[0, peak] > 1.001 * vols[0, 0]:
        then = int(later.argmax())
        fate = "the hump has gone" if then == 0 else f"the peak is {years(_AHEAD[then])} ahead"
        if then == later.size - 1:
            fate = f"volatility is still rising {years(_AHEAD[then])} ahead"
        now, short = pct(vols[0, 0]), pct(later[0])
        level = f"still {now}" if short == now else f"{short} against {now} today"
        finding = (
            f"Today volatility peaks about {years(_AHEAD[peak])} ahead, which takes a κ(t) as low "
            f"as {num(min(schedule.kappa.values), 2)}. In 5 years, says the model, {fate}, and "
            f"the short rate's volatility is {level}."
        )
    else:
        miss = np.abs(later - vols[0]).max()
        finding = (
            "Today's volatilities have no real hump. In 5 years the model's are within about "
            f"{num(max(100 * miss, 0.001), 2)} percentage points of today's."
        )

    sigma_axis = Axis("σ(t)", PLAIN, (0, 0.1)) if cir else Axis("σ(t)", PERCENT, (0, 0.02))
    more = Chart(_TIME, sigma_axis, height=280)
    more.line(steps, schedule.sigma(steps), "σ(t)", colour, shape="hv", width=2)
    ahead = Axis("Ahead", YEARS, (0, 10), fixed=True)
    loadings = more.beside(ahead, Axis("B(t, T)", YEARS, (0, 12)), share=0.5)
    loadings.line(_AHEAD, model.B(_AHEAD), "B today", GREY, dash="dash")
    loadings.line(_AHEAD, model.B(DATE + _AHEAD, DATE), "B in 5 years", colour, dash="dot")
    root = r"\sqrt{r}" * cir
    details: list[Block] = [
        *warning(model),
        "In this made-up market a forward rate's volatility depends only on how far ahead it "
        r"lies, so the points hold on every date. The model matches them today through $\kappa(t)$"
        r". To make volatility rise with maturity $\kappa(t)$ must be negative, which pushes the "
        r"rate away from its level. But $\kappa(t)$ is tied to the calendar. Once those years "
        "have passed, the hump has passed with them. Drag the date back to 0 and press play to "
        "see it slide off.",
        r"The bond price is still $A\,e^{-Br}$, where $B$ solves a Riccati equation backwards "
        r"from $B(T, T) = 0$, here exactly on each step of $\kappa(t)$ and $\sigma(t)$. The term "
        r"$\eta(t)$ keeps today's curve fitted."
        + r" The volatilities are drawn for a short rate equal to $f(0, t)$."
        * cir,
        Math(
            r"\frac{\partial B}{\partial t} = \kappa(t)B"
            + r" + \tfrac12\sigma(t)^2B^2" * cir
            + rf" - 1, \qquad \text{{volatility of }} f(t, T) = \sigma(t){root}\,"
            r"\frac{\partial B}{\partial T}"
        ),
        r"$\sigma(t)$ is chosen to match the market's variance of $r_t$ at each date, which the "
        "prices of options reveal."
        if s.fit_sigma
        else r"$\sigma(t)$ is held at today's value.",
        more,
    ]
    equation = rf"dr = \big(\eta(t) - \kappa(t)\,r\big)\,dt + \sigma(t){root}\,dW"
    return View(equation, chart, finding, details)
