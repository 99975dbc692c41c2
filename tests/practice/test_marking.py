import re

import pytest

from shortrate_core import InputError
from shortrate_ui.practice.answers import ROUNDED, VARIANCE_FOR_DEVIATION, Expression, Number
from shortrate_ui.practice.exercise import kinds_of
from shortrate_ui.practice.worksheet import on_paper, worksheet
from shortrate_ui.units import PERCENT, PLAIN, YEARS

RATE = Number(0.045, PERCENT, 1e-4, {VARIANCE_FOR_DEVIATION: 0.045**2})
B = Expression("(1 - exp(-kappa*tau))/kappa", {"kappa": (0.1, 1), "tau": (0.5, 10)})


@pytest.mark.parametrize(
    "text", ["4.5%", "4,5 %", "0.045", "450bp", " +.045 ", "0,045", "450 BPS", "4.5e-2", "4,500%"]
)
def test_each_way_to_write_a_rate_is_accepted(text):
    assert RATE.mark(text).right


@pytest.mark.parametrize(
    "text",
    ["σ = 4.5%", "≈ 0.045", "450 bp a year", "4.5% p.a.", "0.045/y", "4.5 percentage points"],
)
def test_a_name_in_front_or_a_period_behind_is_accepted(text):
    assert RATE.mark(text).right


def test_a_slip_of_units_is_not_taken_for_a_slip_that_gives_nearly_zero():
    chance = Number(0.1617, PERCENT, 0.003, {"That divides by the variance.": 0.0})
    assert "right for a decimal" in chance.mark("0.1617%").comment
    assert "variance" in chance.mark("0").comment


@pytest.mark.parametrize(
    ("text", "slip"),
    [
        ("4.5", "right for percent, but you gave a decimal"),
        ("0.045%", "right for a decimal, but you gave percent"),
        ("450", "right for basis points"),
        ("4.5bp", "right for percent, but you gave basis points"),
        ("−4.5%", "sign"),
        ("0.002025", "variance"),
        ("4.53%", "close"),
    ],
)
def test_a_slip_is_named(text, slip):
    mark = RATE.mark(text)
    assert not mark.right
    assert slip in mark.comment


@pytest.mark.parametrize("text", ["", "abc", "nan", "1e999", "4.5.1", "1/3", "9" * 99, "4.5 years"])
def test_what_is_no_rate_gets_a_message(text):
    with pytest.raises(InputError):
        RATE.mark(text)


def test_thousands_marks_and_years_are_read():
    for text in ("1,234.5", "1.234,5", "1 234,5", "1,234"):
        assert Number(1234.4, PLAIN, 0.5).mark(text).right
    assert Number(2.5, YEARS, 0.1).mark("2,5 years").right
    with pytest.raises(InputError, match="not in %"):
        Number(2.5, YEARS, 0.1).mark("250%")


@pytest.mark.parametrize(
    "text", ["(1-e^(-κτ))/κ", "1/kappa - 1/(kappa exp(kappa tau))", "2 exp(-κτ/2) sinh(κτ/2)/κ"]
)
def test_any_equal_formula_is_accepted(text):
    assert B.mark(text).right


@pytest.mark.parametrize(
    ("topic", "key", "text"),
    [
        ("derivation", "vasicek_loading", "B(τ) = (1 - e^(-κτ))/κ"),
        ("derivation", "ho_lee", "ln A = σ²τ³/6 - b τ²/2"),
        ("curve_fitting", "fitted_drift", "η(t) = {slope} + sigma^2 t"),
        ("options", "bond_spread", "σ(1 - e^(-κτ))/κ * sqrt((1 - e^(-2κT))/(2κ))"),
        ("two_factors", "union_loading", "(1-e^(-cτ))/c - (e^(-cτ) - e^(-bτ))/(b - c)"),
        ("stochastic_volatility", "mirror_error", "s sqrt((1 + ρ)/n)"),
        (
            "futures_convexity",
            "convexity_integral",
            "σ²(1-e^(-κδ))/(2δκ³) * ((1-e^(-κδ))(1-e^(-2κT)) + (1-e^(-κT))²)",
        ),
    ],
)
def test_the_textbook_formula_is_accepted_with_its_symbols(topic, key, text):
    for seed in range(1, 6):
        exercise = kinds_of(topic)[key].exercise(seed)
        assert exercise.answer.mark(text.format(**exercise.given)).right


def test_a_rounded_formula_is_told_so():
    mark = Expression("50*sqrt(0.2/n)", {"n": (100, 1000)}).mark("22.36/sqrt(n)")
    assert (mark.right, mark.comment) == (False, ROUNDED)


def test_an_unequal_or_unreadable_formula_is_not():
    assert not B.mark("tau").right
    assert not B.mark("sqrt(-tau)").right
    assert "opposite sign" in B.mark("(exp(-κτ) - 1)/κ").comment
    for text in ("__import__('os')", "9^9^9", "sigma*tau"):
        with pytest.raises(InputError):
            B.mark(text)


def test_a_worksheet_has_different_variants_and_their_key():
    kinds = [kind for kind in kinds_of("mean_reversion").values() if on_paper(kind)]
    page = worksheet("<b>x</b> =1+1", kinds, 3, 11)
    sheets = re.findall(r'<section class="sheet">.*?</header>(.*?)</section>', page, re.S)
    assert len(set(sheets)) == 3
    key = page[page.index('<section class="key">') :].split("</section>")[0]
    answers = re.findall(r"<li><p>(.*?)</p>", key)
    assert answers == [kind.exercise(seed).answer.key for seed in (11, 12, 13) for kind in kinds]
    assert "<b>x</b>" not in page
    with pytest.raises(InputError, match="1 to 60"):
        worksheet("", kinds, 61, 1)
