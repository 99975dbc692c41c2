"""Stacked tables, dates split between the two axes, and business days. The numbers are made up."""

import calendar

import numpy as np
import pytest

from shortrate_core.checks import InputError
from shortrate_core.data.quotes import read_curve, read_file
from shortrate_core.data.rates import read_rates

MONTHS = list(calendar.month_abbr)[1:]
YEARS = (2021, 2022, 2023)


def asked(found):
    return {question.option: question.assumed for question in found.questions}


def lines(*rows, sep=","):
    return "".join(sep.join(map(str, row)) + "\n" for row in rows)


def factors(years):
    head = ["", "Mkt-RF", "SMB", "RF"]
    monthly = [[f"{y}{m:02}", -2.5 + m, 1.1, 1 + m / 100] for y in years for m in range(1, 13)]
    yearly = [[f"  {y}", 9.5, -3.1, 13.5] for y in years]
    titles = [["Made-up factors"], ["The bill return is made up", " too."], []]
    return lines(*titles, head, *monthly, [], ["Annual Factors"], head, *yearly, [], ["The end"])


@pytest.mark.parametrize("years", [range(1927, 1929), range(1927, 2024)])
def test_monthly_returns_above_a_yearly_table(years):
    table = read_file(factors(years).encode())
    dates, rates = table.series()
    assert (table.default_column, table.frequency) == ("RF", "monthly")
    assert (str(dates[0]), len(dates)) == ("1927-01-01", 12 * len(years))
    np.testing.assert_allclose(rates[:12], 12 * (0.01 + np.arange(1, 13) / 1e4))
    assert asked(table) == {"period": "month"}
    assert "they belong to a second table" in [skipped.reason for skipped in table.skipped]
    answered = read_rates(factors(years), period="year")
    assert (answered.series()[1][0], answered.questions) == (pytest.approx(0.0101), [])


def test_the_second_table_can_be_chosen():
    table = read_rates(factors(YEARS), header_row=43)
    assert (table.frequency, table.series()[1].tolist()) == ("yearly", [0.135] * 3)


def test_a_return_that_is_said_to_be_yearly_is_not_asked_about():
    file = lines(["Date", "Annualised return (%)"], ["2024-01", 4.1], ["2024-02", 4.2])
    assert not read_rates(file).questions


def test_a_link_back_to_the_contents_is_no_return():
    file = lines(["Return to contents"], ["Date", "Rate"], ["2024-01", 1.1], ["2024-02", 1.2])
    table = read_rates(file)
    assert (table.series()[1][0], table.questions) == (pytest.approx(0.011), [])


def block(title, months, rate):
    return lines([title], ["Date", "Rate"], *([f"2020-{m:02}", rate] for m in months), [])


def test_two_series_one_above_the_other_are_not_merged():
    table = read_rates(block("North", (1, 2, 3), 1.5) + block("South", (2, 3, 4), 2.5))
    assert table.series()[1].tolist() == [0.015] * 3
    assert [skipped.fault for skipped in table.skipped if "second" in skipped.reason] == [True]


def test_the_pages_of_one_table_are_joined():
    table = read_rates(block("Page one", (1, 2, 3), 1.5) + block("Page two", (4, 5), 2.5))
    assert table.series()[1].tolist() == [0.015] * 3 + [0.025] * 2


def matrix(heads, years=YEARS, extra=()):
    count = len(heads)
    body = [[y, *(f"{y - 2020}.{k:02}" for k in range(1, count + 1))] for y in years]
    return [["Year", *heads, *extra], *([*row, *[9.99] * len(extra)] for row in body)]


@pytest.mark.parametrize(
    "heads",
    [
        MONTHS,
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
        "J F M A M J J A S O N D",
        "I II III IV V VI VII VIII IX X XI XII",
        range(1, 13),
        [f"M{m:02}" for m in range(1, 13)],
        [f"{m}月" for m in range(1, 13)],
        "Q1 Q2 Q3 Q4",
    ],
)
@pytest.mark.parametrize("form", ["plain", "average", "newest first", "turned"])
def test_a_cell_for_each_part_of_each_year(heads, form):
    heads = heads.split() if isinstance(heads, str) else heads
    years = YEARS[::-1] if form == "newest first" else YEARS
    rows = matrix(heads, years, ["Average"] * (form == "average"))
    rows = zip(*rows, strict=True) if form == "turned" else rows
    table = read_file(lines(["Bill rates"], *rows, ["Source: made up"]).encode())
    dates, rates = table.series()
    months = np.datetime64("2021-01") + np.arange(0, 36, 12 // len(heads))
    np.testing.assert_array_equal(dates, months.astype("datetime64[D]"))
    expected = [y + k / 100 for y in (1, 2, 3) for k in range(1, len(heads) + 1)]
    np.testing.assert_allclose(100 * rates, expected)
    assert not table.questions
    assert not any("out of order" in note for note in table.notes)


def test_only_the_last_year_may_be_short_between_spaces():
    rows = matrix(MONTHS)
    dates, _ = read_rates(lines(*rows, [2024, 4.01, 4.02], sep="  ")).series()
    assert str(dates[-1]) == "2024-02-01"
    with pytest.raises(InputError, match="fewer cells"):
        read_rates(lines(rows[0], [2020, 0.11, 0.12], *rows[1:], sep="  "))


def test_numbered_headings_may_be_maturities():
    file = lines(*matrix(range(1, 13)))
    assert read_rates(file, maturity_unit="years").tenors["12"] == 12
    assert read_rates("Maturity in years\n" + file).tenors["12"] == 12


def test_a_cell_for_each_day_of_each_month():
    body = [[f"2023-{m:02}", *[f"{m}.5"] * n, *["-"] * (31 - n)] for m, n in ((1, 31), (2, 28))]
    table = read_rates(lines(["Month", *range(1, 32)], *body))
    assert table.series()[1].tolist() == [0.015] * 31 + [0.025] * 28
    assert not any(skipped.fault for skipped in table.skipped)


@pytest.mark.parametrize("rows", [matrix(MONTHS[3:] + MONTHS[:3]), matrix(MONTHS, (1, 2, 3))])
def test_months_of_an_unclear_year_are_refused(rows):
    with pytest.raises(InputError, match="the year of each cell is not clear"):
        read_file(lines(*rows).encode())


def test_a_year_written_only_where_it_starts():
    rows = [2020, "Nov", 1.1], ["", "Dec", 1.2], [2021, "Jan", 1.3], ["", "Feb", 1.4]
    table = read_rates(lines(["Year", "Month", "Rate"], *rows))
    assert (table.frequency, str(table.dates[-1])) == ("monthly", "2021-02-01")


def test_numbered_rows_are_no_curve():
    with pytest.raises(InputError, match="No column of dates"):
        read_file(lines(["n", "x"], *([n, 4.5] for n in range(1, 60))).encode())


@pytest.mark.parametrize(
    ("heading", "label", "open_"),
    [
        ("Business days", "{}", False),
        ("Term (trading days)", "{}", False),
        ("Dias úteis", "{}", False),
        ("Prazo (d.u.)", "{}", False),
        ("Tenor", "{} business days", False),
        ("Tenor", "{}bd", False),
        ("Days", "{}", True),
        ("Tenor", "{}", True),
        ("Tenor", "{}D", True),
    ],
)
def test_maturities_in_business_days(heading, label, open_):
    days = np.array([21, 63, 252, 504])
    labels = [label.format(n) for n in days]
    down = lines([heading, "Zero rate"], *([text, 10.5] for text in labels))
    across = lines([heading, *labels], ["2024-01-02", *[10.5] * 4], ["2024-01-03", *[10.6] * 4])
    for file in (down, across):
        curve = read_curve(file, kind="zero")
        np.testing.assert_allclose(curve.times, days / 252)
        assert asked(curve) == ({"maturity_unit": "business days"} if open_ else {})
        if open_:
            np.testing.assert_allclose(read_curve(file, maturity_unit="days").times, days / 365)


def test_calendar_days_are_not_asked_about():
    curve = read_curve(lines(["Days", "Zero rate"], *([n, 4.5] for n in (7, 21, 28, 91, 182))))
    assert (curve.times[-1], curve.questions) == (pytest.approx(182 / 365), [])


@pytest.mark.parametrize("longest", ["1,260", "1.260"])
def test_a_count_of_days_with_a_thousands_mark(longest):
    rows = zip([10.5, 10.7, 11.2], [21, 252, longest], strict=True)
    curve = read_curve(lines(["Zero rate", "Business days"], *rows, sep=";"))
    np.testing.assert_allclose(curve.times, [1 / 12, 1, 5])
    assert not curve.questions


def test_a_single_curve_of_rates_for_a_month():
    rows = ["3M", 1.1], ["1Y", 1.2]
    stated = read_curve(lines(["Tenor", "Rate (% per month)"], *rows))
    chosen = read_curve(lines(["Tenor", "Rate"], *rows), period="month")
    np.testing.assert_allclose([stated.rates, chosen.rates], [[0.132, 0.144]] * 2)
