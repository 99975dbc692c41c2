"""From history to prices: λ from one day's curve."""

from dataclasses import dataclass

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.data.bundled import us_zero_curves
from shortrate_core.data.report import OPTIONS
from shortrate_core.fitting.quoted_rates import QuotedCurve
from shortrate_core.fitting.risk_price import RiskPrice, fit_risk_price
from shortrate_core.models.cir import CIR
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import curve_quotes
from shortrate_ui.file_controls import file_curve, file_questions, file_table
from shortrate_ui.model_controls import model_colour
from shortrate_ui.palette import MODEL_COLOURS, PURPLE
from shortrate_ui.state import State
from shortrate_ui.topics.estimation.common import on_sample
from shortrate_ui.topics.estimation.links import pricing_links
from shortrate_ui.topics.estimation.sample import Obstacle, Sample
from shortrate_ui.units import PERCENT, YEARS, bp, num, pct


@dataclass(frozen=True, eq=False)
class Priced:
    """A day's zero rates, the real-world model started at the shortest of them, and its λ."""

    name: str
    maturities: Array
    rates: Array
    real: Vasicek | CIR
    risk: RiskPrice


def _compounding(s: State, kind: str) -> str:
    usual = "semiannual" if kind == "par" else "continuous"
    return usual if s.compounding == "usual" else str(s.compounding)


def _reading(s: State) -> str:
    """How the file's quotes became zero rates."""
    quotes = file_curve(s)
    if quotes is None:
        return ""
    often = {"continuous": "continuously", "annual": "yearly", "semiannual": "twice a year"}
    pays = "paying coupons" if quotes.kind == "par" else "compounded"
    return (
        f" The file's curve is read as {OPTIONS['kind'][quotes.kind].lower()} {pays} "
        f"{often[_compounding(s, quotes.kind)]}, and converted."
    )


def _days_curve(s: State, sample: Sample) -> tuple[str, Array, Array]:
    if s.day == "other":
        maturities, rates = curve_quotes(s)
        return s.controls["curve"].show(s.curve), np.array(maturities), np.array(rates)
    day, us = sample.last_day, us_zero_curves()
    name, another = f"Zero rates on {day}", {"Choose another curve": {"day": "other"}}
    if s.data == "file":
        table = file_table(s)
        quotes = file_curve(s, day) if table and len(table.tenors) > 1 else None
        if quotes is None:
            raise Obstacle(
                "Your file has no curve, and λ can only come from bond prices. Choose another "
                "curve, or type that day's zero rates into its table.",
                another,
            )
        later = quotes.times > 0
        times, rates = (tuple(values[later].tolist()) for values in (quotes.times, quotes.rates))
        reading = times, rates, quotes.kind, _compounding(s, quotes.kind)
        curve = sample.remember(reading, lambda: QuotedCurve(*reading).curve)
        return f"Zero rates on {quotes.date}", np.array(times), curve.zero_rate(times)
    rows = np.flatnonzero(us.dates == day)
    if not rows.size:
        raise Obstacle(
            f"The bundled US curves end in February 1991, and this window ends on {day}.",
            {"End the window in 1990": {"end": "1990"}, **another},
        )
    return (
        name,
        np.array(list(us.tenors.values())),
        np.array([c[rows[0]] for c in us.columns.values()]),
    )


def priced(s: State, sample: Sample) -> Priced:
    fit, (name, maturities, rates) = sample.fit(s.model), _days_curve(s, sample)
    vasicek = {"Use Vasicek": {"model": "vasicek"}}
    if fit.params["kappa"] < 0:
        raise InputError(
            "These rows show no mean reversion: κ is negative, so the model's rate runs away and "
            "its long yields mean nothing. Use a longer history."
        )
    if s.model == "cir" and rates[0] < 0:
        raise Obstacle(
            f"CIR has no negative rates, but this curve starts at {pct(rates[0])}.", vasicek
        )
    real = None if s.model == "ckls" else fit.model(float(rates[0]))
    if real is None or isinstance(real, CKLS):
        raise Obstacle(
            "CKLS has no bond formula, so λ is fitted here for Vasicek and CIR.",
            {**vasicek, "Use CIR": {"model": "cir"}},
        )
    key = "lambda", s.model, maturities.tobytes(), rates.tobytes()
    risk = sample.remember(key, lambda: fit_risk_price(real, maturities, rates))
    return Priced(name, maturities, rates, real, risk)


@on_sample
def prices(s: State, sample: Sample) -> View:
    found = priced(s, sample)
    real, risk, longest = found.real, found.risk, float(found.maturities[-1])
    T, middle = np.linspace(0, longest, 121), round(float(found.rates.mean()), 2)
    chart = Chart(
        Axis("Maturity", YEARS, (0, longest)),
        Axis("Zero rate", PERCENT, (middle - 0.02, middle + 0.02)),
    )
    chart.points(found.maturities, found.rates, found.name, MODEL_COLOURS["Market"])
    chart.line(T, real.zero_rate(T), "History alone, λ = 0", PURPLE, dash="dash")
    chart.line(T, risk.model.zero_rate(T), f"With λ = {num(risk.lam, 3)}", model_colour(s))
    takeaway = (
        f"History alone misses this curve by {bp(risk.rms_error_without, 0)} on average. The best "
        f"λ is {num(risk.lam, 3)}, which leaves {bp(risk.rms_error, 0)}. "
    )
    if risk.lam:
        more = "more" if risk.lam < 0 else "less"
        takeaway += f"On these estimates, bonds are expected to earn {more} than the short rate."
    eta, speed, _, _ = risk.model.coefficients
    sigma = num(real.sigma) if s.model == "cir" else pct(real.sigma)
    rows = [
        ["Real world", "Forecasts and risk", num(real.kappa), pct(real.theta), sigma],
        [
            "Risk-neutral",
            "Prices",
            num(speed),
            pct(eta / speed) if speed > 0 else "No level",
            sigma,
        ],
    ]
    shift = r"\lambda\sigma r" if s.model == "cir" else r"\lambda\sigma"
    details: list[Block] = [
        "History shows how the rate moves, but not what investors ask for bearing its risk. That "
        "is the **market price of risk** λ, and only bond prices reveal it. A bond falls when the "
        "rate rises, so a reward for holding it shows as a negative λ. Here κ, θ and σ stay "
        f"as estimated, and the model starts at the curve's shortest rate, {pct(real.r0)}. Then λ "
        "minimises the squared misses in the zero rates; the average quoted is their root mean "
        "square. One number cannot match a whole curve. It also soaks up any error in θ and "
        "κ, so it changes from day to day: move the end of the window and see."
        + " With a curve from another market or time, λ is only an exercise."
        * (s.day == "other"),
        Table(["Parameters", "Use them for", "κ", "θ", "σ"], rows),
        *pricing_links(sample.fit(s.model), real.r0, risk.lam),
    ]
    questions: list[Block] = []
    if s.data == "file" and s.day == "last":
        takeaway += _reading(s)
        questions = [b for b in file_questions(s, curve=True) if b not in file_questions(s)]
    equation = rf"\text{{risk-neutral drift}} = \kappa(\theta - r) - {shift}"
    return View(equation, [*questions, chart], takeaway, details)
