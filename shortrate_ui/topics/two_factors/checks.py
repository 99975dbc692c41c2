"""Each tab's key number by two methods, and the Python that reproduces it."""

import math

import numpy as np

from shortrate_core.fitting.components import components_of
from shortrate_core.models.two_factor.base import FactorPaths, factor_paths
from shortrate_core.pricing.two_factor_risk import forward_rate_volatility, yield_covariance
from shortrate_ui.blocks import Check, Method
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.monte_carlo import monte_carlo
from shortrate_ui.topics.two_factors import convergence, equation, history, options
from shortrate_ui.topics.two_factors import settings as c
from shortrate_ui.units import BP, PER_100, PERCENT, PLAIN

_PATHS = 2000
_SIMULATED = f"Monte Carlo, {_PATHS:,} paths"
_INSTANT = 1e-6
_STEP = 1 / 6


def cross_check(s: State) -> list[Check]:
    if c.family(s) == "ckls":
        return _ckls(s)
    own = {"one": _shares, "correlation": _correlation, "hump": _hump, "pde": _derived}
    return (own | {"options": options.checks}).get(s.view, _bond)(s)


def _shares(s: State) -> list[Check]:
    found = history.components(s)
    methods = [
        Method("Eigenvalues of the covariance matrix", found.shares[0]),
        Method("Repeated squaring of that matrix", found.leading_share_by_iteration()),
    ]
    return [Check("The first component's share of the variance", PERCENT, methods, 4, PERCENT)]


def _bond(s: State) -> list[Check]:
    model = c.affine_model(s)
    paths = factor_paths(model, [0, c.DATE, c.BOND], _PATHS, s.seed, max_step=_STEP)
    later = model.bond_price(c.BOND, c.DATE, paths.x[:, 1], paths.y[:, 1])
    # CIR factors are integrated by the trapezoid rule, whose error shows when they barely vary.
    slack = 1e-3 if c.family(s) in ("cir", "shifted") else 1e-10
    methods = [
        Method("Formula", model.bond_price(c.BOND)),
        monte_carlo(paths.discounts[:, 2], tolerance=slack),
        monte_carlo(paths.discounts[:, 1] * later, "With the formula from year 5", tolerance=slack),
    ]
    return [Check("The 10-year bond, per 100", PER_100, methods, 3)]


def _instant(s: State) -> FactorPaths:
    return factor_paths(c.hull_white(s), [0, _INSTANT], _PATHS, s.seed)


def _correlation(s: State) -> list[Check]:
    model, paths, tau = c.hull_white(s), _instant(s), np.array([0.25, 10.0])
    exact = components_of(yield_covariance(model, tau)).correlation[0, 1]
    yields = model.zero_rate(_INSTANT + tau, _INSTANT, paths.x[:, 1:], paths.y[:, 1:])
    sampled = components_of(np.cov(yields.T)).correlation[0, 1]
    methods = [
        Method("Formula", exact),
        Method(_SIMULATED, sampled, (1 - sampled**2) / math.sqrt(_PATHS), 1e-6),
    ]
    return [Check("The correlation of the 3-month and 10-year yields", PLAIN, methods)]


def _hump(s: State) -> list[Check]:
    model, paths = c.hull_white(s), _instant(s)
    forwards = model.forward_rate(_INSTANT + 2, _INSTANT, paths.x[:, 1], paths.y[:, 1])
    sampled = float(forwards.std(ddof=1)) / math.sqrt(_INSTANT)
    methods = [
        Method("Formula", forward_rate_volatility(model, 2.0)),
        Method(_SIMULATED, sampled, sampled / math.sqrt(2 * _PATHS), 1e-7),
    ]
    return [Check("Today's volatility of the forward rate 2 years ahead", BP, methods, 2)]


def _ckls(s: State) -> list[Check]:
    model = c.convergence_ckls(s)
    yields, errors, _ = convergence.simulated(model, s.seed)
    found = []
    for T in (1.0, 10.0):
        i = convergence.MATURITIES.index(T)
        drift = "The volatilities change with the rates, and this approximation ignores that."
        methods = [
            Method(f"Monte Carlo, {convergence.PATHS} paths", yields[i], errors[i]),
            Method("Volatilities frozen", model.frozen().zero_rate(T), None, 1e-6, drift),
        ]
        found.append(Check(f"The {T:g}-year domestic yield", PERCENT, methods))
    return found


def _derived(s: State) -> list[Check]:
    methods = [
        Method("Formula", c.affine_model(s).zero_rate(s.owned)),
        Method("Derived by SymPy", equation.derived_yield(s)),
    ]
    return [Check("The yield of the bond that you own", PERCENT, methods, 6)]


def python(s: State) -> str:
    if s.view == "one":
        months = history.rows(s)
        return f"""
import numpy as np
import shortrate_core as sr

curves = sr.us_zero_curves()
yields = np.column_stack(list(curves.columns.values()))[{months.start}:{months.stop}]
components = sr.principal_components(yields, curves.dt)
print("share of the first", components.shares[0])
"""
    family = c.family(s)
    model = c.convergence_ckls(s) if family == "ckls" else c.affine_model(s)
    curve = f"curve = {source(chosen_curve(s))}\n" * (family in ("hull_white", "shifted"))
    return f"import shortrate_core as sr\n\n{curve}model = {source(model)}\n{_use(s)}"


def _use(s: State) -> str:
    if c.family(s) == "ckls":
        return (
            f"maturities = {source(convergence.MATURITIES)}\n"
            f"yields, errors = model.simulated_zero_rates(maturities, {convergence.PATHS}, "
            f'seed={s.seed})\nprint("one year", yields[1])'
        )
    match s.view:
        case "correlation":
            return (
                "C = sr.yield_covariance(model, [0.25, 10])\n"
                'print("correlation", C[0, 1] / (C[0, 0] * C[1, 1]) ** 0.5)'
            )
        case "hump":
            return 'print("volatility", sr.forward_rate_volatility(model, 2))'
        case "options":
            return (
                f"times = [{source(s.expiry)} + year for year in range({s.tenor + 1})]\n"
                "strike = sr.swap_rate(model, times)\n"
                'print("cap", sr.cap(model, strike, times))\n'
                'print("swaption", sr.swaption(model, "payer", strike, times))'
            )
        case "pde":
            return (
                f"hedge = sr.bond_hedge(model, {source(s.owned)}, {source([s.hedge1, s.hedge2])})\n"
                f'print("amounts", hedge.amounts)\nprint("yield", model.zero_rate({s.owned:g}))'
            )
    return (
        f"paths = sr.simulate(model, [0, 5, 10], n_paths={_PATHS}, seed={s.seed}, max_step=1 / 6)\n"
        'print("simulated", paths.discounts[:, -1].mean())\n'
        'print("formula", model.bond_price(10))'
    )
