"""Two-factor Hull–White: level and slope, correlation between maturities, and the hump."""

from dataclasses import replace

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.fitting.components import components_of
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.pricing.two_factor_risk import (
    forward_rate_volatility,
    volatility_hump,
    yield_covariance,
    yield_loadings,
)
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import AMBER, BLUE, DASHES, GREEN, GREY, MODEL_COLOURS, VERMILION, WINE
from shortrate_ui.state import State
from shortrate_ui.topics.two_factors import history
from shortrate_ui.topics.two_factors.settings import COLOUR, DATE, MATURITY, hull_white
from shortrate_ui.units import BP, PERCENT, bp, num, pct, years

_AHEAD = np.concatenate([np.arange(0, 3, 0.1), np.arange(3, 20.1, 0.5)])
_QUARTERS = np.arange(1, 41) / 4
_LATER_COLOURS = (GREEN, AMBER, WINE, BLUE, VERMILION)


def level_and_slope(s: State) -> View:
    model = hull_white(s)
    states = np.array([[0, 0], [s.x + s.y, 0], [s.x, s.y]])
    centre, alone, both = model.zero_rate(DATE + _AHEAD, DATE, states[:, :1], states[:, 1:])
    chart = Chart(MATURITY, Axis("Yield in 5 years", PERCENT, (0.03, 0.07)))
    sparse = replace(MATURITY, ticks={10.0: "10", 20.0: "20"})
    side = chart.beside(sparse, Axis("Loading B/τ", rest=(0, 1.05), fixed=True), share=0.33)
    chart.line(_AHEAD, centre, "x = y = 0", GREY, dash="dot", width=2)
    chart.line(_AHEAD, alone, "Same r, y = 0", MODEL_COLOURS["Hull–White"], dash="dash")
    chart.line(_AHEAD, both, "Your x and y", COLOUR, width=3.5)
    chart.points(0, both[0], "", COLOUR)
    loadings = yield_loadings(model, _AHEAD)
    side.line(_AHEAD, loadings[:, 0], "Loading on x", BLUE)
    side.line(_AHEAD, loadings[:, 1], "On y", VERMILION, dash="dashdot")

    on_x, on_y = yield_loadings(model, 10.0)
    finding = (
        f"A rise of 100 bp in either factor adds 100 bp to the short rate. The 10-year yield gains "
        f"{bp(on_x / 100, 0)} from x and {bp(on_y / 100, 0)} from y. "
    )
    if s.kappa1 == s.kappa2:
        finding += "With equal speeds only x + y matters, so r fixes the curve again."
    elif s.y == 0:
        finding += "Move y away from 0 to get two curves from one short rate."
    else:
        ten = np.searchsorted(_AHEAD, 10)
        finding += (
            f"So r no longer fixes the curve: two curves start at {pct(both[0])}, and their "
            f"10-year yields are {BP.brief(abs(both[ten] - alone[ten]), 3)} apart."
        )
    details = [
        r"**Two-factor Hull–White** adds two random factors $x$ and $y$ to a fixed function "
        r"$\varphi(t)$, which is chosen to match today's curve. Both start at 0 and are pulled "
        r"back to 0, at the speeds $\kappa_1$ and $\kappa_2$. Their shocks $dW_1$ and $dW_2$ have "
        r"the correlation $\rho$.",
        r"A bond with $\tau$ years left is worth $A\,e^{-B_1x - B_2y}$, where "
        r"$B_i = (1 - e^{-\kappa_i\tau})/\kappa_i$. So its yield moves by $B_1/\tau$ for each unit "
        r"of $x$, and by $B_2/\tau$ for each unit of $y$: the **loadings** on the right. A slow "
        "factor lasts, so it lifts the whole curve and sets its **level**. A fast factor soon "
        "fades, so it lifts mainly the short end and sets the **slope**.",
        r"On the left are curves that could be seen in 5 years. The dashed one has the same short "
        r"rate as yours, with the whole move put into $x$. The volatilities and $\rho$ mainly "
        "decide how likely each curve is, which the next two tabs show.",
    ]
    equation = (
        r"{r = \varphi(t) + x + y,} \quad \allowbreak {dx = -\kappa_1 x\,dt + \sigma_1 dW_1,} "
        r"\quad \allowbreak {dy = -\kappa_2 y\,dt + \sigma_2 dW_2}"
    )
    return View(equation, chart, finding, details)


def correlation(s: State) -> View:
    model, data = hull_white(s), history.components(s)
    if forward_rate_volatility(model, [0, 1]).max() < 1e-12:
        why = "Both volatilities are 0" if s.sigma1 == 0 else "The two shocks cancel exactly"
        raise InputError(f"{why}, so no yield moves and there is no correlation. Change σ₁ or σ₂.")
    matrix = components_of(yield_covariance(model, _QUARTERS)).correlation
    seen = data.correlation[history.column("3M")]
    chart = Chart(history.TO_TEN, Axis("Correlation with the 3-month yield", rest=(0, 1.05)))
    chart.line([0, 10], [1, 1], "One factor", MODEL_COLOURS["Hull–White"], dash="dash")
    chart.line(_QUARTERS, matrix[0], "Two factors", COLOUR, width=3.5)
    chart.points(history.maturities(), seen, "US data", GREY, symbol="diamond")
    pairs, lowest = Chart(history.TO_TEN, history.TO_TEN, height=320), np.nanmin(matrix)
    key = Axis("Correlation", rest=(min(np.floor(2 * lowest) / 2, 0.5), 1))
    pairs.heatmap(_QUARTERS, _QUARTERS, matrix, key)

    finding = (
        f"The model gives the 3-month and 10-year yields a correlation of {matrix[0, -1]:z.2f}, "
        f"against {seen[-1]:.2f} in the US data. "
    ).replace(" -", " −")
    if s.sigma1 == 0 or s.sigma2 == 0:
        finding += "Only one factor is shaken, so all yields move together."
    elif s.kappa1 == s.kappa2:
        finding += "With equal speeds the two factors act as one, whatever ρ is."
    elif abs(s.rho) == 1:
        finding += "One shock drives both factors, so each correlation is 1 or −1."
    else:
        finding += (
            f"For the 5-year and 10-year yields it gives {num(matrix[19, -1], 4)}, against "
            f"{data.correlation[history.column('5Y'), -1]:.2f}."
        )
    own = components_of(yield_covariance(model, history.maturities()))
    shares = [
        [name, *(pct(share, 1) for share in found)]
        for name, found in (
            ("US data", data.shares[:3]),
            ("Two factors", own.shares[:3]),
            ("One factor", (1, 0, 0)),
        )
    ]
    details: list[Block] = [
        r"Each yield $R(\tau)$ takes its own mix of the two shocks, so no two need move as one. "
        "The chart compares each yield's changes with those of the 3-month yield. The map below "
        "shows every pair of maturities in the model, today. Where the fast factor has faded, one "
        "factor is left, so those yields still move almost as one.",
        pairs,
        r"**Why is $\rho$ often near −0.9?** It is the correlation of the factors, not of yields. "
        "The short rate feels both factors in full. If they mostly move against each other, they "
        r"mostly cancel there, and what is left has less in common with $x$, which drives long "
        "yields. A rise in the level then tends to come with a steeper curve.",
        "The table gives the shares of variance of the first three principal components (see the "
        "One factor tab), at the ten maturities of the data. The model is not fitted to them.",
        Table(["", "First", "Second", "Third"], shares),
        history.source_note(),
    ]
    equation = (
        r"{dR(\tau) = \dots + \tfrac{B_1}{\tau}\,\sigma_1\,dW_1 + \tfrac{B_2}{\tau}\,\sigma_2\,"
        r"dW_2,} \qquad \allowbreak {dW_1\,dW_2 = \rho\,dt}"
    )
    return View(equation, chart, finding, details)


def hump(s: State) -> View:
    model = hull_white(s)
    chart = Chart(
        time_axis(20, "How far ahead, τ"),
        Axis("Volatility of the forward rate", BP, (0, 0.016)),
    )
    later = model.sigmas[0].breaks
    if not later:
        for name, part, colour, dash in (
            ("x alone", replace(model, sigma2=0.0), BLUE, "dash"),
            ("y alone", replace(model, sigma1=0.0), VERMILION, "dot"),
        ):
            chart.line(_AHEAD, forward_rate_volatility(part, _AHEAD), name, colour, dash=dash)
    name = f"Until year {num(later[0])}" if later else "Both factors"
    chart.line(_AHEAD, forward_rate_volatility(model, _AHEAD), name, COLOUR, width=3.5)
    for t, colour, dash in zip(later, _LATER_COLOURS, DASHES[1:], strict=False):
        volatility = forward_rate_volatility(model, _AHEAD, t)
        chart.line(_AHEAD, volatility, f"From year {num(t)}", colour, dash=dash)
    peak = volatility_hump(model)
    if peak is not None and peak <= 20:
        top = forward_rate_volatility(model, peak)
        chart.points(peak, top, "", COLOUR, labels=["Hump"], textposition="bottom center")
    details = [
        r"$v(\tau)$ is the volatility of the forward rate $\tau$ years ahead, so $v(0)$ is that of "
        r"the short rate. One reverting factor gives $\sigma e^{-\kappa\tau}$, which falls. "
        r"With a strongly negative $\rho$, the fast factor cancels part of the slow one at the "
        "short end. Further out it has faded, and the slow factor shows in full before it fades "
        "too. The prices of caps, which are options on these rates, often imply such a hump.",
        r"A hump needs $\rho < -2\sqrt{\kappa_1\kappa_2}/(\kappa_1 + \kappa_2)$, and enough "
        "volatility in the fast factor. With much more, the curve dips before its hump. With "
        "constant volatilities the hump stays the same distance ahead as time passes. Volatilities "
        "that are constant only between set dates give each period a shape of its own, which is "
        "how the model is fitted to options of several expiries.",
    ]
    equation = (
        r"v(\tau)^2 = \sigma_1^2 e^{-2\kappa_1\tau} + 2\rho\,\sigma_1\sigma_2\,"
        r"e^{-(\kappa_1 + \kappa_2)\tau} + \sigma_2^2 e^{-2\kappa_2\tau}"
    )
    return View(equation, chart, _hump_finding(model, peak), details)


def _hump_finding(model: HullWhite2F, peak: float | None) -> str:
    start, end = forward_rate_volatility(model, [0, 20])
    if start == end == 0:
        return "Today no forward rate is shaken at all, so there is no hump."
    opening = f"Today the short rate has a volatility of {bp(start, 0)}"
    if peak is None:
        return (
            f"{opening}, and the forward rate 20 years ahead one of {bp(end, 0)}. There is no hump."
        )
    top = forward_rate_volatility(model, peak)
    lower = ", after a dip, and stays below the short rate's" if top < start else ""
    beyond = " That is beyond the chart." if peak > 20 else ""
    return (
        f"{opening}. The volatility of forward rates has a hump of {bp(top, 0)} at "
        f"{years(peak, 2)} ahead{lower}.{beyond} One factor with a constant speed cannot make a "
        "hump."
    )
