import math

import numpy as np
import pytest
from scipy import optimize, stats

from shortrate_core import Vasicek, simulate
from shortrate_core.data.bundled import us_zero_curves
from shortrate_core.fitting import published
from shortrate_core.fitting.moves import checked_moves
from shortrate_core.fitting.nested import RESTRICTIONS, RatioTest, gamma_profile, nested_models
from shortrate_core.fitting.nowman import regress

US = checked_moves(us_zero_curves().columns["1M"], 1 / 12)


def nowman(alpha, beta, sigma, gamma):
    dt, r = US.dt, US.start
    once, twice = (math.expm1(k * beta * dt) / (k * beta) if beta else dt for k in (1, 2))
    mean = r * math.exp(beta * dt) + alpha * once
    return stats.norm.logpdf(US.end, mean, sigma * r**gamma * math.sqrt(twice)).sum()


@pytest.mark.parametrize("name", RESTRICTIONS)
def test_each_restricted_fit_is_the_peak_of_one_likelihood(name):
    rule, fit = RESTRICTIONS[name], nested_models(US).fits[name]
    assert nowman(fit.alpha, fit.beta, fit.sigma, fit.gamma) == pytest.approx(fit.log_likelihood)

    def cost(x):
        gamma = x[3] if rule.gamma is None else rule.gamma
        return -nowman(x[0] * rule.alpha / 100, x[1] * rule.beta, math.exp(x[2]), gamma)

    search = optimize.minimize(cost, [0.5, -0.1, -2, 0.5])
    assert -search.fun == pytest.approx(fit.log_likelihood, abs=1e-5)


def test_degrees_of_freedom():
    assert [rule.freedom for rule in RESTRICTIONS.values()] == [2, 1, 1, 3, 2, 1, 3, 1]


def test_a_true_restriction_is_rejected_about_one_time_in_twenty():
    paths = simulate(Vasicek(0.05, 1.0, 0.05, 0.01), np.arange(300) / 12, 200, 1).rates
    tests = [nested_models(checked_moves(path, 1 / 12)).tests["Vasicek"] for path in paths]
    assert stats.kstest([test.p_value for test in tests], "uniform").pvalue > 0.01


def test_the_profile_interval_ends_where_the_test_starts_to_reject():
    profile = gamma_profile(US)
    top = regress(US, profile.best).log_likelihood
    assert profile.heights.max() == pytest.approx(0, abs=1e-9)
    for end in profile.interval:
        assert 2 * (top - regress(US, end).log_likelihood) == pytest.approx(3.8415, abs=1e-3)


@pytest.mark.parametrize("name", published.RESTRICTED)
def test_the_published_statistics_and_p_values_come_back(name):
    row, test = published.RESTRICTED[name], published.recomputed(name)
    assert test.statistic == pytest.approx(row.statistic, abs=published.ROUNDING)
    assert RatioTest(row.statistic, test.freedom).p_value == pytest.approx(row.p_value, abs=6e-5)


@pytest.mark.parametrize("freedom", [1, 2, 3])
def test_the_chi_square_law(freedom):
    test, law = RatioTest(2.5, freedom), stats.chi2(freedom)
    assert test.density([0.1, 4.0]) == pytest.approx(law.pdf([0.1, 4.0]))
    assert test.critical() == pytest.approx(law.ppf(0.95))
