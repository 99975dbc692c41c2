"""Dates that only the rest of their column explains. The numbers are made up."""

import numpy as np
import pytest

from shortrate_core.checks import InputError
from shortrate_core.data.quotes import read_file

MONTHS = np.arange("2020-11", "2021-04", dtype="datetime64[M]")
QUARTERS = np.arange("2020-07", "2021-08", 3, dtype="datetime64[M]")
DAYS = np.arange("2020-12-29", "2021-01-03", dtype="datetime64[D]")
YEARS = np.arange("2008", "2013", dtype="datetime64[Y]")


def read(labels, head="Date", sep=","):
    """The rates are 1.25, 2.5 and so on. A label that ends in ! has a row to itself."""
    rows, count = [f"{head}{sep}Rate"], 0
    for label in labels.split("|"):
        count += not label.endswith("!")
        rows.append(label[:-1] if label.endswith("!") else f"{label}{sep}{1.25 * count}")
    return read_file("\n".join([*rows, "Source: made up"]).encode())


def check(table, expected):
    dates, rates = table.series()
    order = np.argsort(expected)
    np.testing.assert_array_equal(dates, expected[order].astype("datetime64[D]"))
    np.testing.assert_allclose(100 * rates, 1.25 * (order + 1))
    assert not table.questions
    assert not any(skipped.fault for skipped in table.skipped)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("2020 Nov|Dec|2021 Jan|Feb|Mar", MONTHS),
        ("2020 Nov|Dec|Jan|Feb|Mar", MONTHS),
        ("Nov|Dec|Jan 2021|Feb|Mar", MONTHS),
        ("2020: Nov ....|Dec ....|2021: Jan ....|Feb. p|Mar. (p)", MONTHS),
        ("2020!|Nov|Dec|!|2021!|Jan|Feb|Mar", MONTHS),
        ("2020年11月|12月|2021年1月|2月|3月", MONTHS),
        ("2020.11|12|2021.1|2|3", MONTHS),
        ("2021 Mar|Feb|Jan|2020 Dec|Nov", MONTHS[::-1]),
        ("Mar|Feb|2021 Jan|Dec|Nov", MONTHS[::-1]),
        ("2020 Nov|Dec|2021 Jan|Mar|Feb", MONTHS[[0, 1, 2, 4, 3]]),
        ("2020 Q3|Q4|2021 Q1|Q2|Q3", QUARTERS),
        ("2020.3|4|2021.1|2|3", QUARTERS),
        ("2020 Dec 29|Dec 30|Dec 31|2021 Jan 01|Jan 02", DAYS),
        ("29 Dec 2020|30 Dec|31 Dec|1 Jan 2021|2 Jan", DAYS),
    ],
)
def test_a_year_on_only_some_rows(labels, expected):
    check(read(labels), expected)


@pytest.mark.parametrize(
    ("labels", "head", "sep"),
    [
        ("2020,Nov|,Dec|2021,Jan|,Feb|,Mar", ",", ","),
        ("2020,Nov|2020,Dec|2021,Jan|2021,Feb|2021,Mar", "Year,Period", ","),
        ("2020,11|2020,12|2021,1|2021,2|2021,3", "Yr,Mo", ","),
        ("2020 Nov|Dec|2021 Jan|Feb|Mar", "Period", " "),
    ],
)
def test_years_beside_months(labels, head, sep):
    check(read(labels, head, sep), MONTHS)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        *(
            ("2020_3|2020_4|2021_1|2021_2|2021_3".replace("_", mark), QUARTERS)
            for mark in ("", "0", ".", ":", ":0", "-", " Kvartal ")
        ),
        ("2020.11|2020.12|2021.1|2021.2|2021.3", MONTHS),
        ("2020:11|2020:12|2021:01|2021:02|2021:03", MONTHS),
        ("11.2020|12.2020|01.2021|02.2021|03.2021", MONTHS),
        ("2008-09|2009-10|2010-11|2011-12|2012-13", YEARS),
        ("29122020|30122020|31122020|1012021|2012021", DAYS),
        ("2020M12D29|2020M12D30|2020M12D31|2021M01D01|2021M01D02", DAYS),
        ("202101|202102|202103|202104", MONTHS[2] + np.arange(4)),
    ],
)
def test_figures_that_follow_one_rule(labels, expected):
    check(read(labels), expected)


@pytest.mark.parametrize("way", [1, -1])
def test_two_digit_years_over_more_than_a_century(way):
    years = np.arange(1910, 2021)[::way]
    table = read("|".join(f"12/31/{year % 100:02}" for year in years))
    assert table.dates.astype(str).tolist() == [f"{year}-12-31" for year in range(1910, 2021)]


def test_month_ends_with_no_year_are_refused():
    with pytest.raises(InputError, match="no year"):
        read("30-Sep|31-Oct|30-Nov|31-Dec|31-Jan")


def test_a_last_month_that_cannot_be_read_is_no_footnote():
    table = read("2020 Nov|2020 Dec|Jan so far")
    assert [skipped.rows for skipped in table.skipped if skipped.fault] == [[4]]


def test_a_date_written_once_for_each_curve():
    table = read("2024-01-15,3M|,1Y|,10Y|2024-01-16,3M|,1Y|,10Y", "Date,Tenor")
    assert table.tenors == {"3M": 0.25, "1Y": 1, "10Y": 10}
    np.testing.assert_allclose(table.columns["10Y"], [0.0375, 0.075])


def test_maturities_beside_years_are_no_months():
    table = read("2020,M3|2020,M6|2021,M3|2021,M6", "Year,Tenor")
    assert (table.frequency, table.tenors) == ("yearly", {"M3": 0.25, "M6": 0.5})


def test_six_figures_are_settled_by_a_long_column_and_asked_about_in_a_short_one():
    days = np.arange("2020-12-29", "2021-03-01", dtype="datetime64[D]")
    rows = ["Date,Rate", *(f"{day:%y%m%d},4.5" for day in days.tolist())]
    long, short = (read_file("\n".join(part).encode()) for part in (rows, rows[:6]))
    np.testing.assert_array_equal(long.dates, days)
    assert (long.questions, [q.option for q in short.questions]) == ([], ["date_order"])
