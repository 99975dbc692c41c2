"""The density through time: as a film, and as a surface."""

from dataclasses import replace

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.methods.density_analysis import distance_to_limit, misplaced
from shortrate_core.methods.fokker_planck import fokker_planck
from shortrate_core.models.affine import AffineModel
from shortrate_ui.axes import time_axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import model_colour
from shortrate_ui.palette import GREY
from shortrate_ui.state import State
from shortrate_ui.topics.densities import SHORT_DENSITY, middles
from shortrate_ui.topics.fokker_planck import settings as c
from shortrate_ui.units import YEARS, pct, years

_FRAMES, _BINS, _BINS_A_BAR = 36, 112, 4
_ON_THE_MAP = "#f08a5d"


def film_times(s: State) -> Array:
    """0, then round times that crowd early, where the density changes fastest."""
    end = max(s.horizon, s.date)
    early = end * np.linspace(0.04, 1, _FRAMES)[:-1] ** 2.2
    return np.unique([0.0, *(float(f"{t:.2g}") for t in early), s.date, end])


def film(s: State) -> View:
    model, colour, times = c.process(s), model_colour(s), film_times(s)
    later, now = times[1:], int(np.searchsorted(times, s.date)) - 1
    solved = fokker_planck(model, later, cells=s.cells)
    limit = None if c.why_no_limit(s) else c.limit_law(s)
    centre = limit.quantile(0.5) if limit else s.r0
    across, low, high = c.rate_axis(model, solved.quantile([0.005, 0.96]), s.r0, centre)

    edges = c.bins(model, solved.quantile([2e-4, 1 - 2e-4]), low, high, _BINS)
    bars, below = edges[:, ::_BINS_A_BAR], solved.cdf_by_time(edges)
    exact = None
    if isinstance(model, AffineModel):
        # One ring a bar, for the first of its bins.
        ringed = np.stack([bars[:, :-1], edges[:, 1::_BINS_A_BAR]], axis=-1)
        exact = c.averages(model.law(later[:, None, None]).cdf(ringed), ringed)[..., 0]
    samples = np.sort(c.sample(s, times).T[1:])
    counted = np.array([np.searchsorted(*pair) for pair in zip(samples, bars, strict=True)])
    rates, densities = middles(edges), c.averages(below, edges)
    sampled = c.averages(counted / s.paths, bars)
    peaks = c.averages(below[:, ::_BINS_A_BAR], bars)[[now, -1]].max()
    up, _, top = c.held(c.HEIGHT, 1.1 * peaks)

    chart = Chart(across, up, height=440)
    if limit:
        wide = c.bins(model, limit.quantile([1e-5, 1 - 1e-5]), low, high, 200)
        heights = c.averages(limit.cdf(wide), wide)
        chart.line(middles(wide), heights, "Limit", GREY, dash="dash", width=2, legendrank=1001)
    chart.mark(s.r0, "r₀", side="left" if s.r0 > low + 0.05 * (high - low) else "right")
    chart.mark(s.theta, "θ", row=1)
    spike = np.array([s.r0, s.r0]), np.array([0, top])
    for frame in chart.frames("Time", times, YEARS, start=now + 1):
        i = max(frame - 1, 0)
        chart.histogram(bars[i], sampled[i] * (frame > 0), f"{s.paths:,} paths", colour)
        at, y = (rates[i], densities[i]) if frame else spike
        chart.line(at, y, "Numerical solution", colour, width=3)
        if exact is not None:
            at, y = (rates[i, ::_BINS_A_BAR], exact[i]) if frame else spike
            name = "Exact: " + ("noncentral χ²" if model.lower_bound == 0 else "normal")
            c.rings(chart, at, y, name)

    first, last = solved.quantile([0.025, 0.975])[now]
    finding = (
        f"After {years(s.date)}, the rate has a 95% chance of lying between "
        f"{pct(first)} and {pct(last)}. "
    )
    if isinstance(model, AffineModel):
        error = misplaced(below[now], model.law(s.date).cdf(edges[now])).item()
        finding += f"The numerical solution misplaces {c.share(error)} of the probability. "
    else:
        finding += "CKLS has no general formula, so the paths are the check. "
    if limit:
        # On a coarse grid the solution's distance is mostly its own error.
        if isinstance(model, AffineModel):
            which, cdf = "exact", model.law(later[-1:, None]).cdf
        else:
            which, cdf = "solved", solved.cdf
        gap = _remaining(distance_to_limit(cdf, limit)[-1])
        finding += f"After {years(times[-1])}, the {which} density differs from its limit by {gap}."
    else:
        finding += c.why_no_limit(s)
    reading = (
        r"The density $g(r, t)$ says where the rate may be at time $t$: the area under it between "
        "two rates is the chance of lying between them. It starts as a spike, as $r_0$ is known. "
        r"The first term on the right carries probability towards the level $\theta$ at speed "
        r"$\kappa$, and the second spreads it out with the volatility $\sigma$. **Drag the time "
        "slider back to 0 and press ▶** to see the whole story. The thick line solves the equation "
        "on a grid, knowing only the drift and the volatility. The histogram counts simulated "
        "paths. Two densities differ by the share of probability that must move to turn one into "
        "the other. Tall peaks run off the top of the chart."
    )
    return View(c.forward_equation(s), chart, finding, [*c.caveats(s, solved), reading])


def _remaining(gap: float) -> str:
    """Below 0.1% the grid's own error is a large part of the distance."""
    return "under 0.1%" if gap < 1e-3 else c.share(gap)


def surface(s: State) -> View:
    model = c.process(s)
    times = s.horizon * np.linspace(0.06, 1, 60) ** 2
    solved = fokker_planck(model, times, cells=s.cells)
    across, low, high = c.rate_axis(model, solved.quantile([0.005, 0.96]), s.r0)
    edges = np.linspace(low, high, 141)
    rates, heights = middles(edges), c.averages(solved.cdf(edges), edges)
    up, _, top = c.held(c.HEIGHT, 1.2 * heights[-1, 2:].max())
    band = solved.quantile([0.025, 0.5, 0.975])

    if s.picture == "map":
        chart = Chart(time_axis(s.horizon), across, height=420)
        chart.heatmap(times, rates, heights.T, up, zsmooth="best")
        chart.line(times, band[:, 1], "Median", _ON_THE_MAP)
        for side, name in ((0, "95% band"), (2, "")):
            chart.line(times, band[:, side], name, _ON_THE_MAP, dash="dash", width=1.5)
        reading = (
            "Each vertical slice is the density $g(r, t)$ at one time, and brighter means more "
            "likely. The dashed lines leave 2.5% of the probability on either side. Anything "
            "above the top of the colour scale has the brightest colour."
        )
    else:
        towards_viewer = replace(time_axis(s.horizon), rest=(s.horizon, 0))
        chart = Chart(across, towards_viewer, height=430)
        chart.surface(
            rates,
            times,
            np.minimum(heights, top),
            replace(up, unit=SHORT_DENSITY),
            contours={"y": {"show": True, "color": "#ffffff", "width": 1}},
            hovertemplate="r = %{x:.2f}%, t = %{y:.2f} y: %{z:.3f}<extra></extra>",
        )
        reading = (
            "Each white line is the density $g(r, t)$ at one time, per percentage point. Drag to "
            "turn the surface. The spike at $r_0$ is infinitely tall, so the top is cut off. "
            "**If no surface appears,** this browser has no WebGL: choose the heat map."
        )
    first, median, last = band[-1]
    finding = (
        f"All the probability starts at {pct(s.r0)}. After {years(s.horizon)} the median is "
        f"{pct(median)}, and 95% lies between {pct(first)} and {pct(last)}. "
        "Every slice across the rates has an area of 1, so a wider density must be lower."
    )
    return View(c.forward_equation(s), chart, finding, [*c.caveats(s, solved), reading])
