"""CIR as a sum of squared Ornstein–Uhlenbeck processes, and its moment generating function."""

from dataclasses import replace

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.methods.simulation import sample_mean
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.densities import density_panel, middles
from shortrate_ui.topics.mean_reversion.settings import RATE, date, squares
from shortrate_ui.units import PERCENT, num, years

SAMPLES = 5000
_COLOUR = MODEL_COLOURS["CIR"]


def sums(s: State) -> Array:
    """Independent draws of the sum of squares at the page's date."""
    return (squares(s).components([0, date(s)], SAMPLES, s.seed)[:, :, -1] ** 2).sum(axis=1)


def construction(s: State) -> View:
    model, times = squares(s), np.linspace(0, s.horizon, 241)
    x = model.components(times, 1, s.seed)[0]
    chart = Chart(time_axis(s.horizon), replace(RATE, rest=(0, 0.12)), height=400)
    chart.paths(times, x**2, "The squares X<sub>j</sub>²", GREY)
    chart.line(times, (x**2).sum(axis=0), "Their sum r", _COLOUR, width=2)
    chart.mark(date(s), "histogram", side="left" if s.at > 0.8 else "right")

    law, drawn = model.cir.law(date(s)), sums(s)
    edges = np.linspace(0, max(chart.span("y")[1], float(law.quantile(0.99))), 41)
    side = density_panel(chart, 30)
    heights = np.histogram(drawn, edges)[0] / (SAMPLES * np.diff(edges))
    side.histogram(edges, heights, f"{SAMPLES:,} sums", GREY, sideways=True)
    density = np.diff(law.cdf(edges)) / np.diff(edges)
    side.line(density, middles(edges), "CIR's law", _COLOUR, dash="dash")

    push = model.cir.eta
    level = (
        f"θ = dσ²/(4κ) = {PERCENT.brief(push / s.kappa, 3)}"
        if s.kappa
        else f"a drift of {PERCENT.brief(push, 3)} a year"
    )
    zero = (
        "The only X crosses zero now and then, and the rate touches zero with it."
        if s.d == 1
        else "To reach zero later on, all the X would have to vanish at once, and they never do."
    )
    return View(
        r"r = X_1^2 + \dots + X_d^2 \qquad dX_j = -\tfrac{\kappa}{2}X_j\,dt + "
        r"\tfrac{\sigma}{2}\,dW_j",
        chart,
        f"With d = {s.d} the sum is a CIR rate with {level}. It cannot be negative. {zero}",
        [
            "Each $X_j$ is an Ornstein–Uhlenbeck process: a Vasicek process with level 0, driven "
            r"by its own shocks and started at $\sqrt{r_0/d}$. By Itô's lemma the sum of their "
            r"squares obeys $dr = (d \cdot \tfrac{\sigma^2}{4} - \kappa r)\,dt + "
            r"\sigma\sqrt r\,dW$, which is CIR with $\kappa\theta = d \cdot \sigma^2/4$. The "
            r"Feller condition $2\kappa\theta \ge \sigma^2$, which keeps the rate off zero, is "
            r"then $d \ge 2$.",
            r"The $X_j$ are normal, with a mean above 0 unless $r_0 = 0$. So the sum is a scaled "
            r"*noncentral* $\chi^2$ with $d$ degrees of freedom. That law holds for every "
            r"$d = 4\kappa\theta/\sigma^2$, whole or not. The right panel compares it, averaged "
            f"over each bin, with simulated sums after {years(date(s))}.",
        ],
    )


def generating_function(s: State) -> View:
    model, t = squares(s), date(s)
    limit, mean = model.mgf_limit(t), float(model.cir.mean(t))
    # A narrow law has a distant limit, and a function that overflows long before it.
    reach = min(limit, 4 / mean)
    mu = np.linspace(-reach, 0.98 * reach, 200)
    chart = Chart(
        Axis("μ", rest=(-reach, 1.1 * reach), fixed=True),
        Axis("E exp(μr)", rest=(0.01, 1000), log=True, fixed=True),
        height=400,
    )
    chart.line(mu, np.exp(np.minimum(model.log_mgf(mu, t), 20)), "Formula", _COLOUR)
    chart.line(mu, np.exp(mu * mean), "If r were always its mean", GREY, dash="dash", width=1.5)
    drawn, tried = sums(s), np.linspace(-reach, 0.4 * reach, 8)
    estimates = [sample_mean(np.exp(m * drawn)) for m in tried]
    values, errors = [e.value for e in estimates], [2 * e.std_error for e in estimates]
    chart.points(tried, values, f"Average over {SAMPLES:,} sums", GREY, errors=errors)
    if limit <= reach:
        chart.mark(limit)
        chart.note(limit, 0.01, "infinite from μ = 1/(2v)", "bottom right")
    return View(
        r"E\,e^{\mu r_t} = (1 - 2v\mu)^{-d/2}\,\exp\Big(\frac{d\,\mu\,m^2}{1 - 2v\mu}\Big)",
        chart,
        f"After {years(t)} the function's slope at μ = 0 is the mean rate, "
        f"{PERCENT.brief(mean, 3)}. It is infinite from μ = {num(limit)} on, as the law's right "
        "tail falls only exponentially.",
        [
            r"The moment generating function gives the average of $e^{\mu r_t}$ for each number "
            r"$\mu$. It fixes the law, and its derivatives at $\mu = 0$ are the moments. "
            r"Each $X_j$ of the sum of squares is normal with mean "
            r"$m = \sqrt{r_0/d}\,e^{-\kappa t/2}$ and variance "
            r"$v = \sigma^2(1 - e^{-\kappa t})/(4\kappa)$. Completing the square gives "
            r"$E\,e^{\mu X_j^2}$, and the $d$ independent factors multiply. The simulated points, "
            r"with bars of two standard errors, stop short of $\mu = 1/(4v)$: from there "
            r"$e^{\mu r}$ has no variance, and a sample cannot be trusted."
        ],
    )
