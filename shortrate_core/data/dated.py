"""Finding the dates of a table, and turning one row per date and series into columns."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.data import maturities
from shortrate_core.data.dates import Dates, is_date, is_numeric_date, read_dates
from shortrate_core.data.layout import (
    DATE_HEADING,
    Table,
    cell,
    cut,
    first_row,
    headings,
    note_gaps,
    sample,
    transposed,
)
from shortrate_core.data.meaning import Column, likeness, words
from shortrate_core.data.report import Choices, NoTable, Report, named, short
from shortrate_core.data.sheets import MAX_CELLS, MAX_COLUMNS, Rows
from shortrate_core.data.values import Numbers, is_number

_NOT_OBSERVED = re.compile(r"maturit|expir|publi|updat|realtime|revis|issue|\bend date")
_REMARK = re.compile(r"flag|status|note|comment|revis|conf|source")
_PARTS = {
    word: part
    for part, names in {
        "year": "jahr année annee año ano anno jaar år rok 年",
        "month": "monat mois mes mês mese maand månad miesiąc 月",
        "quarter": "quartal trimestre kvartal",
        "day": "tag jour día dia giorno dag 日",
        "date": "datum data fecha",
    }.items()
    for word in names.split()
}
_CODED = re.compile(r"M\d\d?|Q\d")
# Dates are looked for in this many columns from the left.
_WIDTH = 60


def dated_table(rows: Rows, choices: Choices, report: Report) -> tuple[Rows, Table, Dates]:
    """The sheet with its dates running down, the table in it, and the date of each row."""
    rows = _join_date_parts(rows, report)
    keys = _date_columns(rows)
    across = max(sum(map(is_date, set(row[:200]))) for row in rows[:30])
    down = max((count for count, _ in keys.values()), default=0)
    if (across > max(down, 2) or not keys) and len(rows) <= MAX_COLUMNS:
        turned = transposed(rows)
        turned_keys = _date_columns(turned)
        if any(count > max(down, 1) for count, _ in turned_keys.values()):
            rows, keys = turned, turned_keys
            report.remarks.append("The dates run across the file, so rows here are its columns.")
    if not keys:
        example = short(" | ".join(rows[min(len(rows) - 1, len(rows) // 2)] or rows[-1]))
        raise NoTable(
            f"No column of dates was found; a typical row is “{example}”. Give each row a date, "
            "such as 2024-01-31, and a rate."
        )
    key = max(keys, key=lambda j: keys[j][0])
    start = first_row(rows, key, keys[key][1], choices)
    header = headings(rows, key, start, choices)
    names = header[1]
    keys = {j: found for j, found in keys.items() if j < len(names)}
    report.offered["date_column"] = [names[j] for j in keys]
    if choices.date_column is not None:
        key = list(keys)[named("column of dates", choices.date_column, [names[j] for j in keys])]
    else:
        full = [j for j in keys if keys[j][0] >= 0.8 * keys[key][0]]
        key = _observation_dates(rows[start:], full, names, report)
    numeric = keys[key][1] is not is_date
    dates = read_dates([cell(r, key) for r in rows[start:]], choices.date_order, numeric, report)
    valid = np.flatnonzero(~np.isnat(dates))
    if not valid.size:
        raise InputError("No date can be read in the chosen order. Choose another order of dates.")
    example = cell(rows[start + valid[0]], key)
    reading = "" if example == str(dates[valid[0]]) else f", where {example} is {dates[valid[0]]}"
    report.found["Date column"] = names[key] + reading
    table = cut(rows, key, (start + valid).tolist(), header, "date", choices, report)
    return rows, _own_block(table, key, list(keys), report), dates[valid]


def _own_block(table: Table, key: int, keys: list[int], report: Report) -> Table:
    """Where tables stand side by side, each with its own dates, the columns of the chosen one."""
    others = [
        j
        for j in keys
        if table.cells[j] != table.cells[key]
        and any(min(j, key) < k < max(j, key) and k not in keys for k in table.columns)
        and not _NOT_OBSERVED.search(words(table.names[j]))
    ]
    end = min((j for j in others if j > key), default=len(table.names))
    start = key if any(j < key for j in others) else -1
    own = {j: column for j, column in table.columns.items() if start < j < end}
    if not own or len(own) == len(table.columns):
        return table
    report.remarks.append(
        "The file has tables side by side, each with its own dates. One was read; choose "
        "another column of dates for another."
    )
    return replace(table, columns=own)


def _date_columns(rows: Rows) -> dict[int, tuple[int, Callable[[str], bool]]]:
    """For each column that holds dates, how many there are in a sample, and the test for one."""
    found: dict[int, tuple[int, Callable[[str], bool]]] = {}
    body = sample(rows)
    numbered = [row for row in body if any(map(is_number, row[:200]))]
    written = sum(any(map(is_date, row[:_WIDTH])) for row in numbered) > len(numbered) / 2
    for j in range(min(_WIDTH, max(map(len, body)))):
        cells = [cell(row, j) for row in body]
        titled = any(DATE_HEADING.fullmatch(words(cell(row, j))) for row in rows[:50])
        test: Callable[[str], bool] = is_date
        count = sum(map(test, cells))
        if titled or (not written and (j == 0 or _are_years(cells))):
            figures = [text for text in cells if is_numeric_date(text)]
            ordered = figures in (sorted(figures), sorted(figures, reverse=True))
            if (titled or ordered) and len(figures) > max(count, len(numbered) / 2):
                test, count = is_numeric_date, len(figures) + count
        if count:
            found[j] = count, test
    # A date in a title does not make a column of dates.
    return {
        j: (n, test)
        for j, (n, test) in found.items()
        if n > 1 or len(numbered) < 3 or j == 0 and any(test(r[0]) for r in numbered)
    }


def _are_years(cells: list[str]) -> bool:
    years = [text for text in cells if is_number(text)]
    return len(set(years)) > 2 and all(re.fullmatch(r"(19|20)\d\d", text) for text in years)


def _observation_dates(body: Rows, keys: list[int], names: list[str], report: Report) -> int:
    """Of several columns of dates, the one that says when the rate was observed."""
    observed = [j for j in keys if not _NOT_OBSERVED.search(words(names[j]))]
    if not observed and maturities.HEADING.search(words(names[keys[0]])):
        raise NoTable(
            f"The dates in “{short(names[keys[0]])}” look like maturities, not a history. For a "
            "curve, give each maturity in years, or as a label such as 3M."
        )
    keys = observed or keys
    distinct = {j: len({cell(row, j) for row in body}) for j in keys}
    return max(keys, key=lambda j: distinct[j] >= max(distinct.values()) / 2)


def _join_date_parts(rows: Rows, report: Report) -> Rows:
    """Columns for the year and the month or quarter, and perhaps the day, become one date."""
    for i, row in enumerate(rows[:50]):
        at = {_PARTS.get(text.lower(), text.lower()): j for j, text in enumerate(row)}
        if "period" in at and any(_CODED.fullmatch(cell(r, at["period"])) for r in rows[i : i + 3]):
            at["month"] = at["period"]
        period = next((at[name] for name in ("month", "quarter") if name in at), None)
        if "year" not in at or period is None or "date" in at:
            continue
        report.remarks.append("The dates were put together from separate columns.")
        parts = [at["year"], period, *([at["day"]] if "day" in at and "month" in at else [])]
        joined = [*rows[:i], ["Date", *(t for j, t in enumerate(row) if j not in parts)]]
        for line in rows[i + 1 :]:
            texts = [cell(line, j).removesuffix(".0") for j in parts]
            if "month" not in at:
                texts[1] = "Q" + texts[1].lstrip("Qq")
            rest = [text for j, text in enumerate(line) if j not in parts]
            joined.append(["-".join(texts), *rest] if line else [])
        return joined
    return rows


def pivot(
    table: Table, dates: Dates, rows: Rows, choices: Choices, report: Report
) -> tuple[list[Column], dict[str, np.ndarray], str] | None:
    """For a table in long format: a column for each series, its rows, and the series' heading."""
    keys = _series_columns(table, dates, choices, report)
    candidates = {j: column for j, column in table.columns.items() if j not in keys}
    if not keys or not candidates:
        return None
    names = report.offered["value_column"] = [column.name for column in candidates.values()]
    ranks = {j: likeness(column) for j, column in candidates.items()}
    best = [j for j in ranks if ranks[j] == max(ranks.values())]
    if choices.value_column is not None:
        best = [list(candidates)[named("column of numbers", choices.value_column, names)]]
    source = candidates[best[0]]
    if len(best) > 1:
        text = "Several columns could hold the rates. Which one does?"
        report.ask("value_column", text, source.name, [table.names[j] for j in best])
    note_gaps(table, best[0], rows, report)
    groups = defaultdict(list)
    for k, labels in enumerate(zip(*(table.cells[j] for j in keys), strict=True)):
        groups[" / ".join(filter(None, labels)) or source.name].append(k)
    if len(groups) > MAX_COLUMNS or len(groups) * len(np.unique(dates)) > 2 * MAX_CELLS:
        raise InputError(f"The file holds {len(groups):,} series, too many to read. Keep fewer.")
    texts = [j for j in range(len(table.names)) if j not in table.columns and j not in keys]
    # What tells a series from the others comes first, and a description before a code.
    firsts = {j: {table.cells[j][members[0]] for members in groups.values()} for j in texts}
    texts.sort(key=lambda j: (len(firsts[j]) == 1, -max(map(len, firsts[j]))))
    columns, origins = [], {}
    for name, members in groups.items():
        unread = np.flatnonzero(np.isin(members, source.numbers.unread)).tolist()
        numbers = Numbers(source.numbers.values[members], source.numbers.unit, unread)
        about = [t for j in texts if (t := table.cells[j][members[0]]) and not is_date(t)]
        if numbers.count:
            columns.append(Column(name, numbers, [*about, source.name, *source.about]))
            origins[name] = np.array(members)
    heading = " / ".join(table.names[j] for j in keys)
    report.found["Long format"] = f"series named in {heading}, with values in {source.name}"
    return columns, origins, heading


def _series_columns(table: Table, dates: Dates, choices: Choices, report: Report) -> list[int]:
    """The fewest columns of labels that tell apart the rows of one date."""
    codes = np.unique(dates, return_inverse=True)[1]
    labels = [
        j
        for j, name in enumerate(table.names[:_WIDTH])
        if (j not in table.columns or maturities.HEADING.search(words(name)))
        and not any(map(is_date, table.cells[j][:20]))
        and name not in report.offered["date_column"]
    ]
    names = report.offered["series_column"] = [table.names[j] for j in labels]
    if choices.series_column is not None:
        return [labels[named("column of labels", choices.series_column, names)]]
    coded = {}
    for j in labels:
        seen: dict[str, int] = {}
        own = np.array([seen.setdefault(text, len(seen)) for text in table.cells[j]])
        times = all(re.fullmatch(r"[\d:]+:\d\d.*", text) for text in seen)
        if len(seen) > 1 and not times and not _REMARK.search(words(table.names[j])):
            coded[j] = own
    keys = []
    while coded and codes.max() + 1 < len(codes):
        trials = {
            j: np.unique(codes * (own.max() + 1) + own, return_inverse=True)[1]
            for j, own in coded.items()
        }
        best = max(trials, key=lambda j: (trials[j].max(), -coded[j].max()))
        if trials[best].max() == codes.max():
            break
        keys.append(best)
        codes = trials[best]
        del coded[best]
    # Series that follow one another without sharing a date are still different series.
    named_so = [j for j in coded if re.search(r"series|type|^key$|ticker", words(table.names[j]))]
    return sorted(keys) or named_so[:1]
