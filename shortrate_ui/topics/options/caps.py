"""Caps and floors, period by period, with a known basis between LIBOR and OIS."""

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.pricing.caps import cap, caplets, floor
from shortrate_core.pricing.implied import cap_vol
from shortrate_core.pricing.option_paths import cap_payoffs
from shortrate_core.pricing.swaps import period_forwards
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Check, Method, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREEN, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c
from shortrate_ui.units import BP, PERCENT, bp, num, pct


def contract(s: State) -> tuple[Array, Array]:
    """The dates and each period's basis. The period that starts today is known, and left out."""
    dates = s.period * np.arange(1, round(s.length / s.period) + 1)
    return dates, s.basis + s.basis_slope * dates[:-1]


def strips(s: State) -> View:
    model, (dates, basis) = c.model(s), contract(s)
    resets, (forwards, _) = dates[:-1], period_forwards(model, dates)
    ups, downs = (caplets(model, kind, s.strike, dates, basis=basis) for kind in ("cap", "floor"))
    chart = Chart(
        time_axis(s.length, "Start of the period"),
        Axis("Price", BP, (0, 0.012 * s.period)),
    )
    chart.bars(resets, ups, "Caplets", BLUE)
    hatched = {"color": VERMILION, "pattern": {"shape": "/", "size": 4}}
    chart.bars(resets, downs, "Floorlets", marker=hatched)
    lower = chart.below(Axis("Rate", PERCENT, (0.03, 0.055)), share=0.45)
    lower.line(resets, forwards + basis, "LIBOR forward", c.colour(s), markers=True, width=2)
    lower.line(resets, forwards, "OIS forward", GREY, dash="dash", width=1.5)
    lower.line([0, s.length], [s.strike] * 2, "Strike", GREEN, dash="dot", width=2)

    count = f"{resets.size} caplets, which add up to" if resets.size > 1 else "one caplet, worth"
    finding = f"The cap is {count} {bp(ups.sum())} of the notional. "
    finding += f"The floor costs {bp(downs.sum())}."
    if basis.any():
        without = cap(model, s.strike, dates), floor(model, s.strike, dates)
        finding += f" With no basis they would cost {bp(without[0])} and {bp(without[1])}."
    last = 1 + s.period * (s.strike - basis[-1])
    cheaper, price = ("cap", ups.sum()) if ups.sum() < downs.sum() else ("floor", downs.sum())
    vol = cap_vol(model, cheaper, s.strike, dates, price, basis=basis)
    details = [
        r"A **caplet** pays $\delta \max(L - K, 0)$ at the end of a period of length $\delta$. The "
        "floating rate $L$ is set at the start. A **floorlet** pays when $L$ is below $K$. A cap "
        "or a floor is a strip of them. The period that starts today is left out, as its rate is "
        "known. Each bar is one period's price, in basis points (hundredths of a percent) of the "
        "notional. The lower panel shows the forward rate for each period.",
        "**Two curves.** The short rate is the overnight (OIS) rate, and it does the discounting. "
        "LIBOR, a rate for unsecured loans between banks, lay above it by the **basis** $b$. Take "
        r"$b$ as known in advance. Then $L = (1/P - 1)/\delta + b$, where $P$ is the period's "
        "bond, and a cap on LIBOR struck at $K$ is a cap on the OIS rate struck at $K - b$.",
        "**Why a put?** A high rate is a low bond price. The last caplet is "
        f"{num(last, 6)} puts, struck at {num(100 / last, 5)}, on the bond that pays 100 in year "
        f"{num(dates[-1])}. They expire in year {num(resets[-1])} and cost {bp(ups[-1], 2)}. "
        f"The floorlet is as many calls.",
    ]
    if price > 1e-9:
        details.append(
            "**The quote.** A dealer would quote this cap by the one normal volatility that gives "
            f"its price when used for every caplet: {bp(vol)} a year, at the strike of "
            f"{pct(s.strike)}."
        )
    equation = (
        r"\text{caplet} = n \times \text{put on the period's bond, struck at } 1/n,"
        r"\qquad n = 1 + \delta\,(K - b)"
    )
    return View(equation, chart, finding, details)


def checks(s: State) -> list[Check]:
    model, (dates, basis) = c.model(s), contract(s)
    price = cap(model, s.strike, dates, basis=basis)
    payoffs = cap_payoffs(model, s.strike, dates, c.PATHS // 2, s.seed, basis=basis)
    forwards, weights = period_forwards(model, dates)
    parity = [
        Method("The payer swap, from forward rates", weights @ (forwards + basis - s.strike)),
        Method("Cap less floor", price - floor(model, s.strike, dates, basis=basis)),
    ]
    return [
        Check("The cap", BP, [Method("Strip of bond puts", price), c.simulated(payoffs)], 2),
        Check("Parity: cap less floor is a swap", BP, parity, 2),
    ]
