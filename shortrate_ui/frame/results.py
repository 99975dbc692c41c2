"""What a page has computed, kept so that a rerun or a second user does not compute it again."""

from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st

from shortrate_ui.blocks import View
from shortrate_ui.cache import Cache
from shortrate_ui.frame.session import Session, turns
from shortrate_ui.spare import Spares

# Shared by all users: a class that opens one link computes it once.
_shared = Cache(192)
_spares = Spares()
_CROWD = 2  # users waiting for their turn


def _cache(session: Session) -> Cache:
    """Results that may come from an upload stay with their user."""
    if not session.state.files:
        return _shared
    own: Cache = st.session_state.setdefault("results", Cache(16))
    return own


def result_key(session: Session, part: str) -> Hashable:
    digests = tuple(file.digest for file in session.state.files.values())
    return session.page.topic.address, part, tuple(session.state.query.items()), digests


def computed(session: Session, part: str) -> Any:
    """A part of the page, as `Page.work_out` gives it."""
    page, state = session.page, session.state
    if turns.waiting >= _CROWD:
        _spares.add()

    def work_out() -> Any:
        result = _spares.work_out(page, part, state, on_wait=turns.give_way)
        return page.work_out(part, state) if result is None else result

    return _cache(session).get(result_key(session, part), work_out, on_wait=turns.give_way)


def finished_job(session: Session, work: Callable[[], View]) -> View:
    return _cache(session).get(result_key(session, "job"), work)


def shown_view(session: Session) -> View:
    """The result of the open tab's slow work once it has been run, and until then the tab."""
    view: View = _cache(session).peek(result_key(session, "job")) or computed(session, "view")
    return view
