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

    @contextmanager
    def take(self) -> Iterator[None]:
        if getattr(self._inside, "already", False):
            yield
            return
        with self._door:
            self._done.wait(max(self._ends - time.monotonic(), 0))
            done = self._done = threading.Event()
            self._ends = time.monotonic() + self._lease
        self._inside.already = True
        try:
            yield
        finally:
            self._inside.already = False
            done.set()
