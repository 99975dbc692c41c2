from functools import cache

import numpy as np

from shortrate_core import FormulaModel, fokker_planck


def affine(drift, volatility):
    model, rates = FormulaModel(drift, volatility, 0.04), np.array([0.02, 0.05, 0.08])
    if abs(np.diff(model.drift(rates), 2)[0]) > 1e-12:
        return "No, because of the drift"
    bent = abs(np.diff(model.volatility(rates) ** 2, 2)[0]) > 1e-12
    return "No, because of the volatility" if bent else "Yes"


def ito(kappa, level, sigma, r):
    """The expected change over a moment, averaged over a shock up and one down."""
    dt = 1e-9
    moves = -kappa * (level + np.log(r)) * dt + np.array([-1, 1]) * sigma * np.sqrt(dt)
    return r * np.expm1(moves).mean() / dt


@cache
def median(r0, sigma, t):
    solved = fokker_planck(FormulaModel("0", f"{sigma}*r", r0), [t], cells=800)
    return np.interp(0.5, np.cumsum(solved.density[0] * np.diff(solved.edges)), solved.edges[1:])
