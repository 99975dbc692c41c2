"""A matrix with maturities on both axes, such as swaption volatilities."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.data import maturities
from shortrate_core.data.layout import cell, cut, headings, note_gaps
from shortrate_core.data.meaning import PER_UNIT, ask_decimal, stated_unit, words
from shortrate_core.data.quotes import is_maturity
from shortrate_core.data.report import OPTIONS, Choices, NoTable, Reading, Report
from shortrate_core.data.sheets import Rows, Source, read_sheet

MAX_SIDE = 200


@dataclass(frozen=True, eq=False)
class QuoteGrid(Reading):
    """`values[i, j]` in decimals, NaN in gaps, at ascending `expiries[i]` and `tenors[j]` in years.

    `unit` is what the file's numbers were taken to be: "bp", "percent" or "decimal".
    """

    expiries: Array
    tenors: Array
    values: Array
    unit: str


def read_grid(source: Source, sheet: str | int | None = None, **overrides: Any) -> QuoteGrid:
    """Read a matrix. The source is as for `read_rates`.

    `unit` and `rows` ("expiry" or "tenor") answer the questions that most such files leave open.
    """
    choices = Choices.of(sheet=sheet, **overrides)
    return read_sheet(source, choices, partial(_grid, choices))


def _top_row(rows: Rows, choices: Choices) -> tuple[int, int]:
    """The row of maturities along the top, and the column of maturities down the side."""
    for i in [choices.header_row - 1] if choices.header_row else range(min(len(rows), 100)):
        if i < len(rows) and sum(map(is_maturity, rows[i][: MAX_SIDE + 5])) > 1:
            below = [row for row in rows[i + 1 : i + 20] if row]
            for j, corner in enumerate(rows[i][: MAX_SIDE + 5]):
                down = sum(is_maturity(cell(row, j)) for row in below[:3])
                if not is_maturity(corner) and 2 * down > len(below[:3]):
                    return i, j
            # Headings that start over the second column leave no corner.
            if below and len(below[0]) > len(rows[i]) and is_maturity(below[0][0]):
                rows[i] = ["", *rows[i]]
                return i, 0
            break
    raise NoTable(
        "No matrix was found. It needs maturities such as 1Y or 6M along the top row and down "
        "the first column."
    )


def _grid(choices: Choices, rows: Rows, report: Report) -> QuoteGrid:
    top, key = _top_row(rows, choices)
    indices = [i for i in range(top + 1, len(rows)) if is_maturity(cell(rows[i], key))]
    if max(len(indices), len(rows[top]) - 1) > MAX_SIDE:
        raise InputError(f"The matrix has over {MAX_SIDE} rows or columns. Keep fewer.")
    header = headings(rows, key, top + 1, Choices(header_row=top + 1))
    table = cut(rows, key, indices, header, "maturity", choices, report)
    columns = []
    for j, column in table.columns.items():
        label = re.sub(r" \(column \d+\)$", "", column.name)
        if is_maturity(label):
            columns.append((label, column))
            note_gaps(table, j, rows, report)
        else:
            report.remarks.append(f"Column {j + 1} was left out: its heading is not a maturity.")
    if not columns:
        raise NoTable("No column of the matrix has both a maturity and numbers.")
    unit, corner = choices.maturity_unit, table.corner
    down = np.array(maturities.axis(table.cells[key], corner, unit, report))
    across = np.array(maturities.axis([label for label, _ in columns], corner, unit, report))
    for years in (down, across):
        distinct, counts = np.unique(years.round(9), return_counts=True)
        if counts.max() > 1:
            raise InputError(
                f"The maturity of {distinct[counts.argmax()]:.4g} years appears twice on one side "
                "of the matrix. Keep one matrix in the file, with each maturity once."
            )
        if not 0 < distinct[0] <= distinct[-1] <= maturities.LONGEST:
            raise InputError(
                "The maturities must be above 0 and at most 100 years. Check their unit."
            )
    values = np.column_stack([column.numbers.values for _, column in columns])
    stated = {stated_unit(column, table.titles) for _, column in columns}
    unit = choices.unit or _unit(values, stated, report)
    for _, column in columns:
        ask_decimal(column, unit, report)
    if (choices.rows or _rows(down, across, corner, report)) == "tenor":
        down, across, values = across, down, values.T
    report.found["Unit"] = OPTIONS["unit"][unit].lower()
    for name, years in (("Expiries", down), ("Swap lengths", across)):
        report.found[name] = f"{len(years)}, from {years.min():.3g} to {years.max():.3g} years"
    values = values[np.ix_(down.argsort(), across.argsort())] / PER_UNIT[unit]
    return QuoteGrid(np.sort(down), np.sort(across), values, unit, report=report)


def _unit(values: Array, stated: set[str | None], report: Report) -> str:
    if len(stated) == 1 and (unit := stated.pop()):
        return unit
    # Normal volatilities are near 70 bp or 0.7%, and Black volatilities near 25% or 0.25.
    usual = float(np.nanmedian(np.abs(values)))
    unit = "bp" if usual > 45 else "percent" if usual > 0.45 else "decimal"
    report.ask(
        "unit", f"The file states no unit, and a typical value is {usual:.3g}. What is it?", unit
    )
    return unit


def _rows(down: Array, across: Array, corner: str, report: Report) -> str:
    """What the rows are. A corner such as "Expiry / Tenor" names the rows first."""
    text = words(corner)
    expiry, tenor = re.search("expir|option", text), re.search("tenor|swap|length", text)
    if expiry and tenor:
        return "expiry" if expiry.start() < tenor.start() else "tenor"
    # Options are quoted from a month, and swaps from a year.
    guess = "tenor" if across.min() < min(down.min(), 1) else "expiry"
    report.ask("rows", "Are the rows the options' expiries, or the lengths of the swaps?", guess)
    return guess
