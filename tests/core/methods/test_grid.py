"""Grids, the jump rates on them, and the moving frame."""

import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core import Curve, Steps
from shortrate_core.methods.grid import Stretch, factor_grid, jump_rates
from shortrate_core.methods.moving_frame import moving_frame
from shortrate_core.models.extended_vasicek import ExtendedVasicek

MODELS = [
    sr.Vasicek(0.02, 0.5, 0.05, 0.015),
    sr.CIR(0.02, 0.5, 0.05, 0.3),
    sr.CIR(0.0, 0.5, 0.05, 0.08),
]


@pytest.mark.parametrize("model", MODELS)
def test_a_grid_holds_the_start_and_all_but_the_far_tails(model):
    grid = factor_grid(model, [1.0, 10.0], 200)
    assert grid.nodes.size == 200
    assert grid.nodes[grid.start] == model.r0
    assert np.all(np.diff(grid.nodes) > 0)
    assert grid.nodes[0] >= model.lower_bound
    for t in (1.0, 10.0):
        assert np.ptp(model.law(t).cdf(grid.edges)) > 1 - 1e-8


@pytest.mark.parametrize("model", MODELS)
def test_jumps_have_the_drift_and_the_variance_of_the_process(model):
    nodes = factor_grid(model, 5.0, 60).nodes
    rates, gaps = jump_rates(model, nodes), np.diff(nodes)
    up, down, inner = rates.up[1:-1], rates.down[1:-1], nodes[1:-1]
    assert min(rates.up.min(), rates.down.min()) >= 0
    assert rates.up[-1] == rates.down[0] == 0
    assert up * gaps[1:] - down * gaps[:-1] == pytest.approx(model.drift(inner))
    variance = model.volatility(inner) ** 2 + rates.excess[1:-1]
    assert up * gaps[1:] ** 2 + down * gaps[:-1] ** 2 == pytest.approx(variance)


@pytest.mark.parametrize("lower", [-np.inf, 0.0])
def test_a_stretch_inverts(lower):
    stretch, x = Stretch(0.03, 0.002, lower), np.geomspace(1e-8, 1e3, 50)
    assert stretch.inverse(stretch(x)) == pytest.approx(x, rel=1e-6)


def test_the_frame_follows_the_noiseless_path_only_when_it_travels_far():
    clock = np.linspace(0, 5, 200)
    frame = moving_frame(sr.Vasicek(0.2, 1.0, 0.05, 0.001), clock)
    assert frame.centre(clock) == pytest.approx(0.05 + 0.15 * np.exp(-clock), abs=1e-9)
    assert frame.drift(0.01, 2.0) == pytest.approx(-0.01)
    assert moving_frame(MODELS[0], clock) is None
    assert moving_frame(sr.CIR(0.2, 1.0, 0.001, 0.1), clock) is None


@pytest.mark.parametrize("until", [0.5, 2.0])
def test_a_drift_that_pushes_paths_apart_does_not_blow_up_the_range(until):
    kappa, sigma = Steps([until], [-3.0, 0.5]), 0.025 * np.exp(-3 * until)
    model = ExtendedVasicek(Curve.flat(0.04), kappa, sigma)
    top = factor_grid(model.factor, 10, 41).nodes[-1]
    assert 6 < top / np.sqrt(model.variance(until)) < 150
