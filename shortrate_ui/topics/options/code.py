"""A few lines of Python that give each view's key number."""

from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c
from shortrate_ui.topics.options.convergence import usual_effort


def snippet(s: State) -> str:
    model = c.tree_model(s) if s.view in c.TREE_VIEWS else c.model(s)
    curve = f"curve = {source(chosen_curve(s))}\n" if hasattr(model, "curve") else ""
    numpy = "import numpy as np\n" if s.view == "caps" else ""
    return f"{numpy}import shortrate_core as sr\n\n{curve}model = {source(model)}\n{_lines(s)}"


def _lines(s: State) -> str:
    T, S = s.expiry, s.expiry + s.tenor
    times = f"times = range({T}, {S + 1})  # the expiry, then each payment\n"
    contract = f'"{s.side}", {source(s.strike)}, times'
    match s.view:
        case "bond":
            return (
                f"strike = {source(s.moneyness)} * model.bond_price({S}) / model.bond_price({T})\n"
                f'print(model.bond_option("{s.kind}", strike, expiry={T}, maturity={S}))'
            )
        case "caps":
            return (
                f"times = {source(s.period)} * np.arange(1, {round(s.length / s.period) + 1})\n"
                f"basis = {source(s.basis)} + {source(s.basis_slope)} * times[:-1]\n"
                f'print("floor", sr.floor(model, {source(s.strike)}, times, basis=basis))\n'
                f'print("cap", sr.cap(model, {source(s.strike)}, times, basis=basis))'
            )
        case "tree":
            return (
                f'tree = sr.trinomial_tree(model, {source(s.dt)}, {s.steps}, "{s.moments}")\n'
                'print("stage one", tree.factors[1])\nprint("stage two", tree.rates[1])\n'
                'print("the last bond", tree.state_prices[-1].sum())'
            )
        case "smile":
            return (
                f"{times}forward = sr.swap_rate(model, times)\n"
                'price = sr.swaption(model, "payer", forward, times)\n'
                'print(sr.swaption_vol(model, "payer", forward, times, price, "normal"))'
            )
        case "convergence":
            n = usual_effort(s).per_year[-1]
            times += (
                f"tree = sr.trinomial_tree(model, 1 / {n}, {n * S})\n"
                f'print("tree", sr.trinomial_swaption(tree, {contract}, bermudan={s.bermudan}))\n'
            )
    bermudan = s.view == "bermudan" or (s.view == "convergence" and s.bermudan)
    return f"{times}print(sr.{'bermudan_' * bermudan}swaption(model, {contract}))"
