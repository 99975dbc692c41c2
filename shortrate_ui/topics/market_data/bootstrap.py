"""The 1997 curve built an instrument at a time, with every quote repriced."""

from dataclasses import replace
from datetime import date

import numpy as np

from shortrate_core.curve import InterpolatedCurve
from shortrate_core.fitting.bootstrap import Instrument, bootstrap, curve_1997, instruments_1997
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Choice, Slider, Toggle
from shortrate_ui.palette import AMBER, BLUE, GREEN, GREY, PURPLE, VERMILION, faded
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.wording import LOG_TICKS, send
from shortrate_ui.units import BP, PERCENT, YEARS, bp, pct

QUOTED = instruments_1997()
FIRST_SWAP = [each.kind for each in QUOTED].index("swap")
_NAMES = {n: each.label[0].upper() + each.label[1:] for n, each in enumerate(QUOTED, 1)}
USED = Choice("used", "Use the quotes up to", 12, _NAMES, ordered=True)
MOVED = Choice("moved", "Quote to move", 11, _NAMES)
MOVE = Slider("move", "Move it by", 0.0, -0.0025, 0.0025, 0.0001, BP)
LOG = Toggle("log", "Stretch the short end", True, help="Puts maturity on a logarithmic axis.")
_MARKERS = {
    "deposit": (AMBER, "square"),
    "future": (PURPLE, "diamond"),
    "swap": (VERMILION, "circle"),
}
CONVENTIONS = Table(
    ["Item", "What is assumed"],
    [
        ["Day", "US dollars, traded on Monday 6 October 1997. Spot is two business days later."],
        ["Calendar", "Weekends only. A date at a weekend moves to the Monday."],
        [
            "Deposits",
            "Simple interest on actual days/360. Overnight starts today, tomorrow-next starts "
            "tomorrow, and the others start at spot.",
        ],
        [
            "Futures",
            "The rate is 100 less the price. It covers the third Wednesday of the month to that of "
            "three months later, on actual/360, and is taken as a forward rate with no convexity "
            "adjustment. The page on futures works that adjustment out.",
        ],
        [
            "Swaps",
            "From spot, with a fixed payment twice a year on 30/360. One curve both discounts and "
            "gives the floating rates, as was usual then.",
        ],
        ["Curve", "Years of 365 days. The forward rate is flat between two instruments' ends."],
    ],
)


def market(s: State) -> list[Instrument]:
    """All the instruments, with one quote moved."""
    moved = enumerate(QUOTED, 1)
    return [replace(x, quote=x.quote + s.move) if n == s.moved else x for n, x in moved]


def _day(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def _chart(s: State, every: list[Instrument], curve: InterpolatedCurve) -> Chart:
    first, ends = 0.002 if s.log else 0.0, np.array(curve.times)
    maturity = Axis("Maturity", YEARS, (0, 31), fixed=True)
    if s.log:
        maturity = Axis("Maturity", rest=(first, 34), log=True, fixed=True, ticks=LOG_TICKS)
    chart = Chart(maturity, Axis("Rate", PERCENT, (0.055, 0.07)), height=370)
    knots = np.append(first, ends)
    chart.shade(knots[-2], knots[-1], colour=GREEN)
    steps = np.append(knots[:-1], knots[-2])
    if s.move and s.moved <= s.used:
        before = curve_1997().forward_rate(steps)
        chart.line(knots, before, "Before the move", GREY, shape="hv", dash="dot")
    chart.line(knots, curve.forward_rate(steps), "Forward rate", GREEN, shape="hv")
    times = np.union1d(np.geomspace(0.002, ends[-1], 200), knots)
    chart.line(times, curve.zero_rate(times), "Zero rate", BLUE, dash="dash")
    for kind, (colour, symbol) in _MARKERS.items():
        group = [(n, each) for n, each in enumerate(every, 1) if each.kind == kind]
        fills = [colour if n <= s.used else faded(colour, 0) for n, _ in group]
        marker = {
            "color": fills,
            "symbol": symbol,
            "size": 9,
            "line": {"color": colour, "width": 1.5},
        }
        x, y = [each.end for _, each in group], [each.quote for _, each in group]
        chart.points(x, y, f"{kind.capitalize()}s", marker=marker)
    chart.clickable(
        [each.end for each in every],
        [each.quote for each in every],
        [{"used": n} for n in _NAMES],
        text=[f"{_NAMES[n]}: {PERCENT.brief(x.quote, 6)}" for n, x in enumerate(every, 1)],
        hoverinfo="text",
    )
    return chart


def step_by_step(s: State) -> View:
    every = market(s)
    curve, last = bootstrap(every[: s.used]), every[s.used - 1]
    implied = np.array([each.implied_quote(curve) for each in every])
    misses = implied - [each.quote for each in every]
    since = "today" if s.used == 1 else _day(every[s.used - 2].dates[-1])
    finding = (
        f"The {last.label} at {PERCENT.brief(last.quote, 6)} sets the forward rate from {since} to "
        f"{_day(last.dates[-1])} at {pct(curve.forward_rate(last.end), 3)}. The largest miss on a "
        f"quote in use is {bp(np.abs(misses[: s.used]).max(), 4)}"
    )
    if s.used < len(every):
        finding += f"; the rest are still missed by up to {bp(np.abs(misses[s.used :]).max())}"
    rows = [
        [
            _NAMES[n],
            _day(each.dates[0]),
            _day(each.dates[-1]),
            pct(each.quote, 5),
            pct(implied[n - 1], 5),
            bp(misses[n - 1], 4),
            f"{curve.discount(each.end):.6f}" if n <= s.used else "—",
            pct(curve.zero_rate(each.end), 4) if n <= s.used else "—",
        ]
        for n, each in enumerate(every, 1)
    ]
    steps = {
        "Back": {"used": s.used - 1} if s.used > 1 else None,
        "Add the next quote": {"used": s.used + 1} if s.used < len(every) else None,
        "Use them all": {"used": len(every)} if s.used < len(every) else None,
    }
    header = ["Instrument", "Start", "End", "Quote", "Repriced", "Miss", "$P(0, t_n)$", "Zero rate"]
    details: list[Block] = [
        r"$P(0, t)$ is today's price of 1 paid at $t$. An instrument with the rate $q$ starts "
        r"at $t_0$ and pays interest at $t_1, \dots, t_n$, for the fractions $\delta_i$ of a year. "
        "A **deposit** lends from about today, and a **future** sets the rate for a later three "
        "months; each has one payment. A **swap** exchanges many fixed payments for floating ones. "
        "To **bootstrap** is to take them in order of maturity, so that each equation has one new "
        "unknown: the forward rate over the shaded stretch.",
        "The **forward rate** at a date is the rate agreed today for a moment's loan then, and the "
        "zero rate is its average up to that date. Both lines are continuously compounded, and "
        "each marker follows its own market's convention, so the markers do not lie on the lines. "
        "Hollow markers are not used yet.",
        "**Every quote, repriced on the curve so far.** Beyond its end, the last forward rate is "
        "carried on.",
        Table(header, rows[:FIRST_SWAP]),
        Table(header, rows[FIRST_SWAP:]),
        "**Conventions.** The quotes are real, from late 1997, but came without a day, a currency "
        "or day counts.",
        CONVENTIONS,
        send(curve, f"the 1997 curve up to the {last.label}"),
    ]
    equation = r"\textstyle q \sum_{i=1}^n \delta_i\,P(0, t_i) = P(0, t_0) - P(0, t_n)"
    return View(equation, [_chart(s, every, curve), Buttons(steps)], finding + ".", details)
