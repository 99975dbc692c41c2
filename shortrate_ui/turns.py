"""Runs users' scripts one after another, since threads in one interpreter slow each other."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """Each has the process alone for `lease` seconds. After that the next starts beside it."""

    def __init__(self, lease: float) -> None:
        self._lease = lease
        self._door, self._inside = threading.Lock(), threading.local()
        self._done, self._ends = threading.Event(), 0.0
        self._done.set()
        self._holder = 0
        self._waiting: list[int] = []

    def others_wait(self, user: object) -> bool:
        """Whether this turn had to wait for another user, or another waits for it."""
        return getattr(self._inside, "queued", False) or self._behind(user)

    def _behind(self, user: object) -> bool:
        return any(other != id(user) for other in self._waiting[:])

    @contextmanager
    def take(self, user: object) -> Iterator[None]:
        if getattr(self._inside, "already", False):
            yield
            return
        self._inside.queued = self._holder != id(user) and not self._done.is_set()
        self._waiting.append(id(user))
        with self._door:
            self._done.wait(max(self._ends - time.monotonic(), 0))
            done = self._done = threading.Event()
            self._ends = time.monotonic() + self._lease
            self._holder = id(user)
            self._waiting.remove(id(user))
        self._inside.already = True
        try:
            yield
        finally:
            self._inside.already = False
            done.set()
