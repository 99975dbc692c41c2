import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core.fitting.volatility_shape import KNOTS, HumpedVolatility, fit_volatility_shape

CURVE = sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
MARKET = HumpedVolatility(0.008, 0.6, 2.0, 0.05)


@pytest.mark.parametrize(("family", "accuracy"), [("vasicek", 1e-7), ("cir", 1e-3)])
def test_volatilities_and_variances_are_matched_today(family, accuracy):
    model = fit_volatility_shape(CURVE, MARKET, family)
    assert model.forward_volatility(KNOTS) == pytest.approx(MARKET(KNOTS), rel=1e-7)
    assert model.variance(KNOTS[2:]) == pytest.approx(MARKET.variance(KNOTS[2:]), rel=accuracy)


def test_without_a_hump_the_fit_is_hull_white():
    model = fit_volatility_shape(CURVE, HumpedVolatility(0.01, 0.0, 2.0, 0.1))
    assert model.kappa.values == pytest.approx([0.1] * (KNOTS.size - 1))
    assert model.sigma.values == pytest.approx([0.01] * (KNOTS.size - 1))


def test_later_volatilities_are_a_ratio_of_todays():
    model, T = fit_volatility_shape(CURVE, MARKET, fit_sigma=False), np.arange(5.0, 15)
    assert model.forward_volatility(T, 5) == pytest.approx(0.008 * MARKET(T) / MARKET(5))
