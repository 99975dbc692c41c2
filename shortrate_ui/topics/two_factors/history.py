"""What one factor cannot do, seen in the bundled US curves."""

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.data.bundled import us_months, us_zero_curves
from shortrate_core.fitting.components import Components, principal_components
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Buttons, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, DASHES, GREY, SERIES, VERMILION, faded
from shortrate_ui.state import State
from shortrate_ui.topics.two_factors.settings import ACROSS
from shortrate_ui.units import BP, PERCENT, bp, num, pct

TO_TEN = time_axis(10, "Maturity τ")
_NEAREST = 8
_AFFINE = r"R(\tau) = \big(B(\tau)\,r - \ln A(\tau)\big)/\tau"


def rows(s: State) -> slice:
    first, last = map(us_months().index, s.period.split("_"))
    return slice(first, last + 1)


def maturities() -> Array:
    return np.array(list(us_zero_curves().tenors.values()))


def column(label: str) -> int:
    return list(us_zero_curves().columns).index(label)


def yields(s: State) -> Array:
    return np.column_stack(list(us_zero_curves().columns.values()))[rows(s)]


def components(s: State) -> Components:
    return principal_components(yields(s), us_zero_curves().dt)


def source_note() -> str:
    return (
        "The data are US Treasury yields at month ends. They are estimated from bond prices, so "
        f"some of their small moves are errors of measurement. Source: {us_zero_curves().credit}"
    )


def one_factor(s: State) -> View:
    return {"moves": _moves, "curves": _curves, "parts": _parts}[s.show](s)


def _moves(s: State) -> View:
    i, j, found = column(s.across), column(s.up), components(s)
    first, second = np.diff(yields(s), axis=0)[:, [i, j]].T
    names = [ACROSS.options[key].rstrip("s").replace(" ", "-") for key in (s.across, s.up)]
    chart = Chart(*(Axis(f"Change in the {n} yield", BP, (-0.02, 0.02)) for n in names))
    apart = first * second < 0
    chart.points(first[~apart], second[~apart], "A month", faded(BLUE, 0.55), size=6)
    chart.points(first[apart], second[apart], "Opposite ways", VERMILION, symbol="x", size=6)
    ends = np.array([first.min(), first.max()])
    slope = found.covariance[i, j] / found.covariance[i, i]
    chart.line(ends, slope * ends, "One factor: all on a line", GREY, dash="dash")
    if i == j:
        finding = "A yield always moves with itself. Choose two different maturities."
    else:
        finding = (
            f"In Vasicek or CIR every month would lie on one line, with a correlation of 1. In "
            f"fact changes in the {names[0]} and {names[1]} yields have a correlation of "
            f"{num(found.correlation[i, j], 2)}, and they went opposite ways in {apart.sum()} of "
            f"{apart.size} months."
        )
    details: list[Block] = [
        r"A **factor** is a source of chance. $R(\tau)$ is the yield of a bond with $\tau$ years "
        r"to run. In Vasicek or CIR it depends on the short rate $r$ alone, through two fixed "
        r"functions $A$ and $B$. So each yield changes by a fixed, positive multiple of the change "
        r"$\Delta r$. Each dot is one month, and the dashed line has the best-fitting slope.",
        Buttons({"Next: does r fix the curve?": {"show": "curves"}}),
        source_note(),
    ]
    equation = rf"\text{{One factor:}}\quad {_AFFINE}, \qquad \Delta R = \Delta r\,B(\tau)/\tau"
    return View(equation, chart, finding, details)


def _curves(s: State) -> View:
    table, months = yields(s), us_months()[rows(s)]
    nearest = np.argsort(abs(table[:, 0] - s.near), kind="stable")[:_NEAREST]
    low, *between, high = nearest[np.argsort(table[nearest, -1])]
    chart = Chart(TO_TEN, Axis("Yield", PERCENT, (0, 0.12)))
    for row in between:
        chart.line(maturities(), table[row], months[row], GREY, width=1.2, showlegend=False)
    chart.line(maturities(), table[high], f"Highest: {months[high]}", VERMILION, markers=True)
    chart.line(maturities(), table[low], f"Lowest: {months[low]}", BLUE, dash="dash", markers=True)
    short, long = table[nearest, 0], table[nearest, -1]
    verdict = (
        "Vasicek or CIR would keep them no further apart than the short rates."
        if np.ptp(long) > np.ptp(short)
        else "That is no wider than the short rates, so it proves nothing. Try another rate."
    )
    finding = (
        f"In the {_NEAREST} months with a short rate nearest to {pct(s.near)}, it ran from "
        f"{pct(short.min())} to {pct(short.max())}. Their 10-year yields ran from "
        f"{pct(long.min())} to {pct(long.max())}. {verdict}"
    )
    details: list[Block] = [
        r"Each line is the yield curve $R(\tau)$ of one month, and the 1-month yield stands in for "
        r"the short rate $r$. In Vasicek or CIR, $A$ and $B$ are fixed functions, so the same $r$ "
        "always gives the same curve. A fitted model such as Hull–White lets the curve depend on "
        "the date too, but on any one date $r$ still decides all of it.",
        Buttons({"Next: how many factors are there?": {"show": "parts"}}),
        source_note(),
    ]
    return View(rf"\text{{One factor:}}\quad {_AFFINE}", chart, finding, details)


def _parts(s: State) -> View:
    found, names = components(s), ("1: level", "2: slope", "3: curvature")
    chart = Chart(TO_TEN, Axis("Typical move in a year", BP, (-0.01, 0.02)))
    bars = chart.beside(
        Axis("Component", rest=(0.4, 3.6), fixed=True, ticks={1: "1", 2: "2", 3: "3"}),
        Axis("Share of variance", PERCENT, (0, 1), fixed=True),
    )
    for k, name in enumerate(names):
        chart.line(maturities(), found.moves[k], name, SERIES[k], dash=DASHES[k], markers=True)
        label = [pct(found.shares[k], 0)]
        bars.bars(k + 1, found.shares[k], "", SERIES[k], text=label, textposition="outside")
    finding = (
        f"One pattern, which moves all yields the same way, explains {pct(found.shares[0], 1)} of "
        f"the variance of monthly changes. A second, which tilts the curve, brings that to "
        f"{pct(found.shares[:2].sum(), 1)}. In Vasicek or CIR the first would explain it all."
    )
    lines = [
        [name, pct(share, 1), pct(total, 1), bp(move[0], 0), bp(move[-1], 0)]
        for name, share, total, move in zip(
            names, found.shares, found.shares.cumsum(), found.moves, strict=False
        )
    ]
    details: list[Block] = [
        r"**Principal components** split the changes $\Delta R$ of ten yields into fixed patterns "
        r"$e_k$ with uncorrelated random sizes $z_k$. The first pattern explains as much variance "
        "as any one can, the second as much of the rest, and so on. Each line is one standard "
        "deviation of its pattern, scaled to a year. Seven of the ten maturities are a year or "
        "less, so the short end weighs most.",
        Table(["Component", "Share", "Running total", "1-month yield", "10-year yield"], lines),
        source_note(),
    ]
    equation = r"\Delta R(\tau) = z_1\,e_1(\tau) + z_2\,e_2(\tau) + z_3\,e_3(\tau) + \dots"
    return View(equation, chart, finding, details)
