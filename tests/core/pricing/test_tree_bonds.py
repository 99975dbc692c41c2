import itertools

import numpy as np
import pytest

from shortrate_core.checks import InputError
from shortrate_core.methods.bdt import bdt_from_rate_vols, bdt_from_yield_vols
from shortrate_core.pricing.tree_bonds import roll_back_bond, roll_back_option

TREE = bdt_from_yield_vols([0.10, 0.11, 0.12, 0.125, 0.13], [0.19, 0.18, 0.17, 0.16])
BOND = roll_back_bond(TREE, 0.10, 3)


def test_the_textbook_bond_and_its_options():
    assert BOND.price == pytest.approx(0.1 / 1.1 + 0.1 / 1.11**2 + 1.1 / 1.12**3, rel=1e-12)
    call, put = (roll_back_option(BOND, kind, 0.95, 2) for kind in ("call", "put"))
    assert [call.price, put.price] == pytest.approx([0.017657, 0.005740], abs=5e-7)
    hedges = [call.hedge_ratios[0][0], put.hedge_ratios[0][0]]
    assert hedges == pytest.approx([0.323, -0.169], abs=5e-4)


@pytest.mark.parametrize("seed", range(10))
def test_parity_and_replication(seed):
    random = np.random.default_rng(seed)
    yields = 0.05 + np.cumsum(random.uniform(0, 0.002, 18))
    tree = bdt_from_rate_vols(yields, random.uniform(0.1, 0.3, 17), 0.25)
    discounts = (1 + yields) ** -(tree.times + 0.25)
    bond, last = roll_back_bond(tree, 0.07, 4.5), random.integers(1, 18)
    assert bond.price == pytest.approx(0.07 * discounts[1::4].sum() + discounts[-1], rel=1e-12)
    assert bond.present_value(discounts) == pytest.approx(bond.price, rel=1e-12)
    assert bond.accrued[:4] == pytest.approx([0.035, 0.0525, 0, 0.0175])
    call, put = (roll_back_option(bond, kind, 1, last / 4) for kind in ("call", "put"))
    forward = bond.present_value(discounts, last) - (1 + bond.accrued[last]) * discounts[last - 1]
    assert call.price - put.price == pytest.approx(forward, abs=1e-12)
    for n, delta in enumerate(call.hedge_ratios):
        cash = (call.values[n] - delta * bond.values[n]) * (1 + tree.rates[n] / 4)
        after_up = delta * (bond.values[n + 1][1:] + bond.coupons[n + 1]) + cash
        assert after_up == pytest.approx(call.values[n + 1][1:], abs=1e-12)


@pytest.mark.parametrize("kind", ["call", "put"])
def test_the_american_price_is_that_of_the_best_exercise_rule(kind):
    bond, sign = roll_back_bond(TREE, 0.12, 5), 1 if kind == "call" else -1

    def value(rule, n=0, j=0):
        if n == 3 or rule[n * (n + 1) // 2 + j]:
            return max(sign * (bond.values[n][j] - 0.97), 0)
        return (value(rule, n + 1, j) + value(rule, n + 1, j + 1)) / 2 / (1 + TREE.rates[n][j])

    best = max(value(rule) for rule in itertools.product((False, True), repeat=6))
    assert roll_back_option(bond, kind, 0.97, 3, "american").price == pytest.approx(best)
    assert best > roll_back_option(bond, kind, 0.97, 3).price


def test_a_riskless_bond_needs_no_hedge():
    bond = roll_back_bond(bdt_from_rate_vols([0.1] * 3, [0, 0]), 0.1, 3)
    assert roll_back_option(bond, "call", 0.9, 2).hedge_ratios[0] == 0


@pytest.mark.parametrize(
    "call",
    [
        lambda: roll_back_bond(TREE, 0.1, 6),
        lambda: roll_back_bond(TREE, 0.1, 2.5),
        lambda: roll_back_bond(TREE, 0.1, 3, frequency=2),
        lambda: roll_back_option(BOND, "call", 0.95, 4),
        lambda: roll_back_option(BOND, "straddle", 0.95, 2),
        lambda: roll_back_option(BOND, "call", 0.95, 2, "asian"),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()
