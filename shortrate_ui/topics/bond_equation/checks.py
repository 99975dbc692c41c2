"""The cross-checks: one bond price by three methods, and then the open tab's own number."""

from shortrate_core.methods.affine_bound import height_above_bound
from shortrate_core.methods.bond_pde import pde_curve
from shortrate_core.methods.feller import feller_holds, prob_touch_zero, simulated_touch_zero
from shortrate_core.methods.girsanov import price_of_risk
from shortrate_core.methods.simulation import SampleMean, sample_mean, simulate
from shortrate_core.methods.stationary import stationary_density
from shortrate_core.methods.yield_odes import numerical_price_slope
from shortrate_core.models.affine import AffineModel
from shortrate_core.pricing.bond_terms import bond_terms, ito_excess_return
from shortrate_core.pricing.choi_wirjanto import choi_wirjanto_price
from shortrate_core.pricing.hedging import hedge_ratio
from shortrate_core.pricing.yield_curve import bond_volatility
from shortrate_ui.blocks import Check, Method
from shortrate_ui.model_controls import affine_model, ckls_model
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import settings as c
from shortrate_ui.topics.bond_equation.affine import affine_sample
from shortrate_ui.topics.bond_equation.averages import (
    COARSE_GRID,
    RARE_PATHS,
    simulated_price,
    solved_surface,
)
from shortrate_ui.topics.bond_equation.ckls import solved_prices
from shortrate_ui.topics.bond_equation.risk import FAINT, weighted_paths
from shortrate_ui.units import PER_100, PERCENT, PLAIN, num, years

_PDE_WORK = 800_000


def checks(s: State) -> list[Check]:
    if s.view == "ckls":
        return _ckls(s)
    model = c.four_parameter_model(s) if s.view == "affine" else c.risk_neutral(s)
    with c.within_reach(s, model):
        return _affine_model_checks(s, model)


def _affine_model_checks(s: State, model: AffineModel) -> list[Check]:
    exact = model.bond_price(s.maturity)
    if s.view == "affine":
        mean, step = affine_sample(s).price, c.MONTH
    else:
        mean, step = simulated_price(s, model), c.step(s, model)
    solved = pde_curve(model, [s.maturity], tolerance=1e-5, max_work=_PDE_WORK).prices[0]
    methods = [
        Method("Formula", exact),
        Method("PDE", solved, None, 1e-5 * exact, COARSE_GRID),
        _simulated(f"Monte Carlo, {c.n_paths(s):,} paths", mean, model, step),
    ]
    if s.view == "risk" and s.show == "weights":
        paths, weights = weighted_paths(s)
        mean = sample_mean(weights * paths.discounts[:, -1])
        methods.append(_simulated("Real-world paths with Girsanov weights", mean, model))
    own = {"hedge": _hedge, "risk": _risk, "terms": _terms, "life": _coupons, "affine": _affine}
    return [_price_check(s, methods), *(own[s.view](s, model) if s.view in own else [])]


def _price_check(s: State, methods: list[Method]) -> Check:
    return Check(f"The {num(s.maturity)}-year zero-coupon bond, per 100", PER_100, methods)


def _simulated(name: str, mean: SampleMean, model: AffineModel, step: float = c.MONTH) -> Method:
    # The trapezoid rule errs by about the change in the drift, times Δt²/12.
    stepping = (1e-5 + abs(model.drift(model.r0)) * step**2 / 6) * mean.value
    return Method(name, mean.value, mean.std_error, stepping, RARE_PATHS)


def _hedge(s: State, model: AffineModel) -> list[Check]:
    maturities = s.maturity, s.hedge_maturity
    first, second = (numerical_price_slope(model, T) for T in maturities)
    ratio = hedge_ratio(model, *maturities)
    methods = [
        Method("Formula", ratio),
        Method("Slopes of two numerical solutions", first / second, None, 1e-7 * ratio),
    ]
    return [Check("The hedge ratio Δ today", PLAIN, methods)]


def _risk(s: State, model: AffineModel) -> list[Check]:
    real = affine_model(s)
    if real.volatility(s.r0) < FAINT:
        return []
    methods = [Method("−λ(r₀)", -price_of_risk(real, c.lam(s)))]
    for T in (s.maturity / 10, s.maturity):
        ratio = ito_excess_return(real, model, T) / bond_volatility(model, T)
        methods.append(Method(f"Itô's lemma for the {c.bond_name(T)}", round(ratio, 8), None, 1e-3))
    return [Check("Excess return per unit of risk", PLAIN, methods)]


def _terms(s: State, model: AffineModel) -> list[Check]:
    surface, terms = solved_surface(model, s.maturity), bond_terms(model, s.maturity)
    solved = model.volatility(s.r0) ** 2 / 2 * surface.price(s.r0, derivative=2)
    methods = [
        Method("Formula", terms.diffusion),
        Method(
            "Curvature of the PDE solution",
            solved,
            None,
            1e-9 + 2e-3 * terms.diffusion,
            COARSE_GRID,
        ),
    ]
    return [Check("The diffusion term today, per 100 a year", PER_100, methods)]


def _coupons(s: State, model: AffineModel) -> list[Check]:
    bond = c.coupon_bond(s)
    if bond.coupon == 0:
        return []
    exact, simulated = bond.price(model), bond.simulated_price(model, c.N_PATHS, s.seed)
    methods = [
        Method("Formula, payment by payment", exact),
        Method("PDE", bond.pde_price(model), None, 1e-5 * exact, COARSE_GRID),
        _simulated("Monte Carlo of the discounted payments", simulated, model),
    ]
    return [Check("The coupon bond, per 100", PER_100, methods)]


def _affine(s: State, model: AffineModel) -> list[Check]:
    if s.alpha == s.beta == 0 or model.feller_ratio < 1e-9:
        return []
    law = "Shifted gamma law" if s.alpha else "Normal law"
    solved = stationary_density(model).quantile(0.9)
    spike = "The limit is too sharp a spike at the bound for the quadrature."
    methods = [
        Method(law, model.stationary_law().quantile(0.9)),
        Method("Steady Fokker–Planck equation, by quadrature", solved, None, 1e-5, spike),
    ]
    found = [Check("The 90th percentile of the limit", PERCENT, methods)]
    if s.alpha and not feller_holds(height := height_above_bound(model)):
        touched = simulated_touch_zero(height, s.maturity, c.N_PATHS, s.seed)
        methods = [
            Method("Formula", prob_touch_zero(height, s.maturity)),
            Method("Monte Carlo", touched.value, touched.std_error, 3 / c.N_PATHS),
        ]
        quantity = f"The chance of touching the bound within {years(s.maturity)}"
        found.append(Check(quantity, PERCENT, methods, 2, PERCENT))
    return found


def _ckls(s: State) -> list[Check]:
    model = ckls_model(s)
    short, solved = solved_prices(model, s.maturity)
    step = min(c.MONTH, 0.25 / max(s.kappa, 1e-9))
    mean = sample_mean(
        simulate(model, [0, s.maturity], 1000, s.seed, max_step=step).discounts[:, -1]
    )
    stepping = (1e-4 + abs(model.drift(s.r0)) * step**2 / 6) * solved
    coarse = "Monthly steps are too long for this volatility, or rare paths carry the price."
    prices = [
        Method("PDE", solved),
        Method("Monte Carlo, 1,000 paths", mean.value, mean.std_error, stepping, coarse),
    ]
    rough = "It is an approximation, and the variance changes too fast here even for a year."
    one_year = [
        Method("PDE", short),
        Method("Choi–Wirjanto", choi_wirjanto_price(model, 1), None, 1e-5, rough),
    ]
    return [_price_check(s, prices), Check("The 1-year bond, per 100", PER_100, one_year, 6)]
