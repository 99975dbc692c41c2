"""Any source as named sheets of text cells, within the limits. Nothing is written to disk."""

import datetime
import io
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any, TypeVar

from shortrate_core.checks import InputError
from shortrate_core.data.report import Choices, NoTable, Report, named
from shortrate_core.data.text import decode, split

MAX_BYTES = 20 * 2**20
MAX_UNPACKED = 100 * 2**20
MAX_ROWS = 500_000
MAX_COLUMNS = 2_000
MAX_CELLS = 5_000_000
MAX_SHEETS = 50
# Room for titles and footnotes around the largest table.
_MARGIN = 200
_PEEK = 150

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | IO[str]
Rows = list[Sequence[str]]
Sheet = Callable[[Report], Iterable[list[str]]]
T = TypeVar("T")


def load(source: Source) -> bytes:
    """The bytes of a source. A string with a line break is the text itself, and any other a path.

    So pass what a user typed as bytes or `io.StringIO`, which are never taken for a path.
    """
    data: Any = source
    if isinstance(source, os.PathLike) or (
        isinstance(source, str) and source.strip() and not re.search("[\r\n]", source)
    ):
        try:
            with Path(source).open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except (OSError, ValueError):
            raise InputError(
                f"The file {os.fspath(source)!r:.200} cannot be opened. Check its name."
            ) from None
    elif hasattr(source, "read"):
        try:
            data = source.read(MAX_BYTES + 1)
        except (OSError, ValueError):
            raise InputError("The file cannot be read. Open it in binary mode, 'rb'.") from None
    if isinstance(data, str):
        data = data[: MAX_BYTES + 1].encode(errors="replace")
    if not isinstance(data, bytes | bytearray | memoryview):
        raise InputError(f"source is {source!r:.60}. Give a path, bytes, an open file or text.")
    if len(data) > MAX_BYTES:
        raise InputError(f"The file is over {MAX_BYTES >> 20} MB. Download fewer dates or series.")
    return bytes(data)


def sheet_names(source: Source) -> list[str]:
    """The sheets of a workbook or the files of a zip archive. Plain text has none."""
    return [name for name in _sheets(load(source), Choices()) if name]


def read_sheet(source: Source, choices: Choices, read: Callable[[Rows, Report], T]) -> T:
    """`read` the chosen sheet, or else the likeliest of those that it can read."""
    sheets, report = _sheets(load(source), choices), Report()
    names = list(sheets)
    if choices.sheet is not None and names != [""]:
        place = choices.sheet
        if not (isinstance(place, int) and 0 <= place < len(names)):
            place = named("sheet", place, names)
        names = [names[place]]
    elif len(names) > 1:
        names = _likeliest(sheets, read)
        if len(names) > 1:
            report.ask("sheet", "Several sheets hold data. Which one do you want?", names[0], names)
    if names[0]:
        report.found["Sheet"] = names[0]
    rows = _tidy(sheets[names[0]](report))
    if rows and "Separator" not in report.found and max(map(len, rows)) == 1:
        # A CSV file that a spreadsheet opened with the wrong separator has its lines in column A.
        rows = _tidy(split("\n".join("".join(row) for row in rows), choices, report))
    if not rows:
        raise NoTable("The file is empty. Download it again, or choose another sheet.")
    return read(rows, report)


def _likeliest(sheets: dict[str, Sheet], read: Callable[[Rows, Report], object]) -> list[str]:
    ranks, errors = {}, []
    for name, sheet in sheets.items():
        report = Report()
        try:
            rows = _tidy(islice(sheet(report), _PEEK))
            if rows:
                read(rows, report)
        except InputError as error:
            errors.append(error)
            if isinstance(error, NoTable):
                continue
        if rows:
            wanted = len(re.findall("spot|zero|curve|data", name.lower()))
            unwanted = len(re.findall("fwd|forward|read ?me|note|info|meta", name.lower()))
            ranks[name] = (wanted - 3 * unwanted, len(rows) // 10)
    if not ranks:
        raise NoTable(f"No sheet can be read. {errors[-1] if errors else 'They are all empty.'}")
    return sorted(ranks, key=lambda name: ranks[name], reverse=True)


def _tidy(raw: Iterable[list[str]]) -> Rows:
    """Trimmed cells, with no empty cells at the end of a row and no empty rows at the end."""
    rows: Rows = []
    cells = 0
    for number, row in enumerate(raw):
        cells += len(row) + 1
        if cells > MAX_CELLS:
            raise InputError(f"The table has over {MAX_CELLS:,} cells. Keep fewer rows or columns.")
        row = [cell.strip() for cell in row]
        while row and not row[-1]:
            row.pop()
        if len(row) > MAX_COLUMNS:
            raise InputError(f"Row {number + 1} has over {MAX_COLUMNS:,} columns. Keep fewer.")
        if row:
            check_rows(number + 1)
            rows += [()] * (number - len(rows))
            # The garbage collector skips tuples of text, which keeps the time linear in the rows.
            rows.append(tuple(row))
    if rows and len(rows) * max(map(len, rows)) > 4 * MAX_CELLS:
        raise InputError(f"The table spans over {MAX_CELLS:,} cells. Keep fewer rows or columns.")
    return rows


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS + _MARGIN:
        raise InputError(f"The file has over {MAX_ROWS:,} rows. Download fewer dates or series.")


def _sheets(data: bytes, choices: Choices) -> dict[str, Sheet]:
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise InputError("The file is a PDF, a picture or gzip. Give a CSV, xlsx or xls file.")
    if not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return {"": partial(_text_rows, lambda: data, choices)}
    with _opening():
        sheets = _zipped(data, choices) if data.startswith(b"PK") else _xls(data)
    if not 0 < len(sheets) <= MAX_SHEETS:
        raise InputError(
            f"The file has {len(sheets)} sheets that can be read, and it must have 1 to "
            f"{MAX_SHEETS}. Save the sheet that you want as CSV or xlsx."
        )
    return sheets


@contextmanager
def _opening() -> Iterator[None]:
    """The workbook libraries raise errors of many types for a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        raise InputError(
            "The workbook cannot be opened: it is damaged, has a password or is not xlsx or xls. "
            "Download it again, or save it as CSV."
        ) from None


def _text_rows(data: Callable[[], bytes], choices: Choices, report: Report) -> Iterator[list[str]]:
    with _opening():
        content = load(data())
    text = decode(content, choices.encoding, report)
    check_rows(text.rstrip().count("\n"))
    return split(text, choices, report)


def _zipped(data: bytes, choices: Choices) -> dict[str, Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile stops at the declared size of each part, so the declared sizes can be trusted.
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
        raise InputError(
            f"The file unpacks to over {MAX_UNPACKED >> 20} MB. Save the sheet that you want alone."
        )
    names = archive.namelist()
    if "[Content_Types].xml" not in names:
        texts = [n for n in names if re.search(r"\.(csv|tsv|txt)$", n.lower()) and "__MAC" not in n]
        return {n: partial(_text_rows, partial(archive.read, n), choices) for n in texts}
    for part in archive.infolist():
        if "worksheets/" in part.filename and part.file_size > 10 * MAX_ROWS:
            check_rows(archive.read(part).count(b"</row>"))
    import openpyxl

    with warnings.catch_warnings(action="ignore", category=UserWarning):
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
    return {sheet.title: partial(_xlsx_rows, sheet) for sheet in book.worksheets}


def _xlsx_rows(sheet: Any, report: Report) -> Iterator[list[str]]:
    with _opening():
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield [_cell(c.value, c.number_format if c.data_type == "n" else "") for c in row]


def _xls(data: bytes) -> dict[str, Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        on_demand=True,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode), "")
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _cell(cell.value, style.format_str if style else "")
        return cell.value if cell.ctype == xlrd.XL_CELL_TEXT else ""

    def rows(name: str, report: Report) -> Iterator[list[str]]:
        with _opening():
            for row in book.sheet_by_name(name).get_rows():
                yield [text(cell) for cell in row]

    return {name: partial(rows, name) for name in book.sheet_names()}


def _cell(value: object, style: str | None) -> str:
    """A stored value as text. A number shown in percent keeps its sign, and so its unit."""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        if style and "%" in re.sub(r'"[^"]*"|[\\_].', "", style):
            return f"{100 * value:.15g}%"
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)
