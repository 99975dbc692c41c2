"""What a user sees of the measures that keep a busy server quick."""

import sys

from benchmarks.server import fresh_server

ALWAYS_BUSY = """
from shortrate_ui import cli, turns
turns.Turns.others_wait = lambda self, user: True
cli.main()
"""


def test_a_busy_server_shows_no_stale_cross_check_and_gives_it_on_request(chromium, new_visitor):
    with fresh_server([sys.executable, "-c", ALWAYS_BUSY]) as server:
        visitor = new_visitor().open(f"{server.url}/mean_reversion")
        page, before = visitor.page, visitor.charts()
        assert "seed=1" in page.inner_text(".st-key-reference")
        page.get_by_text("More", exact=True).click()
        page.locator(".st-key-mean_reversion-seed").get_by_role("slider").press("ArrowRight")
        visitor.wait_for_other_charts(before)
        page.locator(".st-key-reference table").first.wait_for(state="detached")
        page.get_by_role("button", name="The server is busy").click()
        page.locator(".st-key-reference", has_text="seed=2").wait_for()
        assert page.locator(".st-key-mean_reversion-seed").is_visible()
        assert visitor.faults() == []
