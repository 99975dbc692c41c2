"""The choice of today's curve, shared by every page that takes one."""

from datetime import date

from shortrate_core.curve import Curve
from shortrate_core.data.bundled import us_curve, us_months
from shortrate_core.fitting.bootstrap import curve_1997
from shortrate_ui.blocks import Buttons
from shortrate_ui.controls import Choice, Column, EditableTable, Rows
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, YEARS

# Smooth shapes made up for teaching. None is a market's curve.
STYLISED = {
    "rising": ("Rising (stylised)", Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)),
    "flat": ("Flat at 4% (stylised)", Curve.flat(0.04)),
    "inverted": ("Inverted (stylised)", Curve.nelson_siegel(0.038, 0.016, -0.012, 1.8)),
    "humped": ("Humped (stylised)", Curve.nelson_siegel(0.035, -0.005, 0.05, 2.0)),
    "1999": ("Like the euro in 1999 (stylised)", Curve.nelson_siegel(0.06, -0.034, -0.01, 3.0)),
    "negative": ("Below zero (stylised)", Curve.nelson_siegel(0.008, -0.013, -0.014, 2.5)),
}
MATURITIES = (0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 30.0)
_UNEVEN = (0.043, 0.0424, 0.0414, 0.0398, 0.0393, 0.0402, 0.042, 0.0442, 0.0495, 0.0485)
# Rows of maturity and zero rate, to be joined by the chosen interpolation.
QUOTED: dict[str, tuple[str, Rows]] = {
    "uneven": ("Dip and hump (stylised)", tuple(zip(MATURITIES, _UNEVEN, strict=True))),
}
US_MONTHS = {month: f"{date.fromisoformat(month + '-01'):%b %Y}" for month in us_months()}
MARKET = {"1997": "US swap curve, 1997"} | {
    month: f"US {name}, extrapolated past 10 y" for month, name in US_MONTHS.items()
}

CURVE = Choice(
    "curve",
    "Today's curve",
    "rising",
    {key: label for key, (label, _) in (STYLISED | QUOTED).items()}
    | {"table": "Your own table"}
    | MARKET,
    help="Type a year from 1946 to 1991 to find a real US Treasury curve (McCulloch and Kwon, "
    "1993). Those run from 1 month to 10 years, and the 1997 curve from 1 day to 30 years. "
    "Beyond the longest maturity, of a table too, the curve is extrapolated at a constant rate. "
    "The Market data page can send a curve from your own file.",
)
CURVE_TABLE = EditableTable(
    "zeros",
    "Zero rates, compounded continuously",
    ((0.5, 0.029), (1, 0.032), (2, 0.036), (5, 0.042), (10, 0.044), (30, 0.045)),
    (Column("Maturity", 0.001, 100, YEARS), Column("Rate", -0.1, 0.5, PERCENT)),
    max_rows=100,
    when=lambda s: s.curve == "table",
)
INTERPOLATION = Choice(
    "interpolation",
    "Interpolation",
    "monotone",
    {
        "monotone": "Smooth, keeps forwards positive",
        "cubic": "Cubic spline",
        "linear": "Linear zero rates",
        "flat_forward": "Flat forwards",
    },
    when=lambda s: s.curve not in STYLISED,
)
# List CURVE among a tab's controls, and these under `more`.
CURVE_DETAILS = (CURVE_TABLE, INTERPOLATION)


def chosen_curve(s: State) -> Curve:
    """The curve that CURVE and CURVE_DETAILS describe."""
    if s.curve in STYLISED:
        return STYLISED[s.curve][1]
    return Curve.from_zero_rates(*curve_quotes(s), interpolation=s.interpolation)


def curve_quotes(s: State) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The chosen curve's maturities and zero rates. A smooth shape is read at the usual ones."""
    if s.curve in STYLISED:
        return MATURITIES, tuple(STYLISED[s.curve][1].zero_rate(MATURITIES).tolist())
    if s.curve in MARKET:
        market = curve_1997() if s.curve == "1997" else us_curve(s.curve)
        return market.breaks, tuple(market.zero_rate(market.breaks).tolist())
    rows = QUOTED[s.curve][1] if s.curve in QUOTED else s.zeros
    times, rates = zip(*sorted(zip(*CURVE_TABLE.complete(rows), strict=True)), strict=True)
    return times, rates


def edit_as_table(s: State) -> list[Buttons]:
    """A button that copies a preset into the table, or nothing if the table is in use."""
    if s.curve == "table":
        return []
    rows = tuple((T, round(rate, 6)) for T, rate in zip(*curve_quotes(s), strict=True))
    return [Buttons({"Edit this curve as a table": {"curve": "table", "zeros": rows}})]
