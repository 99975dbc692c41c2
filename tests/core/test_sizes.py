import numpy as np
import pytest

import shortrate_core as sr

CURVE = sr.Curve.flat(0.04)
TIMES = np.linspace(0.01, 30, 300_000)
PIECES = sr.Steps(TIMES[::300], np.full(1001, 0.01))


@pytest.mark.parametrize(
    "call",
    [
        lambda: sr.Steps(TIMES, np.zeros(TIMES.size + 1)),
        lambda: sr.HullWhite(CURVE, 0.1, PIECES).variance(TIMES),
        lambda: sr.yield_covariance(sr.HullWhite2F(CURVE, 0.1, 0.01, 0.5, 0.01, 0), TIMES),
        lambda: sr.BlackKarasinski(CURVE, 0.1, 0.2).zero_rate(TIMES),
        lambda: CURVE.sample_times(30, 10**12),
    ],
)
def test_an_oversized_call_is_refused_with_its_limit(call):
    with pytest.raises(sr.InputError, match="Give a whole number from . to [0-9,]+"):
        call()


def test_many_affine_yields_are_the_same_as_one_at_a_time():
    model, T = sr.Affine(0.04, 0.02, 0.3, 0.02, -0.0002), TIMES[::100].reshape(3, -1)
    each = [model.zero_rate(one) for one in T.ravel()[::111]]
    assert model.zero_rate(T).ravel()[::111] == pytest.approx(each, rel=1e-14)
