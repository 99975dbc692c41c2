"""The chance that the short rate has been below zero at some time up to t.

**Method.** The short rate is zero where the factor is b(t) = factor_value(0, t). The Fokker–Planck
equation of the factor is solved with an absorbing barrier there, and the answer is the probability
that has been lost. The barrier moves across a fixed grid, and the first node above it uses its
true distance to the barrier. So b(t) is never differentiated, and it may jump, as it does with a
curve of flat forwards. Time steps are halved wherever the barrier moves fast.

**Limits.** The error is absolute, and usually below 1e-4. It can reach 2e-3 for the moment in
which zero sweeps through the whole distribution, as at a jump of the curve or with almost no
volatility. A chance below about 1e-6 gives only the order of magnitude, and one below 1e-10 may
come out as 0. The barrier is sampled, so a dip of the forward curve that is shorter than about a
five-hundredth of the horizon can be missed. A process that spreads without bound, such as Vasicek
with κt below about −6, outruns the grid and is refused.
"""

import math

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, count, number, numbers, shown
from shortrate_core.methods.grid import STAGE, Grid, factor_grid, jump_rates
from shortrate_core.methods.moving_frame import moving_frame
from shortrate_core.methods.simulation import SampleMean, sample_mean, simulate
from shortrate_core.models.base import OneFactorModel, Process

MAX_TIMES = 2_000
_CELLS = 600
_CELLS_A_STEP = 5
_LOOKS_A_STEP = 10
_MAX_STEPS = 6_000
# A noiseless path is integrated to about this accuracy, so a smaller dip does not count.
_PATH_ERROR = 1e-11


def prob_ever_negative(model: OneFactorModel, t: ArrayLike) -> Values:
    """P(r(s) < 0 for some s ≤ t), with the rate watched continuously. Touching 0 does not count.

    >>> from shortrate_core.models.vasicek import Vasicek
    >>> round(float(prob_ever_negative(Vasicek(0.01, 0.3, 0.03, 0.02), 3)), 3)
    0.69
    """
    if not isinstance(model, OneFactorModel):
        raise InputError(f"model is {shown(model)}. Give a one-factor model, such as Vasicek.")
    t = numbers("t", t, at_least=0, at_most=1e4)
    times = numbers("A time after 0", np.unique(t[t > 0]), at_least=1e-9)
    count("The number of different times", times.size, at_least=0, at_most=MAX_TIMES)
    if model.r0 < 0 or times.size == 0:
        return np.full(t.shape, float(model.r0 < 0))[()]
    chances = np.maximum.accumulate(np.clip(_absorbed(model, times), 0.0, 1.0))
    return np.where(t > 0, chances[np.searchsorted(times, t)], 0.0)[()]


def _absorbed(model: OneFactorModel, times: Array) -> Array:
    """The probability that has crossed zero by each of the ascending, positive times."""
    factor = model.factor
    if model.r0 == 0 and factor.volatility(factor.initial, 0.0) != 0:
        return np.ones(times.size)
    pace = _pace(times)
    marks = np.union1d(times, [b for b in factor.breaks if b < times[-1]])
    looks = np.union1d(pace, marks)
    if np.all(model.short_rate(np.full(looks.size, factor.lower_bound), looks) >= 0):
        return np.zeros(times.size)

    frame = moving_frame(factor, looks)
    path = frame.path if frame else np.full(looks.size, factor.initial)
    if not np.any(factor.volatility(path, looks)) and (
        frame or not np.any(factor.drift(path, looks))
    ):
        lowest = np.minimum.accumulate(model.short_rate(path, looks))
        return (lowest[np.searchsorted(looks, times)] < -_PATH_ERROR).astype(float)

    process = frame or factor
    first = min(times[0], times[-1] / 10)
    grid = _grid(process, np.geomspace(first, times[-1], 8))

    def barrier(t: Array) -> Array:
        return model.factor_value(np.zeros(t.shape), t) - (frame.centre(t) if frame else 0.0)

    def place(t: Array) -> Array:
        return np.interp(barrier(t), grid.nodes, np.arange(grid.nodes.size))

    travelled = np.append(0, np.cumsum(np.abs(np.diff(place(looks))))) // _CELLS_A_STEP
    on_the_move = looks[1:][np.diff(travelled) > 0]
    clock = np.unique(np.concatenate([pace[::_LOOKS_A_STEP], marks, on_the_move]))
    for _ in range(16):
        fast = np.abs(np.diff(place(clock))) > 2 * _CELLS_A_STEP
        if not fast.any():
            break
        clock = np.union1d(clock, (clock[:-1] + clock[1:])[fast] / 2)
    if clock.size > _MAX_STEPS:
        raise InputError(
            f"Following the curve takes {clock.size:,} time steps, over the limit of "
            f"{_MAX_STEPS:,}. Use a smoother curve or a shorter horizon."
        )
    stages = np.column_stack([clock[:-1] + STAGE * np.diff(clock), clock[1:]])
    alive = _survival(process, grid, clock, barrier(stages))
    return 1 - alive[np.searchsorted(clock, times)]


def _grid(process: Process, times: Array) -> Grid:
    """A grid for the density, with as many nodes again spread evenly over its lower tail."""
    usual = factor_grid(process, times, _CELLS, tail=1e-11)
    nodes, start = usual.nodes, usual.start
    half = max(start, _CELLS // 2)
    tail = np.minimum((nodes - nodes[0]) / (nodes[half] - nodes[0]), 1.0)
    effort = np.arange(_CELLS) + _CELLS * tail * (2 - tail)
    before = np.linspace(0, effort[start], round(effort[start]), endpoint=False)
    after = np.linspace(effort[start], effort[-1], round(effort[-1] - effort[start]) + 1)
    return Grid(np.interp(np.append(before, after), effort, nodes), before.size)


def _pace(times: Array) -> Array:
    """Times from 0 to the last one: in geometric progression at first, and evenly spaced later."""
    early = min(times[0], 1.0) / 300
    table = early * np.expm1(np.linspace(0, math.log1p(times[-1] / early), 2000))
    table[-1] = times[-1]
    ticks = 14 * np.log1p(table / early) + 70 * table / times[-1]
    return np.interp(np.linspace(0, ticks[-1], _LOOKS_A_STEP * int(ticks[-1]) + 1), ticks, table)


def _survival(process: Process, grid: Grid, clock: Array, barriers: Array) -> Array:
    """The probability left at each time of the clock.

    A step is Alexander's two-stage, L-stable Runge–Kutta method. `barriers` has one row a step
    and one column a stage.
    """
    unused = max(min(int(np.searchsorted(grid.nodes, barriers.min())), grid.start) - 1, 0)
    nodes, dt = grid.nodes[unused:], STAGE * np.diff(clock)[:, None]
    rates = jump_rates(process, nodes, (clock[:-1] + clock[1:]) / 2)
    up, down = dt * rates.up, dt * rates.down

    # The first node above the barrier jumps down onto it, with the same drift and variance.
    firsts = np.searchsorted(nodes, barriers)
    k, step = np.clip(firsts, 1, nodes.size - 2), np.arange(dt.size)[:, None]
    above, below = nodes[k + 1] - nodes[k], nodes[k] - nodes[k - 1]
    drift = up[step, k] * above - down[step, k] * below
    gap = np.clip(nodes[k] - barriers, 1e-12 * below, below)
    variance = dt * np.broadcast_to(rates.variance, up.shape)[step, k]
    variance = np.maximum(variance, np.maximum(drift * above, -drift * gap))
    cut_up = (variance + drift * gap) / (above * (above + gap))
    cut_down = (variance - drift * above) / (gap * (above + gap))

    stay, up, down = 1 + up + down, -up, -down

    def implicit(mass: Array, i: int, stage: int) -> Array:
        first, new = firsts[i, stage], np.zeros(nodes.size)
        if first < nodes.size - 1:
            rising, staying = up[i, first:-1].copy(), stay[i, first:].copy()
            if first:
                rising[0] = -cut_up[i, stage]
                staying[0] = 1 + cut_up[i, stage] + cut_down[i, stage]
            new[first:] = solve(rising, staying, down[i, first + 1 :], mass[first:])[3]
        return new

    solve = scipy.linalg.lapack.dgtsv
    mass, alive = np.zeros(nodes.size), np.ones(clock.size)
    mass[grid.start - unused] = 1.0
    for i in range(dt.size):
        mass[: firsts[i, 0]] = 0.0
        mass = implicit(mass + (1 / STAGE - 1) * (implicit(mass, i, 0) - mass), i, 1)
        alive[i + 1] = mass.sum()
    return alive


def simulated_ever_negative(
    model: OneFactorModel, t: float, n_paths: int, seed: int | None = None, *, steps: int = 100
) -> SampleMean:
    """The same chance by Monte Carlo, for models with a normal rate.

    Looking only at the ends of each step would miss the dips between them. Between rates a and b,
    both positive, a bridge dips with the chance exp(−2ab·e^(−κΔt)/variance of the step). That is
    exact for Vasicek with κ = 0 or θ = 0. Otherwise steps must be short beside 1/κ, and beside
    the time in which the curve bends.
    """
    if not isinstance(model, OneFactorModel):
        raise InputError(f"model is {shown(model)}. Give a one-factor model, such as Vasicek.")
    steps = count("steps", steps, at_most=100_000)
    times = np.linspace(0, number("t", t, above=0), steps + 1)
    move = model.factor.gaussian_move(times[:-1], times[1:])
    if move is None or not model.rate_is_linear:
        raise InputError("The bridge needs a normal rate. Use prob_ever_negative for this model.")
    rates = simulate(model, times, n_paths, seed).rates.T
    clear = (rates >= 0).all(axis=0).astype(float)
    for i in np.flatnonzero(move.variance > 0):
        product = np.maximum(rates[i] * rates[i + 1], 0.0)
        clear *= -np.expm1(-2 * move.remaining[i] / move.variance[i] * product)
    return sample_mean(1 - clear)
