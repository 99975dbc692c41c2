"""One exercise: the question, a way to answer it, the mark, a hint and the solution."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from shortrate_core.checks import InputError
from shortrate_ui.blocks import Block, Link
from shortrate_ui.controls import Slider
from shortrate_ui.course import topic
from shortrate_ui.frame import progress
from shortrate_ui.frame.draw import Canvas, draw_chart
from shortrate_ui.practice.answers import Answer, Expression, Match, Pick
from shortrate_ui.practice.exercise import Exercise, Kind
from shortrate_ui.units import plain


def draw_exercise(canvas: Canvas, kind: Kind, exercise: Exercise, key: str) -> None:
    answer: Any = exercise.answer
    canvas.draw(exercise.question)
    given, checked = _ask(answer, key)
    if checked:
        st.session_state["checked"] = key, given
    with st.container(key="mark"):
        if st.session_state.get("checked") == (key, given):
            _mark(kind, answer, given)
    link = Link(f"See this case on {topic(kind.topic).title}", kind.topic, exercise.settings)
    _folded(canvas, "Hint", [exercise.hint], key)
    _folded(canvas, "Worked solution", [*exercise.solution, f"**Answer:** {answer.key}", link], key)


def _folded(canvas: Canvas, label: str, blocks: Sequence[Block], key: str) -> None:
    fold = st.expander(label, key=f"{key}:{label}", on_change="rerun")
    if fold.open:
        with fold:
            canvas.draw(blocks)


def _ask(answer: Answer, key: str) -> tuple[Any, bool]:
    """What the student has given, and whether they ask for it to be marked."""
    kept: dict[str, Any] = {"key": key, "persist_state": "session"}
    given: Any
    if isinstance(answer, Match):
        left, right = st.container(key="stage").columns([1, 2.2], gap="medium")
        with left:
            given = {slider.key: _slider(slider, key) for slider in answer.sliders}
            st.caption(answer.instruction)
            checked = st.button("Check", type="primary", key="check")
        with right:
            draw_chart(answer.chart(given), "Your curve, and the one to match", key="match")
        return given, checked
    with st.form(f"{key}:form", border=False):
        if isinstance(answer, Pick):
            given = st.radio(answer.instruction, answer.options, None, **kept)
            return given, st.form_submit_button("Check", type="primary", key="check")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = f"Your answer. {answer.instruction}"
            given = st.text_input(label, max_chars=200, autocomplete="off", width=420, **kept)
            return given, st.form_submit_button("Check", type="primary", key="check")


def _slider(control: Slider, key: str) -> float:
    scale = control.unit.scale
    low, high, start, step = (
        round(float(n * scale), 8)
        for n in (control.low, control.high, control.default, control.step)
    )
    pattern = f"%.{control.digits}f{control.unit.suffix.replace('%', '%%')}"
    name = f"{key}:{control.key}"
    shown = st.slider(control.label, low, high, start, step, pattern, name, persist_state="session")
    return round(shown / scale, 12)


def _mark(kind: Kind, answer: Any, given: Any) -> None:
    try:
        mark = answer.mark(given)
    except InputError as error:
        st.info(plain(str(error)))
        return
    if isinstance(answer, Expression):
        st.markdown(f"Read as ${answer.read(given).latex}$")
    if mark.right:
        progress.solved().add(kind.name)
        st.success(f"**Right.** The answer is {answer.key}. {mark.comment}")
    else:
        st.warning(f"**Not yet.** {mark.comment or 'Open the hint, and try again.'}")
