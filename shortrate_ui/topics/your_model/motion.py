"""How the typed model's rate moves: paths, the density through time, and its limit."""

import math

import numpy as np

import shortrate_core as sr
from shortrate_core.checks import Array
from shortrate_core.methods.stationary import stationary_density
from shortrate_core.models.formula_model import FormulaModel
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.densities import middles
from shortrate_ui.topics.your_model import results, settings
from shortrate_ui.topics.your_model.grammar import HOW_TO_TYPE
from shortrate_ui.topics.your_model.trouble import HEIGHT
from shortrate_ui.units import DENSITY, PERCENT, YEARS, pct, years

RATE = Axis("Short rate", PERCENT, (0, 0.12))
_FRAMES = 20
_SMEARED = 0.01
# Two rates closer than this print alike.
_ONE_RATE = 5e-5


def paths(s: State, model: FormulaModel) -> View:
    sample = results.sample(model, s.seed)
    at = np.append(0, results.columns(sample, 40))
    low, middle, high = np.quantile(sample.rates[:, at], [0.05, 0.5, 0.95], axis=0)
    chart = Chart(time_axis(s.horizon), RATE, height=HEIGHT)
    chart.band(sample.times[at], low, high, f"Middle 90% of {results.PATHS:,} paths")
    chart.paths(sample.times, sample.rates[:12], "12 of the paths")
    chart.line(sample.times[at], middle, "Median", VERMILION, dash="dash")
    if high[-1] - low[-1] < _ONE_RATE:
        spread = f"After {years(s.horizon)} nearly every path is at {pct(middle[-1])}."
    else:
        spread = (
            f"After {years(s.horizon)} the median path is at {pct(middle[-1])}, and nine in ten "
            f"lie between {pct(low[-1])} and {pct(high[-1])}."
        )
    main: list[Block] = [settings.PRESET_BUTTONS, chart]
    return View(
        settings.equation(model), main, f"{spread} {_range(model, sample.rates)}", HOW_TO_TYPE
    )


def _range(model: FormulaModel, rates: Array) -> str:
    low, high = model.edges
    limits = [
        f"{word} {pct(edge.level)}"
        for word, edge in (("fall below", low), ("rise above", high))
        if edge.holds and math.isfinite(edge.level)
    ]
    sentences = [f"The rate cannot {' or '.join(limits)}."] if limits else []
    if model.lower_bound < 0:
        negative = int((rates.min(axis=1) < 0).sum())
        many = f"{negative:,}" if negative else "none"
        sentences.append(f"Of the {results.PATHS:,} paths, {many} went below zero.")
    return " ".join(sentences)


def density(s: State, model: FormulaModel) -> View:
    sample = results.sample(model, s.seed)
    at = results.columns(sample, _FRAMES)
    solution = sr.fokker_planck(model, sample.times[at])
    ends = solution.quantile([0.002, 0.99])
    edges = _bins(model, ends.min(), ends.max())
    heights = np.diff(solution.cdf(edges)) / np.diff(edges)
    chart, coarse = _density_chart(edges, heights[1:].max()), edges[::4]
    for i in chart.frames("Time", solution.times, YEARS, start=-1):
        counts = np.histogram(sample.rates[:, at[i]], coarse)[0] / results.PATHS
        chart.histogram(coarse, counts / np.diff(coarse), "Simulated paths", GREY, stretch=False)
        chart.line(middles(edges), heights[i], "Fokker–Planck equation", stretch=False)
    chart.mark(model.r0, "r₀")
    low, middle, high = solution.quantile([0.05, 0.5, 0.95])[-1]
    takeaway = (
        f"After {years(s.horizon)} the median is {pct(middle)}, and the rate lies between "
        f"{pct(low)} and {pct(high)} with probability 90%."
    )
    if high - low < _ONE_RATE:
        takeaway = f"After {years(s.horizon)} nearly all the probability is at {pct(middle)}."
    if 1e-3 < (negative := float(solution.cdf(0.0)[-1])) < 0.999 and model.lower_bound < 0:
        takeaway += f" The chance that it is negative is {pct(negative, 1)}."
    details: list[Block] = [
        "The area under the curve between two rates is the chance of being between them. The "
        "curve solves the Fokker–Planck equation, from a spike at $r_0$. The bars count "
        f"{results.PATHS:,} simulated paths. Press play, or drag the slider under the chart."
    ]
    if solution.smearing > _SMEARED:
        takeaway += " The grid is too coarse for this drift, so that range is too wide."
    return View(settings.equation(model), [settings.PRESET_BUTTONS, chart], takeaway, details)


def long_run(s: State, model: FormulaModel) -> View:
    equation = settings.equation(model)
    details: list[Block] = [
        "A **stationary law** is a distribution that the model keeps for ever once it has it. "
        "Where there is one, the density approaches it and the starting rate is forgotten. It "
        "usually takes a drift that pulls back from both sides, and no $t$ in the formulas."
    ]
    try:
        _require_steady_and_closed(model)
        law = stationary_density(model)
    except sr.InputError as reason:
        return _no_limit(s, model, str(reason), details)
    solution = sr.fokker_planck(model, [s.horizon])
    ends = np.append(law.quantile([0.002, 0.99]), solution.quantile([0.01, 0.95]))
    edges = _bins(model, ends.min(), ends.max())
    limit, now = (np.diff(f) / np.diff(edges) for f in (law.cdf(edges), solution.cdf(edges)[0]))
    chart, x = _density_chart(edges, max(limit.max(), now.max())), middles(edges)
    chart.histogram(edges, now, f"After {years(s.horizon)}", BLUE)
    chart.line(x, limit, "Stationary law", VERMILION)
    padded = np.pad(limit, 1)
    peaks = x[(limit > padded[:-2]) & (limit >= padded[2:]) & (limit > limit.max() / 100)]
    low, middle, high = law.quantile([0.05, 0.5, 0.95])
    # Between two peaks there may be so little probability that rounding decides the median.
    median = f" with median {pct(middle)}" * (peaks.size < 2)
    takeaway = (
        f"The rate settles into a law{median}, and spends 90% of its time "
        f"between {pct(low)} and {pct(high)}."
    )
    if 1 < peaks.size <= 4:
        takeaway += (
            f" The law has {peaks.size} peaks, near {' and '.join(pct(p, 1) for p in peaks)}."
        )
    gap = np.abs(law.cdf(edges) - solution.cdf(edges)[0]).max()
    progress = "is close to" if gap < 0.02 else "has not yet reached"
    takeaway += f" After {years(s.horizon)} the rate {progress} it."
    return View(equation, [settings.PRESET_BUTTONS, chart], takeaway, details)


def _require_steady_and_closed(model: FormulaModel) -> None:
    if not model.time_homogeneous:
        raise sr.InputError(
            "The formulas change with the time t, and a stationary law is worked out only for a "
            "model that does not. Take t out to see one."
        )
    for edge in model.edges:
        if not edge.holds:
            raise sr.InputError(
                f"The formulas fail at r = {pct(edge.level)} and nothing holds the rate there, "
                "so no limiting density is worked out."
            )


def _no_limit(s: State, model: FormulaModel, reason: str, details: list[Block]) -> View:
    """The density at three dates, to show it failing to settle."""
    try:
        solution = sr.fokker_planck(model, s.horizon * np.array([0.25, 0.5, 1]))
    except sr.InputError as error:
        main: list[Block] = [settings.PRESET_BUTTONS, Notice(str(error))]
        return View(settings.equation(model), main, reason, details)
    ends = solution.quantile([0.002, 0.98])
    edges = _bins(model, ends.min(), ends.max())
    heights = np.diff(solution.cdf(edges)) / np.diff(edges)
    chart = _density_chart(edges, heights.max())
    for t, row, dash in zip(solution.times, heights, ("dot", "dash", "solid"), strict=True):
        chart.line(middles(edges), row, f"After {years(t)}", dash=dash)
    return View(settings.equation(model), [settings.PRESET_BUTTONS, chart], reason, details)


def _bins(model: FormulaModel, low: float, high: float) -> Array:
    margin = max((high - low) / 8, 1e-6)
    # Starting just under a bound counts any probability that sits on it.
    return np.linspace(max(low - margin, model.lower_bound - margin / 1e3), high + margin, 161)


def _density_chart(edges: Array, peak: float) -> Chart:
    chart = Chart(RATE, Axis("Density", DENSITY, (0, 40)), height=HEIGHT)
    # The axes are set once, so that they hold still from frame to frame.
    first = edges[0] + np.ptp(edges) / 1e3
    chart.extents["x"] = PERCENT.scale * first, PERCENT.scale * edges[-1]
    chart.extents["y"] = 0.0, DENSITY.scale * peak
    return chart
