import numpy as np
import pytest
from scipy import stats

import shortrate_core as sr
from shortrate_core.checks import generator
from shortrate_core.methods import simulation
from shortrate_core.methods.gamma_table import GammaTable, TabledGenerator


def assert_gamma(draws, shape):
    """A χ² test on bins that reach far into both tails, and the first two moments."""
    tail = 20 / draws.size * 2.0 ** np.arange(6)
    chances = np.r_[0, tail, np.linspace(0.02, 0.98, 200), 1 - tail[::-1], 1]
    counts, _ = np.histogram(draws, stats.gamma.ppf(chances, shape))
    assert stats.chisquare(counts, np.diff(chances) * draws.size).pvalue > 1e-3
    for miss in (draws - shape, (draws - shape) ** 2 - shape):
        assert abs(miss.mean()) < 4 * stats.sem(miss)


@pytest.mark.parametrize("shape", [1.0, 1.001, 1.72, 30.0, 5000.0])
@pytest.mark.parametrize("boxes", [{}, {"columns": 3, "box_area": 0.06}], ids=["usual", "coarse"])
def test_the_law_is_exact_however_coarse_the_boxes(shape, boxes):
    draws = GammaTable(shape, **boxes).draw(generator(1), 100_000 if boxes else 1_000_000)
    assert_gamma(draws, shape)


@pytest.mark.parametrize("shape", [0.05, 0.5, 0.999, 2.5, 1e9])
def test_a_run_of_requests_gets_fresh_variates_of_its_own_shape(shape):
    rng = TabledGenerator(np.random.SFC64(2))
    rng.standard_gamma(7.0, 60_000)
    rng.standard_gamma(7.0, 10)
    draws = np.concatenate([rng.standard_gamma(shape, (7001,)) for _ in range(40)])
    assert_gamma(draws, shape)
    assert np.unique(draws).size > draws.size - 10


def test_other_requests_are_left_to_numpy():
    ours, theirs = TabledGenerator(np.random.SFC64(3)), generator(3)
    for request in [(2.0,), (2.0, 100), (np.array([0.0, 3.0]),), (0.0, 70_000)]:
        assert np.array_equal(ours.standard_gamma(*request), theirs.standard_gamma(*request))


@pytest.mark.parametrize("freedom", [0.4, 1, 1.2, 3, 4.4, 9000, 1e6])
def test_a_large_simulation_has_the_exact_law(freedom, monkeypatch):
    monkeypatch.setattr(simulation, "_LARGE_JOB", 0)
    model = sr.CIR(0.03, 0.5, 0.125, 0.5 / freedom**0.5)
    paths = sr.simulate(model, [0, 1, 2], 60_000, seed=1, max_step=1)
    assert stats.kstest(paths.rates[:20_000, -1], model.law(2.0).cdf).pvalue > 1e-3
    gaps = paths.rates[:, -1] - model.mean(2)
    for miss in (gaps, gaps**2 - model.variance(2)):
        assert abs(miss.mean()) < 4 * stats.sem(miss)
