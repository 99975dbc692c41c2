"""Sums of fractions over a common denominator, with no search for common divisors.

SymPy's own `cancel` looks for one after every operation, which takes most of its time. To see that
a sum is 0, its numerator is enough.
"""

import math
from collections import Counter
from functools import cache

import sympy
from sympy import Expr
from sympy.polys.rings import PolyElement

# A numerator, and the power of each factor of the denominator.
Fraction = tuple[PolyElement, Counter[PolyElement]]


def added_up(expression: Expr) -> Expr:
    """A rational function as one fraction, not in lowest terms. It is 0 just when that is 0.

    Anything but a sum, a product or a whole power is treated as a letter.

    >>> x, y = sympy.symbols("x y")
    >>> added_up(1 / (x - y) - 1 / (x + y) - 2 * y / (x**2 - y**2))
    0
    """
    ring = sympy.ring(sorted(_letters(expression), key=str), sympy.QQ)[0]

    def product(factors: Counter[PolyElement]) -> PolyElement:
        return math.prod((factor**n for factor, n in factors.items()), start=ring.one)

    @cache
    def fraction(part: Expr) -> Fraction:
        if part.is_Add:
            total, common = ring.zero, Counter[PolyElement]()
            for top, bottom in map(fraction, part.args):
                total = total * product(bottom - common) + top * product(common - bottom)
                common |= bottom
            return total, common
        if part.is_Mul:
            tops, bottoms = zip(*map(fraction, part.args), strict=True)
            return math.prod(tops), sum(bottoms, Counter())
        if not _is_whole_power(part):
            return ring(part), Counter()
        (top, bottom), n = fraction(part.base), int(part.exp)
        if n < 0:
            top, bottom = product(bottom).quo_ground(top.LC), Counter([top.monic()])
        return top ** abs(n), Counter({factor: k * abs(n) for factor, k in bottom.items()})

    top, bottom = fraction(expression)
    return top.as_expr() / sympy.Mul(*(factor.as_expr() ** n for factor, n in bottom.items()))


def _is_whole_power(part: Expr) -> bool:
    return bool(part.is_Pow and part.exp.is_Integer)


def _letters(part: Expr) -> set[Expr]:
    if part.is_Add or part.is_Mul or _is_whole_power(part):
        return set().union(*map(_letters, part.args))
    return set() if part.is_Rational else {part}
