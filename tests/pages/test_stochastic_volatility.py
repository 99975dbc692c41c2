from dataclasses import replace

import numpy as np
import pytest

from shortrate_core import InputError
from shortrate_core.methods.mixing_averages import tails
from shortrate_core.pricing.caps import cap
from shortrate_core.pricing.smile import REDUCTIONS, caplet_smile, hull_white_smile
from shortrate_ui.blocks import Notice
from shortrate_ui.page import load_page
from shortrate_ui.topics.stochastic_volatility import settings as c
from shortrate_ui.topics.stochastic_volatility.smiles import simulated_smile

page = load_page("stochastic_volatility")
WILD = {"alpha": 1.0, "beta": 1.0, "sigma": 0.03, "kappa": 0.0, "expiry": 10.0, "ceiling": 30.0}


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def test_without_alpha_the_points_fall_on_the_hull_white_line():
    state = scenario("Switch it off")
    found = simulated_smile(state, 5)
    plain = hull_white_smile(c.sabr(state).hull_white, found.strikes, 3, 3.25)
    assert found.vols == pytest.approx(plain.vols, rel=1e-9)
    assert "Hull–White again" in page.draw(state).takeaway


def test_without_correlation_both_ends_rise():
    low, middle, high = simulated_smile(scenario("No correlation"), 3).vols
    assert min(low, high) > 1.2 * middle


def test_negative_correlation_makes_low_strikes_dearest():
    assert simulated_smile(scenario("Wild when rates fall"), 11).vols.argmax() == 0


def test_beta_bends_and_does_not_tilt():
    state = scenario("Is β a skew?")
    bends = []
    for beta in (0.3, 1.0):
        model = replace(c.sabr(state), beta=beta)
        low, middle, high = caplet_smile(model, c.strikes(state, 3), 3, 3.25, 4000, 1).vols
        assert high == pytest.approx(low, rel=0.03)
        bends.append(high + low - 2 * middle)
    assert bends[1] > 5 * bends[0] > 0


def test_a_rise_of_three_standard_deviations_is_about_ten_times_likelier():
    state = scenario("Three standard deviations")
    found = tails(c.sabr(state), 3, [3 * c.spread(state)], 40_000, 2)
    assert found.beyond[0] / 0.00135 == pytest.approx(10, rel=0.15)


def test_few_paths_reach_the_ceiling_and_yet_it_decides_long_bonds():
    state = scenario("A harmless ceiling?")
    found = caplet_smile(c.sabr(state), [0.04], 30, 30.25, 10_000, 1)
    assert 0.02 < found.share_at_ceiling < 0.05
    view = page.draw(state)
    _, usual, high = (t["y"][-1] for t in view.main.still.traces if "Ceiling" in t["name"])
    assert high > 3 * usual
    assert "arbitrary" in view.takeaway


def test_the_refit_removes_the_error_that_the_old_shift_leaves():
    *_, stale, refitted = page.draw(page.at(view="fit")).main.still.traces
    bars = refitted["error_y"]["array"]
    assert np.all(abs(refitted["y"]) <= 2 * bars)
    assert stale["y"][-1] < -4 * bars[-1]


def test_each_device_cuts_the_error_at_the_forward_rate():
    errors = [trace["y"][2] for trace in page.draw(page.at(view="errors")).main.still.traces]
    assert errors == sorted(errors, reverse=True)


def test_shared_paths_give_the_errors_of_separate_runs():
    state = page.at(view="errors")
    terms = (c.sabr(state), c.strikes(state, 5), 3, 3.25, c.PATHS, state.seed)
    for reduction, trace in zip(REDUCTIONS, page.draw(state).main.still.traces, strict=True):
        errors = caplet_smile(*terms, reduction=reduction).vol_errors
        assert trace["y"] == pytest.approx(1e4 * errors, rel=1e-5)


def test_the_hull_white_line_has_the_prices_of_the_general_cap_formula():
    model = c.sabr(page.at(curve="negative")).hull_white
    found = hull_white_smile(model, [-0.03, 0.0, 0.03], 3, 3.25)
    assert found.prices == pytest.approx(
        [cap(model, K, [3, 3.25]) for K in found.strikes], rel=1e-9
    )


def test_wild_settings_are_flagged_or_refused():
    assert not isinstance(page.draw(page.at()).details[0], Notice)
    assert "reach the ceiling" in page.draw(page.at(alpha=1.0, beta=1.0)).details[0].text
    assert "Trust neither" in page.draw(page.at(view="fit", **WILD)).details[0].text
    with pytest.raises(InputError, match="Lower α"):
        page.draw(page.at(**WILD))


@pytest.mark.parametrize("alpha", [0.2, 0.5, 0.8])
def test_a_strong_correlation_leaves_less_bend(alpha):
    def bend(chi):
        low, middle, high = simulated_smile(page.at(alpha=alpha, chi=chi), 7).vols[1::2]
        return (low + high) / 2 - middle

    assert max(bend(-0.9), bend(0.9)) < 0.8 * bend(0.0)


def test_a_ceiling_that_moves_yields_by_under_a_basis_point_hardly_matters():
    takeaway = page.draw(page.at(view="limits", kappa=1.0, sigma=0.001)).takeaway
    assert "hardly matters" in takeaway
    assert "0.00\u00a0" not in takeaway


def test_at_long_expiries_discounting_can_outweigh_a_positive_correlation():
    def tilt(**settings):
        vols = simulated_smile(page.at(chi=0.1, **settings), 7).vols
        return vols[5] - vols[1]

    assert tilt(expiry=10.0) < 0 < min(tilt(expiry=1.0), tilt(expiry=10.0, sigma=0.001))
    assert "outweigh a positive χ" in str(page.draw(page.at(view="parameters")).details)
