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
