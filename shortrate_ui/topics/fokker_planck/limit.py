"""The limiting density, and the approach to it."""

import math

import numpy as np

from shortrate_core.methods.density_analysis import (
    distance_to_limit,
    limit_bins,
    limit_flows,
    misplaced,
    time_to_reach,
)
from shortrate_core.methods.fokker_planck import fokker_planck
from shortrate_core.models.affine import AffineModel
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Math, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import model_colour
from shortrate_ui.palette import GREY, INDIGO, PURPLE
from shortrate_ui.state import State
from shortrate_ui.topics.densities import SHORT_DENSITY, middles
from shortrate_ui.topics.fokker_planck import settings as c
from shortrate_ui.units import PER_YEAR, chance, num, pct, tex, years


def stationary(s: State) -> View:
    model, limit = c.process(s), c.limit_law(s)
    across, low, high = c.rate_axis(model, limit.quantile([0.005, 0.96]), s.theta)
    edges = c.bins(model, limit.quantile([1e-6, 1 - 1e-6]), low, high, 200)
    rates, heights = middles(edges), c.averages(limit.cdf(edges), edges)
    name, steps = _solution(s)

    density = Axis("f", SHORT_DENSITY, (0, 40))
    chart = Chart(across, c.held(density, heights[2:])[0], height=420)
    chart.line(rates, heights, "By numerical integration", model_colour(s), width=3)
    if isinstance(model, AffineModel):
        exact = c.averages(model.stationary_law().cdf(edges), edges)
        c.rings(chart, rates[2::5], exact[2::5], "Formula")
    chart.mark(s.theta, "θ")
    drift, diffusion = limit_flows(model, limit, rates)
    flow = c.held(Axis("Flow", PER_YEAR, (-0.2, 0.2)), [drift[2:], diffusion[2:]])[0]
    lower = chart.below(flow, share=0.42)
    lower.line(rates, drift, "Flow by drift", PURPLE)
    lower.line(rates, diffusion, "By diffusion", INDIGO, dash="dash")
    lower.line(rates, drift + diffusion, "Net", GREY, dash="dot")

    first, median, last = limit.quantile([0.025, 0.5, 0.975])
    finding = (
        f"The limit is {name}, with median {pct(median)} and 95% between {pct(first)} and "
        f"{pct(last)}. It does not depend on r₀. Paths keep moving, but at every rate the drift "
        "brings back as much probability as the shocks carry away."
    )
    if not isinstance(model, AffineModel) and model.gamma < 0.5 and limit.at_bound > 1e-4:
        finding += f" The rate is at 0, or next to it, with probability {chance(limit.at_bound)}."
    details: list[Block] = [
        *c.caveats(s),
        "The upper panel is the limit $f(r)$, per percentage point. The lower one shows the "
        "probability that crosses each rate in a year, counted positive towards higher rates.",
        r"**1. Stop the clock.** Write $\mu(r)$ for the drift and $v(r)$ for the squared "
        r"volatility. A limit does not change, so $\partial g/\partial t = 0$. Then the flow $J$ "
        "is the same at every rate. Nothing comes in from the ends, so it is 0.",
        Math(
            r"J = \underbrace{\mu f}_{\text{drift}}\ "
            r"\underbrace{-\ \tfrac12 (v f)'}_{\text{diffusion}} = 0"
        ),
        r"**2. Integrate.** This says $(\ln vf)' = 2\mu/v$. The constant $C$ makes the total "
        "probability 1.",
        Math(r"f(r) = \frac{C}{v(r)}\exp\int^r \frac{2\mu(x)}{v(x)}\,dx"),
        *steps,
    ]
    equation = (
        r"0 = -\frac{d}{dr}\big[\kappa(\theta - r)\,f\big] + \frac12\frac{d^2}{dr^2}"
        rf"\big[{c.variance_tex(s)}\,f\big]"
    )
    return View(equation, chart, finding, details)


def _solution(s: State) -> tuple[str, list[Block]]:
    """The name of the limit, and the last step of solving for it."""
    model, lead = c.process(s), r"**3. Put in the model.** With $\mu = \kappa(\theta - r)$ and "
    if isinstance(model, AffineModel) and model.lower_bound < 0:
        spread = pct(model.volatility(s.theta) / math.sqrt(2 * s.kappa), 3)
        return "a normal law", [
            lead + r"$v = \sigma^2$, this is a normal density with mean $\theta$ and standard "
            rf"deviation $\sigma/\sqrt{{2\kappa}}$ = {spread}.",
            Math(r"f(r) \propto e^{-\kappa(r - \theta)^2/\sigma^2}"),
        ]
    if isinstance(model, AffineModel):
        return "a gamma law", [
            lead + r"$v = \sigma^2 r$, this is a gamma density with mean $\theta$ and shape "
            rf"$2\kappa\theta/\sigma^2 = {tex(model.feller_ratio, 3)}$. A shape below 1 makes the "
            "power of $r$ negative: that is the Feller condition breaking.",
            Math(r"f(r) \propto r^{2\kappa\theta/\sigma^2 - 1}\,e^{-2\kappa r/\sigma^2}"),
        ]
    if model.gamma == 1:
        return "an inverse gamma law", [
            lead + r"$v = \sigma^2 r^2$, this is an inverse gamma density with mean $\theta$. "
            "High rates become rarer only like a power of $r$: a heavy tail.",
            Math(r"f(r) \propto r^{-2 - 2\kappa/\sigma^2}\,e^{-2\kappa\theta/(\sigma^2 r)}"),
        ]
    tail = (
        r" For $\gamma > 1$ the tail falls only like $r^{-2\gamma}$, and the mean is below "
        r"$\theta$, though often by too little to see."
    )
    return "a skewed law", [
        lead + r"$v = \sigma^2 r^{2\gamma}$, the limit has a formula for $r > 0$, although the "
        "density at a finite time has no simple one." + tail * (model.gamma > 1),
        Math(
            r"f(r) \propto r^{-2\gamma}\exp\Big[\frac{2\kappa}{\sigma^2}\Big(\frac{\theta\,"
            r"r^{1 - 2\gamma}}{1 - 2\gamma} - \frac{r^{2 - 2\gamma}}{2 - 2\gamma}\Big)\Big]"
        ),
    ]


def settling(s: State) -> View:
    model, limit = c.process(s), c.limit_law(s)
    times = s.span * np.linspace(0.03, 1, 70) ** 2
    solved = fokker_planck(model, times, cells=s.cells)
    best = distances = distance_to_limit(solved.cdf, limit)

    up = Axis(
        "Distance to the limit, log scale", rest=(3e-6, 1.3), log=True, fixed=True, ticks=c.SHARES
    )
    chart = Chart(time_axis(s.span), up, height=420)
    chart.line(times, np.maximum(distances, 1e-12), "Numerical solution", model_colour(s), width=3)
    if isinstance(model, AffineModel):
        edges = limit_bins(limit)
        best = misplaced(model.law(times[:, None]).cdf(edges), model.stationary_law().cdf(edges))
        c.rings(chart, times[1::2], np.maximum(best, 1e-12)[1::2], "Exact law")
    for speed, name, dash in ((1, "e<sup>−κt</sup>", "dash"), (2, "e<sup>−2κt</sup>", "dashdot")):
        guide = np.maximum(np.exp(-speed * s.kappa * times), 1e-12)
        chart.line(times, guide, name, GREY, dash=dash, width=1.5)

    grid = "" if isinstance(model, AffineModel) else " These figures include the grid's error."
    near, nearer = (time_to_reach(times, best, level) for level in (0.01, 0.002))
    if near is None:
        finding = (
            f"After {years(s.span)} the distance is still {c.share(best[-1])}. The rate forgets "
            f"its start over several times 1/κ = {years(1 / s.kappa)}."
        )
    elif near == times[0]:
        finding = f"The distance is already under 1% after {years(near, 2)}, the first time drawn."
    else:
        chart.points(near, 0.01, colour=GREY, size=11)
        finding = f"The density is within 1% of its limit after {years(near, 2)}."
        if nearer is not None and (isinstance(model, AffineModel) or best.min() < 4e-4):
            decay = math.log(0.01 / 0.002) / (nearer - near)
            finding += (
                f" From there to 0.2% the distance decays at {num(decay, 2)} a year, which is "
                f"{decay / s.kappa:.1f} times κ."
            )
    reading = (
        "The distance $D$ is the share of the probability that must move to turn the density $g$ "
        "into its limit $f$. On a log scale, exponential decay is a straight line. In Vasicek and "
        r"CIR the slowest part to fade is the gap between the mean and $\theta$, which shrinks "
        r"like $e^{-\kappa t}$. If $r_0 = \theta$ there is no such gap, and the variance sets the "
        r"pace, $e^{-2\kappa t}$. Where the numerical line goes flat, it has reached the error of "
        "its grid. The true distance goes on falling, and more cells lower that floor."
    )
    equation = r"D(t) = \tfrac12\int \big|\,g(r, t) - f(r)\,\big|\,dr"
    return View(equation, chart, finding + grid, [*c.caveats(s, solved), reading])
