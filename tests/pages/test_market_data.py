import contextlib
import io

import numpy as np
import pytest

from shortrate_core import Curve, InputError
from shortrate_core.data.bundled import us_curve, us_zero_curves
from shortrate_core.fitting.bootstrap import bootstrap, curve_1997, instruments_1997
from shortrate_ui.blocks import Buttons, Carry, Notice, Table
from shortrate_ui.charts import Chart
from shortrate_ui.course import TOPICS
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.page import load_page
from shortrate_ui.topics.market_data.bootstrap import market
from shortrate_ui.uploads import File

page = load_page("market_data")
SCENARIOS = {scenario.title: page.at(**scenario.settings) for scenario in page.scenarios}
OWN = {"source": "file", "series": "file", "panel": "file"}
ONE_CURVE = b"Maturity,Rate (%)\n1Y,5\n2Y,10\n"
PANEL = b"""Date,3 Mo,1 Yr,10 Yr
2024-01-02,5.40,4.80,
2024-01-03,5.42,4.81,3.91
2024-01-04,5.41,4.85,3.99
2024-01-05,5.37,4.84,4.05
2024-01-08,5.39,4.82,4.01
2024-01-09,5.38,4.80,4.02
"""


def blocks(state, kind):
    view = page.draw(state)
    return [block for block in (*view.blocks, *view.details) if isinstance(block, kind)]


def press(settings, label):
    actions = {k: v for row in blocks(page.at(**settings), Buttons) for k, v in row.actions.items()}
    return settings | actions[label]


def received(state, address="curve_fitting"):
    """The curve that another page gets from this state's button."""
    (carry,) = blocks(state, Carry)
    other = load_page(address).state(carry.query)
    assert not other.problems
    assert carry.query.keys() <= other.controls.keys()
    return chosen_curve(other)


def test_the_proxy_of_december_1979():
    rates = us_curve(SCENARIOS["A good proxy?"].month).zero_rate([0.25, 1 / 12])
    assert rates == pytest.approx([0.1229, 0.1027], abs=5.1e-5)
    assert "3-month zero rate is 12.29%" in page.draw(SCENARIOS["A good proxy?"]).takeaway


def test_the_short_end_moved_over_twice_as_much_in_1979_to_1982():
    history = us_zero_curves()
    years = history.dates.astype("datetime64[Y]").astype(int) + 1970
    short, long = (
        np.sqrt(12 * np.mean(np.diff(history.columns[x][(years >= 1979) & (years <= 1982)]) ** 2))
        for x in ("1M", "10Y")
    )
    assert short > 2 * long
    points = blocks(SCENARIOS["Which end moves more?"], Chart)[0].still.traces[-1]["y"]
    assert points[[0, -1]] == pytest.approx([1e4 * short, 1e4 * long], rel=1e-3)


def test_raising_the_four_year_swap_lowers_the_fifth_years_forward_rate():
    moved = bootstrap(market(SCENARIOS["Move one quote"]))
    change = moved.forward_rate([2.5, 3.5, 4.5]) - curve_1997().forward_rate([2.5, 3.5, 4.5])
    assert change[0] == 0
    assert change[1] > 0.004
    assert change[2] < -0.004


def test_the_swap_rate_taken_for_a_zero_rate_overprices():
    right, wrong = 100 * curve_1997().discount(20), 100 / (1 + 0.0656 / 2) ** 40
    assert wrong > right + 0.3
    assert f"costs {right:.2f} per 100" in page.draw(SCENARIOS["Par for zero"]).takeaway


def test_compounding_is_worth_over_100_bp_in_1981():
    rows = {row[0]: row for row in blocks(SCENARIOS["Only a convention?"], Table)[0].rows}
    assert rows["Once a year"][2] == f"{1e4 * (np.expm1(0.15065) - 0.15065):.1f}\u00a0bp"
    assert float(rows["Once a year"][2].split()[0]) > 100
    assert len({row[3] for row in rows.values()}) == 1


@pytest.mark.parametrize("used", [1, 5, 12, 18])
def test_each_quote_in_use_is_repriced_and_the_curve_can_be_sent(used):
    state = page.at(view="bootstrap", used=used)
    rows = [row for table in blocks(state, Table)[:2] for row in table.rows]
    assert [row[3] == row[4] for row in rows] == [True] * used + [False] * (18 - used)
    curve = received(state)
    for each in instruments_1997()[:used]:
        assert each.implied_quote(curve) == pytest.approx(each.quote, abs=1e-9)


def test_a_bundled_month_reaches_every_page_that_takes_a_curve():
    takers = [t.address for t in TOPICS if "curve" in load_page(t.address).at().controls]
    assert "curve_fitting" in takers
    T, state = [0.1, 4, 25], page.at(view="time", month="1960-05")
    for address in takers:
        expected = pytest.approx(us_curve("1960-05").zero_rate(T), abs=1e-9)
        assert received(state, address).zero_rate(T) == expected
        assert chosen_curve(load_page(address).at(curve="1960-05")).zero_rate(T) == expected


def test_the_1997_choice_reprices_its_quotes_exactly_only_with_flat_forwards():
    for method, miss in (("flat_forward", 1e-12), ("monotone", 1e-4)):
        curve = chosen_curve(load_page("curve_fitting").at(curve="1997", interpolation=method))
        assert max(abs(x.implied_quote(curve) - x.quote) for x in instruments_1997()) < miss


def test_the_film_starts_at_the_chosen_month_and_has_every_month_of_a_short_period():
    chart = blocks(page.at(view="time", first=1979, last=1982, month="1980-02"), Chart)[0]
    assert len(chart.animation.labels) == 48
    assert chart.animation.labels[chart.animation.start] == "Feb 1980"
    assert chart.animation.frames[chart.animation.start].traces[0]["y"][0] == pytest.approx(13.919)
    assert chart.clicks[0] == {"month": "1979-01"}


@pytest.mark.parametrize("view", ["short", "rates", "time", "file"])
def test_a_files_curve_is_not_sent_or_drawn_before_it_is_confirmed(view):
    state = page.at(view=view, file=File("a.csv", PANEL), **OWN)
    assert not blocks(state, Carry)
    assert len(blocks(state, Notice)) == 1
    state = page.at(view=view, file=File("a.csv", PANEL), file_kind="par", **OWN)
    assert not blocks(state, Carry)
    assert any("Are these par yields" in notice.text for notice in blocks(state, Notice))
    assert bool(blocks(state, Chart)) == (view in ("time", "file"))


def test_par_yields_are_stripped_and_zero_rates_are_not():
    start = {"view": "rates", "file": File("a.csv", ONE_CURVE), **OWN}
    par = press(start, "Coupons once a year")
    zero = press(press(start, "No, they are zero rates"), "Compounded once a year")
    assert received(page.at(**par)).discount(2) == pytest.approx((1 - 0.1 / 1.05) / 1.1)
    assert received(page.at(**zero)).discount(2) == pytest.approx(1.1**-2)
    assert not blocks(page.at(**press(par, "Change that")), Carry)


def test_a_confirmation_does_not_pass_to_another_file_or_kind():
    par = press({"view": "rates", "file": File("a.csv", ONE_CURVE), **OWN}, "Coupons once a year")
    assert not blocks(page.at(**par | {"file": File("a.csv", PANEL)}), Carry)
    assert not blocks(page.at(**par | {"file_kind": "zero"}), Carry)


def test_discount_factors_need_no_confirmation():
    file = File("a.csv", b"Maturity,Discount factor\n1Y,0.95\n2Y,0.89\n")
    curve = received(page.at(view="file", file=file))
    assert curve.discount([1, 2]) == pytest.approx([0.95, 0.89])


def test_any_date_of_a_panel_gives_its_curve_and_the_snippet_agrees():
    start = {"view": "rates", "file": File("a.csv", PANEL), "file_day": "2024-01-07", **OWN}
    state = page.at(**press(start, "Coupons twice a year"))
    assert "2024-01-05" in page.draw(state).takeaway
    assert received(state).par_rate([0.25, 1, 10]) == pytest.approx([0.0537, 0.0484, 0.0405])
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(page.code(state), {})
    assert float(output.getvalue().split()[-1]) == pytest.approx(received(state).zero_rate(10))


def test_a_curve_with_more_maturities_than_the_table_holds_is_thinned_and_says_so():
    truth, times = Curve.nelson_siegel(0.05, -0.02, 0.01, 2), np.arange(1, 361) / 12
    rows = "".join(f"{T:.6f},{100 * truth.zero_rate(T):.6f}\n" for T in times)
    file = File("a.csv", f"Maturity (years),Zero rate (%)\n{rows}".encode())
    state = page.at(**press({"view": "rates", "file": file, **OWN}, "Compounded continuously"))
    assert received(state).zero_rate(times) == pytest.approx(truth.zero_rate(times), abs=1e-5)
    assert any("100 of its 360" in text for text in blocks(state, str))


def test_a_curve_beyond_the_tables_limits_gets_a_notice_and_no_button():
    file = File("a.csv", b"Maturity,Zero rate (%)\n1Y,60\n2Y,55\n")
    state = page.at(**press({"view": "rates", "file": file, **OWN}, "Compounded continuously"))
    assert not blocks(state, Carry)
    assert "cannot take this curve" in blocks(state, Notice)[0].text


def test_an_uploaded_history_and_its_volatilities():
    own = {"file": File("a.csv", PANEL), **OWN}
    assert "highest at 5.42% (2024-01-03)" in page.draw(page.at(view="history", **own)).takeaway
    takeaway = page.draw(page.at(view="volatility", **own)).takeaway
    assert f"{np.sqrt((4 + 1 + 16 + 4 + 1) * 365.25 / 7):.0f}\u00a0bp a year" in takeaway
    assert "cover different years" in takeaway
    shared = page.draw(page.at(view="volatility", file_first="2024-01-03", **own)).takeaway
    assert "cover different years" not in shared


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"view": "history", "first": 1980, "last": 1970}, "No rate lies in that period"),
        ({"view": "rates", "source": "file"}, "no file yet"),
        ({"view": "history", "file": File("a", PANEL), "file_last": "3/1/24", **OWN}, "not a date"),
        ({"view": "rates", "file": File("a", PANEL), "file_day": "2024-13", **OWN}, "not a date"),
        ({"view": "time", "file": File("a", ONE_CURVE), **OWN}, "holds one curve"),
    ],
)
def test_what_cannot_be_shown_is_explained(settings, message):
    with pytest.raises(InputError, match=message):
        page.draw(page.at(**settings))


@pytest.mark.parametrize(("proxy", "guessed"), [("1d", True), ("1m", False), ("5y", False)])
def test_a_proxy_beyond_the_quotes_is_called_extrapolated(proxy, guessed):
    assert ("(extrapolated)" in page.draw(page.at(source="us", proxy=proxy)).takeaway) == guessed


def test_a_period_of_one_date_has_one_slope():
    takeaway = page.draw(page.at(view="time", last=1946)).takeaway
    assert takeaway.startswith("Only one date")
    assert takeaway.endswith("The slope was +150\u00a0bp (Dec 1946).")
