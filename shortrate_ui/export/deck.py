"""Slides as one HTML file, with typeset equations and live charts."""

import html
import json
from collections.abc import Sequence
from dataclasses import dataclass

from plotly.offline import get_plotlyjs

from shortrate_core.checks import InputError
from shortrate_ui.blocks import Block, Math, Notice, Progress
from shortrate_ui.charts import Chart
from shortrate_ui.export.markup import asset, block_html, chart_html, document
from shortrate_ui.export.slide import enlarged, heading, parameters
from shortrate_ui.figure import CONFIG, figure
from shortrate_ui.lessons.lesson import Lesson, Stop
from shortrate_ui.page import load_page
from shortrate_ui.units import plain


@dataclass(frozen=True)
class Slide:
    """All but `blocks` is plain text."""

    title: str
    blocks: Sequence[Block]
    takeaway: str = ""
    caption: str = ""
    note: str = ""
    frame: int | None = None


def lesson_deck(lesson: Lesson, progress: Progress = lambda share: None) -> str:
    """One slide a stop. Slow work that waits for a button on its page is run here."""
    if not lesson.stops:
        raise InputError("The lesson has no stops. Add one with “Add to lesson” on any page.")
    slides = []
    for stop in lesson.stops:
        slides.append(_slide(stop))
        progress(len(slides) / len(lesson.stops))
    return deck(lesson.title, slides)


def _slide(stop: Stop) -> Slide:
    page = load_page(stop.page)
    state = page.state(stop.settings)
    caption = f"{heading(page, state)} · {parameters(page, state)}"
    try:
        view = page.draw(state)
        if view.job:
            view = view.job.work(lambda share: None)
    except InputError as error:
        return Slide(stop.title, [Notice(plain(str(error)))], "", caption, stop.note)
    blocks = [Math(view.equation), *view.blocks]
    return Slide(stop.title, blocks, view.takeaway, caption, stop.note, stop.frame)


def deck(title: str, slides: Sequence[Slide]) -> str:
    body = "\n".join(_section(slide, f"{n} / {len(slides)}") for n, slide in enumerate(slides, 1))
    script = f"const config = {json.dumps(CONFIG)};\n{asset('deck.js')}"
    page = f"<main>{body}</main>{asset('deck.html')}"
    return document(title, asset("deck.css"), page, get_plotlyjs(), script)


def _section(slide: Slide, number: str) -> str:
    parts, frame = [], slide.frame
    for block in slide.blocks:
        if isinstance(block, Chart):
            parts.append(chart_html(enlarged(figure(block, frame)), slide.takeaway))
            frame = None if block.animation else frame
        else:
            parts.append(block_html(block))
    takeaway = f'<p class="takeaway">{html.escape(slide.takeaway)}</p>' if slide.takeaway else ""
    note = f"<aside>{html.escape(slide.note)}</aside>" if slide.note else ""
    return (
        f'<section><h1>{html.escape(slide.title)}</h1><div class="stage">{"".join(parts)}</div>'
        f"{takeaway}<footer><span>{html.escape(slide.caption)}</span><b>{number}</b></footer>"
        f"{note}</section>"
    )
