"""A limit on SymPy's work for one typed formula, which could otherwise run for hours."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from inspect import CO_GENERATOR
from itertools import count
from types import FrameType

from shortrate_core.checks import InputError

MAX_CALLS = 1_000_000


class _Spent(BaseException):
    """Not an Exception, so that SymPy's own handlers let it through."""


@contextmanager
def limited_work() -> Iterator[None]:
    """Raise InputError once this thread has made `MAX_CALLS` Python calls in the block.

    A thread cannot be stopped from outside, and counting does not depend on the machine's load.
    """
    calls = count()

    def tally(frame: FrameType, event: str, argument: object) -> None:
        # Python drops an exception raised while a generator is closed, so skip generators.
        if next(calls) > MAX_CALLS and not frame.f_code.co_flags & CO_GENERATOR:
            raise _Spent

    previous = sys.gettrace()
    sys.settrace(tally)
    try:
        yield
    except (_Spent, RecursionError):
        raise InputError(
            "These formulas are too involved to work through by algebra. "
            "Shorten them, or give a name to a part that does not hold r."
        ) from None
    finally:
        sys.settrace(previous)
