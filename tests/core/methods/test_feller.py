import math

import mpmath
import numpy as np
import pytest

from shortrate_core import CIR, InputError, Vasicek, simulate
from shortrate_core.methods.feller import (
    critical_sigma,
    draw_touches,
    feller_holds,
    prob_touch_zero,
    simulated_touch_zero,
)

BROKEN = CIR(0.01, 0.3, 0.03, 0.2)


def test_the_touch_matches_the_laplace_transform_of_the_hitting_time():
    nu, x = 0.45, 2 * 0.3 * 0.01 / 0.2**2

    def transform(p):
        a = p / 0.3
        return mpmath.hyperu(a, nu, x) * mpmath.gamma(a - nu + 1) / mpmath.gamma(1 - nu) / p

    exact = float(mpmath.invertlaplace(transform, 3, method="stehfest", degree=18))
    assert prob_touch_zero(BROKEN, [0, 3]) == pytest.approx([0, exact], abs=1e-6)


def test_without_drift_the_touch_is_the_extinction_of_a_branching_process():
    assert prob_touch_zero(CIR(0.01, 0, 0, 0.2), 3) == pytest.approx(math.exp(-0.02 / 0.12))


@pytest.mark.parametrize("model", [BROKEN, CIR(0.02, 0.5, 0, 0.1), CIR(0.01, 0.3, 0.03, 0.14)])
def test_bridges_over_one_step_and_over_many_agree_with_the_formula(model):
    exact, sample = prob_touch_zero(model, 3), simulated_touch_zero(model, 3, 20_000, 1)
    assert abs(sample.value - exact) < 4 * sample.std_error
    paths = simulate(model, np.linspace(0, 3, 11), 5000, 2)
    share = draw_touches(model, paths, 2).any(axis=1).mean()
    assert abs(share - exact) < 4 * math.sqrt(exact * (1 - exact) / 5000)


def test_a_tie_holds_whatever_the_rounding():
    tie = CIR(0.01, 0.5, 0.01, 0.1)
    assert feller_holds(tie)
    assert critical_sigma(tie) == pytest.approx(0.1)
    assert prob_touch_zero(tie, 100) == 0
    assert not feller_holds(CIR(0.01, 0.5, 0.01, 0.1001))


def test_a_start_at_zero_counts_and_other_models_are_refused():
    assert prob_touch_zero(CIR(0, 1, 0.05, 0.1), 0) == 1
    with pytest.raises(InputError, match="CIR"):
        prob_touch_zero(Vasicek(0.01, 0.3, 0.03, 0.02), 1)
