"""One swaption by formula, tree and Monte Carlo, as the effort grows."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.methods.option_pde import pde_swaption
from shortrate_core.methods.trinomial import trinomial_tree
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.pricing.bermudans import solve_bermudan
from shortrate_core.pricing.option_paths import exercise_payoffs, running_means, swaption_payoffs
from shortrate_core.pricing.swaptions import swaption
from shortrate_core.pricing.tree_options import trinomial_swaption
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Check, Job, Method, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import BLUE, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c
from shortrate_ui.units import BP, PLAIN, bp


class Effort(NamedTuple):
    """The steps a year of each tree, and the number of paths."""

    per_year: tuple[int, ...]
    paths: int


FULL, QUICK = Effort((1, 2, 3, 4, 8, 16, 32), 10_000), Effort((1, 2, 3, 4, 8), 1000)
# Contracts that end later than this get the full effort only on request.
_LONG = {"hull_white": 15, "black_karasinski": 7}


@dataclass(frozen=True, eq=False)
class Race:
    """The reference price and its method, each tree's price, and each path's payoff."""

    method: str
    price: float
    trees: Array
    payoffs: Array


def usual_effort(s: State) -> Effort:
    return QUICK if s.expiry + s.tenor > _LONG[s.tree_model] else FULL


def race(s: State, effort: Effort) -> Race:
    contract = s.side, s.strike, tuple(c.swap_dates(s))
    return _race(c.tree_model(s), *contract, s.bermudan, s.seed, effort)


@lru_cache(maxsize=16)
def _race(
    model: HullWhite | BlackKarasinski,
    side: str,
    strike: float,
    dates: tuple[float, ...],
    bermudan: bool,
    seed: int,
    effort: Effort,
) -> Race:
    contract, paths = (side, strike, dates), effort.paths
    trees = (trinomial_tree(model, 1 / n, round(n * dates[-1])) for n in effort.per_year)
    prices = np.array([trinomial_swaption(tree, *contract, bermudan=bermudan) for tree in trees])
    if isinstance(model, BlackKarasinski):
        method = "Pricing equation"
        price, boundary = pde_swaption(model, *contract, bermudan=bermudan)
    elif bermudan:
        solution = solve_bermudan(model, *contract)
        method, price, boundary = "Date-to-date integral", solution.price, solution.boundary
    else:
        payoffs = swaption_payoffs(model, *contract, paths, seed)
        return Race("Formula", swaption(model, *contract), prices, payoffs)
    return Race(method, price, prices, exercise_payoffs(model, *contract, boundary, paths, seed))


def side_by_side(s: State) -> View:
    view = _view(s, usual_effort(s))
    if usual_effort(s) == FULL:
        return view
    label = f"Go on to {FULL.per_year[-1]} steps a year and {FULL.paths:,} paths"
    return replace(view, job=Job(label, lambda _: _view(s, FULL)))


def _view(s: State, effort: Effort) -> View:
    result, counts = race(s, effort), np.geomspace(100, effort.paths, 31).round()
    means, errors = running_means(result.payoffs, counts)
    margin = max(0.2 * result.price, 1e-4)
    steps = {float(n): str(n) for n in (1, 2, 4, 8, 16, 32)}
    chart = Chart(
        Axis("Tree: steps a year", PLAIN, (0.9, 42), log=True, fixed=True, ticks=steps),
        Axis("Price", c.NOTIONAL, (result.price - margin, result.price + margin)),
        height=400 if usual_effort(s) == FULL else 345,
    )
    paths = {float(n): f"{n:,}" for n in (100, 1000, 10_000)}
    right = chart.beside(
        Axis("Monte Carlo: paths", PLAIN, (65, 12_000), log=True, fixed=True, ticks=paths),
        share=0.5,
    )
    level = [result.price] * 2
    chart.line([0.9, 42], level, result.method, c.colour(s), dash="dash")
    chart.line(effort.per_year, result.trees, "Tree", BLUE, markers=True)
    # The band may run off the chart, or the tree's much smaller errors could not be seen.
    low, high = means - 2 * errors, means + 2 * errors
    right.band(counts, low, high, "± 2 standard errors", VERMILION, stretch=False)
    right.line([65, 12_000], level, "", c.colour(s), dash="dash")
    right.line(counts, means, "Monte Carlo", VERMILION, width=2)

    misses, n = np.abs(result.trees - result.price), effort.per_year
    finding = (
        f"The {result.method.lower()} gives {bp(result.price, 2)}. The tree misses it by up to "
        f"{bp(misses[:3].max(), 2)} with {n[0]} to {n[2]} steps a year, and by up to "
        f"{bp(misses[-2:].max(), 2)} with {n[-2]} or {n[-1]}. With "
        f"{effort.paths:,} paths Monte Carlo misses it by {bp(abs(means[-1] - result.price), 2)}, "
        f"and its standard error is {bp(errors[-1], 2)}."
    )
    if result.price < 5e-7:
        finding = (
            "At this strike the swaption is worth less than 0.005 bp, so there is little to "
            "converge to. Move the strike towards the forward swap rate, or raise σ."
        )
    details: list[Block] = [
        c.at_the_money(s, c.tree_model(s), c.swap_dates(s)),
        "All three methods price the same swaption in the same model. The **tree** has no noise, "
        r"but it has a bias that is roughly in proportion to its time step $\Delta t$. The bias "
        "need not shrink smoothly, and a coarse tree can be right by luck. That is because the "
        "payoff has a kink, and each tree puts its nodes at different distances from it.",
        "**Monte Carlo** averages the discounted payoff over $N$ simulated paths. Its **standard "
        r"error**, the typical size of its noise, falls as $1/\sqrt N$: one more digit costs a "
        "hundred times as many paths. At any one $N$, the band holds the true price for about 19 "
        "seeds in 20, unless only a few paths are exercised.",
    ]
    if result.method != "Formula":
        missing = "A Bermudan" if s.bermudan else "Black–Karasinski"
        details.append(
            f"{missing} has no formula, so the dashed line is an accurate numerical price. Each "
            "simulated path is exercised at the boundary which that method finds, and then earns "
            "the swap's cash flows along the rest of the path."
        )
    equation = (
        r"\text{tree error} \sim \Delta t, \qquad \text{Monte Carlo error} \sim 1/\sqrt{N}"
        r"\text{ for } N \text{ paths}"
    )
    return View(equation, chart, finding, details)


def checks(s: State) -> list[Check]:
    effort = usual_effort(s)
    result = race(s, effort)
    bias = "The tree needs more steps for this contract."
    tree = f"Tree, {effort.per_year[-1]} steps a year (within 2%)"
    methods = [
        Method(result.method, result.price),
        Method(tree, result.trees[-1], None, 0.02 * result.price + 1e-6, bias),
        c.simulated(result.payoffs),
    ]
    return [Check(f"The {'Bermudan' if s.bermudan else 'European'} {s.side}", BP, methods, 2)]
