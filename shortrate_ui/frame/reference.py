"""The sections below the fold: the cross-check, the maths and the Python."""

import streamlit as st

from shortrate_ui.frame.draw import Canvas, explained
from shortrate_ui.frame.results import computed
from shortrate_ui.frame.session import Session, others_wait, own_turn


def draw_reference(session: Session, canvas: Canvas, *, whole_page: bool) -> None:
    """Draw the sections, or a button for them that page.js presses when their time has come."""
    # Only a browser reports a time zone. Any other client runs no script, so it waits for nothing.
    if session.arrived and st.context.timezone:
        # Typesetting and colouring them would hold up the first chart by most of a second.
        _on_request(session, canvas, "reference_after_chart")
    elif not whole_page and others_wait():
        # In a busy class they are worked out only for those who scroll down to them.
        _on_request(session, canvas, "reference_in_sight")
    else:
        with st.container():  # as a fragment has, so that the browser keeps what is unchanged
            _sections(session, canvas)


@st.fragment
@own_turn()
def _on_request(session: Session, canvas: Canvas, key: str) -> None:
    if st.session_state.pop("reference_wanted", None) is session:
        _sections(session, canvas)
    else:
        st.button(
            "Show the cross-check, the maths and the Python",
            key=key,
            on_click=lambda: st.session_state.update(reference_wanted=session),
        )


def _sections(session: Session, canvas: Canvas) -> None:
    page = session.page
    with st.container(key="reference", gap="xsmall"):
        if page.checks:
            st.header("Cross-check", anchor=False)
            with explained():
                checks = computed(session, "checks", page.checks)
                canvas.draw([f"**{c.quantity}**\n\n{c.table().markdown()}" for c in checks])
        if page.argument:
            st.header("The maths", anchor=False)
            with explained():
                canvas.draw(computed(session, "maths", page.argument))
        if page.code:
            st.header("In Python", anchor=False)
            with explained():
                st.code(computed(session, "code", page.code).strip(), wrap_lines=True)
