"""The controls that say how to read the user's file, and the file as they read it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from shortrate_core.checks import InputError
from shortrate_core.data.quotes import CurveQuotes, curve_on, read_file
from shortrate_core.data.rates import RateTable
from shortrate_core.data.report import OPTIONS, short
from shortrate_core.data.sheets import MAX_BYTES, sheet_names
from shortrate_core.data.text import ENCODINGS
from shortrate_ui.controls import Choice, Control, Controls, Dynamic
from shortrate_ui.state import State
from shortrate_ui.uploads import Upload

AUTO = ""
# Each override of the reader, in the order in which one choice decides what the next can offer.
_LABELS = {
    "sheet": "Sheet",
    "encoding": "Encoding",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "date_order": "Order of dates",
    "day_zero": "Day numbers count from",
    "unit": "Unit of the rates",
    "period": "Each rate is earned over",
    "kind": "Kind of rate",
    "maturity_unit": "Unit of bare maturities",
    "curve_columns": "Columns of the curve",
    "duplicates": "Repeated dates",
    "header_row": "Row of headings",
    "date_column": "Column of dates",
    "maturity_column": "Column of maturities",
    "series_column": "Column that names the series",
    "value_column": "Column of values",
    "column": "Rate",
}


@dataclass(frozen=True, eq=False)
class Override(Choice):
    """A choice about a file. Its options may be the user's text, and may go as others change."""

    def read(self, text: str) -> str:
        return text if text in self.options else AUTO


def control_key(option: str) -> str:
    return f"file_{option}"


FILE = Upload(
    "file",
    "Your file",
    help=f"CSV, text, xlsx or xls, up to {MAX_BYTES >> 20} MB, as you downloaded it. It stays in "
    "memory for your session alone.",
    reading=tuple(map(control_key, _LABELS)),
)


def _override(option: str, answers: Mapping[str, str]) -> Override:
    return Override(control_key(option), _LABELS[option], AUTO, {AUTO: "Automatic", **answers})


def file_key(s: State, before: str | None = None) -> tuple[tuple[str, str], ...]:
    """The overrides in force, or only those that come before one of them."""
    options = list(_LABELS)[: list(_LABELS).index(before)] if before else _LABELS
    keys = {option: control_key(option) for option in options}
    return tuple((o, s[key]) for o, key in keys.items() if key in s.controls and s[key] != AUTO)


def _overrides(key: tuple[tuple[str, str], ...]) -> dict[str, Any]:
    return {option: int(value) if option == "header_row" else value for option, value in key}


def file_code(s: State) -> str:
    options = "".join(f", {option}={value!r}" for option, value in _overrides(file_key(s)).items())
    return f"sr.read_rates({s.file.name!r}{options})"


def _contents(s: State, key: tuple[tuple[str, str], ...]) -> RateTable | CurveQuotes:
    found: RateTable | CurveQuotes = s.file.remember(
        ("contents", key), lambda: read_file(s.file.data, **_overrides(key))
    )
    return found


def file_contents(s: State) -> RateTable | CurveQuotes | None:
    return _contents(s, file_key(s)) if s.file else None


def file_table(s: State) -> RateTable | None:
    found = file_contents(s)
    if isinstance(found, CurveQuotes):
        raise InputError(
            "Your file holds one curve, and this needs a history. Upload a file with a date and "
            "a rate in each row, or remove the file."
        )
    return found


def file_curve(s: State, date: object = None) -> CurveQuotes | None:
    found = file_contents(s)
    return curve_on(found, date) if isinstance(found, RateTable) else found


def _sheet(s: State) -> list[Control]:
    try:
        names = s.file.remember("sheets", lambda: sheet_names(s.file.data)) if s.file else []
    except InputError:
        return []
    return [_override("sheet", {n: short(n) for n in names})] if len(names) > 1 else []


def _fixed(*options: str) -> Dynamic:
    """Overrides whose answers are the same for every file."""
    answers = {**OPTIONS, "encoding": ENCODINGS}
    answers["header_row"] = {"0": "None"} | {str(n): f"Row {n}" for n in range(1, 201)}
    controls = [_override(option, answers[option]) for option in options]
    return Dynamic(lambda s: controls if s.file else [])


def _offered(option: str, at_least: int = 2) -> Dynamic:
    """An override whose answers are the names in the file."""

    def build(s: State) -> Sequence[Control]:
        try:
            names = (
                _contents(s, file_key(s, option)).report.offered.get(option, []) if s.file else []
            )
        except InputError:
            return []
        labels = {name: short(" ".join(name.split())) for name in names}
        return [_override(option, labels)] if len(names) >= at_least else []

    return Dynamic(build)


def _shown_if(when: Callable[[State], bool], group: Dynamic) -> Dynamic:
    return Dynamic(lambda s: [control.but(when=when) for control in group.build(s)])


def _has_curve(s: State) -> bool:
    try:
        return _contents(s, file_key(s)).kind is not None
    except InputError:
        return False


_FIXED = (
    "period",
    "decimal",
    "date_order",
    "day_zero",
    "duplicates",
    "maturity_unit",
    "curve_columns",
    "header_row",
    "separator",
)
_SHEET, _COLUMN = Dynamic(_sheet), _offered("column")
_UNIT, _KIND, _FORM = _fixed("unit"), _fixed("kind"), _fixed(*_FIXED, "encoding")
_ROLES = [_offered(f"{role}_column") for role in ("date", "maturity", "series", "value")]
# The state takes these in order, so each is built from the choices before it, wherever it shows.
_IN_ORDER = [_shown_if(lambda s: False, group) for group in (_SHEET, _UNIT, _KIND, _FORM, *_ROLES)]

FILE_COLUMN: Controls = [*_IN_ORDER, _COLUMN]
FILE_CONTROLS: Controls = [FILE, _SHEET, *FILE_COLUMN, _UNIT, _shown_if(_has_curve, _KIND)]
FILE_MORE: Controls = [*_ROLES, _FORM]
