import pytest
import scipy

from shortrate_core import Affine, InputError
from shortrate_core.methods.affine_bound import height_above_bound


@pytest.mark.parametrize("beta", [-0.0002, 0.0, 0.0005])
def test_the_model_is_a_shifted_cir_with_a_gamma_limit(beta):
    eta, gamma, alpha = 0.02, 0.3, 0.02
    model = Affine(0.04, eta, gamma, alpha, beta)
    height, bound = height_above_bound(model), -beta / alpha
    assert height.zero_rate(7) + bound == pytest.approx(model.zero_rate(7), rel=1e-11)
    k = 2 * eta / alpha + 2 * beta * gamma / alpha**2
    assert height.feller_ratio == pytest.approx(k)
    limit = scipy.stats.gamma(k, loc=bound, scale=alpha / (2 * gamma))
    assert model.stationary_law().pdf(0.05) == pytest.approx(limit.pdf(0.05))


def test_models_without_such_a_height_are_refused():
    with pytest.raises(InputError, match="no bound"):
        height_above_bound(Affine(0.04, 0.02, 0.3, 0.0, 0.0001))
    with pytest.raises(InputError, match="gamma is 0"):
        height_above_bound(Affine(0.04, 0.02, 0.0, 0.01, 0.0001))
