"""Keeps a crowd that arrives at a fresh server from importing at the same time.

Each user's script runs in a thread. Two threads that enter one package by different modules can
deadlock, or be handed a half-loaded module. So every script imports this module before any other
of ours, which makes the rest wait until the packages that re-export names are whole. The heavy
libraries load ahead until the first user comes, on demand while that user is alone, and all at
once when a second one joins in.
"""

import gc
import importlib
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import shortrate_core  # noqa: F401
import shortrate_ui.file_controls  # noqa: F401
from shortrate_ui.tuning import collect_less, share_one_heap, switch_quickly

SCIPY = ("integrate", "interpolate", "linalg", "ndimage", "optimize", "special", "stats")
COMMON = ("shortrate_ui.frame.layout", "plotly.graph_objs", "plotly.io", "plotly.tools")
MATHS = (*(f"scipy.{name}" for name in SCIPY), "shortrate_core.symbolic")
ON_DEMAND = (
    *COMMON,
    *MATHS,
    "charset_normalizer",
    "openpyxl",
    "pandas",
    "pyarrow",
    "xlrd",
    "shortrate_ui.export.deck",
)
_BROWSER_SECONDS = 5

_turn, _loaded, _visited = threading.RLock(), threading.Event(), threading.Event()
_running: list[object] = []
share_one_heap()  # as early as can be under `streamlit run`


def load_everything() -> None:
    """Get ready for a crowd."""
    with _turn:
        if _loaded.is_set():
            return
        for name in ON_DEMAND:
            importlib.import_module(name)
        collect_less()
        switch_quickly()
        _loaded.set()


def load_ahead() -> None:
    """Use the time until the first user comes, or the server stops. Garbage collection resumes."""
    try:
        _load_while_idle(COMMON)
        # A browser that is opening the first page needs the processor more.
        threading.main_thread().join(_BROWSER_SECONDS)
    finally:
        gc.enable()
    if _load_while_idle(ON_DEMAND):
        load_everything()


def _load_while_idle(names: Sequence[str]) -> bool:
    for name in names:
        with _turn:
            if _visited.is_set() or not threading.main_thread().is_alive():
                return False
            importlib.import_module(name)
    return True


@contextmanager
def importing_safely(user: object) -> Iterator[None]:
    """Run alone for as long as anything is left to import."""
    _visited.set()
    if not _loaded.is_set() and any(other is not user for other in _running[:]):
        load_everything()
    if _loaded.is_set():
        yield
        return
    with _turn:
        _running.append(user)
        try:
            yield
        finally:
            _running.pop()
