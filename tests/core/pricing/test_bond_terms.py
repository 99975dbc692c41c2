import numpy as np
import pytest

from shortrate_core import CIR, Affine, Vasicek
from shortrate_core.methods.bond_pde import solve_bond_pde
from shortrate_core.pricing.bond_terms import bond_terms, ito_excess_return


def test_the_terms_cancel_in_random_models():
    rng = np.random.default_rng(1)
    for _ in range(50):
        model = Affine(0.03, *rng.uniform([0.001, 0, 0, 0], [0.05, 2, 0.05, 2e-4]))
        terms = bond_terms(model, [[0], [0.5], [10]], [0.0, 0.03, 0.2])
        assert np.abs(terms.total).max() < 1e-9
        assert terms.diffusion.min() >= 0


def test_each_term_matches_the_pde_solution():
    model = CIR(0.03, 0.25, 0.05, 0.1)
    terms, surface = bond_terms(model, 10, 0.04), solve_bond_pde(model, 10, halvings=3)
    price, slope, curvature = (surface.price(0.04, derivative=n) for n in range(3))
    moment = surface.times[1]
    assert terms.discounting == pytest.approx(-0.04 * price, rel=1e-5)
    assert terms.drift == pytest.approx(0.25 * 0.01 * slope, rel=1e-4)
    assert terms.diffusion == pytest.approx(0.01 * 0.04 / 2 * curvature, rel=1e-3)
    assert terms.decay == pytest.approx((surface.price(0.04, moment) - price) / moment, rel=1e-2)


@pytest.mark.parametrize(
    ("real", "reward"), [(Vasicek(0.04, 0.3, 0.05, 0.02), 0.5), (CIR(0.04, 0.3, 0.05, 0.1), 0.1)]
)
def test_every_maturity_earns_the_same_per_unit_of_risk(real, reward):
    neutral, T = real.risk_neutral(-0.5), [0.25, 1, 5, 30]
    ratios = ito_excess_return(real, neutral, T) / (0.02 * neutral.B(T))
    assert ratios == pytest.approx(reward, abs=1e-7)
