"""When a negative rate is likeliest, its chance in the long run, and how κ and σ change it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, increasing, number
from shortrate_core.laws import NormalLaw
from shortrate_core.models.base import AffineTermStructure
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.models.vasicek import Vasicek

# A date by which every law that settles has settled, to rounding.
LONG_RUN = 1e50


@dataclass(frozen=True)
class WorstDate:
    """The date at which P(r(t) < 0) is highest, and that chance."""

    time: float
    chance: float


def worst_date(model: AffineTermStructure, horizon: float) -> WorstDate:
    """The worst date up to `horizon` for a normal rate, to about a ten-thousandth of the horizon.

    It is where the mean is the fewest standard deviations above zero, which can be found even
    where the chance itself underflows. With no volatility it is where the rate is lowest. A rate
    that starts below zero is worst today. One that starts at zero has a chance of ½ just after.

    >>> from shortrate_core.models.vasicek import Vasicek
    >>> round(worst_date(Vasicek(0.01, 0.3, 0.03, 0.02), 30).time, 2)
    1.35
    """
    horizon = number("horizon", horizon, above=0)
    if model.factor.gaussian_move(0.0, horizon) is None:
        raise InputError("The worst date needs a normal rate. Use Vasicek, Hull–White or Ho–Lee.")
    if model.r0 < 0:
        return WorstDate(0.0, 1.0)

    def lowest(times: Array) -> int:
        distance = model.mean(times) / np.sqrt(np.maximum(model.variance(times), 1e-200))
        # Once the law has settled, later dates tie to rounding. The last of them stands for all.
        least = distance.min()
        return int(np.flatnonzero(distance <= least + 1e-13 * abs(least))[-1])

    times = horizon * np.linspace(1e-7, 1, 400) ** 2
    i = lowest(times)
    times = np.linspace(times[max(i - 1, 0)], times[min(i + 1, times.size - 1)], 101)
    time = float(times[lowest(times)])
    return WorstDate(time, float(model.prob_negative(time)))


def long_run_prob_negative(model: AffineTermStructure) -> float:
    """The limit of P(r(t) < 0), for κ ≥ 0.

    The model's own formula is read so far out that it has converged to rounding. That covers
    κ = 0 as well, where there is no limiting law: the limit is ½ in Vasicek and 0 in Ho–Lee.
    """
    times = np.geomspace(1e-3, LONG_RUN, 160)
    # A certain rate that creeps up to zero stays negative, though its mean underflows to 0.
    readable = (model.mean(times) != 0) | (model.variance(times) > 0)
    return float(model.prob_negative(times[readable][-1])) if readable.any() else 0.0


def prob_negative_map(
    model: Vasicek | HullWhite, kappas: ArrayLike, sigmas: ArrayLike, times: ArrayLike
) -> Array:
    """The highest P(r(t) < 0) over `times`, with one row for each σ and one column for each κ.

    The mean and the variance are both linear in σ², so two models give a whole column.
    """
    kappas, times = increasing("kappas", kappas), increasing("times", times, at_least=0)
    squares = increasing("sigmas", sigmas, at_least=0)[:, None] ** 2
    count("The size of the map", kappas.size * squares.size * times.size, at_most=10_000_000)
    count("The number of kappas", kappas.size, at_most=1000)
    columns = []
    for kappa in kappas:
        unit = replace(model, kappa=kappa, sigma=1.0)
        base = replace(model, kappa=kappa, sigma=0.0).mean(times)
        law = NormalLaw(base + squares * (unit.mean(times) - base), squares * unit.variance(times))
        columns.append(law.cdf(0.0).max(axis=1))
    return np.column_stack(columns)
