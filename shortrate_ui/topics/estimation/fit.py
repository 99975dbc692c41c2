"""The estimate as a regression, and what it leaves unexplained."""

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.fitting.estimation import NAMES, Estimate
from shortrate_core.fitting.nowman import regress
from shortrate_core.fitting.refit import kappa_bias
from shortrate_core.fitting.residuals import normal_quantiles, residual_summary
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Notice, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.histories import DATE, MOST_POINTS, extremes
from shortrate_ui.lists import listed
from shortrate_ui.model_controls import EQUATIONS, model_colour
from shortrate_ui.palette import GREY, faded
from shortrate_ui.state import State
from shortrate_ui.topics.estimation.common import SYMBOLS, on_sample, with_error
from shortrate_ui.topics.estimation.links import real_world_links
from shortrate_ui.topics.estimation.sample import Sample, whole_series
from shortrate_ui.topics.estimation.settings import WHOLE
from shortrate_ui.units import BP, PERCENT, PLAIN, bp, num, pct, years

_METHODS = {"vasicek": "Closed form", "cir": "Exact likelihood", "ckls": "Nowman's method"}
_SPREADS = {
    "vasicek": r"\varepsilon \sim N\big(0,\ \sigma^2\tfrac{1 - e^{-2\kappa\Delta}}{2\kappa}\big)",
    "cir": r"\operatorname{Var}\varepsilon \approx \sigma^2 r_t\,\Delta",
    "ckls": r"\operatorname{Var}\varepsilon \approx \sigma^2 r_t^{2\gamma}\Delta",
}
_FEW_MOVES = 60
# Dickey and Fuller's 5% limit: a random walk gives more standard errors than this once in 20.
_CONVINCING = 2.86


@on_sample
def regression(s: State, sample: Sample) -> View:
    fit = sample.fit(s.model)
    equation = (
        r"r_{t+\Delta} - r_t = (1 - e^{-\kappa\Delta})(\theta - r_t) + \varepsilon,"
        r"\qquad\allowbreak "
    )
    values = listed([f"{SYMBOLS[name]} = {with_error(fit, name)}" for name in fit.params])
    takeaway = f"{NAMES[s.model]} gives {values}. {_pull(fit)}"
    if fit.notes and fit.params["kappa"] > 0:
        takeaway += " Read the caution below before using them."
    details = [
        *_cautions(s, fit),
        _how_to_read(fit),
        *real_world_links(fit),
        "**The three models on these rows.** After ± comes the standard error: the typical miss "
        "if the model were true. κ is per year. Each σ multiplies another power of $r$, so compare "
        "the volatilities instead. A higher log-likelihood means a better fit.",
        _table(sample),
        "**Is there a pull at all?** Fit Vasicek to a rate that only wanders, and in over a "
        "quarter of all histories κ still comes out two standard errors above zero. It takes "
        "nearly three to be convincing: that is the Dickey–Fuller test.",
    ]
    return View(f"{equation}{{{_SPREADS[s.model]}}}", _chart(s, sample, fit), takeaway, details)


def _pull(fit: Estimate) -> str:
    kappa, error = fit.params["kappa"], fit.std_errors["kappa"]
    if kappa < 0:
        return "The line slopes up: these rows show no mean reversion. Try a longer history."
    if kappa < 2 * error:
        return "κ is within two standard errors of zero, so these rows do not prove any pull."
    weak = ", but the evidence for any pull is weak" * (kappa < _CONVINCING * error)
    return f"Half of a shock fades in {years(fit.half_life, 2)}{weak}."


def _cautions(s: State, fit: Estimate) -> list[Block]:
    notes = list(fit.notes)
    if len(fit.moves) < _FEW_MOVES:
        notes.append(f"With only {len(fit.moves)} moves, even the standard errors are rough.")
    if fit.moves.span < 10 and fit.params["kappa"] > 0:
        notes.append(
            f"Over {years(fit.moves.span, 2)} the estimate of κ is too high on average, by roughly "
            f"4/span = {num(kappa_bias(0.0, fit.moves.span, fit.moves.dt), 2)}. The tab “Refit” "
            "shows why more rows don't help."
        )
    if not notes:
        return []
    wider: list[Block] = [Buttons({"Use every row": WHOLE})] if s.start or s.end else []
    return [Notice(" ".join(notes), "warning"), *wider]


def _chart(s: State, sample: Sample, fit: Estimate) -> Chart:
    colour, moves = model_colour(s), fit.moves
    dates, rates = whole_series(s)
    dates, rates = dates[np.isfinite(rates)], rates[np.isfinite(rates)]
    reach = 1.08 * float(np.abs(np.diff(rates)).max())
    low, high = float(rates.min()), float(rates.max())
    levels = (low - 0.04 * (high - low), high + 0.04 * (high - low))
    chart = Chart(
        Axis("Rate before the move", PERCENT, levels), Axis("Move", BP, (-reach, reach)), height=380
    )
    r = np.linspace(moves.start.min(), moves.start.max(), 60)
    mean, spread = fit.expected_move(r), fit.move_spread(r)
    chart.band(r, mean - 2 * spread, mean + 2 * spread, "± 2 standard deviations", colour)
    some = slice(None, None, -(-len(moves) // MOST_POINTS))
    chart.points(moves.start[some], moves.change[some], "Moves", faded(GREY, 0.65), size=5)
    chart.line(r, mean, "Expected move", colour)

    history = chart.beside(DATE, Axis("Rate", PERCENT, levels), share=0.38)
    chart.placement["x2"] |= {"nticks": 4, "tickangle": 0}
    if s.start or s.end or s.without:
        shown = extremes(rates)
        history.line(dates[shown], rates[shown], colour=faded(GREY, 0.5), width=1)
    shown = extremes(sample.rates)
    history.line(sample.dates[shown], sample.rates[shown], colour=colour, width=1.6)
    if fit.params["kappa"] > 0 and low <= fit.params["theta"] <= high:
        history.level(fit.params["theta"])
        history.note(dates[0], fit.params["theta"], "θ", "bottom left")
    return chart


def _how_to_read(fit: Estimate) -> str:
    text = (
        f"The model is ${EQUATIONS[fit.kind]}$: a pull at the speed κ towards the level θ, and "
        r"shocks whose size σ sets. The history is on the right, with rows $\Delta$ years apart. "
        "On the left each dot is one move, placed at the rate that it started from. Mean reversion "
        "tilts the line down: its slope gives κ, and it crosses zero at θ. The scatter "
        r"$\varepsilon$ around it gives σ. "
    )
    if fit.kind == "vasicek":
        line = regress(fit.moves, 0.0)
        text += (
            f"For Vasicek the line is ordinary least squares, with intercept {BP.brief(line.a, 3)} "
            rf"and slope {num(line.c)}. So $\kappa = -\ln(1 + \text{{slope}})/\Delta$ = "
            rf"{num(fit.params['kappa'])} and $\theta = -\text{{intercept}}/\text{{slope}}$ = "
            f"{pct(fit.params['theta'])}."
        )
    else:
        text += "Where the band is wide the model expects large moves, so those dots count less."
    if len(fit.moves) > MOST_POINTS:
        text += f" One move in {-(-len(fit.moves) // MOST_POINTS)} is drawn; all are fitted."
    return text


def _table(sample: Sample) -> Table:
    rate, rows = float(sample.moves.start.mean()), []
    for model, name in NAMES.items():
        try:
            fit = sample.fit(model)
        except InputError:
            rows.append([name, "No fit; choose it to see why", *["–"] * 6])
            continue
        cells = [with_error(fit, key) if key in fit.params else num(fit.power) for key in SYMBOLS]
        height = PLAIN.show(fit.log_likelihood, 1)
        rows.append([name, _METHODS[model], *cells, bp(fit.volatility(rate), 0), height])
    header = ["Model", "Method", *SYMBOLS.values(), f"Volatility at {pct(rate)}", "Log-likelihood"]
    return Table(header, rows)


@on_sample
def residuals(s: State, sample: Sample) -> View:
    fit, colour = sample.fit(s.model), model_colour(s)
    z, summary = fit.residuals, residual_summary(fit)
    dates, shown = sample.dates[fit.moves.rows], extremes(z)
    chart = Chart(DATE, Axis("Residual (standard deviations)", rest=(-8, 8)))
    chart.band(dates[[0, -1]], -2, 2, "Where 95% should lie", GREY)
    chart.points(dates[shown], z[shown], "Residuals", colour, size=4)
    ranked = chart.beside(Axis("Normal quantile", rest=(-4, 4)), share=0.32)
    normal = normal_quantiles(z.size)
    # Evenly spaced along the axis, which keeps every point of the tails.
    some = np.unique(np.searchsorted(normal, np.linspace(normal[0], normal[-1], 400)))
    ranked.line([-4, 4], [-4, 4], "If normal", GREY, dash="dash", width=1.5)
    ranked.points(normal[some], np.sort(z)[some], colour=colour, size=4)

    worst = int(np.argmax(np.abs(z)))
    tails = "fatter than" if summary.fat_tails else "not clearly fatter than"
    bunching = "come" if summary.clustering > summary.noise else "do not clearly come"
    takeaway = (
        f"Of {z.size:,} residuals, {summary.outliers:,} fell "
        f"beyond ±3, where normal shocks would give {num(summary.expected_outliers, 2)}. The "
        f"largest is {PLAIN.show(z[worst], 1)}, on {dates[worst]}. The tails are {tails} normal, "
        f"and large moves {bunching} in clusters."
    )
    noise = f"within ±{num(summary.noise, 2)}"
    rows = [
        ["Kurtosis, the average of $z^4$", PLAIN.show(summary.kurtosis, 1), "about 3"],
        ["Correlation of each $z$ with the one before", PLAIN.show(summary.memory), noise],
        ["The same for their sizes", PLAIN.show(summary.clustering), noise],
    ]
    details: list[Block] = [
        "A **residual** $z$ is the surprise in a move, counted in the model's standard deviations. "
        "If the model is right, the left panel is an even cloud with no calm or wild years. The "
        "right panel sorts the residuals and sets them against sorted normal numbers, so fat tails "
        "bend away from the dashed line. Fat tails and clusters make the standard errors too "
        "small, above all those of σ and γ."
        + " CIR's moves are skewed, which shows if the rate is near zero." * (s.model == "cir")
        + " The left panel draws only each stretch's high and low." * (z.size > MOST_POINTS),
        Table(["Measure", "Here", "Independent normal shocks"], rows),
    ]
    equation = (
        r"z_t = \frac{r_{t+\Delta} - E[r_{t+\Delta} \mid r_t]}"
        r"{\sqrt{\operatorname{Var}[r_{t+\Delta} \mid r_t]}}"
    )
    return View(equation, chart, takeaway, details)
