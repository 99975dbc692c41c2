import numpy as np
import pytest
import QuantLib as ql
import scipy

import shortrate_core as sr

CURVE = sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)


def test_future_bonds_match_quantlib():
    flat = ql.FlatForward(0, ql.NullCalendar(), 0.04, ql.Actual365Fixed())
    theirs = ql.HullWhite(ql.YieldTermStructureHandle(flat), 0.1, 0.012)
    ours = sr.HullWhite(sr.Curve.flat(0.04), 0.1, 0.012)
    assert ours.bond_price(12, 3, 0.055) == pytest.approx(theirs.discountBond(3, 12, 0.055), 1e-9)


def test_a_vasicek_curve_gives_back_its_constant_theta():
    vasicek, T = sr.Vasicek(0.02, 0.3, 0.05, 0.015), np.linspace(0.05, 25, 500)
    curve = sr.Curve.from_zero_rates(T, vasicek.zero_rate(T), interpolation="cubic")
    model = sr.HullWhite(curve, 0.3, 0.015)
    assert model.theta([1, 5, 20]) == pytest.approx(0.05, abs=1e-6)
    assert model.bond_price(15, 4, 0.01) == pytest.approx(vasicek.bond_price(15, 4, 0.01), 1e-8)


@pytest.mark.parametrize("kappa", [-0.05, 0.0, 0.4])
def test_the_hjm_drift_adds_up_to_the_mean_move_of_a_forward_rate(kappa):
    model = sr.HullWhite(CURVE, kappa, sr.Steps([2], [0.015, 0.008]))
    drift = scipy.integrate.quad(lambda t: model.forward_drift(12, t), 0, 5, points=[2])[0]
    moved = model.forward_rate(12, 5, model.mean(5)) - CURVE.forward_rate(12)
    assert moved == pytest.approx(drift, rel=1e-10)


def test_ho_lee_has_its_textbook_drift_mean_and_forwards():
    model, t, T, W = sr.HoLee(CURVE, 0.01), 4.0, 9.0, 0.7
    assert model.drift(0.3, t) == pytest.approx(CURVE.forward_slope(t) + 1e-4 * t)
    r = CURVE.forward_rate(t) + 1e-4 * t**2 / 2 + 0.01 * W
    expected = CURVE.forward_rate(T) + 1e-4 * t * (T - t / 2) + 0.01 * W
    assert model.forward_rate(T, t, r) == pytest.approx(expected)
    assert model.mean(30) == pytest.approx(sr.HullWhite(CURVE, 1e-12, 0.01).mean(30))
    with pytest.raises(sr.InputError, match="no level"):
        model.theta(1)
