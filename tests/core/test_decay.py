import mpmath
import numpy as np
import pytest

from shortrate_core import InputError
from shortrate_core.decay import loading, loading_integral, loading_square_integral, remaining

FUNCTIONS = (remaining, loading, loading_integral, loading_square_integral)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("size", [1e-30, 1e-12, 1e-5, 0.01, 0.2499, 0.2501, 1, 5])
def test_against_the_textbook_forms_in_high_precision(sign, size):
    with mpmath.workdps(150):
        k = mpmath.mpf(sign * size)
        for t in (1e-9, 0.3, 1.0, 50.0):
            h = (1 - mpmath.exp(-k * t)) / k
            exact = [mpmath.exp(-k * t), h, (t - h) / k, (t - h - k * h**2 / 2) / k**2]
            found = [function(sign * size, t) for function in FUNCTIONS]
            assert found == pytest.approx([float(x) for x in exact], rel=1e-13, abs=0)


def test_no_reversion_and_no_time():
    assert [f(0.0, 3.0) for f in FUNCTIONS] == pytest.approx([1, 3, 4.5, 9], rel=1e-15)
    assert [f(0.4, 0.0) for f in FUNCTIONS] == [1, 0, 0, 0]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_shapes_are_kept_and_overflow_is_refused(function):
    assert function(0.3, [[1, 2, 3]]).shape == (1, 3)
    assert function(-0.3, np.array([])).shape == (0,)
    assert np.isfinite(function(3.0, 1e12))
    with pytest.raises(InputError, match="shorter horizon"):
        function(-1.0, 1000.0)
