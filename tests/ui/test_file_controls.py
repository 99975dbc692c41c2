"""The shared "Your file" tab, without a browser."""

import numpy as np
import pytest

from shortrate_core.checks import InputError
from shortrate_ui.blocks import Buttons, Notice, Table
from shortrate_ui.file_controls import (
    FILE,
    FILE_CONTROLS,
    FILE_MORE,
    file_curve,
    file_questions,
    file_table,
    file_view,
    reading,
)
from shortrate_ui.page import Page
from shortrate_ui.uploads import File

SMALL = b"Date,Rate\n2024-01-02,0.71\n2024-01-03,0.69\n"
PANEL = b"Date,3M,10Y\n2024-01-02,5.3,3.9\n2024-01-03,5.2,4\n"
page = Page("mean_reversion")
page.view("file", "Your file", FILE_CONTROLS, more=FILE_MORE)(file_view)


def with_file(data, **settings):
    return page.at(file=File("rates.csv", data), **settings)


def test_with_no_file_the_sample_is_called_made_up():
    s = page.at()
    assert (file_table(s), file_curve(s), file_questions(s)) == (None, None, [])
    assert "made-up" in page.draw(s).takeaway
    assert s.relevant([*FILE_CONTROLS, *FILE_MORE]) == [FILE]


def test_a_button_answers_a_question():
    notice, buttons = file_questions(with_file(SMALL))
    assert (type(notice), type(buttons)) == (Notice, Buttons)
    s = with_file(SMALL, **buttons.actions["Decimals"])
    assert (file_table(s).columns["Rate"][0], file_questions(s)) == (0.71, [])


def test_par_or_zero_is_asked_only_where_a_curve_is_used():
    s = with_file(PANEL)
    assert not file_questions(s)
    assert file_questions(s, curve=True)
    assert file_curve(with_file(PANEL, file_kind="zero")).kind == "zero"


def test_lost_rows_are_shown_beside_the_numbers():
    (notice,) = file_questions(with_file(PANEL + b"2024-13-01,5.1,4\n"))
    assert "first row 4" in notice.text


def test_every_override_follows_the_file_and_gives_a_view():
    s = with_file(PANEL)
    assert s.controls.keys() - {"view", "file"} <= set(FILE.reading)
    for key in s.controls.keys() & set(FILE.reading):
        for option in list(s.controls[key].options)[:6]:
            assert page.draw(with_file(PANEL, **{key: option})).takeaway


def test_columns_follow_an_earlier_choice():
    file = b"Date,Kind,Bid,Ask\n2024-01-02,A,4.1,4.2\n2024-01-02,B,5.1,5.2\n"
    s = with_file(file, file_value_column="Ask", file_column="B")
    assert file_table(s).series()[1] == pytest.approx([0.052])
    s = with_file(PANEL, file_header_row="0", file_column="10Y")
    assert (file_table(s).default_column, s.problems) == ("Column 2", [])


def test_a_file_is_read_once(monkeypatch):
    calls, read = [], reading.read_file
    monkeypatch.setattr(reading, "read_file", lambda data: calls.append(data) or read(data))
    file = File("rates.csv", PANEL)
    for _ in range(3):
        page.draw(page.at(file=file))
    assert calls == [PANEL]


def test_a_path_is_only_text(tmp_path):
    (tmp_path / "rates.csv").write_bytes(PANEL)
    s = with_file(str(tmp_path / "rates.csv").encode())
    assert "not read" in page.draw(s).takeaway
    with pytest.raises(InputError, match="No column of dates"):
        file_table(s)


def test_a_single_curve_is_not_a_history():
    s = with_file(b"Tenor,Zero rate\n1Y,4.1\n2Y,4.2\n")
    assert "one curve of zero rates" in page.draw(s).takeaway
    with pytest.raises(InputError, match="needs a history"):
        file_table(s)


def test_headings_stay_text():
    view = page.draw(with_file(SMALL.replace(b"Rate", b"<b>[x](y)</b>")))
    assert view.blocks[-1].still.traces[0]["name"] == "&lt;b&gt;[x](y)&lt;/b&gt;"
    tables = "".join(block.markdown() for block in view.details if isinstance(block, Table))
    assert "<b>" not in tables
    assert "[x]" not in tables


def test_a_long_history_is_thinned_but_keeps_its_outlier():
    dates = np.datetime64("1970-01-01") + np.arange(10_000)
    rows = "".join(f"{date},{19.5 if i == 4321 else 4.5}\n" for i, date in enumerate(dates))
    drawn = page.draw(with_file(rows.encode())).blocks[-1].still.traces[0]["y"]
    assert (len(drawn) <= 3002, drawn.max()) == (True, 19.5)


def test_rates_for_a_month_can_be_declared_on_the_page():
    key = next(key for key in with_file(PANEL).controls if key.endswith("period"))
    monthly = file_table(with_file(PANEL, **{key: "month"}))
    assert monthly.columns["10Y"] == pytest.approx([12 * 0.039, 12 * 0.04])
