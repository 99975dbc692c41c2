"""Measure speed, and print Markdown tables. The exit status is 1 if a target is missed.

core     the mathematics, beside QuantLib and FinancePy
scaling  time and memory at ten times the usual sizes
keys     key press to redrawn chart in Chromium, beside a bare Streamlit page
drag     frames a second while a chart's slider is dragged
start    cold start to first chart, beside the bare page
reruns   the server's time and bytes for a change, on every tab

Many users at once are measured by `python -m benchmarks.load`.
"""

import argparse
import os
import platform
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

from shortrate_ui.course import HOME, TOPICS

# Each part's heading, and its usual number of repeats.
PARTS = {
    "core": ("The core beside its peers", 15),
    "scaling": ("Ten times the size", 5),
    "keys": ("Key presses", 11),
    "drag": ("Dragging", 3),
    "start": ("Cold starts", 5),
    "reruns": ("Reruns on the server", 11),
}
PACKAGES = ("numpy", "scipy", "streamlit", "plotly", "QuantLib", "financepy", "numba")
ADDRESSES = {topic.address or "home": topic.address for topic in (HOME, *TOPICS)}


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "missing"


def machine() -> str:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory, load = psutil.virtual_memory().total / 2**30, psutil.getloadavg()[0]
    versions = ", ".join(f"{package} {_version(package)}" for package in PACKAGES)
    return (
        f"{_processor()}, {cores} cores, {memory:.0f} GB, {platform.system()}; "
        f"load average {load:.1f} at the start.\nPython {platform.python_version()}, {versions}."
    )


def run(part: str, pages: Sequence[str], repeats: int) -> int:
    """Each part is imported only when it runs: after the threads are set, and only if chosen."""
    if part == "core":
        from benchmarks import core

        return core.report(repeats)
    if part == "scaling":
        from benchmarks import scaling

        return scaling.report(repeats)
    if part == "reruns":
        from benchmarks import reruns

        return reruns.main([*pages, f"--repeats={repeats}"])
    from benchmarks import browser

    return browser.report(part, [ADDRESSES[page] for page in pages], repeats)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="default: all")
    add("--page", action="append", choices=ADDRESSES, metavar="ADDRESS", help="default: all")
    add("--repeats", type=int, choices=range(1, 50), metavar="N", help="from 1 to 49")
    options = parser.parse_args(arguments)
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"there is no part {min(unknown)}; choose from {', '.join(PARTS)}")
    # One thread for everyone, as in the app.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ.setdefault(variable, "1")

    print(machine())
    missed = []
    for part in options.parts or PARTS:
        heading, repeats = PARTS[part]
        print(f"\n### {heading}\n", flush=True)
        if run(part, options.page or list(ADDRESSES), options.repeats or repeats):
            missed.append(part)
    print(f"\nTargets are missed in: {', '.join(missed)}." if missed else "\nNo target is missed.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
