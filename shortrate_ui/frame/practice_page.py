"""The practice page: exercises, progress by topic, and worksheets."""

import streamlit as st

from shortrate_ui.cache import Cache
from shortrate_ui.controls import Choice, Dynamic, Slider
from shortrate_ui.course import PRACTICE, TOPICS, topic
from shortrate_ui.frame import chrome, progress
from shortrate_ui.frame.draw import Canvas, explained
from shortrate_ui.frame.exercise_box import draw_exercise
from shortrate_ui.frame.layout import draw_problems, open_tab
from shortrate_ui.frame.session import Session, own_turn
from shortrate_ui.frame.toolbar import draw_glossary_button
from shortrate_ui.frame.widgets import bound
from shortrate_ui.page import Page
from shortrate_ui.practice.exercise import MAX_SEED, Kind, kinds_of
from shortrate_ui.state import State

TOPIC = Choice("topic", "Topic", TOPICS[0].address, {t.address: t.title for t in TOPICS})
SEED = Slider("seed", "Variant", 1, 1, MAX_SEED, 1, help="The same variant has the same numbers.")
VIEWS = {"exercises": "Exercises", "progress": "Progress", "worksheet": "Worksheet"}

_exercises = Cache(128)


def _kind_choice(s: State) -> list[Choice]:
    titles = {key: kind.title for key, kind in kinds_of(s.topic).items()}
    return [Choice("kind", "Exercise", next(iter(titles)), titles)]


class _Practice(Page):
    """Its state is in its address like any page's, but it draws itself."""

    @property
    def controls(self) -> list:
        return [Choice("view", "View", "exercises", VIEWS), TOPIC, SEED, Dynamic(_kind_choice)]


@own_turn()
def show_practice_page() -> None:
    session = Session(_Practice(PRACTICE.address))
    with chrome.open_page(PRACTICE):
        draw_glossary_button()
    draw_problems(session)
    with open_tab(session, VIEWS), explained():
        {"exercises": _exercise, "progress": _progress, "worksheet": _worksheet}[
            session.state.view
        ](session)
    chrome.neighbours(PRACTICE)
    progress.keep_in_browser()


def _exercise(session: Session) -> None:
    state = session.state
    kinds, kind = kinds_of(state.topic), kinds_of(state.topic)[state.kind]
    left, right = st.columns([1, 2.75], gap="medium")
    # The question comes first, so that the list shows a tick as soon as it is earned.
    with right, st.container(key="exercise"):
        exercise = _exercises.get((kind.name, state.seed), lambda: kind.exercise(state.seed))
        draw_exercise(Canvas(session), kind, exercise, f"answer:{kind.name}:{state.seed}")
    with left:
        arguments = bound(TOPIC, session, state.topic)
        arguments["on_change"] = lambda: session.replace(
            {"topic": st.session_state[arguments["key"]]}
        )
        st.selectbox(**arguments, options=list(TOPIC.options), format_func=TOPIC.show)
        with st.container(key="kinds", gap="xxsmall"):
            for other in kinds.values():
                done = other.name in progress.solved()
                st.button(
                    other.title,
                    f"kind_{other.key}",
                    on_click=session.update,
                    args=({"kind": other.key},),
                    icon=":material/check_circle:" if done else ":material/radio_button_unchecked:",
                    type="primary" if other is kind else "secondary",
                    width="stretch",
                )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.number_input(
                **bound(SEED, session, state.seed), min_value=1, max_value=MAX_SEED, width=100
            )
            following = {"seed": state.seed % MAX_SEED + 1}
            st.button("New numbers", "new_numbers", on_click=session.update, args=(following,))


def _progress(session: Session) -> None:
    total, slot = [0, 0], st.empty()
    with st.container(key="cards"):
        for page in TOPICS:
            kinds = list(kinds_of(page.address).values())
            left = [kind for kind in kinds if kind.name not in progress.solved()]
            done = len(kinds) - len(left)
            total = [total[0] + done, total[1] + len(kinds)]
            with st.container(horizontal=True, vertical_alignment="center", border=True):
                st.progress(done / len(kinds), f"**{page.title}:** {done} of {len(kinds)}")
                st.button(
                    "Go",
                    f"go_{page.address}",
                    on_click=session.replace,
                    args=({"topic": page.address, "kind": (left or kinds)[0].key},),
                )
    slot.markdown(
        f"You have solved **{total[0]} of {total[1]}** kinds of exercise in this browser."
    )
    with st.popover("Clear my progress", disabled=not total[0]):
        st.button("Yes, clear it", on_click=progress.clear)


def _worksheet(session: Session) -> None:
    from shortrate_ui.practice import worksheet as paper

    kinds: dict[str, Kind] = _exercises.get(
        "on paper",
        lambda: {
            k.name: k for t in TOPICS for k in kinds_of(t.address).values() if paper.on_paper(k)
        },
    )
    st.markdown(
        "Each variant has its own numbers and starts a new page. The answer key comes last."
    )
    with st.form("worksheet", border=False):
        title = st.text_input(
            "Title", "Short-rate models", 120, "sheet_title", persist_state="session"
        )
        chosen = st.multiselect(
            "Exercises, in order",
            list(kinds),
            [name for name, kind in kinds.items() if kind.topic == session.state.topic],
            lambda name: f"{topic(kinds[name].topic).title}: {kinds[name].title}",
            "sheet_kinds",
            max_selections=paper.MAX_EXERCISES,
            persist_state="session",
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            variants = st.number_input("Variants", 1, paper.MAX_VARIANTS, 4, width=150)
            first = st.number_input("First variant", 1, MAX_SEED - paper.MAX_VARIANTS, 1, width=150)
            if not st.form_submit_button("Make the worksheet", type="primary"):
                return
    slot = st.empty()

    def report(share: float) -> None:
        slot.progress(share, "Working out the answers…")

    sheet = paper.worksheet(title, [kinds[name] for name in chosen], variants, first, report)
    with slot.container(horizontal=True, vertical_alignment="center"):
        st.download_button("Download", sheet, "worksheet.html", "text/html", on_click="ignore")
        st.markdown("Open the file in a browser, and print it.")
