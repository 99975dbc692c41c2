"""Settings of the process that suit a quick start, and a thread for each user."""

import ctypes
import gc
import os
import sys
from contextlib import suppress

# Each user has a thread already; linear algebra on several more only makes them queue.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
_M_ARENA_MAX = -8  # from glibc's malloc.h


def use_one_thread() -> None:
    """This takes effect only before NumPy is imported."""
    os.environ.update(ONE_THREAD | os.environ)


def share_one_heap() -> None:
    """glibc would spread the threads over 8 heaps a core, and each keeps what is freed in it.

    Call this before they start. They take turns in the interpreter, so one heap is no slower.
    """
    if sys.platform == "linux" and "MALLOC_ARENA_MAX" not in os.environ:
        library = ctypes.CDLL(None)
        if hasattr(library, "gnu_get_libc_version"):
            library.mallopt(_M_ARENA_MAX, 1)


def import_lean_streamlit() -> None:
    """Spare the start two jobs of over 0.1 s each, whose results this app never uses."""
    if "plotly" not in sys.modules:  # If Streamlit finds Plotly, it builds a theme for it.
        sys.modules["plotly"] = None  # type: ignore[assignment]
        try:
            import streamlit  # noqa: F401
        finally:
            del sys.modules["plotly"]
    with suppress(ImportError):  # It reads each installed package's description, to find add-ons.
        from streamlit.components.v2 import manifest_scanner

        manifest_scanner.scan_component_manifests = lambda *_, **__: []


def switch_quickly() -> None:
    """NumPy and the web server let go of the interpreter often. Let them have it back soon."""
    sys.setswitchinterval(0.0005)


def collect_less() -> None:
    """A full garbage collection stops every user. Have it skip what is loaded, and come less often.

    Each run leaves garbage, so a higher threshold means longer stops and more memory.
    """
    gc.freeze()
    gc.set_threshold(2000)
