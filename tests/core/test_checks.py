import math

import numpy as np
import pytest

from shortrate_core import checks
from shortrate_core.checks import InputError


def test_an_input_error_is_a_value_error():
    assert issubclass(InputError, ValueError)


@pytest.mark.parametrize(
    "value",
    [math.nan, math.inf, -math.inf, None, "0.05", 1j, [1, None], [[1], [1, 2]], {}, 10**400]
    + [[0.0, math.nan, 1.0], np.datetime64("2020-01-01"), np.timedelta64(3, "D")],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_not_a_finite_number_is_refused_by_name(value):
    with pytest.raises(InputError, match="^kappa"):
        checks.numbers("kappa", value)


@pytest.mark.parametrize(
    ("limit", "good", "bad", "remedy"),
    [
        ({"at_least": 0}, 0, -1e-300, "0 or more"),
        ({"above": 0}, 1e-300, 0, "above 0"),
        ({"at_most": 1}, 1, 1.5, "1 or less"),
    ],
)
def test_limits(limit, good, bad, remedy):
    assert checks.number("x", good, **limit) == good
    with pytest.raises(InputError, match=remedy):
        checks.numbers("x", [good, bad], **limit)


def test_a_number_is_a_single_float():
    assert type(checks.number("x", np.int32(3))) is float
    with pytest.raises(InputError, match="single number"):
        checks.number("x", [1, 2])


def test_increasing_names_the_offending_pair():
    assert checks.increasing("times", 2).tolist() == [2.0]
    with pytest.raises(InputError, match="2 follows 3"):
        checks.increasing("times", [1, 3, 2])
    for bad in ([], [[1, 2]], [1, 1]):
        with pytest.raises(InputError, match="times"):
            checks.increasing("times", bad)


@pytest.mark.parametrize("bad", [0, 11, 2.5, "3", None, math.nan, math.inf, [3]])
def test_a_count_is_whole_and_bounded(bad):
    assert checks.count("n", 3.0, at_most=10) == checks.count("n", np.int64(3), at_most=10) == 3
    with pytest.raises(InputError, match="whole number from 1 to 10"):
        checks.count("n", bad, at_most=10)


@pytest.mark.parametrize("bad", ["Call", None, ["call"]])
def test_a_choice_lists_the_options(bad):
    with pytest.raises(InputError, match="'call', 'put'"):
        checks.one_of("kind", bad, ("call", "put"))


def test_seeds():
    assert checks.generator(7).random() == checks.generator(7).random()
    assert checks.generator(7).random() != checks.generator(8).random()
    rng = np.random.default_rng(1)
    assert checks.generator(rng) is rng
    with pytest.raises(InputError, match="seed"):
        checks.generator(-1)


def test_an_exponential_refuses_to_overflow():
    assert checks.exponential("P", [-1e6, 0]).tolist() == [0, 1]
    with pytest.raises(InputError, match="shorter horizon"):
        checks.exponential("P", [0, 800])


def test_shapes_must_broadcast():
    with pytest.raises(InputError, match=r"T has shape \(2,\)"):
        checks.together(T=np.zeros(2), r=np.zeros(3))


@pytest.mark.parametrize("value", [1e300, [0.0, -1e101]])
def test_a_number_whose_powers_would_overflow_is_refused(value):
    with pytest.raises(InputError, match=r"^theta is -?1e\+\d+, too large"):
        checks.numbers("theta", value)
