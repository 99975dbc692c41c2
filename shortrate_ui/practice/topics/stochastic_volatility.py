"""Exercises on random volatility: its law, the rate's spread, the smile and error bars."""

import math

from shortrate_core.curve import Curve
from shortrate_core.laws import NormalLaw
from shortrate_core.models.hull_white_sabr import HullWhiteSABR
from shortrate_ui.blocks import Math
from shortrate_ui.practice.answers import VARIANCE_FOR_DEVIATION, Expression, Number, Pick
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import PERCENT, num, pct, tex, years

kinds = Kinds("stochastic_volatility")
_MODEL = (
    r"In Hull–White SABR the short rate is $r = \varphi(t) + x$, with "
    r"$dx = -\kappa x\,dt + \sigma v^\beta dW$ and $dv = \alpha v\,dZ$ from $v = 1$."
)
_FLAT, _BENT = "It is all but flat", "Both ends rise about equally"
_HIGH, _LOW = "It is much higher at high strikes", "It is much higher at low strikes"


@kinds.add("Foresee the smile")
def smile_shape(dice: Dice) -> Exercise:
    shape = dice.pick((_FLAT, _BENT, _HIGH, _LOW))
    given = {"alpha": dice.number(0.4, 0.6, 0.1), "beta": dice.number(0.6, 1.0, 0.2)}
    chi = dice.number(0.4, 0.7, 0.1)
    given["chi"] = {_BENT: 0.0, _LOW: -chi}.get(shape, chi)
    if shape == _FLAT:
        given[dice.pick(("alpha", "beta"))] = 0.0
    reasons = {
        _FLAT: "That is 0, so the volatility never moves and χ has nothing to act on. The model "
        "is Hull–White.",
        _BENT: "Calm and wild paths mix, which fattens both tails. With χ = 0 neither is favoured: "
        "β is a power of $v$, not of the rate, so it gives no tilt.",
        _HIGH: "With χ above 0, the paths that reach high rates have mostly gained volatility.",
        _LOW: "With χ below 0, the paths that reach low rates have mostly gained volatility.",
    }
    slips = {_FLAT: "The smile is flat only if the volatility never moves."}
    if shape == _FLAT:
        slips = dict.fromkeys((_BENT, _HIGH, _LOW), r"Does $v^\beta$ ever move?")
    return Exercise(
        [
            f"{_MODEL} The two shocks have the correlation χ = {num(given['chi'])}. Take "
            f"α = {rate(given['alpha'])} and β = {num(given['beta'])}. How does the normal "
            "volatility of a 3-year caplet vary with its strike?"
        ],
        Pick((_FLAT, _BENT, _HIGH, _LOW), shape, slips),
        "First ask whether the volatility moves at all. Then ask whether it is high on the paths "
        "where the rate rises, or where it falls.",
        [
            rf"The volatility of $v^\beta$ is βα = {rate(given['alpha'] * given['beta'])}. "
            + reasons[shape]
        ],
        {"view": "smile", "expiry": 3.0, **given},
        given,
    )


@kinds.add("The chance of a calmer future")
def calmer(dice: Dice) -> Exercise:
    alpha, beta = dice.number(0.3, 0.7, 0.1), dice.number(0.5, 0.9, 0.1)
    T, share = dice.pick((2, 3, 5, 10)), dice.pick((0.7, 0.8, 0.9))
    mean, variance = -beta * alpha**2 * T / 2, (beta * alpha) ** 2 * T

    def below(mean: float, variance: float) -> float:
        return float(NormalLaw(mean, variance).cdf(math.log(share)))

    value = below(mean, variance)
    slips = {
        r"Itô's lemma gives $\ln v$ the drift $-\alpha^2/2$.": below(0.0, variance),
        "That leaves out the power β.": below(mean / beta, variance / beta**2),
        "Divide by the standard deviation, not by the variance.": below(mean, variance**2),
        "That is the chance of being above that level.": 1 - value,
    }
    return Exercise(
        [
            f"{_MODEL} Take α = {rate(alpha)} and β = {num(beta)}. What is the chance that in "
            rf"{years(T)} the volatility $\sigma v^\beta$ is below {rate(share)} of today's?"
        ],
        Number(value, PERCENT, 1e-3, slips),
        r"$v$ is a geometric Brownian motion with no drift, so $\ln v^\beta$ is normal.",
        [
            r"By Itô's lemma, $\ln v^\beta = \beta\alpha Z_T - \tfrac12\beta\alpha^2 T$. Its mean "
            f"is {num(mean)} and its standard deviation {num(math.sqrt(variance))}. With $N$ the "
            "normal distribution function, the chance is",
            Math(
                rf"N\Big(\frac{{\ln {share} + {tex(-mean)}}}{{{tex(math.sqrt(variance))}}}\Big) = "
                f"{tex(value)}"
            ),
        ],
        {"view": "path", "alpha": alpha, "beta": beta},
        {"alpha": alpha, "beta": beta, "T": T, "share": share},
    )


@kinds.add("The spread of the short rate")
def rate_spread(dice: Dice) -> Exercise:
    given = {
        "kappa": dice.number(0.05, 0.2, 0.05),
        "sigma": dice.number(0.008, 0.015, 0.001),
        "alpha": dice.number(0.3, 0.5, 0.05),
    }
    T, model = dice.pick((2, 3, 4)), HullWhiteSABR(Curve.flat(0.04), **given, beta=1.0, chi=0.0)
    variance = float(model.variance_without_ceiling(T))
    plain = math.sqrt(model.hull_white.variance(T))
    slips = {
        VARIANCE_FOR_DEVIATION: variance,
        "That is Hull–White. The mean of $v$ stays 1, but that of $v^2$ grows.": plain,
    }
    return Exercise(
        [
            f"{_MODEL} Take κ = {num(model.kappa)}, σ = {rate(given['sigma'])}, "
            f"α = {rate(given['alpha'])} and β = 1, with no ceiling on $v$. What is the standard "
            f"deviation of the short rate in {years(T)}?"
        ],
        Number(math.sqrt(variance), PERCENT, 5e-5, slips),
        r"The variance is $\int_0^T \sigma^2 e^{-2\kappa(T - s)}\,E[v_s^2]\,ds$, and $v_s$ is "
        "lognormal with mean 1.",
        [
            r"As $E[v_s^2] = e^{\alpha^2 s}$, whatever the correlation is,",
            Math(
                r"\operatorname{Var} r_T = \sigma^2\,\frac{e^{\alpha^2 T} - e^{-2\kappa T}}"
                rf"{{\alpha^2 + 2\kappa}} = {tex(variance, 5)}"
            ),
            f"Its square root is {pct(math.sqrt(variance), 3)}, against {pct(plain, 3)} in "
            "Hull–White. The page's cross-check gives the variance.",
        ],
        {"view": "tails", "beta": 1.0, "expiry": T, **given},
        {**given, "T": T},
    )


@kinds.add("Type the error of mirror paths")
def mirror_error(dice: Dice) -> Exercise:
    deviation, rho = dice.number(40, 90, 10), dice.number(-0.8, -0.2, 0.1)
    text = f"{deviation}*sqrt((1 - {-rho})/n)"
    slips = {
        VARIANCE_FOR_DEVIATION: f"({text})^2",
        "That treats the paths as independent.": f"{deviation}/sqrt(n)",
        "There are only $n/2$ pairs to average.": f"{text}/sqrt(2)",
    }
    return Exercise(
        [
            "On one simulated path, a caplet's discounted payoff has a standard deviation of "
            f"{num(deviation)} euros. Each path is paired with its mirror image, whose shocks have "
            f"the other sign. The two payoffs have a correlation of {num(rho)}. What is the "
            "standard error, in euros, of the average over $n$ paths, counting the mirror images?"
        ],
        Expression(text, {"n": (100.0, 10_000.0)}, slips, {"s": deviation, "rho": rho}),
        "The pairs are independent of each other. Find the variance of one pair's average first.",
        [
            r"With the standard deviation $s$ and the correlation $\rho$, a pair's average has the "
            r"variance $s^2(1 + \rho)/2$. There are $n/2$ pairs, so the standard error is",
            Math(
                rf"s\sqrt{{\frac{{1 + \rho}}{{n}}}} = {tex(deviation)}"
                rf"\sqrt{{\frac{{{tex(1 + rho)}}}{{n}}}}"
            ),
            f"Independent paths would have to be {num(1 / (1 + rho), 3)} times as many.",
        ],
        {"view": "errors"},
        {"deviation": deviation, "rho": rho},
    )
