"""Ways to join the points of −ln P(0, t), whose slope is the forward rate."""

from typing import Any

import numpy as np
import scipy

from shortrate_core.checks import Array

INTERPOLATIONS = ("monotone", "cubic", "linear", "flat_forward")


def interpolate(times: Array, rates: Array, method: str) -> Any:
    """−ln P(0, t) as a piecewise polynomial through the zero rates, with a flat forward beyond."""
    knots = np.append(0.0, times)
    integral = np.append(0.0, times * rates)
    forwards = np.diff(integral) / np.diff(knots)
    coefficients = np.zeros((4, knots.size))
    coefficients[3] = integral
    if method == "linear":
        levels = np.append(rates[0], rates)
        slopes = np.append(np.diff(levels) / np.diff(knots), 0.0)
        coefficients[1], coefficients[2] = slopes, levels + slopes * knots
    elif method == "flat_forward" or times.size == 1:
        coefficients[2] = np.append(forwards, forwards[-1])
    else:
        if method == "cubic":
            spline = scipy.interpolate.CubicSpline(knots, integral, bc_type="natural")
        else:
            at_knots = _forwards_at_knots(np.diff(knots), forwards)
            spline = scipy.interpolate.CubicHermiteSpline(knots, integral, at_knots)
        coefficients[:, :-1] = spline.c
        coefficients[2, -1] = spline(knots[-1], 1)
    return scipy.interpolate.PPoly(coefficients, np.append(knots, knots[-1] + 1))


def _forwards_at_knots(widths: Array, forwards: Array) -> Array:
    """Average neighbouring period forwards, capped so that positive ones stay positive between."""
    left, right = forwards[:-1], forwards[1:]
    inner = (widths[1:] * left + widths[:-1] * right) / (widths[1:] + widths[:-1])
    cap = 2 * np.minimum(np.abs(left), np.abs(right))
    inner = np.where(left * right >= 0, np.clip(inner, -cap, cap), inner)
    first, last = (3 * forwards[0] - inner[0]) / 2, (3 * forwards[-1] - inner[-1]) / 2
    return np.concatenate([[first], inner, [last]])
