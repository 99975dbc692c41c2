"""What the tabs that show dated rates share."""

import re

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array, InputError
from shortrate_ui.axes import Axis

DATE = Axis("Date", dates=True)
MOST_POINTS = 1500
PERIOD_FORMS = "a year, a month or a day, such as 1979, 1979-10 or 1979-10-06"


def extremes(values: Array) -> NDArray[np.intp]:
    """Few enough rows to draw: both ends, and each stretch's high and low, or its break."""
    if values.size <= MOST_POINTS:
        return np.arange(values.size)
    size = 2 * values.size // MOST_POINTS + 1
    pieces = np.pad(values, (0, -values.size % size), mode="edge").reshape(-1, size)
    starts = size * np.arange(len(pieces))
    ends = [0, values.size - 1]
    return np.unique(np.r_[ends, starts + pieces.argmin(axis=1), starts + pieces.argmax(axis=1)])


def typed_period(text: str, name: str | None = None) -> tuple[np.datetime64, np.datetime64]:
    """The first and the last day of a typed year, month or day. An empty text is all time."""
    if not text.strip():
        return np.datetime64("0001-01-01"), np.datetime64("9998-12-31")
    parts = re.fullmatch(r"(\d{4})(?:[-/.](\d\d?))?(?:[-/.](\d\d?))?", text.strip())
    try:
        period = np.datetime64("-".join(p.zfill(2) for p in parts.groups() if p) if parts else "?")
    except ValueError:
        raise InputError(f"“{name or text}” is not a date. Write {PERIOD_FORMS}.") from None
    return period.astype("datetime64[D]"), (period + 1).astype("datetime64[D]") - 1
