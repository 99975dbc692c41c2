import numpy as np
import pytest

from shortrate_core.fitting.bootstrap import curve_1997
from shortrate_core.pricing.futures_paths import margin_account
from shortrate_ui.page import load_page
from shortrate_ui.topics.futures_convexity import margin, strip
from shortrate_ui.topics.futures_convexity.settings import one_factor

page = load_page("futures_convexity")


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def in_bp(state):
    return [1e4 * method.value for method in page.checks(state)[0].methods]


def test_the_defaults_give_the_known_figures():
    exact, _, first, closed = in_bp(page.at(view="expiry"))
    fixed = in_bp(page.at(contract="fixed"))[0]
    assert [exact, fixed, first, closed] == pytest.approx(
        [10.826, 10.805, 10.696, 10.696], abs=5e-4
    )


def test_margin_helps_when_rates_fall_as_much_as_when_they_rise():
    model = one_factor(scenario("If rates fall"))
    account = margin_account(model, 5, 5.25, "arrears", margin.N_PATHS, 1)
    rates = account.futures_rates
    low, high = rates[:, -1].argmin(), rates[:, -1].argmax()
    assert rates[low, -1] < rates[0, 0] < rates[high, -1]
    assert account.extra[low, -1] == pytest.approx(account.extra[high, -1], rel=0.1)
    assert np.diff(account.extra[:, ::21]).min() > 0


def test_the_extra_is_positive_even_when_the_volatility_is_tiny():
    model = one_factor(page.at(sigma=0.0005, kappa=1.0, curve="1981-08"))
    assert margin_account(model, 0.25, 0.5, "fixed", 200, 1).extra[:, -1].min() > 0


@pytest.mark.parametrize(
    ("title", "rounded"),
    [("Twice the volatility", 43), ("Forwards as forecasts", 53), ("Does it matter in 1997?", 1)],
)
def test_the_answers_in_basis_points(title, rounded):
    assert round(in_bp(scenario(title))[0]) == rounded


def test_only_the_integral_follows_a_change_in_sigma():
    exact, _, first, closed = in_bp(scenario("A calmer future"))
    assert first == pytest.approx(exact, rel=0.012)
    assert closed / exact == pytest.approx(1.75, abs=0.02)


def test_the_slope_lowers_the_adjustment_only_with_negative_correlation():
    assert "work against" in page.draw(scenario("A second source of risk")).takeaway
    assert "adds to it" in page.draw(page.at(view="two_factors", rho=0.0)).takeaway


def test_the_contracts_differ_by_the_rule_of_thumb():
    gap = in_bp(page.at(months=6))[0] - in_bp(page.at(months=6, contract="fixed"))[0]
    assert gap == pytest.approx(1e4 * 0.01**2 * 0.5**2 / 3, rel=0.02)


def test_strong_reversion_narrows_the_gap_between_the_contracts():
    slow = {"months": 12, "kappa": 1.0, "later": 0.5}
    gap = in_bp(page.at(**slow))[0] - in_bp(page.at(contract="fixed", **slow))[0]
    # ∫B(s)² ds over the year, in place of 1/3, and e^0.04 for 1 + δF.
    integral = 1 - 2 * (1 - np.exp(-1)) + (1 - np.exp(-2)) / 2
    assert gap == pytest.approx(1e4 * 0.005**2 * integral * np.exp(0.04), rel=1e-3)


def test_the_change_in_the_1997_curve_ends_with_the_swaps():
    T = np.array([1.44, 2.02, 5.0, 30.0])
    change = strip.adjusted(page.at(view="strip"))[1].curve.zero_rate(T) - curve_1997().zero_rate(T)
    assert change[0] < 0
    assert abs(change[1:]).max() < 0.05 * abs(change[0])


def test_a_tiny_adjustment_is_not_shown_as_zero():
    assert "0.00\u00a0" not in page.draw(page.at(view="strip", sigma=0.001, kappa=1.0)).takeaway


@pytest.mark.parametrize("view", ["margin", "expiry", "contracts", "strip"])
def test_without_volatility_there_is_no_adjustment(view):
    state = page.at(view=view, sigma=0.0)
    assert in_bp(state) == pytest.approx([0] * len(in_bp(state)), abs=1e-10)
    assert "bp" not in page.draw(state).takeaway


def test_the_two_contracts_can_be_far_enough_apart_to_see():
    state = page.at(view="contracts", sigma=0.03, kappa=1.0, months=12, later=2.0)
    arrears, fixed = (trace["y"][-1] for trace in page.draw(state).main.still.traces[:2])
    assert arrears > 1.2 * fixed
    assert "usually too little to see" in page.draw(state).details[0]
