"""Exercises on the gap between a futures rate and the forward rate."""

from collections.abc import Mapping

import numpy as np

from shortrate_core.checks import Values
from shortrate_core.curve import Curve
from shortrate_core.decay import loading
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.pricing.futures import (
    constant_sigma_convexity,
    convexity_exponent,
    first_order_convexity,
    futures_convexity,
    simple_forward,
)
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Math
from shortrate_ui.controls import Slider
from shortrate_ui.practice.answers import WRONG_COMPOUNDING, Expression, Match, Number
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import BP, PER_YEAR, PERCENT, YEARS, bp, num, pct, tex

kinds = Kinds("futures_convexity")
_FLAT = Curve.flat(0.04)


@kinds.add("From a futures price to a forward rate")
def forward_from_price(dice: Dice) -> Exercise:
    price, sigma = dice.number(94, 97, 0.05), dice.number(0.008, 0.016, 0.001)
    start = dice.pick((4, 5, 6, 7, 8))
    quote, gap = 1 - price / 100, float(constant_sigma_convexity(0.0, sigma, start, start + 0.25))
    slips = {
        "That is the futures rate. It still holds the value of daily margin.": quote,
        "The futures rate is the higher of the two, so take the adjustment off.": quote + gap,
    }
    return Exercise(
        [
            f"A future on a three-month rate that is set in $T_1 = {start}$ years has the price "
            f"{price:.2f}, which is 100 less its rate in percent. The short rate has the "
            f"volatility σ = {rate(sigma)} and no mean reversion, so the convexity adjustment is "
            r"about $\sigma^2 T_1(T_1/2 + \delta)$, with $\delta = 0.25$. What is the forward rate?"
        ],
        Number(quote - gap, PERCENT, 2e-5, slips),
        "Daily margin favours the side that gains when rates rise. Which rate must be the higher?",
        [
            f"The futures rate is {rate(quote)}. The adjustment is",
            Math(rf"{tex(sigma)}^2 \times {start} \times {tex(start / 2 + 0.25)} = {tex(gap, 5)}"),
            f"That is {bp(gap, 2)}. Taking it off leaves a forward rate of {pct(quote - gap, 4)}.",
        ],
        {"view": "expiry", "contract": "fixed", "kappa": 0.0, "sigma": sigma, "expiry": start},
        {"price": price, "sigma": sigma, "start": start},
    )


@kinds.add("Do the convexity integral")
def convexity_integral(dice: Dice) -> Exercise:
    kappa, months = dice.number(0.05, 0.3, 0.05), dice.pick((3, 6))
    delta = months / 12
    B = f"((1 - exp(-{kappa}*{delta}))/{kappa})"
    spread = f"{B}*(1 - exp(-{2 * kappa}*T))/{2 * kappa}"
    drift = f"((1 - exp(-{kappa}*T))/{kappa})^2/2"
    text = f"sigma^2*{B}*({spread} + {drift})/{delta}"
    constants = {"kappa": kappa, "delta": delta}
    slips = {
        "That is the integral. Divide it by δ to get a yearly rate.": f"{delta}*{text}",
        "That is the limit with no mean reversion.": f"sigma^2*T*(T/2 + {delta})",
        "The first factor is $B(T + δ - s)$, not $B(T - s)$.": f"sigma^2*{B}*{drift}/{delta}",
    }
    return Exercise(
        [
            r"In Hull–White, a futures rate for the period from $T$ to $T + \delta$ exceeds the "
            "forward rate by about",
            Math(
                r"\Delta = \frac{\sigma^2}{\delta}\int_0^T B(T + \delta - s)\,"
                r"\big[B(T + \delta - s) - B(T - s)\big]\,ds"
            ),
            r"Here $B(t) = (1 - e^{-\kappa t})/\kappa$. Find $\Delta$ in closed form, for "
            f"κ = {num(kappa)} and δ = {num(delta)}.",
        ],
        Expression(text, {"T": (0.5, 10.0), "sigma": (0.005, 0.02)}, slips, constants),
        r"Put $u = T - s$, and use $B(u + \delta) = B(u) + e^{-\kappa u}B(\delta)$.",
        [
            r"With $u = T - s$, the bracket is $e^{-\kappa u}B(\delta)$. So the integrand is "
            r"$B(\delta)\,[B(\delta)\,e^{-2\kappa u} + B(u)\,e^{-\kappa u}]$. As "
            r"$B' = e^{-\kappa u}$, its last term integrates to $B(T)^2/2$:",
            Math(
                r"\Delta = \frac{\sigma^2 B(\delta)}{\delta}\Big[B(\delta)\,"
                r"\frac{1 - e^{-2\kappa T}}{2\kappa} + \frac{B(T)^2}{2}\Big]"
            ),
            rf"Here $\kappa = {tex(kappa)}$, $\delta = {tex(delta)}$ and "
            rf"$B(\delta) = {tex(float(loading(kappa, delta)), 6)}$.",
        ],
        {"view": "expiry", "kappa": kappa, "months": months},
        {"kappa": kappa, "delta": delta},
    )


@kinds.add("The exact adjustment")
def exact_adjustment(dice: Dice) -> Exercise:
    sigma, start = dice.number(0.015, 0.025, 0.001), dice.pick((6, 7, 8, 9, 10))
    contract, other = dice.pick((("arrears", "fixed"), ("fixed", "arrears")))
    model, end = HullWhite(_FLAT, 0.0, sigma), start + 1
    value, forward = (
        futures_convexity(model, start, end, contract),
        simple_forward(model, start, end),
    )
    C = convexity_exponent(model, np.float64(start), np.float64(end), contract)
    slips = {
        "That is the other contract. Shocks during the period count only in arrears.": float(
            futures_convexity(model, start, end, other)
        ),
        "That is the first-order formula.": float(first_order_convexity(model, start, end)),
        WRONG_COMPOUNDING: float(value * 1.04 / (1 + forward)),
        "That leaves out the factor 1 + F.": float(value / (1 + forward)),
    }
    log_growth, during = {
        "arrears": (r"\int_T^{T+1} r\,dt", r" + \sigma^2\int_T^{T+1} (T + 1 - s)^2\,ds"),
        "fixed": (r"-\ln P(T, T + 1)", ""),
    }[contract]
    return Exercise(
        [
            f"Take Hull–White with κ = 0 and σ = {rate(sigma)}, on a flat curve at 4%, compounded "
            f"continuously. A future ends at the simple rate $L$ for the year from $T = {start}$, "
            rf"where $\ln(1 + L) = {log_growth}$. Its rate exceeds the simple forward rate $F$ by "
            r"$(1 + F)(e^C - 1)$, where $C$ is the covariance of $\ln(1 + L)$ with "
            r"$\int_0^{T+1} r\,dt$. Find that adjustment."
        ],
        Number(float(value), BP, 5e-6, slips),
        r"With κ = 0, a shock $\sigma\,dW$ at time $s$ lifts all later rates by as much. What does "
        r"it add to each of the two quantities? Integrate the product over $s$.",
        [
            r"A shock at $s$ adds $T + 1 - s$ times itself to $\int_0^{T+1} r\,dt$. One before $T$ "
            r"adds itself once to $\ln(1 + L)$, and a later one adds "
            + ("$T + 1 - s$ times itself." if during else "nothing, as the rate is fixed by then."),
            Math(rf"C = \sigma^2\int_0^T (T + 1 - s)\,ds{during} = {tex(float(C), 6)}"),
            rf"With $1 + F = e^{{0.04}} = {tex(float(1 + forward), 7)}$, the adjustment is "
            f"{bp(float(value), 2)}.",
        ],
        {"view": "contracts", "curve": "flat", "kappa": 0.0, "sigma": sigma, "expiry": start}
        | {"months": 12, "contract": contract},
        {"sigma": sigma, "start": start, "contract": contract},
    )


@kinds.add("Match a strip of adjustments")
def hidden_adjustments(dice: Dice) -> Exercise:
    target = {"sigma": dice.number(0.012, 0.02, 0.002), "kappa": dice.number(0.05, 0.25, 0.05)}
    sliders = (
        Slider("sigma", "Volatility σ", 0.008, 0.002, 0.024, 0.002, PERCENT),
        Slider("kappa", "Speed κ", 0.0, 0.0, 0.4, 0.05, PER_YEAR),
    )
    starts = np.linspace(0, 10, 21)

    def curve(values: Mapping[str, float]) -> Values:
        model = HullWhite(_FLAT, values["kappa"], values["sigma"])
        return futures_convexity(model, starts, starts + 0.25, "fixed")

    axes = (
        Axis("Start of the period", YEARS, (0, 10), fixed=True),
        Axis("Futures less forward", BP, (0, 0.005)),
    )
    second, last = np.interp([2, 10], starts, curve(target))
    return Exercise(
        [
            "The dashed line is the convexity adjustment of three-month futures in Hull–White, on "
            "a flat curve at 4%. Find σ and κ."
        ],
        Match(sliders, target, starts, curve, axes, 5e-5),
        "The first years depend mostly on σ. Then κ decides how soon the growth slows.",
        [
            f"The adjustment is {bp(second, 2)} at 2 years and {bp(last, 2)} at 10, or about "
            f"{num(last / second, 2)} times as much. That ratio hardly depends on σ, and would be "
            "21 with κ = 0, so it gives κ. The height then gives σ, as it grows with σ².",
        ],
        {"view": "expiry", "curve": "flat", "contract": "fixed", **target},
        {},
    )
