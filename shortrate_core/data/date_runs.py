"""Dates that only their neighbours explain, written out in full before the table is read."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from shortrate_core.data.dates import is_date, is_numeric_date, written_day
from shortrate_core.data.layout import DATE_HEADING, cell
from shortrate_core.data.meaning import words
from shortrate_core.data.report import Report
from shortrate_core.data.sheets import Rows
from shortrate_core.data.values import is_gap, is_number

_YEAR = re.compile(r"(?<!\d)((?:1[6-9]|2[01])\d\d)(?!\d)[年년]?")
_LETTER = re.compile(r"[^\W\d]")
_TENOR_CODE = re.compile(r"[MmTt]\d+")
_QUARTER = re.compile(r"([12]\d{3})(?:[.:]?0?|[-/])([1-4])")
_YEAR_MONTH = re.compile(r"([12]\d{3})\.([1-9]|1[0-2])")
_MONTH_YEAR = re.compile(r"(0?[1-9]|1[0-2])\.([12]\d{3})")
_LEADING = re.compile(r"(?:([12]\d{3}) ?[-./ ] ?)?(0?[1-9]|1[0-2])\.?")
_TWO_YEARS = re.compile(r"([12]\d{3})[-/–](\d\d|\d{4})")
_PACKED = re.compile(r"(\d\d?)(\d\d)((?:19|20)\d\d)")
_SIX = re.compile(r"(\d\d)(\d\d)(\d\d)")
# A spelling is judged on this many rows from the top.
_TOP = 80
# It has a 29 February.
_ANY_YEAR = 2000

Spelling = Callable[[str], str | None]


def write_out(rows: Rows, report: Report) -> Rows:
    """The rows, with any such dates in the first column, or under a heading for dates, in full."""
    rows = _beside_years(rows, report)
    top = [row for row in rows[:_TOP] if row]
    titled = {
        j
        for row in top[:20]
        for j, text in enumerate(row[:10])
        if DATE_HEADING.fullmatch(words(text))
    }
    for j in sorted({0} | titled):
        cells = [row[j] for row in top if cell(row, j) and _has_number(row, j)]
        ways = (_carried_years, _numbered_periods, _respelled)
        if changed := next(filter(None, (way(rows, j, cells) for way in ways)), None):
            i = min(changed)
            report.remarks.append(
                f"The dates were made out from the whole column: {rows[i][j]} in row {i + 1} "
                f"was read as {changed[i]}."
            )
            return [
                (*row[:j], changed[i], *row[j + 1 :]) if i in changed else row
                for i, row in enumerate(rows)
            ]
        if cells and _dated_once(top, j):
            report.remarks.append("A row with no date of its own was given the date above it.")
            return _filled_down(rows, j)
    return rows


def _dated_once(top: Rows, j: int) -> bool:
    """Whether a date heads each group of labelled rows, as merged cells leave it."""
    body = [row for row in top if _has_number(row, j)]
    blank = [row for row in body if not cell(row, j)]
    dated = sum(is_date(cell(row, j)) for row in body) if blank else 0
    return 1 < dated <= len(blank) + 1 > 2 and all(map(_is_labelled, blank))


def _is_labelled(row: Sequence[str]) -> bool:
    texts = [text for text in row[:60] if not is_number(text) and not is_gap(text)]
    return bool(texts) and not any(map(is_date, texts))


def _filled_down(rows: Rows, j: int) -> Rows:
    filled: Rows = []
    date = ""
    for row in rows:
        if text := cell(row, j):
            date = text if is_date(text) else ""
        elif date and len(row) > j and _has_number(row, j) and _is_labelled(row):
            row = (*row[:j], date, *row[j + 1 :])
        filled.append(row)
    return filled


def _has_number(row: Sequence[str], j: int) -> bool:
    return any(k != j and is_number(text) for k, text in enumerate(row[:60]))


def _in_year(text: str, year: int) -> str:
    return f"{year}年{text}" if "月" in text or "월" in text else f"{year} {text}"


def _is_yearless(text: str) -> bool:
    """Whether a cell such as Feb, Q2 or 5 Feb needs only a year to be a date."""
    return bool(_LETTER.search(text)) and is_date(_in_year(text, _ANY_YEAR))


def _beside_years(rows: Rows, report: Report) -> Rows:
    """Years in the first column and months or quarters in the second, under any headings."""

    def pair(row: Sequence[str]) -> bool:
        if len(row) < 3 or not _YEAR.fullmatch(row[0]) or _TENOR_CODE.fullmatch(row[1]):
            return False
        return _is_yearless(row[1]) and not any(map(is_date, row[2:60]))

    if not any(map(pair, rows[:_TOP])):
        return rows
    body = [row for row in rows[:_TOP] if _has_number(row, 0)]
    # Between spaces, a row with no year has no empty cell either.
    spaced = report.found.get("Separator") == "spaces"
    if 2 * sum(_is_yearless(row[1 if not spaced or pair(row) else 0]) for row in body) <= len(body):
        return rows
    widest = max(map(len, body))
    return [
        (" ".join(row[:2]).strip(), *row[2:])
        if row and (not spaced or len(row) == widest or pair(row))
        else row
        for row in rows
    ]


def _carried_years(rows: Rows, j: int, cells: list[str]) -> dict[int, str]:
    """2020 Nov, Dec, 2021 Jan, Feb: a year holds until the next, or until the months turn over."""
    short = [text for text in cells if not _YEAR.search(text) and _is_yearless(text)]
    # Dec 31 is December 1931, unless the dates that have a year have a day too.
    rests = [_YEAR.sub("", text).strip(" ,-") for text in cells if _YEAR.search(text)]
    daily = any(re.search(r"\d", rest) and _is_yearless(rest) for rest in rests)
    if all(is_date(text) and not daily for text in short):
        return {}
    # Each run is a stretch of rows with no other text: its row, any year, and any day of the year.
    runs: list[list[tuple[int, int | None, int | None]]] = [[]]
    for i, row in enumerate(rows):
        text = cell(row, j)
        if year := _YEAR.fullmatch(text):
            runs[-1].append((i, int(year[1]), None))
        elif _YEAR.search(text) and (day := written_day(text)):
            runs[-1].append((i, day.year, day.timetuple().tm_yday))
        elif _is_yearless(text) and (daily or not is_date(text)):
            day = written_day(_in_year(text, _ANY_YEAR))
            runs[-1].append((i, None, day.timetuple().tm_yday if day else None))
        elif text:
            runs.append([])
    years = {i: year for run in runs for i, year in _years_of(run).items()}
    return {i: _in_year(rows[i][j], year) for i, year in years.items()}


def _years_of(run: list[tuple[int, int | None, int | None]]) -> dict[int, int]:
    stated = [year for _, year, _ in run if year]
    if not stated:
        return {}
    days = [day for _, _, day in run if day]
    rise = stated[-1] - stated[0] or sum((a < b) - (a > b) for a, b in pairwise(days))
    way = -1 if rise < 0 else 1
    first = next(k for k, (_, year, _) in enumerate(run) if year)
    if first and run[first][2] is None:
        # A year that follows its months may head the next ones, or sum up the last.
        return {}
    years = {}
    for part, sign in ((run[first:], way), (run[first::-1], -way)):
        year, last = 0, None
        for i, own, day in part:
            if own:
                year = own
            else:
                # A short step back is a row out of order, and not a new year.
                year += sign * bool(last and day and sign * (last - day) > 170)
                years[i] = year
            last = day
    return years


def _numbered_periods(rows: Rows, j: int, cells: list[str]) -> dict[int, str]:
    """2020.11, 12, 2021.1, 2: the number of a month or quarter, with its year only at times."""
    found = [match for text in cells if (match := _LEADING.fullmatch(text))]
    bare = sum(not match[1] for match in found)
    if 2 * bare < len(found) or 2 * len(found) <= len(cells) or not found[0][1]:
        return {}
    periods, year = {}, ""
    for i, row in enumerate(rows):
        if match := _LEADING.fullmatch(cell(row, j)):
            if year := match[1] or year:
                periods[i] = int(year), int(match[2])
        elif cell(row, j):
            year = ""
    counts = [4 * y + n for y, n in periods.values()]
    if len(counts) > 4 and max(n for _, n in periods.values()) == 4 and _steps_by(counts, 1):
        return {i: f"{y}-Q{n}" for i, (y, n) in periods.items()}
    regular = _steps_by([12 * y + n for y, n in periods.values()], 1, 3)
    return {i: f"{y}-{n:02}" for i, (y, n) in periods.items() if regular}


def _respelled(rows: Rows, j: int, cells: list[str]) -> dict[int, str]:
    cells = list(dict.fromkeys(text for text in cells if text[0].isdigit()))
    spelling = _spelling(cells) if len(cells) > 2 else None
    if spelling is None:
        return {}
    return {i: text for i, row in enumerate(rows) if (text := spelling(cell(row, j)))}


def _spelling(cells: list[str]) -> Spelling | None:
    """What turns figures such as 1999.4 or 12.1999 into dates, if all of them follow one rule."""

    def parts(pattern: re.Pattern[str]) -> list[list[int]]:
        found = [match for text in cells if (match := pattern.fullmatch(text))]
        return [[*map(int, match.groups())] for match in found] * (len(found) == len(cells))

    def rewritten(pattern: re.Pattern[str], form: str) -> Spelling:
        return lambda text: (match := pattern.fullmatch(text)) and form.format(*match.groups())

    quarters = parts(_QUARTER)
    if len(quarters) > 4 and _steps_by([4 * y + q for y, q in quarters], 1):
        return rewritten(_QUARTER, "{}-Q{}")
    months = parts(_YEAR_MONTH)
    if any(m > 9 for _, m in months) and _steps_by([12 * y + m for y, m in months], 1):
        return rewritten(_YEAR_MONTH, "{}-{:0>2}")
    if _steps_by([12 * y + m for m, y in parts(_MONTH_YEAR)], 1, 3):
        return rewritten(_MONTH_YEAR, "{1}-{0:0>2}")
    spans = parts(_TWO_YEARS)
    if spans and all((first + 1 - second) % 100 == 0 for first, second in spans):
        return rewritten(_TWO_YEARS, "{}")
    for pattern in (_PACKED, _SIX):
        spelling = rewritten(pattern, "{}.{}.{}")
        dates = parts(pattern) and all(is_date(spelling(text) or "") for text in cells)
        if dates and sum(map(is_numeric_date, cells)) < 0.9 * len(cells):
            return spelling
    return None


def _steps_by(counts: list[int], *steps: int) -> bool:
    return any(
        sum(abs(b - a) == step for a, b in pairwise(counts)) >= 0.9 * (len(counts) - 1) > 0
        for step in steps
    )
