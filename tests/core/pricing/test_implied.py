import numpy as np
import pytest
import QuantLib as ql

from shortrate_core import CIR, Curve, HullWhite, InputError
from shortrate_core.pricing.caps import cap
from shortrate_core.pricing.implied import (
    black_price,
    cap_from_vol,
    cap_vol,
    implied_vol,
    normal_price,
    swaption_from_vol,
    swaption_vol,
)
from shortrate_core.pricing.option_analysis import swaption_smile

CURVE, TIMES = Curve.flat(0.04), np.arange(2.0, 8.0)


@pytest.mark.parametrize(("kind", "theirs"), [("call", ql.Option.Call), ("put", ql.Option.Put)])
def test_prices_match_quantlib_and_give_their_volatility_back(kind, theirs):
    rng = np.random.default_rng(1)
    for F, share, T, vol in rng.uniform([0.01, 0.8, 0.5, 0.1], [0.08, 1.25, 20, 0.9], (25, 4)):
        K, root = F * share, T**0.5
        black, normal = black_price(kind, F, K, T, vol), normal_price(kind, -F, -K, T, vol * F)
        assert black == pytest.approx(ql.blackFormula(theirs, K, F, vol * root), rel=1e-9)
        expected = ql.bachelierBlackFormula(theirs, -K, -F, vol * F * root)
        assert normal == pytest.approx(expected, rel=1e-9)
        assert implied_vol("black", kind, black, F, K, T) == pytest.approx(vol, rel=1e-9)
        assert implied_vol("normal", kind, normal, -F, -K, T) == pytest.approx(vol * F, rel=1e-9)


@pytest.mark.parametrize(("convention", "vol"), [("normal", 0.009), ("black", 0.22)])
def test_swaption_and_cap_quotes_go_both_ways(convention, vol):
    price = swaption_from_vol(CURVE, "receiver", 0.035, TIMES, vol, convention)
    assert swaption_vol(CURVE, "receiver", 0.035, TIMES, price, convention) == pytest.approx(vol)
    price = cap_from_vol(CURVE, "cap", 0.035, TIMES, vol, convention, basis=0.002)
    assert cap_vol(CURVE, "cap", 0.035, TIMES, price, convention, basis=0.002) == pytest.approx(vol)


def test_a_short_caplet_has_the_volatility_of_the_short_rate():
    times = [1.0, 1.001]
    price = cap(HullWhite(CURVE, 0.0, 0.01), 0.04, times)
    assert cap_vol(CURVE, "cap", 0.04, times, price) == pytest.approx(0.01, rel=1e-4)


def test_a_far_option_still_implies_its_volatility():
    price = normal_price("call", 0.02, 0.12, 1.0, 0.005)
    assert implied_vol("normal", "call", price, 0.02, 0.12, 1.0) == pytest.approx(0.005)


def test_no_volatility_leaves_the_payoff():
    assert normal_price("call", 0.05, [0.04, 0.06], 1.0, 0.0) == pytest.approx([0.01, 0.0])
    assert black_price("put", 0.05, [0.04, 0.06], 0.0, 0.2) == pytest.approx([0.0, 0.01])
    assert implied_vol("black", "call", 0.01, 0.05, 0.04, 1.0) == 0


def test_the_smile_has_gaps_where_no_volatility_exists():
    smile = swaption_smile(HullWhite(CURVE, 0.1, 0.015), [-0.01, 0.04], TIMES)
    assert np.isfinite(smile["normal"]).all()
    assert np.isnan(smile["black"]).tolist() == [True, False]
    assert np.isnan(swaption_smile(CIR(0.03, 0.5, 0.05, 0.1), 0.01, TIMES)["normal"]).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("black", "call", 0.01, -0.01, 0.02, 1), "normal convention"),
        (("black", "call", 0.06, 0.05, 0.02, 1), "no black volatility"),
        (("normal", "call", 0.01, 0.05, 0.02, 1), "below"),
        (("normal", "call", 0.01, 0.02, 0.02, 0), "no normal volatility"),
        (("shifted", "call", 0.01, 0.02, 0.02, 1), "convention"),
    ],
)
def test_an_impossible_price_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        implied_vol(*arguments)


@pytest.mark.parametrize("convention", ["normal", "black"])
def test_any_strip_gives_its_volatility_back(convention):
    rng, pricer = np.random.default_rng(5), normal_price if convention == "normal" else black_price
    for size in rng.integers(1, 12, 200):
        F, T = rng.uniform(0.002, 0.1, size), np.append(10 ** rng.uniform(-2, 1.5), range(size - 1))
        K = F.max() * np.exp(rng.choice([0, 0.01, 0.3, 2]))
        vol = 10 ** rng.uniform(-2, 0) * (0.05 if convention == "normal" else 1)
        price = pricer("call", F, K, T, vol).sum()
        if price > 1e-250:
            assert implied_vol(convention, "call", price, F, K, T) == pytest.approx(vol, rel=1e-9)
