"""A bounded cache under which threads that ask the same question share one computation."""

from collections.abc import Callable, Hashable
from functools import cache, lru_cache, partial, wraps
from threading import Lock
from typing import Any, TypeVar, cast

from shortrate_core.checks import InputError

Function = TypeVar("Function", bound=Callable[..., Any])
CACHE_SIZE = 128


def once(function: Function) -> Function:
    """Cache results and refusals by positional arguments.

    A slow call holds up only those who want its result.
    """
    table_lock = Lock()

    def outcome(*arguments: Hashable) -> tuple[Any, str | None]:
        try:
            return function(*arguments), None
        except InputError as error:
            return None, str(error)

    @lru_cache(maxsize=CACHE_SIZE)
    def entry(*arguments: Hashable) -> tuple[Any, Callable[[], Any]]:
        return Lock(), cache(partial(outcome, *arguments))

    @wraps(function)
    def cached(*arguments: Hashable) -> Any:
        with table_lock:
            lock, compute = entry(*arguments)
        with lock:
            result, refusal = compute()
        if refusal is not None:
            raise InputError(refusal)
        return result

    return cast(Function, cached)
