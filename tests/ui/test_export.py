import csv
import io
import json
import re
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import plotly.graph_objects as go
import pytest

from shortrate_ui import cli, share
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Math, Table
from shortrate_ui.charts import Chart
from shortrate_ui.export.deck import Slide, deck, lesson_deck
from shortrate_ui.export.markup import block_html
from shortrate_ui.export.numbers import chart_csv
from shortrate_ui.export.slide import enlarged, picture
from shortrate_ui.figure import figure
from shortrate_ui.glossary import entries, look_up
from shortrate_ui.lessons.files import write_lesson
from shortrate_ui.lessons.lesson import Lesson, Stop
from shortrate_ui.units import PERCENT, YEARS, plain

HOSTILE = "=1+1 <b>x</b> </script><img src=x> $a$ *b*"


def chart():
    return Chart(Axis("Time", YEARS), Axis("Rate", PERCENT))


def rows(drawn):
    return list(csv.DictReader(io.StringIO(chart_csv(drawn).decode("utf-8-sig"))))


def test_csv_holds_each_point_in_the_units_of_its_axes():
    drawn = chart()
    drawn.paths([0, 1], [[0.01, -0.02], [0.03, 0.0412345678]], "r<sub>t</sub>")
    drawn.clickable([0], [0], [{}])
    for i in drawn.frames("Date", [1, 2], YEARS):
        drawn.points(i, 0.05, "Estimate", errors=0.001)
    table = rows(drawn)
    assert [(r["series"], r["piece"], r["y"]) for r in table[:4]] == [
        ("rt", "1", "1"),
        ("rt", "1", "-2"),
        ("rt", "2", "3"),
        ("rt", "2", "4.12345678"),
    ]
    assert [(r["frame"][:7], r["x"], r["error"]) for r in table[4:]] == [
        ("Date: 1", "0", "0.1"),
        ("Date: 2", "1", "0.1"),
    ]
    assert {(r["x axis"], r["y axis"]) for r in table} == {("Time (years)", "Rate (%)")}


def test_csv_of_a_heat_map_pairs_each_value_with_its_cell():
    drawn = chart()
    drawn.heatmap([1, 2, 3], [0.1, 0.2], np.arange(6).reshape(2, 3), Axis("Count"))
    assert [(r["x"], r["y"], r["z"]) for r in rows(drawn)][2:4] == [
        ("3", "10", "2"),
        ("1", "20", "3"),
    ]


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@x", " =x", "<b>=x</b>"])
def test_a_spreadsheet_takes_no_name_for_a_formula(name):
    drawn = chart()
    drawn.line([0], [-0.01], name)
    assert rows(drawn)[0]["series"].startswith("'")
    assert rows(drawn)[0]["y"] == "-1"


def test_a_picture_shows_the_asked_frame_and_keeps_its_caption_as_text():
    drawn = chart()
    for i in drawn.frames("Date", [1, 2, 3], YEARS):
        drawn.line([0, 1], [0, i], "Line")
    spec = picture(drawn, HOSTILE, HOSTILE, frame=2)
    go.Figure(spec)
    assert spec["data"][0]["y"] == figure(drawn)["frames"][2]["data"][0]["y"]
    caption = spec["layout"]["annotations"][-1]["text"]
    assert caption.startswith("Date: 3")
    assert "<" not in caption + spec["layout"]["title"]["text"]


def test_enlarging_changes_the_style_and_not_the_numbers():
    drawn = chart()
    drawn.bars([1, 2], [0.1, 0.2], width=0.5)
    drawn.line([1, 2], [0.1, 0.2], width=2)
    usual, large = figure(drawn), enlarged(figure(drawn))
    assert large["data"][0] == usual["data"][0]
    assert large["data"][1]["line"]["width"] > 3
    assert large["layout"]["font"]["size"] > 18


def test_blocks_become_html_and_a_users_text_stays_text():
    assert '<span class="math inline">a &lt; b</span>' in block_html("If $a < b$.")
    assert 'text-align:right">1.5%' in block_html(Table(["Name", "Rate"], [["a", "1.5%"]]))
    assert re.findall(r"<(\w+)", block_html(plain(HOSTILE)) + block_html("<img src=x>")) == [
        "p",
        "p",
    ]


def test_a_deck_keeps_every_text_out_of_its_markup():
    drawn = chart()
    drawn.line([0], [0], HOSTILE)
    page = deck(HOSTILE, [Slide(HOSTILE, [Math(HOSTILE), drawn], HOSTILE, HOSTILE, HOSTILE)])
    assert "<img src=x>" not in page
    spec = re.search(r'application/json">(.*?)</script>', page)[1]
    assert json.loads(spec)["data"][0]["name"] == HOSTILE
    assert "url(fonts/" not in page


def test_a_stop_that_its_page_refuses_shows_the_reason():
    stop = Stop("Oops", "mean_reversion", {"model": "cir", "r0": "-0.01"})
    assert "CIR has no negative rates" in lesson_deck(Lesson("A", (stop,)))


def test_a_link_keeps_any_text_and_names_the_room():
    query = {"drift": "κ*(θ - r) + 1 & #x", "zeros": "1_0.1~2_0.2"}
    link = share.link("http://localhost:8501/lab/your_model", query, "192.0.2.7")
    assert link.startswith("http://192.0.2.7:8501/lab/your_model?")
    assert dict(parse_qsl(urlsplit(link).query)) == query
    assert share.link("https://example.org", {}, "localhost") == "https://example.org/"
    assert share.qr_code(link).startswith(b"\x89PNG")
    assert share.qr_code(link + "x" * 3000) is None


def test_the_glossary_finds_a_term_however_it_is_typed():
    for text in ("κ", "kappa", "KAPPA"):
        assert look_up(text)["Symbol"][0][0] == r"**$\kappa$**"
    assert look_up("λ")["Symbol"][0][0] == r"**$\lambda$**"
    assert look_up("hull-white")["Term"][0][0] == "**Hull–White**"
    assert look_up("ito")["Term"][0][0] == "**Itô's lemma**"
    assert look_up("zzz") == {}
    assert len(look_up("")["Term"]) == len(entries()["Term"])


def test_the_deck_command_writes_the_deck_or_says_why_not(tmp_path):
    lesson, output = tmp_path / "a.json", tmp_path / "deck.html"
    content = Lesson("Week 1", (Stop("Pull", "mean_reversion", {"view": "pull"}),))
    lesson.write_bytes(write_lesson(content))
    cli.main(["deck", str(lesson), "-o", str(output)])
    assert output.read_bytes() == lesson_deck(content).encode()
    for arguments, cause in (
        ([tmp_path / "none.json"], "none.json: No such file"),
        ([lesson, "-o", lesson], "overwrite"),
        ([lesson, "-o", tmp_path / "no" / "deck.html"], "deck.html: No such file"),
        ([output], "deck.html: The file is"),
    ):
        with pytest.raises(SystemExit, match=cause):
            cli.main(["deck", *map(str, arguments)])
    assert lesson.read_bytes() == write_lesson(content)
