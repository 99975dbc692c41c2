"""A model with no formula: the Choi–Wirjanto approximation against the PDE."""

from functools import lru_cache

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.methods.bond_pde import TOLERANCE, pde_bond_price
from shortrate_core.models.ckls import CKLS
from shortrate_core.pricing.choi_wirjanto import (
    ApproximationError,
    approximation_error,
    leading_error,
)
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import ckls_model
from shortrate_ui.palette import GREY, MODEL_COLOURS, PURPLE
from shortrate_ui.state import State
from shortrate_ui.units import BP, PERCENT, PLAIN, YEARS, num, years

_COLOUR = MODEL_COLOURS["CKLS"]
_SHORTEST = 0.125


@lru_cache(maxsize=32)
def _study(model: CKLS, maturity: float) -> ApproximationError:
    steps = _SHORTEST * 2 ** (np.arange(16) / 2)
    return approximation_error(model, np.append(steps[steps < 0.9 * maturity], maturity))


def solved_prices(model: CKLS, maturity: float) -> Array:
    """The PDE's prices at 1 year and at the maturity: the chart's, if it has them accurately."""
    study, wanted = _study(model, maturity), np.array([1.0, maturity])
    at = np.searchsorted(study.maturities, wanted)
    if (study.maturities[at] == wanted).all() and study.noise[at].max() <= TOLERANCE:
        return np.exp(study.solved[at])
    return np.asarray(pde_bond_price(model, wanted))


def ckls(s: State) -> View:
    model = ckls_model(s)
    if s.r0 == 0 and 0 < s.gamma < 1 and s.gamma != 0.5 and s.sigma_ckls:
        raise InputError(
            f"With γ = {num(s.gamma)} the variance is not smooth at r = 0, so an expansion in the "
            "maturity cannot start there. Move r₀ above 0."
        )
    study = _study(model, s.maturity)
    T = study.maturities
    exact = s.gamma == 0 or s.sigma_ckls == 0

    ticks = {t: num(t) for t in (0.125, 0.25, 0.5, 1, 2, 4, 8, 16)}
    maturity = Axis(
        "Maturity τ", YEARS, (0.11, 1.1 * s.maturity), log=True, fixed=True, ticks=ticks
    )
    chart = Chart(maturity, Axis("Yield", PERCENT, (0.02, 0.06)))
    chart.line(T, -study.solved / T, "PDE", _COLOUR)
    chart.points(T, -study.approximate / T, "Choi–Wirjanto", PURPLE, symbol="circle-open")
    panel = chart.below(Axis("Error in ln P", PLAIN, (1e-13, 0.1), log=True), share=0.58)
    panel.band(T, 1e-13, study.noise, "PDE's own error", GREY)
    panel.points(T, np.maximum(np.abs(study.errors), 1e-13), "", PURPLE)
    if coefficient := abs(leading_error(model)):
        panel.line(T, coefficient * T**5, "Theory: slope 5", GREY, dash="dash", stretch=False)

    return View(
        r"dr = \kappa(\theta - r)\,dt + \sigma r^{\gamma}\,dW^{Q},\qquad "
        r"{\ln P_{\text{approx}} - \ln P \approx c\,\tau^5}",
        chart,
        _takeaway(s, study, exact),
        [
            "The CKLS model raises the rate to any power $\\gamma$ in the volatility. Apart from "
            "$\\gamma = 0$ (Vasicek) and $\\gamma = \\tfrac12$ (CIR) it is not affine, so we "
            "solve the bond equation on a grid. Choi and Wirjanto give an approximation instead, "
            "written out under *The maths*. On this tab κ and θ are already risk-neutral.",
            "**Top:** the yield $-(\\ln P)/\\tau$ by both methods, for each maturity $\\tau$. "
            "**Bottom:** the size of the gap in $\\ln P$. Both axes are logarithmic, so an error "
            "$c\\,\\tau^5$ is a straight line of slope 5, and 5 is called its *order*. Halving "
            "the maturity divides it by 32. The dashed line is not fitted: its $c$ comes from "
            "the equation's Taylor series. Dots in the shaded area are too small for the grid to "
            "measure. A sharp dip is where the error changes sign.",
        ],
    )


def _takeaway(s: State, study: ApproximationError, exact: bool) -> str:
    gap = -study.errors[-1] / s.maturity
    if exact:
        reason = "With no volatility" if s.sigma_ckls == 0 else "At γ = 0, the Vasicek model,"
        return (
            f"{reason} the approximation is exact. The gap of {BP.brief(abs(gap), 2)} in the "
            f"{num(s.maturity)}-year yield is the grid's own error."
        )
    if study.maturities.size - 1 in study.resolved:
        end = f"{BP.brief(abs(gap), 2)} too {'high' if gap > 0 else 'low'}"
    else:
        end = "as close as the grid can tell"
    last = f"At {years(s.maturity)} the approximate yield is {end}."
    if study.order is None:
        return f"The error is too close to the grid's own for its order to be measured. {last}"
    first, _, third = study.maturities[study.measured_on]
    verdict = "as the theory says for short bonds"
    if leading_error(ckls_model(s)) == 0:
        verdict = "as the theory's term of order 5 vanishes here"
    elif abs(study.order - 5) > 0.3:
        verdict = "where higher powers still blur the order 5 of the theory"
    return (
        f"The measured order of the error in ln P is {study.order:.2f} from {num(first, 3)} to "
        f"{years(third)}, {verdict}. {last}"
    )
