"""Names and blocks that the tabs share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shortrate_core.checks import InputError
from shortrate_core.curve import Curve, InterpolatedCurve
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Carry, Notice
from shortrate_ui.curve_controls import CURVE_TABLE
from shortrate_ui.units import PERCENT, plain, years

LOG_TICKS = {1 / 365: "1 day", 7 / 365: "1 week", 1 / 12: "1 m", 0.25: "3 m"} | {
    float(T): f"{T} y" for T in (1, 3, 10, 30)
}
COMPOUNDED = {
    "continuous": "Continuously",
    "monthly": "Monthly",
    "quarterly": "Quarterly",
    "semiannual": "Twice a year",
    "annual": "Once a year",
}


def send(curve: Curve, name: str) -> Block:
    """A button that makes a curve through quotes today's curve on every page."""
    assert isinstance(curve, InterpolatedCurve)
    table = CURVE_TABLE.write(tuple(zip(curve.times, curve.rates, strict=True)))
    try:
        CURVE_TABLE.read(table)
    except InputError as error:
        return Notice(f"The other pages cannot take this curve: {plain(str(error))}.", "warning")
    done = (
        f"Each page that takes today's curve will open with {name} as “Your own table”, in "
        "continuously compounded zero rates. Beyond its longest maturity, "
        f"{years(curve.times[-1])}, it is extrapolated. On the BDT page, take the yields from "
        "“A curve”."
    )
    query = {"curve": "table", "zeros": table, "interpolation": curve.interpolation}
    return Carry(f"Use {name} on every page", query, done)


def rate_axis(name: str, rates: ArrayLike) -> Axis:
    """An axis around the rates, in steps of half a percentage point."""
    low, high = np.nanmin(rates) - 0.0005, np.nanmax(rates) + 0.0005
    return Axis(name, PERCENT, (0.005 * (low // 0.005), -0.005 * (-high // 0.005)))


def spread_out(size: int, most: int) -> NDArray[np.int_]:
    """At most `most` evenly spaced positions out of `size`, with the first and the last."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(int)
