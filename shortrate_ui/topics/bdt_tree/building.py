"""The tree built one step at a time: each step's two equations, and the search that solves them."""

from collections.abc import Sequence

import numpy as np

from shortrate_core.methods.bdt import BDTTree
from shortrate_core.methods.bdt_analysis import Trial, search_history
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Math, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.lists import listed
from shortrate_ui.palette import BLUE, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.bdt_tree.drawing import growth, period, rate, rate_tree
from shortrate_ui.topics.bdt_tree.settings import LOAD_EXAMPLE, Fit, fitted
from shortrate_ui.units import PLAIN, num, pct, tex

_ROUNDING = 1e-15
_READING = (
    "**Reading the chart.** Each node holds the *short rate*: the interest rate for one step, "
    r"of $\Delta t$ years. From each node the rate moves up or down, with probability ½ each. "
    "A new step has two unknowns: its middle rate $m$, and the volatility $\\sigma$ that sets its "
    r"neighbouring rates apart by the factor $e^{2\sigma\sqrt{\Delta t}}$. The right-hand panel "
    "shows by how much each trial of the search misses; misses under 10⁻¹⁵ are rounding, and are "
    "drawn there. Click a node to go to its step."
)


def build(s: State) -> View:
    fit = fitted(s)
    tree, last = fit.tree, fit.tree.steps - 1
    n = min(s.step, last)
    chart = rate_tree(tree, last_step=n, labelled_steps=5, height=fit.chart_height(370))
    buttons = Buttons(
        {
            "From the start": {"step": 0} if n else None,
            "← Back": {"step": n - 1} if n else None,
            "Next step →": {"step": n + 1} if n < last else None,
            "To the end": {"step": last} if n < last else None,
        }
    )
    main = [*fit.notices, chart, buttons]
    if n == 0:
        return View(
            _price_equation(fit, 0),
            main,
            f"Step 0 needs no search. The rate {period(tree, 0)} is known today, and the first "
            f"zero price fixes it at {rate(tree.rates[0][0])}.",
            [*LOAD_EXAMPLE, _READING],
        )
    trials, by_yield = search_history(tree, n), s.vols == "yield"
    price, vol = fit.inputs.prices[n], fit.inputs.vols[n - 1]
    _draw_search(chart, trials, price, vol if by_yield else None)
    root = "" if tree.dt == 1 else rf"/\sqrt{{{s.per_year}}}"
    second = rf"\tfrac12\ln\frac{{y_u}}{{y_d}} = {tex(vol)}{root}"
    second = second if by_yield else rf"\sigma = {tex(vol)}"
    rates = [rate(r) for r in tree.rates[n]] if n <= 4 else []
    found = f"the rates {listed(rates)}" if rates else ""
    found = found or f"{n + 1} rates around a middle of {rate(trials[-1].middle_rate)}"
    target = "price and yield volatility" if by_yield else "price"
    takeaway = (
        f"Step {n} covers the period {period(tree, n)}. After {len(trials)} "
        f"trial{'s' * (len(trials) > 1)}, {found}, with σ = {pct(tree.sigmas[n - 1])}"
        f"{'' if by_yield else ' as given'}, match the {target} of the "
        f"{num(fit.inputs.maturities[n])}-year zero."
    )
    details = [*LOAD_EXAMPLE, _READING, *_solved(fit, n, trials[-1], by_yield)]
    details += _search_table(trials, price, vol if by_yield else None)
    return View(rf"{_price_equation(fit, n)}, \qquad {second}", main, takeaway, details)


def _price_equation(fit: Fit, n: int) -> str:
    tree, per_year = fit.tree, round(1 / fit.tree.dt)
    share, root = ("", "") if per_year == 1 else (f"/{per_year}", rf"/\sqrt{{{per_year}}}")

    def term(weight: str, offset: str) -> str:
        spread = rf"\,e^{{{offset}\sigma{root}}}" if offset != "0" else ""
        return rf"\frac{{{weight}}}{{1 + m{spread}{share}}}"

    if n <= (2 if per_year == 1 else 1):
        offsets = [{1: "", -1: "-"}.get(k, str(k)) for k in range(-n, n + 1, 2)]
        left = " + ".join(map(term, map(tex, tree.state_prices[n]), offsets))
    else:
        left = rf"\sum_{{j=0}}^{{{n}}} " + term("Q_j", f"(2j - {n})")
    base, maturity = tex(1 + fit.inputs.yields[n], 6), tex(fit.inputs.maturities[n])
    return rf"{left} = \frac{{1}}{{{base}^{{{maturity}}}}}"


def _draw_search(chart: Chart, trials: Sequence[Trial], price: float, vol: float | None) -> None:
    counts = np.arange(1, len(trials) + 1)
    ticks = {float(k): str(k) for k in counts[:: len(trials) // 7 + 1]}
    powers = {10.0**-k: f"10<sup>−{k}</sup>" if k else "1" for k in range(0, 16, 3)}
    panel = chart.beside(
        Axis("Trial", rest=(0.5, max(len(trials), 4) + 0.5), ticks=ticks),
        Axis("Miss", rest=(2e-16, 5), log=True, fixed=True, ticks=powers),
        share=0.3,
    )
    misses = [max(abs(trial.price - price), _ROUNDING) for trial in trials]
    panel.line(counts, misses, "Price miss", BLUE, markers=True)
    if vol is not None:
        misses = [max(abs(trial.yield_vol - vol), _ROUNDING) for trial in trials]
        style = {"symbol": "square", "size": 7}
        panel.line(
            counts, misses, "Volatility miss", VERMILION, dash="dash", markers=True, marker=style
        )


def _discounted_terms(tree: BDTTree, n: int) -> str:
    """Every term of a short sum, and the middle three of a long one."""
    nodes = range(n + 1) if n <= 4 else range(n // 2 - 1, n // 2 + 2)
    terms = [rf"\frac{{{tex(tree.state_prices[n][j])}}}{{{growth(tree, n, j)}}}" for j in nodes]
    return " + ".join(terms if n <= 4 else [r"\cdots", *terms, r"\cdots"])


def _solved(fit: Fit, n: int, answer: Trial, by_yield: bool) -> list[Block]:
    tree, maturity = fit.tree, num(fit.inputs.maturities[n])
    root = rf"2\sqrt{{{tex(tree.dt)}}}" if tree.dt != 1 else "2"
    blocks: list[Block] = [
        f"**The first equation: the price.** A *zero* pays 1 at maturity and nothing before. The "
        f"numerators are *state prices* $Q_j$: today's prices of 1 paid at each node of step {n}. "
        f"The earlier steps have fixed them. Discounted over one more step, they must add up to "
        f"the price of the {maturity}-year zero, {num(fit.inputs.prices[n], 6)}. With the answer "
        "put in:",
        Math(rf"{_discounted_terms(tree, n)} = {tex(answer.price, 6)}"),
    ]
    if not by_yield:
        low, high = tree.rates[n][n // 2 : n // 2 + 2]
        return [
            *blocks,
            r"**The second equation: the volatility.** The table gives $\sigma$ itself, so only "
            "$m$ is searched for. Any two neighbouring rates show it:",
            Math(
                rf"\frac{{1}}{{{root}}}\ln\frac{{{tex(high)}}}{{{tex(low)}}} = {tex(answer.sigma)}"
            ),
        ]
    power = rf"^{{-1/{tex(n * tree.dt)}}}"
    return [
        *blocks,
        "**The second equation: the volatility.** Roll the same zero back to the two nodes of "
        "step 1. Its prices there give its yields $y_u$ after an up move and $y_d$ after a down "
        "move. Their spread must be the quoted one:",
        Math(
            rf"y_u = {tex(answer.price_up, 6)}{power} - 1 = {tex(answer.yield_up)}, \qquad "
            rf"y_d = {tex(answer.price_down, 6)}{power} - 1 = {tex(answer.yield_down)}"
        ),
        Math(
            rf"\frac{{1}}{{{root}}}\ln\frac{{{tex(answer.yield_up)}}}{{{tex(answer.yield_down)}}}"
            rf" = {tex(answer.yield_vol if answer.yield_vol > 1e-9 else 0)}"
        ),
    ]


def _search_table(trials: Sequence[Trial], price: float, vol: float | None) -> list[Block]:
    header = ["Trial", "Middle rate $m$", "σ", "Zero price", "Price miss"]
    rows = []
    for number, trial in enumerate(trials, 1):
        row = [str(number), pct(trial.middle_rate, 5), pct(trial.sigma, 5)]
        row += [PLAIN.show(trial.price, 8), num(trial.price - price, 2)]
        if vol is not None:
            row += [pct(trial.yield_vol, 5), num(trial.yield_vol - vol, 2)]
        rows.append(row)
    return [
        "**The search.** It starts near the forward rate and follows the slopes (Newton's "
        "method), which roughly doubles the correct digits each time. If that strays, it closes "
        "in from both sides instead.",
        Table(header + ["Yield volatility", "Volatility miss"] * (vol is not None), rows),
    ]
