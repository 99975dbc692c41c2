import numpy as np
import pytest

from shortrate_core import InputError
from shortrate_core.data.bundled import quotes_1997, us_bill_rate, us_curve, us_zero_curves


@pytest.mark.parametrize(
    ("history", "first", "last", "months"),
    [
        (us_bill_rate(), "1959-03-31", "2009-09-30", 3),
        (us_zero_curves(), "1946-12-31", "1991-02-28", 1),
    ],
)
def test_histories_are_regular_complete_and_read_only(history, first, last, months):
    assert (str(history.dates[0]), str(history.dates[-1])) == (first, last)
    assert set(np.diff(history.dates.astype("datetime64[M]")).astype(int)) == {months}
    assert history.dt == months / 12
    for rates in history.columns.values():
        assert rates.shape == history.dates.shape
        assert 0 < rates.min() < rates.max() < 0.17
        with pytest.raises(ValueError, match="read-only"):
            rates[0] = 0


def test_the_two_sources_tell_the_same_story():
    bills, curves = us_bill_rate(), us_zero_curves()
    _, i, j = np.intersect1d(bills.dates, curves.dates, return_indices=True)
    # A bill figure is centred on the middle of its quarter's last month.
    zero = (curves.columns["3M"][j] + curves.columns["3M"][j - 1]) / 2
    implied = -np.log1p(-bills.columns["3M"][i] * 91 / 360) * 365 / 91
    assert np.abs(zero - implied).mean() < 0.0015


def test_a_month_gives_its_row_as_a_curve():
    assert us_curve("1946-12").zero_rate([1 / 12, 10]) == pytest.approx([0.00325, 0.01825])
    with pytest.raises(InputError, match="'1946-12' to '1991-02'"):
        us_curve("1991-03")


def test_the_1997_quotes():
    assert [q.kind for q in quotes_1997()] == ["deposit"] * 4 + ["future"] * 5 + ["swap"] * 9
    assert (quotes_1997()[0].rate, quotes_1997()[-1].rate) == (0.0558675, 0.0656)
