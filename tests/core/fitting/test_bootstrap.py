from dataclasses import replace
from datetime import date

import numpy as np
import pytest
import QuantLib as ql

from shortrate_core import Curve, InputError
from shortrate_core.data.bundled import TRADE_DATE_1997, Quote, quotes_1997
from shortrate_core.fitting.bootstrap import (
    bootstrap,
    curve_1997,
    instruments,
    instruments_1997,
    solve_together,
)


def quantlib_nodes(quotes, trade_date, convexity):
    """QuantLib's own dates, day counts and solver, from the quotes alone."""
    today, days, basis = ql.Date.from_date(trade_date), ql.WeekendsOnly(), ql.Actual360()
    rule, adjustments, helpers = ql.ModifiedFollowing, iter(convexity), []
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = today
        index = ql.IborIndex("x", ql.Period("6M"), 2, ql.USDCurrency(), days, rule, False, basis)
        for quote in quotes:
            if quote.kind == "deposit":
                term, lag = {"O/N": ("1D", 0), "T/N": ("1D", 1)}.get(quote.term, (quote.term, 2))
                helper = ql.DepositRateHelper(
                    quote.rate, ql.Period(term), lag, days, rule, False, basis
                )
            elif quote.kind == "future":
                year, month = map(int, quote.term.split("-"))
                start = ql.IMM.nextDate(ql.Date(1, month, year))
                price, end = 100 * (1 - quote.rate), ql.IMM.nextDate(start)
                helper = ql.FuturesRateHelper(price, start, end, basis, next(adjustments))
            else:
                fixed = ql.Thirty360(ql.Thirty360.BondBasis)
                helper = ql.SwapRateHelper(
                    quote.rate, ql.Period(quote.term), days, ql.Semiannual, rule, fixed, index
                )
            helpers.append(helper)
        curve = ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed())
        return [(day.to_date(), discount) for day, discount in curve.nodes()[1:]]


@pytest.mark.parametrize(
    ("trade_date", "convexity"),
    [
        (TRADE_DATE_1997, [0.0] * 5),
        (TRADE_DATE_1997, [1e-5, 3e-5, 6e-5, 1e-4, 2e-4]),
        (date(1997, 10, 9), [0.0] * 5),  # spot is after a weekend
        (date(1997, 10, 28), [0.0] * 5),  # some payments roll back into their month
    ],
)
def test_dates_and_discount_factors_match_quantlib(trade_date, convexity):
    dated = instruments(quotes_1997(), trade_date, convexity)
    curve = bootstrap(dated)
    days, discounts = zip(*quantlib_nodes(quotes_1997(), trade_date, convexity), strict=True)
    assert tuple(each.dates[-1] for each in dated) == days
    assert curve.discount(curve.times) == pytest.approx(discounts, abs=1e-10)


def test_the_first_step_by_hand():
    assert curve_1997().discount(1 / 365) == pytest.approx(1 / (1 + 0.0558675 / 360), abs=1e-15)


def test_later_instruments_leave_the_earlier_curve_alone():
    for n in (1, 4, 9, 17):
        assert bootstrap(instruments_1997()[:n]).rates == curve_1997().rates[:n]


@pytest.mark.parametrize("seed", range(5))
def test_any_flat_forward_curve_is_recovered_from_its_quotes(seed):
    times = np.array(curve_1997().times)
    forwards = np.random.default_rng(seed).uniform(-0.02, 0.15, times.size)
    zeros = np.cumsum(forwards * np.diff(times, prepend=0)) / times
    truth = Curve.from_zero_rates(times, zeros, interpolation="flat_forward")
    dated = [replace(x, quote=x.implied_quote(truth)) for x in instruments_1997([1e-4] * 5)]
    assert bootstrap(dated).rates == pytest.approx(zeros, abs=1e-11)
    assert solve_together(dated).zero_rate(times) == pytest.approx(zeros, abs=1e-10)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: instruments_1997([0.0]), "5 futures and 1 convexity"),
        (lambda: bootstrap([]), "number of instruments"),
        (lambda: bootstrap(instruments_1997()[::-1]), "must increase"),
        (lambda: instruments([Quote("bond", "2Y", 0.05)], TRADE_DATE_1997), "kind"),
        (lambda: instruments([Quote("swap", "2M", 0.05)], TRADE_DATE_1997), "'1Y' to '99Y'"),
        (lambda: instruments([Quote("future", "1997-09", 0.05)], TRADE_DATE_1997), "expired"),
        (lambda: instruments([Quote("swap", "2Y", np.nan)], TRADE_DATE_1997), "finite"),
        (lambda: instruments(quotes_1997(), date(1997, 10, 5)), "Monday to Friday"),
        (
            lambda: bootstrap(
                [*instruments_1997()[:-1], replace(instruments_1997()[-1], quote=0.2)]
            ),
            "30-year swap",
        ),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
