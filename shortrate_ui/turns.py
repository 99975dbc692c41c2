"""Runs users' scripts one after another, since threads in one interpreter slow each other."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """Each has the process alone for `lease` seconds. After that the next starts beside it."""

    def __init__(self, lease: float) -> None:
        self._lease = lease
        self._door, self._own = threading.Lock(), threading.local()
        self._done, self._ends = threading.Event(), 0.0
        self._done.set()
        self._queue: list[None] = []

    @property
    def waiting(self) -> int:
        return len(self._queue)

    @contextmanager
    def take(self) -> Iterator[None]:
        if getattr(self._own, "done", None):
            yield
            return
        self._queue.append(None)
        with self._door:
            self._done.wait(max(self._ends - time.monotonic(), 0))
            self._own.done = self._done = threading.Event()
            self._ends = time.monotonic() + self._lease
            self._queue.pop()
        try:
            yield
        finally:
            self.give_way()
            self._own.done = None

    def give_way(self) -> None:
        """Let the next one start now."""
        if done := getattr(self._own, "done", None):
            done.set()
