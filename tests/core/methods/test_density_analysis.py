"""Distances, measured orders, flows and Itô's terms, against formulas for the normal law."""

import math

import numpy as np
import pytest
from scipy import stats

import shortrate_core as sr
from shortrate_core.methods.density_analysis import (
    Bump,
    distance_to_limit,
    grid_convergence,
    ito_terms,
    limit_flows,
    misplaced,
    time_to_reach,
)
from shortrate_core.methods.stationary import stationary_density

VASICEK = sr.Vasicek(0.02, 0.5, 0.05, 0.015)


def test_misplaced_probability_counts_the_tails():
    assert misplaced([1.0, 1.0], [0.0, 0.0]) == 1
    assert misplaced([0.2, 0.7], [0.2, 0.6]) == pytest.approx(0.1)


def test_the_distance_between_shifted_normal_laws():
    distance = distance_to_limit(stats.norm(0.035, 0.015).cdf, stationary_density(VASICEK))
    assert distance == pytest.approx(2 * stats.norm.cdf(0.5) - 1, abs=3e-4)


def test_the_time_to_reach_a_level_is_exact_for_exponential_decay():
    times = np.arange(10.0)
    assert time_to_reach(times, np.exp(-times), 0.01) == pytest.approx(math.log(100))
    assert time_to_reach(times, np.exp(-times), 2.0) == 0
    assert time_to_reach(times, np.exp(-times), 1e-9) is None
    with pytest.raises(sr.InputError, match="one for each time"):
        time_to_reach(times, [1.0], 0.1)


@pytest.mark.parametrize(
    ("model", "exact"), [(VASICEK, True), (sr.CKLS(0.02, 0.5, 0.05, 1.3, 1.5), False)]
)
def test_the_measured_order_is_two(model, exact):
    study = grid_convergence(model, 1.0)
    assert study.exact == exact
    assert study.order == pytest.approx(2, abs=0.1)
    assert study.step_orders == pytest.approx(2, abs=0.3)


def test_the_two_flows_cancel_in_the_limit():
    rates = np.linspace(0.01, 0.09, 9)
    drift, diffusion = limit_flows(VASICEK, stationary_density(VASICEK), rates)
    exact = 0.5 * (0.05 - rates) * stats.norm.pdf(rates, 0.05, 0.015)
    assert drift == pytest.approx(exact, abs=1e-5)
    assert diffusion == pytest.approx(-exact, abs=1e-5)


def test_the_ito_terms_add_up_to_the_exact_change_in_the_bump():
    times, bump = 5 * np.linspace(0, 1, 121) ** 2, Bump(0.04, 0.015)
    drift, diffusion = ito_terms(VASICEK, sr.fokker_planck(VASICEK, times), bump)
    spread = np.sqrt(VASICEK.variance(times) + 0.015**2)
    exact = 0.015 * math.sqrt(2 * math.pi) * stats.norm.pdf(0.04, VASICEK.mean(times), spread)
    assert drift + diffusion == pytest.approx(exact - exact[0], abs=2e-4)
