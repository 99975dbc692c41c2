"""The bond equation: three roads to it, the price of risk in it, and what solves it."""

import shortrate_ui.startup
from shortrate_ui.model_controls import affine_model, ckls_model
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import (
    affine,
    averages,
    checks,
    ckls,
    hedge,
    maths,
    one_bond,
    risk,
)
from shortrate_ui.topics.bond_equation import settings as c

page = Page("bond_equation")

MAIN = [c.MODEL, *c.LAMBDAS, *c.SIGMAS, c.MATURITY]
REST = [c.R0, c.THETA, c.SEED]

page.view(
    "hedge",
    "Hedge",
    [c.MATURITY, c.HEDGE_MATURITY, c.HEDGE_SIZE, c.MODEL, *c.SIGMAS, c.KAPPA],
    [*c.LAMBDAS, *REST],
)(hedge.hedge)
page.view("martingale", "Martingale", [*MAIN, c.KAPPA], REST)(averages.martingale)
page.view("feynman_kac", "Feynman–Kac", [c.PATHS, *MAIN, c.KAPPA], REST)(averages.feynman_kac)
page.view("risk", "Price of risk", [c.SHOW, *MAIN, c.KAPPA], REST)(risk.risk)
page.view("terms", "Four terms", [*MAIN, c.KAPPA, c.R0, c.THETA], [c.SEED])(one_bond.terms)
page.view(
    "life",
    "Par and coupons",
    [c.COUPONS, c.COUPON, c.MATURITY, c.MODEL, *c.SIGMAS, c.KAPPA],
    [*c.LAMBDAS, *REST],
)(one_bond.life)
page.view("affine", "Affine", [*c.AFFINE, c.R0, c.MATURITY], [c.SEED])(affine.affine)
page.view("ckls", "CKLS", [*c.CKLS_SHAPE, c.KAPPA, c.R0, c.THETA, c.MATURITY], [c.SEED])(ckls.ckls)

page.try_this(
    Scenario(
        "The wrong hedge",
        "You sell only 80% of Δ, but trade 256 times a year. How much of the risk is left?",
        options=("Almost none", "About 20%", "About 80%"),
        answer="About 20%",
        settings={"view": "hedge", "hedge_size": 0.8},
        why="Frequent trading only keeps Δ up to date. A fifth of every shock is never cancelled.",
    ),
    Scenario(
        "Prices from history",
        "You know the real κ, θ and σ, and average the discount factor over real-world paths. "
        "With λ = −0.3, your price is…",
        options=("Too low", "Right", "Too high"),
        answer="Too high",
        settings={"view": "risk", "show": "weights", "lam": -0.3},
        why="You get about 66 for a bond worth 57. Investors ask a reward for the risk, so "
        "they pay less. The weights put that in, by counting paths with high rates for more.",
    ),
    Scenario(
        "Long or short",
        "Which earns more per unit of risk, a 3-year bond or a 30-year one?",
        options=("3-year", "The same", "30-year"),
        answer="The same",
        settings={"view": "risk", "show": "returns", "maturity": 30.0},
        why="The long bond has more risk and more excess return, in the same ratio of 0.2. Any "
        "other ratio would make the two-bond hedge a sure profit.",
    ),
    Scenario(
        "Coupon day",
        "A bond pays a coupon of 8 once a year. What does its price do as the coupon is paid?",
        options=("Rises by 8", "Nothing", "Falls by 8"),
        answer="Falls by 8",
        settings={"view": "life", "coupons": "yearly", "coupon": 0.08},
        why="The holder has 8 more in cash and 8 less in the bond, so nobody gains from a date "
        "that everyone knew. Choose continuous coupons, and the jumps merge into a steady flow.",
    ),
    Scenario(
        "Reach the floor",
        "Raise α to 0.04, so that k falls below 1. What does the rate do at its lower bound?",
        options=("Never gets there", "Touches and leaves", "Crosses it"),
        answer="Touches and leaves",
        settings={"view": "affine", "alpha": 0.04},
        why="At the bound the volatility is zero and the drift points up, so the rate cannot "
        "cross. The bond formula still holds, as the cross-check shows.",
    ),
    Scenario(
        "Halve the maturity",
        "In CIR, go from a 6-month bond to a 3-month one. The Choi–Wirjanto error in ln P is "
        "divided by about…",
        options=("2", "4", "32"),
        answer="32",
        settings={"view": "ckls", "gamma": 0.5},
        why="The error is of order 5, and 2⁵ = 32. The same power makes it grow with the maturity.",
    ),
)

page.cross_check(checks.checks)
page.maths(maths.maths)


@page.python
def code(s: State) -> str:
    T, lam = source(s.maturity), source(c.lam(s))
    if s.view == "ckls":
        return (
            "import shortrate_core as sr\n"
            "from shortrate_core.pricing.choi_wirjanto import choi_wirjanto_price\n\n"
            f"model = {source(ckls_model(s))}\n"
            f'print("approximation", choi_wirjanto_price(model, {T}))\n'
            f'print("PDE", sr.pde_bond_price(model, {T}))'
        )
    imports = ["import shortrate_core as sr"]
    if s.view == "affine":
        lines = [
            f"model = {source(c.four_parameter_model(s))}",
            'print("lower bound", model.lower_bound, "k", model.feller_ratio)',
        ]
    else:
        lines = [f"real = {source(affine_model(s))}", f"model = real.risk_neutral(lam={lam})"]
    if s.view == "hedge":
        imports.append("from shortrate_core.pricing.hedging import hedge_ratio")
        lines.append(f'print("hedge ratio", hedge_ratio(model, {T}, {source(s.hedge_maturity)}))')
    elif s.view == "terms":
        imports.append("from shortrate_core.pricing.bond_terms import bond_terms")
        lines.append(f"print(bond_terms(model, {T}))")
    elif s.view == "life" and s.coupons != "none":
        imports.append("from shortrate_core.pricing.coupon_bonds import CouponBond")
        bond = (
            f"CouponBond({T}, {source(s.coupon)}, frequency={source(c.coupon_bond(s).frequency)})"
        )
        lines.append(f'print("with coupons", {bond}.price(model))')
    longer = s.view != "affine" and c.step(s, c.risk_neutral(s)) > c.MONTH
    step = f", max_step={T} / 180" if longer else ""
    lines += [
        f"paths = sr.simulate(model, [0, {T}], {c.n_paths(s)}, seed={s.seed}{step})",
        'print("Monte Carlo", paths.discounts[:, -1].mean())',
        f'print("PDE", sr.pde_bond_price(model, {T}))',
        f'print("formula", model.bond_price({T}))',
    ]
    return "\n".join([*imports, "", *lines])


if __name__ == "__main__":
    page.show()
