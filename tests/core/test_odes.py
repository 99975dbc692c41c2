from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from shortrate_core.odes import solve_odes

TIMES = np.linspace(0, 3, 50)


def decay(speed):
    return solve_odes(lambda y, _: -speed * y, [1.0], TIMES, rtol=1e-12, atol=1e-14)[:, 0]


def test_many_threads_each_get_their_own_solution():
    speeds = np.linspace(0.1, 4, 64)
    with ThreadPoolExecutor(8) as pool:
        solved = np.array([*pool.map(decay, speeds)])
    assert solved == pytest.approx(np.exp(-np.outer(speeds, TIMES)), abs=1e-10)


@pytest.mark.filterwarnings("error")
def test_a_solution_that_explodes_gives_none_and_no_warning():
    with np.errstate(all="ignore"):
        assert solve_odes(lambda y, _: y**2, [1.0], TIMES) is None


def test_no_time_passing_gives_the_start():
    assert solve_odes(lambda y, _: -y, [2.0], np.zeros(2)).tolist() == [[2.0], [2.0]]
