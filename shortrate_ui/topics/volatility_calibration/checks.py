"""The cross-check of each tab of the calibration page."""

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.fitting.calibration import Calibration
from shortrate_core.methods.option_pde import pde_swaption
from shortrate_core.pricing.implied import cap_from_vol, swaption_vol
from shortrate_core.pricing.option_paths import exercise_payoffs, swaption_payoffs
from shortrate_core.pricing.swaps import swap_rate
from shortrate_core.pricing.swaptions import swaption
from shortrate_ui.blocks import Check, Method
from shortrate_ui.state import State
from shortrate_ui.topics.monte_carlo import monte_carlo
from shortrate_ui.topics.volatility_calibration import caplets, market
from shortrate_ui.topics.volatility_calibration import settings as c
from shortrate_ui.units import BP, PER_100

# The tabs that rest on the global fit alone.
GLOBAL_VIEWS = ("global", "entangled", "quotes")
_PATHS = 10_000


def cross_check(s: State) -> list[Check]:
    if s.view in GLOBAL_VIEWS:
        return _global_fit(s)
    return _caplets(s) if s.view == "caplets" else _bootstrap(s)


def worst_swaption(fit: Calibration) -> int:
    """The position of the swaption that is fitted worst."""
    return int(np.where([q.kind == "swaption" for q in fit.quotes], abs(fit.errors), -1).argmax())


def _global_fit(s: State) -> list[Check]:
    fit = c.global_fit(s)
    model, quote = fit.model, fit.quotes[worst_swaption(fit)]
    terms = "payer", swap_rate(model, quote.times), quote.times
    # At the money, the normal volatility is a fixed multiple of the price.
    scale = swaption_vol(model, *terms, 1.0)
    methods = [
        Method("The calibration's own formula", fit.vols[worst_swaption(fit)]),
        Method("Jamshidian's decomposition", scale * swaption(model, *terms), None, 1e-7),
        monte_carlo(scale * swaption_payoffs(model, *terms, _PATHS, seed=1), tolerance=1e-7),
    ]
    name = f"The model's volatility for the {quote.name}, quoted at {BP.show(quote.vol, 1)}"
    return [Check(name, BP, methods, 2)]


def _caplets(s: State) -> list[Check]:
    strip = caplets.stripped(s)
    curve, times = strip.curve, strip.times
    flat = next(cap.vol for cap in market.cap_quotes(s) if cap.times[-1] == times[-1])
    cap = (curve, "cap", swap_rate(curve, times), times)
    both = [
        Method("Each caplet at its own volatility", cap_from_vol(*cap, strip.vols)),
        Method("All at the quoted flat volatility", cap_from_vol(*cap, flat)),
    ]
    return [Check("The longest cap that was stripped, per 100", PER_100, both)]


def _bootstrap(s: State) -> list[Check]:
    deal, fit = c.deal(s), c.bootstrapped(s)
    contract = fit.model, deal.side, deal.strike, deal.times
    solved, name = c.solved(s), "The Bermudan under the bootstrap, per 100"
    prices = [Method("Integration from each date to the one before", solved.price)]
    if s.view == "kappa":
        # This tab prices eight more Bermudans, so it leaves the slower grid to the other two.
        payoffs = exercise_payoffs(*contract, solved.boundary, _PATHS // 4, seed=1)
        prices.append(monte_carlo(payoffs, "Exercising at its boundary", tolerance=1e-5))
    else:
        try:
            on_grid = pde_swaption(*contract, bermudan=True, halvings=1)[0]
        except InputError:
            name += ". The pricing equation's grid is too coarse to check it here"
        else:
            near, coarse = 1e-5 + 1e-3 * solved.price, "Its grid is too coarse for these settings."
            prices.append(Method("Pricing equation", on_grid, None, near, coarse))
    quote = fit.quotes[fit.kept[len(fit.kept) // 2]]
    # The side that is out of the money shows its volatility best.
    side = "payer" if deal.strike > swap_rate(deal.curve, quote.times) else "receiver"
    european = (side, deal.strike, quote.times)
    implied = swaption_vol(deal.curve, *european, swaption(fit.model, *european))
    vols = [Method("Quote", quote.vol), Method("Jamshidian's formula", implied, None, 1e-7)]
    return [
        Check(name, PER_100, prices),
        Check(f"The volatility of the {quote.name} under the bootstrap", BP, vols),
    ]
