import math

import numpy as np
import pytest

from shortrate_core import CIR, InputError, fokker_planck, simulate
from shortrate_core.formula import parse
from shortrate_core.formula.budget import limited_evaluations
from shortrate_core.formula.sizes import suggest
from shortrate_core.methods.bond_pde import pde_bond_price
from shortrate_core.methods.escape import watch_paths
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.methods.stationary import stationary_density
from shortrate_core.models.formula_model import FormulaModel

INF = math.inf


def test_typed_cir_agrees_with_its_closed_forms_by_every_method():
    typed = FormulaModel("κ(θ - r)", "σ√r", 0.03, {"κ": 0.5, "theta": 0.05, "sigma": 0.15})
    exact = CIR(0.03, 0.5, 0.05, 0.15)
    assert pde_bond_price(typed, 5) == pytest.approx(exact.bond_price(5), rel=1e-6)
    assert fokker_planck(typed, [5]).variance()[0] == pytest.approx(exact.variance(5), rel=2e-3)
    limit = exact.stationary_law().cdf(0.04)
    assert stationary_density(typed).cdf(0.04) == pytest.approx(limit, abs=1e-4)
    watched = watch_paths(typed, 5, 100, 2000, seed=1).discounts(np.array([100]))
    for discounts in (simulate(typed, [0, 5], 2000, seed=1).discounts[:, -1], watched):
        price = sample_mean(discounts)
        assert abs(price.value - exact.bond_price(5)) < 4 * price.std_error


def test_time_and_the_starting_rate_may_appear():
    typed = FormulaModel("r0*t/10", "0.01", 0.03)
    exact = math.exp(-0.03 * 6 - 0.003 * 6**3 / 6 + 0.01**2 * 6**3 / 6)
    assert pde_bond_price(typed, 6) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    ("drift", "volatility", "lower", "upper"),
    [
        ("0.02 - r", "0.01", (-INF, True), (INF, True)),
        ("0.02 - r", "0", (-INF, True), (INF, True)),
        ("0", "0.3r", (0, True), (INF, True)),
        ("0.02 - r", "√(0.01r + 0.0002)", (-0.02, True), (INF, True)),
        ("r(-3 - ln r)", "0.3r", (0, True), (INF, True)),
        ("0.05 - r", "√(r(0.1 - r))", (0, True), (0.1, True)),
        ("0.2 - r", "√(r(0.1 - r))", (0, True), (0.1, False)),
        ("-0.01", "0.1√r", (0, False), (INF, True)),
        ("-0.01", "0.1r", (-INF, True), (INF, True)),
        ("0.02 - 0.001t", "0.1√r", (0, False), (INF, True)),
        ("0.0001/r", "0.01", (0, True), (INF, True)),
        ("0.00001/r", "0.01", (0, False), (INF, True)),
        ("0.02 - 0.5r", "√(r - 0.01t)", (-INF, True), (INF, True)),
    ],
)
def test_the_range_is_read_off_the_formulas(drift, volatility, lower, upper):
    model = FormulaModel(drift, volatility, 0.04)
    assert [(edge.level, edge.holds) for edge in model.edges] == [lower, upper]
    assert model.lower_bound == (lower[0] if lower[1] else -INF)


def test_an_explosion_comes_at_its_known_time():
    paths = watch_paths(FormulaModel("5r^2", "0", 0.04), 10, 1000, 2, seed=1)
    assert paths.exploded.all()
    assert paths.loss_times == pytest.approx(1 / (5 * 0.04), abs=0.05)


def test_a_model_that_leaves_its_domain_is_refused_by_the_methods():
    model = FormulaModel("-0.01", "0.001√r", 0.04)
    paths = watch_paths(model, 10, 200, 50, seed=1)
    assert not paths.exploded.any()
    assert paths.loss_times == pytest.approx(4, abs=0.25)
    for method in (pde_bond_price, lambda m, T: simulate(m, [0, T], 10), fokker_planck):
        with pytest.raises(InputError):
            method(model, 10)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("a - r", "0.01", 0.04), "need a value for a"),
        (("-r", "0.01", 0.04, {"b": 1}), "no parameter b"),
        (("a", "0.01", 0.04, {"a": math.nan}), "finite"),
        (("0", "√r", -0.01), "volatility has no usable value"),
        (("1/t", "0", 0.04), "drift has no usable value"),
    ],
)
def test_bad_models_are_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        FormulaModel(*arguments)


def test_the_limit_on_evaluations_ends_with_its_block():
    model = FormulaModel("sin(9t) - r", "0.0001", 0.04)
    with limited_evaluations(3), pytest.raises(InputError, match="too quickly"):
        fokker_planck(model, [10])
    assert model.drift(0.04) == -0.04


@pytest.mark.parametrize(
    ("drift", "volatility"),
    [
        ("a(b - r)", "s r^gamma"),
        ("eta - gamma r", "√(αr + β)"),
        ("r(a - b ln r)", "σr"),
        ("k(θ + a sin(2 pi t)/2 - r)", "σ√r"),
        ("a/r - b + c r - d r^2", "s r^1.5"),
    ],
)
def test_suggested_values_give_ordinary_rates(drift, volatility):
    values = {name: s.value for name, s in suggest(parse(drift), parse(volatility)).items()}
    paths = watch_paths(FormulaModel(drift, volatility, 0.04, values), 10, 100, 100, seed=1)
    assert 0.01 < np.median(paths.rates[:, -1]) < 0.1
    assert 0.001 < paths.rates[:, -1].std() < 0.05
