"""The sections below the fold: the cross-check, the maths and the Python.

They would hold up the chart, so a browser first gets buttons in their place. page.js presses one
when the first chart is drawn, and after a change only if the user is about to see them.
"""

import streamlit as st

from shortrate_ui.frame.draw import Canvas, explained
from shortrate_ui.frame.results import computed, result_key
from shortrate_ui.frame.session import Session, own_turn

_WANTED_FOR, _ALWAYS = "reference_wanted_for", "reference_always_wanted"


@st.fragment
@own_turn()
def draw_reference(session: Session) -> None:
    shown = result_key(session, "view")
    wanted = st.session_state.get(_ALWAYS) or st.session_state.get(_WANTED_FOR) == shown
    # Only a browser reports a time zone. Any other client runs no script, so it waits for nothing.
    if wanted or not st.context.timezone:
        _sections(session)
        return
    with st.container(key="reference_offer", horizontal=True):
        st.button(
            "Show the cross-check, the maths and the Python",
            key="reference_after_chart" if session.arrived else "reference_in_sight",
            on_click=lambda: st.session_state.update({_WANTED_FOR: shown}),
        )
        st.button(
            "Always show them",
            key="reference_always",
            type="tertiary",
            on_click=lambda: st.session_state.update({_ALWAYS: True}),
        )


def _sections(session: Session) -> None:
    page, canvas = session.page, Canvas(session, "reference_")
    with st.container(key="reference", gap="xsmall"):
        st.header("Cross-check", anchor=False)
        with explained():
            checks = computed(session, "checks")
            canvas.draw([f"**{c.quantity}**\n\n{c.table().markdown()}" for c in checks])
        if page.argument:
            st.header("The maths", anchor=False)
            with explained():
                canvas.draw(computed(session, "maths"))
        if page.code:
            st.header("In Python", anchor=False)
            with explained():
                st.code(computed(session, "code").strip(), wrap_lines=True)
