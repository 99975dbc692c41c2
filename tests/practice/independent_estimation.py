import numpy as np
import QuantLib as ql
from scipy import optimize


def speed(slope):
    def miss(kappa):
        return ql.OrnsteinUhlenbeckProcess(kappa, 0.01).expectation(0, 1.0, 1 / 12) - 1 - slope

    return optimize.brentq(miss, 1e-4, 10)


def volatility(slope, v):
    return np.sqrt(v / ql.OrnsteinUhlenbeckProcess(speed(slope), 1.0).variance(0, 0.0, 1 / 12))


def ratio_test(general, restricted):
    moves = np.ones(148)[1:]
    return -2 * np.log(np.prod(moves * np.exp(restricted - general)))


def better_data(designs, symbol):
    """The smallest variance by the Fisher information of an autoregression, at κ = 0.2, σ = 1."""

    def variance(name):
        span, per_year = designs[name]
        n, dt = span * per_year, 1 / per_year
        b = np.exp(-0.2 * dt)
        of_theta = (1 - b**2) / 0.4 / (n * (1 - b) ** 2)
        return {"κ": (1 - b**2) / (n * (b * dt) ** 2), "θ": of_theta, "σ": 1 / (2 * n)}[symbol]

    return min(designs, key=variance)


def price_of_risk(kappa, theta, sigma, level):
    """QuantLib adds λσ to the drift, where this course subtracts it."""
    target = ql.Vasicek(0.05, kappa, level, sigma).discountBond(0, 10, 0.05)

    def miss(lam):
        return ql.Vasicek(0.05, kappa, theta, sigma, -lam).discountBond(0, 10, 0.05) - target

    return optimize.brentq(miss, -5, 5)
