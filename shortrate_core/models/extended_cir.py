"""CIR with θ(t) fitted to the curve, and with κ(t) and σ(t) that may change in steps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, exponential, numbers, together
from shortrate_core.curve import Curve, checked_curve
from shortrate_core.decay import loading, remaining
from shortrate_core.models.affine import Affine
from shortrate_core.models.base import OneFactorModel, Process, Step, time_to_maturity
from shortrate_core.models.lognormal_fit import MAX_HORIZON, USUAL_HORIZON, fitting_clock
from shortrate_core.models.riccati_steps import Flow, Schedule
from shortrate_core.steps import Steps

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def _quadrature(clock: Array) -> tuple[Array, Array]:
    """Two Gauss points in each step of a clock, and their weights."""
    steps = np.diff(clock)
    return (clock[:-1, None] + steps[:, None] * _GAUSS).ravel(), np.repeat(steps / 2, 2)


@dataclass(frozen=True)
class Surprise(Process):
    """x = r − f(0, t), so dx = (V(t) − κ(t)x) dt + σ(t)√(f(0, t) + x) dW.

    Bonds reprice the curve if ∫₀ᵀ (V·B − ½σ²f·B²) ds = 0 for every T, with B = B(s, T). Two
    derivatives in T turn that into V(T) = ∫₀ᵀ (G·D·(V − σ²f·B) + σ²f·D²) ds, in the terms of
    `Flow`. V is continuous even where f jumps.
    """

    curve: Curve
    schedule: Schedule

    @property
    def initial(self) -> float:
        return 0.0

    def drift(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.push(t) - self.schedule.kappa(t) * np.asarray(x)

    def volatility(self, x: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.schedule.sigma(t) * np.sqrt(np.maximum(self.curve.forward_rate(t) + x, 0.0))

    @property
    def time_homogeneous(self) -> bool:
        return False

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        return tuple(sorted({*self.schedule.breaks, *self.curve.forward_jumps()[0].tolist()}))

    @property
    def exact_step(self) -> Step:
        """CIR's transition with θ(t) held at its average over the step, so r stays above zero.

        Any part of the rate or of the drift below zero is carried along without noise.
        """

        def step(x: Array, start: float, end: float, z: Array, rng: np.random.Generator) -> Array:
            middle, (before, after) = (start + end) / 2, self.curve.forward_rate([start, end])
            kappa, sigma = self.schedule.kappa(middle), self.schedule.sigma(middle)
            left, h = remaining(kappa, end - start), loading(kappa, end - start)
            eta, r = (after - before * left) / h + self.push(middle), x + before
            cir = Affine(0.0, max(eta, 0.0), kappa, sigma**2, 0.0)
            below = np.minimum(r, 0.0) * left + min(eta, 0.0) * h
            return cir.exact_step(np.maximum(r, 0.0), start, end, z, rng) + below - after

        return step

    def push(self, t: ArrayLike) -> Values:
        """V(t)."""
        t = numbers("t", t, at_least=0)
        return np.interp(t, *self.solved_to(t))

    def solved_to(self, t: Array) -> tuple[Array, Array]:
        """A clock that covers t, and V on it."""
        latest = float(numbers("The time", np.max(t, initial=0.0), at_most=MAX_HORIZON))
        self.curve.require_positive_forwards(latest, "Extended CIR")
        return self._usual if latest <= USUAL_HORIZON else self._long

    def shaking(self, t: Array) -> Array:
        """σ(t)²·f(0, t)."""
        return self.schedule.sigma(t) ** 2 * self.curve.forward_rate(t)

    @cached_property
    def _usual(self) -> tuple[Array, Array]:
        return self._solve(USUAL_HORIZON)

    @cached_property
    def _long(self) -> tuple[Array, Array]:
        return self._solve(MAX_HORIZON)

    def _solve(self, horizon: float) -> tuple[Array, Array]:
        """March the integral equation forward, with V a straight line within each step."""
        clock = fitting_clock(horizon)
        breaks = [b for b in (*self.schedule.breaks, *self.curve.breaks) if b < horizon]
        clock = np.union1d(clock, breaks)
        points, weights = _quadrature(clock)
        noise = weights * self.shaking(points)
        steps = self.schedule.flow(clock[:-1], clock[1:])
        B, D, G = self.schedule.flow(points, np.repeat(clock[1:], 2))
        V, pushes = np.zeros(clock.size), np.zeros(points.size)
        for i, step in enumerate(zip(*steps, strict=True)):
            old, new, n = slice(2 * i), slice(2 * i, 2 * i + 2), 2 * i + 2
            B[old], D[old], G[old] = Flow(B[old], D[old], G[old]).then(Flow(*step))
            pushes[new] = weights[new] * (1 - _GAUSS) * V[i]
            known = D[:n] @ (G[:n] * (pushes[:n] - noise[:n] * B[:n]) + noise[:n] * D[:n])
            share = weights[new] * _GAUSS
            V[i + 1] = known / (1 - share @ (G[new] * D[new]))
            pushes[new] += share * V[i + 1]
        return clock, V


@dataclass(frozen=True)
class ExtendedCIR(OneFactorModel):
    """dr = (η(t) − κ(t)r) dt + σ(t)√r dW, with η(t) = κ(t)θ(t) such that it reprices the curve.

    The model exists only while η(t) ≥ 0 and the forward curve does not jump down. Otherwise the
    formulas still match the curve, but paths are pushed below zero, where they have no volatility,
    and the prices that they give drift away from it.

    >>> round(float(ExtendedCIR(Curve.flat(0.04), 0.4, 0.08).theta(10)), 4)
    0.0408
    """

    curve: Curve
    kappa: float | Steps
    sigma: float | Steps

    def __post_init__(self) -> None:
        checked_curve(self.curve).require_positive_forwards(0.0, "Extended CIR")
        Schedule.of(self.kappa, self.sigma)

    @property
    def r0(self) -> float:
        return float(self.curve.forward_rate(0.0))

    @cached_property
    def factor(self) -> Surprise:
        return Surprise(self.curve, Schedule.of(self.kappa, self.sigma))

    def shift(self, t: ArrayLike) -> Values:
        return self.curve.forward_rate(t)

    def shift_integral(self, t: ArrayLike) -> Values:
        return -self.curve.log_discount(t)

    def drift(self, r: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """η(t) − κ(t)r. Where the forward curve jumps, so does r."""
        return self.curve.forward_slope(t) + self.factor.drift(self.factor_value(r, t), t)

    def volatility(self, r: ArrayLike, t: ArrayLike = 0.0) -> Values:
        return self.factor.volatility(self.factor_value(r, t), t)

    def theta(self, t: ArrayLike) -> Values:
        """θ(t), the level that the rate is pulled towards."""
        kappa = self.factor.schedule.kappa(t)
        if np.any(kappa == 0):
            raise InputError("kappa is 0, so there is no level θ(t). Use drift(r, t).")
        return self.drift(0.0, t) / kappa

    def mean(self, t: ArrayLike) -> Values:
        return self.shift(t) + self._moments(t)[0]

    def variance(self, t: ArrayLike) -> Values:
        return self._moments(t)[1]

    def B(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """−∂ ln P(t, T)/∂r, from the Riccati equation."""
        time_to_maturity(T, t)
        return self.factor.schedule.flow(t, T).B

    def forward_volatility(self, T: ArrayLike, t: ArrayLike = 0.0) -> Values:
        """The volatility of f(t, T) if the short rate is then f(0, t): σ(t)√r·∂B/∂T."""
        time_to_maturity(T, t)
        return self.factor.volatility(0.0, t) * self.factor.schedule.flow(t, T).D

    def log_bond_price(
        self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None
    ) -> Values:
        """ln P(t, T) when the short rate at t is r (by default r0)."""
        r = numbers("r", self.r0 if r is None else r)
        together(T=numbers("T", T), t=numbers("t", t), r=r)
        B, dates = np.broadcast_arrays(self.B(T, t), numbers("t", t))
        self.curve.require_positive_forwards(
            float(numbers("T", T).max(initial=0.0)), "Extended CIR"
        )
        convexity = np.zeros(B.shape)
        for date in np.unique(dates[dates > 0]):
            convexity[dates == date] = self._convexity(date, B[dates == date])
        log_forward_price = self.curve.log_discount(T) - self.curve.log_discount(t)
        return log_forward_price - B * self.factor_value(r, t) - convexity

    def bond_price(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """The value at t of 1 paid at T, when the short rate at t is r (by default r0)."""
        return exponential("The bond price", self.log_bond_price(T, t, r))

    def zero_rate(self, T: ArrayLike, t: ArrayLike = 0.0, r: ArrayLike | None = None) -> Values:
        """−ln P(t, T)/(T − t), which is the short rate at T = t."""
        tau = time_to_maturity(T, t)
        yields = -self.log_bond_price(T, t, r) / np.where(tau > 0, tau, 1.0)
        return np.where(tau > 0, yields, self.r0 if r is None else r)[()]

    def _convexity(self, t: float, B: Array) -> Array:
        """The part of −ln A(t, T) that is of second order in B, as an integral from 0 to t.

        In Hull–White it would be B²·Var r(t)/2.
        """
        clock, _ = self.factor.solved_to(np.asarray(t))
        points, weights = _quadrature(np.append(clock[clock < t], t))
        past, noise = self.factor.schedule.flow(points, t), self.factor.shaking(points)
        straight = B[:, None] * past.D
        bent = straight / (1 + B[:, None] * past.G / 2)
        tilt = self.factor.push(points) - noise * past.B
        return (noise * bent**2 / 2 + tilt * (straight - bent)) @ weights

    def _moments(self, t: ArrayLike) -> tuple[Values, Values]:
        """E x and Var x, from m′ = V − κm and v′ = σ²(f + m) − 2κv."""
        t = numbers("t", t, at_least=0)
        clock, _ = self.factor.solved_to(t)
        clock = np.union1d(clock[clock < t.max(initial=0.0)], np.append(t, 0.0))
        middles, dt = (clock[:-1] + clock[1:]) / 2, np.diff(clock)
        decay, exprel = self.factor.schedule.kappa(middles) * dt, scipy.special.exprel
        mean = _accumulate(np.exp(-decay), self.factor.push(middles) * dt * exprel(-decay))
        area = np.diff(self.shift_integral(clock)) + (mean[:-1] + mean[1:]) * dt / 2
        added = self.factor.schedule.sigma(middles) ** 2 * area * exprel(-2 * decay)
        at = np.searchsorted(clock, t)
        return mean[at], _accumulate(np.exp(-2 * decay), added)[at]


def _accumulate(kept: Array, added: Array) -> Array:
    """y[0] = 0 and y[i + 1] = kept[i]·y[i] + added[i]."""
    values = [0.0]
    for share, amount in zip(kept.tolist(), added.tolist(), strict=True):
        values.append(share * values[-1] + amount)
    return np.array(values)
