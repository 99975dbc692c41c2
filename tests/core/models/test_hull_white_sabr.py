from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.integrate import quad

import shortrate_core as sr
from shortrate_core.methods.mixing import mixtures
from shortrate_core.methods.mixing_averages import refit, tails
from shortrate_core.models.hull_white_sabr import HullWhiteSABR
from shortrate_core.pricing.caps import cap
from shortrate_core.pricing.smile import REDUCTIONS, caplet_smile, hull_white_smile

CURVE = sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
MODEL = HullWhiteSABR(CURVE, 0.2, 0.015, 0.6, 0.8, -0.5)
STRIKES = np.array([0.01, 0.043, 0.07])


def within(found, expected, error):
    return np.all(np.abs(np.subtract(found, expected)) <= 4 * np.asarray(error))


@cache
def euler():
    """x and ∫x at 2 years, and ∫x at 2.25, by Euler steps on the equations as they are written."""
    rng, n, dt = np.random.default_rng(7), 100_000, 1 / 80
    x, integral, v = np.zeros(n), np.zeros(n), np.ones(n)
    for step in range(1, 181):
        dZ, other = rng.standard_normal((2, n)) * np.sqrt(dt)
        dx = -0.2 * x * dt + 0.015 * v**0.8 * (-0.5 * dZ + np.sqrt(0.75) * other)
        integral, x, v = integral + (x + dx / 2) * dt, x + dx, v + 0.6 * v * dZ
        if step == 160:
            at_expiry = x, integral
    return *at_expiry, integral


def test_caplets_match_euler_paths():
    x, early, late = euler()
    short = CURVE.discount(2) * np.exp(-early) / np.exp(-early).mean()
    long = CURVE.discount(2.25) * np.exp(-late) / np.exp(-late).mean()
    # The period's bond by regression, rather than by the formula under test.
    slope, level = np.polyfit(x, np.log(long / short), 1)
    bond = np.exp(level + slope * x)
    bond *= CURVE.discount(2.25) / np.mean(short * bond)
    found = caplet_smile(MODEL, STRIKES, 2, 2.25, 40_000, 1)
    for K, price, error in zip(STRIKES, found.prices, found.price_errors, strict=True):
        swap = short * (1 - (1 + K / 4) * bond)
        samples = np.maximum(swap if found.forward < K else -swap, 0)
        expected = samples.mean() + max(swap.mean(), 0)
        assert within(price, expected, np.hypot(error, samples.std() / np.sqrt(x.size)))


def test_tails_match_euler_paths():
    x, levels = euler()[0], np.array([-0.06, -0.03, 0.0, 0.03, 0.05])
    found = tails(MODEL, 2, levels, 40_000, 1)
    counted = np.array([np.mean(x < level if level < 0 else x > level) for level in levels])
    assert within(found.beyond, counted, np.hypot(found.std_error, np.sqrt(counted / x.size)))
    assert found.density[2] == pytest.approx(np.mean(abs(x) < 0.002) / 0.004, rel=0.04)


@pytest.mark.parametrize("off", [{"alpha": 0.0}, {"beta": 0.0}])
@pytest.mark.parametrize(("kappa", "chi"), [(0.2, -0.5), (0.0, 0.0), (-0.05, 1.0)])
def test_a_still_volatility_gives_hull_white_back(off, kappa, chi):
    model = replace(MODEL, kappa=kappa, chi=chi, sigma=sr.Steps([0.7], [0.02, 0.01]), **off)
    gaussian, T = model.hull_white, np.array([0.0, 1.0, 10.0])
    exact = [cap(gaussian, K, [2, 2.25]) for K in STRIKES]
    assert caplet_smile(model, STRIKES, 2, 2.25, 500, 1).prices == pytest.approx(exact, rel=1e-9)
    uncontrolled = caplet_smile(model, STRIKES, 2, 2.25, 20_000, 1, reduction="conditional")
    assert within(uncontrolled.prices, exact, uncontrolled.price_errors + 1e-15)
    fit = refit(model, T, 500, 1)
    assert fit.shift == pytest.approx(gaussian.shift(T), rel=1e-10)
    assert fit.shift_integral == pytest.approx(gaussian.shift_integral(T), rel=1e-10)
    below = gaussian.law(2).cdf(gaussian.mean(2) - 0.03)
    assert tails(model, 2, [-0.03], 500, 1).beyond == pytest.approx(below, rel=1e-9)


@pytest.mark.parametrize("reduction", REDUCTIONS)
def test_the_standard_errors_match_the_scatter_between_seeds(reduction):
    runs = [
        caplet_smile(MODEL, STRIKES, 2, 2.25, 1500, seed, reduction=reduction) for seed in range(60)
    ]
    scatter = np.std([run.vols for run in runs], axis=0, ddof=1)
    assert scatter == pytest.approx(np.mean([run.vol_errors for run in runs], axis=0), rel=0.3)


def test_the_fit_has_honest_errors_and_a_shift_that_is_the_slope_of_its_integral():
    fits = [refit(MODEL, [2.9, 3.0, 3.1], 1000, seed) for seed in range(40)]
    scatter = np.std([fit.shift_integral[1] for fit in fits], ddof=1)
    assert scatter == pytest.approx(np.mean([fit.std_error[1] for fit in fits]), rel=0.35)
    slope = np.mean([(fit.shift_integral[2] - fit.shift_integral[0]) / 0.2 for fit in fits])
    assert np.mean([fit.shift[1] for fit in fits]) == pytest.approx(slope, abs=2e-5)


def test_simulated_paths_reprice_the_curve_where_the_old_shift_does_not():
    model, T = replace(MODEL, sigma=0.02, beta=1.0, ceiling=4.0), np.array([0.0, 3.0, 8.0])
    paths = sr.simulate(model, T, 60_000, 1)
    mean, error = paths.discounts.mean(0), paths.discounts.std(0) / np.sqrt(60_000)
    assert within(mean, CURVE.discount(T), error)
    lift = refit(model, T, 4000, 1).shift_integral - model.hull_white.shift_integral(T)
    assert not within(mean * np.exp(lift), CURVE.discount(T), error)
    assert paths.rates[:, 0] == pytest.approx(model.r0)
    assert paths.volatilities.max() == pytest.approx(0.08)


def test_the_variance_matches_quadrature_and_simulation():
    model = replace(MODEL, sigma=sr.Steps([1.0], [0.02, 0.01]), alpha=sr.Steps([0.5], [0.2, 0.5]))

    def integrand(s):
        spent = 0.04 * min(s, 0.5) + 0.25 * max(s - 0.5, 0)
        return model.sigma(s) ** 2 * np.exp(-0.4 * (3 - s) + 0.8 * 0.6 * spent)

    exact = quad(integrand, 0, 3, points=[0.5, 1])[0]
    assert model.variance_without_ceiling([0, 3]) == pytest.approx([0, exact])
    ((law, _),) = mixtures(model, [3], 40_000, np.random.default_rng(1), mirrored=False)
    squares = law.mean**2 + law.variance
    assert within(squares.mean(), exact, squares.std() / 200)


def test_a_short_caplet_follows_the_expansion_of_normal_sabr():
    alpha, chi, T, K = 0.6, -0.4, 0.5, np.array([-0.01, -0.004, 0.004, 0.01])
    model = HullWhiteSABR(sr.Curve.flat(0.0), 0.0, 0.01, alpha, 1.0, chi)
    z = alpha / 0.01 * K
    root = np.sqrt(1 + 2 * chi * z + z * z)
    y = np.log((root + z + chi) / (1 + chi))
    to_first_order_in_time = 0.01 * z / y * (1 + T * (alpha / y) ** 2 * np.log(root**0.5 * y / z))
    found = caplet_smile(model, K, T, T + 0.01, 60_000, 1).vols
    assert found == pytest.approx(to_first_order_in_time, rel=0.002)


def test_the_hull_white_line_is_all_but_flat():
    vols = hull_white_smile(MODEL.hull_white, STRIKES, 2, 2.25).vols
    assert vols[2] / vols[0] - 1 == pytest.approx(0.06 * 0.25 / 2, rel=0.02)


def test_no_volatility_and_lost_prices_give_no_implied_volatility():
    still = caplet_smile(replace(MODEL, sigma=0.0), STRIKES, 2, 2.25, 100, 1)
    intrinsic = CURVE.discount(2.25) / 4 * np.maximum(still.forward - STRIKES, 0)
    assert still.prices == pytest.approx(intrinsic)
    assert np.isnan([*still.vols, *caplet_smile(MODEL, [0.6], 2, 2.25, 1000, 1).vols]).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(MODEL, chi=1.5), "chi"),
        (lambda: replace(MODEL, alpha=-0.1), "alpha"),
        (lambda: replace(MODEL, ceiling=1), "ceiling"),
        (lambda: replace(MODEL, curve=0.04), "curve"),
        (lambda: caplet_smile(MODEL, STRIKES, 0, 0.25), "start"),
        (lambda: caplet_smile(MODEL, STRIKES, 1, 5), "end − start"),
        (lambda: caplet_smile(MODEL, STRIKES, 1, 2, 101), "even"),
        (lambda: caplet_smile(MODEL, STRIKES, 1, 2, 10**9), "n_paths"),
        (lambda: caplet_smile(MODEL, STRIKES, 1, 2, reduction="magic"), "reduction"),
        (lambda: caplet_smile(MODEL.hull_white, STRIKES, 1, 2), "HullWhiteSABR"),
        (lambda: refit(MODEL, [1e9]), "over the limit"),
        (lambda: tails(replace(MODEL, sigma=0.0), 1, [0.0]), "no density"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sr.InputError, match=message):
        call()
