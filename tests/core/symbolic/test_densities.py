import numpy as np
import pytest
import scipy

from shortrate_core.symbolic import cir_limit, evaluate, ou_variance

RATES = np.array([0.001, 0.03, 0.08])


def test_the_ornstein_uhlenbeck_law_is_the_known_normal():
    values = {"kappa": 0.4, "theta": 0.05, "sigma": 0.02, "r0": 0.01, "t": 3}
    variance, _ = scipy.integrate.quad(lambda s: 0.02**2 * np.exp(-0.8 * s), 0, 3)
    known = scipy.stats.norm(0.05 - 0.04 * np.exp(-1.2), variance**0.5)
    law = ou_variance()
    assert evaluate(law.variance, **values) == pytest.approx(variance, rel=1e-12)
    assert evaluate(law.density, r=RATES, **values) == pytest.approx(known.pdf(RATES), rel=1e-12)
    assert evaluate(law.variance, kappa=0, sigma=0.02, t=3) == pytest.approx(0.0012, rel=1e-12)


@pytest.mark.parametrize("sigma", [0.05, 0.2, 0.5])
def test_the_cir_limit_is_the_known_gamma(sigma):
    values = {"kappa": 0.4, "theta": 0.05, "sigma": sigma}
    known, law = scipy.stats.gamma(0.04 / sigma**2, scale=sigma**2 / 0.8), cir_limit()
    assert evaluate(law.density, r=RATES, **values) == pytest.approx(known.pdf(RATES), rel=1e-12)
    assert evaluate(law.mean, **values) == pytest.approx(known.mean(), rel=1e-12)
    assert evaluate(law.variance, **values) == pytest.approx(known.var(), rel=1e-12)


@pytest.mark.parametrize("law", [ou_variance, cir_limit])
def test_the_answer_leaves_no_residual(law):
    assert any(r"\text{residual} = 0" in step.equations for step in law().steps)
