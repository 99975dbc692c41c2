"""The controls that choose the data of each tab."""

from shortrate_core.data.bundled import us_months
from shortrate_ui import file_controls
from shortrate_ui.controls import Choice, Slider, TextBox
from shortrate_ui.curve_controls import US_MONTHS
from shortrate_ui.histories import PERIOD_FORMS
from shortrate_ui.state import State

_US, _FILE = {"us": "US zero curves, 1946–1991"}, {"file": "Your file"}
SOURCE = Choice("source", "Data", "1997", {"1997": "Deposits to swaps, 1997"} | _US | _FILE)
SERIES = Choice("series", "Data", "us", _US | {"bills": "US bill rate, 1959–2009"} | _FILE)
PANEL = Choice("panel", "Data", "us", _US | _FILE)
_CHOSEN_BY = {
    "short": "source",
    "rates": "source",
    "history": "series",
    "time": "panel",
    "volatility": "panel",
}


def source(s: State) -> str:
    """Whose data the open tab shows."""
    if s.view in _CHOSEN_BY:
        return str(s[_CHOSEN_BY[s.view]])
    return "file" if s.view == "file" and s.file else "1997"


def _us(s: State) -> bool:
    return source(s) == "us"


def _own(s: State) -> bool:
    return source(s) == "file" and s.file is not None


_FIRST, _LAST = (int(us_months()[i][:4]) for i in (0, -1))
_DATE_HELP = f"Write {PERIOD_FORMS}."
MONTH = Choice("month", "End of the month", "1987-11", US_MONTHS, help="Type to search.", when=_us)
PERIOD = (
    Slider("first", "From the start of", _FIRST, _FIRST, _LAST, 1, when=_us),
    Slider("last", "To the end of", _LAST, _FIRST, _LAST, 1, when=_us),
    TextBox("file_first", "From (empty for the first date)", "", 10, help=_DATE_HELP, when=_own),
    TextBox("file_last", "To (empty for the last date)", "", 10, help=_DATE_HELP, when=_own),
)
DAY = TextBox("file_day", "Date (empty for the latest)", "", 10, help=_DATE_HELP, when=_own)
# Set only by the buttons that ask what a file's rates are.
CONFIRMED = TextBox("file_confirmed", "Confirmed reading", "", when=lambda s: False)
FILE = file_controls.FILE.but(
    when=lambda s: s.view == "file" or source(s) == "file",
    reading=(*file_controls.FILE.reading, "file_first", "file_last", DAY.key, CONFIRMED.key),
    sets={"source": "file", "series": "file", "panel": "file"},
)
