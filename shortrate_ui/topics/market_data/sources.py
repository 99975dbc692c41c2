"""The data that the controls choose: one day's curve, or a history over a period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array, InputError
from shortrate_core.curve import Curve
from shortrate_core.data.bundled import History, us_bill_rate, us_curve, us_zero_curves
from shortrate_core.data.rates import RateTable
from shortrate_core.fitting.bootstrap import curve_1997
from shortrate_core.fitting.quoted_rates import QuotedCurve
from shortrate_ui.blocks import Block, Settings
from shortrate_ui.file_controls import file_table
from shortrate_ui.histories import typed_period
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.own_curve import NO_FILE, own_curve, own_quotes
from shortrate_ui.topics.market_data.settings import MONTH, source
from shortrate_ui.topics.market_data.wording import spread_out
from shortrate_ui.units import plain, term

MOST_MATURITIES = 60


@dataclass(frozen=True)
class Day:
    """One day's curve. `about` says where it comes from, and `quoted` is set for a file."""

    name: str
    curve: Curve
    about: Sequence[Block]
    quoted: QuotedCurve | None = None


@dataclass(frozen=True, eq=False)
class Record:
    """A history within the chosen period. `short` names the column taken as the short rate."""

    source: str
    dates: NDArray[np.datetime64]
    columns: Mapping[str, Array]
    tenors: Mapping[str, float]
    short: str
    about: Sequence[Block]

    def label(self, column: str) -> str:
        return f"{term(self.tenors[column])} rate" if column in self.tenors else "rate"

    def when(self, row: int | np.integer) -> str:
        day = self.dates[row].item()
        if self.source == "bills":
            return f"{day.year} Q{day.month // 3}"
        return f"{day:%b %Y}" if self.source == "us" else str(day)

    def choose(self, row: int) -> Settings:
        """The settings that make a row's curve the chosen one."""
        day = str(self.dates[row])
        return {"month": day[:7]} if self.source == "us" else {"file_day": day}


def _credit(history: History) -> list[Block]:
    return [f"**Data.** {' '.join(history.notes)} Source: {history.credit}"]


def chosen_day(s: State) -> Day:
    match source(s):
        case "us":
            name = f"the US curve of {MONTH.show(s.month)}"
            return Day(name, us_curve(s.month), _credit(us_zero_curves()))
        case "file":
            quotes = own_quotes(s)
            quoted, about = own_curve(s, quotes)
            name = "your curve" if quotes.date is None else f"your curve of {quotes.date}"
            return Day(name, quoted.curve, about, quoted)
    credit = (
        "**Data.** Real deposit, futures and swap quotes from late 1997, joined by flat forward "
        "rates. The Bootstrap tab builds this curve and states its conventions."
    )
    return Day("the 1997 curve", curve_1997(), [credit])


def _period(s: State) -> tuple[np.datetime64, np.datetime64]:
    """The first and the last day to include."""
    texts = {"us": (str(s.first), str(s.last)), "file": (s.file_first, s.file_last)}
    first, last = texts.get(source(s), ("", ""))
    return typed_period(first)[0], typed_period(last)[1]


def _whole(s: State) -> tuple[History | RateTable, list[Block]]:
    if source(s) != "file":
        history = us_bill_rate() if source(s) == "bills" else us_zero_curves()
        return history, _credit(history)
    table = file_table(s)
    if table is None:
        raise InputError(NO_FILE)
    note = (
        f"**Data.** Your file, with its rates as they are quoted. The short rate is the column "
        f"“{plain(table.default_column[:60])}”; the Your file tab shows how it was read."
    )
    if len(table.tenors) > MOST_MATURITIES:
        note += f" Only {MOST_MATURITIES} of its {len(table.tenors):,} maturities are shown."
    return table, [note]


def chosen_record(s: State, *, curves: bool = False) -> Record:
    """With `curves`, the record has two maturities or more, and no date without a rate."""
    whole, about = _whole(s)
    names = [name for name, T in whole.tenors.items() if T > 0]
    names = [names[i] for i in spread_out(len(names), MOST_MATURITIES)]
    if curves and len(names) < 2:
        raise InputError(
            "This tab needs a curve for each date, and your file has fewer than two maturities. "
            "The History tab shows it; here, choose the bundled curves."
        )
    first, last = _period(s)
    needed = names if curves else [whole.default_column]
    known = np.any([np.isfinite(whole.columns[name]) for name in needed], axis=0)
    kept = known & (first <= whole.dates) & (whole.dates <= last)
    if not kept.any():
        raise InputError(
            f"No rate lies in that period. The data run from {whole.dates[0]} to "
            f"{whole.dates[-1]}; start the period before it ends, and within those dates."
        )
    columns = {name: whole.columns[name][kept] for name in (*names, whole.default_column)}
    tenors = {name: whole.tenors[name] for name in whole.tenors if name in columns}
    tenors = {name: T for name, T in tenors.items() if T > 0}
    return Record(source(s), whole.dates[kept], columns, tenors, whole.default_column, about)
