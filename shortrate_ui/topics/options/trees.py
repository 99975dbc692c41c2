"""The trinomial tree in its two stages, drawn like the BDT tree."""

from shortrate_core.methods.trinomial import TrinomialTree, trinomial_tree
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Buttons, Check, Method, Table, View
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.palette import GREY
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c
from shortrate_ui.tree_chart import Lattice, tree_chart
from shortrate_ui.units import PER_100, PERCENT, PLAIN, num, pct, years

TEXTBOOK = {
    "tree_model": "hull_white",
    "curve": "table",
    "zeros": (
        (0.5, 0.0343),
        (1, 0.03824),
        (1.5, 0.04183),
        (2, 0.04512),
        (2.5, 0.04812),
        (3, 0.05086),
    ),
    "kappa": 0.1,
    "sigma": 0.01,
    "dt": 1.0,
    "steps": 3,
    "moments": "euler",
    "stage": 2,
}
_ROWS = 12


def built(s: State) -> TrinomialTree:
    return trinomial_tree(c.tree_model(s), s.dt, s.steps, s.moments)


def _lognormal(s: State) -> bool:
    return bool(s.tree_model == "black_karasinski")


def _x(s: State, value: float) -> str:
    """The factor is a rate in Hull–White, and the logarithm of one in Black–Karasinski."""
    return PLAIN.show(value, 3) if _lognormal(s) else pct(value)


def _rate(value: float) -> str:
    return pct(value) if 0.001 <= abs(value) < 10 else PERCENT.brief(value, 2)


def stages(s: State) -> View:
    tree, first = built(s), s.stage == 1
    heights = tree.factors[:-1] if first else tree.rates
    step = min(s.step, s.steps - 1)
    half = heights[step].size // 2
    node = half + max(-half, min(s.node, half))
    if not first:
        title = "Short rate, log scale" if _lognormal(s) else "Short rate"
        axis = Axis(title, PERCENT, None if _lognormal(s) else (0, 0.09), log=_lognormal(s))
    elif _lognormal(s):
        axis = Axis("Factor x", PLAIN, (-1.2, 1.2))
    else:
        axis = Axis("Factor x", PERCENT, (-0.045, 0.045))
    turned = [
        branches[:, 1] - tree.factors[n + 1].size // 2 != tree.levels(n)
        for n, branches in enumerate(tree.successors)
    ]
    chart = tree_chart(
        Lattice(tree.times[:-1], heights, tree.chances()[:-1], tree.successors.__getitem__),
        axis,
        lambda n, j: _x(s, heights[n][j]) if first else _rate(heights[n][j]),
        colour=c.colour(s),
        click=lambda n, j: {"step": n, "node": j - heights[n].size // 2},
        chosen=(step, node),
        marked=(turned, "Branches turn inwards") if any(t.any() for t in turned) else None,
    )
    if not first:
        middles = [rates[rates.size // 2] for rates in tree.rates]
        chart.line(tree.times[:-1], middles, "The line x = 0, shifted", GREY, dash="dash", width=2)
    shift = r"e^{x + \alpha_n}" if _lognormal(s) else r"x + \alpha_n"
    equation = (
        r"\text{Stage 1:}\quad dx = -\kappa x\,dt + \sigma\,dW, \quad x_0 = 0, \qquad "
        r"\Delta x = \sqrt{3V}"
        if first
        else rf"\text{{Stage 2:}}\quad r = {shift}, \qquad "
        r"\textstyle\sum_j Q_{n,j}\,e^{-r_{n,j}\Delta t} = P\big(0, (n + 1)\Delta t\big)"
    )
    finding = _shape(s, tree) if first else _fit(s, tree)
    return View(equation, chart, finding, _details(s, tree, step, node))


def _shape(s: State, tree: TrinomialTree) -> str:
    last, before = tree.factors[-2], tree.factors[-3]
    if last.size == 1:
        return "With σ = 0 there is nothing to branch on, and the tree is one line at x = 0."
    gap = _x(s, last[1] - last[0]).replace("%", " percentage points")
    opening = f"Stage 1 ignores today's curve. The nodes are {gap} apart. "
    if last.size == before.size:
        return opening + (
            f"At {last.size} nodes the pull to zero is strong enough to turn the outer branches "
            "inwards, and the tree stops widening."
        )
    reason = " Without mean reversion it widens for ever." if s.kappa == 0 else ""
    return f"{opening}The tree has gained two nodes at every step, up to {last.size}.{reason}"


def _fit(s: State, tree: TrinomialTree) -> str:
    last = tree.rates[-1]
    opening = (
        "Stage 2 moves each column, left to right, until the tree prices the next bond as today's "
        "curve does. "
    )
    if last.size == 1:
        return opening + "With σ = 0 the one node of each column lands on the forward rate."
    spacing = (
        f"each is {num(last[1] / last[0], 3)} times the one below, so none is negative"
        if _lognormal(s)
        else f"neighbours are {100 * (last[1] - last[0]):.2f} percentage points apart"
        + (", and the lowest is negative" if last[0] < 0 else "")
    )
    return f"{opening}The last rates run from {_rate(last[0])} to {_rate(last[-1])}: {spacing}."


def _details(s: State, tree: TrinomialTree, step: int, node: int) -> list[Block]:
    targets, chances = tree.successors[step][node], tree.probabilities[step][node]
    branches = [
        [label, _x(s, tree.factors[step + 1][targets[k]]), pct(chances[k])]
        for k, label in ((2, "Upper"), (1, "Middle"), (0, "Lower"))
    ]
    first = max(min(step - _ROWS // 2, s.steps - _ROWS), 0)
    curve = chosen_curve(s)
    columns = [
        [
            str(n),
            _x(s, tree.shifts[n]),
            num(tree.times[n + 1]),
            PER_100.show(curve.discount(tree.times[n + 1]), 4),
            PER_100.show(tree.state_prices[n + 1].sum(), 4),
        ]
        for n in range(first, min(first + _ROWS, s.steps))
    ]
    variance = r"\sigma^2\Delta t" if s.moments == "euler" else r"\operatorname{Var} x_{\Delta t}"
    other = 3 - s.stage
    return [
        Buttons({f"Show stage {other}": {"stage": other}, "Load Hull's example": TEXTBOOK}),
        "**Stage 1** builds a tree for a factor $x$ that starts at 0 and is pulled back to 0. Each "
        "node has three branches. Their chances give the next $x$ its mean, and its variance "
        f"$V = {variance}$. Far from 0 the pull would make a chance negative, so the outer nodes "
        "branch inwards as soon as they can. Click a node to choose it. The ringed one, at "
        f"$x$ = {_x(s, tree.factors[step][node])} in column {step}, branches like this:",
        Table(["Branch", "Next $x$", "Chance"], branches),
        r"**Stage 2** adds a shift $\alpha_n$ to column $n$, and leaves the chances alone. The "
        "**state price** $Q_{n,j}$ is today's value of 1 paid at node $j$ of that column. The "
        r"state prices fix $\alpha_n$, which then gives the state prices of the next column. The "
        f"ringed node has the state price {num(tree.state_prices[step][node])}, and its rate of "
        f"{_rate(tree.rates[step][node])} holds for one step.",
        Table(
            ["Column $n$", r"Shift $\alpha_n$", "Fits year", "Bond on the curve", "On the tree"],
            columns,
        ),
        "The BDT tree has two branches with equal chances, so its mean reversion is tied to how "
        "its volatility changes. A third branch lets κ and σ be chosen apart.",
    ]


def checks(s: State) -> list[Check]:
    tree, T = built(s), s.steps * s.dt
    methods = [
        Method("Today's curve", chosen_curve(s).discount(T)),
        Method("State prices, carried forwards", tree.state_prices[-1].sum()),
        Method("The payment, rolled backwards", tree.bond_prices(s.steps, 0)[0]),
    ]
    return [Check(f"The bond that pays 100 in {years(T, 4)}", PER_100, methods)]
