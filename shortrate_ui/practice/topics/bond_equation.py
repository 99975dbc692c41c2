"""Exercises on the bond equation and the market price of risk."""

from dataclasses import asdict

from shortrate_core.pricing.hedging import hedge_ratio
from shortrate_core.pricing.yield_curve import bond_volatility, excess_return
from shortrate_ui.blocks import Math, Table
from shortrate_ui.practice import cases
from shortrate_ui.practice.answers import SIGN_OF_LAMBDA, Number
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import BP, PERCENT, PLAIN, num, tex

kinds = Kinds("bond_equation")
_LOADING = r"$B(\tau) = (1 - e^{-\kappa\tau})/\kappa$"


@kinds.add("Hedge one bond with another")
def hedge(dice: Dice) -> Exercise:
    model, owned, sold = cases.vasicek(dice), dice.pick((8, 10, 15)), dice.pick((2, 3))
    value = float(hedge_ratio(model, owned, sold))
    p1, p2 = float(model.bond_price(owned)), float(model.bond_price(sold))
    b1, b2 = float(model.B(owned)), float(model.B(sold))
    rows = [[str(T), f"{p:.5f}", f"{b:.4f}"] for T, p, b in ((owned, p1, b1), (sold, p2, b2))]
    slips = {
        "The prices matter too: a bond moves by B·P.": b1 / b2,
        "That is upside down. The bond that you own goes on top.": 1 / value,
    }
    return Exercise(
        [
            r"In a one-factor model, bonds cost $P = Ae^{-Br}$.",
            Table(["Maturity (years)", "$P$", "$B$"], rows),
            f"You own one {owned}-year bond. How many {sold}-year bonds must you sell so that a "
            "small move of the short rate changes nothing?",
        ],
        Number(value, PLAIN, 0.003, slips),
        r"Each price changes by $\partial P/\partial r = -BP$ per unit of the rate.",
        [
            Math(
                rf"\Delta = \frac{{B_1P_1}}{{B_2P_2}} = \frac{{{b1:.4f} \times {p1:.5f}}}"
                rf"{{{b2:.4f} \times {p2:.5f}}} = {tex(value)}"
            )
        ],
        asdict(model) | {"maturity": owned, "hedge_maturity": sold, "lam": 0.0},
        asdict(model) | {"owned": owned, "sold": sold},
    )


@kinds.add("A bond's volatility")
def volatility(dice: Dice) -> Exercise:
    model, T = cases.vasicek(dice), dice.pick((3, 5, 10))
    value, loading = float(bond_volatility(model, T)), float(model.B(T))
    slips = {
        "That is σ times the maturity, which holds only with no mean reversion.": model.sigma * T,
        "That is the volatility of the bond's yield.": value / T,
    }
    return Exercise(
        [
            cases.stated(model),
            f"What is the volatility today of the return on a {T}-year zero-coupon bond?",
        ],
        Number(value, PERCENT, 2e-4, slips),
        rf"The shock in $dP/P$ is $-B\sigma\,dW$, with {_LOADING}.",
        [Math(rf"\sigma B = {tex(model.sigma)} \times {tex(loading, 5)} = {tex(value)}")],
        asdict(model) | {"view": "life", "maturity": T},
        asdict(model) | {"T": T},
    )


@kinds.add("The reward for risk")
def reward(dice: Dice) -> Exercise:
    model, T, lam = cases.vasicek(dice), dice.pick((3, 5, 10)), dice.number(-0.4, -0.1, 0.05)
    value = float(excess_return(model, model.risk_neutral(lam), T))
    return Exercise(
        [
            cases.stated(model),
            f"The market price of risk is λ = {num(lam)}, so the risk-neutral drift is "
            f"κ(θ − r) − λσ. By how much does the expected return on a {T}-year zero-coupon bond "
            "exceed the short rate?",
        ],
        Number(value, BP, 1e-4, {SIGN_OF_LAMBDA: -value}),
        r"The bond earns $r$ under the risk-neutral drift. The real drift is higher by "
        rf"$\lambda\sigma$, and the bond loses {_LOADING} per unit of the rate.",
        [
            Math(
                rf"-\lambda\sigma B = {tex(-lam)} \times {tex(model.sigma)} \times "
                rf"{tex(float(model.B(T)), 5)} = {tex(value)}"
            ),
            "So a negative λ is a positive reward.",
        ],
        asdict(model) | {"view": "risk", "show": "returns", "maturity": T, "lam": lam},
        asdict(model) | {"T": T, "lam": lam},
    )


@kinds.add("The risk-neutral level")
def neutral_level(dice: Dice) -> Exercise:
    model, lam = cases.vasicek(dice), dice.number(-0.4, -0.1, 0.05)
    value = float(model.risk_neutral(lam).mean(1000))
    return Exercise(
        [
            cases.stated(model),
            f"With λ = {num(lam)}, the risk-neutral drift is κ(θ − r) − λσ. Towards what level "
            "does it pull the rate?",
        ],
        Number(value, PERCENT, 1e-4, {SIGN_OF_LAMBDA: 2 * model.theta - value}),
        "Find the rate at which that drift is zero.",
        [
            Math(
                rf"\theta - \frac{{\lambda\sigma}}{{\kappa}} = {tex(model.theta)} + "
                rf"\frac{{{tex(-lam)}"
                rf" \times {tex(model.sigma)}}}{{{tex(model.kappa)}}} = {tex(value)}"
            ),
            "On the page, the risk-neutral mean is on its way to that level.",
        ],
        asdict(model) | {"view": "risk", "lam": lam},
        asdict(model) | {"lam": lam},
    )
