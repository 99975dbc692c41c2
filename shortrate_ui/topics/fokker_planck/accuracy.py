"""Why the numerical solution can be trusted: its error, its total mass and Itô's lemma."""

from dataclasses import replace

import numpy as np

from shortrate_core.methods.density_analysis import Bump, grid_convergence, ito_terms
from shortrate_core.methods.fokker_planck import fokker_planck
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.affine import AffineModel
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import Block, Math, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import model_colour
from shortrate_ui.palette import AMBER, GREY, INDIGO, PURPLE
from shortrate_ui.state import State
from shortrate_ui.topics.fokker_planck import settings as c
from shortrate_ui.units import PERCENT, PLAIN, chance, num, pct, years

_BUMP_WIDTH, _PROOF_YEARS = 0.015, 5.0


def grid_error(s: State) -> View:
    model = c.process(s)
    # Without an exact law, one grid more is needed as the yardstick for the last.
    study = grid_convergence(model, s.date, 4 if isinstance(model, AffineModel) else 5)
    cells, errors, orders = study.cells, study.errors, study.step_orders
    ticks = {float(n): str(n) for n in cells}
    chart = Chart(
        Axis("Number of cells N, log scale", rest=(20, 500), log=True, fixed=True, ticks=ticks),
        Axis("Misplaced probability, log scale", rest=(1e-5, 0.1), log=True, ticks=c.SHARES),
        height=420,
    )
    against = "the exact law" if study.exact else "a grid twice as fine"
    chart.line(cells, errors, f"Error against {against}", model_colour(s), markers=True)
    for order, dash in ((1, "dot"), (2, "dash")):
        guide = 2 * errors[0] * (cells[0] / cells) ** order
        chart.line(
            cells, guide, f"Slope of order {order}", GREY, dash=dash, width=1.5, stretch=False
        )

    finding = (
        f"At t = {years(s.date)} the error falls from {c.share(errors[0])} on {cells[0]} cells to "
        if errors[-1] < errors[0]
        else f"At t = {years(s.date)} the error is {c.share(errors[0])} on {cells[0]} cells and "
    ) + f"{c.share(errors[-1])} on {cells[-1]}. The measured order is {PLAIN.show(study.order)}. "
    if abs(study.order - 2) < 0.25 and orders[-1] > 1.6:
        finding += "So twice the cells give about a quarter of the error."
    else:
        finding += (
            "These grids do not show a steady order of 2: the last doubling divides the error "
            f"by {num(errors[-2] / errors[-1], 2)}, where order 2 gives 4."
        )
    rows = [
        [str(n), c.share(error), "" if i == 0 else PLAIN.show(orders[i - 1])]
        for i, (n, error) in enumerate(zip(cells, errors, strict=True))
    ]
    reading = (
        "The solver cuts the range of rates into $N$ cells, and shortens its time steps as $N$ "
        "grows. The error is the share of the probability that sits in the wrong cell, measured "
        f"against {against}. A method has order $p$ if its error falls like $N^{{-p}}$, which on "
        "these axes is a straight line of slope $-p$. The measured order is the best straight "
        "line through the points. Order 2 needs a density that is smooth across each cell, so a "
        "pile-up at 0, or a narrow peak that travels far, can spoil it."
    )
    equation = (
        r"\text{error} = \tfrac12\sum_{\text{cells}}\big|\,\text{solved} - \text{"
        + ("exact" if study.exact else "finer")
        + r" probability}\,\big| \;\propto\; N^{-p}"
    )
    table = Table(["Cells", "Error", "Order of this doubling"], rows)
    return View(equation, chart, finding, [*c.caveats(s), reading, table])


def mass(s: State) -> View:
    model, colour = c.process(s), model_colour(s)
    times = s.horizon * np.linspace(0.02, 1, 80) ** 2
    solved = fokker_planck(model, times, cells=s.cells)
    below, drift = solved.cdf(s.theta), np.abs(solved.mass - 1)

    chart = Chart(time_axis(s.horizon), Axis("Probability", PERCENT, (0, 1.08)), height=420)
    chart.band(times, 0, below, "Below θ", colour, opacity=0.45)
    chart.band(times, below, solved.mass, "θ or above", colour, opacity=0.12)
    chart.line(times, solved.mass, "Total", colour, width=3.5)
    ticks = {1e-16: "10⁻¹⁶", 1e-12: "10⁻¹²", 1e-8: "10⁻⁸"}
    lower = chart.below(Axis("|Total − 1|", rest=(3e-17, 1e-7), log=True, ticks=ticks))
    lower.line(times, np.maximum(drift, 1e-16), "", GREY)

    finding = (
        f"The chance of being below θ goes from {int(s.r0 < s.theta) * 100}% to "
        f"{chance(min(below[-1], 1.0))} in {years(s.horizon)}, while the total stays within "
        f"{num(max(drift.max(), 2e-16), 2)} of 1. Probability moves between the "
        f"{s.cells} cells, but is never made or lost."
    )
    reading = (
        "The total mass is the whole area under the density. The equation only moves probability: "
        "$J$ is the flow past a rate, and what flows out of one cell flows into the next. The "
        "solver keeps that property, and never rescales its answer to 1. What the lower panel "
        "shows is the computer's rounding. A total of 1 does not prove that the shape is right: "
        "it holds on the coarsest grid too."
    )
    equation = (
        r"\frac{\partial g}{\partial t} = -\frac{\partial J}{\partial r} \quad\Longrightarrow\quad "
        r"\int g(r, t)\,dr = 1 \text{ at every } t"
    )
    return View(equation, chart, finding, [*c.caveats(s, solved), reading])


def proof(s: State) -> View:
    model, colour, bump = c.process(s), model_colour(s), Bump(s.centre, _BUMP_WIDTH)
    times, every = _PROOF_YEARS * np.linspace(0, 1, 121) ** 2, 10
    solved = fokker_planck(model, times, cells=s.cells)
    drift, diffusion = ito_terms(model, solved, bump)
    changes = bump(c.sample(s, times[::every])) - bump(s.r0)
    means = [sample_mean(column) for column in changes.T]

    chart = Chart(time_axis(_PROOF_YEARS), Axis("Change in E V(r)", rest=(-0.4, 0.8)), height=410)
    chart.line(times, drift, "Drift term", PURPLE, dash="dash", width=2)
    chart.line(times, diffusion, "Diffusion term", INDIGO, dash="dot", width=2)
    chart.line(times, drift + diffusion, "Their sum", colour, width=3.5)
    values, errors = [m.value for m in means], [2 * m.std_error for m in means]
    chart.points(times[::every], values, "Simulated paths", AMBER, size=7, errors=errors)
    across, low, high = c.rate_axis(model, s.r0, s.centre + 2 * _BUMP_WIDTH, s.centre)
    height = Axis("The bump V", rest=(0, 1.15))
    side = chart.beside(replace(across, name="r"), height, share=0.28)
    chart.placement["y2"]["side"] = "right"
    rates = np.linspace(low, high, 121)
    side.line(rates, bump(rates), "", GREY)
    side.points(s.r0, bump(s.r0), colour=colour, labels=["r₀"], textposition="top left")

    def show(value: float) -> str:
        return PLAIN.show(value, 3, sign=True)

    agree = abs(drift[-1] + diffusion[-1] - values[-1]) < 4 * means[-1].std_error + 0.005
    verdict = (
        "They agree, as the proof needs."
        if agree
        else "They should agree, but the grid or the time steps are too coarse for these settings."
    )
    finding = (
        f"Over {years(_PROOF_YEARS)}, the drift term changes the average of V by "
        f"{show(drift[-1])} and the diffusion term by {show(diffusion[-1])}: "
        f"{show(drift[-1] + diffusion[-1])} in all. Simulated paths give {show(values[-1])}, with "
        f"a standard error of {PLAIN.show(means[-1].std_error, 3)}. {verdict}"
    )
    reading = (
        f"The proof watches the density through a smooth bump $V$, centred on {pct(s.centre)}. "
        r"The average $E\,V(r_t)$ measures how much probability is near that rate. The lines add "
        r"up the two terms of step 2 over time, using the solved density, with $\mu$ for the drift "
        "and $v$ for the squared volatility. The points average $V$ over simulated paths, with "
        "bars of two standard errors."
    )
    equation = r"\frac{d}{dt}\,E\,V(r_t) = \int \big(\mu V' + \tfrac12 v\,V''\big)\,g\,dr"
    return View(equation, chart, finding, [*c.caveats(s, solved), reading, *_OUTLINE])


_OUTLINE: list[Block] = [
    "**1. Follow a test function.** Take any smooth $V(r)$ that dies away towards the ends of "
    "the rate's range. Itô's lemma gives its change along a path.",
    Math(r"dV = \big(\mu V' + \tfrac12 v\,V''\big)\,dt + \sqrt{v}\,V'\,dW"),
    "**2. Average.** The shock $dW$ averages to zero, and an average is an integral against $g$.",
    Math(
        r"\int V\,\frac{\partial g}{\partial t}\,dr = \int\big(\mu V' + \tfrac12 v\,V''\big)\,g\,dr"
    ),
    "**3. Integrate by parts,** once for the drift and twice for the diffusion. Each time flips "
    "the sign and moves a derivative off $V$. Nothing is left at the ends, where $V$ vanishes.",
    Math(
        r"\int V\,\Big[\frac{\partial g}{\partial t} + \frac{\partial(\mu g)}{\partial r} - "
        r"\frac12\frac{\partial^2(v g)}{\partial r^2}\Big]\,dr = 0"
    ),
    "**4. $V$ was arbitrary.** If the bracket were not zero near some rate, a narrow bump there "
    "would make the integral differ from zero. So the bracket is zero everywhere, and that is the "
    "Fokker–Planck equation. This outline takes for granted that a smooth density exists.",
]
