"""What the views and the cross-check share, each worked out once for a model."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from shortrate_core.methods.bond_pde import PDECurve, pde_curve
from shortrate_core.methods.escape import WatchedPaths, watch_paths
from shortrate_core.methods.simulation import SampleMean, sample_mean
from shortrate_core.models.formula_model import FormulaModel

PATHS = 1000
MATURITIES = 20
# A tenth of a basis point in the yield of a one-year bond.
PDE_TOLERANCE = 1e-5
PDE_WORK = 400_000
# The allowance, in the yield, for the length of the simulation's steps.
STEP_BIAS = 1e-4


@lru_cache(maxsize=8)
def sample(model: FormulaModel, seed: int) -> WatchedPaths:
    """At least twelve steps a year, and a whole number of them between two maturities."""
    steps = 2 * MATURITIES * max(math.ceil(12 * model.horizon / (2 * MATURITIES)), 3)
    steps *= 1 if model.time_homogeneous else 2
    top = model.edges[1]
    ceiling = top.level if top.holds else math.inf
    return watch_paths(model, model.horizon, steps, PATHS, seed, ceiling=ceiling)


def columns(paths: WatchedPaths, parts: int) -> NDArray[np.int_]:
    """The indices of the times that end `parts` equal parts of the horizon."""
    return np.arange(1, parts + 1) * (paths.times.size - 1) // parts


@lru_cache(maxsize=32)
def curve(model: FormulaModel) -> PDECurve:
    maturities = np.linspace(0, model.horizon, MATURITIES + 1)
    return pde_curve(model, maturities, tolerance=PDE_TOLERANCE, max_work=PDE_WORK)


def simulated_yields(paths: WatchedPaths, parts: int) -> list[SampleMean]:
    """−ln(average discount factor)/T at the end of each part, with its standard error."""
    at = columns(paths, parts)
    prices = [sample_mean(column + 1e-300) for column in paths.discounts(at).T]
    return [
        SampleMean(-math.log(price.value) / T, price.std_error / price.value / T)
        for price, T in zip(prices, paths.times[at], strict=True)
    ]
