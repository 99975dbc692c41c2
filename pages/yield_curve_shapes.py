"""Yield curve shapes: when Vasicek and CIR give a normal, humped or inverse curve, and why."""

import math

import numpy as np

import shortrate_core as sr
import shortrate_ui.startup
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.methods.yield_odes import numerical_zero_rate, searched_normal_threshold
from shortrate_core.pricing.yield_curve import yield_split, yield_volatility
from shortrate_ui.blocks import Block, Check, Math, Method
from shortrate_ui.model_controls import affine_model
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.yield_curve_shapes import curves, risk, shape_map
from shortrate_ui.topics.yield_curve_shapes import settings as c
from shortrate_ui.units import BP, PERCENT, num, pct

page = Page("yield_curve_shapes")

WITH_RISK = [c.MODEL, c.LAMBDA, c.LAMBDA_CIR, *c.DYNAMICS, c.R0, c.MATURITY]
MORE = [c.MATURITY, *c.MORE]

page.view("curves", "The curves", [*c.PARAMETERS, c.FIT], MORE)(curves.curves)
page.view("sweep", "Sweep r₀", [c.MODEL, *c.DYNAMICS], [c.R0, *MORE])(curves.sweep)
page.view("map", "Map of shapes", [*c.PARAMETERS, c.MAP_AXIS], MORE)(shape_map.shape_map)
page.view("risk", "Price of risk", WITH_RISK, c.MORE)(risk.price_of_risk)
page.view("split", "Three parts", WITH_RISK, c.MORE)(risk.three_parts)
page.view("volatility", "Yield volatility", [*c.PARAMETERS, c.MATURITY], c.MORE)(risk.volatility)

page.try_this(
    Scenario(
        "Forwards as forecasts",
        "Start at r₀ = θ = 5%, so that the expected rate stays at 5%. What shape is the curve?",
        options=("Normal", "Flat", "Inverse"),
        answer="Inverse",
        settings={"view": "curves", "r0": 0.05, "fit": True},
        why="A forward rate is not the expected rate, even with no reward for risk. Convexity "
        "pulls it down, by σ²/(2κ²) = 32 bp at long maturities.",
    ),
    Scenario(
        "Find the hump",
        "With κ = 1 and σ = 2%, how wide is the range of r₀ that gives a hump?",
        options=("3 bp", "30 bp", "300 bp"),
        answer="3 bp",
        settings={"view": "sweep", "kappa": 1.0},
        why="The width is 3σ²/(4κ²). Four times the κ makes the band 16 times narrower, from "
        "48 bp to 3 bp.",
    ),
    Scenario(
        "Prices from history",
        "History gives you κ, θ and σ exactly. You ignore λ, which is −0.3. Your 10-year yield is…",
        options=("Too low", "Right", "Too high"),
        answer="Too low",
        settings={"view": "risk", "lam": -0.3},
        why="It is 152 bp too low. The history of the short rate says nothing about the reward "
        "that investors ask, so λ has to come from bond prices.",
    ),
    Scenario(
        "A stronger pull",
        "Raise κ from 0.25 to 1. What happens to the volatility of the 10-year yield?",
        options=("It rises", "No change", "It falls"),
        answer="It falls",
        settings={"view": "volatility", "kappa": 1.0},
        why="It falls from 73 bp to 20 bp. A shock that is undone sooner counts for less in an "
        "average over ten years.",
    ),
)


@page.cross_check
def checks(s: State) -> list[Check]:
    model, T, name = c.pricing_model(s), s.maturity, f"{num(s.maturity)}-year yield"
    exact = model.zero_rate(T)
    yields = [
        Method("Formula", exact),
        Method(
            "Equations for A and B, solved numerically", numerical_zero_rate(model, T), None, 1e-8
        ),
    ]
    tail = "A few rare paths carry most of the price, and a sample of this size misses them."
    # A drift that pushes the rate away makes long paths too large to simulate.
    if model.coefficients.gamma * T > -5:
        price = sample_mean(sr.simulate(model, [0, T], 2000, s.seed).discounts[:, -1])
        simulated, error = -math.log(price.value) / T, price.std_error / (price.value * T)
        tolerance = 1e-5 + abs(model.drift(s.r0)) / (12 * 144 * T)  # the monthly trapezoid rule
        yields.append(Method("Monte Carlo, 2,000 paths", simulated, error, tolerance, tail))
    found = [Check(f"The {name} with r₀ = {pct(s.r0)} and λ = {num(c.lam(s))}", PERCENT, yields)]

    if s.view == "split":
        real = affine_model(s)
        times = np.linspace(0, T, 2001)
        methods = [
            Method("Formula", yield_split(real, model, T).expectation),
            Method(
                "Trapezoid rule on the mean", np.trapezoid(real.mean(times), times) / T, None, 1e-6
            ),
        ]
        found.append(Check(f"The expectation in the {name}", PERCENT, methods))
    elif s.view == "volatility" and model.volatility(s.r0) > 0:
        moment = 1e-6
        rates = sr.simulate(model, [0, moment], 4000, s.seed).rates[:, -1]
        spread = float(np.std(model.zero_rate(T, r=rates), ddof=1)) / math.sqrt(moment)
        near_zero = "So close to r = 0 the volatility changes even within the simulated moment."
        methods = [
            Method("Formula", yield_volatility(model, T)),
            Method("4,000 simulated moves", spread, spread / math.sqrt(8000), 1e-8, near_zero),
        ]
        found.append(Check(f"The volatility of the {name}", BP, methods, 1))
    elif model.coefficients.gamma > 1e-3:
        threshold = model.shape_thresholds().yields_normal
        searched, tolerance = searched_normal_threshold(model), 1e-8 * (1 + abs(threshold))
        methods = [
            Method("Formula", threshold),
            Method("Search over numerically solved curves", searched, None, tolerance),
        ]
        found.append(Check("The highest r₀ with a normal curve", PERCENT, methods))
    return found


@page.maths
def maths(s: State) -> list[Block]:
    if s.model == "cir":
        variance = r"\sigma^2 r_0"
        B = (
            r"B(T) = \frac{2(e^{hT} - 1)}{2h + (\kappa + h)(e^{hT} - 1)},\qquad "
            r"h = \sqrt{\kappa^2 + 2\sigma^2}"
        )
        log_A = r"-\kappa\theta\int_0^T B\,du"
        limit = r"B \to \frac{2}{h + \kappa},\qquad R_\infty = \frac{2\kappa\theta}{h + \kappa}"
        forwards = r"\kappa\theta/h"
        neutral = (
            r"\kappa^* = \kappa + \lambda\sigma,\qquad "
            r"\theta^* = \frac{\kappa\theta}{\kappa + \lambda\sigma}"
        )
    else:
        variance, B = r"\sigma^2", r"B(T) = \frac{1 - e^{-\kappa T}}{\kappa}"
        log_A = r"-\kappa\theta\int_0^T B\,du + \frac{\sigma^2}{2}\int_0^T B^2\,du"
        limit = r"B \to \frac{1}{\kappa},\qquad R_\infty = \theta - \frac{\sigma^2}{2\kappa^2}"
        forwards = r"\theta - \sigma^2/\kappa^2"
        neutral = r"\kappa^* = \kappa,\qquad \theta^* = \theta - \frac{\lambda\sigma}{\kappa}"
    return [
        r"**1. The bond price** is the average discount factor, $P(T) = E\,e^{-\int_0^T r\,dt}$, "
        "under the risk-neutral drift. It has the form $Ae^{-Br_0}$, where $B$ rises from 0.",
        Math(B),
        Math(rf"\ln A(T) = {log_A}"),
        "**2. The forward rate** is a parabola in $B$, open downwards. The drift tilts it and "
        "the variance bends it. A parabola turns only once, so no curve has a dip or two humps.",
        Math(rf"f(T) = r_0 + \kappa(\theta - r_0)\,B - \tfrac12 {variance} B^2"),
        r"**3. The long end.** With $\kappa > 0$, $B$ has a limit. Forwards and yields then tend "
        r"to the long yield $R_\infty$, in which $r_0$ cancels.",
        Math(limit),
        r"**4. The thresholds.** From $r_0 = \theta$ up, the parabola falls from the start, and "
        rf"both curves are inverse. Up to $r_0 = {forwards}$, $B$ stops short of the "
        "parabola's top, and forwards only rise. Yields turn down only if they overshoot "
        r"$R_\infty$. That happens when $\int_0^\infty (f - R_\infty)\,dT > 0$, which gives "
        "(Keller-Ressel and Steiner 2008, corrected by Keller-Ressel 2018):",
        Math(c.threshold_equation(s)),
        r"**5. The price of risk** changes only the drift. If $\kappa$ and $\theta$ come from "
        "history, use the starred values in every formula above.",
        Math(neutral),
        r"**6. Three parts.** Let $\bar r$ be the average short rate up to $T$, $E$ the "
        r"real-world mean and $E^*$ the risk-neutral one. The exponential is convex, so the last "
        r"part is never positive. In Vasicek it is $-\tfrac{T}{2}\operatorname{Var}\bar r$.",
        Math(
            r"R(T) = \underbrace{E\,\bar r}_{\text{expectation}} + "
            r"\underbrace{E^*\bar r - E\,\bar r}_{\text{risk premium}} + "
            r"\underbrace{\big(-\tfrac1T\ln E^* e^{-T\bar r} - E^*\bar r\big)}_{\text{convexity}}"
        ),
        *other_notations(s.kappa, s.theta, affine_model(s).sigma, 0.5 * (s.model == "cir")),
    ]


@page.python
def code(s: State) -> str:
    lines = ["import shortrate_core as sr", "", f"model = {source(affine_model(s))}"]
    if c.lam(s):
        lines.append(f"model = model.risk_neutral(lam={source(c.lam(s))})")
    lines.append('print("shape", model.curve_shape())')
    if c.pricing_model(s).coefficients.gamma > 0:
        lines += ["print(model.shape_thresholds())", 'print("long yield", model.long_yield())']
    return "\n".join([*lines, f'print("yield", model.zero_rate({source(s.maturity)}))'])


if __name__ == "__main__":
    page.show()
