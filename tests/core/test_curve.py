import numpy as np
import pytest
import scipy

import shortrate_core as sr
from shortrate_core.interpolation import INTERPOLATIONS

TIMES, RATES = [0.5, 1, 2, 3, 5, 10], [0.03, 0.041, 0.0416, 0.047, 0.044, 0.05]
CURVES = [sr.Curve.flat(-0.01), sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)] + [
    sr.Curve.from_zero_rates(TIMES, RATES, interpolation=method) for method in INTERPOLATIONS
]


@pytest.mark.parametrize("curve", CURVES)
def test_forward_rates_integrate_to_the_discount_factor(curve):
    area = scipy.integrate.quad(curve.forward_rate, 0, 14, points=TIMES)[0]
    assert curve.discount(14) == pytest.approx(np.exp(-area), rel=1e-12)
    assert curve.zero_rate(0) == pytest.approx(curve.zero_rate(1e-9), abs=1e-10)


@pytest.mark.parametrize("curve", CURVES)
def test_slopes_and_jumps_add_up_to_the_change_in_the_forward_rate(curve):
    area = scipy.integrate.quad(curve.forward_slope, 0, 14, points=TIMES)[0]
    change = curve.forward_rate(14) - curve.forward_rate(0)
    assert area + curve.forward_jumps()[1].sum() == pytest.approx(change, abs=1e-12)


@pytest.mark.parametrize("method", INTERPOLATIONS)
def test_every_interpolation_returns_random_quotes(method):
    rng = np.random.default_rng(1)
    for size in (1, 2, 3, 12):
        times = rng.uniform(0.1, 3, size).cumsum()
        rates = 0.02 + rng.normal(0, 0.002, size).cumsum()
        zeros = sr.Curve.from_zero_rates(times, rates, interpolation=method)
        assert zeros.zero_rate(times) == pytest.approx(rates, abs=1e-14)
        par = sr.Curve.from_par_rates(times, rates, interpolation=method)
        assert par.par_rate(times) == pytest.approx(rates, abs=1e-11)


def test_the_default_interpolation_keeps_forwards_positive_and_continuous():
    rng = np.random.default_rng(2)
    for _ in range(100):
        widths, forwards = rng.uniform(0.05, 8, 8), np.exp(rng.uniform(-9, -2, 8))
        times = widths.cumsum()
        curve = sr.Curve.from_zero_rates(times, (widths * forwards).cumsum() / times)
        assert curve.forward_rate(curve.sample_times(70)).min() > 0
        assert curve.forward_jumps()[0].size == 0


def test_linear_and_flat_forward_interpolation_are_what_they_say():
    t = np.linspace(0, 10, 41)
    assert CURVES[4].zero_rate(t) == pytest.approx(np.interp(t, TIMES, RATES))
    assert CURVES[5].forward_rate([5, 7, 40]) == pytest.approx((0.5 - 0.22) / 5)


def test_annual_par_rates_match_the_bootstrap():
    curve = sr.Curve.from_par_rates([1, 2], [0.03, 0.034], frequency=1)
    assert curve.discount([1, 2]) == pytest.approx([1 / 1.03, (1 - 0.034 / 1.03) / 1.034])
    assert sr.Curve.from_zero_rates([2], [0.05], "annual").discount(2) == pytest.approx(1.05**-2)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: sr.Curve.from_zero_rates([2, 1], [0.01, 0.02]), "must increase"),
        (lambda: sr.Curve.from_zero_rates([1, 2], [0.01]), "one rate for each"),
        (lambda: sr.Curve.from_zero_rates([1], [np.nan]), "finite"),
        (lambda: sr.Curve.from_zero_rates([1], [0.01], interpolation="x"), "Choose from"),
        (lambda: sr.Curve.from_par_rates([1, 30], [0.01, 2.5]), "No positive discount"),
        (lambda: sr.Curve.flat(0.03).discount(-1), "0 or more"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(sr.InputError, match=message):
        build()
