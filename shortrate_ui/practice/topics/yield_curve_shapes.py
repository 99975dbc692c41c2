"""Exercises on yields and the shapes of their curve."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace

import numpy as np

from shortrate_core.checks import Values
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Math
from shortrate_ui.model_controls import KAPPA, R0, THETA
from shortrate_ui.practice import cases
from shortrate_ui.practice.answers import SIGN_OF_LAMBDA, WRONG_COMPOUNDING, Match, Number, Pick
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import PERCENT, YEARS, num, pct, tex

kinds = Kinds("yield_curve_shapes")


@kinds.add("From a price to a yield")
def to_yield(dice: Dice) -> Exercise:
    model, T = cases.vasicek(dice), dice.pick((3, 5, 10))
    value, price = float(model.zero_rate(T)), f"{100 * model.bond_price(T):.4f}"
    return Exercise(
        [
            f"A bond that pays 100 in {T} years costs {price}. What is its yield, compounded "
            "continuously?"
        ],
        Number(value, PERCENT, 5e-5, {WRONG_COMPOUNDING: math.expm1(value)}),
        r"Solve $P = e^{-yT}$ for $y$, with $P$ per 1 of face value.",
        [Math(rf"y = -\frac1{{{T}}}\ln\frac{{{price}}}{{100}} = {tex(value)}")],
        asdict(model) | {"view": "split", "maturity": T, "lam": 0.0},
        {"price": float(price), "T": T},
    )


@kinds.add("The long yield")
def long_yield(dice: Dice) -> Exercise:
    model = replace(cases.vasicek(dice), kappa=dice.number(0.15, 0.35, 0.05))
    lam = dice.number(-0.3, -0.1, 0.05)
    value, convexity = model.risk_neutral(lam).long_yield(), model.theta - model.long_yield()
    slips = {
        SIGN_OF_LAMBDA: model.risk_neutral(-lam).long_yield(),
        "That leaves out the convexity, which lowers long yields.": value + convexity,
    }
    return Exercise(
        [
            cases.stated(model),
            f"The risk-neutral drift is κ(θ − r) − λσ, with λ = {num(lam)}. What do yields tend to "
            "at long maturities?",
        ],
        Number(value, PERCENT, 1e-4, slips),
        r"Start from the risk-neutral level, and take off the convexity $\sigma^2/(2\kappa^2)$.",
        [
            Math(
                r"\theta - \frac{\lambda\sigma}{\kappa} - \frac{\sigma^2}{2\kappa^2} = "
                f"{tex(model.theta)} + {tex(value + convexity - model.theta, 5)} - "
                f"{tex(convexity)} = " + tex(value)
            )
        ],
        asdict(model) | {"view": "risk", "lam": lam, "horizon": 200.0},
        asdict(model) | {"lam": lam},
    )


@kinds.add("Name the shape")
def shape(dice: Dice) -> Exercise:
    theta, offset = (
        dice.number(0.04, 0.06, 0.005),
        dice.pick((-0.02, -0.015, -0.003, -0.002, 0, 0.005)),
    )
    model = Vasicek(round(theta + offset, 4), dice.pick((0.2, 0.25)), theta, 0.02)
    slips = {"Normal": "Convexity drags long yields below θ, so starting below θ is not enough."}
    return Exercise(
        [cases.stated(model), "These are risk-neutral values. What shape has today's yield curve?"],
        Pick(
            ("Normal", "Humped", "Inverse"),
            model.curve_shape().title(),
            slips if offset < 0 else {},
        ),
        r"It is normal up to $r_0 = \theta - 3\sigma^2/(4\kappa^2)$, and inverse from $\theta$ on.",
        [
            f"The curve is normal for r₀ up to {pct(model.shape_thresholds().yields_normal)}, "
            f"inverse from {pct(theta)} on, and humped between. Here r₀ is {pct(model.r0)}."
        ],
        asdict(model) | {"fit": True},
        asdict(model),
    )


@kinds.add("Match the yield curve")
def match_curve(dice: Dice) -> Exercise:
    model, maturities = cases.vasicek(dice), np.linspace(0, 30, 61)

    def curve(values: Mapping[str, float]) -> Values:
        return Vasicek(values["r0"], values["kappa"], values["theta"], model.sigma).zero_rate(
            maturities
        )

    sliders = [
        R0.but(default=0.05, low=0.0, high=0.1, step=0.005),
        KAPPA.but(default=1.0, low=0.1, high=1.0, step=0.05),
        THETA.but(default=0.08, low=0.02, high=0.08, step=0.0025),
    ]
    target = {"r0": model.r0, "kappa": model.kappa, "theta": model.theta}
    axes = Axis("Maturity", YEARS, (0, 30)), Axis("Yield", PERCENT, (0, 0.1))
    return Exercise(
        [f"The dashed curve is Vasicek's, with σ = {cases.rate(model.sigma)}. Find r₀, κ and θ."],
        Match(sliders, target, maturities, curve, axes, 5e-4),
        "r₀ is the short end. θ moves the long end, and κ decides how soon the curve bends.",
        [
            f"The curve starts at r₀ = {cases.rate(model.r0)}. It heads for "
            f"{pct(model.long_yield())}, which is θ less the convexity σ²/(2κ²), and does most of "
            f"its bending in the first 2/κ = {num(2 / model.kappa, 2)} years."
        ],
        asdict(model),
        {"sigma": model.sigma},
    )
