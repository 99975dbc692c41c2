"""The Vasicek model."""

from dataclasses import dataclass, replace
from functools import cached_property

from shortrate_core.checks import LARGEST, number, store_number
from shortrate_core.models.affine import Affine, AffineModel, Coefficients


@dataclass(frozen=True)
class Vasicek(AffineModel):
    """dr = κ(θ − r) dt + σ dW. The rate is normal, and may be negative.

    >>> round(float(Vasicek(0.01, 0.3, 0.03, 0.02).bond_price(5)), 4)
    0.9093
    """

    r0: float
    kappa: float
    theta: float
    sigma: float

    def __post_init__(self) -> None:
        for name in ("r0", "kappa"):
            store_number(self, name, at_least=-LARGEST, at_most=LARGEST)
        store_number(self, "theta")
        store_number(self, "sigma", at_least=0, at_most=LARGEST)

    @cached_property
    def coefficients(self) -> Coefficients:
        return Coefficients(self.kappa * self.theta, self.kappa, 0.0, self.sigma**2)

    def risk_neutral(self, lam: float) -> AffineModel:
        """The model with drift κ(θ − r) − λσ. A positive term premium needs λ < 0.

        It is a Vasicek model with level θ − λσ/κ, or at κ = 0 an Affine one with constant drift.
        """
        push = -number("lam", lam) * self.sigma
        if abs(self.kappa) < 1e-50:
            return Affine(self.r0, self.coefficients.eta + push, self.kappa, 0.0, self.sigma**2)
        return replace(self, theta=self.theta + push / self.kappa)
