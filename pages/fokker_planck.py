"""The Fokker–Planck equation: how the density of the short rate spreads out and settles."""

import math

import numpy as np

import shortrate_core as sr
import shortrate_ui.startup
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.affine import AffineModel
from shortrate_ui.blocks import Block, Check, Math, Method
from shortrate_ui.model_controls import HORIZON, MODEL, PARAMETERS, SEED, chosen_model
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.fokker_planck import accuracy, evolution, limit
from shortrate_ui.topics.fokker_planck import settings as c
from shortrate_ui.units import PERCENT, years

page = Page("fokker_planck")

USUAL, SAMPLING = [MODEL, *PARAMETERS], [c.CELLS, c.PATHS, SEED]
page.view("density", "The density", [*USUAL, HORIZON], [c.DATE, *SAMPLING])(evolution.film)
page.view("surface", "Surface", [c.PICTURE, *USUAL], [HORIZON, c.CELLS])(evolution.surface)
page.view("limit", "The limit", USUAL)(limit.stationary)
page.view("distance", "Distance to the limit", [*USUAL, c.SPAN], [c.CELLS])(limit.settling)
page.view("error", "Grid error", [*USUAL, c.DATE])(accuracy.grid_error)
page.view("mass", "Total mass", [c.CELLS, *USUAL], [HORIZON])(accuracy.mass)
page.view("proof", "The proof", [c.CENTRE, *USUAL], SAMPLING)(accuracy.proof)

page.try_this(
    Scenario(
        "Break Feller",
        "In CIR, raise σ until 2κθ is well below σ². What happens to the density?",
        options=("It leaks below 0", "It piles up at 0", "It stops existing"),
        answer="It piles up at 0",
        settings={"view": "density", "model": "cir", "sigma_cir": 0.3, "date": 3.0},
        why="The rate now touches 0, where the shocks vanish and the drift lifts it off again. "
        "No probability goes below 0, and the noncentral χ² formula still holds.",
    ),
    Scenario(
        "A stronger pull",
        "Raise κ from 0.5 to 2. Does the limiting density get wider or narrower?",
        options=("Wider", "The same", "Narrower"),
        answer="Narrower",
        settings={"view": "limit", "kappa": 2.0},
        why="κ does not make the rate jumpier: it undoes shocks sooner. Four times the pull "
        "halves the standard deviation σ/√(2κ), from 1.5 to 0.75 percentage points.",
    ),
    Scenario(
        "Start at θ",
        "Start the rate exactly at θ. How fast does the density reach its limit?",
        options=("It is there at once", "As fast as before", "Twice as fast"),
        answer="Twice as fast",
        settings={"view": "distance", "r0": 0.05},
        why="The mean is right from the start, but the spike still has to spread. The gap in the "
        "variance closes at the speed 2κ, where a gap in the mean closes at κ.",
    ),
    Scenario(
        "No pull",
        "Set κ to 0 in Vasicek. What does the density settle on?",
        options=("A normal law", "A spike", "Nothing"),
        answer="Nothing",
        settings={"view": "density", "kappa": 0.0, "date": 10.0},
        why="Only the spreading term is left, which is the heat equation. The variance σ²t grows "
        "for ever, so there is no limit.",
    ),
    Scenario(
        "A coarse grid",
        "Solve on 25 cells instead of 400. How much probability is lost in 10 years?",
        options=("None", "About 1%", "About 10%"),
        answer="None",
        settings={"view": "mass", "cells": 25},
        why="What leaves one cell enters the next, however wide the cells are. The shape is much "
        "less accurate, though: a total of 1 is no proof of a good solution.",
    ),
)


COARSE = "The grid is too coarse for this density."


def shows_limit(s: State) -> bool:
    return s.view in ("limit", "distance") and not c.why_no_limit(s)


@page.cross_check
def checks(s: State) -> list[Check]:
    return limit_checks(s) if shows_limit(s) else date_checks(s)


def date_checks(s: State) -> list[Check]:
    model = c.process(s)
    solved = sr.fokker_planck(model, [s.date], cells=s.cells)
    rates = c.sample(s, np.array([0, s.date]))[:, -1]
    below, mean = solved.cdf(s.r0)[0], sample_mean(rates)
    error = math.sqrt(max(below * (1 - below), 1 / s.paths) / s.paths)
    name, grid = f"Monte Carlo, {s.paths:,} paths", f"Fokker–Planck equation, {s.cells} cells"
    rough = COARSE
    if model.exact_step is None:
        rough = "The grid is too coarse, or the simulated steps are too rough near 0 or far out."
    chances = [Method(grid, below), Method(name, np.mean(rates < s.r0), error, 1e-3, rough)]
    means = [
        Method(grid, solved.mean()[0]),
        Method(name, mean.value, mean.std_error, 1e-5, f"{rough} A sample can miss rare paths."),
    ]
    if isinstance(model, AffineModel):
        chances.insert(1, Method("Exact law", model.law(s.date).cdf(s.r0), None, 5e-4, COARSE))
    if isinstance(model, AffineModel) or model.gamma <= 1:
        means.insert(1, Method("Formula", model.mean(s.date), None, 1e-5, COARSE))
    when = f"after {years(s.date)}"
    return [
        Check(f"Chance that the rate is below r₀ {when}", PERCENT, chances, 3, PERCENT),
        Check(f"Mean rate {when}", PERCENT, means),
    ]


def limit_checks(s: State) -> list[Check]:
    model, late = c.process(s), min(20 / s.kappa, 5000)
    run = sr.fokker_planck(model, [late], cells=s.cells).cdf(s.theta)[0]
    methods = [
        Method("Stationary equation, integrated", c.limit_law(s).cdf(s.theta)),
        Method(f"Fokker–Planck equation, run for {years(late)}", run, None, 5e-4, COARSE),
    ]
    if isinstance(model, AffineModel):
        methods.append(Method("Formula", model.stationary_law().cdf(s.theta), None, 1e-4))
    return [Check("Chance of being below θ in the limit", PERCENT, methods, 3, PERCENT)]


@page.maths
def maths(s: State) -> list[Block]:
    model = chosen_model(s)
    power = {"vasicek": 0.0, "cir": 0.5, "ckls": s.gamma}[s.model]
    return [
        r"**1. The equation.** Let $dr = \mu(r)\,dt + \sqrt{v(r)}\,dW$. Here the drift is "
        r"$\mu = \kappa(\theta - r)$, and $v$ is $\sigma^2$ in Vasicek, $\sigma^2 r$ in CIR and "
        r"$\sigma^2 r^{2\gamma}$ in CKLS. The density starts as Dirac's $\delta$, a spike of area "
        "1. Note that $v$ stands inside the derivatives. The last tab outlines the proof.",
        Math(
            r"\frac{\partial g}{\partial t} = -\frac{\partial(\mu g)}{\partial r} + \frac12"
            r"\frac{\partial^2(v g)}{\partial r^2}, \qquad g(r, 0) = \delta(r - r_0)"
        ),
        "**2. A flow.** The right side is the slope of a flow $J$, the probability that passes a "
        "rate in a year. The solver moves probability between neighbouring cells by this flow. "
        "In the limit $J = 0$, which gives the limiting density.",
        Math(
            r"\frac{\partial g}{\partial t} = -\frac{\partial J}{\partial r}, \qquad "
            r"J = \mu g - \frac12\frac{\partial(v g)}{\partial r}"
        ),
        "**3. Vasicek.** A normal density with mean $m(t)$ and variance $w(t)$ solves the "
        r"equation if $m' = \kappa(\theta - m)$ and $w' = \sigma^2 - 2\kappa w$.",
        Math(
            r"m = \theta + (r_0 - \theta)e^{-\kappa t}, \qquad "
            r"w = \frac{\sigma^2}{2\kappa}\big(1 - e^{-2\kappa t}\big)"
        ),
        r"**4. CIR.** The rate times $2c$ is noncentral $\chi^2$, with $4\kappa\theta/\sigma^2$ "
        "degrees of freedom and noncentrality $2u$. $I_q$ is the modified Bessel function of the "
        "first kind. For other values of $\\gamma$ we solve numerically.",
        Math(r"g = c\,e^{-u - cr}\Big(\frac{cr}{u}\Big)^{q/2} I_q\big(2\sqrt{u\,cr}\big)"),
        Math(
            r"c = \frac{2\kappa}{\sigma^2(1 - e^{-\kappa t})}, \qquad u = c\,r_0 e^{-\kappa t}, "
            r"\qquad q = \frac{2\kappa\theta}{\sigma^2} - 1"
        ),
        *other_notations(s.kappa, s.theta, model.sigma, power),
    ]


@page.python
def code(s: State) -> str:
    if shows_limit(s):
        return f"""
import shortrate_core as sr
from shortrate_core.methods.stationary import stationary_density

model = {source(c.process(s))}
limit = stationary_density(model)
print("median", limit.quantile(0.5))
print("chance of being below theta", limit.cdf(model.theta))
"""
    return f"""
import shortrate_core as sr

model = {source(c.process(s))}
solved = sr.fokker_planck(model, [{source(s.date)}], cells={s.cells})
print("total mass", solved.mass[0])
print("chance of being below r0", solved.cdf(model.r0)[0])
"""


if __name__ == "__main__":
    page.show()
