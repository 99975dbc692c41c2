"""The slips of the BDT exercises, made as a student would make them from the printed tree."""

import pytest

from shortrate_ui.practice.topics.bdt_tree import kinds


@pytest.mark.parametrize(("row", "path"), [(1, "up and then down."), (2, "down and then up.")])
def test_a_state_price_from_one_path_is_told_that_the_other_is_missing(row, path):
    for seed in range(1, 21):
        exercise = kinds["state_price"].exercise(seed)
        rows = exercise.question[1].rows
        today, then = (float(cell.rstrip("%")) / 100 for cell in (rows[2][1], rows[row][2]))
        mark = exercise.answer.mark(f"{0.25 / (1 + today) / (1 + then):.4f}")
        assert not mark.right
        assert mark.comment.startswith(f"That is {path}")
