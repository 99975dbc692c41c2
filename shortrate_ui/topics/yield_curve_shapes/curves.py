"""One curve in its three forms, and the sweep of today's short rate through the shapes."""

from dataclasses import replace

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.cir import CIR
from shortrate_core.models.vasicek import Vasicek
from shortrate_core.pricing.yield_curve import peak_maturity
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Buttons, Table, View
from shortrate_ui.charts import Chart, Panel
from shortrate_ui.model_controls import affine_model, model_colour, require_non_negative
from shortrate_ui.palette import GREY, PURPLE
from shortrate_ui.state import State
from shortrate_ui.topics.yield_curve_shapes import settings as c
from shortrate_ui.units import PERCENT, PLAIN, YEARS, pct, years

_TABLE_MATURITIES = (0.25, 1, 2, 5, 10, 30)


def mark_peak(panel: Panel, model: AffineModel, horizon: float) -> None:
    peak = peak_maturity(model)
    if peak is not None and peak <= horizon:
        colour = c.SHAPE_COLOURS["humped"]
        panel.points([peak], [model.zero_rate(peak)], "", colour, symbol="diamond", labels=["peak"])


def curves(s: State) -> View:
    model, T, colour = affine_model(s), c.maturities(s), model_colour(s)
    rest = None if s.fit and not c.is_flat(model) else (0.02, 0.06)
    chart = Chart(c.maturity_axis(s), Axis("Rate", PERCENT, rest), height=360)
    chart.line(T, model.zero_rate(T), "Yield", colour, width=3.5)
    chart.line(T, model.forward_rate(T), "Forward rate", PURPLE, dash="dash")
    chart.line(T, model.mean(T), "Expected short rate", GREY, dash="dashdot", width=1.5)
    if (limit := c.long_yield(model)) is not None:
        chart.line(T[[0, -1]], [limit, limit], f"Long yield {pct(limit)}", GREY, dash="dot")
    mark_peak(chart, model, s.horizon)

    # Without reversion a Vasicek bond's price passes any bound, so the line stops on the way.
    shown = T[np.maximum.accumulate(model.log_bond_price(T)) < np.log(4)]
    prices = chart.beside(c.maturity_axis(s), Axis("Discount factor P", rest=(0, 1)), share=0.32)
    prices.line(shown, model.bond_price(shown), "", colour)

    takeaway = c.shape_sentence(model, s.horizon)
    if not c.is_flat(model):
        forward, mean = model.forward_rate(s.horizon), model.mean(s.horizon)
        relation = f"{c.gap(mean - forward)} below" if mean - forward > 1e-12 else "equal to"
        takeaway += f" At {years(s.horizon)} the forward rate is {relation} the expected rate."
    if shown.size < T.size:
        takeaway += " The discount factor passes 4, where its line stops."
    return View(
        r"P(T) = A(T)\,e^{-B(T)\,r_0},\qquad R(T) = -\tfrac{1}{T}\ln P(T),\qquad "
        r"f(T) = -\tfrac{d}{dT}\ln P(T)",
        [chart, _shape_buttons(model)],
        takeaway,
        [
            "The **discount factor** $P(T)$ is today's price of 1 paid in $T$ years; $A$ and $B$ "
            r"are known functions of $T$, $\kappa$, $\theta$ and $\sigma$. The **yield** "
            "$R(T)$ is the constant rate that gives that price. The **forward rate** $f(T)$ is the "
            "rate that you can fix today for a very short loan at $T$. A yield is the average of "
            "the forwards up to its maturity, so it rises while the forward lies above it.",
            "A curve is **normal** if it rises at every maturity, **inverse** if it falls, and "
            "**humped** if it rises and then falls. The **long yield** is its limit, and with "
            r"$\kappa > 0$ it does not depend on $r_0$. Here investors ask no reward for risk; the "
            "tabs *Price of risk* and *Three parts* add one. A basis point (bp) is 0.01%.",
            _numbers(model),
        ],
    )


def _numbers(model: AffineModel) -> Table:
    rows = [
        [years(T), pct(model.zero_rate(T), 3), pct(model.forward_rate(T), 3)]
        + [pct(model.mean(T), 3), PLAIN.show(model.bond_price(T), 5)]
        for T in _TABLE_MATURITIES
    ]
    return Table(["Maturity", "Yield", "Forward", "Expected short rate", "Discount factor"], rows)


def _shape_buttons(model: Vasicek | CIR) -> Buttons:
    """Each button moves r₀ to a rate with that shape, if the slider reaches one."""
    candidates = [model.r0]
    if model.kappa > 0:
        at = model.shape_thresholds()
        middle = (max(at.yields_normal, c.R0.low) + at.inverse) / 2
        candidates = [at.yields_normal - 0.015, at.inverse + 0.015, round(middle, 4), middle]
    actions: dict[str, dict[str, float] | None] = {f"Make it {n}": None for n in c.SHAPE_COLOURS}
    for rate in candidates:
        r0 = round(min(max(rate, c.R0.low, model.lower_bound), c.R0.high), 9)
        label = f"Make it {c.shape_name(replace(model, r0=r0))}"
        if label in actions and actions[label] is None:
            actions[label] = {"r0": r0, "fit": label.endswith("humped")}
    return Buttons(actions)


def level_model(s: State) -> Vasicek | CIR:
    """The model started at θ, for the views in which r₀ takes many values."""
    if s.model == "cir":
        require_non_negative(s, "CIR", ["theta"])
        return CIR(s.theta, s.kappa, s.theta, s.sigma_cir)
    return Vasicek(s.theta, s.kappa, s.theta, s.sigma)


def _swept_rates(low: float, high: float, margin: float, floor: float) -> Array:
    """Even steps across the humped band, and steps that grow with the distance outside it."""
    outside = np.geomspace(margin / 4, max(0.02, margin), 11)
    rates = np.concatenate([low - outside, np.linspace(low, high, 21), high + outside])
    return np.unique(np.maximum(rates, floor))


def sweep(s: State) -> View:
    model, T = level_model(s), c.maturities(s, 121)
    if s.kappa == 0:
        raise InputError(
            "With κ = 0 nothing pulls the rate up, so no curve rises, whatever r₀ is. "
            "Move κ above 0 to see the three shapes."
        )
    at = model.shape_thresholds()
    low, high = at.yields_normal, at.inverse
    width = high - low if high - low > 1e-12 else 0.0
    margin = width / 3 or 0.002
    rates = _swept_rates(low if width else high, high, margin, model.lower_bound)
    reach = max(0.025, 1.2 * margin)
    wide = Axis("Yield", PERCENT, (low - reach, high + reach), fixed=True)
    close = Axis("Yield, magnified", PERCENT, (low - margin, high + margin), fixed=True)
    chart = Chart(c.maturity_axis(s), wide, height=420)
    # A fast pull squeezes the hump into the first years, so the lens closes in on those.
    near = min(s.horizon, 3 if s.kappa >= 2 else 10 if s.kappa >= 0.75 else np.inf)
    lens = chart.beside(replace(c.maturity_axis(s), rest=(0, near)), close, share=0.58)
    digits = c.digits(margin)

    ends, amber = T[[0, -1]], c.SHAPE_COLOURS["humped"]
    for panel, name in ((chart, "Humped band"), (lens, "")):
        panel.band(ends, low, high, name, amber)
    family = model.zero_rate(T, r=rates[:, None])
    chart.paths(T, family[::2], "", GREY)
    lens.paths(T, family[::2], "", GREY)
    lens.level(high, f"inverse from {pct(high, digits)}", c.SHAPE_COLOURS["inverse"])
    if width:
        lens.level(low, "", c.SHAPE_COLOURS["normal"])
        lens.note(near, low, f"normal up to {pct(low, digits)}", "top right")
    lens.line(ends, [model.long_yield()] * 2, "Long yield", GREY, dash="dash", width=1.5)

    labels = [pct(rate, digits) for rate in rates]
    start = int(np.argmin(np.abs(rates - (low + 0.6 * width))))
    for i in chart.frames("Short rate today r₀", labels, None, start=start):
        moved = replace(model, r0=rates[i])
        peak = peak_maturity(moved)
        for panel, name in ((chart, "Yield"), (lens, "")):
            panel.line(T, family[i], name, model_colour(s), width=3.5)
        top = (np.nan, np.nan) if peak is None else (peak, moved.forward_rate(peak))
        lens.points([top[0]], [top[1]], "Peak", amber, symbol="diamond", size=11, cliponaxis=True)
        where = "" if peak is None else f"<br>peak {YEARS.brief(peak, 3)}"
        chart.caption(f"<b>{c.shape_name(moved)}</b>{where}")

    if width:
        takeaway = (
            f"The curve is normal for r₀ up to {pct(low, digits)} and inverse from "
            f"{pct(high, digits)}. It is humped only in the band between, {c.gap(width)} wide. "
            f"Every curve tends to the same long yield, {pct(model.long_yield(), digits)}."
        )
    elif model.sigma == 0:
        takeaway = (
            f"Without volatility there is no humped band. The curve is normal for r₀ below "
            f"θ = {pct(high)}, flat at θ and inverse above it."
        )
    else:
        takeaway = f"The two thresholds meet at {pct(high)}, which leaves no humped band to see."
    shapes = [
        ["Yields", pct(low, digits), pct(high, digits)],
        ["Forward rates", pct(at.forwards_normal, digits), pct(high, digits)],
    ]
    return View(
        c.threshold_equation(s),
        chart,
        takeaway,
        [
            "Press ▶ or drag the slider under the chart. Each curve starts at $r_0$, so its shape "
            "depends on whether its left end is below, inside or above the shaded band. The right "
            "panel magnifies the band, and the sweep slows down there. As $r_0$ climbs through "
            "the band, the peak moves in from very long maturities to zero.",
            "The forward curve has the same three shapes, and a wider humped band. The $r_0$ "
            "under *More* is the one that the cross-check uses.",
            Table(["Curve", "Normal up to", "Inverse from"], shapes),
        ],
    )
