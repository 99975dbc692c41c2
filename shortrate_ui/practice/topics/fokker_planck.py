"""Exercises on the Fokker–Planck equation and its limit."""

import math
from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from shortrate_core.checks import Values
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Math
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import EQUATIONS, KAPPA, SIGMA
from shortrate_ui.practice import cases
from shortrate_ui.practice.answers import VARIANCE_FOR_DEVIATION, Expression, Match, Number
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import DENSITY, PERCENT, YEARS, num, tex

kinds = Kinds("fokker_planck")


@kinds.add("Solve for CIR's limit")
def solve_limit(dice: Dice) -> Exercise:
    kappa, theta = dice.pick((0.2, 0.4, 0.5, 0.8)), dice.pick((0.04, 0.05, 0.06))
    sigma = 0.1
    shape, scale = round(2 * kappa * theta / sigma**2, 8), round(2 * kappa / sigma**2, 8)
    power, decay = tex(shape - 1), tex(scale)
    slips = {"Remember that σ²r stands inside the derivative.": f"r^{shape}*exp(-{scale}*r)"}
    return Exercise(
        [
            rf"For ${EQUATIONS['cir']}$ with κ = {num(kappa)}, θ = {cases.rate(theta)} and "
            f"σ = {num(sigma)}, the limiting density $f$ has no flow:",
            Math(r"\kappa(\theta - r)f - \tfrac12\big(\sigma^2 r f\big)' = 0"),
            r"Solve this in the form $f = K\,r^p e^{-qr}$, and type $f/K$ with the numbers in.",
        ],
        Expression(f"r^{power}*exp(-{decay}*r)", {"r": (0.02, 0.1)}, slips),
        r"Put $u = rf$. Then $u'/u = 2\kappa(\theta - r)/(\sigma^2 r)$, which you can integrate.",
        [
            Math(
                r"\ln(rf) = \frac{2\kappa\theta}{\sigma^2}\ln r - \frac{2\kappa}{\sigma^2}r + \ln K"
            ),
            rf"So $p = 2\kappa\theta/\sigma^2 - 1 = {power}$ and $q = 2\kappa/\sigma^2 = {decay}$. "
            "This is a gamma density.",
        ],
        {"view": "limit", "model": "cir", "kappa": kappa, "theta": theta, "sigma_cir": sigma},
        {"kappa": kappa, "theta": theta, "sigma": sigma},
    )


@kinds.add("The spread of CIR's limit")
def limit_spread(dice: Dice) -> Exercise:
    model = cases.cir(dice)
    variance = float(model.variance(1000))
    shape, scale = model.feller_ratio, 2 * model.kappa / model.sigma**2
    slips = {
        VARIANCE_FOR_DEVIATION: variance,
        "That is Vasicek's formula. In CIR, σ multiplies √r.": math.sqrt(variance / model.theta),
    }
    return Exercise(
        [cases.stated(model), "What is the standard deviation of its limiting law?"],
        Number(math.sqrt(variance), PERCENT, 1e-4, slips),
        r"The limit is a gamma law with shape $a = 2\kappa\theta/\sigma^2$ and rate "
        r"$q = 2\kappa/\sigma^2$. Its variance is $a/q^2$.",
        [
            r"With $a = 2\kappa\theta/\sigma^2$ and $q = 2\kappa/\sigma^2$, the gamma law has the "
            "standard deviation",
            Math(
                rf"\frac{{\sqrt a}}{{q}} = \frac{{\sqrt{{{tex(shape, 5)}}}}}{{{tex(scale, 5)}}} = "
                + tex(math.sqrt(variance))
            ),
        ],
        cases.settings(model) | {"view": "limit"},
        asdict(model),
    )


@kinds.add("Read θ off a picture")
def read_theta(dice: Dice) -> Exercise:
    model, rates = cases.vasicek(dice), np.linspace(-0.02, 0.12, 141)
    chart = Chart(Axis("Short rate", PERCENT, (-0.02, 0.12)), Axis("Density", DENSITY), height=300)
    for t, dash in ((0.25, "dot"), (1, "dash"), (40, "solid")):
        chart.line(rates, model.density(rates, t), f"t = {t}", dash=dash)
    return Exercise(
        ["This is the density of a Vasicek rate after t years. Estimate θ.", chart],
        Number(model.theta, PERCENT, 0.004, {"That is where the rate started.": model.r0}),
        "The density stays normal, and its centre moves from r₀ to θ.",
        [
            f"It starts at {cases.rate(model.r0)}. After 40 years it has reached its limit, which "
            f"is centred on {cases.rate(model.theta)}."
        ],
        asdict(model),
        {"rates": rates, "density": chart.still.traces[-1]["y"]},
    )


@kinds.add("Match the spreading")
def match_spread(dice: Dice) -> Exercise:
    model, times = cases.vasicek(dice), np.linspace(0, 3, 61) ** 2

    def curve(values: Mapping[str, float]) -> Values:
        return np.sqrt(Vasicek(0.0, values["kappa"], 0.0, values["sigma"]).variance(times))

    sliders = [
        KAPPA.but(default=1.5, high=1.5, step=0.05),
        SIGMA.but(default=0.005, high=0.03, step=0.001),
    ]
    axes = Axis("Time", YEARS, (0, 9)), Axis("Standard deviation", PERCENT, (0, 0.04))
    return Exercise(
        ["The dashed curve is the standard deviation of a Vasicek rate. Find its κ and σ."],
        Match(sliders, {"kappa": model.kappa, "sigma": model.sigma}, times, curve, axes, 3e-4),
        "At first it grows like σ√t, whatever κ is. It ends at σ/√(2κ).",
        [
            f"The start fixes σ = {cases.rate(model.sigma)}. The curve levels off towards "
            f"{PERCENT.show(math.sqrt(model.variance(1000)))}, which is σ/√(2κ) for "
            f"κ = {num(model.kappa)}."
        ],
        asdict(model),
        {},
    )
