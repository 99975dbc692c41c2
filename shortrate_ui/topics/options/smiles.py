"""The model's swaption prices, restated as normal and as Black volatilities."""

import numpy as np

from shortrate_core.pricing.implied import swaption_vol
from shortrate_core.pricing.option_analysis import swaption_smile
from shortrate_core.pricing.option_paths import swaption_payoffs
from shortrate_core.pricing.swaps import swap_rate
from shortrate_core.pricing.swaptions import swaption
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Check, Method, View
from shortrate_ui.charts import Chart
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c
from shortrate_ui.units import BP, PERCENT, bp, pct

# Strikes, in standard deviations of the swap rate from the forward.
_PLACES = np.linspace(-2, 2, 13)
_MIDDLE, _SIDES = 6, [3, 9]


def at_the_money(s: State) -> tuple[float, float]:
    """The forward swap rate, and the normal volatility at that strike."""
    model, dates = c.model(s), c.swap_dates(s)
    forward = swap_rate(model, dates)
    price = swaption(model, "payer", forward, dates)
    return forward, swaption_vol(model, "payer", forward, dates, price)


def smiles(s: State) -> View:
    forward, vol = at_the_money(s)
    random = vol > 1e-8
    strikes = forward + _PLACES * (min(vol * s.expiry**0.5, 0.25) if random else 0.005)
    smile = swaption_smile(c.model(s), strikes, c.swap_dates(s))
    normal, black = smile["normal"], smile["black"]
    if not random:
        normal, black = 0 * strikes, np.where((strikes > 0) & (forward > 0), 0.0, np.nan)
    middle = round(forward, 2)
    axis = Axis("Strike", PERCENT, (middle - 0.03, middle + 0.03))
    chart = Chart(axis, Axis("Normal volatility", BP, (0, 0.014)))
    right = chart.beside(axis, Axis("Black volatility", PERCENT, (0, 0.35)), share=0.5)
    right.line(strikes, black, "", c.colour(s), dash="dash", markers=True)
    chart.line(strikes, normal, "", c.colour(s), markers=True)
    for panel in (chart, right):
        panel.mark(forward, "Forward")
    if np.isnan(black).all():
        right.caption("No Black volatility exists", "bottom right")

    if not random:
        finding = "Nothing is random, so every option is worth just its payoff, and implies 0."
    else:
        finding = (
            f"At the forward swap rate of {pct(forward)}, the price implies a normal volatility "
            f"of {bp(vol)} a year"
        )
        if np.isfinite(black[_MIDDLE]):
            finding += f", or a Black volatility of {pct(black[_MIDDLE], 1)}."
        elif forward <= 0:
            finding += ". Black's formula needs a positive forward rate, so it gives no quote."
        else:
            finding += ". No Black volatility gives so high a price on so low a rate."
        if np.isfinite(normal[_SIDES]).all():
            (low, high), (left, top) = strikes[_SIDES], normal[_SIDES]
            finding += (
                f" From a strike of {pct(low)} to {pct(high)}, the normal one goes from {bp(left)} "
                f"to {bp(top)}"
            )
            if np.isfinite(black[_SIDES]).all():
                left, top = black[_SIDES]
                finding += f", and Black's from {pct(left, 1)} to {pct(top, 1)}"
            finding += "."
    details = [
        "Dealers quote a swaption by a volatility, which a standard formula turns into a price. "
        "The **implied volatility** is the one that gives the model's price. Both panels show the "
        "same prices. $F$ is the forward swap rate, $K$ the strike and $T$ the expiry. The annuity "
        r"$\mathcal A$ is today's value of 1 paid on each of the swap's dates, and the average "
        "$E$ counts prices in annuities. With a life of one "
        "year after the expiry, the swaption is a caplet.",
        r"The **normal** formula takes the swap rate at expiry as normal, with the standard "
        r"deviation $\sigma_N\sqrt T$. **Black's** formula takes its logarithm as normal, with "
        r"$\sigma_B\sqrt T$. Near the forward, $\sigma_N \approx \sigma_B F$. A flat line would "
        "mean that the formula describes the model. Gaussian models are nearly flat on the left. "
        "In CIR the shocks grow with the rate, which tilts that line upwards.",
        "A point is missing where no volatility exists. Black's formula needs a positive forward "
        "and strike, and cannot value a receiver above the annuity times the strike. In CIR and "
        "CIR++ a receiver struck below the lowest possible swap rate is worth nothing.",
    ]
    equation = (
        r"\text{payer} = \mathcal A\;E\max(F_T - K, 0), \qquad dF = \sigma_N\,dW"
        r"\quad\text{or}\quad dF = \sigma_B F\,dW"
    )
    return View(equation, chart, finding, details)


def checks(s: State) -> list[Check]:
    (forward, vol), model, dates = at_the_money(s), c.model(s), c.swap_dates(s)
    contract = model, "payer", forward, dates
    # At the forward, the normal volatility is a fixed multiple of the price.
    scale = swaption_vol(*contract, 1.0)
    grid = c.on_grid(*contract, scale=scale)
    simulated = c.simulated(scale * swaption_payoffs(*contract, c.PATHS, s.seed))
    methods = [Method("Jamshidian's decomposition", vol), *grid, simulated]
    return [Check("The normal volatility at the forward swap rate", BP, methods, 2)]
