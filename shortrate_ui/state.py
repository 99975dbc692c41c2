"""The values of a page's controls, and their text form in the page's address."""

from collections.abc import Mapping
from typing import Any

from shortrate_core.checks import InputError
from shortrate_ui.controls import Control, Controls, Dynamic
from shortrate_ui.uploads import File, Files, Upload

Query = dict[str, str]


class State:
    """Values by key, as `s.kappa` or `s["kappa"]`. What cannot be read is named in `problems`."""

    def __init__(
        self, controls: Controls, query: Mapping[str, str], files: Files | None = None
    ) -> None:
        self._files = dict(files or {})
        self.controls: dict[str, Control] = {}
        self.problems: list[str] = []
        self._values: dict[str, Any] = {}
        for control in controls:
            if isinstance(control, Control):
                self._take(control, query)
        for group in controls:
            if isinstance(group, Dynamic):
                for control in group.build(self):
                    self._take(control, query)

    def _take(self, control: Control, query: Mapping[str, str]) -> None:
        if control.key in self.controls:
            return
        self.controls[control.key] = control
        self._values[control.key] = control.read(control.write(control.default))
        if control.key in query:
            text = query[control.key]
            try:
                self._values[control.key] = control.read(text)
            except InputError as error:
                shown = text if len(text) <= 30 else text[:30] + "…"
                self.problems.append(f"{control.key} = {shown} was not used: {error}.")
        if isinstance(control, Upload):
            self._values[control.key] = self._files.get(control.key)

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __getattr__(self, key: str) -> Any:
        try:
            return self.__dict__["_values"][key]
        except KeyError:
            raise AttributeError(f"This page has no control with the key {key!r}") from None

    @property
    def query(self) -> Query:
        """The values that differ from their defaults, as text."""
        texts = {key: control.write(self[key]) for key, control in self.controls.items()}
        return {k: t for k, t in texts.items() if t != (c := self.controls[k]).write(c.default)}

    @property
    def files(self) -> dict[str, File]:
        """The user's files that this page has a control for."""
        return {key: file for key, file in self._files.items() if key in self.controls}

    def relevant(self, controls: Controls) -> list[Control]:
        """Those of `controls` that apply now."""
        groups = [c.build(self) if isinstance(c, Dynamic) else [c] for c in controls]
        return [c for group in groups for c in group if c.when is None or c.when(self)]
