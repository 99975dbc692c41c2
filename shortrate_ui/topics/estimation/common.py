"""What the tabs on a history share: its chart, the account of its rows, and a way past trouble."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import wraps

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.fitting.estimation import Estimate
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Notice, Settings, View
from shortrate_ui.charts import Chart
from shortrate_ui.file_controls import file_questions, file_view
from shortrate_ui.histories import DATE, extremes
from shortrate_ui.model_controls import EQUATIONS
from shortrate_ui.palette import GREY
from shortrate_ui.state import State
from shortrate_ui.topics.estimation.sample import (
    Obstacle,
    Sample,
    bundled,
    chosen_sample,
    whole_series,
)
from shortrate_ui.topics.estimation.settings import WHOLE
from shortrate_ui.units import PERCENT, PLAIN, Unit, num, plain, years

SYMBOLS = {"kappa": "κ", "theta": "θ", "sigma": "σ", "gamma": "γ"}
Draw = Callable[[State], View]


def on_sample(draw: Callable[[State, Sample], View]) -> Draw:
    """Give a tab the chosen sample and account for its rows, or explain why it cannot be used."""

    @wraps(draw)
    def view(s: State) -> View:
        try:
            sample = chosen_sample(s)
            drawn = draw(s, sample)
        except InputError as error:
            return _stopped(s, error)
        main = [*_questions(s), *drawn.blocks]
        takeaway = drawn.takeaway + _gap_sentence(s, sample)
        return replace(
            drawn, main=main, takeaway=takeaway, details=[*drawn.details, *_rows(s, sample)]
        )

    return view


def your_file(s: State) -> View:
    """What was understood of the file, and the way on to its estimates."""
    view = file_view(s)
    onward = Buttons({"Estimate from this file": {"view": "fit", "data": "file"}})
    return replace(view, main=[onward, *view.blocks]) if s.file else view


def _questions(s: State) -> list[Block]:
    if s.data == "file":
        return file_questions(s)
    return (
        [Buttons({"Estimate from your file instead": {"data": "file", **WHOLE}})] if s.file else []
    )


def _stopped(s: State, error: InputError) -> View:
    ways: dict[str, Settings] = dict(error.ways) if isinstance(error, Obstacle) else {}
    if not ways and (s.start or s.end or s.without):
        ways["Use every row"] = WHOLE
    if s.data == "file" and s.file:
        ways["See how the file was read"] = {"view": "file"}
    blocks: list[Block] = [Notice(plain(str(error)), "warning"), *([Buttons(ways)] if ways else [])]
    takeaway = "There is no result with these settings."
    with suppress(InputError):
        dates, rates = whole_series(s)
        dates, rates = dates[np.isfinite(rates)], rates[np.isfinite(rates)]
        chart, shown = Chart(DATE, Axis("Rate", PERCENT), height=250), extremes(rates)
        chart.line(dates[shown], rates[shown], colour=GREY, width=1.5, markers=rates.size < 60)
        chart.level(0.0)
        blocks.append(chart)
        takeaway += f" The whole history runs from {dates[0]} to {dates[-1]}."
    return View(EQUATIONS[s.model], blocks, takeaway)


def _gap_sentence(s: State, sample: Sample) -> str:
    if sample.uneven:
        return " The rows are unevenly spaced: see “The rows used” below."
    if not sample.gaps.size:
        return ""
    fate = "is left out" if s.gaps == "skip" else "counts as one step"
    if sample.gaps.size == 1:
        return f" The move across one gap in the dates {fate}."
    return f" Each move across the {sample.gaps.size:,} gaps in the dates {fate}."


def _rows(s: State, sample: Sample) -> list[Block]:
    moves = sample.moves
    text = (
        f"**The rows used.** {len(moves):,} moves from {sample.first_day} to {sample.last_day}, at "
        f"{num(1 / sample.dt)} a year, which makes {years(moves.span)}."
    )
    if sample.left_out:
        text += (
            f" Rows left out for 1979–82, with the moves into and out of them: {sample.left_out:,}."
        )
    if s.data != "file":
        history, _ = bundled(s)
        return [" ".join([text, *history.notes, "Source:", history.credit])]
    if sample.blanks:
        text += (
            f" Dates with no value: {sample.blanks:,}. In daily data a short break is taken for a "
            "holiday, and the move across it is one step."
        )
    blocks: list[Block] = [
        text + " The tab “Your file” lists any rows that were not read. If each figure is an "
        "average over its period, as many monthly series are, σ comes out too low."
    ]
    if sample.gaps.size:
        ends = ", ".join(map(str, sample.gaps[:4])) + " …" * (sample.gaps.size > 4)
        other = {"Count each as one step": {"gaps": "join"}, "Leave them out": {"gaps": "skip"}}
        blocks += [
            Notice(
                f"**Gaps.** The dates jump by more than the usual step, arriving at {ends}. A move "
                "across a gap takes longer than the others, so counting it as one step tends to "
                "overstate σ."
            ),
            Buttons({k: None if way["gaps"] == s.gaps else way for k, way in other.items()}),
        ]
    if sample.uneven:
        blocks.append(
            Notice(
                "**Uneven rows.** The time between rows varies, yet each move counts as one step "
                "of the same length, which distorts κ and σ. Set the window to a period with one "
                "frequency, or bring a daily or monthly series.",
                "warning",
            )
        )
    return blocks


def with_error(fit: Estimate, name: str) -> str:
    """An estimate ± its standard error, to the second figure of the error."""
    percent = name == "theta" or (name == "sigma" and fit.kind == "vasicek")
    unit: Unit = PERCENT if percent else PLAIN
    value, error = fit.params[name], fit.std_errors[name]
    digits = max(1 - int(np.floor(np.log10(error * unit.scale))), 0)
    if digits > 6:
        return f"{unit.brief(value)}\u00a0±\u00a0{unit.brief(error, 2)}"
    return f"{unit.show(value, digits)}\u00a0±\u00a0{unit.show(error, digits)}"


def p_text(p: float) -> str:
    return "under 0.0001" if p < 1e-4 else PLAIN.show(p, 4)
