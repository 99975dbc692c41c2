"""The claims that the bond equation page makes."""

import numpy as np
import pytest

from shortrate_core import InputError
from shortrate_ui.page import load_page

page = load_page("bond_equation")


def scenario(title):
    return next(s for s in page.scenarios if s.title == title).settings


def view(**settings):
    return page.draw(page.at(**settings))


def drawn(settings, name):
    trace = next(t for t in view(**settings).main.still.traces if t["name"] == name)
    return trace["x"], trace["y"]


def test_the_right_hedge_loses_its_risk_and_the_wrong_one_keeps_a_fifth():
    name = "Risk over 400 paths"
    right, unhedged = drawn({}, name)[1], drawn({"hedge_size": 0.0}, name)[1][-1]
    assert (np.diff(right) < 0).all()
    assert right[-1] < unhedged / 1000
    assert drawn(scenario("The wrong hedge"), name)[1][-1] / unhedged == pytest.approx(
        0.2, abs=0.01
    )


def test_real_world_paths_overprice_the_bond_until_they_are_weighted():
    settings = scenario("Prices from history")
    assert "averages 66." in view(**settings).takeaway
    price = page.checks(page.at(**settings))[0]
    assert round(100 * price.methods[0].value) == 57
    assert "Girsanov" in price.methods[-1].name
    assert price.agrees(price.methods[-1])


def test_long_and_short_bonds_earn_the_same_per_unit_of_risk():
    maturities, ratios = drawn(scenario("Long or short"), "Their ratio")
    assert maturities[[0, -1]].tolist() == [3, 30]
    assert ratios == pytest.approx(0.2, abs=1e-7)


def test_a_path_drops_by_the_coupon_on_each_date():
    times, prices = drawn(scenario("Coupon day"), "Real-world paths")
    on_date = np.diff(times) == 0
    assert times[1:][on_date].tolist() == list(range(1, 11))
    assert np.diff(prices)[on_date] == pytest.approx(-8)
    assert prices[-2] == pytest.approx(100)


def test_the_rate_touches_its_bound_and_never_crosses():
    settings = scenario("Reach the floor")
    assert "k = 0.712, below 1" in view(**settings).takeaway
    assert 0.25 <= np.nanmin(drawn(settings, "Paths")[1]) < 0.26
    assert all(c.agrees(m) for c in page.checks(page.at(**settings)) for m in c.methods)


def test_halving_the_maturity_divides_the_error_by_about_32():
    settings = scenario("Halve the maturity")
    T, solved = drawn(settings, "PDE")
    errors = (drawn(settings, "Choi–Wirjanto")[1] - solved) * T
    assert T[[2, 4]] == pytest.approx([0.25, 0.5])
    assert errors[4] / errors[2] == pytest.approx(32, rel=0.1)


@pytest.mark.parametrize("model", ["vasicek", "cir"])
def test_feynman_kac_bars_cover_the_formula_and_are_half_as_long_at_r0(model):
    settings = {"view": "feynman_kac", "model": model, "maturity": 30.0, "kappa": 3.0}
    *_, gaps = view(**settings).main.still.traces
    bars = gaps["error_y"]["array"]
    assert (np.abs(gaps["y"]) < 2 * bars).all()
    assert bars.max() / bars[np.isclose(gaps["x"], 3)] == pytest.approx(2, rel=0.15)


def test_feynman_kac_shows_its_error_bars_whole():
    chart = view(view="feynman_kac", paths=125).main
    gaps = chart.still.traces[-1]
    assert (np.abs(gaps["y"]) + gaps["error_y"]["array"]).max() <= 100 * chart.span("y2")[1]


def test_feynman_kac_says_when_either_numerical_method_is_off():
    details = view(view="feynman_kac", sigma=0.06, kappa=0.0, maturity=30.0).details
    assert details[0].text.startswith("The simulation is off")
    assert details[1].text.startswith("The PDE is off")


@pytest.mark.parametrize("model", ["vasicek", "cir"])
def test_both_worlds_get_the_same_shocks(model):
    settings = {"view": "risk", "model": model}
    real, neutral = (drawn(settings, f"{name} path")[1] for name in ("Real-world", "Risk-neutral"))
    assert np.corrcoef(np.diff(real), np.diff(neutral))[0, 1] > 0.99


@pytest.mark.parametrize("model", ["vasicek", "cir"])
@pytest.mark.parametrize("tab", list(page.tabs))
def test_every_tabs_cross_checks_agree(tab, model):
    state = page.at(view=tab, model=model, coupons="continuous", show="weights")
    assert all(check.agrees(m) for check in page.checks(state) for m in check.methods)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"sigma": 0.0}, "nothing to hedge"),
        ({"kappa": 3.0}, "multiplies the risk by 0.5."),
        ({"kappa": 0.0}, "multiplies the risk by 0.7"),
        ({"view": "ckls", "gamma": 0.5}, "from 0.125 to 0.25"),
        ({"hedge_maturity": 10.0}, "very same bond"),
        ({"view": "martingale"}, "drifts up"),
        ({"view": "martingale", "lam": 0.2}, "drifts down"),
        ({"view": "martingale", "lam": 0.0}, "no drift"),
        ({"view": "risk", "lam": 0.2}, "too high"),
        ({"view": "risk", "sigma": 0.0}, "same paths"),
        ({"view": "risk", "show": "weights", "lam": -1.0}, "too few to trust"),
        ({"view": "risk", "show": "returns", "model": "cir", "r0": 0.0}, "just the short rate"),
        ({"view": "life", "sigma": 0.0}, "no spread"),
        ({"view": "affine", "alpha": 0.0, "beta": 0.0004}, "Vasicek"),
        ({"view": "affine", "alpha": 0.03, "beta": 0.0}, "k = 1, which is 1 or more"),
        ({"view": "affine", "eta": 0.003}, "sticks"),
        ({"view": "affine", "r0": 0.01}, "never returns"),
        ({"view": "ckls", "gamma": 0.0}, "is exact"),
        ({"view": "ckls", "kappa": 0.0}, "order of the error in ln P is 5."),
    ],
)
def test_takeaways_follow_the_numbers(settings, words):
    assert words in view(**settings).takeaway


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"view": "affine", "r0": 0.005}, "r₀ is 0.50%"),
        ({"view": "affine", "eta": 0.0}, "Raise η"),
        ({"view": "affine", "alpha": 0.0}, "negative"),
        ({"view": "ckls", "gamma": 0.25, "r0": 0.0}, "Move r₀"),
        ({"view": "feynman_kac", "sigma": 0.06, "kappa": 0.05, "maturity": 30.0}, "too widely"),
        ({"view": "feynman_kac", "model": "cir", "lam_cir": -3.0, "sigma_cir": 0.5}, "−1.25"),
    ],
)
def test_impossible_settings_are_explained_in_the_pages_words(settings, words):
    with pytest.raises(InputError, match=words):
        view(**settings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"view": "life", "coupons": "half-yearly", "coupon": 0.0525}, "the 2.625 paid"),
        ({"view": "ckls", "gamma": 2.0, "r0": 0.0}, "order 5 vanishes"),
        (
            {"view": "affine", "alpha": 0.06, "beta": 0.0, "reversion": 2.0, "maturity": 30.0},
            "is over 99.9%",
        ),
    ],
)
def test_takeaways_at_edge_values(settings, words):
    assert words in view(**settings).takeaway


def test_a_rate_that_dies_out_is_not_called_certain():
    with pytest.raises(InputError, match="stuck at 0"):
        view(view="risk", show="weights", model="cir", theta=0.0, kappa=3.0)
    with pytest.raises(InputError, match="no randomness"):
        view(view="risk", show="weights", model="cir", theta=0.0, r0=0.0)


def test_a_speed_that_cancels_is_shown_as_zero():
    blocks = page.argument(page.at(model="cir", kappa=0.3, lam_cir=-3.0))
    assert any(r"\mu = 0.015 - 0\,r" in block for block in blocks if isinstance(block, str))
