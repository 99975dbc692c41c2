"""Processor time, peak memory, and the Markdown tables that report them."""

import math
import time
import tracemalloc
from collections.abc import Callable, Sequence
from timeit import Timer

# Long enough for the coarse processor clock of Windows.
_SAMPLE_SECONDS = max(0.02, 20 * time.get_clock_info("process_time").resolution)


def best_seconds(calls: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """The least processor time of each call. They take turns, so all meet the same conditions."""
    timers = [Timer(call, timer=time.process_time) for call in calls]
    batches = [_batch(timer) for timer in timers]
    rounds = [
        [timer.timeit(batch) / batch for timer, batch in zip(timers, batches, strict=True)]
        for _ in range(repeats)
    ]
    return [min(column) for column in zip(*rounds, strict=True)]


def _batch(timer: Timer) -> int:
    """How many calls fill a sample. Finding out also warms the call up."""
    batch = 1
    while timer.timeit(batch) < _SAMPLE_SECONDS:
        batch *= 2
    return batch


def peak_bytes(call: Callable[[], object]) -> int:
    """The most memory that Python and NumPy hold for the call at any moment."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def figures(value: float) -> str:
    """Three significant figures, without an exponent.

    >>> figures(0.04567), figures(12345.6)
    ('0.0457', '12,346')
    """
    return f"{value:,.{max(2 - math.floor(math.log10(value)), 0) if value > 0 else 0}f}"


class Table:
    """Prints each row as it comes, and counts those that miss their target."""

    def __init__(self, *headings: str) -> None:
        self.missed = 0
        self._print([*headings, "Result"])
        self._print(["---"] * (len(headings) + 1))

    def row(self, *cells: str, met: bool | str) -> None:
        """`met` is the verdict, or the reason why there is none."""
        self.missed += not met
        self._print([*cells, met if isinstance(met, str) else "met" if met else "**missed**"])

    @staticmethod
    def _print(cells: Sequence[str]) -> None:
        print(f"| {' | '.join(cells)} |", flush=True)
