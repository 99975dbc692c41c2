"""Bond options, caps and swaptions in two-factor Hull–White."""

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.pricing.caps import cap
from shortrate_core.pricing.implied import swaption_vol
from shortrate_core.pricing.swaps import swap_rate
from shortrate_core.pricing.two_factor_risk import lockstep_swaption, simulated_options
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Check, Method, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREEN, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.monte_carlo import monte_carlo
from shortrate_ui.topics.two_factors.settings import COLOUR, EXPIRIES, hull_white
from shortrate_ui.units import BP, PER_100, bp, pct, years

_PATHS = 5000


def dates(expiry: float, tenor: int) -> Array:
    return np.linspace(expiry, expiry + tenor, tenor + 1)


def _prices(s: State) -> tuple[float, float, list[float]]:
    """The swap rate, the bond's forward price, and the swaption, bond call and cap struck there."""
    model, times = hull_white(s), dates(s.expiry, s.tenor)
    rate = swap_rate(model, times)
    forward = float(model.curve.discount(times[-1]) / model.curve.discount(times[0]))
    call = model.bond_option("call", forward, times[0], times[-1])
    return rate, forward, [model.swaption("payer", rate, times), call, cap(model, rate, times)]


def options(s: State) -> View:
    model, found = hull_white(s), []
    for expiry in EXPIRIES:
        one, whole = dates(expiry, 1), dates(expiry, s.tenor)
        forward, rate = swap_rate(model, one), swap_rate(model, whole)
        priced = (
            (forward, one, cap(model, forward, one)),
            (rate, whole, model.swaption("payer", rate, whole)),
            (rate, whole, lockstep_swaption(model, "payer", rate, whole)),
        )
        found.append([swaption_vol(model, "payer", *terms) for terms in priced])
    caplets, swaptions, lockstep = np.transpose(found)
    chart = Chart(time_axis(15.3, "Expiry"), Axis("Normal volatility", BP, (0.006, 0.011)))
    chart.line(EXPIRIES, caplets, "Caplets", GREEN, dash="dot", markers=True)
    chart.line(EXPIRIES, swaptions, "Swaptions", COLOUR, width=3.5, markers=True)
    name = "Swaptions if rates moved as one"
    chart.line(EXPIRIES, lockstep, name, MODEL_COLOURS["Hull–White"], dash="dash")
    chart.mark(s.expiry)

    rate, forward, (swaption, call, strip) = _prices(s)
    _, own, together = found[EXPIRIES.index(s.expiry)]
    article = "an" if s.tenor in (8, 11, 18) else "a"
    finding = (
        f"An option to enter {article} {s.tenor}-year swap in {years(s.expiry)} costs "
        f"{PER_100.show(swaption, 3)} per 100, a volatility of {bp(own)}. "
    )
    if s.tenor == 1:
        finding += "With one payment it is a caplet, so correlation plays no part."
    elif together - own > 1e-5:
        finding += (
            f"If its {s.tenor} forward rates kept their volatilities but moved as one, that would "
            f"be {bp(together)}. Rates that move apart partly cancel in their average."
        )
    else:
        finding += "It would be about the same if all its forward rates moved as one."
    end = years(s.expiry + s.tenor)
    prices = [
        [f"Call on the bond that matures in {end}", PER_100.show(forward), PER_100.show(call, 3)],
        ["Cap on each year of the swap", pct(rate), PER_100.show(strip, 3)],
        ["Payer swaption", pct(rate), PER_100.show(swaption, 3)],
    ]
    details: list[Block] = [
        "A **caplet** is an option on one year's rate, and a cap is a row of them. A **payer "
        "swaption** is the right to pay a fixed rate $K$ each year against the floating one, so it "
        "is an option on an average of rates. The chart quotes each price as a **normal "
        "volatility**: the yearly standard deviation of the rate that would give that price. Each "
        "strike is today's forward rate.",
        "In the equation, $E$ is the risk-neutral average, $T$ is the expiry, $T_1$ to $T_n$ are "
        "the payment dates, and $P(T, T_i)$ is a bond's price at expiry. The $+$ means that a loss "
        "counts as 0.",
        "A caplet depends on one rate's volatility alone. A swaption also depends on how its rates "
        "move together, which one factor cannot vary. The dashed line gives each rate the same "
        "variance at expiry, with every correlation set to 1. Raise σ₂ to pull the lines apart.",
        "A swaption's volatility can still be above the caplet's. Its swap runs on past the "
        "caplet's year, and those later rates may be more volatile: see the Hump tab.",
        Table([f"Starting in {years(s.expiry)}", "Strike", "Price per 100"], prices),
    ]
    equation = (
        r"\text{swaption} = E\Big[e^{-\int_0^T r\,dt}\Big(1 - P(T, T_n) - "
        r"K\textstyle\sum_i P(T, T_i)\Big)^+\Big]"
    )
    return View(equation, chart, finding, details)


def checks(s: State) -> list[Check]:
    rate, forward, prices = _prices(s)
    times = dates(s.expiry, s.tenor)
    payoffs = simulated_options(hull_white(s), rate, forward, times, _PATHS, s.seed)
    names = (
        ("The payer swaption", "Quadrature"),
        ("The call on the bond", "Black's formula"),
        ("The cap", "Sum of puts on bonds"),
    )
    found = []
    for (option, method), price, payoff in zip(names, prices, payoffs, strict=True):
        methods = [Method(method, price), monte_carlo(payoff, tolerance=1e-9)]
        found.append(Check(f"{option}, per 100", PER_100, methods))
    return found
