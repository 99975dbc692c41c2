"""The Bermudan swaption under each calibration, and as κ moves."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.fitting.calibration import Calibration, model_vols, rate_correlation
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.pricing.implied import swaption_from_vol
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.volatility_calibration import drawing, market
from shortrate_ui.topics.volatility_calibration import settings as c
from shortrate_ui.topics.volatility_calibration.drawing import EXACT, GLOBAL, MARKET
from shortrate_ui.units import BP, PER_100, PER_YEAR, PLAIN, YEARS, bp, num, pct

KAPPAS = np.array([-0.05, 0.0, 0.1, 0.2, 0.3])


def price(value: float) -> str:
    return PER_100.show(value, 3)


def _europeans(deal: c.Deal, vols: Iterable[float]) -> np.ndarray:
    terms, pairs = (deal.curve, deal.side, deal.strike), zip(deal.quotes, vols, strict=True)
    return np.array([swaption_from_vol(*terms, quote.times, vol) for quote, vol in pairs])


def _quoted_prices(deal: c.Deal) -> np.ndarray:
    return _europeans(deal, (quote.vol for quote in deal.quotes))


def _terms(deal: c.Deal) -> str:
    verb = "paying" if deal.side == "payer" else "receiving"
    return (
        f"This **Bermudan** is the right to start {verb} "
        f"a fixed {pct(deal.strike)} until year {num(deal.times[-1])}. It can be used once, in any "
        f"year $T_i$ from 1 to {num(deal.times[-2])}. Each of those choices alone is a co-terminal "
        "**European** swaption. Prices are per 100 of notional."
    )


def bermudan_view(s: State) -> View:
    deal, best = c.deal(s), c.global_fit(s)
    fit, expiries, quoted = c.bootstrapped(s), deal.times[:-1], _quoted_prices(deal)
    above = c.notices(s, fit.missed)
    time = Axis("Expiry", YEARS, (0.5, expiries[-1] + 0.5), fixed=True)
    chart = Chart(time, Axis("Price", PER_100, (0, 0.08)), height=c.height(above))
    exact, rough, rows = c.solved(s).price, deal.solve(best.model).price, []
    for name, model, value, colour, dash, hatch in (
        ("Bootstrap", fit.model, exact, EXACT, "solid", ""),
        ("Global fit", best.model, rough, GLOBAL, "dash", "/"),
    ):
        europeans = _europeans(deal, model_vols(model, deal.quotes))
        marker = {"color": colour, "pattern": {"shape": hatch}}
        chart.bars(expiries, europeans, hovertext=name, marker=marker)
        chart.line([0.5, expiries[-1] + 0.5], [value] * 2, name, colour, dash=dash)
        top, worst = europeans.max(), np.abs(europeans - quoted).max()
        rows.append([name, *map(price, (value, top, value - top, worst))])
    chart.points(expiries, quoted, market.origin(s, "swaptions"), MARKET, symbol="diamond")
    chart.note(expiries[-1] + 0.5, max(exact, rough), "Bermudan", "bottom right")
    chart.note(expiries[-1] + 0.5, max(quoted[-3:]), "Europeans", "bottom right", yshift=8)

    gap = f", which is {price(abs(rough - exact))} {'more' if rough > exact else 'less'}"
    takeaway = (
        f"The Bermudan is worth {price(exact)} per 100 under the bootstrap and {price(rough)} "
        f"under the global fit{gap if abs(rough - exact) >= 5e-6 else ''}. The dearest "
        f"European is quoted at {price(max(quoted))}. Both models have "
        f"{c.kappa_text(best.model.kappa)}, so any gap comes from σ(t)."
    )
    if (top := max(fit.sigma.values)) > 5 * max(quote.vol for quote in deal.quotes):
        takeaway += f" The bootstrap needs a σ of {bp(top, 0)}, so distrust this κ."
    header = ["Calibration", "Bermudan", "Dearest European", "Value of the choice"]
    details: list[Block] = [
        _terms(deal),
        "**Reading the chart.** The bars are the Europeans in each model, and the diamonds their "
        "quoted prices. The lines are the Bermudan. Its holder could settle on any one date today, "
        "so in each model it is worth at least the tallest bar.",
        Table([*header, "Worst miss of a European"], rows),
        "**Which to use?** The bootstrap agrees with the options that would hedge this one deal, "
        "but every deal then has its own model. The global fit gives one model for a whole "
        f"portfolio, and in general matches no option exactly. {c.matrix_note(s)}",
    ]
    equation = r"\text{Bermudan at } T_i = \max(\text{swap from } T_i,\ \text{value of waiting})"
    return View(equation, [*above, chart], takeaway, details)


def _price_or_gap(s: State, deal: c.Deal, model: HullWhite, own: HullWhite) -> float:
    try:
        return (c.solved(s) if model == own else deal.solve(model)).price
    except InputError:
        return math.nan


def kappa_view(s: State) -> View:
    deal, kappa = c.deal(s), c.chosen_kappa(s)
    # The chosen κ takes the place of the nearest, so that the two lines cross at a point of both.
    own, start, kappas = c.bootstrapped(s), int(np.abs(KAPPAS - kappa).argmin()), KAPPAS.copy()
    kappas[start] = kappa
    fits = [own if k == kappa else deal.bootstrap(k) for k in kappas]
    prices = np.array([_price_or_gap(s, deal, fit.model, own.model) for fit in fits])
    held = [_price_or_gap(s, deal, replace(own.model, kappa=k), own.model) for k in kappas]
    exact = np.array([not fit.missed for fit in fits]) & np.isfinite(prices)
    above, dearest = c.notices(s), max(_quoted_prices(deal))

    speed = Axis("κ", PER_YEAR, (-0.07, 0.32))
    chart = Chart(speed, Axis("Bermudan", PER_100, (0, 0.08)), height=c.height(above))
    chart.line(kappas, np.where(exact, prices, np.nan), "σ(t) refitted", EXACT, markers=True)
    chart.line(kappas, held, "σ(t) left alone", MARKET, dash="dash", stretch=not exact.any())
    if not exact.all():
        chart.points(kappas[~exact], prices[~exact], "Quotes left out", VERMILION, symbol="x")
    chart.level(dearest, "Dearest<br>European")
    chart.caption(market.origin(s, "swaptions"), "bottom right")
    time = time_axis(deal.times[-2])
    right = chart.beside(time, Axis("Refitted σ(t)", BP, (0, 0.04)), share=0.38)
    for i in chart.frames("κ", kappas.round(3), PLAIN, start=start):
        chart.points(kappas[i], prices[i], "", EXACT, symbol="circle-open", size=18)
        drawing.draw_sigma(right, fits[i].sigma, deal.times[-2], "", EXACT)

    rows = [_row(deal, fit, value) for fit, value in zip(fits, prices, strict=True)]
    last = num(deal.times[-2])
    header = ["κ", "Europeans matched", "Largest σ", f"Correlation of r(1) and r({last})"]
    details: list[Block] = [
        _terms(deal),
        r"**Reading the chart.** The solid line repeats the bootstrap at each $\kappa$, so the "
        r"Europeans keep their prices. The slider shows the $\sigma(t)$ that this takes. The "
        rf"dashed line keeps the $\sigma(t)$ found at {c.kappa_text(kappa)}, and so lets the "
        "Europeans drift off their quotes. That is how it can fall below the dearest of them.",
        r"**Why it matters.** A European sees the rate on one date $T$, through its variance "
        "$V(T)$. A Bermudan also sees how that rate is correlated with the rate on an earlier "
        "date $S$. With stronger reversion the rate forgets "
        "sooner, so a swap that is poor in one year has more chance of being good in another. The "
        r"co-terminal quotes cannot tell you $\kappa$: it has to come from other prices.",
        Table([*header, "Bermudan"], rows),
    ]
    equation = r"\operatorname{Corr}\big(r(S), r(T)\big) = e^{-\kappa(T - S)}\sqrt{V(S)/V(T)}"
    return View(equation, [*above, chart], _kappa_takeaway(deal, kappas, prices, exact), details)


def _row(deal: c.Deal, fit: Calibration, value: float) -> list[str]:
    return [
        PLAIN.show(fit.model.kappa, 3),
        f"{len(fit.kept)} of {len(fit.quotes)}",
        bp(max(fit.sigma.values), 0),
        PLAIN.show(rate_correlation(fit.model, 1.0, deal.times[-2]), 3),
        price(value) if math.isfinite(value) else "–",
    ]


def _kappa_takeaway(deal: c.Deal, kappas: np.ndarray, prices: np.ndarray, exact: np.ndarray) -> str:
    if exact.sum() < 2:
        return (
            "Fewer than two of these values of κ fit every European, so the prices cannot be "
            "compared like for like. The Bootstrap tab names the quotes that are out of reach."
        )
    (low, high), (first, last) = kappas[exact][[0, -1]], prices[exact][[0, -1]]
    each = "both" if len(deal.quotes) == 2 else f"all {len(deal.quotes)}"
    text = f"At {c.kappa_text(low)} and at {c.kappa_text(high)} {each} Europeans "
    if abs(last - first) < 1e-5:
        return text + f"match their quotes, and the Bermudan stays near {price(first)} per 100."
    text += (
        f"match their quotes, yet the Bermudan goes from {price(first)} to {price(last)} per 100."
    )
    if last > first:
        text += " Stronger reversion loosens the link between dates, so the choice is worth more."
    return text
