"""An experiment: simulate histories from a known Vasicek model, and estimate it from each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shortrate_core.checks import Array, InputError, count, generator, number, shown
from shortrate_core.fitting.moves import MIN_MOVES, Moves
from shortrate_core.fitting.nowman import regress
from shortrate_core.methods.simulation import MAX_STEPS, simulate
from shortrate_core.models.vasicek import Vasicek

MAX_HISTORIES, MAX_DRAWS = 20_000, 200_000_000
_BATCH_DRAWS = 2_000_000


@dataclass(frozen=True, eq=False)
class Refits:
    """One estimate for each history."""

    kappas: Array
    sigmas: Array


def refit(
    model: Vasicek,
    span: float,
    dt: float,
    histories: int,
    seed: int | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Refits:
    """Each history starts at the model's r0, lasts `span` years and is read every `dt` years."""
    if not isinstance(model, Vasicek) or model.sigma == 0:
        raise InputError(f"model is {shown(model)}. Give a Vasicek model with σ above 0.")
    steps = round(number("span", span, above=0, at_most=1e4) / number("dt", dt, at_least=1e-8))
    count("span / dt", steps, at_least=MIN_MOVES, at_most=MAX_STEPS)
    histories = count("histories", histories, at_most=min(MAX_HISTORIES, MAX_DRAWS // steps))
    rng, rows = generator(seed), np.arange(steps + 1)
    batch = min(_BATCH_DRAWS // steps, 250)
    found: list[tuple[float, float]] = []
    while len(found) < histories:
        size = min(batch, histories - len(found))
        paths = simulate(model, rows * dt, size, int(rng.integers(2**63))).rates
        for path in np.ascontiguousarray(paths):
            fit = regress(Moves(path[:-1], path[1:], dt, rows[1:]), 0.0)
            found.append((-fit.beta, fit.sigma))
        progress(len(found) / histories)
    return Refits(*np.array(found).T)


def kappa_bias(kappa: float, span: float, dt: float) -> float:
    """The mean error in the estimate of κ, to first order in 1/span. It is about 4/span.

    The estimate of b = e^(−κ·dt) from n moves has bias −(1 + 3b)/n and variance (1 − b²)/n.
    Expanding κ = −ln(b)/dt to second order gives this. It needs κ·span well above 1.
    """
    growth = np.exp(number("kappa", kappa, at_least=0) * number("dt", dt, above=0))
    return float(2.5 + growth + growth**2 / 2) / number("span", span, above=0)
