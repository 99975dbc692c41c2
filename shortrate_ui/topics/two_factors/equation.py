"""The three-bond hedge, and the bond equation that follows from it. Only this tab loads SymPy."""

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.pricing.two_factor_risk import bond_hedge
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.derivation.steps import revealed
from shortrate_ui.topics.two_factors import settings as c
from shortrate_ui.units import BP, PER_100, num

_JUMPS = np.linspace(-0.01, 0.01, 41)
_TICKS = {-0.005: "−50", 0.0: "0", 0.005: "50"}


def hedge(s: State) -> View:
    from shortrate_core.symbolic.two_factors import derive_two_factors

    if s.hedge1 == s.hedge2:
        raise InputError("The two hedging bonds are the same bond. Give them different maturities.")
    model, derivation = c.affine_model(s), derive_two_factors(s.solved)
    alone, two, three = (bond_hedge(model, s.owned, (s.hedge1, s.hedge2)[:n]) for n in range(3))
    reach = max(0.01, *(abs(h.profit(0, _JUMPS)).max() * 1.1 for h in (two, three)))
    chart = Chart(
        Axis("Jump in x", BP, (-0.01, 0.01), fixed=True, ticks=_TICKS),
        Axis("Profit", PER_100, (-reach, reach), fixed=True),
    )
    side = chart.beside(Axis("Jump in y", BP, (-0.01, 0.01), fixed=True, ticks=_TICKS), share=0.5)
    lines = []
    for name, position, colour, dash in (
        ("The bond alone", alone, GREY, "dot"),
        ("With one hedge", two, VERMILION, "dash"),
        ("With two hedges", three, c.COLOUR, "solid"),
    ):
        width = 4 if position is two else 2.5
        chart.line(_JUMPS, position.profit(_JUMPS, 0), name, colour, dash=dash, width=width)
        side.line(_JUMPS, position.profit(0, _JUMPS), "", colour, dash=dash, width=width)
        held = [PER_100.show(amount, 1) for amount in position.amounts] + ["–", "–"]
        slopes = [PER_100.show(slope * 1e-4, 5) for slope in position.sensitivities]
        lines.append([name, *held[:3], *slopes])

    left = float(two.sensitivities[1])
    if s.owned in (s.hedge1, s.hedge2):
        finding = "Selling the very bond that you own removes all risk. Hedge with two others."
    elif s.solved == "convergence" and s.b == 0:
        finding = "With b = 0 no domestic bond reacts to the union's rate, so one hedge is enough."
    elif abs(left) < 1e-10:
        finding = (
            "Here both bonds react to x and y in the same proportion, as if there were one factor. "
            "So one hedge is enough."
        )
    elif abs(three.sensitivities).max() > 1e-6:
        finding = (
            "The two hedging bonds react to x and y in almost the same proportion, so they cannot "
            "cancel both. Make one of them much shorter."
        )
    else:
        trades = [
            f"{'selling' if amount < 0 else 'buying'} {_face(abs(amount))} of the "
            f"{num(T)}-year bond"
            for T, amount in zip(three.maturities[1:], three.amounts[1:], strict=True)
        ]
        finding = (
            f"One hedge cancels x, but then each bp of y still moves the position by "
            f"{PER_100.brief(abs(left) * 1e-4, 2)} per 100. It takes three bonds: "
            f"beside your own, {' and '.join(trades)} cancels small moves in both."
        )
    bonds = [f"{num(T)}-year bond" for T in three.maturities]
    factors = (
        "$x$ is the domestic rate and $y$ the union's"
        if s.solved == "convergence"
        else "$x$ is the risk-free rate and $y$ the credit spread, and all three bonds bear both"
    )
    details: list[Block] = [
        f"You own a bond with a face value of 100, and the hedges are in face value too. Here "
        f"{factors}. Each panel shows your profit if "
        "one factor jumps today. A line that is flat at the centre means that small moves do no "
        "harm.",
        "A position with no risk must earn the short rate $r$. That gives the partial differential "
        "equation (PDE) above, for the price $P$ of any bond. In it, subscripts on "
        r"$P$ are derivatives, $\tau$ is the time left, $\tilde m_i$ are the factors' risk-neutral "
        r"drifts, $s_i$ their volatilities, and $\rho$ their correlation.",
        Table(["Position", *bonds, "Per bp of x", "Per bp of y"], lines),
        *revealed(derivation.steps, c.STEPS, s),
    ]
    equation = (
        r"P_\tau = \tilde m_1 P_x + \tilde m_2 P_y + \tfrac12 s_1^2 P_{xx} + \rho s_1 s_2 P_{xy} + "
        r"\tfrac12 s_2^2 P_{yy} - rP"
    )
    return View(equation, chart, finding, details)


def _face(amount: float) -> str:
    """A face value that never rounds a trade to nothing."""
    return PER_100.show(amount, 1) if amount >= 0.001 else PER_100.brief(amount, 2)


def derived_yield(s: State) -> float:
    """The owned bond's yield from SymPy's formula."""
    from shortrate_core.symbolic import evaluate
    from shortrate_core.symbolic.two_factors import derive_two_factors

    if s.solved == "convergence":
        # The formula reads 0/0 at b = c, so it is taken just beside that.
        values = {"a": s.a, "b": s.b, "c": s.c + 1e-12 * (s.b == s.c), "d": s.d}
        values |= {"sigma1": s.sigma_d, "sigma2": s.sigma_e}
    else:
        values = {"kappa1": s.free_kappa, "theta1": s.free_theta}
        values |= {"kappa2": s.spread_kappa, "theta2": s.spread_theta}
        sigmas = (
            (s.free_root, s.spread_root) if s.solved == "cir" else (s.free_sigma, s.spread_sigma)
        )
        values |= {"sigma1": sigmas[0], "sigma2": sigmas[1]}
    model, formula = c.affine_model(s), derive_two_factors(s.solved).zero_rate
    x, y = model.initial
    return float(evaluate(formula, x=x, y=y, tau=s.owned, rho=model.rho, **values))
