"""Which power of the rate, and which of the classic models, the data allow."""

from contextlib import suppress

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.fitting import published
from shortrate_core.fitting.nested import (
    RESTRICTIONS,
    GammaProfile,
    RatioTest,
    gamma_profile,
    nested_models,
)
from shortrate_core.fitting.nowman import GAMMA_RANGE, Regression
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.lists import listed
from shortrate_ui.palette import BLUE, GREEN, GREY, MODEL_COLOURS, PURPLE, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.estimation.common import on_sample, p_text
from shortrate_ui.topics.estimation.sample import Sample, chosen_sample
from shortrate_ui.topics.estimation.settings import WHOLE
from shortrate_ui.units import PLAIN, num, pct

_GENERAL = r"dr = (\alpha + \beta r)\,dt + \sigma r^{\gamma}\,dW"
_WINDOWS = {
    "Every row": WHOLE,
    "Before October 1979": WHOLE | {"end": "1979-09"},
    "From October 1982": WHOLE | {"start": "1982-10"},
    "Mid-1964 to 1989": WHOLE | {"start": "1964-06", "end": "1989"},
}


def _profile(sample: Sample) -> GammaProfile:
    return sample.remember("profile", lambda: gamma_profile(sample.positive_moves()))


@on_sample
def power(s: State, sample: Sample) -> View:
    profile = _profile(sample)
    low, high = profile.interval
    chart = Chart(
        Axis("Power γ", rest=(-0.1, 2)),
        Axis("Log-likelihood less its peak", rest=(-20, 2), fixed=True),
    )
    chart.band([low, high], -20, 2, "95% interval", GREEN)
    chart.level(-profile.cut, f"{num(profile.cut, 3)} below the peak")
    chart.mark(0.0, "Vasicek", MODEL_COLOURS["Vasicek"])
    chart.mark(0.5, "CIR", MODEL_COLOURS["CIR"])
    name = "Without 1979–82" if sample.left_out else "This window"
    chart.line(profile.gammas, profile.heights, name, MODEL_COLOURS["CKLS"])
    allowed = [m for m, gamma in (("Vasicek's 0", 0), ("CIR's ½", 0.5)) if low <= gamma <= high]
    verdict = (
        f"includes {listed(allowed)}" if allowed else "includes neither Vasicek's 0 nor CIR's ½"
    )
    takeaway = (
        f"The most likely γ is {PLAIN.show(profile.best)}. The 95% interval, {PLAIN.show(low)} to "
        f"{PLAIN.show(high)}, {verdict}."
    )
    if low == GAMMA_RANGE[0] or high == GAMMA_RANGE[1]:
        takeaway += " It reaches the edge of the search, so these rows say little about γ."
    # The window may hold nothing but those years, or a rate of zero within them.
    with suppress(InputError):
        other = chosen_sample(s, without=not s.without)
        if other.left_out != sample.left_out:
            rival, word = _profile(other), "Without" if other.left_out else "With"
            chart.line(rival.gammas, rival.heights, f"{word} 1979–82", PURPLE, dash="dash")
            takeaway += f" {word} 1979–82 the most likely γ is {PLAIN.show(rival.best)}."
    details: list[Block] = [
        r"In CKLS the volatility is $\sigma r^\gamma$: doubling the rate multiplies it by "
        r"$2^\gamma$. The **likelihood** $L$ is the density that a model gives to the moves that "
        "happened. Its **profile** fixes γ and lets κ, θ and σ do their best. A sharp peak means "
        "a precise estimate. The 95% interval holds each γ whose curve is above the dotted level. "
        "It takes the model as true, with one γ for all time, so try other windows before you "
        "trust it.",
        *([Buttons(_WINDOWS)] if s.data != "file" else []),
    ]
    equation = (
        r"\ell(\gamma) = \max_{\kappa,\,\theta,\,\sigma}\ \ln L(\kappa, \theta, \sigma, \gamma)"
    )
    return View(equation, chart, takeaway, details)


def _fixed(name: str) -> str:
    rule = RESTRICTIONS[name]
    zeros = ["α"] * (not rule.alpha) + ["β"] * (not rule.beta)
    parts = [" = ".join([*zeros, "0"])] if zeros else []
    return ", ".join(parts + ([] if rule.gamma is None else [f"γ = {num(rule.gamma)}"]))


def _parameters(name: str, fit: Regression) -> list[str]:
    return [name, *(num(value, 3) for value in (fit.alpha, fit.beta, fit.sigma, fit.gamma))]


@on_sample
def nested(s: State, sample: Sample) -> View:
    found = sample.remember("nested", lambda: nested_models(sample.positive_moves()))
    rows = [["CKLS", "Nothing", PLAIN.show(found.general.log_likelihood), "", "", "", ""]]
    rows += [
        [
            name,
            _fixed(name),
            PLAIN.show(found.fits[name].log_likelihood),
            PLAIN.show(test.statistic),
            str(test.freedom),
            p_text(test.p_value),
            "Rejected" if test.p_value < 0.05 else "**Not rejected**",
        ]
        for name, test in found.tests.items()
    ]
    header = ["Model", "What it fixes", "ln L", "LR", "df", "p-value", "At 5%"]
    kept = [name for name, test in found.tests.items() if test.p_value >= 0.05]
    takeaway = f"CKLS has γ = {PLAIN.show(found.general.gamma)}. At the 5% level "
    if kept:
        takeaway += f"these rows do not reject {listed(kept)}"
        takeaway += ", and reject the rest." if len(kept) < len(found.tests) else "."
    else:
        takeaway += "these rows reject all eight simpler models."
    fits = {"CKLS": found.general} | found.fits
    details: list[Block] = [
        "Each model is CKLS with some parameters fixed, so its log-likelihood $\\ln L$ cannot be "
        "higher. The **likelihood ratio** statistic LR is twice the loss. If the simpler model is "
        "true, LR is close to a χ² variable whose degrees of freedom, df, count the fixed "
        "parameters. The **p-value** is then the chance of a loss this large. All rows use "
        "Nowman's likelihood, so CIR's differs a little from its exact one on the first tab.",
        "The p-values are rough guides. They assume normal shocks, and the χ² law fails for "
        "models that have no mean reversion, which it tends to reject too often. “Not rejected” "
        "does not mean true: a short history rejects little.",
        r"**The estimates,** per year and for rates as decimals, with $\alpha = \kappa\theta$ and "
        r"$\beta = -\kappa$. GBM is geometric Brownian motion, CIR VR is the variable-rate model "
        "of Cox, Ingersoll and Ross, and CEV is constant elasticity of variance.",
        Table(["Model", "α", "β", "σ", "γ"], [_parameters(*item) for item in fits.items()]),
    ]
    equation = _GENERAL + r",\qquad\allowbreak {\text{LR} = 2(\ln L_{\text{CKLS}} - \ln L)}"
    return View(equation, Table(header, rows), takeaway, details)


def _chi_square_chart(test: RatioTest) -> Chart:
    end = 14.0 if test.statistic < 14 else 50.0
    chart = Chart(
        Axis("Likelihood ratio statistic LR", rest=(0, end), fixed=True),
        Axis("Density if the restriction is true", rest=(0, 0.3), fixed=True),
    )
    x, tail = end * np.linspace(0.01, 1, 200) ** 2, np.geomspace(test.statistic, end, 120)
    chart.band(tail, 0, test.density(tail), "Area = p-value", VERMILION, opacity=0.5)
    chart.line(x, test.density(x), f"χ² law, df = {test.freedom}", BLUE)
    side = "left" if test.statistic > test.critical() else "right"
    chart.mark(test.critical(), "5% limit", GREY, side=side, row=2)
    chart.mark(test.statistic, f"LR = {PLAIN.show(test.statistic)}", VERMILION, dash="solid")
    return chart


def published_test(s: State) -> View:
    row, test, top = (
        published.RESTRICTED[s.tested],
        published.recomputed(s.tested),
        published.UNRESTRICTED,
    )
    verdict = "rejected" if test.p_value < 0.05 else "not rejected"
    takeaway = (
        f"In a study of US rates, 1986–98, {s.tested} ({_fixed(s.tested)}) has LR = "
        f"{PLAIN.show(test.statistic)} and the p-value is {p_text(test.p_value)}, so it is "
        f"{verdict} at 5%. The paper prints {num(row.statistic, 6)}; the difference is rounding."
    )

    def printed(name: str, row: published.Row) -> list[str]:
        values = (row.alpha, row.beta, row.variance, row.gamma, row.average_log_likelihood)
        return [name, *(PLAIN.show(value, 4) for value in values)]

    def retested(name: str, row: published.Row) -> list[str]:
        again = published.recomputed(name)
        statistics = [PLAIN.show(value, 4) for value in (row.statistic, again.statistic)]
        return [
            name,
            str(again.freedom),
            *statistics,
            PLAIN.show(row.p_value, 4),
            PLAIN.show(again.p_value, 4),
        ]

    rows = published.RESTRICTED.items()
    details: list[Block] = [
        "Episcopos (2000, *Journal of International Financial Markets, Institutions and Money* "
        f"10, 199–212) fitted ${_GENERAL}$ to 148 monthly US rates, January 1986 to April 1998. "
        "**The printed estimates** are per month. So the unrestricted row means "
        f"κ = −12β = {num(-12 * top.beta, 2)} a year and θ = −α/β = "
        f"{pct(-top.alpha / top.beta, 1)}.",
        Table(
            ["Model", "α", "β", "σ²", "γ", "Average ln L"],
            [printed("Unrestricted", top), *(printed(*item) for item in rows)],
        ),
        f"**Redo the test.** The 148 rates make {published.MOVES} moves, so each log-likelihood is "
        f"{published.MOVES} times its average. LR is twice the loss from the restriction. Its "
        "degrees of freedom, df, count the parameters fixed, and the p-value is the area under "
        "that χ² density beyond LR. It is under 5% once LR passes the dotted line. "
        "The averages have four decimals, so LR can be off by "
        f"{num(published.ROUNDING, 1)}.",
        Table(
            ["Model", "df", "LR printed", "LR recomputed", "p printed", "p recomputed"],
            [retested(*item) for item in rows],
        ),
    ]
    equation = (
        rf"\text{{LR}} = 2 \times {published.MOVES} \times ({top.average_log_likelihood:.4f} - "
        rf"{row.average_log_likelihood:.4f}) = {test.statistic:.2f}"
    )
    return View(equation, _chi_square_chart(test), takeaway, details)
