import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.two_factor.sums import CIRPlusPlus2F, FactorSum

CURVE = sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
ROOTS = sr.CIR(0.02, 0.15, 0.045, 0.06), sr.CIR(0.03, 0.7, 0.01, 0.2)
NORMALS = sr.Vasicek(0.02, 0.15, 0.045, 0.02), sr.Vasicek(0.03, 0.0, 0.01, 0.01)
T = np.array([0, 0.5, 5, 30])


def test_cir_factors_with_one_speed_and_volatility_add_up_to_cir():
    model = FactorSum(sr.CIR(0.02, 0.4, 0.03, 0.1), sr.CIR(0.01, 0.4, 0.02, 0.1))
    whole = sr.CIR(0.03, 0.4, 0.05, 0.1)
    assert model.zero_rate(T) == pytest.approx(whole.zero_rate(T), rel=1e-12)
    assert model.variance(T) == pytest.approx(whole.variance(T), rel=1e-12)


def test_correlated_vasicek_factors_with_one_speed_add_up_to_vasicek():
    model = FactorSum(sr.Vasicek(0.02, 0.4, 0.03, 0.03), sr.Vasicek(0.01, 0.4, 0.02, 0.02), -0.75)
    whole = sr.Vasicek(0.03, 0.4, 0.05, 0.02)
    assert model.zero_rate(T) == pytest.approx(whole.zero_rate(T), rel=1e-12)
    assert model.forward_rate(T) == pytest.approx(whole.forward_rate(T), rel=1e-12)


def test_the_shift_fits_the_curve_and_is_a_floor():
    model = CIRPlusPlus2F(CURVE, *ROOTS)
    assert model.zero_rate(T) == pytest.approx(CURVE.zero_rate(T), rel=1e-12)
    assert (sr.simulate(model, T[:3], 500, seed=1).rates >= model.shift(T[:3])).all()


@pytest.mark.parametrize(
    "model",
    [
        FactorSum(*ROOTS),
        FactorSum(*NORMALS, -0.8),
        FactorSum(NORMALS[0], ROOTS[1]),
        CIRPlusPlus2F(CURVE, *ROOTS),
    ],
)
def test_discounted_bonds_are_martingales(model):
    paths = sr.simulate(model, [0, 4, 10], 10_000, seed=2)
    for i, t in ((1, 4), (2, 10)):
        later = model.bond_price(10, t, paths.x[:, i], paths.y[:, i])
        mean = sample_mean(paths.discounts[:, i] * later)
        assert abs(mean.value - model.bond_price(10)) < 4 * mean.std_error
    mean = sample_mean(paths.rates[:, -1])
    assert abs(mean.value - model.mean(10)) < 4 * mean.std_error
    assert paths.rates[:, -1].var() == pytest.approx(model.variance(10), rel=0.08)


def test_bad_input_is_named():
    with pytest.raises(sr.InputError, match="Set rho to 0"):
        FactorSum(*ROOTS, 0.3)
    with pytest.raises(sr.InputError, match="second"):
        CIRPlusPlus2F(CURVE, ROOTS[0], 0.01)
    with pytest.raises(sr.InputError, match="y is -0.01"):
        FactorSum(*ROOTS).bond_price(5, 1, 0.02, -0.01)
