"""Exact paths, and options on several bonds, where two factors are jointly normal."""

import numpy as np
import scipy

from shortrate_core.checks import Array, InputError

_OUTER_NODES, _OUTER_WEIGHTS = np.polynomial.hermite_e.hermegauss(48)
_REACH = 9.0
_CELLS = 72
_WIDEST = 8.0


def lower_root(covariance: Array) -> Array:
    """Cholesky factors of a stack of covariance matrices, which may be singular."""
    rest, root = covariance.copy(), np.zeros_like(covariance)
    for i in range(covariance.shape[-1]):
        pivot = rest[..., i, i]
        usable = pivot > 1e-14 * covariance[..., i, i]
        scale = np.where(usable, 1 / np.sqrt(np.where(usable, pivot, 1.0)), 0.0)
        root[..., i:, i] = rest[..., i:, i] * scale[..., None]
        rest -= root[..., :, i, None] * root[..., None, :, i]
    return root


def normal_paths(
    start: tuple[float, float],
    carry: Array,
    offset: Array,
    covariance: Array,
    n_paths: int,
    rng: np.random.Generator,
) -> Array:
    """Exact paths of x, y and an integral I of them, with the shape (3, paths, times).

    Step i draws x, y and the rise in I with mean carry[i]·(x, y) + offset[i] and covariance[i].
    """
    states = np.zeros((len(carry) + 1, 3, n_paths))
    states[0, :2] = np.array(start)[:, None]
    with np.errstate(all="ignore"):
        for i, root in enumerate(lower_root(covariance)):
            shocks = root @ rng.standard_normal((3, n_paths))
            states[i + 1] = carry[i] @ states[i, :2] + offset[i][:, None] + shocks
            states[i + 1, 2] += states[i, 2]
    if not np.isfinite(states[-1]).all():
        raise InputError(
            "A simulated path has exploded. Use a shorter horizon or stronger mean reversion."
        )
    return states.transpose(1, 2, 0)


def lognormal_sum_option(values: Array, exposures: Array) -> float:
    """E max(Σ values[i]·exp(−vᵢ·Z − |vᵢ|²/2), 0), for rows vᵢ and two independent normals Z.

    Z is turned so that its first part is the direction in which the sum moves most. That part is
    integrated exactly between the points where the sum changes sign, and the other by
    Gauss–Hermite quadrature. So a perfect correlation or a zero volatility needs no special case.
    """
    widest = float(np.hypot(*exposures.T).max())
    if widest > _WIDEST:
        raise InputError(
            f"A bond's log price at expiry has a standard deviation of {widest:.3g}, over the "
            f"limit of {_WIDEST:g}. Use a smaller volatility or stronger mean reversion."
        )
    angle = np.arctan2(*(values @ exposures)[::-1])
    along = exposures @ [np.cos(angle), np.sin(angle)]
    across = exposures @ [-np.sin(angle), np.cos(angle)]
    given = values * np.exp(-np.outer(_OUTER_NODES, across) - across**2 / 2)

    def terms(z: Array) -> Array:
        return np.exp(-np.outer(z, along) - along**2 / 2)

    grid = np.linspace(-_REACH - widest, _REACH + widest, _CELLS + 1)
    paid = given @ terms(grid).T > 0
    row, cell = np.nonzero(paid[:, 1:] != paid[:, :-1])
    low, high, ends = grid[cell], grid[cell + 1], paid[row, cell]
    crossing = given[row]
    # Bisection, then one secant step. The price is stationary in each root, so that is enough.
    for _ in range(8):
        middle = (low + high) / 2
        same = ((crossing * terms(middle)).sum(axis=1) > 0) == ends
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    before, after = (abs((crossing * terms(z)).sum(axis=1)) for z in (low, high))
    roots = low + (high - low) * before / np.maximum(before + after, 1e-300)
    sign = np.where(ends, 1.0, -1.0)
    # Where the sum ends positive, tails above each root keep the digits of a remote strike.
    flip = np.where(paid[row, -1] & ~paid[row, 0], -1.0, 1.0)
    tails = scipy.special.ndtr(flip[:, None] * (roots[:, None] + along))
    pieces = flip * sign * (crossing * tails).sum(axis=1)
    totals = given.sum(axis=1) * (paid[:, 0] & paid[:, -1])
    totals += np.bincount(row, pieces, minlength=totals.size)
    return max(float(_OUTER_WEIGHTS @ totals / _OUTER_WEIGHTS.sum()), 0.0)
