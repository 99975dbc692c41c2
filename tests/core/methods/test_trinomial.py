import numpy as np
import pytest

from shortrate_core import CIR, Curve, HoLee, HullWhite, InputError, Steps, Vasicek
from shortrate_core.methods.trinomial import trinomial_tree
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.pricing.bermudans import bermudan_swaption
from shortrate_core.pricing.swaps import discounts
from shortrate_core.pricing.swaptions import swaption
from shortrate_core.pricing.tree_options import trinomial_bond_option, trinomial_swaption

CURVE = Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
HULL = Curve.from_zero_rates(
    [0.5, 1, 1.5, 2, 2.5, 3], [0.0343, 0.03824, 0.04183, 0.04512, 0.04812, 0.05086]
)
MODELS = [
    HullWhite(CURVE, 0.1, 0.012),
    HullWhite(CURVE, -0.1, 0.012),
    HullWhite(CURVE, 0.1, Steps([1, 2, 4], [0.014, 0.0, 0.006, 0.015])),
    HoLee(CURVE, 0.01),
    Vasicek(0.03, 0.2, 0.06, 0.015),
    BlackKarasinski(CURVE, 0.1, 0.25),
]


def test_hulls_example():
    tree = trinomial_tree(HullWhite(HULL, 0.1, 0.01), 1.0, 3, "euler")
    assert tree.rates[2] == pytest.approx([0.02788, 0.0452, 0.06252, 0.07984, 0.09716], abs=1e-5)
    assert tree.probabilities[2][-1] == pytest.approx([0.0867, 0.0267, 0.8867], abs=1e-4)
    assert tree.successors[2][-1].tolist() == [2, 3, 4]


@pytest.mark.parametrize("model", MODELS)
def test_stage_one_has_the_factors_variance_and_stage_two_reprices_every_bond(model):
    tree = trinomial_tree(model, 0.25, 28)
    assert min(p.min() for p in tree.probabilities) >= 0
    variances = [chance @ x**2 for chance, x in zip(tree.chances(), tree.factors, strict=True)]
    assert variances == pytest.approx(model.factor.gaussian_move(0, tree.times).variance)
    rolled = [tree.bond_prices(n, 0)[0] for n in range(29)]
    assert rolled == pytest.approx(discounts(model, tree.times), rel=1e-12)
    moved = tree.factors[9] + tree.shifts[9]
    assert tree.rates[9] == pytest.approx(moved if model.rate_is_linear else np.exp(moved))


@pytest.mark.parametrize("model", MODELS)
def test_swaptions_approach_the_exact_price(model):
    tree, contract = trinomial_tree(model, 0.02, 350), ("payer", 0.045, np.arange(2.0, 8.0))
    european, bermudan = (trinomial_swaption(tree, *contract, bermudan=b) for b in (False, True))
    assert european == pytest.approx(swaption(model, *contract), rel=5e-3)
    assert bermudan == pytest.approx(bermudan_swaption(model, *contract), rel=5e-3)


def test_a_bond_option_approaches_the_formula():
    price = trinomial_bond_option(trinomial_tree(MODELS[0], 0.02, 350), "put", 0.8, 2, 7)
    assert price == pytest.approx(MODELS[0].bond_option("put", 0.8, 2, 7), rel=5e-3)


def test_without_volatility_the_tree_is_the_forward_curve():
    tree = trinomial_tree(HullWhite(CURVE, 0.1, 0.0), 1.0, 5)
    assert np.concatenate(tree.rates) == pytest.approx(-np.diff(CURVE.log_discount(tree.times)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: trinomial_tree(CIR(0.03, 0.5, 0.05, 0.1), 1, 3), "Gaussian"),
        (lambda: trinomial_tree(MODELS[0], 0, 3), "dt"),
        (lambda: trinomial_tree(MODELS[0], 1, 10**6), "steps"),
        (lambda: trinomial_tree(HullWhite(CURVE, 3, 0.01), 1, 3, "euler"), "overshoots"),
        (lambda: trinomial_tree(HullWhite(CURVE, 0, Steps([1], [0.01, 1e-12])), 1, 3), "nodes"),
        (lambda: trinomial_tree(MODELS[0], 1, 3).columns(1.5), "no column at 1.5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_columns_without_volatility_count_towards_the_size_limit():
    with pytest.raises(InputError, match="nodes"):
        trinomial_tree(HoLee(CURVE, Steps([1], [0.01, 0.0])), 0.001, 5000)
