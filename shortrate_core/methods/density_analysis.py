"""What a solved density can be asked: how accurate it is, and how fast it reaches its limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from shortrate_core.checks import Array, InputError, count, increasing, number, numbers
from shortrate_core.methods.fokker_planck import Densities, fokker_planck
from shortrate_core.methods.stationary import StationaryLaw
from shortrate_core.models.base import AffineTermStructure, OneFactorModel, PlainModel, Process

_COARSEST = 25


def misplaced(first: ArrayLike, second: ArrayLike) -> Array:
    """½∫|g − f| dr over bins: the probability that must move to turn one law into the other.

    Each law is its cumulative probability at the bins' edges, along the last axis. The two
    tails beyond the edges are bins too.
    """
    gap = numbers("first", first) - numbers("second", second)
    return np.abs(np.diff(gap, prepend=0.0, append=0.0)).sum(axis=-1) / 2


@dataclass(frozen=True, eq=False)
class Convergence:
    """The misplaced probability on each grid: against the exact law, or else the next grid."""

    cells: NDArray[np.int_]
    errors: Array
    exact: bool

    @property
    def order(self) -> float:
        """The least-squares p in error ∝ cells^(−p)."""
        return float(-np.polyfit(np.log(self.cells), np.log(self.errors), 1)[0])

    @property
    def step_orders(self) -> Array:
        """The order shown by each doubling alone."""
        return -np.diff(np.log2(self.errors))


def grid_convergence(model: OneFactorModel, t: float, doublings: int = 5) -> Convergence:
    """Solve to time t on 25 cells, then on twice as many, and so on."""
    t = number("t", t, above=0)
    cells = _COARSEST * 2 ** np.arange(count("doublings", doublings, at_least=2, at_most=7) + 1)
    solutions = [fokker_planck(model, [t], cells=int(n)) for n in cells]
    exact = isinstance(model, AffineTermStructure)
    references: list[Callable[[Array], Array]] = (
        [model.law(t).cdf] * cells.size
        if isinstance(model, AffineTermStructure)
        else [finer.cdf for finer in solutions[1:]]
    )
    errors = [
        misplaced(solved.cdf(solved.edges), reference(solved.edges)).item()
        for solved, reference in zip(solutions, references, strict=False)
    ]
    return Convergence(cells[: len(errors)], np.maximum(errors, 1e-16), exact)


def distance_to_limit(cdf: Callable[[Array], Array], limit: StationaryLaw) -> Array:
    """The misplaced probability between each row of `cdf` and the limit."""
    return misplaced(cdf(edges := limit_bins(limit)), limit.cdf(edges))


def limit_bins(limit: StationaryLaw) -> Array:
    """Edges that resolve the limit into its tails. A pile-up at the bound is one bin."""
    edges = limit.quantile(scipy.special.ndtr(np.linspace(-4.5, 4.5, 121)))
    return np.unique(np.maximum(edges, limit.points[0] + 1e-6))


def time_to_reach(times: ArrayLike, distances: ArrayLike, level: float) -> float | None:
    """When a decaying distance first falls to `level`, or None if it does not."""
    times, distances = increasing("times", times), numbers("distances", distances, at_least=0)
    level = number("level", level, above=0)
    if distances.shape != times.shape:
        raise InputError(f"There are {distances.size} distances. Give one for each time.")
    under = np.flatnonzero(distances <= level)
    if not under.size:
        return None
    pair = [under[0], max(under[0] - 1, 0)]
    logs = np.log(np.maximum(distances[pair], 1e-300))
    return float(np.interp(math.log(level), logs, times[pair]))


def limit_flows(process: Process, limit: StationaryLaw, r: ArrayLike) -> tuple[Array, Array]:
    """The probability that passes r upwards in a year: μf by drift, and −½(σ²f)′ by diffusion."""
    r, x = numbers("r", r), limit.points
    slopes = np.diff(process.volatility(x) ** 2 * limit.density) / np.diff(x)
    diffusion = -np.interp(r, (x[:-1] + x[1:]) / 2, slopes, left=0.0, right=0.0) / 2
    return process.drift(r) * limit.pdf(r), diffusion


@dataclass(frozen=True)
class Bump:
    """The smooth test function V(r) = exp(−(r − centre)²/(2·width²))."""

    centre: float
    width: float

    def __post_init__(self) -> None:
        number("centre", self.centre)
        number("width", self.width, above=0)

    def __call__(self, r: ArrayLike) -> Array:
        return np.exp(-(((np.asarray(r) - self.centre) / self.width) ** 2) / 2)

    def slope(self, r: Array) -> Array:
        return (self.centre - r) / self.width**2 * self(r)

    def curvature(self, r: Array) -> Array:
        return (((r - self.centre) / self.width) ** 2 - 1) / self.width**2 * self(r)


def ito_terms(model: PlainModel, solved: Densities, bump: Bump) -> tuple[Array, Array]:
    """∫E[μV′] dt and ∫E[½σ²V″] dt from the first solved time, by the trapezoid rule.

    By Itô's lemma they add up to the change in E V(r).
    """
    t = solved.times[:, None]
    rates = [
        solved.expectation(lambda r: model.drift(r, t) * bump.slope(r)),
        solved.expectation(lambda r: model.volatility(r, t) ** 2 / 2 * bump.curvature(r)),
    ]
    drift, diffusion = scipy.integrate.cumulative_trapezoid(rates, solved.times, initial=0)
    return drift, diffusion
