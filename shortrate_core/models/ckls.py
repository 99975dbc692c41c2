"""The Chan–Karolyi–Longstaff–Sanders model."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import InputError, Values, numbers, store_number
from shortrate_core.decay import loading, remaining
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.base import PlainModel, Process
from shortrate_core.models.cir import CIR
from shortrate_core.models.vasicek import Vasicek


@dataclass(frozen=True)
class CKLS(PlainModel):
    """dr = κ(θ − r) dt + σ r^γ dW: Vasicek at γ = 0 and CIR at γ = ½.

    For 0 < γ < ½ the rate reaches zero and leaves it by its drift alone. No reflection is added,
    so it spends a share of its time at zero, in `simulate` as in `fokker_planck`.
    """

    r0: float
    kappa: float
    theta: float
    sigma: float
    gamma: float

    def __post_init__(self) -> None:
        store_number(self, "gamma", at_least=0)
        store_number(self, "sigma", at_least=0)
        for name in ("r0", "kappa", "theta"):
            store_number(self, name, at_least=self.lower_bound)

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.kappa * (self.theta - np.asarray(x))

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.sigma * np.maximum(x, 0.0) ** self.gamma

    @property
    def lower_bound(self) -> float:
        return 0.0 if self.gamma > 0 else -math.inf

    @property
    def factor(self) -> Process:
        """The Vasicek or CIR model where this is one, so that their exact steps are used."""
        if self.gamma == 0:
            return Vasicek(self.r0, self.kappa, self.theta, self.sigma)
        return CIR(self.r0, self.kappa, self.theta, self.sigma) if self.gamma == 0.5 else self

    def mean(self, t: ArrayLike) -> Values:
        """θ + (r0 − θ)e^(−κt), for γ ≤ 1.

        Above that, ∫σr^γ dW is only a local martingale and the mean falls short of the formula.
        """
        if self.gamma > 1 and self.sigma > 0:
            raise InputError(
                f"gamma is {self.gamma:g}, and the mean has a closed form only up to 1. "
                "Use fokker_planck or simulate."
            )
        return Vasicek(self.r0, self.kappa, self.theta, 0.0).mean(t)

    def variance(self, t: ArrayLike) -> Values:
        """Var r(t), for γ = 0, ½ or 1. At 1 it solves v′ = (σ² − 2κ)v + σ²(E r)²."""
        if isinstance(self.factor, AffineModel):
            return self.factor.variance(t)
        if self.gamma != 1:
            raise InputError(
                f"gamma is {self.gamma:g}, and the variance has a closed form only at 0, 0.5 and "
                "1. Use fokker_planck or simulate."
            )
        t, gap = numbers("t", t, at_least=0), self.r0 - self.theta
        speed = 2 * self.kappa - self.sigma**2

        def response(decay: float) -> Values:
            """∫₀ᵗ e^(−speed·(t − s))·e^(−decay·s) ds."""
            return remaining(min(speed, decay), t) * loading(abs(speed - decay), t)

        crossed = 2 * self.theta * gap * response(self.kappa)
        squares = self.theta**2 * response(0.0) + gap**2 * response(2 * self.kappa)
        return self.sigma**2 * np.maximum(squares + crossed, 0.0)
