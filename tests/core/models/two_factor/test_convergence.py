from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import shortrate_core as sr
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.two_factor.convergence import CKLSConvergence, GaussianConvergence

MODEL = GaussianConvergence(0.08, 0.002, 0.6, 0.02, 0.03, 0.2, 0.04, 0.015, 0.4)
ROOTS = CKLSConvergence(0.08, 0.002, 0.6, 0.15, 0.03, 0.2, 0.04, 0.1, 0.0, 0.5, 0.5)
T = np.array([0.01, 1, 5, 10])


def stepped_yields(m, roots):
    """The ordinary equations of the Gaussian form, or of independent square-root factors."""

    def slopes(_, state):
        one, two, _ = state
        u, v = m.sigma_d * one, m.sigma_e * two
        variance = 0 if roots else u * u + 2 * m.rho * u * v + v * v
        return [
            1 - m.b * one - roots * u * u / 2,
            m.b * one - m.c * two - roots * v * v / 2,
            variance / 2 - m.a * one - m.c * m.d * two,
        ]

    one, two, log_A = solve_ivp(slopes, (0, 10), [0] * 3, "LSODA", T, rtol=1e-12, atol=1e-15).y
    return (one * m.r_d + two * m.r_e - log_A) / T


@pytest.mark.parametrize(
    ("b", "c"), [(0.6, 0.2), (0.3, 0.3), (0, 0.2), (2, 0), (0, 0), (100, 1e-9)]
)
def test_gaussian_yields_match_the_ordinary_equations(b, c):
    model = replace(MODEL, b=b, c=c)
    assert model.zero_rate(T) == pytest.approx(stepped_yields(model, False), abs=1e-10)
    calm = replace(model, sigma_d=0, sigma_e=0)
    assert calm.log_bond_price(T) == pytest.approx(-model.mean_integral(T), rel=1e-12)


def test_the_gap_tends_to_a_over_b():
    assert MODEL.mean(500) - MODEL.union_mean(500) == pytest.approx(0.002 / 0.6)


def test_gaussian_paths_are_exact_on_a_coarse_grid():
    paths = sr.simulate(MODEL, [0, 3, 10], 100_000, seed=1)
    for samples, exact in (
        (paths.discounts[:, -1], MODEL.bond_price(10)),
        (paths.rates[:, 1], MODEL.mean(3)),
        ((paths.y[:, -1] - MODEL.union.mean(10)) ** 2, MODEL.union.variance(10)),
        ((paths.x[:, -1] - MODEL.mean(10)) ** 2, MODEL.variance(10)),
    ):
        mean = sample_mean(samples)
        assert abs(mean.value - exact) < 4 * mean.std_error


@pytest.mark.parametrize(
    ("model", "exact"),
    [
        (CKLSConvergence(*astuple(MODEL), 0, 0), MODEL.zero_rate(T)),
        (ROOTS, stepped_yields(ROOTS, True)),
    ],
)
def test_simulated_ckls_yields_match_the_affine_cases(model, exact):
    yields, errors = model.simulated_zero_rates(T[1:], 10_000, seed=1)
    assert (abs(yields - exact[1:]) < 4 * errors).all()
    assert errors.max() < 5e-5


def test_freezing_the_volatilities_errs_by_the_fourth_power():
    errors = T * (ROOTS.frozen().zero_rate(T) - stepped_yields(ROOTS, True))
    slope = ROOTS.sigma_d**2 * ROOTS.drifts(0.08, 0.03)[0]
    assert errors[0] / 0.01**4 == pytest.approx(slope / 24, rel=0.05)


def test_ckls_rates_stay_at_or_above_zero():
    paths = sr.simulate(
        replace(ROOTS, sigma_d=0.5, gamma_d=0.25, rho=-0.5), [0, 1, 2], 2000, seed=1
    )
    assert min(paths.x.min(), paths.y.min()) >= 0


@pytest.mark.parametrize(
    "change", [{"a": -0.001}, {"gamma_e": 0}, {"gamma_d": 1.5}, {"b": -1}, {"rho": 2}]
)
def test_bad_input_is_named(change):
    with pytest.raises(sr.InputError, match=f"^{next(iter(change))} is"):
        replace(ROOTS, **change)


def test_a_huge_simulation_is_refused():
    with pytest.raises(sr.InputError, match="steps"):
        sr.simulate(ROOTS, [0, 1e6], 10)
