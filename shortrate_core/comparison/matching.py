"""The parameters that give any model one starting rate, and one mean and variance at a horizon."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from shortrate_core.checks import InputError, one_of, store_number
from shortrate_core.comparison.measures import Model, moments
from shortrate_core.curve import Curve
from shortrate_core.decay import loading
from shortrate_core.models.affine import Affine
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.models.cir import CIR
from shortrate_core.models.cir_plus_plus import CIRPlusPlus
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.dothan import Dothan
from shortrate_core.models.extended_cir import ExtendedCIR
from shortrate_core.models.hull_white import HoLee, HullWhite
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.models.vasicek import Vasicek

# The second factor's speed and volatility, as multiples of the first's, and their correlation.
FAST_SPEED, FAST_VOLATILITY, RHO = 5.0, 0.7, -0.9
TOLERANCE = 1e-4
_ROUNDS = 25


@dataclass(frozen=True)
class Target:
    """r(0) = r0, and r(horizon) has this mean and standard deviation.

    The rest is what two moments leave open: the speed of reversion, the power `gamma` of CKLS,
    and the `floor`, which is the lower bound of the affine model and today's in CIR++.
    """

    r0: float
    mean: float
    sd: float
    horizon: float
    kappa: float
    gamma: float = 1.0
    floor: float = -0.02

    def __post_init__(self) -> None:
        for name in ("r0", "mean", "floor"):
            store_number(self, name, at_least=-1, at_most=1)
        store_number(self, "sd", at_least=1e-5, at_most=1)
        store_number(self, "horizon", at_least=0.1, at_most=30)
        store_number(self, "kappa", at_least=1e-3, at_most=5)
        # Above 1 the mean has no formula, and up to 3/2 the variance is infinite.
        store_number(self, "gamma", at_least=0, at_most=1)

    def level(self, end: float) -> float:
        """The level towards which a path must decay at speed κ, to get from r0 to `end`."""
        return self.r0 + (end - self.r0) / -math.expm1(-self.kappa * self.horizon)

    @property
    def theta(self) -> float:
        """The long-run level that gives the mean."""
        return self.level(self.mean)

    def curve(self, forward: float) -> Curve:
        """Forward rates that decay at speed κ from r0, through `forward` at the horizon."""
        level = self.level(forward)
        return Curve.nelson_siegel(level, self.r0 - level, 0.0, 1 / self.kappa)

    @property
    def log_variance(self) -> float:
        """Var ln r, if r is lognormal."""
        return math.log1p((self.sd / self.mean) ** 2)


def matched(kind: str, target: Target) -> Model:
    """The model of this kind that meets the target. `KINDS` lists the kinds.

    Formulas match exactly. Where there are none, both moments are within `TOLERANCE` standard
    deviations. "bdt" is the limit of that tree for short steps and a constant σ.

    >>> round(matched("cir", Target(0.03, 0.04, 0.02, 10, 0.2)).sigma, 4)
    0.0648
    """
    return KINDS[one_of("kind", kind, KINDS)](target)


def _scale(model: Model, target: Target) -> float:
    """The factor on σ that gives the target's spread, where the spread is proportional to σ."""
    return target.sd / moments(model, target.horizon).sd


def _vasicek(t: Target) -> Vasicek:
    return Vasicek(t.r0, t.kappa, t.theta, t.sd / math.sqrt(loading(2 * t.kappa, t.horizon)))


def _cir(t: Target) -> CIR:
    _require_above(0.0, t, t.r0, t.mean, t.theta)
    unit = CIR(t.r0, t.kappa, t.theta, 1.0)
    return replace(unit, sigma=_scale(unit, t))


def _affine(t: Target) -> Affine:
    """A CIR process that stands on the floor."""
    _require_above(t.floor, t, t.r0, t.mean, t.theta)
    alpha = _cir(replace(t, r0=t.r0 - t.floor, mean=t.mean - t.floor)).sigma ** 2
    return Affine(t.r0, t.kappa * t.theta, t.kappa, alpha, -alpha * t.floor)


def _ckls(t: Target) -> CKLS:
    if t.gamma > 0:
        _require_above(0.0, t, t.r0, t.mean, t.theta)

    def model(log_sigma: float) -> CKLS:
        return CKLS(t.r0, t.kappa, t.theta, math.exp(log_sigma), t.gamma)

    guess = math.log(_vasicek(t).sigma / math.hypot(t.mean, t.sd) ** t.gamma)
    return model(_root(lambda x: -math.log(_scale(model(x), t)), guess, TOLERANCE))


def _dothan(t: Target) -> Dothan:
    _require_above(0.0, t, t.r0, t.mean)
    return Dothan(t.r0, math.log(t.mean / t.r0) / t.horizon, math.sqrt(t.log_variance / t.horizon))


def _shifted(t: Target, build: Callable[[Curve, float], Model]) -> Model:
    """A fitted model whose spread is proportional to σ, and whose mean moves with the curve."""
    curve = t.curve(t.mean)
    sigma = _scale(build(curve, 1.0), t)
    gap = moments(build(curve, sigma), t.horizon).mean - t.mean
    return build(t.curve(t.mean - gap), sigma)


def _hull_white(t: Target) -> Model:
    return _shifted(t, lambda curve, sigma: HullWhite(curve, t.kappa, sigma))


def _cir_plus_plus(t: Target) -> Model:
    _require_above(t.floor, t, t.r0)
    x0 = t.r0 - t.floor
    return _shifted(t, lambda curve, sigma: CIRPlusPlus(curve, x0, t.kappa, x0, sigma))


def _two_factor(t: Target) -> Model:
    def build(curve: Curve, sigma: float) -> Model:
        fast = FAST_SPEED * t.kappa, FAST_VOLATILITY * sigma
        return HullWhite2F(curve, t.kappa, sigma, *fast, RHO)

    return _shifted(t, build)


def _extended_cir(t: Target) -> ExtendedCIR:
    """From CIR's σ and forward rate, corrected in turn for the miss in each moment."""
    plain = _cir(t)
    sigma, forward = plain.sigma, float(plain.forward_rate(t.horizon))
    for _ in range(_ROUNDS):
        _require_above(0.0, t, forward, t.level(forward))
        model = ExtendedCIR(t.curve(forward), t.kappa, sigma)
        mean, sd = moments(model, t.horizon)
        if max(abs(mean - t.mean), abs(sd - t.sd)) < TOLERANCE * t.sd:
            return model
        sigma, forward = sigma * t.sd / sd, forward * t.mean / mean
    raise _unmatched()


def _lognormal(t: Target, reverts: bool) -> BlackKarasinski:
    _require_above(0.0, t, t.r0, t.mean, t.theta)
    kappa = t.kappa * reverts
    sigma = math.sqrt(t.log_variance / loading(2 * kappa, t.horizon))
    tried: list[BlackKarasinski] = []

    def miss(log_forward: float) -> float:
        forward = math.exp(log_forward)
        _require_above(0.0, t, t.level(forward))
        tried.append(BlackKarasinski(t.curve(forward), kappa, sigma))
        return math.log(tried[-1].mean(t.horizon) / t.mean)

    # Each try is a numerical fit, so start from the convexity gap to first order: Cov(r_T, ∫r).
    times = (np.arange(20) + 0.5) * t.horizon / 20
    covariances = sigma**2 * loading(2 * kappa, times) * np.exp(-kappa * (t.horizon - times))
    gap = t.horizon * float(np.mean(_vasicek(t).mean(times) * np.expm1(covariances)))
    start = t.mean / (1 + gap) if t.level(t.mean / (1 + gap)) > 0 else t.mean
    _root(miss, math.log(start), TOLERANCE * min(t.sd / t.mean, 1.0), slope=1 + 0.8 * min(gap, 1))
    # The last model tried has its numerical fit already.
    return tried[-1]


def _root(miss: Callable[[float], float], x: float, tolerance: float, slope: float = 1) -> float:
    """The secant method for a function with a slope near 1. It stops on the miss, not the step."""
    now = miss(x)
    for _ in range(_ROUNDS):
        if abs(now) < tolerance:
            return x
        step = min(max(-now / slope, -0.5), 0.5)
        x, before, now = x + step, now, miss(x + step)
        slope = max((now - before) / step, 0.05)
    raise _unmatched()


def _require_above(bound: float, t: Target, *rates: float) -> None:
    if min(rates) <= bound:
        needs = "a starting rate" if t.r0 <= bound else "rates that head for a level"
        remedy = "Raise the starting rate." if t.r0 <= bound else "Raise the mean or κ."
        raise InputError(f"This model needs {needs} above {100 * bound:g}%. {remedy}")


def _unmatched() -> InputError:
    return InputError("No parameters were found for this spread. Lower the standard deviation.")


KINDS: dict[str, Callable[[Target], Model]] = {
    "vasicek": _vasicek,
    "cir": _cir,
    "affine": _affine,
    "ckls": _ckls,
    "dothan": _dothan,
    "ho_lee": partial(_shifted, build=HoLee),
    "hull_white": _hull_white,
    "extended_cir": _extended_cir,
    "cir_plus_plus": _cir_plus_plus,
    "black_karasinski": partial(_lognormal, reverts=True),
    "bdt": partial(_lognormal, reverts=False),
    "two_factor": _two_factor,
}
