"""One user's state on one page, kept in step with the address bar."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import streamlit as st

from shortrate_ui.blocks import Settings
from shortrate_ui.charts import MAX_FRAME
from shortrate_ui.page import Page
from shortrate_ui.startup import importing_safely
from shortrate_ui.state import Query, State
from shortrate_ui.turns import Turns
from shortrate_ui.uploads import File, Upload

# Address parameters added by whoever passed the link on.
_FOREIGN_PREFIXES = ("utm_", "fbclid", "gclid")
turns = Turns(lease=0.15)


def _kept(name: str) -> dict[str, Any]:
    """A dictionary that lasts as long as the user's session."""
    kept: dict[str, Any] = st.session_state.setdefault(name, {})
    return kept


@contextmanager
def own_turn() -> Iterator[None]:
    """Wraps each run of a script or a fragment."""
    with turns.take(), importing_safely(_kept("user")):
        yield


def arrive(address: str) -> bool:
    """Note which page is open, and say whether it has just been opened."""
    arrived = st.session_state.get("page") != address
    st.session_state["page"] = address
    return bool(arrived)


def stay() -> None:
    """The callback of a widget that changes no control.

    The browser may send an outdated address with it, which would pass for a followed link.
    """
    st.session_state["changed"] = True


class Session:
    """The stored text of the page's controls, and the ways to change it.

    Two address parameters are the frame's own: `present` is presenter view, and `frame` is where
    the slider under an animated chart starts.
    """

    def __init__(self, page: Page) -> None:
        self.page = page
        self.problems: list[str] = []
        self._slot = f"query:{page.topic.address}"
        self._reading = {key for c in page.controls if isinstance(c, Upload) for key in c.reading}
        address, arrived = st.query_params.to_dict(), arrive(page.topic.address)
        self.arrived = arrived
        # A change made here outranks the address, which the browser may not have updated yet.
        # Arriving through the menu, with no parameters, brings the page back as it was left.
        changed = st.session_state.pop("changed", False) and not arrived
        # Whether the browser's controls already show the new state.
        self.in_step = not st.session_state.pop("controls_behind", False) and changed
        from_link = not changed and (bool(address) if arrived else address != self._published)
        if arrived or from_link:
            st.session_state["frame"] = None
        if from_link:
            self._follow(dict(address))
        if arrived:
            self._take_carried(unless=address)
        self.state: State = page.state(self._stored, _kept("files"))
        self.problems += self.state.problems
        if from_link:
            known = {"present", "frame", *self.state.controls}
            self.problems += [
                f"{key[:30]} is not a setting of this page."
                for key in address
                if key not in known and not key.startswith(_FOREIGN_PREFIXES)
            ]
        self._publish(address, keep_hidden=not from_link)

    @property
    def presenting(self) -> bool:
        return bool(st.session_state.get("presenting"))

    @property
    def frame(self) -> int | None:
        frame: int | None = st.session_state.get("frame")
        return frame

    @property
    def link(self) -> Query:
        """The settings that an address may hold."""
        return {key: text for key, text in self.state.query.items() if key not in self._reading}

    @property
    def _stored(self) -> Query:
        reading = {k: text for k, text in _kept("reading").items() if k in self._reading}
        return _kept(self._slot) | reading

    @property
    def _published(self) -> Query:
        return _kept("published")

    def _follow(self, address: Query) -> None:
        present, frame = address.pop("present", None), address.pop("frame", None)
        if present in ("0", "1"):
            st.session_state["presenting"] = present == "1"
        elif present is not None:
            self.problems.append(f"present = {present[:30]} was not used: it must be 0 or 1.")
        if frame is not None and frame.isdecimal() and len(frame) <= len(str(MAX_FRAME)):
            st.session_state["frame"] = int(frame)
        elif frame is not None:
            self.problems.append(f"frame = {frame[:30]} was not used: it must be 0 to {MAX_FRAME}.")
        st.session_state[self._slot] = {k: v for k, v in address.items() if k not in self._reading}

    def _take_carried(self, unless: Query) -> None:
        """What another page sent to every page, once, if this page has the controls for it."""
        carried, takers = st.session_state.get("carried", ({}, set()))
        if carried and self._slot not in takers and not unless:
            takers.add(self._slot)
            state = self.page.state(self._stored | carried)
            if carried.keys() <= state.controls.keys() and not state.problems:
                _kept(self._slot).update(carried)

    def _publish(self, address: Query, keep_hidden: bool) -> None:
        query = self.link
        # A dynamic control that is absent for now, as after a typo, gets its value back later.
        hidden = {k: v for k, v in _kept(self._slot).items() if k not in self.state.controls}
        st.session_state[self._slot] = (hidden if keep_hidden else {}) | query
        if self.frame is not None:
            query["frame"] = str(self.frame)
        if self.presenting:
            query["present"] = "1"
        st.session_state["published"] = query
        if query != address:
            st.query_params.from_dict(query)

    def key(self, name: str) -> str:
        """A widget key that no other page uses."""
        return f"{self.page.topic.address}:{name}"

    def replace(self, query: Mapping[str, str]) -> None:
        """From a callback: set every control, to its default where `query` has no value."""
        self._store(query)
        st.session_state["controls_behind"] = True

    def _store(self, query: Mapping[str, str]) -> None:
        _kept("reading").update({k: v for k, v in query.items() if k in self._reading})
        st.session_state[self._slot] = {k: v for k, v in query.items() if k not in self._reading}
        st.session_state.update(changed=True, frame=None)

    def update(self, settings: Settings) -> None:
        """From a callback: set some controls and keep the others."""
        self.note(settings)
        st.session_state["controls_behind"] = True

    def note(self, settings: Settings) -> None:
        """From a widget's callback: keep the value that it now shows."""
        self._store(self.page.query(settings, self._stored, _kept("files")))

    def present(self, on: bool) -> None:
        """From a callback: enter or leave presenter view."""
        st.session_state.update(changed=True, presenting=on)

    def attach(self, control: Upload, file: File | None) -> None:
        """From a callback: take a new file, or drop the present one."""
        for key in control.reading:
            _kept("reading").pop(key, None)
        _kept("files").pop(control.key, None)
        if file:
            _kept("files")[control.key] = file
        self.update(control.sets if file else {})

    def carry(self, query: Mapping[str, str]) -> None:
        """From a callback: give these values to each other page when it is next opened."""
        st.session_state["carried"] = dict(query), {self._slot}
