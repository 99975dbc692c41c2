"""What the scenarios of the mean-reversion page claim."""

import math
import re

import numpy as np
import pytest

from shortrate_ui.page import load_page
from shortrate_ui.topics.mean_reversion import settings, stepping

page = load_page("mean_reversion")


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def traces(state):
    return {trace["name"]: trace["y"] for trace in page.draw(state).main.still.traces}


def test_four_times_the_pull_halves_the_long_run_spread():
    bands = [traces(s)["θ ± σ/√(2κ)"] for s in (page.at(view="pull"), scenario("A stronger pull"))]
    assert [np.ptp(band) / 2 for band in bands] == pytest.approx([1.5, 0.75])


def test_near_zero_only_vasicek_goes_negative():
    drawn = traces(scenario("Near zero"))
    assert drawn["Vasicek"].min() < 0 <= drawn["CIR"].min()


def test_leaving_out_the_root_widens_the_band_seven_times():
    drawn = traces(scenario("No square root"))
    exact = drawn["Exact 95% band"]
    low, high = exact[exact.size // 2], exact[exact.size // 2 - 1]
    euler_half_width = (low + high) / 2 - drawn["Euler's 95% band"][-1]
    assert euler_half_width / ((high - low) / 2) == pytest.approx(math.sqrt(52), rel=0.01)


def test_the_floor_makes_the_bond_too_cheap_at_every_step_length():
    state = scenario("A harmless floor")
    true = settings.floor_model(state).bond_price(state.maturity)
    for steps in (4, 12, 24):
        price = stepping.bond(state, "floored", steps).price
        assert price.value < true - 3 * price.std_error


def cir_spread(r0, kappa, theta, sigma, t):
    left = math.exp(-kappa * t)
    return sigma * math.sqrt((r0 * left + theta * (1 - left) / 2) * (1 - left) / kappa)


@pytest.mark.parametrize(
    ("view", "name", "spread"),
    [
        ("beside", "CIR after 10", cir_spread(0.02, 0.5, 0.05, 0.015 / math.sqrt(0.05), 10)),
        ("euler", "Vasicek after 10", 0.015 * math.sqrt(1 - math.exp(-10))),
        ("floor", "CIR after 5", cir_spread(0.02, 0.5, 0.05, 0.3, 5)),
        ("squares", "CIR after 5", cir_spread(0.02, 0.5, 0.0384, 0.16, 5)),
        ("mgf", "CIR after 5", cir_spread(0.02, 0.5, 0.0384, 0.16, 5)),
    ],
)
def test_the_cross_check_is_of_the_open_tab_whatever_model_another_tab_chose(view, name, spread):
    check = page.checks(page.at(view=view, model="ckls"))[1]
    assert name in check.quantity
    assert check.methods[0].value == pytest.approx(spread)


def test_squares_without_a_pull_drift_upwards():
    state = page.at(view="squares", kappa=0.0)
    assert page.checks(state)[0].methods[0].value == pytest.approx(0.02 + 5 * 3 * 0.16**2 / 4)
    assert page.argument(state)


def test_yearly_steps_say_why_leaving_out_the_root_changes_nothing():
    takeaway = page.draw(page.at(view="euler", no_root=True)).takeaway
    assert "is 1.50%, and these Euler steps give 1.73%" in takeaway
    assert "√Δt = 1" in takeaway


@pytest.mark.parametrize("model", ["vasicek", "cir"])
def test_paths_with_the_same_shocks_forget_their_start(model):
    drawn = page.draw(page.at(view="pull", model=model)).main.still.traces[:10:2]
    assert np.ptp([trace["y"][0] for trace in drawn]) == pytest.approx(9)
    assert np.ptp([trace["y"][-1] for trace in drawn]) < 0.2


def test_vasicek_and_cir_get_the_same_shocks():
    drawn = traces(page.at(view="beside"))
    assert np.corrcoef(np.diff(drawn["Vasicek"]), np.diff(drawn["CIR"]))[0, 1] > 0.97


def test_paths_that_rest_on_zero_are_in_a_band_that_reaches_zero():
    takeaway = page.draw(page.at(model="ckls", gamma=0.2, sigma_ckls=0.06)).takeaway
    inside = int(re.search(r"with (\d+) in the band", takeaway)[1])
    assert inside == pytest.approx(975, abs=20)
    assert "down to zero" in takeaway
    assert "down to zero" not in page.draw(page.at(model="cir")).takeaway


def test_the_floor_is_not_blamed_for_the_error_in_the_drift():
    takeaway = page.draw(page.at(view="floor", sigma_floor=0.0)).takeaway
    assert "the floor changes nothing. With all the errors of such steps" in takeaway


@pytest.mark.parametrize(("kappa", "mean"), [(0.0, 0.02), (0.1, 0.05 - 0.03 * math.exp(-2.5))])
def test_a_heavy_tail_does_not_lower_the_mean_at_gamma_one(kappa, mean):
    state = page.at(model="ckls", sigma_ckls=0.06, kappa=kappa, horizon=50.0)
    assert f"the mean is {mean:.2%}" in page.draw(state).takeaway
    assert traces(state)["Exact mean"][60] == pytest.approx(100 * mean)
    assert page.checks(state)[0].methods[0].value == pytest.approx(mean)


def test_paths_that_miss_the_band_are_called_too_rough():
    wild = page.at(model="ckls", gamma=2.0, kappa=0.0, theta=0.01)
    assert "too few" in page.draw(wild).takeaway
    assert "Solved mean" in traces(wild)
    assert "too few" not in page.draw(page.at(model="ckls")).takeaway


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"view": "pull", "sigma": 0.01}, "is 1 percentage point."),
        ({"view": "squares", "d": 1, "sigma_squares": 0.02, "kappa": 3.0}, "= 0.00333%"),
        ({"view": "mgf", "d": 1, "sigma_squares": 0.02, "kappa": 3.0}, "rate, 0.00333%"),
    ],
)
def test_wording_at_edge_values(changes, words):
    assert words in page.draw(page.at(**changes)).takeaway
