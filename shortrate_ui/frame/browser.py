"""The few things that only the browser can do."""

from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st

from shortrate_ui.charts import MAX_FRAME
from shortrate_ui.figure import script_json
from shortrate_ui.head_start import plotly_files


@cache
def asset(name: str) -> str:
    return files("shortrate_ui.frame").joinpath(name).read_text("utf-8")


def plotly_ahead() -> str:
    """A script that has the browser load Plotly while the server works out the first chart."""
    return "".join(f'shortRate.loadAhead("{name}");' for name in plotly_files())


def run(function: str, *arguments: Any) -> None:
    """Call a function of page.js."""
    # The count makes the element new, so that the browser runs it again.
    count = st.session_state["calls"] = st.session_state.get("calls", 0) + 1
    data = script_json(arguments)
    st.html(
        f"<script>shortRate.{function}(...{data}) // {count}</script>", unsafe_allow_javascript=True
    )


def shown_frame(key: str, start: int | None) -> int | None:
    """Where the slider under the chart stands. The answer reruns the calling dialog."""
    reader = st.components.v2.component(
        "shown_frame",
        js="""export default ({ data, setStateValue }) => {
            const frame = shortRate.shownFrame();
            if (frame !== null && frame !== data) setStateValue("frame", frame);
        }""",
    )
    known: int | None = st.session_state.get(key, {}).get("frame", start)
    reader(key=key, data=known, on_frame_change=lambda: None, height=0)
    return known if type(known) is int and 0 <= known <= MAX_FRAME else start
