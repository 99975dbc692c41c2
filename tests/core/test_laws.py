import mpmath
import numpy as np
import pytest
from scipy import stats

from shortrate_core import InputError
from shortrate_core.laws import ChiSquareLaw, NormalLaw, ShiftedLaw

P = np.array([1e-6, 0.025, 0.5, 0.975, 1 - 1e-6])


def test_the_normal_law():
    law, exact = NormalLaw(0.03, 0.02**2), stats.norm(0.03, 0.02)
    r = exact.ppf(P)
    assert law.quantile(P) == pytest.approx(r, rel=1e-12)
    assert law.cdf(r) == pytest.approx(P, rel=1e-9)
    assert law.pdf(r) == pytest.approx(exact.pdf(r), rel=1e-12)


@pytest.mark.parametrize("freedom", [0.3, 1, 2, 7.5])
@pytest.mark.parametrize("noncentrality", [0, 0.4, 25])
def test_chi_square_is_a_poisson_mixture_of_gamma_laws(freedom, noncentrality):
    law = ChiSquareLaw(-0.01, 0.002, freedom, 0.002 * noncentrality)
    n, x = np.arange(120)[:, None], np.array([0.01, 1, 8, 40])
    weights, parts = stats.poisson.pmf(n, noncentrality / 2), stats.chi2(freedom + 2 * n)
    r = -0.01 + 0.002 * x
    assert law.pdf(r) * 0.002 == pytest.approx((weights * parts.pdf(x)).sum(0), rel=1e-9)
    assert law.cdf(r) == pytest.approx((weights * parts.cdf(x)).sum(0), rel=1e-9)
    assert law.pdf(-0.02) == law.cdf(-0.02) == law.cdf(-0.01) == 0


@pytest.mark.parametrize("freedom", [0.5, 2, 300, 9e6, 2e7, 1e14])
@pytest.mark.parametrize("share", [0.0, 0.3])
def test_a_quantile_inverts_the_distribution(freedom, share):
    law = ChiSquareLaw(0.0, 0.05 / freedom, freedom, 0.05 * share)
    assert law.cdf(law.quantile(P)) == pytest.approx(P, abs=2e-7)


def test_the_nearly_normal_form_matches_the_bessel_density():
    d, lam = 4.0, 6e6
    law = ChiSquareLaw(0.0, 1.0, d, lam)
    for z in (-3, -1, 0, 2):
        x = mpmath.mpf(float(law.mean + z * np.sqrt(law.variance)))
        bessel = mpmath.besseli(d / 2 - 1, mpmath.sqrt(lam * x))
        exact = mpmath.exp(-(x + lam) / 2) * (x / lam) ** (d / 4 - 0.5) * bessel / 2
        assert law.pdf(float(x)) == pytest.approx(float(exact), rel=1e-5)


def test_no_degrees_of_freedom_leave_an_atom_at_the_bound():
    law = ChiSquareLaw(0.0, 0.01, 0.0, 0.02)
    assert law.cdf(1e-15) == pytest.approx(np.exp(-1), rel=1e-9)
    assert law.quantile(0.3) == 0
    assert law.cdf(law.quantile(0.6)) == pytest.approx(0.6, rel=1e-9)


@pytest.mark.parametrize("law", [NormalLaw(0.03, 0.0), ChiSquareLaw(0.0, 0.0, 3.0, 0.03)])
def test_a_certain_rate(law):
    assert law.cdf([0.02, 0.03, 0.04]).tolist() == [0, 0, 1]
    assert law.quantile(P) == pytest.approx(0.03)
    with pytest.raises(InputError, match="no density"):
        law.pdf(0.03)


def test_a_shift_moves_the_law():
    shifted, moved = ShiftedLaw(NormalLaw(0.0, 1.0), 2.0), NormalLaw(2.0, 1.0)
    for name in ("pdf", "cdf", "quantile"):
        assert getattr(shifted, name)([0.3]) == pytest.approx(getattr(moved, name)([0.3]))


@pytest.mark.parametrize("p", [0, 1, -0.1, np.nan])
def test_a_probability_is_strictly_inside_the_unit_interval(p):
    with pytest.raises(InputError, match="^p is"):
        NormalLaw(0.0, 1.0).quantile(p)
