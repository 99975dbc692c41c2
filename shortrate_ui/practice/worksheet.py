"""A worksheet in seeded variants with its answer key, as one printable HTML file."""

import html
from collections.abc import Sequence

from plotly.offline import get_plotlyjs

from shortrate_core.checks import InputError
from shortrate_ui.blocks import Block, Progress
from shortrate_ui.charts import Chart
from shortrate_ui.export.markup import asset, block_html, chart_html, document
from shortrate_ui.figure import figure
from shortrate_ui.practice.answers import Match, Pick
from shortrate_ui.practice.exercise import Exercise, Kind

MAX_VARIANTS, MAX_EXERCISES = 60, 20


def on_paper(kind: Kind) -> bool:
    """Whether it can be answered without sliders."""
    return not isinstance(kind.exercise(1).answer, Match)


def worksheet(
    title: str,
    kinds: Sequence[Kind],
    variants: int,
    first_seed: int,
    progress: Progress = lambda share: None,
) -> str:
    """Each variant starts a page, and so does the key. A variant's number is its seed."""
    if not 1 <= len(kinds) <= MAX_EXERCISES:
        raise InputError(f"Choose from 1 to {MAX_EXERCISES} exercises.")
    if not 1 <= variants <= MAX_VARIANTS:
        raise InputError(f"Choose from 1 to {MAX_VARIANTS} variants.")
    sheets, keys, name = [], [], html.escape(title)
    for seed in range(first_seed, first_seed + variants):
        exercises = [kind.exercise(seed) for kind in kinds]
        questions = "".join(f"<li>{_question(exercise)}</li>" for exercise in exercises)
        sheets.append(
            f'<section class="sheet"><header><h1>{name}</h1><p>Variant {seed}</p>'
            f'<p class="blank">Name</p></header><ol>{questions}</ol></section>'
        )
        answers = "".join(f"<li>{block_html(exercise.answer.key)}</li>" for exercise in exercises)
        keys.append(f"<div><h2>Variant {seed}</h2><ol>{answers}</ol></div>")
        progress(len(sheets) / variants)
    body = (
        "".join(sheets)
        + f'<section class="key"><h1>Answer key: {name}</h1>{"".join(keys)}</section>'
    )
    scripts = [get_plotlyjs(), asset("worksheet.js")] if "<figure" in body else []
    return document(title, asset("worksheet.css"), body, *scripts)


def _question(exercise: Exercise) -> str:
    answer = exercise.answer
    options = (
        "\u2003".join(f"☐\u00a0{o}" for o in answer.options) if isinstance(answer, Pick) else ""
    )
    blocks = "".join(_block(block) for block in (*exercise.question, options or answer.instruction))
    return blocks + ("" if options else '<p class="blank">Answer</p>')


def _block(block: Block) -> str:
    if isinstance(block, Chart):
        return chart_html(figure(block), block.description)
    return block_html(block)
