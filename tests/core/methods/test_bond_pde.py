from dataclasses import dataclass

import mpmath
import numpy as np
import pytest
import scipy

from shortrate_core import CIR, CKLS, Affine, Curve, HoLee, HullWhite, InputError, Steps, Vasicek
from shortrate_core.methods.bond_pde import pde_bond_price, pde_curve, solve_bond_pde
from shortrate_core.models.base import PlainModel

CURVE = Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
VASICEK = Vasicek(0.01, 0.3, 0.03, 0.02)
STEPPED = HullWhite(CURVE, 0.1, Steps([1, 3.3], [0.01, 0.0, 0.02]))
CLOSED_FORMS = [
    VASICEK,
    Vasicek(0.01, 0.3, 0.03, 0.0),
    Vasicek(-0.01, 0.0, 0.03, 0.01),
    Vasicek(0.01, -0.05, 0.03, 0.005),
    Vasicek(0.10, 50.0, 0.03, 0.02),
    CIR(0.03, 0.3, 0.04, 0.1),
    CIR(0.0, 0.3, 0.04, 0.3),
    CIR(0.03, 0.3, 0.04, 0.0),
    CIR(0.0, 0.3, 0.0, 0.3),
    Affine(0.04, 0.02, 0.3, 0.02, -0.0002),
    Affine(0.04, 0.02, 0.3, 1e-6, 0.0002),
    HoLee(CURVE, 0.01),
    STEPPED,
]


@dataclass(frozen=True)
class ThreeHalves(PlainModel):
    r0: float = 0.04
    lower_bound = 0.0

    def drift(self, x, t=0.0):
        return 10 * x * (0.05 - x)

    def volatility(self, x, t=0.0):
        return 1.2 * x**1.5


@dataclass(frozen=True)
class Seasonal(PlainModel):
    r0: float = 0.03
    time_homogeneous = False

    def drift(self, x, t=0.0):
        return 0.02 * np.sin(2 * t) + 0 * x

    def volatility(self, x, t=0.0):
        return 0.003 * t + 0 * x


@pytest.mark.parametrize("model", CLOSED_FORMS, ids=str)
def test_the_curve_matches_the_closed_form_within_its_own_estimate(model):
    curve = pde_curve(model, [0, 1e-12, 0.01, 1, 3.3, 10, 20])
    errors = np.abs(curve.prices / model.bond_price(curve.maturities) - 1)
    assert (errors <= curve.errors + 2e-8).all()
    assert errors.max() < 1e-6
    assert curve.zero_rates == pytest.approx(model.zero_rate(curve.maturities), abs=3e-7)


def test_random_affine_models():
    rng = np.random.default_rng(1)
    for _ in range(15):
        r0, kappa, theta, sigma, T = rng.uniform([0, 0.02, 0, 0, 0.1], [0.15, 3, 0.1, 0.3, 30])
        for model in (CIR(r0, kappa, theta, sigma), Vasicek(r0, kappa, theta, sigma / 10)):
            assert pde_bond_price(model, T) == pytest.approx(model.bond_price(T), rel=2e-6)


def test_the_three_halves_model_matches_its_hypergeometric_formula():
    kappa, theta, variance, T = 10, 0.05, 1.2**2, 8
    middle = 0.5 + kappa / variance
    a = np.sqrt(middle**2 + 2 / variance) - middle
    b = 2 * (a + 1 + kappa / variance)
    x = 2 * kappa * theta / (variance * 0.04 * np.expm1(kappa * theta * T))
    exact = mpmath.gamma(b - a) / mpmath.gamma(b) * x**a * mpmath.hyp1f1(a, b, -x)
    assert pde_bond_price(ThreeHalves(), T) == pytest.approx(float(exact), rel=2e-7)


def test_a_model_that_depends_on_time_matches_quadrature():
    def log_price(T):
        def rate(t):
            return (0.003 * t * (T - t)) ** 2 / 2 - 0.02 * np.sin(2 * t) * (T - t) - 0.03

        return scipy.integrate.quad(rate, 0, T)[0]

    T = [0.5, 4, 9]
    exact = np.exp([log_price(each) for each in T])
    assert pde_bond_price(Seasonal(), T) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("model", [VASICEK, CIR(0.03, 0.3, 0.04, 0.2), STEPPED], ids=str)
def test_the_order_is_two_and_the_estimate_is_the_error(model):
    surfaces = [solve_bond_pde(model, 10, halvings=n) for n in (1, 2, 3)]
    errors = np.abs([surface.today / model.bond_price(10) - 1 for surface in surfaces])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx([2, 2], abs=0.15)
    assert surfaces[-1].error == pytest.approx(errors[-1], rel=0.15)


@pytest.mark.parametrize("model", [VASICEK, CIR(0.03, 0.3, 0.04, 0.2), STEPPED], ids=str)
def test_the_surface_gives_prices_and_slopes_at_any_rate_and_time(model):
    surface, r = solve_bond_pde(model, 5, halvings=3, cover=[0.0, 0.2]), np.array([0, 0.03, 0.2])
    for t in (0, 2.1, 5):
        rates = r if t == 0 else r[1:2]
        exact, B = model.bond_price(5, t, rates), model.B(5, t)
        assert surface.price(rates, t) == pytest.approx(exact, rel=3e-5)
        assert surface.price(rates, t, 1) == pytest.approx(-B * exact, rel=1e-3, abs=1e-9)
        assert surface.price(rates, t, 2) == pytest.approx(B**2 * exact, rel=1e-2, abs=1e-5)


def test_shapes_follow_the_maturities():
    T = np.array([[5, 0], [1, 5]])
    assert pde_bond_price(VASICEK, T) == pytest.approx(VASICEK.bond_price(T), rel=1e-7)
    assert pde_bond_price(VASICEK, 0) == 1
    assert pde_bond_price(VASICEK, []).shape == (0,)


def test_a_price_that_the_grid_cannot_reach_is_refused():
    with pytest.raises(InputError, match="does not settle"):
        pde_bond_price(Vasicek(0.01, 0, 0, 0.05), 100)


@pytest.mark.parametrize(
    "call",
    [
        lambda: pde_bond_price(VASICEK, -1),
        lambda: pde_bond_price(VASICEK, 1e6),
        lambda: pde_bond_price("vasicek", 1),
        lambda: pde_curve(VASICEK, np.linspace(0, 1, 5000)),
        lambda: solve_bond_pde(VASICEK, 1, halvings=20),
        lambda: solve_bond_pde(CKLS(0.04, 0.5, 0.05, 0.4, 1), 1, cover=[-0.01]),
        lambda: solve_bond_pde(VASICEK, 1).price(5.0),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()
