"""The shape that every topic page has."""

import re
from collections.abc import Mapping

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from shortrate_ui.blocks import View
from shortrate_ui.controls import EditableTable
from shortrate_ui.course import HOME
from shortrate_ui.frame import chrome, upload_box  # noqa: F401 (it registers its widget)
from shortrate_ui.frame.draw import Canvas, explained
from shortrate_ui.frame.reference import draw_reference
from shortrate_ui.frame.results import finished_job, shown_view
from shortrate_ui.frame.scenarios import draw_scenarios, draw_verdict
from shortrate_ui.frame.session import Session, own_turn, stay
from shortrate_ui.frame.toolbar import draw_tools, playing_stop
from shortrate_ui.frame.widgets import EXACT_VALUES, draw_control
from shortrate_ui.page import Page, Tab
from shortrate_ui.units import plain

MAX_SHOWN_CONTROLS, MAX_PRESENTED_CONTROLS = 7, 5


@own_turn()
def show_page(page: Page) -> None:
    session = Session(page)
    stop = playing_stop(session)
    with chrome.open_page(
        page.topic, presenting=session.presenting, title=stop.title if stop else ""
    ):
        draw_tools(session)
    stage, cards, reference = st.container(gap="xsmall"), st.container(gap="xsmall"), st.empty()
    unused = [session]

    # A control reruns this part alone, which halves the server's work.
    @st.fragment
    @own_turn()
    def follow_controls() -> None:
        now = unused.pop() if unused else Session(page)
        # Worked out first, the view saves the browser a rendering for the controls alone. But
        # controls that a button has set cannot wait: the user's next change would undo them.
        outcome = _attempt(now) if now.in_step else None
        draw_problems(now)
        with open_tab(now, {key: tab.label for key, tab in page.tabs.items()}):
            _view(now, page.tabs[now.state.view], outcome)
        if page.checks and not now.presenting:
            with reference.container():
                draw_reference(now)

    with stage:
        follow_controls()
    with cards:
        if page.topic is HOME:
            chrome.course_map()
        else:
            draw_scenarios(session)
    chrome.neighbours(page.topic)
    if message := st.session_state.pop("toast", ""):
        st.toast(message)


def draw_problems(session: Session) -> None:
    with st.container(key="problems"):
        if session.problems:
            listed = " ".join(plain(problem) for problem in session.problems[:8])
            st.warning(f"**Part of this link was left out.** {listed} The rest is kept.")


def open_tab(session: Session, labels: Mapping[str, str]) -> DeltaGenerator:
    """Draw the row of tabs, and return the place for the one that the state's `view` names.

    All tabs share that place. In Streamlit's own panels the page would be built anew for each tab,
    and searched for focusable elements at every frame of an animation.
    """
    if len(labels) == 1:
        return st.container()
    key, by_label = session.key("view"), {label: view for view, label in labels.items()}
    if st.session_state.get(key) != labels[session.state.view]:
        st.session_state[key] = labels[session.state.view]
    st.container(key="tabs").tabs(
        list(by_label),
        key=key,
        on_change=lambda: session.note({"view": by_label[st.session_state[key]]}),
    )
    return st.container(key="panel")


def _attempt(session: Session) -> View | Exception:
    try:
        return shown_view(session)
    except Exception as error:
        return error


def _view(session: Session, tab: Tab, outcome: View | Exception | None) -> None:
    canvas = Canvas(session)
    # What follows a varying number of elements has a place of its own. If it moved, it would
    # show twice until the run ended.
    left, right = st.container(key="stage").columns([1, 2.75], gap="medium")
    with left.container(key="controls", gap="xsmall"):
        _controls(session, tab)
    result, view = right.container(gap="xsmall"), None
    with result.container(key="picture", gap="xsmall"), explained():
        draw_verdict(session)
        if isinstance(outcome, Exception):
            raise outcome
        view = _picture(session, canvas, outcome or shown_view(session))
    if view is None:
        return
    takeaway = plain(re.sub(" ([=×]) ", "\u00a0\\1\u00a0", view.takeaway))
    result.container(key="takeaway").markdown(takeaway)
    if view.details:
        with st.container(key="details"), explained():
            canvas.draw(view.details)


def _picture(session: Session, canvas: Canvas, view: View) -> View:
    equation = st.container(key="equation")
    view = _after_job(session, view)
    equation.latex(view.equation)
    canvas.draw(view.blocks, view.takeaway)
    return view


def _controls(session: Session, tab: Tab) -> None:
    main, more = session.state.relevant(tab.controls), session.state.relevant(tab.more)
    shown = MAX_PRESENTED_CONTROLS if session.presenting else MAX_SHOWN_CONTROLS
    with st.container(gap="xsmall"):
        for control in main[:shown]:
            draw_control(control, session)
    # A table that the user has just asked for should not be hidden.
    asked_for = any(isinstance(control, EditableTable) and control.when for control in more)
    with st.container(key="fold", horizontal=True, wrap=False, gap="xsmall"):
        key = session.key(f"more{asked_for:d}")
        fold = st.expander("More", expanded=asked_for, type="compact", key=key, on_change=stay)
        if fold.open:
            with fold:
                for control in main[shown:] + more:
                    draw_control(control, session)
                st.toggle(
                    "Type exact values", key=EXACT_VALUES, on_change=stay, persist_state="session"
                )
        st.button(
            "Reset",
            icon=":material/restart_alt:",
            type="tertiary",
            key="reset",
            on_click=session.replace,
            args=({"view": tab.key},),
        )


def _after_job(session: Session, view: View) -> View:
    """Offer the view's slow work, and give its result if the button is pressed."""
    if view.job is None:
        return view
    job, slot = view.job, st.empty()
    if not slot.button(job.label, on_click=stay, icon=":material/play_arrow:", type="primary"):
        return view

    def progress(share: float) -> None:
        slot.progress(min(max(float(share), 0.0), 1.0), "Working…")

    progress(0.0)
    try:
        return finished_job(session, lambda: job.work(progress))
    finally:
        slot.empty()
