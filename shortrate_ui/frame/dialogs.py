"""Share, Save, Add to lesson and the glossary. A dialog costs nothing until it is opened."""

from contextlib import suppress
from dataclasses import dataclass, replace

import streamlit as st

from shortrate_core.checks import InputError
from shortrate_ui import share as sharing
from shortrate_ui.blocks import Block, Math, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.export.numbers import chart_csv
from shortrate_ui.export.slide import heading, parameters, picture
from shortrate_ui.frame import browser, chrome
from shortrate_ui.frame.draw import explained
from shortrate_ui.frame.results import computed, shown_view
from shortrate_ui.frame.session import Session, own_turn
from shortrate_ui.glossary import look_up
from shortrate_ui.lessons.lesson import MAX_NOTE, MAX_TITLE, Stop
from shortrate_ui.units import plain


@dataclass(frozen=True)
class _Screen:
    """The open view, unless it is a message, and the frame of its animation if that has moved."""

    view: View | None
    frame: int | None = None

    @classmethod
    def of(cls, session: Session, key: str) -> "_Screen":
        try:
            view = shown_view(session)
        except InputError:
            return cls(None)
        for block in view.blocks:
            if isinstance(block, Chart) and block.animation:
                frame = browser.shown_frame(key, block.animation.first(session.frame))
                return cls(view, None if frame == block.animation.start else frame)
        return cls(view)


def _file_stays(session: Session, where: str) -> None:
    if session.state.files:
        st.warning(f"Your own file does not travel {where}. Hand it out separately.")


@st.dialog("Share what is on screen", width="medium")
@own_turn()
def share(session: Session) -> None:
    query, screen = session.link, _Screen.of(session, "share_frame")
    if screen.frame is not None:
        query["frame"] = str(screen.frame)
    _file_stays(session, "in a link")
    url = sharing.link(st.context.url or "", query, st.get_option("browser.serverAddress"))
    if sharing.is_local(url):
        st.info("This link opens on this machine only. For a room, start with `--share`.")
    if code := sharing.qr_code(url):
        with st.container(horizontal_alignment="center"):
            st.image(code, width=340, alt="QR code of the link")
    else:
        st.info("The link is too long for a QR code. Copy it, or shorten the table.")
    with st.container(key="link", height=140 if len(url) > 400 else "content", border=False):
        st.code(url, language=None, wrap_lines=True)
    with st.expander("Embed in a course site"):
        st.code(sharing.iframe(url, session.page.topic.title), language="html", wrap_lines=True)


@st.dialog("Save for slides", width="medium")
@own_turn()
def save(session: Session) -> None:
    page, screen = session.page, _Screen.of(session, "save_frame")
    if screen.view is None:
        st.info("These settings give a message and no chart, so there is nothing to save.")
        return
    blocks = [*screen.view.blocks, *screen.view.details]
    charts = [block for block in blocks if isinstance(block, Chart)]
    for number, chart in enumerate(charts, 1):
        st.markdown(f"**{plain(chart.description)}**")
        _save_chart(session, screen.view, chart, screen.frame if number == 1 else None, number)
    if charts:
        st.caption(
            "PNG (1920×1080) and SVG carry the settings as a caption. HTML plays offline. "
            "CSV holds the plotted numbers."
        )
    st.markdown("**LaTeX.** A click on any equation of a page copies it too.")
    st.code(screen.view.equation, language="latex", wrap_lines=True)
    if page.argument:
        with suppress(InputError):
            blocks += computed(session, "maths")
    if others := [block.latex for block in blocks if isinstance(block, Math)]:
        with st.expander("The other equations of this page"):
            for latex in others:
                st.code(latex, language="latex", wrap_lines=True)


def _save_chart(session: Session, view: View, chart: Chart, frame: int | None, number: int) -> None:
    page, state = session.page, session.state
    title, caption = heading(page, state), parameters(page, state)
    name = f"{page.topic.address or 'home'}-{state.view}" + f"-{number}" * (number > 1)

    def html() -> str:
        from shortrate_ui.export.deck import Slide, deck

        blocks: list[Block] = [Math(view.equation), chart]
        return deck(title, [Slide(title, blocks, view.takeaway, caption, frame=frame)])

    with st.container(horizontal=True):
        asked = [k for k in ("png", "svg") if st.button(k.upper(), f"{k}{number}", width="stretch")]
        for kind, data in (("csv", lambda: chart_csv(chart)), ("html", html)):
            st.download_button(
                kind.upper(),
                data,
                f"{name}.{kind}",
                f"text/{kind}",
                key=f"{kind}{number}",
                on_click="ignore",
                width="stretch",
            )
    for kind in asked:
        browser.run("savePicture", picture(chart, title, caption, frame), kind, name)


@st.dialog("Add to lesson", width="medium")
@own_turn()
def add_to_lesson(session: Session) -> None:
    desk, page, state = chrome.desk(), session.page, session.state
    stops, screen = desk.lesson.stops, _Screen.of(session, "stop_frame")
    _file_stays(session, "in a lesson")
    with st.form("new_stop", border=False):
        title = st.text_input("Title", heading(page, state), MAX_TITLE, autocomplete="off")
        note = st.text_area("Speaker's note", max_chars=MAX_NOTE)
        index = len(stops)
        if same := [i for i, stop in enumerate(stops) if stop.page == page.topic.address]:
            places = {index: f"As a new stop, number {index + 1}"}
            places |= {i: f"Update the picture of stop {i + 1}: {stops[i].title}" for i in same}
            index = st.selectbox("Where", list(places), format_func=places.__getitem__)
        if not st.form_submit_button("Add", type="primary"):
            return
    settings = {"view": state.view} | session.link
    stop = Stop(title.strip() or heading(page, state), page.topic.address, settings, note)
    if index < len(stops):
        old = stops[index]
        named = stop.title != heading(page, state)
        stop = replace(stop, title=stop.title if named else old.title, note=note or old.note)
    with explained():
        desk.change(desk.lesson.with_stop(index, replace(stop, frame=screen.frame)))
        st.session_state["toast"] = f"Kept as stop {index + 1}. Save the lesson on its page."
        st.rerun()


@st.dialog("Speaker's note", width="medium")
def speaker_note(note: str) -> None:
    st.text(note)


@st.dialog("Glossary", width="large")
def glossary() -> None:
    text = st.text_input("Find a term or a symbol", placeholder="Feller, κ, kappa …", max_chars=60)
    found = look_up(text)
    for kind, rows in found.items():
        st.container(key=f"glossary_{kind}").markdown(Table([kind, "Meaning"], rows).markdown())
    if not found:
        st.info(f"Nothing mentions “{plain(text)}”. Try a shorter word.")
