import math

import pytest

from shortrate_core import CIR, InputError, Vasicek
from shortrate_core.fitting.refit import kappa_bias, refit
from shortrate_core.methods.simulation import sample_mean

TRUTH = Vasicek(0.05, 0.5, 0.05, 0.015)


@pytest.mark.parametrize("dt", [1 / 12, 1.0])
def test_the_bias_over_a_long_span_is_that_of_the_expansion(dt):
    shares = []
    mean = sample_mean(refit(TRUTH, 100, dt, 3000, 1, shares.append).kappas)
    assert mean.value - 0.5 > 8 * mean.std_error
    assert mean.value - 0.5 == pytest.approx(kappa_bias(0.5, 100, dt), abs=3 * mean.std_error)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_daily_rows_sharpen_sigma_but_not_kappa():
    monthly, daily = (refit(TRUTH, 10, dt, 500, 2) for dt in (1 / 12, 1 / 252))
    assert daily.kappas.std() == pytest.approx(monthly.kappas.std(), rel=0.2)
    assert daily.sigmas.std() == pytest.approx(0.015 / math.sqrt(2 * 2520), rel=0.1)
    assert monthly.sigmas.std() > 4 * daily.sigmas.std()


@pytest.mark.parametrize(
    "arguments",
    [(CIR(0.05, 0.5, 0.05, 0.1), 10, 0.1, 5), (TRUTH, 1, 0.5, 5), (TRUTH, 1000, 0.01, 10_000)],
)
def test_other_models_and_sizes_beyond_the_limits_are_refused(arguments):
    with pytest.raises(InputError):
        refit(*arguments)
