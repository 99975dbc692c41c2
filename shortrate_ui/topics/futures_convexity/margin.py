"""Why daily settlement is worth something."""

import numpy as np

from shortrate_core.pricing.futures import futures_convexity
from shortrate_core.pricing.futures_paths import margin_account
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.futures_convexity.settings import one_factor, period, size
from shortrate_ui.units import BP, PERCENT, pct

N_PATHS, N_POINTS = 10, 121


def daily_margin(s: State) -> View:
    model, (start, end) = one_factor(s), period(s)
    account = margin_account(model, start, end, s.contract, N_PATHS, s.seed)
    gap = futures_convexity(model, start, end, s.contract)
    shown = np.unique(np.linspace(0, account.times.size - 1, N_POINTS).astype(int))
    times, rates = account.times[shown], account.futures_rates[:, shown]
    extra, centre = account.extra[:, shown], round(rates[0, 0], 2)
    down, *others, up = np.argsort(rates[:, -1])

    time = time_axis(times[-1])
    chart = Chart(time, Axis("Futures rate", PERCENT, (centre - 0.05, centre + 0.05)), height=420)
    lower = chart.below(Axis("Extra gain", BP, (0, 0.0014)), share=0.45)
    chart.paths(times, rates[others], f"{len(others)} other paths", GREY)
    lower.paths(times, extra[others], "", GREY)
    for row, name, colour, dash in (
        (up, "Highest path", VERMILION, "solid"),
        (down, "Lowest path", BLUE, "dot"),
    ):
        chart.line(times, rates[row], name, colour, dash=dash, width=2)
        lower.line(times, extra[row], "", colour, dash=dash, width=2)
    lower.level(gap)
    lower.note(0, gap, "Convexity adjustment", "bottom left")

    if s.sigma == 0:
        finding = (
            "Nothing shakes the rate, so no margin is ever paid. The futures rate and the forward "
            f"rate are both {pct(rates[0, 0], 3)}."
        )
    else:
        high, low = rates[[up, down], -1]
        finding = (
            f"The highest path ends {BP.brief(high - low, 3)} above the lowest, yet daily margin "
            f"earns an extra on both: {BP.brief(extra[up, -1], 3)} and "
            f"{BP.brief(extra[down, -1], 3)}. Nobody gives that away, so the futures rate starts "
            f"{size(gap)} above the forward rate."
        )
    contracts = (
        "**Two ways to fix a rate.** Both are bets on the rate $L$ for a period from $T_1$ to "
        "$T_2$. A forward rate agreement (FRA) pays $L$ less the agreed forward rate once, at "
        "$T_2$. A future pays each day's change in the futures rate on that same day. These "
        "payments are called margin. The futures rate ends at $L$, so they add up to $L$ less "
        "today's futures rate."
    )
    timing = (
        "**Why the timing matters.** Take the side that gains when rates rise, which is to sell "
        "the future. Its gains arrive just when cash earns more, and its losses just when "
        "borrowing costs less. The FRA has no such edge, so the futures rate must be higher by "
        "the edge's value: the **convexity adjustment**."
    )
    reading = (
        "**The chart.** The upper panel shows simulated futures rates in the Hull–White model. "
        r"Its short rate has the volatility $\sigma$, and shocks fade at the speed $\kappa$. Each "
        "evening you put the day's margin into a bond that matures at $T_2$, or borrow a loss "
        "until then. Each morning you size the position so that, if the bond's rate did not "
        "change, this would pay at $T_2$ exactly the day's move in the futures rate. But the bond "
        "pays more after a rise, and the loan costs less after a fall. The lower panel adds up "
        "that extra, in basis points of the rate (1 bp is 0.01%)."
    )
    equation = r"\text{futures rate} = \text{forward rate} + \text{value of daily margin}"
    return View(equation, chart, finding, [contracts, timing, reading])
