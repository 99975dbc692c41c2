"""The proof of the fit: every input worked out again from the finished tree's rates."""

import numpy as np

from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREY
from shortrate_ui.state import State
from shortrate_ui.topics.bdt_tree.drawing import COLOUR
from shortrate_ui.topics.bdt_tree.settings import LOAD_EXAMPLE, fitted, repriced
from shortrate_ui.units import BP, PERCENT, PLAIN, YEARS, num, pct

_FULL_TABLE = 60
_BESIDE_CONTROLS = 5


def prove(s: State) -> View:
    fit = fitted(s)
    inputs, steps, found = fit.inputs, fit.tree.steps, repriced(fit.tree)
    readings = {"Yield volatility": found.yield_vols, "Short-rate σ": found.rate_vols}
    given, other = list(readings)[:: 1 if s.vols == "yield" else -1]
    yield_misses = found.yields - inputs.yields[:steps]
    vol_misses = readings[given] - inputs.vols[: steps - 1]

    asked = {round(row[0] * s.per_year) for row in s.quotes if row[0]} | {1, steps}
    rows = []
    for n in range(steps):
        if steps <= _FULL_TABLE or (n + 1) % s.per_year == 0 or n + 1 in asked:
            row = [num(found.maturities[n]), pct(inputs.yields[n], 4), pct(found.yields[n], 4)]
            row += [PLAIN.show(prices[n], 6) for prices in (inputs.prices, found.prices)]
            row += [pct(vols[n - 1], 4) if n else "–" for vols in (inputs.vols, readings[given])]
            rows.append(row)
    header = [f"{name} {side}" for name in ("Yield", "Price", "Vol.") for side in ("in", "out")]
    table, short = Table(["Years", *header], rows), steps <= _BESIDE_CONTROLS

    time = Axis("Maturity", YEARS, (0, 1.05 * inputs.maturities[-1]))
    height = fit.chart_height(370 - 30 * steps if short else 420)
    chart = Chart(time, Axis("Yield", PERCENT, (0, 0.16)), height=height)
    right = chart.beside(time, Axis("Volatility", PERCENT, (0, 0.24)), share=0.5)
    every = len(inputs.maturities) // 13 + 1
    for panel, first, wanted, got in (
        (chart, 0, inputs.yields, found.yields),
        (right, 1, inputs.vols, readings[given]),
    ):
        names = ("", "") if first else ("From the tree", "Input")
        panel.line(found.maturities[first:], got, names[0], COLOUR, markers=steps <= 30)
        at = inputs.maturities[first::every]
        panel.points(at, wanted[::every], names[1], GREY, symbol="circle-open", size=12)
    right.line(found.maturities[1:], readings[other], f"{other} that follows", BLUE, dash="dash")

    takeaway = (
        f"Rolling each zero back through the tree gives its yield again, to within "
        f"{BP.brief(np.abs(yield_misses).max(), 1)}."
    )
    if steps > 1:
        takeaway += (
            f" The volatilities come back to within {BP.brief(np.abs(vol_misses).max(), 1)}. "
            "The fit is exact by design: each step has two unknowns for its two inputs."
        )
    details = [
        *LOAD_EXAMPLE,
        "**In** is what the tree was given, interpolated where the table skips a step. **Out** "
        "is worked out afresh from the finished rates: put 1 at each node of the maturity, then "
        "average and discount back to today, as in the equation. There $P(n, j)$ is the zero's "
        "price and $r(n, j)$ the rate after $n$ steps, $j$ of them up. The state prices and the "
        "search play no part in it.",
        "**Two kinds of volatility.** A *yield volatility* says how far a zero's yield moves over "
        "the first step. A *short-rate volatility* σ says how far apart one step's rates are. "
        "You give one kind, and the tree then fixes the other: the dashed line.",
    ]
    if steps > _FULL_TABLE:
        details.append(
            "The table lists whole years and your own maturities. The misses above are the "
            f"largest over all {steps} steps."
        )
    return View(
        r"P(n, j) = \frac{\tfrac12 P(n+1, j) + \tfrac12 P(n+1, j+1)}{1 + r(n, j)\,\Delta t}",
        [*fit.notices, *[table] * short, chart],
        takeaway,
        details + [table] * (not short),
    )
