"""What the BDT views share: the tree of rates, the buttons that walk it, and number formats."""

from typing import Any

from shortrate_core.methods.bdt import BDTTree
from shortrate_core.methods.bdt_analysis import node_probabilities
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Buttons
from shortrate_ui.charts import Chart
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.tree_chart import Lattice, tree_chart
from shortrate_ui.units import PERCENT, num, pct, tex

COLOUR = MODEL_COLOURS["BDT"]


def rate(value: float) -> str:
    """A rate in percent. The edges of a long tree are very large and very small."""
    return pct(value) if 0.001 <= value < 10 else PERCENT.brief(value, 3)


def period(tree: BDTTree, step: int) -> str:
    return f"from year {num(step * tree.dt)} to {num((step + 1) * tree.dt)}"


def growth(tree: BDTTree, step: int, node: int) -> str:
    """1 + r·Δt in LaTeX, with the numbers in."""
    share = "" if tree.dt == 1 else f"/{round(1 / tree.dt)}"
    return f"1 + {tex(tree.rates[step][node])}{share}"


def select(step: int, node: int) -> dict[str, int]:
    return {"step": step, "node": node}


def rate_tree(tree: BDTTree, **options: Any) -> Chart:
    chances = [node_probabilities(n) for n in range(tree.steps)]
    return tree_chart(
        Lattice(tree.times, tree.rates, chances),
        Axis("Short rate, log scale", PERCENT, log=True),
        lambda n, j: rate(tree.rates[n][j]),
        colour=COLOUR,
        click=select,
        **options,
    )


def walk(step: int, node: int, last: int) -> Buttons:
    """The keyboard's way to choose a node, and the way to those that a large tree leaves out."""
    return Buttons(
        {
            "Today": select(0, 0) if step else None,
            "← Back": select(step - 1, min(node, step - 1)) if step else None,
            "↗ Up move": select(step + 1, node + 1) if step < last else None,
            "↘ Down move": select(step + 1, node) if step < last else None,
        }
    )
