import numpy as np
import QuantLib as ql
from scipy import optimize


def match_curve(r0, kappa, theta, sigma, x):
    model = ql.Vasicek(r0, kappa, theta, sigma)
    return np.array([-np.log(model.discountBond(0, T, r0)) / T if T else r0 for T in x])


def to_yield(price, T):
    return optimize.brentq(lambda y: 100 * np.exp(-y * T) - price, -1, 1)


def long_yield(r0, kappa, theta, sigma, lam):
    near, far = match_curve(r0, kappa, theta - lam * sigma / kappa, sigma, [200, 400])
    return 2 * far - near


def shape(**parameters):
    rises = np.diff(match_curve(**parameters, x=np.geomspace(0.02, 500, 80))) > 0
    return "Normal" if rises.all() else "Humped" if rises.any() else "Inverse"
