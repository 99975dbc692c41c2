"""Exercises on the equations for A and B."""

from dataclasses import asdict

from shortrate_ui.blocks import Math
from shortrate_ui.practice import cases
from shortrate_ui.practice.answers import Expression, Number
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import PLAIN, num, pct, tex

kinds = Kinds("derivation")
_TAU = {"tau": (0.5, 10.0)}


@kinds.add("Type Vasicek's B(τ)")
def vasicek_loading(dice: Dice) -> Exercise:
    kappa = dice.pick((0.1, 0.2, 0.25, 0.4, 0.5, 0.8))
    slips = {
        "That has the wrong value at τ = 0, where B is 0.": f"-exp(-{kappa}*tau)/{kappa}",
        "Divide by κ: B must start with slope 1.": f"1 - exp(-{kappa}*tau)",
    }
    return Exercise(
        [
            rf"In Vasicek's model with κ = {num(kappa)}, put $P = A(\tau)e^{{-B(\tau)r}}$ into the "
            r"bond equation. The terms in $r$ give $B' = 1 - \kappa B$. Find $B(\tau)$."
        ],
        Expression(f"(1 - exp(-{kappa}*tau))/{kappa}", _TAU, slips, {"kappa": kappa}),
        r"At maturity the bond is worth 1 at any rate, so $B(0) = 0$. Try $B = c + "
        r"de^{-\kappa\tau}$.",
        [
            r"The constant $1/\kappa$ is one solution, and any other differs from it by a multiple "
            r"of $e^{-\kappa\tau}$. To make $B(0) = 0$, that multiple is $-1/\kappa$, which is "
            f"{num(-1 / kappa)}."
        ],
        {"kappa": kappa},
        {"kappa": kappa},
    )


@kinds.add("Ho–Lee's ln A(τ)")
def ho_lee(dice: Dice) -> Exercise:
    drift, sigma = dice.number(0.001, 0.006, 0.001), dice.pick((0.01, 0.02, 0.03))
    text = f"-{drift}*tau^2/2 + {sigma}^2*tau^3/6"
    slips = {
        "The convexity term has the wrong sign.": f"-{drift}*tau^2/2 - {sigma}^2*tau^3/6",
        "The diffusion term has a factor ½.": f"-{drift}*tau^2/2 + {sigma}^2*tau^3/3",
    }
    return Exercise(
        [
            rf"Under the risk-neutral measure, $dr = {tex(drift)}\,dt + {tex(sigma)}\,dW$. "
            rf"Write the "
            r"bond equation, try $P = A(\tau)e^{-B(\tau)r}$, and find $\ln A(\tau)$."
        ],
        Expression(text, _TAU, slips, {"b": drift, "sigma": sigma}),
        r"For $dr = b\,dt + \sigma\,dW$, the equation is $P_\tau = bP_r + \tfrac12\sigma^2P_{rr} - "
        r"rP$. Collect the terms with $r$, and those without.",
        [
            r"With $dr = b\,dt + \sigma\,dW$, the terms in $r$ give $B' = 1$, so $B = \tau$. The "
            "others give",
            Math(
                r"(\ln A)' = -bB + \tfrac12\sigma^2B^2 = "
                rf"-{tex(drift)}\,\tau + \tfrac12 \times {tex(sigma)}^2\,\tau^2"
            ),
            r"Integrate from $\ln A(0) = 0$.",
        ],
        {"model": "ho-lee", "drift": drift, "sigma": sigma, "risk": False},
        {"drift": drift, "sigma": sigma},
    )


@kinds.add("Where CIR's B ends up")
def riccati_limit(dice: Dice) -> Exercise:
    model = cases.cir(dice)
    kappa, sigma, value = model.kappa, model.sigma, float(model.B(1000))
    return Exercise(
        [
            rf"In CIR, $B' = 1 - \kappa B - \tfrac12\sigma^2B^2$ and $B(0) = 0$. With κ = "
            rf"{num(kappa)} "
            f"and σ = {num(sigma)}, what does $B$ tend to at long maturities?"
        ],
        Number(value, PLAIN, 0.001, {"That is Vasicek's limit. The B² term lowers it.": 1 / kappa}),
        "$B$ rises until its derivative is zero. You need not solve the differential equation.",
        [
            r"Take the positive root of $1 - \kappa B - \tfrac12\sigma^2B^2$. With "
            rf"$h = \sqrt{{\kappa^2 + 2\sigma^2}} = {tex(2 / value - kappa, 5)}$, it is",
            Math(rf"\frac{{h - \kappa}}{{\sigma^2}} = \frac{{2}}{{h + \kappa}} = {tex(value, 5)}"),
        ],
        cases.settings(model) | {"risk": False, "maturity": 30.0},
        {"kappa": kappa, "sigma": sigma},
    )


@kinds.add("Price a Vasicek bond")
def price(dice: Dice) -> Exercise:
    model, tau = cases.vasicek(dice), dice.pick((2, 5, 10))
    B, log_A, value = (float(f(tau)) for f in (model.B, model.log_A, model.bond_price))
    return Exercise(
        [
            cases.stated(model),
            rf"These are risk-neutral values. Price a bond that pays 100 after $\tau = "
            rf"{tau}$ years.",
        ],
        Number(100 * value, PLAIN, 0.02, {"That is the price per 1, and not per 100.": value}),
        r"$P = Ae^{-Br_0}$, with $B = (1 - e^{-\kappa\tau})/\kappa$ and $\ln A = "
        r"(\theta - \sigma^2/(2\kappa^2))(B - \tau) - \sigma^2B^2/(4\kappa)$.",
        [
            Math(rf"B = {tex(B, 5)}, \qquad \ln A = {tex(log_A, 5)}"),
            Math(
                rf"100\,P = 100\,e^{{{tex(log_A, 5)} - {tex(B, 5)} \times {tex(model.r0)}}} = "
                + tex(100 * value, 5)
            ),
            f"The page shows that price as a yield of {pct(model.zero_rate(tau))}.",
        ],
        asdict(model) | {"risk": False, "maturity": tau},
        asdict(model) | {"tau": tau},
    )
