"""Each tab's key number by two methods, and the Python that reproduces it."""

from shortrate_core.methods.simulation import simulate
from shortrate_core.pricing.smile import caplet_smile, hull_white_smile
from shortrate_ui.blocks import Check, Method
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.monte_carlo import monte_carlo
from shortrate_ui.topics.stochastic_volatility import settings as c
from shortrate_ui.topics.stochastic_volatility.smiles import require_readable
from shortrate_ui.units import BP, PER_100, Unit, num, pct, years

_RARE = "Rare paths with a high volatility carry part of the answer."
_BOND_PATHS = 1000


def cross_check(s: State) -> list[Check]:
    return [{"fit": _bond, "tails": _variance}.get(s.view, _volatility)(s)]


def _volatility(s: State) -> Check:
    model, caplet = c.sabr(s), ([c.forward(s)], s.expiry, s.expiry + c.TENOR)
    best, step = caplet_smile(model, *caplet, c.PATHS, s.seed), min(s.expiry / 32, 0.125)
    plain = caplet_smile(model, *caplet, c.PATHS, c.fresh_seed(s), reduction="none", max_step=step)
    require_readable(best, plain)
    name = "Plain, on fresh paths with half the step"
    methods = [
        Method("Monte Carlo with variance reduction", best.vols[0], best.vol_errors[0]),
        Method(name, plain.vols[0], plain.vol_errors[0], caveat=_RARE),
    ]
    if c.is_hull_white(s):
        exact = hull_white_smile(model.hull_white, *caplet)
        methods.append(Method("Hull–White formula", exact.vols[0]))
    values = f"χ = {num(s.chi)}, β = {num(s.beta)} and α = {pct(s.alpha, 0)}"
    return Check(f"The normal volatility at the forward rate, with {values}", BP, methods, 2)


def _bond(s: State) -> Check:
    model = c.sabr(s)
    paths = simulate(model, [0, c.BOND], _BOND_PATHS, c.fresh_seed(s))
    methods = [
        Method("Today's curve", model.curve.discount(c.BOND)),
        monte_carlo(paths.discounts[:, -1], "Plain Monte Carlo", caveat=_RARE),
    ]
    return Check("The 10-year bond, per 100", PER_100, methods, 3)


def _variance(s: State) -> Check:
    model = c.sabr(s)
    x = model.surprise_paths([0, s.expiry], c.PATHS, c.fresh_seed(s)).rates[:, -1]
    missed = "The ceiling, and paths too rare to be drawn, take some of the variance away."
    methods = [
        Method("Formula, without a ceiling", model.variance_without_ceiling(s.expiry)),
        monte_carlo(x**2, "Plain Monte Carlo", caveat=missed),
    ]
    quantity = f"The variance of the rate in {years(s.expiry)}, in percentage points squared"
    return Check(quantity, Unit("", 1e4), methods, 3)


def python(s: State) -> str:
    model, start = c.sabr(s), source(s.expiry)
    if s.view == "fit":
        use = f"""
paths = sr.simulate(model, [0, 10], n_paths={_BOND_PATHS}, seed={c.fresh_seed(s)})
print("simulated bond", paths.discounts[:, -1].mean())
print("today's curve", curve.discount(10))"""
    elif s.view == "tails":
        use = f"""
x = model.surprise_paths([0, {start}], n_paths={c.PATHS}, seed={c.fresh_seed(s)}).rates[:, -1]
print("simulated variance", (x**2).mean())
print("formula", model.variance_without_ceiling({start}))"""
    else:
        use = f"""
start, end = {start}, {source(s.expiry + c.TENOR)}
forward = (curve.discount(start) / curve.discount(end) - 1) / (end - start)
smile = sr.caplet_smile(model, [forward], start, end, n_paths={c.PATHS}, seed={s.seed})
print("standard error", smile.vol_errors[0])
print("normal volatility", smile.vols[0])"""
    setup = f"curve = {source(model.curve)}\nmodel = {source(model)}"
    return f"import shortrate_core as sr\n\n{setup}{use}"
