from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from scipy.integrate import quad

import shortrate_core as sr
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.models.two_factor.normal_pair import lognormal_sum_option
from shortrate_core.pricing.caps import cap
from shortrate_core.pricing.swaps import annuity, swap_rate
from shortrate_core.pricing.swaptions import swaption
from shortrate_core.pricing.two_factor_risk import simulated_options

CURVE = sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
MODEL = HullWhite2F(CURVE, 0.05, 0.012, 0.6, 0.015, -0.9)
STEPPED = replace(
    MODEL, sigma1=sr.Steps([1, 4], [0.014, 0.011, 0.008]), sigma2=sr.Steps([2.5], [0.02, 0.005])
)
TIMES = [2.0, 3.0, 4.0, 5.0, 6.0, 7.0]


@pytest.mark.parametrize("terms", [(0.05, 0.012, 0.6, 0.015, -0.9), (0.4, 0.02, 0.1, 0.007, 0.5)])
def test_bonds_options_and_swaptions_match_quantlib(terms):
    today, days = ql.Date(1, 1, 2021), ql.SimpleDayCounter()
    handle = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, days))
    theirs, ours = ql.G2(handle, *terms), HullWhite2F(sr.Curve.flat(0.04), *terms)
    bond = theirs.discountBond(3.0, 11.0, [0.01, -0.02])
    assert ours.bond_price(11, 3, 0.01, -0.02) == pytest.approx(bond, rel=1e-12)
    for kind, side in (("call", ql.Option.Call), ("put", ql.Option.Put)):
        expected = theirs.discountBondOption(side, 0.8, 2.0, 7.0)
        assert ours.bond_option(kind, 0.8, 2, 7) == pytest.approx(expected, rel=1e-10)

    calendar, year = ql.NullCalendar(), ql.Period(1, ql.Years)
    index = ql.IborIndex(
        "", year, 0, ql.USDCurrency(), calendar, ql.Unadjusted, False, days, handle
    )
    dates = ql.Schedule([today + year * int(t) for t in TIMES])
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = today
        for kind, side in (("payer", ql.Swap.Payer), ("receiver", ql.Swap.Receiver)):
            for strike in (0.02, 0.04, 0.055):
                swap = ql.VanillaSwap(side, 1.0, dates, strike, days, dates, index, 0.0, days)
                option = ql.Swaption(swap, ql.EuropeanExercise(dates[0]))
                option.setPricingEngine(ql.G2SwaptionEngine(theirs, 9.0, 400))
                assert swaption(ours, kind, strike, TIMES) == pytest.approx(option.NPV(), rel=1e-6)


@pytest.mark.parametrize(
    ("two", "kappa", "sigma"),
    [
        (replace(MODEL, sigma2=0.0), 0.05, 0.012),
        (replace(MODEL, sigma1=0.0, kappa2=-0.1), -0.1, 0.015),
        (replace(MODEL, kappa1=0.0, kappa2=0.0, rho=1.0), 0.0, 0.027),
        (replace(MODEL, kappa1=0.6, rho=-1.0), 0.6, 0.003),
        (replace(MODEL, sigma1=0.0, sigma2=0.0), 0.1, 0.0),
        (replace(STEPPED, sigma2=0.0), 0.05, STEPPED.sigma1),
    ],
)
def test_one_effective_factor_is_hull_white(two, kappa, sigma):
    one = sr.HullWhite(CURVE, kappa, sigma)
    assert two.mean(7) == pytest.approx(one.mean(7), rel=1e-12)
    assert two.variance(7) == pytest.approx(one.variance(7), rel=1e-12)
    for strike in (-0.01, 0.045, 0.06):
        assert cap(two, strike, [0, *TIMES]) == pytest.approx(cap(one, strike, [0, *TIMES]))
        for kind in ("payer", "receiver"):
            expected = swaption(one, kind, strike, TIMES)
            assert swaption(two, kind, strike, TIMES) == pytest.approx(
                expected, rel=1e-8, abs=1e-15
            )


def test_stepped_volatilities_match_quadrature():
    def rate(s):
        one, two = np.multiply(STEPPED.volatilities(0, 0, s), STEPPED.loadings(9, s))
        return one**2 + two**2 - 1.8 * one * two

    variance = quad(rate, 2, 9, points=[2.5, 4])[0]
    assert STEPPED.integral_variance(2, 9) == pytest.approx(variance, rel=1e-10)
    shift = quad(STEPPED.shift, 2, 9, points=[2.5, 4])[0]
    assert STEPPED.log_A(9, 2) == pytest.approx(variance / 2 - shift, rel=1e-10)
    slope = np.diff(STEPPED.log_bond_price([9 - 1e-5, 9 + 1e-5], 2, 0.01, -0.02))[0] / 2e-5
    assert STEPPED.forward_rate(9, 2, 0.01, -0.02) == pytest.approx(-slope, rel=1e-8)


@pytest.mark.parametrize("model", [STEPPED, replace(MODEL, sigma2=0.03, rho=-1.0)])
def test_simulation_on_a_coarse_grid_reprices_the_curve_and_the_options(model):
    paths = sr.simulate(model, [0, 3, 10], 100_000, seed=3)
    assert paths.rates[:, -1].var() == pytest.approx(model.variance(10), rel=0.02)
    strike = swap_rate(model, TIMES)
    prices = (
        CURVE.discount(10),
        swaption(model, "payer", strike, TIMES),
        model.bond_option("call", 0.8, 2, 7),
        cap(model, strike, TIMES),
    )
    samples = paths.discounts[:, -1], *simulated_options(model, strike, 0.8, TIMES, 100_000, 3)
    for price, mean in zip(prices, map(sample_mean, samples), strict=True):
        assert abs(mean.value - price) < 4 * mean.std_error


def test_a_sum_that_changes_sign_twice_is_integrated_between_its_roots():
    values, spreads = np.array([1.0, -0.4, -0.5]), np.array([0.0, 0.7, -0.4])

    def payoff(z, sign):
        total = sign * values @ np.exp(-spreads * z - spreads**2 / 2)
        return max(total, 0) * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)

    for sign in (1, -1):
        price = lognormal_sum_option(sign * values, np.outer(spreads, [0.6, 0.8]))
        assert price == pytest.approx(quad(payoff, -12, 12, (sign,), limit=200)[0], abs=1e-7)


def test_parity_and_bounds_hold_for_random_parameters():
    rng = np.random.default_rng(5)
    for _ in range(30):
        k1, s1, k2, s2, rho = rng.uniform([-0.05, 0, 0, 0, -1.2], [0.5, 0.03, 3, 0.03, 1.2])
        model = HullWhite2F(CURVE, k1, s1, k2, s2, np.clip(rho, -1, 1))
        strike, times = rng.uniform(-0.02, 0.1), rng.uniform(0, 10) + np.arange(11)
        payer, receiver = (swaption(model, kind, strike, times) for kind in ("payer", "receiver"))
        swap = annuity(model, times) * (swap_rate(model, times) - strike)
        assert payer - receiver == pytest.approx(swap, abs=1e-12)
        assert max(swap, 0) - 1e-12 <= payer <= cap(model, strike, times) + 1e-12


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(MODEL, rho=-1.1), "rho"),
        (lambda: replace(MODEL, sigma2=sr.Steps([1], [0.01, -0.01])), "sigma2"),
        (lambda: MODEL.bond_option("call", 0.9, 5, 4), "life"),
        (lambda: MODEL.bond_price([1, 2], 0, [0, 0, 0], 0), "shape"),
        (lambda: replace(MODEL, sigma1=5).swaption("payer", 0.04, TIMES), "smaller volatility"),
        (lambda: sr.simulate(MODEL, [0, 1], 10, scheme="euler"), "several factors"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sr.InputError, match=message):
        call()
