"""Every kind of exercise, over 200 seeds.

independent_<topic>.py works each answer out again without the core, from the exercise's `given`.
For a formula its function also gets values of the names; for a match, the target and `x`.
"""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

from shortrate_ui.blocks import Math, Table
from shortrate_ui.charts import Chart
from shortrate_ui.course import TOPICS
from shortrate_ui.page import load_page
from shortrate_ui.practice.answers import Expression, Match, Number, Pick
from shortrate_ui.practice.exercise import kinds_of

SEEDS = range(1, 201)
each_topic = pytest.mark.parametrize("topic", [topic.address for topic in TOPICS])


def check_number(answer, expected):
    assert answer.value == pytest.approx(expected, abs=answer.within / 10)
    assert answer.mark(answer.key).right
    assert answer.mark(repr(float(expected))).right
    assert not answer.mark(repr(float(answer.value + 1.5 * answer.within))).right
    assert abs(answer.value) > 2 * answer.within, "0 would be accepted"


def check_expression(answer, independent):
    rng = np.random.default_rng(5)
    point = {name: rng.uniform(*span) for name, span in answer.ranges.items()}
    assert answer.read(answer.text).evaluate(point) == pytest.approx(independent(**point), rel=1e-6)
    assert answer.mark(f"2*({answer.text})/2").right
    assert not answer.mark(f"1.001*({answer.text})").right
    for comment, slip in answer.slips.items():
        assert answer.mark(slip).comment == comment


def check_match(answer, independent):
    expected = independent(**answer.target, x=answer.x)
    assert answer.curve(answer.target) == pytest.approx(expected, abs=answer.within / 10)
    assert answer.mark(answer.target).right
    assert not answer.mark({slider.key: slider.default for slider in answer.sliders}).right
    for slider in answer.sliders:
        steps = (slider.read(str(answer.target[slider.key])) - slider.low) / slider.step
        assert steps == pytest.approx(round(steps))


def text_of(exercise):
    parts = [exercise.hint, exercise.answer.key]
    for block in (*exercise.question, *exercise.solution):
        match block:
            case str(text) | Math(text):
                parts.append(text)
            case Table():
                parts.append(block.markdown())
            case Chart():
                parts.append(
                    repr([trace["y"].tolist() for trace in block.still.traces]).replace("nan", "")
                )
    return "\n".join(parts)


@each_topic
def test_answers_agree_with_an_independent_calculation_and_are_marked_rightly(topic):
    functions = runpy.run_path(str(Path(__file__).with_name(f"independent_{topic}.py")))
    page = load_page(topic)
    assert len(kinds_of(topic)) >= 3
    for key, kind in kinds_of(topic).items():
        texts, named, slips = set(), set(), set()
        for seed in SEEDS:
            exercise = kind.exercise(seed)

            def independent(function=functions[key], given=exercise.given, **more):
                return function(**given, **more)

            try:
                match answer := exercise.answer:
                    case Number():
                        check_number(answer, independent())
                        slips |= answer.slips.keys()
                        named |= {
                            answer.mark(repr(float(v))).comment for v in answer.slips.values()
                        }
                    case Expression():
                        check_expression(answer, independent)
                    case Match():
                        check_match(answer, independent)
                    case Pick():
                        assert [o for o in answer.options if answer.mark(o).right] == [
                            independent()
                        ]
                text = text_of(exercise)
                assert not re.search(r"\b(nan|inf|None)\b|np\.float|[\a\b\f\r\t\v]|\+ -|- -", text)
                texts.add(text)
                state = page.at(**exercise.settings)
                if seed <= 2:
                    assert page.draw(state).takeaway
                    assert text_of(kind.exercise(seed)) == text
            except Exception as error:
                error.add_note(f"{kind.name}, seed {seed}")
                raise
        assert slips <= named, f"{kind.name} never names a slip"
        assert len(texts) >= 3, f"{kind.name} hardly varies"
