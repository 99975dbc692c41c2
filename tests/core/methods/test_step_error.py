import numpy as np
import pytest

from shortrate_core import CIR, InputError, Vasicek, simulate
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.methods.step_error import euler_law, stepped_bond_price

VASICEK, ROUGH = Vasicek(0.02, 0.8, 0.05, 0.02), CIR(0.02, 0.3, 0.03, 0.4)


def test_the_euler_law_is_that_of_simulated_euler_steps():
    times = [0, 0.5, 2, 3]
    law, rates = (
        euler_law(VASICEK, times),
        simulate(VASICEK, times, 40_000, 1, scheme="euler").rates,
    )
    assert rates.mean(axis=0) == pytest.approx(law.mean, abs=4 * np.sqrt(law.variance.max()) / 200)
    assert rates.var(axis=0) == pytest.approx(law.variance, rel=4 * np.sqrt(2) / 200)


def test_euler_has_order_one():
    laws = [euler_law(VASICEK, np.linspace(0, 2, n + 1)) for n in (100, 200)]
    coarse, fine = (law.variance[-1] - VASICEK.variance(2) for law in laws)
    assert coarse / fine == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize("model", [VASICEK, ROUGH])
def test_exact_steps_price_the_bond(model):
    bond = stepped_bond_price(model, 5, 120, "exact", 2000, seed=1)
    assert bond.price.value == pytest.approx(
        model.bond_price(5), abs=4 * bond.price.std_error + 1e-5
    )
    assert bond.overshot == 0


def test_the_hedge_removes_noise_and_keeps_the_bias_of_flooring():
    hedged = stepped_bond_price(ROUGH, 5, 20, "floored", 20_000, seed=1)
    paths = simulate(ROUGH, np.linspace(0, 5, 21), 20_000, seed=2, scheme="euler")
    plain = sample_mean(paths.discounts[:, -1])
    assert hedged.price.value == pytest.approx(plain.value, abs=4 * plain.std_error)
    assert hedged.price.std_error < plain.std_error / 3
    assert hedged.price.value < ROUGH.bond_price(5) - 10 * hedged.price.std_error
    assert hedged.overshot > 0.5


@pytest.mark.parametrize(
    "arguments",
    [(0, 10, "exact", 10), (5, 0, "exact", 10), (5, 10, "milstein", 10), (5, 10, "exact", 1)],
)
def test_bad_input(arguments):
    with pytest.raises(InputError):
        stepped_bond_price(ROUGH, *arguments)


def test_unstable_euler_steps_are_refused():
    model = Vasicek(0.02, 30.0, 0.05, 0.02)
    with pytest.raises(InputError, match="more steps"):
        stepped_bond_price(model, 30, 30, "euler", 10, seed=1)
    with pytest.raises(InputError, match="more steps"):
        euler_law(model, np.arange(300))
