"""The Black–Derman–Toy tree: fitted a step at a time to yields and volatilities, then used."""

import shortrate_ui.startup
from shortrate_core.methods.bdt_analysis import expected_rate, forward_rate
from shortrate_core.pricing.tree_bonds import (
    european_by_parity,
    european_by_state_prices,
    roll_back_option,
)
from shortrate_ui.blocks import Block, Check, Math, Method, Table
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.bdt_tree import building, nodes, options, repricing, volatility
from shortrate_ui.topics.bdt_tree import settings as c
from shortrate_ui.units import PER_100, PERCENT, PLAIN, num, pct, tex

page = Page("bdt_tree")

page.view("build", "Step by step", c.INPUTS, [c.STEP, *c.CURVE_MORE])(building.build)
page.view("nodes", "Nodes", c.INPUTS, [c.STEP, c.NODE, *c.CURVE_MORE])(nodes.inspect)
page.view("reprice", "Repricing", c.INPUTS, c.CURVE_MORE)(repricing.prove)
page.view(
    "options",
    "Bond and options",
    [options.SHOW, options.OPTION, options.STYLE, options.STRIKE, options.DATES, options.COUPON],
    [*c.INPUTS, *c.CURVE_MORE, c.STEP, c.NODE],
)(options.roll_back)
page.view("sigma", "Implied or local?", c.INPUTS, c.CURVE_MORE)(volatility.implied_or_local)


def expected_against_forward(s: State) -> str:
    tree = c.fitted(s).tree
    return (
        f"The rates average {pct(expected_rate(tree, 2))}, and the forward rate is "
        f"{pct(forward_rate(tree, 2))}. The tree fits prices, and prices give less weight to the "
        "paths with high rates."
    )


page.try_this(
    Scenario(
        "Two volatilities",
        "The 2-year yield has a volatility of 19%, and the 3-year 18%. What is σ at step 2?",
        options=("Under 18%", "18%", "Over 18%"),
        answer="Under 18%",
        settings={"view": "build", "step": 2},
        why="The 3-year yield blends the rates of steps 1 and 2. Step 1 already has 19%, so step "
        "2 needs only 17.2% to bring the blend to 18%.",
    ),
    Scenario(
        "Forward or forecast",
        "Is the average rate of step 2 equal to the forward rate for that year?",
        options=("It is lower", "Equal", "It is higher"),
        answer="It is higher",
        settings={"view": "nodes", "step": 2, "node": 2},
        why=expected_against_forward,
    ),
    Scenario(
        "Any curve at all",
        "Add a 4-year yield of 8% after 10, 11 and 12%. Does a tree fit?",
        options=("Yes", "No"),
        answer="No",
        settings={"view": "nodes", "quotes": (*c.THREE_YEARS, (4, 0.08, 0.17))},
        why="The 4-year zero would cost more than the 3-year one, which takes a negative rate.",
    ),
    Scenario(
        "Early exercise",
        "A European put on the bond is worth 0.57. What is the American put worth?",
        options=("The same", "A little more", "Nearly triple"),
        answer="Nearly triple",
        settings={"view": "options", "option": "put", "style": "american", "step": 1, "node": 1},
        why="After one up move the bond is at 91.32, and selling at 95 gains 3.68. Waiting is "
        "worth only 1.26, because the bond is pulled towards 100 as it nears maturity.",
    ),
    Scenario(
        "Less doubt, later",
        "Let σ fall from 30% to 10% in three years. Is ln r more spread out at year 4 than at 1?",
        options=("More", "Less"),
        answer="Less",
        settings={
            "view": "sigma",
            "vols": "rate",
            "quotes": ((1, 0.1, None), (2, 0.11, 0.3), (5, 0.13, 0.1)),
        },
        why="The spread σ(t)√t falls from 0.30 to 0.20. Shocks that only piled up could never do "
        "that: a falling σ also shrinks the earlier ones.",
    ),
    Scenario(
        "Thirty years, monthly",
        "Each of 360 steps doubles the number of paths. How many rates does the tree hold?",
        options=("720", "About 65,000", "Over 10¹⁰⁰"),
        answer="About 65,000",
        settings={"view": "nodes", "vols": "rate", **c.EXAMPLES["30 years in 360 steps"]},
        why="Up then down meets down then up, so step n has only n + 1 nodes: 64,980 in all.",
    ),
)


@page.cross_check
def checks(s: State) -> list[Check]:
    fit = c.fitted(s)
    tree, inputs, again = fit.tree, fit.inputs, c.repriced(fit.tree)
    last, maturity = tree.steps - 1, num(again.maturities[-1])
    prices = [
        Method("Sum of the state prices", tree.state_prices[-1].sum()),
        Method("Rolled back through the rates", again.prices[-1]),
        Method("From the input yield", inputs.prices[last]),
    ]
    found = [Check(f"Price of the {maturity}-year zero", PLAIN, prices, 8)]
    if last:
        measured = again.yield_vols if s.vols == "yield" else again.rate_vols
        vols = [
            Method("Input", inputs.vols[last - 1]),
            Method("Measured in the finished tree", measured[-1], tolerance=1e-6),
        ]
        found.append(Check(f"The volatility for the {maturity}-year maturity", PERCENT, vols))
    if s.view == "options":
        bond, _, expiry = options.contract(s, fit)
        terms = bond, s.option, s.strike, expiry
        bonds = [
            Method("Rolled back", bond.price),
            Method("Each payment at its input yield", bond.present_value(inputs.prices)),
        ]
        europeans = [
            Method("Rolled back", roll_back_option(*terms).price),
            Method("State prices × payoffs", european_by_state_prices(*terms)),
            Method("Put–call parity", european_by_parity(*terms, inputs.prices)),
        ]
        found.append(Check("The coupon bond, per 100", PER_100, bonds))
        found.append(Check(f"The European {s.option}, per 100", PER_100, europeans))
    return found


@page.maths
def maths(s: State) -> list[Block]:
    tree = c.fitted(s).tree
    n, _ = c.chosen_node(s, tree.steps - 1)
    steps: list[Block] = [
        r"**1. The shape.** Step $n$ starts at time $n\,\Delta t$ and has the nodes $j = 0, \dots, "
        r"n$. Their rates are evenly spaced in the logarithm, around a middle rate $m_n$. So all "
        "are positive, and two numbers describe the whole step.",
        Math(r"r(n, j) = m_n\,e^{(2j - n)\,\sigma_n\sqrt{\Delta t}}"),
        "**2. The volatility.** A quantity that is $a$ or $b$ with equal chances has the standard "
        r"deviation $\tfrac12|a - b|$. Apply that to $\ln r$ over one step, or to the logarithm of "
        "a zero's yield $y$ over the first step, to get its *yield volatility* $V$.",
        Math(
            r"\tfrac12\ln\frac{r(n, j + 1)}{r(n, j)} = \sigma_n\sqrt{\Delta t}, \qquad "
            r"\tfrac12\ln\frac{y_u}{y_d} = V\sqrt{\Delta t}"
        ),
        "**3. State prices run forwards.** $Q(n, j)$ is today's price of 1 paid at that node "
        "only, so $Q(0, 0) = 1$. A node at the edge has just one of these two terms.",
        Math(
            r"Q(n + 1, j) = \frac{\tfrac12 Q(n, j - 1)}{1 + r(n, j - 1)\,\Delta t} + "
            r"\frac{\tfrac12 Q(n, j)}{1 + r(n, j)\,\Delta t}"
        ),
        r"**4. One step at a time.** The zero that matures at $T = (n + 1)\Delta t$, with the "
        "yield $R$, involves no later rates. Its price and one volatility fix $m_n$ and "
        r"$\sigma_n$, and the earlier steps never change.",
        Math(r"\sum_{j=0}^{n} \frac{Q(n, j)}{1 + r(n, j)\,\Delta t} = \frac{1}{(1 + R)^T}"),
        "**5. When it fails.** As $m_n$ rises from zero, the sum falls from the previous zero's "
        "price towards 0. So there is one solution if the forward rate is positive, and otherwise "
        "none. A yield volatility can also be out of reach: the earlier steps already move that "
        r"yield, and $\sigma_n$ can add only so much.",
    ]
    if n == 0:
        return steps
    middle, sigma, (below, top) = tree.middle_rate(n), tree.sigmas[n - 1], tree.rates[n][-2:]
    rows = [
        [
            r"$m\,e^{(2j - n)\sigma\sqrt{\Delta t}}$",
            rf"$m = {tex(middle)}$, $\sigma = {tex(sigma)}$",
        ],
        [
            r"$r_{\text{top}}\,v^{\,i - 1}$, with $i = 1$ at the top",
            rf"$r_{{\text{{top}}}} = {tex(top)}$, "
            rf"$v = e^{{-2\sigma\sqrt{{\Delta t}}}} = {tex(below / top)}$",
        ],
        [
            r"$U(t)\,e^{\sigma(t) W_t}$, with $W_t = (2j - n)\sqrt{\Delta t}$",
            rf"$t = {tex(n * tree.dt)}$, $U = {tex(middle)}$, $\sigma = {tex(sigma)}$",
        ],
    ]
    return [
        *steps,
        f"**Step {n} in other notations,** with rates as decimals. State prices are also called "
        "Arrow–Debreu prices, and written $D(n, i)$.",
        Table(["Rates written as", "Your parameters"], rows),
    ]


@page.python
def code(s: State) -> str:
    fit, dt = c.fitted(s), f"1 / {s.per_year}" if s.per_year > 1 else "1"
    steps, vols = fit.tree.steps, ", ".join(map(source, c.quoted(s, 2)))
    lines = ["import shortrate_core as sr"]
    if s.source == "table" and steps <= 5:
        given = [source(list(v)) for v in (fit.inputs.yields[:steps], fit.inputs.vols[: steps - 1])]
    else:
        name = "inputs_from_curve" if s.source == "curve" else "inputs_by_step"
        lines += [f"from shortrate_core.methods.bdt_inputs import {name}", ""]
        if s.source == "curve":
            lines.append(f"curve = {source(chosen_curve(s))}")
            yields = f"curve, {s.horizon}"
        else:
            yields = ", ".join(map(source, c.quoted(s, 1)))
        lines.append(f"inputs = {name}({yields}, {vols}, dt={dt})")
        cuts = (f"[:{steps}]", f"[:{steps - 1}]") if fit.failure else ("", "")
        given = [f"inputs.yields{cuts[0]}", f"inputs.vols{cuts[1]}"]
    n, _ = c.chosen_node(s, steps - 1)
    lines += [
        "",
        f"tree = sr.bdt_from_{s.vols}_vols({', '.join(given)}, dt={dt})",
        f'print("rates of step {n}", tree.rates[{n}])',
        'print("price of the longest zero", tree.state_prices[-1].sum())',
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    page.show()
