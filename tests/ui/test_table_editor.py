import pytest

from shortrate_core import InputError
from shortrate_ui.controls import Column, EditableTable
from shortrate_ui.frame.widgets import apply_edits
from shortrate_ui.units import PERCENT, YEARS

ROWS = ((1, 0.01), (2, 0.02))
TABLE = EditableTable("t", "T", ROWS, (Column("Time", 0, 9, YEARS), Column("Rate", -1, 1, PERCENT)))


def typed(text):
    edits = {"edited_rows": {"0": {"column1": text}}, "deleted_rows": [], "added_rows": []}
    return apply_edits(TABLE, ROWS, edits)[0][1]


@pytest.mark.parametrize(
    ("text", "value"),
    [("5", 0.05), ("5%", 0.05), (" 5,5 % ", 0.055), ("−1", -0.01), ("", None), (None, None)],
)
def test_a_cell_is_read_as_people_write_it(text, value):
    assert typed(text) == value


@pytest.mark.parametrize("text", ["rubbish", "1e999", "NaN", "1,250", "1,250%", "%", "5 y"])
def test_rubbish_is_refused_by_name(text):
    with pytest.raises(InputError, match=f"Rate must be a number.*{text}"):
        typed(text)


def test_edits_deletions_and_additions_combine():
    edits = {
        "edited_rows": {1: {"column0": "3y"}},
        "deleted_rows": [0],
        "added_rows": [{"column0": "4"}],
    }
    assert apply_edits(TABLE, ROWS, edits) == ((3, 0.02), (4, None))
