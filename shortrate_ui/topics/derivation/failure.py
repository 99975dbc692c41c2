"""Where the affine guess fails: a volatility proportional to the rate."""

import numpy as np

from shortrate_core.models.ckls import CKLS
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Check, Method, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.derivation.bond import DERIVED, keywords
from shortrate_ui.topics.derivation.settings import FAILURE_STEPS
from shortrate_ui.topics.derivation.steps import revealed
from shortrate_ui.units import BP, PERCENT, Unit, pct, years

MATCHED_RATE = 0.05
QUOTED_RATE = 0.10
SQUARED_PERCENT = Unit("%² a year", 1e4)
BP_A_YEAR = Unit("bp a year", 1e4)
MODELS = (("Vasicek", 0.0, "0", "dot"), ("CIR", 0.5, "½", "dash"), ("CKLS", 1.0, "1", "solid"))

_TWO_GAMMAS = r"In the steps below, $\gamma$ is the speed of reversion, and not the power of $r$."


def _values(s: State) -> dict[str, float]:
    return {"kappa": s.kappa, "theta": s.theta, "sigma": s.sigma_r, "tau": s.maturity}


def left_over(s: State) -> float:
    """The residual of the guess at the quoted rate."""
    from shortrate_core.symbolic import catalogue, evaluate

    return float(evaluate(catalogue.guess_residual("proportional"), r=QUOTED_RATE, **_values(s)))


def failure_view(s: State) -> View:
    from shortrate_core.symbolic import catalogue, evaluate

    rates = np.linspace(0, 0.15, 31)
    across = Axis("Short rate r", PERCENT, (0, 0.15))
    chart = Chart(across, Axis("Variance", SQUARED_PERCENT, (0, 0.0024)), height=370)
    right = chart.beside(across, Axis("Residual", BP_A_YEAR, (-0.0005, 0.012)), share=0.5)
    for name, gamma, label, dash in MODELS:
        colour, sigma = MODEL_COLOURS[name], s.sigma_r * MATCHED_RATE ** (1 - gamma)
        variance = CKLS(MATCHED_RATE, 0.0, 0.0, sigma, gamma).volatility(rates) ** 2
        chart.line(rates, variance, f"{name}, γ = {label}", colour, dash=dash)
        formula = catalogue.guess_residual("proportional" if gamma == 1 else name.lower())
        residual = evaluate(formula, r=rates, **(_values(s) | {"sigma": sigma}))
        right.line(rates, residual, name, colour, dash=dash, showlegend=False)
    if s.sigma_r == 0:
        takeaway = "With σ = 0 there is no term in r², and the guess works. Raise σ to break it."
    else:
        takeaway = (
            "With γ = 1 the variance is a parabola in r, and nothing in the guess can cancel it. "
            f"For a bond with {years(s.maturity)} left and a rate of {pct(QUOTED_RATE, 0)}, the "
            f"guessed price earns {BP.brief(left_over(s), 3)} a year too much: an arbitrage."
        )
    steps = catalogue.standard_derivation("proportional", s.notation, False).steps
    details = [
        r"The CKLS model has the volatility $\sigma r^{\gamma}$: "
        r"Vasicek is $\gamma = 0$ and CIR is "
        r"$\gamma = \tfrac12$. **Left:** the variance rate $\sigma^2 r^{2\gamma}$, with each "
        f"$\\sigma$ scaled so that the three meet at {pct(MATCHED_RATE, 0)}. **Right:** the "
        "residual, which is what the guess leaves of the bond equation, as a share of the price, "
        "once $A$ and $B$ have removed the constant term and the term in $r$. It is the "
        "risk-neutral expected return beyond $r$, and must be zero. A basis point (bp) is 0.01%.",
        *[_TWO_GAMMAS] * (s.notation == "eta-gamma"),
        *revealed(steps, FAILURE_STEPS, s),
    ]
    equation = r"dr = \kappa(\theta - r)\,dt + \sigma r^{\gamma}\,dW, \qquad \gamma = 1"
    return View(equation, chart, takeaway, details)


def failure_check(s: State) -> Check:
    from shortrate_core.symbolic import numeric

    guess = Vasicek(QUOTED_RATE, s.kappa, s.theta, 0.0)
    volatility = s.sigma_r * QUOTED_RATE
    by_differences = numeric.residual_by_differences(guess, volatility, s.maturity)
    methods = [
        Method(DERIVED, left_over(s)),
        Method("Finite differences of the guessed price", by_differences, tolerance=1e-6),
    ]
    return Check(f"Residual of the guess at r = {pct(QUOTED_RATE, 0)}, a year", BP, methods, 2)


def failure_code(s: State) -> str:
    return f"""
from shortrate_core import symbolic
from shortrate_core.symbolic.catalogue import guess_residual

print(symbolic.derive("kappa*(theta - r)", "sigma*r").is_affine)
residual = guess_residual("proportional")
print(symbolic.evaluate(residual, {keywords({"r": QUOTED_RATE} | _values(s))}))
"""
