import numpy as np
import QuantLib as ql

from shortrate_core import Curve, HoLee

FLAT = ql.YieldTermStructureHandle(ql.FlatForward(0, ql.NullCalendar(), 0.04, ql.Actual365Fixed()))


def expected_rate(kappa, sigma, t):
    return ql.HullWhiteProcess(FLAT, kappa, sigma).expectation(0, 0.04, t)


def forward_rate(sigma, t, T, w):
    model, r = ql.HullWhite(FLAT, 1e-9, sigma), 0.04 + (sigma * t) ** 2 / 2 + sigma * w
    return np.log(model.discountBond(t, T - 0.01, r) / model.discountBond(t, T + 0.01, r)) / 0.02


def hjm_drift(sigma, T):
    return (forward_rate(sigma, 0.01, T, 0) - 0.04) / 0.01


def fitted_drift(start, slope, sigma, t):
    """The typed formula does not come from the core, so here the core is the second method."""
    times = np.array([0.001, 30])
    curve = Curve.from_zero_rates(times, start + slope * times / 2, interpolation="linear")
    return HoLee(curve, sigma).drift(0.0, t)
