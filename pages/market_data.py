"""Market data: what stands in for the short rate, how rates have moved, and quotes to a curve."""

import shortrate_ui.startup
from shortrate_ui.blocks import Block, Math, Table
from shortrate_ui.file_controls import FILE_CONTROLS, FILE_MORE
from shortrate_ui.page import Page, Scenario
from shortrate_ui.state import State
from shortrate_ui.topics.market_data import (
    bootstrap,
    checks,
    history,
    short_rate,
    three_rates,
    volatility,
)
from shortrate_ui.topics.market_data import settings as c
from shortrate_ui.topics.market_data.your_file import asking_first, your_file

page = Page("market_data")

ONE_DAY = [c.SOURCE, c.FILE, c.MONTH, c.DAY]
page.view("short", "Short rate", [*ONE_DAY, short_rate.PROXY])(
    asking_first(short_rate.limit, curve=True)
)
page.view("history", "History", [c.SERIES, c.FILE, *c.PERIOD])(asking_first(history.history))
page.view("time", "Through time", [c.PANEL, c.FILE, c.MONTH, c.DAY, *c.PERIOD])(
    asking_first(history.through_time)
)
page.view("volatility", "Volatility", [c.PANEL, c.FILE, *c.PERIOD, volatility.KAPPA])(
    asking_first(volatility.by_maturity)
)
page.view(
    "bootstrap", "Bootstrap", [bootstrap.USED, bootstrap.MOVED, bootstrap.MOVE, bootstrap.LOG]
)(bootstrap.step_by_step)
page.view("rates", "Par, zero, forward", [*ONE_DAY, three_rates.MATURITY, three_rates.COMPOUNDING])(
    asking_first(three_rates.three_rates, curve=True)
)
page.view("file", "Your file", [c.FILE, *FILE_CONTROLS[1:], c.DAY], [*FILE_MORE, c.CONFIRMED])(
    your_file
)

page.try_this(
    Scenario(
        "A good proxy?",
        "In December 1979, how far was the US 3-month rate from the 1-month rate?",
        options=("Under 10 bp", "About 50 bp", "About 200 bp"),
        answer="About 200 bp",
        settings={"view": "short", "source": "us", "month": "1979-12"},
        why="They were 12.29% and 10.27%. Three months is not an instant, and the very short end "
        "has pressures of its own, such as the turn of the year. The short rate itself can only "
        "be guessed, by extending the curve further left.",
    ),
    Scenario(
        "Which end moves more?",
        "From 1979 to 1982, which was more volatile: the 1-month rate or the 10-year rate?",
        options=("The 1-month rate", "About the same", "The 10-year rate"),
        answer="The 1-month rate",
        settings={"view": "volatility", "first": 1979, "last": 1982},
        why="It moved over twice as much. A long rate averages the short rates expected over its "
        "life, so a shock that is expected to fade moves it less. That is the mark of mean "
        "reversion.",
    ),
    Scenario(
        "Move one quote",
        "Raise the 4-year swap rate by 10 bp. What happens to the forward rate in the fifth year?",
        options=("It rises", "It stays", "It falls"),
        answer="It falls",
        settings={"view": "bootstrap", "used": 18, "moved": 12, "move": 0.001, "log": False},
        why="The fourth year alone must pay for four years of higher coupons, so its forward rate "
        "rises by over 40 bp. The 5-year quote has not moved, so the fifth year gives that back. "
        "Forward rates magnify every error in the quotes.",
    ),
    Scenario(
        "Par for zero",
        "Discount 100 due in 20 years at the 20-year swap rate of 1997. How is the price?",
        options=("Too low", "Right", "Too high"),
        answer="Too high",
        settings={"view": "rates", "maturity": 20},
        why="A swap rate is a par rate, and much of its weight is on early coupons, where rates "
        "were lower. The zero rate is higher, so the true price is lower.",
    ),
    Scenario(
        "Only a convention?",
        "In September 1981, how far apart were the 10-year zero rate compounded once a year and "
        "the same rate compounded continuously?",
        options=("About 1 bp", "About 10 bp", "Over 100 bp"),
        answer="Over 100 bp",
        settings={"view": "rates", "source": "us", "month": "1981-09", "compounding": "annual"},
        why="The gap is about half the square of the rate, and the rate was 15%. Both figures "
        "describe the same bond price.",
    ),
)

page.cross_check(checks.checks)


@page.maths
def maths(s: State) -> list[Block]:
    return [
        r"**1. Prices come first.** $P(0, T)$ is today's price of 1 paid at $T$, also called the "
        r"discount factor. Every rate is a way of quoting it. The continuous zero rate $R$ and the "
        r"forward rate $f$ are",
        Math(
            r"R(T) = -\frac{\ln P(0, T)}{T} = \frac1T\int_0^T f(0, t)\,dt, \qquad "
            r"f(0, T) = -\frac{\partial \ln P(0, T)}{\partial T}"
        ),
        r"**2. The short rate** is where both start: $r_0 = R(0) = f(0, 0)$. A model says how it "
        "moves, and gets the prices back as an average over its paths, under the risk-neutral "
        "probabilities that price bonds:",
        Math(r"P(0, T) = E\big[e^{-\int_0^T r_t\,dt}\big]"),
        r"**3. Compounding.** A rate $z$ added $m$ times a year, or a simple rate $L$, must give "
        "the same price:",
        Math(r"e^{RT} = (1 + z/m)^{mT} = 1 + LT, \qquad z = m\,(e^{R/m} - 1) \approx R + R^2/2m"),
        r"**4. One equation for every quote.** Lend 1 at $t_0$, receive interest $q\delta_i$ at "
        r"each $t_i$, and get the 1 back at $t_n$. At a fair rate $q$ that is worth nothing today. "
        "A deposit is such a loan. So is a future, if its rate is taken as a forward rate. So is a "
        r"swap, because its floating payments are worth $P(0, t_0) - P(0, t_n)$.",
        Math(r"q = \frac{P(0, t_0) - P(0, t_n)}{\sum_{i=1}^n \delta_i\,P(0, t_i)}"),
        r"**5. Bootstrap.** If all the earlier prices are known, solve for the last one. Where "
        "some payments fall beyond the known curve, assume a flat forward rate there and solve for "
        "that rate numerically.",
        Math(r"P(0, t_n) = \frac{P(0, t_0) - q\sum_{i<n}\delta_i\,P(0, t_i)}{1 + q\,\delta_n}"),
        r"**6. Par rates are averages.** Let $L_i$ be the simple forward rate of period $i$, so "
        r"that $P(0, t_{i-1}) - P(0, t_i) = L_i\,\delta_i\,P(0, t_i)$. Step 4 becomes",
        Math(
            r"q = \sum_i w_i L_i, \qquad w_i = \frac{\delta_i P(0, t_i)}{\sum_j \delta_j P(0, t_j)}"
        ),
        "**The same things under other names**",
        Table(
            ["Here", "Elsewhere"],
            [
                ["Discount factor $P(0, T)$", "Zero-coupon bond price, $Z(0, T)$"],
                ["Zero rate $R(T)$", "Spot rate, zero-coupon yield, $y(T)$"],
                ["Forward rate $f(0, T)$", "Instantaneous forward rate, $f_0(T)$, $F_0(T, T)$"],
                ["Par rate $c$", "Par yield, swap rate, constant-maturity yield"],
                ["Short rate $r$", "Instantaneous rate; some books call it the spot rate too"],
            ],
        ),
    ]


page.python(checks.code)

if __name__ == "__main__":
    page.show()
