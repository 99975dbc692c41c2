"""answers.js has a quick run rendered once, and neither hides a slow one nor loses a change."""

import pytest

from shortrate_ui.page import load_page

# Stretches the script's patience, so that a run counts as quick on any machine.
NO_TIME_LIMIT = """{
    const { setTimeout } = window;
    window.setTimeout = (work, ms, ...rest) => setTimeout(work, ms === 250 ? 6e4 : ms, ...rest);
}"""
WATCH_STATE = """() => {
    const app = document.querySelector('[data-test-script-state]');
    window.states = [];
    new MutationObserver(() => states.push(app.dataset.testScriptState))
        .observe(app, { attributeFilter: ['data-test-script-state'] });
}"""


@pytest.fixture(scope="module")
def url(slow_server):
    with slow_server(1.5) as server:
        yield server.url


def slider(visitor, key):
    return visitor.page.locator(f".st-key-mean_reversion-{key}").get_by_role("slider")


def takeaway(**settings):
    page = load_page("mean_reversion")
    return page.draw(page.at(**settings)).takeaway.replace("\u00a0", " ")


def test_a_quick_run_is_rendered_at_its_end_alone(url, new_visitor):
    visitor = new_visitor().open(f"{url}/mean_reversion")
    visitor.page.evaluate(NO_TIME_LIMIT)
    visitor.page.evaluate(WATCH_STATE)
    visitor.page.set_default_timeout(30_000)
    slider(visitor, "kappa").press("ArrowRight")
    visitor.page.wait_for_url(lambda address: "kappa=" in address)
    kappa = float(visitor.page.url.partition("kappa=")[2])
    visitor.wait_for_text(".st-key-takeaway", takeaway(kappa=kappa))
    assert visitor.page.evaluate("states") == []
    assert visitor.faults() == []


def test_a_slow_run_shows_that_it_is_running(url, new_visitor):
    visitor = new_visitor().open(f"{url}/mean_reversion")
    visitor.page.evaluate(WATCH_STATE)
    before = visitor.charts()
    slider(visitor, "theta").press("ArrowRight")
    visitor.wait_for_other_charts(before)
    assert visitor.page.evaluate("states.slice(0, 2)") == ["running", "notRunning"]


def test_a_tool_pressed_while_the_answer_is_held_keeps_the_change(url, new_visitor):
    visitor = new_visitor().open(f"{url}/mean_reversion?kappa=2")
    page = visitor.page
    page.evaluate(NO_TIME_LIMIT)
    slider(visitor, "r0").press("ArrowRight")
    page.wait_for_url(lambda address: "r0=" in address)
    address = page.url
    page.get_by_role("button", name="Share").click(delay=300)
    page.get_by_role("dialog").get_by_text(address.partition("?")[2]).first.wait_for()
    assert visitor.settle().page.url == address
