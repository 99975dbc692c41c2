import contextlib
import io

import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core.comparison.matching import matched
from shortrate_core.data.bundled import us_zero_curves
from shortrate_core.fitting.estimation import estimate
from shortrate_ui.blocks import Buttons, Link, Notice
from shortrate_ui.model_controls import chosen_model
from shortrate_ui.page import load_page
from shortrate_ui.topics.compare_models.settings import target
from shortrate_ui.topics.estimation import sample as samples
from shortrate_ui.topics.estimation.prices import priced
from shortrate_ui.topics.estimation.sample import chosen_sample
from shortrate_ui.uploads import File

page = load_page("estimation")
US = us_zero_curves()
RATES = US.columns["1M"]


def scenario(title):
    return page.at(**next(s.settings for s in page.scenarios if s.title == title))


def upload(dates=US.dates, columns=None, **settings):
    columns = columns or {"Rate (%)": RATES}
    rows = [
        ",".join([str(day), *(f"{100 * rate:.6f}" for rate in rates)])
        for day, *rates in zip(dates, *columns.values(), strict=True)
    ]
    text = "\n".join([",".join(["Date", *columns]), *rows])
    return page.at(file=File("rates.csv", text.encode()), data="file", **settings)


def blocks(state, kind):
    view = page.draw(state)
    return [block for block in (*view.blocks, *view.details) if isinstance(block, kind)]


def notices(state):
    return " ".join(block.text.replace("\\", "") for block in blocks(state, Notice))


def press(state, start):
    actions = {k: v for row in blocks(state, Buttons) for k, v in row.actions.items()}
    settings = next(v for label, v in actions.items() if label.startswith(start))
    return page.state(page.query(settings, state.query, state.files), state.files)


def test_daily_data_leave_the_bias_and_a_longer_span_cuts_it():
    shares = []
    view = page.draw(scenario("Daily data")).job.work(shares.append)
    monthly, daily, longer = (float(row[2].split()[0]) for row in view.details[0].rows)
    assert 0.2 + daily == pytest.approx(0.7, abs=0.05)
    assert daily == pytest.approx(monthly, rel=0.15)
    assert 0 < longer < monthly / 4
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_three_wild_years_raise_gamma():
    takeaway = page.draw(scenario("Three wild years")).takeaway
    assert "The most likely γ is 1.10" in takeaway
    assert "With 1979–82 the most likely γ is 1.44" in takeaway


def test_history_alone_prices_too_low():
    state = scenario("Prices from history")
    day = priced(state, chosen_sample(state))
    assert (day.real.zero_rate(10), day.rates[-1]) == pytest.approx((0.053, 0.081), abs=5e-4)
    assert day.risk.lam < 0


def test_a_climb_shows_no_mean_reversion_and_is_neither_sent_nor_priced():
    state = scenario("No way back")
    assert chosen_sample(state).fit("vasicek").params["kappa"] < 0
    assert "no mean reversion" in page.draw(state).takeaway
    assert not blocks(state, Link)
    assert "runs from 0/y to 3/y" in notices(state)
    assert "no mean reversion" in notices(page.at(view="prices", start="1977", end="1980-03"))
    assert blocks(press(state, "Use every row"), Link)


@pytest.mark.parametrize(("model", "pages"), [("vasicek", 4), ("cir", 4), ("ckls", 3)])
def test_links_rebuild_the_estimated_model(model, pages):
    fitted, links = estimate(RATES, 1 / 12, model).model(), blocks(page.at(model=model), Link)
    assert len(links) == pages
    for link in links:
        assert load_page(link.page).draw(load_page(link.page).at(**link.settings)).takeaway
    sent = chosen_model(load_page(links[0].page).at(**links[0].settings))
    assert vars(sent) == pytest.approx(vars(fitted), rel=2e-4)


@pytest.mark.parametrize("model", ["vasicek", "cir"])
def test_the_comparison_of_models_holds_the_estimated_one(model):
    link = blocks(page.at(model=model), Link)[-1]
    sent = matched(model, target(load_page(link.page).at(**link.settings)))
    assert vars(sent) == pytest.approx(vars(estimate(RATES, 1 / 12, model).model()), rel=2e-4)


def test_market_data_sends_the_history_that_it_shows():
    def arrives(**settings):
        market = load_page("market_data")
        link = market.draw(market.at(view="history", **settings)).details[-1]
        return page.at(**link.settings, **{k: v for k, v in settings.items() if k == "file"})

    assert len(chosen_sample(arrives(first=1979, last=1982)).moves) == 47
    assert len(chosen_sample(arrives(series="bills")).moves) == 202
    own = arrives(series="file", file=upload().file, file_first="1990")
    assert own.data == "file"
    assert len(chosen_sample(own).moves) == 13


@pytest.mark.parametrize("model", ["vasicek", "cir"])
def test_the_bond_pages_give_the_same_yield_from_the_link(model):
    state = page.at(view="prices", model=model)
    ten_years = priced(state, chosen_sample(state)).risk.model.zero_rate(10)
    shapes, equation = (
        load_page(link.page).checks(load_page(link.page).at(**link.settings))[0].methods[0].value
        for link in blocks(state, Link)
    )
    assert shapes == pytest.approx(ten_years, rel=2e-4)
    assert equation == pytest.approx(np.exp(-10 * ten_years), rel=2e-4)


def test_the_window_includes_both_ends_and_no_move_crosses_the_years_left_out():
    assert len(chosen_sample(page.at(start="1979", end="1979-12")).moves) == 11
    assert len(chosen_sample(page.at(without=True)).moves) == 530 - 37


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"start": "1990-10"}, "Too few rows"),
        ({"start": "1990", "end": "1980"}, "Too few rows"),
        ({"end": "1979-13"}, "“To” is not a date"),
        ({"data": "file"}, "no file yet"),
        ({"view": "prices", "data": "bill"}, "end in February 1991"),
        ({"view": "prices", "model": "ckls"}, "no bond formula"),
    ],
)
def test_each_obstacle_is_explained_and_its_first_button_leads_past_it(settings, words):
    state = page.at(**settings)
    assert words in notices(state)
    assert blocks(press(state, ""), Link)


@pytest.mark.parametrize("settings", [{"model": "cir"}, {"model": "ckls"}, {"view": "nested"}])
def test_negative_rates_are_explained_and_never_dropped(settings):
    state = upload(columns={"Rate (%)": RATES - 0.005}, **settings)
    assert f"zero or negative in {np.sum(RATES <= 0.005)} of the rows" in notices(state)
    assert len(chosen_sample(press(state, "Fit Vasicek")).fit("vasicek").moves) == 530
    assert chosen_sample(press(state, "Use 19")).fit("cir").moves.start.min() > 0


def test_a_gap_is_named_and_can_be_left_out_or_joined():
    kept = np.r_[0:100, 130:531]
    state = upload(US.dates[kept], {"Rate (%)": RATES[kept]})
    assert "one gap in the dates is left out" in page.draw(state).takeaway
    assert str(US.dates[130]) in notices(state)
    assert len(chosen_sample(state).moves) == 499
    assert len(chosen_sample(press(state, "Count each")).moves) == 500


def test_a_change_of_frequency_is_named():
    dates = np.append(US.dates[:500], US.dates[499] + np.arange(1, 32))
    assert "Uneven rows" in notices(upload(dates))


def test_an_upload_gives_the_bundled_estimates_and_is_fitted_once(monkeypatch):
    state, fitted, original = upload(), [], samples.estimate_moves
    monkeypatch.setattr(
        samples, "estimate_moves", lambda moves, m: fitted.append(m) or original(moves, m)
    )
    for view in ("fit", "residuals", "fit"):
        page.draw(page.state(state.query | {"view": view}, state.files))
    page.checks(state)
    assert fitted == ["vasicek", "cir", "ckls"]
    assert page.draw(state).takeaway == page.draw(page.at()).takeaway


def test_a_files_par_yields_are_turned_into_zero_rates():
    columns = {f"Par yield {name} (%)": US.columns[name] for name in ("3M", "1Y", "5Y", "10Y")}
    state = upload(columns=columns, view="prices")
    par = [column[-1] for column in columns.values()]
    zero = sr.Curve.from_par_rates([0.25, 1, 5, 10], par).zero_rate([0.25, 1, 5, 10])
    assert priced(state, chosen_sample(state)).rates == pytest.approx(zero)
    assert "read as par yields" in page.draw(state).takeaway


def test_the_snippet_reproduces_an_upload_with_a_gap_and_a_window(tmp_path, monkeypatch):
    kept = np.r_[0:100, 130:531]
    state = upload(US.dates[kept], {"Rate (%)": RATES[kept]}, start="1950", without=True)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rates.csv").write_bytes(state.file.data)
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(page.code(state), {})
    key_number = page.checks(state)[0].methods[0].value
    assert float(output.getvalue().split()[-1]) == pytest.approx(key_number)


def test_two_standard_errors_are_weak_evidence_of_a_pull():
    walks = 0.05 + 0.002 * np.random.default_rng(4).normal(size=(1500, 300)).cumsum(axis=1)
    fits = [estimate(walk, 1 / 12, "vasicek") for walk in walks]
    ratios = np.array([fit.params["kappa"] / fit.std_errors["kappa"] for fit in fits])
    assert 0.25 < np.mean(ratios > 2) < 0.33
    assert np.mean(ratios > 2.86) == pytest.approx(0.05, abs=0.02)
    assert "the evidence for any pull is weak" in page.draw(page.at()).takeaway
    pulled = sr.simulate(sr.Vasicek(0.05, 2, 0.05, 0.01), np.arange(RATES.size) / 12, 1, 1).rates[0]
    assert page.draw(upload(columns={"Rate (%)": pulled})).takeaway.endswith("years.")
