"""Why the σ(t) of BDT is an implied volatility, and not a local one."""

from shortrate_core.checks import InputError
from shortrate_core.methods.bdt_analysis import volatility_readings
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Math, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, GREY
from shortrate_ui.state import State
from shortrate_ui.topics.bdt_tree.drawing import COLOUR
from shortrate_ui.topics.bdt_tree.settings import LOAD_EXAMPLE, fitted
from shortrate_ui.units import PER_YEAR, PERCENT, YEARS, num, pct


def implied_or_local(s: State) -> View:
    fit = fitted(s)
    tree = fit.tree
    if tree.steps < 2:
        raise InputError(f"{fit.failure} Only today's rate is left, and it has no volatility.")
    found = volatility_readings(tree)
    times, (spread, local_spread) = found.times, found.spreads()
    time, few = Axis("Time", YEARS, (0, 1.05 * times[-1])), len(times) <= 30
    chart = Chart(time, Axis("Volatility", PERCENT, (0, 0.24)), height=fit.chart_height(410))
    right = chart.beside(time, Axis("Standard deviation of ln r", rest=(0, 0.4)), share=0.5)
    chart.line(times, found.implied, "Measured over the nodes", COLOUR, markers=few)
    chart.line(times, found.accumulated, "If σ(t) were local", BLUE, dash="dash", markers=few)
    every = len(times) // 13 + 1
    chart.points(times[::every], tree.sigmas[::every], "σ(t)", GREY, symbol="circle-open", size=13)
    right.line([0, *times], [0, *spread], "", COLOUR, markers=few)
    right.line([0, *times], [0, *local_spread], "", BLUE, dash="dash", markers=few)

    implied, local = pct(found.implied[-1]), pct(found.accumulated[-1])
    takeaway = (
        f"At year {num(times[-1])} the standard deviation of ln r over the nodes, divided by √t, "
        f"is {implied}: exactly that date's σ, whatever came before. "
    )
    if implied != local:
        takeaway += f"If each σ only sized its own step's shock, they would add up to {local}."
    elif len(times) == 1:
        takeaway += "After one step a local σ gives the same. Add a maturity to part the two."
    else:
        takeaway += "A local σ would give the same here. Make σ fall or rise to part the two."
    details: list[Block] = [
        *LOAD_EXAMPLE,
        "**Two meanings of volatility.** A *local* volatility sizes the shock of one instant, and "
        r"the variances then pile up: $\operatorname{Var}\ln r_t = \int_0^t \sigma(u)^2\,du$. An "
        "*implied* volatility sums up the whole time from today to $t$ in one number, as in "
        r"Black's formula: $\operatorname{Var}\ln r_t = \sigma(t)^2\,t$. The left panel shows "
        r"$\sqrt{\operatorname{Var}\ln r_t / t}$ both ways. The circles sit on the measured line.",
        r"**Why.** For the tree to recombine, $\sigma(t)$ must space *all* the nodes of its date. "
        "So it multiplies the sum $W_t$ of all the shocks so far, and not just the newest. $U(t)$ "
        "is the median rate. Itô's formula shows where the difference goes:",
        Math(
            r"d\ln r = \Big[\frac{U'}{U} + \frac{\sigma'}{\sigma}(\ln r - \ln U)\Big]dt "
            r"+ \sigma(t)\,dW"
        ),
        r"Here $\sigma(t)$ stands where a local volatility would, and it does size the newest "
        r"shock. But the drift rescales the old ones: $-\sigma'/\sigma$ is a speed of mean "
        r"reversion. A falling $\sigma$ pulls rates together, and a rising one pushes them apart. "
        "BDT cannot choose its volatility and its mean reversion separately.",
    ]
    if len(times) > 1:
        pull = Chart(time, Axis("Pull −σ′/σ", PER_YEAR, (-0.1, 0.1)), height=240)
        pull.line(times[1:], found.reversion, "", COLOUR, markers=few)
        details.append(pull)
    equation = (
        r"r_t = U(t)\,e^{\sigma(t) W_t} \;\Rightarrow\; \operatorname{Var}\ln r_t = "
        r"\sigma(t)^2\,t, \quad\text{not } \textstyle\int_0^t \sigma(u)^2\,du"
    )
    return View(equation, [*fit.notices, chart], takeaway, details)
