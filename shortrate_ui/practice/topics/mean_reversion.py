"""Exercises on mean reversion."""

import math
from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from shortrate_core.checks import Values
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.squared_ou import SquaredOU
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Math
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import KAPPA, THETA
from shortrate_ui.palette import GREY
from shortrate_ui.practice.answers import VARIANCE_FOR_DEVIATION, Match, Number
from shortrate_ui.practice.cases import stated, vasicek
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import PER_YEAR, PERCENT, PLAIN, YEARS, num, pct, tex, years

kinds = Kinds("mean_reversion")
TIME, RATE = Axis("Time", YEARS, (0, 10)), Axis("Short rate", PERCENT, (0, 0.1))


@kinds.add("The expected rate")
def mean(dice: Dice) -> Exercise:
    p, t = asdict(vasicek(dice)), dice.pick((1, 2, 3, 4))
    r0, kappa, theta = p["r0"], p["kappa"], p["theta"]
    value, left = float(Vasicek(**p).mean(t)), math.exp(-kappa * t)
    slips = {
        "That is one Euler step. The pull weakens as the gap closes.": r0
        + kappa * (theta - r0) * t,
        "The weights are swapped: $e^{-\\kappa t}$ is the share of the gap that is left.": r0
        + (theta - r0) * left,
    }
    return Exercise(
        [stated(Vasicek(**p)), f"What is the expected rate after {years(t)}?"],
        Number(value, PERCENT, 1e-4, slips),
        r"The shocks average to zero. The gap to $\theta$ shrinks by the factor $e^{-\kappa t}$.",
        [
            Math(
                rf"E\,r_t = \theta + (r_0 - \theta)e^{{-\kappa t}} = {tex(theta)} + ({tex(r0)} - "
                rf"{tex(theta)}) \times {tex(left)} = {tex(value)}"
            )
        ],
        p | {"at": t / 10},
        p | {"t": t},
    )


@kinds.add("The spread of the rate")
def spread(dice: Dice) -> Exercise:
    p, t = asdict(vasicek(dice)), dice.pick((1, 2))
    kappa, sigma, variance = p["kappa"], p["sigma"], float(Vasicek(**p).variance(t))
    slips = {
        VARIANCE_FOR_DEVIATION: variance,
        "That is the spread with no pull. Old shocks fade.": sigma * math.sqrt(t),
        "That is the long-run spread, which is not reached yet.": sigma / math.sqrt(2 * kappa),
    }
    return Exercise(
        [stated(Vasicek(**p)), f"What is the standard deviation of the rate after {years(t)}?"],
        Number(math.sqrt(variance), PERCENT, 5e-5, slips),
        r"A shock at time $u$ has faded by $e^{-\kappa(t - u)}$ at time $t$. Add up the variances.",
        [
            Math(
                r"\operatorname{Var} r_t = \frac{\sigma^2}{2\kappa}\big(1 - e^{-2\kappa t}\big) = "
                rf"\frac{{{tex(sigma)}^2}}{{{tex(2 * kappa)}}}\big(1 - e^{{-{tex(2 * kappa * t)}}}"
                rf"\big) = {tex(variance)}"
            ),
            f"Its square root is {num(math.sqrt(variance))}.",
        ],
        p | {"at": t / 10},
        p | {"t": t},
    )


@kinds.add("Read κ off a picture")
def read_kappa(dice: Dice) -> Exercise:
    p = asdict(vasicek(dice)) | {"kappa": dice.number(0.2, 0.5, 0.05), "sigma": 0.004}
    model, times, half_life = Vasicek(**p), np.linspace(0, 10, 121), math.log(2) / p["kappa"]
    chart = Chart(
        Axis("Time", YEARS, (0, 10), ticks={t: str(t) for t in range(11)}),
        Axis(RATE.name, PERCENT),
        height=300,
    )
    chart.paths(times, simulate(model, times, 12, 1).rates, "Paths", GREY)
    chart.line(times, model.mean(times), "Mean")
    chart.level(p["theta"], "θ")
    slips = {"That is the half-life. κ is ln 2 divided by it.": half_life}
    return Exercise(
        ["These are paths of a Vasicek rate. Estimate κ, per year.", chart],
        Number(p["kappa"], PER_YEAR, round(p["kappa"] / 5, 2), slips),
        r"Find when the mean has closed half of its gap to $\theta$. That takes $(\ln 2)/\kappa$.",
        [
            f"The mean starts at {pct(p['r0'], 1)}, and θ is {pct(p['theta'], 1)}. Halfway is "
            f"{pct((p['r0'] + p['theta']) / 2)}, which it reaches after {years(half_life)}.",
            Math(rf"\kappa = \frac{{\ln 2}}{{{tex(half_life, 3)}}} = {tex(p['kappa'])}"),
        ],
        p | {"view": "pull"},
        {"times": times, "mean": chart.still.traces[1]["y"] / 100, "theta": p["theta"]},
    )


@kinds.add("Match the mean")
def match_mean(dice: Dice) -> Exercise:
    p, times = asdict(vasicek(dice)), np.linspace(0, 10, 61)

    def curve(values: Mapping[str, float]) -> Values:
        return Vasicek(**(p | dict(values))).mean(times)

    sliders = [
        KAPPA.but(default=1.5, high=1.5, step=0.05),
        THETA.but(default=0.08, low=0.02, high=0.08, step=0.0025),
    ]
    target = {"kappa": p["kappa"], "theta": p["theta"]}
    return Exercise(
        ["The dashed curve is the expected rate in a Vasicek model. Find its κ and θ."],
        Match(sliders, target, times, curve, (TIME, RATE), 5e-4),
        "θ sets where the curve ends up, and κ how soon it gets there. Set θ first.",
        [
            f"The curve levels off towards {pct(p['theta'], 1)}. It is halfway there after "
            f"{years(math.log(2) / p['kappa'])}, and κ is ln 2 divided by that."
        ],
        p,
        {"r0": p["r0"]},
    )


@kinds.add("CIR from squares")
def squares(dice: Dice) -> Exercise:
    d, kappa, sigma = (
        dice.pick((2, 3, 4, 5)),
        dice.number(0.2, 0.8, 0.1),
        dice.number(0.1, 0.2, 0.02),
    )
    cir = SquaredOU(0.02, kappa, sigma, d).cir
    theta = cir.eta / cir.gamma
    return Exercise(
        [
            rf"Take $d = {d}$ independent processes $dX_j = -\tfrac12\kappa X_j\,dt + "
            rf"\tfrac12\sigma\,dW_j$, with κ = {num(kappa)} and σ = {num(sigma)}. The sum of their "
            r"squares follows $dr = \kappa(\theta - r)\,dt + \sigma\sqrt r\,dW$. What is $\theta$?"
        ],
        Number(theta, PERCENT, 1e-4, {"That is κθ. Divide it by κ.": kappa * theta}),
        r"By Itô's lemma, $d(X^2) = 2X\,dX + (dX)^2$. The last term is a constant drift.",
        [
            r"Each square has the drift $-\kappa X_j^2 + \sigma^2/4$. Their sum has "
            r"$d\sigma^2/4 - \kappa r$, so",
            Math(
                rf"\theta = \frac{{d\sigma^2}}{{4\kappa}} = \frac{{{d} \times {tex(sigma)}^2}}"
                rf"{{4 \times {tex(kappa)}}} = {tex(theta)}"
            ),
        ],
        {"view": "squares", "d": d, "kappa": kappa, "sigma_squares": sigma},
        {"d": d, "kappa": kappa, "sigma": sigma},
    )


@kinds.add("A generating function")
def generating_function(dice: Dice) -> Exercise:
    p = {"r0": dice.number(0.02, 0.06, 0.01), "kappa": dice.number(0.2, 0.8, 0.1)}
    sigma, d, t = dice.number(0.1, 0.2, 0.02), dice.pick((2, 4)), dice.pick((1, 2, 5))
    # The page's cross-check shows the function at this μ.
    mu, left = -10, math.exp(-p["kappa"] * t)
    value = float(SquaredOU(p["r0"], p["kappa"], sigma, d).mgf(mu, t))
    v = sigma**2 * (1 - left) / (4 * p["kappa"])
    slip = math.exp(mu * (p["r0"] * left + d * v))
    return Exercise(
        [
            rf"A CIR rate is the sum of $d = {d}$ squares of independent normal variables. At time "
            r"$t$ each has the variance $v = \sigma^2(1 - e^{-\kappa t})/(4\kappa)$, and their "
            rf"squared means add up to $r_0e^{{-\kappa t}}$. With r₀ = {pct(p['r0'], 0)}, "
            rf"κ = {num(p['kappa'])} and σ = {num(sigma)}, find $E\,e^{{\mu r_t}}$ at $\mu = {mu}$ "
            f"and $t = {t}$."
        ],
        Number(
            value, PLAIN, 0.001, {r"That is $e^{\mu E r_t}$, which leaves out the spread.": slip}
        ),
        r"For $X$ normal with mean $m$ and variance $v$, completing the square gives "
        r"$E\,e^{\mu X^2} = (1 - 2\mu v)^{-1/2}\exp\big(\mu m^2/(1 - 2\mu v)\big)$.",
        [
            rf"Here $v = {tex(v)}$, so $1 - 2\mu v = {tex(1 - 2 * mu * v, 5)}$. "
            "The squares are independent, so their generating functions multiply.",
            Math(
                r"E\,e^{\mu r_t} = (1 - 2\mu v)^{-d/2}"
                r"\exp\frac{\mu r_0e^{-\kappa t}}{1 - 2\mu v} = "
                rf"{tex((1 - 2 * mu * v) ** (-d / 2), 5)} \times "
                rf"{tex(value * (1 - 2 * mu * v) ** (d / 2), 5)} = {tex(value)}"
            ),
        ],
        p | {"view": "mgf", "d": d, "sigma_squares": sigma, "at": t / 10},
        p | {"d": d, "sigma": sigma, "t": t, "mu": mu},
    )
