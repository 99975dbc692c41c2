"""The page's chances by independent methods."""

import math

from shortrate_core.methods.feller import feller_holds, prob_touch_zero, simulated_touch_zero
from shortrate_core.methods.first_passage import prob_ever_negative, simulated_ever_negative
from shortrate_core.methods.simulation import SampleMean, sample_mean, simulate
from shortrate_ui.blocks import Check, Method
from shortrate_ui.model_controls import cir_model
from shortrate_ui.state import State
from shortrate_ui.topics.negative_rates import settings as c
from shortrate_ui.units import PER_100, PERCENT, Unit, years

_POINTS = Unit("percentage points", 100, "\u00a0points")


def _counted(name: str, sample: SampleMean, n_paths: int, caveat: str = "") -> Method:
    """A sample that saw no event has no standard error, so a few paths' worth is allowed."""
    return Method(f"{name}, {n_paths:,} paths", sample.value, sample.std_error, 5 / n_paths, caveat)


def gaussian_checks(s: State) -> list[Check]:
    model, date = c.gaussian_model(s), years(s.t)
    ends = simulate(model, [0, s.t], 20_000, s.seed).rates[:, -1]
    on_date = [
        Method("Formula", model.prob_negative(s.t)),
        _counted("Monte Carlo", sample_mean(ends < 0), ends.size),
    ]
    steps = min(max(math.ceil(6 * s.kappa * s.t), math.ceil(8 * s.t), 40), 600)
    bridged = simulated_ever_negative(model, s.t, 4000, s.seed, steps=steps)
    bends = "The bridge takes the curve as smooth within a step, and this one bends or jumps."
    ever = [
        Method("Fokker–Planck equation, absorbed at zero", prob_ever_negative(model, s.t)),
        _counted("Monte Carlo with the bridge correction", bridged, 4000, bends),
    ]
    if not c.fitted(s) and s.kappa * s.theta == 0 and s.r0 > 0:
        ever.append(Method("Reflection: twice the tail", 2 * on_date[0].value, tolerance=5e-4))
    return [
        Check(f"Chance of a negative rate after {date}", PERCENT, on_date, 2, _POINTS),
        Check(f"Chance of a negative rate at some time within {date}", PERCENT, ever, 2, _POINTS),
    ]


def cir_checks(s: State) -> list[Check]:
    model = cir_model(s)
    step = max(1 / 12, s.t / 120)
    price = sample_mean(simulate(model, [0, s.t], 2000, s.seed, max_step=step).discounts[:, -1])
    tail = "The simulation adds up the rate in steps, which are too long for so strong a pull."
    prices = [
        Method("Formula", model.bond_price(s.t)),
        Method("Monte Carlo, 2,000 paths", price.value, price.std_error, 2e-4, tail),
    ]
    found = [Check(f"CIR price of 100 paid after {years(s.t)}", PER_100, prices, 3)]
    if not feller_holds(model):
        touches = [
            Method("Formula", prob_touch_zero(model, s.t)),
            _counted("Monte Carlo", simulated_touch_zero(model, s.t, 4000, s.seed), 4000),
        ]
        name = f"Chance that CIR touches zero within {years(s.t)}"
        found.append(Check(name, PERCENT, touches, 2, _POINTS))
    return found
