import contextlib
import io
import json

import numpy as np
import pytest

from shortrate_core import InputError
from shortrate_core.methods.bdt_analysis import expected_rate, forward_rate, volatility_readings
from shortrate_core.pricing.tree_bonds import roll_back_option
from shortrate_ui.blocks import Buttons, Notice, Table
from shortrate_ui.charts import Chart
from shortrate_ui.curve_controls import STYLISED
from shortrate_ui.figure import figure
from shortrate_ui.page import load_page
from shortrate_ui.topics.bdt_tree.options import contract
from shortrate_ui.topics.bdt_tree.settings import EXAMPLES, FIVE_YEARS, THREE_YEARS, fitted

page = load_page("bdt_tree")
LONG = EXAMPLES["30 years in 360 steps"]


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def first(kind, view):
    return next(b for b in (*view.blocks, *view.details) if isinstance(b, kind))


def labels(**settings):
    return [note["text"] for note in first(Chart, page.draw(page.at(**settings))).still.annotations]


def test_the_tree_grows_a_step_at_a_time_to_the_textbook_rates():
    assert labels(step=0) == ["10.00%"]
    assert labels(step=1) == ["10.00%", "9.79%", "14.32%"]
    assert labels()[3:] == ["9.76%", "13.77%", "19.42%"]
    view = page.draw(page.at(step=1))
    assert view.equation.count("0.4545") == 2
    assert "1.11^{2}" in view.equation
    assert view.equation.endswith("= 0.19")
    assert first(Buttons, view).actions["Next step →"] == {"step": 2}


def test_the_search_closes_in():
    for trace in first(Chart, page.draw(page.at())).still.traces[-2:]:
        assert trace["y"][0] > 1e-4
        assert np.all(np.diff(trace["y"]) < 0)
        assert trace["y"][-1] < 1e-12


def test_a_click_shows_the_nodes_rate_and_state_price():
    top = first(Chart, page.draw(page.at(view="nodes"))).clicks[-1]
    view = page.draw(page.at(view="nodes", **top))
    assert "19.42%" in view.takeaway
    assert view.equation.endswith(f"= {0.25 / 1.1 / 1.1432:.4f}")


def test_the_table_shows_the_inputs_coming_back():
    rows = first(Table, page.draw(page.at(view="reprice", quotes=FIVE_YEARS))).rows
    assert [row[2] for row in rows] == [f"{y:.4%}" for _, y, _ in FIVE_YEARS]
    assert [row[6] for row in rows[1:]] == [f"{v:.4%}" for *_, v in FIVE_YEARS[1:]]


def test_the_textbook_bond_options_and_hedge_ratios():
    view = page.draw(page.at(view="options"))
    assert "95.503" in view.takeaway
    call, put = first(Table, view).rows
    assert (call[1:3], put[1:3]) == (["1.7657", "0.323"], ["0.5740", "−0.169"])


def test_dates_follow_the_tree():
    state = page.at(view="options", maturity=3.0, expiry=3.0, quotes=THREE_YEARS[:2])
    assert (state.maturity, state.expiry) == (2, 2)
    assert "cut short" in page.draw(page.at(view="options", maturity=1.0)).takeaway


def test_an_option_deep_in_the_money_is_used_at_once():
    state = page.at(view="options", option="put", style="american", strike=1.5)
    assert "at once" in page.draw(state).takeaway


def test_scenario_two_volatilities():
    assert fitted(scenario("Two volatilities")).tree.sigmas[1] == pytest.approx(0.172, abs=5e-4)


def test_scenario_a_forecast():
    tree = fitted(scenario("Forward or forecast")).tree
    assert forward_rate(tree, 2) == pytest.approx(1.12**3 / 1.11**2 - 1)
    assert expected_rate(tree, 2) == pytest.approx((0.0976 + 2 * 0.1377 + 0.1942) / 4, abs=1e-4)
    assert expected_rate(tree, 2) > forward_rate(tree, 2)


def test_scenario_any_curve_names_the_maturity_and_keeps_the_rest():
    state = scenario("Any curve at all")
    assert fitted(state).tree.steps == 3
    text = first(Notice, page.draw(state)).text.replace("\\", "")
    assert "4-year" in text
    assert "forward rate" in text


def test_scenario_early_exercise():
    state = scenario("Early exercise")
    bond, *_ = contract(state, fitted(state))
    european, american = (
        roll_back_option(bond, "put", 0.95, 2, k) for k in ("european", "american")
    )
    assert 2.8 < american.price / european.price < 3
    found = european.price, bond.values[1][1], american.values[1][1], european.values[1][1]
    assert found == pytest.approx((0.0057, 0.9132, 0.0368, 0.0126), abs=5e-5)


def test_scenario_less_doubt_later():
    spread, local = volatility_readings(fitted(scenario("Less doubt, later")).tree).spreads()
    assert spread[[0, 3]] == pytest.approx([0.3, 0.2])
    assert np.all(np.diff(local) > 0)


def test_scenario_thirty_years():
    assert sum(map(len, fitted(scenario("Thirty years, monthly")).tree.rates)) == 64_980


@pytest.mark.parametrize("vols", ["yield", "rate"])
@pytest.mark.parametrize("view", page.tabs)
def test_360_steps_fit_and_stay_light(view, vols):
    state = page.at(view=view, vols=vols, maturity=30.0, expiry=20.0, **LONG)
    assert fitted(state).tree.steps == 360
    assert len(json.dumps(figure(first(Chart, page.draw(state))))) < 100_000
    assert all(check.agrees(m) for check in page.checks(state) for m in check.methods)


@pytest.mark.parametrize("curve", sorted(STYLISED.keys() - {"negative"}))
def test_yields_come_from_the_shared_curve(curve):
    state = page.at(source="curve", curve=curve, vols="rate", per_year=4)
    expected = STYLISED[curve][1].discount(10)
    assert page.checks(state)[0].methods[0].value == pytest.approx(expected, rel=1e-12)
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(page.code(state), {})
    assert float(output.getvalue().split()[-1]) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"source": "curve", "curve": "negative"}, "above zero"),
        ({"quotes": (*THREE_YEARS, (None, 0.1, None))}, "Row 4"),
        ({"quotes": (*THREE_YEARS, (3, 0.1, None))}, "twice"),
        ({"quotes": ((1, 0.1, None), (2, 0.1, None))}, "no volatility"),
        ({"quotes": ((31, 0.1, 0.1),), "per_year": 12}, "372 steps"),
    ],
)
def test_bad_tables_get_a_reason(settings, message):
    with pytest.raises(InputError, match=message):
        page.draw(page.at(**settings))


def test_rows_may_be_unsorted_or_unfinished():
    assert labels(quotes=(*THREE_YEARS[::-1], (4, None, None))) == labels()


@pytest.mark.parametrize("seed", range(30))
def test_random_tables_give_a_drawable_page_whose_checks_agree(seed):
    random = np.random.default_rng(seed)
    level, vol = random.choice([0.001, 0.05, 0.6]), random.choice([0, 0.2, 0.2, 1, 4])
    quotes = [
        (t, level * random.uniform(0.9, 1.1), vol * random.uniform(0.9, 1.1))
        for t in np.cumsum(random.choice([0.25, 1, 2], random.integers(1, 6)))
    ]
    for view in page.tabs:
        state = page.at(
            view=view,
            quotes=quotes,
            vols=random.choice(["yield", "rate"]),
            per_year=random.choice([1, 2, 4, 12]),
            show=random.choice(["bond", "option", "hedge"]),
            step=random.integers(0, 40),
            node=random.integers(0, 20),
        )
        with contextlib.suppress(InputError):
            json.dumps(figure(first(Chart, page.draw(state))), allow_nan=False)
            assert all(check.agrees(m) for check in page.checks(state) for m in check.methods)
            assert page.argument(state)


def test_one_random_step_cannot_tell_an_implied_volatility_from_a_local_one():
    state = page.at(view="sigma", quotes=((1, 0.1, None), (2, 0.11, 0.19)))
    assert "Add a maturity" in page.draw(state).takeaway
