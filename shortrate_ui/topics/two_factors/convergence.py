"""A country's short rate, pulled towards that of the monetary union that it is joining."""

from functools import lru_cache

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.methods.bond_pde import pde_curve
from shortrate_core.models.two_factor.base import factor_paths
from shortrate_core.models.two_factor.convergence import CKLSConvergence
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.two_factors import settings as c
from shortrate_ui.units import BP, PERCENT, YEARS, bp, pct

PATHS = 500
MATURITIES = (0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0)
_TIMES = np.arange(121) / 12
_TICKS = {2.0: "2", 5.0: "5", 10.0: "10"}


@lru_cache(maxsize=8)
def simulated(model: CKLSConvergence, seed: int) -> tuple[Array, Array, Array]:
    """The yields at MATURITIES, their errors, and both rates on the first of the paths."""
    paths = factor_paths(model, _TIMES, PATHS, seed)
    yields, errors = np.array(model.zero_rates_on(paths))[:, _TIMES[1:].searchsorted(MATURITIES)]
    return yields, errors, np.array([paths.x[0], paths.y[0]])


def converge(s: State) -> View:
    gaussian = c.convergence(s)
    ckls = c.convergence_ckls(s) if s.form == "ckls" else None
    if ckls:
        yields, errors, (domestic, foreign) = simulated(ckls, s.seed)
    else:
        path = factor_paths(gaussian, _TIMES, 1, s.seed)
        domestic, foreign = path.x[0], path.y[0]
    T = _TIMES[::2]
    chart = Chart(time_axis(10), Axis("Rate", PERCENT, (0, 0.1)))
    side = chart.beside(Axis("Maturity", YEARS, (0, 10), fixed=True, ticks=_TICKS), share=0.45)
    chart.caption("Short rates")
    side.caption("Yields today")
    chart.line(_TIMES, domestic, "Domestic", VERMILION, width=2.5)
    chart.line(_TIMES, foreign, "Union", BLUE, width=1.5)
    chart.line(T, gaussian.mean(T), "Means", GREY, dash="dot", width=2)
    chart.line(T, gaussian.union_mean(T), "", GREY, dash="dot", width=2)
    if ckls:
        union = pde_curve(ckls.union, MATURITIES, tolerance=1e-4).zero_rates
        side.line(T, gaussian.zero_rate(T), "Gaussian form", VERMILION, dash="dash", width=1.5)
        side.points(MATURITIES, yields, "Simulated", VERMILION, errors=2 * errors)
        side.line((0, *MATURITIES), (s.r_e, *union), "", BLUE, width=1.5)
        outcome = f"{pct(yields[-1])} by simulation ({pct(gaussian.zero_rate(10.0))} if Gaussian)"
    else:
        union = gaussian.union.zero_rate(T)
        side.line(T, gaussian.zero_rate(T), "", VERMILION, width=2.5)
        side.line(T, union, "", BLUE, width=1.5)
        outcome = pct(gaussian.zero_rate(10.0))

    gap = gaussian.mean(c.DATE) - gaussian.union_mean(c.DATE)
    end = f"and tends to a/b = {BP.brief(s.a / s.b, 3)}" if s.b else "and with b = 0 nothing pulls"
    finding = (
        f"The gap between the two short rates is {bp(s.r_d - s.r_e, 0)} today. Its mean is "
        f"{bp(gap, 0)} in 5 years, {end}. The 10-year domestic yield is {outcome}, against "
        f"{pct(union[-1])} in the union."
    )
    details: list[Block] = [
        "Before a country adopts a common currency, its short rate $r_d$ is drawn towards the "
        "union's rate $r_e$, as Slovakia's was before it took the euro. In the model of Corzo and "
        "Schwartz, $b$ is the strength of that pull and $a$ allows a lasting gap. The union's rate "
        r"reverts to $d$ at the speed $c$, and the two shocks have the correlation $\rho$.",
        "The left panel shows one simulated future, and the right panel today's yield curves. "
        "Domestic bonds are discounted at $r_d$ alone, yet their prices depend on $r_e$, which "
        "says where $r_d$ is heading. The parameters are risk-neutral and made up for teaching. "
        "The model has no date of entry, so the two rates never merge for good.",
    ]
    if ckls:
        details.append(
            r"The **CKLS form** multiplies each volatility by its rate to the power $\gamma$. For "
            r"$\gamma > 0$ the rates calm down as they fall, and cannot go below 0. The means are "
            f"unchanged, but in general there is no bond formula. The dots come from {PATHS} "
            "paths, with bars of two standard errors. The dashed line freezes both volatilities "
            "at today's values, which is a good approximation for short bonds."
        )
    if ckls and ckls.relative_volatility > 1:
        wild = (
            "These volatilities are huge for such low rates, and grow with them. The monthly steps "
            "of the simulation are then too long, and the error bars leave that out."
        )
        details.insert(0, Notice(wild, "warning"))
    home, abroad = (r"r_d^{\gamma}", r"r_e^{\gamma}") if ckls else ("", "")
    equation = (
        rf"{{dr_d = \big(a + b(r_e - r_d)\big)dt + \sigma_d {home} dW_d,}} \quad \allowbreak "
        rf"{{dr_e = c(d - r_e)\,dt + \sigma_e {abroad} dW_e}}"
    )
    return View(equation, chart, finding, details)
