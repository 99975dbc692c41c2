import numpy as np
import QuantLib as ql
from scipy.optimize import brentq

FLAT = ql.YieldTermStructureHandle(ql.FlatForward(0, ql.NullCalendar(), 0.04, ql.Actual365Fixed()))


def bond_spread(kappa, sigma, life, T):
    model = ql.HullWhite(FLAT, kappa, sigma)
    slope = np.log(model.discountBond(T, T + life, 0.0) / model.discountBond(T, T + life, 1.0))
    return slope * ql.OrnsteinUhlenbeckProcess(kappa, sigma).stdDeviation(0, 0, T)


def bond_option(kappa, sigma, kind, T, S, share):
    side = ql.Option.Call if kind == "call" else ql.Option.Put
    strike = share * FLAT.discount(S) / FLAT.discount(T)
    return 100 * ql.HullWhite(FLAT, kappa, sigma).discountBondOption(side, strike, T, S)


def caplet_strike(strike, basis, period):
    def libor(price):
        implied = ql.InterestRate.impliedRate(
            100 / price, ql.Actual365Fixed(), ql.Simple, ql.Annual, period
        )
        return implied.rate() + basis

    return brentq(lambda price: libor(price) - strike, 90, 100)


def branch_chance(kappa, dt, node, branch):
    moves = np.sqrt(3 * dt) * np.array([-1, 0, 1])
    mean = -kappa * node * moves[2] * dt
    return np.linalg.solve([moves**0, moves, moves**2], [1, mean, dt + mean**2])[branch]
