import numpy as np
import pytest
import QuantLib as ql
from scipy.integrate import quad

import shortrate_core as sr
from shortrate_core.fitting.bootstrap import bootstrap, instruments_1997
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.pricing.futures import (
    CONTRACTS,
    constant_sigma_convexity,
    first_order_convexity,
    futures_convexity,
    implied_convexity,
    simple_forward,
)
from shortrate_core.pricing.futures_paths import margin_account, simulated_convexity

FLAT, RISING = sr.Curve.flat(0.04), sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
ONE = sr.HullWhite(FLAT, 0.05, 0.01)
TWO = HullWhite2F(RISING, 0.05, sr.Steps([2.0], [0.015, 0.011]), 0.6, 0.015, -0.8)


def h(kappa, t):
    return -np.expm1(-kappa * t) / kappa if kappa else t


def by_quadrature(kappas, sigmas, rho, T1, T2):
    """The parts of the exponent from before and during the period, as they are usually written."""

    def integrand(s):
        bond = np.array([h(k, T2 - s) * v(s) for k, v in zip(kappas, sigmas, strict=True)])
        early = np.array([h(k, max(T1 - s, 0)) * v(s) for k, v in zip(kappas, sigmas, strict=True)])
        return bond @ np.array([[1, rho], [rho, 1]]) @ (bond - early)

    breaks = [b for v in sigmas for b in v.breaks]
    spans = ((0, T1), (T1, T2))
    return [quad(integrand, *span, points=breaks, epsabs=0, epsrel=1e-11)[0] for span in spans]


@pytest.mark.parametrize("seed", range(12))
def test_the_formulas_match_quadrature(seed):
    rng = np.random.default_rng(seed)
    kappas = rng.choice([-0.05, 0.0, 1e-9, 0.1, 2.0], 2)
    sigmas = [sr.Steps([rng.uniform(0.5, 6)], rng.uniform(0, 0.02, 2)) for _ in range(2)]
    rho, T1, delta = rng.uniform(-1, 1), rng.uniform(0.1, 10), rng.choice([1 / 12, 0.25, 2])
    T2, model = T1 + delta, HullWhite2F(RISING, kappas[0], sigmas[0], kappas[1], sigmas[1], rho)
    if seed % 2:
        model, sigmas[1] = sr.HullWhite(RISING, kappas[0], sigmas[0]), sr.Steps([], [0.0])
    before, during = by_quadrature(kappas, sigmas, rho, T1, T2)
    scale = RISING.discount(T1) / RISING.discount(T2) / delta
    assert futures_convexity(model, T1, T2) == pytest.approx(scale * np.expm1(before + during))
    assert futures_convexity(model, T1, T2, "fixed") == pytest.approx(scale * np.expm1(before))
    assert first_order_convexity(model, T1, T2) == pytest.approx(before / delta)


def test_the_fixed_contract_matches_quantlib():
    # QuantLib's bias is (1/δ + futures rate)(1 − e^(−C)), from the futures price.
    gap = futures_convexity(ONE, 5, 5.25, "fixed")
    price = 100 * (1 - simple_forward(ONE, 5, 5.25) - gap)
    assert gap == pytest.approx(ql.HullWhite.convexityBias(price, 5, 5.25, 0.01, 0.05), rel=1e-9)


def test_the_closed_form_is_the_textbook_one_and_holds_without_reversion():
    k, T1, d = 0.05, np.array([0.0, 1.0, 5.0]), 0.25
    e = 1 - np.exp(-k * d)
    textbook = (1 - np.exp(-2 * k * T1)) * e**2 + e * (1 - np.exp(-k * T1)) ** 2
    found = constant_sigma_convexity(k, 0.01, T1, T1 + d)
    assert found == pytest.approx(0.01**2 / (2 * k**3 * d) * textbook)
    assert found == pytest.approx(first_order_convexity(ONE, T1, T1 + d))
    assert constant_sigma_convexity(0, 0.01, 5, 5.25) == pytest.approx(1e-4 * 5 * 2.75)


def test_limits():
    assert futures_convexity(sr.HullWhite(FLAT, 0.1, 0.0), 5, 5.25) == 0
    assert futures_convexity(ONE, 0, 0.25, "fixed") == 0
    at_once = futures_convexity(sr.HoLee(sr.Curve.flat(0.0), 0.01), 0, 0.25)
    assert at_once == pytest.approx(1e-4 * 0.25**2 / 3)


def test_two_factors_can_make_the_adjustment_negative():
    first, second = sr.Steps([1.0], [0.01, 0.0]), sr.Steps([1.0], [0.03, 0.0])
    assert futures_convexity(HullWhite2F(FLAT, 0.0, first, 1.0, second, -1), 2, 2.25) < 0


@pytest.mark.parametrize("contract", CONTRACTS)
@pytest.mark.parametrize("model", [ONE, TWO, sr.Vasicek(0.02, 0.3, 0.05, 0.02)])
def test_monte_carlo_agrees_and_tells_the_contracts_apart(model, contract):
    start, end = np.array([0.5, 5.0]), np.array([2.5, 5.25])
    found = simulated_convexity(model, start, end, contract, 40_000, seed=1)
    other = futures_convexity(model, start, end, CONTRACTS[contract == "arrears"])
    assert np.all(
        abs(found.value - futures_convexity(model, start, end, contract)) < 4 * found.std_error
    )
    assert abs(found.value - other)[0] > 10 * found.std_error[0]


def test_monte_carlo_serves_cir():
    model = sr.CIR(0.04, 0.3, 0.05, 0.1)
    found = simulated_convexity(model, 2, 2.25, "fixed", 20_000, seed=1)

    def weighted(r):
        return model.density(r, 2) * (1 / model.bond_price(2.25, 2, r) - 1) / 0.25

    exact = quad(weighted, 0, 0.5)[0] - simple_forward(model, 2, 2.25)
    assert found.value == pytest.approx(exact, abs=4 * found.std_error)


@pytest.mark.parametrize("contract", CONTRACTS)
@pytest.mark.parametrize("model", [ONE, TWO])
def test_daily_margin_earns_the_adjustment_on_every_path(model, contract):
    account, gap = (
        margin_account(model, 2, 3, contract, 200, 1),
        futures_convexity(model, 2, 3, contract),
    )
    assert account.futures_rates[:, 0] == pytest.approx(simple_forward(model, 2, 3) + gap)
    assert account.extra[:, -1].mean() == pytest.approx(gap, rel=0.02)
    assert account.extra[:, -1] == pytest.approx(gap, rel=0.3)


def test_the_adjusted_1997_curve_gives_the_futures_quotes_back():
    strip = [each for each in instruments_1997() if each.kind == "future"]
    quote, start, end, accrual = np.array([(f.quote, *f.times, *f.accruals) for f in strip]).T
    gaps = implied_convexity(ONE, quote, start, end, accrual, "fixed")
    model = sr.HullWhite(bootstrap(instruments_1997(gaps)), 0.05, 0.01)
    rates = simple_forward(model, start, end) + futures_convexity(model, start, end, "fixed")
    assert rates * (end - start) / accrual == pytest.approx(quote, abs=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: futures_convexity(ONE, 5, 5), "end − start"),
        (lambda: futures_convexity(ONE, -1, 5), "start"),
        (lambda: futures_convexity(ONE, [1, 2], [3, 4, 5]), "shape"),
        (lambda: futures_convexity(ONE, 1, 2, "libor"), "contract"),
        (lambda: futures_convexity(sr.CIR(0.04, 0.3, 0.05, 0.1), 1, 2), "Gaussian"),
        (lambda: futures_convexity(sr.HoLee(FLAT, 1.0), 100, 101), "floating point"),
        (lambda: simulated_convexity(sr.CKLS(0.04, 0.3, 0.05, 0.1, 1.0), 1, 2), "bond prices"),
        (lambda: simulated_convexity(ONE, 1, 2, n_paths=1), "n_paths"),
        (lambda: margin_account(ONE, 1, 1e9), "end"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sr.InputError, match=message):
        call()
