import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from shortrate_core import InputError
from shortrate_core.models.squared_ou import SquaredOU


@pytest.mark.parametrize(
    "model", [SquaredOU(0.03, 0.5, 0.1, 1), SquaredOU(0.0, 0.5, 0.1, 2), SquaredOU(0.03, 0, 0.1, 5)]
)
def test_the_sum_of_squares_has_the_cir_law(model):
    sums = (model.components([0, 1, 3], 4000, seed=1) ** 2).sum(axis=1)
    assert sums[:, 0] == pytest.approx(model.r0)
    assert stats.kstest(sums[:, 2], model.cir.law(3.0).cdf).pvalue > 0.001


@pytest.mark.parametrize("share", [-3, 0, 0.5])
def test_the_generating_function_integrates_the_cir_density(share):
    model = SquaredOU(0.03, 0.5, 0.1, 4)
    mu = share * model.mgf_limit(2)
    exact = quad(lambda r: np.exp(mu * r) * model.cir.density(r, 2), 0, 1.5, points=[0.05])[0]
    assert model.mgf(mu, 2) == pytest.approx(exact, rel=1e-8)


def test_a_whole_float_counts_as_a_dimension():
    assert SquaredOU(0.03, 0.5, 0.1, 3.0).components([0, 1], 2.0, seed=1).shape == (2, 3, 2)


def test_bad_input():
    model = SquaredOU(0.03, 0.5, 0.1, 4)
    with pytest.raises(InputError, match="^mu is"):
        model.mgf(model.mgf_limit(2), 2)
    with pytest.raises(InputError, match="^d is 2.5"):
        SquaredOU(0.03, 0.5, 0.1, 2.5)
    with pytest.raises(InputError, match="^n_paths is 2.5"):
        model.components([0, 1], 2.5)
