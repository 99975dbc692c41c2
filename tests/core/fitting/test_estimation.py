import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

from shortrate_core import CIR, CKLS, InputError, Vasicek, simulate
from shortrate_core.data.bundled import us_zero_curves
from shortrate_core.fitting.cir_likelihood import log_scaled_bessel
from shortrate_core.fitting.estimation import estimate
from shortrate_core.fitting.moves import long_gaps, longest_run, short_steps
from shortrate_core.fitting.residuals import (
    chi_square_log_densities,
    residual_summary,
    searched_kappa,
)

US, MONTH = us_zero_curves().columns["1M"], 1 / 12
MODELS = ("vasicek", "cir", "ckls")


def log_likelihood(model, rates, dt, kappa, theta, sigma, gamma=0.0):
    """Straight from the textbook densities."""
    r, following, b = rates[:-1], rates[1:], math.exp(-kappa * dt)
    if model == "cir":
        scale = sigma**2 * (1 - b) / (4 * kappa)
        law = stats.ncx2(4 * kappa * theta / sigma**2, r * b / scale, scale=scale)
    else:
        spread = sigma * r**gamma * math.sqrt((1 - b * b) / (2 * kappa))
        law = stats.norm(theta + (r - theta) * b, spread)
    return law.logpdf(following).sum()


def history(model, rows, dt, seed):
    return simulate(model, np.arange(rows) * dt, 1, seed, max_step=dt).rates[0]


@pytest.mark.parametrize("rates", [US, history(Vasicek(0.0, 0.4, 0.0, 0.01), 20_000, MONTH, 1)])
def test_vasicek_is_the_least_squares_line(rates):
    line, fit = stats.linregress(rates[:-1], rates[1:]), estimate(rates, MONTH, "vasicek")
    assert fit.params["kappa"] == pytest.approx(-math.log(line.slope) / MONTH, rel=1e-10)
    assert fit.params["theta"] == pytest.approx(line.intercept / (1 - line.slope), rel=1e-9)
    assert np.mean(fit.residuals**2) == pytest.approx(1)


@pytest.mark.parametrize("model", MODELS)
def test_the_estimate_is_the_peak_and_its_errors_are_the_curvature(model):
    fit = estimate(US, MONTH, model)
    peak, errors = np.array(list(fit.params.values())), np.array(list(fit.std_errors.values()))

    def height(step):
        return log_likelihood(model, US, MONTH, *(peak + step * errors))

    assert height(0) == pytest.approx(fit.log_likelihood, abs=1e-7)
    steps = 0.003 * np.eye(peak.size)
    assert [(height(e) - height(-e)) / 0.006 for e in steps] == pytest.approx(0 * peak, abs=1e-3)
    bends = [
        [height(e + f) - height(e - f) - height(f - e) + height(-e - f) for f in steps]
        for e in steps
    ]
    variances = np.diag(np.linalg.inv(-np.array(bends) / 0.006**2))
    assert variances == pytest.approx(np.ones(peak.size), rel=2e-3)


@pytest.mark.parametrize(
    ("name", "truth", "dt"),
    [
        ("vasicek", Vasicek(-0.01, 0.8, 0.0, 0.01), MONTH),
        ("cir", CIR(0.04, 0.5, 0.04, 0.1), 1.0),
        ("cir", CIR(0.04, 0.5, 0.04, 0.3), MONTH),
        ("cir", CIR(0.04, 2.0, 0.04, 0.005), 1 / 252),
        ("ckls", CKLS(0.05, 1.0, 0.05, 0.4, 1.0), 1 / 252),
    ],
)
def test_known_parameters_come_back(name, truth, dt):
    fit = estimate(history(truth, 3000, dt, 5), dt, name)
    for key, value in fit.params.items():
        assert abs(value - getattr(truth, key)) < 3.5 * fit.std_errors[key]
    assert type(fit.model()) is type(truth)
    assert np.mean(fit.residuals**2) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("seed", range(4))
def test_cir_finds_the_peak_far_below_the_feller_condition(seed):
    rates = history(CIR(0.02, 0.3, 0.02, 0.25), 150, MONTH, seed)
    fit = estimate(rates, MONTH, "cir")
    search = optimize.minimize(
        lambda x: -log_likelihood("cir", rates, MONTH, *np.exp(x)),
        np.log([0.3, 0.02, 0.25]),
        method="Nelder-Mead",
    )
    assert fit.log_likelihood >= -search.fun - 1e-6
    assert fit.log_likelihood == pytest.approx(chi_square_log_densities(fit, 150).sum())


@pytest.mark.parametrize("q", [-1.0, -0.6, 0.0, 3.5, 99.0, 101.0, 2000.0])
def test_the_bessel_function_against_mpmath(q):
    z = np.array([1e-9, 1e-3, 0.5, 30.0, 99.0, 101.0, 3000.0])
    exact = [float(mpmath.log(mpmath.besseli(abs(q) if q == -1 else q, x)) - x) for x in z]
    assert log_scaled_bessel(q, z) == pytest.approx(exact, rel=1e-13, abs=1e-10)


@pytest.mark.parametrize("model", MODELS)
def test_changing_the_units_of_time_and_rate_rescales_the_estimates(model):
    fit, other = estimate(US, MONTH, model), estimate(3 * US, 4 * MONTH, model)
    factors = {"kappa": 1 / 4, "theta": 3, "sigma": 3 ** (1 - fit.power) / 2, "gamma": 1}
    assert other.params == pytest.approx({k: v * factors[k] for k, v in fit.params.items()}, 1e-4)


@pytest.mark.parametrize("model", ["vasicek", "ckls"])
def test_a_general_optimiser_agrees_with_the_regression(model):
    fit = estimate(US, MONTH, model)
    assert searched_kappa(fit) == pytest.approx(fit.params["kappa"], abs=1e-5)


@pytest.mark.parametrize("model", MODELS)
def test_a_trend_is_reported_as_no_mean_reversion(model):
    noise = np.random.default_rng(1).normal(0.02, 0.005, 100)
    fit = estimate(0.01 * np.exp(np.cumsum(noise)), MONTH, model)
    assert fit.params["kappa"] < 0
    assert fit.half_life == math.inf
    assert "no mean reversion" in fit.notes[0]


def test_cir_stops_at_a_level_of_zero():
    ever_faster_down = 0.09 - 0.01 * np.exp(np.linspace(0, 2, 60))
    fit = estimate(ever_faster_down + np.random.default_rng(2).normal(0, 1e-4, 60), MONTH, "cir")
    assert fit.params["theta"] == 0
    assert any("lower limit" in note for note in fit.notes)


def test_gaps_are_refused_unless_skipped_and_then_no_move_crosses_one():
    holed = np.concatenate([US, [np.nan], US])
    with pytest.raises(InputError, match="first at index 531"):
        estimate(holed, MONTH, "vasicek")
    twice, once = estimate(holed, MONTH, "vasicek", gaps="skip"), estimate(US, MONTH, "vasicek")
    assert twice.params == pytest.approx(once.params)
    masked = np.ma.masked_equal(np.nan_to_num(holed, nan=9), 9)
    assert estimate(masked, MONTH, "vasicek", gaps="skip").params == twice.params
    assert twice.std_errors["kappa"] == pytest.approx(once.std_errors["kappa"] / math.sqrt(2))


@pytest.mark.parametrize(
    ("rates", "dt", "model", "message"),
    [
        (US - 0.01, MONTH, "cir", "above zero"),
        (np.append(US, 0.0), MONTH, "ckls", "above zero"),
        ([0.03] * 50, MONTH, "vasicek", "one level"),
        (US[:5], MONTH, "vasicek", "Too few"),
        ([], MONTH, "vasicek", "Too few"),
        (np.linspace(0.01, 0.05, 30), MONTH, "ckls", "no randomness"),
        (np.diff(US, 2), MONTH, "vasicek", "date order"),
        ([US, US], MONTH, "vasicek", "one series"),
        (["a"] * 20, MONTH, "vasicek", "list of numbers"),
        (np.append(US, np.inf), MONTH, "vasicek", "finite"),
        (US, 0, "vasicek", "dt"),
        (US, MONTH, "merton", "Choose from"),
    ],
)
def test_bad_input_is_explained(rates, dt, model, message):
    with pytest.raises(InputError, match=message):
        estimate(rates, dt, model)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", MODELS)
def test_short_rounded_series_give_finite_numbers_or_a_message(model):
    rng, fitted = np.random.default_rng(3), 0
    for _ in range(60):
        walk = rng.normal(0, 10 ** rng.uniform(-2, 0), rng.integers(10, 60)).cumsum()
        rates = np.maximum((10 ** rng.uniform(-3, -1) * np.exp(walk)).round(4), 1e-4)
        try:
            fit = estimate(rates, rng.choice([1 / 252, MONTH, 1]), model)
        except InputError:
            continue
        fitted += 1
        assert np.isfinite([*fit.params.values(), *fit.std_errors.values(), *fit.residuals]).all()
    assert fitted > 40


def test_residuals_tell_real_rates_from_simulated_ones():
    real = estimate(US, MONTH, "vasicek")
    summary = residual_summary(real)
    assert summary.kurtosis == pytest.approx(stats.kurtosis(real.residuals, fisher=False))
    assert summary.fat_tails
    assert summary.clustering > summary.noise
    made = residual_summary(estimate(history(real.model(), 2000, MONTH, 1), MONTH, "vasicek"))
    assert not made.fat_tails
    assert abs(made.clustering) < made.noise


def test_weekends_and_holidays_are_no_gaps_but_a_missing_month_is():
    days = np.busday_offset("2024-01-02", np.arange(100), holidays=["2024-03-29", "2024-04-01"])
    assert long_gaps(days).size == 0
    assert long_gaps(np.delete(days, range(20, 40))).tolist() == [20]
    assert long_gaps(np.delete(us_zero_curves().dates, 7)).tolist() == [7]


def test_daily_rows_among_monthly_ones_are_found():
    months = us_zero_curves().dates
    assert short_steps(months).size == 0
    assert short_steps(np.append(months, months[-1] + [1, 2])).tolist() == [531, 532]


def test_the_longest_run():
    assert longest_run(np.array([1, 0, 1, 1, 1, 0, 1, 1], bool)) == slice(2, 5)
    assert longest_run(np.zeros(3, bool)) == slice(0, 0)
