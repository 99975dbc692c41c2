"""Exercises on matching models to each other, and on choosing one."""

import math

import numpy as np

from shortrate_core.comparison.matching import Target, matched
from shortrate_core.comparison.measures import laws, yield_volatility
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Math, Table
from shortrate_ui.practice.answers import Match, Number, Pick
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.topics.compare_models.answers import ANSWERS
from shortrate_ui.topics.compare_models.settings import KAPPA, NAMES, SD, model_of
from shortrate_ui.units import BP, PERCENT, PLAIN, YEARS, bp, num, tex, years

kinds = Kinds("compare_models")
_NEEDS = {
    "positive": "a rate that is never negative",
    "tails": "a fat upper tail",
    "options": "a formula for bond options",
    "reverting": "mean reversion",
    "volatility": "a hump in the yield volatilities",
    "lattice": "a simple recombining tree",
}
# Two needs, and models of which just one meets both. Each of the others plainly fails one.
_JOBS = (
    (("positive", "options"), ("vasicek", "cir", "hull_white", "black_karasinski")),
    (("tails", "reverting"), ("vasicek", "dothan", "hull_white", "black_karasinski")),
    (("options", "volatility"), ("cir", "ho_lee", "bdt", "two_factor")),
    (("options", "reverting"), ("dothan", "ho_lee", "hull_white", "black_karasinski")),
    (("positive", "reverting"), ("vasicek", "cir", "dothan", "ho_lee")),
    (("positive", "lattice"), ("vasicek", "ho_lee", "hull_white", "bdt")),
)


@kinds.add("Give CIR the same spread")
def matched_sigma(dice: Dice) -> Exercise:
    mean, sd = dice.number(0.03, 0.06, 0.005), dice.number(0.01, 0.02, 0.001)
    kappa, T = dice.number(0.1, 0.3, 0.05), dice.pick((2, 3, 5))
    target = Target(mean, mean, sd, T, kappa)
    value, normal = (model_of(kind, target).sigma for kind in ("cir", "vasicek"))
    slips = {
        "That is Vasicek's σ. In CIR the shocks are σ√r.": normal,
        "That is σ². Take its square root.": value**2,
        "That matches the long-run spread, which is not yet reached.": sd
        * math.sqrt(2 * kappa / mean),
    }
    return Exercise(
        [
            rf"A CIR model $dr = \kappa(\theta - r)\,dt + \sigma\sqrt r\,dW$ has κ = {num(kappa)} "
            f"and r₀ = θ = {rate(mean)}. Which σ gives the rate in {years(T)} a standard "
            f"deviation of {rate(sd)}?"
        ],
        Number(value, PLAIN, 2e-4, slips),
        r"The mean stays at $\theta$, so the variance is Vasicek's with $\sigma^2\theta$ in place "
        r"of $\sigma^2$.",
        [
            Math(r"\operatorname{Var} r_T = \sigma^2\theta\,\frac{1 - e^{-2\kappa T}}{2\kappa}"),
            Math(
                rf"\sigma = \frac{{{tex(sd)}}}{{\sqrt{{{tex(mean)} \times "
                rf"{tex((sd / normal) ** 2, 5)}}}}} = {tex(value)}"
            ),
            f"Vasicek needs σ = {num(normal)} for that spread: σ means something else there.",
        ],
        {"view": "profile", "model": "cir", "r0": mean, "mean": mean, "sd": sd}
        | {"kappa": kappa, "horizon": T},
        {"mean": mean, "sd": sd, "kappa": kappa, "T": T},
    )


@kinds.add("A lognormal tail")
def rare_high(dice: Dice) -> Exercise:
    mean, sd = dice.number(0.03, 0.06, 0.005), dice.number(0.01, 0.025, 0.001)
    target = Target(0.03, mean, sd, 10, 0.2)
    (median, value), (_, normal) = (
        laws(matched(kind, target), [10]).quantile([0.5, 0.999])[0].tolist()
        for kind in ("dothan", "vasicek")
    )
    variance = target.log_variance
    slips = {
        "That is a normal law's high. The lognormal tail is fatter.": normal,
        "ln r is centred on the median, which lies below the mean.": value * mean / median,
        "That uses the variance of ln r where its standard deviation belongs.": median
        * (value / median) ** math.sqrt(variance),
    }
    return Exercise(
        [
            f"In Dothan's model the rate in 10 years is lognormal. Its mean is {rate(mean)} and "
            f"its standard deviation {rate(sd)}. Which rate is exceeded with a chance of 1 in "
            "1,000? For a standard normal variable that level is 3.0902."
        ],
        Number(value, PERCENT, 5e-4, slips),
        r"With the mean $m$ and the standard deviation $s$, $\ln r$ has the variance "
        r"$v = \ln(1 + s^2/m^2)$ and the mean $\ln m - v/2$.",
        [
            Math(rf"v = \ln\big(1 + ({tex(sd)}/{tex(mean)})^2\big) = {tex(variance)}"),
            Math(rf"{tex(mean)}\,\exp\big(-v/2 + 3.0902\sqrt v\big) = {tex(value)}"),
            f"A normal rate with the same two moments gives only {PERCENT.show(normal)}.",
        ],
        {"view": "tails", "second": "dothan", "third": "none", "mean": mean, "sd": sd},
        {"mean": mean, "sd": sd},
    )


@kinds.add("Match the volatility structure")
def volatility_structure(dice: Dice) -> Exercise:
    hidden = {
        "kappa": dice.pick((0.05, 0.1, 0.3, 0.4, 0.5)),
        "sd": dice.number(0.01, 0.025, 0.0025),
    }
    maturities = np.linspace(0, 30, 61)

    def vasicek(kappa: float, sd: float) -> np.ndarray:
        return yield_volatility(matched("vasicek", Target(0.03, 0.04, sd, 10, kappa)), maturities)

    short, long = vasicek(**hidden)[[0, -1]]
    return Exercise(
        [
            "The dashed line is the volatility of each yield in a hidden Vasicek model. Find its "
            "κ, and the standard deviation of its rate at a horizon of 10 years."
        ],
        Match(
            (KAPPA.but(step=0.05, high=0.6, help=""), SD.but(step=0.0025)),
            hidden,
            maturities,
            lambda values: vasicek(**values),
            (Axis("Maturity", YEARS), Axis("Volatility of the yield", BP, (0, 0.03))),
            2e-4,
        ),
        "Only κ changes the line's shape. Get that right first, and then scale it.",
        [
            r"The $T$-year yield has the volatility $\sigma(1 - e^{-\kappa T})/(\kappa T)$. It "
            f"starts at σ = {bp(short, 0)}, and keeps {PERCENT.show(long / short, 1)} of that at "
            f"30 years, which takes κ = {num(hidden['kappa'])}. The standard deviation is then",
            Math(rf"\sigma\sqrt{{(1 - e^{{-20\kappa}})/(2\kappa)}} = {tex(hidden['sd'])}"),
        ],
        {"view": "volatility", **hidden},
        {},
    )


@kinds.add("Choose a model for the job")
def choose_model(dice: Dice) -> Exercise:
    needs, models = dice.pick(_JOBS)
    lacks = {m: [q for q in needs if ANSWERS[m][q].verdict != "Yes"] for m in models}
    (right,) = (m for m in models if not lacks[m])
    slips = {
        NAMES[m]: f"{NAMES[m]} lacks {_NEEDS[failed[0]]}. {ANSWERS[m][failed[0]].reason}"
        for m, failed in lacks.items()
        if failed
    }
    return Exercise(
        [f"You need {_NEEDS[needs[0]]}, and {_NEEDS[needs[1]]}. Which of these models has both?"],
        Pick([NAMES[m] for m in models], NAMES[right], slips),
        "Ask whether each model's rate is normal, χ² or lognormal, and what pulls it back.",
        [
            Table(
                ["Model", *(_NEEDS[q].capitalize() for q in needs)],
                [[NAMES[m], *(". ".join(ANSWERS[m][q]) for q in needs)] for m in models],
            )
        ],
        {"view": "profile", "model": right},
        {"needs": needs, "names": [NAMES[m] for m in models]},
    )
