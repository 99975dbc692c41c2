"""Two factors: what one source of risk cannot do, and the models that add a second."""

import shortrate_ui.startup
from shortrate_ui.model_controls import SEED
from shortrate_ui.page import Page, Scenario
from shortrate_ui.topics.two_factors import (
    checks,
    convergence,
    equation,
    gaussian,
    history,
    maths,
    options,
    sums,
)
from shortrate_ui.topics.two_factors import settings as c

page = Page("two_factors")

page.view("one", "One factor", [c.SHOW, c.PERIOD, c.ACROSS, c.UP, c.NEAR])(history.one_factor)

# Two-factor Hull–White.
TODAY = [c.CURVE, *c.CURVE_DETAILS, SEED]
MORE = [c.VARY, c.LATER, *TODAY]
page.view("factors", "Level, slope", [c.X, c.Y, *c.FACTORS], MORE)(gaussian.level_and_slope)
page.view("correlation", "Correlation", [*c.FACTORS, c.PERIOD], MORE)(gaussian.correlation)
page.view("hump", "Hump", [*c.FACTORS, c.VARY, c.LATER], TODAY)(gaussian.hump)
page.view("options", "Options", [c.TENOR, c.EXPIRY, *c.FACTORS], MORE)(options.options)

# Factors that have a meaning of their own.
page.view(
    "sums", "Sums", [c.SUM, *c.SECOND_FACTOR, c.CURVE], [*c.FIRST_FACTOR, *c.CURVE_DETAILS, SEED]
)(sums.sums)
page.view("convergence", "Convergence", [c.FORM, *c.DOMESTIC], [*c.UNION, SEED])(
    convergence.converge
)

# The equation that all of them obey.
PARAMETERS = [*c.FIRST_FACTOR, *c.SECOND_FACTOR, *c.DOMESTIC, *c.UNION]
page.view("pde", "Hedge, PDE", [c.SOLVED, c.OWNED, c.HEDGE1, c.HEDGE2, c.STEPS], PARAMETERS)(
    equation.hedge
)

page.try_this(
    Scenario(
        "Same rate, same curve?",
        "Take eight months with a US short rate near 5%. How far apart were the 10-year yields?",
        options=("Under 0.5 points", "About 1 point", "Over 2 points"),
        answer="Over 2 points",
        settings={"view": "one", "show": "curves"},
        why="The short rate does not say where rates are expected to go. A model needs a second "
        "factor to hold that information.",
    ),
    Scenario(
        "Two factors, one speed",
        "Give two independent factors the same speed. How correlated are short and long yields?",
        options=("Not at all", "Partly", "Perfectly"),
        answer="Perfectly",
        settings={"view": "correlation", "rho": 0.0, "kappa1": 0.3, "kappa2": 0.3},
        why="Every yield then depends on x + y alone, which is one factor. Yields move apart "
        "only if the factors fade at different speeds.",
    ),
    Scenario(
        "Negative ρ",
        "The factors have a correlation of −0.9. Do short and long yields move opposite ways?",
        options=("Mostly", "No, mostly together"),
        answer="No, mostly together",
        settings={"view": "correlation"},
        why="ρ links the factors, not the yields. Both yields rise with x, and here y cancels "
        "only part of that at the short end.",
    ),
    Scenario(
        "Lose the hump",
        "Make the factors independent. What happens to the hump in volatility?",
        options=("It grows", "It moves out", "It disappears"),
        answer="It disappears",
        settings={"view": "hump", "rho": 0.0},
        why="The variance is then a sum of two falling terms. Only a negative term that fades "
        "quickly can make it rise.",
    ),
    Scenario(
        "Cheaper swaptions",
        "Forward rates keep their volatilities but stop moving as one. What does a swaption cost?",
        options=("Less", "The same", "More"),
        answer="Less",
        settings={"view": "options", "sigma2": 0.025, "expiry": 0.5},
        why="A swap rate is an average of forward rates, and an average varies less when its "
        "parts move apart. Caplets do not change, as each is an option on one rate.",
    ),
    Scenario(
        "A dip",
        "A high credit spread fades fast while the risk-free rate climbs. What shape is the curve?",
        options=("Rising", "Humped", "Down, then up"),
        answer="Down, then up",
        settings={"view": "sums", "sum": "cir"},
        why="The fast factor shapes the short end and the slow one the long end. A single Vasicek "
        "or CIR factor gives only rising, falling or humped curves.",
    ),
    Scenario(
        "Whose rate matters?",
        "The pull b is 2 a year. Which rate matters more to a 10-year domestic bond?",
        options=("The domestic rate", "The union's rate"),
        answer="The union's rate",
        settings={"view": "convergence", "b": 2.0},
        why="A domestic shock is mostly gone within a year, but the union's lasts. 100 bp on the "
        "domestic rate adds 5 bp to the yield, and 100 bp on the union's adds 42 bp.",
    ),
)

page.cross_check(checks.cross_check)
page.maths(maths.argument)
page.python(checks.python)

if __name__ == "__main__":
    page.show()
