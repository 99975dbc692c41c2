"""Kinds of layout that publishers use, each as a small file with made-up numbers."""

import numpy as np
import pytest

from shortrate_core.data.quotes import read_curve, read_file
from shortrate_core.data.rates import read_rates


def two_days(head, cells, sep=","):
    return f"{head}\n2024-01-15{sep}{cells}\n2024-01-16{sep}{cells}\n"


def asked(table):
    return {question.option for question in table.questions}


@pytest.mark.parametrize(
    "groups", ["|1 day||3 months||1 year|", "|1 den||3 měsíce||1 rok|", "|1일||3개월||1년|"]
)
@pytest.mark.parametrize("corner", ["Date", "Fixed on"])
def test_a_merged_heading_spans_its_group(groups, corner):
    head = f"{groups}\n{corner}" + "|XIBID|XIBOR" * 3
    curve = read_curve(two_days(head, "3.1|3.2|3.3|3.4|3.5|3.6", "|"))
    np.testing.assert_allclose(curve.times, [1 / 365, 0.25, 1])
    np.testing.assert_allclose(curve.rates, [0.032, 0.034, 0.036])


def test_a_legend_describes_families_of_columns():
    head = "Par yield,ABPYXX\nZero-coupon yield,ABYXX\n\nDate,ABPY01,ABPY02,ABY01,ABY02"
    file = two_days(head, "3.1,3.2,3.3,3.4")
    zero, par = read_curve(file), read_curve(file, column="ABPY01")
    assert (zero.kind, par.kind, asked(zero)) == ("zero", "par", {"column"})
    np.testing.assert_allclose([*par.rates, *zero.rates], [0.031, 0.032, 0.033, 0.034])


def test_a_band_of_maturities_is_no_point_of_a_curve():
    head = "Date,1 to 3 year,3-5 years,Over 10 years,2-year,Series 11 - 7 years"
    table = read_rates(two_days(head, "3.1,3.2,3.3,3.4,3.5"))
    assert table.tenors == {"2-year": 2, "Series 11 - 7 years": 7}


def test_hundredths_of_a_year_on_a_short_curve():
    table = read_rates(two_days("Date,Z025YR,Z050YR,Z075YR", "3.1,3.2,3.3"))
    assert list(table.tenors.values()) == [0.25, 0.5, 0.75]


def test_discount_and_coupon_equivalent_quotes_are_a_question():
    head = "Date,13 weeks discount,13 weeks coupon equivalent,26 weeks discount"
    assert "column" in asked(read_rates(two_days(head, "4.1,4.2,4.3")))


def test_a_zero_coupon_rate_is_not_a_coupon():
    table = read_rates(two_days("Date,Coupon,Zero-coupon yield", "5.5,4.2"))
    assert (table.default_column, asked(table)) == ("Zero-coupon yield", set())


def test_coded_series_are_judged_by_their_descriptions():
    series = [("A", 45, "Number of banks"), ("B", 2.4, "25th percentile"), ("C", 2.5, "Mean rate")]
    rows = [f"{k},D,2024-01-{day},{v},{title}\n" for k, v, title in series for day in (15, 16)]
    table = read_rates("KEY,FREQ,TIME_PERIOD,OBS_VALUE,TITLE\n" + "".join(rows))
    assert (table.default_column, asked(table)) == ("C", set())


def test_days_to_maturity_are_not_the_rate():
    head = "Título,Letras a 91 días: plazo en días,Letras a 91 días: tasa\nUnidad,Días,Porcentajes"
    table = read_rates(two_days(head + "\nFecha,S10,S11", "91,0.5") + "2024-01-17,N/E,N/E\n")
    np.testing.assert_allclose(table.series()[1], [0.005, 0.005])
    assert not asked(table)
    assert not any(skipped.fault for skipped in table.skipped)


@pytest.mark.parametrize("order", [1, -1])
def test_a_column_of_changes_is_known_by_its_numbers(order):
    rows = ["2024-01-15,4.0,0.10%\n", "2024-01-16,4.2,5.00%\n", "2024-01-17,4.1,-2.38%\n"]
    assert read_rates("Tarih,Şimdi,Fark %\n" + "".join(rows[::order])).default_column == "Şimdi"


def test_a_rate_is_not_the_change_of_its_own_account():
    file = "Year,Account,Rate\n2020,100,3\n2021,104,4\n2022,109.2,5\n"
    assert read_rates(file).default_column == "Rate"


@pytest.mark.parametrize(
    "head", ["Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie", "日付,始値,高値,安値,終値"]
)
def test_the_close_in_other_languages(head):
    table = read_rates(two_days(head, "4.1,4.4,4.05,4.2"))
    assert (table.default_column, asked(table)) == (head.split(",")[-1], set())


def test_headings_in_angle_brackets():
    table = read_rates("<TICKER>,<DATE>,<OPEN>,<CLOSE>\nX,20240115,4.1,4.2\nX,20240116,4.2,4.3\n")
    assert (table.default_column, str(table.dates[0])) == ("<CLOSE>", "2024-01-15")


@pytest.mark.parametrize("form", ["2023T{}", "2023K{}", "T{} 2023", "{}T2023"])
def test_quarters_in_other_languages(form):
    table = read_rates(f"Period;Rate\n{form.format(3)};3,5\n{form.format(4)};3,9\n")
    assert table.dates.astype(str).tolist() == ["2023-07-01", "2023-10-01"]


def test_years_across_after_columns_of_labels():
    table = read_file(
        "Source,Made up\n\nCountry,Code,2019,2020,2021\n"
        "North,NTH,3.1,3.2,3.3\nSouth,STH,2.5,1.8,1.3\n"
    )
    assert table.frequency == "yearly"
    np.testing.assert_allclose(table.columns["STH"], [0.025, 0.018, 0.013])


@pytest.mark.parametrize(
    ("heading", "periods"),
    [
        ("Taxa - % a.d.", 252),
        ("Rate (percent per day)", 252),
        ("Taxa - % a.m.", 12),
        ("Rate (% per month)", 12),
        ("Taxa - % a.a.", 1),
        ("Monthly rate (%)", 1),
        ("Rate (%) at 11 a.m.", 1),
    ],
)
def test_a_rate_for_a_day_or_a_month_becomes_a_rate_a_year(heading, periods):
    file = two_days(f"Date,{heading}", "0.04")
    table = read_rates(file)
    np.testing.assert_allclose(table.series()[1], 0.0004 * periods)
    assert any("multiplied" in note for note in table.notes) == (periods > 1)
    np.testing.assert_allclose(read_rates(file, period="year").series()[1], 0.0004)


@pytest.mark.parametrize(
    "file",
    [
        "Jahr;Monat;Zins\n2023;11;3,9\n2023;12;3,8\n",
        "Año;Mes;Tasa\n2023;Noviembre;3,9\n2023;Diciembre;3,8\n",
        "Year;Month;Rate\n2023;November;3,9\n2023;December;3,8\n",
        "Series,Year,Period,Value\nX,2023,M11,3.9\nX,2023,M12,3.8\n",
        "Data;Stopa\n1 lis 2023;3,9\n1 gru 2023;3,8\n",
    ],
)
def test_months_in_words_codes_and_separate_columns(file):
    dates, rates = read_rates(file).series()
    assert dates.astype(str).tolist() == ["2023-11-01", "2023-12-01"]
    np.testing.assert_allclose(rates, [0.039, 0.038])


def test_a_curve_of_named_instruments():
    curve = read_curve(
        "Name\tYield\tPrev.\nBill 3M\t5.4\t5.3\nNote 2Y\t5.0\t4.9\nBond 10Y\t4.3\t4.2\n"
    )
    np.testing.assert_allclose(curve.times, [0.25, 2, 10])
    np.testing.assert_allclose(curve.rates, [0.054, 0.05, 0.043])


def test_a_guess_at_the_column_of_maturities_is_a_question():
    curve = read_curve("Name,Yield,Prev.\nShort,5.4,5.3\nMiddle,5.0,4.9\nLong,4.3,4.2\n")
    assert "maturity_column" in asked(curve)


def test_months_or_a_month_in_chinese():
    assert read_rates(two_days("日期,3月,1年", "1.9,2.1")).tenors == {"3月": 0.25, "1年": 1}
    assert not read_rates("年,1月,2月\n2022,1.9,2.1\n2023,1.8,2.2\n").tenors


@pytest.mark.parametrize(
    ("head", "years"),
    [
        ("1/2 year,1 1/2 years,2½ years", [0.5, 1.5, 2.5]),
        (".25Y,.5Y,1Y", [0.25, 0.5, 1]),
        ("X0.25,X0.5,X10", [0.25, 0.5, 10]),
        ("X3.Mo,X1.Yr,X10.Yr", [0.25, 1, 10]),
        ("AB_1MONTH,AB_1_5MONTH,AB_1YEAR", [1 / 12, 0.125, 1]),
        ("M3,Y1,Y10", [0.25, 1, 10]),
        ("3- month,6 mån,1 år", [0.25, 0.5, 1]),
        ("AB025YR,AB050YR,Volume", [0.25, 0.5]),
        ("AB3MO,AB10,T10Y3M", [0.25, 10]),
        ("3M,10Y,5Y breakeven", [0.25, 10]),
    ],
)
def test_maturities_in_parts_and_in_mangled_headings(head, years):
    curve = read_curve(two_days(f"Date,{head}", "4.1,4.2,4.3"))
    np.testing.assert_allclose(curve.times, years)
    np.testing.assert_allclose(curve.rates, [0.041, 0.042, 0.043][: len(years)])


@pytest.mark.parametrize("other", ["Exchange rate", "Unemployment rate", "XONIA_RATE_AT_TRIM"])
def test_not_everything_called_a_rate_is_the_interest_rate(other):
    table = read_rates(two_days(f"Date,{other},XONIA", "3.1,4.2"))
    assert (table.default_column, table.questions) == ("XONIA", [])


def test_a_column_is_not_passed_over_silently_for_its_name():
    assert asked(read_rates(two_days("Date,XONIA,Penalty rate", "3.1,4.2"))) == {"column"}
    assert not asked(read_rates(two_days("Date,Other,Rate", "3.1,4.2")))


def test_one_forward_rate_does_not_make_a_forward_curve():
    table = read_rates(two_days("Date,3M,1Y,5Y forward", "4.1,4.2,4.3"))
    assert (table.kind, asked(table)) == ("par", {"kind", "curve_columns"})


def test_dates_across_a_table_that_starts_with_another_rate():
    head = "Instrument,2024 Jan 15,2024 Jan 16,2024 Jan 17\nPolicy,5.1,5.1,5.1\n"
    table = read_file(f"{head}3-month,4.1,4.2,4.3\n1-year,3.1,3.2,3.3\n".encode())
    np.testing.assert_allclose(table.series()[1], [0.041, 0.042, 0.043])


def test_prices_in_a_curve():
    zeros = read_curve("Maturity,Zero-coupon bond price\n1Y,0.95\n2Y,0.9\n")
    np.testing.assert_allclose(np.exp(-zeros.rates * zeros.times), [0.95, 0.9])
    mixed = read_curve("Tenor,Quote\n3M,5.3\n6M,94.8\n2Y,4.4\n")
    assert any("Row 3 gives a rate of 94.8%" in note for note in mixed.notes)


def test_a_cell_may_say_that_its_rate_is_yearly():
    assert read_rates(two_days("Date,Rate", "0.5% p.a.")).series()[1].tolist() == [0.005] * 2
