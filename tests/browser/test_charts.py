"""Charts stay right under the measures that make them quick: plots.js, and captions as traces."""

from urllib.parse import parse_qsl

import pytest

from benchmarks.gestures import drag
from benchmarks.server import fresh_server
from shortrate_ui.page import load_page

CHART = ".st-key-picture .js-plotly-plot"
FITS = f"""() => {{
    const chart = document.querySelector('{CHART}');
    return Math.abs(chart._fullLayout.width - chart.closest('.st-key-picture').clientWidth) < 2;
}}"""
# Plotly makes a new layout object for each drawing.
COUNT_DRAWINGS = """() => {
    const { react } = Plotly;
    window.drawings = 0;
    Plotly.react = async (chart, ...rest) => {
        const before = chart._fullLayout, result = await react(chart, ...rest);
        drawings += chart._fullLayout !== before;
        return result;
    };
}"""


@pytest.fixture(scope="module")
def url(chromium):
    with fresh_server() as server:
        yield server.url


def test_a_change_draws_the_chart_once_and_at_the_width_of_its_column(url, new_visitor):
    visitor = new_visitor().open(f"{url}/mean_reversion")
    page, before = visitor.page, visitor.charts()
    page.wait_for_function(FITS)
    page.evaluate(COUNT_DRAWINGS)
    page.locator(".st-key-mean_reversion-kappa").get_by_role("slider").press("ArrowRight")
    visitor.wait_for_other_charts(before)
    page.wait_for_function("drawings > 0")
    page.wait_for_timeout(500)
    assert page.evaluate("drawings") == 1
    for width in (1000, 1366):
        page.set_viewport_size({"width": width, "height": 768})
        page.wait_for_function(FITS)
    assert page.locator(CHART).is_visible()
    assert visitor.faults() == []


def test_a_zoom_is_kept_and_can_be_undone(url, new_visitor):
    visitor = new_visitor().open(f"{url}/mean_reversion?view=pull")
    page, chart = visitor.page, visitor.page.locator(CHART)
    span = f"document.querySelector('{CHART}')._fullLayout.xaxis.range"
    whole = page.evaluate(span)
    chart.hover()
    chart.locator(".modebar-btn[data-title=Zoom]").click()
    box = chart.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 120)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 250, steps=4)
    page.mouse.up()
    page.wait_for_function(f"{span}[0] > {whole[0]}")
    page.wait_for_timeout(500)
    assert page.evaluate(span)[1] < whole[1]
    chart.locator(".modebar-btn[data-title='Reset axes']").click()
    page.wait_for_function(f"String({span}) === String({whole})")


def test_a_caption_follows_the_slider_with_no_trip_to_the_server(url, new_visitor):
    topic = load_page("negative_rates")
    frames = topic.draw(topic.at()).blocks[0].animation.frames
    visitor = new_visitor()
    sent = []
    visitor.page.on("websocket", lambda socket: socket.on("framesent", lambda x: sent.append(x)))
    page = visitor.open(f"{url}/negative_rates").page
    start = page.evaluate("shortRate.shownFrame()")
    sent.clear()
    drag(page.locator(CHART))
    page.wait_for_function("shortRate.shownFrame() === 2")
    texts = [frames[i].annotations[0]["text"] for i in (start, 2)]
    assert texts[0] != texts[1]
    page.locator(f"{CHART} text[data-unformatted='{texts[1]}']").wait_for()
    assert sent == []


def test_a_click_on_a_map_sets_the_controls_and_so_does_the_next(url, new_visitor):
    visitor = new_visitor().open(f"{url}/yield_curve_shapes?view=map")
    page, topic, rates = visitor.page, load_page("yield_curve_shapes"), []
    for across in (0.25, 0.7):
        address = page.evaluate("location.search")
        box = page.locator(f"{CHART} .nsewdrag").first.bounding_box()
        page.mouse.move(box["x"] + across * box["width"], box["y"] + box["height"] / 2, steps=3)
        page.locator(f"{CHART} .hovertext").wait_for()
        page.mouse.down()
        page.mouse.up()
        page.wait_for_function("old => location.search !== old", arg=address)
        state = topic.state(dict(parse_qsl(page.evaluate("location.search")[1:])))
        visitor.wait_for_text(".st-key-takeaway", topic.draw(state).takeaway.replace("\u00a0", " "))
        rates.append(state.r0)
    assert rates[0] < rates[1]
    assert visitor.faults() == []


def test_on_a_phone_the_camera_stands_further_from_a_surface(url, new_visitor):
    distances = []
    for width in (1366, 390):
        visitor = new_visitor(viewport={"width": width, "height": 768})
        chart = visitor.open(f"{url}/fokker_planck?view=surface").page.locator(CHART)
        distances.append(abs(chart.evaluate("chart => chart.layout.scene.camera.eye.y")))
        assert visitor.faults() == []
    assert 1.3 < distances[1] / distances[0] < 2


def test_a_surface_drawn_before_the_script_comes_is_fitted_too(url, new_visitor):
    visitor, held = new_visitor(viewport={"width": 390, "height": 768}), []
    page = visitor.page
    page.route("**/static/js/Html.*.js", lambda route: held.append(route))
    page.goto(f"{url}/fokker_planck?view=surface")
    page.wait_for_selector(f"{CHART} canvas", state="attached")
    page.wait_for_timeout(1500)
    distance = "chart => Math.abs(chart.layout.scene.camera.eye.y)"
    near = page.locator(CHART).evaluate(distance)
    held[0].continue_()
    visitor.settle()
    assert 1.3 < page.locator(CHART).evaluate(distance) / near < 2
    assert visitor.faults() == []
