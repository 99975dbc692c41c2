"""Real Chromium against freshly started servers. Nothing that it asks for leaves this machine."""

import os
import shutil
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.chromium import FLAGS, NO_CHROMIUM, find_chromium
from benchmarks.server import LOOPBACK, fresh_server


def _needed(path, remedy):
    """Without the program, the test skips, or in CI fails."""
    return path or (pytest.fail if os.environ.get("CI") else pytest.skip)(remedy)


@pytest.fixture(scope="session")
def nginx_program():
    path = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    return _needed(path, "nginx is not installed")


@pytest.fixture(scope="module")
def chromium():
    path = _needed(find_chromium(), NO_CHROMIUM)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def server(chromium):
    """The app before its first visitor. It is not started if there is no browser."""
    with fresh_server() as started:
        yield started


_SLOW = """
import time
from shortrate_ui import cli, page
draw = page.Page.draw
page.Page.draw = lambda self, state: time.sleep({}) or draw(self, state)
cli.main()
"""


@pytest.fixture(scope="module")
def slow_server(chromium):
    """As `fresh_server`, with each view taking so many seconds longer."""
    return lambda seconds: fresh_server([sys.executable, "-c", _SLOW.format(seconds)])


class Visitor:
    """One person's browser, with no cookies and no cache. `page` is Playwright's."""

    def __init__(self, browser, **options):
        self.context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        self.context.set_default_timeout(90_000)
        self.page = self.context.new_page()
        self.requests, self.script_errors = [], []
        self.context.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda socket: self.requests.append(socket.url))
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))

    def open(self, url):
        """Follow a link to a page of the app, and wait until it is drawn."""
        self.page.goto(url)
        self.page.wait_for_selector(
            ".st-key-onward, .st-key-picture, [data-testid=stException]", state="attached"
        )
        return self.settle()

    def settle(self):
        """Wait until the script has ended, and every chart and section is drawn."""
        self.page.wait_for_function(
            """() => window.shortRate?.idle()
                && !document.querySelector('.st-key-reference_after_chart')
                && [...document.querySelectorAll('[data-testid=stPlotlyChart]')]
                    .every(chart => chart.querySelector('.main-svg'))""",
            polling=100,
        )
        return self

    def wait_for_text(self, selector, text):
        """Wait until one element fits and holds the text. During a run, an old one may linger."""
        self.page.wait_for_function(
            """([selector, text]) => {
                const found = document.querySelectorAll(selector);
                return found.length === 1
                    && found[0].textContent.replaceAll('\\u00a0', ' ').includes(text);
            }""",
            arg=[selector, text],
            polling=100,
        )
        return self.settle()

    def charts(self):
        """The data that the charts hold, as text."""
        return self.page.evaluate(_CHARTS)

    def wait_for_other_charts(self, before):
        self.page.wait_for_function(
            f"before => ![before, '[]'].includes(({_CHARTS})())", arg=before, polling=100
        )
        return self.settle()

    def wait_for_charts(self, expected):
        self.page.wait_for_function(f"text => text === ({_CHARTS})()", arg=expected, polling=100)
        return self.settle()

    def faults(self):
        """Error boxes, formulas that did not typeset, and errors in the page's scripts."""
        boxes = "[data-testid=stAlertContentError], [data-testid=stException], .katex-error"
        return self.page.locator(boxes).all_inner_texts() + self.script_errors

    def outside_requests(self):
        parts = [urlsplit(url) for url in self.requests]
        return [part.geturl() for part in parts if part.hostname not in (None, LOOPBACK)]


# Plotly adds keys of its own to the data, which start with an underscore.
_CHARTS = """() => JSON.stringify(
    [...document.querySelectorAll('.js-plotly-plot')].map(chart => chart.data).filter(Boolean),
    (key, value) => key.startsWith('_') ? undefined : value)"""


@pytest.fixture
def new_visitor(chromium, tmp_path, request):
    """Makes visitors; options go to `new_context`. The test fails if one asked another host."""
    visitors, failed_before = [], request.session.testsfailed

    def make(**options):
        visitors.append(Visitor(chromium, **options))
        return visitors[-1]

    yield make
    for number, visitor in enumerate(visitors):
        if request.session.testsfailed > failed_before and not visitor.page.is_closed():
            picture = tmp_path / f"visitor{number}.png"
            visitor.page.screenshot(path=picture)
            print(f"What visitor {number} saw: {picture}")
        visitor.context.close()
    assert [url for visitor in visitors for url in visitor.outside_requests()] == []
