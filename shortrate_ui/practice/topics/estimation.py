"""Exercises on estimating a model from a history, and on what the estimates can be trusted for."""

import math

import numpy as np

from shortrate_core.data.bundled import us_zero_curves
from shortrate_core.fitting import published
from shortrate_core.fitting.moves import checked_moves
from shortrate_core.fitting.nowman import Regression, regress
from shortrate_core.fitting.risk_price import fit_risk_price
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.blocks import Math
from shortrate_ui.practice.answers import SIGN_OF_LAMBDA, VARIANCE_FOR_DEVIATION, Number, Pick
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import PERCENT, PLAIN, num, tex

kinds = Kinds("estimation")
_MONTH = 1 / 12
_VASICEK = r"Vasicek's $dr = \kappa(\theta - r)\,dt + \sigma\,dW$"


def _regression(first: int, last: int) -> Regression:
    """Of the US 1-month rate, over whole years."""
    history = us_zero_curves()
    year = history.dates.astype("datetime64[Y]").astype(int) + 1970
    rates = history.columns["1M"][(first <= year) & (year <= last)]
    return regress(checked_moves(rates, _MONTH, "skip"), 0.0)


def _rounded_line(dice: Dice) -> tuple[Regression, str, dict[str, str]]:
    """A window's regression, the sentence that states it, and the settings that show it."""
    first, last = dice.pick(range(1960, 1976)), dice.pick(range(1984, 1991))
    exact = _regression(first, last)
    line = Regression(round(exact.a, 5), round(exact.c, 4), round(exact.v, 7), 0.0, _MONTH, 0.0)
    text = (
        f"You regress each monthly change of the US 1-month rate, {first}–{last}, on the rate "
        f"before it. With rates as decimals, the intercept is {num(line.a)}, the slope is "
        f"{num(line.c)} and the mean squared residual is {num(line.v)}."
    )
    return line, text, {"view": "fit", "start": str(first), "end": str(last)}


@kinds.add("κ from a regression")
def speed(dice: Dice) -> Exercise:
    line, text, settings = _rounded_line(dice)
    value = -line.beta
    slips = {
        "That is per month. Divide by the step in years.": value * _MONTH,
        "That is Euler's approximation. The exact slope is exp(−κΔ) − 1.": -line.c / _MONTH,
    }
    return Exercise(
        [text, f"What is the maximum-likelihood estimate of κ, per year, in {_VASICEK}?"],
        Number(value, PLAIN, 0.002, slips),
        r"Over $\Delta$ years the expected change is $(1 - e^{-\kappa\Delta})(\theta - r)$.",
        [
            Math(
                r"\kappa = -\frac{\ln(1 + \text{slope})}{\Delta} = "
                rf"-12\ln {tex(1 + line.c)} = {tex(value)}"
            )
        ],
        settings,
        {"slope": line.c},
    )


@kinds.add("σ from a regression")
def volatility(dice: Dice) -> Exercise:
    line, text, settings = _rounded_line(dice)
    kappa, value = -line.beta, line.sigma
    slips = {
        VARIANCE_FOR_DEVIATION: value**2,
        "That is the standard deviation of one month's shock. σ is per year.": math.sqrt(line.v),
        "That leaves out the pull within the month.": math.sqrt(line.v / _MONTH),
    }
    return Exercise(
        [text, f"So κ = {num(kappa)} in {_VASICEK}. What is the maximum-likelihood estimate of σ?"],
        Number(value, PERCENT, 1e-4, slips),
        r"A step of $\Delta$ years has the variance $\sigma^2(1 - e^{-2\kappa\Delta})/(2\kappa)$.",
        [
            "Set that variance to the mean squared residual $v$.",
            Math(
                r"\sigma = \sqrt{\frac{2\kappa v}{1 - e^{-2\kappa\Delta}}} = "
                rf"\sqrt{{\frac{{{tex(2 * kappa, 5)} \times {tex(line.v)}}}"
                rf"{{{tex(-math.expm1(-2 * kappa * _MONTH), 5)}}}}} = {tex(value)}"
            ),
        ],
        settings,
        {"slope": line.c, "v": line.v},
    )


@kinds.add("A likelihood-ratio test")
def ratio_test(dice: Dice) -> Exercise:
    name = dice.pick(list(published.RESTRICTED))
    general = published.UNRESTRICTED.average_log_likelihood
    restricted, test = published.RESTRICTED[name].average_log_likelihood, published.recomputed(name)
    slips = {
        "The statistic is twice the loss of log-likelihood.": test.statistic / 2,
        "Those are averages. Multiply by the number of moves.": 2 * (general - restricted),
        "148 rates make 147 moves.": test.statistic * 148 / 147,
    }
    verdict = "rejected" if test.p_value < 0.05 else "not rejected"
    return Exercise(
        [
            "A published study fitted CKLS to 148 monthly US rates. The average log-likelihood of "
            f"a move was {general:.4f}. Restricted to the {name} model, it was {restricted:.4f}. "
            "What is the likelihood-ratio statistic LR?"
        ],
        Number(test.statistic, PLAIN, 0.01, slips),
        r"$\text{LR} = 2(\ln L_{\text{CKLS}} - \ln L)$, where each $\ln L$ sums over the moves.",
        [
            Math(
                rf"2 \times {published.MOVES} \times ({general:.4f} - {restricted:.4f}) = "
                rf"{test.statistic:.3f}"
            ),
            f"The restriction fixes {test.freedom} of the parameters, so the χ² law puts the 5% "
            f"limit at {test.critical():.2f}. The {name} model is {verdict}.",
        ],
        {"view": "published", "tested": name},
        {"general": general, "restricted": restricted},
    )


@kinds.add("More years or more rows?")
def better_data(dice: Dice) -> Exercise:
    span, symbol, turn = dice.pick((5, 8, 10)), dice.pick(("κ", "θ", "σ")), dice.pick(range(3))
    designs = [(span, 252, "daily"), (2 * span, 52, "weekly"), (5 * span, 12, "monthly")]
    names = [f"{T} years of {often} rows" for T, _, often in designs]
    if symbol == "σ":
        best, slip = names[0], "Every move tells you about σ, so count the rows."
        reason = (
            r"The standard error of σ is about $\sigma/\sqrt{2n}$ with $n$ moves. The daily "
            f"history has the most, {252 * span:,}, against {104 * span:,} and {60 * span:,}."
        )
    else:
        best, slip = names[2], f"That has more rows, but {symbol} is learnt from more years."
        error = r"\sqrt{2\kappa/T}" if symbol == "κ" else r"\sigma/(\kappa\sqrt{T})"
        reason = (
            f"The standard error of {symbol} is about ${error}$ over a long span of $T$ years, "
            "however many rows they hold. So the longest history wins, though it has the fewest "
            "rows."
        )
    return Exercise(
        [
            f"The rate follows {_VASICEK}, with κ = 0.2. Which history gives the most precise "
            f"estimate of {symbol}?"
        ],
        Pick(names[turn:] + names[:turn], best, {name: slip for name in names if name != best}),
        "The drift shows only over years, and the size of the shocks in every single move.",
        [reason],
        {"view": "refit", "span": span},
        {"designs": {x: d[:2] for x, d in zip(names, designs, strict=True)}, "symbol": symbol},
    )


@kinds.add("λ from history and prices")
def price_of_risk(dice: Dice) -> Exercise:
    last, history = dice.pick(range(1982, 1991)), us_zero_curves()
    line = _regression(1946, last)
    row = np.flatnonzero(history.dates < np.datetime64(f"{last + 1}-01-01"))[-1]
    rates = [float(column[row]) for column in history.columns.values()]
    kappa, theta, sigma = round(-line.beta, 3), round(-line.a / line.c, 4), round(line.sigma, 4)
    real = Vasicek(rates[0], kappa, theta, sigma)
    fitted = fit_risk_price(real, list(history.tenors.values()), rates)
    level = round(float(fitted.model.mean(1000)), 4)
    value = kappa * (theta - level) / sigma
    return Exercise(
        [
            f"US history up to {last} gives κ = {num(kappa)}, θ = {rate(theta)} and "
            f"σ = {rate(sigma)} in {_VASICEK}. The bond prices at the end of that year fit best if "
            f"the rate is pulled towards {rate(level)} instead. The risk-neutral drift is "
            "κ(θ − r) − λσ. What is the market price of risk λ?"
        ],
        Number(value, PLAIN, 0.005, {SIGN_OF_LAMBDA: -value}),
        "The risk-neutral drift is zero at the level that the bond prices ask for.",
        [
            Math(
                rf"\lambda = \frac{{\kappa(\theta - {tex(level)})}}{{\sigma}} = \frac{{{tex(kappa)}"
                rf" \times ({tex(theta - level)})}}{{{tex(sigma)}}} = {tex(value)}"
            ),
            "No history of the short rate could have revealed it.",
        ],
        {"view": "prices", "end": str(last)},
        {"kappa": kappa, "theta": theta, "sigma": sigma, "level": level},
    )
