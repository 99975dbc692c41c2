import numpy as np
import pytest
import QuantLib as ql

from shortrate_core import Curve, InputError
from shortrate_core.fitting.quoted_rates import (
    COMPOUNDINGS,
    FREQUENCIES,
    QuotedCurve,
    average_forward,
    from_continuous,
    par_rate,
    to_continuous,
    zero_rate_from_par,
)


@pytest.mark.parametrize("compounding", COMPOUNDINGS)
@pytest.mark.parametrize("rate", [-0.01, 0.0, 0.15])
def test_conversions_match_quantlib(compounding, rate):
    style = {"continuous": ql.Continuous, "simple": ql.Simple}.get(compounding, ql.Compounded)
    continuous = ql.InterestRate(rate, ql.Actual365Fixed(), ql.Continuous, ql.Annual)
    for T in (0.1, 7.0):
        quoted = continuous.equivalentRate(style, FREQUENCIES.get(compounding, 1), T).rate()
        assert from_continuous(rate, T, compounding) == pytest.approx(quoted, abs=1e-13)
        assert to_continuous(quoted, T, compounding) == pytest.approx(rate, abs=1e-13)


def test_par_and_zero_readings_of_the_same_numbers_differ_as_by_hand():
    first = 1 / 1.05
    par = QuotedCurve((1, 2), (0.05, 0.10), "par", "annual").curve
    zero = QuotedCurve((1, 2), (0.05, 0.10), "zero", "annual").curve
    assert par.discount([1, 2]) == pytest.approx([first, (1 - 0.1 * first) / 1.1])
    assert zero.discount([1, 2]) == pytest.approx([first, 1.1**-2])


@pytest.mark.parametrize("T", [1 / 365, 0.5, 7.3, 30])
@pytest.mark.parametrize("method", ["monotone", "flat_forward"])
def test_forward_and_par_rates_give_the_zero_rate_back(T, method):
    curve = Curve.from_zero_rates([0.25, 2, 10], [-0.01, 0.05, 0.04], interpolation=method)
    assert average_forward(curve, T) == pytest.approx(curve.zero_rate(T), abs=1e-13)
    assert zero_rate_from_par(curve, T) == pytest.approx(curve.zero_rate(T), abs=1e-12)


@pytest.mark.parametrize("compounding", ["continuous", *FREQUENCIES])
def test_par_and_zero_rates_agree_on_a_flat_curve(compounding):
    T = [1, 7, 30]
    expected = from_continuous(0.08, T, compounding)
    assert par_rate(Curve.flat(0.08), T, compounding) == pytest.approx(expected, abs=1e-13)


def test_forward_rates_are_averaged_into_zero_rates():
    curve = QuotedCurve((1, 3), (0.02, 0.06), "forward", "continuous").curve
    assert curve.zero_rate([1, 3]) == pytest.approx([0.02, (0.02 + 2 * 0.04) / 3])


def test_refusals():
    with pytest.raises(InputError, match="kind"):
        QuotedCurve((1,), (0.05,), "yield", "annual")
    with pytest.raises(InputError, match="compounding"):
        QuotedCurve((1,), (0.05,), "par", "continuous")
    with pytest.raises(InputError, match="whole deposit"):
        to_continuous(np.array([-0.05]), 30, "simple")
