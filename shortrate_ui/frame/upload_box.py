"""The widgets of an `Upload`: drop a file or paste text, say how to read it, and remove it."""

import streamlit as st

from shortrate_ui.file_controls.reading import Override
from shortrate_ui.frame.session import Session
from shortrate_ui.frame.widgets import bound, draw_control
from shortrate_ui.units import plain
from shortrate_ui.uploads import File, Upload


@draw_control.register
def draw_upload(control: Upload, session: Session) -> None:
    # A widget forgets its file on another page, so the session keeps it, and a fresh key
    # lets the widget's own copy go.
    turn = st.session_state.get("uploads_taken", 0)
    dropped, pasted = (session.key(f"{control.key}:{way}{turn}") for way in ("file", "text"))

    def take(file: File | None) -> None:
        st.session_state["uploads_taken"] = turn + 1
        session.attach(control, file)

    def take_dropped() -> None:
        if upload := st.session_state[dropped]:
            take(File(upload.name, upload.getvalue()))

    def take_pasted() -> None:
        if (text := st.session_state[pasted]).strip():
            take(File("Pasted text", text.encode(errors="replace")))

    if file := session.state[control.key]:
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f":material/description: {plain(file.name[:60])}")
            st.button("Remove", key=f"{dropped}:remove", on_click=take, args=(None,))
        return
    st.file_uploader(control.label, key=dropped, help=control.help, on_change=take_dropped)
    with (
        st.popover("Or paste text", icon=":material/content_paste:", width="stretch"),
        st.form(f"{pasted}:form", border=False),
    ):
        st.text_area("Rows copied from a file or a spreadsheet", key=pasted, height=180, width=420)
        st.form_submit_button("Read", on_click=take_pasted)


@draw_control.register
def draw_override(control: Override, session: Session) -> None:
    # Always a list: buttons would read the names in a file as Markdown.
    arguments = bound(control, session, session.state[control.key])
    st.selectbox(**arguments, options=list(control.options), format_func=control.show)
