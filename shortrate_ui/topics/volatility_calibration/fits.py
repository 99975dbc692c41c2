"""The two ways to calibrate: least squares to everything, and an exact fit to a few."""

import numpy as np

from shortrate_core.fitting.calibration import FITTED_KAPPAS, Calibration, model_vols
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Notice, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, SERIES, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.volatility_calibration import drawing, market
from shortrate_ui.topics.volatility_calibration import settings as c
from shortrate_ui.topics.volatility_calibration.drawing import EXACT, GLOBAL, MARKET, SIGMA_AXIS
from shortrate_ui.units import BP, YEARS, bp, num, pct

_DIVERGING = [[0, BLUE], [0.5, "#f2f2f2"], [1, VERMILION]]
_VOL_AXIS = Axis("Volatility", BP, (0.006, 0.011))
_TERMS = (
    "A **swaption** “2y into 5y” is the right to enter a 5-year swap in 2 years. A **cap** is a "
    "strip of options on the six-month rate. Each is quoted by its **normal volatility** $v$: the "
    "standard deviation over one year, in basis points, that gives its price if its rate is normal."
)


def global_view(s: State) -> View:
    fit, above = c.global_fit(s), c.notices(s)
    if not fit.converged:
        above.append(Notice("The search stopped early, so a better fit may exist.", "warning"))
    places = [
        (q.times[-1], drawing.CAP) if q.kind == "cap" else (q.times[0], q.times[-1] - q.times[0])
        for q in fit.quotes
    ]
    cells = [(round(T, 6), round(n, 6), e) for (T, n), e in zip(places, fit.errors, strict=True)]
    worst = int(np.abs(fit.errors).argmax())
    error = fit.errors[worst]
    reach = 0.001 * 2 ** np.ceil(np.log2(max(abs(error) / 0.001, 1)))
    key = Axis("Model less quote", BP, (-reach, reach))
    digits = int(len(cells) <= 60)
    chart = drawing.matrix_chart(cells, key, c.height(above), digits, colorscale=_DIVERGING)
    tables = ["swaptions", "caps"][: 1 + s.with_caps]
    drawing.title(chart, f"{market.origin(s, *tables)}: what is not fitted")

    pieces, kappa = len(fit.sigma.values), fit.model.kappa
    takeaway = (
        f"With {'a constant σ' if pieces == 1 else f'{pieces} pieces of σ(t)'} and "
        f"{'a fitted ' * s.fit_kappa}{c.kappa_text(kappa)}, "
    )
    if abs(error) < 5e-6:
        takeaway += "every quote is matched to 0.05 bp."
    else:
        takeaway += (
            f"the typical error over {len(cells)} quotes is {bp(fit.rms_error)}. The worst is the "
            f"{fit.quotes[worst].name}, where the model is {bp(abs(error))} too "
            f"{'high' if error > 0 else 'low'}."
        )
    if s.fit_kappa and min(abs(kappa - end) for end in FITTED_KAPPAS) < 1e-4:
        takeaway += " That κ is at the end of the range searched."
    elif kappa <= -0.0005:
        takeaway += " With κ below zero, distant forward rates move more than near ones."
    details: list[Block] = [
        _TERMS,
        r"**Reading the map.** Each cell is the model's volatility $v$ less the quote $\bar v$, in "
        "basis points. The typical error is their root mean square. The short rate's own "
        r"volatility $\sigma(t)$ is constant in pieces. It can lift or lower the swaptions of one "
        r"expiry, but only all together. The slope across swap lengths is left to one number, the "
        r"speed of reversion $\kappa$. Below are some of those slopes, and the fitted $\sigma(t)$.",
        _slices(fit, np.array(cells)),
        *market.EXAMPLES,
    ]
    equation = (
        r"dr = \kappa(\theta(t) - r)\,dt + \sigma(t)\,dW, \qquad\allowbreak "
        r"{\min \textstyle\sum_n (v_n - \bar v_n)^2}"
    )
    return View(equation, [*above, chart], takeaway, details)


def _slices(fit: Calibration, cells: np.ndarray) -> Chart:
    chart = Chart(Axis("Length of the swap", YEARS), Axis("Quotes and model", BP), height=520)
    swaptions, quoted = cells[:, 1] != drawing.CAP, np.array([q.vol for q in fit.quotes])
    expiries = np.unique(cells[swaptions, 0])
    chosen = np.unique(expiries[[0, expiries.size // 2, -1]])
    styles = zip(chosen, SERIES, ("solid", "dash", "dot"), ("circle", "square", "x"), strict=False)
    for T, colour, dash, symbol in styles:
        row, name = swaptions & (cells[:, 0] == T), drawing.term(T)
        chart.points(cells[row, 1], quoted[row], f"Quotes at {name}", colour, symbol=symbol)
        chart.line(cells[row, 1], fit.vols[row], f"Model at {name}", colour, dash=dash)
    lower = chart.below(SIGMA_AXIS, Axis("Time", YEARS), share=0.42)
    drawing.draw_sigma(lower, fit.sigma, expiries[-1], "", GLOBAL)
    return chart


def bootstrap_view(s: State) -> View:
    deal, kappa, best = c.deal(s), c.chosen_kappa(s), c.global_fit(s)
    fit, rough = c.bootstrapped(s), model_vols(best.model, deal.quotes)
    above, expiries = c.notices(s, fit.missed), deal.times[:-1]
    quoted = np.array([quote.vol for quote in deal.quotes])
    time = time_axis(expiries[-1] + 0.3, "Expiry, and time")
    chart = Chart(time, _VOL_AXIS, height=c.height(above))
    chart.line(expiries, rough, "Global fit", GLOBAL, dash="dash", markers=True)
    chart.line(expiries, fit.vols, "Bootstrap", EXACT, markers=True)
    name = market.origin(s, "swaptions")
    chart.points(expiries, quoted, name, MARKET, symbol="circle-open", size=14)
    left_out = [i for i in range(quoted.size) if i not in fit.kept]
    if left_out:
        chart.points(expiries[left_out], quoted[left_out], "Out of reach", VERMILION, symbol="x")
    lower = chart.below(SIGMA_AXIS, share=0.48)
    drawing.draw_sigma(lower, best.sigma, expiries[-1], "", GLOBAL, dash="dash")
    drawing.draw_sigma(lower, fit.sigma, expiries[-1], "", EXACT)

    error, sigmas = np.abs(fit.errors[fit.kept]).max(), fit.sigma.values
    lowest, highest = bp(min(sigmas), 0), bp(max(sigmas), 0)
    used = f"σ of {lowest}" if lowest == highest else f"σ(t) from {lowest} to {highest}"
    matched = f"{len(fit.kept)} of the {quoted.size} swaptions" if left_out else "every swaption"
    takeaway = (
        f"With {c.kappa_text(kappa)}, the bootstrap matches {matched} to within "
        f"{BP.brief(max(error, 1e-7), 2)}, using a {used}. On the same quotes, the global fit is "
        f"off by up to {bp(np.abs(rough - quoted)[fit.kept].max())}."
    )
    rows = [
        [
            quote.name.removesuffix(" swaption") + ", left out" * (i in left_out),
            bp(quote.vol, 3),
            bp(fit.vols[i], 3),
            bp(rough[i], 3),
            bp(fit.sigma(expiries[i] - 0.5)),
        ]
        for i, quote in enumerate(deal.quotes)
    ]
    details: list[Block] = [
        f"**Co-terminal** swaptions expire in different years, and their swaps all end on one "
        f"date: here year {num(s.end)}, with a strike of {pct(deal.strike)}. {c.matrix_note(s)}",
        r"**The bootstrap** gives each of them its own piece of $\sigma(t)$. A quote fixes "
        r"$V_i$, the variance of the short rate at its expiry $T_i$. Part of that is inherited "
        r"from the expiry $\Delta$ years before, and the new piece $\sigma_i$ supplies the rest. "
        r"If the inherited part is already too much, $\sigma_i^2$ would be negative. The fewest "
        "quotes are then left out that let all the others fit.",
        "**Reading the chart.** The upper panel has the swaptions' normal volatilities, and the "
        r"lower one the $\sigma(t)$ behind them. Move one quote, and watch two pieces respond.",
        Table(["Swaption", "Quote", "Bootstrap", "Global fit", "σ in the year before"], rows),
        *(str(miss) for miss in fit.missed[1:]),
    ]
    equation = (
        r"V_i = V_{i-1}\,e^{-2\kappa\Delta} + \sigma_i^2\,(1 - e^{-2\kappa\Delta})/(2\kappa), "
        r"\qquad\allowbreak {V_i = \operatorname{Var} r(T_i)}"
    )
    return View(equation, [*above, chart], takeaway, details)
