import numpy as np
import QuantLib as ql
from scipy.optimize import brentq
from scipy.stats import lognorm, ncx2

LOGNORMAL = {"Dothan", "Black–Karasinski", "BDT"}
ONE_NORMAL_FACTOR = {"Vasicek", "Ho–Lee", "Hull–White"}
HAS = {
    "positive": LOGNORMAL | {"CIR"},
    "tails": LOGNORMAL,
    "options": ONE_NORMAL_FACTOR | {"CIR", "Two-factor Hull–White"},
    "reverting": {"Vasicek", "CIR", "Hull–White", "Black–Karasinski", "Two-factor Hull–White"},
    "volatility": {"BDT", "Two-factor Hull–White"},
    "lattice": LOGNORMAL | ONE_NORMAL_FACTOR,
}


def matched_sigma(mean, sd, kappa, T):
    def spread(sigma):
        scale = sigma**2 * (1 - np.exp(-kappa * T)) / (4 * kappa)
        freedom, centre = 4 * kappa * mean / sigma**2, mean * np.exp(-kappa * T) / scale
        return scale * np.sqrt(ncx2.stats(freedom, centre, moments="v"))

    return brentq(lambda sigma: spread(sigma) - sd, 0.01, 0.5, xtol=1e-7)


def rare_high(mean, sd):
    def unevenness(shape):
        first, variance = lognorm.stats(shape)
        return np.sqrt(variance) / first

    shape = brentq(lambda s: unevenness(s) - sd / mean, 0.1, 1, xtol=1e-7)
    return lognorm.ppf(0.999, shape, scale=mean / lognorm.mean(shape))


def volatility_structure(kappa, sd, x):
    sigma = sd / ql.OrnsteinUhlenbeckProcess(kappa, 1.0).stdDeviation(0, 0, 10)
    model = ql.Vasicek(0.03, kappa, 0.04, sigma)
    return [
        np.log(model.discountBond(0, T, 0.03) / model.discountBond(0, T, 0.03 + sigma)) / T
        for T in np.maximum(x, 1e-5)
    ]


def choose_model(needs, names):
    (name,) = set(names) & HAS[needs[0]] & HAS[needs[1]]
    return name
