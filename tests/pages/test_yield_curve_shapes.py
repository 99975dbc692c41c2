import contextlib
import re

import numpy as np
import pytest

from shortrate_core import CIR, InputError, Vasicek
from shortrate_ui.page import load_page
from shortrate_ui.topics.yield_curve_shapes import settings as c

page = load_page("yield_curve_shapes")
both_models = pytest.mark.parametrize("model", ["vasicek", "cir"])


def view(**settings):
    return page.draw(page.at(**settings))


def scenario(title):
    found = next(each for each in page.scenarios if each.title == title)
    return found, page.draw(page.at(**found.settings))


def line(chart, name):
    return next(trace for trace in chart.still.traces if trace["name"] == name)


def seen_shape(values):
    moves = np.diff(values)
    rises, falls = (moves > 1e-13).any(), (moves < -1e-13).any()
    return {(1, 1): "humped", (1, 0): "normal", (0, 1): "inverse", (0, 0): "flat"}[rises, falls]


def test_forwards_are_not_forecasts():
    found, shown = scenario("Forwards as forecasts")
    chart = shown.blocks[0]
    assert seen_shape(line(chart, "Yield")["y"]) == found.answer.lower()
    assert line(chart, "Expected short rate")["y"] == pytest.approx(5)
    assert line(chart, "Forward rate")["y"][-1] == pytest.approx(5 - 0.32, abs=1e-3)


def test_the_hump_narrows_with_the_square_of_kappa():
    found, shown = scenario("Find the hump")
    assert re.search(r"(\S+)\sbp wide", shown.takeaway)[1] == found.answer.split()[0] == "3"
    assert "48\u00a0bp wide" in view(view="sweep").takeaway


def test_ignoring_the_price_of_risk_gives_too_low_a_yield():
    _, shown = scenario("Prices from history")
    assert "raises the 10-year yield by 152\u00a0bp" in shown.takeaway
    assert 0.3 * 0.02 / 0.25 * (1 - (1 - np.exp(-2.5)) / 2.5) == pytest.approx(0.0152, abs=5e-5)


def test_a_stronger_pull_calms_yields():
    assert "yield 73.4\u00a0bp" in view(view="volatility").takeaway
    assert "yield 20\u00a0bp" in scenario("A stronger pull")[1].takeaway


@both_models
@pytest.mark.parametrize("kappa", [0.1, 0.25, 3.0])
def test_the_sweep_dwells_in_the_humped_band_and_names_what_it_draws(model, kappa):
    animation = view(view="sweep", model=model, kappa=kappa, horizon=200.0).main.animation
    names = [re.search("<b>(.*)</b>", f.annotations[0]["text"])[1] for f in animation.frames]
    assert names == [seen_shape(frame.traces[0]["y"]) for frame in animation.frames]
    assert names == sorted(names, key=["normal", "humped", "inverse"].index)
    assert len(set(names)) == 3
    assert names.count("humped") > len(names) / 3
    assert len(set(animation.labels)) == len(names)


@both_models
def test_each_button_gives_its_shape(model):
    for label, settings in view(model=model, kappa=3.0).blocks[1].actions.items():
        takeaway = view(model=model, kappa=3.0, **settings).takeaway
        assert takeaway.startswith(f"The curve is {label.split()[-1]}")


def test_a_shape_that_cannot_be_reached_has_no_button():
    assert view(sigma=0.0).blocks[1].actions["Make it humped"] is None


@both_models
@pytest.mark.parametrize("up", ["sigma", "kappa"])
def test_a_click_on_the_map_gives_the_shape_of_its_region(model, up):
    chart = view(view="map", model=model, up=up).main
    targets = next(trace for trace in chart.still.traces if "customdata" in trace)
    humped = line(chart, "Humped")
    border, heights = (np.split(humped[axis], 2)[0] for axis in "xy")
    seen = set()
    for i in range(0, len(chart.clicks), 5):
        state = page.at(view="map", model=model, **chart.clicks[i])
        x, first = targets["x"][i], np.interp(targets["y"][i], heights, border)
        assert state.r0 == pytest.approx(x / 100)
        if min(abs(x - first), abs(x - 5)) > 0.02:
            seen.add(region := "normal" if x < first else "humped" if x < 5 else "inverse")
            assert c.pricing_model(state).curve_shape() == region
    assert len(seen) == 3


@both_models
def test_the_drawn_parts_add_up_to_the_yield(model):
    chart = view(view="split", model=model).main
    extra = line(chart, "Risk premium")["y"] + line(chart, "Convexity")["y"]
    assert line(chart, "Expectation")["y"] + extra / 100 == pytest.approx(line(chart, "Yield")["y"])


def test_the_price_of_risk_acts_only_where_it_has_a_control():
    assert c.pricing_model(page.at(lam=-1.0)) == Vasicek(0.03, 0.25, 0.05, 0.02)
    priced = c.pricing_model(page.at(view="risk", model="cir", lam_cir=-1.0))
    assert priced == CIR(0.03, 0.25, 0.05, 0.1).risk_neutral(-1)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"sigma": 0.0, "r0": 0.05}, "is flat"),
        ({"kappa": 0.0}, "fall without limit"),
        ({"r0": 0.0453, "horizon": 5.0}, "beyond the chart"),
        ({"view": "sweep", "sigma": 0.0}, "no humped band"),
        ({"view": "risk", "lam": 0.0}, "risk earns nothing"),
        ({"view": "risk", "lam": 0.2}, "less than the short rate"),
        ({"view": "risk", "sigma": 0.0}, "changes no yield"),
        ({"view": "risk", "model": "cir", "r0": 0.0}, "no risk today"),
        ({"view": "volatility", "kappa": 0.0}, "in parallel"),
        ({"view": "volatility", "model": "cir", "r0": 0.0}, "zero at r₀ = 0"),
    ],
)
def test_takeaways_at_the_limits(settings, words):
    assert words in view(**settings).takeaway


def test_mixed_extremes_draw_and_their_exact_methods_agree():
    rng = np.random.default_rng(1)
    sliders = (c.R0, *c.DYNAMICS, c.LAMBDA, c.LAMBDA_CIR, c.LONGEST)
    for _ in range(60):
        settings = {s.key: rng.choice([s.low, s.default, s.default, s.high]) for s in sliders}
        settings |= {"view": rng.choice(list(page.tabs)), "model": rng.choice(["vasicek", "cir"])}
        state = page.at(**settings)
        with contextlib.suppress(InputError):
            assert page.draw(state).takeaway
        with contextlib.suppress(InputError):
            for check in page.checks(state):
                assert all(check.agrees(m) or m.caveat for m in check.methods), (settings, check)


@pytest.mark.parametrize(("kappa", "lam"), [(0.3, -3.0), (0.07, -0.7)])
def test_a_speed_that_cancels_is_shown_as_zero(kappa, lam):
    table = view(view="risk", model="cir", kappa=kappa, lam_cir=lam).details[-1]
    assert table.rows[1][1:4] == ["0/y", "–", "–"]


def test_the_text_allows_for_the_hump_in_volatility_that_a_negative_speed_gives():
    T = np.linspace(0.1, 30, 300)
    priced = c.pricing_model(page.at(view="risk", model="cir", lam_cir=-3.0))
    assert seen_shape(priced.B(T) / T) == "humped"
    assert "speed of reversion is negative" in view(view="volatility").details[1]
