"""The closest that constant parameters come to the curve."""

import numpy as np

from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import curve_quotes, edit_as_table
from shortrate_ui.palette import GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.curve_fitting.settings import best, rate_axis
from shortrate_ui.units import BP, YEARS, bp, num, pct, term

_SYMBOLS = {"r0": "r₀", "kappa": "κ", "theta": "θ", "sigma": "σ"}


def _usual(T: float) -> float:
    """A swap ends a few days after its anniversary."""
    return round(T) if T > 1 and abs(T - round(T)) < 0.04 else T


def best_fits(s: State) -> View:
    quoted, rates = map(np.array, curve_quotes(s))
    fits = {"Vasicek": best(s, "vasicek"), "CIR": best(s, "cir")}
    T = np.linspace(0, quoted[-1], 201)
    chart = Chart(Axis("Maturity T", YEARS, (0, T[-1]), fixed=True), rate_axis("Zero rate", rates))
    lower = chart.below(Axis("Error", BP, (-0.003, 0.003)))
    lower.level(0.0)
    rows = []
    styles = (("solid", "circle"), ("dash", "diamond-open"))
    for (name, fit), (dash, symbol) in zip(fits.items(), styles, strict=True):
        colour, model = MODEL_COLOURS[name], fit.model
        chart.line(T, model.zero_rate(T), f"Best {name}", colour, dash=dash)
        lower.line(quoted, fit.errors, "", colour, dash=dash, width=1.5)
        lower.points(quoted, fit.errors, "", colour, symbol=symbol, size=7)
        rows.append(
            [
                name,
                pct(model.r0),
                num(model.kappa, 3),
                pct(model.theta),
                num(model.sigma, 3) if name == "CIR" else pct(model.sigma),
                bp(fit.rms_error),
                bp(np.abs(fit.errors).max()),
                ", ".join(_SYMBOLS[key] for key in fit.at_limit) or "no",
            ]
        )
    chart.points(quoted, rates, "Today's curve", GREY)

    vasicek, cir = fits.values()
    worst = int(np.abs(vasicek.errors).argmax())
    finding = (
        f"The best Vasicek curve misses by {bp(vasicek.rms_error)} (root mean square), and the "
        f"best CIR curve by {bp(cir.rms_error)}. "
    )
    if abs(vasicek.errors[worst]) >= 5e-6:
        finding += (
            f"Vasicek's worst miss is {bp(abs(vasicek.errors[worst]))}, on the "
            f"{term(_usual(quoted[worst]))} rate. "
        )
    if rates.min() < 0:
        finding += "CIR cannot give a negative yield at all."
    elif s.free_sigma and vasicek.model.sigma > 0.03:
        finding += f"The search takes Vasicek's σ to {pct(vasicek.model.sigma, 1)}, which is huge."
    header = ["Model", "r₀", "κ", "θ", "σ", "Root mean square error", "Largest", "At a limit"]
    details: list[Block] = [
        r"The zero rate $R(T) = -\ln P(0, T)/T$ is the yield of a bond that pays 1 at $T$ and "
        "costs $P(0, T)$ today. The points are today's zero rates, and the lower panel is the "
        "model less the points, in basis points (1 bp is 0.01%). In these two models a curve "
        "can only rise, fall or have one hump. A model that misprices plain bonds will misprice "
        "options on them, so the other tabs let a parameter depend on time.",
        Table(header, rows),
        r"The search sets today's short rate $r_0$, the speed $\kappa$ and the level $\theta$. The "
        r"volatility $\sigma$ stays at its slider unless you fit it too. The limits are 0.01 to "
        r"5 for $\kappa$, at most 10% for Vasicek's $\sigma$ and 0.5 for CIR's, and at least 0 for "
        r"CIR's $r_0$ and $\theta$. Very different parameters give almost the same curve, so do "
        "not read them as estimates of how the rate moves.",
        *edit_as_table(s),
    ]
    equation = r"\min \; \sum_i \big(R_{\text{model}}(T_i) - R_{\text{today}}(T_i)\big)^2"
    return View(equation, chart, finding.strip(), details)
