"""Negative rates: how likely they are in Vasicek and Hull–White, and why CIR has none."""

import shortrate_ui.startup
from shortrate_core.models.hull_white import HullWhite
from shortrate_ui.blocks import Block, Check, Math
from shortrate_ui.model_controls import SEED, cir_model
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.negative_rates import gaussian, square_root
from shortrate_ui.topics.negative_rates import settings as c
from shortrate_ui.topics.negative_rates.checks import cir_checks, gaussian_checks

page = Page("negative_rates")

MORE = [*c.CURVE_DETAILS, c.HORIZON, SEED]
page.view("tail", "The tail", c.GAUSSIAN, MORE)(gaussian.window)
page.view("time", "Through time", c.GAUSSIAN, MORE)(gaussian.through_time)
page.view("paths", "Paths that dip", c.GAUSSIAN, [*c.CURVE_DETAILS, SEED])(gaussian.paths)
MAP = [c.MEASURE, c.MODEL, c.CURVE, c.KAPPA, c.SIGMA, c.DATE, c.R0, c.THETA]
page.view("map", "Map over κ and σ", MAP, MORE)(gaussian.parameter_map)
page.view("cir", "CIR", c.SQUARE_ROOT, [c.HORIZON, SEED])(square_root.contrast)
page.view("feller", "Feller condition", c.SQUARE_ROOT, [SEED])(square_root.both_sides)

page.try_this(
    Scenario(
        "The worst date",
        "The rate starts at 1% and is pulled up to 3%. When is a negative rate likeliest?",
        options=("At once", "In a year or two", "In the long run"),
        answer="In a year or two",
        settings={"view": "time"},
        why="The spread grows like √t, so at first it outruns the mean. Then it levels off while "
        "the mean still climbs. The chance peaks at 19.3% after 1.35 years, and sinks to 12.3%.",
    ),
    Scenario(
        "Rare on every date",
        "With r₀ = θ = 3% and σ = 1%, a negative rate has at most about a 1% chance on any "
        "date. How likely is one at some time in 30 years?",
        options=("About 1%", "About 5%", "Over 30%"),
        answer="Over 30%",
        settings={"view": "time", "r0": 0.03, "sigma": 0.01, "t": 30.0},
        why="The rate forgets its past in a few years, so it gets many fresh tries, and a dip of "
        "any length counts. Small chances on single dates add up to a large one.",
    ),
    Scenario(
        "A stronger pull",
        "Raise κ from 0.3 to 1.2. Do negative rates become likelier in the long run?",
        options=("Likelier", "No change", "Rarer"),
        answer="Rarer",
        settings={"view": "map", "measure": "limit", "kappa": 1.2},
        why="A larger κ does not make the rate jumpier. It undoes shocks sooner, so the spread "
        "σ/√(2κ) halves, and the chance falls from 12.3% to 1.0%.",
    ),
    Scenario(
        "A curve like 1999's",
        "Fit Hull–White, with κ = 0.1 and σ = 0.6%, to a curve that rises from 2.6% to 6%. Does "
        "the window reach zero?",
        options=("Yes", "No"),
        answer="No",
        settings={"view": "tail", "model": "hull_white", "kappa": 0.1, "sigma": 0.006},
        why="The mean climbs with the forward curve, and keeps more than three standard "
        "deviations above zero. With rates this high, the flaw was easy to live with.",
    ),
    Scenario(
        "A curve below zero",
        "Keep κ = 0.1 and σ = 0.6%, but fit a curve that starts at −0.5%. How likely is a "
        "negative rate after a year?",
        options=("Under 10%", "About 30%", "Over 50%"),
        answer="Over 50%",
        settings={
            "view": "tail",
            "model": "hull_white",
            "curve": "negative",
            "t": 1.0,
            "kappa": 0.1,
            "sigma": 0.006,
        },
        why="The mean itself is still below zero. Here the flaw is a virtue: a model whose rate "
        "cannot be negative could not fit this curve at all.",
    ),
    Scenario(
        "Break Feller",
        "Raise CIR's σ to 0.2, so that σ² is over twice 2κθ. What does the rate do?",
        options=("Goes negative", "Sticks at zero", "Touches zero and leaves"),
        answer="Touches zero and leaves",
        settings={"view": "cir", "sigma_cir": 0.2},
        why="At zero the shocks vanish and only the upward drift κθ is left. The model is still "
        "valid: in the cross-check, its bond formula agrees with simulation.",
    ),
)


@page.cross_check
def checks(s: State) -> list[Check]:
    return cir_checks(s) if c.shows_cir(s) else gaussian_checks(s)


@page.maths
def maths(s: State) -> list[Block]:
    if c.shows_cir(s):
        return [*CIR_ARGUMENT, *other_notations(s.kappa, s.theta, s.sigma_cir, 0.5)]
    theta = None if c.fitted(s) else s.theta
    return [*GAUSSIAN_ARGUMENT, *other_notations(s.kappa, theta, s.sigma)]


GAUSSIAN_ARGUMENT: list[Block] = [
    "**1. The rate is normal.** It is a known mean plus a sum of normal shocks, each fading at "
    r"the speed $\kappa$. Both models have the same variance, which is $\sigma^2 t$ at "
    r"$\kappa = 0$.",
    Math(
        r"r_t = m(t) + \sigma\int_0^t e^{-\kappa(t-u)}\,dW_u \qquad "
        r"s(t)^2 = \frac{\sigma^2}{2\kappa}\big(1 - e^{-2\kappa t}\big)"
    ),
    "**2. Only the mean differs.** Here $f(0,t)$ is today's forward rate for the date $t$.",
    Math(r"\text{Vasicek: } m(t) = \theta + (r_0 - \theta)e^{-\kappa t}"),
    Math(
        r"\text{Hull–White: } m(t) = f(0,t) + \frac{\sigma^2}{2\kappa^2}"
        r"\big(1 - e^{-\kappa t}\big)^2"
    ),
    "**3. The tail and its limit.** Zero is $m/s$ standard deviations below the mean, and "
    "$N$ is the standard normal distribution function. The limit "
    r"below is Vasicek's, for $\kappa > 0$. For Hull–White, put the long forward rate plus "
    r"$\sigma^2/(2\kappa^2)$ in place of $\theta$. At $\kappa = 0$ the spread never settles. "
    r"Vasicek's limit is then 50%, and Hull–White's is 0, as its mean grows like $t^2$.",
    Math(
        r"P(r_t < 0) = N\Big({-}\frac{m(t)}{s(t)}\Big) \;\to\; "
        r"N\Big({-}\frac{\theta\sqrt{2\kappa}}{\sigma}\Big)"
    ),
    r"**4. The worst date** is where $m/s$ is least. In Vasicek with $0 < r_0 < \theta$, setting "
    r"its derivative to zero gives a date that does not depend on $\sigma$. With "
    r"$r_0 \ge \theta > 0$ the chance rises for ever. For Hull–White the page searches.",
    Math(r"t^* = \frac1\kappa\,\ln\frac{\theta}{\theta - r_0}"),
    "**5. Ever negative.** Remove each path when it first reaches zero. The density $g(r,t)$ of "
    r"the others obeys the Fokker–Planck equation with the model's drift $\mu$, and is 0 at "
    "$r = 0$. The probability that has gone is the answer.",
    Math(
        r"\frac{\partial g}{\partial t} = -\frac{\partial(\mu g)}{\partial r} + "
        r"\frac{\sigma^2}{2}\frac{\partial^2 g}{\partial r^2} \qquad "
        r"P(\text{ever negative by } t) = 1 - \int_0^\infty g\,dr"
    ),
    r"**6. One exact case.** In Vasicek with $\theta = 0 < r_0$, a path that has reached zero is "
    r"as likely to end above it as below. So the chance of ever being negative is $2P(r_t < 0)$. "
    r"Set $\theta$ to 0 to see this in the cross-check.",
]
CIR_ARGUMENT: list[Block] = [
    r"**1. Zero cannot be crossed.** At $r = 0$ the shock is 0 and the drift is "
    r"$\kappa\theta \ge 0$. That is so for every $\sigma$.",
    Math(r"dr = \kappa(\theta - r)\,dt + \sigma\sqrt r\,dW"),
    r"**2. Can it be reached?** Zero is $-\infty$ for $\ln r$, and Itô's formula gives",
    Math(
        r"d\ln r = \Big(\frac{2\kappa\theta - \sigma^2}{2r} - \kappa\Big)dt + "
        r"\frac{\sigma}{\sqrt r}\,dW"
    ),
    r"Near zero the term in $1/r$ rules the drift. It pushes up if $2\kappa\theta > \sigma^2$, "
    r"and drags $\ln r$ to $-\infty$ in a finite time if $2\kappa\theta < \sigma^2$. At a tie, "
    "Feller's test shows that zero is just out of reach.",
    r"**3. How soon?** With $\nu = 2\kappa\theta/\sigma^2 < 1$, the first touch has a known law. "
    r"$Q(a, x)$ is the chance that a gamma variable with shape $a$ and scale 1 exceeds $x$.",
    Math(
        r"P(\text{touch by } t) = "
        r"Q\Big(1 - \nu,\ \frac{2\kappa r_0}{\sigma^2(e^{\kappa t} - 1)}\Big)"
    ),
    r"**4. Nothing else breaks.** On both sides $r_t$ is a scaled noncentral $\chi^2$ with "
    r"$2\nu$ degrees of freedom, and the formulas for the mean, the variance and bonds hold.",
]


@page.python
def code(s: State) -> str:
    t = source(s.t)
    if c.shows_cir(s):
        return f"""
import shortrate_core as sr
from shortrate_core.methods.feller import prob_touch_zero

model = {source(cir_model(s))}
print("negative at t", model.prob_negative({t}))
print("touches zero by t", prob_touch_zero(model, {t}))
print("bond price", model.bond_price({t}))
"""
    model = c.gaussian_model(s)
    curve = f"curve = {source(model.curve)}\n" if isinstance(model, HullWhite) else ""
    return f"""
import shortrate_core as sr

{curve}model = {source(model)}
print("ever negative by t", sr.prob_ever_negative(model, {t}))
print("negative at t", model.prob_negative({t}))
"""


if __name__ == "__main__":
    page.show()
