"""The Fokker–Planck solver against SciPy's distributions, moment formulas and simulation."""

import math

import numpy as np
import pytest
from scipy import stats

import shortrate_core as sr

VASICEK = sr.Vasicek(0.02, 0.5, 0.05, 0.015)


def textbook_law(model, t):
    kept = math.exp(-model.kappa * t)
    if isinstance(model, sr.Vasicek):
        variance = model.sigma**2 * ((1 - kept**2) / (2 * model.kappa) if model.kappa else t)
        return stats.norm(model.theta + (model.r0 - model.theta) * kept, math.sqrt(variance))
    scale = model.sigma**2 * (1 - kept) / (4 * model.kappa)
    freedom = 4 * model.kappa * model.theta / model.sigma**2
    return stats.ncx2(freedom, model.r0 * kept / scale, scale=scale)


def l1_error(model, t, cells=400):
    solved = sr.fokker_planck(model, [t], cells=cells)
    exact = np.diff(textbook_law(model, t).cdf(solved.edges))
    return np.abs(solved.density[0] * np.diff(solved.edges) - exact).sum() + 1 - exact.sum()


SMOOTH = {
    "Vasicek": VASICEK,
    "no pull": sr.Vasicek(0.02, 0.0, 0.05, 0.015),
    "narrow and far from θ": sr.Vasicek(0.2, 3.0, 0.05, 0.0005),
    "CIR": sr.CIR(0.02, 0.5, 0.05, 0.08),
    "Feller broken": sr.CIR(0.02, 0.5, 0.05, 0.3),
    "from zero": sr.CIR(0.0, 0.5, 0.05, 0.08),
    "from zero, Feller broken": sr.CIR(0.0, 0.5, 0.05, 0.4),
}


@pytest.mark.parametrize("model", SMOOTH.values(), ids=SMOOTH)
def test_the_error_against_the_exact_law_is_small_and_of_second_order(model):
    errors = np.array([l1_error(model, 2.0, cells) for cells in (100, 200, 400)])
    assert errors[-1] < 2e-4
    assert -np.diff(np.log2(errors)) == pytest.approx([2, 2], abs=0.2)


def test_a_density_that_runs_away_reaches_second_order_on_finer_grids():
    model = sr.Vasicek(-0.01, -0.2, 0.03, 0.01)
    errors = np.array([l1_error(model, 2.0, cells) for cells in (200, 400, 800)])
    assert errors[-1] < 1e-4
    assert -np.diff(np.log2(errors)) == pytest.approx([2, 2], abs=0.05)


@pytest.mark.parametrize(
    "model",
    [
        sr.Vasicek(0.03, -0.1, 0.05, 0.01),
        sr.Vasicek(0.05, -0.3, 0.05, 0.002),
        sr.HullWhite(sr.Curve.flat(0.04), -0.1, 0.01),
    ],
)
def test_a_density_that_is_pulled_apart_for_thirty_years_stays_accurate(model):
    times, p = np.array([1.0, 5.0, 30.0]), np.linspace(0.01, 0.99, 50)
    solved = sr.fokker_planck(model, times)
    assert np.abs(solved.cdf_by_time(model.law(times[:, None]).quantile(p)) - p).max() < 2e-4
    assert solved.variance() == pytest.approx(model.variance(times), rel=1e-3)


def test_a_rising_drift_with_a_volatility_that_varies_has_its_exact_moments():
    """With dr = br dt + √(s² + c²r²) dW from 0, the variance obeys w′ = (2b + c²)w + s²."""
    solved = sr.fokker_planck(sr.FormulaModel("0.1*r", "sqrt(0.0001 + 0.01*r^2)", 0.0), [20])
    assert solved.variance()[0] == pytest.approx(1e-4 * math.expm1(0.21 * 20) / 0.21, rel=2e-3)


@pytest.mark.parametrize("sigma", [0.2, 0.3, 0.5])
def test_a_pile_up_on_a_moving_floor_has_its_exact_shape(sigma):
    model, times = sr.CIRPlusPlus(sr.Curve.flat(0.04), 0.01, 0.2, 0.02, sigma), np.array([1, 30.0])
    solved, heights = sr.fokker_planck(model, times), np.geomspace(1e-14, 0.1, 40)
    exact = [textbook_law(model.factor, t).cdf(heights) for t in times]
    assert np.abs(solved.cdf_by_time(model.shift(times)[:, None] + heights) - exact).max() < 3e-3


def test_quantiles_invert_the_cdf_within_a_pile_up():
    solved, p = sr.fokker_planck(sr.CIR(0.01, 0.2, 0.02, 0.5), [5]), np.array([0.05, 0.2, 0.4])
    assert solved.cdf(solved.quantile(p)[0])[0] == pytest.approx(p, abs=1e-9)


def test_far_below_the_feller_condition_the_error_is_still_under_a_thousandth():
    assert l1_error(sr.CIR(0.02, 0.5, 0.05, 0.5), 2.0) < 1e-3


def test_an_absorbing_zero_collects_its_exact_probability():
    r0, kappa, sigma, t = 0.02, 0.5, 0.15, 3.0
    absorbed = math.exp(-2 * kappa * r0 / (sigma**2 * math.expm1(kappa * t)))
    solved = sr.fokker_planck(sr.CIR(r0, kappa, 0.0, sigma), [t])
    assert solved.cdf(1e-7)[0] == pytest.approx(absorbed, abs=2e-4)
    assert solved.cdf(0.0)[0] == 0


def test_ckls_with_elasticity_one_has_the_exact_first_two_moments():
    r0, kappa, theta, sigma, t = 0.02, 0.5, 0.05, 0.3, 3.0
    solved = sr.fokker_planck(sr.CKLS(r0, kappa, theta, sigma, 1.0), [t])
    # The second moment obeys m₂′ = 2κθ·m₁ − (2κ − σ²)·m₂.
    a = 2 * kappa - sigma**2
    steady = theta * -math.expm1(-a * t) / a
    fading = (r0 - theta) * (math.exp(-kappa * t) - math.exp(-a * t)) / (a - kappa)
    second = r0**2 * math.exp(-a * t) + 2 * kappa * theta * (steady + fading)
    mean = theta + (r0 - theta) * math.exp(-kappa * t)
    assert solved.mean()[0] == pytest.approx(mean, abs=1e-6)
    assert solved.expectation(np.square)[0] == pytest.approx(second, rel=1e-4)
    assert solved.variance()[0] == pytest.approx(second - mean**2, rel=1e-3)


def test_driftless_ckls_with_elasticity_one_is_lognormal():
    solved = sr.fokker_planck(sr.CKLS(0.04, 0.0, 0.05, 0.4, 1.0), [4.0])
    law = stats.lognorm(0.8, scale=0.04 * math.exp(-0.32))
    assert solved.cdf(solved.edges)[0] == pytest.approx(law.cdf(solved.edges), abs=1e-4)


def test_driftless_ckls_with_elasticity_two_is_an_inverse_bessel_process():
    """Its mean falls although it has no drift: E r = r₀(2Φ(1/(σr₀√t)) − 1)."""
    solved = sr.fokker_planck(sr.CKLS(0.05, 0.0, 0.05, 10.0, 2.0), [4.0])
    assert solved.mean()[0] == pytest.approx(0.05 * (2 * stats.norm.cdf(1) - 1), rel=5e-4)


@pytest.mark.parametrize("gamma", [0.25, 0.75, 1.5])
def test_ckls_agrees_with_simulated_paths(gamma):
    model = sr.CKLS(0.02, 0.5, 0.05, 0.015 / 0.05**gamma, gamma)
    solved, rates = sr.fokker_planck(model, [2]), sr.simulate(model, [0, 2], 5000, 1).rates[:, 1]
    assert stats.kstest(rates, lambda r: solved.cdf(r)[0]).pvalue > 0.01


def test_hull_white_is_normal_about_the_forward_rate_plus_convexity():
    curve, kappa, sigma = sr.Curve.nelson_siegel(0.05, -0.03, 0.02, 2.0), 0.2, 0.01
    times = np.array([0.5, 3.0, 10.0])
    solved = sr.fokker_planck(sr.HullWhite(curve, kappa, sigma), times)
    mean = curve.forward_rate(times) + (sigma * np.expm1(-kappa * times) / kappa) ** 2 / 2
    spread = sigma * np.sqrt(-np.expm1(-2 * kappa * times) / (2 * kappa))
    exact = np.diff(stats.norm.cdf(solved.edges, mean[:, None], spread[:, None]))
    assert np.abs(solved.density * np.diff(solved.edges) - exact).sum(axis=1).max() < 3e-4
    assert solved.quantile(0.975) == pytest.approx(mean + 1.959964 * spread, abs=2e-5)


def test_a_volatility_that_steps_adds_up_its_variances():
    model = sr.HullWhite(sr.Curve.flat(0.03), 0.0, sr.Steps([1.0, 2.0], [0.02, 0.0, 0.01]))
    variances = sr.fokker_planck(model, [0.5, 1.5, 3.0]).variance()
    assert variances == pytest.approx([2e-4, 4e-4, 5e-4], rel=1e-3)


def test_time_zero_is_the_spike():
    solved = sr.fokker_planck(VASICEK, [0, 1])
    assert np.count_nonzero(solved.density[0]) == 1
    assert solved.quantile([0.1, 0.9])[0] == pytest.approx([0.02, 0.02])
    assert sr.fokker_planck(VASICEK, [0]).variance()[0] == 0


def test_each_time_can_have_its_own_rates():
    solved, rows = sr.fokker_planck(VASICEK, [1, 5]), [[0.02, 0.03], [0.05, 0.07]]
    exact = [textbook_law(VASICEK, t).cdf(row) for t, row in zip([1, 5], rows, strict=True)]
    assert solved.cdf_by_time(rows) == pytest.approx(np.array(exact), abs=1e-4)
    with pytest.raises(sr.InputError, match="one row for each"):
        solved.cdf_by_time([0.02, 0.03])


def test_smearing_reports_a_grid_that_is_too_coarse_for_the_drift():
    model = sr.CIR(0.2, 1.0, 0.001, 0.03)
    assert sr.fokker_planck(model, [5], cells=25).smearing > 0.01
    assert sr.fokker_planck(model, [5], cells=1600).smearing < 1e-3


@pytest.mark.parametrize("seed", range(60))
def test_random_models_keep_their_mass_stay_positive_and_match_their_law(seed):
    rng = np.random.default_rng(seed)
    r0, kappa, theta, vol, t = rng.uniform([0, 0.01, 5e-4, 0.01, 0.1], [0.2, 3, 0.2, 1, 50])
    gamma = rng.uniform(0.05, 2)
    model = [
        sr.Vasicek(r0, kappa, theta, 0.06 * vol),
        sr.CIR(r0, kappa, theta, 0.5 * vol),
        sr.CKLS(r0, kappa, theta, 0.06 * vol / theta**gamma, gamma),
    ][seed % 3]
    times = [t / 10, t]
    solved = sr.fokker_planck(model, times)
    assert solved.mass == pytest.approx([1, 1], abs=1e-7)
    assert solved.density.min() >= 0
    assert solved.edges[0] >= model.lower_bound
    assert np.all(np.diff(solved.edges) > 0)
    if not isinstance(model, sr.CKLS) or gamma <= 0.9:
        assert solved.mean() == pytest.approx(model.mean(times), abs=2e-5)
    if not isinstance(model, sr.CKLS):
        rates = np.linspace(*textbook_law(model, t).ppf([0.01, 0.99]), 30)[1:]
        assert solved.cdf(rates)[1] == pytest.approx(textbook_law(model, t).cdf(rates), abs=5e-4)


@pytest.mark.parametrize(
    ("model", "times", "cells", "message"),
    [
        (sr.Vasicek(0.02, 0.5, 0.05, 0.0), [1], 400, "no density"),
        (sr.CIR(0.02, 0.5, 0.05, 0.0), [1], 400, "no density"),
        (sr.CIR(0.0, 0.5, 0.0, 0.1), [1], 400, "no density"),
        (sr.Vasicek(0.02, -1.0, 0.05, 0.01), [50], 400, "runs beyond"),
        ("vasicek", [1], 400, "one-factor model"),
        (VASICEK, [2, 1], 400, "must increase"),
        (VASICEK, [-1], 400, "0 or more"),
        (VASICEK, [1e5], 400, "10000 or less"),
        (VASICEK, [1], 5, "cells is 5"),
        (VASICEK, np.arange(1, 3000), 400, "number of times"),
        (VASICEK, np.arange(1, 2000), 5000, "over the limit"),
    ],
)
def test_bad_input_is_refused_with_the_reason(model, times, cells, message):
    with pytest.raises(sr.InputError, match=message):
        sr.fokker_planck(model, times, cells=cells)


@pytest.mark.parametrize(("sigma", "error"), [(0.5, 0.007), (0.8, 0.06)])
def test_the_upper_tail_of_a_lognormal_rate_is_fine_enough_for_its_moments(sigma, error):
    model = sr.BlackKarasinski(sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0), 0, sigma)
    solved = sr.fokker_planck(model, [10])
    assert solved.mean()[0] == pytest.approx(model.mean(10), rel=error / 25)
    assert solved.variance()[0] == pytest.approx(model.variance(10), rel=error)
