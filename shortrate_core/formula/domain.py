"""How far a rate can go under a typed drift and volatility, and what stops it."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from shortrate_core.checks import Array, Values
from shortrate_core.formula.tree import Node, evaluator, names, walk

_REACH = 100.0
_OFFSETS = np.append(0.0, np.geomspace(1e-5, _REACH, 400))
_NEAR, _NEARER = 1e-9, 1e-12


@dataclass(frozen=True)
class Edge:
    """A level that ends the model's range. Either it `holds` the rate, or the formulas fail there.

    `last` is the closest level at which the formulas have a value.
    """

    level: float
    last: float
    holds: bool


def find_edges(
    drift: Node, volatility: Node, values: Mapping[str, float], r0: float, times: Array
) -> tuple[Edge, Edge]:
    """The nearest edges below and above r0, infinite where there is none.

    A root, a logarithm or a quotient can fail, and a volatility can vanish, only where some part
    of a formula is zero. So those zeros are found, and each is tested at all of `times`.
    """
    functions = evaluator(drift), evaluator(volatility)

    def at(r: float) -> Array:
        return np.array([f({**values, "r": r, "t": times}) + 0 * times for f in functions])

    def along_r(part: Node) -> Callable[[Values], Values]:
        function = evaluator(part)
        return lambda r: function({**values, "r": r, "t": 0.0})

    parts = {node for tree in (drift, volatility) for node in walk(tree) if "r" in names(node)}
    with np.errstate(all="ignore"):
        times = times[np.isfinite(at(r0)).all(axis=0)]
        zeros = {zero for part in parts for zero in _zeros(along_r(part), r0)}
        return _nearest_edge(at, zeros, r0, -1), _nearest_edge(at, zeros, r0, 1)


def _zeros(function: Callable[[Values], Values], r0: float) -> Iterator[float]:
    """The first few changes of sign on each side of r0."""
    if function(r0) == 0:
        yield r0
    for points in (r0 - _OFFSETS, r0 + _OFFSETS):
        signs = np.sign(function(points))
        for i in np.flatnonzero((signs[:-1] != 0) & (signs[:-1] * signs[1:] <= 0))[:3]:
            try:
                zero = scipy.optimize.brentq(function, *points[i : i + 2], xtol=1e-16, disp=False)
            except ValueError:  # The part is undefined somewhere in between, at another's zero.
                continue
            yield round(zero, 14) + 0.0


def _nearest_edge(at: Callable[[float], Array], zeros: set[float], r0: float, side: int) -> Edge:
    ahead = (zero for zero in zeros if side * (zero - r0) >= -1e-14)
    for level in sorted(ahead, key=lambda zero: side * zero):
        outward = side * max(1.0, abs(level))
        near, nearer = at(level - outward * _NEAR), at(level - outward * _NEARER)
        if not np.isfinite(nearer).all():
            continue
        pole = (np.abs(nearer) > 1e3 + 5 * np.abs(near)).any()
        # A level that fails only at some times is on the move, and is no edge.
        fails = pole or not np.isfinite(at(level + outward * _NEAR)).all(axis=0).any()
        still, quiet = np.abs(nearer) <= 0.8 * np.abs(near)
        push, noise = -side * nearer[0], nearer[1]
        # Feller's test: a drift a/distance keeps the rate away if 2a ≥ σ².
        repelled = 2 * push * _NEARER * abs(outward) >= noise**2
        holds = bool(((quiet & (still | (push >= 0))) | repelled).all())
        if fails or (holds and near[1].any()):
            defined = not pole and np.isfinite(at(level)).all()
            return Edge(level, level if defined else level - outward * _NEARER, holds)
    return Edge(side * math.inf, side * math.inf, True)
