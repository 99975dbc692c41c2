from dataclasses import astuple

import numpy as np
import pytest
import scipy

import shortrate_core as sr
from shortrate_core.fitting.best_fit import best_fit

T = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30])
FAMILIES = {"vasicek": (sr.Vasicek, 0.02), "cir": (sr.CIR, 0.12)}


@pytest.mark.parametrize("name", FAMILIES)
def test_a_curve_from_the_model_is_fitted_exactly(name):
    (family, sigma), rng = FAMILIES[name], np.random.default_rng(3)
    for _ in range(10):
        true = family(*rng.uniform([0.005, 0.05, 0.02], [0.08, 1, 0.08]), sigma)
        curve = sr.Curve.from_zero_rates(T, true.zero_rate(T))
        assert best_fit(curve, T, name).rms_error < 5e-6
        assert astuple(best_fit(curve, T, name, sigma=sigma).model) == pytest.approx(
            astuple(true), rel=1e-4
        )


@pytest.mark.parametrize("name", FAMILIES)
def test_a_general_optimiser_does_no_better(name):
    (family, _), curve = FAMILIES[name], sr.Curve.nelson_siegel(0.035, -0.005, 0.05, 2.0)
    fit = best_fit(curve, T, name)
    assert fit.errors == pytest.approx(fit.model.zero_rate(T) - curve.zero_rate(T), abs=1e-13)
    bounds = [0, 0.01, 0, 0], [1, 5, 5, 0.5 if name == "cir" else 0.1]
    for kappa in (0.03, 0.3, 3):
        other = scipy.optimize.least_squares(
            lambda p: 1e4 * (family(*p).zero_rate(T) - curve.zero_rate(T)),
            [0.03, kappa, 0.05, 0.05],
            bounds=bounds,
        )
        assert 1e4 * fit.rms_error <= np.sqrt(np.mean(other.fun**2)) + 1e-4


def test_cir_stops_at_zero_on_a_negative_curve():
    fit = best_fit(sr.Curve.flat(-0.005), T, "cir")
    assert fit.errors == pytest.approx(0.005)
    assert {"r0", "theta"} <= set(fit.at_limit)
