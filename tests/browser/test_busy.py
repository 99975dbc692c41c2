"""What a user sees of the measures that keep a first visit and a busy server quick."""

import sys

from benchmarks.server import fresh_server

ALWAYS_BUSY = """
from shortrate_ui import cli, turns
turns.Turns.others_wait = lambda self, user: True
cli.main()
"""


def test_a_busy_server_shows_no_stale_cross_check_until_it_is_in_sight(chromium, new_visitor):
    with fresh_server([sys.executable, "-c", ALWAYS_BUSY]) as server:
        visitor = new_visitor().open(f"{server.url}/mean_reversion")
        page, before = visitor.page, visitor.charts()
        assert "seed=1" in page.inner_text(".st-key-reference")
        page.get_by_text("More", exact=True).click()
        slider = page.locator(".st-key-mean_reversion-seed").get_by_role("slider")
        slider.evaluate("slider => slider.focus({ preventScroll: true })")
        page.locator("[data-testid=stMain]").evaluate("main => main.scrollTo(0, 0)")
        page.keyboard.press("ArrowRight")
        visitor.wait_for_other_charts(before)
        page.locator(".st-key-reference table").first.wait_for(state="detached")
        offer = page.get_by_role("button", name="Show the cross-check")
        page.wait_for_timeout(1000)  # out of sight, nothing asks for it
        offer.evaluate("button => button.scrollIntoView()")
        page.locator(".st-key-reference", has_text="seed=2").wait_for()
        assert page.locator(".st-key-mean_reversion-seed").is_visible()
        assert visitor.faults() == []


WATCH_ORDER = """
window.order = [];
new MutationObserver(() => {
    for (const part of [".js-plotly-plot .main-svg", ".st-key-reference"])
        if (document.querySelector(part) && !order.includes(part)) order.push(part);
}).observe(document, { childList: true, subtree: true });
"""


def test_the_chart_comes_first_and_the_cross_check_follows_unasked(server, new_visitor):
    visitor = new_visitor()
    visitor.context.add_init_script(WATCH_ORDER)
    page = visitor.open(f"{server.url}/mean_reversion?seed=7&kappa=oops").page
    assert page.evaluate("order") == [".js-plotly-plot .main-svg", ".st-key-reference"]
    visitor.wait_for_text(".st-key-reference", "seed=7")
    assert "Part of this link was left out" in page.inner_text(".st-key-problems")

    page.locator(".st-key-mean_reversion-kappa").get_by_role("slider").press("ArrowRight")
    visitor.wait_for_text(".st-key-reference", "kappa=0.51")
    assert page.get_by_role("heading", name="Cross-check").count() == 1
    assert visitor.faults() == []
