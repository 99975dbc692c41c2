"""Single curves and matrices, in the forms that people type and export."""

import numpy as np
import pytest

from shortrate_core.checks import InputError
from shortrate_core.data.grids import read_grid
from shortrate_core.data.quotes import read_curve

PANEL = "Date,3M,1Y,10Y\n2024-01-02,5.3,4.8,3.9\n2024-01-04,5.25,4.75,4\n2024-01-05,,,4.1\n"


def asked(found):
    return {question.option: question.assumed for question in found.questions}


@pytest.mark.parametrize(
    "file",
    [
        "Time,Rate\n0.25,0.0525\n1,0.0475\n10,0.04\n",
        "Time,Rate\n2.5e-01,5.25e-02\n1e+00,4.75e-02\n1e+01,4e-02\n",
        "Rate;Tenor\n4,00 %;10Y\n5,25 %;3M\n\n4,75 %;1Y\n",
        "0.25 5.25\n1 4.75\n10 4\n",
        "Curve as of,2024-01-04\n\nMATURITY (MONTHS),YIELD\n3,5.25\n12,4.75\n120,4\nSource: me\n",
        "3 Mo\t1 Yr\t10 Yr\n5.25\t4.75\t4\n",
        "Maturity (years),0.25,1,10\nYield,5.25,4.75,4\n",
        "Tenor,End date,Rate\n3M,2024-04-04,5.25\n1Y,2025-01-04,4.75\n2Y,,\n10Y,2034-01-04,4",
        "date,maturity,yield\n2024-01-04,0.25,5.25\n2024-01-04,1,4.75\n2024-01-04,10,4\n",
        "Tenor,2024-01-03,2024-01-04\n3M,5,5.25\n1Y,5,4.75\n10Y,5,4\n",
        PANEL,
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_one_curve_in_many_forms(file, encoding):
    quotes = read_curve(file.encode(encoding))
    np.testing.assert_allclose(quotes.times, [0.25, 1, 10])
    np.testing.assert_allclose(quotes.rates, [0.0525, 0.0475, 0.04])


def test_a_date_of_a_history():
    quotes = read_curve(PANEL, date="2024-01-03")
    assert (str(quotes.date), quotes.rates[0]) == ("2024-01-02", pytest.approx(0.053))
    with pytest.raises(InputError, match="later date"):
        read_curve(PANEL, date="2023-01-01")
    with pytest.raises(InputError, match="holds no curve"):
        read_curve("Date,Rate\n2024-01-02,5.3\n2024-01-03,5.2\n")


@pytest.mark.parametrize(
    ("name", "kind", "open_"),
    [
        ("ZeroRate", "zero", False),
        ("spot_rate", "zero", False),
        ("Par yield", "par", False),
        ("Swap rate", "par", False),
        ("Forward", "forward", False),
        ("Yield", "par", True),
    ],
)
def test_only_stated_zero_rates_are_taken_for_zero_rates(name, kind, open_):
    quotes = read_curve(f"Tenor,{name}\n1Y,4.1\n2Y,4.2\n")
    assert (quotes.kind, "kind" in asked(quotes)) == (kind, open_)


def test_discount_factors_become_zero_rates():
    quotes = read_curve("Years,Discount factor\n0,1\n1,0.96\n2,0.91\n")
    assert quotes.kind == "zero"
    np.testing.assert_allclose(np.exp(-quotes.rates * quotes.times), [0.96, 0.91])


def test_a_maturity_with_two_rates_is_asked_about():
    file = "Tenor,Zero rate\n6M,4\n12M,4.1\n1Y,4.3\n2Y,4.4\n"
    assert asked(read_curve(file)) == {"duplicates": "last"}
    assert read_curve(file, duplicates="mean").rates == pytest.approx([0.04, 0.042, 0.044])


@pytest.mark.parametrize(
    "file",
    [
        "Tenor,12M,60M\n1M,74.6,56.8\n24M,70.9,\n",
        "Swaptions\n\n;5Y;1Y\n2Y;-;70,9\n1M;56,8;74,6\nMid quotes\n",
        "1Y 5Y\n1M 74.6 56.8\n2Y 70.9 NA\n",
        "5Y,1Y,Expiry\n56.8,74.6,1M\n,70.9,2Y\n",
        ",1M,2Y\n1Y,74.6,70.9\n5Y,56.8,\n",
        "Expiry / Tenor,1,5\n1M,0.746%,0.568%\n2Y,0.709%,\n",
    ],
)
def test_one_matrix_in_many_forms(file):
    grid = read_grid(file)
    np.testing.assert_allclose([grid.expiries, grid.tenors], [[1 / 12, 2], [1, 5]])
    np.testing.assert_allclose(grid.values, [[0.00746, 0.00568], [0.00709, np.nan]])


def test_a_matrix_asks_for_its_unit_and_axes():
    file = "Tenor,1Y,5Y\n1M,74.6,56.8\n2Y,70.9,60\n"
    assert asked(read_grid(file)) == {"unit": "bp", "rows": "expiry"}
    grid = read_grid(file, unit="percent", rows="tenor")
    assert (grid.values[1, 0], grid.questions) == (pytest.approx(0.568), [])


@pytest.mark.parametrize(
    ("file", "cause"),
    [(PANEL, "No matrix"), (",1Y,12M\n1M,70,71\n2M,70,71\n", "appears twice")],
)
def test_a_matrix_that_is_refused(file, cause):
    with pytest.raises(InputError, match=cause):
        read_grid(file)
