import numpy as np
import pytest

from shortrate_core import CIR, InputError, Vasicek
from shortrate_core.fitting.risk_price import fit_risk_price

T = np.array([0.25, 1, 3, 5, 10])


def test_vasicek_matches_the_linear_least_squares_solution():
    model, market = Vasicek(0.05, 0.24, 0.053, 0.021), np.array([0.055, 0.06, 0.07, 0.075, 0.08])
    per_lambda = -0.021 / 0.24 * (1 - (1 - np.exp(-0.24 * T)) / (0.24 * T))
    expected = per_lambda @ (market - model.zero_rate(T)) / (per_lambda @ per_lambda)
    found = fit_risk_price(model, T, market)
    assert found.lam == pytest.approx(expected, rel=1e-7)
    assert found.lam < 0
    assert found.rms_error < found.rms_error_without


@pytest.mark.parametrize("lam", [-4.0, -0.7, 0.0, 2.0])
@pytest.mark.parametrize("model", [CIR(0.03, 0.2, 0.05, 0.08), Vasicek(0.03, -0.05, 0.05, 0.01)])
def test_a_known_lambda_comes_back(model, lam):
    market = model.risk_neutral(lam).zero_rate(T)
    assert fit_risk_price(model, T, market).lam == pytest.approx(lam, abs=1e-6)


def test_a_curve_out_of_reach_is_explained():
    with pytest.raises(InputError, match="same market"):
        fit_risk_price(CIR(0.03, 0.2, 0.05, 0.08), T, np.full(5, -0.01))
