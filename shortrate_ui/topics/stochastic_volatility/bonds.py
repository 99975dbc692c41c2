"""Bonds under random volatility: the new fit to the curve, and where it stops making sense."""

from dataclasses import replace

import numpy as np

from shortrate_core.methods.mixing_averages import refit
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.stochastic_volatility import settings as c
from shortrate_ui.units import BP, num

_CEILINGS = ((3.0, BLUE, "dot"), (10.0, c.COLOUR, "solid"), (30.0, VERMILION, "dashdot"))
_LONG = np.array([1.0, 2, 3, 5, 7, 10, 15, 20, 25, 30])
_LONG_PATHS, _LONG_STEP = 1000, 0.5


def curve_fit(s: State) -> View:
    model, T = c.sabr(s), np.arange(1.0, c.BOND + 1)
    gaussian, forwards = model.hull_white, model.curve.forward_rate(T)
    fit, fresh = (refit(model, T, c.PATHS, seed) for seed in (s.seed, c.fresh_seed(s)))
    # A yield on the fresh paths is too high by what a shift has over the one that fits them.
    stale = (gaussian.shift_integral(T) - fresh.shift_integral) / T
    refitted = (fit.shift_integral - fresh.shift_integral) / T
    noise = np.hypot(fit.std_error, fresh.std_error) / T

    time = time_axis(c.BOND + 0.2, "Maturity T")
    chart, t = Chart(time, Axis("Shift less forward", BP, (0, 0.005)), height=420), np.append(0, T)
    gap, plain_gap = fit.shift - forwards, gaussian.shift(T) - forwards
    chart.line(t, np.append(0, gap), "Refitted shift", c.COLOUR, markers=True)
    chart.line(t, np.append(0, plain_gap), "Hull–White's shift", c.PLAIN_COLOUR, dash="dash")
    lower = chart.below(Axis("Yield error", BP, (-5e-4, 2e-4)), share=0.42)
    lower.level(0.0)
    lower.line(T, stale, "", c.PLAIN_COLOUR, dash="dash")
    lower.points(T, refitted, "", c.COLOUR, size=7, errors=2 * noise)

    if c.is_hull_white(s):
        finding = (
            "The volatility never moves, so the refitted shift is that of Hull–White: "
            f"{BP.brief(gap[-1], 3)} above the forward rate at 10 years."
        )
    else:
        finding = (
            f"At 10 years the shift is {BP.brief(gap[-1], 3)} above the forward rate, against "
            f"{BP.brief(plain_gap[-1], 3)} in Hull–White. On fresh paths the 10-year yield is off "
            f"by {BP.brief(stale[-1], 2)} with the old shift, and by {BP.brief(refitted[-1], 2)} "
            f"with the new one (standard error {BP.brief(noise[-1], 2)})."
        )
    details: list[Block] = [
        r"The shift $\varphi(t)$ is the expected short rate. It lies above the forward rate "
        "$f(0, t)$ by enough to cancel convexity: a bond gains more from a fall in rates than it "
        "loses from a rise, so randomness lowers its yield. Random volatility changes how much. "
        r"So $\varphi$ is fitted again, from one set of paths, to the bond prices "
        "$P(0, T)$ of today's curve. The lower panel then prices bonds on a second set, with each "
        "shift, and shows the yield less today's. Error bars reach two standard errors either way."
    ]
    effective = min(fit.effective_paths[-1], fresh.effective_paths[-1])
    if effective < c.PATHS / 2:
        few = (
            f"The discount factors are so unequal that the {c.PATHS:,} paths count as about "
            f"{num(round(effective), 2)}. Trust neither the long end of the fit nor its error bars."
        )
        details.insert(0, Notice(few, "warning"))
    equation = r"e^{-\int_0^T \varphi\,dt}\;E\big[e^{-\int_0^T x\,dt}\big] = P(0, T)"
    return View(equation, chart, finding, details)


def limits(s: State) -> View:
    model = c.sabr(s)
    log_prices = model.curve.log_discount(_LONG)
    time = time_axis(30.5, "Maturity T")
    lift = Axis("Convexity", BP, (1e-5, 1.0), log=True)
    chart, found = Chart(time, lift, height=420), []
    paths = Axis("Effective paths", rest=(0, 1.1 * _LONG_PATHS))
    lower = chart.below(paths, share=0.33)
    for ceiling, colour, dash in _CEILINGS:
        fit = refit(
            replace(model, ceiling=ceiling), _LONG, _LONG_PATHS, s.seed, max_step=_LONG_STEP
        )
        found.append((fit.shift_integral + log_prices) / _LONG)
        shown = np.where(found[-1] > 0, found[-1], np.nan)
        chart.line(_LONG, shown, f"Ceiling {num(ceiling)} × σ", colour, dash=dash)
        lower.line(_LONG, fit.effective_paths, "", colour, dash=dash)
    plain = (model.hull_white.shift_integral(_LONG) + log_prices) / _LONG
    chart.line(_LONG, plain, "Hull–White", c.PLAIN_COLOUR, dash="dash", width=2)
    lower.level(_LONG_PATHS, colour=GREY)

    (low, _, high), early = found, 1
    if c.is_hull_white(s):
        finding = (
            "The volatility never moves, so the ceiling plays no part and every bond is exact."
        )
    else:
        finding = (
            f"Randomness lowers the 2-year yield by {BP.brief(low[early], 2)} under a ceiling of "
            f"3 × σ, and by {BP.brief(high[early], 2)} under 30 × σ. At 30 years that is about "
            f"{BP.brief(low[-1], 2)} and {BP.brief(high[-1], 2)}. "
        ) + (
            "So the long end rests on an arbitrary choice."
            if abs(high[-1] - low[-1]) > max(0.1 * low[-1], 1e-4)
            else "The ceiling hardly matters on these paths, yet with none the effect is infinite."
        )
    reading = (
        r"The **ceiling** is the most that the volatility $\sigma v^\beta$ is allowed to reach. "
        r"The upper panel is the convexity $\ln E[e^{-\int_0^T x\,dt}]/T$: how much randomness "
        r"lowers a yield, and so how much the fit must add back. The lower one says how many equal "
        f"paths the {_LONG_PATHS:,} simulated ones amount to, given their unequal discount "
        "factors. Where that number collapses, the line above it is a rough guess that changes "
        "with the seed."
    )
    distrust = (
        "**What the simulation can't be trusted for**\n\n"
        r"- **The model without a ceiling.** Its bond prices are infinite at every maturity, as "
        "The maths shows. The paths to blame are so rare that a simulation returns a calm, finite "
        "number all the same. Every tab here caps the volatility.\n"
        "- **Long bonds and long expiries at a high βα.** They depend on the ceiling, and a few "
        "paths carry the average. The standard error comes from the same paths, and is then too "
        "small.\n"
        "- **Far tails and far strikes.** An error bar cannot count paths that were never drawn.\n"
        "- **The time steps.** Error bars leave them out. They move the smile by about 0.1 bp at "
        "the default settings, and its wings by a few basis points with βα near 100% and χ near "
        "±0.9. The long run on the Smile tab takes finer steps.\n"
        "- **Market prices.** The parameters are illustrative, and fitted to no quotes."
    )
    equation = (
        r"E\big[e^{-\int_0^T x\,dt}\big] = \infty \quad \allowbreak \text{without a ceiling, if } "
        r"\allowbreak {\beta\alpha > 0 \text{ and } |\chi| < 1}"
    )
    return View(equation, chart, finding, [reading, distrust])
