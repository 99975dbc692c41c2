import numpy as np
import pytest

from shortrate_core import InputError
from shortrate_ui.blocks import Buttons, Notice
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import MATURITIES, STYLISED, chosen_curve
from shortrate_ui.fitted_controls import FITTED_NAMES, fitted_model
from shortrate_ui.page import load_page
from shortrate_ui.topics.curve_fitting.settings import extended

page = load_page("curve_fitting")


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def test_ho_lee_expects_far_more_than_the_forward_rate():
    assert fitted_model(scenario("Forwards as forecasts")).mean(30) == pytest.approx(0.085)


def test_dropping_the_gap_overprices_long_bonds():
    assert "bonds too dear" in page.draw(scenario("Drop the gap")).takeaway
    assert "Chance can explain" in page.draw(page.at(view="repricing", kappa=0.1)).takeaway


def test_extended_cir_says_where_theta_is_negative():
    state = scenario("CIR on a falling curve")
    model = fitted_model(state)
    assert model.curve.forward_slope(0) == pytest.approx(-0.0156, abs=5e-5)
    assert model.kappa * model.r0 == pytest.approx(0.0054)
    assert model.theta(1.53) < 0 < model.theta(1.55)
    assert "negative from year 0 to 1.54" in page.draw(state).takeaway
    elsewhere = page.state(state.query | {"view": "repricing"})
    assert isinstance(page.draw(elsewhere).details[0], Notice)
    assert "never negative" in page.draw(page.at(view="level", model="extended_cir")).takeaway


def test_a_downward_jump_also_breaks_extended_cir():
    state = page.at(view="level", model="extended_cir", interpolation="flat_forward")
    assert "jumps down at year 0.25" in page.draw(state).takeaway


def test_cir_plus_plus_can_be_negative_on_a_positive_curve():
    state = scenario("Negative CIR++")
    model = fitted_model(state)
    assert model.curve.forward_rate(np.linspace(0, 30, 301)).min() > 0
    assert model.prob_negative(30) > 0.01
    assert "allows negative rates" in page.draw(state).takeaway


def test_linear_interpolation_spikes_theta_and_keeps_the_fit():
    state = scenario("Straight lines")
    assert "infinite spike" in page.draw(state).takeaway
    assert all(check.agrees(m) for check in page.checks(state) for m in check.methods)


def test_the_hump_is_gone_in_five_years():
    model, ahead = extended(scenario("The passing hump")), np.arange(41) / 4
    assert model.forward_volatility(ahead).argmax() > 0
    assert np.all(np.diff(model.forward_volatility(5 + ahead, 5)) < 0)
    assert model.kappa(1.49) < 0 < model.kappa(np.arange(1.5, 20, 0.25)).min()


@pytest.mark.parametrize("model", ["ho_lee", "hull_white", "extended_cir", "black_karasinski"])
def test_wild_first_swings_leave_room_for_the_rest_and_get_a_chart_of_their_own(model):
    view = page.draw(page.at(view="level", model=model, curve="1981-08"))
    line = next(t for t in view.main.still.traces if t["name"].startswith("Fitted"))
    low, high = np.multiply(view.main.span(line["yaxis"]), view.main.axes[line["yaxis"]].unit.scale)
    later = line["y"][line["x"] >= 2]
    assert low <= later.min() < later.max() <= high
    assert high - low < np.ptp(line["y"]) / 2
    (close_up,) = (block for block in view.details if isinstance(block, Chart))
    assert np.ptp(close_up.still.traces[0]["y"]) == np.ptp(line["y"])
    assert "after year 2 it stays between" in view.takeaway


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"view": "level", "curve": "flat", "sigma": 0.0}, "θ(t) stays at 4.00%."),
        ({"view": "level"}, "θ(t) runs from 0.65% to 6.44%."),
        ({"view": "interpolation", "curve": "flat"}, "forward rates are the same"),
        ({"view": "volatility", "fit_sigma": False}, "is still 0.80%"),
        ({"view": "level", "model": "extended_cir", "curve": "1997"}, "negative from year 0.00"),
        ({"view": "level", "model": "black_karasinski", "interpolation": "linear"}, "spike"),
        ({"curve": "1981-08"}, "on the 1-month rate"),
    ],
)
def test_takeaways_follow_the_numbers(settings, words):
    assert words in page.draw(page.at(**settings)).takeaway


@pytest.mark.parametrize("model", FITTED_NAMES)
def test_every_model_passes_its_cross_checks(model):
    checks = page.checks(page.at(view="convexity", model=model))
    assert all(check.agrees(m) for check in checks for m in check.methods)


@pytest.mark.parametrize("curve", STYLISED)
def test_a_preset_becomes_an_editable_table(curve):
    state = page.at(curve=curve)
    (button,) = (block for block in page.draw(state).details if isinstance(block, Buttons))
    table = page.at(**button.actions["Edit this curve as a table"])
    expected = chosen_curve(state).zero_rate(MATURITIES)
    assert chosen_curve(table).zero_rate(MATURITIES) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("model", ["extended_cir", "black_karasinski"])
def test_positive_models_explain_a_negative_curve(model):
    with pytest.raises(InputError, match="positive forward rates"):
        page.draw(page.at(view="level", model=model, curve="negative"))


def test_a_huge_sigma_that_gains_nothing_is_not_called_necessary():
    held, free = (
        page.draw(page.at(view="best", curve="1981-09", free_sigma=fitted)).takeaway
        for fitted in (False, True)
    )
    assert all("Vasicek curve misses by 41.3" in text for text in (held, free))
    assert "The search takes Vasicek's σ to 10.0%" in free


def test_the_edge_of_the_chart_is_not_called_a_peak():
    state = page.at(view="volatility", family="cir", hump=0.2, decay=0, vol=0.015, fit_sigma=False)
    at_edge, beyond = extended(state).forward_volatility(np.array([15.0, 15.25]), 5.0)
    assert beyond > at_edge
    assert "volatility is still rising 10\u00a0years ahead" in page.draw(state).takeaway


@pytest.mark.parametrize(
    ("model", "said"),
    [("black_karasinski", "median rate stays at 4.00%"), ("cir_plus_plus", "shift stays at 1.00%")],
)
def test_a_constant_fit_is_not_given_as_a_range(model, said):
    state = page.at(view="level", curve="flat", model=model, sigma_log=0, sigma_cir=0)
    assert said in page.draw(state).takeaway
