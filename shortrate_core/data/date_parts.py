"""Dates that a sheet gives in parts: in separate columns, or down the side and along the top."""

import re
from collections.abc import Sequence

from shortrate_core.checks import InputError
from shortrate_core.data import maturities
from shortrate_core.data.dates import MONTHS, is_date, month_of
from shortrate_core.data.layout import cell, check_alignment, transposed
from shortrate_core.data.meaning import words
from shortrate_core.data.report import Choices, Report, short
from shortrate_core.data.sheets import Rows, check_rows
from shortrate_core.data.values import is_number

_PARTS = {
    word: part
    for part, names in {
        "year": "yr jahr année annee año ano anno jaar år rok 年",
        "month": "mo mon mth monat mois mes mês mese maand månad miesiąc 月",
        "quarter": "qtr quartal trimestre kvartal",
        "day": "tag jour día dia giorno dag 日",
        "date": "datum data fecha",
    }.items()
    for word in names.split()
}
_CODED = re.compile(r"M\d\d?|Q\d")
_YEAR = re.compile(r"((?:1[6-9]|2[01])\d\d)(?:\.0|[年년]| ?\W*[pre]?\W*)")
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_COUNTED = re.compile(r"m?(\d\d?)(?:\.0|[月월日일])?")
_QUARTER = re.compile(r"(?:q|t|qtr\.? ?|quarter )([1-4])|([1-4])(?:[qt]|\w\w (?:quarter|qtr\.?))")
# Headings are looked for in this many rows from the top.
_TOP = 50


def join_columns(rows: Rows, report: Report) -> Rows:
    """Columns for the year and the month or quarter, and perhaps the day, become one date."""
    for i, row in enumerate(rows[:_TOP]):
        at = {_PARTS.get(text.lower(), text.lower()): j for j, text in enumerate(row)}
        below = [cell(r, at["period"]) for r in rows[i : i + 3]] if "period" in at else []
        if any(_CODED.fullmatch(text) or _letters(text) in MONTHS for text in below):
            at["month"] = at["period"]
        period = next((at[name] for name in ("month", "quarter") if name in at), None)
        if "year" not in at or period is None or "date" in at:
            continue
        report.remarks.append("The dates were put together from separate columns.")
        parts = [at["year"], period, *([at["day"]] if "day" in at and "month" in at else [])]
        joined = [*rows[:i], ["Date", *(t for j, t in enumerate(row) if j not in parts)]]
        year = ""
        for line in rows[i + 1 :]:
            texts = [cell(line, j).removesuffix(".0") for j in parts]
            # A year is often written only where it starts.
            year = texts[0] = texts[0] or year
            if "month" not in at:
                texts[1] = "Q" + texts[1].lstrip("Qq")
            rest = [text for j, text in enumerate(line) if j not in parts]
            joined.append(["-".join(texts), *rest] if line else [])
        return joined
    return rows


def unfold(rows: Rows, choices: Choices, report: Report) -> Rows:
    """A table of years by months or quarters, or of months by days, becomes one date a row."""
    for i, row in enumerate(rows[:_TOP]):
        if len(row) > 2 and len(rows) - i < _TOP and all(map(_YEAR.fullmatch, row[1:])):
            turned = [*rows[:i], *transposed(rows[i:])]
            if unfolded := _unfolded(turned, i, choices, report):
                return unfolded
        if unfolded := _unfolded(rows, i, choices, report):
            return unfolded
    return rows


def _periods(headings: Sequence[str]) -> tuple[str, dict[int, int]]:
    """What some headings count, and for each of their columns the number of its period."""
    texts = [words(text).rstrip(".") for text in headings]
    named = {j: MONTHS[t] for j, text in enumerate(headings) if (t := _letters(text)) in MONTHS}
    if len(set(named.values())) > 2:
        return "month", named
    if (at := "".join(t if len(t) == 1 else " " for t in texts).find("jfmamjjasond")) >= 0:
        return "month", {at + k: k + 1 for k in range(12)}
    quarters = {j: int(m[1] or m[2]) for j, t in enumerate(texts) if (m := _QUARTER.fullmatch(t))}
    if list(quarters.values()) == [1, 2, 3, 4]:
        return "quarter", quarters
    counted = {j: int(m[1]) for j, t in enumerate(texts) if (m := _COUNTED.fullmatch(t))}
    roman = {j: _ROMAN.index(t) + 1 for j, t in enumerate(texts) if t in _ROMAN}
    for period, numbers, last in (
        ("month", roman, 12),
        ("quarter", roman, 4),
        ("numbered month", counted, 12),
        ("numbered day", counted, 31),
    ):
        if list(numbers.values()) == list(range(1, last + 1)):
            return period, numbers
    return "", {}


def _letters(text: str) -> str:
    return words(text).rstrip(".").translate(str.maketrans("äéûçń", "aeucn"))


def _stem(label: str, period: str) -> str | None:
    """The start of a date, to which the number of the period is added."""
    if period == "day":
        month = month_of(label)
        return month and f"{month}-"
    year = _YEAR.fullmatch(label)
    return year and year[1] + ("-Q" if period == "quarter" else "-")


def _unfolded(rows: Rows, top: int, choices: Choices, report: Report) -> Rows | None:
    kind, periods = _periods(rows[top][:100])
    numbered, _, period = kind.rpartition(" ")
    above = words(" ".join(text for row in rows[: top + 1] for text in row))
    if not periods or numbered and (choices.maturity_unit or maturities.HEADING.search(above)):
        return None
    first = min(periods)
    filled = [i for i in range(top + 1, len(rows)) if any(map(is_number, rows[i][first:]))]
    sides = [j for j in range(first) if any(_stem(cell(rows[i], j), period) for i in filled[:3])]
    in_order = list(periods.values()) == sorted(set(periods.values()))
    if not sides or not in_order:
        dated = any(is_date(text) for i in filled[:3] for text in rows[i][:first])
        if filled and first and not numbered and not dated:
            raise InputError(
                f"Row {top + 1} has a column for each {period}, but the year of each cell is not "
                "clear. Start each row with its calendar year and put the columns in calendar "
                "order, or give each row one full date and one rate."
            )
        return None
    stems = {i: stem for i in filled if (stem := _stem(cell(rows[i], sides[-1]), period))}
    if period == "day" and len(set(stems.values())) < len(stems):
        return None
    check_rows(len(stems) * len(periods))
    extra = [text for text in rows[top][max(periods) + 1 :] if text]
    # The last year may be unfinished, unless an average follows that would slip into its gap.
    whole = list(stems) if extra else sorted(stems, key=stems.__getitem__)[:-1]
    if whole:
        check_alignment([rows[i] for i in whole], whole, rows[top], report)
    labels = [j for j in range(first) if j != sides[-1]]
    # The corner may state the unit, so it is kept as a title.
    corner = [text for text in [cell(rows[top], sides[-1])] if " " in text or "%" in text]
    newest_first = min(stems.values()) != stems[min(stems)]
    unfolded: Rows = [*rows[:top], corner, ["Date", *(rows[top][j] for j in labels), "Rate"]]
    for i, row in enumerate(rows[top + 1 :], top + 1):
        if i not in stems:
            unfolded.append([" ".join(row)] if row == rows[top] else row)
            continue
        for j, number in sorted(periods.items(), reverse=newest_first):
            date = f"{stems[i]}{number:0{1 if period == 'quarter' else 2}}"
            if cell(row, j) and (is_date(date) or is_number(row[j])):
                unfolded.append([date, *(row[k] for k in labels), row[j]])
    report.remarks.append(
        f"The file has a cell for each {period} of each {'month' if period == 'day' else 'year'}. "
        "They were read as one series, so rows here count its cells."
        + (f" “{short(', '.join(extra))}” was left out." if extra else "")
        + (" If the numbered headings are maturities, choose their unit." if numbered else "")
    )
    return unfolded
