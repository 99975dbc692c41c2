import numpy as np
import pytest

from shortrate_core import CIR, Curve, HullWhite, InputError, Vasicek, simulate
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.pricing.hedging import TwoBondHedge, discounted_bond, hedge_ratio

VASICEK, SQUARE_ROOT = Vasicek(0.03, 0.25, 0.05, 0.02), CIR(0.03, 0.25, 0.05, 0.1)
FITTED = HullWhite(Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0), 0.1, 0.012)
YEAR = np.linspace(0, 1, 257)


@pytest.mark.parametrize("model", [VASICEK, SQUARE_ROOT, FITTED])
def test_the_ratio_cancels_a_small_move(model):
    first, second = (np.diff(model.bond_price(T, 1, [0.03999, 0.04001]))[0] for T in (10, 3))
    assert hedge_ratio(model, 10, 3, 1, 0.04) == pytest.approx(first / second, rel=1e-8)


@pytest.mark.parametrize("model", [VASICEK, SQUARE_ROOT, FITTED])
def test_the_discounted_bond_is_a_martingale(model):
    values = discounted_bond(model, simulate(model, [0, 2, 5], 4000, 1), 5)
    for column in values.T[1:]:
        mean = sample_mean(column)
        assert abs(mean.value - model.bond_price(5)) < 4 * mean.std_error


def test_profits_match_a_ledger_kept_by_hand():
    model, paths = SQUARE_ROOT.risk_neutral(-1), simulate(SQUARE_ROOT, YEAR, 1, 3)
    cash = owned = sold = 0.0
    for i in range(0, 257, 32):
        t, r, discount = YEAR[i], paths.rates[0, i], paths.discounts[0, i]
        cash *= paths.discounts[0, max(i - 32, 0)] / discount
        first, second = model.bond_price([10, 5], t, r)
        cash += owned * first - sold * second
        profit = cash * discount
        owned, sold = 1.0, 0.9 * hedge_ratio(model, 10, 5, t, r)
        cash -= owned * first - sold * second
    assert TwoBondHedge(model, paths, 10, 5).profits(32, 0.9)[0, -1] == pytest.approx(profit)


def test_the_risk_left_is_the_gamma_term_and_falls_as_one_over_root_n():
    position = TwoBondHedge(VASICEK, simulate(VASICEK, YEAR, 2000, 1), 10, 5)
    first, second = VASICEK.B(10, YEAR), VASICEK.B(5, YEAR)
    gamma = VASICEK.sigma**2 * VASICEK.bond_price(10) * first * (first - second)
    assert position.risk() == pytest.approx(np.sqrt(np.mean(gamma**2) / (2 * 256)), rel=0.08)
    assert position.risk(2) / position.risk(1) == pytest.approx(np.sqrt(2), rel=0.08)


@pytest.mark.parametrize("every", [1, 7, 256])
def test_the_risk_is_the_spread_of_the_final_profits(every):
    position = TwoBondHedge(SQUARE_ROOT, simulate(SQUARE_ROOT, YEAR, 50, 1), 10, 5)
    profits = position.profits(every, 0.9)
    assert position.risk(every, 0.9) == pytest.approx(profits[:, -1].std(ddof=1), rel=1e-10)
    assert position.profits(every, 0.9, paths=3) == pytest.approx(profits[:3])


def test_a_matured_bond_is_refused():
    paths = simulate(VASICEK, [0, 1, 2], 2, 1)
    with pytest.raises(InputError, match="T2 is 1"):
        TwoBondHedge(VASICEK, paths, 10, 1)
    with pytest.raises(InputError, match="matured"):
        hedge_ratio(VASICEK, 10, 2, 2)
    with pytest.raises(InputError, match="every"):
        TwoBondHedge(VASICEK, paths, 10, 5).profits(0)
