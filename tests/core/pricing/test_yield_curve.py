from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from shortrate_core import CIR, Affine, InputError, Vasicek, simulate
from shortrate_core.methods.yield_odes import numerical_zero_rate, searched_normal_threshold
from shortrate_core.pricing import yield_curve as yc

VASICEK, ROOT = Vasicek(0.048, 0.25, 0.05, 0.02), CIR(0.048, 0.25, 0.05, 0.1)
MODELS = [VASICEK, ROOT, Vasicek(0.03, 0, 0.05, 0.01), CIR(0.03, 0.05, 0.02, 0.4)]


@pytest.mark.parametrize("lam", [-1.0, 0.0, 0.3])
@pytest.mark.parametrize("model", MODELS)
def test_the_parts_of_a_yield(model, lam):
    priced, T = model.risk_neutral(lam), np.array([0, 1, 10])
    parts = yc.yield_split(model, priced, T)
    assert parts.expectation + parts.risk_premium + parts.convexity == pytest.approx(
        priced.zero_rate(T)
    )
    assert parts.expectation[2] == pytest.approx(quad(model.mean, 0, 10)[0] / 10)
    assert parts.risk_premium[0] == parts.convexity[0] == 0
    assert (np.sign(parts.risk_premium[1:].round(14)) == -np.sign(lam)).all()
    assert (parts.convexity[1:] < 0).all()


def test_vasicek_convexity_is_half_the_variance_of_the_integral():
    variance = np.log(simulate(VASICEK, [0, 10], 80_000, seed=1).discounts[:, 1]).var()
    parts = yc.yield_split(VASICEK, VASICEK.risk_neutral(-0.3), 10)
    assert parts.convexity == pytest.approx(-variance / 20, rel=4 / 200)


@pytest.mark.parametrize("model", MODELS)
def test_volatilities_and_returns_follow_from_itos_lemma(model):
    priced, r, h, T = model.risk_neutral(-0.4), model.r0, 1e-5, 7.0
    noise, bumped = model.volatility(r), [r - h, r, r + h]
    for found, rate in (
        (yc.yield_volatility, "zero_rate"),
        (yc.forward_volatility, "forward_rate"),
    ):
        down, _, up = getattr(priced, rate)(T, r=bumped)
        assert found(priced, [0, T]) == pytest.approx([noise, noise * (up - down) / (2 * h)])
    down, price, up = priced.bond_price(T, r=bumped)
    slope, bend = (up - down) / (2 * h), (up - 2 * price + down) / h**2
    ageing = (priced.bond_price(T - h) - priced.bond_price(T + h)) / (2 * h)
    expected = (ageing + model.drift(r) * slope + noise**2 * bend / 2) / price
    assert yc.excess_return(model, priced, T) == pytest.approx(expected - r, abs=1e-7)
    assert yc.bond_volatility(priced, T) == pytest.approx(-noise * slope / price)


@pytest.mark.parametrize(
    "model",
    [VASICEK, ROOT, replace(VASICEK, r0=0.04521), replace(VASICEK, r0=0.0499)]
    + [
        MODELS[2].risk_neutral(-0.2),
        Vasicek(0.03, -0.05, 0.0, 0.01),
        replace(ROOT, r0=0.2).risk_neutral(-3),
    ],
)
def test_the_peak_is_the_highest_yield(model):
    T = np.geomspace(0.01, 200, 4000)
    assert yc.peak_maturity(model) == pytest.approx(T[model.zero_rate(T).argmax()], rel=3e-3)
    crossing = brentq(lambda T: model.forward_rate(T) - model.zero_rate(T), 0.01, 200)
    assert yc.peak_maturity(model) == pytest.approx(crossing, rel=1e-7)


def test_other_shapes_have_no_peak():
    assert yc.peak_maturity(replace(VASICEK, r0=0.01)) is None
    assert yc.peak_maturity(replace(VASICEK, r0=0.05)) is None


@pytest.mark.parametrize("model", [VASICEK, ROOT, MODELS[3], Affine(0.04, 0.02, 0.3, 0.02, -2e-4)])
def test_the_numerical_solution_finds_the_closed_forms(model):
    assert numerical_zero_rate(model, 10) == pytest.approx(model.zero_rate(10), abs=1e-11)
    exact = model.shape_thresholds().yields_normal
    assert searched_normal_threshold(model) == pytest.approx(exact, abs=1e-10)


def test_bad_input():
    with pytest.raises(InputError, match="T is -1"):
        yc.yield_split(VASICEK, VASICEK, -1)
    with pytest.raises(InputError, match="above 0"):
        searched_normal_threshold(MODELS[2])
