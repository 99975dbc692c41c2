"""Finite differences for the bond pricing equation: a mesh, and steps across it in time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import NDArray

from shortrate_core.checks import Array, InputError
from shortrate_core.methods.grid import STAGE, Stretch, coefficients
from shortrate_core.models.base import OneFactorModel

_BLOCK = 64
_HUGE = 1e30


@dataclass(frozen=True, eq=False)
class Mesh:
    """`cells` even steps of the stretched factor from `first` to `last`, and the times `clock`."""

    stretch: Stretch
    first: float
    last: float
    cells: int
    clock: Array

    @property
    def on_bound(self) -> bool:
        return self.stretch.bounded and self.first <= float(self.stretch(self.stretch.lower))

    @cached_property
    def nodes(self) -> Array:
        nodes = self.stretch.inverse(np.linspace(self.first, self.last, self.cells + 1))
        if self.on_bound:
            nodes[0] = self.stretch.lower
        return nodes

    @property
    def work(self) -> int:
        return self.cells * (self.clock.size - 1)

    def halved(self) -> "Mesh":
        """The same region, with every cell and every time step cut in two."""
        ticks = np.arange(2 * self.clock.size - 1) / 2
        clock = np.interp(ticks, np.arange(self.clock.size), self.clock)
        return replace(self, cells=2 * self.cells, clock=clock)

    def widened(self, reach: float) -> "Mesh":
        """The same cells, with more added on each side where there is room."""
        step = (self.last - self.first) / self.cells
        lowest, highest = self.stretch(self.stretch.ends)
        below, above = (
            max(min(math.ceil(reach / step), math.floor(room / step) - 1), 0)
            for room in (self.first - lowest, highest - self.last)
        )
        first, last = self.first - below * step, self.last + above * step
        return replace(self, first=first, last=last, cells=self.cells + below + above)

    def weights_at(self, x: float) -> Array:
        """Weights on the nodes that interpolate a cubic at x."""
        start = min(max(int(np.searchsorted(self.nodes, x)) - 2, 0), self.cells - 3)
        weights = np.zeros(self.cells + 1)
        weights[start : start + 4] = _stencils(self.nodes[None, start : start + 4] - x, 0)[0]
        return weights


def backward(model: OneFactorModel, mesh: Mesh) -> Array:
    """The value of 1 paid at the end of the clock, before the shift: one row a time."""
    values = np.ones((mesh.clock.size, mesh.cells + 1))
    for i, factors in factorised(model, mesh, reverse=True):
        values[i] = time_step(factors, values[i + 1], transposed=True)
    return values


def forward(model: OneFactorModel, mesh: Mesh) -> Array:
    """Today's value of 1 paid at each time of the clock, before the shift.

    These are the steps of `backward`, transposed and taken in the other order. They carry state
    prices forwards, so one sweep gives for every maturity just what `backward` gives for one.
    """
    state_prices, prices = mesh.weights_at(model.factor.initial), np.ones(mesh.clock.size)
    for i, factors in factorised(model, mesh, reverse=False):
        state_prices = time_step(factors, state_prices, transposed=False)
        prices[i + 1] = state_prices.sum()
    return prices


def time_step(factors: tuple[Array, Array], values: Array, *, transposed: bool) -> Array:
    """Alexander's two-stage Runge–Kutta step: second order, and it damps what is stiff."""
    (bands, pivots), solve = factors, scipy.linalg.lapack.dgbtrs
    stage = solve(bands, 2, 2, values, pivots, trans=transposed)[0]
    pushed = values + (1 / STAGE - 1) * (stage - values)
    return solve(bands, 2, 2, pushed, pivots, trans=transposed)[0]


def factorised(
    model: OneFactorModel, mesh: Mesh, *, reverse: bool
) -> Iterator[tuple[int, tuple[Array, Array]]]:
    """Each step's number and the LU factors of (1 − stage·Δt·L)ᵀ, with L at its midpoint."""
    steady = model.factor.time_homogeneous and model.rate_is_linear
    differences, dt = _Differences(mesh), np.diff(mesh.clock).tolist()
    order = np.arange(len(dt))[:: -1 if reverse else 1]
    bands, last_dt = np.zeros((7, mesh.cells + 1), order="F"), math.inf
    for block in np.array_split(order, 1 if steady else math.ceil(order.size / _BLOCK)):
        operators = differences.operators(model, block[:1] if steady else block)
        for place, i in enumerate(block.tolist()):
            if not steady or abs(dt[i] - last_dt) > 1e-12 * dt[i]:
                bands[2:], last_dt = -STAGE * dt[i] * operators[0 if steady else place], dt[i]
                bands[4] += 1
                factors = scipy.linalg.lapack.dgbtrf(bands, 2, 2)[:2]
            yield i, factors


class _Differences:
    """Weights on the nodes i − 2 … i + 2 (rows) for derivatives at each node i (columns).

    The second derivative is central. The first leans the way that the drift points, which keeps
    it stable without volatility. Each end keeps only an inward drift, so no boundary value is
    imposed. That is exact at a lower bound where the volatility vanishes.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, last = mesh, mesh.cells
        self.second, self.rising, self.falling = np.zeros((3, 5, last + 1))
        self._fill(self.second, 2, range(1, last), -1, 1)
        self._fill(self.rising, 1, range(1, last - 1), -1, 2)
        self._fill(self.rising, 1, range(last - 1, last), 0, 1)
        self._fill(self.rising, 1, range(1), 0, 2)
        self._fill(self.falling, 1, range(2, last), -2, 1)
        self._fill(self.falling, 1, range(1, 2), -1, 0)
        self._fill(self.falling, 1, range(last, last + 1), -2, 0)
        if mesh.on_bound:  # Any volatility left at the bound reflects.
            self.second[2:4, 0] = np.array([-2, 2]) / (mesh.nodes[1] - mesh.nodes[0]) ** 2

    def _fill(self, weights: Array, derivative: int, where: range, low: int, high: int) -> None:
        at, nodes = np.array(where)[:, None], self.mesh.nodes
        offsets = nodes[at + np.arange(low, high + 1)] - nodes[at]
        weights[low + 2 : high + 3, where.start : where.stop] = _stencils(offsets, derivative).T

    def operators(self, model: OneFactorModel, steps: NDArray[np.int_]) -> Array:
        """L = ½σ² ∂²/∂x² + μ ∂/∂x − r over each of the steps."""
        nodes, clock = self.mesh.nodes, self.mesh.clock
        starts, ends = clock[steps], clock[steps + 1]
        values = coefficients(model.factor, nodes, (starts + ends) / 2)
        if np.isnan(values).any():
            raise InputError(
                "The rate comes close to values where its drift or volatility is undefined. "
                "Use a shorter maturity, or a drift that keeps it away from them."
            )
        drift, variance = np.clip(values, -_HUGE, _HUGE).reshape(2, -1, 1, nodes.size)
        slope = drift * np.where(drift > 0, self.rising, self.falling)
        operators = np.zeros((steps.size, 1, 1)) + variance / 2 * self.second + slope
        if model.rate_is_linear:
            operators[:, 2] -= nodes
        else:
            rates = [
                model.average_factor_rate(nodes, a, b) for a, b in zip(starts, ends, strict=True)
            ]
            operators[:, 2] -= np.minimum(rates, _HUGE)
        return operators


def _stencils(offsets: Array, derivative: int) -> Array:
    """For each row of points, the weights that give a derivative at 0 of the polynomial on them."""
    size = offsets.shape[1]
    weights = np.empty_like(offsets)
    for j in range(size):
        # The lowest three coefficients of the Lagrange polynomial of point j.
        constant, linear, square = np.outer([1.0, 0.0, 0.0], np.ones(len(offsets)))
        for k in set(range(size)) - {j}:
            root, gap = offsets[:, k], offsets[:, j] - offsets[:, k]
            square, linear = (linear - root * square) / gap, (constant - root * linear) / gap
            constant = -root * constant / gap
        weights[:, j] = (constant, linear, 2 * square)[derivative]
    return weights
