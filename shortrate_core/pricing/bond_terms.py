"""The terms of the bond equation, and the return that Itô's lemma gives a bond."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from shortrate_core.checks import Values, numbers
from shortrate_core.models.affine import AffineModel

_MOMENT = 1e-5


@dataclass(frozen=True)
class BondTerms:
    """∂P/∂t, ½σ(r)²·∂²P/∂r², drift(r)·∂P/∂r and −rP, each in price a year."""

    decay: Values
    diffusion: Values
    drift: Values
    discounting: Values

    @property
    def total(self) -> Values:
        """The left side of the bond equation, which should be 0."""
        return self.decay + self.diffusion + self.drift + self.discounting


def bond_terms(model: AffineModel, tau: ArrayLike, r: ArrayLike | None = None) -> BondTerms:
    """The four terms for a zero-coupon bond with τ years left, at the rate r (by default r0).

    The decay is a difference of prices and is not taken from the equation, so the total tests it.

    >>> from shortrate_core.models.cir import CIR
    >>> bool(abs(bond_terms(CIR(0.03, 0.5, 0.05, 0.15), 5).total) < 1e-9)
    True
    """
    tau, rate = numbers("tau", tau, at_least=0), numbers("r", model.r0 if r is None else r)
    P, longer, longest = (model.bond_price(tau + i * _MOMENT, r=rate) for i in range(3))
    B = model.B(tau)
    return BondTerms(
        decay=(3 * P - 4 * longer + longest) / (2 * _MOMENT),
        diffusion=model.volatility(rate) ** 2 / 2 * B**2 * P,
        drift=-model.drift(rate) * B * P,
        discounting=-rate * P,
    )


def ito_excess_return(real_world: AffineModel, risk_neutral: AffineModel, T: ArrayLike) -> Values:
    """A bond's expected return today less r0, from Itô's lemma with the real-world drift."""
    terms, r0 = bond_terms(risk_neutral, T), risk_neutral.r0
    expected = (terms.decay + terms.diffusion) / risk_neutral.bond_price(T)
    return expected - real_world.drift(r0) * risk_neutral.B(T) - r0
