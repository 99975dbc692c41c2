"""Volatility calibration: from option quotes to σ(t), and what they leave undecided."""

import shortrate_ui.startup
from shortrate_ui.blocks import Block, Math
from shortrate_ui.curve_controls import CURVE, CURVE_DETAILS
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.state import State
from shortrate_ui.topics.volatility_calibration import (
    bermudan,
    caplets,
    checks,
    entangled,
    fits,
    market,
    program,
    quotes,
)
from shortrate_ui.topics.volatility_calibration import settings as c

page = Page("volatility_calibration")

FIT, DEAL = [c.PIECES, c.WITH_CAPS], [c.SIDE, c.OFFSET, c.END]
page.view("global", "Global fit", [*c.SPEEDS, *FIT, CURVE], CURVE_DETAILS)(fits.global_view)
page.view(
    "bootstrap",
    "Bootstrap",
    [c.MOVE, c.MOVED, *c.SPEEDS, c.END, c.OFFSET],
    [CURVE, *FIT, *CURVE_DETAILS],
)(fits.bootstrap_view)
page.view(
    "bermudan", "Bermudan", [*DEAL, c.PIECES, *c.SPEEDS], [CURVE, c.WITH_CAPS, *CURVE_DETAILS]
)(bermudan.bermudan_view)
page.view("kappa", "Role of κ", [*DEAL, CURVE], [*c.SPEEDS, *FIT, *CURVE_DETAILS])(
    bermudan.kappa_view
)
page.view("entangled", "Curve and σ", [c.SCALE, *c.SPEEDS, CURVE], [*FIT, c.END, *CURVE_DETAILS])(
    entangled.entangled_view
)
page.view("caplets", "Caplets", [market.CAPS, CURVE], CURVE_DETAILS)(caplets.caplet_view)
page.view(
    "quotes",
    "Quotes",
    [market.SWAPTIONS, market.FILE, market.SOURCE, *market.CONFIRMATIONS],
    [CURVE, *CURVE_DETAILS, *market.FILE_FORM],
)(quotes.quotes_view)

page.try_this(
    Scenario(
        "Enough pieces?",
        "Fit κ, and one piece of σ(t) for each expiry. Are all the swaptions matched?",
        options=("Yes", "No"),
        answer="No",
        settings={"view": "global", "with_caps": False},
        why="One piece moves all the swaptions of its expiry together. The quotes that expire "
        "in 1 year rise and then fall with the length of the swap, and no κ gives that hump.",
    ),
    Scenario(
        "One quote moves",
        "Raise the 5-year co-terminal quote by 5 bp. What happens to σ in year 6?",
        options=("It rises", "Nothing", "It falls"),
        answer="It falls",
        settings={"view": "bootstrap", "move": 0.0005},
        why="σ in year 5 rises by far more than 5 bp, as it alone must lift a five-year average. "
        "The 6-year quote has not moved, so year 6 has to give that variance back.",
    ),
    Scenario(
        "Out of reach",
        "Lower the 5-year quote by 25 bp. Can a small enough σ in year 5 match it?",
        options=("Yes", "No"),
        answer="No",
        settings={"view": "bootstrap", "move": -0.0025},
        why="The first four years already give it more variance than that, and σ² cannot be "
        "negative. The quote is left out, and one piece spans years 5 and 6.",
    ),
    Scenario(
        "Same Europeans",
        "Raise κ, and refit σ(t) so that every European keeps its price. And the Bermudan?",
        options=("It falls", "It keeps its price", "It rises"),
        answer="It rises",
        settings={"view": "kappa"},
        why="With σ(t) left alone, a larger κ calms rates and the price falls. Refitting restores "
        "each date's swaption, and what remains is a weaker link between dates. That makes the "
        "choice of date worth more.",
    ),
    Scenario(
        "Below zero",
        "Rates are negative, and longer swaps have higher volatilities. What is the fitted κ?",
        options=("Positive", "Negative", "There is no fit"),
        answer="Negative",
        settings={"view": "global", "curve": "negative", **market.LOW_RATES},
        why="A shock moves the forward rate u years ahead in proportion to exp(−κu). Only a "
        "negative κ makes that grow with u. The formulas still hold, but the rate no longer "
        "reverts, so do not trust the model beyond the quotes.",
    ),
    Scenario(
        "Double σ",
        "Double σ(t), and leave the expected short rates as they were. What do long yields do?",
        options=("They fall", "Nothing", "They rise"),
        answer="They fall",
        settings={"view": "entangled", "scale": 2.0},
        why="Discounting is convex, so more volatility raises bond prices. To get back to "
        "today's curve, the convexity gap must become four times as wide.",
    ),
)


page.cross_check(checks.cross_check)


@page.maths
def maths(s: State) -> list[Block]:
    steps: list[Block] = [
        r"**1. One variance.** In Hull–White the short rate at an expiry $T$ is normal. Each "
        r"earlier shock has faded by $e^{-\kappa(T - t)}$, so its variance is",
        Math(r"V(T) = \int_0^T \sigma(t)^2\,e^{-2\kappa(T - t)}\,dt"),
        r"**2. Bonds at expiry.** Count prices in units of the bond that matures at $T$. Then "
        r"$r(T) = f(0, T) + \sqrt{V}\,Z$ for a standard normal $Z$. The bond paying at $T_j$ is",
        Math(
            r"P(T, T_j) = \frac{P(0, T_j)}{P(0, T)}\,e^{-s_j Z - s_j^2/2}, \qquad "
            r"s_j = \frac{1 - e^{-\kappa(T_j - T)}}{\kappa}\sqrt{V(T)}"
        ),
        r"**3. The swaption.** Receiving a fixed rate is paying 1 at $T$ for a bond with that "
        r"coupon. Let $w_j$ be today's value of each of those flows, with $w_0 = -P(0, T)$ and "
        r"$s_0 = 0$. The swap is worth entering when $Z$ is below some $z^*$. With $N$ the normal "
        "distribution function,",
        Math(
            r"\text{Receiver} = \sum_j w_j\,N(z^* + s_j), \qquad "
            r"\sum_j w_j\,e^{-s_j z^* - s_j^2/2} = 0"
        ),
        r"So $\sigma(t)$ matters only through $V(T)$. A caplet is a swaption of one period.",
        r"**4. The bootstrap.** The price rises with $V$, so each quote gives one $V_i$. Splitting "
        r"the integral of step 1 at the expiry before, $\Delta$ years earlier, gives",
        Math(
            r"\sigma_i^2 = \frac{2\kappa}{1 - e^{-2\kappa\Delta}}"
            r"\big(V_i - V_{i-1}\,e^{-2\kappa\Delta}\big)"
        ),
        r"The first factor is positive for every $\kappa$, and is $1/\Delta$ at $\kappa = 0$. So "
        r"a fit exists just when $V_i\,e^{2\kappa T_i}$ never falls.",
        r"**5. The global fit.** Swaptions with one expiry share one $V$, so a matrix asks for "
        r"more than $\sigma(t)$ can give. Each model price is turned into a normal volatility "
        r"$v_n$, which puts cheap and dear options on one scale. With $\bar v_n$ the quotes, the "
        r"pieces (and $\kappa$, if it is free) minimise",
        Math(r"\tfrac12\sum_n \big(v_n - \bar v_n\big)^2"),
    ]
    if s.view == "caplets":
        return steps
    fit = c.bootstrapped(s)
    first = other_notations(fit.model.kappa, None, fit.sigma.values[0])
    return [*steps, r"Below, $\sigma$ is the first piece of the bootstrap.", *first]


page.python(program.snippet)

if __name__ == "__main__":
    page.show()
