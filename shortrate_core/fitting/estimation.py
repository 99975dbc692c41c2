"""Real-world parameters from a history of the short rate, by maximum likelihood."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, one_of
from shortrate_core.decay import loading, remaining
from shortrate_core.fitting.cir_likelihood import most_likely
from shortrate_core.fitting.moves import Moves, checked_moves
from shortrate_core.fitting.nowman import GAMMA_RANGE, best_regression, covariance, regress
from shortrate_core.models.cir import CIR
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.vasicek import Vasicek

NAMES = {"vasicek": "Vasicek", "cir": "CIR", "ckls": "CKLS"}


@dataclass(frozen=True, eq=False)
class Estimate:
    """`params` and `std_errors` hold kappa, theta, sigma and, for CKLS, gamma.

    The log-likelihood is that of all the moves given the first rate, with every constant in it.
    """

    kind: str
    params: dict[str, float]
    std_errors: dict[str, float]
    log_likelihood: float
    moves: Moves = field(repr=False)

    @property
    def power(self) -> float:
        """The power of r in the volatility."""
        return self.params.get("gamma", 0.5 if self.kind == "cir" else 0.0)

    @property
    def half_life(self) -> float:
        """The years in which half of a shock is expected to fade."""
        return math.log(2) / self.params["kappa"] if self.params["kappa"] > 0 else math.inf

    @property
    def notes(self) -> tuple[str, ...]:
        """What should be known before the numbers are used."""
        kappa, theta = self.params["kappa"], self.params["theta"]
        cautions = {
            "These rates show no mean reversion: κ is negative, so θ is no long-run level. A trend "
            "or a short period does this. Use a longer period.": kappa < 0,
            "The fit pulls the rate towards zero or below, where this model cannot follow. A "
            "period of falling rates does this. Use a longer period, or Vasicek.": (
                self.kind != "vasicek" and kappa > 0 and theta <= 0
            ),
            "The drift at r = 0, κθ, ended at its lower limit of 0, so the standard errors are "
            "only a rough guide.": self.kind == "cir" and theta == 0,
            "γ is negative: in this period the rate moved more when it was low.": self.power < 0,
            f"γ ended at {self.power:g}, the edge of the search, so it is no true peak. Use a "
            "period in which the rate visits more levels.": self.power in GAMMA_RANGE,
        }
        return tuple(text for text, applies in cautions.items() if applies)

    def model(self, r0: float | None = None) -> Vasicek | CIR | CKLS:
        """The estimated model, which starts at the last rate unless `r0` is given."""
        if self.kind != "vasicek" and min(self.params.values()) < 0:
            raise InputError(f"These estimates make no {NAMES[self.kind]} model. {self.notes[0]}")
        start = float(self.moves.end[-1]) if r0 is None else r0
        if self.kind == "ckls":
            return CKLS(start, **self.params)
        return (CIR if self.kind == "cir" else Vasicek)(start, **self.params)

    def volatility(self, r: ArrayLike) -> Values:
        """σr^γ."""
        return self.params["sigma"] * np.asarray(r, dtype=float) ** self.power

    def expected_move(self, r: ArrayLike) -> Values:
        """Over one step from r: (θ − r)(1 − e^(−κ·dt))."""
        kappa, theta = self.params["kappa"], self.params["theta"]
        return kappa * (theta - np.asarray(r)) * loading(kappa, self.moves.dt)

    def move_spread(self, r: ArrayLike) -> Values:
        """The standard deviation of one step from r."""
        kappa, dt = self.params["kappa"], self.moves.dt
        if self.kind != "cir":
            return self.volatility(r) * np.sqrt(loading(2 * kappa, dt))
        h, eta = loading(kappa, dt), kappa * self.params["theta"]
        return self.params["sigma"] * np.sqrt(h * (r * remaining(kappa, dt) + eta * h / 2))

    @property
    def residuals(self) -> Array:
        """The surprise in each move, in standard deviations."""
        r = self.moves.start
        surprises: Array = (self.moves.change - self.expected_move(r)) / self.move_spread(r)
        return surprises


def estimate(rates: ArrayLike, dt: float, model: str, *, gaps: str = "refuse") -> Estimate:
    """Fit "vasicek" (closed form), "cir" (exact likelihood) or "ckls" (Nowman's method).

    `rates` are decimals, oldest first and `dt` years apart. A NaN or masked rate is refused, unless
    `gaps="skip"` leaves out the moves into and out of it.

    >>> from shortrate_core.data.bundled import us_bill_rate
    >>> round(estimate(us_bill_rate().columns["3M"], 1 / 4, "vasicek").params["kappa"], 4)
    0.1727
    """
    one_of("model", model, NAMES)
    return estimate_moves(checked_moves(rates, dt, gaps), model)


def estimate_moves(moves: Moves, model: str) -> Estimate:
    """`estimate`, for moves that have been checked already."""
    if one_of("model", model, NAMES) != "vasicek":
        moves.require_positive(NAMES[model])
    if model == "cir":
        peak = most_likely(moves)
        return _reported(model, moves, peak.point, peak.covariance, peak.log_likelihood)
    free = model == "ckls"
    fit = best_regression(moves) if free else regress(moves, 0.0)
    point = np.array([fit.alpha, -fit.beta, math.log(fit.sigma), fit.gamma][: 3 + free])
    spread = covariance(moves, fit, free_gamma=free)
    return _reported(model, moves, point, spread, fit.log_likelihood)


def _reported(kind: str, moves: Moves, point: Array, spread: Array, height: float) -> Estimate:
    """From κθ, κ, ln σ and γ to κ, θ, σ and γ, with standard errors by the delta method."""
    eta, kappa, log_sigma, *gamma = point.tolist()
    if abs(kappa * moves.dt) < 1e-14:
        raise InputError(
            "These rates show no mean reversion at all: κ is 0, so θ has no value. Use a longer "
            "period."
        )
    theta, sigma = eta / kappa + 0.0, math.exp(log_sigma)
    jacobian = np.eye(point.size)
    jacobian[:3, :3] = [[0, 1, 0], [1 / kappa, -theta / kappa, 0], [0, 0, sigma]]
    errors = np.sqrt(np.diag(jacobian @ spread @ jacobian.T)).tolist()
    names = ("kappa", "theta", "sigma", "gamma")[: point.size]
    params = dict(zip(names, (kappa, theta, sigma, *gamma), strict=True))
    return Estimate(kind, params, dict(zip(names, errors, strict=True)), height, moves)
