"""What surrounds every page: the style, the chapter menu, the heading and the links onward."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from shortrate_ui.course import CHAPTERS, HOME, MENU, PRACTICE, Topic
from shortrate_ui.frame.browser import asset, plotly_ahead
from shortrate_ui.lessons.desk import Desk
from shortrate_ui.units import plain


def desk() -> Desk:
    """This user's lesson."""
    own: Desk = st.session_state.setdefault("desk", Desk())
    return own


def open_page(topic: Topic, *, presenting: bool = False, title: str = "") -> DeltaGenerator:
    """Draw the menu and the heading, and return the place for the tools beside it.

    Each page draws its own menu, so that a link to it works on a freshly started server.
    """
    name = HOME.title if topic is HOME else f"{topic.title} · {HOME.title}"
    st.set_page_config(name, "📈", layout="wide", initial_sidebar_state=224)
    st.html(f"<style>{asset('style.css')}{asset('presenter.css') if presenting else ''}</style>")
    with st.container(key="hidden"):
        scripts = "".join(map(asset, ("page.js", "plots.js", "answers.js")))
        scripts += "" if topic.tool else plotly_ahead()
        st.html(f"<script>{scripts}</script>", unsafe_allow_javascript=True)
        # With a timer, the browser reruns the page on reconnecting, and loses no change.
        st.fragment(lambda: None, run_every=86_400)()
        if desk().unsaved:
            st.html('<span class="lesson-unsaved"></span>')
    if not presenting:
        with st.sidebar:
            menu(topic)
    with st.container(key="top", horizontal=True, vertical_alignment="center"):
        with st.container(key="heading", horizontal=True, vertical_alignment="bottom"):
            st.title(plain(title) or topic.title, anchor=False, width="content")
            if not presenting:
                st.markdown(topic.question, width="content")
        return st.container(key="tools", horizontal=True, width="content", gap="small")


def menu(topic: Topic) -> None:
    with st.container(key="menu", gap=None):
        st.page_link(HOME.script, label=f"**{HOME.title}**", disabled=topic is HOME)
        for chapter, pages in CHAPTERS.items():
            st.caption(chapter)
            for page in pages:
                unsaved = " **(unsaved)**" * (page.address == "lesson" and desk().unsaved)
                # A link to the open page would reset its controls.
                st.page_link(page.script, label=page.title + unsaved, disabled=page is topic)


def course_map() -> None:
    st.header("The course", anchor=False)
    with st.container(key="cards"):
        for number, (chapter, pages) in enumerate(CHAPTERS.items(), 1):
            with st.container(border=True, gap=None):
                st.subheader(f"{number}. {chapter}", anchor=False)
                for page in pages:
                    st.page_link(page.script, label=f"**{page.title}**")
                    st.caption(page.question)


def neighbours(topic: Topic) -> None:
    """Links to the previous and the next page, and to the topic's exercises."""
    place = MENU.index(topic)
    before, after = MENU[place - 1], MENU[(place + 1) % len(MENU)]
    with st.container(key="onward", horizontal=True, horizontal_alignment="distribute"):
        if topic is not HOME:
            st.page_link(before.script, label=before.title, icon=":material/arrow_back:")
        if topic is not HOME and not topic.tool:
            st.page_link(
                PRACTICE.script,
                label="Practise this topic",
                icon=":material/edit:",
                query_params={"topic": topic.address},
            )
        st.page_link(
            after.script, label=after.title, icon=":material/arrow_forward:", icon_position="right"
        )
