"""What only a real browser shows, for every page of the course."""

from urllib.parse import parse_qsl, urlsplit

import pytest

from benchmarks.reruns import other_values
from benchmarks.server import fresh_server
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Choice, Slider, Toggle
from shortrate_ui.course import HOME, MENU, TOPICS
from shortrate_ui.figure import figure
from shortrate_ui.page import load_page


def chart_data(page, **settings):
    view = page.draw(page.at(**settings))
    blocks = [*view.blocks, *view.details]
    return [figure(block)["data"] for block in blocks if isinstance(block, Chart)]


def telling_change(page):
    """The first tab with a chart, and a control and value that ought to change that chart."""
    for tab in page.tabs.values():
        before = chart_data(page, view=tab.key)
        controls = page.at(view=tab.key).relevant(tab.controls) if before else []
        for control in sorted(controls, key=lambda control: not isinstance(control, Slider)):
            for value in other_values(control)[:1]:
                if chart_data(page, view=tab.key, **{control.key: value}) not in (before, []):
                    return tab, control, value
    raise AssertionError(f"No control changes a chart on {page.topic.title}")


def operate(visitor, address, control, value):
    """Set a control to a neighbouring value, as a person would."""
    widget = visitor.page.locator(f".st-key-{address}-{control.key}")
    match control:
        case Slider():
            widget.get_by_role("slider").press(
                "ArrowRight" if value > control.default else "ArrowLeft"
            )
        case Choice() if control.ordered:
            widget.get_by_role("slider").press("Home" if value == [*control.options][0] else "End")
        case Choice() if widget.get_by_role("combobox").count():
            widget.get_by_role("combobox").click()
            visitor.page.get_by_role("option", name=control.show(value), exact=True).click()
        case Choice():
            widget.get_by_text(control.show(value), exact=True).click()
        case Toggle():
            widget.locator("label").first.click()


def assert_opened(visitor, topic):
    assert visitor.page.locator("h1").first.inner_text() == topic.title
    menu = visitor.page.locator(".st-key-menu a").all_text_contents()
    assert {other.title for other in MENU} <= {text.strip() for text in menu}
    assert visitor.page.locator("[data-testid=stSidebarNav]").count() == 0
    assert visitor.faults() == []


def shown(visitor):
    return [visitor.page.inner_text(f".st-key-{part}") for part in ("controls", "takeaway")]


@pytest.mark.parametrize("topic", [HOME, *TOPICS], ids=lambda topic: topic.address or "home")
def test_a_link_opens_cold_a_control_moves_the_chart_and_the_address_restores_it(
    topic, server, new_visitor
):
    page = load_page(topic.address)
    tab, control, value = telling_change(page)
    query = "" if tab.key == page.at().view else f"?view={tab.key}"

    first = new_visitor().open(f"{server.url}/{topic.address}{query}")
    assert_opened(first, topic)
    assert first.page.locator(".js-plotly-plot").first.is_visible()

    before = first.charts()
    operate(first, topic.address, control, value)
    first.wait_for_other_charts(before)
    link = first.page.evaluate("location.href")
    assert dict(parse_qsl(urlsplit(link).query))[control.key] == control.write(value)
    assert first.faults() == []

    second = new_visitor().open(link)
    assert second.charts() == first.charts() != before
    assert shown(second) == shown(first)
    assert second.faults() == []


@pytest.mark.parametrize("topic", [t for t in MENU if t.tool], ids=lambda topic: topic.address)
def test_a_link_to_a_tool_opens_cold(topic, server, new_visitor):
    assert_opened(new_visitor().open(f"{server.url}/{topic.address}"), topic)


def test_the_menu_leads_to_a_page_and_back_to_the_state_that_was_left(server, new_visitor):
    visitor = new_visitor().open(f"{server.url}/mean_reversion?kappa=1.5")
    left, menu = visitor.charts(), visitor.page.locator(".st-key-menu")
    menu.get_by_role("link", name=HOME.title).click()
    visitor.wait_for_other_charts(left)
    assert visitor.page.locator("h1").first.inner_text() == HOME.title
    menu.get_by_role("link", name="Mean reversion").click()
    visitor.wait_for_charts(left)
    assert visitor.page.evaluate("location.search") == "?kappa=1.5"


@pytest.mark.parametrize("base_path", ["", "/lab"])
def test_a_link_to_a_page_finds_the_server_at_the_first_try(new_visitor, base_path):
    with fresh_server(base_path=base_path) as server:
        visitor = new_visitor().open(f"{server.url}/negative_rates?kappa=2")
        tries = [url for url in visitor.requests if url.endswith("/health")]
        assert tries == [f"{server.url}/_stcore/health"]
        visitor.page.get_by_role("link", name="Mean reversion").first.click()
        visitor.page.wait_for_url(f"{server.url}/mean_reversion")
