"""The variables and unknowns that every derivation shares, and a sum that keeps its order."""

import sympy
from sympy import Dummy, Expr, Function

r, t, tau = sympy.symbols("r t tau")
half = sympy.S.Half

# A Dummy equals nothing but itself, so no parameter of a typed formula can be mistaken for one.
T = Dummy("T")
h = Dummy("h")
# The risk-neutral drift is eta - gamma r, and the variance rate is alpha r + beta.
eta, gamma, alpha, beta = (Dummy(name) for name in ("eta", "gamma", "alpha", "beta"))

P, A, B, u = (Function(name) for name in "PABu")
B_limit = Function("B_limit")


class Terms(Expr):
    """A sum that SymPy neither reorders nor multiplies out."""

    is_commutative = True

    def __new__(cls, *terms: Expr | int) -> "Terms":
        return super().__new__(cls, *(sympy.Integer(x) if isinstance(x, int) else x for x in terms))


def plain(expression: Expr) -> Expr:
    """The expression with ordinary sums, ready for algebra."""
    return expression.replace(Terms, sympy.Add)
