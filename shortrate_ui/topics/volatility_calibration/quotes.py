"""The tab where quotes are edited, or read from a file and confirmed."""

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.data.report import OPTIONS
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Notice, View
from shortrate_ui.charts import Chart
from shortrate_ui.file_controls.view import understood
from shortrate_ui.state import State
from shortrate_ui.topics.volatility_calibration import drawing, market
from shortrate_ui.units import BP, PERCENT, Unit, bp, plain

_EQUATION = r"\text{At-the-money swaption} = \text{annuity} \times v\,\sqrt{T/(2\pi)}"
_SHADES = [[0, "#f2f2f2"], [1, "#6db3e3"]]
_HOW = (
    "The normal volatility $v$ is a way to state a price. **At the money,** the strike is the "
    "forward swap rate. $T$ is the expiry, and the **annuity** "
    "is today's value of 1 a year over the swap. **To use your own quotes,** edit the table, or "
    "bring a file with maturities such as 6M or 5Y along the top and down the side, and "
    f"at-the-money volatilities in up to {market.MAX_SWAPTIONS} cells. A matrix holds no curve, "
    "so choose one that suits its date. That matters most for Black volatilities, which are "
    "turned into normal ones at the same price."
)


def quotes_view(s: State) -> View:
    if not market.wants_file(s):
        rows = market.swaption_rows(s)
        chart = _chart(rows, market.origin(s, "swaptions"), "Normal", BP, 400)
        return View(_EQUATION, chart, _summary(rows), [_HOW, *market.EXAMPLES])
    try:
        return _confirmed(s) if market.uses_file(s) else _to_confirm(s)
    except InputError as error:
        takeaway = "The file cannot be used as it is. Change a setting for it, or remove it."
        return View(_EQUATION, Notice(plain(str(error)), "warning"), takeaway, [_HOW])


def _chart(rows: market.Matrix, name: str, kind: str, unit: Unit, height: int) -> Chart:
    key = Axis(f"{kind} volatility", unit)
    chart = drawing.matrix_chart(rows, key, height, 0, colorscale=_SHADES)
    drawing.title(chart, name)
    return chart


def _summary(rows: market.Matrix) -> str:
    def quote(row: tuple[float, float, float]) -> str:
        return f"{bp(row[2])} for {drawing.term(row[0])} into {drawing.term(row[1])}"

    if len(rows) == 1:
        return f"There is one swaption quote: {quote(rows[0])}."
    low, high = min(rows, key=lambda row: row[2]), max(rows, key=lambda row: row[2])
    return f"The {len(rows)} swaption quotes run from {quote(low)} to {quote(high)}."


def _report(s: State) -> list[Block]:
    grid = market.file_grid(s)
    unused = int(np.sum(grid.values <= 0))
    left_out = [Notice(f"Cells left out for being zero or negative: {unused}.")] * bool(unused)
    return [_HOW, *left_out, *understood(grid.report)]


def _confirmed(s: State) -> View:
    rows = market.swaption_rows(s)
    chart = _chart(rows, market.origin(s, "swaptions"), "Normal", BP, 400)
    return View(_EQUATION, chart, f"{_summary(rows)} The other tabs now fit these.", _report(s))


def _to_confirm(s: State) -> View:
    grid = market.file_grid(s)
    rows, upright = market.grid_rows(grid), market.file_grid(s, rows="expiry")
    pairs = (grid.expiries, upright.expiries), (grid.values, upright.values)
    same = all(np.array_equal(*pair, equal_nan=True) for pair in pairs)
    axes = s.vol_rows or ("expiry" if same else "tenor")
    model = s.vol_model or ("black" if np.median([row[2] for row in rows]) > 0.04 else "normal")
    question = (
        f"**Is this right?** The numbers are read as {'Black' if model == 'black' else 'normal'} "
        f"volatilities in {OPTIONS['unit'][grid.unit].lower()}, and the file's "
        f"{OPTIONS['rows'][axes].lower()}. If not, change that in the controls."
    )
    confirm = {"vol_unit": grid.unit, "vol_rows": axes, "vol_model": model}
    kind, unit = ("Black", PERCENT) if model == "black" else ("Normal", BP)
    main: list[Block] = [
        Notice(question, "warning"),
        Buttons({"Yes, use these quotes": confirm}),
        _chart(rows, "Your file, not confirmed", kind, unit, 290),
    ]
    takeaway = "The other tabs keep to the table until you confirm the file's unit, axes and kind."
    return View(_EQUATION, main, takeaway, _report(s))
