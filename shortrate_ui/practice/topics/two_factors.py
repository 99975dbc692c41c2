"""Exercises on two factors: volatility, credit spreads, convergence and the three-bond hedge."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from shortrate_core.checks import Values
from shortrate_core.curve import Curve
from shortrate_core.decay import remaining
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.models.two_factor.sums import FactorSum
from shortrate_core.models.vasicek import Vasicek
from shortrate_core.pricing.two_factor_risk import bond_hedge, forward_rate_volatility
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Math, Table
from shortrate_ui.controls import Slider
from shortrate_ui.practice.answers import VARIANCE_FOR_DEVIATION, Expression, Match, Number
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import BP, PER_YEAR, PERCENT, PLAIN, YEARS, bp, num, tex, years

kinds = Kinds("two_factors")
_FREE = Vasicek(0.02, 0.15, 0.045, 0.01)
_CREDIT = {"free": 0.02, "free_kappa": 0.15, "free_theta": 0.045, "free_sigma": 0.01}
_CREDIT |= {"spread_sigma": 0.01, "spread_rho": 0.0}


@kinds.add("The volatility of a forward rate")
def forward_volatility(dice: Dice) -> Exercise:
    given = {
        "kappa1": dice.number(0.05, 0.15, 0.01),
        "sigma1": dice.number(0.012, 0.018, 0.001),
        "kappa2": dice.number(0.5, 0.9, 0.1),
        "sigma2": dice.number(0.008, 0.014, 0.001),
        "rho": dice.number(-0.9, -0.6, 0.1),
    }
    model, tau = HullWhite2F(Curve.flat(0.04), **given), dice.pick((1, 2, 3))
    slow, fast = (float(given[f"sigma{i}"] * remaining(given[f"kappa{i}"], tau)) for i in (1, 2))

    def volatility(rho: float = model.rho, ahead: float = tau) -> float:
        return float(forward_rate_volatility(replace(model, rho=rho), ahead))

    slips = {
        VARIANCE_FOR_DEVIATION: volatility() ** 2,
        "That leaves out the correlation.": volatility(0.0),
        "Volatilities add only if ρ = 1. Add the variances and twice the covariance.": slow + fast,
        "The covariance counts twice in the variance of a sum.": volatility(model.rho / 2),
        "That is the short rate's volatility. Each shock fades on the way.": volatility(ahead=0),
    }
    return Exercise(
        [
            r"In two-factor Hull–White, $r = \varphi(t) + x + y$. The factor $x$ has the speed "
            f"κ₁ = {num(model.kappa1)} and the volatility σ₁ = {rate(given['sigma1'])}, and $y$ "
            f"has κ₂ = {num(model.kappa2)} and σ₂ = {rate(given['sigma2'])}. Their shocks have "
            f"the correlation ρ = {num(model.rho)}. What is the volatility of the instantaneous "
            f"forward rate {years(tau)} ahead?"
        ],
        Number(volatility(), BP, 2e-5, slips),
        r"A shock to a factor moves the forward rate $\tau$ years ahead by $e^{-\kappa\tau}$ times "
        "as much. Then find the variance of a sum.",
        [
            r"The two factors bring the volatilities $p = \sigma_1 e^{-\kappa_1\tau}$ and "
            rf"$q = \sigma_2 e^{{-\kappa_2\tau}}$, which are {bp(slow, 2)} and {bp(fast, 2)}.",
            Math(rf"v = \sqrt{{p^2 + 2\rho\,pq + q^2}} = {1e4 * volatility():.2f}\text{{ bp}}"),
            f"The short rate's own volatility is {bp(volatility(ahead=0), 2)}.",
        ],
        {"view": "hump", **given},
        {**given, "tau": tau},
    )


@kinds.add("Match a risky borrower's curve")
def hidden_spread(dice: Dice) -> Exercise:
    target = {
        "spread": dice.number(0.025, 0.05, 0.005),
        "spread_theta": dice.number(0.005, 0.015, 0.005),
        "spread_kappa": dice.number(0.4, 1.2, 0.2),
    }
    sliders = (
        Slider("spread", "Credit spread y today", 0.01, 0.0, 0.06, 0.005, PERCENT),
        Slider("spread_theta", "Its long-run level θ₂", 0.02, 0.0, 0.04, 0.005, PERCENT),
        Slider("spread_kappa", "Its speed κ₂", 0.2, 0.2, 2.0, 0.2, PER_YEAR),
    )
    T = np.linspace(0, 20, 41)

    def curve(values: Mapping[str, float]) -> Values:
        spread = Vasicek(values["spread"], values["spread_kappa"], values["spread_theta"], 0.01)
        return FactorSum(_FREE, spread).zero_rate(T)

    axes = Axis("Maturity", YEARS, (0, 20), fixed=True), Axis("Yield", PERCENT, (0.02, 0.08))
    return Exercise(
        [
            "A borrower pays the risk-free rate $x$ plus a credit spread $y$. They are independent "
            "Vasicek factors, each with a volatility of 1%. The rate $x$ starts at 2% and reverts "
            "to 4.5% at the speed 0.15. Find the spread's parameters from the borrower's curve."
        ],
        Match(sliders, target, T, curve, axes, 3e-4),
        "The curve starts at $x + y$. Then set the long end with θ₂, and the bend with κ₂.",
        [
            f"The curve starts at {rate(_FREE.r0 + target['spread'])}, of which 2% is risk-free. "
            "Independent factors' yields add, so at the long end the gap over the risk-free curve "
            "nears θ₂. The higher κ₂ is, the sooner it gets there.",
        ],
        {"view": "sums", "sum": "vasicek", **_CREDIT, **target},
        {},
    )


@kinds.add("Type the loading on the union's rate")
def union_loading(dice: Dice) -> Exercise:
    b, c = dice.pick((0.6, 0.9, 1.5, 2.0)), dice.number(0.1, 0.4, 0.1)
    home, union = (f"(1 - exp(-{speed}*tau))/{speed}" for speed in (b, c))
    slips = {
        "That is $B_1$, the loading on the domestic rate.": home,
        "That is the loading of the union's own bonds. The domestic rate follows late.": union,
        "The pull $b$ multiplies $B_1$ in the equation.": f"({union} - {home})/({b} - {c})",
    }
    return Exercise(
        [
            "A country's short rate $r_d$ is pulled towards the rate $r_e$ of a monetary union:",
            Math(
                rf"dr_d = {tex(b)}\,(r_e - r_d)\,dt + \sigma_d\,dW_d, \qquad "
                rf"dr_e = {tex(c)}\,(d - r_e)\,dt + \sigma_e\,dW_e"
            ),
            r"These drifts are risk-neutral, and the level $d$ is constant. A domestic bond with "
            r"$\tau$ years left is worth $A\,e^{-B_1r_d - B_2r_e}$. Find $B_2(\tau)$.",
        ],
        Expression(
            f"{b}*({union} - {home})/({b} - {c})", {"tau": (0.5, 10.0)}, slips, {"b": b, "c": c}
        ),
        r"Call the two speeds $b$ and $c$. The bond equation gives $B_1' = 1 - bB_1$ and "
        r"$B_2' = bB_1 - cB_2$, and both start at 0.",
        [
            rf"Here $b = {tex(b)}$ and $c = {tex(c)}$. First $B_1 = (1 - e^{{-b\tau}})/b$, so "
            r"$B_2' + cB_2 = 1 - e^{-b\tau}$. Multiply by $e^{c\tau}$ and integrate from 0:",
            Math(
                r"B_2 = \frac{1 - e^{-c\tau}}{c} - \frac{e^{-c\tau} - e^{-b\tau}}{b - c} = "
                rf"\frac{{1 - e^{{-{tex(c)}\tau}}}}{{{tex(c)}}} - "
                rf"\frac{{e^{{-{tex(c)}\tau}} - e^{{-{tex(b)}\tau}}}}{{{tex(b - c)}}}"
            ),
            "The first term is the loading of the union's own bonds. The second is the lag.",
        ],
        {"view": "convergence", "form": "gaussian", "b": b, "c": c},
        {"b": b, "c": c},
    )


@kinds.add("Hedge two factors with two bonds")
def two_hedges(dice: Dice) -> Exercise:
    kappa, owned = dice.number(0.5, 1.2, 0.1), dice.pick((3, 4, 5, 6))
    long, short = dice.pick((10, 15, 20)), dice.pick((1, 2))
    model = FactorSum(_FREE, Vasicek(0.03, kappa, 0.01, 0.01))
    T = np.array([owned, long, short])
    prices, (B1, B2) = model.bond_price(T), model.loadings(T)
    _, value, other = -100 * bond_hedge(model, owned, (long, short)).amounts
    slips = {
        "That cancels x with this bond alone, and leaves the risk of y.": float(
            -100 * bond_hedge(model, owned, long).amounts[1]
        ),
        f"That is the amount of the {short}-year bond.": float(other),
        "That is its market value. Divide by the price of 1 of face value.": value * prices[1],
    }
    rows = [
        [years(maturity), f"{100 * P:.4f}", f"{first:.5f}", f"{second:.5f}"]
        for maturity, P, first, second in zip(T, prices, B1, B2, strict=True)
    ]
    conditions = (
        rf"{tex(slopes[1], 6)}\,u + {tex(slopes[2], 6)}\,w = {tex(100 * slopes[0], 6)}"
        for slopes in (prices * B1, prices * B2)
    )
    return Exercise(
        [
            r"Each of these zero-coupon bonds is worth $P = A\,e^{-B_1x - B_2y}$.",
            Table(["Maturity", "Price per 100", "$B_1$", "$B_2$"], rows),
            f"You own 100 of face value of the {owned}-year bond. You sell the other two, so that "
            "small moves in $x$ and $y$ both leave you unharmed. What face value of the "
            f"{long}-year bond do you sell?",
        ],
        Number(float(value), PLAIN, 0.1, slips),
        r"A bond's price falls by $B_1P$ for each unit of $x$, and by $B_2P$ for each unit of $y$. "
        "That gives two equations in two amounts.",
        [
            f"Sell $u$ of the {long}-year bond and $w$ of the {short}-year bond. Match the sums of "
            "$B_1P$, and then of $B_2P$, with $P$ the price of 1 of face value:",
            *map(Math, conditions),
            f"So $u = {value:.2f}$ and $w = {other:.2f}$.",
        ],
        {"view": "pde", "solved": "vasicek", **_CREDIT, "spread": 0.03, "spread_theta": 0.01}
        | {"spread_kappa": kappa, "owned": owned, "hedge1": long, "hedge2": short},
        {"kappa": kappa, "maturities": (owned, long, short)},
    )
