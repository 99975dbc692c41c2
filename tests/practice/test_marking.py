import re

import pytest

from shortrate_core import InputError
from shortrate_ui.practice.answers import VARIANCE_FOR_DEVIATION, Expression, Number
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
