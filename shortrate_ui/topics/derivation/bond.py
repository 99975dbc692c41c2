"""The derived bond price: its steps, and its numbers beside two other methods."""

from typing import TYPE_CHECKING

import numpy as np

from shortrate_core.checks import InputError
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Check, Math, Method, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREY, MODEL_COLOURS, PURPLE
from shortrate_ui.state import State
from shortrate_ui.topics.derivation.settings import (
    MATURITY,
    NAMES,
    pricing_model,
    risk_price,
    symbol_values,
)
from shortrate_ui.topics.derivation.steps import written_out
from shortrate_ui.units import PERCENT, PLAIN, YEARS, num, pct, years

if TYPE_CHECKING:
    from shortrate_core.symbolic import Derivation

DERIVED, CORE, NUMERICAL = "Derived by SymPy", "Textbook formula", "Numerical ODE solution"
# The drift, the volatility and the market price of risk, as `symbolic.derive` takes them.
FORMULAS = {
    "vasicek": ("kappa*(theta - r)", "sigma", "lam"),
    "cir": ("kappa*(theta - r)", "sigma*sqrt(r)", "lam*sqrt(r)"),
    "ho-lee": ("theta", "sigma", "lam"),
    "affine": ("kappa*(theta - r)", "sqrt(alpha*r + beta)", "lam*sqrt(alpha*r + beta)"),
}


def _derivation(s: State) -> "Derivation":
    """The derivation in the letters of the sliders."""
    from shortrate_core.symbolic import catalogue

    if s.model == "ho-lee":
        return catalogue.constant_drift_derivation(s.risk)
    return catalogue.standard_derivation(s.model, "kappa-theta", s.risk)


def _derived_yield(s: State) -> float:
    from shortrate_core.symbolic import evaluate

    return float(evaluate(_derivation(s).zero_rate, r=s.r0, tau=s.maturity, **symbol_values(s)))


def _outcome(s: State) -> str:
    """The yield at the chosen maturity, and what becomes of it at the long end."""
    from shortrate_core.symbolic import evaluate

    model, formula = pricing_model(s), _derivation(s).long_yield
    start = f"the yield for {years(s.maturity)} is {pct(_derived_yield(s))}"
    _, speed, slope, _ = model.coefficients
    if formula is not None and (speed > 0 or slope > 0):
        return f"{start}, and the long yield is {pct(evaluate(formula, **symbol_values(s)))}."
    try:
        return f"{start}, and with no drift and no shocks it stays at {pct(model.long_yield())}."
    except InputError:
        return f"{start}. B never levels off, so there is no long yield."


def formula_view(s: State) -> View:
    from shortrate_core.symbolic import evaluate, numeric

    model, derivation, values = pricing_model(s), _derivation(s), symbol_values(s)
    assert derivation.result is not None
    times = MATURITY.high * np.linspace(0, 1, 31) ** 1.5
    dots = np.arange(0, MATURITY.high + 1, 3)
    maturity = Axis("Maturity τ", YEARS, (0, MATURITY.high))
    chart = Chart(maturity, Axis("B", YEARS, (0, 4)), height=370)
    right = chart.beside(maturity, Axis("ln A", PLAIN, (-1.6, 0)), share=0.5)
    colour = MODEL_COLOURS[NAMES[s.model]]
    unknowns = zip(
        (chart, right),
        (derivation.B, derivation.log_A),
        (model.B, model.log_A),
        numeric.solve_numerically(model.coefficients, dots),
        strict=True,
    )
    for panel, formula, closed_form, stepped in unknowns:
        first = panel is chart
        derived = evaluate(formula, tau=times, **values)
        panel.line(times, closed_form(times), CORE, GREY, width=9, opacity=0.35, showlegend=first)
        panel.line(times, derived, DERIVED, colour, showlegend=first)
        panel.points(
            dots, stepped, NUMERICAL, PURPLE, symbol="circle-open", size=11, showlegend=first
        )
        panel.mark(s.maturity, "τ")

    B, log_A = (evaluate(f, tau=s.maturity, **values) for f in (derivation.B, derivation.log_A))
    check = yield_check(s)
    verdict = "agree" if all(map(check.agrees, check.methods)) else "differ: see the cross-check"
    takeaway = (
        f"The three methods {verdict}. At τ = {years(s.maturity)}, B = {num(B)} and "
        f"ln A = {num(round(log_A, 12))}. From r₀ = {pct(s.r0)}, {_outcome(s)}"
    )
    details: list[Block] = [
        f"{derivation.result.text} $B$ says how strongly the price reacts to the short rate, and "
        "$A$ is the price when the short rate is zero. The yield is $(Br - \\ln A)/\\tau$, and the "
        "long yield is its limit at long maturities. SymPy, a computer algebra system, found:",
        Math(derivation.result.latex, copy=True),
        "The thin line is this formula. The wide grey line is the textbook formula that the other "
        "pages use, which is programmed separately. The circles use no formula: they come from "
        "small steps through the two ordinary differential equations (ODEs) for $B$ and $A$. Where "
        "a parameter at zero makes the formula read $0/0$, the line is its limit.",
        Buttons({"Derive it step by step": {"view": "steps", "step": 1}}),
    ]
    return View(derivation.result.equations[0], chart, takeaway, details)


def steps_view(s: State) -> View:
    from shortrate_core.symbolic import catalogue

    steps = catalogue.standard_derivation(s.model, s.notation, s.risk).steps
    # The motion that prices bonds stays in sight throughout.
    equation = steps[0].equations[-1]
    try:
        held = ", and the drift held constant" if s.model == "ho-lee" else ""
        takeaway = f"Where this leads: with the numbers under More{held}, {_outcome(s)}"
    except InputError as error:
        takeaway = f"The algebra needs no numbers, but those under More do not fit. {error}"
    if s.all:
        return View(equation, written_out(steps), takeaway)
    buttons = {
        "Back": {"step": s.step - 1} if s.step > 1 else None,
        "Next step": {"step": s.step + 1} if s.step < len(steps) else None,
    }
    main = [Buttons(buttons), *written_out([steps[s.step - 1]], s.step)]
    earlier = ["### The steps so far", *written_out(steps[: s.step - 1])] if s.step > 1 else []
    return View(equation, main, takeaway, earlier)


def yield_check(s: State) -> Check:
    from shortrate_core.symbolic import numeric

    model = pricing_model(s)
    stepped = numeric.numerical_zero_rate(model.coefficients, s.r0, s.maturity)
    derived = _derived_yield(s)
    tolerance = 1e-9 * max(abs(derived), 1)
    methods = [
        Method(DERIVED, derived),
        Method(CORE, float(model.zero_rate(s.maturity)), tolerance=tolerance),
        Method(NUMERICAL, stepped, tolerance=tolerance),
    ]
    return Check(f"{NAMES[s.model]} yield for {years(s.maturity)}", PERCENT, methods, digits=6)


def yield_code(s: State) -> str:
    drift, volatility, risk = FORMULAS[s.model]
    values = {"r": s.r0, "tau": s.maturity} | symbol_values(s) | {"lam": risk_price(s)}
    del values["lambda"]
    return f"""
from shortrate_core import symbolic

bond = symbolic.derive("{drift}", "{volatility}", risk_price="{risk}")
print(bond.B, bond.log_A, sep="\\n")
print(symbolic.evaluate(bond.zero_rate, {keywords(values)}))
"""


def keywords(values: dict[str, float]) -> str:
    return ", ".join(f"{name}={value:.10g}" for name, value in values.items())
