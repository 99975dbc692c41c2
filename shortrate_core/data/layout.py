"""Where a table lies in a sheet: its key column, its headings, and the text around it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from shortrate_core.checks import InputError
from shortrate_core.data.dates import MONTH_NAME, is_date
from shortrate_core.data.meaning import Column, words
from shortrate_core.data.report import Choices, NoTable, Report, short
from shortrate_core.data.sheets import Rows
from shortrate_core.data.values import is_gap, is_number, read_numbers

DATE_HEADING = re.compile(
    r"<?((observation|effective|trade|value|business|as of|reference|record|calendar) )?"
    r"(dates?|datum|data|fecha|day|tag|time|time ?stamp|date ?time|(time )?period|periode?|période|"
    r"per[ií]odo|dato|tarih|month|monat|quarter|year|jahr|yyyy\S*|日付け?|日期|基準日|年月日?|날짜)"
    r"\b( ?\(.*\))?[:>]?"
)
_NAMING = re.compile(r"years?:|maturit|tenor|title|name|series|label")
# Headings are looked for this far above the data.
_REACH = 200


def cell(row: Sequence[str], j: int) -> str:
    return row[j] if j < len(row) else ""


def transposed(rows: Rows) -> Rows:
    width = max(map(len, rows), default=0)
    return [[row[j] if j < len(row) else "" for row in rows] for j in range(width)]


def sample(rows: Rows) -> Rows:
    filled = [row for row in rows if row]
    return filled[:: len(filled) // 100 + 1]


@dataclass(frozen=True, eq=False)
class Table:
    """The rows whose key, a date or a maturity, could be read."""

    indices: list[int]
    names: list[str]
    cells: Rows
    columns: dict[int, Column]
    titles: list[str]
    # The heading over the key column, which may also give the unit of the other headings.
    corner: str


def first_row(rows: Rows, key: int, is_key: Callable[[str], bool], choices: Choices) -> int:
    """Where the data start: at the first run of keys in which a row also has a number."""
    start = None
    for i in range(choices.header_row or 0, len(rows)):
        row = rows[i]
        if is_key(cell(row, key)):
            start = i if start is None else start
            if any(j != key and is_number(text) for j, text in enumerate(row)):
                return start
        elif row:
            start = None
    keyed = [row for row in sample(rows) if is_key(cell(row, key))]
    example = f"; one is “{short(' | '.join(keyed[len(keyed) // 2]))}”" if keyed else ""
    raise NoTable(
        f"No row has a number beside its date or maturity{example}. Write each rate as a plain "
        "number, such as 4.25, or choose the separator."
    )


def headings(rows: Rows, key: int, start: int, choices: Choices) -> tuple[int | None, list[str]]:
    """The row of headings, if there is one, and a distinct name for each column."""
    body = sample(rows[start:])
    width = max(map(len, rows[start:]))
    used = sorted({j for row in body for j, text in enumerate(row) if j != key and is_number(text)})
    if choices.header_row is None:
        at = _header_row(rows, key, start, used)
    else:
        at = choices.header_row - 1 if choices.header_row else None
    header: Sequence[str] = [] if at is None else rows[at]
    usual = Counter(map(len, body)).most_common(1)[0][0]
    if key == 0 and len(header) == usual - 1 == width - 1 and _lacks_corner(header, body):
        header = ["", *header]
    if at:
        header = _under_groups(header, rows[at - 1], key)
    names: dict[str, None] = {}
    for j in range(max(width, len(header))):
        name = re.sub(r"[\r\n]+", " ", cell(header, j)) or f"Column {j + 1}"
        names[f"{name} (column {j + 1})" if name in names else name] = None
    return at, list(names)


def _under_groups(header: Sequence[str], above: Sequence[str], key: int) -> Sequence[str]:
    """Repeated headings, told apart by the row above, where a merged cell spans each group."""
    texts = list(filter(None, header))
    if len(set(texts)) == len(texts):
        return header
    joined, group = [], ""
    for j, text in enumerate(header):
        group = "" if j == key else cell(above, j) or group
        joined.append(f"{group} {text}".strip() if text else "")
    return joined if len(set(filter(None, joined))) == len(texts) else header


def _lacks_corner(header: Sequence[str], body: Rows) -> bool:
    """Whether the headings start over the second column, as some programs write them."""
    if not header or not header[0] or DATE_HEADING.fullmatch(words(header[0])):
        return False
    return any(
        is_number(row[-1]) and not row[-1].isdigit() for row in body if len(row) > len(header)
    )


def _header_row(rows: Rows, key: int, start: int, used: list[int]) -> int | None:
    ranks = {}
    for i in range(max(0, start - _REACH), start):
        spanned = i > 0 and not all(cell(rows[i - 1], j) for j in used)
        row = _under_groups(rows[i], rows[i - 1], key) if spanned else rows[i]
        texts = [text for j in used if (text := cell(row, j))]
        label = words(cell(rows[i], key))
        dated = bool(DATE_HEADING.fullmatch(label))
        if not texts or 2 * len(texts) < len(used) and not dated:
            continue
        # A row with figures under a mistyped key is data, not headings.
        if re.match(r"\d", label) and all(is_number(t) or is_gap(t) for t in texts):
            continue
        naming = bool(_NAMING.search(label))
        ranks[i] = (
            dated,
            2 * len(set(texts)) > len(texts) and not all(map(is_date, texts)),
            label.startswith("year"),
            len(texts) == len(used),
            naming or not label,
            -i if naming or not label else i,
        )
    dated_rows = [i for i, rank in ranks.items() if rank[0] and rank[1]]
    return max(dated_rows) if dated_rows else max(ranks, key=lambda i: ranks[i], default=None)


def cut(
    rows: Rows,
    key: int,
    indices: list[int],
    header: tuple[int | None, list[str]],
    what: str,
    choices: Choices,
    report: Report,
) -> Table:
    """The table in the rows at `indices`. Every other row that is not empty is accounted for."""
    at, names = header
    start, end, kept = indices[0], indices[-1], set(indices)
    others = [i for i, row in enumerate(rows) if i not in kept and i != at and any(row)]
    report.found["Headings"] = "none" if at is None else f"row {at + 1}"
    report.offered["header_row"] = [str(i) for i in range(min(start, 60) + 1)]
    lost = [i for i in others if (start < i or at is None or at < i) and _has_data(rows[i], key)]
    lost = [i for i in lost if start < i < end or _like_data(rows[i], key, above=i < start)]
    rest = sorted(set(others) - set(lost))
    report.skip("titles and notes above the data", [i for i in rest if i < start], rows)
    report.skip(f"the {what} cannot be read", lost, rows, fault=True)
    report.skip(f"text with no {what}", [i for i in rest if start < i < end], rows)
    report.skip("notes below the data", [i for i in rest if i > end], rows)
    _check_one_table(rows, [i for i in rest if start < i < end], at, key)
    body = [rows[i] for i in indices]
    check_alignment(body, indices, None if at is None else rows[at], report)
    cells = transposed(body)
    cells += [[""] * len(body) for _ in range(len(names) - len(cells))]
    numbers = read_numbers({j: c for j, c in enumerate(cells) if j != key}, choices.decimal, report)
    above = [rows[i] for i in rest if i < start][-_REACH:]
    legend = {row[0]: row[1:] for row in above}
    wide = [row for row in above if row[0] not in names[1:]]
    # A legend may describe a family of columns at once, with XX in place of their numbers.
    families = {t.rstrip("X"): row[:1] for row in above for t in row[1:] if t.endswith("XX")}
    columns = {}
    for j, found in numbers.items():
        if found.numeric:
            entry = legend.get(names[j]) or families.get(names[j].rstrip("0123456789"), ())
            about = [*entry, *(cell(row, j) for row in wide)]
            columns[j] = Column(names[j], found, list(filter(None, about)))
    # A column with one text throughout, such as a title or a unit, describes the numbers.
    constant = [
        c[0] for j, c in enumerate(cells) if j not in columns and j != key and len(set(c)) == 1
    ]
    for j, column in columns.items():
        columns[j] = replace(column, about=[*column.about, *filter(None, constant)])
    if not columns:
        raise NoTable(f"No column beside the {what} holds numbers. Check the file's separator.")
    around = [*wide, *(rows[i] for i in rest[-20:] if i > end)]
    # A row with a cell for each of several columns speaks of those columns, not of the file.
    titles = [t for row in around if len(columns) < 2 or sum(map(bool, row)) < 3 for t in row if t]
    corner = "" if at is None else names[key]
    titles += [corner, report.found.get("Sheet", "")]
    return Table(indices, names, cells, columns, titles, corner)


def _has_data(row: Sequence[str], key: int) -> bool:
    return any(j != key and is_number(text) for j, text in enumerate(row))


def _like_data(row: Sequence[str], key: int, above: bool) -> bool:
    """Unlike "Decimals;5" above the data, or an average below them."""
    label = cell(row, key)
    if not label or re.search(rf"\d|^{MONTH_NAME}\b", words(label)):
        return True
    figures = any(is_number(text) and not text.isdigit() for text in row)
    return above and figures and not _NAMING.search(words(label))


def _check_one_table(rows: Rows, between: list[int], at: int | None, key: int) -> None:
    if at is None:
        return
    notes = set(between)
    for i in between:
        # With no text in the corner, only a row that stands apart is taken for headings.
        apart = not rows[i - 1] or i - 1 in notes
        same_corner = cell(rows[i], key) == cell(rows[at], key) and (cell(rows[i], key) or apart)
        if same_corner and len(rows[i]) > 1 and rows[i] != rows[at]:
            raise InputError(
                f"Row {i + 1} starts a second table with other headings. Keep one table in the "
                f"file, or choose row {i + 1} as the row of headings."
            )


def check_alignment(
    body: Rows, indices: list[int], header: Sequence[str] | None, report: Report
) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    separator = report.found.get("Separator")
    if separator == "comma" and header:
        for i, row in zip(indices, body, strict=True):
            if len(row) > len(header) and row[-1].rstrip("% ").isdigit():
                if not re.fullmatch(r"[-+−]?\d+", row[-2]):
                    continue
                raise InputError(
                    f"Row {i + 1}, “{short(','.join(row))}”, has more cells than headings, so "
                    "commas seem to mark both columns and decimals. Save the file with "
                    "semicolons between the columns, or with decimal points."
                )
    halves = all(len(row) == 3 and re.fullmatch(r"-?\d+,\d+%?", ",".join(row[1:])) for row in body)
    if separator == "comma" and not header and halves:
        raise InputError(
            f"In row {indices[0] + 1}, “{short(','.join(body[0]))}”, commas may mark both columns "
            "and decimals. Add a row of headings, or use semicolons between the columns."
        )
    if separator == "spaces":
        width = max(map(len, body))
        for i, row in zip(indices, body, strict=True):
            if 1 < len(row) < width and width > 2:
                raise InputError(
                    f"Row {i + 1} has fewer cells than others, and spaces do not show which are "
                    "missing. Write NA in each gap, or separate the columns with tabs or commas."
                )


def note_gaps(table: Table, j: int, rows: Rows, report: Report) -> None:
    """Name the rows in which a column has text that is neither a number nor a usual gap."""
    unread = [table.indices[k] for k in table.columns[j].numbers.unread]
    report.skip(
        f"the cell in “{short(table.names[j], 30)}” is not a number", unread, rows, fault=True
    )
