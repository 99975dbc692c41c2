"""Yields and shape thresholds from a numerical solution of the equations for A and B.

Nothing here uses a closed form, so it serves as a check on them.
"""

import math

import numpy as np

from shortrate_core.checks import Array, InputError, number
from shortrate_core.models.affine import AffineModel, Coefficients
from shortrate_core.odes import solve_odes


def numerical_zero_rate(model: AffineModel, T: float) -> float:
    """(B·r0 − ln A)/T."""
    T = number("T", T, above=0)
    B, log_A = _solve(model.coefficients, np.array([T]))
    return float(B[0] * model.r0 - log_A[0]) / T


def numerical_price_slope(model: AffineModel, T: float) -> float:
    """∂P/∂r = −B·P today."""
    (B,), (log_A,) = _solve(model.coefficients, np.array([number("T", T, above=0)]))
    return float(-B * np.exp(log_A - B * model.r0))


def searched_normal_threshold(model: AffineModel) -> float:
    """The lowest short rate at which the yield curve stops rising at some maturity.

    The slope at T is linear in the short rate, so each maturity has one rate that makes it zero.
    """
    _, gamma, alpha, _ = coefficients = model.coefficients
    if gamma <= 0:
        raise InputError(f"Mean reversion is {gamma:g}. The thresholds need it above 0.")
    T = np.linspace(0.1, 30, 300) / math.sqrt(gamma**2 + 2 * alpha)
    B, log_A = solution = _solve(coefficients, T)
    B_slope, log_A_slope = _slopes(solution, coefficients)
    return float(np.min((log_A - T * log_A_slope) / (B - T * B_slope)))


def _slopes(state: Array, coefficients: Coefficients) -> tuple[Array, Array]:
    eta, gamma, alpha, beta = coefficients
    B = state[0]
    return 1 - gamma * B - alpha * B**2 / 2, -eta * B + beta * B**2 / 2


def _solve(coefficients: Coefficients, T: Array) -> Array:
    """B and ln A at increasing maturities, in two rows."""
    times = np.append(0.0, T)
    accuracy = {"rtol": 1e-12, "atol": 1e-14, "mxstep": 20_000}
    solution = solve_odes(lambda y, _: _slopes(y, coefficients), [0.0, 0.0], times, **accuracy)
    if solution is None:
        raise InputError("A or B grows beyond floating point. Use a shorter maturity.")
    return solution[1:].T
