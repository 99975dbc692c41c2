"""Exercises on negative rates and the Feller condition."""

import math
from dataclasses import asdict, replace

from shortrate_core.methods.feller import critical_sigma
from shortrate_core.methods.negative_tail import long_run_prob_negative, worst_date
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.blocks import Math
from shortrate_ui.practice import cases
from shortrate_ui.practice.answers import Number
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import PERCENT, PLAIN, YEARS, num, tex, years

kinds = Kinds("negative_rates")


def _low_rates(dice: Dice) -> Vasicek:
    r0, theta = dice.number(0.005, 0.015, 0.0025), dice.number(0.02, 0.03, 0.005)
    return Vasicek(r0, dice.number(0.1, 0.4, 0.05), theta, dice.number(0.015, 0.025, 0.001))


@kinds.add("The chance on a date")
def on_a_date(dice: Dice) -> Exercise:
    model, t = _low_rates(dice), dice.pick((1, 2, 3, 5))
    mean, spread = float(model.mean(t)), math.sqrt(model.variance(t))
    chance = float(model.prob_negative(t))
    slips = {
        "That is the chance of a positive rate.": 1 - chance,
        "That comes from dividing by the variance. Divide by the standard deviation.": 0.0,
    }
    return Exercise(
        [cases.stated(model), f"What is the chance that the rate is negative after {years(t)}?"],
        Number(chance, PERCENT, 0.003, slips),
        "The rate is normal. How many standard deviations is its mean above zero?",
        [
            Math(rf"m = \theta + (r_0 - \theta)e^{{-\kappa t}} = {tex(mean)}"),
            Math(rf"s = \sigma\sqrt{{(1 - e^{{-2\kappa t}})/(2\kappa)}} = {tex(spread)}"),
            Math(rf"P(r_t < 0) = N(-m/s) = N(-{tex(mean / spread)}) = {tex(chance)}"),
        ],
        asdict(model) | {"t": t},
        asdict(model) | {"t": t},
    )


@kinds.add("The chance in the long run")
def in_the_long_run(dice: Dice) -> Exercise:
    model = _low_rates(dice)
    chance, spread = long_run_prob_negative(model), model.sigma / math.sqrt(2 * model.kappa)
    slip = long_run_prob_negative(replace(model, kappa=model.kappa / 2))
    return Exercise(
        [cases.stated(model), "What does the chance of a negative rate tend to as time goes on?"],
        Number(chance, PERCENT, 0.003, {"The long-run variance has 2κ below the line.": slip}),
        r"The limiting law is normal, with mean $\theta$ and variance $\sigma^2/(2\kappa)$.",
        [
            Math(rf"s = \sigma/\sqrt{{2\kappa}} = {tex(spread)}"),
            Math(rf"N(-\theta/s) = N(-{tex(model.theta / spread)}) = {tex(chance)}"),
        ],
        asdict(model) | {"view": "time"},
        asdict(model),
    )


@kinds.add("The worst date")
def worst(dice: Dice) -> Exercise:
    model = _low_rates(dice)
    time = worst_date(model, 15).time
    return Exercise(
        [cases.stated(model), "After how many years is a negative rate likeliest?"],
        Number(time, YEARS, 0.05),
        r"Minimise the mean over the standard deviation. Write both in $u = e^{-\kappa t}$.",
        [
            r"The chance peaks where the mean over the standard deviation is least. With "
            r"$u = e^{-\kappa t}$, that ratio is a constant times "
            r"$(\theta - (\theta - r_0)u)/\sqrt{1 - u^2}$. Its derivative is zero at "
            r"$u = (\theta - r_0)/\theta$, whatever σ is.",
            Math(
                rf"t = \frac1\kappa\ln\frac{{\theta}}{{\theta - r_0}} = "
                rf"\frac1{{{tex(model.kappa)}}}"
                rf"\ln\frac{{{tex(model.theta)}}}{{{tex(model.theta - model.r0)}}} = {tex(time, 3)}"
            ),
        ],
        asdict(model) | {"view": "time"},
        asdict(model),
    )


@kinds.add("The Feller border")
def feller(dice: Dice) -> Exercise:
    model = cases.cir(dice)
    border = critical_sigma(model)
    slips = {
        "That is σ². Take its square root.": border**2,
        "θ belongs in the condition too.": math.sqrt(2 * model.kappa),
    }
    return Exercise(
        [
            f"A CIR rate has κ = {num(model.kappa)} and θ = {cases.rate(model.theta)}, and starts "
            "above zero. What is the largest σ for which it never touches zero?"
        ],
        Number(border, PLAIN, 0.001, slips),
        r"The Feller condition is $2\kappa\theta \ge \sigma^2$, with θ as a decimal.",
        [
            Math(
                rf"\sigma = \sqrt{{2 \times {tex(model.kappa)} \times {tex(model.theta)}}} = "
                + tex(border)
            ),
            "With a larger σ the rate touches zero, but it still never goes below.",
        ],
        {"view": "feller", "kappa": model.kappa, "theta": model.theta, "r0": model.r0},
        {"kappa": model.kappa, "theta": model.theta},
    )
