"""A history of rates as the moves from each row to the next, which is all a likelihood needs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shortrate_core.checks import Array, InputError, number, numbers, one_of, shown

MIN_MOVES, MAX_ROWS = 9, 2_000_000
_BLOCK = 8192
_LONGEST_CLOSURE = 6  # days between two trading days, over a long holiday weekend


@dataclass(frozen=True, eq=False)
class Moves:
    """The rate went from `start[i]` to `end[i]` in `dt` years, arriving in row `rows[i]`."""

    start: Array
    end: Array
    dt: float
    rows: NDArray[np.intp]

    def __len__(self) -> int:
        return self.start.size

    @property
    def span(self) -> float:
        """The years that the moves cover."""
        return len(self) * self.dt

    @cached_property
    def change(self) -> Array:
        return self.end - self.start

    @cached_property
    def log_start(self) -> Array:
        return np.log(self.start)

    @cached_property
    def blocks(self) -> tuple["Moves", ...]:
        """Pieces that fit the processor's cache, so that time grows only in step with length."""
        cuts = (slice(first, first + _BLOCK) for first in range(0, len(self), _BLOCK))
        return tuple(Moves(self.start[c], self.end[c], self.dt, self.rows[c]) for c in cuts)

    def require_positive(self, model_name: str) -> None:
        lowest = min(self.start.min(), self.end.min())
        if lowest <= 0:
            raise InputError(
                f"{model_name} needs rates above zero, but the lowest is {lowest:g}. Fit Vasicek, "
                "or use a period in which every rate is positive."
            )


def checked_moves(rates: ArrayLike, dt: float, gaps: str = "refuse") -> Moves:
    """The moves of a series, oldest first. A gap is a NaN or a masked entry."""
    dt = number("dt", dt, at_least=1e-8, at_most=100)
    one_of("gaps", gaps, ("refuse", "skip"))
    try:
        series = np.asanyarray(rates)
        if series.dtype.kind == "O" and all(isinstance(rate, float) for rate in series.flat):
            series = series.astype(float)
        if series.dtype.kind not in "fiu":
            raise TypeError
        missing = np.ma.filled(np.isnan(series), True)
    except (TypeError, ValueError):
        raise InputError(f"rates must be a list of numbers, but it is {shown(rates)}.") from None
    if missing.ndim != 1 or missing.size > MAX_ROWS:
        raise InputError(
            f"rates has shape {missing.shape}. Give one series of at most {MAX_ROWS:,} rates."
        )
    if missing.any() and gaps == "refuse":
        raise InputError(
            f"{missing.sum():,} of the rates are missing, first at index {missing.argmax()}. Pass "
            'gaps="skip" to leave out the moves across them, or remove them if they are holidays.'
        )
    values = numbers("rates", np.where(missing, 0.0, series), at_least=-100, at_most=100)
    rows = np.flatnonzero(~missing[:-1] & ~missing[1:]) + 1
    if rows.size < MIN_MOVES:
        raise InputError(
            f"Too few rates: they give {rows.size} of the {MIN_MOVES} moves from one row to the "
            "next that an estimate needs. Use a longer series."
        )
    moves = Moves(values[rows - 1], values[rows], dt, rows)
    if np.ptp(moves.start) < 1e-12:
        raise InputError(
            "The rate stays at one level, so there is nothing to estimate from. Use a series or "
            "a period in which it moves."
        )
    return moves


def long_gaps(dates: NDArray[np.datetime64]) -> NDArray[np.intp]:
    """The rows that come after a hole in ascending dates. Weekends and holidays are no holes."""
    days = np.diff(np.asarray(dates, "datetime64[D]")).astype(float)
    if not days.size:
        return np.zeros(0, np.intp)
    return np.flatnonzero(days > max(1.6 * np.median(days), _LONGEST_CLOSURE)) + 1


def mark_gaps(dates: NDArray[np.datetime64], rates: Array) -> tuple[NDArray[np.datetime64], Array]:
    """The series with a NaN in each of its `long_gaps`, so that no move crosses one."""
    holes = long_gaps(dates)
    return np.insert(dates, holes, dates[holes] - 1), np.insert(
        np.ma.filled(rates, np.nan), holes, np.nan
    )


def short_steps(dates: NDArray[np.datetime64]) -> NDArray[np.intp]:
    """The rows that follow the one before in less than half the usual time."""
    days = np.diff(np.asarray(dates, "datetime64[D]")).astype(float)
    return np.flatnonzero(days < (np.median(days) / 2 if days.size else 0)) + 1


def longest_run(wanted: NDArray[np.bool_]) -> slice:
    """The longest unbroken stretch of true values, which may be empty."""
    edges = np.flatnonzero(np.diff(wanted, prepend=False, append=False))
    if not edges.size:
        return slice(0, 0)
    best = 2 * int(np.argmax(edges[1::2] - edges[::2]))
    return slice(int(edges[best]), int(edges[best + 1]))
