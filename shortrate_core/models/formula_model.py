"""A model made from two typed formulas."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, number, numbers, shown, store_number
from shortrate_core.formula import Formula, parse
from shortrate_core.formula.budget import count_evaluation
from shortrate_core.formula.domain import Edge, find_edges
from shortrate_core.formula.tokens import canonical
from shortrate_core.formula.tree import Evaluator, evaluator
from shortrate_core.models.base import PlainModel


@dataclass(frozen=True)
class FormulaModel(PlainModel):
    """dr = drift dt + volatility dW, from formulas in r, t, r0 and the `parameters`.

    The lower bound is read off the formulas. If they hold t, that is done for the first `horizon`
    years. Beyond a level where the formulas fail and nothing holds the rate, both are NaN, so
    that a method refuses rather than solves some other model.

    >>> model = FormulaModel("κ(θ - r)", "σ√r", 0.04, {"kappa": 0.5, "theta": 0.05, "σ": 0.1})
    >>> model.lower_bound, float(model.volatility(0.25))
    (0.0, 0.05)
    """

    drift_text: str
    volatility_text: str
    r0: float
    parameters: Mapping[str, float] = field(default_factory=dict, hash=False)
    horizon: float = 30.0

    def __post_init__(self) -> None:
        store_number(self, "r0", at_least=-100, at_most=100)
        store_number(self, "horizon", above=0)
        if not isinstance(self.parameters, Mapping):
            raise InputError(f"parameters is {shown(self.parameters)}. Give a dict of numbers.")
        given = {canonical(str(k)): number(str(k), v) for k, v in self.parameters.items()}
        object.__setattr__(self, "parameters", given)
        used = dict.fromkeys(name for formula in self.formulas for name in formula.names)
        wanted = [name for name in used if name not in ("r", "t", "r0")]
        if missing := [name for name in wanted if name not in given]:
            raise InputError(f"The formulas need a value for {', '.join(missing)}. Give one.")
        if spare := [name for name in given if name not in wanted]:
            raise InputError(f"The formulas have no parameter {', '.join(spare)}. Leave it out.")
        for name, formula in zip(("drift", "volatility"), self.formulas, strict=True):
            if not abs(formula.evaluate({**self.values, "r": self.r0, "t": 0.0})) < 1e30:
                raise InputError(
                    f"The {name} has no usable value at the start, where r = {100 * self.r0:g}% "
                    "and t = 0. Look for a division by zero, a huge power, or a root or logarithm "
                    "of a negative number. Change the starting rate or a parameter."
                )

    @cached_property
    def formulas(self) -> tuple[Formula, Formula]:
        """The drift and the volatility as they were read."""
        return parse(self.drift_text), parse(self.volatility_text)

    @cached_property
    def values(self) -> dict[str, float]:
        """Every name in the formulas but r and t."""
        return {**self.parameters, "r0": self.r0}

    @cached_property
    def edges(self) -> tuple[Edge, Edge]:
        """The lower and upper ends of the rate's range."""
        drift, volatility = self.formulas
        times = np.linspace(0, self.horizon, 1 if self.time_homogeneous else 401)
        return find_edges(drift.tree, volatility.tree, self.values, self.r0, times)

    @property
    def lower_bound(self) -> float:
        return min(self.edges[0].level, self.r0) if self.edges[0].holds else -math.inf

    @cached_property
    def time_homogeneous(self) -> bool:
        return all("t" not in formula.names for formula in self.formulas)

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self._value(self._functions[0], x, t)

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """The size of the formula: its sign makes no difference to the law of the rate."""
        return np.abs(self._value(self._functions[1], x, t))

    def affine_terms(self, rates: ArrayLike) -> tuple[Array, Array]:
        """Today's drift and variance at `rates`, and the tangents to both at r0: two rows each."""

        def both(r: Array) -> Array:
            return np.array([self.drift(r), self.volatility(r) ** 2])

        rates = np.atleast_1d(numbers("rates", rates))
        low, high = self.edges
        ends = np.clip(self.r0 + np.array([-1e-6, 1e-6]), low.last, high.last)
        with np.errstate(all="ignore"):
            slopes = np.diff(both(ends)) / np.diff(ends)
            return both(rates), both(np.array([self.r0])) + slopes * (rates - self.r0)

    @cached_property
    def _functions(self) -> tuple[Evaluator, ...]:
        return tuple(evaluator(formula.tree) for formula in self.formulas)

    def _value(self, function: Evaluator, x: ArrayLike, t: ArrayLike) -> Values:
        count_evaluation()
        r, t = np.asarray(x, dtype=float), np.asarray(t, dtype=float)
        for side, edge in zip((-1, 1), self.edges, strict=True):
            if math.isfinite(edge.level):
                inside = np.maximum(r, edge.last) if side < 0 else np.minimum(r, edge.last)
                r = inside if edge.holds else np.where(side * (r - edge.level) > 0, np.nan, inside)
        with np.errstate(all="ignore"):
            return function({**self.values, "r": r, "t": t}) + 0 * (r + t)
