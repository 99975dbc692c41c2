"""Where the rate goes: single paths, and the tails of its law."""

from dataclasses import replace

import numpy as np

from shortrate_core.methods.mixing_averages import Tails, tails
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Job, Notice, Progress, View
from shortrate_ui.charts import Chart
from shortrate_ui.state import State
from shortrate_ui.topics.stochastic_volatility import settings as c
from shortrate_ui.units import DENSITY, PERCENT, chance, num, pct, years

FAR = 3.0
# In standard deviations of Hull–White.
_SCORES = np.union1d(np.arange(-10, 11) / 2, np.arange(-6, 7) / 4)


def one_path(s: State) -> View:
    model, times = c.sabr(s), np.linspace(0, c.BOND, 121)
    own, plain = (m.surprise_paths(times, 1, s.seed) for m in (model, replace(model, alpha=0.0)))
    vols = own.volatilities[0]
    time = time_axis(c.BOND)
    chart = Chart(time, Axis("Rate less its mean, x", PERCENT, (-0.04, 0.04)), height=420)
    chart.line(times, own.rates[0], c.NAME, c.COLOUR, width=2)
    chart.line(times, plain.rates[0], "Hull–White", c.PLAIN_COLOUR, dash="dot", width=2)
    lower = chart.below(Axis("Volatility", PERCENT, (0, 0.03)))
    lower.line(times, vols, "", c.COLOUR, width=2)
    lower.line(times, plain.volatilities[0], "", c.PLAIN_COLOUR, dash="dot", width=2)
    if c.is_hull_white(s):
        finding = f"The volatility stays at {pct(s.sigma)}, so the two paths are the same."
    else:
        finding = (
            f"On this path the volatility is lowest at year {times[vols.argmin()]:.1f}, with "
            f"{pct(vols.min())}, and highest at year {times[vols.argmax()]:.1f}, with "
            f"{pct(vols.max())}. Hull–White holds it at {pct(s.sigma)} throughout."
        )
    reading = (
        r"Both models get the same shocks, and the lower panel shows what multiplies them: "
        r"$\sigma v^\beta$, or $\sigma$ alone. Nothing pulls $v$ back to 1. Its mean stays 1, but "
        r"its median $e^{-\alpha^2 t/2}$ falls: most paths grow calm, and a few grow very wild. "
        "Change the seed to see others."
    )
    return View(c.EQUATION, chart, finding, [reading])


def fat_tails(s: State) -> View:
    model, levels = c.sabr(s), c.spread(s) * _SCORES

    def long_run(progress: Progress) -> View:
        step = s.expiry / c.FINE_STEPS
        found = tails(
            model, s.expiry, levels, c.MANY_PATHS, s.seed, max_step=step, progress=progress
        )
        return _tails_view(s, found, c.MANY_PATHS)

    view = _tails_view(s, tails(model, s.expiry, levels, c.PATHS, s.seed), c.PATHS)
    return replace(view, job=Job(c.LONG_RUN, long_run))


def _tails_view(s: State, found: Tails, n_paths: int) -> View:
    gaussian, x = c.sabr(s).hull_white, found.levels
    law, mean = gaussian.law(s.expiry), gaussian.mean(s.expiry)
    normal, clear = law.cdf(mean - np.abs(x)), found.beyond > 3 * found.std_error
    clear &= found.beyond > 0
    top = 1.5 * float(law.pdf(mean))
    move = Axis("Short rate less its mean", PERCENT, (1.03 * x[0], 1.03 * x[-1]), fixed=True)
    chart = Chart(move, Axis("Density", replace(DENSITY, name=""), (0, top)), height=370)
    chart.line(x, found.density, f"{c.NAME}, {n_paths:,} paths", c.COLOUR, shape="spline")
    chart.line(x, law.pdf(mean + x), "Hull–White", c.PLAIN_COLOUR, dash="dash", shape="spline")
    ticks = {1e-6: "10⁻⁶", 1e-4: "10⁻⁴", 1e-2: "0.01", 1.0: "1"}
    beyond = Axis("Chance beyond", rest=(1e-7, 1.0), log=True, fixed=True, ticks=ticks)
    lower = chart.below(beyond, share=0.5)
    lower.line(x, normal, "", c.PLAIN_COLOUR, dash="dash")
    lower.points(
        x[clear], found.beyond[clear], "", c.COLOUR, size=6, errors=2 * found.std_error[clear]
    )

    down, up = np.searchsorted(_SCORES, [-FAR, FAR])
    fall, rise = (
        chance(found.beyond[i]) if clear[i] else "too small to measure" for i in (down, up)
    )
    distance = f"{num(100 * x[up], 3)} percentage points"
    if c.is_hull_white(s):
        finding = (
            f"The volatility never moves, so the rate is normal. Its chance of ending over "
            f"{distance} above its mean, three standard deviations, is {rise}."
        )
    else:
        finding = (
            f"In {years(s.expiry)}, the chance of being over {distance} above the mean is {rise}, "
            f"and that of being as far below it is {fall}. Hull–White gives each "
            f"{chance(normal[up])}."
        )
    details: list[Block] = [
        "The upper panel is the density of the short rate at the expiry, per percentage point. "
        "The lower one is the chance of a move beyond each level, away from the mean, on a log "
        "scale with bars of two standard errors. A normal law bends down ever faster there, and "
        "a fat tail does not. The chart spans five Hull–White standard deviations either way. "
        "These chances are risk-neutral: they price options, and are no forecast."
    ]
    if not clear.all():
        details.insert(0, Notice("A chance that is under three standard errors is left out."))
    return View(c.EQUATION, chart, finding, details)
