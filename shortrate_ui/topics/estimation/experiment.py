"""Simulate from a known model and estimate it again, once and then many times."""

from dataclasses import dataclass

import numpy as np

from shortrate_core.fitting.estimation import Estimate, estimate
from shortrate_core.fitting.refit import Refits, kappa_bias, refit
from shortrate_core.methods.simulation import sample_mean, simulate
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Job, Progress, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREEN, GREY, MODEL_COLOURS, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.estimation.common import with_error
from shortrate_ui.units import PER_YEAR, PERCENT, PLAIN, YEARS, num, pct

_EQUATION = (
    r"E\,\hat\kappa - \kappa \approx \frac{4}{T},\qquad "
    r"\operatorname{sd}\hat\kappa \approx \sqrt{2\kappa/T}"
)
_ABOUT = (
    "The histories are **simulated** from Vasicek with θ = 5% and σ = 1.5%, starting at θ, so the "
    r"model is exactly right. $\hat\kappa$ is the estimate from one history of $T$ years. Its "
    "**bias** is its average miss. The two rules above hold once $\\kappa T$ is large; over short "
    "spans the bias and the spread are larger still. Neither rule contains the number of rows. "
    "κ is learnt from trips away from θ and back, and only more years bring more trips. Within a "
    "short span the rate also seems to return to its own average, which passes for a pull."
)
LONGER = 5


@dataclass(frozen=True)
class Design:
    span: float
    per_year: int
    colour: str
    dash: str

    @property
    def name(self) -> str:
        return f"{num(self.span)} years, {'monthly' if self.per_year == 12 else 'daily'}"

    @property
    def steps(self) -> int:
        return round(self.span * self.per_year)


def truth(s: State) -> Vasicek:
    return Vasicek(0.05, s.kappa, 0.05, 0.015)


def one_fit(s: State) -> Estimate:
    """The estimate from one monthly history."""
    times = np.arange(round(12 * s.span) + 1) / 12
    return estimate(simulate(truth(s), times, 1, s.seed).rates[0], 1 / 12, "vasicek")


def experiment(s: State) -> View:
    fit = one_fit(s)
    chart = Chart(
        Axis("Time", YEARS, (0, s.span)), Axis("Short rate", PERCENT, (0, 0.1)), height=340
    )
    rates = np.append(fit.moves.start[0], fit.moves.end)
    chart.line(np.arange(rates.size) / 12, rates, "One simulated history", MODEL_COLOURS["Vasicek"])
    chart.level(truth(s).theta, "θ")
    takeaway = (
        f"The true κ is {num(s.kappa)}, and this one history gives {with_error(fit, 'kappa')}. Is "
        "the miss luck or bias? Press the button to repeat the experiment."
    )
    job = Job(f"Simulate and refit {s.histories:,} times", lambda progress: _run(s, progress))
    return View(_EQUATION, chart, takeaway, [_ABOUT], job)


def _run(s: State, progress: Progress) -> View:
    designs = [
        Design(s.span, 12, BLUE, "solid"),
        Design(s.span, 252, VERMILION, "dash"),
        Design(LONGER * s.span, 12, GREEN, "dashdot"),
    ]
    results: dict[Design, Refits] = {}
    for design in designs:

        def advance(share: float) -> None:
            progress((len(results) + share) / len(designs))

        dt = 1 / design.per_year
        results[design] = refit(truth(s), design.span, dt, s.histories, s.seed, advance)

    pooled = np.concatenate([found.kappas for found in results.values()])
    edges = np.linspace(np.quantile(pooled, 0.001), np.quantile(pooled, 0.99), 41)
    chart = Chart(
        Axis("Estimate of κ", PER_YEAR), Axis("Share of histories in each bin", PERCENT, (0, 0.3))
    )
    rows = []
    for design, found in results.items():
        shares = np.histogram(found.kappas, edges)[0] / s.histories
        heights = np.append(shares, shares[-1])
        chart.line(edges, heights, design.name, design.colour, dash=design.dash, shape="hv")
        mean = sample_mean(found.kappas)
        rows.append(
            [
                design.name,
                f"{design.steps:,}",
                f"{PLAIN.show(mean.value - s.kappa, 3)} ± {PLAIN.show(mean.std_error, 3)}",
                PLAIN.show(kappa_bias(s.kappa, design.span, 1 / design.per_year), 3),
                PLAIN.show(found.kappas.std(ddof=1), 3),
                pct(np.mean(found.kappas > s.kappa), 0),
                pct(found.sigmas.std(ddof=1), 3),
            ]
        )
    chart.mark(s.kappa, "True κ", GREY, dash="solid")
    monthly, daily, longer = (PLAIN.show(found.kappas.mean()) for found in results.values())
    takeaway = (
        f"The true κ is {PLAIN.show(s.kappa)}. With {num(s.span)} years of monthly rows the "
        f"estimates average {monthly}. Daily rows, 21 times as many, give {daily}. A span "
        f"{LONGER} times as long gives {longer}."
    )
    header = [
        "Histories",
        "Moves",
        "Bias in κ",
        "Bias by the rule",
        "Spread of κ",
        "κ too high",
        "Spread of σ",
    ]
    details: list[Block] = [
        Table(header, rows),
        "A spread is a standard deviation across the histories. Daily rows do help σ, as every "
        "move says something about it. The chart leaves off the most extreme 1% of the estimates.",
        _ABOUT,
    ]
    return View(_EQUATION, chart, takeaway, details)
