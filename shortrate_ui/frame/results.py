"""What a page has computed, kept so that a rerun or a second user does not compute it again."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st

from shortrate_ui.blocks import View
from shortrate_ui.cache import Cache
from shortrate_ui.frame.session import Session
from shortrate_ui.state import State

T = TypeVar("T")

# Shared by all users: a class that opens one link computes it once.
_shared = Cache(192)


def _cache(session: Session) -> Cache:
    """Results that may come from an upload stay with their user."""
    if not session.state.files:
        return _shared
    own: Cache = st.session_state.setdefault("results", Cache(16))
    return own


def result_key(session: Session, part: str) -> Hashable:
    digests = tuple(file.digest for file in session.state.files.values())
    return session.page.topic.address, part, tuple(session.state.query.items()), digests


def computed(session: Session, part: str, compute: Callable[[State], T]) -> T:
    return _cache(session).get(result_key(session, part), lambda: compute(session.state))


def shown_view(session: Session) -> View:
    """The result of the open tab's slow work once it has been run, and until then the tab."""
    done: View | None = _cache(session).peek(result_key(session, "job"))
    return done or computed(session, "view", session.page.draw)
