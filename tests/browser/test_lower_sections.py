"""The sections below the fold never hold up a chart, and are never out of date."""

import pytest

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
    assert visitor.faults() == []


def press_kappa(visitor):
    before = visitor.charts()
    visitor.page.locator(".st-key-mean_reversion-kappa").get_by_role("slider").press("ArrowRight")
    visitor.wait_for_other_charts(before)


@pytest.mark.parametrize("way", ["scroll", "search"])
def test_after_a_change_they_come_when_the_user_looks_for_them(server, new_visitor, way):
    visitor = new_visitor().open(f"{server.url}/mean_reversion")
    page = visitor.wait_for_text(".st-key-reference", "kappa=0.5,").page
    press_kappa(visitor)
    page.wait_for_timeout(1000)  # out of sight, nothing asks for them
    assert page.locator(".st-key-reference").count() == 0
    if way == "scroll":
        page.get_by_role("button", name="Show the cross-check").evaluate("b => b.scrollIntoView()")
    else:
        page.keyboard.press("Control+f")
    visitor.wait_for_text(".st-key-reference", "kappa=0.51")
    assert page.get_by_role("heading", name="Cross-check").count() == 1
    assert visitor.faults() == []


def test_in_a_tall_window_they_follow_the_controls_without_blinking(server, new_visitor):
    visitor = new_visitor(viewport={"width": 1366, "height": 1800})
    visitor.open(f"{server.url}/mean_reversion").wait_for_text(".st-key-reference", "kappa=0.5,")
    sections = visitor.page.query_selector(".st-key-reference")
    press_kappa(visitor)
    visitor.wait_for_text(".st-key-reference", "kappa=0.51")
    assert sections.evaluate("sections => sections.isConnected")
