"""Principal components: the few patterns that make up most moves of a yield curve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, number, numbers

MAX_MATURITIES = 500


@dataclass(frozen=True, eq=False)
class Components:
    """Uncorrelated patterns of change, largest first.

    `moves[k]` is a yearly standard deviation of pattern k at each maturity, signed so that the
    longest yield rises. `shares[k]` is its part of the variance summed over the maturities.
    """

    covariance: Array
    moves: Array
    shares: Array

    @property
    def volatilities(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def correlation(self) -> Array:
        """Between maturities. It is NaN for a yield that does not move."""
        scale = np.where(self.volatilities > 0, self.volatilities, np.nan)
        return np.clip(self.covariance / np.outer(scale, scale), -1.0, 1.0)

    def leading_share_by_iteration(self) -> float:
        """shares[0] without an eigenvalue solver: high powers of the covariance keep only it."""
        power = self.covariance
        for _ in range(30):
            power = power / np.trace(power)
            power = power @ power
        return float(
            np.trace(power @ self.covariance) / np.trace(power) / np.trace(self.covariance)
        )


def principal_components(yields: ArrayLike, dt: float) -> Components:
    """The components of the changes in `yields`: one row a date, dt apart, one column a maturity.

    >>> found = principal_components([[0.01, 0.02], [0.03, 0.03], [0.01, 0.02], [0.05, 0.04]], 1)
    >>> round(float(found.shares[0]), 9)
    1.0
    """
    table = numbers("yields", yields)
    if table.ndim != 2 or len(table) < 3:
        raise InputError("yields must be a table with three or more rows, one for each date.")
    count("The number of maturities", table.shape[1], at_least=2, at_most=MAX_MATURITIES)
    return components_of(np.cov(np.diff(table, axis=0).T) / number("dt", dt, above=0))


def components_of(covariance: Array) -> Components:
    """The components of a yearly covariance matrix of yield changes."""
    variances, vectors = np.linalg.eigh(covariance)
    variances, patterns = np.maximum(variances[::-1], 0.0), vectors.T[::-1]
    if not variances.sum() > 0:
        raise InputError("No yield moves, so there are no components. Give some volatility.")
    signs = np.where(patterns[:, -1] < 0, -1.0, 1.0)
    moves = patterns * (signs * np.sqrt(variances))[:, None]
    return Components(covariance, moves, variances / variances.sum())
