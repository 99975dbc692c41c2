"""A lesson, and the changes that can be made to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from shortrate_core.checks import InputError

MAX_STOPS, MAX_TITLE, MAX_NOTE = 100, 120, 4000


@dataclass(frozen=True)
class Stop:
    """A page's address and its settings in their link form, with a title and a speaker's note."""

    title: str
    page: str
    settings: Mapping[str, str] = field(default_factory=dict)
    note: str = ""
    frame: int | None = None


@dataclass(frozen=True)
class Lesson:
    title: str = "My lesson"
    stops: tuple[Stop, ...] = ()

    def with_stop(self, index: int, stop: Stop | None) -> Self:
        """Put `stop` in place of the one at `index`, or after the last. None deletes."""
        stops = (*self.stops[:index], *([stop] if stop else []), *self.stops[index + 1 :])
        if len(stops) > MAX_STOPS:
            raise InputError(f"A lesson holds at most {MAX_STOPS} stops. Start a second lesson.")
        return replace(self, stops=stops)

    def moved(self, index: int, to: int) -> Self:
        stops = list(self.stops)
        stops.insert(to, stops.pop(index))
        return replace(self, stops=tuple(stops))
