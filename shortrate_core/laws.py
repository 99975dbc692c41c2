"""The distributions that short rates follow. Parameters may be arrays, one entry a date."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import InputError, Values, numbers

# Beyond this many degrees of freedom plus twice the noncentrality, the χ² series converge slowly,
# and a normal law corrected for skew is within 1e-7 of the true probabilities.
_NEARLY_NORMAL = 1e7


class Law(Protocol):
    """The distribution of a rate."""

    def pdf(self, r: ArrayLike) -> Values: ...

    def cdf(self, r: ArrayLike) -> Values:
        """P(rate < r)."""

    def quantile(self, p: ArrayLike) -> Values: ...


def _require_spread(spread: Values) -> None:
    if np.any(spread == 0):
        raise InputError(
            "The rate is certain at t = 0 or with σ = 0, so it has no density. "
            "Use a later time and a σ above 0."
        )


def _probabilities(p: ArrayLike) -> Values:
    return numbers("p", p, above=0, at_most=1 - 1e-15)


@dataclass(frozen=True)
class NormalLaw:
    """N(mean, variance). A variance of 0 is a certain value."""

    mean: Values
    variance: Values

    def pdf(self, r: ArrayLike) -> Values:
        _require_spread(self.variance)
        gap = numbers("r", r) - self.mean
        return np.exp(-(gap**2) / (2 * self.variance)) / np.sqrt(2 * np.pi * self.variance)

    def cdf(self, r: ArrayLike) -> Values:
        gap, random = numbers("r", r) - self.mean, self.variance > 0
        z = gap / np.sqrt(np.where(random, self.variance, 1.0))
        return np.where(random, scipy.special.ndtr(z), gap > 0)[()]

    def quantile(self, p: ArrayLike) -> Values:
        return self.mean + np.sqrt(self.variance) * scipy.special.ndtri(_probabilities(p))


@dataclass(frozen=True)
class ChiSquareLaw:
    """lower + scale·χ²(freedom, noncentrality = start/scale). A scale of 0 is a certain value.

    With no degrees of freedom the lower bound absorbs, and the density leaves that atom out.
    """

    lower: Values
    scale: Values
    freedom: float
    start: Values

    @property
    def mean(self) -> Values:
        return self.lower + self.start + self.scale * self.freedom

    @property
    def variance(self) -> Values:
        return 2 * self.scale * (self.scale * self.freedom + 2 * self.start)

    def pdf(self, r: ArrayLike) -> Values:
        _require_spread(self.variance)
        regular, scale, freedom, noncentrality = self._series_arguments()
        x = (numbers("r", r) - self.lower) / scale
        inside = np.where(regular & (x > 0), x, 1.0)
        exact = np.where(x > 0, scipy.stats.ncx2.pdf(inside, freedom, noncentrality), 0.0)
        if self.freedom == 2:
            exact = np.where(x == 0, np.exp(-noncentrality / 2) / 2, exact)
        z = self._standardised(r)
        corrected = NormalLaw(self.mean, self.variance).pdf(r) * (1 + self._skew * z * (z * z - 3))
        return np.where(regular, exact / scale, corrected)[()]

    def cdf(self, r: ArrayLike) -> Values:
        regular, scale, freedom, noncentrality = self._series_arguments()
        x = np.maximum(numbers("r", r) - self.lower, 0.0) / scale
        exact = scipy.special.chndtr(np.where(regular, x, 0.0), freedom, noncentrality)
        z = self._standardised(r)
        corrected = NormalLaw(self.mean, self.variance).cdf(
            r - np.sqrt(self.variance) * self._skew * (z * z - 1)
        )
        return np.where(regular, exact, corrected)[()]

    def quantile(self, p: ArrayLike) -> Values:
        p = _probabilities(p)
        regular, scale, freedom, noncentrality = self._series_arguments()
        # Far below the Feller condition a quantile can lie closer to the bound than floats reach.
        at_bound = p <= scipy.special.chndtr(1e-100, freedom, noncentrality)
        x = scipy.special.chndtrix(
            p, np.where(at_bound, 2.0, freedom), np.where(at_bound, 0.0, noncentrality)
        )
        exact = self.lower + scale * np.where(at_bound, 0.0, x)
        z = scipy.special.ndtri(p)
        corrected = self.mean + np.sqrt(self.variance) * (z + self._skew * (z * z - 1))
        return np.where(regular, exact, corrected)[()]

    @property
    def _skew(self) -> Values:
        """A sixth of the skewness."""
        third = 8 * self.scale**2 * (self.scale * self.freedom + 3 * self.start)
        return third / (6 * np.maximum(self.variance, 1e-200) ** 1.5)

    def _standardised(self, r: ArrayLike) -> Values:
        gap = numbers("r", r) - self.mean
        return np.clip(gap / np.sqrt(np.maximum(self.variance, 1e-200)), -40, 40)

    def _series_arguments(self) -> tuple[Values, Values, Values, Values]:
        """Where the χ² routines apply, and their arguments (harmless ones elsewhere)."""
        size = self.scale * self.freedom + 2 * self.start
        regular = (size > 0) & (size < _NEARLY_NORMAL * self.scale)
        scale = np.where(regular, self.scale, 1.0)
        freedom = np.where(regular, max(self.freedom, 1e-14), 2.0)
        return regular, scale, freedom, np.where(regular, self.start / scale, 0.0)


@dataclass(frozen=True)
class ShiftedLaw:
    """The law of a rate plus a known amount."""

    law: Law
    shift: Values

    def pdf(self, r: ArrayLike) -> Values:
        return self.law.pdf(numbers("r", r) - self.shift)

    def cdf(self, r: ArrayLike) -> Values:
        return self.law.cdf(numbers("r", r) - self.shift)

    def quantile(self, p: ArrayLike) -> Values:
        return self.law.quantile(p) + self.shift
