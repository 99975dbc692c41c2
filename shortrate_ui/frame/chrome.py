"""What surrounds every page: the style, the chapter menu, the heading and the links onward."""

from functools import cache
from importlib.resources import files

import streamlit as st

from shortrate_ui.course import CHAPTERS, HOME, TOPICS, Topic
from shortrate_ui.state import Query


@cache
def _style() -> str:
    return f"<style>{files('shortrate_ui.frame').joinpath('style.css').read_text('utf-8')}</style>"


def open_page(topic: Topic, query: Query) -> None:
    """Each page draws its own menu, so that a link to it works on a freshly started server."""
    title = HOME.title if topic is HOME else f"{topic.title} · {HOME.title}"
    st.set_page_config(title, "📈", layout="wide", initial_sidebar_state=224)
    st.html(_style())
    with st.sidebar.container(key="menu", gap=None):
        st.page_link(HOME.script, label=f"**{HOME.title}**")
        for chapter, pages in CHAPTERS.items():
            st.caption(chapter)
            for page in pages:
                kept = query if page is topic else None
                st.page_link(page.script, label=page.title, query_params=kept)
    with st.container(key="heading", horizontal=True, vertical_alignment="bottom"):
        st.title(topic.title, anchor=False, width="content")
        st.markdown(topic.question, width="content")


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
    """Links to the previous and the next page."""
    order = [HOME, *TOPICS]
    place = order.index(topic)
    before, after = order[place - 1], order[(place + 1) % len(order)]
    with st.container(key="onward", horizontal=True, horizontal_alignment="distribute"):
        if topic is not HOME:
            st.page_link(before.script, label=before.title, icon=":material/arrow_back:")
        st.page_link(
            after.script, label=after.title, icon=":material/arrow_forward:", icon_position="right"
        )
