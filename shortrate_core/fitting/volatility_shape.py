"""κ(t) and σ(t) that match a term structure of volatility, one step at a time."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, numbers, one_of, store_number
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.decay import loading, remaining
from shortrate_core.models.extended_cir import ExtendedCIR
from shortrate_core.models.extended_vasicek import ExtendedVasicek
from shortrate_core.models.riccati_steps import Flow
from shortrate_core.steps import Steps

# In months. They are closest at the start, where κ(t) changes fastest.
KNOTS = np.array([*range(9), *range(9, 36, 3), *range(36, 120, 6), *range(120, 241, 12)]) / 12


@dataclass(frozen=True)
class HumpedVolatility:
    """A market in which the forward rate τ years ahead has, on every date, the volatility

    v(τ) = level·(1 + hump·(τ/place)·e^(1 − τ/place))·e^(−decay·τ).
    """

    level: float
    hump: float
    place: float
    decay: float

    def __post_init__(self) -> None:
        store_number(self, "level", above=0, at_most=1)
        store_number(self, "hump", at_least=0, at_most=5)
        store_number(self, "place", at_least=0.5)
        store_number(self, "decay", at_least=0, at_most=0.5)

    def __call__(self, tau: ArrayLike) -> Values:
        tau = numbers("tau", tau, at_least=0)
        bump = tau / self.place * np.exp(1 - tau / self.place)
        return self.level * (1 + self.hump * bump) * remaining(self.decay, tau)

    def variance(self, T: ArrayLike) -> Values:
        """Var r(T) = ∫₀ᵀ v(τ)² dτ, which options on the rate at T reveal."""
        T = numbers("T", T, at_least=0, at_most=50)
        squares = scipy.integrate.fixed_quad(lambda u: self(T[..., None] * u) ** 2, 0, 1, n=64)
        return T * squares[0]


def fit_volatility_shape(
    curve: Curve, market: HumpedVolatility, model: str = "vasicek", *, fit_sigma: bool = True
) -> ExtendedVasicek | ExtendedCIR:
    """The extended model whose forward rates have the market's volatility today, at `KNOTS`.

    That fixes κ(t). With `fit_sigma`, σ(t) matches the market's Var r(T) as well.
    """
    checked_curve(curve)
    if one_of("model", model, ("vasicek", "cir")) == "vasicek":
        return ExtendedVasicek(curve, *_bootstrap(market, np.ones(KNOTS.size), False, fit_sigma))
    curve.require_positive_forwards(KNOTS[-1], "Extended CIR")
    dt = np.diff(KNOTS)
    means = -np.diff(curve.log_discount(KNOTS)) / dt
    # CIR's variance grows with the mean rate in each step, which depends a little on the fit.
    for _ in range(3 if fit_sigma else 1):
        kappa, sigma = _bootstrap(
            market, np.append(curve.forward_rate(0.0), means), True, fit_sigma
        )
        fitted = ExtendedCIR(curve, kappa, sigma)
        variances, decay = fitted.variance(KNOTS), 2 * dt * kappa.values
        added = variances[1:] - variances[:-1] * np.exp(-decay)
        means = added / (np.square(sigma.values) * dt * scipy.special.exprel(-decay))
    return fitted


def _bootstrap(
    market: HumpedVolatility, levels: Array, square_root: bool, fit_sigma: bool
) -> tuple[Steps, Steps]:
    """`levels` multiply σ² in the variance: first today's, and then each step's average."""
    sigma = market.level / math.sqrt(levels[0])
    flow, kappa, variance, kappas, sigmas = Flow(0.0, 1.0, 0.0), 0.0, 0.0, [], []
    shapes, variances = market(KNOTS[1:]) / market.level, market.variance(KNOTS[1:])
    for i, dt in enumerate(np.diff(KNOTS)):
        for _ in range(20):
            longer = flow.then(Flow.constant(kappa, sigma * square_root, dt))
            change = math.log(longer.D / shapes[i]) / dt
            kappa += change
            kept = variance * remaining(2 * kappa, dt)
            unit = levels[i + 1] * loading(2 * kappa, dt)
            before = sigma
            if fit_sigma and i > 0:
                if variances[i] < kept:
                    raise InputError(
                        f"Matching these volatilities needs a negative σ(t)² near year "
                        f"{KNOTS[i]:g}. Lower the hump or the level, or hold σ constant."
                    )
                sigma = math.sqrt((variances[i] - kept) / unit)
            if abs(change) + abs(sigma - before) < 1e-9:
                break
        flow, variance = longer, kept + sigma**2 * unit
        kappas.append(kappa)
        sigmas.append(sigma)
    return Steps(KNOTS[1:-1], kappas), Steps(KNOTS[1:-1], sigmas)
