"""The tools beside the heading, and the steps through a lesson in presenter view."""

import streamlit as st

from shortrate_ui.course import LESSON, topic
from shortrate_ui.frame import chrome, dialogs
from shortrate_ui.frame.session import Session, stay
from shortrate_ui.lessons.lesson import Stop


def tool(label: str, icon: str, key: str, *, disabled: bool = False) -> bool:
    icon = f":material/{icon}:"
    return st.button(label, key, on_click=stay, icon=icon, type="tertiary", disabled=disabled)


def playing_stop(session: Session) -> Stop | None:
    """The stop that is being presented on this page."""
    desk = chrome.desk()
    if desk.playing is None or not session.presenting:
        return None
    stop = desk.lesson.stops[desk.playing]
    return stop if stop.page == session.page.topic.address else None


def open_stop(index: int, *, present: bool) -> None:
    desk = chrome.desk()
    stop, desk.playing = desk.lesson.stops[index], index if present else None
    query = {**stop.settings, "present": str(int(present))}
    if stop.frame is not None:
        query["frame"] = str(stop.frame)
    st.switch_page(topic(stop.page).script, query_params=query)


def draw_tools(session: Session) -> None:
    if session.presenting:
        _presenter_tools(session)
    else:
        icon = ":material/co_present:"
        st.button("Present", "present", None, session.present, (True,), icon=icon, type="tertiary")
    if tool("Share", "qr_code", "share"):
        dialogs.share(session)
    if not session.presenting:
        if tool("Save", "download", "save"):
            dialogs.save(session)
        if tool("Add to lesson", "playlist_add", "add_to_lesson"):
            dialogs.add_to_lesson(session)
    draw_glossary_button()
    if session.presenting:
        _exit(session)


def draw_glossary_button() -> None:
    if tool("Glossary", "menu_book", "glossary"):
        dialogs.glossary()


def _presenter_tools(session: Session) -> None:
    desk = chrome.desk()
    if desk.playing is not None:
        index, count = desk.playing, len(desk.lesson.stops)
        if tool("Back", "arrow_back", "previous_stop", disabled=index == 0):
            open_stop(index - 1, present=True)
        st.markdown(f"{index + 1} / {count}", width="content")
        if tool("Next", "arrow_forward", "next_stop", disabled=index == count - 1):
            open_stop(index + 1, present=True)
        if (note := desk.lesson.stops[index].note) and tool("Note", "notes", "note"):
            dialogs.speaker_note(note)
    pages = st.popover("Pages", type="tertiary", key=session.key("pages"), on_change=stay)
    if pages.open:
        with pages:
            chrome.menu(session.page.topic)


def _exit(session: Session) -> None:
    if chrome.desk().playing is None:
        icon = ":material/close:"
        st.button("Exit", "exit", None, session.present, (False,), icon=icon, type="tertiary")
    elif tool("Exit", "close", "exit"):
        st.switch_page(LESSON.script)
