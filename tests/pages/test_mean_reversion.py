"""What the scenarios of the mean-reversion page claim."""

import math

import numpy as np
import pytest

from shortrate_ui.page import load_page
from shortrate_ui.topics.mean_reversion import stepping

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
    true = stepping.floor_model(state).bond_price(state.maturity)
    for steps in (4, 12, 24):
        price = stepping.bond(state, "floored", steps).price
        assert price.value < true - 3 * price.std_error
