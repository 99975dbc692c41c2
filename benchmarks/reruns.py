"""The server's time and the bytes sent when a control changes, for every page and tab.

Each change reaches a state that the server has not seen, so no page's result is cached.
The exit status is 1 if a tab misses a target.
"""

import argparse
import json
import statistics
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

from benchmarks.client import Client, Rerun, visit
from benchmarks.server import Server, fresh_server
from shortrate_ui.controls import Choice, Control, Slider, Toggle
from shortrate_ui.course import HOME, TOPICS
from shortrate_ui.page import Page, Tab, load_page

TARGET_SECONDS = 0.1
TARGET_BYTES, TARGET_BYTES_ANIMATED = 300_000, 1_000_000


@dataclass(frozen=True)
class Result:
    page: str
    tab: str
    changes: int
    seconds: float  # the median
    section_seconds: float  # and of the lower sections, which follow for a user who scrolls down
    size: int  # the largest
    animated: bool
    errors: list[str]

    @property
    def misses(self) -> list[str]:
        slow = max(self.seconds, self.section_seconds) > TARGET_SECONDS
        large = self.size > (TARGET_BYTES_ANIMATED if self.animated else TARGET_BYTES)
        return ["too slow"] * slow + ["too large"] * large + self.errors

    def row(self) -> str:
        return (
            f"| {self.page} | {self.tab} | {self.changes} | {self.seconds * 1e3:.0f} "
            f"| {self.section_seconds * 1e3:.0f} | {self.size / 1e3:.0f} "
            f"| {'yes' if self.animated else 'no'} | {'; '.join(self.misses) or 'met'} |"
        )


def other_values(control: Control) -> list:
    """Values that differ from the default, a slider's nearest first."""
    match control:
        case Slider():
            near = (control.default + k * control.step for n in range(1, 50) for k in (n, -n))
            return [value for value in near if control.low <= value <= control.high]
        case Choice():
            return [value for value in control.options if value != control.default]
        case Toggle():
            return [not control.default]
    return []


def changes(page: Page, tab: Tab) -> Iterator[tuple[Control, object]]:
    """The tab's sliders in turn, or if it has none its other controls."""
    controls = page.at(view=tab.key).relevant(tab.controls)
    chosen = [control for control in controls if isinstance(control, Slider)] or controls
    columns = [[(control, value) for value in other_values(control)] for control in chosen]
    return filter(None, chain.from_iterable(zip_longest(*columns)))


def change(client: Client, page: Page, control: Control, value: object) -> Rerun:
    """Set a control: a slider as a browser does, and any other through the address."""
    if (
        control.key in client.sliders
        and isinstance(control, Slider)
        and isinstance(value, int | float)
    ):
        return client.move(control.key, value * control.unit.scale)
    return client.choose(page.query({control.key: value}, client.query))


def measure(server: Server, page: Page, tab: Tab, repeats: int) -> Result:
    address, start = page.topic.address, {"view": tab.key}
    with visit(server) as client:
        first = client.open(address, start)  # pays for the imports
        below = client.read_on() or Rerun()
        reruns, sections = [], []
        for control, value in islice(changes(page, tab), repeats):
            client.open(address, start)
            reruns.append(change(client, page, control, value))
            sections.append(client.read_on() or Rerun())
        # A tab with nothing to move is timed as it is opened again.
        timed = reruns or [client.open(address, start)]
        sections = sections or [client.read_on() or Rerun()]
    return Result(
        address or "home",
        tab.key,
        len(reruns),
        statistics.median(rerun.seconds for rerun in timed),
        statistics.median(rerun.seconds for rerun in sections),
        max(rerun.size + rest.size for rerun, rest in zip(timed, sections, strict=True)),
        any(json.loads(chart.spec).get("frames") for chart in first.of("plotly_chart")),
        sorted({error for rerun in (first, below, *timed, *sections) for error in rerun.errors}),
    )


def main(arguments: Sequence[str] | None = None) -> int:
    addresses = {topic.address or "home": topic.address for topic in (HOME, *TOPICS)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reruns", description=__doc__)
    parser.add_argument("pages", nargs="*", help="page addresses, or home (default: all)")
    parser.add_argument(
        "--repeats", type=int, default=11, choices=range(1, 100), metavar="N", help="changes a tab"
    )
    options = parser.parse_args(arguments)
    if unknown := set(options.pages) - addresses.keys():
        parser.error(f"there is no page {min(unknown)}; choose from {', '.join(addresses)}")
    print("| Page | Tab | Changes | Median, ms | Sections, ms | Largest, kB | Animated | Targets |")
    print("| --- | --- | --: | --: | --: | --: | --- | --- |")
    results = []
    with fresh_server() as server:
        for name in options.pages or addresses:
            page = load_page(addresses[name])
            for tab in page.tabs.values():
                results.append(measure(server, page, tab, options.repeats))
                print(results[-1].row(), flush=True)
    missed = sum(bool(result.misses) for result in results)
    median = statistics.median(result.seconds for result in results)
    print(f"\nMedian of {len(results)} tabs: {median * 1e3:.0f} ms. {missed} miss a target.")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
