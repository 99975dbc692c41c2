import json
from pathlib import Path

import numpy as np
import pytest

from shortrate_core import InputError
from shortrate_ui.course import TOPICS
from shortrate_ui.lessons.desk import Desk
from shortrate_ui.lessons.files import read_lesson, ready_lesson, ready_titles, write_lesson
from shortrate_ui.lessons.lesson import MAX_STOPS, Lesson, Stop
from shortrate_ui.page import load_page

A = Stop("κ <b>x</b>", "mean_reversion", {"view": "pull", "kappa": "2"}, "=1+1\nsecond line")
B = Stop("Home", "", {}, frame=4)
C = Stop("CIR", "mean_reversion", {"model": "cir"})
LESSON = Lesson("Week 1", (A, B, C))


def edited(top=None, stop=None):
    content = json.loads(write_lesson(LESSON))
    content["stops"][1] |= stop or {}
    return json.dumps(content | (top or {})).encode()


def test_a_lesson_survives_its_file_in_any_unicode_encoding():
    text = write_lesson(LESSON).decode()
    assert "κ <b>x</b>" in text
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert read_lesson(text.encode(encoding)) == LESSON


def test_a_file_of_version_1_opens_whole():
    lesson = read_lesson((Path(__file__).parent / "lesson-version-1.json").read_bytes())
    first, second = lesson.stops
    assert (lesson.title, first.title, first.note) == ("Week 3", "A strong pull", "Ask first.")
    assert load_page(first.page).state(first.settings).kappa == 2
    assert (load_page(second.page).state(second.settings).r0, second.frame) == (0.035, 7)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (write_lesson(LESSON)[:-30], "damaged .* line"),
        (b"\xff\xd8\xff\xe0 JFIF", "UTF-8"),
        (b"[" * 100_000, "nested"),
        (b"1" * 9000, "overlong"),
        (b" " * 5_000_001, "5 MB"),
        (b"[1]", "not a lesson"),
        (b'{"title": "a", "title": "b"}', '"title" is given twice'),
        (edited({"version": 2, "colour": 1}), "version 2.*Update"),
        (edited({"version": True}), "whole number"),
        (edited({"stops": {}}), "list"),
        (edited({"stops": [{"title": "", "page": ""}] * 101}), "101 stops"),
        (edited({"title": "\ud800"}), "broken character"),
        (edited(stop={"page": "../app"}), 'Stop 2 names the page "../app"'),
        (edited(stop={"page": "lesson"}), "Stop 2 names the page"),
        (edited(stop={"notes": "x"}), 'Stop 2 has the unknown field "notes"'),
        (edited(stop={"note": "x" * 4001}), "limit is 4,000"),
        (edited(stop={"frame": -1}), "frame"),
        (edited(stop={"settings": {"kappa": 9}}), "Stop 2: kappa = 9 .* 0 to 3"),
        (edited(stop={"settings": {"kapa": 1}}), "kapa is not a setting"),
        (edited(stop={"settings": {"kappa": [1]}}), "texts or numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_lesson(data)


def test_random_damage_gives_a_lesson_or_a_message():
    rng, refused = np.random.default_rng(1), 0
    for _ in range(400):
        data = bytearray(write_lesson(LESSON))
        data[rng.integers(len(data))] = rng.integers(256)
        try:
            assert len(read_lesson(bytes(data)).stops) == 3
        except InputError:
            refused += 1
    assert refused > 300


def test_stops_move_change_and_go():
    assert LESSON.moved(0, 1).stops == (B, A, C)
    assert LESSON.moved(2, 1).stops == (A, C, B)
    assert LESSON.with_stop(1, None).stops == (A, C)
    assert LESSON.with_stop(1, A).stops == (A, A, C)
    with pytest.raises(InputError, match="at most"):
        Lesson("", (A,) * MAX_STOPS).with_stop(MAX_STOPS, A)


def test_the_desk_knows_what_is_unsaved_and_takes_a_replacement_back():
    desk = Desk()
    assert not desk.unsaved
    desk.change(LESSON)
    desk.open(Lesson("Other", (C,)), "Replaced.")
    assert not desk.unsaved
    desk.undo()
    assert desk.lesson == LESSON
    assert desk.unsaved
    assert read_lesson(desk.file()) == LESSON
    assert not desk.unsaved


def test_the_ready_lessons_cover_the_course_with_notes():
    lessons = [ready_lesson(name) for name in ready_titles()]
    assert [9 <= len(lesson.stops) <= 12 for lesson in lessons] == [True] * 5
    stops = [stop for lesson in lessons for stop in lesson.stops]
    assert {stop.page for stop in stops} >= {topic.address for topic in TOPICS}
    for stop in stops:
        page = load_page(stop.page)
        assert stop.note
        assert page.draw(page.state(stop.settings)).takeaway
