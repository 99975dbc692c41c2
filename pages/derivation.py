"""From the bond equation to a formula, by computer algebra."""

import shortrate_ui.startup
from shortrate_ui.blocks import Block, Check, Math
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.state import State
from shortrate_ui.topics.derivation import bond, failure, laws
from shortrate_ui.topics.derivation import settings as c

page = Page("derivation", symbolic=True)

page.view("formula", "The formula", [c.MODEL, *c.PARAMETERS, c.MATURITY], more=[c.R0, c.RISK])(
    bond.formula_view
)
page.view(
    "steps",
    "Step by step",
    [c.MODEL, c.NOTATION, c.RISK, c.ALL, c.STEP],
    more=[c.R0, *c.PARAMETERS, c.MATURITY],
)(bond.steps_view)
page.view(
    "failure",
    "Where it fails",
    [c.SIGMA_PROPORTIONAL, c.KAPPA, c.MATURITY, c.NOTATION, c.FAILURE_STEPS],
    more=[c.THETA],
)(failure.failure_view)
page.view("variance", "OU variance", [c.KAPPA, c.SIGMA, c.TIME, c.VARIANCE_STEPS])(
    laws.variance_view
)
page.view("gamma", "CIR limit", [c.KAPPA, c.THETA, c.SIGMA_CIR, c.R0, c.TIME, c.GAMMA_STEPS])(
    laws.gamma_view
)

page.try_this(
    Scenario(
        "Three times the volatility",
        "In Vasicek, σ goes from 1.5% to 4.5%. What happens to B?",
        options=("It rises", "It falls", "Nothing"),
        answer="Nothing",
        settings={"view": "formula", "sigma": 0.045},
        why="Vasicek's variance does not depend on r, so it lands in the constant term. "
        "That is the equation for A. Only in CIR and its relatives does σ reach B.",
    ),
    Scenario(
        "Zero over zero",
        "Vasicek's B has κ in its denominator. What is B at κ = 0?",
        options=("Infinite", "Zero", "The time to maturity"),
        answer="The time to maturity",
        settings={"view": "formula", "kappa": 0.0},
        why="The numerator vanishes too, and the limit is B = τ, as in Ho–Lee. With no pull back, "
        "a move in the short rate lasts for the whole life of the bond.",
    ),
    Scenario(
        "The sign of λ",
        "The market price of risk goes from −0.1 to +0.5. What happens to the long yield?",
        options=("It rises", "It falls", "Nothing"),
        answer="It falls",
        settings={"view": "formula", "lam": 0.5},
        why="Bonds are priced with the drift less λσ, so the long yield holds the term −λσ/κ. "
        "A positive reward for holding long bonds needs λ below zero.",
    ),
    Scenario(
        "Volatility σr",
        "The volatility σr is a straight line in r. Does the affine guess work?",
        options=("Yes", "No"),
        answer="No",
        settings={"view": "failure"},
        why="The bond equation holds the variance, not the volatility. σ²r² adds a term in r² to "
        "the constant and the term in r. That makes three equations for two unknowns.",
    ),
    Scenario(
        "Stronger reversion",
        "κ goes from 0.3 to 1.2. What happens to the variance of the rate?",
        options=("It rises", "It falls"),
        answer="It falls",
        settings={"view": "variance", "kappa": 1.2},
        why="The shocks are as large as before, and the pull removes variance four times as fast. "
        "The limit σ²/(2κ) falls to a quarter.",
    ),
    Scenario(
        "Break the Feller condition",
        "With σ = 0.25, CIR has 2κθ < σ². Does its limiting density still exist?",
        options=("Yes", "No", "Yes, but partly below zero"),
        answer="Yes",
        settings={"view": "gamma", "sigma_cir": 0.25},
        why="The derivation needs only a > 0. With a below 1 the density shoots up near zero, but "
        "its area stays 1, and none of it lies below zero.",
    ),
)

CHECKS = {
    "failure": (failure.failure_check, failure.failure_code),
    "variance": (laws.variance_check, laws.variance_code),
    "gamma": (laws.gamma_check, laws.gamma_code),
}
YIELD = (bond.yield_check, bond.yield_code)


@page.cross_check
def checks(s: State) -> list[Check]:
    return [CHECKS.get(s.view, YIELD)[0](s)]


@page.maths
def maths(s: State) -> list[Block]:
    return [
        r"Write $m(r)$ for the risk-neutral drift of the short rate and $s(r)$ for its volatility. "
        r"The price $P$ of a bond with $\tau$ years left obeys the bond equation",
        Math(
            r"\frac{\partial P}{\partial \tau} = \tfrac12 s^2 \frac{\partial^2 P}{\partial r^2}"
            r" + m \frac{\partial P}{\partial r} - rP, \qquad P = 1 \text{ at } \tau = 0."
        ),
        r"The guess $P = A(\tau)\,e^{-B(\tau) r}$ turns it into",
        Math(r"(\ln A)' - B' r = \tfrac12 s(r)^2 B^2 - m(r) B - r,"),
        r"where a prime is a derivative in $\tau$. The left side is *affine* in $r$: a straight "
        "line. The right side can match it at every maturity only if $m$ and $s^2$ are straight "
        "lines too. With $m = \\eta - \\gamma r$ and $s^2 = \\alpha r + \\beta$, match the slopes "
        "and the intercepts:",
        Math(
            r"B' = 1 - \gamma B - \tfrac12 \alpha B^2, \qquad"
            r" (\ln A)' = -\eta B + \tfrac12 \beta B^2."
        ),
        r"Vasicek has $\alpha = 0$, CIR has $\beta = 0$, and Ho–Lee "
        r"has $\alpha = \gamma = 0$. This "
        r"$\gamma$ is a speed of reversion, not the exponent in $\sigma r^{\gamma}$. An equation "
        "with the square of its unknown, like the first, is called a Riccati equation.",
        *notations(s),
    ]


def notations(s: State) -> list[Block]:
    model = c.shown_model(s)
    if model == "ho-lee":
        return other_notations(0.0, None, s.sigma)
    if model == "affine":
        return [c.affine_letters(s)]
    sigma, power = {"vasicek": (s.sigma, 0.0), "cir": (s.sigma_cir, 0.5)}.get(model, (s.sigma_r, 1))
    return other_notations(s.kappa, s.theta, sigma, power)


@page.python
def code(s: State) -> str:
    return CHECKS.get(s.view, YIELD)[1](s)


if __name__ == "__main__":
    page.show()
