"""What a finite time step does to a simulation of an affine model."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, generator, increasing, number, one_of
from shortrate_core.decay import loading
from shortrate_core.laws import NormalLaw
from shortrate_core.methods.simulation import MAX_DRAWS, MAX_STEPS, SampleMean, sample_mean
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.vasicek import Vasicek

SCHEMES = ("exact", "euler", "floored")


def euler_law(model: Vasicek, times: ArrayLike) -> NormalLaw:
    """The law of the rate after Euler steps through `times`, which start today."""
    times = increasing("times", times, at_least=0)
    mean, variance = np.full(times.size, model.r0), np.zeros(times.size)
    with np.errstate(all="ignore"):
        for i, dt in enumerate(np.diff(times)):
            kept = 1 - model.kappa * dt
            mean[i + 1] = model.theta + kept * (mean[i] - model.theta)
            variance[i + 1] = kept**2 * variance[i] + model.sigma**2 * dt
    _require_bounded(mean, variance)
    return NormalLaw(mean, variance)


@dataclass(frozen=True)
class SteppedBond:
    """A simulated bond price, and the share of paths that some step took below the lower bound."""

    price: SampleMean
    overshot: float


@np.errstate(over="ignore", invalid="ignore")
def stepped_bond_price(
    model: AffineModel, T: float, steps: int, scheme: str, n_paths: int, seed: int | None = None
) -> SteppedBond:
    """The average discount factor over equal steps, with ∫r by the trapezoid rule.

    "euler" keeps a value below the lower bound, where it has no volatility, and "floored" lifts it
    to the bound. The gains of a hedge against each shock are subtracted. They average to zero
    under every scheme, so they take away most of the noise and none of the bias.
    """
    one_of("scheme", scheme, SCHEMES)
    steps = count("steps", steps, at_most=MAX_STEPS)
    n_paths = count("n_paths", n_paths, at_least=2, at_most=min(MAX_DRAWS // steps, 10**7))
    times, rng = np.linspace(0, number("T", T, above=0), steps + 1), generator(seed)
    dt, B, log_A = times[1], model.B(T, times), model.log_A(T, times)
    drift_time = loading(model.coefficients.gamma, dt) if scheme == "exact" else dt

    r: Array = np.full(n_paths, model.r0)
    integral, hedge, overshot = np.zeros(n_paths), np.zeros(n_paths), np.zeros(n_paths, bool)
    for i in range(steps):
        normals, expected = rng.standard_normal(n_paths), r + model.drift(r) * drift_time
        if scheme == "exact":
            new = model.exact_step(r, 0.0, dt, normals, rng)
        else:
            new = expected + model.volatility(r) * math.sqrt(dt) * normals
        exposure = B[i + 1] + dt / 2
        value = np.exp(log_A[i + 1] - integral - r * dt / 2 - exposure * expected)
        hedge -= value * exposure * (new - expected)
        overshot |= new < model.lower_bound
        if scheme == "floored":
            new = np.maximum(new, model.lower_bound)
        integral += (r + new) * dt / 2
        r = new
    hedged = np.exp(-integral) - hedge
    _require_bounded(hedged, r)
    return SteppedBond(sample_mean(hedged), float(overshot.mean()))


def _require_bounded(*results: Array) -> None:
    if not all(np.abs(values).max() < 1e150 for values in results):
        raise InputError(
            "The simulation grows beyond floating point, as Euler steps longer than 2/κ do. "
            "Take more steps or a shorter horizon."
        )
