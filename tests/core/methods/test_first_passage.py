import mpmath
import numpy as np
import pytest
from scipy.special import log_ndtr, ndtr

from shortrate_core import CIR, CKLS, Affine, Curve, HoLee, HullWhite, InputError, Steps, Vasicek
from shortrate_core.methods.first_passage import prob_ever_negative, simulated_ever_negative

USUAL = Vasicek(0.01, 0.3, 0.03, 0.02)


def inverted(transform, t):
    return float(mpmath.invertlaplace(lambda p: transform(p) / p, t, method="stehfest", degree=18))


@pytest.mark.parametrize(
    ("model", "t"),
    [
        (USUAL, 3),
        (Vasicek(0.03, 3, 0.03, 0.024), 30),
        (Vasicek(0.0005, 1, 0.05, 0.01), 10),
        (Vasicek(0.05, 0.5, 0.05, 0.01), 10),
    ],
)
def test_vasicek_matches_the_laplace_transform_of_its_hitting_time(model, t):
    spread = model.sigma / (2 * model.kappa) ** 0.5
    x, b = (model.r0 - model.theta) / spread, -model.theta / spread

    def transform(p):
        order = -p / model.kappa
        return mpmath.exp((x * x - b * b) / 4) * mpmath.pcfd(order, x) / mpmath.pcfd(order, b)

    exact = inverted(transform, t)
    assert abs(prob_ever_negative(model, t) - exact) < min(2e-4, 0.005 * exact)


def test_a_square_root_model_that_reaches_below_zero_matches_its_laplace_transform():
    # r + 1% is CIR with κ = 0.3, κθ = 0.012 and σ² = 0.02, going from 2% to 1%.
    def transform(p):
        return mpmath.hyperu(p / 0.3, 1.2, 30 * 0.02) / mpmath.hyperu(p / 0.3, 1.2, 30 * 0.01)

    found = prob_ever_negative(Affine(0.01, 0.009, 0.3, 0.02, 0.0002), 3)
    assert found == pytest.approx(inverted(transform, 3), abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_reflection_doubles_the_tail_when_theta_is_zero(seed):
    rng = np.random.default_rng(seed)
    model = Vasicek(10 ** rng.uniform(-3, -1), rng.uniform(-0.1, 3), 0, 10 ** rng.uniform(-3, -1.3))
    times = np.linspace(0, rng.choice([1, 10, 30]), 41)
    exact = 2 * model.prob_negative(times)
    assert prob_ever_negative(model, times) == pytest.approx(exact, abs=3e-4)


@pytest.mark.parametrize(
    ("drift", "sigma", "error"), [(0.005, 0.02, 1e-4), (-0.005, 0.01, 1e-4), (-0.02, 0.001, 2e-3)]
)
def test_brownian_motion_with_drift(drift, sigma, error):
    r0, t = 0.02, np.linspace(0.1, 5, 50)
    spread = sigma * np.sqrt(t)
    mirrored = np.exp(-2 * drift * r0 / sigma**2 + log_ndtr((drift * t - r0) / spread))
    exact = ndtr(-(r0 + drift * t) / spread) + mirrored
    found = prob_ever_negative(Affine(r0, drift, 0, 0, sigma**2), t)
    assert found == pytest.approx(exact, abs=error)


def test_hull_white_fitted_to_a_vasicek_curve_gives_the_vasicek_answer():
    times = np.linspace(0.02, 6, 300)
    curve = Curve.from_zero_rates(times, USUAL.zero_rate(times), interpolation="cubic")
    found = prob_ever_negative(HullWhite(curve, 0.3, 0.02), [1, 3, 5])
    assert found == pytest.approx(prob_ever_negative(USUAL, [1, 3, 5]), abs=2e-4)


JUMPY = Curve.from_zero_rates(
    [1, 2, 3, 5], [0.02, 0.012, 0.02, 0.015], interpolation="flat_forward"
)


@pytest.mark.parametrize(
    "model",
    [
        USUAL,
        HoLee(Curve.nelson_siegel(0.04, -0.03, 0.0, 2.0), 0.01),
        HullWhite(Curve.flat(0.02), 0.2, Steps([1, 2], [0.0, 0.03, 0.005])),
        HullWhite(JUMPY, 0.3, 0.006),
    ],
)
def test_bridge_corrected_monte_carlo_agrees(model):
    sample = simulated_ever_negative(model, 4, 20_000, 1, steps=200)
    assert abs(prob_ever_negative(model, 4) - sample.value) < 4 * sample.std_error


def test_a_drop_of_the_curve_takes_the_whole_tail_at_once():
    curve = Curve.from_zero_rates([1, 2], [0.08, 0.042], interpolation="flat_forward")
    model = HullWhite(curve, 0.3, 0.01)
    before, after = prob_ever_negative(model, [1 - 1e-8, 1 + 1e-8])
    assert before < 1e-9
    assert after == pytest.approx(model.prob_negative(1 + 1e-8), abs=2e-3)


def test_the_bridge_is_exact_in_one_step_when_theta_is_zero():
    model = Vasicek(0.03, 0.5, 0, 0.02)
    sample = simulated_ever_negative(model, 2, 100_000, 1, steps=1)
    assert abs(2 * model.prob_negative(2) - sample.value) < 4 * sample.std_error


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (Vasicek(-0.001, 1, 0.05, 0.01), [1, 1, 1]),
        (Vasicek(0, 1, 0.05, 0.01), [0, 1, 1]),
        (Vasicek(0, 1, 0.05, 0), [0, 0, 0]),
        (Vasicek(0.01, 1, -0.01, 0), [0, 0, 1]),
        (Vasicek(0.01, 3, 0, 0), [0, 0, 0]),
        (Vasicek(0.01, 0, -0.01, 0), [0, 0, 0]),
        (CIR(0, 0.3, 0.01, 0.5), [0, 0, 0]),
        (CKLS(0.01, 0.3, 0.01, 0.5, 0.25), [0, 0, 0]),
    ],
)
def test_certain_cases(model, expected):
    assert prob_ever_negative(model, [0, 0.6, 50]).tolist() == expected


def test_times_keep_their_shape_and_order():
    found = prob_ever_negative(USUAL, [[3, 0], [1, 3]])
    assert found[0, 0] == found[1, 1] > found[1, 0] > found[0, 1] == 0
    assert isinstance(prob_ever_negative(USUAL, 1), float)
    assert prob_ever_negative(USUAL, []).shape == (0,)
    assert prob_ever_negative(USUAL, 1000) == pytest.approx(1)


@pytest.mark.parametrize("t", [-1, np.nan, "3", 1e5, np.arange(1, 3000)])
def test_bad_times_are_refused(t):
    with pytest.raises(InputError):
        prob_ever_negative(USUAL, t)


def test_unsuitable_models_are_refused():
    with pytest.raises(InputError, match="one-factor"):
        prob_ever_negative("vasicek", 1)
    with pytest.raises(InputError, match="normal rate"):
        simulated_ever_negative(CIR(0.01, 0.3, 0.03, 0.1), 1, 100)
