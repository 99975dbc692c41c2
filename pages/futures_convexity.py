"""Futures convexity: why daily margin puts a futures rate above the forward rate."""

import shortrate_core as sr
import shortrate_ui.startup
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.pricing.futures import (
    constant_sigma_convexity,
    first_order_convexity,
    futures_convexity,
    simple_forward,
)
from shortrate_core.pricing.futures_paths import simulated_convexity
from shortrate_ui.blocks import Block, Check, Math, Method
from shortrate_ui.curve_controls import CURVE_DETAILS
from shortrate_ui.model_controls import SEED
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.futures_convexity import expiries, margin, strip
from shortrate_ui.topics.futures_convexity import settings as c
from shortrate_ui.units import BP, PERCENT

page = Page("futures_convexity")

MAIN = [c.SIGMA, c.KAPPA, c.EXPIRY, c.MONTHS]
MORE = [c.CURVE, *CURVE_DETAILS, c.PATHS, SEED]
page.view("margin", "Daily margin", [*MAIN, c.CONTRACT, SEED], [c.LATER, *MORE[:-1]])(
    margin.daily_margin
)
page.view("expiry", "By expiry", [*MAIN, c.CONTRACT, c.LATER], MORE)(expiries.by_expiry)
page.view("contracts", "Two contracts", MAIN, [c.LATER, c.CONTRACT, *MORE])(expiries.two_contracts)
FACTORS = [c.RHO, c.SIGMA_SLOW, c.SIGMA_FAST, c.KAPPA_SLOW, c.KAPPA_FAST, c.EXPIRY]
page.view("two_factors", "Two factors", FACTORS, [c.MONTHS, c.CONTRACT, *MORE])(
    expiries.two_factors
)
page.view("strip", "The 1997 strip", [c.SIGMA, c.KAPPA], [c.PATHS, SEED])(strip.strip_1997)

page.try_this(
    Scenario(
        "If rates fall",
        "You hold the side that gains when rates rise, and they fall. Does daily margin help?",
        options=("It helps", "It hurts", "It makes no difference"),
        answer="It helps",
        settings={"view": "margin"},
        why="You lose on the bet, as you would with the FRA. But you borrow each loss just as "
        "rates have fallen. The extra is about the same on the lowest path as on the highest.",
    ),
    Scenario(
        "Twice the volatility",
        "At σ = 1% the adjustment at 5 years is about 11 bp. What is it at σ = 2%?",
        options=("11 bp", "22 bp", "43 bp"),
        answer="43 bp",
        settings={"view": "expiry", "sigma": 0.02},
        why="The margin payments double, and so do the changes in the rate that they earn. The "
        "adjustment is a covariance, so it grows with σ².",
    ),
    Scenario(
        "Forwards as forecasts",
        "The curve is flat at 4%, with σ = 1% and κ = 0. How far is the risk-neutral expected "
        "three-month rate in 10 years above its forward rate?",
        options=("They are equal", "5 bp", "53 bp"),
        answer="53 bp",
        settings={"view": "expiry", "kappa": 0.0, "expiry": 10.0},
        why="The risk-neutral expected rate is the futures rate, not the forward rate. Without "
        "mean reversion the gap is about σ²T₁²/2, and it never levels off.",
    ),
    Scenario(
        "A calmer future",
        "Halve σ from year 3 on. Is the constant-σ formula still close at 10 years?",
        options=("Within 2%", "About 75% too high"),
        answer="About 75% too high",
        settings={"view": "expiry", "later": 0.5, "expiry": 10.0},
        why="It keeps today's σ throughout. The first-order integral follows σ(t), and stays "
        "within about 1% of the exact value.",
    ),
    Scenario(
        "A second source of risk",
        "Add a slope factor with σ₂ = 1.5% and ρ = −0.9. What happens to the adjustment?",
        options=("It rises", "It falls"),
        answer="It falls",
        settings={"view": "two_factors"},
        why="The two factors mostly move against each other, so rates are calmer than with the "
        "level alone. Move ρ to 0 to see it rise instead.",
    ),
    Scenario(
        "Does it matter in 1997?",
        "The last future of the strip starts in 14 months. At σ = 1%, how large is its adjustment?",
        options=("About 1 bp", "About 10 bp", "About 50 bp"),
        answer="About 1 bp",
        settings={"view": "strip"},
        why="The adjustment grows roughly with the square of the time to the start. It is small "
        "for a short strip, and cannot be left out of a long one.",
    ),
)


def contract_terms(s: State) -> tuple[sr.HullWhite | HullWhite2F, float, float, str]:
    """The model, the period and the kind of contract that the open tab is about."""
    if s.view == "strip":
        last = strip.futures()[-1]
        return strip.adjusted(s)[1], last.start, last.end, "fixed"
    return c.tab_model(s), *c.period(s), s.contract


@page.cross_check
def checks(s: State) -> list[Check]:
    model, start, end, contract = contract_terms(s)
    exact = futures_convexity(model, start, end, contract)
    found = simulated_convexity(model, start, end, contract, s.paths, s.seed)
    few = "Rare paths carry part of the answer. Use more paths."
    methods = [
        Method("Exact formula", exact),
        Method(f"Monte Carlo, {s.paths:,} paths", found.value, found.std_error, caveat=few),
    ]
    near, rough = 0.02 * abs(exact) + 1e-12, "It leaves out terms that matter here."
    first = first_order_convexity(model, start, end)
    methods.append(Method("First order, allowing 2%", first, None, near, rough))
    if s.view == "expiry":
        closed = constant_sigma_convexity(s.kappa, s.sigma, start, end)
        why = rough if s.later == 1 or start <= c.CHANGE else "It ignores the change in σ."
        methods.append(Method("Constant σ, allowing 2%", closed, None, near, why))
    if s.view != "strip":
        kind = "in arrears" if contract == "arrears" else "fixed at the start"
        return [Check(f"The adjustment for a contract {kind}", BP, methods, 3)]
    last = strip.futures()[-1]
    rate = (simple_forward(model, start, end) + exact) * (end - start) / last.accruals[0]
    quotes = [Method("The quote", last.quote), Method("The model on the adjusted curve", rate)]
    return [
        Check(
            f"The adjustment of the {last.label}, on days/365 rather than days/360", BP, methods, 3
        ),
        Check(f"The rate of the {last.label}", PERCENT, quotes),
    ]


@page.maths
def maths(s: State) -> list[Block]:
    steps: list[Block] = [
        r"**1. The futures rate is a plain average.** A future costs nothing to enter and pays "
        "each move at once, so under the risk-neutral measure its rate has no drift. It ends at "
        r"the period's rate $L$, so today it is $E\,L$. Daily margin is treated as continuous.",
        r"**2. The forward rate is a weighted one.** An FRA pays $L - F$ at $T_2$, and is fair "
        r"when $E[D\,(L - F)] = 0$. Here $D = e^{-\int_0^{T_2} r\,dt}$ is the discount factor, "
        "which is low when rates are high. So the adjustment is",
        Math(r"\Delta = E\,L - \frac{E[D\,L]}{E\,D} = -\frac{\operatorname{Cov}(D, L)}{P(0, T_2)}"),
        r"**3. In Hull–White the logarithms are normal.** A shock $\sigma(s)\,dW$ at time $s$ "
        r"adds $B(T - s)$ times itself to $\int_0^T r\,dt$, where "
        r"$B(t) = (1 - e^{-\kappa t})/\kappa$. "
        r"So $\ln(1 + \delta L)$ and $-\ln D$ are jointly normal, with a covariance $C$, and",
        Math(r"\Delta = \frac{1 + \delta F}{\delta}\,\big(e^{C} - 1\big)"),
        r"**4. Add up the shocks.** Those before $T_1$ move both contracts alike. Those during "
        "the period give the second integral, which only the contract in arrears has.",
        Math(
            r"C = \int_0^{T_1} B(T_2 - s)\,\big[B(T_2 - s) - B(T_1 - s)\big]\,\sigma(s)^2\,ds"
            r" + \int_{T_1}^{T_2} B(T_2 - s)^2\,\sigma(s)^2\,ds"
        ),
        r"**5. First order.** Take $e^C - 1 \approx C$ and $1 + \delta F \approx 1$, and drop the "
        "second integral.",
        Math(
            r"\Delta \approx \frac1\delta \int_0^{T_1} B(T_2 - s)\,\big[B(T_2 - s) - B(T_1 - s)"
            r"\big]\,\sigma(s)^2\,ds"
        ),
        r"**6. Constant σ.** The integral can then be done by hand. As $\kappa \to 0$ it tends to "
        r"$\sigma^2 T_1 (T_1/2 + \delta)$.",
        Math(
            r"\Delta \approx \frac{\sigma^2}{2\kappa^3\delta}\Big[(1 - e^{-2\kappa T_1})"
            r"(1 - e^{-\kappa\delta})^2 + (1 - e^{-\kappa\delta})(1 - e^{-\kappa T_1})^2\Big]"
        ),
        r"**7. Two factors.** Each integral becomes a sum over pairs of factors, and step 3 "
        "stays exact. To first order,",
        Math(
            r"\Delta \approx \frac1\delta \sum_{j,k} \rho_{jk} \int_0^{T_1} B_j(T_2 - s)\,"
            r"\big[B_k(T_2 - s) - B_k(T_1 - s)\big]\,\sigma_j(s)\,\sigma_k(s)\,ds"
        ),
        r"**8. Monte Carlo** averages $(L - F)\,(1 - D/P(0, T_2))$, which is step 2 and needs no "
        "normal law. A known spread of LIBOR over the overnight curve would add to both rates, "
        "and so leave the adjustment as it is.",
        r"Some books write $\lambda$ for $\kappa$, and $h_\lambda$ for $B$.",
    ]
    return steps if s.view == "two_factors" else steps + other_notations(s.kappa, None, s.sigma)


@page.python
def code(s: State) -> str:
    model, start, end, contract = contract_terms(s)
    terms = f'model, {source(start)}, {source(end)}, "{contract}"'
    return f"""
import shortrate_core as sr

curve = {source(model.curve)}
model = {source(model)}
print("simulated", sr.simulated_convexity({terms}, {s.paths}, seed={s.seed}).value)
print("exact", sr.futures_convexity({terms}))
"""


if __name__ == "__main__":
    page.show()
