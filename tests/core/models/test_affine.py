"""Vasicek, CIR and the four-parameter model, which share their closed forms."""

from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
import QuantLib as ql
from scipy.integrate import quad, solve_ivp

from shortrate_core import CIR, Affine, InputError, Vasicek

MODELS = [
    Vasicek(0.03, 0.4, 0.05, 0.02),
    Vasicek(-0.01, 0.0, 0.05, 0.01),
    Vasicek(0.02, -0.05, 0.01, 0.005),
    Vasicek(0.03, 0.4, 0.05, 0.0),
    CIR(0.03, 0.5, 0.05, 0.1),
    CIR(0.03, 0.2, 0.02, 0.4),
    CIR(0.0, 0.5, 0.05, 0.1),
    CIR(0.03, 0.0, 0.05, 0.1),
    CIR(0.03, 0.5, 0.0, 0.1),
    CIR(0.03, 0.5, 0.05, 0.0),
    Affine(0.04, 0.02, 0.3, 0.02, -0.0002),
    Affine(-0.01, 0.01, -0.05, 0.01, 0.0003),
]
every_model = pytest.mark.parametrize("model", MODELS, ids=repr)


def random_models(n):
    rng = np.random.default_rng(1)
    for r0, kappa, theta, u in rng.uniform([0, 0.05, 0.01, 0.1], [0.1, 2, 0.1, 1], (n, 4)):
        yield Vasicek(r0, kappa, theta, 0.04 * u), CIR(r0, kappa, theta, u * (kappa * theta) ** 0.5)


def test_bond_prices_match_quantlib():
    for v, c in random_models(25):
        pairs = [
            (v, ql.Vasicek(v.r0, v.kappa, v.theta, v.sigma)),
            (v.risk_neutral(-0.2), ql.Vasicek(v.r0, v.kappa, v.theta, v.sigma, 0.2)),
            (c, ql.CoxIngersollRoss(c.r0, c.theta, c.kappa, c.sigma)),
        ]
        for ours, theirs in pairs:
            for t, T, r in ((0.0, 0.5, v.r0), (0.0, 30.0, v.r0), (2.0, 9.0, 0.07)):
                exact = theirs.discountBond(t, T, r)
                assert ours.bond_price(T, t, r) == pytest.approx(exact, rel=1e-10)


@every_model
def test_prices_and_moments_solve_their_differential_equations(model):
    eta, gamma, alpha, beta = model.coefficients

    def slopes(_, y):
        B, _, mean, variance = y
        return [
            1 - gamma * B - alpha * B**2 / 2,
            beta * B**2 / 2 - eta * B,
            eta - gamma * mean,
            alpha * mean + beta - 2 * gamma * variance,
        ]

    T = np.array([0.0, 0.01, 1, 7, 30])
    solved = solve_ivp(slopes, (0, 30), [0, 0, model.r0, 0], "DOP853", T, rtol=1e-12, atol=1e-16)
    found = [model.B(T), model.log_A(T), model.mean(T), model.variance(T)]
    assert np.array(found) == pytest.approx(solved.y, rel=1e-9, abs=1e-14)


@every_model
def test_a_yield_is_the_average_forward(model):
    assert model.zero_rate(12) == pytest.approx(quad(model.forward_rate, 0, 12)[0] / 12, abs=1e-12)
    assert model.bond_price(0) == model.bond_price(3, 3, 0.05) == 1
    assert model.zero_rate([0, 1e-300, 1e-12]) == pytest.approx(model.r0, abs=1e-13)
    assert model.forward_rate(0) == model.r0


@pytest.mark.parametrize("model", [m for m in MODELS if m.variance(3) > 0], ids=repr)
def test_the_law_has_the_stated_moments(model):
    law = model.law(3.0)
    low, high = max(model.lower_bound, -1), law.quantile(1 - 1e-14)
    first = quad(lambda r: 1 - law.cdf(r), low, high, points=[model.mean(3)])[0]
    second = quad(lambda r: 2 * (r - low) * (1 - law.cdf(r)), low, high, points=[model.mean(3)])[0]
    assert low + first == pytest.approx(model.mean(3), abs=1e-8)
    assert second - first**2 == pytest.approx(model.variance(3), rel=1e-5)
    a, b = law.quantile([0.8, 0.95])
    assert quad(model.density, a, b, args=(3.0,))[0] == pytest.approx(0.15, rel=1e-7)


def test_cir_is_never_negative_even_with_feller_broken():
    model = CIR(0.0, 0.2, 0.02, 0.4)
    assert model.feller_ratio == pytest.approx(0.05)
    assert model.prob_negative([0, 1, 100]).tolist() == [0, 0, 0]


def test_the_chance_of_a_negative_vasicek_rate():
    process = ql.OrnsteinUhlenbeckProcess(0.3, 0.02, 0.01, 0.03)
    z = -process.expectation(0, 0.01, 2) / process.stdDeviation(0, 0.01, 2)
    exact = ql.CumulativeNormalDistribution()(z)
    assert Vasicek(0.01, 0.3, 0.03, 0.02).prob_negative([0, 2]) == pytest.approx([0, exact])


@pytest.mark.parametrize("model", [MODELS[i] for i in (0, 4, 5, 10)], ids=repr)
def test_long_limits(model):
    assert model.zero_rate(1e12) == pytest.approx(model.long_yield(), abs=1e-12)
    assert model.forward_rate(1e4) == pytest.approx(model.long_yield(), abs=1e-14)
    assert model.bond_price(1e6) == 0
    assert model.law(1e4).cdf(0.04) == pytest.approx(model.stationary_law().cdf(0.04))


@pytest.mark.parametrize("tiny", [1e-12, 1e-40, 1e-120, 1e-160, 1e-200])
def test_nothing_jumps_near_a_limit(tiny):
    pairs = [
        (Vasicek(0.03, tiny, 0.05, 0.01), Vasicek(0.03, 0, 0.05, 0.01)),
        (Vasicek(0.03, -tiny, 0.05, 0.01), Vasicek(0.03, 0, 0.05, 0.01)),
        (CIR(0.03, tiny, 0.05, 0.1), CIR(0.03, 0, 0.05, 0.1)),
        (CIR(0.03, 0.5, 0.05, tiny), Vasicek(0.03, 0.5, 0.05, 0)),
        (CIR(0.03, tiny, 0.05, tiny), Vasicek(0.03, 0, 0.05, 0)),
    ]
    for near, at in pairs:
        for name in ("zero_rate", "forward_rate", "mean", "variance", "prob_negative"):
            T = [0, 0.5, 30]
            assert getattr(near, name)(T) == pytest.approx(getattr(at, name)(T), abs=1e-10)
        assert near.law(2.0).quantile(0.9) == pytest.approx(at.law(2.0).quantile(0.9), abs=1e-10)


def seen_shape(values):
    moves = np.diff(values)
    rises, falls = (moves > 1e-13).any(), (moves < -1e-13).any()
    return "humped" if rises and falls else "inverse" if falls else "normal"


def test_shapes_change_at_the_thresholds():
    for pair in random_models(15):
        for model in pair:
            at, T = (
                model.shape_thresholds(),
                np.append(0, np.geomspace(1e-3, 60, 400)) / model.kappa,
            )
            nudge = (at.inverse - at.yields_normal) / 50
            for r0, shape in (
                (at.yields_normal - nudge, "normal"),
                (at.yields_normal + nudge, "humped"),
                (at.inverse - nudge, "humped"),
                (at.inverse + nudge, "inverse"),
            ):
                moved = replace(model, r0=r0)
                assert moved.curve_shape() == seen_shape(moved.zero_rate(T)) == shape
            for side, shape in ((-1, "normal"), (1, "humped")):
                assert (
                    seen_shape(model.forward_rate(T, r=at.forwards_normal + side * nudge)) == shape
                )


@every_model
def test_the_named_shape_is_the_drawn_one(model):
    assert model.curve_shape() == seen_shape(model.zero_rate(np.linspace(0, 200, 2001)))


def test_a_rate_on_a_threshold_has_the_outer_shape_despite_rounding():
    for theta in np.arange(1, 100) / 1000:
        model = Vasicek(round(theta - 0.0048, 4), 0.25, theta, 0.02)
        assert model.curve_shape() == "normal"
        level = replace(model, r0=round(theta + 0.012, 4)).risk_neutral(-0.15)
        assert level.curve_shape() == "inverse"


@pytest.mark.parametrize("lam", [-8.0, -5.0, -0.3, 0.0, 0.4])
@pytest.mark.parametrize("kappa", [0.0, 0.5])
def test_the_price_of_risk_changes_only_the_drift(lam, kappa):
    r = np.array([0.0, 0.02, 0.1])
    for model, scale in ((Vasicek(0.03, kappa, 0.05, 0.1), 1), (CIR(0.03, kappa, 0.05, 0.1), r)):
        priced = model.risk_neutral(lam)
        assert priced.drift(r) == pytest.approx(model.drift(r) - lam * 0.1 * scale)
        assert priced.volatility(r) == pytest.approx(model.volatility(r))
        assert np.sign(np.round(priced.zero_rate(5) - model.zero_rate(5), 14)) == -np.sign(lam)


@every_model
def test_scalars_lists_and_arrays(model):
    for name in ("bond_price", "zero_rate", "forward_rate", "mean", "variance", "prob_negative"):
        method = getattr(model, name)
        assert isinstance(method(2), float)
        assert method([[1, 2]]) == pytest.approx(np.array([[method(1), method(2)]]))
        assert method([]).shape == (0,)
    assert model.bond_price([[2], [3]], 1, [0.02, 0.03, 0.04]).shape == (2, 3)


def test_models_are_frozen():
    with pytest.raises(FrozenInstanceError):
        MODELS[0].kappa = 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Vasicek(0.03, 0.5, 0.05, -0.01), "sigma is -0.01"),
        (lambda: Vasicek("3%", 0.5, 0.05, 0.01), "r0 must be numeric"),
        (lambda: Vasicek(0.03, np.nan, 0.05, 0.01), "kappa is nan"),
        (lambda: Vasicek(0.03, 0.5, 0.05, 1e200).bond_price(1), "sigma"),
        (lambda: CIR(0.03, 1e200, 0.05, 0.1).bond_price(1), "kappa"),
        (lambda: CIR(-0.01, 0.5, 0.05, 0.1), "r0 is -0.01"),
        (lambda: CIR(0.01, -0.5, 0.05, 0.1), "kappa is -0.5"),
        (lambda: Affine(0.0, 0.02, 0.3, 0.02, -0.0002), "below the lower bound"),
        (lambda: Affine(0.04, 0.0, 0.3, 0.02, -0.0002), "Raise η"),
        (lambda: Affine(0.04, 0.0, 0.3, 0.0, -0.0002), "beta"),
        (lambda: MODELS[0].bond_price(-1), "T is -1"),
        (lambda: MODELS[0].bond_price(1, 2), "time to maturity"),
        (lambda: MODELS[0].zero_rate([1, 2], 0, [0.1, 0.2, 0.3]), "matching shapes"),
        (lambda: MODELS[0].mean(-1), "t is -1"),
        (lambda: MODELS[0].density(0.03, 0), "no density"),
        (lambda: MODELS[0].risk_neutral(None), "lam"),
        (lambda: MODELS[1].long_yield(), "no limit"),
        (lambda: MODELS[1].stationary_law(), "above 0"),
        (lambda: MODELS[1].shape_thresholds(), "above 0"),
        (lambda: MODELS[1].bond_price(1000), "beyond floating point"),
        (lambda: MODELS[2].zero_rate(1e5), "beyond floating point"),
        (lambda: MODELS[4].bond_price(2, 1, -0.01), "lowest rate"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("kappa", [-0.1, 0, 1e-7, 1e-3, 0.02, 0.5, 40])
@pytest.mark.parametrize("sigma", [0, 1e-60, 1e-9, 0.02, 0.6])
def test_a_long_list_of_yields_agrees_with_short_ones(kappa, sigma):
    T = np.r_[0, np.geomspace(1e-9, 500, 1999)].reshape(4, -1)
    models = [Vasicek(0.03, kappa, 0.05, sigma), CIR(0.03, abs(kappa), 0.05, sigma)]
    for model in [*models, Affine(0.03, 0.01, abs(kappa), 0.01 * (sigma > 0.5), 1e-4)]:
        for t, r in [(0, None), (2, 0.07)]:
            expected = np.array([model.zero_rate(row + t, t, r) for row in T])
            np.testing.assert_allclose(model.zero_rate(T + t, t, r), expected, 1e-13, 2e-14)


@pytest.mark.parametrize("alpha", [1e-10, 2e-11, 1e-13, 1e-16, 1e-20, 1e-300])
def test_a_vanishing_alpha_gives_the_gaussian_law_and_options(alpha):
    model, limit = (Affine(0.03, 0.02, 0.3, a, 1e-4) for a in (alpha, 0))
    assert model.law(5).quantile(0.3) == pytest.approx(limit.law(5).quantile(0.3), abs=1e-8)
    option = ("call", 0.9, 1, 3)
    assert model.bond_option(*option) == pytest.approx(limit.bond_option(*option), abs=1e-7)
