"""A user's own file. It stays in memory, in that user's session, and never enters an address."""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeVar

from shortrate_core.checks import InputError
from shortrate_ui.cache import Cache
from shortrate_ui.controls import Control

T = TypeVar("T")


class File:
    """Uploaded or pasted bytes. What is worked out from them goes when they go."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self.digest = hashlib.sha256(data).hexdigest()
        self._results = Cache(32)

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """`compute()` once for each key. A refusal is remembered too."""

        def attempt() -> T | InputError:
            try:
                return compute()
            except InputError as error:
                return error.with_traceback(None)

        result = self._results.get(key, attempt)
        if isinstance(result, InputError):
            raise InputError(str(result))
        return result


Files = Mapping[str, File]


@dataclass(frozen=True, eq=False)
class Upload(Control):
    """A `File`, or None. Pages that use the same key share the file.

    `reading` lists the keys of the controls that say how to read it. Their values follow the file
    from page to page, stay out of the address, and are dropped with it. A new file applies `sets`.
    """

    default: None = None
    _: KW_ONLY
    reading: Sequence[str] = ()
    sets: Mapping[str, Any] = field(default_factory=dict)

    def read(self, text: str) -> None:
        if text:
            raise InputError("a file cannot be given in a link")

    def write(self, value: File | None) -> str:
        return ""

    def show(self, value: File | None) -> str:
        return value.name if value else "none"
