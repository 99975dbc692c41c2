"""Your model: type a drift and a volatility, and see what every method makes of them."""

from dataclasses import replace

import shortrate_core as sr
import shortrate_ui.startup
from shortrate_core.formula import parse
from shortrate_core.models.formula_model import FormulaModel
from shortrate_ui.blocks import Block, Check, Math, Method
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.state import State
from shortrate_ui.topics.your_model import bonds, motion, results, settings
from shortrate_ui.topics.your_model.settings import CONTROLS, MORE, PRESETS
from shortrate_ui.topics.your_model.trouble import guarded
from shortrate_ui.units import PERCENT, years

page = Page("your_model", symbolic=True)

page.view("paths", "Paths", CONTROLS, MORE)(guarded(motion.paths))
page.view("affine", "Is it affine?", CONTROLS, MORE)(guarded(bonds.affine, needs_paths=False))
page.view("density", "Density", CONTROLS, MORE)(guarded(motion.density))
page.view("limit", "Long run", CONTROLS, MORE)(guarded(motion.long_run))
page.view("curve", "Yield curve", CONTROLS, MORE)(guarded(bonds.yield_curve))

page.try_this(
    Scenario(
        "Straight lines",
        "Keep the drift κ(θ − r). Which volatility gives an affine model?",
        options=("σr", "σ√r", "Both"),
        answer="σ√r",
        settings={"view": "affine", "volatility": "σ√r"},
        why="It is the variance that must be a straight line: σ²r is one, and σ²r² is not.",
    ),
    Scenario(
        "No drift",
        "In Dothan's model with no drift, the mean stays at 4%. What does a typical path do?",
        options=("Stays near 4%", "Sinks", "Rises"),
        answer="Sinks",
        settings={"view": "paths", **PRESETS["Dothan"].settings, "horizon": 30.0},
        why="The median is r₀·exp(−σ²t/2), about 1% after 30 years. A few very high paths keep "
        "the mean at 4%.",
    ),
    Scenario(
        "Two wells",
        "The drift is zero at 2%, 5% and 8%. How many peaks has the long-run density?",
        options=("One", "Two", "Three"),
        answer="Two",
        settings={"view": "limit", **PRESETS["Two wells"].settings},
        why="The drift pulls towards 2% and 8%, but pushes away from 5%.",
    ),
    Scenario(
        "A small square",
        "The drift 5r² is only 0.8% a year at r = 4%. With little noise, where is r in 10 years?",
        options=("Near 12%", "Near 30%", "It has exploded"),
        answer="It has exploded",
        settings={"view": "paths", "drift": "5r^2", "volatility": "0.05r"},
        why="Without noise, r = r₀/(1 − 5r₀t), which is infinite after 5 years.",
    ),
    Scenario(
        "Falling yields",
        "In Merton's model the expected rate rises for ever. Do long yields?",
        options=("Yes", "They level off", "They turn down"),
        answer="They turn down",
        settings={"view": "curve", **PRESETS["Merton"].settings, "p_mu": 0.001, "horizon": 30.0},
        why="The yield is r₀ + μT/2 − σ²T²/6. The last term is convexity, and it turns the "
        "curve down at T = 3μ/(2σ²), here 15 years.",
    ),
)


def usable_model(s: State) -> FormulaModel:
    """The model, with its horizon cut to half the time at which a path is first lost."""
    try:
        model = settings.model(s)
    except sr.InputError:
        raise sr.InputError("This needs a working model: see the message above.") from None
    if (first := results.sample(model, s.seed).loss_times.min()) <= s.horizon:
        model = replace(model, horizon=float(f"{first / 2:.2g}"))
    if results.sample(model, s.seed).lost[-1]:
        raise sr.InputError("No bond is priced, as the rate soon explodes or leaves its domain.")
    return model


@page.cross_check
def checks(s: State) -> list[Check]:
    model = usable_model(s)
    curve = results.curve(model)
    (simulated,) = results.simulated_yields(results.sample(model, s.seed), 1)
    grid_error = curve.errors[-1] / model.horizon + 1e-8
    methods = [
        Method("Bond equation (PDE)", curve.zero_rates[-1]),
        Method(
            f"Monte Carlo, {results.PATHS:,} paths",
            simulated.value,
            simulated.std_error,
            results.STEP_BIAS + grid_error,
            "The steps are too long for this model, or rare paths carry the price.",
        ),
    ]
    if s.view == "affine" and (derived := bonds.derived_yield(s, model)) is not None:
        caveat = "The grid is too coarse for this model."
        methods.append(Method("Derived A and B", derived, tolerance=grid_error, caveat=caveat))
    early = ", well before any path is lost" if model.horizon < s.horizon else ""
    return [Check(f"The yield for {years(model.horizon)}{early}", PERCENT, methods)]


@page.maths
def maths(s: State) -> list[Block]:
    return [
        r"**1. Two functions are the whole model.** Call the drift $m(r, t)$ and the volatility "
        r"$s(r, t)$. Over a short time $\Delta t$ the rate moves by $m\,\Delta t$ plus a normal "
        r"shock with standard deviation $s\sqrt{\Delta t}$.",
        Math(r"dr = m(r, t)\,dt + s(r, t)\,dW"),
        "**2. The density** $g(r, t)$ is carried by the drift and spread by the shocks. This is "
        "the Fokker–Planck equation.",
        Math(
            r"\frac{\partial g}{\partial t} = -\frac{\partial (m g)}{\partial r} + "
            r"\frac12 \frac{\partial^2 (s^2 g)}{\partial r^2}"
        ),
        "**3. The stationary law.** If nothing depends on $t$ and no probability flows, one "
        "integration solves it. There is a limit only if this function has a finite area, so "
        "that $C$ can make the area 1.",
        Math(r"g(r) = \frac{C}{s(r)^2}\,\exp\int^r \frac{2\,m(x)}{s(x)^2}\,dx"),
        "**4. A bond** that pays 1 at $T$ is worth its average discount factor, which Monte Carlo "
        "estimates. By the Feynman–Kac theorem that average also solves the bond equation, with "
        "$P = 1$ at $T$.",
        Math(
            r"P = E\,e^{-\int_t^T r\,du} \qquad\Longleftrightarrow\qquad "
            r"\frac{\partial P}{\partial t} + \frac12 s^2 \frac{\partial^2 P}{\partial r^2} + "
            r"m \frac{\partial P}{\partial r} - rP = 0"
        ),
        r"**5. Affine or not.** Put in $P = A\,e^{-Br}$ and divide by $P$. A dot is "
        r"$\partial/\partial t$. The left side is a straight line in $r$ at every maturity, so "
        "$m$ and $s^2$ must be straight lines too.",
        Math(r"\frac{\dot A}{A} - (\dot B + 1)\,r = m\,B - \frac12 s^2 B^2"),
        *notations(s),
    ]


def notations(s: State) -> list[Block]:
    """The other notations, where the formulas are those of the family that has them."""
    powers = {"σ": 0.0, "σ√r": 0.5, "σr^0.5": 0.5, "σr": 1.0, "σr^1.5": 1.5}
    try:
        model = settings.model(s)
    except sr.InputError:
        return []
    (drift, volatility), given = model.formulas, model.parameters
    for text, power in (powers | {"σr^γ": given.get("gamma", 0.0)}).items():
        if (drift, volatility) == (parse("κ(θ - r)"), parse(text)):
            return other_notations(given["kappa"], given["theta"], given["sigma"], power)
    return []


@page.python
def code(s: State) -> str:
    model = usable_model(s)
    return f"""
import numpy as np

import shortrate_core as sr

model = sr.FormulaModel(
    {s.drift!r},
    {s.volatility!r},
    r0={s.r0:.10g},
    parameters={model.parameters!r},
    horizon={model.horizon:g},
)
maturities = np.linspace(0, {model.horizon:g}, {results.MATURITIES + 1})
curve = sr.pde_curve(model, maturities, tolerance={results.PDE_TOLERANCE:g})
print("longest yield", curve.zero_rates[-1])
"""


if __name__ == "__main__":
    page.show()
