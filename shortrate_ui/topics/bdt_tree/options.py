"""A coupon bond and its European and American options, rolled back through the tree."""

import math

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.methods.bdt_analysis import node_probabilities
from shortrate_core.pricing.tree_bonds import TreeBond, TreeOption, roll_back_bond, roll_back_option
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Math, Table, View
from shortrate_ui.controls import Choice, Control, Dynamic, Slider
from shortrate_ui.state import State
from shortrate_ui.topics.bdt_tree.drawing import COLOUR, growth, rate, select, walk
from shortrate_ui.topics.bdt_tree.settings import LOAD_EXAMPLE, Fit, chosen_node, fitted
from shortrate_ui.tree_chart import Lattice, tree_chart
from shortrate_ui.units import PER_100, PERCENT, PLAIN, YEARS, num, tex

SHOW = Choice("show", "Show", "option", {"bond": "Bond", "option": "Option", "hedge": "Hedge"})
OPTION = Choice("option", "Option", "call", {"call": "Call", "put": "Put"})
STYLE = Choice("style", "Exercise", "european", {"european": "European", "american": "American"})
STRIKE = Slider("strike", "Strike, per 100", 0.95, 0.2, 2.0, 0.005, PER_100)
COUPON = Slider("coupon", "Annual coupon", 0.10, 0.0, 0.2, 0.0025, PERCENT)


class _Date(Slider):
    """A date that moves to the nearest one on offer when the tree changes under it."""

    def read(self, text: str) -> float:
        value = Slider(self.key, self.label, 0, 0, 1000, 0.25).read(text)
        return min(max(round(value / self.step) * self.step, self.low), self.high)


def _date_step(s: State) -> float:
    return max(1 / s.per_year, 0.25)


def _dates(s: State) -> list[Control]:
    ends = [row[0] for row in s.quotes if row[0] and row[1] is not None]
    end, step = s.horizon if s.source == "curve" else max(ends, default=0), _date_step(s)
    last = max(math.floor(end / step), 2) * step
    return [
        _Date("expiry", "Option expires in", min(2.0, last), step, last, step, YEARS),
        _Date("maturity", "Bond matures in", min(3.0, last), step, last, step, YEARS),
    ]


DATES = Dynamic(_dates)


def contract(s: State, fit: Fit) -> tuple[TreeBond, float, float]:
    """The bond, its maturity and the option's expiry, cut short where the tree is."""
    step = _date_step(s)
    maturity = min(s.maturity, math.floor(fit.tree.steps / s.per_year / step) * step)
    if not maturity:
        raise InputError(f"{fit.failure} The tree is too short to hold a bond.".strip())
    return roll_back_bond(fit.tree, s.coupon, maturity), maturity, min(s.expiry, maturity)


def roll_back(s: State) -> View:
    fit = fitted(s)
    bond, maturity, expiry = contract(s, fit)
    options = {
        (kind, style): roll_back_option(bond, kind, s.strike, expiry, style)
        for kind in OPTION.options
        for style in STYLE.options
    }
    option = options[s.option, s.style]
    values, key, digits = {
        "bond": (bond.values, Axis("Bond", PER_100), 2),
        "option": (option.values, Axis("Option", PER_100), 3),
        "hedge": (option.hedge_ratios, Axis("Hedge ratio"), 3),
    }[s.show]
    steps = range(len(values))
    n, j = chosen_node(s, steps[-1])
    lattice = Lattice(
        fit.tree.dt * np.array(steps, dtype=float),
        [np.arange(-k, k + 1, 2.0) for k in steps],
        [node_probabilities(k) for k in steps],
    )
    ticks = {float(k): num(k) for k in range(-steps[-1], len(steps))} if len(steps) < 6 else None
    chart = tree_chart(
        lattice,
        Axis("Up moves less down moves", ticks=ticks),
        lambda step, node: key.unit.show(values[step][node], digits),
        colour=COLOUR,
        click=select,
        chosen=(n, j),
        values=(values, key),
        marked=None if s.show == "bond" else (option.exercised, "Exercised"),
        height=fit.chart_height(370),
    )
    details: list[Block] = [
        "**Reading the chart.** Rates are higher towards the top, so the bond is cheaper there. "
        "Prices are per 100 of face value, just after any coupon. Click a node for its "
        "arithmetic. A *call* is the right to buy the bond at the strike, and a *put* the right "
        "to sell it. A *European* option can be used only at expiry, and an *American* one at any "
        "node until then. The *hedge ratio* Δ is the number of bonds that gains or loses as much "
        "as one option over the next step.",
        Table(
            ["Today", "European", "Hedge ratio", "American", "Hedge ratio"],
            [
                [label, *(c for style in STYLE.options for c in _today(options[kind, style]))]
                for kind, label in OPTION.options.items()
            ],
        ),
        *_at_node(s, bond, option, n, j),
        "Coupons are paid once a year, counting back from maturity. The strike is compared with "
        "the *clean* price: the price less the interest accrued since the last coupon. The table "
        "of yields and volatilities is under *More*.",
        *LOAD_EXAMPLE,
    ]
    equation = {
        "bond": lambda: _bond_equation(bond, n, j),
        "option": lambda: _option_equation(s, bond, option, n, j),
        "hedge": lambda: _hedge_equation(bond, option, n, j),
    }[s.show]()
    european, american = (options[s.option, style].price for style in STYLE.options)
    early = (
        f"Early exercise {'adds' if s.style == 'american' else 'would add'} "
        f"{PER_100.show(american - european, 4)}."
        if american - european > 5e-7
        else "Early exercise adds nothing, to four decimals."
    )
    price, hedge = _today(option)
    held = f"over the first step it moves like {hedge} bonds"
    takeaway = (
        f"The {num(maturity)}-year {PERCENT.brief(s.coupon)} bond is worth "
        f"{PER_100.show(bond.price, 3)}. Its "
        f"{num(expiry)}-year {STYLE.show(s.style)} {s.option} struck at {PER_100.brief(s.strike)} "
        f"is worth {price}, and {'is best used at once' if option.exercised[0][0] else held}. "
        f"{early}"
    )
    if expiry < s.expiry or maturity < s.maturity:
        takeaway += (
            " The dates are cut short: the bond ends with the tree, the option with the bond."
        )
    return View(equation, [*fit.notices, chart, walk(n, j, steps[-1])], takeaway, details)


def _today(option: TreeOption) -> tuple[str, str]:
    return PER_100.show(option.price, 4), PLAIN.show(option.hedge_ratios[0][0], 3)


def _money(value: float) -> str:
    return tex(round(value * PER_100.scale, 8), 5)


def _discounted(bond: TreeBond, up: float, down: float, n: int, j: int, coupon: float = 0) -> str:
    paid = f" + {_money(coupon)}" if coupon else ""
    return rf"\frac{{\tfrac12({_money(up)} + {_money(down)}){paid}}}{{{growth(bond.tree, n, j)}}}"


def _bond_equation(bond: TreeBond, n: int, j: int) -> str:
    if n == len(bond.values) - 1:
        return rf"B({n}, {j}) = 100 \quad\text{{(the face value, at maturity)}}"
    down, up = bond.values[n + 1][j : j + 2]
    held = _discounted(bond, up, down, n, j, bond.coupons[n + 1])
    return f"B({n}, {j}) = {held} = {_money(bond.values[n][j])}"


def _option_equation(s: State, bond: TreeBond, option: TreeOption, n: int, j: int) -> str:
    legs = [_money(bond.clean(n)[j]), _money(s.strike)]
    payoff = " - ".join(legs if s.option == "call" else legs[::-1])
    if n == len(option.values) - 1:
        working = rf"\max({payoff},\ 0)"
    else:
        down, up = option.values[n + 1][j : j + 2]
        working = _discounted(bond, up, down, n, j)
        if s.style == "american":
            working = rf"\max\Big({payoff},\ {working}\Big)"
    return f"V({n}, {j}) = {working} = {_money(option.values[n][j])}"


def _hedge_equation(bond: TreeBond, option: TreeOption, n: int, j: int) -> str:
    (v_down, v_up), (b_down, b_up) = (
        map(_money, values[n + 1][j : j + 2]) for values in (option.values, bond.values)
    )
    ratio = tex(option.hedge_ratios[n][j], 3)
    if b_down == b_up and ratio == "0":
        return rf"\Delta({n}, {j}) = 0 \quad\text{{(the bond is worth {b_up} after either move)}}"
    return (
        rf"\Delta({n}, {j}) = \frac{{V_u - V_d}}{{B_u - B_d}} = "
        rf"\frac{{{v_up} - {v_down}}}{{{b_up} - {b_down}}} = {ratio}"
    )


def _at_node(s: State, bond: TreeBond, option: TreeOption, n: int, j: int) -> list[Block]:
    if n == len(bond.values) - 1:
        return []
    blocks: list[Block] = [
        f"**At the chosen node** the rate is {rate(bond.tree.rates[n][j])}. The bond $B$ is the "
        "average of its next two values, plus any coupon due then, discounted. The option $V$ "
        "starts from its payoff at expiry and rolls back in the same way.",
        Math(_bond_equation(bond, n, j)),
    ]
    if n < len(option.values):
        blocks.append(Math(_option_equation(s, bond, option, n, j)))
    if n < len(option.hedge_ratios):
        blocks.append(Math(_hedge_equation(bond, option, n, j)))
    return blocks
