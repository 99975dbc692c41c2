"""The sums in the worked solutions, done again from the rounded numbers that they show."""

import re

import pytest

from shortrate_core import InputError
from shortrate_core.formula import parse
from shortrate_ui.blocks import Math
from shortrate_ui.course import TOPICS
from shortrate_ui.page import load_page
from shortrate_ui.practice.exercise import kinds_of

SPELLINGS = {
    r"\\[bB]ig|\\,": " ",
    r"\\t?frac1(\d)": r"(1/\1)",
    r"\\frac1\{": r"\\frac{1}{",
    r"\\times": "*",
    r"\\ln ([\d.]+)": r"ln(\1)",
    r"\\ln(\\frac\{[\d.]+\}\{[\d.]+\})": r"*ln(\1)",
}


def sums(exercise):
    """Each equation that ends "numbers = result", as their value and the printed result."""
    for block in exercise.solution:
        if isinstance(block, Math) and (end := re.search(r"([^=]+)= (-?[\d.]+)$", block.latex)):
            text, result = end.groups()
            for pattern, spelling in SPELLINGS.items():
                text = re.sub(pattern, spelling, text)
            try:
                yield float(parse(text, [], []).evaluate({})), result
            except InputError:
                continue  # It holds symbols.


def test_each_sum_is_right_to_its_last_digit():
    checked = set()
    for kind in (kind for topic in TOPICS for kind in kinds_of(topic.address).values()):
        for seed in range(1, 31):
            for value, result in sums(kind.exercise(seed)):
                digit = 10.0 ** -len(result.partition(".")[2])
                assert value == pytest.approx(float(result), abs=digit), (kind.name, seed)
                checked.add(kind.name)
    assert len(checked) >= 30


def test_the_page_shows_the_generating_function_that_is_asked_for():
    page = load_page("mean_reversion")
    for seed in range(1, 6):
        exercise = kinds_of("mean_reversion")["generating_function"].exercise(seed)
        shown = page.checks(page.at(**exercise.settings))[-1].methods[0].value
        assert shown == pytest.approx(exercise.answer.value)
