"""The Vasicek or CIR model whose zero rates come closest to a curve."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, count, increasing, number, one_of
from shortrate_core.curve import MAX_POINTS, Curve, checked_curve
from shortrate_core.models.cir import CIR
from shortrate_core.models.riccati import Riccati
from shortrate_core.models.vasicek import Vasicek

KAPPA_RANGE = (0.01, 5.0)
MAX_SIGMA = {"vasicek": 0.1, "cir": 0.5}


@dataclass(frozen=True, eq=False)
class BestFit:
    """`errors` are the model's zero rates less the curve's. `at_limit` names parameters that
    ended on the edge of their range."""

    model: Vasicek | CIR
    maturities: Array
    errors: Array
    at_limit: tuple[str, ...]

    @property
    def rms_error(self) -> float:
        return math.sqrt(np.mean(self.errors**2))


def best_fit(
    curve: Curve, maturities: ArrayLike, model: str = "vasicek", *, sigma: float | None = None
) -> BestFit:
    """Least squares on the zero rates over r0, κ, θ and, unless it is given, σ.

    Zero rates are linear in r0 and κθ, and in Vasicek in σ² too. Those are solved exactly, and the
    rest are scanned and then polished from each local minimum of the scan.

    >>> best_fit(Curve.flat(0.04), [1, 2, 5, 10, 30]).rms_error < 1e-9
    True
    """
    T = increasing("maturities", maturities, above=0)
    count("The number of maturities", T.size, at_most=MAX_POINTS)
    number("The longest maturity", T[-1], at_most=200)
    rates = checked_curve(curve).zero_rate(T)
    cir = one_of("model", model, MAX_SIGMA) == "cir"
    held = None if sigma is None else number("sigma", sigma, at_least=0, at_most=10)

    def solve(point: Array) -> tuple[tuple[float, ...], Array]:
        kappa = math.exp(point[0])
        if cir:
            return _cir(T, rates, kappa, math.sqrt(point[1]) if held is None else held)
        return _vasicek(T, rates, kappa, held)

    axes = [np.log(np.geomspace(*KAPPA_RANGE, 14 if cir else 32))]
    if cir and held is None:
        axes.append(np.linspace(0, MAX_SIGMA["cir"], 5) ** 2)
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    costs = np.apply_along_axis(lambda point: np.sum(solve(point)[1] ** 2), -1, grid)
    dips = np.argwhere(costs <= scipy.ndimage.minimum_filter(costs, 3, mode="nearest"))
    starts = [grid[index] for index in sorted(map(tuple, dips), key=lambda i: costs[i])[:3]]
    bounds = [axis[0] for axis in axes], [axis[-1] for axis in axes]
    polished = [
        scipy.optimize.least_squares(
            lambda point: 1e4 * solve(point)[1], start, bounds=bounds, method="dogbox", max_nfev=40
        ).x
        for start in starts
    ]
    parameters, errors = min(map(solve, polished), key=lambda fit: np.sum(fit[1] ** 2))
    limits = {"r0": (0.0,) * cir, "kappa": KAPPA_RANGE, "theta": (0.0,) * cir}
    limits["sigma"] = (0.0, MAX_SIGMA[model]) if held is None else ()
    at_limit = tuple(
        name
        for (name, ends), value in zip(limits.items(), parameters, strict=True)
        if any(abs(value - end) < 1e-6 for end in ends)
    )
    return BestFit((CIR if cir else Vasicek)(*parameters), T, errors, at_limit)


def _vasicek(
    T: Array, rates: Array, kappa: float, sigma: float | None
) -> tuple[tuple[float, ...], Array]:
    riccati = Riccati(kappa, 0.0)
    design = np.column_stack([riccati.B(T), kappa * riccati.integral(T)]) / T[:, None]
    targets = np.column_stack([rates, riccati.square_integral(T) / (2 * T)])
    levels = np.linalg.lstsq(design, targets, rcond=None)[0]
    misfit, per_variance = (design @ levels - targets).T
    if sigma is None:
        size = per_variance @ per_variance
        variance = -(misfit @ per_variance) / size if size > 1e-18 else 0.0
        sigma = min(math.sqrt(max(variance, 0.0)), MAX_SIGMA["vasicek"])
    r0, theta = levels @ [1.0, sigma**2]
    return (r0, kappa, theta, sigma), misfit + sigma**2 * per_variance


def _cir(T: Array, rates: Array, kappa: float, sigma: float) -> tuple[tuple[float, ...], Array]:
    riccati = Riccati(kappa, sigma**2)
    design = np.column_stack([riccati.B(T), kappa * riccati.integral(T)]) / T[:, None]
    levels = scipy.optimize.nnls(design, rates)[0]
    return (levels[0], kappa, levels[1], sigma), design @ levels - rates
