import math
import re

import numpy as np
import pytest

from shortrate_ui.blocks import Buttons, Notice
from shortrate_ui.charts import Chart
from shortrate_ui.page import load_page
from shortrate_ui.topics.your_model import results, settings

page = load_page("your_model")


def takeaway(**values):
    return page.draw(page.at(**values)).takeaway


def scenario(title):
    (found,) = (s for s in page.scenarios if s.title == title)
    return page.at(**found.settings)


def test_a_square_root_is_affine_and_a_proportional_volatility_is_not():
    state = scenario("Straight lines")
    assert page.draw(state).takeaway.startswith("Affine")
    (check,) = page.checks(state)
    assert check.methods[-1].name == "Derived A and B"
    assert check.methods[-1].value == pytest.approx(check.methods[0].value, abs=1e-7)
    assert takeaway(view="affine", volatility="σr").startswith("Not affine: the variance")


def test_a_power_is_affine_at_special_values():
    typed = {"view": "affine", "drift": "lambda(mu - r)", "volatility": "sigma r^gamma"}
    assert takeaway(**typed).startswith("Not affine: the variance")
    assert "affine with γ = 0.5" in takeaway(**typed, p_gamma=0.5)


def test_dothans_median_sinks():
    median = re.search(r"median path is at ([\d.]+)%", page.draw(scenario("No drift")).takeaway)
    assert float(median[1]) == pytest.approx(4 * math.exp(-(0.3**2) * 30 / 2), rel=0.2)


def test_two_wells_make_two_peaks():
    assert "2 peaks, near 2.0% and 8.0%" in page.draw(scenario("Two wells")).takeaway


def test_a_square_explodes_near_year_five():
    state = scenario("A small square")
    assert page.draw(state).takeaway.startswith("The rate explodes: 1,000 of 1,000")
    paths = results.sample(settings.model(state), state.seed)
    assert np.median(paths.loss_times) == pytest.approx(5, abs=0.5)


def test_mertons_yields_peak_at_fifteen_years():
    curve = results.curve(settings.model(scenario("Falling yields")))
    T = curve.maturities
    assert curve.zero_rates == pytest.approx(0.04 + 0.001 * T / 2 - 0.01**2 * T**2 / 6, abs=1e-6)
    assert T[curve.zero_rates.argmax()] == 15


@pytest.mark.parametrize("name", settings.PRESETS)
def test_each_preset_draws_every_tab_and_its_methods_agree(name):
    values = settings.PRESETS[name].settings
    assert page.at(**values).query.keys() <= {"drift", "volatility"}
    for tab in page.tabs:
        assert isinstance(page.draw(page.at(view=tab, **values)).blocks[1], Chart)
    (check,) = page.checks(page.at(**values))
    assert all(map(check.agrees, check.methods))
    assert ("no limiting" in takeaway(view="limit", **values)) == (name in ("Merton", "Dothan"))


def test_leaving_the_domain_is_explained():
    assert "fail at or below r = 0.00%" in takeaway(drift="-0.01", volatility="σ√r")
    assert "a formula has no value" in takeaway(drift="sqrt(5 - t)/100", volatility="σ")


def test_a_rate_that_is_absorbed_gets_no_empty_range():
    absorbed = takeaway(view="density", drift="-0.5r", volatility="0.1√r")
    assert "nearly all the probability is at 0.00%" in absorbed


def test_a_rate_that_is_pushed_away_has_the_quantiles_of_its_normal_law():
    mean, spread = 0.05 - 0.01 * math.exp(3), 0.01 * math.sqrt(math.expm1(6) / 0.2)
    text = takeaway(view="density", drift="-0.1(0.05 - r)", volatility="0.01", horizon=30.0)
    shown = [float(x) / 100 for x in re.findall(r"(-?[\d.]+)%", text.replace("−", "-"))]
    assert shown[:3] == pytest.approx(mean + spread * np.array([0, -1.64485, 1.64485]), abs=5e-4)


def test_a_seasonal_model_stays_within_the_limit_on_work():
    seasonal = {"drift": "0.02 + 0.01 sin(2 pi t) - r", "volatility": "σ√r", "horizon": 30.0}
    assert takeaway(view="density", **seasonal).startswith("After 30")


@pytest.mark.parametrize(
    ("drift", "words"),
    [
        ("9^9^9", "too high"),
        ("r+" * 150, "300 characters"),
        ("κ" * 100, "operators and functions"),
        ("+".join("abcdfghijkl"), "12 parameters"),
    ],
)
def test_a_refusal_keeps_the_presets_in_reach(drift, words):
    buttons, notice = page.draw(page.at(drift=drift)).blocks
    assert isinstance(buttons, Buttons)
    assert isinstance(notice, Notice)
    assert words in notice.text


def test_each_parameter_has_a_slider_that_holds_its_value():
    state = page.at(drift="view*(seed - r)", volatility="σ", p_sigma=7.0)
    sliders = {c.key: c for c in state.relevant(settings.CONTROLS) if c.key.startswith("p_")}
    assert list(sliders) == ["p_view", "p_seed", "p_sigma"]
    assert all(c.low <= state[key] <= c.high for key, c in sliders.items())
    assert state.p_sigma == 7


def test_no_median_is_quoted_from_the_empty_stretch_between_two_wells():
    # By symmetry it is 5%, but the distribution function is ½ to rounding from 3% to 7%.
    deep = page.state(scenario("Two wells").query | {"p_sigma": "0.002"})
    takeaway = page.draw(deep).takeaway
    assert "2 peaks" in takeaway
    assert "median" not in takeaway
    assert "with median 4.67%" in page.draw(page.at(view="limit")).takeaway
