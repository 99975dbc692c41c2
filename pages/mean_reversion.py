"""Mean reversion: how the short rate moves in Vasicek, CIR and CKLS, and how to simulate it."""

import math

import numpy as np

import shortrate_core as sr
import shortrate_ui.startup
from shortrate_core.methods.marginals import marginals
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.ckls import CKLS
from shortrate_ui.blocks import Block, Check, Math, Method
from shortrate_ui.model_controls import HORIZON, KAPPA, MODEL, R0, SEED, THETA
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.densities import sampled_rates
from shortrate_ui.topics.mean_reversion import paths, squares, stepping
from shortrate_ui.topics.mean_reversion import settings as c
from shortrate_ui.units import PER_100, PERCENT, PLAIN, years

page = Page("mean_reversion")

page.view("paths", "Paths", [MODEL, *c.PARAMETERS, c.PATHS], [c.AT, HORIZON, SEED])(paths.fan)
page.view("pull", "The pull", [MODEL, *c.PARAMETERS], [HORIZON, SEED])(paths.pull)
page.view("beside", "Vasicek beside CIR", [R0, KAPPA, THETA, c.SIGMA_AT_THETA, SEED], [HORIZON])(
    paths.side_by_side
)
page.view("euler", "Euler steps", [c.STEPS, c.NO_ROOT, KAPPA, c.SIGMA, R0, THETA], [SEED])(
    stepping.euler
)
page.view("floor", "Flooring CIR", [c.SIGMA_FLOOR, R0, KAPPA, THETA, c.MATURITY], [SEED])(
    stepping.flooring
)
SQUARES = [c.SQUARES, R0, KAPPA, c.SIGMA_SQUARES, c.AT]
page.view("squares", "Sum of squares", SQUARES, [HORIZON, SEED])(squares.construction)
page.view("mgf", "Generating function", SQUARES, [HORIZON, SEED])(squares.generating_function)

page.try_this(
    Scenario(
        "A stronger pull",
        "Raise κ from 0.5 to 2. What happens to the long-run spread of the rate?",
        options=("It doubles", "No change", "It halves"),
        answer="It halves",
        settings={"view": "pull", "kappa": 2.0},
        why="The shocks are as large as before, but each is undone four times as fast. "
        "The spread σ/√(2κ) falls from 1.5 to 0.75 percentage points.",
    ),
    Scenario(
        "Near zero",
        "Put θ at 1% and give Vasicek and CIR the same shocks. Which goes negative?",
        options=("Both", "Vasicek", "Neither"),
        answer="Vasicek",
        settings={"view": "beside", "r0": 0.01, "theta": 0.01, "seed": 2},
        why="CIR's volatility σ√r fades as the rate nears zero, where only the upward drift is "
        "left. Vasicek's shocks keep their size.",
    ),
    Scenario(
        "No square root",
        "Simulate weekly, with σZ as the shock and no √Δt. How wide is the band?",
        options=("Right", "7 times too wide", "52 times too wide"),
        answer="7 times too wide",
        settings={"view": "euler", "steps": 52, "no_root": True},
        why="Each week now gets a year's variance. The variance is 52 times too large, and the "
        "standard deviation √52 = 7.2 times.",
    ),
    Scenario(
        "A harmless floor",
        "Euler steps of CIR go negative, so you floor them at 0. What happens to a bond's price?",
        options=("Too low", "Unchanged", "Too high"),
        answer="Too low",
        settings={"view": "floor", "sigma_floor": 0.45},
        why="The negative rates come from the steps and not from the model. Each use of the floor "
        "adds to the rate, so the yield is too high, and shorter steps cure that only slowly.",
    ),
)


@page.cross_check
def checks(s: State) -> list[Check]:
    model, t = c.process(s), c.date(s)
    rates = sampled_rates(model, np.array([0, t]), 2000, s.seed)[:, -1]
    mean = sample_mean(rates)
    tail = "Rare, very high paths carry part of the answer, and a sample of this size misses them."
    if isinstance(model, CKLS):
        tail += " At so high a volatility the simulation's steps are rough too."
    means = [
        Method("Formula", model.mean(t))
        if c.has_mean_formula(model)
        else Method("Fokker–Planck equation", marginals(model, [t]).mean[0]),
        Method("Monte Carlo, 2,000 paths", mean.value, mean.std_error, 1e-5, tail),
    ]
    name = f"{c.model_name(s)} after {years(t)}"
    found = [Check(f"Mean rate in {name}", PERCENT, means)]
    if not isinstance(model, CKLS) and (spread := math.sqrt(model.variance(t))):
        variance = sample_mean((rates - model.mean(t)) ** 2)
        error = variance.std_error / (2 * spread)
        simulated = Method("Monte Carlo", math.sqrt(variance.value), error, caveat=tail)
        spreads = [Method("Formula", spread), simulated]
        found.append(Check(f"Standard deviation in {name}", PERCENT, spreads))
    if s.view == "floor":
        price = stepping.bond(s, "exact", 24).price
        methods = [
            Method("Formula", c.floor_model(s).bond_price(s.maturity)),
            Method("Exact steps, 24 a year", price.value, price.std_error, 2e-4, tail),
        ]
        found.append(Check(f"The {s.maturity}-year CIR bond, per 100", PER_100, methods, 3))
    if s.view in ("squares", "mgf"):
        average = sample_mean(np.exp(-10 * squares.sums(s)))
        methods = [
            Method("Formula", c.squares(s).mgf(-10, t)),
            Method("Simulated sums of squares", average.value, average.std_error),
        ]
        found.append(Check("The generating function at μ = −10", PLAIN, methods))
    return found


@page.maths
def maths(s: State) -> list[Block]:
    return [
        r"**1. One family.** CKLS has the volatility $\sigma r^\gamma$. Vasicek is $\gamma = 0$ "
        r"and CIR is $\gamma = \tfrac12$.",
        Math(r"dr = \kappa(\theta - r)\,dt + \sigma r^\gamma\,dW"),
        r"**2. Solve for the gap.** The product $e^{\kappa t}(r - \theta)$ has no drift. "
        "Integrating its shocks shows that each one fades at the speed $\\kappa$.",
        Math(
            r"r_t = \theta + (r_0 - \theta)e^{-\kappa t} + "
            r"\sigma\int_0^t e^{-\kappa(t - u)}\,r_u^\gamma\,dW_u"
        ),
        r"**3. The mean.** For $\gamma \le 1$ the integral averages to zero, so the mean does not "
        r"depend on $\sigma$. For $\gamma > 1$ the mean is lower, often by too little to see.",
        Math(r"E\,r_t = \theta + (r_0 - \theta)e^{-\kappa t}"),
        "**4. The variance.** The shocks are uncorrelated, so their variances add (Itô's "
        r"isometry): $\operatorname{Var} r_t = \sigma^2\int_0^t e^{-2\kappa(t-u)}\,"
        r"E\,r_u^{2\gamma}\,du$. In Vasicek the law is normal, and in CIR a scaled noncentral "
        r"$\chi^2$.",
        Math(
            r"\text{Vasicek: } \operatorname{Var} r_t = \frac{\sigma^2}{2\kappa}"
            r"\big(1 - e^{-2\kappa t}\big) \;\to\; \frac{\sigma^2}{2\kappa}"
        ),
        Math(
            r"\text{CIR: } \operatorname{Var} r_t = \frac{\sigma^2 r_0}{\kappa}"
            r"\big(e^{-\kappa t} - e^{-2\kappa t}\big) + \frac{\sigma^2\theta}{2\kappa}"
            r"\big(1 - e^{-\kappa t}\big)^2 \;\to\; \frac{\sigma^2\theta}{2\kappa}"
        ),
        *notations(s),
    ]


def notations(s: State) -> list[Block]:
    model = c.process(s)
    if not isinstance(model, sr.Vasicek | sr.CIR | sr.CKLS):
        return []  # At κ = 0 a sum of squares has a drift, but no θ.
    power = model.gamma if isinstance(model, sr.CKLS) else 0.5 * isinstance(model, sr.CIR)
    return other_notations(model.kappa, model.theta, model.sigma, power)


@page.python
def code(s: State) -> str:
    model, t = c.process(s), source(c.date(s))
    solved = f"sr.fokker_planck(model, [{t}]).mean()[0]"
    return f"""
import shortrate_core as sr

model = {source(model)}
paths = sr.simulate(model, [0, {t}], n_paths=2000, seed={s.seed})
print("simulated mean", paths.rates[:, -1].mean())
print("mean", {f"model.mean({t})" if c.has_mean_formula(model) else solved})
"""


if __name__ == "__main__":
    page.show()
