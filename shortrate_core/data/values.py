"""Cells as numbers: decimal and thousands marks, signs, units, footnote marks and gaps."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.data.report import OPTIONS, Report

_NUMBER = re.compile(
    r"(?P<sign>[-+(]?) ?(?P<lead>%?)(?P<digits>\d+(?:[.,]\d*)?|[.,]\d+"
    r"|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"
    r"|[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d*)?)"
    r"(?P<power>e[-+]?\d{1,2})? ?(?:(?P<unit>%|bps?)(?: ?p\.? ?a\.?)?)?(?P<close>[-)]?)"
    r"(?: ?(?:\*{1,3}|†|[pre]|\([a-z]\)|\[\w\]))?",
    re.ASCII,
)
_PLAIN = re.compile(r"-?(?:[1-9]\d{0,2}([.,])\d{3}|\d{1,15}(?:([.,])\d{1,20})?)", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GAP = re.compile(
    r"[-.:?*_ ]*|n[./]? ?[acde]\.?|nan|null|none|nil|missing|no data|x|#.*|(bank )?holiday|closed"
)
# Codes for a missing value, which no rate in any unit is likely to equal.
_GAP_CODES = (-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)
_SIGNS = str.maketrans("−–—‐‑▲△’", "-------'", '"=')
_SUPERSCRIPTS = str.maketrans("", "", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column as written, NaN in gaps. `unit` is what its cells say, such as by a % sign."""

    values: Array
    unit: str | None
    unread: list[int]
    # Whether only some of the cells carry the unit.
    partly: bool = False
    # A cell like 1,234 whose mark nothing in the file settles, and the decimal mark assumed.
    doubt: tuple[str, str] | None = None

    @property
    def count(self) -> int:
        return int(np.isfinite(self.values).sum())

    @property
    def numeric(self) -> bool:
        return self.count > 0 and self.count >= len(self.unread)


def fold(text: str) -> str:
    """Text in lower case, with ordinary digits, spaces and signs."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_SUPERSCRIPTS))
    return " ".join(text.translate(_SIGNS).lower().split()).lstrip("'")


def _match(cell: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(fold(cell)) if len(cell) < 50 else None
    if match and (match["sign"] == "(") != (match["close"] == ")"):
        return None
    return match


def is_number(cell: str) -> bool:
    return _match(cell) is not None


def is_gap(cell: str) -> bool:
    return _GAP.fullmatch(fold(cell)) is not None


def _mark(digits: str) -> str:
    """The decimal mark that these digits prove, or "" where they prove nothing."""
    marks = [c for c in digits if c in ".,"]
    if not marks or _EITHER.fullmatch(digits):
        return ""
    if marks.count(marks[-1]) > 1:
        return "," if marks[-1] == "." else "."
    return marks[-1]


def read_numbers(
    columns: Mapping[int, Sequence[str]], decimal: str | None, report: Report
) -> dict[int, Numbers]:
    """Columns of cells as numbers. A cell like 1,234 is read as its column, or the file, shows."""
    parsed = {j: _Column(cells) for j, cells in columns.items()}
    proved = set().union(*(column.marks for column in parsed.values()))
    doubtful = [cell for column in parsed.values() for cell in column.doubtful]
    # A workbook stores its numbers with a point, whatever its text cells use.
    separator = report.found.get("Separator")
    stored = separator is None
    mark = decimal or (min(proved) if len(proved) == 1 else None)
    unsettled = not decimal and not proved
    if unsettled and (commas := [cell for cell in doubtful if "," in cell]):
        mark = "," if len(commas) == len(doubtful) or separator != "comma" else "."
    both = len(proved) == 2 and not decimal
    report.found["Decimal mark"] = (
        "both points and commas" if both else OPTIONS["decimal"][mark or "."].lower()
    )
    results = {}
    for j, column in parsed.items():
        marks = {decimal} if decimal else column.marks or ({mark} if mark else {".", ","})
        results[j] = column.numbers(marks | {"."} if stored else marks)
        open_cells = [
            c for c in column.doubtful if "," in c or not (stored or separator == "comma")
        ]
        if unsettled and open_cells:
            results[j] = replace(results[j], doubt=(open_cells[0], mark or "."))
    return results


class _Column:
    """Each distinct cell is parsed once."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        self.known: dict[str, float] = {}
        # Cells like 1,234: their mark, and their value if it is a decimal mark.
        self.doubtful: dict[str, tuple[str, float]] = {}
        self.marks: set[str] = set()
        self.units: dict[str, str] = {}
        for cell in dict.fromkeys(cells):
            if plain := _PLAIN.fullmatch(cell):
                value = float(cell.replace(",", "."))
                if plain[1]:
                    self.doubtful[cell] = plain[1], value
                else:
                    self.known[cell] = value
                    self.marks.update(plain[2] or "")
            elif match := _match(cell):
                self._take(cell, match)
            elif is_gap(cell):
                self.known[cell] = np.nan

    def _take(self, cell: str, match: re.Match[str]) -> None:
        if unit := match["unit"] or match["lead"]:
            self.units[cell] = "percent" if unit == "%" else "bp"
        if mark := _mark(match["digits"]):
            self.marks.add(mark)
        if _EITHER.fullmatch(match["digits"]):
            self.doubtful[cell] = match["digits"][-4], _value(match, match["digits"][-4])
        else:
            self.known[cell] = _value(match, mark)

    def numbers(self, marks: set[str]) -> Numbers:
        known = dict(self.known)
        for cell, (mark, value) in self.doubtful.items():
            known[cell] = value if mark in marks else round(1000 * value, 6)
        units = set(self.units.values())
        if len(units) == 2:
            known |= {c: known[c] / 100 for c, unit in self.units.items() if unit == "bp"}
        values = np.array([known.get(cell, np.inf) for cell in self.cells], dtype=float)
        unread = np.flatnonzero(np.isinf(values))
        values[unread] = np.nan
        values[np.isin(values, _GAP_CODES)] = np.nan
        bare = bool(units) and any(abs(v) > 0 and c not in self.units for c, v in known.items())
        return Numbers(values, max(units, default=None), unread.tolist(), bare)


def _value(match: re.Match[str], mark: str) -> float:
    digits = "".join("." if c == mark else c for c in match["digits"] if c == mark or c.isdigit())
    value = float(digits + (match["power"] or ""))
    return -value if match["sign"] == "-" or match["close"] else value
