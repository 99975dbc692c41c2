"""The limiting density of a process, by quadrature of the stationary Fokker–Planck equation."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, Values, numbers
from shortrate_core.methods.grid import Stretch, coefficients, usable_span
from shortrate_core.models.base import Process

_POINTS = 4001
_NEGLIGIBLE = 40.0
_THIN_END = 7.0


@dataclass(frozen=True, eq=False)
class StationaryLaw:
    """A limiting law, tabulated at `points`.

    `at_bound` is the probability at the lower bound or within about 1e-9 of it. `cdf` and `mean`
    count it, and `pdf` does not.
    """

    points: Array
    density: Array
    below: Array

    @property
    def at_bound(self) -> float:
        return float(self.below[0])

    @property
    def mean(self) -> float:
        middles = (self.points[:-1] + self.points[1:]) / 2
        return float(self.at_bound * self.points[0] + middles @ np.diff(self.below))

    def pdf(self, r: ArrayLike) -> Values:
        return np.interp(numbers("r", r), self.points, self.density, left=0.0, right=0.0)

    def cdf(self, r: ArrayLike) -> Values:
        return np.interp(numbers("r", r), self.points, self.below, left=0.0)

    def quantile(self, p: ArrayLike) -> Values:
        return np.interp(numbers("p", p, above=0, at_most=1 - 1e-15), self.below, self.points)


def stationary_density(process: Process) -> StationaryLaw:
    """f = C·e^Φ/σ² with Φ = ∫2μ/σ² dx, which solves ½(σ²f)″ − (μf)′ = 0 with no flow.

    A lower bound with no volatility holds the probability C·e^Φ/(2μ), whose drift away from the
    bound balances what diffuses in. Raises InputError, with the reason, if there is no limit.
    """
    if not process.time_homogeneous:
        raise _no_limit("The drift or the volatility changes with time", "constant parameters")
    lower = process.lower_bound
    stretch = Stretch(process.initial, 1e-3, lower)
    first, last = stretch(stretch.ends)
    s = np.linspace(first + 0.1 * stretch.bounded, last, _POINTS)
    x = stretch.inverse(s)
    drift, variance = coefficients(process, x)
    usable = (np.abs(drift) < 1e100) & (variance > 1e-100) & (variance < 1e100)
    span = usable_span(usable, int(np.searchsorted(x, process.initial)))
    s = s[span]
    if s.size < 10:
        raise _no_limit("The volatility is 0 or undefined at the starting rate", "a σ above 0")
    on_bound = stretch.bounded and span.start == 0
    push, noise = coefficients(process, np.array([lower]))[:, 0] if on_bound else (0.0, 0.0)
    reflects = noise > 1e-15
    capped = span.stop < x.size and not variance[span.stop] > 1e-100

    table = _Table.over(process, stretch, s)
    if not (reflects or push > 0 or table.turns_back(0, 1)):
        if not (on_bound and table.attracts(0, 1, lower)):
            raise _no_limit("The rate wanders off for ever", "mean reversion")
        if not capped and table.attracts(-1, -2, lower):
            raise _no_limit("Paths either sink to the lower bound or run away", "mean reversion")
        raise _no_limit("The rate sinks to its lower bound", "a drift that lifts it from there")
    if not table.turns_back(-1, -2):
        if capped:
            raise InputError(
                "Probability gathers at the top of the range, where the volatility vanishes, and a "
                "limit of that kind is not worked out. Use a drift that pulls away from there."
            )
        raise _no_limit("The rate wanders off for ever", "mean reversion")
    for _ in range(6):
        alive = np.flatnonzero(table.log_weight > table.log_weight.max() - _NEGLIGIBLE)
        low, high = max(alive[0] - 2, 0), min(alive[-1] + 2, s.size - 1)
        if high - low > 0.7 * s.size:
            break
        on_bound = on_bound and low == 0
        s = np.linspace(s[low], s[high], _POINTS)
        table = _Table.over(process, stretch, s)

    peak = table.log_weight.max()
    weight = np.exp(table.log_weight - peak)
    below = np.maximum.accumulate(scipy.integrate.cumulative_simpson(weight, x=s, initial=0))
    points = table.x.copy()
    if on_bound and push > 0 and not reflects:
        below += np.exp(table.potential[0] - peak) / (2 * push)
        points[0] = np.nextafter(lower, np.inf) + 1e-100
    return StationaryLaw(points, weight / table.slope / below[-1], below / below[-1])


@dataclass(frozen=True, eq=False)
class _Table:
    """x, dx/ds, Φ and ln(e^Φ/σ² · dx/ds) at even steps of the stretched coordinate s."""

    x: Array
    slope: Array
    potential: Array
    log_weight: Array

    @classmethod
    def over(cls, process: Process, stretch: Stretch, s: Array) -> "_Table":
        x = stretch.inverse(s)
        slope = 1 / stretch.slope(x)
        drift, variance = coefficients(process, x)
        rise = 2 * drift / variance * slope
        steps = (rise[:-1] + rise[1:]) / 2 * np.diff(s)
        # Summing outwards from the peak keeps the huge values in the tails from swamping it.
        top = int(np.argmin(np.abs(x - process.initial)))
        for _ in range(3):
            before = -np.cumsum(steps[:top][::-1])[::-1]
            potential = np.concatenate([before, [0.0], np.cumsum(steps[top:])])
            top = int(np.argmax(potential))
        return cls(x, slope, potential, potential + np.log(slope / variance))

    def turns_back(self, end: int, inner: int) -> bool:
        """Whether the density dies away at this end, and the scale ∫e^(−Φ) dx diverges there."""
        thin = self.log_weight[end] < self.log_weight.max() - _THIN_END
        scale = np.log(self.slope[[end, inner]]) - self.potential[[end, inner]]
        return bool(thin and scale[0] >= scale[1])

    def attracts(self, end: int, inner: int, lower: float) -> bool:
        """Whether paths can end up at this end: the scale ∫e^(−Φ) dx converges there."""
        scale = np.log(self.x[[end, inner]] - lower) - self.potential[[end, inner]]
        return bool(scale[0] < scale[1] - 1e-6)


def _no_limit(reason: str, remedy: str) -> InputError:
    return InputError(f"{reason}, so there is no limiting density. Use {remedy}.")
