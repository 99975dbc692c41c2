"""The rows that the controls choose, what was left out of them, and their fits, each made once."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import Array, InputError
from shortrate_core.data.bundled import History, us_bill_rate, us_zero_curves
from shortrate_core.data.dates import spacing
from shortrate_core.fitting.estimation import NAMES, Estimate, estimate_moves
from shortrate_core.fitting.moves import (
    MIN_MOVES,
    Moves,
    checked_moves,
    long_gaps,
    longest_run,
    mark_gaps,
    short_steps,
)
from shortrate_ui.blocks import Settings
from shortrate_ui.cache import Cache
from shortrate_ui.file_controls import file_key, file_table
from shortrate_ui.histories import typed_period
from shortrate_ui.state import State
from shortrate_ui.topics.estimation.settings import WHOLE
from shortrate_ui.units import pct

T = TypeVar("T")
Dates = NDArray[np.datetime64]

EXPERIMENT = np.datetime64("1979-10-01"), np.datetime64("1982-10-01")
_bundled_samples = Cache(64)


class Obstacle(InputError):
    """Why there is no estimate, with buttons that lead past it."""

    def __init__(self, message: str, ways: Mapping[str, Settings]) -> None:
        super().__init__(message)
        self.ways = ways


@dataclass(frozen=True, eq=False)
class Sample:
    """The window's rows. A NaN stands for each row or stretch that no move may cross."""

    dates: Dates
    rates: Array
    dt: float
    blanks: int  # dates in the window with no value
    gaps: Dates  # the date after each long gap
    uneven: bool  # the rows have no one step, gaps apart
    left_out: int  # rows of 1979–82
    _results: Cache = field(default_factory=lambda: Cache(16))

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self._results.get(key, compute)

    @cached_property
    def moves(self) -> Moves:
        found = int(np.isfinite(np.diff(self.rates)).sum())
        if found < MIN_MOVES:
            raise Obstacle(
                f"Too few rows: an estimate needs at least {MIN_MOVES} moves from one row to the "
                f"next, and this window has {found}. Widen it, or bring a longer history.",
                {"Use every row": WHOLE},
            )
        return checked_moves(self.rates, self.dt, "skip")

    @property
    def first_day(self) -> np.datetime64:
        return np.datetime64(self.dates[self.moves.rows[0] - 1])

    @property
    def last_day(self) -> np.datetime64:
        return np.datetime64(self.dates[self.moves.rows[-1]])

    def positive_moves(self, name: str = "CKLS") -> Moves:
        """The moves, for a model whose volatility is a power of the rate."""
        moves, bad = self.moves, self.rates <= 0
        if min(moves.start.min(), moves.end.min()) > 0:
            return moves
        ways: dict[str, Settings] = {"Fit Vasicek": {"view": "fit", "model": "vasicek"}}
        run = self.dates[longest_run(~bad)]
        if run.size > MIN_MOVES:
            ways[f"Use {run[0]} to {run[-1]}"] = {"start": str(run[0]), "end": str(run[-1])}
        raise Obstacle(
            f"The likelihood of {name} needs rates above zero, as its volatility is a power of "
            f"the rate. Here the rate is zero or negative in {bad.sum():,} of the rows, first on "
            f"{self.dates[bad][0]}, and the lowest is {pct(np.nanmin(self.rates))}. Dropping those "
            "rows would bend the estimates. Fit Vasicek, which takes any rate, or use a window "
            "in which all are positive.",
            ways,
        )

    def fit(self, model: str) -> Estimate:
        moves = self.moves if model == "vasicek" else self.positive_moves(NAMES[model])
        return self.remember(model, lambda: estimate_moves(moves, model))


def bundled(s: State) -> tuple[History, str]:
    """The chosen bundled history, and its column."""
    return (us_bill_rate(), "3M") if s.data == "bill" else (us_zero_curves(), s.data)


def whole_series(s: State) -> tuple[Dates, Array]:
    """Every date of the chosen history, with NaN where it has no value."""
    if s.data != "file":
        history, column = bundled(s)
        return history.dates, history.columns[column]
    table = file_table(s)
    if table is None:
        raise Obstacle(
            "There is no file yet. Drop one in or paste its rows, here or on the tab “Your file”. "
            "A link never carries a file.",
            {"Use the US history": {"data": "1M", **WHOLE}},
        )
    return table.dates, table.columns[table.default_column]


def window(s: State) -> tuple[np.datetime64, np.datetime64]:
    """The first and the last day that count."""
    try:
        return typed_period(s.start, "From")[0], typed_period(s.end, "To")[1]
    except InputError as error:
        raise Obstacle(str(error), {"Use every row": WHOLE}) from None


def chosen_sample(s: State, without: bool | None = None) -> Sample:
    """The controls' sample, or the same one with or `without` 1979–82."""
    (dates, rates), (first, last) = whole_series(s), window(s)
    skip = s.without if without is None else without

    def build() -> Sample:
        inside = (dates >= first) & (dates <= last)
        known = inside & np.isfinite(rates)
        days, values = dates[known], rates[known]
        dropped = skip & (days >= EXPERIMENT[0]) & (days < EXPERIMENT[1])
        values[dropped] = np.nan
        if s.data != "file":
            return Sample(days, values, bundled(s)[0].dt, 0, days[:0], False, int(dropped.sum()))
        frequency, step = spacing(days)
        dt = 1 / s.per_year if s.per_year else step or 1.0
        blanks = int(inside.sum() - known.sum())
        gaps, uneven = days[long_gaps(days)], "uneven" in frequency or short_steps(days).size > 0
        if s.gaps == "skip":
            days, values = mark_gaps(days, values)
        return Sample(days, values, dt, blanks, gaps, uneven, int(dropped.sum()))

    if s.data != "file":
        return _bundled_samples.get((s.data, first, last, skip), build)
    own: Cache = s.file.remember("estimation", lambda: Cache(6))
    return own.get((file_key(s), first, last, skip, s.per_year, s.gaps), build)
