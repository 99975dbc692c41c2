"""Limiting densities against the known laws."""

import numpy as np
import pytest
from scipy import integrate, stats

import shortrate_core as sr
from shortrate_core.methods.stationary import stationary_density


@pytest.mark.parametrize("seed", range(30))
def test_the_limits_are_normal_gamma_and_inverse_gamma(seed):
    rng = np.random.default_rng(seed)
    r0, kappa, theta, vol = rng.uniform([0, 0.05, 0.005, 0.02], [0.2, 3, 0.2, 0.5])
    c = 2 * kappa / vol**2
    model, law = [
        (sr.Vasicek(r0, kappa, theta, vol / 10), stats.norm(theta, 0.1 / np.sqrt(c))),
        (sr.CIR(r0, kappa, theta, vol), stats.gamma(c * theta, scale=1 / c)),
        (sr.CKLS(r0, kappa, theta, vol, 1.0), stats.invgamma(c + 1, scale=c * theta)),
    ][seed % 3]
    limit, p = stationary_density(model), np.linspace(0.3, 0.99, 15)
    assert limit.cdf(law.ppf(p)) == pytest.approx(p, abs=2e-5)
    assert law.cdf(limit.quantile(p)) == pytest.approx(p, abs=2e-5)
    assert limit.pdf(law.ppf(p)) == pytest.approx(law.pdf(law.ppf(p)), rel=1e-3)
    assert limit.mean == pytest.approx(theta, abs=2e-5)


@pytest.mark.parametrize("gamma", [0.75, 1.5, 2.0])
def test_ckls_matches_its_formula(gamma):
    kappa, theta, sigma = 0.5, 0.05, 0.015 / 0.05**gamma

    def shape(r):
        a, b = 1 - 2 * gamma, 2 - 2 * gamma
        rise = theta * (r**a - theta**a) / a - (r**b - theta**b) / b
        return r ** (-2 * gamma) * np.exp(2 * kappa / sigma**2 * rise)

    total = integrate.quad(shape, 1e-6, 0.3)[0] + integrate.quad(shape, 0.3, np.inf)[0]
    limit = stationary_density(sr.CKLS(0.02, kappa, theta, sigma, gamma))
    rates = np.array([0.03, 0.05, 0.1])
    assert limit.pdf(rates) == pytest.approx(shape(rates) / total, rel=1e-3)
    assert (limit.mean < theta - 1e-5) == (gamma > 1)


def test_a_sticky_zero_holds_what_the_solver_leaves_there():
    model = sr.CKLS(0.02, 0.5, 0.05, 0.06 / 0.05**0.25, 0.25)
    limit, rates = stationary_density(model), [1e-5, 0.01, 0.1]
    assert limit.at_bound > 0.1
    assert limit.mean == pytest.approx(0.05, abs=1e-6)
    assert limit.cdf(rates) == pytest.approx(sr.fokker_planck(model, [50]).cdf(rates)[0], abs=2e-4)


@pytest.mark.parametrize(
    ("process", "reason"),
    [
        (sr.Vasicek(0.02, 0.0, 0.05, 0.01), "wanders off"),
        (sr.Vasicek(0.02, -0.1, 0.05, 0.01), "wanders off"),
        (sr.Vasicek(0.02, 0.5, 0.05, 0.0), "volatility is 0"),
        (sr.CIR(0.02, 0.5, 0.0, 0.1), "sinks"),
        # ln r drifts by μ − σ²/2, and σ²/2 is 0.045.
        (sr.FormulaModel("0.03*r", "0.3*r", 0.04), "sinks"),
        (sr.FormulaModel("0.045*r", "0.3*r", 0.04), "wanders off"),
        (sr.FormulaModel("0.06*r", "0.3*r", 0.04), "wanders off"),
        (sr.FormulaModel("0.1*r", "0.05*sqrt(r)", 0.04), "either sink .* or run away"),
        (sr.FormulaModel("0.5*(0.05 - r)", "sqrt(r*(0.1 - r))", 0.04), "top of the range"),
        (sr.HullWhite(sr.Curve.flat(0.03), 0.1, sr.Steps([1], [0.01, 0.02])).factor, "with time"),
    ],
)
def test_a_missing_limit_is_explained(process, reason):
    with pytest.raises(sr.InputError, match=reason):
        stationary_density(process)
