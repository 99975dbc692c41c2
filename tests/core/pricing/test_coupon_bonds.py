import numpy as np
import pytest
import scipy

from shortrate_core import CIR, CKLS, InputError, Vasicek
from shortrate_core.pricing.coupon_bonds import CouponBond

MODEL = CIR(0.03, 0.25, 0.05, 0.1)


@pytest.mark.parametrize(("frequency", "source"), [("continuous", 0.06), (2, 0.0)])
def test_the_price_solves_the_equation_with_its_source(frequency, source):
    bond, t, r, h = CouponBond(7, 0.06, frequency), 1.2, 0.04, 1e-4
    down, value, up = bond.price(MODEL, t, [r - h, r, r + h])
    decay = np.diff(bond.price(MODEL, [t - h, t + h], r))[0] / (2 * h)
    slope, curvature = (up - down) / (2 * h), (up - 2 * value + down) / h**2
    left = decay + MODEL.volatility(r) ** 2 / 2 * curvature + MODEL.drift(r) * slope - r * value
    assert left + source == pytest.approx(0, abs=1e-8)
    assert bond.duration(MODEL, t, r) == pytest.approx(-slope / value, rel=1e-6)


def test_the_price_drops_by_the_coupon_on_each_date_and_ends_at_par():
    bond = CouponBond(2.25, 0.06, 2)
    assert bond.dates.tolist() == [0.25, 0.75, 1.25, 1.75, 2.25]
    jumps = bond.price(MODEL, bond.dates - 1e-8) - bond.price(MODEL, bond.dates)
    assert jumps == pytest.approx(0.03, abs=1e-8)
    assert bond.price(MODEL, 2.25, 0.2) == 1


def test_a_flat_rate_gives_the_annuity_formula():
    price = CouponBond(10, 0.08).price(Vasicek(np.log(1.05), 0, 0, 0))
    assert price == pytest.approx(0.08 * (1 - 1.05**-10) / 0.05 + 1.05**-10, rel=1e-13)


@pytest.mark.parametrize("model", [MODEL, Vasicek(0.2, 3.0, 0.01, 0.06), Vasicek(0, 0, 0, 0.02)])
def test_a_stream_matches_adaptive_quadrature(model):
    exact = model.bond_price(30) + 0.05 * scipy.integrate.quad(model.bond_price, 0, 30)[0]
    assert CouponBond(30, 0.05, "continuous").price(model) == pytest.approx(exact, rel=1e-9)


@pytest.mark.parametrize("frequency", ["continuous", 1])
def test_the_three_methods_agree(frequency):
    bond, lognormal = CouponBond(5, 0.05, frequency), CKLS(0.04, 0.5, 0.05, 0.4, 1.0)
    assert bond.pde_price(MODEL) == pytest.approx(bond.price(MODEL), rel=1e-6)
    mean = bond.simulated_price(lognormal, 2000, 1)
    assert abs(mean.value - bond.pde_price(lognormal)) < 4 * mean.std_error


@pytest.mark.parametrize("arguments", [(0, 0.05), (5, -0.01), (5, 0.05, 0), (1e6, 0.05)])
def test_bad_bonds_are_refused(arguments):
    with pytest.raises(InputError):
        CouponBond(*arguments)
