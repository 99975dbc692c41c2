"""Exercises on bond options, caplets and the trinomial tree."""

from shortrate_core.curve import Curve
from shortrate_core.methods.trinomial import trinomial_tree
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.pricing.option_analysis import ForwardBond
from shortrate_ui.blocks import Math
from shortrate_ui.practice.answers import (
    VARIANCE_FOR_DEVIATION,
    WRONG_COMPOUNDING,
    Expression,
    Number,
)
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import BP, PERCENT, PLAIN, num, tex, years

kinds = Kinds("options")
_FLAT = Curve.flat(0.04)


@kinds.add("Type the spread of a bond's price")
def bond_spread(dice: Dice) -> Exercise:
    kappa, sigma = dice.number(0.05, 0.3, 0.05), dice.number(0.005, 0.02, 0.005)
    life = dice.pick((2, 3, 5, 10))
    B = f"(1 - exp(-{kappa}*{life}))/{kappa}"
    deviation = f"{sigma}*sqrt((1 - exp(-{2 * kappa}*T))/{2 * kappa})"
    constants = {"kappa": kappa, "sigma": sigma, "tau": life}
    slips = {
        VARIANCE_FOR_DEVIATION: f"({B}*{deviation})^2",
        "That is the spread of the rate. The bond's log price moves B times as far.": deviation,
        "Reversion also narrows the spread of the rate, to less than σ√T.": f"{B}*{sigma}*sqrt(T)",
    }
    return Exercise(
        [
            f"Take Hull–White with κ = {num(kappa)} and σ = {rate(sigma)}. An option expires at "
            f"$T$, on the zero-coupon bond that matures {years(life)} after that. What is "
            r"$\sigma_p$, the standard deviation of the logarithm of the bond's price at $T$?"
        ],
        Expression(f"{B}*{deviation}", {"T": (0.5, 10.0)}, slips, constants),
        r"$\ln P = \ln A - B\,r_T$, and only $r_T$ is random.",
        [
            r"With $\tau$ the bond's life after the expiry, $B = (1 - e^{-\kappa\tau})/\kappa$.",
            Math(
                rf"\sigma_p = B\sqrt{{\operatorname{{Var}} r_T}} = "
                rf"\frac{{1 - e^{{-{tex(kappa * life)}}}}}{{{tex(kappa)}}} \times {tex(sigma)}"
                rf"\sqrt{{\frac{{1 - e^{{-{tex(2 * kappa)}\,T}}}}{{{tex(2 * kappa)}}}}}"
            ),
        ],
        {"view": "bond", "curve": "flat", "kappa": kappa, "sigma": sigma, "tenor": life},
        {"kappa": kappa, "sigma": sigma, "life": life},
    )


@kinds.add("Price a bond option")
def bond_option(dice: Dice) -> Exercise:
    kappa, sigma = dice.number(0.05, 0.2, 0.05), dice.number(0.01, 0.02, 0.001)
    T, life, share = dice.pick((2, 3, 4)), dice.pick((4, 5, 6)), dice.pick((0.98, 0.99, 1.01, 1.02))
    kind, other = dice.pick((("call", "put"), ("put", "call")))
    model, S = HullWhite(_FLAT, kappa, sigma), T + life
    bond = ForwardBond(model, T, S)
    strike = share * bond.forward
    terms = bond.black_scholes(kind, strike)
    value = 100 * float(model.bond_option(kind, strike, T, S))
    slips = {
        f"That is the {other}.": 100 * float(model.bond_option(other, strike, T, S)),
        "That is the average payoff at expiry. Discount it.": value / float(_FLAT.discount(T)),
    }
    minus = "" if kind == "call" else "-"
    legs = (
        rf"{tex(100 * terms.bond, 6)} \times {tex(terms.bond_chance, 5)}",
        rf"{tex(100 * terms.cash, 6)} \times {tex(terms.cash_chance, 5)}",
    )
    return Exercise(
        [
            f"Hull–White with κ = {num(kappa)} and σ = {rate(sigma)} is fitted to a flat curve at "
            f"4%, compounded continuously. A {kind} expires in year $T = {T}$, on the bond that "
            f"pays 100 in year $S = {S}$. Its strike $K$ is {rate(share)} of the bond's forward "
            f"price $F$. What does the {kind} cost today?"
        ],
        Number(value, PLAIN, 0.01, slips),
        r"Use Black–Scholes with $d_{1,2} = \ln(F/K)/\sigma_p \pm \sigma_p/2$ and "
        r"$\sigma_p = B(T, S)\sqrt{\operatorname{Var} r_T}$.",
        [
            rf"The forward price is $F = 100\,P(0, S)/P(0, T) = {tex(100 * bond.forward, 6)}$, so "
            rf"$K = {tex(100 * strike, 6)}$.",
            Math(
                rf"\sigma_p = {tex(float(model.B(S, T)), 6)} \times "
                rf"\sqrt{{{tex(float(model.variance(T)), 6)}}} = {tex(bond.spread, 5)}"
            ),
            rf"Weight the bond, $100\,P(0, S)$, by $N({minus}d_1)$, and the strike, $K\,P(0, T)$, "
            f"by $N({minus}d_2)$:",
            Math(" - ".join(legs[:: terms.sign]) + f" = {value:.3f}"),
        ],
        {"view": "bond", "curve": "flat", "kappa": kappa, "sigma": sigma, "kind": kind}
        | {"expiry": T, "tenor": life, "moneyness": share},
        {"kappa": kappa, "sigma": sigma, "kind": kind, "T": T, "S": S, "share": share},
    )


@kinds.add("A caplet as a put")
def caplet_strike(dice: Dice) -> Exercise:
    strike, basis = dice.number(0.04, 0.06, 0.0025), dice.number(0.001, 0.005, 0.0005)
    period, length = dice.pick(((0.25, "3-month"), (0.5, "6-month")))
    puts = 1 + period * (strike - basis)
    slips = {
        "That leaves out the basis.": 100 / (1 + period * strike),
        "The basis lifts LIBOR, so it comes off the strike.": 100 / (1 + period * (strike + basis)),
        "The rates are per year. Multiply them by the period.": 100 / (1 + strike - basis),
        WRONG_COMPOUNDING: 100 * float(Curve.flat(strike - basis).discount(period)),
    }
    return Exercise(
        [
            f"A caplet on {length} LIBOR, a simple rate, is struck at {rate(strike)}. LIBOR lies "
            f"a known {BP.brief(basis)} above the simple OIS rate, which does the discounting. The "
            "caplet is some number of puts on the OIS bond that pays 100 at the end of its "
            "period. What is their strike?"
        ],
        Number(100 / puts, PLAIN, 0.001, slips),
        r"With the period $\delta$ and the basis $b$, LIBOR is $L = (100/P - 1)/\delta + b$. At "
        "which bond price $P$ does it reach the strike $K$?",
        [
            r"The caplet pays when $L > K$, which is when $P$ is below",
            Math(
                r"\frac{100}{1 + \delta(K - b)} = "
                rf"\frac{{100}}{{1 + {period} \times ({tex(strike)} - {tex(basis)})}} = "
                f"{100 / puts:.4f}"
            ),
            f"It is {num(puts, 7)} such puts, which expire at the start of the period.",
        ],
        {"view": "caps", "strike": strike, "basis": basis, "period": period},
        {"strike": strike, "basis": basis, "period": period},
    )


@kinds.add("A branch of the trinomial tree")
def branch_chance(dice: Dice) -> Exercise:
    kappa, dt = dice.number(0.04, 0.15, 0.01), dice.pick((0.25, 0.5))
    node, (label, branch) = dice.pick((-2, -1, 1, 2)), dice.pick((("lower", 0), ("upper", 2)))
    tree = trinomial_tree(HullWhite(_FLAT, kappa, 0.01), dt, 3, "euler")
    chances = tree.probabilities[2][2 + node]
    value, pull = float(chances[branch]), -kappa * node * dt
    steps = {1: "", -1: "-"}.get(node, node)
    slips = {
        "That is the opposite branch. The pull is towards 0.": float(chances[2 - branch]),
        "That leaves out mean reversion, which tilts the chances.": 1 / 6,
    }
    return Exercise(
        [
            rf"A trinomial tree for $dx = -\kappa x\,dt + \sigma\,dW$, with κ = {num(kappa)}, has "
            rf"$\Delta t = {dt}$ and $\Delta x = \sigma\sqrt{{3\Delta t}}$. The node at "
            rf"$x = {steps}\Delta x$ moves up by $\Delta x$, stays level or moves down by "
            r"$\Delta x$. The move must have the mean $-\kappa x\,\Delta t$ and the variance "
            rf"$\sigma^2\Delta t$. What is the chance of the {label} branch?"
        ],
        Number(value, PERCENT, 2e-4, slips),
        r"Count the move in units of $\Delta x$. With a mean of $\varepsilon$, its mean square is "
        r"$\tfrac13 + \varepsilon^2$.",
        [
            rf"In units of $\Delta x$ the mean is $\varepsilon = {tex(pull)}$, so",
            Math(
                r"p_{\text{upper}} - p_{\text{lower}} = \varepsilon, \qquad "
                r"p_{\text{upper}} + p_{\text{lower}} = \tfrac13 + \varepsilon^2"
            ),
            Math(
                rf"p_{{\text{{{label}}}}} = \tfrac16 + \tfrac12(\varepsilon^2 "
                rf"{'+' if branch else '-'} \varepsilon) = {tex(value)}"
            ),
        ],
        {"view": "tree", "stage": 1, "moments": "euler", "kappa": kappa, "dt": dt, "node": node},
        {"kappa": kappa, "dt": dt, "node": node, "branch": branch},
    )
