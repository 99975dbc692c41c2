"""Exercises on models that are given by their formulas."""

import math

from shortrate_core.models.formula_model import FormulaModel
from shortrate_ui.blocks import Math
from shortrate_ui.practice.answers import Expression, Number, Pick
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import PERCENT, tex

kinds = Kinds("your_model")
_VERDICTS = ("Yes", "No, because of the drift", "No, because of the volatility")
# Each pair of formulas, its verdict and the reason.
_MODELS = (
    ("0.5*(0.05 - r)", "0.1*sqrt(r)", 0, "The variance is $0.01r$."),
    ("0.002", "0.01", 0, "Constants are straight lines too."),
    ("0.01 - 0.2*r", "sqrt(0.0001 + 0.004*r)", 0, "The variance is $0.0001 + 0.004r$."),
    ("0.5*(0.05 - r)", "0.3*r", 2, "The volatility is a straight line, but its square is not."),
    ("0.01*r", "0.2*r", 2, "The variance is $0.04r^2$."),
    ("0.5*(0.05 - r)", "r^1.5", 2, "The variance is $r^3$."),
    ("8*r*(0.05 - r)", "0.05*sqrt(r)", 1, "The drift has a term in $r^2$."),
    ("0.1*(0.2 - sqrt(r))", "0.05*sqrt(r)", 1, r"The drift has a term in $\sqrt r$."),
)


def _equation(model: FormulaModel) -> Math:
    drift, volatility = model.formulas
    return Math(rf"dr = \big[{drift.latex}\big]\,dt + {volatility.latex}\,dW")


@kinds.add("Is it affine?")
def affine(dice: Dice) -> Exercise:
    drift, volatility, verdict, reason = dice.pick(_MODELS)
    return Exercise(
        [
            _equation(FormulaModel(drift, volatility, 0.04)),
            "This drift is risk-neutral. Do bonds cost $Ae^{-Br}$ in this model?",
        ],
        Pick(_VERDICTS, _VERDICTS[verdict]),
        "Look at the drift, and at the square of the volatility.",
        [f"The drift and the variance must both be straight lines in $r$. {reason}"],
        {"view": "affine", "drift": drift, "volatility": volatility},
        {"drift": drift, "volatility": volatility},
    )


@kinds.add("Apply Itô's lemma")
def ito(dice: Dice) -> Exercise:
    kappa, level, sigma = dice.pick((0.2, 0.5)), dice.pick((3, 3.5)), dice.pick((0.2, 0.3, 0.4))
    pull = f"-{kappa}*({level} + ln(r))"
    answer = f"r*({pull} + {sigma}^2/2)"
    return Exercise(
        [
            rf"The logarithm $x = \ln r$ follows $dx = -{tex(kappa)}({tex(level)} + x)\,dt + "
            rf"{tex(sigma)}\,dW$. What is the drift of $r$ itself?"
        ],
        Expression(
            answer, {"r": (0.01, 0.2)}, {"Itô's second-order term is missing.": f"r*({pull})"}
        ),
        r"For $r = e^x$, Itô's lemma gives $dr = r\,dx + \tfrac12 r\,(dx)^2$.",
        [
            rf"Here $(dx)^2 = {tex(sigma**2)}\,dt$. So the drift is $r$ times that of $x$, plus "
            rf"${tex(sigma**2 / 2)}\,r$. The volatility is ${tex(sigma)}\,r$."
        ],
        {"drift": answer, "volatility": f"{sigma}*r"},
        {"kappa": kappa, "level": level, "sigma": sigma},
    )


@kinds.add("The typical Dothan path")
def median(dice: Dice) -> Exercise:
    r0, sigma, t = dice.number(0.03, 0.06, 0.005), dice.pick((0.2, 0.25, 0.3)), dice.pick((10, 20))
    value = r0 * math.exp(-(sigma**2) * t / 2)
    return Exercise(
        [
            rf"A rate starts at {tex(100 * r0)}% and follows $dr = {tex(sigma)}\,r\,dW$. "
            rf"What is its "
            f"median after {t} years?"
        ],
        Number(value, PERCENT, 1e-4, {"That is the mean, which a few high paths hold up.": r0}),
        r"$\ln r$ is normal, and by Itô's lemma its drift is $-\tfrac12\sigma^2$.",
        [
            Math(
                rf"r_0e^{{-\sigma^2t/2}} = {tex(r0)}\,e^{{-{tex(sigma**2 * t / 2)}}} = {tex(value)}"
            )
        ],
        {"view": "density", "drift": "0", "volatility": f"{sigma}*r", "r0": r0, "horizon": t},
        {"r0": r0, "sigma": sigma, "t": t},
    )
