"""The two derivations from the Fokker–Planck equation, drawn over the core's own laws."""

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.methods.fokker_planck import fokker_planck
from shortrate_core.methods.stationary import stationary_density
from shortrate_core.models.cir import CIR
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Check, Link, Method, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import cir_model
from shortrate_ui.palette import GREY, MODEL_COLOURS, PURPLE
from shortrate_ui.state import State
from shortrate_ui.topics.derivation.bond import CORE, DERIVED, keywords
from shortrate_ui.topics.derivation.settings import GAMMA_STEPS, TIME, VARIANCE_STEPS
from shortrate_ui.topics.derivation.steps import revealed
from shortrate_ui.units import DENSITY, PERCENT, Unit, num, pct, years

SQUARED_PERCENT = Unit("%²", 1e4, "\u00a0%²")


def _ou_values(s: State) -> dict[str, float]:
    return {"kappa": s.kappa, "sigma": s.sigma}


def variance_view(s: State) -> View:
    from shortrate_core.symbolic import evaluate, ou_variance

    law, model = ou_variance(), Vasicek(s.r0, s.kappa, s.theta, s.sigma)
    times = TIME.high * np.linspace(0, 1, 61) ** 2
    variance = evaluate(law.variance, t=s.time, **_ou_values(s))
    chart = Chart(
        time_axis(TIME.high),
        Axis("Variance of the rate", SQUARED_PERCENT, (0, 0.0006)),
        height=370,
    )
    chart.line(times, model.variance(times), CORE, GREY, width=9, opacity=0.35)
    derived = evaluate(law.variance, t=times, **_ou_values(s))
    chart.line(times, derived, DERIVED, MODEL_COLOURS["Vasicek"])
    free = evaluate(law.variance, t=times, kappa=0, sigma=s.sigma)
    chart.line(times, free, "No reversion: σ²t", PURPLE, dash="dash", width=1.5, stretch=False)
    chart.mark(s.time, "t")
    takeaway = (
        f"After {years(s.time)} the variance is {SQUARED_PERCENT.brief(variance, 3)}, "
        f"a standard deviation of {pct(variance**0.5)}. "
    )
    if s.sigma == 0:
        takeaway = "With σ = 0 there are no shocks, so the variance stays at zero."
    elif s.kappa == 0:
        takeaway += "With κ = 0 nothing removes variance, so it grows like σ²t without a limit."
    else:
        limit = evaluate(law.settled_variance, **_ou_values(s))
        if limit <= chart.span("y")[1]:
            chart.level(limit, "σ²/(2κ)")
        takeaway += f"It levels off at σ²/(2κ) = {SQUARED_PERCENT.brief(limit, 3)}."
    details = [
        "Vasicek's short rate is an Ornstein–Uhlenbeck (OU) process, and $v$ is its variance at "
        "time $t$. The unit %² is a squared percentage point: "
        "a variance of 4\u00a0%² is a standard "
        "deviation of 2%. Neither $r_0$ nor $\\theta$ affects it.",
        *revealed(law.steps, VARIANCE_STEPS, s),
    ]
    return View(law.result, chart, takeaway, details)


def variance_check(s: State) -> Check:
    from shortrate_core.symbolic import evaluate, ou_variance

    model = Vasicek(s.r0, s.kappa, s.theta, s.sigma)
    derived = float(evaluate(ou_variance().variance, t=s.time, **_ou_values(s)))
    methods = [Method(DERIVED, derived), Method(CORE, float(model.variance(s.time)))]
    if s.sigma > 0:
        solved = float(fokker_planck(model, [s.time]).variance()[-1])
        caveat = "The grid is too coarse for so narrow a density."
        name = "Fokker–Planck equation on a grid"
        methods.append(Method(name, solved, tolerance=0.005 * derived, caveat=caveat))
    return Check(f"Variance of the rate after {years(s.time)}", SQUARED_PERCENT, methods)


def variance_code(s: State) -> str:
    return f"""
from shortrate_core import symbolic

law = symbolic.ou_variance()
print(law.variance)
print(symbolic.evaluate(law.variance, {keywords(_ou_values(s) | {"t": s.time})}))
"""


def _cir(s: State) -> tuple[CIR, dict[str, float]]:
    model = cir_model(s)
    values = {"kappa": s.kappa, "theta": s.theta, "sigma": s.sigma_cir}
    for symbol, value in zip("κθσ", values.values(), strict=True):
        if value == 0:
            raise InputError(f"With {symbol} = 0, CIR has no limiting density. Raise {symbol}.")
    return model, values


def gamma_view(s: State) -> View:
    from shortrate_core.symbolic import cir_limit, evaluate

    (model, values), law = _cir(s), cir_limit()
    limit, now = model.stationary_law(), model.law(s.time)
    spread = evaluate(law.variance, **values) ** 0.5
    end = max(0.15, min(s.theta + 4 * spread, 0.6))
    # Points near θ and near the mean at time t resolve even a very narrow density.
    peaks = [(s.theta, spread), (model.mean(s.time), model.variance(s.time) ** 0.5)]
    close = [centre + width * np.linspace(-4, 4, 33) for centre, width in peaks]
    rates = np.unique(np.concatenate([end * np.linspace(0.04, 1, 50) ** 2, *close]))
    rates = rates[(rates >= min(end / 625, s.theta / 10)) & (rates <= max(end, s.r0 + 0.05))]
    chart = Chart(
        Axis("Short rate r", PERCENT, (0, 0.15)), Axis("Density", DENSITY, (0, 40)), height=370
    )
    # Below the Feller line the density has no top, so it must not set the axis.
    bounded = model.feller_ratio >= 1 - 1e-12
    chart.line(rates, limit.pdf(rates), CORE, GREY, width=9, opacity=0.35, stretch=bounded)
    derived = evaluate(law.density, r=rates, **values)
    chart.line(rates, derived, DERIVED, MODEL_COLOURS["CIR"], stretch=bounded)
    name = f"Exact density after {years(s.time)}"
    chart.line(rates, now.pdf(rates), name, PURPLE, dash="dash", width=1.5, stretch=False)
    chart.mark(s.theta, "θ")
    feller = (
        "The Feller condition a ≥ 1 holds, so the density stays bounded near zero."
        if bounded
        else "The Feller condition a ≥ 1 fails: the density is unbounded near zero, but its area "
        "is still 1, all of it above zero."
    )
    takeaway = (
        f"The limit is a gamma density with shape a = {num(model.feller_ratio)}, mean "
        f"{pct(evaluate(law.mean, **values))} and standard deviation {pct(spread)}. {feller}"
    )
    same = {key: s[key] for key in ("r0", "kappa", "theta", "sigma_cir")}
    details = [
        "$p$ is the density of the CIR rate after a very long time. The dashed line is the exact "
        "density at time $t$, starting from $r_0$: raise $t$ and it closes in on the limit. The "
        "steps below find the one density that stands still.",
        Link("Watch the density converge", "fokker_planck", {"model": "cir", **same}),
        *revealed(law.steps, GAMMA_STEPS, s),
    ]
    return View(law.result, chart, takeaway, details)


def gamma_check(s: State) -> Check:
    from shortrate_core.symbolic import cir_limit, evaluate

    model, values = _cir(s)
    derived = float(evaluate(cir_limit().density, r=s.theta, **values))
    integrated = float(stationary_density(model).pdf(s.theta))
    caveat = "The numerical integral is less accurate for so extreme a shape."
    methods = [
        Method(DERIVED, derived),
        Method(CORE, float(model.stationary_law().pdf(s.theta)), tolerance=1e-7 * derived),
        Method("Numerical integration", integrated, tolerance=1e-3 * derived, caveat=caveat),
    ]
    return Check("Limiting density at r = θ, per percentage point", DENSITY, methods)


def gamma_code(s: State) -> str:
    return f"""
from shortrate_core import symbolic

law = symbolic.cir_limit()
print(law.density)
# Per unit of rate, which is 100 percentage points.
print(symbolic.evaluate(law.density, {keywords({"r": s.theta} | _cir(s)[1])}))
"""
