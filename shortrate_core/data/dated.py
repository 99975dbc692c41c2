"""Finding the dates of a table, and turning one row per date and series into columns."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.data import maturities
from shortrate_core.data.date_parts import join_columns, unfold
from shortrate_core.data.date_runs import write_out
from shortrate_core.data.dates import Dates, is_date, is_numeric_date, read_dates, spacing
from shortrate_core.data.day_counts import is_day_count, reaches_short_counts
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
from shortrate_core.data.values import is_number

_NOT_OBSERVED = re.compile(
    r"maturit|expir|publi|updat|realtime|revis|issue|\bend date|"
    r"vencim|fällig|échéance|scadenz|redemption|償還|到期"
)
_REMARK = re.compile(r"flag|status|note|comment|revis|conf|source")
# Dates are looked for in this many columns from the left.
_WIDTH = 60


def dated_table(rows: Rows, choices: Choices, report: Report) -> tuple[Rows, Table, Dates]:
    """The sheet with its dates running down, the table in it, and the date of each row."""
    rows = write_out(unfold(join_columns(rows, report), choices, report), report)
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
    dates = read_dates([cell(r, key) for r in rows[start:]], choices, numeric, report)
    valid = np.flatnonzero(~np.isnat(dates))
    if not valid.size:
        raise InputError("No date can be read in the chosen order. Choose another order of dates.")
    example = cell(rows[start + valid[0]], key)
    reading = "" if example == str(dates[valid[0]]) else f", where {example} is {dates[valid[0]]}"
    report.found["Date column"] = names[key] + reading
    count = _first_table(rows, start + valid, dates[valid], report)
    if count < len(valid):
        valid, rows = valid[:count], rows[: start + valid[count - 1] + 1]
    table = cut(rows, key, (start + valid).tolist(), header, "date", choices, report)
    return rows, _own_block(table, key, list(keys), report), dates[valid]


def _first_table(rows: Rows, lines: np.ndarray, dates: Dates, report: Report) -> int:
    """How many dates come before a second table that goes over the same time again.

    Headings that are only repeated, as on each page of a report, start no new table.
    """
    seen = {tuple(row) for row in rows[: lines[0]]} | {()}
    breaks = [
        k
        for k in (np.flatnonzero(np.diff(lines) > 1) + 1).tolist()
        if any(rows[lines[k - 1] + 1 : lines[k]])
    ][:200]
    for k, end in pairwise([*breaks, len(lines)]):
        between = rows[lines[k - 1] + 1 : lines[k]]
        titled = any(tuple(row) not in seen and not any(map(is_number, row)) for row in between)
        if not titled or k < 2 or np.mean(dates[k:end] <= dates[:k].max()) <= 0.5:
            continue
        same_step = spacing(np.unique(dates[:k]))[0] == spacing(np.unique(dates[k:end]))[0]
        # A year is dated by its first day, which may come before the first table's first month.
        first = dates[:k].min() if same_step else dates[:k].min().astype("datetime64[Y]")
        if np.mean(dates[k:end] >= first) > 0.5:
            rest = [i for i in range(lines[k - 1] + 1, len(rows)) if rows[i]]
            report.skip("they belong to a second table", rest, rows, fault=same_step)
            return k
    return len(lines)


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
            counted = reaches_short_counts(cell(row, j) for row in rows)
            is_figure = is_day_count if counted else is_numeric_date
            figures = [text for text in cells if is_figure(text)]
            rises = [(len(a), a) < (len(b), b) for a, b in pairwise(figures) if a != b]
            # A second table below the first starts again.
            ordered = min(sum(rises), len(rises) - sum(rises)) <= len(rises) / 10
            if (titled or ordered) and len(figures) > max(count, len(numbered) / 2):
                test, count = is_figure, len(figures) + count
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
        numbers = replace(
            source.numbers, values=source.numbers.values[members], unread=unread, partly=False
        )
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
