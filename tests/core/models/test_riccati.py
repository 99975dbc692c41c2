import mpmath
import numpy as np
import pytest

from shortrate_core.models.riccati import Riccati


@pytest.mark.parametrize("gamma", [-0.5, -1e-3, 0.0, 1e-9, 0.3, 20.0])
@pytest.mark.parametrize("alpha", [1e-20, 1e-9, 1e-4, 0.02, 4.0])
def test_against_the_textbook_forms_in_high_precision(gamma, alpha):
    solution = Riccati(gamma, alpha)
    with mpmath.workdps(120):
        g, a = mpmath.mpf(gamma), mpmath.mpf(alpha)
        h = mpmath.sqrt(g**2 + 2 * a)
        for tau in (1e-8, 0.1, 5.0, 100.0, 1e5):
            grown = mpmath.expm1(h * tau)
            below = 2 * h + (g + h) * grown
            B = 2 * grown / below
            integral = -2 / a * (mpmath.log(2 * h / below) + (g + h) * tau / 2)
            square = 2 / a * (tau - B - g * integral)
            at = np.array(tau)
            found = [solution.B(at), solution.integral(at), solution.square_integral(at)]
            exact = [float(B), float(integral), float(square)]
            assert found == pytest.approx(exact, rel=1e-11, abs=0)
