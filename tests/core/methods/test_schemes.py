import numpy as np
import pytest
from scipy import stats

from shortrate_core import CIR, CKLS, Vasicek, simulate
from shortrate_core.methods.schemes import drift_slope, euler_step, moment_step

NORMALS = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)


def stepped(step, model, dt):
    return step(model, np.full(NORMALS.size, model.r0), 0.0, dt, NORMALS)


def test_the_slope_of_a_linear_drift():
    assert drift_slope(CIR(0.03, 0.7, 0.05, 0.1), np.array([0, 0.3]), 0) == pytest.approx(-0.7)


@pytest.mark.parametrize("kappa", [-0.2, 0.0, 2.0])
def test_the_moment_step_is_exact_for_vasicek(kappa):
    model = Vasicek(0.03, kappa, 0.05, 0.02)
    exact = model.mean(2) + np.sqrt(model.variance(2)) * NORMALS
    np.testing.assert_allclose(stepped(moment_step, model, 2.0), exact, atol=1e-8)


@pytest.mark.parametrize("r0", [0.0, 1e-4, 0.003, 0.05])
def test_the_moment_step_keeps_the_bound_and_both_moments(r0):
    model = CIR(r0, 0.3, 0.03, 0.3)
    rates = stepped(moment_step, model, 0.02)
    assert rates.min() >= 0
    assert (np.diff(rates[NORMALS > 0]) >= 0).all()
    assert rates.mean() == pytest.approx(model.mean(0.02), rel=1e-3)
    assert rates.var() == pytest.approx(model.variance(0.02), rel=5e-3)


def test_one_euler_step_errs_by_the_square_of_its_length():
    model = CIR(0.03, 0.5, 0.05, 0.1)
    coarse, fine = (stepped(euler_step, model, dt).mean() - model.mean(dt) for dt in (0.1, 0.05))
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize(("sigma", "max_step"), [(50.0, None), (150.0, 0.002)])
def test_a_volatility_that_outgrows_the_rate_throws_few_paths_to_the_bottom(sigma, max_step):
    """With dr = σr² dW, 1/r is the distance from the origin of a Brownian motion in space."""
    squares = stats.ncx2(3, (1 / 0.02 / sigma) ** 2 / 2, scale=sigma**2 * 2)
    lowest = 1 / np.sqrt(squares.ppf(0.975))
    model = CKLS(0.02, 0.0, 0.0, sigma, 2.0)
    rates = simulate(model, [0, 2], 10_000, seed=1, max_step=max_step).rates[:, -1]
    assert np.mean(rates < lowest) == pytest.approx(0.025, abs=0.02)
