"""Lesson files, as docs/lesson-format.md describes them, and the ready lessons."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

from shortrate_core.checks import InputError
from shortrate_ui.charts import MAX_FRAME
from shortrate_ui.course import HOME, TOPICS
from shortrate_ui.lessons.lesson import MAX_NOTE, MAX_STOPS, MAX_TITLE, Lesson, Stop
from shortrate_ui.page import load_page

FORMAT, VERSION = "short-rate-lab-lesson", 1
MAX_BYTES = 5_000_000


def write_lesson(lesson: Lesson) -> bytes:
    stops = [
        {"title": stop.title, "note": stop.note, "page": stop.page, "settings": dict(stop.settings)}
        | ({} if stop.frame is None else {"frame": stop.frame})
        for stop in lesson.stops
    ]
    content = {"format": FORMAT, "version": VERSION, "title": lesson.title, "stops": stops}
    return (json.dumps(content, indent=2, ensure_ascii=False) + "\n").encode(errors="replace")


def read_lesson(data: bytes) -> Lesson:
    """The whole lesson, or an InputError that says what is wrong with the file."""
    content = _parsed(data)
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f'This is not a lesson file: it lacks "format": "{FORMAT}".')
    version = content.get("version")
    if type(version) is not int or version < 1:
        raise InputError('The lesson\'s "version" must be a whole number, such as 1.')
    if version > VERSION:
        raise InputError(
            f"This lesson has format version {version}, and this Short Rate Lab reads up to "
            f"version {VERSION}. Update Short Rate Lab to open it."
        )
    _only(content, ("format", "version", "title", "stops"), "The lesson")
    stops = content.get("stops")
    if not isinstance(stops, list):
        raise InputError('The lesson must have a list of "stops".')
    if len(stops) > MAX_STOPS:
        raise InputError(f"The lesson has {len(stops)} stops, and the limit is {MAX_STOPS}.")
    title = _text(content, "title", MAX_TITLE, "The lesson")
    return Lesson(title, tuple(_stop(stop, f"Stop {n}") for n, stop in enumerate(stops, 1)))


@cache
def _ready() -> dict[str, bytes]:
    found = sorted(files("shortrate_ui.lessons").joinpath("ready").iterdir(), key=lambda f: f.name)
    return {file.name.removesuffix(".json"): file.read_bytes() for file in found}


def ready_titles() -> dict[str, str]:
    """The lessons that come with Short Rate Lab, by file name, in teaching order."""
    return {name: json.loads(data)["title"] for name, data in _ready().items()}


def ready_lesson(name: str) -> Lesson:
    return read_lesson(_ready()[name])


def _parsed(data: bytes) -> Any:
    if len(data) > MAX_BYTES:
        raise InputError(f"The file is over {MAX_BYTES // 10**6} MB, so it is not a lesson.")
    if not data.strip():
        raise InputError("The file is empty.")
    try:
        return json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        reason = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(f"The file is damaged or is not JSON: {reason} at {place}.") from None
    except InputError:
        raise
    except UnicodeDecodeError:
        raise InputError("The file is not UTF-8 text. Save it again as UTF-8.") from None
    except (RecursionError, ValueError):
        raise InputError("The file is nested too deeply, or holds an overlong number.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f'The field "{_short(key)}" is given twice in one place.')
        found[key] = value
    return found


def _stop(content: Any, name: str) -> Stop:
    if not isinstance(content, dict):
        raise InputError(f'{name} must be an object with a "title" and a "page".')
    _only(content, ("title", "note", "page", "settings", "frame"), name)
    title, address = _text(content, "title", MAX_TITLE, name), _text(content, "page", 100, name)
    note = _text({"note": ""} | content, "note", MAX_NOTE, name)
    if address not in (topic.address for topic in (HOME, *TOPICS)):
        raise InputError(f'{name} names the page "{_short(address)}", which does not exist.')
    frame = content.get("frame")
    if frame is not None and (type(frame) is not int or not 0 <= frame <= MAX_FRAME):
        raise InputError(f'{name}: "frame" must be a whole number from 0 to {MAX_FRAME}.')
    return Stop(title, address, _settings(content.get("settings", {}), address, name), note, frame)


def _settings(content: Any, address: str, name: str) -> dict[str, str]:
    if not isinstance(content, dict) or any(
        not isinstance(value, str | int | float) for value in content.values()
    ):
        raise InputError(f'{name}: "settings" must map names to texts or numbers.')
    query = {key: str(int(v) if isinstance(v, bool) else v) for key, v in content.items()}
    state = load_page(address).state(query)
    unknown = [
        f"{_short(k)} is not a setting of its page." for k in query if k not in state.controls
    ]
    if problems := state.problems + unknown:
        raise InputError(f"{name}: {' '.join(problems[:5])}")
    return query


def _only(content: dict[str, Any], known: tuple[str, ...], name: str) -> None:
    for key in content:
        if key not in known:
            raise InputError(
                f'{name} has the unknown field "{_short(key)}". It may have {", ".join(known)}.'
            )


def _text(content: dict[str, Any], key: str, limit: int, name: str) -> str:
    text = content.get(key)
    if not isinstance(text, str):
        raise InputError(f'{name} must have a text as its "{key}".')
    if len(text) > limit:
        raise InputError(f'{name}: "{key}" has {len(text):,} characters; the limit is {limit:,}.')
    if text.encode(errors="ignore").decode() != text:
        raise InputError(f'{name}: "{key}" holds a broken character.')
    return text


def _short(text: str) -> str:
    return text[:40].encode(errors="replace").decode()
