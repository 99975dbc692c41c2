"""What the Fokker–Planck page claims, read from what it draws."""

import re

import numpy as np
import pytest
from scipy import stats

from shortrate_core import InputError
from shortrate_ui.blocks import Notice
from shortrate_ui.page import load_page

page = load_page("fokker_planck")


def view(**settings):
    return page.draw(page.at(**settings))


def scenario(title, **changes):
    return view(**next(s for s in page.scenarios if s.title == title).settings | changes)


def curve(layer, name):
    trace = next(t for t in layer.traces if t["name"].startswith(name))
    return trace["x"], trace["y"]


def spread(x, y):
    return np.sqrt(np.cov(x, aweights=y, ddof=0))


@pytest.mark.parametrize("model", ["vasicek", "cir", "ckls"])
def test_the_film_runs_from_the_spike_to_the_limit_over_its_histogram(model):
    chart = view(model=model, paths=10_000).main
    first, *later = chart.animation.frames
    assert set(curve(first, "Numerical")[0]) == {2.0}
    for frame in later:
        x, y = curve(frame, "Numerical")
        assert np.trapezoid(y, x) == pytest.approx(1, abs=0.01)
        expected = 10_000 * (x[1] - x[0]) * y.reshape(-1, 4).sum(axis=1)
        counted = 10_000 * (x[4] - x[0]) * curve(frame, "10,000 paths")[1][1:-1:2]
        assert np.all(np.abs(counted - expected) < 5 * np.sqrt(expected + 1))
        if model != "ckls":
            assert curve(frame, "Exact")[1] == pytest.approx(y[::4], abs=0.01 * y.max())
    assert y == pytest.approx(np.interp(x, *curve(chart.still, "Limit")), abs=0.02 * y.max())


def test_breaking_feller_piles_the_density_up_at_zero():
    shown = scenario("Break Feller")
    frame = shown.main.animation.frames[shown.main.animation.start]
    x, y = curve(frame, "Numerical")
    assert x.min() > 0
    assert np.all(np.diff(y) < 0)
    assert curve(frame, "Exact: noncentral")[1] == pytest.approx(y[::4], abs=1e-3)
    assert "Feller" in shown.details[0].text
    assert not any(isinstance(block, Notice) for block in view(model="cir").details)


def test_a_stronger_pull_halves_the_spread_of_the_limit():
    before, after = view(view="limit"), scenario("A stronger pull")
    assert spread(*curve(before.main.still, "By numerical")) == pytest.approx(1.5, rel=2e-3)
    assert spread(*curve(after.main.still, "By numerical")) == pytest.approx(0.75, rel=2e-3)


@pytest.mark.parametrize("model", ["vasicek", "cir"])
def test_starting_at_theta_settles_twice_as_fast(model):
    assert "1.0 times κ" in view(view="distance", model=model).takeaway
    assert "2.0 times κ" in scenario("Start at θ", model=model).takeaway


def test_without_a_pull_the_density_spreads_for_ever():
    shown = scenario("No pull")
    last = curve(shown.main.animation.frames[-1], "Numerical")
    assert last[1] == pytest.approx(stats.norm.pdf(last[0], 2, 1.5 * np.sqrt(10)), abs=1e-4)
    assert "spreads for ever" in shown.takeaway
    with pytest.raises(InputError, match="no limiting density"):
        view(view="limit", kappa=0.0)


def test_a_coarse_grid_loses_nothing_but_is_less_accurate():
    assert curve(scenario("A coarse grid").main.still, "Total")[1] == pytest.approx(100, abs=1e-9)
    cells, errors = curve(view(view="error").main.still, "Error")
    assert errors[cells == 25] > 100 * errors[cells == 400]


def test_the_order_is_called_two_only_where_it_is():
    assert "a quarter of the error" in view(view="error").takeaway
    rough = view(view="error", model="cir", sigma_cir=0.5, date=2.0)
    assert "do not show a steady order of 2" in rough.takeaway


@pytest.mark.parametrize(("picture", "kind"), [("surface", "surface"), ("map", "heatmap")])
def test_both_pictures_end_on_the_exact_density(picture, kind):
    trace = view(view="surface", picture=picture, horizon=30.0).main.still.traces[0]
    rates, z = (trace["y"], trace["z"].T) if picture == "map" else (trace["x"], trace["z"])
    assert trace["type"] == kind
    assert z[-1] == pytest.approx(stats.norm.pdf(rates, 5, 1.5), abs=2e-4)


@pytest.mark.parametrize("model", ["vasicek", "cir", "ckls"])
def test_the_two_sides_of_the_proof_agree_and_so_do_the_cross_checks(model):
    numbers = re.findall(r"[+−]?\d\.\d{3}", view(view="proof", model=model).takeaway)
    _, _, total, simulated, error = (float(n.replace("−", "-")) for n in numbers)
    assert abs(total - simulated) < 4 * error
    for check in page.checks(page.at(view="limit", model=model)):
        assert all(check.agrees(method) for method in check.methods), check


def test_the_proof_says_when_its_steps_are_too_coarse():
    assert "They agree" in view(view="proof").takeaway
    wild = view(view="proof", model="ckls", gamma=2.0, theta=0.0005, r0=0.1)
    assert "too coarse" in wild.takeaway


def test_a_certain_rate_gets_a_message():
    with pytest.raises(InputError, match="no volatility"):
        view(sigma=0.0)
    with pytest.raises(InputError, match="stays at 0"):
        view(model="cir", r0=0.0, theta=0.0)


@pytest.mark.parametrize("cells", [25, 400])
def test_the_distance_to_the_limit_leaves_out_the_error_of_the_grid(cells):
    # Two normal laws with one spread, whose means are 3e⁻⁵ points apart.
    distance = 2 * stats.norm.cdf(3 * np.exp(-5) / 2 / 1.5) - 1
    assert f"exact density differs from its limit by {distance:.2%}" in view(cells=cells).takeaway
    assert "solved density differs" in view(cells=cells, model="ckls").takeaway
