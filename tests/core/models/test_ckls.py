import numpy as np
import pytest

from shortrate_core import CIR, CKLS, InputError, Vasicek, fokker_planck, simulate


@pytest.mark.parametrize(("gamma", "special"), [(0, Vasicek), (0.5, CIR)])
def test_the_special_cases_are_the_same_process(gamma, special):
    model, same = CKLS(0.03, 0.5, 0.05, 0.1, gamma), special(0.03, 0.5, 0.05, 0.1)
    r = np.array([-0.01, 0, 0.04])
    assert model.volatility(r) == pytest.approx(same.volatility(r))
    assert model.drift(r) == pytest.approx(same.drift(r))
    ours, theirs = (simulate(m, [0, 1, 2], 5, seed=1) for m in (model, same))
    assert np.array_equal(ours.discounts, theirs.discounts)


def test_without_reversion_gamma_one_is_lognormal():
    logs = np.log(simulate(CKLS(0.04, 0, 0.05, 0.3, 1), [0, 2], 20_000, seed=1).rates[:, 1] / 0.04)
    assert logs.mean() == pytest.approx(-0.09, abs=4 * 0.003)
    assert logs.std() == pytest.approx(0.3 * np.sqrt(2), abs=4 * 0.0021)


@pytest.mark.parametrize("gamma", [0.1, 0.25, 0.75, 1.0])
def test_paths_stay_at_or_above_zero_and_keep_the_mean(gamma):
    model = CKLS(0.0, 0.5, 0.03, 0.02 / 0.03**gamma, gamma)
    rates = simulate(model, [0, 1, 2], 10_000, seed=1).rates
    assert rates.min() >= 0
    assert rates[:, 2].mean() == pytest.approx(model.mean(2), abs=4 * rates[:, 2].std() / 100)


def test_bad_input():
    assert CKLS(-0.01, -0.1, -0.01, 0.01, 0).r0 == -0.01
    with pytest.raises(InputError, match="r0 is -0.01"):
        CKLS(-0.01, 0.5, 0.05, 0.1, 1)
    with pytest.raises(InputError, match="gamma is -1"):
        CKLS(0.01, 0.5, 0.05, 0.1, -1)
    with pytest.raises(InputError, match="closed form only up to 1"):
        CKLS(0.01, 0.5, 0.05, 0.1, 1.5).mean(1)


@pytest.mark.parametrize("gamma", [0.02, 0.1, 0.25])
def test_paths_rest_at_zero_as_often_as_the_solver_says(gamma):
    model, levels = CKLS(0.02, 0.5, 0.02, 0.03 / 0.02**gamma, gamma), [0.001, 0.005, 0.03, 0.06]
    rates = simulate(model, [0, 3], 10_000, seed=1).rates[:, 1:]
    solved = fokker_planck(model, [3]).cdf(levels)[0]
    assert solved[0] > 0.3
    assert (rates < levels).mean(axis=0) == pytest.approx(solved, abs=0.025)


@pytest.mark.parametrize("gamma", [0, 0.5, 1])
@pytest.mark.parametrize(("kappa", "sigma"), [(0.5, 0.1), (0.0, 0.2), (0.02, 0.2), (0.04, 0.2)])
def test_the_variance_is_that_of_the_solved_density(gamma, kappa, sigma):
    model = CKLS(0.03, kappa, 0.05, sigma, gamma)
    assert model.variance([1, 5]) == pytest.approx(fokker_planck(model, [1, 5]).variance(), 2e-3)
    with pytest.raises(InputError, match="only at 0, 0.5 and 1"):
        CKLS(0.03, kappa, 0.05, sigma, 0.75).variance(1)
