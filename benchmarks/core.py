"""The core beside QuantLib and FinancePy: the same work, in one run, and accuracy before time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

import shortrate_core as sr
from benchmarks import jobs
from benchmarks.jobs import Entry, Ladder
from benchmarks.timing import Table, best_seconds, figures
from shortrate_core.checks import generator

PEERS = {"QuantLib": "benchmarks.with_quantlib", "FinancePy": "benchmarks.with_financepy"}
NORMALS_ALLOWANCE = 1.3


@dataclass(frozen=True)
class Race:
    """`ours` should be `target` times as fast as the best that any of `peers` has for `job`."""

    title: str
    job: str
    ours: Entry
    error: Callable[[Any], float]
    tolerance: float
    peers: tuple[str, ...]
    target: float

    def error_of(self, entry: Entry) -> float:
        return self.error(entry.read(entry.run()))

    def coarsest(self, ladder: Ladder) -> Entry | None:
        """The first accurate setting. The next must be accurate too, or it was only lucky."""
        found = None
        for entry in ladder:
            if not self.error_of(entry) <= self.tolerance:
                found = None
            elif found:
                break
            else:
                found = entry
        return found


def _paths(model: sr.Vasicek | sr.CIR, scheme: str = "auto") -> Entry:
    times = np.linspace(0, jobs.YEARS, jobs.STEPS + 1)
    run = partial(sr.simulate, model, times, jobs.PATHS, jobs.SEED, scheme=scheme)
    return Entry("paths", run, lambda paths: paths.rates[:, -1])


def races() -> list[Race]:
    def paths(title: str, job: str, model: sr.Vasicek | sr.CIR, scheme: str = "auto") -> Race:
        error = partial(jobs.path_error, model)
        peers = tuple(PEERS) if model is jobs.VASICEK else ("FinancePy",)
        return Race(f"10,000 × 250 {title}", job, _paths(model, scheme), error, 4, peers, 2)

    def yields(name: str, model: sr.Vasicek | sr.CIR) -> Race:
        ours = Entry("zero_rate", partial(model.zero_rate, jobs.MATURITIES))
        title, error = f"{name} yields at 10,000 maturities", partial(jobs.yield_error, model)
        return Race(title, f"{name.lower()} yields", ours, error, 1e-12, ("QuantLib",), 20)

    model = sr.HullWhite(jobs.CURVE, jobs.KAPPA, jobs.SIGMA)
    bermudan = partial(sr.bermudan_swaption, model, "payer", jobs.STRIKE, jobs.SWAP_YEARS)
    quotes = sr.coterminal_quotes(jobs.SWAP_YEARS, jobs.NORMAL_VOLS, jobs.STRIKE)
    bootstrap = partial(sr.bootstrap_volatility, jobs.CURVE, jobs.KAPPA, quotes)
    annual = jobs.TREE_DISCOUNTS[1:] ** (-1 / jobs.TREE_TIMES[1:]) - 1
    vols = np.full(jobs.TREE_STEPS - 1, jobs.TREE_VOL)
    tree = partial(sr.bdt_from_rate_vols, annual, vols, jobs.TREE_DT)
    return [
        paths("Vasicek rates", "vasicek paths", jobs.VASICEK),
        paths("CIR rates, exact, against any scheme", "cir paths", jobs.CIR),
        paths("CIR rates, exact, against exact", "exact cir paths", jobs.CIR),
        paths("CIR rates, Euler, against any scheme", "cir paths", jobs.CIR, "euler"),
        Race(
            "Bermudan swaption, 1y into 10y",
            "bermudan",
            Entry("convolution", bermudan),
            jobs.bermudan_error,
            tolerance=1e-4,
            peers=("QuantLib",),
            target=5,
        ),
        Race(
            "Hull–White bootstrap to 10 co-terminal swaptions",
            "bootstrap",
            Entry("bootstrap", bootstrap, lambda fit: fit.sigma.values),
            jobs.bootstrap_error,
            tolerance=1e-5,
            peers=("QuantLib",),
            target=5,
        ),
        Race(
            "BDT, 360 steps, from short-rate volatilities",
            "bdt",
            Entry("tree", tree, lambda fitted: fitted.state_prices),
            jobs.tree_error,
            tolerance=1e-9,
            peers=("FinancePy",),
            target=1,
        ),
        yields("Vasicek", jobs.VASICEK),
        yields("CIR", jobs.CIR),
    ]


def installed_peers() -> dict[str, Mapping[str, list[Ladder]]]:
    """What each peer offers for each job. One that cannot be imported is named and left out."""
    found = {}
    for name, module in PEERS.items():
        try:
            found[name] = import_module(module).ladders()
        except ImportError as error:
            print(f"{name} is missing ({error}). See requirements-bench.txt.\n")
    return found


def run_race(
    race: Race, peers: Mapping[str, Mapping[str, list[Ladder]]], repeats: int, table: Table
) -> None:
    target, error = f"{race.target:g}×", race.error_of(race.ours)
    if not error <= race.tolerance:
        table.row(race.title, "not accurate", f"{error:.1e}", "", "", "", "", target, met=False)
        return
    rivals = [
        replace(entry, name=f"{peer}, {entry.name}")
        for peer in race.peers
        for ladder in peers.get(peer, {}).get(race.job, [])
        if (entry := race.coarsest(ladder))
    ]
    ours, *theirs = best_seconds([entry.run for entry in (race.ours, *rivals)], repeats)
    cells = [race.title, figures(ours * 1e3), f"{error:.2g}"]
    missing = " and ".join(peer for peer in race.peers if peer not in peers)
    unjudged = f"no verdict without {missing}" if missing else "no peer is accurate enough"
    if not rivals:
        table.row(*cells, "", "", "", "", target, met=unjudged)
        return
    best = min(theirs)
    rival = rivals[theirs.index(best)]
    cells += [rival.name, figures(best * 1e3), f"{race.error_of(rival):.2g}"]
    met = best / ours >= race.target
    table.row(*cells, f"{figures(best / ours)}×", target, met=unjudged if met and missing else met)


def report(repeats: int) -> int:
    """Print the tables, and return the number of targets missed."""
    peers = installed_peers()
    table = Table(
        "Work", "Ours, ms", "Error", "Fastest peer", "Peer, ms", "Error", "Speed-up", "Target"
    )
    for race in races():
        run_race(race, peers, repeats, table)

    print()
    floor = Table("Work", "Ours, ms", "Its normals alone, ms", "Ratio", "Target")
    normals = partial(generator(jobs.SEED).standard_normal, (jobs.STEPS, jobs.PATHS))
    ours, drawing = best_seconds([_paths(jobs.VASICEK).run, normals], repeats)
    floor.row(
        "10,000 × 250 Vasicek rates",
        figures(ours * 1e3),
        figures(drawing * 1e3),
        f"{figures(ours / drawing)}×",
        f"within {NORMALS_ALLOWANCE}×",
        met=ours <= NORMALS_ALLOWANCE * drawing,
    )
    return table.missed + floor.missed
