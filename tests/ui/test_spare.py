"""The spare process gives what the server would, or nothing."""

import os
import threading

import pytest

from shortrate_core import InputError
from shortrate_ui.charts import Chart
from shortrate_ui.course import TOPICS
from shortrate_ui.figure import figure
from shortrate_ui.page import load_page
from shortrate_ui.spare import SWITCH, Spare, Spares
from shortrate_ui.uploads import File


def started():
    spare = Spare()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "cpu_count", lambda: 2)
        patch.delenv(SWITCH, raising=False)
        spare.start()
    assert spare.ready.wait(120)
    return spare


@pytest.fixture(scope="module")
def spare():
    running = started()
    yield running
    running.stop()


def ask(spare, address, part="view", **settings):
    page = load_page(address)
    return spare.work_out(page, part, page.at(**settings), lambda: None)


def shown(blocks):
    return [figure(block) if isinstance(block, Chart) else block for block in blocks]


@pytest.mark.parametrize("address", [topic.address for topic in TOPICS])
def test_each_page_comes_out_the_same(spare, address):
    page = load_page(address)
    state = page.at(**page.scenarios[0].settings)
    view, checks, maths, code = (
        spare.work_out(page, part, state, lambda: None)
        for part in ("view", "checks", "maths", "code")
    )
    own = page.draw(state)
    if own.job:
        assert view is None
        view = own
    assert (view.equation, view.takeaway) == (own.equation, own.takeaway)
    assert shown([*view.blocks, *view.details]) == shown([*own.blocks, *own.details])
    assert [check.table() for check in checks] == [check.table() for check in page.checks(state)]
    assert (shown(maths), code) == (shown(page.argument(state)), page.code(state))


def test_a_refusal_keeps_its_message(spare):
    with pytest.raises(InputError, match="Move r₀ above 0"):
        ask(spare, "bond_equation", view="ckls", r0=0, gamma=0.75)


def test_a_view_with_a_job_is_left_to_the_server(spare):
    assert ask(spare, "estimation", view="refit") is None
    assert ask(spare, "estimation") is not None


def test_a_fault_is_left_to_the_server_and_the_next_job_is_taken(spare):
    assert ask(spare, "options", "no such part") is None
    assert not any(kind[0] == "options" for kind in spare._unsuited)
    assert ask(spare, "options") is not None


def test_a_state_with_an_upload_is_left_to_the_server(spare):
    file = File("rates.csv", b"date,rate\n2020-01-01,1\n")
    assert ask(spare, "estimation", file=file) is None


def test_only_a_symbolic_page_waits_while_it_is_busy(spare):
    page, answers, waiting = load_page("derivation"), [], threading.Event()
    patient = threading.Thread(
        target=lambda: answers.append(spare.work_out(page, "code", page.at(), waiting.set))
    )

    def while_busy():
        answers.append(ask(spare, "options"))
        patient.start()
        assert waiting.wait(30)

    first = load_page("mean_reversion")
    assert spare.work_out(first, "code", first.at(), while_busy)
    patient.join()
    assert answers == [None, page.code(page.at())]


def test_what_the_server_has_derived_is_not_derived_again(spare):
    spare.ready.clear()
    assert ask(spare, "derivation", kappa=0.77) is None
    spare.ready.set()
    assert ask(spare, "derivation", "checks", kappa=0.77) is None
    assert ask(spare, "derivation", "checks", kappa=0.78) is not None


def test_the_second_process_starts_only_once_the_first_is_at_work(monkeypatch):
    spares, starts = Spares(), []
    monkeypatch.setattr(Spare, "start", lambda spare: starts.append(spare))
    spares.add()
    spares.add()
    spares.first.ready.set()
    spares.add()
    assert starts == [spares.first, spares.first, spares.second]


def test_either_process_takes_a_chart_but_only_the_first_takes_algebra(spare):
    spares = Spares()
    spares.second = spare
    assert ask(spares, "options") is not None
    assert ask(spares, "derivation", kappa=0.66) is None
    spares.first, spares.second = spare, Spare()
    assert ask(spares, "options") is not None
    assert ask(spares, "derivation", kappa=0.66) is not None


def test_once_it_has_ended_everything_is_left_to_the_server():
    spare = started()
    spare.process.kill()
    assert [ask(spare, "options"), ask(spare, "derivation")] == [None, None]
    assert not spare.ready.is_set()


def test_it_ends_with_the_servers_pipe():
    spare = started()
    spare.process.stdin.close()
    assert spare.process.wait(60) == 0
    spare.stop()


@pytest.mark.parametrize(("cores", "switch"), [(1, "1"), (8, "0")])
def test_it_needs_a_second_core_and_the_hosts_leave(monkeypatch, cores, switch):
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    monkeypatch.setenv(SWITCH, switch)
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("It was started."))
    spare = Spare()
    spare.start()
    assert ask(spare, "options") is None
