"""Exercises on the Black–Derman–Toy tree."""

import math

from shortrate_core.methods.bdt import BDTTree, bdt_from_rate_vols
from shortrate_ui.blocks import Math, Table
from shortrate_ui.practice.answers import WRONG_COMPOUNDING, Number
from shortrate_ui.practice.cases import rate
from shortrate_ui.practice.exercise import Dice, Exercise, Kinds
from shortrate_ui.units import PERCENT, PLAIN, pct, tex

kinds = Kinds("bdt_tree")
_RULES = (
    "In this BDT tree a step is a year, each move has the chance ½, "
    "and a node discounts by $1/(1 + r)$."
)


def _case(dice: Dice) -> tuple[BDTTree, dict[str, object], dict[str, list[float]]]:
    first, rise = dice.number(0.05, 0.1, 0.005), dice.pick((0.005, 0.01))
    yields = [round(first + rise * i, 4) for i in range(3)]
    vols = [dice.number(0.16, 0.22, 0.01), dice.number(0.14, 0.2, 0.01)]
    quotes = tuple(zip((1, 2, 3), yields, (None, *vols), strict=True))
    settings: dict[str, object] = {"view": "nodes", "vols": "rate", "quotes": quotes}
    return bdt_from_rate_vols(yields, vols), settings, {"yields": yields, "vols": vols}


def _drawn(tree: BDTTree, hidden: tuple[int, int] | None = None) -> Table:
    def cell(step: int, node: int) -> str:
        if node > step:
            return ""
        return "**?**" if (step, node) == hidden else pct(tree.rates[step][node], 3)

    rows = [[str(node), *(cell(step, node) for step in range(3))] for node in (2, 1, 0)]
    return Table(["Moves up", "Year 0", "Year 1", "Year 2"], rows)


@kinds.add("Fill in a node")
def node(dice: Dice) -> Exercise:
    tree, settings, given = _case(dice)
    (low, middle, _), top = tree.rates[2].round(5), tree.rates[2][2]
    slips = {"The rates of a step have equal ratios, and not equal gaps.": 2 * middle - low}
    return Exercise(
        [_RULES, _drawn(tree, (2, 2)), "What is the missing rate?"],
        Number(top, PERCENT, 1e-4, slips),
        r"Neighbouring rates of one step differ by the same factor, $e^{2\sigma}$.",
        [Math(rf"{middle:.5f} \times \frac{{{middle:.5f}}}{{{low:.5f}}} = {tex(middle**2 / low)}")],
        settings | {"step": 2, "node": 2},
        given,
    )


@kinds.add("Fit the first step")
def first_step(dice: Dice) -> Exercise:
    tree, settings, given = _case(dice)
    (y1, y2, _), sigma, low = given["yields"], given["vols"][0], tree.rates[1][0]
    factor, price = math.exp(2 * sigma), (1 + y1) / (1 + y2) ** 2
    return Exercise(
        [
            _RULES,
            f"The zero rates for 1 and 2 years are {rate(y1)} and {rate(y2)}, compounded annually. "
            f"The rate at year 1 has the volatility σ = {rate(sigma)}: that is the standard "
            "deviation of its logarithm. What is the lower of its two values?",
        ],
        Number(low, PERCENT, 1e-4, {"That is the upper rate.": low * factor}),
        r"The upper rate is $e^{2\sigma}$ times the lower. The tree must price the 2-year bond.",
        [
            Math(
                rf"\frac12\Big(\frac1{{1 + r}} + \frac1{{1 + {tex(factor, 5)}\,r}}\Big) = "
                rf"\frac{{{tex(1 + y1)}}}{{{tex(1 + y2)}^2}} = {tex(price, 6)}"
            ),
            f"Cleared of fractions this is a quadratic, whose positive root is {tex(low)}.",
        ],
        settings | {"view": "build", "step": 1},
        given,
    )


@kinds.add("A state price")
def state_price(dice: Dice) -> Exercise:
    tree, settings, given = _case(dice)
    (today,), (down, up), value = tree.rates[0], tree.rates[1], tree.state_prices[2][1]
    one_path = 1 / (4 * (1 + today))
    slips = {
        "That is up and then down. Add the path down and then up.": one_path / (1 + up),
        "That is down and then up. Add the path up and then down.": one_path / (1 + down),
        WRONG_COMPOUNDING: math.exp(-today) * (math.exp(-down) + math.exp(-up)) / 4,
    }
    return Exercise(
        [
            _RULES,
            _drawn(tree),
            "What is 1 worth today, if it is paid only at year 2's middle node?",
        ],
        Number(value, PLAIN, 2e-4, slips),
        "For each path to the node, multiply its chance by its discount factor.",
        [
            Math(
                rf"\frac14 \times \frac1{{{1 + today:.5f}}}\Big(\frac1{{{1 + down:.5f}}} + "
                rf"\frac1{{{1 + up:.5f}}}\Big) = {tex(value, 5)}"
            )
        ],
        settings | {"step": 2, "node": 1},
        given,
    )
