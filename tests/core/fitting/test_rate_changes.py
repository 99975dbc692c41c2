import numpy as np
import pytest

from shortrate_core import InputError, Vasicek
from shortrate_core.fitting.rate_changes import change_correlation, rate_changes, vasicek_volatility

DAYS = np.datetime64("2000-01-01") + np.arange(4000)


def test_a_random_walk_with_gaps_gives_its_volatility_and_an_honest_error():
    rng, found = np.random.default_rng(1), []
    for _ in range(200):
        rates = np.cumsum(rng.normal(0, 0.01 / np.sqrt(365.25), DAYS.size))
        rates[rng.random(DAYS.size) < 0.3] = np.nan
        moves = rate_changes(DAYS, rates)
        found.append((moves.volatility, moves.sample_volatility, moves.std_error))
    realised, sample, errors = np.transpose(found)
    assert [realised.mean(), sample.mean()] == pytest.approx([0.01, 0.01], rel=0.004)
    assert errors.mean() == pytest.approx(realised.std(), rel=0.15)


def test_a_rate_that_never_moves():
    still = np.full(10, 0.02)
    moves = rate_changes(DAYS[:10], still)
    assert (moves.volatility, moves.std_error) == (0, 0)
    assert moves.by_level() is None
    assert change_correlation(still, np.arange(10.0) ** 2) is None


def test_changes_are_split_by_the_level_before_them():
    assert rate_changes(DAYS[:5], [1, 2, 3, 10, 3]).by_level() == (2.5, 1, 7)


def test_correlation_uses_common_dates():
    first = np.array([1, 3, np.nan, 2, 7, 4.0])
    assert change_correlation(first, np.array([-1, -3, 50, -2, -7, -4.0])) == pytest.approx(-1)


@pytest.mark.parametrize("kappa", [0.0, 0.3])
def test_vasicek_volatility_is_sigma_times_the_response_to_the_short_rate(kappa):
    T = np.array([0.25, 2, 10])
    response = Vasicek(1, kappa, 0.05, 0.01).zero_rate(T) - Vasicek(0, kappa, 0.05, 0.01).zero_rate(
        T
    )
    assert vasicek_volatility(T, kappa, 0.25, 0.01 * response[0]) == pytest.approx(0.01 * response)


def test_refusals():
    with pytest.raises(InputError, match="at least 4 dates"):
        rate_changes(DAYS[:4], [0.01, 0.02, np.nan, 0.03])
    with pytest.raises(InputError, match="ascending"):
        rate_changes(DAYS[:4][::-1], [0.01] * 4)
