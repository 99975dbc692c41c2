"""What holds for every page, found through the course so that a new page is covered at once."""

import contextlib
import io
import json
import os
import random
import re

import numpy as np
import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from shortrate_core import InputError
from shortrate_ui.blocks import Buttons, Link, Math, Notice, Table
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Choice, Control, EditableTable, Slider, TextBox, Toggle
from shortrate_ui.course import HOME, TOPICS
from shortrate_ui.figure import figure
from shortrate_ui.page import load_page
from shortrate_ui.site import site_root

LESSONS = [topic.address for topic in TOPICS]
EVERY = [HOME.address, *LESSONS]
NOT_A_NUMBER = re.compile(r"(?<![\w\\])(nan|inf|None)\b|np\.float")
RAW_LATEX = re.compile(r"\$|\\[a-zA-Z]")


def assert_sound_text(text):
    assert not NOT_A_NUMBER.search(text.replace("None of", "")), text
    assert not re.search(r"[\a\b\f\r\t\v]", text), f"a backslash was lost in {text!r}"


def assert_sound_chart(chart):
    layers = [chart.still, *(chart.animation.frames if chart.animation else [])]
    drawn = 0
    for layer in layers:
        for trace in layer.traces:
            values = np.asarray(trace.get("z", trace["y"]))
            drawn += values.dtype.kind != "f" or np.isfinite(values).any()
            assert not RAW_LATEX.search(trace["name"])
        for note in layer.annotations:
            assert_sound_text(note["text"])
            assert not RAW_LATEX.search(note["text"])
    assert drawn, "the chart is blank"
    size = len(json.dumps(figure(chart), allow_nan=False))
    assert size < (950_000 if chart.animation else 270_000)


def after(page, state, settings):
    return page.state(page.query(settings, state.query, state.files), state.files)


def assert_sound_blocks(page, state, blocks):
    for block in blocks:
        match block:
            case str(text) | Math(text) | Notice(text):
                assert_sound_text(text)
            case Table(header, rows):
                assert all(len(row) == len(header) for row in rows)
                assert_sound_text(" ".join(cell for row in rows for cell in row))
            case Buttons(actions):
                for settings in actions.values():
                    assert not after(page, state, settings or {}).problems
            case Link(_, address, settings):
                load_page(address).at(**settings)
            case Chart():
                assert_sound_chart(block)
                for settings in block.clicks[:: max(len(block.clicks) // 3, 1)]:
                    assert not after(page, state, settings).problems


def assert_sound_view(page, state, view):
    assert view.equation
    assert not RAW_LATEX.search(view.takeaway), "a takeaway is plain text"
    assert_sound_blocks(page, state, [view.equation, view.takeaway, *view.blocks, *view.details])


def assert_sound(page, state):
    """Each part works, or refuses with a message. Returns the cross-checks."""
    checks = []
    with contextlib.suppress(InputError):
        assert_sound_view(page, state, page.draw(state))
    if page.checks:
        with contextlib.suppress(InputError):
            checks = page.checks(state)
            assert_sound_blocks(page, state, [check.table() for check in checks])
        with contextlib.suppress(InputError):
            assert_sound_blocks(page, state, [*page.argument(state), page.code(state)])
            # The lower sections rerun alone, so a button there would leave the chart behind.
            assert not any(isinstance(block, Buttons) for block in page.argument(state))
    return checks


def extremes(control):
    match control:
        case Slider():
            return [control.low, control.high]
        case Choice() if control.ordered:
            return [list(control.options)[0], list(control.options)[-1]]
        case Choice() if len(control.options) > 25:
            return [*list(control.options)[:9], list(control.options)[-1]]
        case Choice():
            return list(control.options)
        case Toggle():
            return [False, True]
        case TextBox():
            return ["", "<b>x</b> =1+1 $"]
        case EditableTable() if not control.fixed_rows:
            return [(), control.default[:1], (*control.default, (None,) * len(control.columns))]
    return []


def variations(page, tab):
    """Each control at its extremes, in each setting of a choice that brings it into view."""
    listed = [*tab.controls, *tab.more]
    switches = [c for c in listed if isinstance(c, Choice) and not c.ordered]
    bases = [{}] + [{c.key: value} for c in switches for value in extremes(c)]
    seen = set()
    for base in bases:
        base = {"view": tab.key} | base
        yield base
        for control in page.at(**base).relevant(listed):
            mark = (control.key, base.get("model", getattr(page.at(), "model", None)))
            if mark not in seen and control not in switches:
                seen.add(mark)
                yield from (base | {control.key: value} for value in extremes(control))


@pytest.mark.parametrize("address", EVERY)
def test_every_extreme_and_choice_gives_a_sound_page_or_a_message(address):
    page = load_page(address)
    for tab in page.tabs.values():
        for settings in variations(page, tab):
            try:
                assert_sound(page, page.at(**settings))
            except Exception as error:
                error.add_note(f"with {settings}")
                raise


@pytest.mark.parametrize("address", EVERY)
def test_every_tab_works_at_its_defaults_and_is_valid_plotly(address):
    page = load_page(address)
    for tab in page.tabs.values():
        state = page.at(view=tab.key)
        assert len(state.relevant(tab.controls)) <= 7
        views = [page.draw(state)]
        if views[0].job:
            views.append(views[0].job.work(lambda share: None))
        for view in views:
            assert_sound_view(page, state, view)
            for block in (*view.blocks, *view.details):
                if isinstance(block, Chart):
                    go.Figure(figure(block))


@pytest.mark.parametrize("address", EVERY)
def test_a_key_names_one_control(address):
    keys = [c.key for c in load_page(address).controls if isinstance(c, Control)]
    assert sorted(keys) == sorted(set(keys))
    assert not set(keys) & {"controls", "problems", "query", "relevant", "present", "embed"}


@pytest.mark.parametrize("address", LESSONS)
def test_scenarios_run_and_their_cross_checks_agree(address):
    page = load_page(address)
    assert len({scenario.title for scenario in page.scenarios}) == len(page.scenarios) >= 3
    for scenario in page.scenarios:
        assert scenario.answer in scenario.options
        state = page.at(**scenario.settings)
        assert_sound_view(page, state, page.draw(state))
        assert_sound_text(scenario.explain(state))
        for check in page.checks(state):
            assert all(check.agrees(m) or m.caveat for m in check.methods), (scenario.title, check)


@pytest.mark.parametrize("address", LESSONS)
def test_the_default_cross_check_agrees(address):
    page = load_page(address)
    checks = page.checks(page.at())
    assert checks
    for check in checks:
        assert len(check.methods) >= 2
        assert all(check.agrees(method) for method in check.methods), check


@pytest.mark.parametrize("address", LESSONS)
def test_the_python_snippet_prints_the_key_number(address):
    page = load_page(address)
    for state in (page.at(), *(page.at(**scenario.settings) for scenario in page.scenarios)):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(page.code(state), {})
        printed = float(re.findall(r"-?\d+\.?\d*(?:e[-+]?\d+)?", output.getvalue())[-1])
        key_number = page.checks(state)[0].methods[0].value
        assert printed == pytest.approx(key_number, rel=1e-6, abs=1e-10)


@pytest.mark.parametrize("address", EVERY)
def test_streamlit_draws_every_tab(address):
    page = load_page(address)
    app = AppTest.from_file(str(site_root() / "app.py"), default_timeout=60)
    if address:
        app.switch_page(page.topic.script)
    for key in page.tabs:
        app.query_params = {"view": key}
        app.run()
        assert not app.exception
        assert not app.error
        assert app.latex[0].value.strip("$\n") == page.draw(page.at(view=key)).equation.strip()


def anywhere(control, rng):
    match control:
        case Slider() if control.high - control.low < 1e6 * control.step:
            steps = round((control.high - control.low) / control.step)
            return min(control.low + control.step * rng.randint(0, steps), control.high)
        case Choice():
            return rng.choice([rng.choice(list(control.options)), rng.choice(extremes(control))])
        case Toggle():
            return rng.random() < 0.5
    return control.default


@pytest.mark.parametrize("address", LESSONS)
def test_random_combinations_are_sound_and_their_methods_agree_or_say_why_not(address):
    """Set COMBINATIONS to try more than 4 a tab."""
    page = load_page(address)
    for tab in page.tabs.values():
        for seed in range(int(os.environ.get("COMBINATIONS", 4))):
            rng, settings = random.Random(f"{address} {tab.key} {seed}"), {"view": tab.key}
            # A choice can bring further controls into view, so each is drawn in its turn.
            while left := [
                control
                for control in page.at(**settings).relevant([*tab.controls, *tab.more])
                if control.key not in settings
            ]:
                settings[left[0].key] = anywhere(left[0], rng)
                if page.state(page.query(settings)).problems:
                    settings[left[0].key] = left[0].default
            try:
                for check in assert_sound(page, page.at(**settings)):
                    assert all(check.agrees(m) or m.caveat for m in check.methods), check
            except Exception as error:
                error.add_note(f"with {settings}")
                raise
