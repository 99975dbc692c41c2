"""The volatility of each maturity, against the shape that Vasicek gives."""

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.fitting.rate_changes import (
    FEWEST_CHANGES,
    change_correlation,
    rate_changes,
    vasicek_volatility,
)
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Notice, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Slider
from shortrate_ui.palette import GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.sources import chosen_record
from shortrate_ui.topics.market_data.wording import spread_out
from shortrate_ui.units import BP, PER_YEAR, YEARS, bp, num, term

KAPPA = Slider("kappa", "Vasicek's speed of reversion κ", 0.2, 0.0, 1.0, 0.01, PER_YEAR)
MOST_ROWS = 16


def by_maturity(s: State) -> View:
    record = chosen_record(s, curves=True)
    names = [x for x in record.tenors if np.isfinite(record.columns[x]).sum() > FEWEST_CHANGES]
    if len(names) < 2:
        raise InputError(
            f"Two maturities need {FEWEST_CHANGES + 1} dates each for a volatility. Use a longer "
            "period."
        )
    moves = [rate_changes(record.dates, record.columns[name]) for name in names]
    times = np.array([record.tenors[name] for name in names])
    found, errors = np.array([(each.volatility, each.std_error) for each in moves]).T
    grid = np.linspace(times[0], times[-1], 150)
    model = vasicek_volatility(grid, s.kappa, times[0], found[0])

    maturity = Axis("Maturity T", YEARS, (0, 1.02 * times[-1]), fixed=True)
    top = 0.024 if s.panel == "us" else max(1.1 * (found + errors).max(), 1e-4)
    chart = Chart(maturity, Axis("Volatility a year", BP, (0, top)))
    chart.line(grid, model, "Vasicek, matched at the short end", MODEL_COLOURS["Vasicek"])
    chart.points(times, found, "History ± 1 standard error", GREY, errors=errors)

    peak = int(found.argmax())
    finding = (
        f"The {term(times[0])} rate had a volatility of {bp(found[0], 0)} a year and the "
        f"{term(times[-1])} rate {bp(found[-1], 0)}, where Vasicek with κ = {num(s.kappa)} gives "
        f"{bp(model[-1], 0)}."
    )
    if np.ptp(found) > 1e-9:
        finding += f" The {term(times[peak])} rate moved most."
    spans = [each.span for each in moves]
    if min(spans) < 0.9 * max(spans):
        finding += " The maturities cover different years; choose a period that all of them share."
    rows = []
    for i in spread_out(len(names), MOST_ROWS):
        together = change_correlation(record.columns[names[0]], record.columns[names[i]])
        correlation = "—" if together is None else f"{together:.2f}".replace("-", "−")
        count = f"{moves[i].changes.size:,}"
        rows.append([term(times[i]), count, bp(found[i], 0), bp(errors[i], 0), correlation])
    header = ["Rate", "Changes", "Volatility", "Standard error", "Correlation with the first row"]
    details: list[Block] = [
        r"$\Delta R$ is the change of a rate from one date to the next. Its squares, added up and "
        r"divided by the years that they cover, estimate the variance a year; the root is the "
        r"**volatility** $v$. In Vasicek, where $\sigma$ is the volatility of the short rate, a "
        r"shock fades at the speed $\kappa$, so a long zero rate feels only part of it.",
        Table(header, rows),
        "If one source of chance moved all rates, as in Vasicek, every correlation in the table "
        "would be 1. The standard errors assume independent changes; calm and stormy spells make "
        "the true ones larger.",
    ]
    if len(names) < len(record.tenors):
        few = len(record.tenors) - len(names)
        details.append(Notice(f"Maturities left out for having too few dates: {few}."))
    details += record.about
    equation = (
        r"v(T) = \sqrt{\textstyle\sum (\Delta R)^2 / \text{years}}, \qquad "
        r"v_{\text{Vasicek}}(T) = \sigma\,\frac{1 - e^{-\kappa T}}{\kappa T}"
    )
    return View(equation, chart, finding, details)
