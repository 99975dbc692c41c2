"""Time and memory at the usual size of each job, and at ten times that size."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

import shortrate_core as sr
from benchmarks import jobs
from benchmarks.timing import Table, best_seconds, figures, peak_bytes
from shortrate_core.checks import Array
from shortrate_core.methods.fokker_planck import CELLS

# Ten times the work may take twelve times the time and the memory.
ALLOWANCE = 1.2
ROWS, DAY = 20_000, 1 / 365
READ_SECONDS, FIT_SECONDS = 1.0, 2.0


@dataclass(frozen=True)
class Case:
    """`prepare(size)` gives the call to measure, whose work grows as size to the `power`."""

    title: str
    usual: int
    prepare: Callable[[int], Callable[[], object]]
    power: int = 1
    limit_seconds: float | None = None  # at the usual size


def _paths(model: sr.Vasicek | sr.CIR, paths: int) -> Callable[[], object]:
    times = np.linspace(0, jobs.YEARS, jobs.STEPS + 1)
    return lambda: sr.simulate(model, times, paths, jobs.SEED).discounts


def _densities(cells: int) -> Callable[[], object]:
    return lambda: sr.fokker_planck(jobs.CIR, [1, 2, 5], cells=cells).density


def _bdt(steps: int) -> Callable[[], object]:
    return partial(sr.bdt_from_rate_vols, [0.05] * steps, [0.15] * (steps - 1), 30 / steps)


def _trinomial(steps: int) -> Callable[[], object]:
    model = sr.HullWhite(jobs.CURVE, jobs.KAPPA, jobs.SIGMA)
    return partial(sr.trinomial_tree, model, 10 / steps, steps)


def history(rows: int) -> Array:
    """Simulated daily rates that stay above zero."""
    model = sr.CIR(0.04, 0.5, 0.05, 0.08)
    return sr.simulate(model, DAY * np.arange(rows), 1, jobs.SEED).rates[0]


def csv_file(rates: Array) -> bytes:
    """One row a day, in percent. The start is early, as dates are read only up to 2199."""
    dates = (np.datetime64("1650-01-01") + np.arange(rates.size)).astype(str)
    lines = (f"{day},{100 * rate:.4f}\n" for day, rate in zip(dates, rates, strict=True))
    return ("Date,Rate (%)\n" + "".join(lines)).encode()


def cases() -> list[Case]:
    rates = history(10 * ROWS)

    def read(rows: int) -> Callable[[], object]:
        call = partial(sr.read_rates, csv_file(rates[:rows]))
        table = call()
        np.testing.assert_allclose(table.columns[table.default_column], rates[:rows], atol=1e-6)
        return call

    def fit(rows: int) -> Callable[[], object]:
        return lambda: [sr.estimate(rates[:rows], DAY, name) for name in ("vasicek", "cir", "ckls")]

    return [
        Case("Vasicek paths of 250 steps, with discounts", 10_000, partial(_paths, jobs.VASICEK)),
        Case("CIR paths of 250 steps, with discounts", 10_000, partial(_paths, jobs.CIR)),
        Case("Fokker–Planck cells", CELLS, _densities, power=2),
        Case("BDT steps", 200, _bdt, power=2),
        Case("Trinomial steps", 120, _trinomial, power=2),
        Case("Daily rows read", ROWS, read, limit_seconds=READ_SECONDS),
        Case("Daily rows fitted by all three methods", ROWS, fit, limit_seconds=FIT_SECONDS),
    ]


def report(repeats: int) -> int:
    """Print the table, and return the number of targets missed."""
    table = Table("Size", "From, to", "Work", "Time, ms", "Growth", "Peak, MB", "Growth", "Target")
    for case in cases():
        calls, work = [case.prepare(case.usual), case.prepare(10 * case.usual)], 10**case.power
        short, long = best_seconds(calls, repeats)
        small, large = map(peak_bytes, calls)
        limit = case.limit_seconds
        table.row(
            case.title,
            f"{case.usual:,} → {10 * case.usual:,}",
            f"{work}×",
            f"{figures(short * 1e3)} → {figures(long * 1e3)}",
            f"{figures(long / short)}×",
            f"{figures(small / 1e6)} → {figures(large / 1e6)}",
            f"{figures(large / small)}×",
            f"within {ALLOWANCE * work:g}×" + (f"; the first under {limit:g} s" if limit else ""),
            met=max(long / short, large / small) <= ALLOWANCE * work and short < (limit or np.inf),
        )
    return table.missed
