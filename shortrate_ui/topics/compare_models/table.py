"""The ten questions: as a grid over all models, and in full for one model."""

from collections import Counter

from shortrate_core.checks import InputError
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.lists import listed
from shortrate_ui.palette import AMBER, BLUE, GREY, faded
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.compare_models import settings as c
from shortrate_ui.topics.compare_models.answers import ANSWERS, QUESTIONS, Answer
from shortrate_ui.topics.compare_models.evidence import evidence_for
from shortrate_ui.units import pct, years

MARKS = {"Yes": ("✓", BLUE, 1.0), "Partly": ("~", AMBER, 0.45), "No": ("✗", GREY, 0.15)}
SHORT_NAMES = c.NAMES | {"two_factor": "Two-factor HW"}
_NONE = "Not computed here."
_INK = {"Yes": "#ffffff", "Partly": "#7a808a", "No": "#7a808a"}


def _grid(s: State) -> Chart:
    columns = {float(i): q.heading for i, q in enumerate(QUESTIONS.values())}
    rows = {float(i): name for i, name in enumerate(SHORT_NAMES.values())}
    chart = Chart(
        Axis("Question", rest=(-0.55, len(columns) - 0.45), fixed=True, ticks=columns),
        Axis("Model", rest=(len(rows) - 0.45, -0.55), fixed=True, ticks=rows),
        height=440,
    )
    cells = [(x, y, q, kind) for y, kind in enumerate(c.NAMES) for x, q in enumerate(QUESTIONS)]
    for verdict, (mark, colour, opacity) in MARKS.items():
        xs, ys, *_ = zip(*(k for k in cells if ANSWERS[k[3]][k[2]].verdict == verdict), strict=True)
        chart.trace(
            xs,
            ys,
            f"{mark} {verdict}",
            mode="markers+text",
            text=mark,
            textfont={"color": _INK[verdict], "size": 14},
            marker={"symbol": "square", "size": 20, "color": faded(colour, opacity)},
            hoverinfo="skip",
        )
    x, y = list(QUESTIONS).index(s.question), list(c.NAMES).index(s.model)
    outline = {"symbol": "square-open", "size": 25, "color": "#d55e00", "line": {"width": 3}}
    chart.trace([x], [y], mode="markers", marker=outline, hoverinfo="skip", cliponaxis=False)
    chart.clickable(
        [cell[0] for cell in cells],
        [cell[1] for cell in cells],
        [{"question": q, "model": kind} for _, _, q, kind in cells],
        hovertext=[ANSWERS[kind][q].reason for _, _, q, kind in cells],
        hoverinfo="text",
    )
    plain = {"title": None, "zeroline": False, "showgrid": False, "tickfont": {"size": 13}}
    chart.placement["x"] = plain | {"side": "top", "autotickangles": [-30, -90]}
    chart.placement["y"] = plain
    chart.layout["margin"] = {"l": 10, "r": 26, "t": 10, "b": 26}
    chart.layout["legend"] = {"orientation": "h", "x": 0, "y": 0, "yanchor": "top"}
    return chart


def _said(answer: Answer) -> str:
    return f"**{MARKS[answer.verdict][0]}\u00a0{answer.verdict}.** {answer.reason}"


_SYMBOLS = (
    "In the reasons, P is a bond's price and B the share of it that is lost per unit rise in r. "
    "A is a factor that does not depend on r, and φ(t) is the shift that fits today's curve. "
    "Affine's γ is its speed of reversion, while the γ of CKLS is the power of r in its volatility."
)


def _setting(s: State) -> str:
    return (
        f"For the evidence, each model starts at {pct(s.r0)} and is matched to a mean of "
        f"{pct(s.mean)} and a standard deviation of {pct(s.sd)} in {years(s.horizon)}."
    )


def all_models(s: State) -> View:
    question, answer, wanted = QUESTIONS[s.question], ANSWERS[s.model][s.question], c.target(s)
    asked = c.NAMES if s.every else [s.model]
    found = {kind: evidence_for(s.question, kind, wanted, s.seed) for kind in asked}
    takeaway = f"{question.text} {c.NAMES[s.model]}: {answer.verdict.lower()}. {answer.reason}"
    header = ["Model", "Answer and reason"] + ["Evidence"] * s.every
    rows = [
        [name, _said(ANSWERS[kind][s.question]), found.get(kind) or _NONE][: len(header)]
        for kind, name in c.NAMES.items()
    ]
    details: list[Block] = [
        "Click a square for its reason and evidence. A tick is not always a merit: it depends on "
        "the job.",
        f"**{question.text}** {question.meaning} {_setting(s)}",
        Table(header, rows),
        _SYMBOLS,
        "The first five models have constant parameters, and make their own yield curve. The "
        "others take today's curve as an input. Affine is the four-parameter model that holds "
        "Vasicek and CIR. CKLS at γ = 1 is the Brennan–Schwartz model. Merton's model is Ho–Lee "
        "with a constant drift. BDT is Black–Derman–Toy; its numbers are for short steps and a "
        "constant σ.",
    ]
    return View(c.EQUATIONS[s.model], _grid(s), f"{takeaway} {found[s.model]}".strip(), details)


def one_model(s: State) -> View:
    answers, wanted = ANSWERS[s.model], c.target(s)
    scores = [[QUESTIONS[key].heading, _said(answers[key])] for key in QUESTIONS]
    rows = [
        [q.text, evidence_for(key, s.model, wanted, s.seed) or _NONE]
        for key, q in QUESTIONS.items()
    ]
    counts = Counter(answer.verdict for answer in answers.values())
    tally = [f"{counts[v]} “{v.lower()}”" for v in ("Yes", "Partly", "No") if counts[v]]
    takeaway = (
        f"{c.NAMES[s.model]} answers the ten questions with {listed(tally)}. No model has a yes "
        "for all, so choose by the questions that your job asks."
    )
    details: list[Block] = [_setting(s), Table(["Question", "Evidence"], rows), _SYMBOLS]
    try:
        details.append(f"The matched model is `{source(c.model_of(s.model, wanted))}`.")
    except InputError as error:
        details = [f"There is no evidence at these settings. {c.refusal(s.model, error)}"]
    return View(c.EQUATIONS[s.model], Table(["Question", "Answer"], scores), takeaway, details)
