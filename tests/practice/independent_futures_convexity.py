import numpy as np
import QuantLib as ql
from scipy.integrate import quad


def forward_from_price(price, sigma, start):
    return (100 - price) / 100 - quad(lambda s: sigma**2 * (start + 0.25 - s), 0, start)[0]


def convexity_integral(kappa, delta, T, sigma):
    def B(t):
        return (1 - np.exp(-kappa * t)) / kappa

    integral, _ = quad(lambda s: B(T + delta - s) * (B(T + delta - s) - B(T - s)), 0, T)
    return sigma**2 * integral / delta


def exact_adjustment(sigma, start, contract):
    """E(1 + L) as the mean of a lognormal, from Ho–Lee's mean short rate 4% + σ²t²/2."""
    mean = quad(lambda t: 0.04 + sigma**2 * t**2 / 2, start, start + 1)[0]
    before, during = sigma**2 * start, sigma**2 / 3
    variance = before + during if contract == "arrears" else before - during
    return np.exp(mean + variance / 2) - np.exp(0.04)


def hidden_adjustments(sigma, kappa, x):
    """QuantLib takes a futures price, so the futures rate is found by iteration."""
    forward, gaps = 4 * np.expm1(0.01), np.zeros(x.size)
    for _ in range(3):
        prices = 100 * (1 - forward - gaps)
        terms = zip(prices, x, strict=True)
        gaps = np.array(
            [ql.HullWhite.convexityBias(p, T, T + 0.25, sigma, kappa) for p, T in terms]
        )
    return gaps
