import numpy as np
import pytest

from shortrate_ui.blocks import Table
from shortrate_ui.page import load_page
from shortrate_ui.topics.options import bermudans, bonds, settings, trees

page = load_page("options")


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def key_number(state):
    return page.checks(state)[0].methods[0].value


def test_a_stronger_pull_takes_over_half_the_calls_value():
    assert key_number(scenario("A stronger pull")) < key_number(page.at()) / 2


def test_a_cir_call_above_the_ceiling_is_worthless():
    state = scenario("A call that cannot pay")
    bond, strike = bonds.contract(state)
    assert bond.model.bond_price(bond.maturity, bond.expiry, 0.0) < strike < 1
    assert key_number(state) == 0 < bond.black_scholes("call", strike).price


def test_a_wider_basis_is_a_lower_strike():
    usual = page.at(view="caps")
    assert usual.basis == 0.002
    lower = page.at(view="caps", strike=usual.strike - 0.005)
    assert key_number(scenario("A wider basis")) == pytest.approx(key_number(lower))


def test_the_swaption_is_cheaper_than_the_cap():
    state = scenario("Swaption or cap")
    assert key_number(state) == pytest.approx(0.02148, abs=1e-5)
    assert "The cap with the same dates and strike costs 3" in page.draw(state).details[-1]


def test_the_tree_stops_at_five_nodes():
    state = scenario("A tree that stops growing")
    assert trees.built(state).factors[19].size == 5
    assert -2 * np.expm1(-state.kappa * state.dt) == pytest.approx(0.19, abs=0.005)
    assert "stops widening" in page.draw(state).takeaway
    assert "widens for ever" in page.draw(page.at(view="tree", stage=1, kappa=0.0)).takeaway


def test_a_bermudan_waits_though_in_the_money():
    state = scenario("In the money, and waiting")
    assert bermudans.solved(state).boundary[0] == pytest.approx(0.049, abs=1e-4)
    assert "breaks even at a short rate of 3.54%" in page.draw(state).takeaway


def test_a_negative_forward_has_only_a_normal_volatility():
    state = scenario("Black below zero")
    assert key_number(state) > 0
    assert "gives no quote" in page.draw(state).takeaway


def test_the_button_loads_hulls_example():
    rates = trees.built(page.at(view="tree", **trees.TEXTBOOK)).rates[2]
    assert rates[[0, -1]] == pytest.approx([0.02788, 0.09716], abs=1e-5)


@pytest.mark.parametrize("view", ["bond", "caps", "swaption", "bermudan", "smile"])
@pytest.mark.parametrize("model", settings.MODEL.options)
def test_the_methods_agree_in_every_model(view, model):
    for check in page.checks(page.at(view=view, model=model, kind="put", side="receiver")):
        assert all(check.agrees(method) for method in check.methods), check


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sigma": 0.0}, "Nothing is random"),
        ({"view": "smile", "sigma": 0.0}, "implies 0"),
        ({"view": "swaption", "model": "cir", "strike": -0.01}, "always exercised"),
        ({"view": "swaption"}, "struck at the dots"),
        ({"view": "swaption", "strike": 0.1, "tenor": 15, "kappa": 1.0}, "in the table"),
        ({"view": "bermudan", "tenor": 1}, "it is a European"),
        ({"view": "bermudan", "sigma": 0.0}, "next to nothing"),
        ({"view": "tree", "sigma": 0.03}, "lowest is negative"),
        ({"view": "tree", "tree_model": "black_karasinski"}, "none is negative"),
    ],
)
def test_takeaways_follow_the_numbers(changes, words):
    assert words in page.draw(page.at(**changes)).takeaway


def test_a_break_even_rate_below_the_floor_is_not_quoted():
    view = page.draw(page.at(view="bermudan", model="cir", strike=0.005, sigma_cir=0.2))
    assert "gains at any short rate" in view.takeaway
    assert view.details[-1].rows[0][2] == "no possible rate"


def test_a_long_contract_gets_the_full_effort_on_request():
    assert page.draw(page.at(view="convergence")).job is None
    view = page.draw(page.at(view="convergence", tree_model="black_karasinski", tenor=6))
    assert "with 4 or 8. With 1,000 paths" in view.takeaway
    assert "with 16 or 32. With 10,000 paths" in view.job.work(lambda share: None).takeaway


def test_the_last_option_is_the_thickest_layer_but_need_not_be_most_of_the_stack():
    state = page.at(view="swaption", curve="1981-08", strike=0.1, tenor=15, kappa=0.5)
    details = page.draw(state).details
    rows = next(block for block in details if isinstance(block, Table)).rows
    *earlier, last = (float(row[-1].split()[0]) for row in rows[:-1])
    assert max(earlier) < last < sum(earlier)
    assert "thickest layer" in str(details)


def test_a_swaption_that_is_worthless_at_the_money_asks_for_volatility():
    state = page.at(view="convergence", sigma=0.0, curve="flat", strike=0.0409)
    assert "raise σ" in page.draw(state).takeaway
