import mpmath
import numpy as np
import pytest

from shortrate_core import CIR, CKLS, InputError, Vasicek
from shortrate_core.pricing.choi_wirjanto import (
    approximation_error,
    choi_wirjanto_log_price,
    leading_error,
)

SHORT = 0.125 * 2 ** (np.arange(7) / 2)


def printed_formula(model, tau):
    """The closed form as it is usually written, with enough digits to survive its cancellation."""
    with mpmath.workdps(100):
        r, b, s, g, t = map(mpmath.mpf, (model.r0, -model.kappa, model.sigma, model.gamma, tau))
        a, B = -b * model.theta, mpmath.expm1(b * t) / b
        q = g * (2 * g - 1) * s**2 * r ** (4 * g - 2) + 2 * g * r ** (2 * g - 1) * (a + b * r)
        first = (r ** (2 * g) + q * t) * s**2 / (4 * b) * (B**2 + 2 / b * (t - B))
        second = B**2 * (2 * b * t - 1) - 2 * B * (2 * t - 3 / b) + 2 * t**2 - 6 * t / b
        return float(-r * B + a / b * (t - B) + first - q * s**2 / (8 * b**2) * second)


@pytest.mark.parametrize("kappa", [1e-12, 1e-6, 1e-3, 0.0499, 0.0501, 0.3, 3.0])
@pytest.mark.parametrize("gamma", [0.25, 0.5, 1.0, 1.5])
def test_it_is_the_printed_formula_however_weak_the_reversion(kappa, gamma):
    model = CKLS(0.03, kappa, 0.05, 0.02 / 0.05**gamma, gamma)
    for tau in (0.01, 1, 10, 30):
        exact = printed_formula(model, tau)
        assert choi_wirjanto_log_price(model, tau) == pytest.approx(exact, rel=1e-12)


def test_no_reversion_and_no_time():
    r, sigma, tau = 0.03, 0.4, 5
    limit = -r * tau + (sigma * r) ** 2 * (tau**3 / 6 + sigma**2 * tau**4 / 24)
    logs = choi_wirjanto_log_price(CKLS(r, 0, 0.05, sigma, 1), [0, tau])
    assert logs == pytest.approx([0, limit], rel=1e-14)


@pytest.mark.parametrize(("r0", "kappa"), [(0.03, 0.3), (0.0, 0.0), (-0.01, -0.1)])
def test_it_is_exact_for_vasicek(r0, kappa):
    model, T = CKLS(r0, kappa, 0.05, 0.02, 0), [0.1, 5, 30]
    exact = Vasicek(r0, kappa, 0.05, 0.02).log_bond_price(T)
    assert choi_wirjanto_log_price(model, T) == pytest.approx(exact, rel=1e-12)
    assert leading_error(model) == 0


def test_it_errs_by_order_five_against_the_cir_formula():
    model, T = CKLS(0.03, 0.3, 0.05, 0.1, 0.5), np.array([0.05, 0.1])
    errors = choi_wirjanto_log_price(model, T) - CIR(0.03, 0.3, 0.05, 0.1).log_bond_price(T)
    assert np.log2(errors[1] / errors[0]) == pytest.approx(5, abs=0.03)
    assert errors[0] / T[0] ** 5 == pytest.approx(leading_error(model), rel=0.02)


@pytest.mark.parametrize("gamma", [0.25, 0.5, 1.0, 1.5])
def test_the_order_measured_against_the_pde_is_five(gamma):
    model = CKLS(0.03, 0.25, 0.05, 0.02 / 0.05**gamma, gamma)
    study = approximation_error(model, SHORT)
    assert study.order == pytest.approx(5, abs=0.1)
    assert study.errors[1] / SHORT[1] ** 5 == pytest.approx(leading_error(model), rel=0.06)


def test_no_order_is_read_from_the_grids_own_error():
    assert approximation_error(CKLS(0.03, 0.25, 0.05, 0.02, 0), SHORT).order is None


def test_what_it_cannot_price_is_refused():
    with pytest.raises(InputError, match="above 0"):
        choi_wirjanto_log_price(CKLS(0.0, 0.3, 0.05, 0.05, 0.25), 1)
    with pytest.raises(InputError, match="CKLS"):
        choi_wirjanto_log_price(CIR(0.03, 0.3, 0.05, 0.1), 1)
