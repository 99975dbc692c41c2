import numpy as np
import QuantLib as ql
from scipy.optimize import brentq


def at_the_money(vol, T):
    return ql.bachelierBlackFormula(ql.Option.Call, 0.04, 0.04, vol * np.sqrt(T))


def quoted_price(T, length, vol):
    return np.exp(-0.04 * (T + np.arange(1, length + 1))).sum() * at_the_money(vol, T)


def next_piece(kappa, before, now):
    def variance(sigma):
        process = ql.OrnsteinUhlenbeckProcess(kappa, sigma)
        return process.expectation(0, before, 1) ** 2 + process.variance(0, 0, 1)

    return brentq(lambda sigma: variance(sigma) - now**2, 0, 0.1)


def moved_quote(kappa, moved, move, year):
    """With the swap rate taken as linear in the short rate, and all quotes at 100 bp."""

    def piece(move):
        T = np.arange(6)
        slopes = (1 - np.exp(-kappa * (6 - T))) / (kappa * (6 - T))
        spreads = (0.01 + move * (moved == T)) * np.sqrt(T) / slopes
        return next_piece(kappa, spreads[year - 1], spreads[year])

    return {-1: "It falls", 0: "It stays as it was", 1: "It rises"}[np.sign(piece(move) - piece(0))]


def second_caplet(first, flat):
    def cap(*vols):
        pairs = zip(vols, (0.5, 1.0), strict=True)
        return sum(np.exp(-0.04 * (T + 0.5)) * at_the_money(vol, T) for vol, T in pairs)

    return brentq(lambda vol: cap(first, vol) - cap(flat, flat), 0, 0.1)
