"""Two or three matched models on one chart: paths, tails, curves and volatilities."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.comparison import measures
from shortrate_core.comparison.matching import Target
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.lists import listed
from shortrate_ui.palette import GREY
from shortrate_ui.state import State
from shortrate_ui.topics.compare_models import settings as c
from shortrate_ui.topics.compare_models.evidence import Law, law_at_horizon
from shortrate_ui.units import BP, DENSITY, PERCENT, PLAIN, YEARS, bp, num, pct, years

MATURITIES = np.array([0, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 27, 30])
STEPS, DRAWS = 160, 12
_CHANCES = {1e-4: "0.01", 1e-3: "0.1", 1e-2: "1", 0.1: "10"}
_MARKS = np.array([0, 1, 2, 4, *range(8, STEPS + 1, 8)])
_MATURITY = Axis("Maturity", YEARS, (0, 30), fixed=True)


def _listed(shown: list[c.Shown[Any]], say: Callable[[Any], str]) -> str:
    return listed([f"{say(m.value)} in {m.name}" for m in shown])


@lru_cache(maxsize=32)
def _motion(kind: str, wanted: Target, seed: int) -> tuple[Array, Array]:
    """Paths, and the 2.5% and 97.5% quantiles at some of their times."""
    times = np.linspace(0, wanted.horizon, STEPS + 1)
    rates = measures.rate_paths(c.model_of(kind, wanted), times, DRAWS, seed)
    edges = Law(kind, wanted, times[_MARKS[1:]]).quantile([0.025, 0.975])
    return rates, np.vstack([[wanted.r0, wanted.r0], edges])


def paths(s: State) -> View:
    shown, notices = c.for_each(s, lambda kind, wanted: _motion(kind, wanted, s.seed))
    times = np.linspace(0, s.horizon, STEPS + 1)
    chart = Chart(
        Axis("Time", YEARS, (0, s.horizon), fixed=True), Axis("Short rate", PERCENT, (-0.02, 0.12))
    )
    for m in shown:
        for edge in m.value[1].T:
            chart.line(times[_MARKS], edge, "", m.style.colour, dash=m.dash, width=1.2)
    # Models part most on a path that strays far, so the widest one comes first.
    widest = np.argsort(-np.ptp(shown[0].value[0], axis=1))
    for frame in chart.frames("Shocks", range(1, DRAWS + 1), PLAIN):
        for m in shown:
            chart.line(times, m.value[0][widest[frame]], *m.style, dash=m.dash, width=2.2)
    ranges = _listed(shown, lambda v: f"{pct(v[1][-1, 0], 1)} to {pct(v[1][-1, 1], 1)}")
    takeaway = (
        f"In {years(s.horizon)} the mean is {pct(s.mean)} and the standard deviation {pct(s.sd)}. "
        f"The middle 95% of rates then runs from {ranges}."
    )
    details: list[Block] = [
        "Each model is matched to the mean $m$ and the standard deviation $s$ at the horizon $T$. "
        "The thick lines are one simulated path of each model, and the slider tries calmer ones. "
        "At each date, 95% of a model's paths lie between its two thin lines. The models share "
        "their shocks, so a gap between paths comes from the drift and the volatility. Where the "
        "volatility grows with the rate, a path is calm when low and wild when high.",
        "There are two exceptions. The two-factor model has its own shocks. The exact step of a "
        "square-root model adds a little noise, and ignores the shared shocks if 4κθ ≤ σ².",
    ]
    equation = r"E\,r_T = m, \qquad \operatorname{Var} r_T = s^2 \quad \text{in every model}"
    return View(equation, [*notices, chart], takeaway, details)


def tails(s: State) -> View:
    shown, notices = c.for_each(s, law_at_horizon)
    low, high = min(-0.04, s.mean - 4 * s.sd), max(0.18, s.mean + 7 * s.sd)
    # Cells crowd around the mean, so that a narrow law is drawn smoothly too.
    edges = np.union1d(np.linspace(low, high, 111), s.mean + s.sd * np.linspace(-4, 7, 221))
    edges = np.unique(edges.round(4))
    rate = Axis(f"Short rate in {years(s.horizon)}", PERCENT, (-0.04, 0.18))
    chart = Chart(rate, Axis("Density", replace(DENSITY, name="per point"), (0, 30)))
    beyond = chart.below(
        Axis("Tail chance", PERCENT, (1e-4, 1), log=True, fixed=True, ticks=_CHANCES), share=0.5
    )
    rows = []
    for m in shown:
        below = m.value.cdf(edges)[0]
        middles, density = (edges[:-1] + edges[1:]) / 2, np.diff(below) / np.diff(edges)
        chart.line(middles, np.maximum(density, 0), *m.style, dash=m.dash)
        tail = np.minimum(below, 1 - below)
        beyond.line(edges, np.where(tail > 1e-9, tail, np.nan), "", m.style.colour, dash=m.dash)
        levels = m.value.quantile([0.001, 0.025, 0.5, 0.975, 0.999])[0]
        rows.append([m.name, *map(pct, levels)])
    chart.mark(s.mean, "mean")
    takeaway = (
        f"The rate that is passed once in 1,000 is "
        f"{_listed(shown, lambda law: pct(law.quantile(0.999)[0, 0], 1))}. The chance of a "
        f"negative rate is {_listed(shown, Law.negative)}."
    )
    details: list[Block] = [
        "The upper panel is the density of the rate $r_T$ at the horizon, per percentage point. "
        "The lower one is the chance of a rate beyond $x$, away from the median. Its scale is "
        "logarithmic: a normal tail bends down, an exponential one is straight, and a fatter one "
        "flattens out. Two moments fix a normal law, and a lognormal one too, so the models of "
        "either family coincide.",
        Table(["Quantile", "0.1%", "2.5%", "50%", "97.5%", "99.9%"], rows),
    ]
    equation = r"\text{tail chance}(x) = \min\big(P(r_T < x),\; P(r_T > x)\big)"
    return View(equation, [*notices, chart], takeaway, details)


@lru_cache(maxsize=64)
def _yields(kind: str, wanted: Target) -> tuple[Array, float]:
    """Today's curve, and the forward rate at the horizon."""
    model = c.model_of(kind, wanted)
    return measures.zero_rates(model, MATURITIES), measures.forward_rate(model, wanted.horizon)


def curves(s: State) -> View:
    shown, notices = c.for_each(s, _yields)
    chart = Chart(_MATURITY, Axis("Yield", PERCENT, (0.028, 0.042)))
    gaps = chart.below(Axis("Gap", BP, (-0.0004, 0.0004)))
    first = shown[0]
    for m in shown:
        chart.line(MATURITIES, m.value[0], *m.style, dash=m.dash, shape="spline")
        gap = m.value[0] - first.value[0]
        gaps.line(MATURITIES, gap, "", m.style.colour, dash=m.dash, shape="spline")
    chart.mark(s.horizon, "horizon", GREY)
    takeaway = f"The 30-year yield is {_listed(shown, lambda v: pct(v[0][-1]))}."
    if len(shown) > 1:
        apart = np.ptp([m.value[0] for m in shown], axis=0)
        takeaway += (
            f" Up to the horizon the curves are at most {bp(apart[s.horizon >= MATURITIES].max())} "
            f"apart, and beyond it {bp(apart[s.horizon < MATURITIES].max())}."
        )
    rows = [[m.name, pct(s.mean), pct(m.value[1]), bp(s.mean - m.value[1])] for m in shown]
    details: list[Block] = [
        f"The lower panel is each yield less that of {first.name}. A yield depends mostly on the "
        "mean and the variance of the rate's path, and little on its tails. So models that share "
        "κ have nearly the same curve, unless the spread is wide or the reversion slow.",
        "A model that fits today's curve could take any curve. Here its forward rates level off at "
        "the speed κ, at the height that gives the chosen mean. In every model the forward rate "
        "at the horizon lies below that mean, by the convexity gap:",
        Table(["Model", "Mean", "Forward rate", "Convexity gap"], rows),
    ]
    equation = r"y(T) = -\tfrac{1}{T}\ln E\big[e^{-\int_0^T r_t\,dt}\big]"
    return View(equation, [*notices, chart], takeaway, details)


@lru_cache(maxsize=64)
def volatility_structure(kind: str, wanted: Target) -> Array:
    return measures.yield_volatility(c.model_of(kind, wanted), MATURITIES)


def _shape(volatilities: Array) -> str:
    peak, first, last = int(volatilities.argmax()), volatilities[0], volatilities[-1]
    if np.ptp(volatilities) < 5e-5:
        return f"stays at {bp(first, 0)}"
    if volatilities[peak] - max(first, last) > 5e-5:
        return f"peaks at {bp(volatilities[peak], 0)} near {years(MATURITIES[peak])}"
    return f"goes from {bp(first, 0)} to {bp(last, 0)}"


def volatilities(s: State) -> View:
    shown, notices = c.for_each(s, volatility_structure)
    chart = Chart(_MATURITY, Axis("Volatility of the yield", BP, (0, 0.016)))
    for m in shown:
        chart.line(MATURITIES, m.value, *m.style, dash=m.dash, shape="spline")
    takeaway = f"From the short rate to the 30-year yield, volatility {_listed(shown, _shape)}."
    rows = [
        [m.name, bp(m.value[0], 0), bp(m.value[-1], 0), num(m.value[-1] / m.value[0], 2)]
        for m in shown
    ]
    details: list[Block] = [
        "Each line is the standard deviation of a yield's change, scaled to one year, at today's "
        "rate. Here $v$ is the short rate's own volatility. Reversion makes a shock fade, so long "
        "yields move less, and it takes larger shocks to reach the same spread at the horizon. "
        "With two factors, the two responses are added with their correlation.",
        Table(["Model", "Short rate", "30-year yield", "Ratio"], rows),
    ]
    equation = r"\text{volatility of } y(T) = v(r_0)\,\frac{\partial y(T)}{\partial r_0}"
    return View(equation, [*notices, chart], takeaway, details)
