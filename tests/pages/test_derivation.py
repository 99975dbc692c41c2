import numpy as np
import pytest

from shortrate_ui.blocks import Buttons, Link, Math
from shortrate_ui.page import load_page
from shortrate_ui.topics.derivation import settings

page = load_page("derivation")


def after(title):
    return page.at(**next(s.settings for s in page.scenarios if s.title == title))


def derived_lines(state):
    traces = page.draw(state).main.still.traces
    return [trace for trace in traces if trace["name"] == "Derived by SymPy"]


def shown_steps(blocks):
    return [block for block in blocks if isinstance(block, Math) and block.copy]


def test_volatility_moves_vasiceks_A_but_not_its_B():
    (B, A), (new_B, new_A) = map(derived_lines, (page.at(), after("Three times the volatility")))
    assert new_B["y"] == pytest.approx(B["y"])
    assert new_A["y"] != pytest.approx(A["y"])


def test_without_reversion_B_is_the_maturity():
    state = after("Zero over zero")
    B, _ = derived_lines(state)
    assert B["y"] == pytest.approx(B["x"])
    assert "no long yield" in page.draw(state).takeaway


def test_a_positive_price_of_risk_lowers_the_long_yield():
    # θ − λσ/κ − σ²/(2κ²) is 5.375% and then 2.375%.
    assert "long yield is 5.3" in page.draw(page.at()).takeaway
    assert "long yield is 2.3" in page.draw(after("The sign of λ")).takeaway


def test_proportional_volatility_leaves_a_residual():
    B = (1 - np.exp(-3)) / 0.3
    assert page.checks(after("Volatility σr"))[0].methods[0].value == pytest.approx(
        (0.03 * B) ** 2 / 2
    )
    assert "the guess works" in page.draw(page.at(view="failure", sigma_r=0.0)).takeaway


def test_four_times_the_reversion_leaves_a_quarter_of_the_variance():
    (before,), (now,) = map(derived_lines, (page.at(view="variance"), after("Stronger reversion")))
    assert now["y"][-1] == pytest.approx(before["y"][-1] / 4, rel=1e-4)


def test_the_limit_survives_a_broken_feller_condition():
    state = after("Break the Feller condition")
    (density,) = derived_lines(state)
    assert 2 * state.kappa * state.theta < state.sigma_cir**2
    assert (np.diff(density["y"]) < 0).all()
    assert "fails" in page.draw(state).takeaway


@pytest.mark.parametrize("model", settings.NAMES)
def test_steps_come_one_at_a_time_or_all_at_once(model):
    everything = shown_steps(page.draw(page.at(view="steps", model=model, all=True)).blocks)
    assert len(everything) == settings.STEP.high
    view = page.draw(page.at(view="steps", model=model, step=4))
    assert shown_steps(view.details) + shown_steps(view.blocks) == everything[:4]
    assert view.blocks[0] == Buttons({"Back": {"step": 3}, "Next step": {"step": 5}})


@pytest.mark.parametrize("view", ["failure", "variance", "gamma"])
def test_the_short_derivations_are_revealed_too(view):
    assert len(shown_steps(page.draw(page.at(view=view)).details)) == 6
    details = page.draw(page.at(view=view, **{f"{view}_steps": 2})).details
    assert len(shown_steps(details)) == 2
    full = next(b for b in details if isinstance(b, Buttons)).actions["All steps"]
    assert full == {f"{view}_steps": 6}


@pytest.mark.parametrize("model", settings.NAMES)
@pytest.mark.parametrize(
    "values",
    [
        {},
        {"risk": False},
        {"kappa": 0.0, "lam": -1.0, "maturity": 30.0, "sigma_cir": 0.5, "alpha": 0.1},
        {"kappa": 0.0, "sigma": 0.0, "sigma_cir": 0.0, "alpha": 0.0, "beta": 0.0},
        {"kappa": 3.0, "sigma_cir": 1e-9, "alpha": 1e-11, "lam": 1.0},
    ],
)
def test_the_three_methods_agree_at_the_edges(model, values):
    assert page.draw(page.at(model=model, **values)).takeaway.startswith("The three methods agree")


def test_the_link_from_the_cir_limit_opens_the_same_model():
    details = page.draw(page.at(view="gamma", sigma_cir=0.25)).details
    (link,) = (block for block in details if isinstance(block, Link))
    there = load_page(link.page).at(**link.settings)
    assert (there.model, there.kappa, there.sigma_cir) == ("cir", 0.3, 0.25)


def test_the_failure_tab_tells_the_speed_gamma_from_the_power_gamma():
    def warns(notation):
        details = page.draw(page.at(view="failure", notation=notation)).details
        return any("not the power" in block for block in details if isinstance(block, str))

    assert warns("eta-gamma")
    assert not warns("kappa-theta")
