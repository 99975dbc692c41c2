"""Dates written as counts of days, from whichever day the program starts at."""

import numpy as np
import pytest

from shortrate_core import read_rates

ZERO = {"1900": "1899-12-30", "1960": "1960-01-01", "1970": "1970-01-01"}
MONTH_ENDS = np.arange("2000-01", "2020-01", dtype="datetime64[M]").astype("datetime64[D]") - 1


def counted(dates, zero):
    counts = (dates - np.datetime64(ZERO[zero])).astype(int)
    return "date,rate (%)\n" + "".join(f"{n},{4 + n % 7 / 10}\n" for n in counts)


def weekdays(start, end):
    days = np.arange(start, end, dtype="datetime64[D]")
    return days[np.is_busday(days)]


@pytest.mark.parametrize(
    ("zero", "dates"),
    [
        ("1900", weekdays("1954-07-01", "1956-01-01")),
        ("1960", weekdays("2019-03-01", "2020-03-01")),
        ("1970", weekdays("2019-03-01", "2020-03-01")),
        ("1960", weekdays("1980-01-01", "1988-01-01")),  # most counts have four digits
        ("1960", weekdays("1959-06-01", "1995-01-01")),  # and these start below zero
        ("1960", MONTH_ENDS),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_an_open_start_is_asked_about_and_guessed_from_the_calendar(zero, dates, order):
    table = read_rates(counted(dates[::order], zero))
    assert [(q.option, q.assumed) for q in table.questions] == [("day_zero", zero)]
    assert np.array_equal(table.dates, dates)


def test_the_answer_is_used_where_the_calendar_gives_no_hint():
    dates = np.arange("2020-01-01", "2020-03-01", dtype="datetime64[D]")
    file = counted(dates, "1960")
    assert "21974 is 1960-02-28 or 2020-02-29" in read_rates(file).questions[0].text
    answered = read_rates(file, day_zero="1960")
    assert np.array_equal(answered.dates, dates)
    assert answered.questions == []


def test_a_spreadsheets_recent_days_raise_no_question():
    dates = weekdays("2024-01-01", "2024-03-01")
    table = read_rates(counted(dates, "1900"))
    assert np.array_equal(table.dates, dates)
    assert table.questions == []
