import subprocess
import sys

import numpy as np
import pytest

from shortrate_core import InputError, simulate
from shortrate_core.pricing.two_factor_risk import volatility_hump, yield_loadings
from shortrate_ui.page import load_page
from shortrate_ui.site import site_root
from shortrate_ui.topics.two_factors import history
from shortrate_ui.topics.two_factors import settings as c

page = load_page("two_factors")


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def takeaway(**settings):
    return page.draw(page.at(**settings)).takeaway


def line(state, name):
    return next(t["y"] for t in page.draw(state).main.still.traces if t["name"].startswith(name))


def key_number(state):
    return page.checks(state)[0].methods[0].value


def test_one_short_rate_went_with_very_different_curves():
    state = scenario("Same rate, same curve?")
    high, low = line(state, "Highest"), line(state, "Lowest")
    assert abs(high[0] - low[0]) < 0.2
    assert high[-1] - low[-1] > 2


@pytest.mark.parametrize("period", c.PERIOD.options)
def test_the_components_deserve_their_names_in_every_period(period):
    moves = history.components(page.at(period=period)).moves
    assert [np.count_nonzero(np.diff(np.sign(move))) for move in moves[:3]] == [0, 1, 2]


def test_equal_speeds_are_one_factor():
    assert key_number(scenario("Two factors, one speed")) == pytest.approx(1)
    assert "r fixes the curve again" in takeaway(view="factors", kappa1=0.8)


def test_yields_move_together_although_the_factors_do_not():
    state = scenario("Negative ρ")
    assert state.rho == -0.9
    assert 0.5 < key_number(state) < 0.9


def test_the_hump_needs_a_negative_correlation():
    assert volatility_hump(c.hull_white(page.at())) == pytest.approx(2.8, abs=0.05)
    assert (np.diff(line(scenario("Lose the hump"), "Both")) < 0).all()
    assert "no hump" in page.draw(scenario("Lose the hump")).takeaway


def test_later_volatilities_reach_the_chart_and_the_options():
    state = page.at(view="hump", vary=True)
    assert line(state, "From year 5")[0] == pytest.approx((80**2 + 40**2 - 1.8 * 80 * 40) ** 0.5)
    constant, stepped = (line(page.at(view="options", vary=v), "Caplets") for v in (False, True))
    assert stepped[:3] == pytest.approx(constant[:3])
    assert (stepped[3:] < constant[3:]).all()
    with pytest.raises(InputError, match="same date"):
        takeaway(view="hump", vary=True, later=((2, 0.01, 0.01), (2, 0.02, 0.01)))


def test_rates_that_move_apart_make_swaptions_cheaper():
    state = scenario("Cheaper swaptions")
    assert line(state, "Swaptions if")[0] - line(state, "Swaptions")[0] > 5
    assert "it is a caplet" in takeaway(view="options", tenor=1)
    assert "about the same" in takeaway(view="options", sigma2=0.0)


def test_two_cir_factors_make_a_dip():
    slopes = np.sign(np.diff(line(scenario("A dip"), "Risky")))
    assert (slopes[0], slopes[-1], np.count_nonzero(np.diff(slopes))) == (-1, 1, 1)


def test_correlation_moves_the_spread_the_way_that_the_page_says():
    assert "adds" in takeaway(view="sums", spread_rho=-0.5)
    assert "takes off" in takeaway(view="sums", spread_rho=0.5)
    assert "simply add up" in takeaway(view="sums", spread_rho=0.0)


def test_the_shift_is_a_floor_only_while_it_is_positive():
    assert "stays at or above" in takeaway(view="sums", sum="shifted")
    assert "no longer rules out" in takeaway(view="sums", sum="shifted", curve="negative")


def test_a_strong_pull_hands_long_bonds_to_the_union():
    loadings = yield_loadings(c.convergence(scenario("Whose rate matters?")), 10)
    assert np.round(100 * loadings).tolist() == [5, 42]


@pytest.mark.parametrize(
    "settings",
    [
        {"view": "convergence", "form": "ckls", "gamma": 0.0},
        {"view": "sums", "sum": "shifted"},
        {"view": "sums", "sum": "cir", "free_root": 0.0, "spread_root": 0.0, "spread_kappa": 3.0},
        {"view": "options", "vary": True, "expiry": 7.0},
        {"view": "pde", "solved": "cir", "free_root": 0.0, "spread_kappa": 0.0},
        {"view": "pde", "solved": "convergence", "b": 0.2},
        {"view": "pde", "free_kappa": 0.0, "spread_kappa": 0.0},
    ],
)
def test_cross_checks_agree_away_from_the_defaults(settings):
    for check in page.checks(page.at(**settings)):
        assert all(map(check.agrees, check.methods)), check


def test_the_hedge_says_when_two_bonds_are_enough():
    assert "It takes three bonds" in takeaway(view="pde")
    assert "one hedge is enough" in takeaway(view="pde", spread_kappa=0.15)
    assert "no domestic bond reacts" in takeaway(view="pde", solved="convergence", b=0.0)


@pytest.mark.parametrize("owned", [1.0, 10.0])
def test_a_bond_is_no_hedge_for_itself(owned):
    assert "the very bond" in takeaway(view="pde", owned=owned)


def test_a_large_fast_volatility_gives_a_dip_and_then_a_hump():
    assert "after a dip" in takeaway(view="hump", sigma1=0.002, sigma2=0.03)
    assert "no hump" in takeaway(view="hump", sigma2=0.001)


def test_shocks_that_cancel_leave_no_correlation():
    with pytest.raises(InputError, match="cancel exactly"):
        takeaway(view="correlation", rho=-1.0, kappa1=0.8, sigma1=0.012)


def test_correlated_factors_are_not_called_independent():
    assert "One factor is certain" in takeaway(view="sums", spread_sigma=0.0)


def test_rare_spikes_do_not_bias_the_simulated_yield():
    state = page.at(view="convergence", form="ckls", gamma=1.0, r_e=0.01, sigma_e=0.02)
    discounts = simulate(c.convergence_ckls(state), [0, 10], 4000, 9).discounts[:, -1]
    shown = page.checks(state)[1].methods[0]
    assert shown.value == pytest.approx(-np.log(discounts.mean()) / 10, abs=20e-4)
    assert "too long" in page.draw(state).details[0].text


def test_sympy_waits_for_its_tab():
    program = (
        "import sys; from shortrate_ui.page import load_page; p = load_page('two_factors')\n"
        "for s in (p.at(view=v) for v in p.tabs if v != 'pde'): p.draw(s), p.checks(s), p.code(s)\n"
        "print('sympy' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", program], cwd=site_root(), text=True)
    assert output.strip() == "False"


def test_a_hump_beyond_the_chart_is_said_to_be():
    assert "beyond the chart" in takeaway(view="hump", kappa1=0.01, kappa2=0.05)
    assert "beyond the chart" not in takeaway(view="hump")


def test_volatilities_that_show_alike_are_called_about_the_same():
    assert "about the same" in takeaway(view="options", rho=1.0, tenor=20, expiry=15.0)


@pytest.mark.parametrize("swap", ["a 7", "an 8", "an 11", "an 18"])
def test_the_swap_takes_the_right_article(swap):
    assert f"enter {swap}-year" in takeaway(view="options", tenor=int(swap.split()[1]))


def test_a_small_trade_is_not_rounded_to_nothing():
    text = takeaway(view="pde", solved="convergence", b=1.6, c=3.0, owned=30.0)
    assert "three bonds" in text
    assert "ing 0.0 of" not in text


def test_a_negative_shift_that_only_rises_is_not_said_to_fall():
    settings = {"view": "sums", "sum": "shifted", "x0": 0.1}
    assert c.shifted(page.at(**settings)).shift(np.linspace(0, 20, 201)).argmin() == 0
    assert "Its low is −8%" in takeaway(**settings)
