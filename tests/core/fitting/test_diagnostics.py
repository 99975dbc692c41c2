import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core.fitting.diagnostics import negative_spans, reprice


def test_negative_spans_end_at_crossings_or_at_the_ends():
    assert negative_spans(np.arange(4.0), np.array([-1, 1, 0, -2.0])) == [(0, 0.5), (2, 3)]
    assert negative_spans(np.arange(2.0), np.zeros(2)) == []


def test_dropping_the_ho_lee_gap_lowers_yields_by_its_average():
    curve, T = sr.Curve.flat(0.04), np.array([5.0, 20.0])
    model = sr.HoLee(curve, 0.01)
    right = reprice(model, curve, T, 5000, 1)
    assert np.all(np.abs(right.yield_errors) < 3.5 * right.yield_std_errors)
    lognormal = np.sqrt(np.expm1(1e-4 * T**3 / 3) / 5000) / T
    assert right.yield_std_errors == pytest.approx(lognormal, rel=0.05)
    wrong = reprice(model, curve, T, 5000, 1, lowered_by=lambda t: model.mean(t) - 0.04)
    assert right.yield_errors - wrong.yield_errors == pytest.approx(1e-4 * T**2 / 6, rel=1e-4)
