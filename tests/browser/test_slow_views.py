"""A user who goes on while a view is being worked out loses nothing."""

import sys

from benchmarks.server import fresh_server

SLOW = """
import time
from shortrate_ui import cli, page
draw = page.Page.draw
page.Page.draw = lambda self, state: time.sleep(4) or draw(self, state)
cli.main()
"""


def test_a_slider_moved_during_a_slow_reset_does_not_undo_it(chromium, new_visitor):
    with fresh_server([sys.executable, "-c", SLOW]) as server:
        page = new_visitor().open(f"{server.url}/mean_reversion?kappa=2").page
        page.get_by_role("button", name="Reset", exact=True).click()
        page.wait_for_url(lambda url: "kappa" not in url)
        page.wait_for_timeout(1500)
        page.locator(".st-key-mean_reversion-r0").get_by_role("slider").press("ArrowRight")
        page.wait_for_url(lambda url: "r0=" in url)
        assert "kappa" not in page.url
