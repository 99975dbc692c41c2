import numpy as np
import QuantLib as ql
from scipy import integrate, optimize


def compounding(R, m, T):
    quoted = ql.InterestRate(R, ql.Actual365Fixed(), ql.Continuous, ql.Annual)
    return quoted.equivalentRate(ql.Compounded, m, float(T)).rate()


def bootstrap(known, par):
    payments = [par] * len(known) + [1 + par]
    return optimize.brentq(lambda last: np.dot(payments, [*known, last]) - 1, 0, 1)


def which_line(T, lines, asked):
    """The zero rate is the line whose prices put a bond that pays another line's rate at par."""

    def miss(zero, par):
        prices = np.exp(-np.append(0, lines[zero] * T))
        return abs(lines[par][-1] * integrate.simpson(prices, x=np.append(0, T)) + prices[-1] - 1)

    zero, par = min(((a, b) for a in lines for b in lines), key=lambda pair: miss(*pair))
    (forward,) = lines.keys() - {zero, par}
    # The solution's argument needs this order, and a gap that the eye can see.
    assert lines[par][-1] + 2e-4 < lines[zero][-1] < lines[forward][-1] - 2e-4
    return {"par": par, "zero": zero, "forward": forward}[asked]


def volatility(typical):
    """Twelve tosses of a coin, each worth ± the typical change."""
    ups = (np.arange(2**12)[:, None] >> np.arange(12) & 1).sum(axis=1)
    return np.std(typical * (2 * ups - 12))
