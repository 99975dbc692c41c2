"""Collect an expression by powers of one variable, in time that stays small on large input."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce

import sympy
from sympy import Expr, S

Powers = dict[Expr, Expr]

MAX_PRODUCT_TERMS = 16
SMALL = 30


def is_small(expression: Expr) -> bool:
    """Whether the expression is short enough to print in full in every step."""
    return all(index < SMALL for index, _ in enumerate(sympy.preorder_traversal(expression)))


def collect_powers(expression: Expr, x: Expr) -> Powers:
    """{f: c} with expression = Σ c·f, where no c holds x and each f is 1 or a function of x.

    A part that is no short sum of powers of x, such as exp(x), stays whole as one f.
    """
    if not expression.has(x):
        return _total([(S.One, expression)])
    if expression.is_Add:
        return _total(item for term in expression.args for item in collect_powers(term, x).items())
    factors = []
    if expression.is_Mul:
        factors = [collect_powers(factor, x) for factor in expression.args]
    elif expression.is_Pow and expression.exp in (2, 3):
        factors = [collect_powers(expression.base, x)] * int(expression.exp)
    if factors and sympy.prod(map(len, factors)) <= MAX_PRODUCT_TERMS:
        return reduce(_product, factors)
    constant, rest = expression.as_independent(x, as_Add=False)
    return {rest: constant}


def cancelled(expression: Expr) -> Expr:
    """Zero for a short polynomial whose terms cancel, and otherwise the expression itself."""
    if not expression.is_Add or not is_small(expression) or expression.has(sympy.Function):
        return expression
    low_degree = all(
        power.exp in (2, -1, -2) and not power.base.has(sympy.Pow)
        for power in expression.atoms(sympy.Pow)
    )
    return S.Zero if low_degree and sympy.expand(expression) == 0 else expression


def _product(left: Powers, right: Powers) -> Powers:
    return _total((f * g, a * b) for f, a in left.items() for g, b in right.items())


def _total(items: Iterable[tuple[Expr, Expr]]) -> Powers:
    groups = defaultdict(list)
    for shape, coefficient in items:
        groups[shape].append(coefficient)
    sums = {shape: cancelled(sympy.Add(*group)) for shape, group in groups.items()}
    return {shape: total for shape, total in sums.items() if total != 0}
