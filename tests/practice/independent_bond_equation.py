import QuantLib as ql
from scipy import optimize

STEP = 1e-5


def price(r0, kappa, theta, sigma, T):
    return ql.Vasicek(r0, kappa, theta, sigma).discountBond(0, T, r0)


def slope(r0, T, **p):
    return (price(r0 + STEP, T=T, **p) - price(r0 - STEP, T=T, **p)) / (2 * STEP)


def hedge(owned, sold, **p):
    return slope(T=owned, **p) / slope(T=sold, **p)


def volatility(**p):
    return -p["sigma"] * slope(**p) / price(**p)


def reward(r0, kappa, theta, sigma, T, lam):
    """Itô's lemma with the real drift, on prices from the risk-neutral one."""
    p = {"kappa": kappa, "theta": neutral_level(r0, kappa, theta, sigma, lam), "sigma": sigma}
    now = price(r0, T=T, **p)
    decay = (price(r0, T=T - STEP, **p) - price(r0, T=T + STEP, **p)) / (2 * STEP)
    curvature = (slope(r0 + STEP, T, **p) - slope(r0 - STEP, T, **p)) / (2 * STEP)
    return (decay + kappa * (theta - r0) * slope(r0, T, **p) + sigma**2 * curvature / 2) / now - r0


def neutral_level(r0, kappa, theta, sigma, lam):
    return optimize.brentq(lambda r: kappa * (theta - r) - lam * sigma, -1, 1)
