"""The public names take numbers in any usual container, and refuse the rest by name."""

import numpy as np
import pandas as pd
import pytest

import shortrate_core as sr

CURVE, TIMES = sr.Curve.nelson_siegel(0.04, -0.02, 0.01, 2), [1, 2, 3.5]
HULL_WHITE = sr.HullWhite(CURVE, 0.1, 0.01)
TWO_FACTORS = sr.HullWhite2F(CURVE, 0.5, 0.01, 0.05, 0.008, -0.6)
LOGNORMAL = sr.BlackKarasinski(CURVE, 0.1, 0.2)


@pytest.mark.parametrize(
    "method",
    [HULL_WHITE.forward_rate, TWO_FACTORS.forward_rate, LOGNORMAL.bond_price, LOGNORMAL.zero_rate],
)
def test_series_are_paired_by_position_whatever_their_index(method):
    T, t = pd.Series([3.0, 5.0], index=[1, 0]), pd.Series([1.0, 2.0], index=[0, 7])
    assert method(T, t).tolist() == method([3, 5], [1, 2]).tolist()


@pytest.mark.parametrize("three", [np.float32(3), np.array(3), np.uint8(3)])
def test_a_count_may_be_any_whole_number(three):
    assert sr.simulate(HULL_WHITE, [0, 1], three, seed=three).rates.shape == (3, 2)


@pytest.mark.parametrize("product", [sr.swaption, sr.bermudan_swaption])
def test_swaptions_take_several_strikes(product):
    each = [product(HULL_WHITE, "payer", strike, TIMES) for strike in (-0.01, 0.03)]
    assert product(HULL_WHITE, "payer", (-0.01, 0.03), TIMES).tolist() == each
    assert type(each[0]) is float


def test_ckls_at_gamma_zero_has_vasiceks_convexity():
    parameters, periods = (-0.01, 0.3, 0.04, 0.01), ([0, 2], [0.25, 2.25])
    expected = sr.futures_convexity(sr.Vasicek(*parameters), *periods)
    found = sr.futures_convexity(sr.CKLS(*parameters, 0), *periods)
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TWO_FACTORS.bond_price(5, 1, 0.04), "both x and y"),
        (lambda: CURVE.discount(pd.Series(["1", "2"])), "T must be numeric"),
        (lambda: sr.estimate(pd.date_range("2020", periods=50), 1, "cir"), "list of numbers"),
        (lambda: sr.cap(sr.HullWhite2F, 0.03, TIMES), "model is <class"),
        (lambda: sr.pde_bond_price(TWO_FACTORS, 1), r"model is HullWhite2F\(…\)\. Give"),
        (lambda: sr.swaption(HULL_WHITE, "payer", np.zeros(10**5), TIMES), "number of strikes"),
        (lambda: sr.Vasicek(0.03, 0.3, 0.04, 0.01).zero_rate(1e300), r"T is 1e\+300"),
        (lambda: sr.CIR(1e300, 0.3, 0.04, 0.1), r"r0 is 1e\+300"),
        (lambda: sr.HoLee(CURVE, 1e300), r"sigma is 1e\+300"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(sr.InputError, match=message):
        call()
