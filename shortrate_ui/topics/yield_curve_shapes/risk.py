"""The market price of risk, the three parts of a yield, and how much yields move."""

from dataclasses import replace

import numpy as np

from shortrate_core.models.affine import AffineModel
from shortrate_core.pricing.yield_curve import (
    bond_volatility,
    excess_return,
    forward_volatility,
    yield_split,
    yield_volatility,
)
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import affine_model, model_colour
from shortrate_ui.palette import AMBER, GREEN, GREY, PURPLE
from shortrate_ui.state import State
from shortrate_ui.topics.yield_curve_shapes import settings as c
from shortrate_ui.units import BP, PER_YEAR, PERCENT, bp, num, pct, years

_CIR_CONVEXITY = (
    r"In CIR, $\lambda$ also changes the convexity. So the risk premium here is not quite the "
    "change in the yield that the tab *Price of risk* reports."
)


def price_of_risk(s: State) -> View:
    real, priced, T = affine_model(s), c.pricing_model(s), c.maturities(s)
    lam, colour, name = c.lam(s), model_colour(s), f"{num(s.maturity)}-year"
    chart = Chart(c.maturity_axis(s), c.YIELD)
    chart.line(T, priced.zero_rate(T), f"Yield with λ = {num(lam)}", colour, width=3.5)
    chart.line(T, real.zero_rate(T), "Yield with λ = 0", GREY, dash="dash")
    chart.mark(s.maturity)

    reward = chart.beside(
        Axis("Volatility", PERCENT, (0, 0.1)),
        Axis("Expected return above r₀", BP, (-0.015, 0.015)),
        share=0.42,
    )
    reward.line(bond_volatility(priced, T), excess_return(real, priced, T), "", colour)
    risk, extra = bond_volatility(priced, s.maturity), excess_return(real, priced, s.maturity)
    reward.points([risk], [extra], "", colour, labels=[f"{name} bond"], textposition="top left")

    change = priced.zero_rate(s.maturity) - real.zero_rate(s.maturity)
    if lam == 0:
        takeaway = "With λ = 0 risk earns nothing: each bond is expected to return the short rate."
    elif abs(change) < 1e-13:
        takeaway = "The rate carries no risk to speak of here, so its price changes no yield."
    else:
        takeaway = (
            f"λ = {num(lam)} {'raises' if change > 0 else 'lowers'} the {name} yield by "
            f"{c.gap(abs(change))}. "
        )
        takeaway += (
            f"That bond has a volatility of {pct(risk)}, and is now expected to return "
            f"{c.gap(abs(extra))} a year {'more' if extra > 0 else 'less'} than the short rate."
            if risk
            else "At r₀ = 0 the bond has no risk today; the change pays for risk that comes later."
        )
    root, slope = (r"\,r", r"-\lambda\sqrt{r_0}") if s.model == "cir" else ("", r"-\lambda")
    return View(
        rf"\text{{drift for pricing}} = {{\kappa(\theta - r) - \lambda\sigma{root}}},\qquad "
        rf"\frac{{\text{{expected return}} - r_0}}{{\text{{bond's volatility}}}} = {slope}",
        chart,
        takeaway,
        [
            r"Here $\kappa$ and $\theta$ describe how the rate really moves, as history would "
            "show it. Bonds are priced with another drift, the **risk-neutral** one, and the "
            r"**market price of risk** $\lambda$ sets the difference. A bond falls when the rate "
            r"rises, so a reward for holding it needs $\lambda < 0$.",
            "On the right, each point of the line is one maturity. The line is straight because "
            "every bond must pay the same reward per unit of risk. Otherwise a mix of two bonds "
            "would have no risk and beat the short rate.",
            "The shape of the curve follows from the risk-neutral parameters:",
            _comparison(real, priced, lam),
        ],
    )


def _comparison(real: AffineModel, priced: AffineModel, lam: float) -> Table:
    def row(label: str, model: AffineModel) -> list[str]:
        speed, limit = model.coefficients.gamma, c.long_yield(model)
        thresholds = ["–", "–"]
        if speed > 0:
            at = model.shape_thresholds()
            thresholds = [pct(at.yields_normal), pct(at.inverse)]
        long = "no limit" if limit is None else pct(limit)
        return [label, PER_YEAR.brief(speed), *thresholds, long, c.shape_name(model)]

    return Table(
        [
            "Price of risk",
            "Speed",
            "Normal up to",
            "Inverse from (the level)",
            "Long yield",
            "Shape",
        ],
        [row("λ = 0", real), row(f"λ = {num(lam)}", priced)],
    )


def three_parts(s: State) -> View:
    real, priced, T = affine_model(s), c.pricing_model(s), c.maturities(s)
    parts = yield_split(real, priced, T)
    chart = Chart(c.maturity_axis(s), Axis("Rate", PERCENT, (0.02, 0.07)))
    chart.line(T, priced.zero_rate(T), "Yield", model_colour(s), width=3.5)
    chart.line(T, parts.expectation, "Expectation", GREY, dash="dash")
    chart.mark(s.maturity)
    gaps = chart.beside(
        c.maturity_axis(s), Axis("Added to the expectation", BP, (-0.005, 0.015)), share=0.45
    )
    for values, name, colour, dash in (
        (parts.risk_premium, "Risk premium", GREEN, "dashdot"),
        (parts.convexity, "Convexity", AMBER, "dot"),
    ):
        gaps.band(T, 0.0, values, "", colour)
        gaps.line(T, values, name, colour, dash=dash)
    gaps.line(T, parts.risk_premium + parts.convexity, "Their sum", PURPLE, width=1.5)
    gaps.mark(s.maturity)

    here = yield_split(real, priced, s.maturity)
    takeaway = (
        f"The {num(s.maturity)}-year yield of {pct(priced.zero_rate(s.maturity), 3)} is an average "
        f"expected short rate of {pct(here.expectation, 3)}, "
        f"{'plus' if here.risk_premium >= 0 else 'less'} {bp(abs(here.risk_premium))} of risk "
        f"premium, less {bp(abs(here.convexity))} of convexity."
    )
    rows = []
    for maturity in sorted({1, 2, 5, 10, 30, s.maturity}):
        at = yield_split(real, priced, maturity)
        cells = [pct(at.expectation, 3), bp(at.risk_premium), bp(at.convexity)]
        rows.append([years(maturity), *cells, pct(priced.zero_rate(maturity), 3)])
    return View(
        r"R(T) = \tfrac{1}{T}\textstyle\int_0^T E\,r_t\,dt \;+\; \text{risk premium} \;+\; "
        r"\text{convexity}",
        chart,
        takeaway,
        [
            "The **expectation** is the average short rate that is really expected up to the "
            r"maturity. The **risk premium** is what the price of risk $\lambda$ adds to that "
            r"average; it has the sign of $-\lambda$. **Convexity** is never positive: a bond "
            "gains more when rates fall than it loses when they rise, so uncertainty lifts its "
            "price and lowers its yield. The right panel shows the two corrections, whose sum is "
            "the gap between the lines on the left.",
            *[_CIR_CONVEXITY] * (s.model == "cir"),
            Table(["Maturity", "Expectation", "Risk premium", "Convexity", "Yield"], rows),
        ],
    )


def volatility(s: State) -> View:
    model, T = affine_model(s), c.maturities(s)
    chart = Chart(c.maturity_axis(s), Axis("Annualised volatility", BP, (0, 0.024)))
    chart.line(T, yield_volatility(model, T), "Yield", model_colour(s), width=3.5)
    chart.line(T, forward_volatility(model, T), "Forward rate", PURPLE, dash="dash")
    if s.kappa > 0:
        for factor, name, dash in ((0.5, "half", "dot"), (2, "twice", "dashdot")):
            other = yield_volatility(replace(model, kappa=factor * s.kappa), T)
            chart.line(T, other, f"Yield with {name} the κ", GREY, dash=dash, width=1.5)
    short, here = model.volatility(s.r0), yield_volatility(model, s.maturity)
    chart.points([s.maturity], [here], "", model_colour(s), labels=[c.gap(here)])

    if short == 0:
        cause = "σ = 0" if model.sigma == 0 else "CIR's volatility σ√r is zero at r₀ = 0"
        takeaway = f"No yield has any volatility today, because {cause}."
    elif np.isclose(here, short, rtol=1e-12, atol=0):
        takeaway = (
            f"Without reversion a shock lasts, so every yield has the volatility {c.gap(short)}: "
            "the curve moves in parallel."
        )
    else:
        takeaway = (
            f"The short rate has a volatility of {c.gap(short)}, and the {num(s.maturity)}-year "
            f"yield {c.gap(here)}. So when the short rate rises by 100 bp, that yield rises by "
            f"{c.gap(0.01 * here / short)}."
        )
    noise = r"\sigma\sqrt{r_0}" if s.model == "cir" else r"\sigma"
    return View(
        rf"\text{{volatility of }} R(T) = {noise}\,\frac{{B(T)}}{{T}},\qquad "
        rf"\text{{volatility of }} f(T) = {noise}\,B'(T)",
        chart,
        takeaway,
        [
            "A volatility is the standard deviation of a short move, scaled to one year. $B(T)$ "
            "says how strongly the bond's price reacts to the short rate. Reversion undoes a "
            "shock in time, so distant forward rates hardly react, and a yield, which averages "
            r"the forwards, reacts less the longer it is. A larger $\kappa$ makes yields calmer.",
            "One shock drives every maturity, so in these models all yields move together. Their "
            "volatility never rises with maturity, unless the risk-neutral speed of reversion is "
            "negative. Market volatilities often have a hump at a few years, which neither model "
            "can produce with a rate that reverts.",
        ],
    )
