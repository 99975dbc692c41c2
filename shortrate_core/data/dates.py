"""Cells as dates. A month, quarter or year stands for its first day."""

import datetime
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import InputError
from shortrate_core.data.day_counts import is_long_count, read_day_counts
from shortrate_core.data.report import OPTIONS, Choices, Report
from shortrate_core.data.values import fold

Dates = NDArray[np.datetime64]
# Year, month and day; or three numbers in an order still to be decided, marked by a fourth item.
Parts = tuple[int, int, int, bool]

_MONTH_WORDS = (
    "january januar janvier enero gennaio janeiro januari janner styczen",
    "february februar fevrier febrero febbraio fevereiro februari luty",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile kwiecien",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho czerwiec",
    "july juli juillet julio luglio julho lipiec",
    "august aout agosto augustus augusti sierpien",
    "september septembre septiembre settembre setembro wrzesien",
    "october oktober octobre octubre ottobre outubro pazdziernik",
    "november novembre noviembre novembro listopad",
    "december dezember decembre diciembre dicembre dezembro desember grudzien",
)
MONTHS = {
    word[:length]: month
    for month, words in enumerate(_MONTH_WORDS, 1)
    for word in words.split()
    for length in (3, 4, None)
    if word[:length] != "jui"
}
MONTH_NAME = rf"(?:{'|'.join(MONTHS)})\.?"
# The year before the first of each Japanese era.
_ERAS = {"m": 1867, "t": 1911, "s": 1925, "h": 1988, "r": 2018}
_ERAS |= dict(zip(("明治", "大正", "昭和", "平成", "令和"), _ERAS.values(), strict=True))

_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_TIME = re.compile(r"(?:t|,? |_)\d\d?:\d\d[\d:.,]*(?: ?[a-z.]{1,4}){0,2}(?: ?[-+][\d:]+)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? | ?\(.{1,3}\)$|\*+$| [pre]$")
_THREE = re.compile(r"(\d{1,4}) ?([-/.]) ?(\d\d?) ?\2 ?(\d{1,4})\.?")
_EASTERN = re.compile(
    rf"({'|'.join(_ERAS)})? ?(\d{{1,4}}|元) ?[年년./-] ?"
    r"(\d\d?) ?(?:[月월./-] ?(?:(\d\d?)[日일]?)?)?"
)
_MONTHLY = re.compile(r"(?P<y>\d{4})(?:[-/:]|[- :]?m)(?P<m>\d\d?)|(?P<m2>\d\d?)[-/](?P<y2>\d{4})")
_LETTERED = re.compile(r"(\d{4})m(\d\d)d(\d\d)")
# T is for trimestre and K for kvartal.
_QUARTER = re.compile(
    r"(\d{4})[-/ :]?(?:[qtk]|(?:quarter|qtr\.?|quartal|kvartal|trimestre) ?)([1-4])|"
    r"(?:(?:q|[tk](?=.\W))([1-4])|([1-4])[qt])[-/ ]?'?(\d{4}|\d\d)"
)
_WEEK = re.compile(r"(\d{4})-?w(\d\d)")
_WITH_FRACTION = re.compile(r"(\d{4})[.,](\d+)")
_MONTH_AND_TWO = re.compile(r"(?:\d\d\W?)?([^\W\d]+)(?:\W{0,2}\d\d)?")
_WORDS = re.compile(r"\d+|[a-z]+")
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_NOT_A_DATE = np.iinfo(np.int64).min


def _century(year: int) -> int:
    """A two-digit year is the latest one that is not after next year."""
    if year >= 100:
        return year
    return year + (2000 if 2000 + year <= datetime.date.today().year + 1 else 1900)


def _parts(cell: str) -> Parts | None:
    if match := _ISO.fullmatch(cell):
        return int(match[1]), int(match[2]), int(match[3]), False
    if not 4 <= len(cell) <= 50:
        return None
    text = _TIME.sub("", _WEEKDAY.sub("", fold(cell)))
    if match := _THREE.fullmatch(text):
        if len(match[1]) == 4:
            return int(match[1]), int(match[3]), int(match[4]), False
        if len(match[1]) < 3 and len(match[4]) in (2, 4):
            return int(match[1]), int(match[3]), int(match[4]), True
        return None
    if match := _MONTHLY.fullmatch(text):
        return int(match["y"] or match["y2"]), int(match["m"] or match["m2"]), 1, False
    if match := _LETTERED.fullmatch(text):
        return int(match[1]), int(match[2]), int(match[3]), False
    if match := _QUARTER.fullmatch(text):
        quarter = int(match[2] or match[3] or match[4])
        return _century(int(match[1] or match[5])), 3 * quarter - 2, 1, False
    if (match := _WEEK.fullmatch(text)) and 1 <= int(match[2]) <= 53 and int(match[1]) in _YEARS:
        day = datetime.date.fromisocalendar(int(match[1]), 1, 1)
        day += datetime.timedelta(weeks=int(match[2]) - 1)
        return day.year, day.month, day.day, False
    if (match := _EASTERN.fullmatch(text)) and (match[1] or not text.isascii()):
        year = _ERAS.get(match[1], 0) + (1 if match[2] == "元" else int(match[2]))
        return year, int(match[3]), int(match[4] or 1), False
    return _in_words(text)


_YEARS = range(1600, 2200)


def _in_words(text: str) -> Parts | None:
    if ";" in text or "|" in text:
        return None
    text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    words = [w for w in _WORDS.findall(text) if w not in ("st", "nd", "rd", "th", "of", "de")]
    names, figures = [w for w in words if w.isalpha()], [w for w in words if w.isdigit()]
    if len(names) != 1 or names[0] not in MONTHS or len(figures) not in (1, 2):
        return None
    if len(figures[0]) == 4:
        figures.reverse()
    if len(figures[-1]) not in (2, 4):
        return None
    day = int(figures[0]) if len(figures) == 2 else 1
    return _century(int(figures[-1])), MONTHS[names[0]], day, False


def _numeric_parts(cell: str, fractions: bool = True) -> Parts | None:
    """Dates that look like numbers: 20240131, 202401, 2024, 2024.25, and Unix times.

    Without `fractions` of a year, 2024.03 is March and 2024.1 is October.
    """
    if match := re.fullmatch(r"(\d{4})(?:(\d\d)(\d\d)?)?(?:\.0)?", cell):
        return int(match[1]), int(match[2] or 1), int(match[3] or 1), False
    if (match := _WITH_FRACTION.fullmatch(cell)) and int(match[1]) in _YEARS:
        year, part = int(match[1]), float(f"0.{match[2]}")
        if not fractions:
            return year, round(100 * part), 1, False
        if abs(12 * part - round(12 * part)) < 10.0 ** (1 - max(len(match[2]), 2)) / 1.5:
            return year + round(12 * part) // 12, round(12 * part) % 12 + 1, 1, False
        day = datetime.date(year, 1, 1) + datetime.timedelta(round(365 * part))
        return day.year, day.month, day.day, False
    if match := re.fullmatch(r"(\d{9,10}|\d{12,13})(?:[.,]\d+)?", cell):
        count, size = int(match[1]), len(match[1])
        days = count // (86400 if size < 12 else 86400_000)
        day = datetime.date.fromordinal(_EPOCH + days)
        return day.year, day.month, day.day, False
    return None


def _day(parts: Parts | None, order: str) -> int:
    """Days since 1970."""
    if parts is None:
        return _NOT_A_DATE
    year, month, day, loose = parts
    if loose:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        year = _century(year)
    try:
        valid = year in _YEARS
        return datetime.date(year, month, day).toordinal() - _EPOCH if valid else _NOT_A_DATE
    except (ValueError, OverflowError):
        return _NOT_A_DATE


def is_date(cell: str) -> bool:
    parts = _parts(cell)
    return any(_day(parts, order) != _NOT_A_DATE for order in OPTIONS["date_order"])


def written_day(cell: str) -> datetime.date | None:
    """The date in a cell that leaves no doubt about the order of its parts."""
    parts = _parts(cell)
    if parts is None or parts[3] or _day(parts, "") == _NOT_A_DATE:
        return None
    return datetime.date(*parts[:3])


def month_of(cell: str) -> str | None:
    """A cell that names a month of a year and no day, as 2024-01."""
    parts = _parts(cell)
    if parts is None or len(re.findall(r"\d+", cell)) > 1 + (not re.search("[a-z]{3}", fold(cell))):
        return None
    return f"{parts[0]}-{parts[1]:02}"


def is_numeric_date(cell: str) -> bool:
    return is_long_count(cell) or _day(_numeric_parts(cell), "") != _NOT_A_DATE


def read_dates(cells: Sequence[str], choices: Choices, numeric: bool, report: Report) -> Dates:
    """A column of dates, NaT where a cell is none. Day or month first is decided from them all."""
    _check_years(cells)
    order = choices.date_order
    decimals = [m[2] for cell in cells if (m := _WITH_FRACTION.fullmatch(cell))] if numeric else []
    fractions = any(len(digits) > 2 or digits > "12" for digits in decimals)
    parts = {
        cell: _parts(cell) or (_numeric_parts(cell, fractions) if numeric else None)
        for cell in dict.fromkeys(cells)
    }
    if loose := {cell: p for cell, p in parts.items() if p and p[3]}:
        order = order or _order(loose, report)
        report.found["Date order"] = OPTIONS["date_order"][order].lower()
    days = {cell: _day(p, order or "") for cell, p in parts.items()}
    if numeric:
        days |= read_day_counts(parts, choices.day_zero, report)
    dates = np.array([days[cell] for cell in cells], dtype=np.int64).view("datetime64[D]")
    _unwrap_century(dates, cells, report)
    return dates


def _unwrap_century(dates: Dates, cells: Sequence[str], report: Report) -> None:
    """Where two-digit years leap a century in an ordered column, the older ones go back one."""
    at = np.flatnonzero(~np.isnat(dates))
    steps = np.diff(dates[at]).astype(int)
    if np.sign(steps).sum() < 0:
        at, steps = at[::-1], -steps[::-1]
    back = np.flatnonzero(steps < 0)
    if len(back) != 1 or steps[back[0]] > -90 * 365:
        return
    old = at[: back[0] + 1]
    if not any(re.search(r"\d{4}", cells[i]) for i in old):
        months = dates[old].astype("datetime64[M]")
        dates[old] = (months - 1200).astype("datetime64[D]") + (dates[old] - months)
        start = dates[old[0]].astype("datetime64[Y]")
        report.remarks.append(f"The years have two digits. By their order, they start in {start}.")


def _check_years(cells: Sequence[str]) -> None:
    """Jan-15, Feb-15 are months of 2015, but Jan-15, Jan-16 may be days with no year."""
    short = [
        c for c in cells[:200] if len(re.findall(r"\d", c)) == 2 and _MONTH_AND_TWO.fullmatch(c)
    ]
    parts = [p for cell in dict.fromkeys(short) if (p := _parts(cell))]
    if len(parts) < 2:
        return
    months, years = np.diff([p[1] for p in parts]), np.diff([p[0] for p in parts])
    # In 30-Sep, 31-Oct, 30-Nov the months follow each other, and the figures go up and down.
    days = (years > 0).any() and (years < 0).any() and np.mean(years != 0) > 0.5
    if np.mean(months == 0) > 0.5 or days and np.mean(np.isin(months % 12, (1, 11))) > 0.8:
        raise InputError(
            f"Dates such as {short[0]} seem to have no year. Write them in full, as in 2024-01-15."
        )


def _order(loose: dict[str, Parts], report: Report) -> str:
    cells = list(loose)
    days = {o: np.array([_day(p, o) for p in loose.values()]) for o in OPTIONS["date_order"]}
    valid = {order: values != _NOT_A_DATE for order, values in days.items()}
    most = max(int(ok.sum()) for ok in valid.values())
    orders = [order for order, ok in valid.items() if ok.sum() == most]
    only_dmy, only_mdy = valid["dmy"] & ~valid["mdy"], valid["mdy"] & ~valid["dmy"]
    if "ymd" not in orders and only_dmy.any() and only_mdy.any():
        raise InputError(
            f"The dates mix two orders: {cells[only_dmy.argmax()]} has the day first, and "
            f"{cells[only_mdy.argmax()]} the month. Correct them, or choose the order of the dates."
        )
    gaps = {order: np.diff(days[order][valid[order]]) for order in orders}
    turns = {order: min((g > 0).sum(), (g < 0).sum()) for order, g in gaps.items()}
    unevenness = {
        o: np.abs(g).std() / (np.abs(g).mean() + 1) if g.size else 0 for o, g in gaps.items()
    }
    # The year rarely comes first in two digits, so that reading loses any tie.
    monthly = {o: all(p[o.index("d")] == 1 for p in loose.values()) for o in orders}
    orders.sort(key=lambda o: (turns[o], o == "ymd", not monthly[o], unevenness[o]))
    best = orders[0]
    rivals = [
        order
        for order in orders[1:]
        if (days[order] != days[best]).any()
        and ("ymd" not in (order, best) or turns[order] == turns[best])
    ]
    if rivals:
        example = cells[int((days[rivals[0]] != days[best]).argmax())]
        text = f"Dates such as {example} can be read in more than one order. Which comes first?"
        report.ask("date_order", text, best, [best, *rivals])
    return best


def spacing(dates: Dates) -> tuple[str, float | None]:
    """How often a series is observed: in words, and as the time step in years."""
    gaps = np.diff(dates).astype(int)
    if not gaps.size:
        return "a single date", None
    usual = float(np.median(gaps))
    if usual <= 3 and gaps.min() == 1:
        every_day = np.mean(~np.is_busday(dates)) > 0.25
        return ("daily", 1 / 365) if every_day else ("each business day", 1 / 252)
    for word, a_year in (("weekly", 52), ("monthly", 12), ("quarterly", 4), ("yearly", 1)):
        if np.mean(np.abs(gaps * a_year / 365.25 - 1) < 0.2) > 0.6:
            return word, 1 / a_year
    return "at uneven steps", float(gaps.mean() / 365.25)
