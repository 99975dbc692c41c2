"""Ten questions to ask of a short-rate model, and each model's answers with their reasons."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Verdict = Literal["Yes", "Partly", "No"]


class Answer(NamedTuple):
    verdict: Verdict
    reason: str


@dataclass(frozen=True)
class Question:
    """`heading` tops a column, `text` asks the question, and `meaning` explains its terms."""

    heading: str
    text: str
    meaning: str


QUESTIONS = {
    "positive": Question(
        "Never negative",
        "Does the rate stay at or above zero?",
        "A floor suits a currency whose rates never fall below zero, and rules out one whose do.",
    ),
    "tails": Question(
        "Fat tail",
        "What is the rate's law, and is its tail fat?",
        "A tail is fat when extreme rates are far likelier than in a normal law of the same "
        "spread. A normal law's 1-in-1,000 high lies 3.09 standard deviations above its mean.",
    ),
    "bonds": Question(
        "Bond formula",
        "Is there a formula for bond prices?",
        "Yields, forward rates and swap rates all follow from bond prices. Without a formula, "
        "each future curve takes a numerical solution. Prices here are per 100 of face value.",
    ),
    "options": Question(
        "Option formula",
        "Is there a formula for bond options?",
        "Caps and floors are sums of bond options, and with one factor so are swaptions. The "
        "evidence is a put on the bond that matures at the horizon. It expires halfway, and is "
        "struck at the bond's forward price.",
    ),
    "reverting": Question(
        "Mean reverting",
        "Does the mean settle, with a bounded variance?",
        "If not, the range of likely rates grows for ever. The evidence is the mean ± the "
        "standard deviation.",
    ),
    "volatility": Question(
        "Volatility hump",
        "What shape do yield volatilities have? Can it be a hump?",
        "The volatility structure is each yield's volatility against its maturity. Those implied "
        "by option prices often rise for a year or two, and then fall.",
    ),
    "forward": Question(
        "Forward measure",
        "Is the drift under a forward measure explicit?",
        "The T-forward measure counts prices in units of the bond that matures at T, so a payoff "
        "at T needs no discounting along the path. It lowers the rate's drift by the variance "
        "rate times B, where B is the share of its price that the bond loses per unit rise in r.",
    ),
    "simulation": Question(
        "Monte Carlo",
        "Can it be simulated exactly, in steps of any length?",
        "With a known transition law, one jump reaches any date. The evidence makes that jump "
        "to the horizon on 20,000 paths; ± is one standard error.",
    ),
    "lattice": Question(
        "Lattice",
        "Does it make a simple recombining tree?",
        "In a recombining tree, up then down meets down then up, so the number of nodes stays "
        "small. That takes a variable whose volatility does not depend on its level.",
    ),
    "history": Question(
        "History",
        "Can its parameters be estimated from past rates?",
        "History gives the real-world drift, and pricing needs the market price of risk as well. "
        "The evidence fits 40 simulated years of monthly rates; ± is one standard error.",
    ),
}


def yes(reason: str) -> Answer:
    return Answer("Yes", reason)


def partly(reason: str) -> Answer:
    return Answer("Partly", reason)


def no(reason: str) -> Answer:
    return Answer("No", reason)


_NORMAL = {
    "positive": no("A normal law reaches below any level."),
    "tails": no("The rate is normal, with thin and equal tails."),
    "bonds": yes("Drift and variance are linear in r, so P = A·exp(−Br)."),
    "options": yes("A future bond price is lognormal, which gives Black's formula."),
    "forward": yes("The drift falls by σ²B, and the rate stays normal."),
    "simulation": yes("The rate and its integral are jointly normal over any step."),
    "lattice": yes("The volatility is the same at every rate, so evenly spaced nodes recombine."),
}
_ROOT = {
    "tails": partly("The rate is a scaled noncentral χ²: skewed, with an exponential upper tail."),
    "bonds": _NORMAL["bonds"],
    "options": yes("The chances of exercise are noncentral χ² probabilities."),
    "volatility": no("Yield volatilities fall with maturity, and all grow with the rate."),
    "forward": yes("The drift falls by σ²rB, which only speeds up the reversion."),
    "simulation": yes("Each step is a noncentral χ² draw. Discounting still needs short steps."),
    "lattice": partly("The tree must be built in √r, and needs care near zero."),
}
_LOGNORMAL = {
    "positive": yes("The rate is the exponential of a normal variable."),
    "tails": yes("The rate is lognormal, with a fat upper tail."),
    "bonds": no("The integral of a lognormal rate has no simple law."),
    "options": no("There is no bond formula to build on."),
    "forward": no("The change of drift needs B, which has no formula."),
    "simulation": yes("Each step of ln r is normal. Discounting still needs short steps."),
    "lattice": yes("Evenly spaced nodes in ln r recombine."),
}
_FITTED = partly("History can give σ and κ, but today's curve sets the rest of the drift.")
_FITTED_SIGMA = partly("History can give σ, but today's curve sets the drift.")
_SETTLES = yes("With κ > 0 the variance is bounded, and the mean levels off with the forwards.")
_PASSING_HUMP = partly("Volatilities fall with maturity. A hump needs κ(t) < 0, and passes.")

ANSWERS: dict[str, dict[str, Answer]] = {
    "vasicek": _NORMAL
    | {
        "reverting": yes("With κ > 0 the mean tends to θ and the variance to σ²/(2κ)."),
        "volatility": no("A yield's volatility is σB/T, which falls with its maturity T."),
        "history": yes("Each rate is a regression on the one before, with normal errors."),
    },
    "cir": _ROOT
    | {
        "positive": yes("Shocks die out at zero, which the rate touches only if 2κθ < σ²."),
        "reverting": yes("With κ > 0 the mean tends to θ and the variance to θσ²/(2κ)."),
        "history": yes("The χ² transition density gives the exact likelihood."),
    },
    "affine": _ROOT
    | {
        "positive": partly("Its floor is −β/α, which is below zero if β > 0."),
        "tails": partly("The rate is a shifted noncentral χ², with an exponential upper tail."),
        "reverting": yes("With γ > 0 the mean tends to η/γ, and the law to a shifted gamma."),
        "forward": yes("The drift falls by (αr + β)B, and stays linear in r."),
        "lattice": partly("The tree must be built in √(αr + β), and needs care at the floor."),
        "history": yes("The likelihood is CIR's, with the floor as one more parameter."),
    },
    "ckls": {
        "positive": yes("For γ > 0 shocks die out at zero. At γ = 0 it is Vasicek."),
        "tails": partly("The upper tail fattens with γ, and tends to a power law from γ = 1."),
        "bonds": no("A formula needs a variance linear in r, so γ = 0 or γ = ½."),
        "options": no("There is no bond formula to build on, except at γ = 0 and γ = ½."),
        "reverting": partly("Yes for γ < 1. At γ = 1 the variance is bounded only if σ² < 2κ."),
        "volatility": no("Yield volatilities fall with maturity, and all grow with the rate."),
        "forward": no("The change of drift needs B, which has no formula for general γ."),
        "simulation": partly("For general γ there is no transition law, so steps must be short."),
        "lattice": partly("The tree must be built in a power of r, or in ln r at γ = 1."),
        "history": partly("The likelihood is approximate: it freezes the volatility in each step."),
    },
    "dothan": _LOGNORMAL
    | {
        "bonds": partly("Only as a double integral, so the pricing equation is used in practice."),
        "options": no("There is no usable bond formula to build on."),
        "reverting": no("There is no level to return to, and the variance of ln r grows for ever."),
        "volatility": partly("With μ > 0 volatilities rise and then fall, as the trend dictates."),
        "forward": no("The change of drift needs B, which has no usable formula."),
        "history": yes("Changes in ln r are independent and normal."),
    },
    "ho_lee": _NORMAL
    | {
        "reverting": no("The variance is σ²t, and the mean is σ²t²/2 above the forward rate."),
        "volatility": no("Every yield has the same volatility σ."),
        "history": _FITTED_SIGMA,
    },
    "hull_white": _NORMAL
    | {"reverting": _SETTLES, "volatility": _PASSING_HUMP, "history": _FITTED},
    "extended_cir": {
        "positive": partly("Only while θ(t) ≥ 0, which a steeply falling curve breaks."),
        "tails": partly("The law has no simple form. It is skewed like CIR's."),
        "bonds": partly("P = A·exp(−Br), but A needs θ(t), which is found numerically."),
        "options": no("With a moving θ(t), the rate is no longer a noncentral χ²."),
        "reverting": _SETTLES,
        "volatility": _PASSING_HUMP,
        "forward": partly("The drift falls by σ²rB as in CIR, but θ(t) is numerical."),
        "simulation": partly("CIR's exact step holds only while θ(t) barely moves."),
        "lattice": _ROOT["lattice"],
        "history": _FITTED,
    },
    "cir_plus_plus": _ROOT
    | {
        "positive": partly("Only while the shift φ(t) is at or above zero."),
        "tails": partly("The rate is a shifted noncentral χ², with an exponential upper tail."),
        "bonds": yes("It is CIR's bond, discounted by the shift."),
        "reverting": _SETTLES,
        "forward": yes("The drift of x falls by σ²xB, as in CIR."),
        "lattice": partly("A tree in √x, which needs care near zero, is moved by the shift."),
        "history": _FITTED,
    },
    "black_karasinski": _LOGNORMAL
    | {
        "reverting": _SETTLES,
        "volatility": partly("κ makes volatilities fall, but a steep curve can lift them first."),
        "history": _FITTED,
    },
    "bdt": _LOGNORMAL
    | {
        "reverting": partly("Only while σ(t) falls. With a constant σ, as here, there is no pull."),
        "volatility": yes("Today's shape is an input to the tree. It does not last, though."),
        "lattice": yes("It is defined as a binomial tree in ln r."),
        "history": _FITTED_SIGMA,
    },
    "two_factor": _NORMAL
    | {
        "bonds": yes("The bond is A·exp(−B₁x − B₂y)."),
        "options": yes("Bond options have Black's formula. Swaptions need one integral."),
        "reverting": yes(
            "With both κ > 0 the variance is bounded, and the mean follows the curve."
        ),
        "volatility": yes("With ρ < 0 the fast factor cancels part of the slow one at first."),
        "forward": yes("Each factor's drift moves by a known function of time."),
        "simulation": yes("Both factors and the integral of r are jointly normal over any step."),
        "lattice": partly("It takes a tree in two dimensions: n² nodes in place of n."),
        "history": partly("The factors are hidden, so it takes the history of several yields."),
    },
}
