import numpy as np
import pytest

from shortrate_core import CIR, CKLS, InputError
from shortrate_core.methods.marginals import marginals

MODEL = CIR(0.03, 0.5, 0.05, 0.1)


def test_the_formula_and_the_numerical_law_agree():
    exact, solved = (marginals(m, [1, 5]) for m in (MODEL, CKLS(0.03, 0.5, 0.05, 0.1, 0.5)))
    assert exact.exact
    assert not solved.exact
    assert solved.mean == pytest.approx(exact.mean, rel=1e-3)
    assert solved.variance == pytest.approx(exact.variance, rel=5e-3)
    assert solved.quantile(0.9) == pytest.approx(exact.quantile(0.9), rel=2e-3)
    rates = np.array([0.01, 0.04, 0.08])
    assert solved.cdf(rates) == pytest.approx(exact.cdf(rates), abs=2e-3)


def test_today_is_certain():
    law = marginals(MODEL, [0, 1])
    assert law.quantile(0.01)[0] == law.mean[0] == 0.03
    assert law.cdf(np.array([0.02, 0.04]))[0].tolist() == [0, 1]
    with pytest.raises(InputError, match="must increase"):
        marginals(MODEL, [1, 0])
