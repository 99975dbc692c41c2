"""The lower bound −β/α of the four-parameter affine model, seen as the zero of a CIR model."""

import math

from shortrate_core.checks import InputError
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.cir import CIR


def height_above_bound(model: AffineModel) -> CIR:
    """The CIR process that r + β/α follows. The rate is on its bound when this is at zero.

    >>> from shortrate_core.models.affine import Affine
    >>> round(height_above_bound(Affine(0.03, 0.015, 0.3, 0.01, -0.0001)).feller_ratio, 6)
    2.4
    """
    eta, gamma, alpha, _ = model.coefficients
    if alpha == 0:
        raise InputError("alpha is 0, so the rate is normal and has no bound. Give alpha above 0.")
    if gamma <= 0:
        raise InputError(f"gamma is {gamma:g}. A CIR process needs mean reversion above 0 here.")
    start, level = (max(r - model.lower_bound, 0.0) for r in (model.r0, eta / gamma))
    return CIR(start, gamma, level, math.sqrt(alpha))
