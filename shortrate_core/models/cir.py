"""The Cox–Ingersoll–Ross model."""

from dataclasses import dataclass, replace
from functools import cached_property

from shortrate_core.checks import LARGEST, number, store_number
from shortrate_core.models.affine import Affine, AffineModel, Coefficients


@dataclass(frozen=True)
class CIR(AffineModel):
    """dr = κ(θ − r) dt + σ√r dW. The rate is never negative.

    If 2κθ < σ² (the Feller condition fails) it reaches zero and leaves again, and every formula
    still holds.

    >>> round(float(CIR(0.03, 0.5, 0.05, 0.15).bond_price(5)), 4)
    0.8112
    """

    r0: float
    kappa: float
    theta: float
    sigma: float

    def __post_init__(self) -> None:
        store_number(self, "theta", at_least=0)
        for name in ("r0", "kappa", "sigma"):
            store_number(self, name, at_least=0, at_most=LARGEST)

    @cached_property
    def coefficients(self) -> Coefficients:
        # A σ far too small to move the rate is taken as 0, since κθ/σ² would overflow.
        alpha = self.sigma**2 if self.sigma > 1e-100 else 0.0
        return Coefficients(self.kappa * self.theta, self.kappa, alpha, 0.0)

    @property
    def lower_bound(self) -> float:
        return 0.0

    def risk_neutral(self, lam: float) -> AffineModel:
        """The model with drift κ(θ − r) − λσr. A positive term premium needs λ < 0.

        It is a CIR model with speed κ + λσ, or an Affine one if that speed is not positive.
        """
        speed = self.kappa + number("lam", lam) * self.sigma
        if abs(speed) < 1e-14 * self.kappa:  # λσ cancels κ, but for rounding
            speed = 0.0
        if speed <= 0:
            return Affine(self.r0, self.kappa * self.theta, speed, self.sigma**2, 0.0)
        return replace(self, kappa=speed, theta=self.kappa * self.theta / speed)
