"""The lesson page: arrange the stops, present them, and save, load or export them."""

import re
from dataclasses import replace

import streamlit as st

from shortrate_core.checks import InputError
from shortrate_ui.course import LESSON, topic
from shortrate_ui.frame import chrome
from shortrate_ui.frame.draw import explained
from shortrate_ui.frame.session import arrive, own_turn
from shortrate_ui.frame.toolbar import draw_glossary_button, open_stop, tool
from shortrate_ui.lessons.desk import Desk
from shortrate_ui.lessons.files import read_lesson, ready_lesson, ready_titles
from shortrate_ui.lessons.lesson import MAX_NOTE, MAX_TITLE, Lesson
from shortrate_ui.units import plain


@own_turn()
def show_lesson_page() -> None:
    desk = chrome.desk()
    arrive(LESSON.address)
    desk.playing, st.session_state["presenting"] = None, False
    with chrome.open_page(LESSON):
        draw_glossary_button()
    left, right = st.columns([2.3, 1], gap="large")
    with left:
        _actions(desk)
        _stops(desk)
    with right:
        _library(desk)
    chrome.neighbours(LESSON)


def _file_name(lesson: Lesson) -> str:
    return "-".join(re.findall(r"\w+", lesson.title.lower()))[:60] or "lesson"


def _actions(desk: Desk) -> None:
    def rename() -> None:
        desk.change(replace(desk.lesson, title=st.session_state["lesson_title"]))

    st.session_state["lesson_title"] = desk.lesson.title
    st.text_input("Title", max_chars=MAX_TITLE, key="lesson_title", on_change=rename)
    empty = not desk.lesson.stops
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Present", icon=":material/co_present:", type="primary", disabled=empty):
            open_stop(0, present=True)
        st.download_button(
            "Save lesson",
            desk.file,
            f"{_file_name(desk.lesson)}.json",
            "application/json",
            key="save_lesson",
            on_click=desk.mark_saved,
            icon=":material/save:",
            disabled=empty and not desk.unsaved,
        )
        export = st.button("Make a deck", icon=":material/slideshow:", disabled=empty)
        st.button(
            "New",
            on_click=desk.open,
            args=(Lesson(), "A new lesson is started."),
            icon=":material/note_add:",
            disabled=empty,
        )
    with st.container(key="lesson_status"):
        if export:
            _export(desk.lesson)
        if desk.unsaved:
            st.warning("**Unsaved.** Closing or reloading this tab loses the changes.")
        if desk.undoable:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(desk.undoable[0], width="content")
                st.button("Undo", on_click=desk.undo, icon=":material/undo:")


def _export(lesson: Lesson) -> None:
    from shortrate_ui.export.deck import lesson_deck

    slot = st.empty()

    def progress(share: float) -> None:
        slot.progress(share, "Drawing the slides…")

    with explained():
        progress(0.0)
        deck = lesson_deck(lesson, progress)
        with slot.container(horizontal=True, vertical_alignment="center"):
            name = f"{_file_name(lesson)}.html"
            st.download_button("Download the deck", deck, name, "text/html", on_click="ignore")
            st.markdown("One file that opens offline and prints a slide to a page.")


def _stops(desk: Desk) -> None:
    lesson = desk.lesson
    if not lesson.stops:
        st.info(
            "A lesson is a list of **stops**. Set any page as you want to show it, and press "
            "**Add to lesson** at its top. Then step through the stops with the arrow keys or a "
            "clicker, or make them into slides. Or start from a ready lesson."
        )
    for index, stop in enumerate(lesson.stops):
        with st.container(key=f"stop{index}", border=True, gap="xsmall"):
            st.markdown(f"**{index + 1}.** {plain(stop.title)} :gray[· {topic(stop.page).title}]")
            if stop.note:
                st.text(stop.note)
            with st.container(horizontal=True):
                _stop_tools(desk, index)


def _stop_tools(desk: Desk, index: int) -> None:
    lesson = desk.lesson
    if tool("Present", "co_present", f"play{index}"):
        open_stop(index, present=True)
    if tool("Open", "open_in_new", f"open{index}"):
        open_stop(index, present=False)
    if tool("Edit", "edit", f"edit{index}"):
        _edit(desk, index)
    for label, to in (("Up", index - 1), ("Down", index + 1)):
        st.button(
            label,
            f"{label.lower()}{index}",
            on_click=desk.change,
            args=(lesson.moved(index, to),),
            icon=f":material/arrow_{label.lower()}ward:",
            type="tertiary",
            disabled=not 0 <= to < len(lesson.stops),
        )
    st.button(
        "Delete",
        f"delete{index}",
        on_click=desk.change,
        args=(lesson.with_stop(index, None), f"Stop {index + 1} is deleted."),
        icon=":material/delete:",
        type="tertiary",
    )


@st.dialog("Edit the stop", width="medium")
def _edit(desk: Desk, index: int) -> None:
    stop = desk.lesson.stops[index]
    with st.form("edit_stop", border=False):
        title = st.text_input("Title", stop.title, MAX_TITLE, autocomplete="off")
        note = st.text_area("Speaker's note", stop.note, 180, MAX_NOTE)
        st.caption("To change the picture: Open, move the controls, Add to lesson, and set Where.")
        if st.form_submit_button("Keep", type="primary"):
            desk.change(desk.lesson.with_stop(index, replace(stop, title=title, note=note)))
            st.rerun()


def _library(desk: Desk) -> None:
    replaced = "The earlier lesson is replaced."
    turn = st.session_state.get("lessons_loaded", 0)

    def load() -> None:
        st.session_state["lessons_loaded"] = turn + 1
        if file := st.session_state[f"lesson_file{turn}"]:
            try:
                desk.open(read_lesson(file.getvalue()), replaced)
            except InputError as error:
                st.session_state["lesson_problem"] = f"{file.name[:60]} was not loaded. {error}"

    st.header("Ready lessons", anchor=False)
    with st.container(key="ready", gap="xsmall"):
        for name, title in ready_titles().items():
            st.button(
                title,
                f"ready_{name}",
                on_click=lambda name: desk.open(ready_lesson(name), replaced),
                args=(name,),
                width="stretch",
            )
    st.file_uploader(
        "Load a saved lesson", key=f"lesson_file{turn}", on_change=load, max_upload_size=5
    )
    if problem := st.session_state.pop("lesson_problem", ""):
        st.warning(f"{plain(problem)} Your lesson is as it was.")
