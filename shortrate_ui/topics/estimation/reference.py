"""The cross-check and the Python snippet, which follow the open tab."""

from shortrate_core.fitting import published
from shortrate_core.fitting.cir_likelihood import log_densities
from shortrate_core.fitting.estimation import NAMES, Estimate
from shortrate_core.fitting.nested import RatioTest
from shortrate_core.fitting.nowman import regress
from shortrate_core.fitting.residuals import chi_square_log_densities, searched_kappa
from shortrate_core.methods.yield_odes import numerical_zero_rate
from shortrate_ui.blocks import Check, Method
from shortrate_ui.file_controls import file_code
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.estimation import experiment, prices
from shortrate_ui.topics.estimation.sample import EXPERIMENT, bundled, chosen_sample, window
from shortrate_ui.units import PER_YEAR, PERCENT, PLAIN, num

_CHECKED_MOVES = 1000


def model_key(s: State) -> str:
    """The model that the open tab is about."""
    return {"gamma": "ckls", "nested": "ckls", "refit": "vasicek"}.get(s.view, str(s.model))


def open_fit(s: State) -> Estimate:
    return experiment.one_fit(s) if s.view == "refit" else chosen_sample(s).fit(model_key(s))


def checks(s: State) -> list[Check]:
    if s.view == "published":
        return _published_checks(s.tested)
    if s.view == "refit":
        return _fit_checks(open_fit(s), "from the one simulated history")
    sample, model = chosen_sample(s), model_key(s)
    found = sample.remember(
        ("checks", model), lambda: _fit_checks(sample.fit(model), f"in {NAMES[model]}")
    )
    if s.view != "prices" or model == "ckls":
        return found
    day = prices.priced(s, sample)
    neutral, T = day.risk.model, float(day.maturities[-1])
    methods = [
        Method("Formula", neutral.zero_rate(T)),
        Method("Bond equation, solved numerically", numerical_zero_rate(neutral, T), None, 1e-8),
    ]
    return [*found, Check(f"The {num(T)}-year zero rate with the fitted λ", PERCENT, methods)]


def _fit_checks(fit: Estimate, where: str) -> list[Check]:
    kappa, error, quantity = (
        fit.params["kappa"],
        fit.std_errors["kappa"],
        f"The estimate of κ {where}",
    )
    if fit.kind != "cir":
        flat = "The likelihood is flat or has a second peak, and the optimiser stopped elsewhere."
        methods = [
            Method("Regression" if fit.kind == "vasicek" else "Weighted regression", kappa),
            Method(
                "General optimiser on the likelihood", searched_kappa(fit), None, error / 100, flat
            ),
        ]
        return [Check(quantity, PER_YEAR, methods)]
    rough = "Nowman's method is poor for long steps or rates near zero, and lets κθ go below 0."
    methods = [
        Method("Exact likelihood", kappa),
        Method(
            "Nowman's approximation, within a standard error",
            -regress(fit.moves, 0.5).beta,
            None,
            error,
            rough,
        ),
    ]
    n = min(len(fit.moves), _CHECKED_MOVES)
    bessel = log_densities(fit.moves, kappa * fit.params["theta"], kappa, fit.params["sigma"])[:n]
    tail = "A move lies so far out that SciPy's density is lost to rounding."
    heights = [
        Method("Bessel function", float(bessel.sum())),
        Method(
            "SciPy's noncentral χ² law",
            float(chi_square_log_densities(fit, n).sum()),
            None,
            1e-3,
            tail,
        ),
    ]
    which = "" if n == len(fit.moves) else f" of the first {n:,} moves"
    return [Check(quantity, PER_YEAR, methods), Check(f"The log-likelihood{which}", PLAIN, heights)]


def _published_checks(name: str) -> list[Check]:
    row, test = published.RESTRICTED[name], published.recomputed(name)
    statistics = [
        Method("From the average log-likelihoods", test.statistic),
        Method("As printed", row.statistic, None, published.ROUNDING),
    ]
    p_values = [
        Method("χ² law at the printed LR", RatioTest(row.statistic, test.freedom).p_value),
        Method("As printed", row.p_value, None, 1e-4),
    ]
    return [Check(f"LR for {name}", PLAIN, statistics), Check("Its p-value", PLAIN, p_values)]


def code(s: State) -> str:
    if s.view == "published":
        rows = published.UNRESTRICTED, published.RESTRICTED[s.tested]
        general, restricted = (row.average_log_likelihood for row in rows)
        return (
            "from scipy.stats import chi2\n\n"
            f"statistic = 2 * {published.MOVES} * ({general} - {restricted})\n"
            f'print("p-value", chi2.sf(statistic, df={published.recomputed(s.tested).freedom}))\n'
            'print("LR", statistic)'
        )
    imports, lines, dt = _simulated(s) if s.view == "refit" else _history(s)
    if any("np." in line for line in lines):
        imports = ["import numpy as np", *imports]
    gaps = ', gaps="skip"' if any("masked_where" in x or "mark_gaps" in x for x in lines) else ""
    fit = [
        f'fit = sr.estimate(rates, {dt}, "{model_key(s)}"{gaps})',
        "print(fit.params, fit.std_errors, fit.log_likelihood)",
        'print("kappa", fit.params["kappa"])',
    ]
    return "\n".join([*imports, "", *lines, *fit])


def _simulated(s: State) -> tuple[list[str], list[str], str]:
    lines = [
        f"model = {source(experiment.truth(s))}",
        f"times = np.arange({round(12 * s.span) + 1}) / 12",
        f"rates = sr.simulate(model, times, 1, seed={s.seed}).rates[0]",
    ]
    return ["import shortrate_core as sr"], lines, "1 / 12"


def _history(s: State) -> tuple[list[str], list[str], str]:
    sample, imports = chosen_sample(s), ["import shortrate_core as sr"]
    if s.data == "file":
        lines = [f"dates, rates = {file_code(s)}.series()"]
    else:
        reader = "us_bill_rate" if s.data == "bill" else "us_zero_curves"
        imports.append(f"from shortrate_core.data.bundled import {reader}")
        lines = [f'dates, rates = {reader}().dates, {reader}().columns["{bundled(s)[1]}"]']
    breaks = []
    if s.start or s.end:
        ends = zip((">=", "<="), window(s), (s.start, s.end), strict=True)
        tests = [f'(dates {sign} np.datetime64("{day}"))' for sign, day, given in ends if given]
        lines += [f"keep = {' & '.join(tests)}", "dates, rates = dates[keep], rates[keep]"]
    if sample.left_out:
        first, after = (f'np.datetime64("{day}")' for day in EXPERIMENT)
        breaks.append(f"wild = (dates >= {first}) & (dates < {after})")
        breaks.append("rates = np.ma.masked_where(wild, rates)")
    if sample.gaps.size and s.gaps == "skip":
        imports.append("from shortrate_core.fitting.moves import mark_gaps")
        breaks.append("dates, rates = mark_gaps(dates, rates)")
    return imports, lines + breaks, f"1 / {source(1 / sample.dt)}"
