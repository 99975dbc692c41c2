"""One user's state on one page, kept in step with the address bar."""

from collections.abc import Mapping

import streamlit as st

from shortrate_ui.blocks import Settings
from shortrate_ui.page import Page
from shortrate_ui.state import Query, State

# Address parameters that belong to the frame, or to whoever passed the link on.
_FOREIGN_PREFIXES = ("utm_", "fbclid", "gclid")


class Session:
    """The stored text of the page's controls, and the ways to change it."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self._slot = f"query:{page.topic.address}"
        address = st.query_params.to_dict()
        arrived = st.session_state.get("page") != page.topic.address
        st.session_state["page"] = page.topic.address
        # A change made here outranks the address, which the browser may not have updated yet.
        # Arriving through the menu, with no parameters, brings the page back as it was left.
        changed = st.session_state.pop("changed", False) and not arrived
        from_link = not changed and (bool(address) if arrived else address != self._published)
        if from_link:
            st.session_state[self._slot] = address
        self.state: State = page.state(self._stored)
        self.problems = list(self.state.problems)
        if from_link:
            self.problems += [
                f"{key[:30]} is not a setting of this page."
                for key in address
                if key not in self.state.controls and not key.startswith(_FOREIGN_PREFIXES)
            ]
        self._publish(address, keep_hidden=not from_link)

    @property
    def _stored(self) -> Query:
        return st.session_state.get(self._slot, {})

    @property
    def _published(self) -> Query:
        return st.session_state.get("published", {})

    def _publish(self, address: Query, keep_hidden: bool) -> None:
        query = self.state.query
        # A dynamic control that is absent for now, as after a typo, gets its value back later.
        hidden = {k: v for k, v in self._stored.items() if k not in self.state.controls}
        st.session_state[self._slot] = (hidden if keep_hidden else {}) | query
        st.session_state["published"] = query
        if query != address:
            st.query_params.from_dict(query)

    def key(self, name: str) -> str:
        """A widget key that no other page uses."""
        return f"{self.page.topic.address}:{name}"

    def replace(self, query: Mapping[str, str]) -> None:
        """From a callback: set every control, to its default where `query` has no value."""
        st.session_state[self._slot] = dict(query)
        st.session_state["changed"] = True

    def update(self, settings: Settings) -> None:
        """From a callback: set some controls and keep the others."""
        self.replace(self.page.query(settings, self._stored))
