"""From the tree of a parsed formula to a SymPy expression. No text reaches SymPy's own parser."""

import math
import operator
from collections.abc import Callable
from functools import partial

import sympy
from sympy import Expr

from shortrate_core.checks import InputError
from shortrate_core.formula.tree import PI, Name, Node, Number

# SymPy computes with exact numbers, so 9^9^9 would occupy it for hours.
MAX_DIGITS = 60
MAX_EXPONENT = 1000
MAX_ROOT = 12

_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "neg": operator.neg,
    "sqrt": sympy.sqrt,
    "log": sympy.log,
}
# Evaluating these on symbols gains little, and takes time exponential in their nesting.
_LEFT_AS_TYPED = {
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "sinh": sympy.sinh,
    "cosh": sympy.cosh,
    "tanh": sympy.tanh,
}


def to_sympy(node: Node, symbol: Callable[[str], Expr] = sympy.Symbol) -> Expr:
    """The exact expression for a formula tree, with `symbol(name)` for each name."""
    if isinstance(node, Name):
        return symbol(node.name)
    if node == PI:
        return sympy.pi
    if isinstance(node, Number):
        return _checked(sympy.Rational(node.value.numerator, node.value.denominator))
    arguments = list(map(partial(to_sympy, symbol=symbol), node.arguments))
    if node.function == "pow":
        return _checked(_power(*arguments))
    if node.function == "exp":
        return _checked(_power(sympy.E, *arguments))
    if node.function in _LEFT_AS_TYPED:
        numeric = all(argument.is_Number for argument in arguments)
        return _checked(_LEFT_AS_TYPED[node.function](*arguments, evaluate=numeric))
    return _checked(_OPERATIONS[node.function](*arguments))


def _check_exponent(exponent: Expr) -> None:
    numbers = exponent.atoms(sympy.Number)
    if any(abs(number) > MAX_EXPONENT for number in numbers):
        raise InputError(
            f"An exponent holds the number {float(max(numbers, key=abs)):g}. "
            f"Keep the numbers in exponents within ±{MAX_EXPONENT}."
        )


def _power(base: Expr, exponent: Expr) -> Expr:
    _check_exponent(exponent)
    takes_root_of_number = exponent.has(sympy.log) or (
        base is not sympy.E and any(f.is_number for f in sympy.Mul.make_args(base))
    )
    if takes_root_of_number:
        deep = [n for n in exponent.atoms(sympy.Rational) if n.q > MAX_ROOT]
        exponent = exponent.xreplace({n: sympy.Float(n, 30) for n in deep})
    return base**exponent


def _checked(expression: Expr) -> Expr:
    if expression.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        raise InputError("The formula divides by zero or takes log(0). Remove that part.")
    # Powers of powers multiply their exponents.
    for power in expression.atoms(sympy.Pow, sympy.exp):
        _check_exponent(power.as_base_exp()[1])
    too_long = any(max(abs(n.p), n.q) > 10**MAX_DIGITS for n in expression.atoms(sympy.Rational))
    value = complex(expression) if expression.is_number and not too_long else 0j
    if too_long or not math.hypot(value.real, value.imag) <= 10.0**MAX_DIGITS:
        raise InputError(
            f"A number in the formula needs more than {MAX_DIGITS} digits. "
            "Round it, or give it a name."
        )
    if value.imag or expression.has(sympy.I):
        raise InputError(
            "The formula takes a root or a logarithm of a negative number. Check its signs."
        )
    return expression
