"""Each setting has its effect. They change the whole process, so each test starts its own."""

import os
import platform
import subprocess
import sys

import pytest

from benchmarks.server import ROOT

HEAPS = """
import ctypes, threading
from shortrate_ui import tuning
{}
together = threading.Barrier(4)
threads = [threading.Thread(target=lambda: (bytes(9999), together.wait())) for _ in range(4)]
[thread.start() for thread in threads]
[thread.join() for thread in threads]
ctypes.CDLL(None).malloc_stats()
"""
ADD_ONS = """
import importlib.metadata, sys
from shortrate_ui import tuning
{}
searches = []
importlib.metadata.distributions = lambda: searches.append(1) or []
from streamlit.components.v2.component_manager import BidiComponentManager
BidiComponentManager().discover_and_register_components(start_file_watching=False)
print(len(searches), "plotly" in sys.modules)
"""


def run(program):
    plain = {key: value for key, value in os.environ.items() if key != "MALLOC_ARENA_MAX"}
    command = [sys.executable, "-c", program]
    return subprocess.run(command, cwd=ROOT, env=plain, check=True, capture_output=True, text=True)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc has these heaps")
def test_threads_share_one_heap():
    assert run(HEAPS.format("")).stderr.count("Arena") > 1
    assert run(HEAPS.format("tuning.share_one_heap()")).stderr.count("Arena") == 1


def test_streamlit_starts_without_its_theme_for_plotly_or_a_search_for_add_ons():
    assert run(ADD_ONS.format("")).stdout.split()[0] == "1"
    assert run(ADD_ONS.format("tuning.import_lean_streamlit()")).stdout.split() == ["0", "False"]
