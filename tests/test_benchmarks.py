"""The benchmarks judge fairly. Nothing here depends on how long anything takes."""

import numpy as np
import pytest

import shortrate_core as sr
from benchmarks import core, jobs, scaling, with_quantlib
from benchmarks.__main__ import main
from benchmarks.jobs import Entry
from benchmarks.timing import Table, peak_bytes

RACES = {race.title: race for race in core.races()}


def entry(error):
    return Entry(f"off by {error}", lambda: error)


def race(error=0.0, peers=("One", "Two")):
    return core.Race("Work", "job", entry(error), abs, 1.0, peers, target=2)


@pytest.mark.parametrize("title", RACES)
def test_our_answers_are_accurate_and_the_check_notices_a_wrong_one(title):
    race = RACES[title]
    answer = race.ours.read(race.ours.run())
    wrong = answer * 1.05 if isinstance(answer, float) else [part * 1.05 for part in answer]
    assert race.error(answer) <= race.tolerance < race.error(wrong)


@pytest.mark.parametrize(
    "job", ["vasicek paths", "bermudan", "bootstrap", "vasicek yields", "cir yields"]
)
def test_quantlib_is_given_the_same_work(job):
    race = next(race for race in RACES.values() if race.job == job)
    assert any(map(race.coarsest, reversed(with_quantlib.ladders()[job])))


@pytest.mark.parametrize(
    ("errors", "chosen"),
    [([3, 0.1, 2, 0.5, 0.2], 0.5), ([3, 0.7], 0.7), ([0.1, 2], None), ([np.nan], None)],
)
def test_a_lucky_setting_does_not_count(errors, chosen):
    found = race().coarsest([entry(error) for error in errors])
    assert (found and found.run()) == chosen


@pytest.mark.parametrize(
    ("ours", "offers", "seconds", "verdict"),
    [
        (
            0.0,
            {"One": 0.1, "Two": 0.2},
            [1, 9, 3],
            "Two, off by 0.2 | 3,000 | 0.2 | 3.00× | 2× | met",
        ),
        (0.0, {"One": 0.1, "Two": 0.2}, [1, 1.5, 3], "**missed**"),
        (0.0, {"One": 0.1}, [1, 9], "no verdict without Two"),
        (0.0, {}, [1], "no verdict without One and Two"),
        (0.0, {"One": 5, "Two": 5}, [1], "no peer is accurate enough"),
        (5.0, {"One": 0.1, "Two": 0.2}, [], "**missed**"),
    ],
)
def test_the_verdict_is_against_the_fastest_peer(
    ours, offers, seconds, verdict, monkeypatch, capsys
):
    monkeypatch.setattr(core, "best_seconds", lambda calls, repeats: seconds)
    peers, table = {name: {"job": [[entry(error)]]} for name, error in offers.items()}, Table()
    core.run_race(race(ours), peers, 1, table)
    assert capsys.readouterr().out.endswith(f"{verdict} |\n")
    assert table.missed == ("missed" in verdict)


def test_a_missing_peer_is_named(monkeypatch, capsys):
    monkeypatch.setattr(core, "PEERS", {"Absent": "benchmarks.with_absent"})
    assert core.installed_peers() == {}
    assert "Absent is missing" in capsys.readouterr().out


def test_peak_memory_counts_arrays_that_are_freed_again():
    assert peak_bytes(lambda: np.ones(jobs.PATHS * 100).sum()) == pytest.approx(8e6, rel=0.05)


def test_the_simulated_file_reads_back():
    rates = scaling.history(300)
    table = sr.read_rates(scaling.csv_file(rates))
    assert table.columns[table.default_column] == pytest.approx(rates, abs=1e-6)


def test_an_unknown_part_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["everything"])
    assert "there is no part everything" in capsys.readouterr().err
