import numpy as np
import pytest

from shortrate_core.methods.feller import prob_touch_zero
from shortrate_core.methods.first_passage import prob_ever_negative
from shortrate_core.methods.negative_tail import long_run_prob_negative, worst_date
from shortrate_ui.model_controls import cir_model
from shortrate_ui.page import load_page
from shortrate_ui.topics.negative_rates.settings import gaussian_model

page = load_page("negative_rates")


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def test_the_worst_date():
    model = gaussian_model(scenario("The worst date"))
    worst = worst_date(model, 15)
    assert (round(worst.time, 2), round(worst.chance, 3)) == (1.35, 0.193)
    assert round(long_run_prob_negative(model), 3) == 0.123


def test_rare_on_every_date():
    model = gaussian_model(scenario("Rare on every date"))
    assert max(worst_date(model, 30).chance, long_run_prob_negative(model)) < 0.0105
    assert prob_ever_negative(model, 30) > 0.3


def test_a_stronger_pull():
    assert round(long_run_prob_negative(gaussian_model(scenario("A stronger pull"))), 3) == 0.010


def test_a_curve_like_1999():
    model, times = gaussian_model(scenario("A curve like 1999's")), np.linspace(0.01, 100, 2000)
    assert model.curve.forward_rate([0, 100]) == pytest.approx([0.026, 0.06], abs=1e-4)
    assert np.all(model.mean(times) > 3 * np.sqrt(model.variance(times)))


def test_a_curve_below_zero():
    model = gaussian_model(scenario("A curve below zero"))
    assert model.r0 == pytest.approx(-0.005)
    assert model.mean(1) < 0
    assert model.prob_negative(1) > 0.5


def test_breaking_feller():
    state = scenario("Break Feller")
    model, view = cir_model(state), page.draw(state)
    assert model.feller_ratio < 1 / 2
    assert prob_touch_zero(model, 3) > 0.5
    assert "Feller fails" in view.equation
    traces = {trace["name"]: trace for trace in view.main.still.traces}
    assert np.nanmin(traces["A CIR path"]["y"]) >= 0
    assert traces["Touches zero"]["x"].size
    assert all(check.agrees(m) for check in page.checks(state) for m in check.methods)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"view": "tail"}, "negative rate is 17.7%"),
        ({"view": "tail", "sigma": 0.0005}, "is under 0.01%"),
        ({"view": "tail", "sigma": 0.0}, "negative is 0%"),
        ({"view": "time"}, "by then is 69%"),
        ({"view": "time", "r0": -0.01}, "by then is 100%. The rate is negative today"),
        ({"view": "time", "r0": 0.0}, "50% at once"),
        ({"view": "time", "r0": 0.05}, "worse than the last"),
        ({"view": "time", "kappa": 0.0}, "limit is 50%"),
        ({"view": "cir"}, "never even touches zero"),
        ({"view": "cir", "kappa": 0.5, "theta": 0.01}, "condition holds"),
        ({"view": "cir", "theta": 0.0}, "stays there"),
        ({"view": "feller", "r0": 0.0, "kappa": 0.0}, "stays at zero"),
    ],
)
def test_takeaways_follow_the_case(settings, words):
    assert words in page.draw(page.at(**settings)).takeaway


def test_reflection_joins_the_cross_check_when_theta_is_zero():
    ever = page.checks(page.at(theta=0.0))[1]
    assert len(ever.methods) == 3
    assert all(ever.agrees(method) for method in ever.methods)


def test_one_standard_deviation_is_singular():
    assert "is 1 standard deviation above" in page.draw(page.at(kappa=0.0, t=0.25)).takeaway


@pytest.mark.parametrize(
    ("kappa", "theta", "words"),
    [(0.3, 0.03, "across the border"), (3.0, 0.05, "lower κθ"), (0.0, 0.03, "raise κθ")],
)
def test_the_reader_is_sent_across_the_border_only_if_it_is_on_the_chart(kappa, theta, words):
    assert words in page.draw(page.at(view="feller", kappa=kappa, theta=theta)).details[0]
