"""Sums of two factors: a risk-free rate plus a credit spread, and two-factor CIR++."""

import numpy as np

from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import AMBER, GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.two_factors.settings import MATURITY, SUM, credit, shifted
from shortrate_ui.units import BP, PERCENT, bp, pct

_T = np.linspace(0, 20, 101)
_PRODUCT = r"P = P_1(x)\,P_2(y)"


def sums(s: State) -> View:
    return _fitted(s) if s.sum == "shifted" else _credit(s)


def _credit(s: State) -> View:
    model, colour = credit(s), MODEL_COLOURS[SUM.options[s.sum]]
    risky, free, alone = model.zero_rate(_T), model.first.zero_rate(_T), model.second.zero_rate(_T)
    chart = Chart(MATURITY, Axis("Yield", PERCENT, (0.01, 0.06)))
    lower = chart.below(Axis("Spread", BP, (0, 0.04)), share=0.38)
    chart.band(_T, free, risky, "", AMBER)
    chart.line(_T, risky, "Risky borrower", colour, width=3.5)
    chart.line(_T, free, "Risk-free", GREY, dash="dash")
    lower.line(_T, model.spread(_T), "Their gap", AMBER)
    if model.rho:
        lower.line(_T, alone, "The gap if ρ = 0", GREY, dash="dot", width=2)

    spread = float(model.spread(10.0))
    effect = spread - float(model.second.zero_rate(10.0))
    finding = (
        f"The credit spread is {bp(s.spread, 0)} on the shortest loan, and {bp(spread, 0)} on a "
        f"10-year bond, which yields {pct(model.zero_rate(10.0))}. "
    )
    if abs(effect) < 1e-12:
        why = "One factor is certain" if model.rho else "The two factors are independent"
        finding += f"{why}, so the two yield curves simply add up."
    else:
        change, risk = ("adds", "less") if effect > 0 else ("takes off", "more")
        finding += (
            f"The correlation {change} {BP.brief(abs(effect), 2)}: it makes the sum vary {risk}, "
            "and variance lowers a yield."
        )
    details: list[Block] = [
        "A borrower who may default pays the risk-free rate $x$ plus a **credit spread** $y$. In a "
        "monetary union, $x$ is common to all members and each has its own $y$. Each factor is "
        r"pulled to its own level $\theta_i$ at its own speed $\kappa_i$, and $P_1$ and $P_2$ are "
        "their one-factor bond prices. The parameters are risk-neutral and made up for teaching.",
        "The same short rate can now be mostly risk-free rate or mostly spread. If the two revert "
        "at different speeds, those cases have different curves. Two speeds also allow shapes that "
        "one Vasicek or CIR factor cannot make, such as a curve that dips and then rises.",
        "CIR factors keep the rate and the spread from going negative. They must be independent, "
        r"as a correlation would put $\sqrt{xy}$ into the bond equation and spoil the formula."
        if s.sum == "cir"
        else r"Vasicek factors may have any correlation $\rho$, but the spread can go negative. "
        r"$B_i = (1 - e^{-\kappa_i s})/\kappa_i$ is the sensitivity to factor $i$ of a bond with "
        "$s$ years to run.",
    ]
    cross = r"\,\exp\big(\rho\,\sigma_1\sigma_2\textstyle\int_0^\tau B_1B_2\,ds\big)"
    equation = rf"r = x + y, \qquad {_PRODUCT}" + cross * (s.sum == "vasicek")
    return View(equation, chart, finding, details)


def _fitted(s: State) -> View:
    model, colour = shifted(s), MODEL_COLOURS["CIR++"]
    T, marks = model.curve.sample_times(20.0, 201), np.arange(0, 21, 2)
    shift, plain = model.shift(T), model.unshifted.zero_rate(T)
    chart = Chart(
        time_axis(20, "Maturity, or time t"),
        Axis("Yield", PERCENT, (0.01, 0.06)),
    )
    lower = chart.below(Axis("φ(t)", PERCENT, (-0.01, 0.03)), share=0.38)
    chart.line(T, model.zero_rate(T), "With the shift", colour, width=3.5)
    chart.points(marks, model.curve.zero_rate(marks), "Today's curve", GREY, symbol="diamond")
    chart.line(T, plain, "x + y alone", MODEL_COLOURS["CIR"], dash="dash")
    lower.line(T, shift, "Shift φ(t)", colour, dash="dot")
    lowest = float(shift.min())
    floor = (
        f"Its low is {PERCENT.brief(lowest, 3)}, so it no longer rules out negative rates."
        if lowest < 0
        else f"For 20 years it stays at or above {pct(lowest)}, and so does the short rate."
    )
    finding = (
        f"The two CIR factors alone give a 10-year yield of {pct(model.unshifted.zero_rate(10.0))}."
        f" The shift makes that today's {pct(model.zero_rate(10.0))}, and fits every other "
        f"maturity too. {floor}"
    )
    details = [
        r"**Two-factor CIR++** adds a fixed function $\varphi(t)$ to two independent CIR factors. "
        r"It is today's forward rate $f(0, t)$ less the forward rates $f_1$ and $f_2$ that each "
        r"factor would give alone. As $x$ and $y$ are never negative, $\varphi(t)$ is a floor "
        "under the short rate.",
        "Independence has a price. Two-factor Hull–White needs a negative correlation to make a "
        "hump in volatility, and this model has none to offer.",
    ]
    equation = r"r = x + y + \varphi(t), \qquad \varphi(t) = f(0, t) - f_1(0, t) - f_2(0, t)"
    return View(equation, chart, finding, details)
