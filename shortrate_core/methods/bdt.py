"""The Black–Derman–Toy binomial tree, fitted step by step to yields and volatilities."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError, number, numbers
from shortrate_core.methods.bdt_search import OutOfReach, YieldStep, extrapolate, fit_levels

MAX_STEPS = 2000
MAX_SIGMA = 5.0
# No node lies more than exp(±300) from the middle of its step, so that products stay finite.
_MAX_LOG_SPREAD = 300.0
_MAX_LOG_DISCOUNT = 200.0
# Rounding in a bond price this near 1 would spoil the sixth decimal of its yield volatility.
_LEAST_INTEREST = 1e-8
_HALVES = np.array([0.5, 0.5])


@dataclass(frozen=True, eq=False)
class BDTTree:
    """r(n, j) = m_n exp(σ_n (2j − n) √dt), moving to node j or j + 1 with probability ½ each.

    `rates[n]` holds the n + 1 rates, ascending, for the period from n·dt to (n + 1)·dt.
    `state_prices[n][j]` is today's price of 1 paid at node j at time n·dt; it has one more step
    than `rates`. `sigmas[n − 1]` is σ_n, so `sigmas` lines up with the input volatilities.
    `tried_levels[n]` and `tried_sigmas[n]` hold each ln(m_n·dt) and σ_n tried, the answer last.
    """

    dt: float
    rates: list[Array] = field(repr=False)
    state_prices: list[Array] = field(repr=False)
    sigmas: Array
    tried_levels: list[list[float]] = field(repr=False)
    tried_sigmas: list[list[float]] = field(repr=False)

    @property
    def steps(self) -> int:
        """The number of periods, which is the number of yields fitted."""
        return len(self.rates)

    @property
    def times(self) -> Array:
        """The start of each period."""
        return self.dt * np.arange(self.steps, dtype=float)

    def middle_rate(self, step: int) -> float:
        """m_n, the geometric mean of a step's rates."""
        return math.exp(self.tried_levels[step][-1]) / self.dt

    def roll_back(self, step: int, values: Array) -> Array:
        """V(n, j) = ½ [V(n + 1, j) + V(n + 1, j + 1)] / (1 + r(n, j)·dt), along the last axis."""
        return (values[..., :-1] + values[..., 1:]) * (0.5 / (1 + self.rates[step] * self.dt))


class BDTFitError(InputError):
    """No tree fits the inputs at `maturity`, for `reason`. `tree` has the steps that did fit."""

    def __init__(self, maturity: float, reason: str, tree: BDTTree) -> None:
        super().__init__(maturity, reason, tree)
        self.maturity, self.reason, self.tree = maturity, reason, tree

    def __str__(self) -> str:
        return f"No tree fits the {self.maturity:.4g}-year maturity. {self.reason}"


def bdt_from_rate_vols(yields: ArrayLike, vols: ArrayLike, dt: float = 1.0) -> BDTTree:
    """Fit Σ_j Q(n, j)/(1 + r(n, j)·dt) = P((n + 1)·dt) at each step, with σ_n = vols[n − 1].

    `yields[i]` is the annually compounded zero rate for (i + 1)·dt, and `vols` has one entry
    fewer. Inputs that no tree fits raise `BDTFitError`.

    >>> bdt_from_rate_vols([0.10, 0.11], [0.19]).rates[1].round(4)
    array([0.0979, 0.1432])
    """
    quotes = _Quotes(yields, vols, dt)
    steps, reason = quotes.usable, quotes.obstacle
    sigmas = np.append(0.0, quotes.vols)[:steps]
    too_wide = np.flatnonzero(sigmas > quotes.max_sigmas[:steps])
    if too_wide.size:
        steps = int(too_wide[0])
        reason = (
            f"A volatility of {sigmas[steps]:.2%} spreads its {steps + 1} rates too far apart to "
            f"compute. Give {quotes.max_sigmas[steps]:.2%} or less, or use fewer steps."
        )
        sigmas = sigmas[:steps]

    # All nodes lie in one array, step after step, so that one pass spreads them all.
    sizes, offsets, slices = _layout(steps)
    nodes = np.repeat(sigmas * math.sqrt(quotes.dt), sizes)
    nodes *= offsets
    np.exp(nodes, out=nodes)
    rates = [nodes[step] for step in slices]
    state_prices, levels = fit_levels(rates, quotes.prices, quotes.log_forwards, quotes.dt)
    tried_sigmas = [
        [sigma] * len(tried) for sigma, tried in zip(sigmas.tolist(), levels, strict=True)
    ]
    return _finish(
        BDTTree(quotes.dt, rates, state_prices, sigmas[1:], levels, tried_sigmas), reason
    )


def bdt_from_yield_vols(yields: ArrayLike, vols: ArrayLike, dt: float = 1.0) -> BDTTree:
    """Fit each zero's price, and ½ ln(y_up/y_down) = V√dt for its two yields after one step.

    `yields[i]` is the annually compounded zero rate for (i + 1)·dt, and `vols[i]` is the
    volatility V of `yields[i + 1]`. Inputs that no tree fits raise `BDTFitError`.

    >>> bdt_from_yield_vols([0.10, 0.11, 0.12], [0.19, 0.18]).rates[2].round(4)
    array([0.0976, 0.1377, 0.1942])
    """
    quotes = _Quotes(yields, vols, dt)
    dt, reason = quotes.dt, quotes.obstacle
    rates: list[Array] = []
    state_prices, seen_from = [np.ones(1)], np.eye(2)
    levels: list[list[float]] = []
    sigmas: list[list[float]] = []
    gaps: list[float] = []
    for n, log_forward in enumerate(quotes.log_forwards):
        offsets = math.sqrt(dt) * np.arange(-n, n + 1, 2.0)
        trials = [(log_forward, 0.0)]
        if n:
            step = YieldStep(
                seen_from=seen_from,
                offsets=offsets,
                first_discount=quotes.prices[0],
                price=quotes.prices[n],
                log_forward=log_forward,
                volatility=float(quotes.vols[n - 1]),
                years_left=n * dt,
                dt=dt,
                max_sigma=float(quotes.max_sigmas[n]),
            )
            recent = [tried[-1] for tried in sigmas[max(1, n - 3) :]] or [step.volatility]
            try:
                trials = step.solve(log_forward + extrapolate(gaps), extrapolate(recent))
            except OutOfReach as miss:
                reason = _out_of_reach(step.volatility, miss.nearest, step.max_sigma)
                break
        level, sigma = trials[-1]
        interest = np.exp(level + sigma * offsets)
        if n:
            seen_from = np.array([_pass_on(row) for row in seen_from / (1 + interest)])
            if 1 - seen_from[0].sum() < _LEAST_INTEREST:
                reason = "Its yield after a down move is too near zero to have a measurable "
                reason += "volatility. Raise the yield, or lower its volatility."
                break
        state_prices.append(_pass_on(state_prices[-1] / (1 + interest)))
        rates.append(interest / dt)
        levels.append([level for level, _ in trials])
        sigmas.append([sigma for _, sigma in trials])
        gaps.append(level - log_forward)
    fitted = np.array([tried[-1] for tried in sigmas[1:]])
    return _finish(BDTTree(dt, rates, state_prices, fitted, levels, sigmas), reason)


@lru_cache(maxsize=2)
def _layout(steps: int) -> tuple[np.ndarray, Array, list[slice]]:
    """For nodes laid out step after step: each step's size, every 2j − n, and each step's place."""
    n = np.arange(steps)
    offsets = np.arange(0.0, steps * (steps + 1), 2) - np.repeat(n * (n + 2.0), n + 1)
    slices = [slice(*ends) for ends in pairwise(accumulate(range(steps + 1)))]
    return n + 1, offsets, slices


def _pass_on(discounted: Array) -> Array:
    """Give half of each node's discounted state price to each of its two successors."""
    return np.correlate(discounted, _HALVES, "full")


def _finish(tree: BDTTree, obstacle: str) -> BDTTree:
    if obstacle:
        raise BDTFitError((tree.steps + 1) * tree.dt, obstacle, tree)
    return tree


def _out_of_reach(vol: float, nearest: float, max_sigma: float) -> str:
    if nearest > vol:
        return (
            f"Its yield volatility of {vol:.3%} is too low: the earlier steps alone give it "
            f"{nearest:.3%}, even with σ = 0 in the new step. Raise it, or lower the earlier ones."
        )
    return (
        f"Its yield volatility of {vol:.3%} is too high: the new step cannot lift it above "
        f"{nearest:.3%}, even with σ = {max_sigma:.0%}. Lower it: the volatilities of long yields "
        "usually have to fall with maturity."
    )


class _Quotes:
    """Checked inputs. The first `usable` forward rates are positive; `obstacle` ends the run."""

    def __init__(self, yields: ArrayLike, vols: ArrayLike, dt: float) -> None:
        self.dt = number("dt", dt, at_least=1e-4, at_most=10)
        zero_rates = np.atleast_1d(numbers("yields", yields, above=-1, at_most=5))
        volatilities = np.atleast_1d(numbers("vols", vols, at_least=0, at_most=MAX_SIGMA))
        steps = zero_rates.size
        if zero_rates.ndim != 1 or not 1 <= steps <= MAX_STEPS:
            raise InputError(
                f"yields has {steps:,} entries. Give a flat list of 1 to {MAX_STEPS:,}."
            )
        if volatilities.shape != (steps - 1,):
            raise InputError(
                f"vols has {volatilities.size:,} entries for {steps:,} yields. Give a flat list of "
                f"{steps - 1:,}: the first yield is known today, so it has no volatility."
            )
        log_growth = self.dt * np.arange(1, steps + 1) * np.log1p(zero_rates)
        if np.abs(log_growth).max() > _MAX_LOG_DISCOUNT:
            raise InputError(
                "These yields put a bond price beyond the range that can be computed. "
                "Give yields as decimals (0.05 for 5%), or shorten the tree."
            )
        self.vols = volatilities
        self.prices: list[float] = np.exp(-log_growth).tolist()
        widest = np.maximum(np.arange(steps), 1) * math.sqrt(self.dt)
        self.max_sigmas = np.minimum(MAX_SIGMA, _MAX_LOG_SPREAD / widest)
        forwards = np.expm1(np.diff(log_growth, prepend=0.0))
        self.usable = n = int(np.argmax(np.append(forwards, 0.0) < 1e-14))
        self.log_forwards: list[float] = np.log(forwards[:n]).tolist()
        self.obstacle = ""
        if n < steps:
            self.obstacle = (
                f"The yields imply a forward rate of {forwards[n] / self.dt:.2%} from year "
                f"{n * self.dt:.4g} to year {(n + 1) * self.dt:.4g}, but every rate in a BDT tree "
                "is above zero. Raise this yield" + (", or lower the one before." if n else ".")
            )
