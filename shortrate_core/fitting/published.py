"""The US results of Episcopos (2000), for 148 monthly rates from January 1986 to April 1998.

"Further evidence on alternative continuous time models of the short-term interest rate", Journal
of International Financial Markets, Institutions and Money 10(2), 199–212.
"""

from dataclasses import dataclass

from shortrate_core.fitting.nested import RESTRICTIONS, RatioTest, ratio_test

MOVES = 147
# Two averages rounded to four places can be 0.0001 further apart or closer than they look.
ROUNDING = 2 * MOVES * 1e-4


@dataclass(frozen=True)
class Row:
    """The figures as printed. The log-likelihood is an average over the moves."""

    alpha: float
    beta: float
    variance: float
    gamma: float
    average_log_likelihood: float
    statistic: float = 0.0
    p_value: float = 1.0


UNRESTRICTED = Row(0.0013, -0.0234, 0.0001, 0.4239, 5.1768)
RESTRICTED = {
    "Vasicek": Row(0.0013, -0.0235, 0.0, 0.0, 5.1569, 5.8655, 0.0154),
    "CIR": Row(0.0013, -0.0241, 0.0002, 0.5, 5.1761, 0.201, 0.6539),
    "Brennan–Schwartz": Row(0.0014, -0.0255, 0.0038, 1.0, 5.1365, 11.8748, 0.0006),
    "CIR VR": Row(0.0, 0.0, 0.0794, 1.5, 5.0220, 45.529, 0.0),
    "CEV": Row(0.0, -0.003, 0.0001, 0.4063, 5.1705, 1.8477, 0.1740),
}


def recomputed(name: str) -> RatioTest:
    """A row's test, from the printed average log-likelihoods."""
    general, restricted = (
        MOVES * row.average_log_likelihood for row in (UNRESTRICTED, RESTRICTED[name])
    )
    return ratio_test(general, restricted, RESTRICTIONS[name].freedom)
