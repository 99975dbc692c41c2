import mpmath
import numpy as np
import pytest

from shortrate_core.decay_chain import chain, decayed_loading_integral, loading_product_integral

SPEEDS = [(0.05, 0.6), (0.3, 0.3), (0, 0), (0, 2), (1e-9, 1e-8), (-0.2, 0.2), (0.1, 0.1 + 1e-9)]


def h(kappa, s):
    return -mpmath.expm1(-kappa * s) / kappa if kappa else s


@pytest.mark.parametrize(("a", "b"), [*SPEEDS, (-0.1, -0.3), (40, 1e-7)])
def test_mixed_integrals_match_quadrature(a, b):
    times = np.array([0, 1e-6, 0.7, 0.8, 30])
    decayed, product = decayed_loading_integral(a, b, times), loading_product_integral(a, b, times)
    for t, first, second in zip(times, decayed, product, strict=True):
        pieces = [0, t / 100, t]
        with mpmath.workdps(30):
            one = mpmath.quad(lambda s: mpmath.exp(-a * s) * h(b, s), pieces)
            two = mpmath.quad(lambda s: h(a, s) * h(b, s), pieces)
        assert [first, second] == pytest.approx([float(one), float(two)], rel=1e-12, abs=0)


def test_equal_speeds_give_a_gamma_shape():
    assert chain([0.4] * 3, 2.0) == pytest.approx(2 * np.exp(-0.8))
