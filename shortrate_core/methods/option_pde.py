"""Swaptions in any one-factor model, by solving the bond pricing equation backwards."""

import math

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, count, numbers, shown
from shortrate_core.methods.bond_pde import MAX_MATURITY, MAX_WORK, first_mesh
from shortrate_core.methods.bond_scheme import Mesh, factorised, time_step
from shortrate_core.models.base import OneFactorModel
from shortrate_core.pricing.swaps import fixed_leg


def pde_swaption(
    model: OneFactorModel,
    kind: str,
    strike: float,
    times: ArrayLike,
    *,
    bermudan: bool,
    halvings: int = 3,
) -> tuple[float, Array]:
    """The price, and the short rate at which exercise starts on each exercise date.

    The price is extrapolated from the finest grid and the one before it. Each of the `halvings`
    halves the steps in time and in the rate.
    """
    if not isinstance(model, OneFactorModel):
        raise InputError(f"model is {shown(model)}. Give a one-factor model, such as HullWhite.")
    sign, dates, amounts = fixed_leg(kind, strike, times)
    numbers("The last payment date", dates[-1], at_most=MAX_MATURITY)
    halvings = count("halvings", halvings, at_most=6)
    mesh = first_mesh(model, dates[dates > 0])[0]
    if mesh.work * 4**halvings > MAX_WORK:
        raise InputError("The grid for this swaption is too large. Use fewer payment dates.")
    for _ in range(halvings):
        coarse, mesh = mesh, mesh.halved()
    with np.errstate(all="ignore"):
        (rough, _), (fine, boundary) = (
            _roll_back(model, grid, sign, dates, amounts, amounts.size if bermudan else 1)
            for grid in (coarse, mesh)
        )
    if not abs(fine - rough) < 1e-4 + 0.05 * abs(fine):
        raise InputError(
            "The swaption's price does not settle as the grid is refined. "
            "Use a shorter swap or a more moderate volatility."
        )
    return max(0.0, fine + (fine - rough) / 3), boundary


def _roll_back(
    model: OneFactorModel, mesh: Mesh, sign: int, dates: Array, amounts: Array, chances: int
) -> tuple[float, Array]:
    """Carry the fixed leg's bond (column 0) and the option (column 1) back to today."""
    date_at = {int(tick): k for k, tick in enumerate(np.searchsorted(mesh.clock, dates - 1e-12))}
    shifts = np.exp(-np.diff(model.shift_integral(mesh.clock)))
    values, boundary = np.zeros((mesh.cells + 1, 2)), np.empty(chances)
    values[:, 0] = amounts[-1]
    for i, factors in factorised(model, mesh, reverse=True):
        values = shifts[i] * time_step(factors, values, transposed=True)
        if (k := date_at.get(i)) is None:
            continue
        if k < chances:
            gain = sign * (values[:, 0] - 1) - values[:, 1]
            boundary[k] = _edge(model.short_rate(mesh.nodes, dates[k]), gain, sign)
            if i:
                values[:, 1] += _positive_part(gain)
        if k:
            values[:, 0] += amounts[k - 1]
    bond, option = mesh.weights_at(model.factor.initial) @ values
    return float(max(option, sign * (bond - 1)) if dates[0] == 0 else option), boundary


def _positive_part(gain: Array) -> Array:
    """max(gain, 0) averaged over each cell, so that the error ignores where the kink falls."""
    slope = np.maximum(np.abs(np.gradient(gain)), 1e-300)
    return np.maximum(gain, 0.0) + np.maximum(slope / 2 - np.abs(gain), 0.0) ** 2 / (2 * slope)


def _edge(rates: Array, gain: Array, sign: int) -> float:
    above = np.flatnonzero(gain <= 0 if sign > 0 else gain > 0)
    if above.size == 0:
        return math.inf
    if above[0] == 0:
        return -math.inf
    pair = slice(above[0] - 1, above[0] + 1)
    return float(np.interp(0.0, -sign * gain[pair], rates[pair]))
