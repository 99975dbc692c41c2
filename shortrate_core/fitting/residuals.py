"""Checks on an estimate: what its residuals look like, and its likelihood by another route."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from shortrate_core.checks import Array
from shortrate_core.decay import loading, remaining
from shortrate_core.fitting.estimation import Estimate
from shortrate_core.fitting.nowman import GAMMA_RANGE
from shortrate_core.laws import ChiSquareLaw


@dataclass(frozen=True)
class ResidualSummary:
    """Independent normal shocks have kurtosis 3, and correlations within ± `noise` 95% of the time.

    `memory` is the correlation of each residual with the one before, and `clustering` that of
    their sizes. `outliers` counts those beyond 3 standard deviations.
    """

    kurtosis: float
    memory: float
    clustering: float
    noise: float
    outliers: int
    expected_outliers: float

    @property
    def fat_tails(self) -> bool:
        """The kurtosis is over 3 by more than twice its standard error, √(24/n)."""
        return self.kurtosis - 3 > math.sqrt(24) * self.noise


def residual_summary(fit: Estimate) -> ResidualSummary:
    z, neighbours = fit.residuals, np.diff(fit.moves.rows) == 1

    def correlation(values: Array) -> float:
        centred = values - values.mean()
        return float((centred[1:] * centred[:-1])[neighbours].sum() / (centred @ centred or 1.0))

    return ResidualSummary(
        kurtosis=float(np.mean((z - z.mean()) ** 4) / z.var() ** 2),
        memory=correlation(z),
        clustering=correlation(np.abs(z)),
        noise=2 / math.sqrt(z.size),
        outliers=int(np.sum(np.abs(z) > 3)),
        expected_outliers=z.size * math.erfc(3 / math.sqrt(2)),
    )


def normal_quantiles(size: int) -> Array:
    """Where a sorted sample of standard normal numbers should lie."""
    return np.asarray(scipy.special.ndtri((np.arange(size) + 0.5) / size))


def searched_kappa(fit: Estimate) -> float:
    """κ of a Vasicek or CKLS fit by a general optimiser on the normal densities: no regression.

    The search starts from a random walk with constant volatility.
    """
    r, end, dt, span = fit.moves.start, fit.moves.end, fit.moves.dt, fit.moves.span
    mean, spread, size = r.mean(), r.std(), math.sqrt(np.mean(fit.moves.change**2) / dt)
    free = fit.kind == "ckls"
    logs = fit.moves.log_start - fit.moves.log_start.mean() if free else np.zeros(1)

    def unscaled(x: Array) -> tuple[float, float]:
        """The drift at the mean rate, and κ."""
        return x[0] * size / math.sqrt(span), x[1] * size / (spread * math.sqrt(span))

    def cost(x: Array) -> float:
        drift, kappa = unscaled(x)
        kappa = float(np.clip(kappa, -20 / dt, 20 / dt))
        power = x[3] / logs.std() * logs if free else 0.0
        log_sd = np.clip((x[2] + power) / math.sqrt(r.size), -30, 30)
        log_sd += math.log(size * math.sqrt(loading(2 * kappa, dt)))
        z = (end - r - (drift + kappa * (mean - r)) * loading(kappa, dt)) * np.exp(-log_sd)
        return float(np.sum(log_sd - math.log(size * math.sqrt(dt)) + (z * z - 1) / 2))

    powers = tuple(gamma * logs.std() * math.sqrt(r.size) for gamma in GAMMA_RANGE)
    bounds = [(None, None)] * 3 + [powers] * free
    found = scipy.optimize.minimize(
        cost, np.zeros(len(bounds)), bounds=bounds, options={"eps": 1e-6, "ftol": 1e-13}
    )
    return float(unscaled(found.x)[1])


def chi_square_log_densities(fit: Estimate, first: int) -> Array:
    """The log-densities of the first moves of a CIR fit, from SciPy's noncentral χ² law."""
    kappa, theta, sigma = fit.params.values()
    moves = fit.moves
    law = ChiSquareLaw(
        0.0,
        sigma**2 * loading(kappa, moves.dt) / 4,
        4 * kappa * theta / sigma**2,
        moves.start[:first] * remaining(kappa, moves.dt),
    )
    return np.asarray(np.log(np.maximum(law.pdf(moves.end[:first]), 1e-300)))
