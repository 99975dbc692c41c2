"""A limit on how often typed formulas are evaluated, which adaptive solvers would not set."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from shortrate_core.checks import InputError

MAX_EVALUATIONS = 15_000

_left: ContextVar[float] = ContextVar("evaluations_left", default=float("inf"))


@contextmanager
def limited_evaluations(limit: int = MAX_EVALUATIONS) -> Iterator[None]:
    """Within the block, this thread may evaluate a model's formulas `limit` times."""
    token = _left.set(limit)
    try:
        yield
    finally:
        _left.reset(token)


def count_evaluation() -> None:
    if _left.get() < 1:
        raise InputError(
            "The formulas change too quickly to follow in a reasonable time. "
            "Make them smoother, or shorten the horizon."
        )
    _left.set(_left.get() - 1)
