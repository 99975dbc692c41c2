"""Whether and when a CIR rate touches zero. Throughout, ν = 2κθ/σ² is the Feller ratio.

CIR is a squared Bessel process of dimension 2ν, shrunk by e^(−κt) and run on another clock. So
the time at which it first reaches zero has a closed form, and so has its bridge.
"""

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from shortrate_core.checks import Array, InputError, Values, generator, number, numbers, shown
from shortrate_core.decay import loading, remaining
from shortrate_core.methods.simulation import Paths, SampleMean, sample_mean, simulate
from shortrate_core.models.cir import CIR


def feller_holds(model: CIR) -> bool:
    """Whether 2κθ ≥ σ². A tie that rounding has spoilt still counts."""
    if not isinstance(model, CIR):
        raise InputError(f"model is {shown(model)}. Give a CIR model.")
    return model.feller_ratio >= 1 - 1e-12


def critical_sigma(model: CIR) -> float:
    """√(2κθ): the highest σ at which the Feller condition holds."""
    return float(np.sqrt(2 * model.kappa * model.theta))


def prob_touch_zero(model: CIR, t: ArrayLike) -> Values:
    """The chance that the rate has been at zero at some time up to t. A start at zero counts.

    It is 0 for ν ≥ 1, and otherwise Q(1 − ν, 2κr₀/(σ²(e^(κt) − 1))), where Q is the regularised
    upper incomplete gamma function.

    >>> round(float(prob_touch_zero(CIR(0.01, 0.3, 0.03, 0.2), 3)), 4)
    0.6895
    """
    t = numbers("t", t, at_least=0)
    if feller_holds(model) or model.r0 == 0:
        return np.full(t.shape, float(model.r0 == 0))[()]
    with np.errstate(divide="ignore"):
        distance = model.r0 * remaining(model.kappa, t) / (2 * _scale(model, t))
    return scipy.special.gammaincc(1 - model.feller_ratio, distance)


def simulated_touch_zero(model: CIR, t: float, n_paths: int, seed: int | None = None) -> SampleMean:
    """The same chance by Monte Carlo: r(t) is drawn exactly, and the bridge does the rest."""
    t = number("t", t, above=0)
    return sample_mean(_bridge_chances(model, simulate(model, [0, t], n_paths, seed, max_step=t)))


def draw_touches(model: CIR, paths: Paths, seed: int | None = None) -> NDArray[np.bool_]:
    """Whether each path touched zero within each step, drawn given the two ends of the step."""
    chances = _bridge_chances(model, paths)
    # `simulate` has used the seed's own stream and its first child.
    return generator(seed).spawn(2)[1].random(chances.shape) < chances


def _scale(model: CIR, t: Array) -> Values:
    return model.sigma**2 * loading(model.kappa, t) / 4


def _bridge_chances(model: CIR, paths: Paths) -> Array:
    """1 − I_q(z)/I_(−q)(z) for each step, with I the modified Bessel function and q = 1 − ν."""
    start, end, dt = paths.rates[:, :-1], paths.rates[:, 1:], np.diff(paths.times)
    if feller_holds(model):
        return (start == 0).astype(float)
    q = 1 - model.feller_ratio
    z = np.sqrt(start * remaining(model.kappa, dt) * end) / _scale(model, dt)
    safe = np.clip(z, 1e-150, 1e3)
    avoided = scipy.special.ive(q, safe) / scipy.special.ive(-q, safe)
    return np.where(z > 0, np.maximum(1 - avoided, 0.0), 1.0)
