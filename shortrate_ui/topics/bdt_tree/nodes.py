"""One node of the tree: its rate, its state price and the arithmetic behind both."""

from shortrate_core.methods.bdt import BDTTree
from shortrate_core.methods.bdt_analysis import expected_rate, forward_rate, node_probabilities
from shortrate_ui.blocks import Block, Math, Table, View
from shortrate_ui.state import State
from shortrate_ui.topics.bdt_tree.drawing import growth, period, rate, rate_tree, walk
from shortrate_ui.topics.bdt_tree.settings import LOAD_EXAMPLE, chosen_node, fitted
from shortrate_ui.tree_chart import MAX_BRANCHED_STEPS
from shortrate_ui.units import chance, num, tex


def inspect(s: State) -> View:
    fit = fitted(s)
    tree = fit.tree
    n, j = chosen_node(s, tree.steps - 1)
    chart = rate_tree(tree, chosen=(n, j), height=fit.chart_height(370))
    here, worth = rate(tree.rates[n][j]), num(tree.state_prices[n][j])
    takeaway = (
        f"After {j} up and {n - j} down, the rate {period(tree, n)} is {here}. The chance of "
        f"getting here is {chance(node_probabilities(n)[j])}, and 1 paid here and nowhere else is "
        f"worth {worth} today: the node's state price Q. Click another node."
        if n
        else f"Today's rate is {here}. Today is certain, so 1 paid here is worth 1: that is the "
        "node's state price Q. Click another node."
    )
    details: list[Block] = [
        *LOAD_EXAMPLE,
        "**Reading the chart.** Node $(n, j)$ is reached after $n$ steps, $j$ of them up. The "
        "rate axis is logarithmic, so the nodes of a step are evenly spaced. The equation above "
        "takes each node that leads here, discounts its state price at its own rate, and halves "
        "it for the chance of the move.",
    ]
    if tree.steps > MAX_BRANCHED_STEPS + 1:
        details.append(
            f"This tree has {tree.steps * (tree.steps + 1) // 2:,} nodes, so the chart shows an "
            "even sample of the likely ones, over bands that hold about 50%, 90% and 99% of the "
            "paths at each date. The buttons, and the sliders under *More*, reach every node."
        )
    details += _arithmetic(tree, n, j) if n else []
    main = [*fit.notices, chart, walk(n, j, tree.steps - 1)]
    return View(_state_price(tree, n, j), main, takeaway, details)


def _state_price(tree: BDTTree, n: int, j: int) -> str:
    terms = [
        rf"\frac12\cdot\frac{{{tex(tree.state_prices[n - 1][k])}}}{{{growth(tree, n - 1, k)}}}"
        for k in (j - 1, j)
        if 0 <= k < n
    ]
    sides = [f"Q({n}, {j})", " + ".join(terms), tex(tree.state_prices[n][j])]
    return " = ".join(side for side in sides if side)


def _arithmetic(tree: BDTTree, n: int, j: int) -> list[Block]:
    chances, prices = node_probabilities(n), tree.state_prices[n]
    root = "" if tree.dt == 1 else rf"\times\sqrt{{{tex(tree.dt)}}}"
    mean, forward = expected_rate(tree, n), forward_rate(tree, n)
    comparison = (
        "The forward rate is lower, because it weights the nodes by prices, and money paid after "
        "high rates is worth less today."
        if mean - forward > 1e-9
        else "The forward rate weights the nodes by prices instead. The two agree when the rates "
        "of the step hardly differ."
    )
    rows = [
        [
            f"**{cell}**" if k == j else cell
            for cell in (str(k), rate(tree.rates[n][k]), chance(chances[k]), num(prices[k]))
        ]
        for k in range(min(j + 5, n), max(j - 6, -1), -1)
    ]
    return [
        r"**The rate** is the step's middle rate $m$, moved by $\sigma\sqrt{\Delta t}$ in its "
        "logarithm for each up move more than down:",
        Math(
            rf"r({n}, {j}) = m\,e^{{(2j - n)\sigma\sqrt{{\Delta t}}}} = "
            rf"{tex(tree.middle_rate(n))}\,e^{{{2 * j - n}\times {tex(tree.sigmas[n - 1])}{root}}}"
            rf" = {tex(tree.rates[n][j])}"
        ),
        f"**The nodes of step {n}{'' if len(rows) > n else ' near this one'}.** All its state "
        f"prices add up to {num(prices.sum(), 6)}, the price of the {num(n * tree.dt)}-year zero.",
        Table(["Up moves $j$", "Rate", "Chance", "State price"], rows),
        f"**Expected rate and forward rate.** Weighted by chance, this step's rates average "
        f"{rate(mean)}. The *forward rate*, which can be locked in today for the same period, is "
        f"{rate(forward)}. {comparison}",
    ]
