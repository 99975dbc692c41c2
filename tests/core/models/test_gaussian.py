import numpy as np
import pytest
from scipy.integrate import quad

from shortrate_core import Steps
from shortrate_core.models.gaussian import GaussianFactor

SIGMA = Steps([1, 4], [0.02, 0.0, 0.01])


@pytest.mark.parametrize("kappa", [-0.2, 0.0, 0.7])
@pytest.mark.parametrize(("start", "end"), [(0, 0.5), (0.5, 6), (2, 3), (5, 5)])
def test_a_move_matches_its_ito_integrals(kappa, start, end):
    def integral(f):
        return pytest.approx(quad(f, start, end, points=[1, 4])[0], rel=1e-10, abs=1e-18)

    def left(s):
        return np.exp(-kappa * (end - s))

    def gathered(s):
        return (1 - left(s)) / kappa if kappa else end - s

    move = GaussianFactor(kappa, SIGMA, eta=0.01).gaussian_move(start, end)
    assert (move.remaining, move.loading) == pytest.approx((left(start), gathered(start)))
    assert move.offset == integral(lambda s: 0.01 * left(s))
    assert move.integral_offset == integral(lambda s: 0.01 * gathered(s))
    assert move.variance == integral(lambda s: (SIGMA(s) * left(s)) ** 2)
    assert move.covariance == integral(lambda s: SIGMA(s) ** 2 * left(s) * gathered(s))
    assert move.integral_variance == integral(lambda s: (SIGMA(s) * gathered(s)) ** 2)


def test_the_exact_step_has_the_law_of_the_move():
    factor, z = GaussianFactor(0.7, SIGMA, eta=0.01), np.array([0.0, 1.0])
    move = factor.gaussian_move(0.5, 6.0)
    expected = move.remaining * 0.03 + move.offset + np.sqrt(move.variance) * z
    assert factor.exact_step(np.full(2, 0.03), 0.5, 6.0, z, None) == pytest.approx(expected)
    assert factor.breaks == (1, 4)
    assert not factor.time_homogeneous
