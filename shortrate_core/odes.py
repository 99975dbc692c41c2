"""Ordinary differential equations, by a solver that several users can call at once."""

import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array

# Before SciPy 1.17, LSODA keeps its state in globals, so two threads would corrupt each other.
_solver = threading.RLock()


def solve_odes(
    slopes: Callable[[Array, float], Any], start: ArrayLike, times: Array, **options: float
) -> Array | None:
    """The state at each of `times`, from `start` at the first, or None if the solver fails."""
    with _solver, warnings.catch_warnings(action="ignore", category=scipy.integrate.ODEintWarning):
        path, report = scipy.integrate.odeint(slopes, start, times, full_output=True, **options)
    solved = "successful" in report["message"] or times[-1] == times[0]
    return path if solved and np.isfinite(path).all() else None
