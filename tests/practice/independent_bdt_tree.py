from itertools import product

import numpy as np
from scipy import optimize


def rates(yields, vols):
    """Each step fitted by adding up every path."""
    steps = [np.array(yields[:1])]
    for n in (1, 2):
        ladder = np.exp(2 * vols[n - 1] * np.arange(n + 1))

        def miss(lowest, n=n, ladder=ladder):
            tree = [*steps, lowest * ladder]
            paths = [np.cumsum((0, *moves)) for moves in product((0, 1), repeat=n)]
            prices = [np.prod([1 / (1 + tree[i][j]) for i, j in enumerate(p)]) for p in paths]
            return np.mean(prices) - (1 + yields[n]) ** -(n + 1)

        steps.append(optimize.brentq(miss, 0, 1) * ladder)
    return steps


def node(yields, vols):
    return rates(yields, vols)[2][2]


def first_step(yields, vols):
    return rates(yields, vols)[1][0]


def state_price(yields, vols):
    """The middle node gets half of each state price's discounted value: half the 2-year bond."""
    return (1 + yields[1]) ** -2 / 2
