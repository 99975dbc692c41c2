"""What links, lessons and programs rely on. Run this file to record additions in released.json."""

import inspect
import json
from pathlib import Path

import shortrate_core as sr
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.course import HOME, TOPICS
from shortrate_ui.page import load_page
from shortrate_ui.practice.exercise import kinds_of

RECORD = Path(__file__).with_name("released.json")


def controls():
    for topic in (HOME, *TOPICS):
        for key, control in load_page(topic.address).at().controls.items():
            yield f"/{topic.address}?{key}", control


def arguments(name):
    thing = getattr(sr, name)
    return [] if name == "InputError" else list(inspect.signature(thing).parameters)


def record():
    """For a control: its default, then values that it must accept."""
    found = {f"sr.{name}": arguments(name) for name in sr.__all__}
    for name, control in controls():
        values = [control.default]
        if isinstance(control, Slider):
            values += [control.low, control.high]
        elif isinstance(control, Choice):
            values += dict.fromkeys([*list(control.options)[:12], list(control.options)[-1]])
        found[name] = [control.write(value) for value in values]
    return found | {f"practice {topic.address}": list(kinds_of(topic.address)) for topic in TOPICS}


def test_released_names_links_and_exercises_still_hold():
    now = dict(controls())
    for name, values in json.loads(RECORD.read_text("utf-8")).items():
        if name.startswith("sr."):
            assert arguments(name[3:])[: len(values)] == values, name
        elif name.startswith("practice "):
            assert set(values) <= kinds_of(name.split()[1]).keys(), name
        else:
            control = now[name]
            assert control.write(control.default) == values[0], name
            assert [control.write(control.read(text)) for text in values] == values, name


if __name__ == "__main__":
    lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in record().items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
