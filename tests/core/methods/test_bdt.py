import itertools
import pickle

import mpmath
import numpy as np
import pytest

from shortrate_core.checks import InputError
from shortrate_core.methods.bdt import BDTFitError, bdt_from_rate_vols, bdt_from_yield_vols
from shortrate_core.methods.bdt_analysis import (
    node_probabilities,
    reprice,
    search_history,
    volatility_readings,
)
from shortrate_core.methods.bdt_inputs import inputs_by_step

YIELDS, VOLS = [0.10, 0.11, 0.12, 0.125, 0.13], [0.19, 0.18, 0.17, 0.16]
BOTH = pytest.mark.parametrize("fit", [bdt_from_rate_vols, bdt_from_yield_vols])


def test_textbook_tree():
    tree = bdt_from_yield_vols(YIELDS, VOLS)
    assert tree.rates[1] == pytest.approx([0.0979, 0.1432], abs=5e-5)
    assert tree.rates[2] == pytest.approx([0.0976, 0.1377, 0.1942], abs=5e-5)
    assert tree.sigmas[:2] == pytest.approx([0.19, 0.172], abs=5e-4)


def test_second_step_solves_its_equations_written_out_in_mpmath():
    tree = bdt_from_yield_vols(YIELDS, VOLS)
    down, up = tree.rates[1]

    def equations(middle, sigma):
        d = [1 / (1 + middle * mpmath.exp(k * sigma)) for k in (-2, 0, 2)]
        b_down, b_up = (d[0] + d[1]) / 2 / (1 + down), (d[1] + d[2]) / 2 / (1 + up)
        ratio = (b_up**-0.5 - 1) / (b_down**-0.5 - 1)
        return (b_down + b_up) / 2 / 1.1 - 1.12**-3, mpmath.log(ratio) / 2 - 0.18

    with mpmath.workdps(30):
        middle, sigma = mpmath.findroot(equations, (0.13, 0.2))
    assert tree.rates[2][1] == pytest.approx(float(middle), rel=1e-11)
    assert tree.sigmas[1] == pytest.approx(float(sigma), rel=1e-11)


@BOTH
def test_state_prices_are_sums_over_paths(fit):
    tree = fit(YIELDS, VOLS, dt=0.5)
    expected = np.zeros(6)
    for moves in itertools.product((0, 1), repeat=5):
        nodes = np.cumsum((0, *moves))
        growth = np.prod([1 + tree.rates[n][nodes[n]] / 2 for n in range(5)])
        expected[nodes[-1]] += 1 / 32 / growth
    assert tree.state_prices[5] == pytest.approx(expected, rel=1e-13)
    assert expected.sum() == pytest.approx(1.13**-2.5, rel=1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_random_inputs_are_repriced_and_the_two_fits_invert_each_other(seed):
    random = np.random.default_rng(seed)
    steps, dt = random.integers(2, 30), random.choice([1, 0.5, 1 / 12])
    forwards = 10 ** random.uniform(-3, -0.7) * random.lognormal(0, 0.5, steps)
    yields = np.expm1(np.cumsum(forwards) / np.arange(1, steps + 1))
    sigmas = random.uniform(0, 0.5, steps - 1) * (random.random(steps - 1) > 0.1)
    tree = bdt_from_rate_vols(yields, sigmas, dt)
    back = reprice(tree)
    assert back.yields == pytest.approx(yields, abs=1e-12)
    assert back.rate_vols == pytest.approx(sigmas, abs=1e-12)
    again = bdt_from_yield_vols(yields, np.maximum(back.yield_vols, 0), dt)
    assert again.sigmas == pytest.approx(sigmas, abs=1e-6)
    assert reprice(again).yield_vols == pytest.approx(back.yield_vols, abs=1e-9)
    assert reprice(again).yields == pytest.approx(yields, abs=1e-12)


@pytest.mark.parametrize(("dt", "sigma"), [(1 / 12, 0.15), (1.0, 0.8)])
def test_360_steps_keep_their_relative_accuracy(dt, sigma):
    tree = bdt_from_rate_vols([0.1] * 360, [sigma] * 359, dt)
    assert reprice(tree).prices == pytest.approx(1.1 ** -(tree.times + dt), rel=1e-11, abs=0)


def test_smooth_inputs_need_one_correction_a_step():
    tree = bdt_from_rate_vols([0.1] * 360, [0.15] * 359, 1 / 12)
    assert np.mean([len(tried) for tried in tree.tried_levels]) < 2.1


@BOTH
def test_without_volatility_the_rates_are_the_forward_rates(fit):
    tree = fit(YIELDS[:3], [0, 0])
    assert tree.rates[2] == pytest.approx([1.12**3 / 1.11**2 - 1] * 3, rel=1e-12)
    assert fit([0.1], []).rates[0] == pytest.approx([0.1])


@BOTH
def test_a_negative_forward_rate_keeps_the_steps_before_it(fit):
    with pytest.raises(BDTFitError, match=r"3-year.*forward rate of -8\.70%") as failure:
        fit([0.10, 0.11, 0.04, 0.12], VOLS[:3])
    error = pickle.loads(pickle.dumps(failure.value))
    assert (error.maturity, error.tree.steps) == (3, 2)
    assert error.tree.rates[1] == pytest.approx([0.0979, 0.1432], abs=5e-5)
    with pytest.raises(BDTFitError, match="1-year") as failure:
        fit([-0.01, 0.02], [0.1])
    assert failure.value.tree.steps == 0


def test_the_least_yield_volatility_is_that_of_a_step_without_spread():
    least = reprice(bdt_from_rate_vols(YIELDS[:3], [0.19, 0])).yield_vols[1]
    assert bdt_from_yield_vols(YIELDS[:3], [0.19, least + 1e-6]).sigmas[1] < 1e-5
    with pytest.raises(BDTFitError, match=f"too low.*{least:.3%}"):
        bdt_from_yield_vols(YIELDS[:3], [0.19, least - 1e-6])


def test_other_failures_give_their_reason():
    with pytest.raises(BDTFitError, match="too high") as failure:
        bdt_from_yield_vols([0.1] * 60, [0.2] * 59)
    assert reprice(failure.value.tree).yield_vols == pytest.approx(0.2, abs=1e-9)
    with pytest.raises(BDTFitError, match="too far apart"):
        bdt_from_rate_vols([0.1] * 100, [5] * 99)
    with pytest.raises(BDTFitError, match="too near zero"):
        bdt_from_yield_vols([1e-7, 1e-7], [4])


@BOTH
@pytest.mark.parametrize(
    "arguments",
    [
        ([], []),
        ([0.1, 0.1], []),
        ([0.1, np.nan], [0.1]),
        ([0.1, 0.1], [-0.1]),
        ([10, 11], [19]),
        ([[0.1, 0.1]], [0.1]),
        ([0.1, 0.1], [0.1], 0),
        ([0.1] * 2001, [0.1] * 2000),
        ([4] * 2000, [0] * 1999),
    ],
)
def test_bad_input_is_refused(fit, arguments):
    with pytest.raises(InputError):
        fit(*arguments)


def test_the_search_closes_in_on_both_equations():
    trials = search_history(bdt_from_yield_vols(YIELDS, VOLS), 2)
    misses = [abs(t.price - 1.12**-3) + abs(t.yield_vol - 0.18) for t in trials]
    assert misses[0] > 1e-3
    assert misses == sorted(misses, reverse=True)
    assert misses[-1] < 1e-12


def test_sigma_is_the_implied_volatility_and_not_an_accumulated_one():
    readings = volatility_readings(bdt_from_rate_vols([0.1] * 4, [0.3, 0.2, 0.1], dt=0.5))
    assert readings.implied == pytest.approx([0.3, 0.2, 0.1])
    assert readings.accumulated == pytest.approx(np.sqrt([0.09, 0.13 / 2, 0.14 / 3]))
    assert readings.reversion == pytest.approx(2 * np.log([1.5, 2]))
    assert node_probabilities(3) == pytest.approx([1 / 8, 3 / 8, 3 / 8, 1 / 8])


def test_interpolation_keeps_the_quotes_and_positive_forward_rates():
    inputs = inputs_by_step([1, 2, 5], [0.10, 0.051, 0.08], [2, 5], [0.2, 0.1], 1 / 12)
    assert inputs.yields[[11, 23, 59]] == pytest.approx([0.10, 0.051, 0.08])
    assert inputs.vols[[0, 22, 58]] == pytest.approx([0.2, 0.2, 0.1])
    assert (np.diff(inputs.prices) < 0).all()
    with pytest.raises(InputError, match="372 steps"):
        inputs_by_step([1, 31], [0.1, 0.1], [31], [0.1], 1 / 12, max_steps=360)


@pytest.mark.parametrize("seed", range(12))
def test_state_prices_follow_from_the_rates_on_awkward_curves(seed):
    random = np.random.default_rng(seed)
    steps, dt = 360, random.choice([1 / 250, 1 / 12, 0.5])
    jumps = np.repeat(random.lognormal(0, 1, 12), 30) * random.lognormal(0, 0.3 * (seed % 2), steps)
    forwards = np.minimum(10 ** random.uniform(-5, -1) * jumps, 0.5)
    yields = np.expm1(np.cumsum(forwards) / np.arange(1, steps + 1))
    tree = bdt_from_rate_vols(yields, np.linspace(*random.uniform(0, 0.8, 2), steps - 1), dt)
    prices = np.ones(1)
    for n, rates in enumerate(tree.rates):
        prices = np.convolve(prices / (1 + rates * dt), [0.5, 0.5])
        assert prices.sum() == pytest.approx(np.exp(-forwards[: n + 1].sum() * dt), 2e-13, 0)
        assert np.abs(tree.state_prices[n + 1] - prices).sum() < 2e-13 * prices.sum()
