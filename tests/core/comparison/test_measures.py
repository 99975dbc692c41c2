import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core.comparison import evidence
from shortrate_core.comparison.matching import KINDS, Target, matched
from shortrate_core.comparison.measures import forward_rate, laws, yield_volatility, zero_rates
from shortrate_core.models.dothan import Dothan

TARGET = Target(0.03, 0.04, 0.02, 10, 0.2)
T = np.array([0.0, 1, 5, 20])


def test_the_solvers_measure_what_the_formulas_do():
    exact, solved = sr.CIR(0.03, 0.3, 0.05, 0.08), sr.CKLS(0.03, 0.3, 0.05, 0.08, 0.5)
    by_hand = 0.08 * np.sqrt(0.03) * np.append(1, exact.B(T[1:]) / T[1:])
    for model in (exact, solved):
        assert yield_volatility(model, T) == pytest.approx(by_hand, rel=1e-3)
        assert zero_rates(model, T) == pytest.approx(exact.zero_rate(T), abs=1e-6)
        assert forward_rate(model, 5) == pytest.approx(exact.forward_rate(5), abs=1e-6)
        assert laws(model, [5]).quantile([0.9])[0] == pytest.approx(
            exact.law(5).quantile(0.9), 1e-3
        )


def test_the_volatility_of_two_factors_is_that_of_simulated_yields():
    model, dt = matched("two_factor", TARGET), 1e-4
    paths = sr.simulate(model, [0, dt], 40_000, seed=1)
    yields = model.zero_rate(T[:, None] + dt, dt, paths.x[:, 1], paths.y[:, 1])
    assert yield_volatility(model, T) == pytest.approx(yields.std(axis=1) / dt**0.5, rel=0.015)


def test_a_lognormal_model_fitted_to_dothans_curve_has_its_volatilities():
    model, times = Dothan(0.03, 0.03, 0.2), np.linspace(0.25, 21, 84)
    fitted = sr.BlackKarasinski(sr.Curve.from_zero_rates(times, zero_rates(model, times)), 0, 0.2)
    assert yield_volatility(fitted, T[1:]) == pytest.approx(yield_volatility(model, T[1:]), 2e-3)
    assert yield_volatility(model, 0) == pytest.approx(0.2 * 0.03, rel=1e-5)


def test_a_rate_on_its_bound_has_no_volatility():
    assert not yield_volatility(sr.CIR(0, 0.3, 0.05, 0.08), T).any()


@pytest.mark.parametrize("kind", KINDS)
def test_prices_agree_with_a_formula_or_with_simulation(kind):
    model = matched(kind, TARGET)
    bond, put = evidence.bond(model, 10), evidence.bond_put(model, 10)
    assert 0.01 < put.numerical < 0.02
    if bond.formula is None:
        discounts = sr.simulate(model, [0, 10], 10_000, seed=1, max_step=0.1).discounts[:, 1]
        assert bond.numerical == pytest.approx(discounts.mean(), abs=4 * discounts.std() / 100)
    for price in (bond, put):
        if price.formula is not None:
            noise = 4 * (price.std_error or 0)
            assert price.numerical == pytest.approx(price.formula, abs=2e-5 + noise)
