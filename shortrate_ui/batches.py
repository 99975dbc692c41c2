"""Has Streamlit send a run's messages together, which saves about a tenth of the server's work.

Left alone, a script hands the interpreter to the web server after each of its 40 or so elements.
"""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

WAIT_SECONDS = 0.05  # after which a run's messages go out without the rest
METHODS = ("_call_soon_on_event_loop", "_on_scriptrunner_event", "handle_backmsg")


def _batch(session: Any) -> deque[Callable[[], None]]:
    batch: deque[Callable[[], None]] = vars(session).setdefault("_batch", deque())
    return batch


def _send(session: Any) -> None:
    batch = _batch(session)
    while batch:
        try:
            batch.popleft()()
        except Exception:  # The rest must still go out.
            logging.getLogger("shortrate").exception("Streamlit failed to handle an event")


def install(kind: Any) -> None:
    """Change Streamlit's `AppSession`. Should it lose one of `METHODS`, it is left as it is."""
    if not all(hasattr(kind, name) for name in METHODS):
        return
    schedule, announce, take_request = (getattr(kind, name) for name in METHODS)

    def gather(session: Any, event: Callable[[], None]) -> None:
        batch = _batch(session)
        batch.append(event)
        if len(batch) == 1:
            schedule(session, partial(_send_later, session))

    def on_event(session: Any, *given: Any, **named: Any) -> None:
        announce(session, *given, **named)
        if "forward_msg" not in named:  # a run starts or ends
            schedule(session, partial(_send, session))

    def on_request(session: Any, request: Any) -> None:
        _send(session)  # A new run would discard what the last one has left unsent.
        take_request(session, request)

    for name, method in zip(METHODS, (gather, on_event, on_request), strict=True):
        setattr(kind, name, method)


def _send_later(session: Any) -> None:
    asyncio.get_running_loop().call_later(WAIT_SECONDS, _send, session)
