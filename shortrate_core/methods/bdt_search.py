"""The searches that fit one step of a Black–Derman–Toy tree.

Node j of step n has r·dt = exp(level + σ·offset_j), where offset_j = (2j − n)√dt. Both searches
return everything that they tried, the answer last.
"""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np
import scipy

from shortrate_core.checks import Array

Trials = list[tuple[float, float]]

# Newton's method squares its error, so a correction this small leaves one of about 10⁻¹³.
_LAST_CORRECTION = 5e-7
_PRICE_ROUNDING = 4e-16
_VOLATILITY_ROUNDING = 1e-10
_NEWTON_TRIALS = 12


def extrapolate(values: list[float]) -> float:
    """The next value along the parabola through the last three, if they are close together."""
    if len(values) < 3 or not -0.1 < values[-1] - values[-2] < 0.1:
        return values[-1]
    return 3 * (values[-1] - values[-2]) + values[-3]


def fit_levels(
    nodes: list[Array], prices: list[float], log_forwards: list[float], dt: float
) -> tuple[list[Array], list[list[float]]]:
    """Forward induction: the state prices, and the levels tried, for steps of known shape.

    Each of `nodes` comes as a step's shape, exp(σ·offset), and is scaled in place to its rates.

    Q(n + 1, j) = ½ Q(n, j − 1)/(1 + r(n, j − 1)·dt) + ½ Q(n, j)/(1 + r(n, j)·dt).

    The gap between a level and its log forward rate is smooth even where the curve is not, so
    extrapolating it usually leaves one Newton correction, which multiplies the rates by 1 + ε.
    A node's discount d then becomes (1 − ε)·d + ε·d², to within ε², and needs no second pass.
    """
    # On arrays this short the time goes on the calls, and BLAS's cost under half of NumPy's.
    blas = scipy.linalg.blas
    total, add_multiple, scale = blas.dasum, blas.daxpy, blas.dscal
    steps, start = len(nodes), 0
    store = np.zeros(steps * (steps + 3) // 2)
    current, ones = np.ones(1), np.ones(steps)
    state_prices, searches = [current], []
    gap = older_gap = oldest_gap = 0.0
    for size, shape, price, log_forward in zip(count(1), nodes, prices, log_forwards):
        guess, trend = log_forward + gap, gap - older_gap
        if -0.1 < trend < 0.1:
            guess += 2 * trend - older_gap + oldest_gap
        growth = add_multiple(shape, ones[:size].copy(), size, math.exp(guess))
        once = current / growth
        twice = np.divide(once, growth, growth)
        value = total(once)
        excess, slope = value - price, value - total(twice)
        if abs(excess) < _LAST_CORRECTION * slope:
            epsilon = excess / slope
            level, share = guess + math.log1p(epsilon), (1 - epsilon) / 2
            searches.append([guess, level])
            add_multiple(twice, once, size, epsilon / (1 - epsilon))
        else:
            tried = [guess] if abs(excess) < slope else []
            better = guess + excess / slope if tried else guess
            searches.append(tried + fit_level(current, shape, price, log_forward, better))
            level = searches[-1][-1]
            u = math.exp(-level)
            once, share = current / (shape + u), u / 2
        current = store[start : (start := start + size + 1)]
        add_multiple(once, current, size, share)
        add_multiple(once, current, size, share, 0, 1, 1)  # the same, one node higher
        state_prices.append(current)
        scale(math.exp(level) / dt, shape)
        gap, older_gap, oldest_gap = level - log_forward, gap, older_gap
    return state_prices, searches


def fit_level(
    state_prices: Array, shape: Array, price: float, log_forward: float, guess: float
) -> list[float]:
    """The levels tried in solving Σ Q_j / (1 + exp(level)·shape_j) = price, the answer last.

    Newton's method, which bisects if it would leave the bracket. The forward rate times dt,
    exp(log_forward), lies between the lowest and the highest node, which gives that bracket.
    """
    reach = math.log(shape[-1])
    low, high = log_forward - reach, log_forward + reach
    level = min(max(guess, low), high)
    levels = [level]
    while high - low > 1e-12:
        u = math.exp(-level)
        discounts = u / (shape + u)
        value = float(state_prices.dot(discounts))
        excess = value - price
        if abs(excess) <= _PRICE_ROUNDING * price:
            break
        slope = value - float((state_prices * discounts).dot(discounts))
        correction = excess / slope if slope > 0 else math.inf
        if abs(correction) < _LAST_CORRECTION:
            levels.append(level + correction)
            break
        if excess > 0:
            low = level
        else:
            high = level
        level += correction
        if not low < level < high or len(levels) > _NEWTON_TRIALS:
            level = (low + high) / 2
        levels.append(level)
    return levels


def annual_yield(price: float, years: float) -> float:
    """y = price^(−1/years) − 1, kept within the positive floats so that it has a logarithm."""
    return max(math.expm1(min(-math.log(max(price, 1e-300)) / years, 600.0)), 1e-300)


def yield_volatility(down: float, up: float, years: float, dt: float) -> float:
    """V = ½ ln(y_up/y_down)/√dt, from a zero's two prices after one step, with `years` left."""
    log_up, log_down = math.log(annual_yield(up, years)), math.log(annual_yield(down, years))
    return (log_up - log_down) / (2 * math.sqrt(dt))


class OutOfReach(Exception):
    """No σ in the allowed range gives the yield volatility. `nearest` is the closest it gets."""

    def __init__(self, nearest: float) -> None:
        super().__init__(nearest)
        self.nearest = nearest


@dataclass(frozen=True)
class YieldStep:
    """The two equations of one step: a zero's price, and the volatility of its yield.

    The two rows of `seen_from` are the step's state prices as seen from the down node and from
    the up node of step 1. `first_discount` is today's price of 1 paid at step 1.
    """

    seen_from: Array
    offsets: Array
    first_discount: float
    price: float
    log_forward: float
    volatility: float
    years_left: float
    dt: float
    max_sigma: float

    def solve(self, level: float, sigma: float) -> Trials:
        """Newton's method on both equations, and a bracketed search in σ where that strays."""
        trials = [(level, min(max(sigma, 0.0), self.max_sigma))]
        if not self._newton(trials):
            self._bracket(trials)
        return trials

    def _newton(self, trials: Trials) -> bool:
        level, sigma = trials[0]
        widest = float(self.offsets[-1])
        for _ in range(_NEWTON_TRIALS):
            if abs(level - self.log_forward) > sigma * widest + 1:
                return False
            discounts = 1 / (1 + np.exp(level + sigma * self.offsets))
            slopes = discounts * (discounts - 1)
            prices = self.seen_from.dot(discounts).tolist()
            if not all(1e-300 < price < 1 for price in prices):
                return False
            by_level = self.seen_from.dot(slopes).tolist()
            by_sigma = self.seen_from.dot(slopes * self.offsets).tolist()
            price_gap = 2 * self.price / self.first_discount - sum(prices)
            vol_gap = self.volatility - yield_volatility(
                prices[0], prices[1], self.years_left, self.dt
            )
            down, up = map(self._vol_slope, prices)
            a, b = sum(by_level), sum(by_sigma)
            c, d = up * by_level[1] - down * by_level[0], up * by_sigma[1] - down * by_sigma[0]
            determinant = a * d - b * c
            if not determinant:
                return False
            level_move = (d * price_gap - b * vol_gap) / determinant
            sigma_move = (a * vol_gap - c * price_gap) / determinant
            level, sigma = level + level_move, sigma + sigma_move
            if not (0 <= sigma <= self.max_sigma and abs(level_move) < 5):
                return False
            trials.append((level, sigma))
            if abs(level_move) + abs(sigma_move) * widest < _LAST_CORRECTION:
                return True
        return False

    def _vol_slope(self, price: float) -> float:
        """d(ln y)/d(price), over 2√dt."""
        y = annual_yield(price, self.years_left)
        return -(1 + 1 / y) / (self.years_left * price * 2 * math.sqrt(self.dt))

    def _bracket(self, trials: Trials) -> None:
        """With the price held, the yield volatility rises with σ, so the ends settle existence."""
        state_prices = self.first_discount * self.seen_from.mean(axis=0)

        def volatility(sigma: float) -> float:
            shape = np.exp(sigma * self.offsets)
            level = fit_level(state_prices, shape, self.price, self.log_forward, trials[-1][0])[-1]
            trials.append((level, sigma))
            down, up = self.seen_from.dot(1 / (1 + math.exp(level) * shape)).tolist()
            return yield_volatility(down, up, self.years_left, self.dt)

        least = volatility(0.0)
        if least > self.volatility + _VOLATILITY_ROUNDING:
            raise OutOfReach(least)
        if least > self.volatility - _VOLATILITY_ROUNDING:
            return
        most = volatility(self.max_sigma)
        if most < self.volatility:
            raise OutOfReach(most)
        sigma = scipy.optimize.brentq(
            lambda sigma: volatility(sigma) - self.volatility,
            0.0,
            self.max_sigma,
            xtol=1e-14,
            disp=False,
        )
        volatility(sigma)
