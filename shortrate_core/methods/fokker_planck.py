"""The density of the short rate through time, from the Fokker–Planck equation."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, increasing, numbers, shown
from shortrate_core.methods.grid import STAGE, Grid, coefficients, factor_grid, jump_rates
from shortrate_core.methods.growing_frame import growing_frame
from shortrate_core.methods.moving_frame import moving_frame
from shortrate_core.models.base import OneFactorModel, Process

CELLS = 400
MIN_CELLS = 20
MAX_CELLS = 5_000
MAX_TIMES = 2_000
MAX_WORK = 10_000_000


@dataclass(frozen=True, eq=False)
class Densities:
    """The law of the short rate at each of `times`, on cells of unequal width.

    `smearing` is the variance that the grid added, as a share of the model's own. It is 0 where
    the grid is fine enough for the drift. Above about 0.01 the density is visibly too wide, and
    more cells are needed.
    """

    times: Array
    smearing: float
    _masses: Array = field(repr=False)
    _nodes: Array = field(repr=False)
    _edges: Array = field(repr=False)
    _floor: Array = field(repr=False)

    @property
    def mass(self) -> Array:
        """The total probability at each time. It is never rescaled to 1."""
        return self._masses.sum(axis=1)

    @cached_property
    def edges(self) -> Array:
        """The cells' edges, as short rates, common to all times."""
        if self._cells_hold_still:
            return self._edges[-1]
        pooled = np.unique(np.maximum(self._edges, self._floor[:, None]))
        ranks = np.linspace(0, pooled.size - 1, self._edges.shape[1])
        return np.interp(ranks, np.arange(pooled.size), pooled)

    @cached_property
    def density(self) -> Array:
        """The average density over each cell: one row a time."""
        if self._cells_hold_still:
            return self._masses / np.diff(self.edges)
        return np.maximum(np.diff(self.cdf(self.edges)), 0.0) / np.diff(self.edges)

    def mean(self) -> Array:
        """E r(t) at each time."""
        return (self._masses * self._nodes).sum(axis=1)

    def variance(self) -> Array:
        """Var r(t) at each time, without the far tail that lies off the grid."""
        return (self._masses * (self._nodes - self.mean()[:, None]) ** 2).sum(axis=1)

    def quantile(self, p: ArrayLike) -> Array:
        """The rate with probability p below it: one value a time, or one row for a list of p."""
        p = numbers("p", p, above=0, at_most=1 - 1e-15)
        rows = zip(self._below, self._edges, self._floor, self._pile_up, strict=True)
        rates = np.array([np.maximum(_quantile(p, c, e, k), floor) for c, e, floor, k in rows])
        if self.times[0] == 0:
            rates[0] = self.mean()[0]
        return rates

    def expectation(self, function: Callable[[Array], Array]) -> Array:
        """E function(r(t)) at each time. The function gets one row of rates a time."""
        return (self._masses * function(self._nodes)).sum(axis=1)

    def cdf(self, r: ArrayLike) -> Array:
        """P(r(t) < r): one value a time, or one row for a list of r."""
        r = numbers("r", r)
        rows = np.broadcast_to(r.ravel(), (self.times.size, r.size))
        return self.cdf_by_time(rows).reshape(self.times.size, *r.shape)

    def cdf_by_time(self, rows: ArrayLike) -> Array:
        """P(r(t) < r), where each time has its own row of r.

        Within a cell the density is a straight line, limited so that it is never negative. In the
        first cell it is a power of the distance from the bound, if probability piles up there.
        """
        rows = numbers("rows", rows)
        if rows.ndim != 2 or len(rows) != self.times.size:
            raise InputError(
                f"rows has shape {rows.shape}. Give one row for each of {self.times.size} times."
            )
        widths = np.maximum(np.diff(self._edges), 1e-100)
        steps = np.diff(self._masses / widths) / (widths[:, :-1] + widths[:, 1:])
        tilts = np.zeros_like(widths)
        tilts[:, 1:-1] = (steps[:, :-1] + steps[:, 1:]) * widths[:, 1:-1] ** 2 / 2
        tilts = np.clip(tilts, -self._masses, self._masses)
        index = np.arange(widths.shape[1] + 1.0)
        place = np.array([np.interp(r, e, index) for r, e in zip(rows, self._edges, strict=True)])
        cell = np.minimum(place.astype(int), widths.shape[1] - 1)
        at, u = (np.arange(self.times.size)[:, None], cell), place - cell
        u = np.where(cell == 0, u ** self._pile_up[:, None], u)
        below = self._below[at] + u * (self._masses[at] + tilts[at] * (u - 1))
        return np.where(rows > self._floor[:, None], below, 0.0)

    @cached_property
    def _below(self) -> Array:
        return np.pad(self._masses.cumsum(axis=1), ((0, 0), (1, 0)))

    @cached_property
    def _pile_up(self) -> Array:
        """The k ≤ 1 in P(r < bound + h) ∝ hᵏ at each time, read off the cells next to the first."""
        heights, below = self._edges[:, [2, 5]] - self._edges[:, :1], self._below[:, [2, 5]]
        with np.errstate(all="ignore"):
            powers = np.diff(np.log(below))[:, 0] / np.diff(np.log(heights))[:, 0]
        return np.fmin(np.maximum(powers, 1e-6), 1.0)

    @cached_property
    def _cells_hold_still(self) -> bool:
        last = self._edges[-1]
        return bool((self._edges == last).all() and last[0] >= self._floor.max())


def fokker_planck(model: OneFactorModel, times: ArrayLike, *, cells: int = CELLS) -> Densities:
    """Solve ∂g/∂t = −∂(μg)/∂x + ½ ∂²(σ²g)/∂x² from a spike at the starting rate.

    Probability only moves between neighbouring cells, so none is lost, and it is never negative.
    The time steps shrink with the cells, and the error is of second order in both.

    >>> from shortrate_core.models.vasicek import Vasicek
    >>> fokker_planck(Vasicek(0.01, 0.3, 0.03, 0.02), [0, 3]).mean().round(4)
    array([0.01  , 0.0219])
    """
    if not isinstance(model, OneFactorModel):
        raise InputError(f"model is {shown(model)}. Give a one-factor model, such as Vasicek.")
    times = increasing("times", times, at_least=0)
    count("The number of times", times.size, at_most=MAX_TIMES)
    cells = count("cells", cells, at_least=MIN_CELLS, at_most=MAX_CELLS)
    later = times[times > 0] if times[-1] > 0 else np.array([1e-4])
    numbers("A time after 0", later, at_least=1e-9, at_most=1e4)

    clock = _clock(model.factor, later, cells)
    if clock.size * cells > MAX_WORK:
        raise InputError(
            f"{cells:,} cells by {clock.size:,} time steps are over the limit of {MAX_WORK:,}. "
            "Use fewer cells or fewer times."
        )
    frame = growing_frame(model.factor, clock) or moving_frame(model.factor, clock)
    process = frame or model.factor

    def factor(y: Array, t: ArrayLike = times[:, None]) -> Array:
        return np.asarray(frame.position(y, t) if frame else y + np.zeros(np.shape(t)))

    def last_rate(y: Array) -> Array:
        return np.asarray(model.factor_rate(factor(y, later[-1]), later[-1]))

    grid = factor_grid(process, later, cells, rate=None if model.rate_is_linear else last_rate)
    _require_noise(process, grid, clock)
    masses, smearing = _evolve(process, grid, clock)

    def rates(x: Array) -> Array:
        return model.short_rate(x, times[:, None])

    with np.errstate(over="ignore"):
        nodes, edges = rates(factor(grid.nodes)), rates(factor(grid.edges))
    if not np.abs(edges).max() < 1e100:
        raise InputError("The short rate overflows. Use a shorter horizon or a smaller volatility.")
    floor = rates(np.maximum(factor(grid.nodes[:1]), model.factor.lower_bound))[:, 0]
    return Densities(times, smearing, masses[np.searchsorted(clock, times)], nodes, edges, floor)


def _quantile(p: Array, below: Array, edges: Array, pile_up: float) -> Array:
    first = below[1] * np.minimum(p / max(below[1], 1e-300), 1.0) ** (1 / pile_up)
    return np.interp(np.where(p < below[1], first, p), below, edges)


def _require_noise(process: Process, grid: Grid, clock: Array) -> None:
    drift, variance = coefficients(process, grid.nodes, (clock[:-1] + clock[1:]) / 2)
    stuck = not (drift[..., grid.start].any() or variance[..., grid.start].any())
    if stuck or not variance.any():
        raise InputError(
            "The volatility is 0 wherever the rate goes, so the rate is certain and has no "
            "density. Use a σ above 0, and a rate that does not stay at its lower bound."
        )


def _clock(process: Process, times: Array, cells: int) -> Array:
    """Step times from 0 through each of `times` and the breaks: short at first, then longer."""
    marks = np.unique([0.0, *times, *(b for b in process.breaks if 0 < b < times[-1])])
    early = min(times[0], 1.0) / 30
    even = 30 if process.time_homogeneous else 100

    def ticks(t: Array) -> Array:
        return (12 * np.log1p(t / early) + even * t / times[-1]) * cells / CELLS

    table = early * np.expm1(np.linspace(0, math.log1p(times[-1] / early), 400))
    at_marks = ticks(marks)
    ends = np.append(0, np.ceil(np.diff(at_marks)).clip(1).cumsum()).astype(int)
    clock = np.interp(np.interp(np.arange(ends[-1] + 1), ends, at_marks), ticks(table), table)
    clock[ends] = marks
    # One whole step from the spike undershoots, which costs an order when it starts on a bound.
    return np.unique(np.append(clock, clock[1] * 0.6 ** np.arange(1, 9)))


def _evolve(process: Process, grid: Grid, clock: Array) -> tuple[Array, float]:
    """The probability in each cell at each time of the clock, and the smearing.

    A step is the two-stage, L-stable Runge–Kutta method of Alexander, with the coefficients of
    its midpoint. No linear second-order step is always positive, so an undershoot is set to 0
    and paid for by the other cells.
    """
    rates = jump_rates(process, grid.nodes, (clock[:-1] + clock[1:]) / 2)
    dt = np.diff(clock)[:, None]
    up, down = -STAGE * dt * rates.up, -STAGE * dt * rates.down
    stay = 1 - up - down
    factorise, solve = scipy.linalg.lapack.dgttrf, scipy.linalg.lapack.dgttrs
    masses = np.zeros((clock.size, grid.nodes.size))
    masses[0, grid.start] = 1.0
    for i, mass in enumerate(masses[:-1]):
        factors = factorise(up[i, :-1], stay[i], down[i, 1:])[:5]
        stage = solve(*factors, mass)[0]
        new = solve(*factors, mass + (1 / STAGE - 1) * (stage - mass))[0]
        if new.min() < 0:
            total = new.sum()
            np.maximum(new, 0.0, out=new)
            new *= total / new.sum()
        masses[i + 1] = new
    weights = dt * masses[1:]
    added, own = (weights * rates.excess).sum(), (weights * rates.variance).sum()
    return masses, float(added / max(own, 1e-200))
