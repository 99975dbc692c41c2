"""The tab that shows what was understood of the user's file, and asks what was not."""

import html
from dataclasses import replace

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.data.quotes import CurveQuotes, read_file
from shortrate_core.data.rates import RateTable
from shortrate_core.data.report import OPTIONS, Question, Report, Skipped, short
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Notice, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.file_controls.reading import control_key, file_contents
from shortrate_ui.histories import DATE, extremes
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, YEARS, num, pct, plain

_EQUATION = r"4.25\% = 0.0425 = 425\text{ basis points}"
_CURVE_ONLY = ("kind", "maturity_unit", "curve_columns")
_FIRST = ("Column", "Unit", "Dates", "Step", "Maturities", "Kind of rate")
_SAMPLE = """Made-up money-market rates (in percent)

Date;3 months;Volume
31.08.2024;3,55;1.310
31.07.2024;3,69;1.275
30.06.2024;3,73;1.402
31.05.2024;.;.
30.04.2024;3,89;1.188
31.03.2024;3,92;1.254
29.02.2024;3,91;1.097
31.01.2024;3,93;1.163
"""
_HOW = (
    "**What you can bring.** A CSV, text, xlsx or xls file just as you downloaded it, or rows "
    "pasted from a spreadsheet. It may hold one rate by date, a curve for each date, or one curve "
    "by maturity. Current data are free from FRED (try the series DTB3), the US Treasury, the ECB "
    "Data Portal, the Bank of England and most other central banks."
)


def file_questions(s: State, curve: bool = False) -> list[Block]:
    """What the file leaves open, with a button for each answer, and any rows that were lost."""
    found = file_contents(s)
    if found is None:
        return []
    questions = [q for q in found.questions if curve or q.option not in _CURVE_ONLY]
    blocks = [block for question in questions for block in _ask(question, s)]
    faults = [
        f"{len(k.rows):,} skipped because {plain(k.reason)}, first row {k.rows[0]}: "
        f"{plain(k.example)}."
        for k in found.skipped
        if k.fault
    ]
    return [*blocks, Notice("**Lost rows.** " + " ".join(faults), "warning")] if faults else blocks


def _ask(question: Question, s: State) -> list[Block]:
    assumed = short(question.answers[question.assumed], 40)
    text = f"**{plain(question.text)}** Assumed until you answer: “{plain(assumed)}”."
    key = control_key(question.option)
    if key not in s.controls:
        return [Notice(text, "warning")]
    answers = list(question.answers.items())[:5]
    buttons = {plain(short(label, 30)): {key: answer} for answer, label in answers}
    if len(buttons) < len(question.answers):
        text += f" Every answer is listed under “{s.controls[key].label}”."
    return [Notice(text, "warning"), Buttons(buttons)]


def file_view(s: State) -> View:
    """The "Your file" tab. With no file it reads a small made-up one."""
    try:
        found = file_contents(s)
    except InputError as error:
        takeaway = "The file was not read. Change a setting for it, or remove it and try another."
        return View(_EQUATION, Notice(plain(str(error)), "warning"), takeaway, [_HOW])
    if found is None:
        sample = _view(read_file(_SAMPLE.encode()), [], "Made-up sample")
        takeaway = (
            "Drop in a file of your own, or paste its rows. Until then this is a made-up sample, "
            "read despite its title, semicolons, decimal commas, gap and reversed dates."
        )
        details = [_HOW, f"**The made-up sample**\n\n```\n{_SAMPLE}```", *sample.details]
        return replace(sample, takeaway=takeaway, details=details)
    return _view(found, file_questions(s, curve=True), "")


def _view(found: RateTable | CurveQuotes, questions: list[Block], label: str) -> View:
    height = max(400 - 120 * len(found.questions), 240)
    if isinstance(found, RateTable):
        chart, preview, takeaway = _history(found, height)
    else:
        chart, preview, takeaway = _curve(found, height)
    if label:
        chart.caption(label)
    if count := len(found.questions):
        takeaway += f" Answer the {'question' if count == 1 else 'questions'} before relying on it."
    details = [*understood(found.report), "**Preview**, as read", preview]
    return View(_EQUATION, [*questions, chart], takeaway, details)


def understood(report: Report) -> list[Block]:
    """What a reader found and which rows it skipped, for any kind of file."""
    topics = dict.fromkeys([*(topic for topic in _FIRST if topic in report.found), *report.found])
    rows = [[topic, plain(short(report.found[topic], 200))] for topic in topics]
    blocks: list[Block] = [Table(["What was understood", "In this file"], rows)]
    blocks += [Notice(plain(remark)) for remark in report.remarks]
    if not report.skipped:
        return [*blocks, "No row was skipped."]
    header = ["Rows skipped", "Why", "Row numbers", "The first of them"]
    return [*blocks, Table(header, [_skipped(skipped) for skipped in report.skipped[:20]])]


def _skipped(skipped: Skipped) -> list[str]:
    rows = ", ".join(map(str, skipped.rows[:5])) + " …" * (len(skipped.rows) > 5)
    return [f"{len(skipped.rows):,}", plain(skipped.reason), rows, plain(skipped.example)]


def _history(table: RateTable, height: int) -> tuple[Chart, Table, str]:
    dates, rates = table.series()
    name = " ".join(table.default_column.split())
    chart = Chart(DATE, Axis("Rate", PERCENT), height=height)
    shown = extremes(rates)
    chart.line(
        dates[shown], rates[shown], html.escape(short(name)), width=1.8, markers=len(rates) < 60
    )
    others = list(table.tenors)[:: len(table.tenors) // 5 + 1]
    names = list(dict.fromkeys([table.default_column, *others]))
    count = len(table.dates)
    rows = [
        [str(table.dates[i]), *(_rate(table.columns[n][i]) for n in names)]
        for i in (range(count) if count <= 10 else [*range(5), *range(count - 5, count)])
    ]
    if count > 10:
        rows.insert(5, ["…", *[""] * len(names)])
    preview = Table(["Date", *(_heading(n, table) for n in names)], rows)
    if len(rates) == 1:
        return chart, preview, f"The chosen column has one rate: {pct(rates[0])} on {dates[0]}."
    takeaway = (
        f"The chosen column has {len(rates):,} rates, observed {table.frequency} from {dates[0]} "
        f"to {dates[-1]}. The lowest is {pct(rates.min())}, the highest {pct(rates.max())} and "
        f"the latest {pct(rates[-1])}."
    )
    return chart, preview, takeaway


def _heading(name: str, table: RateTable) -> str:
    in_curve = table.kind and name in table.tenors
    years = f" ({YEARS.brief(table.tenors[name], 3)})" if in_curve else ""
    return plain(short(" ".join(name.split()), 30)) + years


def _rate(value: float) -> str:
    return pct(value, 4) if np.isfinite(value) else "–"


def _curve(quotes: CurveQuotes, height: int) -> tuple[Chart, Table, str]:
    times, rates, kind = quotes.times, quotes.rates, OPTIONS["kind"][quotes.kind]
    chart = Chart(Axis("Maturity", YEARS), Axis("Rate", PERCENT), height=height)
    shown = extremes(rates)
    chart.line(times[shown], rates[shown], kind, markers=len(times) < 60)
    some = np.unique(np.linspace(0, len(times) - 1, 15).round().astype(int)).tolist()
    preview = Table(["Maturity (years)", kind], [[num(times[i]), _rate(rates[i])] for i in some])
    takeaway = (
        f"The file holds one curve of {kind.lower()}, from {pct(rates[0])} at "
        f"{YEARS.brief(times[0], 3)} to {pct(rates[-1])} at {YEARS.brief(times[-1], 3)}."
    )
    return chart, preview, takeaway
