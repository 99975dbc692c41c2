"""The adjustment by expiry: exact, approximate and simulated, with one factor and with two."""

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.pricing.futures import (
    constant_sigma_convexity,
    first_order_convexity,
    futures_convexity,
)
from shortrate_core.pricing.futures_paths import simulated_convexity
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Link, View
from shortrate_ui.charts import Chart, Panel
from shortrate_ui.palette import AMBER, BLUE, GREEN, GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.futures_convexity import settings as c
from shortrate_ui.topics.futures_convexity.settings import size
from shortrate_ui.units import BP, PERCENT, years

STARTS = np.linspace(0, c.LAST_EXPIRY, 81)
SIMULATED = np.arange(1.0, c.LAST_EXPIRY + 1)
_NOISE = (
    "The lower panel shows each method less the exact formula. Error bars reach two standard "
    "errors either way. The same paths serve every date, so the points err together."
)
_CERTAIN = "The rate is certain, so the futures rate equals the forward rate at every date."


def by_expiry(s: State) -> View:
    model, (start, end), ends = c.one_factor(s), c.period(s), STARTS + c.length(s)
    chart, lower, exact = _three_methods(s, model, c.COLOUR)
    constant = constant_sigma_convexity(s.kappa, s.sigma, STARTS, ends)
    chart.line(STARTS, constant, "Constant σ", AMBER, dash="dot")
    lower.line(STARTS, constant - exact, "", AMBER, dash="dot")

    gap, first = (
        futures_convexity(model, start, end, s.contract),
        first_order_convexity(model, start, end),
    )
    closed = constant_sigma_convexity(s.kappa, s.sigma, start, end)
    if s.sigma == 0:
        finding = _CERTAIN
    else:
        finding = f"For the period that starts in {years(start)}, the adjustment is {size(gap)}. "
        if s.later == 1 or start <= c.CHANGE:
            finding += f"Both approximations give {size(first)}, {_against(first, gap)}."
        else:
            finding += (
                f"The first-order formula gives {size(first)}, {_against(first, gap)}. The "
                f"constant-σ formula misses the change in σ and gives {size(closed)}."
            )
    reading = (
        r"The period runs from $T_1$ to $T_2 = T_1 + \delta$, and $F$ is its forward rate. $C$ is "
        "the covariance between the interest for the period and all the interest from today to "
        r"$T_2$. It grows with $\sigma^2 T_1^2$ at first, and mean reversion slows that. The "
        r"**first-order** formula is $C/\delta$, counting only the shocks before $T_1$. The "
        r"**constant-σ** formula is the same integral done by hand with today's $\sigma$, so the "
        "two lines coincide until σ changes."
    )
    equation = r"\text{futures rate} - F = \tfrac{1}{\delta}\,(1 + \delta F)\,(e^{C} - 1)"
    return View(equation, chart, finding, [reading, _NOISE])


def two_contracts(s: State) -> View:
    model, (start, end), ends = c.one_factor(s), c.period(s), STARTS + c.length(s)
    arrears, fixed = (futures_convexity(model, STARTS, ends, kind) for kind in c.CONTRACT.options)
    chart = Chart(c.EXPIRIES, c.ADJUSTMENT, height=420)
    chart.line(STARTS, arrears, c.CONTRACT.options["arrears"], c.COLOUR)
    chart.line(STARTS, fixed, c.CONTRACT.options["fixed"], GREEN, dash="dash")
    chart.mark(start)
    lower = chart.below(Axis("Difference", BP, (0, 4e-6)))
    lower.line(STARTS, arrears - fixed, "In arrears less fixed", GREY, dash="dashdot")

    late, early = (futures_convexity(model, start, end, kind) for kind in c.CONTRACT.options)
    if s.sigma == 0:
        finding = _CERTAIN
    elif s.later == 0 and start >= c.CHANGE:
        finding = f"No shocks arrive during the period, so both adjustments are {size(late)}."
    else:
        finding = (
            f"In arrears the adjustment is {size(late)}, and fixed at the start it is "
            f"{size(early)}. The {BP.brief(late - early, 2)} between them comes from the shocks "
            "during the period, which only the contract in arrears still feels."
        )
    reading = (
        r"A contract **in arrears** compounds the short rate $r$ over the period, so its rate $L$ "
        "is known only at the end, $T_2$. Three-month futures on SOFR, the US overnight rate, "
        "work like this. A contract **fixed at the start** takes the rate at which one can lend "
        "at $T_1$ for the whole period, from the bond price $P(T_1, T_2)$. Eurodollar futures "
        "worked like this. Both have the same forward rate. Their adjustments differ by about "
        r"$\sigma^2\delta^2/3$ however far off the period is, where $\delta = T_2 - T_1$ and "
        r"$\sigma$ is the volatility during the period. A large $\kappa\delta$ makes that less. "
        "It is usually too little to see in the upper panel, so the lower one magnifies it."
    )
    equation = (
        r"1 + \delta L_{\text{arrears}} = e^{\int_{T_1}^{T_2} r\,dt}, \qquad "
        r"1 + \delta L_{\text{fixed}} = 1/P(T_1, T_2)"
    )
    return View(equation, chart, finding, [reading])


def two_factors(s: State) -> View:
    model, (start, end) = c.two_factor(s), c.period(s)
    chart, _, _ = _three_methods(s, model, MODEL_COLOURS["Two-factor Hull–White"])
    level = HullWhite(model.curve, s.kappa1, s.sigma1)
    alone = futures_convexity(level, STARTS, STARTS + c.length(s), s.contract)
    chart.line(STARTS, alone, "Level alone", c.COLOUR, dash="dashdot")

    gap, single = (futures_convexity(m, start, end, s.contract) for m in (model, level))
    if s.sigma1 == s.sigma2 == 0:
        finding = _CERTAIN
    else:
        finding = (
            f"The adjustment at {years(start)} is {size(gap)}, and the first-order formula gives "
            f"{size(first_order_convexity(model, start, end))}. "
        )
        if s.sigma2 == 0:
            finding += "With σ₂ = 0 there is only one factor."
        else:
            finding += f"The level alone gives {size(single)}"
            if gap < single * (1 - 1e-6):
                finding += ": with ρ below 0, the slope's shocks work against the level's."
            else:
                finding += ": the slope adds to it." if gap > single * (1 + 1e-6) else " too."
    reading = (
        "Here the short rate is a known function of time plus two factors. Each is pulled back to "
        r"0 at its own speed $\kappa_j$, and their shocks have correlation $\rho$. A slow factor "
        "moves the level of the curve, and a fast one its slope. "
        r"${B_j(t) = (1 - e^{-\kappa_j t})/\kappa_j}$ is the effect of factor $j$ on a bond with "
        r"$t$ years to run. The first-order formula above has a term for each pair of factors, "
        r"with ${\rho_{11} = \rho_{22} = 1}$ and ${\rho_{12} = \rho_{21} = \rho}$. With one factor "
        r"the adjustment is never negative. With two it can be, but only in unusual cases "
        r"with $\rho$ below 0."
    )
    equation = (
        r"\Delta \approx \tfrac1\delta \textstyle\sum_{j,k} \rho_{jk}\sigma_j\sigma_k "
        r"\int_0^{T_1} B_j(T_2 - s)\,\allowbreak {\big[B_k(T_2 - s) - B_k(T_1 - s)\big]\,ds}"
    )
    symbols = r"$\Delta$ is the adjustment, for a period from $T_1$ to $T_2 = T_1 + \delta$. "
    link = Link("More on two-factor models", "two_factors")
    return View(equation, chart, finding, [symbols + reading, _NOISE, link])


def _three_methods(
    s: State, model: HullWhite | HullWhite2F, colour: str
) -> tuple[Chart, Panel, Array]:
    """The exact, first-order and simulated adjustments, above the errors of the last two."""
    delta = c.length(s)
    exact = futures_convexity(model, STARTS, STARTS + delta, s.contract)
    first = first_order_convexity(model, STARTS, STARTS + delta)
    found = simulated_convexity(model, SIMULATED, SIMULATED + delta, s.contract, s.paths, s.seed)
    bars = 2 * found.std_error
    chart = Chart(c.EXPIRIES, c.ADJUSTMENT, height=420)
    chart.line(STARTS, exact, "Exact", colour)
    chart.line(STARTS, first, "First order", GREEN, dash="dash")
    chart.points(SIMULATED, found.value, "Monte Carlo", BLUE, size=7, errors=bars)
    chart.mark(s.expiry)
    lower = chart.below(Axis("Error", BP, (-3e-4, 3e-4)))
    lower.level(0.0)
    lower.line(STARTS, first - exact, "", GREEN, dash="dash")
    misses = found.value - np.interp(SIMULATED, STARTS, exact)
    lower.points(SIMULATED, misses, "", BLUE, size=7, errors=bars)
    return chart, lower, exact


def _against(value: float, exact: float) -> str:
    share = value / exact - 1
    if abs(share) < 1e-5:
        return "which is right to five figures"
    return f"which is {PERCENT.brief(abs(share), 2)} too {'low' if share < 0 else 'high'}"
