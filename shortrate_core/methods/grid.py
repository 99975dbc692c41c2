"""The range of a process, a grid over it, and the process as a chain of jumps between its nodes."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError
from shortrate_core.methods.schemes import drift_slope
from shortrate_core.models.base import Process

FAR = 1e4
# The first stage's share of a step in Alexander's L-stable two-stage Runge–Kutta scheme.
STAGE = 1 - math.sqrt(0.5)
_SURVEY_SPACING = 0.05
_SURVEY_STEPS = 40
_SURVEY_GROWTH = 0.025
_SURVEY_CUTS = 300
_ESCAPED = 1e-4
# The rate's slope must grow by e to this power to claim half of the nodes.
_FULL_BEND = 15.0


@dataclass(frozen=True, eq=False)
class Grid:
    """Ascending nodes. The process starts on `nodes[start]`."""

    nodes: Array
    start: int

    @property
    def edges(self) -> Array:
        """Each node's cell reaches halfway to its neighbours."""
        middles = (self.nodes[:-1] + self.nodes[1:]) / 2
        return np.concatenate([self.nodes[:1], middles, self.nodes[-1:]])


@dataclass(frozen=True, eq=False)
class JumpRates:
    """The generator (Lf)ᵢ = upᵢ(fᵢ₊₁ − fᵢ) + downᵢ(fᵢ₋₁ − fᵢ) ≈ μf′ + ½σ²f″.

    `variance` is σ², and `excess` is what had to be added to it to keep both rates from being
    negative. The last axis runs over the nodes.
    """

    up: Array
    down: Array
    variance: Array
    excess: Array


def jump_rates(process: Process, nodes: Array, t: ArrayLike = 0.0) -> JumpRates:
    """Rates of jumping to each neighbour that match the drift and the variance, at each of t.

    These are central differences, second order on a smooth grid. Where the drift would make a
    rate negative they turn one-sided, which keeps the drift and adds variance. The ends reflect,
    and an end with no volatility is left by its drift alone.
    """
    drift, variance = coefficients(process, nodes, t)
    if not np.isfinite(drift + variance).all():
        raise _escape()
    gaps = np.diff(nodes)
    below, above = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
    needed = np.maximum(variance, np.maximum(drift * above, -drift * below))
    up = (needed + drift * below) / (above * (above + below))
    down = (needed - drift * above) / (below * (above + below))
    up[..., 0] = np.maximum(variance[..., 0] / gaps[0] + drift[..., 0], 0.0) / gaps[0]
    down[..., -1] = np.maximum(variance[..., -1] / gaps[-1] - drift[..., -1], 0.0) / gaps[-1]
    up[..., -1] = down[..., 0] = 0.0
    return JumpRates(up, down, variance, needed - variance)


def coefficients(process: Process, nodes: Array, t: ArrayLike = 0.0) -> Array:
    """μ and σ², stacked, with one row for each of t. They are not finite where undefined."""
    t = np.asarray(t, dtype=float)
    steady = process.time_homogeneous or t.ndim == 0
    when = float(t.flat[0]) if steady else t[:, None]
    x = nodes if steady else np.broadcast_to(nodes, (t.size, nodes.size))
    values = np.empty((2, *x.shape))
    with np.errstate(all="ignore"):
        values[0], values[1] = process.drift(x, when), np.square(process.volatility(x, when))
    return values


@dataclass(frozen=True)
class Stretch:
    """A coordinate s(x) that is logarithmic in the distance from the centre and from the bound.

    s = asinh((x − centre)/width) + ½ ln(x − lower + ε). A few hundred even steps in s span every
    scale from a fraction of `width` to `FAR`.
    """

    centre: float
    width: float
    lower: float

    def __call__(self, x: ArrayLike) -> Array:
        s = np.arcsinh((np.asarray(x) - self.centre) / self.width)
        return s + np.log(np.asarray(x) - self.lower + self._gap) / 2 if self.bounded else s

    @property
    def bounded(self) -> bool:
        return self.lower > self.centre - FAR

    @property
    def ends(self) -> Array:
        return np.array([max(self.lower, self.centre - FAR), self.centre + FAR])

    @property
    def _gap(self) -> float:
        return 1e-9 * max(1.0, abs(self.lower))

    def slope(self, x: Array) -> Array:
        """ds/dx."""
        slope = 1 / np.hypot(x - self.centre, self.width)
        return slope + 0.5 / (x - self.lower + self._gap) if self.bounded else slope

    def inverse(self, s: Array) -> Array:
        """x(s), from a table and two steps of Newton's method."""
        if not self.bounded:
            return self.centre + self.width * np.sinh(s)
        reach = math.asinh(FAR / self.width)
        around = self.centre + self.width * np.sinh(np.linspace(-reach, reach, 400))
        rising = self.lower + self._gap * np.expm1(np.linspace(0, 30, 400))
        table = np.sort(np.concatenate([around[around > self.lower], rising]))
        x = np.interp(s, self(table), table)
        for _ in range(2):
            x = np.maximum(x - (self(x) - s) / self.slope(x), self.lower)
        return x

    def grid(self, marks: Array, effort: Array, size: int) -> Grid:
        """Nodes at even steps of `effort`, which rises along the values `marks` of s.

        The steps differ slightly on the two sides of the centre, to put a node on it.
        """
        curve = scipy.interpolate.PchipInterpolator(effort, marks)
        centre = float(np.interp(self(self.centre), marks, effort))
        share = (centre - effort[0]) / (effort[-1] - effort[0])
        on_bound = self.centre - self.lower < self._gap / 100
        start = 0 if on_bound else min(max(round(share * (size - 1)), 1), size - 2)
        before = np.linspace(effort[0], centre, start, endpoint=False)
        levels = np.append(before, np.linspace(centre, effort[-1], size - start))
        nodes = self.inverse(curve(levels))
        nodes[start] = self.centre
        if self.bounded and marks[0] <= self(self.lower) + 1e-9:
            nodes[0] = self.lower
        return Grid(nodes, start)


def usable_span(usable: ArrayLike, start: int) -> slice:
    """The unbroken run of True entries around `start`."""
    usable = np.asarray(usable, dtype=bool)
    bad = np.flatnonzero(~usable)
    return slice(
        int(bad[bad <= start].max(initial=-1)) + 1, int(bad[bad >= start].min(initial=usable.size))
    )


def factor_grid(
    process: Process,
    times: ArrayLike,
    size: int,
    *,
    tail: float = 1e-9,
    rate: Callable[[Array], Array] | None = None,
) -> Grid:
    """`size` nodes that resolve the density of the process at each of `times` (a horizon or more).

    A rough solution over all scales shows where the probability goes. The grid leaves out about
    `tail` of it on each side, and its nodes crowd like the cube root of the probability. So it
    follows a heavy tail, a pile-up at the lower bound or several wells. The spacing varies
    smoothly, and its pattern does not depend on `size`.

    Where the short rate is a convex function `rate` of the process, the far upper tail carries its
    moments, and gets more nodes.
    """
    times = np.atleast_1d(np.asarray(times, dtype=float))
    times = times[times > 0]
    clock = _survey_times(process, times)
    stretch = Stretch(process.initial, _first_spread(process, times[0]), process.lower_bound)
    ends = stretch(stretch.ends)
    wide = stretch.grid(ends, ends, int((ends[1] - ends[0]) / _SURVEY_SPACING))
    sizes = np.abs(coefficients(process, wide.nodes, clock[[1, clock.size // 2, -1]]))
    span = usable_span((sizes.reshape(-1, wide.nodes.size) < 1e60).all(axis=0), wide.start)
    nodes, start = wide.nodes[span], wide.start - span.start
    if nodes.size < 10:
        raise _escape()
    masses = _survey(process, Grid(nodes, start), clock)
    open_ends = [-1] if nodes[0] == process.lower_bound else [0, -1]
    if not masses[:, open_ends].max() < _ESCAPED:
        raise _escape()

    from_below = masses.cumsum(axis=1).max(axis=0)
    from_above = masses[:, ::-1].cumsum(axis=1).max(axis=0)[::-1]
    reached = np.flatnonzero((from_below > tail) & (from_above > tail))
    kept = slice(max(min(reached[0], start) - 3, 0), max(reached[-1], start) + 4)
    roots = np.cbrt(np.maximum(masses[:, kept], 0.0))
    roots /= roots.sum(axis=1, keepdims=True)
    wanted = np.minimum(np.searchsorted(clock[1:], times), len(roots) - 1)
    crowding = 2 * roots[wanted].mean(axis=0) + roots.mean(axis=0)
    bell = np.exp(-0.5 * np.linspace(-3, 3, 25) ** 2)
    crowding = np.convolve(np.pad(crowding, 12, mode="edge"), bell, mode="valid")
    crowding += 0.1 * crowding.mean()
    effort = np.append(0.0, np.cumsum(crowding[:-1] + crowding[1:]))
    if rate is not None:
        effort += effort[-1] * _bend(rate, nodes[kept], start - kept.start)
    return stretch.grid(stretch(nodes[kept]), effort, size)


def _bend(rate: Callable[[Array], Array], nodes: Array, start: int) -> Array:
    """From 0 to at most 1, rising with the logarithm of the rate's slope above the start."""
    slope = np.log(np.maximum(np.gradient(rate(nodes), nodes), 1e-300))
    rise = np.maximum.accumulate(np.maximum(slope - slope[start], 0.0))
    return rise / max(rise[-1], _FULL_BEND)


def _first_spread(process: Process, t: float) -> float:
    """A length below the spread of the process at time t, to within a modest factor."""
    x, span = np.array([process.initial]), min(t, 0.1)
    drift, variance = coefficients(process, x, span / 2)[:, 0]
    spread = math.sqrt(variance * span) or abs(drift) * span / 10 or 1e-5
    if not math.isfinite(spread):
        raise _escape()
    return min(max(spread, 1e-11 * abs(process.initial), 1e-14), 1.0)


def _survey_times(process: Process, times: Array) -> Array:
    """Steps that are short at first, and short wherever the drift pushes paths apart.

    There, a long implicit step would give the density a far heavier tail than it has.
    """
    early = np.geomspace(min(times[0], 1.0) / 4, times[-1], _SURVEY_STEPS // 2)
    even = np.linspace(0, times[-1], _SURVEY_STEPS // 2 + 1)
    breaks = [b for b in process.breaks if 0 < b < even[-1]]
    marks = np.unique(np.concatenate([early, even, breaks]))
    middles = (marks[:-1] + marks[1:]) / 2
    with np.errstate(all="ignore"):
        slopes = drift_slope(process, np.full(middles.size, process.initial), middles)
    extra = np.fmin(np.fmax(slopes * np.diff(marks) / _SURVEY_GROWTH, 0.0), _SURVEY_CUTS)
    extra *= _SURVEY_CUTS / max(extra.sum(), _SURVEY_CUTS)
    ends = np.append(0, (1 + extra.astype(int)).cumsum())
    return np.interp(np.arange(ends[-1] + 1), ends, marks)


def _survey(process: Process, grid: Grid, clock: Array) -> Array:
    """The probability on each node after each implicit Euler step, which errs on the wide side."""
    rates = jump_rates(process, grid.nodes, (clock[:-1] + clock[1:]) / 2)
    dt = np.diff(clock)[:, None]
    up, down = -dt * rates.up, -dt * rates.down
    stay = 1 - up - down
    masses, mass = np.empty_like(up), np.zeros(grid.nodes.size)
    mass[grid.start] = 1.0
    for i in range(dt.size):
        masses[i] = mass = scipy.linalg.lapack.dgtsv(up[i, :-1], stay[i], down[i, 1:], mass)[3]
    return masses


def _escape() -> InputError:
    return InputError(
        f"The process runs beyond ±{FAR:,.0f} or out of the range where its drift and volatility "
        "are defined. Use a shorter horizon, a smaller volatility or stronger mean reversion."
    )
