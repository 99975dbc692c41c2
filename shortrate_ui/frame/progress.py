"""Which kinds of exercise a student has solved. The browser keeps the list between visits."""

import streamlit as st

_KEEP = """export default ({ data, setStateValue }) => {
    const slot = "short-rate-lab-solved";
    try {
        const kept = data.cleared ? [] : JSON.parse(localStorage.getItem(slot)) ?? [];
        const all = [...new Set([...kept, ...data.solved])];
        localStorage.setItem(slot, JSON.stringify(all));
        if (all.length > data.solved.length) setStateValue("kept", all);
    } catch {
        // Without storage, as in some embedded frames, progress lasts for this visit.
    }
}"""


def solved() -> set[str]:
    names: set[str] = st.session_state.setdefault("solved", set())
    return names


def clear() -> None:
    st.session_state.update(solved=set(), cleared=True, checked=None)


def keep_in_browser() -> None:
    def restore() -> None:
        kept = st.session_state["progress"].get("kept")
        if isinstance(kept, list):
            solved().update(name for name in kept[:500] if isinstance(name, str))

    data = {"solved": sorted(solved()), "cleared": st.session_state.get("cleared", False)}
    keeper = st.components.v2.component("progress", js=_KEEP)
    keeper(key="progress", data=data, on_kept_change=restore, height=0)
