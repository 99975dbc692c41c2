"""The curve fit depends on σ(t), and σ(t) on the curve."""

import numpy as np

from shortrate_core.fitting.calibration import (
    bootstrap_volatility,
    scale_volatility,
    stale_yield_errors,
)
from shortrate_core.fitting.vol_quotes import coterminal_quotes
from shortrate_core.pricing.swaps import swap_rate
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import STYLISED
from shortrate_ui.palette import VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.volatility_calibration import market
from shortrate_ui.topics.volatility_calibration import settings as c
from shortrate_ui.topics.volatility_calibration.drawing import EXACT, GLOBAL, MARKET
from shortrate_ui.units import BP, PERCENT, YEARS, bp, num, pct

HORIZON = 20.0


def entangled_view(s: State) -> View:
    model, above = c.global_fit(s).model, c.notices(s)
    changed, times = scale_volatility(model, s.scale), model.curve.sample_times(HORIZON, 101)
    errors = stale_yield_errors(model, changed, times)
    time = Axis("Time, and maturity", YEARS, (0, HORIZON))
    chart = Chart(time, Axis("Rate", PERCENT, (0.02, 0.08)), height=c.height(above))
    chart.line(times, model.curve.forward_rate(times), "Forward rate", MARKET, dash="dot")
    chart.line(times, model.mean(times), "Mean, fitted σ(t)", GLOBAL, dash="dash")
    chart.line(times, changed.mean(times), f"Mean, {num(s.scale)} × σ(t)", EXACT)
    lower = chart.below(Axis("Yield error", BP, (-0.008, 0.004)), share=0.4)
    lower.line(times, errors, "Error without a refit", VERMILION)
    lower.caption(market.origin(s, "swaptions"), "bottom left")

    gap = model.mean(HORIZON) - model.curve.forward_rate(HORIZON)
    takeaway = f"In 20 years the expected rate is {bp(gap)} above the forward rate. "
    if s.scale == 1:
        takeaway += "Change σ(t), and that gap must change too, or the bonds are mispriced."
    else:
        shift, up = abs(changed.mean(HORIZON) - model.mean(HORIZON)), s.scale > 1
        scaled = f"{num(s.scale)} times the fitted σ(t)" if s.scale else "no volatility"
        takeaway += (
            f"With {scaled} it must {'rise' if up else 'fall'} by "
            f"{bp(shift)}. If the expected rates stay as they were, the 20-year yield is "
            f"{bp(abs(errors[-1]))} too {'low' if up else 'high'}."
        )
    details: list[Block] = [
        r"**The curve fit needs σ(t).** To match today's bonds, the expected short rate $E\,r$ "
        r"must lie above the forward rate $f(0, t)$ by a convexity gap. The gap is built from all "
        r"the volatility up to $t$, with $B(u) = (1 - e^{-\kappa u})/\kappa$. So $\theta(t)$, "
        r"which steers $E\,r$, has to be fitted again for every $\sigma(t)$ that a calibration "
        "tries. The lower panel is the model's zero rate less the curve's if that step is skipped.",
        r"**σ(t) needs the curve.** A swaption's price depends on today's bonds too. Here the same "
        "co-terminal volatilities are bootstrapped at the money on other curves, with "
        f"{c.kappa_text(model.kappa)}. A normal volatility and σ both measure moves in basis "
        "points, whatever the level of rates, so this link is usually weak. It is stronger for "
        "long swaps with κ far from 0.",
        _on_other_curves(s, model.kappa),
    ]
    equation = r"E\,r(t) = f(0, t) + \textstyle\int_0^t \sigma(u)^2\,e^{-\kappa(t - u)}B(t - u)\,du"
    return View(equation, [*above, chart], takeaway, details)


def _on_other_curves(s: State, kappa: float) -> Table:
    deal, rows = c.deal(s), []
    quotes = coterminal_quotes(deal.times, [quote.vol for quote in deal.quotes])
    for label, curve in (STYLISED[key] for key in ("negative", "flat", "1999")):
        fit = bootstrap_volatility(curve, kappa, quotes)
        sigmas = fit.sigma(np.array([0.5, s.end - 1.5]))
        if fit.missed:
            label += f", with {len(fit.missed)} of the {len(quotes)} quotes out of reach"
        rows.append([label, pct(swap_rate(curve, deal.times)), *map(bp, sigmas)])
    return Table(["Curve", "Swap rate", "σ in year 1", f"σ in year {s.end - 1}"], rows)
