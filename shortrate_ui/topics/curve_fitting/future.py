"""Whole curves in the future: yields along a path, and the drift of Ho–Lee's forward rates."""

import numpy as np

from shortrate_core.methods.simulation import SampleMean, sample_mean, simulate
from shortrate_core.models.hull_white import HoLee
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.fitted_controls import fitted_colour, fitted_model
from shortrate_ui.palette import GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.curve_fitting.level import warning
from shortrate_ui.topics.curve_fitting.settings import DATE, HORIZON, MATURITY, TIME, rate_axis
from shortrate_ui.units import BP, YEARS, bp, pct

_TIMES = np.arange(121) / 12
_FRAMES = np.arange(0, 121, 6)
_START = int(2 * DATE)
_AHEAD = np.concatenate([np.arange(0, 3, 0.25), np.arange(3, 20.1, 0.5)])


def future_curves(s: State) -> View:
    model, colour = fitted_model(s), fitted_colour(s)
    path = simulate(model, _TIMES, 1, s.seed, max_step=1).rates[0]
    dates, rates = _TIMES[_FRAMES, None], path[_FRAMES, None]
    yields = model.zero_rate(dates + _AHEAD, dates, rates)
    chart = Chart(
        Axis("Time, and each bond's maturity date", YEARS, TIME.rest, fixed=True),
        rate_axis("Rate", yields[0], 0.02),
        height=450,
    )
    for date, curve in zip(dates[2::2], yields[2::2], strict=True):
        chart.line(date + _AHEAD, curve, "", colour, width=1, opacity=0.3, hoverinfo="skip")
    chart.line(_AHEAD, yields[0], "Today's yield curve", GREY, dash="dash")
    for i in chart.frames("Date t", dates[:, 0], YEARS, start=_START):
        seen = slice(_FRAMES[i] + 1)
        chart.line(_TIMES[seen], path[seen], "Short rate so far", GREY, width=1.5)
        chart.line(dates[i] + _AHEAD, yields[i], "Yield curve at t", colour, width=3.5)
        chart.points(dates[i], rates[i], "", colour)

    rate = float(rates[_START, 0])
    bumped = model.zero_rate(DATE + 20, DATE, [rate, rate + 1e-4])
    finding = (
        f"After 5 years this path has a short rate of {pct(rate)} and a 20-year yield of "
        f"{pct(yields[_START, -1])}. The short rate fixes the whole curve: 1 bp more would add "
        f"{bp(bumped[1] - bumped[0], 2)} to that yield."
    )
    formula = s.model != "black_karasinski"
    price = r"A(t, T)\,e^{-B(t, T)\,r_t}" if formula else r"E\big[e^{-\int_t^T r\,ds} \mid r_t\big]"
    reading = (
        "At each date $t$ the yield curve $R(t, T)$ grows out of the short rate, and runs 20 years "
        "ahead. The faint lines are the curves at whole years. The bumps of today's curve stay at "
        "their calendar dates, so they come nearer as time passes. There is one source of chance, "
        "so a shock moves all yields the same way. Mean reversion makes long yields move less. "
    ) + (
        "$B$ says how much a bond loses when the rate rises, and $A$ carries today's curve."
        if formula
        else "Black–Karasinski has no bond formula, so each curve is worked out on a grid."
    )
    return View(
        rf"P(t, T) = {price}, \qquad R(t, T) = -\ln P(t, T)/(T - t)",
        chart,
        finding,
        [*warning(model), reading],
    )


def simulated_drift(model: HoLee, T: float, seed: int) -> SampleMean:
    """The average yearly move of f(t, T) from today to DATE."""
    rates = simulate(model, [0, DATE], 10_000, seed).rates[:, -1]
    return sample_mean((model.forward_rate(T, DATE, rates) - model.forward_rate(T)) / DATE)


def forward_drift(s: State) -> View:
    model, colour = HoLee(chosen_curve(s), s.sigma), MODEL_COLOURS["Ho–Lee"]
    dates, T = _TIMES[_FRAMES], model.curve.sample_times(HORIZON, 121)
    paths = simulate(model, dates, 10_000, s.seed).rates
    today = model.curve.forward_rate(T)
    chart = Chart(MATURITY, rate_axis("Forward", today, 0.02), height=450)
    lower = chart.below(Axis("Move", BP, (0, 0.03)), share=0.42)
    chart.line(T, today, "Today", GREY, dash="dash")
    for i in chart.frames("Date t", dates, YEARS, start=_START):
        t = dates[i]
        ahead, marks = np.append(t, T[t < T]), np.linspace(t, HORIZON, 6)
        chart.line(ahead, model.forward_rate(ahead, t, paths[0, i]), "At t, on one path", colour)
        # The drift is a straight line in time, so its midpoint value integrates it exactly.
        moved = t * model.forward_drift(marks, t / 2)
        lower.line(marks, moved, "HJM drift, added up to t", colour, dash="dot")
        # f(t, T) is a straight line in r(t), so the mean rate gives the mean forward rate.
        mean = model.forward_rate(marks, t, paths[:, i].mean()) - model.forward_rate(marks)
        lower.points(marks, mean, "Mean of 10,000 paths", GREY, size=8)
    if s.sigma == 0:
        finding = "With σ = 0 there are no shocks and no drift: the forward curve stays put."
    else:
        finding = (
            f"Every forward rate takes the same shocks, so its volatility is {pct(s.sigma)}. That "
            f"alone fixes its drift: today the forward rate for year 20 drifts up by "
            f"{BP.brief(model.forward_drift(20.0), 3)} a year, and over the next 5 years it rises "
            f"on average by {BP.brief(DATE * model.forward_drift(20.0, DATE / 2), 3)}."
        )
    details = [
        r"$f(t, T)$ is the forward rate for date $T$ as seen at time $t$. In Ho–Lee "
        r"$f(t, T) = f(0, T) + \sigma^2 t\,(T - t/2) + \sigma W_t$. The shocks $\sigma W_t$ lift "
        "or lower the whole curve, and the drift tilts it upwards for ever. The lower panel shows "
        "the average move since today, where the shocks cancel and the tilt is left.",
        r"Heath, Jarrow and Morton (HJM) showed that this is general. If $f(t, T)$ has the "
        r"volatility $\sigma(t, T)$, no arbitrage leaves one risk-neutral drift, "
        r"$\sigma(t, T)\int_t^T \sigma(t, s)\,ds$. Ho–Lee is the case $\sigma(t, T) = \sigma$, and "
        r"Hull–White the case $\sigma e^{-\kappa(T - t)}$.",
    ]
    return View(
        r"\text{Ho–Lee:}\quad df(t, T) = \sigma^2 (T - t)\,dt + \sigma\,dW", chart, finding, details
    )
