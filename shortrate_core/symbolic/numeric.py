"""Numbers from derived formulas, and a numerical solution of the two ordinary equations."""

from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
import sympy
from numpy.typing import ArrayLike
from sympy import Expr

from shortrate_core.checks import Array, InputError, Values, increasing, number, numbers, together
from shortrate_core.models.affine import AffineModel, Coefficients
from shortrate_core.odes import solve_odes
from shortrate_core.symbolic import generic
from shortrate_core.symbolic.once import once
from shortrate_core.symbolic.symbols import B, alpha, beta, eta, gamma, tau

MAX_POINTS = 10_000
MAX_MATURITY = 1000
# Textbook formulas read 0/0 at κ = 0 or σ = 0 and cancel nearby. With this many digits, a tiny
# number in place of zero gives their limit to full double precision.
_PRECISE = mpmath.MPContext()
_PRECISE.dps = 160
_TINY = _PRECISE.mpf("1e-30")
_FUNCTIONS = ("mpf", "exp", "log", "sqrt", "gamma", "pi", "e")


def evaluate(formula: Expr, /, **values: ArrayLike) -> Values:
    """A derived formula at the given numbers or arrays. A value of zero is approached from above.

    >>> from shortrate_core.symbolic import derive
    >>> float(evaluate(derive("a - b*r", "sigma").B, b=0, tau=7))
    7.0
    """
    names, function = _compiled(formula)
    if missing := [name for name in names if name not in values]:
        raise InputError(f"The formula also needs a value for {', '.join(missing)}.")
    arrays = {name: numbers(name, value) for name, value in values.items()}
    together(**arrays)
    points = np.broadcast(0.0, *arrays.values())
    if points.size > MAX_POINTS:
        raise InputError(f"There are {points.size:,} points. Give {MAX_POINTS:,} at most.")

    def at(point: tuple[float, ...]) -> float:
        given = dict(zip(arrays, point[1:], strict=True))
        try:
            value = complex(function(*(_PRECISE.mpf(float(given[n])) or _TINY for n in names)))
        except (ZeroDivisionError, OverflowError):
            value = complex("inf")
        if not np.isfinite(value) or abs(value.imag) > 1e-12 * max(abs(value.real), 1):
            raise InputError("The formula has no finite real value here. Change the parameters.")
        return value.real

    return np.reshape([at(point) for point in points], points.shape)[()]


@once
def _compiled(formula: Expr) -> tuple[list[str], Callable[..., Any]]:
    if formula.has(sympy.Integral):
        raise InputError("The formula still holds an integral. Use SymPy's subs and evalf on it.")
    symbols = sorted(formula.free_symbols, key=str)
    functions = {name: getattr(_PRECISE, name) for name in _FUNCTIONS}
    # With dummify, no name that a user typed enters the generated code.
    function = sympy.lambdify(symbols, formula, [functions, "mpmath"], dummify=True, cse=True)
    return [symbol.name for symbol in symbols], function


@once
def _slopes() -> Callable[..., Any]:
    loading = sympy.Dummy()
    slopes = [s.xreplace({B(tau): loading}) for s in (generic.B_SLOPE, generic.LOG_A_SLOPE)]
    return sympy.lambdify([loading, eta, gamma, alpha, beta], slopes, "math")


def solve_numerically(coefficients: Coefficients, maturities: ArrayLike) -> tuple[Array, Array]:
    """B and ln A at increasing maturities, by stepping their two equations forward from zero."""
    times = numbers(
        "maturities", increasing("maturities", maturities, at_least=0), at_most=MAX_MATURITY
    )
    slopes = _slopes()
    path = solve_odes(
        lambda y, _: slopes(y[0], *coefficients),
        [0.0, 0.0],
        np.append(0.0, times),
        rtol=1e-12,
        atol=1e-14,
        mxstep=20_000,
    )
    if path is None:
        raise InputError("B or A grows beyond floating point. Use shorter maturities.")
    return path[1:, 0], path[1:, 1]


def numerical_zero_rate(coefficients: Coefficients, r: float, maturity: float) -> float:
    """The yield from `solve_numerically`."""
    (loading,), (log_A,) = solve_numerically(coefficients, number("maturity", maturity, above=0))
    return float((loading * r - log_A) / maturity)


def residual_by_differences(guess: AffineModel, volatility: float, maturity: float) -> float:
    """What `guess`'s price at its r0 leaves of the bond equation, over P, at another volatility."""
    step = 2e-5
    around = np.array([-step, 0.0, step])
    earlier, _, later = guess.bond_price(maturity + around)
    low, price, high = guess.bond_price(maturity, r=guess.r0 + around)
    slope, curvature = (high - low) / (2 * step), (high - 2 * price + low) / step**2
    ageing = (earlier - later) / (2 * step)
    gain = ageing + volatility**2 / 2 * curvature + guess.drift(guess.r0) * slope
    return float(gain / price - guess.r0)
