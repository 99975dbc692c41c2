"""Further processes that work out charts and cross-checks, so that a full hall gets more cores.

Each takes one job at a time, and only symbolic pages wait for one. Whatever they do not deliver,
the server works out itself, so losing one costs only speed. They end when the server's pipes close.
"""

import importlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from shortrate_core.checks import InputError
from shortrate_ui.cache import Cache
from shortrate_ui.course import HOME, TOPICS
from shortrate_ui.page import Page, load_page
from shortrate_ui.startup import MATHS
from shortrate_ui.state import Query, State
from shortrate_ui.tuning import ONE_THREAD, collect_less

SWITCH = "SHORTRATE_SPARE_PROCESS"
_COMMAND = (sys.executable, "-c", "from shortrate_ui.spare import serve; serve()")
# SymPy in the server would slow every user, and would derive again what this process holds.
_SYMBOLIC_PATIENCE = 3.0  # seconds


class Spare:
    """The server's end of one process."""

    def __init__(self) -> None:
        self._unstarted = threading.Semaphore()
        self._busy, self.ready = threading.Lock(), threading.Event()
        self._unsuited: set[tuple[str, str, str]] = set()
        # Links whose algebra the server has done. Their other parts stay with it too.
        self._derived = Cache(64)
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        """Start it in the background, once, if there is a core for it and the host allows."""
        wanted = (os.cpu_count() or 1) > 1 and os.environ.get(SWITCH) != "0"
        if wanted and self._unstarted.acquire(blocking=False):
            threading.Thread(target=self._launch, name="spare process", daemon=True).start()

    def _launch(self) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            self.process = subprocess.Popen(
                _COMMAND,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                cwd=Path(__file__).parents[1],
                env=os.environ | ONE_THREAD,
            )
            self._jobs = cast(IO[bytes], self.process.stdin)
            self._answers = cast(IO[bytes], self.process.stdout)
            pickle.load(self._answers)  # it has loaded the pages
            self.ready.set()

    def work_out(self, page: Page, part: str, state: State, on_wait: Callable[[], None]) -> Any:
        """As `Page.work_out`, or None if the caller must do it. Uploads stay in the server."""
        link = page.topic.address, tuple(state.query.items())
        answer = None if self._derived.peek(link) else self._ask(page, part, state, on_wait)
        if answer is None and page.symbolic:
            self._derived.get(link, lambda: True)
        return answer

    def _ask(self, page: Page, part: str, state: State, on_wait: Callable[[], None]) -> Any:
        kind = page.topic.address, state.view, part
        if not self.ready.is_set() or state.files or kind in self._unsuited:
            return None
        if page.symbolic:
            on_wait()
        if not self._busy.acquire(timeout=_SYMBOLIC_PATIENCE if page.symbolic else 0):
            return None
        try:
            on_wait()
            _send(self._jobs, (page.topic.address, part, state.query))
            answer = pickle.load(self._answers)
        except Exception:  # It has ended, or is out of step.
            self.stop()
            return None
        finally:
            self._busy.release()
        if answer is NotImplemented:
            self._unsuited.add(kind)
            return None
        if isinstance(answer, InputError):
            raise answer
        return answer

    def stop(self) -> None:
        self.ready.clear()
        if self.process:
            self.process.kill()
            with suppress(OSError), self.process:  # closes the pipes, and waits for its end
                pass


class Spares:
    """Two processes, so that one slow job does not turn the quick ones back to the server."""

    def __init__(self) -> None:
        self.first, self.second = Spare(), Spare()

    def add(self) -> None:
        """Users are queueing. Start the first process, or the second once the first is at work."""
        (self.second if self.first.ready.is_set() else self.first).start()

    def work_out(self, page: Page, part: str, state: State, on_wait: Callable[[], None]) -> Any:
        """As `Spare.work_out`. Symbolic pages keep to the first, which holds their algebra."""
        answer = None if page.symbolic else self.second.work_out(page, part, state, on_wait)
        return self.first.work_out(page, part, state, on_wait) if answer is None else answer


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def _answer(address: str, part: str, query: Query) -> object:
    page = load_page(address)
    try:
        return page.work_out(part, page.state(query))
    except InputError as error:
        return InputError(str(error))
    except Exception:  # The server will meet the same fault, and log it.
        return None


def serve() -> None:
    """The spare process's end."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    jobs, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    if hasattr(os, "nice"):  # Every user waits for the server, and only one for this process.
        os.nice(5)
    for name in MATHS:
        importlib.import_module(name)
    for topic in (HOME, *TOPICS):
        load_page(topic.address)
    collect_less()
    with suppress(EOFError, OSError):
        _send(answers, "ready")
        while True:
            answer = _answer(*pickle.load(jobs))
            try:
                _send(answers, answer)
            except (AttributeError, TypeError, pickle.PicklingError):  # a view with a job
                _send(answers, NotImplemented)
