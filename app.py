"""Home: what a short rate is, one live picture, and the course map."""

import numpy as np

import shortrate_core as sr
import shortrate_ui.startup
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import KAPPA, R0, SEED, SIGMA, THETA
from shortrate_ui.page import Page
from shortrate_ui.palette import BLUE, GREY
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, YEARS, pct, years

page = Page("")

INTRODUCTION = r"""
The **short rate** $r$ is the interest rate on a loan that is repaid a moment later. Nobody quotes
it; overnight and three-month rates stand in for it. A **short-rate model** says how $r$ moves at
random. Here it is pulled towards a level $\theta$ at speed $\kappa$ and shaken by shocks $dW$ of
size $\sigma$. A bond that pays 1 at time $T$ costs $P$: that 1, discounted along each possible path
of the rate, and averaged. So one model gives the whole **yield curve**.
"""


@page.view("picture", "Picture", [R0, KAPPA.but(default=0.3), THETA, SIGMA.but(when=None)], [SEED])
def picture(s: State) -> View:
    model = sr.Vasicek(s.r0, s.kappa, s.theta, s.sigma)
    times, terms = np.linspace(0, 10, 241), np.linspace(0, 10, 41)
    path = sr.simulate(model, times, 1, s.seed).rates[0]
    dates = np.arange(0, times.size, 6)
    start = dates.size // 2
    curves = model.zero_rate(terms, r=path[dates, None])

    chart = Chart(Axis("Time", YEARS, (0, 20)), Axis("Rate", PERCENT, (0, 0.08)), height=380)
    chart.level(s.theta, "θ")
    for i in chart.frames("Today", times[dates], YEARS, start=start):
        today = dates[i]
        chart.line(times[: today + 1], path[: today + 1], "The short rate so far", GREY, width=1.8)
        chart.line(times[today] + terms, curves[i], "Today's yields, by date of repayment", BLUE)
        chart.points(times[today], path[today], colour=BLUE, size=11)
    then = path[dates[start]]
    return View(
        r"dr = \kappa(\theta - r)\,dt + \sigma\,dW \qquad "
        r"P = E\big[e^{-\int_0^T r\,dt}\big]",
        [INTRODUCTION, chart],
        f"Press ▶ to let time run. After {years(times[dates[start]])} this path is at {pct(then)}, "
        f"so a 10-year bond then costs {model.bond_price(10, r=then):.3f} and yields "
        f"{pct(curves[start, -1])}.",
    )


if __name__ == "__main__":
    page.show()
