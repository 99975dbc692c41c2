import numpy as np
import pytest
from scipy import stats

import shortrate_core as sr
from shortrate_core.methods.simulation import sample_mean

VASICEK, CIR = sr.Vasicek(0.03, 0.4, 0.05, 0.03), sr.CIR(0.03, 0.5, 0.05, 0.15)
CURVE = sr.Curve.nelson_siegel(0.05, -0.03, 0.02, 2.0)
GAUSSIAN = [
    VASICEK,
    sr.Vasicek(-0.01, 0.0, 0.05, 0.02),
    sr.Vasicek(0.02, -0.1, 0.01, 0.01),
    sr.HoLee(CURVE, 0.015),
    sr.HullWhite(CURVE, 0.2, sr.Steps([1, 4], [0.03, 0.0, 0.02])),
]
SQUARE_ROOT = [
    CIR,
    sr.CIR(0.03, 0.2, 0.02, 0.2),
    sr.CIR(0.0, 0.5, 0.05, 0.3),
    sr.Affine(-0.01, 0.01, -0.05, 0.01, 0.0003),
]


def assert_mean(samples, exact):
    estimate = sample_mean(samples)
    assert estimate.value == pytest.approx(exact, abs=4 * estimate.std_error)


@pytest.mark.parametrize("times", [[0, 10], [0, 1e-9, 0.3, 7, 10], np.linspace(0, 10, 21)])
@pytest.mark.parametrize("model", GAUSSIAN)
def test_gaussian_discount_factors_are_exact_on_any_grid(model, times):
    paths = sr.simulate(model, times, 40_000, seed=1)
    rate, discount = paths.rates[:, -1], paths.discounts[:, -1]
    assert_mean(discount, model.bond_price(10))
    assert_mean(rate, model.mean(10))
    assert_mean((rate - model.mean(10)) ** 2, model.variance(10))
    # These two hold only if the rate and its integral have the right joint law.
    assert_mean(discount * (rate - model.forward_rate(10)), 0)
    assert_mean(discount * model.bond_price(13, 10, rate), model.bond_price(13))


@pytest.mark.parametrize("model", SQUARE_ROOT)
def test_one_long_step_has_the_exact_law(model):
    rates = sr.simulate(model, [0, 4], 10_000, seed=1, max_step=4).rates[:, 1]
    assert rates.min() >= model.lower_bound
    assert stats.kstest(rates, model.law(4.0).cdf).pvalue > 0.001


@pytest.mark.parametrize("scheme", ["auto", "moments"])
@pytest.mark.parametrize("model", [*SQUARE_ROOT, sr.CIR(0.03, 0.0, 0.05, 0.2), *GAUSSIAN[::4]])
def test_a_coarse_grid_is_refined_to_price_the_bond(model, scheme):
    paths = sr.simulate(model, [0, 3], 4000, seed=2, scheme=scheme)
    assert_mean(paths.discounts[:, 1], model.bond_price(3))


@pytest.mark.parametrize("kind", [sr.Vasicek, sr.CIR])
@pytest.mark.parametrize("sigma", [0.0, 1e-12, 1e-160])
def test_without_noise_every_path_is_the_mean(kind, sigma):
    for model in (kind(0.02, 0.5, 0.05, sigma), kind(0.02, 0.0, 0.05, sigma)):
        paths = sr.simulate(model, [0, 0.5, 7], 3, seed=1)
        assert paths.rates[0] == pytest.approx(model.mean(paths.times), abs=1e-10)
        assert paths.discounts[0] == pytest.approx(model.bond_price(paths.times), rel=1e-5)


@pytest.mark.parametrize("model", [VASICEK, CIR, sr.CKLS(0.03, 0.5, 0.05, 0.3, 1)])
def test_shapes_starts_and_seeds(model):
    first, again, other = (sr.simulate(model, [0, 1, 2], 4, seed) for seed in (1, 1, 2))
    assert first.rates.shape == first.discounts.shape == (4, 3)
    assert (first.rates[:, 0] == model.r0).all()
    assert (first.discounts[:, 0] == 1).all()
    assert np.array_equal(first.discounts, again.discounts)
    assert not np.array_equal(first.rates, other.rates)
    assert sr.simulate(model, [0], 1).discounts.tolist() == [[1.0]]


@pytest.mark.parametrize("model", [VASICEK, CIR])
def test_discounts_ignore_what_the_caller_later_does_to_the_arrays(model):
    times = np.array([0.0, 1.0, 2.0])
    expected = sr.simulate(model, times, 4, seed=1).discounts
    paths = sr.simulate(model, times, 4, seed=1)
    times *= 2
    assert paths.times.tolist() == [0, 1, 2]
    with pytest.raises(ValueError, match="read-only"):
        paths.rates[:] *= 100
    assert np.array_equal(paths.discounts, expected)


def test_one_seed_gives_all_models_the_same_shocks():
    moves = [sr.simulate(m, [0, 0.01], 500, seed=3).rates[:, 1] for m in (VASICEK, CIR)]
    assert np.corrcoef(moves)[0, 1] > 0.99


def test_euler_is_the_textbook_step():
    rates = sr.simulate(VASICEK, [0, 2], 40_000, seed=1, scheme="euler").rates[:, 1]
    assert_mean(rates, 0.03 + 0.4 * 0.02 * 2)
    assert_mean((rates - 0.046) ** 2, 0.03**2 * 2)
    assert sr.simulate(SQUARE_ROOT[1], [0, 2], 100, seed=1, scheme="euler").rates.min() == 0


def test_a_sample_mean():
    estimate = sample_mean([1, 2, 3, 6])
    assert (estimate.value, estimate.std_error) == pytest.approx((3, stats.sem([1, 2, 3, 6])))
    with pytest.raises(sr.InputError, match="samples"):
        sample_mean([1])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"times": [1, 2]}, "Put 0 first"),
        ({"times": [0, 2, 1]}, "must increase"),
        ({"times": []}, "one or more"),
        ({"times": [0, 1e9]}, "over the limit"),
        ({"n_paths": 0}, "n_paths"),
        ({"n_paths": 10**10}, "n_paths"),
        ({"seed": -1}, "seed"),
        ({"scheme": "milstein"}, "Choose from"),
        ({"max_step": 0}, "max_step"),
        ({"model": VASICEK, "max_step": -1}, "max_step"),
        ({"model": "vasicek"}, "model"),
        ({"model": sr.Vasicek(0.03, -1, 0.05, 0.01), "times": range(900)}, "exploded"),
        ({"model": sr.Vasicek(0.03, 3, 0.05, 0.01), "times": range(99), "scheme": "euler"}, "expl"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(sr.InputError, match=message):
        sr.simulate(**({"model": CIR, "times": [0, 1], "n_paths": 10} | change))


@pytest.mark.parametrize("model", [CIR, sr.CIRPlusPlus(CURVE, 0.01, 0.5, 0.02, 0.1)])
def test_discounts_are_the_same_whether_or_not_every_step_is_kept(model):
    every = sr.simulate(model, np.linspace(0, 2, 33), 50, seed=4, max_step=1 / 16)
    few = sr.simulate(model, [0, 1, 2], 50, seed=4, max_step=1 / 16)
    assert every.rates[:, ::16] == pytest.approx(few.rates, rel=1e-13)
    assert every.discounts[:, ::16] == pytest.approx(few.discounts, rel=1e-13)
