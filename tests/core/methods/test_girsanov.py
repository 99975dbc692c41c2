from dataclasses import replace

import numpy as np
import pytest

from shortrate_core import CIR, InputError, Vasicek, simulate
from shortrate_core.methods.girsanov import effective_paths, girsanov_weights, price_of_risk
from shortrate_core.methods.simulation import sample_mean


@pytest.mark.parametrize("kappa", [0.0, 0.3, 3.0, -0.1])
def test_vasicek_weights_are_the_likelihood_ratio_on_any_grid(kappa):
    real, times = Vasicek(0.03, kappa, 0.05, 0.02), [0, 0.1, 1, 4]
    paths = simulate(real, times, 5, 1)

    def likelihood(model, path):
        moves = zip(path[:-1], path[1:], np.diff(times), strict=True)
        return np.prod([replace(model, r0=a).density(b, dt) for a, b, dt in moves])

    ratios = [likelihood(real.risk_neutral(-0.4), p) / likelihood(real, p) for p in paths.rates]
    assert girsanov_weights(real, -0.4, paths) == pytest.approx(ratios, rel=1e-9)


@pytest.mark.parametrize(
    ("real", "lam"),
    [
        (Vasicek(0.03, 0.25, 0.05, 0.02), -0.3),
        (CIR(0.03, 0.25, 0.05, 0.1), -1.0),
        (CIR(0.03, 0.25, 0.05, 0.3), 1.0),
        (CIR(0.2, 3.0, 0.02, 1e-5), -1.0),
    ],
)
def test_weighted_real_paths_give_risk_neutral_averages(real, lam):
    paths, neutral = simulate(real, np.linspace(0, 5, 121), 10_000, 2), real.risk_neutral(lam)
    weights = girsanov_weights(real, lam, paths)
    for values, exact in (
        (1, 1),
        (paths.rates[:, -1], neutral.mean(5)),
        (paths.discounts[:, -1], neutral.bond_price(5)),
    ):
        mean = sample_mean(weights * values)
        assert abs(mean.value - exact) < 4 * mean.std_error


def test_without_volatility_nothing_is_weighted():
    real = Vasicek(0.03, 0.25, 0.05, 0.0)
    assert girsanov_weights(real, -1, simulate(real, [0, 1], 3)).tolist() == [1, 1, 1]
    assert price_of_risk(real, -1) == 0


def test_the_price_of_risk_in_each_model():
    assert price_of_risk(Vasicek(0.04, 0.3, 0.05, 0.02), -0.5) == pytest.approx(-0.5)
    assert price_of_risk(CIR(0.04, 0.3, 0.05, 0.1), -0.5) == pytest.approx(-0.1)


def test_effective_paths():
    assert effective_paths([1e-200] * 4) == 4
    assert effective_paths([0, 0, 5]) == 1
    with pytest.raises(InputError, match="zero"):
        effective_paths([0, 0])


def test_a_price_of_risk_that_cancels_the_reversion_leaves_no_trace_of_it():
    priced = CIR(0.03, 0.07, 0.05, 0.1).risk_neutral(-0.7)
    assert priced.coefficients.gamma == 0
    assert priced.coefficients.eta == pytest.approx(0.07 * 0.05, rel=1e-15)
