"""Bond prices in any one-factor model, from ∂P/∂t + ½σ² ∂²P/∂x² + μ ∂P/∂x − rP = 0, P(T) = 1."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import (
    Array,
    InputError,
    Values,
    count,
    exponential,
    increasing,
    number,
    numbers,
    shown,
)
from shortrate_core.methods.bond_scheme import Mesh, backward, forward
from shortrate_core.methods.grid import Stretch, factor_grid
from shortrate_core.models.base import OneFactorModel

TOLERANCE = 1e-6
MAX_MATURITY = 1_000.0
MAX_MATURITIES = 2_000
MAX_WORK = 3_000_000
_UNUSABLE = 1e-3
_CELLS = 40
_STEPS = 8
_MARGIN = 0.4


@dataclass(frozen=True, eq=False)
class PDECurve:
    """Today's bond prices. `errors` estimates the relative error of each, on the safe side."""

    maturities: Array
    prices: Array
    zero_rates: Array
    errors: Array


@dataclass(frozen=True, eq=False)
class BondSurface:
    """P(t, T) for one bond: `prices[i, j]` is its value at `times[i]` if the rate is `rates[i, j]`.

    `today` is the price at r0, and `error` estimates its relative error. `cells` counts the whole
    grid, whose margins are left out here.
    """

    times: Array
    rates: Array
    prices: Array
    today: float
    error: float
    cells: int

    def price(self, r: ArrayLike, t: float = 0.0, derivative: int = 0) -> Values:
        """P, or its first or second derivative in r, interpolated between the nodes and times."""
        t = number("t", t, at_least=0, at_most=self.times[-1])
        derivative = count("derivative", derivative, at_least=0, at_most=2)
        i = min(int(np.searchsorted(self.times, t, side="right")), self.times.size - 1)
        share = (t - self.times[i - 1]) / (self.times[i] - self.times[i - 1])
        rates, prices = (a[i - 1] + share * (a[i] - a[i - 1]) for a in (self.rates, self.prices))
        r = numbers("r", r, at_least=rates[0], at_most=rates[-1])
        # Next to a lower bound the nodes are so close that rounding would swamp a derivative.
        apart = np.unique(np.floor((rates - rates[0]) / 1e-5), return_index=True)[1]
        return scipy.interpolate.CubicSpline(rates[apart], prices[apart])(r, derivative)[()]


def pde_bond_price(model: OneFactorModel, T: ArrayLike) -> Values:
    """Today's value of 1 paid at T, from the pricing equation. Any number of T take one solve.

    >>> from shortrate_core.models.vasicek import Vasicek
    >>> round(float(pde_bond_price(Vasicek(0.01, 0.3, 0.03, 0.02), 10)), 6)
    0.798666
    """
    T = numbers("T", T, at_least=0, at_most=MAX_MATURITY)
    if T.size == 0:
        return np.ones_like(T)
    curve = pde_curve(model, np.unique(T))
    if curve.errors.max() > _UNUSABLE:
        raise _unsettled(T.max())
    return curve.prices[np.searchsorted(curve.maturities, T)]


def pde_curve(
    model: OneFactorModel,
    maturities: ArrayLike,
    *,
    tolerance: float = TOLERANCE,
    max_work: int = MAX_WORK,
) -> PDECurve:
    """The whole yield curve, with an estimate of its error.

    The scheme is of second order, so two grids extrapolate to a much better price. The grid is
    halved until two such prices agree to `tolerance`, or until its cells times its time
    steps would pass `max_work`.
    """
    T = increasing("maturities", maturities, at_least=0)
    numbers("A maturity", T, at_most=MAX_MATURITY)
    count("The number of maturities", T.size, at_most=MAX_MATURITIES)
    tolerance = number("tolerance", tolerance, at_least=1e-12)
    max_work = count("max_work", max_work, at_most=MAX_WORK)
    _require_one_factor(model)
    later = T > 1e-9
    logs, errors = -model.r0 * T, np.zeros(T.size)
    if later.any():
        mesh, _ = first_mesh(model, T[later])
        logs[later], errors[later] = _extrapolated(model, mesh, T[later], tolerance, max_work)
        logs[later] -= model.shift_integral(T[later])
    zero_rates = np.where(later, -logs / np.where(later, T, 1.0), model.r0)
    return PDECurve(T, exponential("The bond price", logs), zero_rates, errors)


def solve_bond_pde(
    model: OneFactorModel, T: float, *, halvings: int = 2, cover: ArrayLike = ()
) -> BondSurface:
    """One bond's price at every time and rate of a grid, solved backwards from P = 1 at T.

    The grid spans the rates that the model can reach by T, and any starting rates in `cover`.
    Each of the `halvings` halves both steps, and cuts the error by four. Nothing is extrapolated.
    """
    _require_one_factor(model)
    T = number("T", T, at_least=1e-9, at_most=MAX_MATURITY)
    halvings = count("halvings", halvings, at_most=6)
    lowest = model.short_rate(model.factor.lower_bound, 0.0)
    starts = numbers("cover", cover, at_least=lowest, at_most=100).ravel()
    wanted = model.factor_value(starts, 0.0) if starts.size else starts
    mesh, (low, high) = first_mesh(model, np.array([T]), numbers("cover", wanted))
    mesh, _, cut_off = _wide_enough(model, mesh, np.array([T]), TOLERANCE, MAX_WORK)
    if mesh.work * 4**halvings > MAX_WORK:
        raise InputError(f"halvings is {halvings}, over the limit on work here. Use fewer.")
    for _ in range(halvings):
        coarse, mesh = mesh, mesh.halved()
    with np.errstate(all="ignore"):
        values = backward(model, mesh)
    today = float(values[0] @ mesh.weights_at(model.factor.initial))
    if not (today > 0 and np.isfinite(values).all()):
        raise _unsettled(T)
    error = abs(math.log(today) - _log_prices(model, coarse, np.array([T]))[0]) / 3 + cut_off[0]

    first, last = np.searchsorted(mesh.nodes, [low, high])
    kept, times = slice(max(first - 1, 0), last + 1), mesh.clock
    shift = exponential("The bond price", model.shift_integral(times) - model.shift_integral(T))
    rates = np.array([model.short_rate(mesh.nodes[kept], t) for t in times])
    prices = values[:, kept] * shift[:, None]
    return BondSurface(times, rates, prices, today * float(shift[0]), float(error), mesh.cells)


def _require_one_factor(model: object) -> None:
    if not isinstance(model, OneFactorModel):
        raise InputError(f"model is {shown(model)}. Give a one-factor model, such as Vasicek.")


def first_mesh(
    model: OneFactorModel, maturities: Array, cover: ArrayLike = ()
) -> tuple[Mesh, tuple[float, float]]:
    """A coarse mesh, and the range of the factor that it holds within its margins."""
    process, x0 = model.factor, model.factor.initial
    reach = factor_grid(process, maturities[-1], 41).nodes
    width = max((reach[30] - reach[10]) / 2, 0.01)
    stretch = Stretch(x0, width, process.lower_bound)
    held = np.concatenate([reach, [x0 - width / 2, x0 + width / 2], np.asarray(cover)])
    low, high = np.clip([held.min(), held.max()], *stretch.ends)
    lowest, highest = stretch(stretch.ends)
    near_bound = low - process.lower_bound < x0 - low + width
    first = lowest if near_bound else max(stretch(low) - _MARGIN, lowest)
    last = min(stretch(high) + _MARGIN, highest)

    # A step must be short beside 1/|r|, where negative rates make the price grow.
    fastest = max(abs(model.factor_rate(x0, 0.0)), -model.factor_rate(low, 0.0), 0.1)
    steady = process.time_homogeneous and model.rate_is_linear
    longest = max(min(0.4 / fastest, math.inf if steady else 0.5), maturities[-1] / 1000)
    breaks = [b for b in process.breaks if 0 < b < maturities[-1]]
    marks = np.unique([0.0, *maturities, *breaks])
    cuts = np.ceil(np.diff(marks) / np.minimum(marks[1:] / _STEPS, longest) - 1e-9).clip(1)
    ends = np.append(0, cuts.cumsum())
    clock = np.interp(np.arange(ends[-1] + 1), ends, marks)
    cells = max(_CELLS, math.ceil(3 * (last - first)))
    return Mesh(stretch, float(first), float(last), cells, clock), (low, high)


def _log_prices(model: OneFactorModel, mesh: Mesh, maturities: Array) -> Array:
    """ln P before the shift. It is NaN where the mesh is too coarse to give a positive price."""
    with np.errstate(all="ignore"):
        logs = np.log(forward(model, mesh)[np.searchsorted(mesh.clock, maturities)])
    return np.where(np.isfinite(logs), logs, np.nan)


def _wide_enough(
    model: OneFactorModel, mesh: Mesh, maturities: Array, tolerance: float, max_work: int
) -> tuple[Mesh, Array, Array]:
    """A mesh whose ends no longer matter, ln P on it, and what wider ends would change.

    Discounting gives weight to low rates that the process itself hardly ever reaches.
    """
    for attempts_left in (2, 1, 0):
        wider = mesh.widened(_MARGIN)
        logs = _log_prices(model, mesh, maturities)
        change = np.abs(_log_prices(model, wider, maturities) - logs)
        if change.max() <= tolerance / 10 or not attempts_left:
            break
        # A large change comes from cells too coarse for the price's growth at negative rates.
        too_coarse = not change.max() < _UNUSABLE and 64 * mesh.work <= max_work
        mesh = mesh.halved() if too_coarse else wider
    if np.isnan(change).any():
        raise _unsettled(maturities[-1])
    return mesh, logs, change


def _extrapolated(
    model: OneFactorModel, mesh: Mesh, maturities: Array, tolerance: float, max_work: int
) -> tuple[Array, Array]:
    """ln P before the shift, by Richardson extrapolation, and its error."""
    mesh, coarse, cut_off = _wide_enough(model, mesh, maturities, tolerance, max_work)
    best, change = coarse, np.full(maturities.size, np.inf)
    while 4 * mesh.work <= max_work and not change.max() <= max(tolerance, cut_off.max()):
        mesh = mesh.halved()
        fine = _log_prices(model, mesh, maturities)
        extrapolated = fine + (fine - coarse) / 3
        change = np.abs(extrapolated - best) + (np.inf if best is coarse else 0.0)
        best, coarse = extrapolated, fine
    if not (change + cut_off).max() < 0.1:
        raise _unsettled(maturities[-1])
    return best, change + cut_off


def _unsettled(T: float) -> InputError:
    return InputError(
        f"The price of the {T:g}-year bond does not settle as the grid is refined and widened. "
        "Deeply negative rates can make it huge or infinite. "
        "Use a shorter maturity, a smaller volatility or stronger mean reversion."
    )
