"""The quotes of the calibration page: two tables, or a matrix in the user's file."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.data.grids import QuoteGrid, read_grid
from shortrate_core.data.report import OPTIONS, short
from shortrate_core.data.sheets import sheet_names
from shortrate_core.fitting.vol_quotes import VolQuote, cap_quote, normal_from_black
from shortrate_ui.blocks import Block, Buttons, Notice
from shortrate_ui.controls import Choice, Column, Control, Dynamic, EditableTable, Rows
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.file_controls.reading import Override
from shortrate_ui.state import State
from shortrate_ui.units import BP, YEARS, bp, num
from shortrate_ui.uploads import Upload

Matrix = tuple[tuple[float, float, float], ...]
MAX_SWAPTIONS, MAX_CAPS = 300, 30
LOWEST, HIGHEST = 0.0001, 0.1
_TERMS = (1.0, 2.0, 3.0, 5.0, 7.0, 10.0)
_cap_quote = lru_cache(maxsize=256)(cap_quote)


def _example(matrix: str, caps: str) -> dict[str, Rows]:
    """Tables from basis points, with a line for each expiry and a column for each swap length."""
    cells = [(T, length) for T in _TERMS for length in _TERMS]
    return {
        "swaptions": tuple((*c, int(v) / 1e4) for c, v in zip(cells, matrix.split(), strict=True)),
        "caps": tuple((T, int(v) / 1e4) for T, v in zip(_TERMS, caps.split(), strict=True)),
    }


# Both are made up for teaching. Neither is a market's.
HUMPED = _example(
    """ 88  96  98  96  93  89
       100 102 100  96  93  89
       102 101  99  95  92  88
        98  96  94  91  88  84
        93  91  89  86  83  80
        85  83  82  79  77  74""",
    caps="72 86 93 97 97 94",
)
LOW_RATES = _example(
    """ 28  31  34  40  45  50
        35  38  41  46  50  54
        41  44  46  50  53  56
        50  52  53  56  58  60
        56  57  58  60  61  62
        60  61  61  62  63  64""",
    caps="24 29 34 41 46 51",
)

_VOL = Column("Vol.", LOWEST, HIGHEST, BP)
SWAPTIONS = EditableTable(
    "swaptions",
    "Swaptions (years, years, bp)",
    HUMPED["swaptions"],
    (Column("Expiry", 0.01, 50), Column("Swap", 0.25, 50), _VOL),
    max_rows=MAX_SWAPTIONS,
    help="Years to the option's expiry, the length of its swap in years, and its normal "
    "volatility at the money. The swap pays once a year.",
    when=lambda s: not wants_file(s),
)
CAPS = EditableTable(
    "caps",
    "Caps",
    HUMPED["caps"],
    (Column("Ends", 1, 30, YEARS), _VOL),
    max_rows=MAX_CAPS,
    help="The flat normal volatility of an at-the-money cap on the six-month rate.",
)

_FORM = ("decimal", "separator", "maturity_unit")
FILE = Upload(
    "vol_file",
    "Or a swaption matrix in a file",
    help="CSV, text, xlsx or xls, with maturities such as 6M or 5Y along the top and down the "
    "side. It stays in memory for your session alone.",
    reading=[f"vol_{option}" for option in ("unit", "rows", "model", "sheet", *_FORM)],
    sets={"view": "quotes", "vol_source": "file", "with_caps": False},
)
SOURCE = Choice(
    "vol_source",
    "Take the swaptions from",
    "table",
    {"table": "Table", "file": "Your file"},
    when=lambda s: bool(s.vol_file),
)
MODELS = {"normal": "Normal", "black": "Black (lognormal)"}


def _answer(
    option: str, label: str, blank: str, answers: Mapping[str, str] | None = None
) -> Override:
    options = {"": blank, **(answers or OPTIONS[option])}
    return Override(f"vol_{option}", label, "", options, when=lambda s: wants_file(s))


def _sheet(s: State) -> list[Control]:
    try:
        file = s.vol_file
        names = file.remember("sheets", lambda: sheet_names(file.data)) if file else []
    except InputError:
        return []
    sheets = {name: short(name) for name in names}
    return [_answer("sheet", "Sheet", "Automatic", sheets)] if len(sheets) > 1 else []


CONFIRMATIONS = [
    _answer("unit", "Unit in the file", "Not confirmed"),
    _answer("rows", "Axes", "Not confirmed"),
    _answer("model", "Kind of volatility", "Not confirmed", MODELS),
]
FILE_FORM: list[Control | Dynamic] = [
    Dynamic(_sheet),
    _answer("decimal", "Decimal mark", "Automatic"),
    _answer("separator", "Separator", "Automatic"),
    _answer("maturity_unit", "Unit of bare maturities", "Automatic"),
]


def wants_file(s: State) -> bool:
    return bool(s.vol_file) and s.vol_source == "file"


def uses_file(s: State) -> bool:
    """A file counts only once the user has said what its numbers and axes are."""
    return wants_file(s) and all(s[control.key] for control in CONFIRMATIONS)


def file_grid(s: State, **instead: str) -> QuoteGrid:
    keys = {option: f"vol_{option}" for option in ("unit", "rows", "sheet", *_FORM)}
    given = {o: s[key] for o, key in keys.items() if key in s.controls and s[key]} | instead
    grid: QuoteGrid = s.vol_file.remember(
        ("grid", *given.items()), lambda: read_grid(s.vol_file.data, **given)
    )
    return grid


def grid_rows(grid: QuoteGrid) -> Matrix:
    """The cells that hold a positive number."""
    cells = np.argwhere(grid.values > 0)
    if not 1 <= len(cells) <= MAX_SWAPTIONS:
        raise InputError(
            f"The file has {len(cells):,} positive quotes. Give from 1 to {MAX_SWAPTIONS}."
        )
    return tuple((grid.expiries[i], grid.tenors[j], grid.values[i, j]) for i, j in cells)


def swaption_rows(s: State) -> Matrix:
    """Expiry, swap length and normal volatility, in order."""
    if not uses_file(s):
        rows = tuple(sorted((T, n, v) for T, n, v in zip(*_columns(SWAPTIONS, s), strict=True)))
        for (T, length, _), later in zip(rows, rows[1:], strict=False):
            if (T, length) == later[:2]:
                raise InputError(
                    f"The table has the {num(T)}y into {num(length)}y swaption twice. Remove one."
                )
        return rows
    rows = grid_rows(file_grid(s))
    if s.vol_model == "black":
        curve, black = chosen_curve(s), rows
        rows = s.vol_file.remember(
            ("normal", curve, black),
            lambda: tuple((T, n, normal_from_black(curve, T, n, vol)) for T, n, vol in black),
        )
    for T, length, vol in rows:
        if not LOWEST <= vol <= HIGHEST:
            raise InputError(
                f"As confirmed, the {num(T, 3)}y into {num(length, 3)}y swaption has a normal "
                f"volatility of {BP.brief(vol)}. It must be {bp(LOWEST, 0)} to {bp(HIGHEST, 0)}. "
                "Check the unit and the kind of volatility in the Quotes tab."
            )
    return rows


def cap_quotes(s: State) -> tuple[VolQuote, ...]:
    rows = sorted(zip(*_columns(CAPS, s), strict=True))
    if len({T for T, _ in rows}) < len(rows):
        raise InputError("Two caps in the table end on the same date. Remove one.")
    return tuple(_cap_quote(T, vol) for T, vol in rows)


def _columns(table: EditableTable, s: State) -> list[list[float]]:
    try:
        return table.complete(s[table.key])
    except InputError as error:
        raise InputError(f"{table.key.capitalize()}: {error}") from None


def origin(s: State, *tables: str) -> str:
    """What to call the quotes on a chart."""
    if "swaptions" in tables and uses_file(s):
        return "Quotes in your file"
    made_up = all(any(s[t] == example[t] for example in (HUMPED, LOW_RATES)) for t in tables)
    return "Illustrative quotes" if made_up else "Edited quotes"


def waiting(s: State) -> list[Block]:
    """A reminder of a file that is not in use yet."""
    if uses_file(s) or not wants_file(s):
        return []
    return [Notice("Your file is not in use until you confirm it in the Quotes tab.", "warning")]


EXAMPLES: list[Block] = [
    "Edit the swaptions in the Quotes tab and the caps in the Caplets tab, or **load illustrative "
    "quotes,** made up for teaching:",
    Buttons(
        {
            "Humped, on a rising curve": HUMPED | {"curve": "rising", "vol_source": "table"},
            "Low, with rates below zero": LOW_RATES | {"curve": "negative", "vol_source": "table"},
        }
    ),
]
