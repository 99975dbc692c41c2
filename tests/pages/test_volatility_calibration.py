import numpy as np
import pytest

from shortrate_core import Curve, InputError
from shortrate_core.fitting.calibration import scale_volatility, stale_yield_errors
from shortrate_ui.blocks import Buttons, Link, Notice
from shortrate_ui.page import load_page
from shortrate_ui.topics.bdt_tree.settings import fitted
from shortrate_ui.topics.volatility_calibration import caplets, market
from shortrate_ui.topics.volatility_calibration import settings as c
from shortrate_ui.topics.volatility_calibration.entangled import _on_other_curves
from shortrate_ui.uploads import File

page = load_page("volatility_calibration")
MATRIX = b"Tenor,12M,60M,120M\n3M,60,62,61\n12M,71,,66\n60M,82,78,75\n120M,76,72,0\n"


def scenario(title):
    return page.at(**next(s for s in page.scenarios if s.title == title).settings)


def bootstrapped(state):
    return c.deal(state).bootstrap(c.chosen_kappa(state))


def blocks(state, kind):
    return [block for block in page.draw(state).blocks if isinstance(block, kind)]


def uploaded(data, **settings):
    return page.at(vol_file=File("matrix.csv", data), **(market.FILE.sets | settings))


def confirmed(data):
    (buttons,) = blocks(uploaded(data), Buttons)
    return next(iter(buttons.actions.values()))


def test_no_kappa_fits_the_hump_of_the_first_expiry():
    fit = c.global_fit(scenario("Enough pieces?"))
    assert np.abs(fit.errors).max() > 5e-4
    assert 0 < np.argmax([quote.vol for quote in fit.quotes[:6]]) < 5
    assert np.argmax(fit.vols[:6]) in (0, 5)


def test_one_quote_moves_two_pieces_in_opposite_ways():
    moved = bootstrapped(scenario("One quote moves")).sigma.values
    change = np.subtract(moved, bootstrapped(page.at()).sigma.values)
    assert change[4] > 0.0015
    assert change[5] < 0
    assert np.delete(change, [4, 5]) == pytest.approx(0, abs=1e-10)


def test_the_quote_out_of_reach_is_named():
    state = scenario("Out of reach")
    fit = bootstrapped(state)
    assert [miss.reason for miss in fit.missed] == ["low"]
    assert fit.sigma.breaks == (1, 2, 3, 4, 6, 7, 8, 9)
    assert "5y into 6y swaption" in blocks(state, Notice)[0].text
    assert "9 of the 10 swaptions to within 0.001" in page.draw(state).takeaway


def test_kappa_raises_the_bermudan_only_if_sigma_is_refitted():
    view = page.draw(scenario("Same Europeans"))
    refitted, held = (trace["y"] for trace in view.blocks[0].still.traces[:2])
    assert np.isfinite(refitted).all()
    assert (np.diff(refitted[np.isfinite(refitted)]) > 0).all()
    assert (np.diff(held) < 0).all()


def test_negative_rates_and_a_negative_kappa():
    state = scenario("Below zero")
    fit = c.global_fit(state)
    assert fit.model.r0 < 0
    assert fit.model.kappa < -0.01
    assert not bootstrapped(state).missed
    assert all(check.agrees(m) for check in page.checks(state) for m in check.methods)


def test_doubling_sigma_lowers_yields_and_needs_four_times_the_gap():
    state = scenario("Double σ")
    model = c.global_fit(state).model
    doubled, forward = scale_volatility(model, state.scale), model.curve.forward_rate(20)
    assert stale_yield_errors(model, doubled, 20) < 0
    assert doubled.mean(20) - forward == pytest.approx(4 * (model.mean(20) - forward))
    assert "too low" in page.draw(state).takeaway


@pytest.mark.parametrize("caps", [market.CAPS.default, ((1, 0.007), (30, 0.008))])
def test_the_bdt_page_receives_the_caplets_and_the_curve(caps):
    state = page.at(view="caplets", caps=caps)
    (link,) = blocks(state, Link)
    tree, strip = fitted(load_page(link.page).at(**link.settings)).tree, caplets.stripped(state)
    assert tree.sigmas == pytest.approx(strip.black_vols(), abs=1e-8)
    bonds = [prices.sum() for prices in tree.state_prices[1:]]
    assert bonds == pytest.approx(strip.curve.discount(strip.times), abs=1e-6)


def test_negative_rates_are_stripped_but_not_sent():
    state = page.at(view="caplets", curve="negative")
    assert not blocks(state, Link)
    assert "BDT needs positive rates" in blocks(state, Notice)[0].text


def test_the_default_quotes_are_labelled_illustrative():
    assert "Illustrative" in page.draw(page.at()).blocks[0].still.annotations[0]["text"]
    edited = page.at(swaptions=market.SWAPTIONS.default[1:])
    assert market.origin(edited, "swaptions") == "Edited quotes"


def test_a_file_is_used_only_once_confirmed():
    waiting = uploaded(MATRIX, view="global", vol_unit="bp")
    assert len(c.global_fit(waiting).quotes) == 36
    assert "not in use" in blocks(waiting, Notice)[0].text
    answers = confirmed(MATRIX)
    assert answers == {"vol_unit": "bp", "vol_rows": "expiry", "vol_model": "normal"}
    shared = c._shared.cache_info()
    for view in page.tabs:
        assert page.draw(uploaded(MATRIX, view=view, **answers)).takeaway
    assert c._shared.cache_info() == shared
    rows = market.swaption_rows(uploaded(MATRIX, **answers))
    assert len(rows) == 10
    assert rows[1] == pytest.approx((0.25, 5, 0.0062))


def test_the_axes_can_be_swapped():
    state = uploaded(MATRIX, **(confirmed(MATRIX) | {"vol_rows": "tenor"}))
    assert market.swaption_rows(state)[1] == pytest.approx((1, 1, 0.0071))
    assert confirmed(b"Swap / Expiry,1Y,2Y\n1Y,70,71\n2Y,72,73\n")["vol_rows"] == "tenor"


def test_black_volatilities_are_converted():
    data = b"Expiry / Tenor,1Y,5Y\n1Y,20%,19%\n5Y,18%,17%\n"
    answers = confirmed(data)
    assert answers == {"vol_unit": "percent", "vol_rows": "expiry", "vol_model": "black"}
    first = market.swaption_rows(uploaded(data, curve="flat", **answers))[0]
    assert first[2] == pytest.approx(0.2 * Curve.flat(0.04).par_rate(1, 1), rel=0.002)


def test_a_wrong_unit_or_file_gets_a_message():
    state = uploaded(MATRIX, **(confirmed(MATRIX) | {"vol_unit": "percent"}))
    assert "Check the unit" in blocks(state, Notice)[0].text
    assert "No matrix was found" in blocks(uploaded(b"Date,Rate\n2024-01-02,4\n"), Notice)[0].text


def test_a_repeated_quote_is_named():
    with pytest.raises(InputError, match="1y into 2y swaption twice"):
        page.draw(page.at(swaptions=((1, 2, 0.008), (1, 2, 0.009))))


def test_a_price_that_needs_an_implausible_sigma_is_doubted():
    assert "distrust" not in page.draw(page.at(view="bermudan")).takeaway
    strained = page.at(view="bermudan", fit_kappa=False, kappa=0.5, end=30)
    assert "distrust this κ" in page.draw(strained).takeaway


def test_the_global_fit_is_checked_on_its_worst_swaption():
    (check,) = page.checks(page.at(view="global", with_caps=False))
    fit = c.global_fit(page.at(with_caps=False))
    worst = abs(fit.errors).argmax()
    assert fit.quotes[worst].name in check.quantity
    assert check.methods[1].value == pytest.approx(fit.vols[worst], abs=1e-9)


def test_a_single_piece_is_not_given_as_a_range():
    takeaway = page.draw(page.at(view="bootstrap", end=3, moved=1, move=0.005)).takeaway
    assert "1 of the 2 swaptions" in takeaway
    assert "a σ of 145" in takeaway


def test_stronger_reversion_loosens_the_link_between_dates():
    correlations = [float(row[3]) for row in page.draw(page.at(view="kappa")).details[-1].rows]
    assert correlations == sorted(correlations, reverse=True)


@pytest.mark.parametrize("settings", [{}, {"fit_kappa": False, "kappa": 0.5}])
def test_the_two_lines_cross_at_the_chosen_kappa_and_the_checked_price(settings):
    state = page.at(view="kappa", **settings)
    refitted, held = page.draw(state).blocks[0].still.traces[:2]
    (crossing,) = np.flatnonzero(refitted["y"] == held["y"])
    check = page.checks(state)[0]
    assert refitted["x"][crossing] == c.chosen_kappa(state)
    assert refitted["y"][crossing] == pytest.approx(100 * check.methods[0].value)
    assert check.agrees(check.methods[1])


def test_the_curve_matters_to_sigma_for_long_swaps_with_kappa_far_from_zero():
    def spread(**settings):
        rows = page.draw(page.at(view="entangled", **settings)).details[-1].rows
        sigmas = [float(row[2].split()[0].replace(",", "")) for row in rows]
        return max(sigmas) / min(sigmas)

    assert spread() < 1.1
    assert all(spread(end=30, fit_kappa=False, kappa=kappa) > 1.3 for kappa in (-0.1, 0.5))


def test_a_scale_of_zero_reads_as_no_volatility():
    assert "With no volatility" in page.draw(page.at(view="entangled", scale=0.0)).takeaway


def test_the_table_of_other_curves_says_when_quotes_are_out_of_reach():
    def labels(kappa):
        return [row[0] for row in _on_other_curves(page.at(view="entangled", end=30), kappa).rows]

    assert all("out of reach" in label for label in labels(-0.1))
    assert not any("out of reach" in label for label in labels(0.1))
