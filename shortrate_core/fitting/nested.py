"""Likelihood-ratio tests of the models that dr = (α + βr) dt + σ r^γ dW contains."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, count, number, numbers
from shortrate_core.fitting.moves import Moves
from shortrate_core.fitting.nowman import GAMMA_RANGE, Regression, best_regression, regress


@dataclass(frozen=True)
class Restriction:
    """Whether α and β are free or 0, and the value of γ, with None for a free one."""

    alpha: bool
    beta: bool
    gamma: float | None

    @property
    def freedom(self) -> int:
        """The number of parameters that it fixes."""
        return (not self.alpha) + (not self.beta) + (self.gamma is not None)


RESTRICTIONS = {
    "Merton": Restriction(alpha=True, beta=False, gamma=0.0),
    "Vasicek": Restriction(alpha=True, beta=True, gamma=0.0),
    "CIR": Restriction(alpha=True, beta=True, gamma=0.5),
    "Dothan": Restriction(alpha=False, beta=False, gamma=1.0),
    "GBM": Restriction(alpha=False, beta=True, gamma=1.0),
    "Brennan–Schwartz": Restriction(alpha=True, beta=True, gamma=1.0),
    "CIR VR": Restriction(alpha=False, beta=False, gamma=1.5),
    "CEV": Restriction(alpha=False, beta=True, gamma=None),
}


@dataclass(frozen=True)
class RatioTest:
    """Twice the log-likelihood that a restriction loses, and the number of parameters it fixes."""

    statistic: float
    freedom: int

    @property
    def p_value(self) -> float:
        """The chance of so large a loss if the restriction is true, by the χ² law."""
        return float(scipy.special.chdtrc(self.freedom, self.statistic))

    def critical(self, level: float = 0.05) -> float:
        """The statistic beyond which the restriction is rejected."""
        return float(scipy.special.chdtri(self.freedom, number("level", level, above=0, at_most=1)))

    def density(self, x: ArrayLike) -> Array:
        """The χ² density."""
        half, x = self.freedom / 2, numbers("x", x, above=0)
        heights: Array = (x / 2) ** (half - 1) * np.exp(-x / 2) / (2 * math.gamma(half))
        return heights


def ratio_test(general: float, restricted: float, freedom: int) -> RatioTest:
    """The test for two maximised log-likelihoods."""
    loss = number("general", general) - number("restricted", restricted)
    return RatioTest(max(2 * loss, 0.0), count("freedom", freedom, at_most=100))


@dataclass(frozen=True)
class NestedModels:
    """The unrestricted fit, and each restricted one with its test, all by Nowman's likelihood."""

    general: Regression
    fits: dict[str, Regression]
    tests: dict[str, RatioTest]


def nested_models(moves: Moves) -> NestedModels:
    moves.require_positive("CKLS")
    general, fits, tests = best_regression(moves), {}, {}
    for name, rule in RESTRICTIONS.items():
        if rule.gamma is None:
            fits[name] = best_regression(moves, intercept=rule.alpha)
        else:
            fits[name] = regress(moves, rule.gamma, intercept=rule.alpha, slope=rule.beta)
        tests[name] = ratio_test(general.log_likelihood, fits[name].log_likelihood, rule.freedom)
    return NestedModels(general, fits, tests)


@dataclass(frozen=True, eq=False)
class GammaProfile:
    """The log-likelihood at each γ, with the other parameters at their best, less its peak.

    The 95% interval holds the γ whose loss is under `cut`. It stops at the edges of GAMMA_RANGE.
    """

    gammas: Array
    heights: Array
    best: float
    interval: tuple[float, float]
    cut: float


def gamma_profile(moves: Moves) -> GammaProfile:
    """The profile over 0 to 2 at least, with extra points around the peak."""
    moves.require_positive("CKLS")
    top, cut = best_regression(moves), RatioTest(0.0, 1).critical() / 2

    def height(gamma: float) -> float:
        return regress(moves, gamma).log_likelihood - top.log_likelihood

    def end(edge: float) -> float:
        if height(edge) >= -cut:
            return edge
        return float(scipy.optimize.brentq(lambda g: height(g) + cut, top.gamma, edge, xtol=1e-6))

    low, high = map(end, GAMMA_RANGE)
    near = np.clip(top.gamma + (high - low) * np.linspace(-2, 2, 41), *GAMMA_RANGE)
    gammas = np.union1d(near, np.linspace(0, 2, 21))
    return GammaProfile(gammas, np.array([height(g) for g in gammas]), top.gamma, (low, high), cut)
