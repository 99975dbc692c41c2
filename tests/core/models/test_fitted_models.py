"""Every model that fits the curve, with every method and every interpolation."""

import numpy as np
import pytest
import scipy

import shortrate_core as sr
from shortrate_core.interpolation import INTERPOLATIONS
from shortrate_core.methods.bond_pde import pde_bond_price, solve_bond_pde
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.models.cir_plus_plus import CIRPlusPlus
from shortrate_core.models.extended_cir import ExtendedCIR
from shortrate_core.models.extended_vasicek import ExtendedVasicek

SMOOTH = sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
KAPPA = sr.Steps([1.5, 6], [-0.2, 0.4, 0.1])
MODELS = {
    "Ho–Lee": lambda curve: sr.HoLee(curve, 0.01),
    "Hull–White": lambda curve: sr.HullWhite(curve, 0.1, 0.012),
    "CIR++": lambda curve: CIRPlusPlus(curve, 0.01, 0.4, 0.015, 0.08),
    "Black–Karasinski": lambda curve: BlackKarasinski(curve, 0.1, 0.25),
    "extended CIR": lambda curve: ExtendedCIR(curve, 0.4, 0.06),
    "stepped CIR": lambda curve: ExtendedCIR(curve, KAPPA, sr.Steps([4], [0.03, 0.05])),
    "stepped Vasicek": lambda curve: ExtendedVasicek(curve, KAPPA, sr.Steps([4], [0.01, 0.015])),
}
every_model = pytest.mark.parametrize("build", MODELS.values(), ids=MODELS)


def curve_of(model):
    T = np.linspace(0.1, 40, 400)
    return sr.Curve.from_zero_rates(T, model.zero_rate(T), interpolation="cubic")


@every_model
@pytest.mark.parametrize("method", INTERPOLATIONS)
def test_no_interpolation_breaks_the_fit(build, method):
    rates = [0.04, 0.041, 0.0416, 0.047, 0.044, 0.05]
    curve = sr.Curve.from_zero_rates([0.3, 1, 2, 3, 5, 10], rates, interpolation=method)
    model, T = build(curve), [0.7, 4, 10]
    assert model.bond_price(T) == pytest.approx(curve.discount(T), rel=2e-6)
    assert pde_bond_price(model, T) == pytest.approx(curve.discount(T), rel=5e-6)
    price = sample_mean(sr.simulate(model, [0, 10], 2000, 1, max_step=0.25).discounts[:, -1])
    assert abs(price.value - curve.discount(10)) < 3.5 * price.std_error


@every_model
def test_moments_match_the_fokker_planck_equation(build):
    model, t = build(SMOOTH), [1.0, 8.0]
    solved = sr.fokker_planck(model, t)
    assert model.mean(t) == pytest.approx(solved.mean(), abs=3e-6)
    assert model.variance(t) == pytest.approx(solved.variance(), rel=1e-3)


@every_model
def test_future_bonds_match_the_pricing_equation(build):
    model, rates = build(SMOOTH), np.array([0.036, 0.05, 0.07])
    solved = solve_bond_pde(model, 8, halvings=3).price(rates, 3.0)
    assert model.bond_price(8, 3, rates) == pytest.approx(solved, rel=3e-5)
    assert model.zero_rate([3, 3 + 1e-6], 3, 0.05) == pytest.approx(0.05, abs=1e-6)


@pytest.mark.parametrize(
    "model",
    [
        CIRPlusPlus(SMOOTH, 0.0, 0.0, 0.02, 0.0),
        BlackKarasinski(SMOOTH, 0.0, 0.0),
        ExtendedCIR(SMOOTH, 0.0, 0.0),
        ExtendedVasicek(SMOOTH, KAPPA, 0.0),
    ],
)
def test_without_volatility_the_rate_follows_the_forward_curve(model):
    times = np.array([0, 1, 7.5])
    paths = sr.simulate(model, times, 2, 1)
    assert paths.rates[0] == pytest.approx(SMOOTH.forward_rate(times), abs=1e-10)
    assert paths.discounts[0] == pytest.approx(SMOOTH.discount(times), rel=1e-9)


def test_a_cir_curve_gives_back_cir():
    cir, t = sr.CIR(0.03, 0.3, 0.05, 0.15), np.array([2.0, 10.0, 30.0])
    curve = curve_of(cir)
    assert CIRPlusPlus(curve, 0.03, 0.3, 0.05, 0.15).shift(t) == pytest.approx(0, abs=1e-8)
    extended = ExtendedCIR(curve, 0.3, 0.15)
    assert extended.theta(t) == pytest.approx(0.05, abs=2e-6)
    assert extended.mean(t) == pytest.approx(cir.mean(t), abs=1e-6)
    assert extended.variance(t) == pytest.approx(cir.variance(t), rel=1e-4)
    assert extended.bond_price(20, 6, 0.01) == pytest.approx(cir.bond_price(20, 6, 0.01), rel=1e-6)


def test_extended_cir_stays_positive_with_the_feller_condition_broken():
    model = ExtendedCIR(SMOOTH, 0.2, 0.25)
    assert model.theta(np.linspace(0, 10, 101)).min() > 0
    assert -1e-15 < sr.simulate(model, np.arange(11), 2000, 1).rates.min() < 1e-6


def test_cir_plus_plus_is_negative_only_where_its_shift_is():
    model, t = CIRPlusPlus(SMOOTH, 0.02, 0.4, 0.06, 0.2), np.array([0.5, 10.0])
    assert list(model.shift(t) < 0) == list(model.prob_negative(t) > 0) == [False, True]
    seen = sample_mean(sr.simulate(model, [0, 10], 20_000, 1, max_step=10).rates[:, -1] < 0)
    assert abs(seen.value - model.prob_negative(10)) < 3.5 * seen.std_error


@pytest.mark.parametrize(("family", "root"), [(ExtendedVasicek, 0), (ExtendedCIR, 1)])
def test_b_matches_a_numerical_solution_of_the_riccati_equation(family, root):
    sigma = sr.Steps([4], [0.1, 0.2])
    B, dates = [0.0], [9, 6, 4, 1.5, 1]
    for end, start in zip(dates, dates[1:], strict=False):
        k, s = KAPPA(start), sigma(start) * root
        B = scipy.integrate.odeint(
            lambda b, _, k, s: k * b + (s * b) ** 2 / 2 - 1, B, [end, start], (k, s), rtol=1e-12
        )[-1]
    assert family(SMOOTH, KAPPA, sigma).B(9, 1) == pytest.approx(B[0], rel=1e-7)


def test_extended_vasicek_with_equal_steps_is_hull_white():
    sigma = sr.Steps([3], [0.01, 0.02])
    stepped = ExtendedVasicek(SMOOTH, sr.Steps([1, 4], [0.2] * 3), sigma)
    plain = sr.HullWhite(SMOOTH, 0.2, sigma)
    assert stepped.shift_integral(9) == pytest.approx(plain.shift_integral(9), rel=1e-13)
    assert stepped.drift(0.03, 5) == pytest.approx(plain.drift(0.03, 5), rel=1e-13)
    assert stepped.forward_rate(9, 2, 0.01) == pytest.approx(plain.forward_rate(9, 2, 0.01))


def test_black_karasinski_theta_is_the_level_of_the_mean_log_rate():
    model = BlackKarasinski(SMOOTH, 0.3, 0.3)
    pulled = scipy.integrate.fixed_quad(
        lambda t: model.theta(t) * np.exp(0.3 * (t - 6)), 0, 6, n=40
    )
    log_median = np.log(model.r0) * np.exp(-1.8) + 0.3 * pulled[0]
    assert model.law(6).quantile(0.5) == pytest.approx(np.exp(log_median), rel=1e-5)
    assert model.prob_negative(6) == 0
    assert scipy.integrate.quad(model.density, 0, 2, args=(6,))[0] == pytest.approx(1)


def test_black_karasinski_does_not_depend_on_how_far_it_is_asked():
    model = BlackKarasinski(SMOOTH, 0.1, 0.25)
    assert model.median([31.9, 100])[0] == pytest.approx(model.median(31.9), rel=1e-13)
    assert pde_bond_price(model, 60) == pytest.approx(SMOOTH.discount(60), rel=5e-5)


@pytest.mark.parametrize("family", [BlackKarasinski, ExtendedCIR])
def test_positive_models_work_until_a_forward_rate_is_negative(family):
    with pytest.raises(sr.InputError, match="positive forward rates"):
        family(sr.Curve.flat(-0.01), 0.1, 0.1)
    curve = sr.Curve.from_zero_rates([5, 10], [0.04, 0.01], interpolation="flat_forward")
    assert family(curve, 0.1, 0.1).mean(4) > 0.04
    with pytest.raises(sr.InputError, match="year 5 is -2.00%"):
        family(curve, 0.1, 0.1).mean(6)


def test_limits_are_refused_with_a_remedy():
    with pytest.raises(sr.InputError, match="smaller σ"):
        BlackKarasinski(SMOOTH, 0.0, 3.0).mean(30)
    with pytest.raises(sr.InputError, match="200"):
        ExtendedCIR(SMOOTH, 0.1, 0.1).mean(500)
    with pytest.raises(sr.InputError, match="shorter horizon"):
        ExtendedVasicek(SMOOTH, -1.0, 0.01).mean(500)


@pytest.mark.parametrize(("kappa", "sigma"), [(0.1, 0.25), (0.0, 0.9), (-0.2, 0.5)])
def test_black_karasinski_answers_alike_whatever_it_was_asked_before(kappa, sigma):
    def answer(model, t):
        try:
            return float(model.mean(t))
        except sr.InputError as error:
            return str(error)

    def fresh():
        return BlackKarasinski(sr.Curve.flat(0.04), kappa, sigma)

    times = [3.0, 10.0, 10.01, 31.0, 60.0]
    expected = [answer(fresh(), t) for t in times]
    rising, falling = fresh(), fresh()
    assert [answer(rising, t) for t in times] == expected
    assert [answer(falling, t) for t in times[::-1]] == expected[::-1]
    assert isinstance(expected[0], float)
