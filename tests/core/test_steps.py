import numpy as np
import pytest
from scipy.integrate import quad

from shortrate_core import InputError, Steps
from shortrate_core.steps import volatility_steps

STEPS = Steps([1, 4], [3, 2, 5])


def test_a_break_belongs_to_the_later_piece():
    assert STEPS([0, 0.99, 1, 3.99, 4, 100]).tolist() == [3, 3, 2, 2, 5, 5]
    assert Steps([], 7)(2.0) == 7


def test_equal_steps_are_one_key():
    assert len({STEPS, Steps(np.array([1.0, 4.0]), (3, 2, 5))}) == 1


def test_a_product_is_pointwise():
    other, t = Steps([0.5, 4], [-1, 2, 3]), np.linspace(0, 6, 25)
    assert np.array_equal((STEPS * other)(t), STEPS(t) * other(t))


@pytest.mark.parametrize(("start", "end"), [(0, 0), (0, 0.5), (0.5, 6), (1, 4), (2, 3), (5, 9)])
def test_a_convolution_matches_quadrature(start, end):
    exact = quad(lambda s: STEPS(s) * np.cos(end - s), start, end, points=[1, 4])[0]
    assert STEPS.convolve(np.sin, start, end) == pytest.approx(exact, abs=1e-12)


@pytest.mark.parametrize(
    ("breaks", "values"),
    [([1], [1]), ([2, 1], [1, 2, 3]), ([0], [1, 2]), ([1], [1, np.nan]), ([1], [[1, 2]])],
)
def test_bad_steps_are_refused(breaks, values):
    with pytest.raises(InputError):
        Steps(breaks, values)


def test_a_volatility_is_not_negative():
    assert volatility_steps("sigma", 0.01) == Steps([], [0.01])
    for bad in (-0.01, Steps([1], [0.01, -0.01])):
        with pytest.raises(InputError, match="sigma is -0.01"):
            volatility_steps("sigma", bad)
