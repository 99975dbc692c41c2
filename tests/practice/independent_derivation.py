import numpy as np
import QuantLib as ql
from scipy import integrate


def vasicek_loading(kappa, tau):
    return -np.log(ql.Vasicek(0, kappa, 0, 1e-9).discountBond(0, tau, 1.0))


def ho_lee(drift, sigma, tau):
    """At r = 0, ∫r dt is normal, and ln A is minus its mean plus half its variance."""
    mean = integrate.quad(lambda t: drift * t, 0, tau)[0]
    return -mean + integrate.quad(lambda t: (sigma * (tau - t)) ** 2, 0, tau)[0] / 2


def riccati_limit(kappa, sigma):
    return np.roots([-(sigma**2) / 2, -kappa, 1]).max()


def price(r0, kappa, theta, sigma, tau):
    return 100 * ql.Vasicek(r0, kappa, theta, sigma).discountBond(0, tau, r0)
