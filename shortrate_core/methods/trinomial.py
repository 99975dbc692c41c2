"""Hull and White's trinomial tree, for any model whose factor is Gaussian.

Stage one builds a tree for the factor x about 0, with the right mean and variance over each step.
Stage two moves each column, from left to right, until the tree reprices the next bond.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shortrate_core.checks import (
    Array,
    InputError,
    count,
    exponential,
    number,
    numbers,
    one_of,
    shown,
)
from shortrate_core.models.base import OneFactorModel
from shortrate_core.pricing.swaps import discounts

Indices = NDArray[np.intp]

MAX_STEPS, MAX_NODES = 5_000, 3_000_000
# How far, in node spacings, the mean may lie from the middle branch: √(2/3), rounded down.
_FURTHEST = 0.816
_THREE = np.array([-1, 0, 1])


@dataclass(frozen=True, eq=False)
class TrinomialTree:
    """Column n stands at time n·dt, with its nodes in ascending order.

    Stage one gives `factors[n]`, and for each node its three `successors[n]` and their
    `probabilities[n]`, down first. Stage two gives `rates[n]`, which holds for one step and
    compounds continuously. It is x + shifts[n], or exp(x + shifts[n]) in a lognormal model.
    `state_prices[n]` is today's value of 1 paid at each node. It and `factors` run to `steps`.
    """

    dt: float
    factors: tuple[Array, ...]
    successors: tuple[Indices, ...]
    probabilities: tuple[Array, ...]
    shifts: Array
    rates: tuple[Array, ...]
    state_prices: tuple[Array, ...]

    @property
    def times(self) -> Array:
        return self.dt * np.arange(len(self.factors), dtype=np.float64)

    def columns(self, times: ArrayLike) -> Indices:
        """The column at each of the times."""
        places = np.atleast_1d(numbers("times", times, at_least=0)) / self.dt
        wrong = (np.abs(places - places.round()) > 1e-6) | (places.round() > len(self.rates))
        if wrong.any():
            raise InputError(
                f"The tree has no column at {places[wrong][0] * self.dt:g} years. "
                f"Use multiples of {self.dt:g}, up to {self.times[-1]:g}."
            )
        return places.round().astype(np.intp)

    def levels(self, n: int) -> Indices:
        """The nodes of column n, counted from the middle one."""
        return np.arange(self.factors[n].size) - self.factors[n].size // 2

    def chances(self) -> list[Array]:
        """The risk-neutral chance of reaching each node."""
        reached: list[Array] = [np.ones(1)]
        for targets, shares in zip(self.successors, self.probabilities, strict=True):
            reached.append(_passed_on(reached[-1], targets, shares))
        return reached

    def bond_prices(self, maturity: int, n: int) -> Array:
        """The value in column n of 1 paid in column `maturity`."""
        return self.roll_back(np.ones(self.factors[maturity].size), maturity, n)

    def roll_back(self, values: Array, start: int, end: int) -> Array:
        """What `values` in column `start` are worth in the earlier column `end`."""
        for n in range(start - 1, end - 1, -1):
            expected = np.einsum("jk,jk->j", self.probabilities[n], values[self.successors[n]])
            values = expected * np.exp(-self.rates[n] * self.dt)
        return values


def trinomial_tree(
    model: OneFactorModel, dt: float, steps: int, moments: str = "exact"
) -> TrinomialTree:
    """A tree of `steps` steps that reprices the model's bonds out to steps·dt.

    "exact" gives each step the factor's true mean and variance. "euler" gives it −κx·dt and σ²·dt,
    as textbooks do.

    >>> from shortrate_core import Curve, HullWhite
    >>> trinomial_tree(HullWhite(Curve.flat(0.04), 0.1, 0.01), 1, 2, "euler").rates[1].round(4)
    array([0.0227, 0.04  , 0.0574])
    """
    dt = number("dt", dt, at_least=1e-6, at_most=100)
    times = dt * np.arange(count("steps", steps, at_most=MAX_STEPS) + 1, dtype=np.float64)
    factors, successors, probabilities = _stage_one(*_moments(model, times, moments))
    targets = discounts(model, times[1:])
    if not targets.min() > 1e-200:
        raise InputError("The last bond is worth too little to fit. Use fewer or shorter steps.")
    if model.rate_is_linear:
        exponential("A node's discount factor", [-x[0] * dt for x in factors[:-1]])
    else:
        sizes = [x.size for x in factors[:-1]]
        flat = model.factor_rate(np.concatenate(factors[:-1]), 0.0) / model.factor_rate(0.0, 0.0)
        shapes = np.split(flat, np.cumsum(sizes)[:-1])

    shifts, rates = np.empty(targets.size), []
    state_prices: list[Array] = [np.ones(1)]
    for n, target in enumerate(targets.tolist()):
        Q, x = state_prices[n], factors[n]
        if model.rate_is_linear:
            shifts[n] = math.log(Q @ np.exp(-dt * x) / target) / dt
            rates.append(x + shifts[n])
        else:
            level = _level(Q, shapes[n] * dt, target, times[n + 1])
            shifts[n] = math.log(level)
            rates.append(level * shapes[n])
        state_prices.append(_passed_on(Q * np.exp(-rates[n] * dt), successors[n], probabilities[n]))
    branching = tuple(factors), tuple(successors), tuple(probabilities)
    return TrinomialTree(dt, *branching, shifts, tuple(rates), tuple(state_prices))


def _passed_on(amounts: Array, successors: Indices, probabilities: Array) -> Array:
    """What each node of the next column receives when every node splits its amount."""
    shares = amounts[:, None] * probabilities
    return np.asarray(np.bincount(successors.ravel(), shares.ravel()), dtype=float)


def _moments(model: OneFactorModel, times: Array, moments: str) -> tuple[Array, Array]:
    """Over each step, the share of x that remains on average, and the variance added."""
    one_of("moments", moments, ("exact", "euler"))
    starts, dt = times[:-1], times[1]
    move = isinstance(model, OneFactorModel) and model.factor.gaussian_move(starts, times[1:])
    if not move:
        raise InputError(
            f"model is {shown(model)}. The tree needs one Gaussian factor, as in HullWhite, "
            "HoLee, Vasicek or BlackKarasinski."
        )
    if moments == "exact":
        return move.remaining, move.variance
    process, zero = model.factor, np.zeros(starts.size)
    kept = 1 + (process.drift(zero + 1, starts) - process.drift(zero, starts)) * dt
    if kept.min() < -1e-12:
        raise InputError(
            f"Mean reversion times the step is {1 - kept.min():g}, so the textbook step overshoots "
            "the mean. Use a shorter step or exact moments."
        )
    return kept.clip(0), process.volatility(zero, starts) ** 2 * dt


def _highest_middles(kept: Array, variances: Array) -> list[int]:
    """For each step, the highest level that a middle branch reaches. This sizes the whole tree."""
    tops, top, edge, nodes = [], -1, 0.0, 1
    for share, variance in zip(kept.tolist(), variances.tolist(), strict=True):
        edge *= share
        if variance > 0:
            gap = math.sqrt(3 * variance)
            top = math.ceil(min(edge / gap, MAX_NODES) - _FURTHEST)
            edge = gap * (top + 1)
        nodes += 2 * top + 3
        if nodes > MAX_NODES:
            raise InputError(
                f"The tree would have over {MAX_NODES:,} nodes. Use fewer steps, stronger mean "
                "reversion or a volatility that changes less."
            )
        tops.append(top)
    return tops


def _stage_one(kept: Array, variances: Array) -> tuple[list[Array], list[Indices], list[Array]]:
    """Nodes √(3·variance) apart. The outermost turn inwards as soon as probabilities allow."""
    factors: list[Array] = [np.zeros(1)]
    successors, probabilities, gap = [], [], 0.0
    tops = _highest_middles(kept, variances)
    # Once the tree has stopped widening, its columns branch alike.
    branches = cache(_branches)
    for share, variance, top in zip(kept.tolist(), variances.tolist(), tops, strict=True):
        size, gap = factors[-1].size, share * gap
        if variance == 0:
            successors.append(np.arange(size)[:, None] + 0 * _THREE)
            probabilities.append(np.tile([0.0, 1.0, 0.0], (size, 1)))
        else:
            between_means, gap = gap, math.sqrt(3 * variance)
            targets, chances = branches(size // 2, between_means / gap, top)
            successors.append(targets)
            probabilities.append(chances)
        factors.append(gap * np.arange(-top - 1.0, top + 2.0))
    return factors, successors, probabilities


def _branches(half: int, stretch: float, top: int) -> tuple[Indices, Array]:
    """Successors and chances for levels −half … half. Level j has its mean at level stretch·j."""
    mean = stretch * np.arange(-half, half + 1.0)
    middle = np.minimum(np.maximum(np.rint(mean), -top), top)
    e = (mean - middle)[:, None]
    chances = [1 / 6, 2 / 3, 1 / 6] + e * _THREE / 2 + e * e * [0.5, -1.0, 0.5]
    return (middle.astype(np.intp) + top + 1)[:, None] + _THREE, chances


def _level(Q: Array, accruals: Array, target: float, time: float) -> float:
    """The m with Σ Q·exp(−m·accruals) = target. The sum is convex, so Newton climbs to it."""
    if not Q.sum() > target:
        raise InputError(
            f"The forward rate before year {time:g} is not positive, and a lognormal rate must be. "
            "Use a curve with positive forward rates, or Hull–White."
        )
    level = 0.0
    for _ in range(500):
        values = Q * np.exp(-level * accruals)
        excess = values.sum() - target
        level += excess / (values @ accruals)
        if excess < 1e-13 * target:
            return float(level)
    raise InputError(f"The tree cannot be fitted at year {time:g}. Use a smaller volatility.")
