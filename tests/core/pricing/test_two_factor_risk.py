from dataclasses import replace

import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.pricing.two_factor_risk import (
    bond_hedge,
    forward_rate_volatility,
    lockstep_swaption,
    volatility_hump,
    yield_covariance,
)

MODEL = HullWhite2F(sr.Curve.flat(0.04), 0.08, 0.014, 0.8, 0.012, -0.9)


def test_yield_covariance_matches_simulated_changes():
    tau, dt = np.array([0, 1, 10]), 1e-5
    paths = sr.simulate(MODEL, [0, dt], 50_000, seed=1)
    yields = MODEL.zero_rate(dt + tau, dt, paths.x[:, 1:], paths.y[:, 1:])
    assert np.cov(yields.T) / dt == pytest.approx(yield_covariance(MODEL, tau), rel=0.03)


def test_the_hump_is_where_a_search_finds_it():
    rng, tau, humps = np.random.default_rng(2), np.linspace(0, 40, 4001), 0
    for _ in range(200):
        terms = rng.uniform([0.01, 0, 0.01, 0, -1], [0.3, 0.03, 2, 0.03, 0.2])
        model = HullWhite2F(MODEL.curve, *terms)
        slope = np.diff(forward_rate_volatility(model, tau))
        peaks, found = tau[1:-1][(slope[:-1] > 0) & (slope[1:] < 0)], volatility_hump(model)
        assert list(peaks) == pytest.approx([found] if found and found < 40 else [], abs=0.011)
        humps += peaks.size
    assert humps > 20


def test_lockstep_rates_change_a_swaption_only_if_they_were_apart():
    times = np.arange(1, 8)
    for model, dates in ((replace(MODEL, sigma2=0.0), times), (MODEL, times[:2])):
        expected = model.swaption("payer", 0.04, dates)
        assert lockstep_swaption(model, "payer", 0.04, dates) == pytest.approx(expected, rel=1e-9)
    assert lockstep_swaption(MODEL, "payer", 0.04, times) > MODEL.swaption("payer", 0.04, times)


def test_three_bonds_cancel_both_factors_and_two_only_one():
    two, three = bond_hedge(MODEL, 5, [10]), bond_hedge(MODEL, 5, [10, 1])
    prices = MODEL.bond_price(three.maturities, 0, 1e-6, -2e-6) - MODEL.bond_price(three.maturities)
    assert abs(prices @ three.amounts) < 1e-11
    assert three.profit(1e-6, -2e-6) == pytest.approx(prices @ three.amounts, abs=1e-15)
    assert two.sensitivities[0] == pytest.approx(0, abs=1e-14)
    assert two.profit(0, 1e-7) / 1e-7 == pytest.approx(two.sensitivities[1], rel=1e-5)
    assert abs(two.sensitivities[1]) > 0.1


def test_equal_speeds_still_hedge_and_equal_bonds_are_refused():
    hedge = bond_hedge(replace(MODEL, kappa2=0.08), 5, [10, 1])
    assert hedge.sensitivities == pytest.approx([0, 0], abs=1e-14)
    with pytest.raises(sr.InputError, match="different maturities"):
        bond_hedge(MODEL, 5, [2, 2])
