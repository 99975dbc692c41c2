"""What a user feels in Chromium, beside a bare Streamlit page with one slider and one curve."""

import compileall
import statistics
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright
from playwright.sync_api import Page as Window

from benchmarks.chromium import FLAGS, NO_CHROMIUM, find_chromium
from benchmarks.gestures import Press, charts, drag, telling_presses
from benchmarks.server import ROOT, SHORTRATE, fresh_server
from benchmarks.timing import Table, figures
from shortrate_ui.page import Page, load_page

KEY_ALLOWANCE, START_ALLOWANCE, TARGET_FRAMES = 2.0, 1.3, 30
_HERE = Path(__file__).parent
_BARE = (sys.executable, "-m", "streamlit", "run", str(_HERE / "bare_page.py"))
_BARE_PRESS = Press("speed", "ArrowRight")
_SETTLED = """() => window.shortRate
    ? shortRate.idle() && !document.querySelector('.st-key-reference_after_chart')
    : document.querySelector('[data-test-script-state=notRunning]')"""


@contextmanager
def new_window(browser: Browser) -> Iterator[Window]:
    """A window with nothing cached."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(90_000)
        context.add_init_script(path=_HERE / "stopwatch.js")
        yield context.new_page()


def _open(window: Window, url: str) -> float:
    """The time at which the first chart reaches the screen."""
    window.goto(url, wait_until="commit")
    return float(window.evaluate("stopwatch.firstChart()"))


def _settle(window: Window) -> None:
    window.wait_for_function(_SETTLED, polling=100)
    window.wait_for_timeout(500)


def redraw_seconds(
    browser: Browser, url: str, bare_url: str, presses: Sequence[Press]
) -> tuple[float, float]:
    """The median time from a key press until the changed chart is on screen: ours, and bare.

    The two pages take turns, as a shared machine's speed drifts within seconds.
    """
    with new_window(browser) as ours, new_window(browser) as bare:
        for window, address in ((ours, url), (bare, bare_url)):
            _open(window, address)
            _settle(window)
        pairs = [(_redraw(ours, press), _redraw(bare, _BARE_PRESS)) for press in presses]
    own, yardstick = zip(*pairs, strict=True)
    return statistics.median(own), statistics.median(yardstick)


def _redraw(window: Window, press: Press) -> float:
    window.evaluate("stopwatch.awaitRedraw()")
    press.make(window)
    seconds = float(window.evaluate("stopwatch.redrawn"))
    _settle(window)
    return seconds


def dragging(browser: Browser, url: str) -> tuple[float, int]:
    """Frames a second while the chart's slider is dragged, and the messages sent meanwhile."""
    sent: list[object] = []
    with new_window(browser) as window:
        window.on("request", lambda request: sent.append(request))
        window.on("websocket", lambda socket: socket.on("framesent", lambda x: sent.append(x)))
        _open(window, url)
        _settle(window)
        chart = window.locator(".js-plotly-plot:has(.slider-container)").first
        chart.evaluate("chart => { stopwatch.countFrames(chart) }")
        sent.clear()
        drag(chart)
        _settle(window)
        shown = window.evaluate("stopwatch.shown")
    return (len(shown) - 1) / (shown[-1] - shown[0]) if len(shown) > 1 else 0.0, len(sent)


def start_seconds(browser: Browser, command: Sequence[str], link: str) -> float:
    """From starting the server's process until the first chart is painted."""
    with new_window(browser) as window:
        start = time.time()
        with fresh_server(command) as server:
            return _open(window, f"{server.url}/{link}") - start


def _beside_bare(table: Table, name: str, ours: float, bare: float, allowance: float) -> None:
    times = (figures(ours * 1e3), figures(bare * 1e3), f"{figures(ours / bare)}×")
    table.row(name, *times, f"within {allowance:g}×", met=ours <= allowance * bare)


def _name(page: Page, tab: str) -> str:
    return f"{page.topic.address or 'home'}, {tab}"


def _link(page: Page, tab: str) -> str:
    return f"{page.topic.address}?view={tab}"


def key_presses(browser: Browser, pages: Sequence[Page], repeats: int) -> int:
    table = Table("Key press to redrawn chart", "Ours, ms", "Bare page, ms", "Ratio", "Target")
    with fresh_server() as server, fresh_server(_BARE) as bare:
        for page in pages:
            tab, presses = telling_presses(page, repeats)
            if not presses:
                table.row(page.topic.title, "", "", "", "", met="no slider changes a chart")
                continue
            url = f"{server.url}/{_link(page, tab)}"
            ours, yardstick = redraw_seconds(browser, url, bare.url, presses)
            _beside_bare(table, _name(page, tab), ours, yardstick, KEY_ALLOWANCE)
    return table.missed


def drags(browser: Browser, pages: Sequence[Page], repeats: int) -> int:
    table = Table("Dragging a chart's slider", "Frames a second", "Server trips", "Target")
    with fresh_server() as server:
        for page in pages:
            for tab in page.tabs:
                if any(chart.animation for chart in charts(page, view=tab)):
                    url = f"{server.url}/{_link(page, tab)}"
                    rates, trips = zip(
                        *(dragging(browser, url) for _ in range(repeats)), strict=True
                    )
                    rate = statistics.median(rates)
                    cells = (figures(rate), str(sum(trips)), f"{TARGET_FRAMES}, and no trip")
                    table.row(
                        _name(page, tab), *cells, met=rate >= TARGET_FRAMES and not any(trips)
                    )
    return table.missed


def cold_starts(browser: Browser, pages: Sequence[Page], repeats: int) -> int:
    # As pip does for an installed package, and Python at the first start unless it is told not to.
    for package in ("shortrate_core", "shortrate_ui"):
        compileall.compile_dir(ROOT / package, quiet=1)
    table = Table("Cold start to first chart", "Ours, ms", "Bare page, ms", "Ratio", "Target")
    for page in pages:
        if tab := next((tab for tab in page.tabs if charts(page, view=tab)), None):
            pairs = [
                (
                    start_seconds(browser, SHORTRATE, _link(page, tab)),
                    start_seconds(browser, _BARE, ""),
                )
                for _ in range(repeats)
            ]
            ours, bare = map(min, zip(*pairs, strict=True))
            _beside_bare(table, _name(page, tab), ours, bare, START_ALLOWANCE)
    return table.missed


MEASURES = {"keys": key_presses, "drag": drags, "start": cold_starts}


def report(measure: str, addresses: Sequence[str], repeats: int) -> int:
    """Print one table, and return the number of targets missed."""
    if not (path := find_chromium()):
        print(f"{NO_CHROMIUM}.")
        return 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        print(f"Headless Chromium {browser.version}, 1366 × 768, with no graphics card.\n")
        return MEASURES[measure](browser, [load_page(address) for address in addresses], repeats)
