import numpy as np
from scipy import integrate, optimize, stats


def on_a_date(r0, kappa, theta, sigma, t):
    mean = r0 + integrate.quad(lambda u: kappa * (theta - r0) * np.exp(-kappa * u), 0, t)[0]
    variance = integrate.quad(lambda u: sigma**2 * np.exp(-2 * kappa * u), 0, t)[0]
    return stats.norm.cdf(-mean / variance**0.5)


def in_the_long_run(**parameters):
    return on_a_date(**parameters, t=200)


def worst(r0, kappa, theta, sigma):
    return np.log(theta / (theta - r0)) / kappa


def feller(kappa, theta):
    """A squared Bessel process avoids zero from dimension 2 on."""
    return optimize.brentq(lambda sigma: 4 * kappa * theta / sigma**2 - 2, 0.01, 1)
