"""What a fitted Black–Derman–Toy tree says: repriced inputs, its searches, its volatilities."""

import math
from dataclasses import dataclass

import numpy as np

from shortrate_core.checks import Array, count
from shortrate_core.methods.bdt import MAX_STEPS, BDTTree
from shortrate_core.methods.bdt_search import annual_yield, yield_volatility

_LOG_FACTORIALS = np.array([math.lgamma(n + 1) for n in range(MAX_STEPS + 1)])


@dataclass(frozen=True, eq=False)
class Repricing:
    """Every zero as the tree prices it. The volatilities start at the second maturity."""

    maturities: Array
    prices: Array
    yields: Array
    yield_vols: Array
    rate_vols: Array


def reprice(tree: BDTTree) -> Repricing:
    """Price every zero by backward induction from the rates alone, without the state prices."""
    steps, dt = count("steps", tree.steps, at_most=10**6), tree.dt
    # Row i is the zero that matures at step i + 1. It is worth 1 until the roll-back reaches it.
    values = np.ones((steps, steps + 1))
    for n in range(steps - 1, 0, -1):
        values[n:, : n + 1] = tree.roll_back(n, values[n:, : n + 2])
    prices = tree.roll_back(0, values[:, :2])[:, 0]
    maturities = tree.times + dt
    return Repricing(
        maturities=maturities,
        prices=prices,
        yields=np.expm1(-np.log(prices) / maturities),
        yield_vols=np.array(
            [yield_volatility(values[n, 0], values[n, 1], n * dt, dt) for n in range(1, steps)]
        ),
        rate_vols=np.array([_rate_vol(rates, dt) for rates in tree.rates[1:]]),
    )


def _rate_vol(rates: Array, dt: float) -> float:
    middle = len(rates) // 2
    return math.log(rates[middle] / rates[middle - 1]) / (2 * math.sqrt(dt))


@dataclass(frozen=True)
class Trial:
    """One try at a step, and what it makes of the zero that matures at the end of that step.

    The zero has `price` today. At the two nodes of step 1 it has the prices `price_down` and
    `price_up`, and the yields `yield_down` and `yield_up`, whose volatility is `yield_vol`.
    """

    middle_rate: float
    sigma: float
    price: float
    price_down: float
    price_up: float
    yield_down: float
    yield_up: float
    yield_vol: float


def search_history(tree: BDTTree, step: int) -> list[Trial]:
    """The trials that the fit made at `step`, the answer last, each priced by rolling back."""
    step = count("step", step, at_most=tree.steps - 1)
    levels, sigmas = np.array(tree.tried_levels[step]), np.array(tree.tried_sigmas[step])
    offsets = math.sqrt(tree.dt) * np.arange(-step, step + 1, 2)
    values = np.exp(-np.logaddexp(0, levels[:, None] + sigmas[:, None] * offsets))
    for n in range(step - 1, 0, -1):
        values = tree.roll_back(n, values)
    prices, years = tree.roll_back(0, values)[:, 0], step * tree.dt
    return [
        Trial(
            middle_rate=math.exp(level) / tree.dt,
            sigma=float(sigma),
            price=float(price),
            price_down=float(down),
            price_up=float(up),
            yield_down=annual_yield(down, years),
            yield_up=annual_yield(up, years),
            yield_vol=yield_volatility(down, up, years, tree.dt),
        )
        for level, sigma, price, (down, up) in zip(levels, sigmas, prices, values, strict=True)
    ]


def node_probabilities(step: int) -> Array:
    """C(n, j)/2ⁿ, the risk-neutral chance of reaching each node of step n."""
    log_factorials = _LOG_FACTORIALS[: count("step", step, at_least=0, at_most=MAX_STEPS) + 1]
    return np.exp(log_factorials[-1] - log_factorials - log_factorials[::-1] - step * math.log(2))


def expected_rate(tree: BDTTree, step: int) -> float:
    """The mean of a step's rates, each weighted by its chance."""
    return float(node_probabilities(step) @ tree.rates[step])


def forward_rate(tree: BDTTree, step: int) -> float:
    """(P(n·dt)/P((n + 1)·dt) − 1)/dt, the rate for a step's period that can be locked in today."""
    return float(tree.state_prices[step].sum() / tree.state_prices[step + 1].sum() - 1) / tree.dt


@dataclass(frozen=True, eq=False)
class VolatilityReadings:
    """Two readings of σ(t), from step 1 on.

    `implied` is sd(ln r_t)/√t, measured over the nodes. `accumulated` is √((1/t) Σ σ_n² dt),
    which that would be if σ(t) only sized each new shock and left the earlier ones alone.
    `reversion` is −σ′/σ between neighbouring steps, the pull on ln r that makes the difference;
    it is 0 beside a step with σ = 0.
    """

    times: Array
    implied: Array
    accumulated: Array
    reversion: Array

    def spreads(self) -> tuple[Array, Array]:
        """The standard deviation of ln r_t under the implied and under the local reading."""
        return self.implied * np.sqrt(self.times), self.accumulated * np.sqrt(self.times)


def volatility_readings(tree: BDTTree) -> VolatilityReadings:
    """Compare the spread of ln r in the tree with the spread that a local σ(t) would build up."""
    times, sigmas = tree.times[1:], tree.sigmas
    variances = np.empty(len(times))
    for n, rates in enumerate(tree.rates[1:], start=1):
        chances, logs = node_probabilities(n), np.log(rates / rates[n // 2])
        variances[n - 1] = chances @ (logs - chances @ logs) ** 2
    spread = (sigmas[1:] > 1e-9) & (sigmas[:-1] > 1e-9)
    ratios = np.divide(sigmas[:-1], sigmas[1:], out=np.ones(spread.size), where=spread)
    return VolatilityReadings(
        times=times,
        implied=np.sqrt(variances / times),
        accumulated=np.sqrt(np.cumsum(sigmas**2) * tree.dt / times),
        reversion=np.log(ratios) / tree.dt,
    )
