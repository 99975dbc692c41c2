"""Bytes to text, and text to rows of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from shortrate_core.checks import InputError
from shortrate_core.data.dates import MONTH_NAME, is_date
from shortrate_core.data.maturities import UNIT_WORD, maturity
from shortrate_core.data.report import OPTIONS, Choices, Report
from shortrate_core.data.values import is_number

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "cp1252": "Windows, Western",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp932": "Japanese, Shift JIS",
    "euc_jp": "Japanese, EUC",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# A heading is too short for statistics, but the words for dates and rates give its code page away.
_TELLING = re.compile("[年月日利率]|[년월일]")
# Between spaces, a date in words and a number with its unit are each one cell.
_WORD = re.compile(
    rf'"([^"]*)"|((?:\d\d?\.? {MONTH_NAME} \d\d(?:\d\d)?|{MONTH_NAME} (?:\d\d?,? )?\d{{4}}'
    rf"|\d{{4}} Q[1-4]|\S{{8,10}} \d\d?:\d\d\S*|[\d.,]{{1,12}} (?:%|{UNIT_WORD}))(?!\S)|\S+)",
    re.IGNORECASE,
)


_BEYOND_FIGURES = re.compile(r"[^-\d\s.,/]")
_LONGEST_LINE = 1_000_000


def decode(data: bytes, encoding: str | None, report: Report) -> str:
    errors = "strict" if encoding else "replace"
    encoding = encoding or _encoding(data)
    try:
        text = data.decode(encoding, errors)
    except (UnicodeError, LookupError):
        raise InputError(
            f"The file is not text in the encoding {encoding!r:.30}. "
            "Choose another encoding, or save the file as CSV in UTF-8."
        ) from None
    head = text[:4000].rstrip("\0")
    if len(re.findall(r"[\x00-\x08]", head)) > len(head) / 50:
        raise InputError("The file is neither text nor a workbook. Give a CSV, xlsx or xls file.")
    report.found["Encoding"] = ENCODINGS.get(encoding, encoding)
    text = re.sub("[\ufeff\u200b\u200e\u200f\x1a\x00]", "", text)
    text = re.sub("\r+\n?|[\x85\u2028]", "\n", text)
    start = text[:2000].lstrip()
    if re.match(r'<[!?a-zA-Z][^>]*>\s*<|\{\s*"|\[\s*[{\[]', start):
        what = "a web page or XML" if start[0] == "<" else "JSON"
        raise InputError(f"The file is {what}, not a table. Download the data as CSV or Excel.")
    return text


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    head = data[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _decoded(data, "utf-8") is not None:
        return "utf-8"
    lines = data[:200_000].splitlines()[:-1] + data[-2000:].splitlines()[1:]
    sample = b"\n".join([line for line in lines if not line.isascii()][:50])
    # Western text has its accented letters in ones and twos.
    western = not re.search(rb"[\x80-\xff]{3}", sample)
    fits = {name: text for name in list(ENCODINGS)[3:] if (text := _decoded(data, name))}
    telling = {name: len(_TELLING.findall(text[:5000])) for name, text in fits.items()}
    if any(telling.values()):
        return max(telling, key=lambda name: telling[name])
    if not western and fits:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=list(fits)).best():
            return best.encoding
    return "cp1252" if "cp1252" in fits else "latin-1"


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def split(text: str, choices: Choices, report: Report) -> Iterator[list[str]]:
    """The rows of a text, cut at the separator that leaves the most dates and numbers whole."""
    if any(len(line) > _LONGEST_LINE for line in io.StringIO(text)):
        raise InputError(f"A line has over {_LONGEST_LINE:,} characters. Put each date on its own.")
    separator = choices.separator
    if separator is None:
        lines = [line[:2000] for line in text[:100_000].split("\n") if line.strip()]
        sample = lines[:: len(lines) // 40 + 1]
        separator = max(OPTIONS["separator"], key=lambda mark: _recognised(sample, mark))
    report.found["Separator"] = OPTIONS["separator"][separator].lower()
    return _rows(io.StringIO(text), separator)


def _recognised(lines: list[str], separator: str) -> float:
    score = 0
    for row in (row for line in lines for row in _rows([line], separator) if len(row) > 1):
        cells = map(str.strip, row)
        known = [c for c in cells if is_number(c) or is_date(c) or maturity(c) is not None]
        if separator != " " or 2 * len(known) >= len(row):
            score += sum(map(len, known))
    # Spaces also part the figures in a description, so they must win clearly.
    return 0.8 * score if separator == " " else score


def _rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        yield from _spaced(lines)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        line = 0
        for row in reader:
            if reader.line_num - line > 1 and _swallowed_rows(row, separator):
                raise csv.Error
            line = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f"Line {line + 1} opens a quotation mark that is not closed, or has a cell that is "
            "far too long. Correct that line."
        ) from None


def _spaced(lines: Iterable[str]) -> Iterator[list[str]]:
    """Cells between spaces. A line of words is cut only where that fits the columns of figures."""
    lines = iter(lines)
    top = list(islice(lines, 300))
    widths = Counter(len(row) for row in map(_words, top) if row and is_number(row[-1]))
    width = max(widths, key=lambda w: widths[w], default=0)
    for line in top:
        row = _words(line)
        if len(row) > width > 0 and not any(map(is_date, row[:1])) and not is_number(row[0]):
            wide = re.split(r"\s{2,}|\t", line.strip())
            pair = [row[0], " ".join(row[1:])]
            row = wide if len(wide) == width else pair if width == 2 else [line]
        yield row
    yield from map(_words, lines)


def _words(line: str) -> list[str]:
    if not _BEYOND_FIGURES.search(line):
        return line.split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _swallowed_rows(row: list[str], separator: str) -> bool:
    inner = (line.split(separator) for cell in row for line in cell.split("\n")[1:50])
    return any(len(cells) > 1 and is_date(cells[0].strip('" ')) for cells in inner)
