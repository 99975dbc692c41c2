"""Exercises on models that fit today's curve."""

from shortrate_core.curve import Curve
from shortrate_core.models.hull_white import HoLee, HullWhite
from shortrate_ui.blocks import Math
from shortrate_ui.practice.answers import Expression, Number
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import BP, PERCENT, num, tex, years

kinds = Kinds("curve_fitting")
_FLAT = Curve.flat(0.04)


@kinds.add("The expected rate in Hull–White")
def expected_rate(dice: Dice) -> Exercise:
    kappa, sigma = dice.number(0.05, 0.2, 0.01), dice.number(0.01, 0.02, 0.001)
    t, model = dice.pick((5, 10, 20)), HullWhite(_FLAT, kappa, sigma)
    value = float(model.mean(t))
    slips = {
        "That is the forward rate. The expected rate lies above it.": 0.04,
        "The convexity gap is added to the forward rate.": 0.08 - value,
    }
    return Exercise(
        [
            f"Hull–White with κ = {num(kappa)} and σ = {rate(sigma)} is fitted to a flat curve at "
            "4%, compounded continuously. What is the risk-neutral expected short rate after "
            f"{years(t)}?"
        ],
        Number(value, PERCENT, 1e-4, slips),
        r"$E\,r_t = f(0,t) + \tfrac12\sigma^2B(t)^2$, with $B(t) = (1 - e^{-\kappa t})/\kappa$.",
        [
            Math(
                rf"0.04 + \tfrac12 \times {tex(sigma)}^2 \times {tex(float(model.B(t)), 5)}^2 = "
                + tex(value)
            ),
            "Volatility raises bond prices, so the rate must be higher to keep them on the curve.",
        ],
        {"view": "convexity", "curve": "flat", "kappa": kappa, "sigma": sigma},
        {"kappa": kappa, "sigma": sigma, "t": t},
    )


@kinds.add("Ho–Lee's forward rate")
def forward_rate(dice: Dice) -> Exercise:
    sigma, t = dice.number(0.01, 0.02, 0.001), dice.pick((2, 4, 5))
    T, w, model = t + dice.pick((5, 10, 15)), dice.number(0.5, 1.5, 0.1), HoLee(_FLAT, sigma)
    value = float(model.forward_rate(T, t, model.mean(t) + sigma * w))
    slips = {"That leaves out the forward rate's drift.": 0.04 + sigma * w}
    return Exercise(
        [
            rf"Ho–Lee with σ = {rate(sigma)} is fitted to a flat curve at 4%, "
            rf"so that $r_t = 0.04 + "
            rf"\tfrac12\sigma^2t^2 + \sigma W_t$. At $t = {t}$ the Brownian motion stands at "
            rf"$W_t = {tex(w)}$. What is the instantaneous forward rate $f(t, T)$ then, for "
            f"$T = {T}$?"
        ],
        Number(value, PERCENT, 1e-4, slips),
        r"From $f = -\partial\ln P/\partial T$ you get $f(t,T) = r_t + \sigma^2t(T - t)$ here.",
        [
            Math(r"f(t,T) = f(0,T) + \sigma^2t\big(T - \tfrac t2\big) + \sigma W_t"),
            Math(rf"= 0.04 + {tex(value - 0.04 - sigma * w)} + {tex(sigma * w)} = {tex(value)}"),
            "The page shows this model on a path of its own, with another $W_t$.",
        ],
        {"view": "hjm", "curve": "flat", "sigma": sigma},
        {"sigma": sigma, "t": t, "T": T, "w": w},
    )


@kinds.add("The HJM drift")
def hjm_drift(dice: Dice) -> Exercise:
    sigma, T = dice.number(0.01, 0.02, 0.001), dice.pick((10, 15, 20))
    value = float(HoLee(_FLAT, sigma).forward_drift(T))
    return Exercise(
        [
            f"In Ho–Lee every forward rate has the same volatility, here {rate(sigma)}. "
            "What is the risk-neutral drift, today and per year, of the instantaneous forward "
            f"rate $f(t, T)$ for $T = {T}$?"
        ],
        Number(value, BP, 5e-5, {"There is no factor ½ in this drift.": value / 2}),
        r"No arbitrage fixes the drift at $\sigma(t,T)\int_t^T\sigma(t,s)\,ds$.",
        [
            Math(rf"\sigma^2(T - t) = {tex(sigma)}^2 \times {T} = {tex(value)}"),
            "It is in proportion to $T$. The page shows it for $T = 20$.",
        ],
        {"view": "hjm", "curve": "flat", "sigma": sigma},
        {"sigma": sigma, "T": T},
    )


@kinds.add("Type Ho–Lee's drift")
def fitted_drift(dice: Dice) -> Exercise:
    slope, sigma = dice.pick((0.0005, 0.001, 0.002)), dice.pick((0.01, 0.015, 0.02))
    start = dice.pick((0.02, 0.03))
    slips = {"That leaves out the convexity term.": str(slope)}
    zeros = tuple((T, round(start + slope * T / 2, 8)) for T in (0.001, 10, 20, 30))
    return Exercise(
        [
            rf"Today's forward curve is $f(0,t) = {tex(start)} + {tex(slope)}\,t$. Which drift "
            rf"$\eta(t)$ makes $dr = \eta(t)\,dt + {tex(sigma)}\,dW$ reprice every bond?"
        ],
        Expression(f"{slope} + {sigma}^2*t", {"t": (0.5, 20.0)}, slips, {"sigma": sigma}),
        r"The model fits if $E\,r_t = f(0,t) + \tfrac12\sigma^2t^2$. Differentiate that.",
        [
            Math(
                r"\eta(t) = \frac{\partial f(0,t)}{\partial t} + \sigma^2t = "
                rf"{tex(slope)} + {tex(sigma**2)}\,t"
            ),
            "The page builds this curve from a table, and holds it flat beyond the table's ends. "
            "So its drift differs from yours at the very ends.",
        ],
        {"view": "level", "model": "ho_lee", "sigma": sigma, "curve": "table", "zeros": zeros}
        | {"interpolation": "linear"},
        {"start": start, "slope": slope, "sigma": sigma},
    )
