import numpy as np
import pytest

from shortrate_core import Curve, InputError, bdt_from_rate_vols
from shortrate_core.fitting.caplet_strip import strip_caplets
from shortrate_core.fitting.vol_quotes import cap_quote, swaption_quote
from shortrate_core.pricing.implied import cap_from_vol, cap_vol
from shortrate_core.pricing.swaps import swap_rate

RISING = Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
NEGATIVE = Curve.nelson_siegel(0.008, -0.013, -0.014, 2.5)
CAPS = [cap_quote(T, vol) for T, vol in [(1, 0.006), (2, 0.0075), (5, 0.0085), (10, 0.008)]]


@pytest.mark.parametrize("curve", [RISING, NEGATIVE])
def test_known_caplet_volatilities_are_recovered(curve):
    true, caps = np.repeat([0.006, 0.009, 0.0105, 0.007], [3, 4, 12, 20]), []
    for maturity in (1, 2, 5, 10):
        times = np.arange(1, 4 * maturity + 1) / 4
        K = swap_rate(curve, times)
        price = cap_from_vol(curve, "cap", K, times, true[: times.size - 1])
        caps.append(cap_quote(maturity, cap_vol(curve, "cap", K, times, price), frequency=4))
    assert strip_caplets(curve, caps).vols == pytest.approx(true, abs=1e-12)


def test_a_cap_below_its_earlier_caplets_is_named_and_the_rest_are_kept():
    strip = strip_caplets(RISING, [*CAPS[:3], cap_quote(6, 0.004), CAPS[3]])
    (miss,) = strip.missed
    assert "6y cap at 40.0 bp" in str(miss)
    assert strip.vols == pytest.approx(strip_caplets(RISING, CAPS).vols)
    assert not strip_caplets(RISING, [*CAPS[:3], cap_quote(6, miss.limit + 1e-7)]).missed


def test_a_bdt_tree_on_the_stripped_volatilities_prices_the_cap_closely():
    _, yields, vols = zip(*strip_caplets(RISING, CAPS).bdt_rows(), strict=True)
    tree, cap = bdt_from_rate_vols(yields, vols[1:], 0.5), CAPS[-1]
    K = swap_rate(RISING, cap.times)
    price = sum(
        tree.state_prices[n] @ (0.5 * np.maximum(r - K, 0) / (1 + 0.5 * r))
        for n, r in enumerate(tree.rates)
        if n
    )
    assert price == pytest.approx(cap_from_vol(RISING, "cap", K, cap.times, cap.vol), rel=0.04)


@pytest.mark.parametrize(
    ("curve", "message"), [(NEGATIVE, "not positive"), (Curve.flat(0.002), "too low")]
)
def test_low_rates_have_no_lognormal_volatility(curve, message):
    with pytest.raises(InputError, match=message):
        strip_caplets(curve, CAPS).bdt_rows()


@pytest.mark.parametrize(
    "caps", [[], CAPS[::-1], [swaption_quote(1, 2, 0.01)], [CAPS[0], cap_quote(2, 0.01, None, 4)]]
)
def test_caps_that_do_not_nest_are_refused(caps):
    with pytest.raises(InputError):
        strip_caplets(RISING, caps)
