import numpy as np
from scipy import integrate, stats


def mean(r0, kappa, theta, sigma, t):
    ode = integrate.solve_ivp(lambda _, m: kappa * (theta - m), (0, t), [r0], rtol=1e-9, atol=1e-12)
    return ode.y[0, -1]


def spread(r0, kappa, theta, sigma, t):
    return integrate.quad(lambda u: (sigma * np.exp(-kappa * u)) ** 2, 0, t)[0] ** 0.5


def read_kappa(times, mean, theta):
    return -np.polyfit(times, np.log(np.abs(mean - theta)), 1)[0]


def match_mean(r0, kappa, theta, x):
    return r0 * np.exp(-kappa * x) + theta * (1 - np.exp(-kappa * x))


def squares(d, kappa, sigma):
    """θ is the long-run mean: d times the long-run variance of one process."""
    return d * integrate.quad(lambda u: (sigma / 2 * np.exp(-kappa * u / 2)) ** 2, 0, np.inf)[0]


def generating_function(r0, kappa, d, sigma, t, mu):
    """Gauss–Hermite quadrature, with the start shared equally among the squares."""
    z, weights = np.polynomial.hermite_e.hermegauss(60)
    centre = np.sqrt(r0 / d) * np.exp(-kappa * t / 2)
    x = centre + z * sigma / 2 * np.sqrt((1 - np.exp(-kappa * t)) / kappa)
    return (weights @ np.exp(mu * x**2) * stats.norm.pdf(0)) ** d
