"""Presenting, sharing, saving charts, and lessons, as a lecturer does them."""

import csv
import io
import json
import re
import struct
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from benchmarks.server import fresh_server

NOTE = "<b>x</b> =1+1 *y* $z$ </script> :red[w] www.example.org"
STOPS = [
    "mean_reversion?view=pull&kappa=1.5",
    "fokker_planck?model=cir&frame=3",
    "yield_curve_shapes?r0=0.09",
]
expect.set_options(timeout=60_000)


def press(page, key):
    page.locator(f".st-key-{key} button").first.click()


def download(page, key):
    with page.expect_download() as started:
        press(page, key)
    return started.value.path().read_bytes()


def equation(scope):
    return scope.locator(".katex annotation").first.text_content().strip()


def points(chart):
    return chart.evaluate("chart => chart.data.map(t => [t.name, t.x.bdata, t.y.bdata])")


def follow(visitor, link):
    """Go to another link within the session, as the browser's history does."""
    visitor.page.evaluate(
        "url => { history.pushState({}, '', url); dispatchEvent(new PopStateEvent('popstate')) }",
        link,
    )


def test_a_lesson_is_built_saved_loaded_on_a_new_server_presented_and_exported(
    new_visitor, tmp_path
):
    seen = []
    with fresh_server() as server:
        visitor = new_visitor().open(f"{server.url}/")
        page = visitor.page
        for number, link in enumerate(STOPS, 1):
            before = visitor.charts()
            follow(visitor, f"/{link}")
            visitor.wait_for_other_charts(before)
            main = page.locator(".st-key-picture")
            seen.append((equation(main), points(main.locator(".js-plotly-plot").first)))
            press(page, "add_to_lesson")
            page.get_by_role("textbox", name="Title").fill(f"{number} {NOTE}")
            page.get_by_role("textbox", name="Speaker's note").fill(NOTE)
            page.get_by_role("button", name="Add", exact=True).click()
            page.get_by_text(f"Kept as stop {number}").wait_for()
        page.locator(".st-key-menu").get_by_role("link", name="Lesson (unsaved)").click()
        page.get_by_text("Unsaved.").first.wait_for()
        stranger = new_visitor().open(f"{server.url}/lesson").page
        assert stranger.locator(".st-key-stop0").count() == 0
        saved = download(page, "save_lesson")
        expect(page.get_by_text("Unsaved.")).to_have_count(0)
    assert [stop["note"] for stop in json.loads(saved)["stops"]] == [NOTE] * 3

    with fresh_server() as server:
        visitor = new_visitor().open(f"{server.url}/lesson")
        page = visitor.page
        for content, outcome in ((saved, ".st-key-stop2"), (saved[:-40], "text=damaged")):
            file = {"name": "a.json", "mimeType": "application/json", "buffer": content}
            page.set_input_files("input[type=file]", file)
            page.wait_for_selector(outcome)
            visitor.settle()
        assert page.locator(".st-key-stop2").inner_text().replace("\u2060", "").count(NOTE) == 2
        assert page.locator(".st-key-stop2 :is(b, em, a, .katex)").count() == 0
        page.get_by_role("button", name="Make a deck").click()
        with page.expect_download() as started:
            page.get_by_role("button", name="Download the deck").click()
        started.value.save_as(tmp_path / "deck.html")

        press(page, "play0")
        for key, number in ((None, 1), ("ArrowRight", 2), ("PageDown", 3), ("PageUp", 2)):
            if key:
                page.keyboard.press(key)
            visitor.wait_for_text("h1", f"{number} <")
            visitor.wait_for_text(".st-key-equation annotation", seen[number - 1][0])
        assert page.inner_text("h1").replace("\u2060", "") == f"2 {NOTE}"
        assert visitor.faults() == []

    reader = new_visitor(offline=True)
    page = reader.page
    page.goto((tmp_path / "deck.html").as_uri())
    page.wait_for_selector("body.ready")
    slides = page.locator("section").all()
    assert [(equation(s), points(s.locator(".chart").first)) for s in slides] == seen
    assert [s.locator("aside").text_content() for s in slides] == [NOTE] * 3
    page.keyboard.press("ArrowRight")
    assert page.inner_text("section.current h1") == f"2 {NOTE}"
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 3
    assert reader.faults() == []
    assert all(url.startswith(("file:", "data:", "blob:")) for url in reader.requests)


def test_a_chart_is_shared_and_saved_as_it_stands(server, new_visitor, tmp_path):
    visitor = new_visitor().open(f"{server.url}/mean_reversion?kappa=1.5&theta=oops")
    page = visitor.page
    assert "theta = oops was not used" in page.inner_text(".st-key-problems")
    page.locator(".slider-rail-touch-rect").click(position={"x": 60, "y": 10})
    page.wait_for_function("shortRate.shownFrame() < 10")
    frame = page.evaluate("shortRate.shownFrame()")

    press(page, "share")
    visitor.wait_for_text(".st-key-link", "frame=")
    link = page.inner_text(".st-key-link code")
    assert dict(parse_qsl(urlsplit(link).query)) == {"kappa": "1.5", "frame": str(frame)}
    page.get_by_role("img", name="QR code").wait_for()
    page.keyboard.press("Escape")
    other = new_visitor().open(link).page
    assert points(other.locator(".js-plotly-plot")) == points(page.locator(".js-plotly-plot"))

    press(page, "save")
    page.wait_for_selector(".st-key-html1")
    rows = list(csv.DictReader(io.StringIO(download(page, "csv1").decode("utf-8-sig"))))
    assert {"Exact mean", "Sample mean"} <= {row["series"] for row in rows}
    assert struct.unpack(">II", download(page, "png1")[16:24]) == (1920, 1080)
    svg = download(page, "svg1").decode()
    assert "Speed of reversion κ: 1.5/y" in svg
    assert f"Histogram at: {(frame + 1) / 4:g}" in svg
    (tmp_path / "chart.html").write_bytes(download(page, "html1"))

    reader = new_visitor(offline=True)
    reader.page.goto((tmp_path / "chart.html").as_uri())
    reader.page.wait_for_selector("body.ready")
    still = reader.charts()
    reader.page.locator(".updatemenu-button").first.click()
    reader.page.wait_for_function(
        f"document.querySelector('.chart').layout.sliders[0].active > {frame + 2}"
    )
    assert reader.charts() != still
    assert reader.faults() == []


def test_presenter_view_fills_a_projector_and_an_equation_copies(server, new_visitor):
    visitor = new_visitor(
        viewport={"width": 1280, "height": 720},
        color_scheme="dark",
        permissions=["clipboard-read"],
    ).open(f"{server.url}/mean_reversion?kappa=1.5")
    page = visitor.page
    page.click(".st-key-equation .katex-html")
    assert page.evaluate("navigator.clipboard.readText()") == equation(page.locator("body"))

    press(page, "present")
    page.wait_for_function("document.querySelector('.main-svg')?.clientHeight > 480")
    visitor.settle()
    assert page.evaluate("location.search") == "?kappa=1.5&present=1"
    chart = page.locator(".js-plotly-plot").bounding_box()
    assert (
        680
        < chart["y"] + chart["height"]
        <= 720
        <= page.locator(".st-key-takeaway").bounding_box()["y"]
    )
    assert not page.locator("[data-testid=stSidebar]").is_visible()
    ink = "getComputedStyle(document.querySelector('.xtitle')).fill"
    assert page.evaluate(ink) == page.evaluate(
        "getComputedStyle(document.querySelector('h1')).color"
    )


def test_a_link_works_inside_another_site(server, new_visitor, tmp_path):
    visitor = new_visitor().open(f"{server.url}/mean_reversion?model=cir")
    press(visitor.page, "share")
    code = visitor.page.locator("[role=dialog] code.language-html").text_content()
    (tmp_path / "course.html").write_text(f"<!doctype html><h1>Week 3</h1>{code}", "utf-8")
    student = new_visitor().page
    student.goto((tmp_path / "course.html").as_uri())
    inside = student.frame_locator("iframe")
    expect(inside.locator(".st-key-takeaway")).to_have_text(
        [visitor.page.inner_text(".st-key-takeaway")]
    )
    inside.locator(".st-key-mean_reversion-model").get_by_text("Vasicek").click()
    expect(inside.locator(".st-key-equation annotation", has_not_text="sqrt")).to_have_count(1)
