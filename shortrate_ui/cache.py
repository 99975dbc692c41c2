"""A bounded cache that computes each value once, however many users ask at the same moment."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakValueDictionary

T = TypeVar("T")


class Cache:
    """Keeps the `size` most recently used values."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._values: OrderedDict[Hashable, Any] = OrderedDict()
        self._computing: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        self._lock = threading.Lock()

    def peek(self, key: Hashable) -> Any:
        """The value if it is there, or None."""
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def get(
        self, key: Hashable, compute: Callable[[], T], on_wait: Callable[[], None] = lambda: None
    ) -> T:
        """The value, computed if it is not there. `on_wait` is called if another is at it."""
        with self._lock:
            turn = self._computing.setdefault(key, threading.RLock())
        if not turn.acquire(blocking=False):
            on_wait()
            turn.acquire()
        try:
            value: T | None = self.peek(key)
            if value is None:
                value = compute()
                with self._lock:
                    self._values[key] = value
                    if len(self._values) > self._size:
                        self._values.popitem(last=False)
            return value
        finally:
            turn.release()
