"""A lecture hall against one app process, which this script starts on loopback and then stops.

steady   users on mixed pages, each changing a control every 3 to 6 s
at-once  all users open one link at the same moment, on a cold server
memory   the steady load for longer, with users leaving and new ones arriving

The exit status is 1 if a target is missed or anyone sees an error.
"""

import argparse
import math
import random
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import chain
from urllib.parse import parse_qsl

import numpy as np
from websockets.exceptions import WebSocketException

from benchmarks.client import Client, Rerun, visit
from benchmarks.reruns import change, other_values
from benchmarks.server import Server, fresh_server
from shortrate_ui.course import HOME, TOPICS
from shortrate_ui.page import load_page

MAX_USERS, MAX_SECONDS = 300, 3600
TARGET_SECONDS, TARGET_MEGABYTES = 0.5, 1000
LEVEL_GROWTH = 0.05  # memory is level if the last third of a run adds less than this share
PAUSE, STAY = (3.0, 6.0), (30.0, 150.0)
READ_ON = 0.25  # the share of changes after which a user scrolls down to the cross-check

Link = tuple[str, dict[str, str]]


@dataclass
class Record:
    """What the users saw. Only times are kept, so that this script's own memory stays small."""

    openings: list[float] = field(default_factory=list)
    changes: list[float] = field(default_factory=list)
    sections: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def note(self, times: list[float], client: Client, rerun: Rerun | None) -> None:
        if rerun:
            times.append(rerun.seconds)
            self.errors.extend(f"{client.address} {client.query}: {text}" for text in rerun.errors)

    def open(self, client: Client, link: Link) -> None:
        """As a browser does: the chart first, then the lower sections."""
        self.note(self.openings, client, client.open(*link))
        self.note(self.sections, client, client.read_on())


def parse_link(text: str) -> Link:
    address, _, query = text.partition("?")
    return address, dict(parse_qsl(query))


def every_tab() -> list[list[Link]]:
    """For each page, a link to each of its tabs."""
    addresses = [topic.address for topic in (HOME, *TOPICS)]
    return [[(a, {"view": key}) for key in load_page(a).tabs] for a in addresses]


def change_something(client: Client, rng: random.Random) -> Rerun:
    """Move one of the tab's controls, a slider to anywhere in its range."""
    page = load_page(client.address)
    state = page.state(client.query)
    tab = page.tabs[state.view]
    movable = [control for control in state.relevant(tab.controls) if other_values(control)]
    if not movable:
        return client.open(client.address, client.query)
    control = rng.choice(movable)
    if slider := client.sliders.get(control.key):
        steps = rng.randint(0, int((slider.max - slider.min) / slider.step))
        return client.move(control.key, min(slider.min + steps * slider.step, slider.max))
    values = [v for v in (control.default, *other_values(control)) if v != state[control.key]]
    return change(client, page, control, rng.choice(values))


def student(
    server: Server, links: list[list[Link]], seed: int, turnover: bool, over: threading.Event
) -> Record:
    """One seat in the hall. With `turnover`, its user leaves now and then and another comes."""
    rng, record = random.Random(seed), Record()
    while not over.wait(rng.uniform(0, PAUSE[1])):
        leaving = time.monotonic() + (rng.uniform(*STAY) if turnover else math.inf)
        try:
            with visit(server) as client:
                record.open(client, rng.choice(rng.choice(links)))
                while time.monotonic() < leaving and not over.wait(rng.uniform(*PAUSE)):
                    record.note(record.changes, client, change_something(client, rng))
                    if rng.random() < READ_ON:
                        record.note(record.sections, client, client.read_on())
        except (OSError, WebSocketException) as error:
            record.errors.append(f"the connection failed: {error!r}")
    return record


def heavy_user(server: Server, link: Link, over: threading.Event) -> Record:
    """Asks for one link without pause, nudging a slider so that the answer is never cached."""
    rng, record = random.Random(0), Record()
    with visit(server) as client:
        record.open(client, link)
        while not over.wait(0.05):
            fine = [key for key, slider in client.sliders.items() if slider.step < 1]
            if not fine:
                raise SystemExit("The tab given to --heavy needs a slider that takes fractions.")
            slider = client.sliders[fine[0]]
            value = rng.uniform(slider.min, slider.max)
            record.note(record.changes, client, client.move(fine[0], value))
            record.note(record.sections, client, client.read_on())
    return record


def summary(name: str, seconds: Sequence[float]) -> str:
    if not seconds:
        return f"{name}: none"
    median, high, worst = np.percentile(seconds, [50, 95, 100]) * 1e3
    return (
        f"{name}: {len(seconds)}, median {median:.0f} ms, "
        f"95th percentile {high:.0f} ms, slowest {worst:.0f} ms"
    )


def watch_memory(server: Server, seconds: float) -> list[float]:
    """Megabytes at 30 even times, printed as they come."""
    samples = []
    for number in range(1, 31):
        time.sleep(seconds / 30)
        samples.append(server.megabytes())
        if seconds >= 300:
            print(f"{number * seconds / 30:5.0f} s  {samples[-1]:5.0f} MB", flush=True)
    return samples


def lecture(
    server: Server, users: int, seconds: float, turnover: bool, heavy: Link | None
) -> list[str]:
    """Run the steady load, print what happened, and return what went wrong."""
    links, over, rehearsal = every_tab(), threading.Event(), Record()
    with visit(server) as client:  # imports are paid for before the class comes
        for link in chain.from_iterable(links):
            rehearsal.open(client, link)
    cpu = server.cpu_seconds()
    with ThreadPoolExecutor(users + 1) as pool:
        seats = [pool.submit(student, server, links, n, turnover, over) for n in range(users)]
        hog = pool.submit(heavy_user, server, heavy, over) if heavy else None
        try:
            memory = watch_memory(server, seconds)
        finally:
            over.set()
    records = [seat.result() for seat in seats]
    changes = [taken for record in records for taken in record.changes]
    sections = [taken for record in records for taken in record.sections]
    problems = [error for record in (rehearsal, *records) for error in record.errors]
    print(summary("Pages opened", [taken for record in records for taken in record.openings]))
    print(summary("Controls changed", changes))
    print(summary("Lower sections fetched", sections))
    if hog:
        print(summary("The heavy user's requests", hog.result().changes))
        problems += hog.result().errors
    growth = max(memory[20:]) / max(memory[:20]) - 1
    print(f"Server: {(server.cpu_seconds() - cpu) / seconds:.0%} of one core")
    print(f"Memory: at most {max(memory):.0f} MB, {growth:+.1%} in the last third of the run")
    if not changes or max(np.percentile(t, 95) for t in (changes, sections) if t) >= TARGET_SECONDS:
        problems.append(f"the 95th percentile is not under {TARGET_SECONDS * 1e3:.0f} ms")
    if max(memory) >= TARGET_MEGABYTES:
        problems.append(f"memory is not under {TARGET_MEGABYTES} MB")
    if turnover and growth >= LEVEL_GROWTH:
        problems.append("memory has not levelled off")
    return problems


def crowd(server: Server, users: int, link: Link) -> tuple[list[Rerun], float]:
    """What each of `users` gets on opening a link together, and the server's CPU seconds."""
    together, cpu = threading.Barrier(users), server.cpu_seconds()

    def arrive(_: int) -> Rerun:
        together.wait()
        with visit(server) as client:
            first, rest = client.open(*link), client.read_on() or Rerun()
            first.errors += rest.errors
            return first

    with ThreadPoolExecutor(users) as pool:
        reruns = list(pool.map(arrive, range(users)))
    return reruns, server.cpu_seconds() - cpu


def at_once(users: int, link: Link) -> list[str]:
    """A crowd's first visit pays once for the page, the imports and the spares' start."""
    problems = []
    for size in (1, users):
        with fresh_server() as server:
            (cold, cold_cpu), (warm, warm_cpu) = (crowd(server, size, link) for _ in range(2))
        print(summary(f"{size} at once, cold server", [rerun.seconds for rerun in cold]))
        print(summary(f"{size} at once, again", [rerun.seconds for rerun in warm]))
        print(f"Extra server CPU for the first visit: {cold_cpu - warm_cpu:.2f} s")
        problems += [error for rerun in cold + warm for error in rerun.errors]
        problems += ["a page came without its chart" for r in cold if not r.of("plotly_chart")]
    return problems


def up_to(limit: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not 1 <= int(text) <= limit:
            raise argparse.ArgumentTypeError(f"it must be from 1 to {limit}")
        return int(text)

    return number


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.load",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("mode", nargs="?", default="steady", choices=["steady", "at-once", "memory"])
    add("--users", type=up_to(MAX_USERS), default=60, help="default: 60")
    add("--seconds", type=up_to(MAX_SECONDS), help="default: 60 for steady, 900 for memory")
    add("--link", type=parse_link, default="derivation?model=cir", help="for at-once: PAGE?QUERY")
    add("--heavy", type=parse_link, metavar="LINK", help="add a user who asks for this non-stop")
    options = parser.parse_args(arguments)
    if options.mode == "at-once":
        problems = at_once(options.users, options.link)
    else:
        turnover = options.mode == "memory"
        seconds = options.seconds or (900 if turnover else 60)
        with fresh_server() as server:
            problems = lecture(server, options.users, seconds, turnover, options.heavy)
    for problem, count in Counter(problems).most_common(20):
        print(f"Problem ({count}×): {problem}")
    print(f"{len(problems)} problems")
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main())
