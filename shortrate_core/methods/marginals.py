"""The law of the short rate at several times, by formula where there is one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, increasing
from shortrate_core.methods.fokker_planck import CELLS, fokker_planck
from shortrate_core.models.base import AffineTermStructure, OneFactorModel


@dataclass(frozen=True, eq=False)
class Marginals:
    """One row a time. `quantile` takes one probability, and `cdf` a list of rates."""

    exact: bool
    mean: Array
    variance: Array
    quantile: Callable[[float], Array]
    cdf: Callable[[Array], Array]


def marginals(model: OneFactorModel, times: ArrayLike, *, cells: int = CELLS) -> Marginals:
    """The closed-form law if the model offers one, and else the Fokker–Planck solution."""
    at = increasing("times", times, at_least=0)
    if not isinstance(model, AffineTermStructure):
        solved = fokker_planck(model, at, cells=cells)
        return Marginals(False, solved.mean(), solved.variance(), solved.quantile, solved.cdf)
    rows = model.law(at[:, None])
    return Marginals(
        True,
        model.mean(at),
        model.variance(at),
        model.law(at).quantile,
        lambda r: np.broadcast_to(rows.cdf(r), (at.size, len(r))),
    )
