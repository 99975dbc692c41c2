import numpy as np
import pytest

from shortrate_core import InputError, simulate
from shortrate_core.comparison import measures
from shortrate_core.comparison.matching import KINDS
from shortrate_ui.blocks import Notice
from shortrate_ui.page import load_page
from shortrate_ui.topics.compare_models import settings as c
from shortrate_ui.topics.compare_models.answers import ANSWERS, QUESTIONS
from shortrate_ui.topics.compare_models.evidence import evidence_for, law_at_horizon
from shortrate_ui.topics.compare_models.overlays import MATURITIES, volatility_structure

page = load_page("compare_models")
TARGET = c.target(page.at())


def scenario(title):
    (found,) = (s for s in page.scenarios if s.title == title)
    return page.at(**found.settings)


def test_every_model_answers_all_ten_questions_and_none_is_perfect():
    assert len(QUESTIONS) == 10
    assert ANSWERS.keys() == KINDS.keys() == c.NAMES.keys() == c.EQUATIONS.keys()
    for answers in ANSWERS.values():
        assert answers.keys() == QUESTIONS.keys()
        assert {answer.verdict for answer in answers.values()} != {"Yes"}
        assert all(20 < len(answer.reason) < 90 for answer in answers.values())


@pytest.mark.parametrize("kind", KINDS)
def test_the_verdicts_agree_with_what_is_computed(kind):
    model, law = c.model_of(kind, TARGET), law_at_horizon(kind, TARGET)
    said = {question: answer.verdict for question, answer in ANSWERS[kind].items()}

    def consistent(question, observed):
        return said[question] in ("Partly", "Yes" if observed else "No")

    assert consistent("positive", law.cdf(0.0)[0, 0] == 0)
    high = (law.quantile(0.999)[0, 0] - TARGET.mean) / TARGET.sd
    assert (said["tails"] == "No") == (high < 3.1)
    assert consistent("tails", high > 5)
    assert consistent("bonds", hasattr(model, "log_bond_price"))
    assert consistent("options", hasattr(model, "bond_option"))
    assert consistent("forward", hasattr(model, "log_bond_price"))
    assert consistent("reverting", model.variance(30) < 1.05 * model.variance(20))
    assert consistent("volatility", np.diff(volatility_structure(kind, TARGET)).max() > 1e-8)
    _, sd = measures.simulated_moments(model, 10, 20_000, 1, seed=1)
    assert consistent("simulation", abs(sd.value - TARGET.sd) < 4 * sd.std_error)
    assert (said["lattice"] == "Yes") == bool(evidence_for("lattice", kind, TARGET, 1))
    assert all(evidence_for(question, kind, TARGET, 1) for question in list(QUESTIONS)[:8])


def test_a_click_picks_the_cell_under_it():
    chart = page.draw(page.at()).main
    cells = chart.still.traces[-1]
    for x, y, settings in zip(cells["x"], cells["y"], chart.clicks, strict=True):
        assert chart.axes["x"].ticks[x] == QUESTIONS[settings["question"]].heading
        assert settings["model"] == list(c.NAMES)[int(y)]
    view = page.draw(page.at(question="tails", model="dothan"))
    assert "Dothan: yes. The rate is lognormal" in view.takeaway
    assert "15.4%" in view.takeaway


def test_a_model_that_cannot_meet_the_target_is_named_and_the_rest_are_drawn():
    view = page.draw(page.at(view="tails", r0=-0.005, third="none"))
    assert isinstance(view.main[0], Notice)
    assert "CIR is left out" in view.main[0].text
    assert "in Vasicek" in view.takeaway
    with pytest.raises(InputError, match="Raise the starting rate"):
        page.draw(page.at(view="tails", r0=-0.005, first="dothan"))


def test_same_spread_other_tails():
    wanted = c.target(scenario("Same spread, other tails"))
    assert law_at_horizon("vasicek", wanted).quantile(0.999) == pytest.approx(0.1, abs=0.005)
    assert law_at_horizon("black_karasinski", wanted).quantile(0.999) > 0.15


def test_what_the_curve_hides():
    s = scenario("What the curve hides")
    yields = [measures.zero_rates(c.model_of(kind, c.target(s)), 10) for kind in c.kinds(s)]
    assert 1e-4 < np.ptp(yields) < 5e-4


def test_the_price_of_reversion():
    s = scenario("The price of reversion")
    reverting, free = (volatility_structure(kind, c.target(s)) for kind in c.kinds(s))
    assert reverting[0] / free[0] == pytest.approx(2, abs=0.05)
    assert (reverting < free)[MATURITIES >= 10].all()


def test_find_the_hump():
    s = scenario("Find the hump")
    peaks = [MATURITIES[volatility_structure(kind, c.target(s)).argmax()] for kind in c.kinds(s)]
    assert peaks == [0, 0, 2]
    assert "near 2\u00a0years in Two-factor" in page.draw(s).takeaway


def test_feller_broken():
    s = scenario("Feller broken")
    assert c.model_of("cir", c.target(s)).feller_ratio < 1
    assert "22.7% in Vasicek and 0% in CIR" in page.draw(s).takeaway


def test_the_table_has_every_models_evidence_on_request():
    def table(**settings):
        return page.draw(page.at(question="lattice", **settings)).details[2]

    assert "Evidence" not in table().header
    evidence = {row[0]: row[2] for row in table(every=True).rows}
    assert "on 41 nodes" in evidence["BDT"]
    assert "on 81 nodes" in evidence["Ho–Lee"]


@pytest.mark.parametrize("kind", ["black_karasinski", "bdt", "dothan", "cir", "two_factor"])
def test_paths_without_discounting_are_those_of_the_simulation(kind):
    model, times = c.model_of(kind, TARGET), np.linspace(0, 10, 6)
    expected = simulate(model, times, 7, 3, max_step=2).rates
    assert measures.rate_paths(model, times, 7, 3) == pytest.approx(expected, rel=1e-12)


def test_the_forward_measure_shows_a_gap_too_small_for_the_printed_rates():
    # Vasicek's gap is σ²B²/2, which is s²·tanh(κT/2)/κ = 0.0625 bp here.
    state = page.at(question="forward", sd=0.0025, kappa=1.0)
    assert "by 0.062\u00a0bp, to the forward rate of 4.00%" in page.draw(state).takeaway
