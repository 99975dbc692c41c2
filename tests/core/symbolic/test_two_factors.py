import pytest

import shortrate_core as sr
from shortrate_core.models.two_factor.convergence import GaussianConvergence
from shortrate_core.models.two_factor.sums import FactorSum
from shortrate_core.symbolic import evaluate
from shortrate_core.symbolic.two_factors import bond_residual, derive_two_factors, rho

VALUES = {"x": 0.02, "y": 0.03, "sigma1": 0.06, "sigma2": 0.04, "rho": -0.5}
VALUES |= {"kappa1": 0.15, "theta1": 0.045, "kappa2": 0.7, "theta2": 0.01}
VALUES |= {"a": 0.002, "b": 0.6, "c": 0.2, "d": 0.05}
FIRST, SECOND = (0.02, 0.15, 0.045, 0.06), (0.03, 0.7, 0.01, 0.04)
MODELS = {
    "vasicek": FactorSum(sr.Vasicek(*FIRST), sr.Vasicek(*SECOND), -0.5),
    "cir": FactorSum(sr.CIR(*FIRST), sr.CIR(*SECOND)),
    "convergence": GaussianConvergence(0.02, 0.002, 0.6, 0.06, 0.03, 0.2, 0.05, 0.04, -0.5),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_derived_price_solves_the_equation_and_matches_the_core(name):
    derivation, tau = derive_two_factors(name), [0.1, 3, 30]
    assert derivation.residual == 0
    assert len(derivation.steps) == 9
    derived = evaluate(derivation.zero_rate, tau=tau, **VALUES)
    assert derived == pytest.approx(MODELS[name].zero_rate(tau), rel=1e-11)


def test_a_price_that_forgets_the_correlation_leaves_a_residual():
    found = derive_two_factors("vasicek")
    residual = bond_residual("vasicek", found.log_A.subs(rho, 0), found.B1, found.B2)
    B1, B2 = MODELS["vasicek"].loadings(3)
    assert evaluate(residual, tau=3, **VALUES) == pytest.approx(-0.5 * 0.06 * 0.04 * B1 * B2)


def test_an_unknown_model_is_refused():
    with pytest.raises(sr.InputError, match="Choose from"):
        derive_two_factors("ckls")
