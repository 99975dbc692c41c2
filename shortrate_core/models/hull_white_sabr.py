"""Hull–White with a random volatility."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, Values, exponential, generator, numbers, store_number
from shortrate_core.curve import Curve
from shortrate_core.decay_chain import chain
from shortrate_core.methods.mixing import mixtures
from shortrate_core.methods.mixing_averages import refit
from shortrate_core.methods.simulation import Paths, checked_grid
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.steps import Steps, volatility_steps

FEWEST_FIT_PAIRS = 500


@dataclass(frozen=True, eq=False)
class VolatilityPaths(Paths):
    """Paths of the short rate, with those of its volatility σ(t)·v^β in the same layout."""

    volatilities: Array


@dataclass(frozen=True)
class HullWhiteSABR:
    """r = φ(t) + x, with φ(t) such that the model reprices the curve, and from x = 0 and v = 1

        dx = −κx dt + σ(t)·v^β dW,    dv = α(t)·v dZ,    dW dZ = χ dt.

    σ and α are numbers or `Steps`. With α = 0 or β = 0 this is Hull–White. β is a power of v and
    not, as in SABR itself, of the rate: v^β is lognormal with volatility βα.

    As written, the model has no finite bond prices when βα > 0 and |χ| < 1. Given the volatility,
    a bond's price grows like e^(c·v^(2β)), which outruns the lognormal tail of v. So v^β is held
    at or below `ceiling`. A result that moves with the ceiling, or that would with more paths, is
    a property of the ceiling. Long bonds at a high βα are such results.

    There are no closed-form prices: see `simulate`, `refit`, `tails` and `caplet_smile`.
    """

    curve: Curve
    kappa: float
    sigma: float | Steps
    alpha: float | Steps
    beta: float
    chi: float
    ceiling: float = 10.0

    def __post_init__(self) -> None:
        store_number(self, "kappa")
        numbers("sigma", self.hull_white.factor.sigma.values, at_most=10)
        numbers("alpha", self.alphas.values, at_most=5)
        store_number(self, "beta", at_least=0, at_most=2)
        store_number(self, "chi", at_least=-1, at_most=1)
        store_number(self, "ceiling", above=1, at_most=1e6)

    @cached_property
    def hull_white(self) -> HullWhite:
        """The same model with its volatility held at σ(t)."""
        return HullWhite(self.curve, self.kappa, self.sigma)

    @cached_property
    def alphas(self) -> Steps:
        return volatility_steps("alpha", self.alpha)

    @property
    def r0(self) -> float:
        return self.hull_white.r0

    def variance_without_ceiling(self, t: ArrayLike) -> Values:
        """∫₀ᵗ σ(s)² e^(−2κ(t − s)) E v(s)^(2β) ds, which is at least Var r(t).

        E v^(2β) grows at the rate β(2β − 1)α².
        """
        t, sigma = numbers("t", t, at_least=0), self.hull_white.factor.sigma
        starts = np.union1d((0.0, *sigma.breaks), self.alphas.breaks)
        variance, log_square = np.zeros(t.shape), np.zeros(t.shape)
        for start, end in zip(starts, [*starts[1:], np.inf], strict=True):
            span = np.clip(t, start, end) - start
            growth = self.beta * (2 * self.beta - 1) * self.alphas(start) ** 2
            square = exponential("The squared volatility", log_square)
            added = sigma(start) ** 2 * square * chain([2 * self.kappa, -growth], span)
            variance = variance * chain([2 * self.kappa], span) + added
            log_square = log_square + growth * span
        return variance[()]

    def surprise_paths(
        self,
        times: ArrayLike,
        n_paths: int,
        seed: int | np.random.Generator | None = None,
        max_step: float | None = None,
    ) -> VolatilityPaths:
        """Paths of x = r − E r in place of r, which need no fit.

        One seed gives one set of shocks, whatever α and β are.
        """
        times, n_paths = checked_grid(times, n_paths)
        x, integral, multiplier = np.empty((3, times.size, n_paths))
        rng = generator(seed)
        walk = mixtures(self, times, n_paths, rng, mirrored=False, drawn=True, max_step=max_step)
        for i, (now, _) in enumerate(walk):
            x[i], integral[i], multiplier[i] = now.mean, now.integral_mean, now.multiplier
        volatilities = multiplier.T * self.hull_white.factor.sigma(times)
        return VolatilityPaths(times, x.T, lambda: integral.T, volatilities)

    def own_paths(
        self, times: Array, n_paths: int, rng: np.random.Generator, max_step: float | None
    ) -> VolatilityPaths:
        """What `simulate` returns. φ is fitted on other paths, and carries their error.

        There are about as many of them, and variance reduction makes their error the smaller one.
        """
        pairs = max(n_paths // 2, FEWEST_FIT_PAIRS)
        fit = refit(self, times, 2 * pairs, rng.spawn(1)[0], max_step=max_step)
        x = self.surprise_paths(times, n_paths, rng, max_step)
        return VolatilityPaths(
            times, x.rates + fit.shift, lambda: x._integrate() + fit.shift_integral, x.volatilities
        )
