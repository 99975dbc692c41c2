import mpmath
import numpy as np
import pytest
import QuantLib as ql

from shortrate_core import CIR, CKLS, Affine, Curve, HoLee, HullWhite, InputError, Steps, Vasicek
from shortrate_core.methods.option_pde import pde_swaption
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.cir_plus_plus import CIRPlusPlus
from shortrate_core.models.extended_vasicek import ExtendedVasicek
from shortrate_core.pricing.caps import cap, caplets, floor
from shortrate_core.pricing.option_analysis import ForwardBond
from shortrate_core.pricing.option_paths import (
    bond_option_payoffs,
    cap_payoffs,
    running_means,
    swaption_payoffs,
)
from shortrate_core.pricing.swaps import annuity, period_forwards, swap_rate
from shortrate_core.pricing.swaptions import jamshidian, swaption

CURVE, FLAT = Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0), Curve.flat(0.04)
TIMES = np.arange(2.0, 8.0)
MODELS = [
    Vasicek(0.01, 0.3, 0.03, 0.02),
    CIR(0.03, 0.5, 0.05, 0.15),
    CIR(0.03, 0.1, 0.04, 0.3),
    Affine(0.04, 0.02, 0.3, 0.02, -0.0002),
    HoLee(CURVE, 0.01),
    HullWhite(CURVE, -0.08, Steps([1.0, 4.0], [0.014, 0.011, 0.008])),
    CIRPlusPlus(CURVE, 0.01, 0.4, 0.015, 0.08),
    ExtendedVasicek(CURVE, Steps([3.0], [-0.1, 0.3]), 0.01),
]


def quantlib_pairs():
    flat = ql.YieldTermStructureHandle(
        ql.FlatForward(0, ql.NullCalendar(), 0.04, ql.Actual365Fixed())
    )
    return [
        (Vasicek(0.01, 0.3, 0.03, 0.02), ql.Vasicek(0.01, 0.3, 0.03, 0.02)),
        (CIR(0.03, 0.5, 0.05, 0.15), ql.CoxIngersollRoss(0.03, 0.05, 0.5, 0.15)),
        (HullWhite(FLAT, 0.1, 0.012), ql.HullWhite(flat, 0.1, 0.012)),
        (HoLee(FLAT, 0.012), ql.HullWhite(flat, 1e-9, 0.012)),
        (
            CIRPlusPlus(FLAT, 0.03, 0.5, 0.035, 0.1),
            ql.ExtendedCoxIngersollRoss(flat, 0.035, 0.5, 0.1, 0.03),
        ),
    ]


@pytest.mark.parametrize(("kind", "theirs"), [("call", ql.Option.Call), ("put", ql.Option.Put)])
def test_bond_options_match_quantlib(kind, theirs):
    for model, peer in quantlib_pairs():
        for share, T, S in [(1.0, 2, 7), (0.97, 5, 10), (1.002, 0.5, 1)]:
            K = share * float(model.bond_price(S) / model.bond_price(T))
            expected = peer.discountBondOption(theirs, K, T, S)
            assert model.bond_option(kind, K, T, S) == pytest.approx(expected, rel=2e-6), model


@pytest.mark.parametrize("model", MODELS)
def test_the_forward_law_makes_the_forward_bond_price_the_mean(model):
    bond = ForwardBond(model, 2.0, 7.0)
    edges = np.linspace(1e-9, 2, 20_001)
    mean = np.diff(bond.cdf(edges)) @ (edges[1:] + edges[:-1]) / 2
    assert mean == pytest.approx(bond.forward, rel=3e-5)


@pytest.mark.parametrize("model", MODELS)
def test_formulas_match_the_pricing_equation_and_simulation(model):
    K = swap_rate(model, TIMES) + 0.002
    for kind in ("payer", "receiver"):
        on_grid = pde_swaption(model, kind, K, TIMES, bermudan=False)[0]
        assert swaption(model, kind, K, TIMES) == pytest.approx(on_grid, rel=3e-5)
    X = ForwardBond(model, 2, 7).forward
    for price, payoffs in [
        (swaption(model, "payer", K, TIMES), swaption_payoffs(model, "payer", K, TIMES, 8000, 1)),
        (cap(model, K, TIMES, basis=0.003), cap_payoffs(model, K, TIMES, 8000, 2, basis=0.003)),
        (model.bond_option("put", X, 2, 7), bond_option_payoffs(model, "put", X, 2, 7, 8000, 3)),
    ]:
        mean = sample_mean(payoffs)
        assert abs(mean.value - price) < 4 * mean.std_error


@pytest.mark.parametrize("model", MODELS)
def test_parities_and_bounds_hold_for_any_strike(model):
    rng = np.random.default_rng(5)
    for K in rng.uniform(-0.03, 0.12, 5):
        times = np.cumsum(rng.uniform(0.2, 1.5, 6))
        swap = annuity(model, times) * (swap_rate(model, times) - K)
        payer, receiver = (swaption(model, kind, K, times) for kind in ("payer", "receiver"))
        assert payer - receiver == pytest.approx(swap, abs=1e-12)
        assert cap(model, K, times) - floor(model, K, times) == pytest.approx(swap, abs=1e-12)
        assert payer <= cap(model, K, times) + 1e-12
        one = swaption(model, "payer", K, times[:2])
        assert one == pytest.approx(caplets(model, "cap", K, times)[0], abs=1e-12)


@pytest.mark.parametrize("strike", [-0.03, -0.004, 0.0, 0.01])
def test_jamshidian_holds_at_negative_strikes(strike):
    model = HullWhite(Curve.flat(-0.005), 0.05, 0.01)
    parts = jamshidian(model, "receiver", strike, TIMES)
    z = np.linspace(-9, 9, 200_001)
    rates = -0.005 + z * model.variance(2.0) ** 0.5
    payoff = np.maximum(parts.amounts @ model.bond_price(TIMES[1:, None], 2.0, rates) - 1, 0)
    integral = np.trapezoid(payoff * np.exp(-z * z / 2), z) / np.sqrt(2 * np.pi)
    assert parts.price == pytest.approx(model.bond_price(2.0) * integral, rel=1e-7)
    calls = model.bond_option("call", parts.strikes, 2.0, TIMES[1:])
    assert parts.amounts @ calls == pytest.approx(parts.price, rel=1e-10)


def test_a_far_put_keeps_its_digits():
    model = HoLee(FLAT, 0.01)
    with mpmath.workdps(50):
        spread, bond = mpmath.sqrt(2) / 20, mpmath.exp(-0.28)
        cash = 0.4 * mpmath.exp(-0.08)
        d = mpmath.log(bond / cash) / spread
        exact = cash * mpmath.ncdf(spread / 2 - d) - bond * mpmath.ncdf(-spread / 2 - d)
    assert model.bond_option("put", 0.4, 2, 7) == pytest.approx(float(exact), rel=1e-9, abs=0)


@pytest.mark.parametrize("model", [HullWhite(CURVE, 0.1, 0), CIR(0.03, 0.5, 0.05, 0), *MODELS])
def test_without_chance_an_option_is_worth_its_payoff(model):
    T = 0.0 if model.variance(1.0) else 2.0
    strikes = np.array([0.0, 0.5, 0.8, 1.2])
    gains = model.bond_price(7) - strikes * model.bond_price(T)
    assert model.bond_option("call", strikes, T, 7) == pytest.approx(gains.clip(0), abs=1e-14)
    assert model.bond_option("put", strikes, T, 7) == pytest.approx((-gains).clip(0), abs=1e-14)
    at_maturity = (1 - strikes).clip(0) * model.bond_price(3)
    assert model.bond_option("call", strikes, 3, 3) == pytest.approx(at_maturity, abs=1e-14)
    swap = annuity(model, T + TIMES - 2) * swap_rate(model, T + TIMES - 2)
    assert swaption(model, "payer", 0.0, T + TIMES - 2) == pytest.approx(swap)


def test_a_basis_moves_the_strike_and_the_swap():
    model, basis = MODELS[4], np.linspace(0.001, 0.005, 5)
    assert cap(model, 0.045, TIMES, basis=0.003) == pytest.approx(cap(model, 0.042, TIMES))
    forwards, weights = period_forwards(CURVE, TIMES)
    gap = cap(model, 0.045, TIMES, basis=basis) - floor(model, 0.045, TIMES, basis=basis)
    assert gap == pytest.approx(weights @ (forwards + basis - 0.045))


def test_a_model_without_formulas_is_priced_on_a_grid():
    plain, exact = CKLS(0.03, 0.5, 0.05, 0.15, 0.5), MODELS[1]
    assert cap(plain, 0.045, TIMES[:3]) == pytest.approx(cap(exact, 0.045, TIMES[:3]), rel=2e-5)


def test_black_scholes_is_exact_only_in_gaussian_models():
    for model, exact in [(MODELS[5], True), (MODELS[1], False)]:
        bond = ForwardBond(model, 2, 7)
        K = 1.02 * bond.forward
        ratio = bond.black_scholes("call", K).price / model.bond_option("call", K, 2, 7)
        assert (abs(ratio - 1) < 1e-9) == exact
    assert ForwardBond(MODELS[4], 2, 7).spread == pytest.approx(0.01 * 5 * 2**0.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.bond_option("straddle", 0.8, 2, 7), "kind"),
        (lambda m: m.bond_option("call", -1, 2, 7), "strike"),
        (lambda m: m.bond_option("call", 0.8, 7, 2), "maturity − expiry"),
        (lambda m: swaption(m, "call", 0.04, TIMES), "payer"),
        (lambda m: swaption(m, "payer", 0.04, [2]), "one entry"),
        (lambda m: swaption(m, "payer", -1.5, TIMES), "strike"),
        (lambda m: swaption(m, "payer", 0.04, range(2000)), "number of payments"),
        (lambda m: swaption(CURVE, "payer", 0.04, TIMES), "one-factor model"),
        (lambda m: cap(m, 0.04, [3, 2]), "must increase"),
        (lambda m: cap(m, 0.04, TIMES, basis=[0.1, 0.2]), "2 values for 5 periods"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call(MODELS[0])


def test_running_means_match_the_mean_and_error_of_each_beginning():
    samples, counts = 1e3 + np.random.default_rng(1).exponential(1e-3, 500), [2, 37, 500]
    means, errors = running_means(samples, counts)
    assert means == pytest.approx([samples[:n].mean() for n in counts], rel=1e-14)
    assert errors == pytest.approx([samples[:n].std(ddof=1) / n**0.5 for n in counts], rel=1e-9)
