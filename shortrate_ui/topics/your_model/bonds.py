"""Bonds in the typed model: whether it is affine, and its yield curve."""

from typing import TYPE_CHECKING

import numpy as np

from shortrate_core import InputError
from shortrate_core.formula.latex import name_text
from shortrate_core.models.formula_model import FormulaModel
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Math, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.your_model import results, settings
from shortrate_ui.topics.your_model.trouble import HEIGHT
from shortrate_ui.units import PERCENT, YEARS, Unit, bp, num, pct, years

if TYPE_CHECKING:
    from shortrate_core.symbolic import Derivation


def derivation(s: State, model: FormulaModel) -> tuple["Derivation", dict[str, float]]:
    """The derivation, and any parameters whose present values were needed to make it affine."""
    from shortrate_core.symbolic import derive

    general = derive(s.drift, s.volatility)
    special = {
        name: model.parameters[name]
        for name, suggestion in settings.suggestions(s).items()
        if suggestion.role == "power" or model.parameters[name] == 0
    }
    if general.is_affine or not special:
        return general, {}
    try:
        particular = derive(*(formula.with_numbers(special) for formula in model.formulas))
    except InputError:
        return general, {}
    return (particular, special) if particular.is_affine else (general, {})


def derived_yield(s: State, model: FormulaModel) -> float | None:
    """The yield at the horizon from the derived A and B, if they are in closed form."""
    from shortrate_core.symbolic.numeric import evaluate

    try:
        formula = derivation(s, model)[0].zero_rate
        if formula is None or "tau" in model.parameters:
            return None
        return float(evaluate(formula, **model.values, r=model.r0, t=0, tau=model.horizon))
    except InputError:
        return None


def affine(s: State, model: FormulaModel) -> View:
    found, special = derivation(s, model)
    low, high = model.edges
    rates = np.linspace(max(min(model.r0, 0), low.last), min(max(model.r0, 0.12), high.last), 121)
    curves, tangents = model.affine_terms(rates)
    axis = Axis("Short rate", PERCENT, (0, 0.12))
    drift = Axis("Drift", Unit("% a year", 100, "%"), (-0.04, 0.04))
    chart = Chart(axis, drift, height=260 if found.result else HEIGHT)
    right = chart.beside(axis, Axis("Variance", Unit("%² a year", 1e4), (0, 4e-4)), share=0.5)
    for panel, curve, tangent in zip((chart, right), curves, tangents, strict=True):
        names = ("Your model", "Straight line") if panel is chart else ("", "")
        panel.line(rates, np.where(np.abs(curve) < 1e6, curve, np.nan), names[0], width=4)
        panel.line(rates, tangent, names[1], VERMILION, dash="dash", width=2, stretch=False)
    scale = np.nanmax(np.abs(curves), axis=1, keepdims=True)
    bent = (np.abs(curves - tangents) > 1e-6 * scale).any(axis=1)

    main: list[Block] = [settings.PRESET_BUTTONS, chart]
    if found.result:
        main.append(Math(found.result.latex))
    details: list[Block] = [
        "A model is **affine** if its drift and its variance, which is the volatility squared, are "
        "both straight lines in $r$. Then a bond with $\\tau$ years left costs "
        "$P = A\\,e^{-Br}$, where $A$ and $B$ do not depend on $r$. The dashed lines are the "
        "tangents at $r_0$ today. Computer algebra takes the steps below from your formulas."
    ]
    if results.sample(model, s.seed).lost[-1]:
        warning = "With these values the rate explodes or leaves its domain: see the Paths tab."
        details.insert(0, Notice(f"{warning} A formula below may then be no price.", "warning"))
    for number, step in enumerate(found.steps, 1):
        details += [f"**{number}. {step.title}.** {step.text}", Math(step.latex, copy=True)]
    return View(settings.equation(model), main, _verdict(found, special, *bent), details)


def _verdict(found: "Derivation", special: dict[str, float], drift: bool, variance: bool) -> str:
    if found.is_affine:
        values = " and ".join(f"{name_text(name)} = {num(v)}" for name, v in special.items())
        opening = f"Not affine in general, but affine with {values}" if special else "Affine"
        ending = (
            "A and B are derived from your formulas."
            if found.B is not None
            else "A and B solve the two equations below, which need a numerical solution here."
        )
        return f"{opening}: the drift and the variance are both straight lines in r. {ending}"
    if not (drift or variance):
        return (
            "Not affine in general: the formulas hold a term in r that is not a straight line, "
            "though it does not show today at these rates and values. The steps below name it."
        )
    fault = {
        (True, True): "neither the drift nor the variance is a straight line in r",
        (True, False): "the drift is not a straight line in r",
        (False, True): "the variance, the volatility squared, is not a straight line in r",
    }[bool(drift), bool(variance)]
    return (
        f"Not affine: {fault}. No A and B can make A·exp(−Br) the bond price, as the steps below "
        "show. The Yield curve tab prices bonds numerically."
    )


def yield_curve(s: State, model: FormulaModel) -> View:
    curve, paths = results.curve(model), results.sample(model, s.seed)
    simulated = results.simulated_yields(paths, 10)
    chart = Chart(
        Axis("Maturity", YEARS, (0, s.horizon)), Axis("Yield", PERCENT, (0.02, 0.06)), height=HEIGHT
    )
    chart.line(curve.maturities, curve.zero_rates, "Bond equation (PDE)")
    chart.points(
        paths.times[results.columns(paths, 10)],
        [each.value for each in simulated],
        "Monte Carlo ± 2 standard errors",
        VERMILION,
        size=6,
        errors=[2 * each.std_error for each in simulated],
    )
    chart.level(model.r0, "r₀", GREY)
    solved, last, error = curve.zero_rates[-1], simulated[-1], curve.errors[-1] / s.horizon
    gap = abs(last.value - solved)
    takeaway = (
        f"The yield for {years(s.horizon)} is {pct(solved, 3)} by the bond equation and "
        f"{pct(last.value, 3)} by Monte Carlo: {bp(gap)} apart, with a standard error of "
        f"{bp(last.std_error)}."
    )
    if error > 1e-5:
        takeaway += f" The grid's own error may be as much as {bp(error)}."
    if gap > 4 * last.std_error + results.STEP_BIAS + error:
        takeaway += " That is more than chance: the steps are too long, or rare paths matter."
    details = [
        "The yield is $-(\\ln P)/T$, where $P$ is today's price of 1 paid in $T$ years. The line "
        "solves the bond equation on a grid of rates. Each dot averages the discount factor "
        f"$e^{{-\\int r\\,dt}}$ over the same {results.PATHS:,} paths, so the dots err together. "
        "Your drift is taken as the risk-neutral one, which is the one that prices bonds."
    ]
    return View(settings.equation(model), [settings.PRESET_BUTTONS, chart], takeaway, details)
