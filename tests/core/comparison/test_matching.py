import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core.comparison.matching import KINDS, TOLERANCE, Target, matched
from shortrate_core.comparison.measures import moments, simulated_moments

TARGET = Target(0.03, 0.045, 0.015, 8, 0.3, gamma=0.75)


@pytest.mark.parametrize("kind", KINDS)
def test_simulated_paths_meet_the_target(kind):
    model = matched(kind, TARGET)
    mean, sd = simulated_moments(model, TARGET.horizon, 20_000, 80, seed=2)
    assert model.r0 == pytest.approx(TARGET.r0)
    assert mean.value == pytest.approx(TARGET.mean, abs=4 * mean.std_error)
    assert sd.value == pytest.approx(TARGET.sd, abs=4 * sd.std_error)


@pytest.mark.parametrize("kind", KINDS)
def test_random_targets_are_met(kind):
    rng = np.random.default_rng(5)
    for _ in range(4):
        r0, sd, horizon, kappa, gamma = rng.uniform(
            [0.01, 0.003, 2, 0.2, 0.2], [0.08, 0.02, 20, 1, 1]
        )
        target = Target(r0, r0 * rng.uniform(0.9, 2), sd, horizon, kappa, gamma)
        found = moments(matched(kind, target), horizon)
        assert found == pytest.approx((target.mean, sd), abs=1.01 * TOLERANCE * sd)


def test_gaussian_models_take_a_negative_target_and_positive_ones_say_why_not():
    target = Target(-0.005, -0.002, 0.01, 5, 0.2)
    for kind in ("vasicek", "affine", "ho_lee", "hull_white", "cir_plus_plus", "two_factor"):
        assert moments(matched(kind, target), 5) == pytest.approx((-0.002, 0.01))
    for kind in ("cir", "ckls", "dothan", "extended_cir", "black_karasinski", "bdt"):
        with pytest.raises(sr.InputError, match="starting rate above 0%"):
            matched(kind, target)


def test_bad_input():
    with pytest.raises(sr.InputError, match="Raise the mean or κ"):
        matched("cir", Target(0.08, 0.01, 0.01, 2, 0.1))
    with pytest.raises(sr.InputError, match="kind is 'other'"):
        matched("other", TARGET)
    with pytest.raises(sr.InputError, match="sd is 0"):
        Target(0.03, 0.04, 0, 5, 0.2)
