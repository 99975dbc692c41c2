"""The exact likelihood of CIR, whose moves follow a scaled noncentral χ² law."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from shortrate_core.checks import Array, InputError
from shortrate_core.decay import loading
from shortrate_core.fitting.moves import Moves
from shortrate_core.fitting.nowman import covariance, regress

# From here up, Debye's series for the Bessel function is within 3e-11.
_DEBYE_FROM = 100.0
# Its k-th term is a polynomial in q²/s², divided by s^k.
_DEBYE = (
    np.array([-5, 3]) / 24,
    np.array([385, -462, 81]) / 1152,
    np.array([-425425, 765765, -369603, 30375]) / 414720,
    np.array([185910725, -446185740, 349922430, -94121676, 4465125]) / 39813120,
)
_STEP = 0.02  # for second differences, in standard errors


@dataclass(frozen=True, eq=False)
class CIRPeak:
    """The most likely κθ, κ and ln σ, and their covariance."""

    point: Array
    covariance: Array
    log_likelihood: float


def log_scaled_bessel(q: float, z: Array) -> Array:
    """ln(I_q(z)·e^(−z)) for q ≥ −1, also where I_q itself would overflow or underflow."""
    s = np.hypot(q, z)
    near = s < _DEBYE_FROM
    s = np.maximum(s, _DEBYE_FROM)
    p2, series = (q / s) ** 2, np.zeros_like(s)
    for polynomial in reversed(_DEBYE):
        series = (series + np.polyval(polynomial, p2)) / s
    logs: Array = q * q / (s + z) - q * np.arcsinh(q / z)
    logs += np.log((1 + series) / np.sqrt(2 * np.pi * s))
    if near.any():
        x, exact = z[near], scipy.special.ive(q, z[near])
        first_term = q * np.log(x / 2) - scipy.special.gammaln(q + 1) - x
        first_term += x * x / (4 * max(q + 1, 1.0))
        logs[near] = np.log(exact, out=first_term, where=exact > 1e-290)
    return logs


def log_densities(moves: Moves, eta: float, kappa: float, sigma: float) -> Array:
    """Of each move under dr = (η − κr) dt + σ√r dW: ln of c·e^(−u−v)·(v/u)^(q/2)·I_q(2√(uv))."""
    c = 2 / (sigma**2 * float(loading(kappa, moves.dt)))
    root_u = np.sqrt(c * math.exp(-kappa * moves.dt) * moves.start)
    root_v = np.sqrt(c * moves.end)
    q = 2 * eta / sigma**2 - 1
    bessel = log_scaled_bessel(q, 2 * root_u * root_v)
    logs: Array = math.log(c) - (root_u - root_v) ** 2 + q * np.log(root_v / root_u) + bessel
    return logs


def most_likely(moves: Moves) -> CIRPeak:
    """Maximise over κθ ≥ 0, any κ and σ, starting from Nowman's estimates."""
    point, spread = _first_guess(moves)

    def cost(point: Array) -> float:
        eta, kappa, log_sigma = point
        if abs(kappa * moves.dt) > 30 or abs(log_sigma) > 30:
            return 1e30
        eta, sigma = max(eta, 0.0), math.exp(log_sigma)
        return -math.fsum(log_densities(b, eta, kappa, sigma).sum() for b in moves.blocks)

    # Each round works in units of the last one's standard errors, in which the peak is round.
    for _ in range(8):
        start, axes = point, np.linalg.cholesky(spread).astype(float)
        point = _descend(cost, start, axes)
        inside = point + axes[:, 0] * max(2 * _STEP - point[0] / axes[0, 0], 0.0)
        bends, directions = scipy.linalg.eigh(_hessian(cost, inside, axes))
        stayed = np.abs(np.linalg.solve(axes, point - start)).max() < _STEP
        if bends[0] > 1e-6:
            spread = axes @ (directions / bends) @ directions.T @ axes.T
        # On the edge the likelihood need not bend down, and the last covariance then stands.
        if (bends[0] > 0.3 and bends[-1] < 3) or (stayed and (bends[0] > 1e-6 or point[0] == 0)):
            return CIRPeak(point, spread, -cost(point))
    raise InputError(
        "The CIR likelihood has no clear peak for these rates. Use a longer period, or fit Vasicek."
    )


def _first_guess(moves: Moves) -> tuple[Array, Array]:
    """Nowman's fit to rates lifted by about σ²·dt, so that none near zero outweighs the rest."""
    lift = float(np.mean(moves.change**2) / moves.start.mean())
    lifted = replace(moves, start=moves.start + lift, end=moves.end + lift)
    fit = regress(lifted, 0.5)
    spread = covariance(lifted, fit)
    eta = max(fit.alpha + fit.beta * lift, 0.1 * math.sqrt(spread[0, 0]))
    return np.array([eta, -fit.beta, math.log(fit.sigma)]), spread


def _descend(cost: Callable[[Array], float], start: Array, axes: Array) -> Array:
    """`axes` is lower triangular, so only the first coordinate moves κθ and needs a bound."""
    edge, base = -start[0] / axes[0, 0], cost(start)
    found = scipy.optimize.minimize(
        lambda x: cost(start + axes @ x) - base,
        np.zeros(3),
        method="L-BFGS-B",
        bounds=[(edge, None), (None, None), (None, None)],
        options={"eps": 2e-5, "gtol": 2e-4, "ftol": 1e-10, "maxiter": 60},
    ).x
    point: Array = start + axes @ found
    if found[0] <= edge:
        point[0] = 0.0
    return point


def _hessian(cost: Callable[[Array], float], point: Array, axes: Array) -> Array:
    """Second differences along the columns of `axes`."""
    middle, steps = cost(point), _STEP * axes.T

    def bend(step: Array) -> float:
        return (cost(point + step) - 2 * middle + cost(point - step)) / _STEP**2

    hessian = np.diag([bend(step) for step in steps])
    for i, j in ((0, 1), (0, 2), (1, 2)):
        both = bend(steps[i] + steps[j])
        hessian[i, j] = hessian[j, i] = (both - hessian[i, i] - hessian[j, j]) / 2
    return hessian
