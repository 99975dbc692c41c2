"""A page as a description: its views, scenarios, cross-check, mathematics and code."""

import runpy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from shortrate_ui.blocks import Block, Check, Settings, View
from shortrate_ui.controls import Choice, Control, Controls, Dynamic
from shortrate_ui.course import Topic, topic
from shortrate_ui.site import site_root
from shortrate_ui.state import Query, State
from shortrate_ui.uploads import File, Files

Draw = Callable[[State], View]


@dataclass(frozen=True)
class Tab:
    """One view of a topic, with the controls that show and those that fold away."""

    key: str
    label: str
    draw: Draw
    controls: Controls
    more: Controls


@dataclass(frozen=True)
class Scenario:
    """A question to answer before looking. A prediction sets the controls and reveals `why`."""

    title: str
    question: str
    options: Sequence[str]
    answer: str
    settings: Settings
    why: str | Callable[[State], str]

    def explain(self, state: State) -> str:
        return self.why if isinstance(self.why, str) else self.why(state)


class Page:
    """Collects the parts of a page. See docs/adding-a-page.md.

    A `symbolic` page spends seconds in SymPy, which a busy server keeps apart from other work.
    """

    def __init__(self, address: str, *, symbolic: bool = False) -> None:
        self.topic: Topic = topic(address)
        self.symbolic = symbolic
        self.tabs: dict[str, Tab] = {}
        self.scenarios: list[Scenario] = []
        self.checks: Callable[[State], Sequence[Check]] | None = None
        self.argument: Callable[[State], Sequence[Block]] | None = None
        self.code: Callable[[State], str] | None = None

    def view(
        self, key: str, label: str, controls: Controls = (), more: Controls = ()
    ) -> Callable[[Draw], Draw]:
        """Add a tab. Only the open one is computed."""

        def add(draw: Draw) -> Draw:
            self.tabs[key] = Tab(key, label, draw, controls, more)
            return draw

        return add

    def try_this(self, *scenarios: Scenario) -> None:
        self.scenarios.extend(scenarios)

    def cross_check(self, checks: Callable[[State], Sequence[Check]]) -> None:
        """The first method of the first check gives the page's key number."""
        self.checks = checks

    def maths(self, argument: Callable[[State], Sequence[Block]]) -> None:
        self.argument = argument

    def python(self, code: Callable[[State], str]) -> None:
        """A short program whose last printed number is the key number."""
        self.code = code

    @property
    def controls(self) -> list[Control | Dynamic]:
        labels = {key: tab.label for key, tab in self.tabs.items()}
        listed = [c for tab in self.tabs.values() for c in (*tab.controls, *tab.more)]
        return [Choice("view", "View", next(iter(labels)), labels), *dict.fromkeys(listed)]

    def state(self, query: Mapping[str, str], files: Files | None = None) -> State:
        """The state that an address stands for."""
        return State(self.controls, query, files)

    def query(
        self, settings: Settings, base: Mapping[str, str] | None = None, files: Files | None = None
    ) -> Query:
        """The address parameters for `settings`, on top of `base` or of the defaults."""
        query = dict(base or {})
        # Twice, because the first values can bring dynamic controls into being.
        for _ in range(2):
            known = self.state(query, files).controls
            query |= {key: known[key].write(v) for key, v in settings.items() if key in known}
        if unknown := settings.keys() - known.keys():
            raise KeyError(f"{self.topic.address} has no control {', '.join(sorted(unknown))}")
        return query

    def at(self, **settings: object) -> State:
        """The default state with some values changed."""
        files = {key: value for key, value in settings.items() if isinstance(value, File)}
        state = self.state(self.query(settings, files=files), files)
        if state.problems:
            raise ValueError(" ".join(state.problems))
        return state

    def draw(self, state: State) -> View:
        """The open tab."""
        return self.tabs[state.view].draw(state)

    def work_out(self, part: str, state: State) -> Any:
        """The "view", the "checks", the "maths" or the "code", if the page has that part."""
        work = {"view": self.draw, "checks": self.checks, "maths": self.argument, "code": self.code}
        return compute(state) if (compute := work[part]) else None

    def show(self) -> None:
        """Draw the page in Streamlit."""
        from shortrate_ui.frame.layout import show_page

        show_page(self)


@cache
def load_page(address: str) -> Page:
    """A page's description, without drawing it."""
    page: Page = runpy.run_path(str(site_root() / topic(address).script))["page"]
    return page
