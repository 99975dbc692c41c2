"""The short rate as the limit of ever shorter loans, and the rates that stand in for it."""

import numpy as np

from shortrate_core.data.bundled import us_zero_curves
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Choice
from shortrate_ui.palette import BLUE, GREEN, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.sources import chosen_day
from shortrate_ui.topics.market_data.wording import LOG_TICKS, rate_axis
from shortrate_ui.units import BP, bp, pct, term

_PROXIES = {
    "1d": (1 / 365, "1 day"),
    "1w": (7 / 365, "1 week"),
    "1m": (1 / 12, "1 month"),
    "3m": (0.25, "3 months"),
    "6m": (0.5, "6 months"),
    "1y": (1.0, "1 year"),
    "5y": (5.0, "5 years"),
}
PROXY = Choice(
    "proxy",
    "Maturity of the proxy",
    "3m",
    {key: label for key, (_, label) in _PROXIES.items()},
    ordered=True,
)
LEFT = 0.0015
CANDIDATES = Table(
    ["Proxy", "For it", "Against it"],
    [
        [
            "An overnight rate, such as SOFR, SONIA or €STR",
            "It is the shortest loan that trades.",
            "It jumps when banks run short of cash, often at a month's end, as in Hong Kong on "
            "31 July 2017. Such jumps pass in days and hardly move bonds.",
        ],
        [
            "A 1-month or 3-month Treasury bill",
            "It has a long history and almost no default risk.",
            "It already holds a forecast and a premium for its term.",
        ],
        [
            "A 1-month or 3-month deposit between banks",
            "Swaps and futures were long written on it.",
            "It also pays for the risk that a bank fails.",
        ],
    ],
)


def proxy_maturity(s: State) -> float:
    return _PROXIES[s.proxy][0]


def _past_gaps() -> Table:
    history = us_zero_curves()
    rows = []
    for name in ("3M", "6M", "1Y", "5Y"):
        gaps = history.columns[name] - history.columns["1M"]
        cells = (BP.show(gap, 0, sign=True) for gap in (gaps.mean(), gaps.min(), gaps.max()))
        rows.append([f"{term(history.tenors[name])} rate", *cells])
    return Table(["Less the 1-month rate", "Average", "Lowest", "Highest"], rows)


def limit(s: State) -> View:
    day, T = chosen_day(s), proxy_maturity(s)
    curve, quoted = day.curve, np.array(day.curve.breaks)
    short, proxy, right = curve.forward_rate(0.0), curve.zero_rate(T), 1.2 * max(quoted[-1], T)
    times = np.union1d(np.geomspace(LEFT, right, 200), quoted)
    zeros = curve.zero_rate(times)
    maturity = Axis("Maturity T", rest=(LEFT, right), log=True, fixed=True, ticks=LOG_TICKS)
    chart = Chart(maturity, rate_axis("Zero rate", np.append(zeros, short)))
    if quoted[0] > 2 / 365:
        chart.shade(LEFT, quoted[0], "Extrapolated")
    if quoted[-1] < T:
        chart.shade(quoted[-1], right, "Extrapolated")
    chart.line(times, zeros, "Zero rate R(T)", BLUE)
    chart.points(quoted, curve.zero_rate(quoted), "Quoted maturities", BLUE, size=7)
    chart.line([LEFT, right], [short, short], "Short rate r", GREEN, dash="dash", width=2)
    chart.line([T, T], [short, proxy], colour=VERMILION, width=2)
    chart.points(T, proxy, "Proxy", VERMILION, symbol="diamond", size=13)

    gap = proxy - short
    side = f"{bp(abs(gap))} {'above' if gap > 0 else 'below'}"
    beyond = "" if 0.99 * quoted[0] <= T <= 1.01 * quoted[-1] else " (extrapolated)"
    finding = (
        f"On {day.name} the {term(T)} zero rate is {pct(proxy)}{beyond}, "
        f"{side if abs(gap) >= 5e-6 else 'level with'} the short rate of {pct(short)}. Nobody "
        f"quotes the short rate: it is extrapolated from the {term(quoted[0])} rate, the shortest "
        "on this curve."
    )
    details: list[Block] = [
        r"$P(0, T)$ is today's price of 1 paid in $T$ years, and the **zero rate** $R(T)$ is the "
        r"continuously compounded rate that it earns. The **short rate** $r$ is what a loan would "
        "earn if it lasted only an instant. No such loan trades, so $r$ is an idealisation, and a "
        "rate that does trade has to stand in for it: a **proxy**. Follow the curve to the left; "
        "the proxy's error is its distance from the dashed line. A basis point (bp) is 0.01 "
        "percentage points.",
        CANDIDATES,
        "**How far longer proxies have strayed,** over the US month ends of 1946–1991:",
        _past_gaps(),
        *day.about,
    ]
    equation = r"r = \lim_{T \to 0} R(T), \qquad P(0, T) = e^{-R(T)\,T}"
    return View(equation, chart, finding, details)
