import numpy as np
from scipy import integrate, stats


def solve_limit(kappa, theta, sigma, r):
    """Integrate the no-flow equation from r = 1, where the asked form is e^(−q)."""
    slope = lambda x: 2 * kappa * (theta - x) / (sigma**2 * x)  # noqa: E731
    return np.exp(integrate.quad(slope, 1, r)[0] - 2 * kappa / sigma**2) / r


def limit_spread(r0, kappa, theta, sigma):
    return stats.gamma.std(2 * kappa * theta / sigma**2, scale=sigma**2 / (2 * kappa))


def read_theta(rates, density):
    return rates[np.argmax(density)]


def match_spread(kappa, sigma, x):
    ode = integrate.solve_ivp(
        lambda _, w: sigma**2 - 2 * kappa * w, (0, 9), [0], t_eval=x, rtol=1e-8, atol=1e-13
    )
    return ode.y[0] ** 0.5
