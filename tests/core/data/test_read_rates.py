"""One small series, written in many forms, must give the same numbers or say why not."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from shortrate_core.checks import InputError
from shortrate_core.data import sheets
from shortrate_core.data.rates import read_rates

DAYS = [datetime.date(2023, 12, 28), datetime.date(2023, 12, 29), datetime.date(2024, 1, 2)]
RATES = [0.0425, -0.0031, 0.055]


def text(date="%Y-%m-%d", sep=",", cells=("4.25", "-0.31", "5.5"), head=("Date", "Rate")):
    rows = [(day.strftime(date), cell) for day, cell in zip(DAYS, cells, strict=True)]
    return "".join(sep.join(row) + "\n" for row in [head, *rows] if row)


def assert_same(table):
    dates, rates = table.series()
    assert dates.tolist() == DAYS
    np.testing.assert_allclose(rates, RATES, rtol=1e-12)


def asked(table):
    return {question.option: question.assumed for question in table.questions}


def workbook(**contents):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in contents.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8", "Taux d'intérêt"),
        ("utf-8-sig", "Zinssatz für Tagesgeld"),
        ("utf-16", "Rate €"),
        ("utf-16-le", "Rate €"),
        ("utf-16-be", "Rate €"),
        ("utf-32", "Rate €"),
        ("cp1252", "Taux d'intérêt €"),
        ("cp932", "国債金利"),
        ("euc_jp", "国債金利"),
        ("gb18030", "国债收益率"),
        ("cp1251", "Ключевая ставка Банка России, годовых"),
    ],
)
def test_encodings(encoding, name):
    table = read_rates(text(sep=";", head=("Date", name)).encode(encoding))
    assert_same(table)
    assert table.default_column == name


@pytest.mark.parametrize("sep", [",", ";", "\t", "|", " ", "   ", " , "])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\n\n"])
@pytest.mark.parametrize("head", [("Date", "Short rate"), ("DATE", "RATE"), ()])
def test_separators_line_ends_and_headings(sep, ending, head):
    table = read_rates(text(sep=sep, head=head).replace("\n", ending))
    assert_same(table)
    assert table.default_column == (head[1] if head else "Column 2")
    assert not table.questions


@pytest.mark.parametrize(
    "date",
    [
        *("%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m/%d/%y"),
        *("%d-%m-%Y", "%d %b %y", "%d-%b-%Y", "%d%b%Y", "%b %d, %Y", "%A, %B %d, %Y"),
        *("%Y-%m-%dT00:00:00Z", "%Y-%m-%d 00:00:00-05:00", "%m/%d/%Y 4:00 PM", "%Y年%m月%d日"),
    ],
)
def test_date_spellings(date):
    table = read_rates(text(date, sep=";"))
    assert_same(table)
    assert not table.questions


@pytest.mark.parametrize(
    ("cells", "dates", "step"),
    [
        ("2023-11|2023-12|2024-01", "2023-11-01 2024-01-01", 1 / 12),
        ("2023M11|2023M12|2024M01", "2023-11-01 2024-01-01", 1 / 12),
        ("2023Nov|2023Dec|2024Jan", "2023-11-01 2024-01-01", 1 / 12),
        ("Nov-23|Dec-23|Jan-24", "2023-11-01 2024-01-01", 1 / 12),
        ("202311|202312|202401", "2023-11-01 2024-01-01", 1 / 12),
        ("2023.09|2023.1|2023.11", "2023-09-01 2023-11-01", 1 / 12),
        ("1946.917|1947|1947.083", "1946-12-01 1947-02-01", 1 / 12),
        ("März 2023|April 2023|Mai 2023", "2023-03-01 2023-05-01", 1 / 12),
        ("2023Q3|2023-Q4|Q1 2024", "2023-07-01 2024-01-01", 1 / 4),
        ("2023.5|2023.75|2024", "2023-07-01 2024-01-01", 1 / 4),
        ("2021|2022|2023", "2021-01-01 2023-01-01", 1),
        ("2023-W52|2024-W01|2024-W02", "2023-12-25 2024-01-08", 1 / 52),
        ("H31.4.25|H31.4.26|R1.5.7", "2019-04-25 2019-05-07", None),
        ("昭和64年1月6日|平成元年1月9日|平成元年1月10日", "1989-01-06 1989-01-10", 1 / 252),
        ("45288|45289|45293", "2023-12-28 2024-01-02", 1 / 252),
        ("30 Dec 99|31 Dec 99|03 Jan 00", "1999-12-30 2000-01-03", 1 / 252),
    ],
)
def test_periods_and_eras(cells, dates, step):
    table = read_rates("Date;Rate\n" + "".join(f"{c};4.5\n" for c in cells.split("|")))
    assert f"{table.dates[0]} {table.dates[-1]}" == dates
    assert step is None or table.step == pytest.approx(step)


@pytest.mark.parametrize(
    ("cells", "name"),
    [
        (("4,25", "-0,31", "5,5"), "Rate"),
        (("4.25%", "−0.31 %", "5.5%"), "Rate"),
        (("4,250", "(0,310)", "5,500"), "Rate"),
        (("425", "-31", "550"), "Rate (bp)"),
        (("425 bp", "-31 bp", "550 bp"), "Rate"),
        ((".0425", "-.0031", "5.5e-2"), "Rate (decimal)"),
        (("4.25*", "-0.31 p", "５.５"), "Rate"),
    ],
)
def test_number_spellings(cells, name):
    table = read_rates(text(sep=";", cells=cells, head=("Date", name)))
    assert_same(table)
    assert not table.questions


@pytest.mark.parametrize(("cell", "other"), [("1,250", "12.5"), ("1.250", "12,5"), ("1 250", "1")])
def test_thousands_marks(cell, other):
    table = read_rates(f"Date;Rate in basis points\n2024-01-02;{cell}\n2024-01-03;{other}\n")
    assert table.series()[1][0] == pytest.approx(0.125)


@pytest.mark.parametrize("gap", [".", "ND", "-", "null", "", "#N/A", "n.a.", "-999"])
def test_gaps_are_counted(gap):
    table = read_rates(text() + f"2024-01-03,{gap}\n")
    assert_same(table)
    assert np.isnan(table.columns["Rate"][-1])
    assert [(s.rows, s.fault) for s in table.skipped] == [([5], False)]


def test_every_row_is_used_or_accounted_for():
    lines = text().splitlines()
    file = ["Money market", "Updated,2024-02-01,,x", "", lines[0], "Decimals,2", *lines[:0:-1]]
    file += ["2023-02-30,4.1", "2023-12-01,about 4", lines[1], "Cut by 25 basis points in May"]
    table = read_rates("\n".join(file))
    assert_same(table)
    assert sorted(row for s in table.skipped for row in s.rows) == [1, 2, 5, 8, 9, 10, 12]
    assert [s.rows for s in table.skipped if s.fault] == [[9], [10]]
    assert not table.questions


def test_dates_with_two_values_are_asked_about():
    file = text() + "2024-01-02,5.7\n"
    assert asked(read_rates(file)) == {"duplicates": "last"}
    for answer, rate in {"first": 0.055, "last": 0.057, "mean": 0.056}.items():
        table = read_rates(file, duplicates=answer)
        assert table.columns["Rate"][-1] == pytest.approx(rate)
        assert not table.questions


def test_a_short_year_that_could_come_first_is_asked_about():
    table = read_rates(text("%d-%m-%y"))
    assert_same(table)
    assert list(table.questions[0].answers) == ["dmy", "ymd"]


def test_an_open_order_of_dates_is_asked_about():
    file = "Date,Rate\n01/01/2024,4.1\n02/01/2024,4.2\n03/01/2024,4.3\n"
    assert asked(read_rates(file)) == {"date_order": "mdy"}
    assert "Ambiguous" in read_rates(file).notes[0]
    assert str(read_rates(file, date_order="dmy").dates[-1]) == "2024-01-03"
    settled = read_rates(file + "15/01/2024,4.4\n")
    assert (str(settled.dates[2]), settled.questions) == ("2024-01-03", [])


@pytest.mark.parametrize(
    ("cells", "guess"),
    [
        (("0.71", "0.05", "0.4"), "percent"),
        (("0.0425", "0.0431", "0.055"), "decimal"),
        (("425", "431", "550"), "bp"),
        (("42.5", "45.1", "47.5"), "percent"),
    ],
)
def test_an_open_unit_is_asked_about(cells, guess):
    assert asked(read_rates(text(cells=cells))) == {"unit": guess}
    table = read_rates(text(cells=cells), unit="percent")
    assert table.columns["Rate"][0] == pytest.approx(float(cells[0]) / 100)
    assert not table.questions


def test_a_stated_unit_settles_small_values():
    table = read_rates("Unit: per cent\n" + text(cells=("0.0425", "0.0431", "0.055")))
    assert (table.columns["Rate"][0], table.questions) == (pytest.approx(0.000425), [])


@pytest.mark.parametrize("sep", [";", "\t"])
@pytest.mark.parametrize("title", ["", "Rates in percent\n"])
def test_three_decimals_after_a_comma_are_no_thousands(sep, title):
    table = read_rates(title + text(sep=sep, cells=("4,250", "1,310", "5,500")))
    assert (table.columns["Rate"][0], table.questions) == (pytest.approx(0.0425), [])


def test_a_doubtful_mark_in_another_column_is_not_asked_about():
    cells = ['4.250,"1,200"', "4.125,950", '5.500,"1,300"']
    table = read_rates(text(cells=cells, head=("Date", "Rate,Volume")))
    assert (table.columns["Rate"][0], table.questions) == (pytest.approx(0.0425), [])


@pytest.mark.parametrize(
    ("title", "cells"),
    [("In basis points\n", ("4,250", "1,310", "5,500")), ("", ("4,250", "990", "1,010"))],
)
def test_an_open_decimal_mark_is_asked_about(title, cells):
    file = title + text(sep=";", cells=cells)
    assert asked(read_rates(file))["decimal"] == ","
    assert read_rates(file, decimal=".", unit="bp").columns["Rate"][0] == pytest.approx(0.425)


@pytest.mark.parametrize(
    "head",
    [
        "Open,High,Close,Volume",
        "1st Percentile (%),Target Rate From (%),Rate (%),Volume ($Billions)",
        "Low,Change %,Price,Vol.",
        "Rate at 25th percentile,Number of banks,Volume-weighted mean rate,Total volume",
    ],
)
def test_the_rate_among_other_columns(head):
    cells = [f'4.1,1.2,{100 * rate:.2f},"1,710"' for rate in RATES]
    table = read_rates(text(cells=cells, head=("Date", head)))
    assert_same(table)
    assert not table.questions


def test_rival_columns_are_asked_about():
    file = text(cells=[f"3.3,{100 * rate:.2f}" for rate in RATES], head=("Date", "AAA,BBB"))
    assert asked(read_rates(file)) == {"column": "AAA"}
    assert_same(read_rates(file, column="BBB"))


@pytest.mark.parametrize(
    ("head", "years"),
    [
        ("Date,1.5 Month,3 Mo,10 Yr", [0.125, 0.25, 10]),
        ("Date,O/N,1W,1Y6M", [1 / 365, 7 / 365, 1.5]),
        ("基準日,3ヶ月,1年,40年", [0.25, 1, 40]),
        ("Date,0.5,1,30", [0.5, 1, 30]),
        ("months:,1,2,18", [1 / 12, 1 / 6, 1.5]),
        ("Date,AB3MO,AB2,AB10", [0.25, 2, 10]),
        ("Date,ZY01,ZY02,ZY03", [1, 2, 3]),
        ("About,At 3-month term,At two-year term,At 0.5 years\nDate,K7,K8,K9", [0.25, 0.5, 2]),
        ("K7,Bills: 3 month\nK8,Bills: 6 month\nK9,Bills: 1 year\n\ndate,K7,K8,K9", [0.25, 0.5, 1]),
        ("Date,Series1,Series2,Series3", []),
        ("Date,30-Day Average,90-Day Average,Rate", []),
    ],
)
def test_maturities(head, years):
    table = read_rates(text(cells=["4.1,4.2,4.3"] * 3, head=(head,)))
    assert list(table.tenors.values()) == pytest.approx(years)
    assert "maturity_unit" not in asked(table)


def test_bare_maturities_that_may_be_months_are_asked_about():
    file = text(cells=["4.1,4.2,4.3"] * 3, head=("Date,3,6,12",))
    assert asked(read_rates(file))["maturity_unit"] == "months"
    assert read_rates(file, maturity_unit="years").tenors == {"3": 3, "6": 6, "12": 12}


def test_a_curve_shares_one_unit():
    table = read_rates(text(cells=["0.05,2.4"] * 3, head=("Date,3M,10Y",)))
    assert table.columns["3M"][0] == pytest.approx(0.0005)
    assert asked(table) == {"kind": "par"}


def test_long_format():
    rows = ["KEY,AREA,TIME_PERIOD,OBS_VALUE,DECIMALS,TITLE"]
    for day, rate in zip(DAYS, RATES, strict=True):
        rows += [f"A,X,{day},{100 * rate:.2f},2,Spot rate at 3-month maturity"]
        rows += [f"B,X,{day},2.5,2,Spot rate at 10-year maturity"]
    table = read_rates("\n".join(rows))
    assert_same(table)
    assert (table.tenors, table.kind, table.questions) == ({"A": 0.25, "B": 10}, "zero", [])


def test_dates_across_the_top_or_in_parts():
    assert_same(read_rates(f"Series,{','.join(map(str, DAYS))}\nBills,4.25,-0.31,5.5\n"))
    assert_same(read_rates(text("%Y,%m,%d", head=("Year,Month,Day,Rate",))))


def test_tables_side_by_side_keep_their_own_dates():
    cells = ("4.25,2020-03-02,1.1", "-0.31,2020-03-03,1.2", "5.5,2020-03-04,1.3")
    file = text(cells=cells, head=("Date,A,Day,B",))
    assert_same(read_rates(file))
    assert list(read_rates(file).columns) == ["A"]
    other = read_rates(file, date_column="Day")
    assert (list(other.columns), str(other.dates[0])) == (["B"], "2020-03-02")


def test_a_workbook_with_notes_first_and_percent_formats():
    rows = [["Title"], [], ["Date", "Rate"], *zip(DAYS, RATES, strict=True)]
    book = workbook(About=[["Made on", DAYS[0]], ["Version", 2]], Figures=rows)
    for cell in book["Figures"]["B"]:
        cell.number_format = "0.00%"
    table = read_rates(saved(book))
    assert_same(table)
    assert not table.questions


def test_rival_sheets_are_asked_about():
    rows = [["Date", "Rate"], *((day, 100 * rate) for day, rate in zip(DAYS, RATES, strict=True))]
    data = saved(workbook(Forwards=[rows[0], *([day, 9.5] for day in DAYS)], Spot=rows))
    assert asked(read_rates(data)) == {"sheet": "Spot"}
    assert_same(read_rates(data))
    assert read_rates(data, "Forwards").columns["Rate"][0] == 0.095
    with pytest.raises(InputError, match="Choose from “Forwards”, “Spot”"):
        read_rates(data, "Other")


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "rates.xls"
    path.write_text(text())
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr("README.txt", "About these data")
        packed.writestr("daily.csv", text())
    in_one_column = saved(workbook(Sheet=[[line] for line in text().splitlines()]))
    streams = [io.StringIO(text()), io.BytesIO(text().encode())]
    for source in [path, str(path), text(), *streams, archive.getvalue(), in_one_column]:
        assert_same(read_rates(source))
    for typed in (str(path).encode(), io.StringIO(str(path)), f"{path}\n"):
        with pytest.raises(InputError, match="No column of dates"):
            read_rates(typed)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"", "empty"),
        (b"4.5\n4.6\n4.7\n", "No column of dates"),
        (b"Date,Rate\n2024-01-02,4,25\n2024-01-03,4,5\n", "both columns and decimals"),
        (b"2024-01-02,4,25\n2024-01-03,4,5\n", "both columns and decimals"),
        (b"Date,Rate\n13/01/2024,4.1\n01/14/2024,4.2\n", "mix two orders"),
        (b"Date,Rate\n15-Jan,4.1\n16-Jan,4.2\n17-Jan,4.2\n", "no year"),
        (b"Date 1Y 2Y\n2024-01-02 4.1 4.2\n2024-01-03 4.3\n", "Row 3 has fewer cells"),
        (b'Date,Rate\n2024-01-02,"4.1\n2024-01-03,4.2\n2024-01-04,4.2\n', "Line 2 opens"),
        (b"Date,A\n2024-01-02,4.1\n\nDate,B\n2024-01-03,1.2\n", "second table"),
        (b"Maturity,Rate\n2025-01-02,4.1\n2026-01-02,4.2\n", "look like maturities"),
        (b"<!DOCTYPE html>\n<html>Sign in</html>", "web page"),
        (b'{"observations": []}', "JSON"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        ("no such file.csv", "cannot be opened"),
        (4.5, "Give a path"),
    ],
)
def test_refusals_name_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read_rates(source)


def test_limits():
    with pytest.raises(InputError, match="over 20 MB"):
        read_rates(bytes(sheets.MAX_BYTES + 1))
    with pytest.raises(InputError, match="over 500,000 rows"):
        read_rates(b"2024-01-02,4.1\n" * 510_000)
    with pytest.raises(InputError, match="over 1,000,000 characters"):
        read_rates(b"1 " * 600_000)
    with pytest.raises(InputError, match="over 2,000 columns"):
        read_rates(b"2024-01-02" + b",4.1" * 2001 + b"\n")
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.writestr("xl/worksheets/sheet1.xml", bytes(sheets.MAX_UNPACKED + 1))
    with pytest.raises(InputError, match="unpacks to over 100 MB"):
        read_rates(archive.getvalue())


def test_bad_overrides_are_named():
    for overrides in ({"unit": "furlongs"}, {"colum": "Rate"}, {"column": "X"}, {"header_row": -1}):
        with pytest.raises(InputError):
            read_rates(text(), **overrides)


def test_a_damaged_file_is_read_or_refused():
    rng = np.random.default_rng(4)
    file = ("Title\n" + text(cells=["4.1,4.2"] * 3, head=("Date,3M,10Y",))).encode()
    for _ in range(300):
        data = bytearray(file)
        for at in rng.integers(len(data), size=rng.integers(1, 8)):
            data[at] = rng.choice(list(b'0123456789,;.-/"% \n\teQ\xe9'))
        try:
            table = read_rates(data)
        except InputError:
            continue
        assert (np.diff(table.dates).astype(int) > 0).all()
        assert np.isfinite(table.series()[1]).all()


@pytest.mark.parametrize("head", ["Rate (‰)", "Rate, per mille", "Zins in Promille"])
def test_per_mille_is_not_silently_taken_for_percent(head):
    table = read_rates(text(sep=";", head=("Date", head)).encode())
    assert any("per mille" in question.text for question in table.questions)
