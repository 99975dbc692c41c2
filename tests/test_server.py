"""Several users on one real server, through the benchmarks' client. Nothing here is timed."""

import contextlib
import os
import random
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from benchmarks import load, reruns
from benchmarks.client import Rerun, visit
from benchmarks.server import ROOT, fresh_server
from shortrate_ui import startup
from shortrate_ui.page import load_page


@pytest.fixture(scope="module")
def server():
    with fresh_server() as started:
        yield started


def charts(rerun):
    return [chart.spec for chart in rerun.of("plotly_chart")]


def test_a_moved_slider_is_the_same_as_its_link_and_leaves_other_users_alone(server):
    with visit(server) as mover, visit(server) as other:
        before = mover.open("mean_reversion")
        after = mover.move("kappa", 1.5)
        assert mover.query == {"kappa": "1.5"}
        assert charts(other.open("mean_reversion")) == charts(before) != charts(after)
        assert charts(other.open("mean_reversion", mover.query)) == charts(after)
        chosen = mover.choose({"model": "cir"})
        assert charts(chosen) == charts(other.open("mean_reversion", {"model": "cir"}))


def test_the_lower_sections_come_on_request_for_the_values_on_show(server):
    with visit(server) as client:
        assert client.open("mean_reversion").of("code") == []
        assert "kappa=0.5," in client.read_on().of("code")[0].code_text
        assert client.read_on() is None
        assert client.move("kappa", 1.5).of("code") == []
        assert "kappa=1.5," in client.read_on().of("code")[0].code_text
        # Nothing has changed, so they stay.
        assert "kappa=1.5," in client.move("kappa", 1.5).of("code")[0].code_text


def test_a_crowd_on_one_link_all_get_the_same_page(server):
    pages, _ = load.crowd(server, 8, ("mean_reversion", {"model": "cir", "seed": "5"}))
    assert [page.errors for page in pages] == [[]] * 8
    assert len({charts(page)[0] for page in pages}) == 1


def test_a_crowd_starts_a_spare_process_which_ends_with_the_server():
    if (os.cpu_count() or 1) < 2:
        pytest.skip("A spare process needs a second core.")
    with fresh_server() as fresh:
        parent = psutil.Process(fresh.process.pid)
        load.crowd(fresh, 1, ("options", {}))
        alone = set(parent.children(recursive=True))
        for seed in range(10):  # until they have had to queue
            load.crowd(fresh, 20, ("mean_reversion", {"seed": str(seed)}))
            if started := set(parent.children(recursive=True)) - alone:
                break
        assert 1 <= len(started) <= 2
    deadline = time.monotonic() + 120
    for spare in started:
        with contextlib.suppress(psutil.NoSuchProcess):
            while spare.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.1)


def test_the_load_scripts_users_really_change_controls(server):
    rng, seen = random.Random(1), set()
    with visit(server) as client:
        client.open("mean_reversion")
        for _ in range(6):
            assert load.change_something(client, rng).errors == []
            seen.add(str(client.query))
    assert len(seen) == 6


def test_the_rerun_benchmark_counts_what_is_sent(server):
    page = load_page("")
    result = reruns.measure(server, page, page.tabs["picture"], repeats=2)
    assert (result.changes, result.animated, result.errors) == (2, True, [])
    assert 10_000 < result.size < reruns.TARGET_BYTES_ANIMATED


def test_the_client_reports_a_missing_page(server):
    with visit(server) as client:
        assert client.open("nowhere").errors == ["there is no page nowhere"]


@pytest.mark.parametrize("arguments", [["--users", "301"], ["--seconds", "3601"], ["--users", "0"]])
def test_the_load_is_bounded(arguments, capsys):
    with pytest.raises(SystemExit):
        load.main(arguments)
    assert "it must be from 1 to" in capsys.readouterr().err


def test_a_crowd_on_different_pages_of_a_fresh_server_meets_no_half_loaded_module():
    links = [tabs[-1] for tabs in load.every_tab()] + [("practice", {}), ("lesson", {})]
    together = threading.Barrier(len(links))

    def arrive(link):
        with visit(fresh) as client:
            together.wait()
            return client.open(*link).errors + (client.read_on() or Rerun()).errors

    with fresh_server() as fresh, ThreadPoolExecutor(len(links)) as pool:
        assert list(pool.map(arrive, links)) == [[]] * len(links)


LOAD_AHEAD = """
import gc, sys, threading
gc.disable()
from shortrate_ui import startup
startup._BROWSER_SECONDS = 0
if sys.argv[1] == "visited":
    with startup.importing_safely("a user"):
        pass
ahead = threading.Thread(target=startup.load_ahead)
ahead.start()
ahead.join()
print("sympy" in sys.modules)
assert gc.isenabled()
"""


@pytest.mark.parametrize(("server_is", "loaded"), [("idle", "True"), ("visited", "False")])
def test_libraries_load_ahead_only_until_a_user_comes_and_then_garbage_is_collected(
    server_is, loaded
):
    command = [sys.executable, "-c", LOAD_AHEAD, server_is]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == loaded


SHARE = """
import os, sys
from shortrate_ui import cli
class Watch:
    def find_spec(name, *_):
        if name == "numpy":
            print(os.environ.get("OPENBLAS_NUM_THREADS"))
            sys.exit()
sys.meta_path.insert(0, Watch)
cli.serve = lambda arguments: None
cli.main(["--share", "--server.address=127.0.0.1", "--server.port=8501"])
"""


def test_a_shared_server_limits_linear_algebra_to_one_thread_before_numpy_loads():
    env = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    printed = subprocess.check_output([sys.executable, "-c", SHARE], cwd=ROOT, text=True, env=env)
    assert printed.split()[-1] == "1"


def test_every_script_passes_the_gate_first_and_the_gate_knows_all_of_scipy():
    for script in (ROOT / "app.py", *(ROOT / "pages").glob("*.py")):
        assert (
            "import shortrate_ui.startup\n" in script.read_text("utf-8").split("from shortrate_")[0]
        )
    core = "".join(file.read_text("utf-8") for file in (ROOT / "shortrate_core").rglob("*.py"))
    assert set(re.findall(r"scipy\.(\w+)", core)) == set(startup.SCIPY)
