"""Every page on a phone, by keyboard, and under axe-core."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from benchmarks.server import fresh_server
from shortrate_ui.course import MENU
from shortrate_ui.practice.exercise import kinds_of

# The controls and tools on show that Tab cannot reach.
UNREACHABLE = """() => [...document.querySelectorAll(
        ':is(.st-key-controls, .st-key-tools) .stElementContainer')]
    .filter(box => box.checkVisibility() && box.querySelector('input, button, canvas'))
    .filter(box => ![...box.querySelectorAll('*')].some(part => part.tabIndex >= 0))
    .map(box => box.className)"""


@pytest.fixture(scope="module")
def shared_server(chromium):
    with fresh_server() as server:
        yield server


def serious_faults(page):
    page.wait_for_timeout(600)  # wide equations become focusable once the page is at rest
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (violation["id"], node["html"][:200])
        for violation in found
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


@pytest.mark.parametrize("topic", MENU, ids=lambda topic: topic.address or "home")
def test_a_page_fits_a_phone_and_has_no_serious_fault(topic, shared_server, new_visitor):
    scheme = ("light", "dark")[MENU.index(topic) % 2]
    visitor = new_visitor(viewport={"width": 390, "height": 844}, color_scheme=scheme)
    page = visitor.open(f"{shared_server.url}/{topic.address}").page
    main = page.locator("[data-testid=stMain]")
    assert main.evaluate("main => main.scrollWidth") <= 390
    assert page.evaluate(UNREACHABLE) == []
    assert serious_faults(page) == []
    assert visitor.faults() == []


def test_a_long_table_scrolls_by_keyboard(shared_server, new_visitor):
    page = new_visitor().open(f"{shared_server.url}/volatility_calibration?view=caplets").page
    assert page.get_by_text("Scroll the table").count() == 1
    assert serious_faults(page) == []


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("s => !!document.activeElement.closest(s)", selector):
            return
    raise AssertionError(f"Tab never reached {selector}")


def test_a_page_and_an_exercise_are_worked_by_keyboard_alone(shared_server, new_visitor):
    visitor = new_visitor().open(f"{shared_server.url}/mean_reversion")
    page, before = visitor.page, visitor.charts()
    assert serious_faults(page) == []
    tab_to(page, ".st-key-mean_reversion-kappa")
    page.keyboard.press("ArrowRight")
    visitor.wait_for_other_charts(before)
    page.wait_for_selector(".js-plotly-plot[tabindex='0']")
    tab_to(page, ".js-plotly-plot[tabindex='0']")
    frame = page.evaluate("shortRate.shownFrame()")
    page.keyboard.press("ArrowRight")
    page.wait_for_function(f"shortRate.shownFrame() === {frame + 1}")
    tab_to(page, ".st-key-mean_reversion-scenario0")
    page.keyboard.press("Space")
    page.get_by_text("the answer is “It halves”").wait_for()

    visitor.open(f"{shared_server.url}/practice?kind=read_kappa")
    tab_to(page, ".st-key-exercise input")
    page.keyboard.type(str(kinds_of("mean_reversion")["read_kappa"].exercise(1).answer.value))
    page.keyboard.press("Enter")
    page.get_by_text("Right.", exact=True).wait_for()
    page.wait_for_function("localStorage.getItem('short-rate-lab-solved').length > 2")
    visitor.open(f"{shared_server.url}/practice?view=progress")
    page.get_by_text("You have solved 1 of").wait_for()
    assert visitor.faults() == []
