"""Columns of another borrower or country do not join a curve unnoticed."""

import pytest

from shortrate_core import read_curve, read_rates


def panel(*names):
    rates = ",".join(f"{4 + k / 2}%" for k in range(len(names)))
    return f"Date,{','.join(names)}\n2024-01-30,{rates}\n2024-01-31,{rates}\n"


def assumed(table):
    return {question.option: question.assumed for question in table.questions}.get("curve_columns")


@pytest.mark.parametrize("other", ["30-year mortgage", "Baa corporate 20Y", "TIPS 5Y"])
def test_another_market_is_left_out_and_asked_about(other):
    file = panel("Treasury 3M", "Treasury 10Y", other)
    table = read_rates(file)
    assert (list(table.tenors.values()), assumed(table)) == ([0.25, 10], "alike")
    assert other in read_rates(file, curve_columns="all").tenors


def test_another_country_is_asked_about():
    file = panel("US 3M", "US 2Y", "Germany 10Y")
    assert assumed(read_rates(file)) == "all"
    quotes = read_curve(file, curve_columns="alike")
    assert (list(quotes.times), list(quotes.rates)) == ([0.25, 2], [0.04, 0.045])
    assert assumed(quotes) is None


def test_columns_that_differ_only_in_maturity_raise_no_question():
    table = read_rates(panel("Yield: 3 months", "Yield - 2 years", "Yield (10 years)"))
    assert (list(table.tenors.values()), assumed(table)) == ([0.25, 2, 10], None)


def test_all_columns_still_give_one_rate_for_each_maturity():
    file = panel("UK 10Y", "UK 30Y", "US 3M", "US 10Y")
    assert list(read_rates(file).tenors) == ["US 3M", "US 10Y"]
    assert list(read_rates(file, curve_columns="all").tenors) == ["US 3M", "US 10Y", "UK 30Y"]


def test_a_curve_of_named_instruments_says_to_check_its_rows():
    quotes = read_curve("Instrument,Rate\nBill 3M,5.2\nNote 5Y,4.1\nMortgage 30Y,6.9\n")
    assert any("belong to one curve" in note for note in quotes.notes)
