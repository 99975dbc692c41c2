"""Exercises on quoted rates and their history. The numbers are real US rates."""

import math

import numpy as np

from shortrate_core.data.bundled import us_curve, us_zero_curves
from shortrate_core.fitting.quoted_rates import FREQUENCIES, from_continuous, par_rate
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Math, Settings, Table
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import US_MONTHS
from shortrate_ui.palette import DASHES, SERIES
from shortrate_ui.practice.answers import VARIANCE_FOR_DEVIATION, WRONG_COMPOUNDING, Number, Pick
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import BP, PERCENT, PLAIN, YEARS, bp, pct, tex

kinds = Kinds("market_data")
# Months whose curves rise or fall steeply enough to set par, zero and forward rates apart.
_RISING = ("1971-04", "1975-05", "1976-01", "1976-12", "1983-01", "1985-04", "1987-11")
_FALLING = ("1973-08", "1979-10", "1980-03", "1980-12", "1981-08")
_OFTEN = {"annual": "once a year", "semiannual": "twice a year", "quarterly": "four times a year"}
_LINES = ("A", "B", "C")


def _on_the_page(month: str, maturity: int, compounding: str) -> Settings:
    day = {"view": "rates", "source": "us", "month": month}
    return day | {"maturity": maturity, "compounding": compounding}


@kinds.add("Change the compounding")
def compounding(dice: Dice) -> Exercise:
    month, T, style = dice.pick(_RISING + _FALLING), dice.pick((3, 5, 10)), dice.pick(list(_OFTEN))
    R, m = round(float(us_curve(month).zero_rate(T)), 5), FREQUENCIES[style]
    value = float(from_continuous(R, T, style))
    slips = {
        WRONG_COMPOUNDING: float(from_continuous(R, T, "annual" if m > 1 else "semiannual")),
        "That converts the other way. Rarer compounding needs a higher rate.": m
        * math.log1p(R / m),
    }
    return Exercise(
        [
            f"At the end of {US_MONTHS[month]} the US {T}-year zero rate was {rate(R)}, compounded "
            f"continuously. Which rate, compounded {_OFTEN[style]}, gives the same bond price?"
        ],
        Number(value, PERCENT, 5e-5, slips),
        r"Both must grow 1 to the same sum in a year. If interest is added $m$ times a year, that "
        r"means $e^R = (1 + z/m)^m$.",
        [
            Math(rf"z = m\,(e^{{R/m}} - 1) = {m}\,(e^{{{tex(R, 5)}/{m}}} - 1) = {tex(value, 5)}"),
            "The maturity drops out.",
        ],
        _on_the_page(month, T, style),
        {"R": R, "m": m, "T": T},
    )


@kinds.add("One step of a bootstrap")
def bootstrap(dice: Dice) -> Exercise:
    month, T = dice.pick(_RISING + _FALLING), dice.pick((3, 4, 5))
    curve = us_curve(month)
    known = curve.discount(np.arange(1, T)).round(5).tolist()
    par = round(float(par_rate(curve, T, "annual")), 5)
    value = (1 - par * sum(known)) / (1 + par)
    slips = {
        "That takes the par rate for a zero rate.": (1 + par) ** -T,
        "The last payment is the face value and a coupon.": 1 - par * sum(known),
    }
    return Exercise(
        [
            f"These were the US prices of 1 paid in $t$ years, at the end of {US_MONTHS[month]}.",
            Table(["$t$", "$P(0, t)$"], [[str(t), f"{P:.5f}"] for t, P in enumerate(known, 1)]),
            f"The {T}-year par rate was {rate(par)}: a bond with that coupon, paid once a year, "
            f"cost its face value of 1. What was $P(0, {T})$?",
        ],
        Number(value, PLAIN, 5e-5, slips),
        "Price each payment of that bond, and set the sum to 1. Only one price is unknown.",
        [
            f"The earlier prices add up to {sum(known):.5f}. With the coupon $c$,",
            Math(
                rf"P(0, {T}) = \frac{{1 - c\sum_{{t < {T}}} P(0, t)}}{{1 + c}} = \frac{{1 - "
                rf"{tex(par, 5)} \times {sum(known):.5f}}}{{{tex(1 + par, 6)}}} = {value:.5f}"
            ),
        ],
        _on_the_page(month, T, "annual"),
        {"known": known, "par": par},
    )


@kinds.add("Par, zero or forward?")
def which_line(dice: Dice) -> Exercise:
    month, asked, turn = dice.pick(_RISING), dice.pick(range(3)), dice.pick(range(3))
    curve, T = us_curve(month), np.arange(1, 21) / 4
    names = ("par", "zero", "forward")
    rates = par_rate(curve, T, "continuous"), curve.zero_rate(T), curve.forward_rate(T)
    letters = [_LINES[(i + turn) % 3] for i in range(3)]
    lines = dict(sorted(zip(letters, rates, strict=True)))
    chart = Chart(Axis("Maturity", YEARS, (0, 5)), Axis("Rate", PERCENT), height=330)
    for (letter, line), colour, dash in zip(lines.items(), SERIES, DASHES, strict=False):
        chart.line(T, line, letter, colour, dash=dash, width=1.5)
    slips = {x: f"That is the {name} rate." for x, name in zip(letters, names, strict=True)}
    del slips[letters[asked]]
    return Exercise(
        [
            f"These are the US par, zero and forward rates at the end of {US_MONTHS[month]}, all "
            f"compounded continuously. Which line is the {names[asked]} rate?",
            chart,
        ],
        Pick(_LINES, letters[asked], slips),
        "Two of them are averages of the third. One of those gives the early years more weight.",
        [
            "The zero rate is the even average of the forward rates so far, so it lags behind "
            "them. The par rate weights the early, low ones more, and lags a little further. At 5 "
            f"years the par rate is {pct(rates[0][-1])}, the zero rate {pct(rates[1][-1])} and the "
            f"forward rate {pct(rates[2][-1])}."
        ],
        _on_the_page(month, 5, "continuous"),
        {"T": T, "lines": lines, "asked": names[asked]},
    )


@kinds.add("Volatility from a history")
def volatility(dice: Dice) -> Exercise:
    first, history = dice.pick(range(1965, 1987)), us_zero_curves()
    year = history.dates.astype("datetime64[Y]").astype(int) + 1970
    changes = np.diff(history.columns["1M"][(first <= year) & (year <= first + 3)])
    typical = round(float(np.sqrt(np.mean(changes**2))), 4)
    value = typical * math.sqrt(12)
    slips = {
        "Variances add up over time, so the volatility grows by √12 and not by 12.": 12 * typical,
        "That is the volatility over a month.": typical,
        VARIANCE_FOR_DEVIATION: value**2,
    }
    return Exercise(
        [
            f"From {first} to {first + 3} the monthly changes of the US 1-month rate had a root "
            f"mean square of {bp(typical, 0)}. Take them as independent, with mean 0. What was the "
            "volatility a year?"
        ],
        Number(value, BP, 1e-4, slips),
        "The variance of a sum of independent changes is the sum of their variances.",
        [Math(rf"\sqrt{{12 \times {tex(typical)}^2}} = {tex(value)}")],
        {"view": "volatility", "first": first, "last": first + 3},
        {"typical": typical},
    )
