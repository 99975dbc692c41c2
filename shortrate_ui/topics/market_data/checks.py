"""The cross-check and the Python of each tab."""

from dataclasses import astuple

from shortrate_core.fitting.bootstrap import bootstrap, solve_together
from shortrate_core.fitting.quoted_rates import average_forward, zero_rate_from_par
from shortrate_core.fitting.rate_changes import rate_changes
from shortrate_ui.blocks import Check, Method
from shortrate_ui.file_controls import file_code
from shortrate_ui.snippets import source as python
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.bootstrap import market
from shortrate_ui.topics.market_data.settings import source
from shortrate_ui.topics.market_data.short_rate import proxy_maturity
from shortrate_ui.topics.market_data.sources import chosen_day, chosen_record
from shortrate_ui.topics.market_data.your_file import holds_curve
from shortrate_ui.units import BP, PER_100, PERCENT, term


def _about_history(s: State) -> bool:
    if s.view == "file":
        return s.file is not None and not holds_curve(s)
    return s.view in ("history", "time", "volatility")


def _maturity(s: State) -> float:
    return proxy_maturity(s) if s.view == "short" else s.maturity


def checks(s: State) -> list[Check]:
    if s.view == "bootstrap":
        used = market(s)[: s.used]
        curve, last = bootstrap(used), used[-1]
        prices = [
            Method("One instrument at a time", curve.discount(last.end)),
            Method("All the equations solved together", solve_together(used).discount(last.end)),
        ]
        quotes = [Method("Quoted", last.quote), Method("Repriced", last.implied_quote(curve))]
        return [
            Check(f"The price of 100 paid when the {last.label} ends", PER_100, prices, 6),
            Check(f"The rate of the {last.label}", PERCENT, quotes, 5),
        ]
    if _about_history(s):
        record = chosen_record(s)
        moves = rate_changes(record.dates, record.columns[record.short])
        trend = "Most of the movement in this period is a trend, which this method takes out."
        methods = [
            Method("Sum of squared changes", moves.volatility, moves.std_error),
            Method(
                "Standard deviation about the mean change", moves.sample_volatility, caveat=trend
            ),
        ]
        return [Check(f"The volatility a year of the {record.label(record.short)}", BP, methods, 1)]
    day, T = chosen_day(s), _maturity(s)
    methods = [
        Method("The curve", day.curve.zero_rate(T)),
        Method("The average of the forward rates", average_forward(day.curve, T)),
        Method("Stripped from par bonds, coupon by coupon", zero_rate_from_par(day.curve, T)),
    ]
    return [Check(f"The continuous {term(T)} zero rate on {day.name}", PERCENT, methods)]


def _bootstrap_code(s: State) -> str:
    move = f"""
moved = instruments[{s.moved - 1}]
instruments[{s.moved - 1}] = replace(moved, quote=moved.quote + {python(s.move)})"""
    return f"""
{"from dataclasses import replace" * bool(s.move)}

import shortrate_core as sr

instruments = list(sr.instruments_1997()){move * bool(s.move)}
curve = sr.bootstrap(instruments[:{s.used}])
for each in instruments[:{s.used}]:
    print(each.label, each.quote, each.implied_quote(curve))
print("last discount factor", curve.discount(curve.times[-1]))
"""


def _history_code(s: State) -> str:
    load = "sr.us_bill_rate()" if source(s) == "bills" else "sr.us_zero_curves()"
    if source(s) == "file" and s.file:
        load = file_code(s)
    dates = chosen_record(s).dates
    return f"""
import numpy as np

import shortrate_core as sr

data = {load}
kept = (data.dates >= np.datetime64("{dates[0]}")) & (data.dates <= np.datetime64("{dates[-1]}"))
rates = data.columns[data.default_column]
print(sr.rate_changes(data.dates[kept], rates[kept]).volatility)
"""


def code(s: State) -> str:
    if s.view == "bootstrap":
        return _bootstrap_code(s)
    if _about_history(s):
        return _history_code(s)
    curve = (
        f'sr.us_curve("{s.month}")' if source(s) == "us" else "sr.bootstrap(sr.instruments_1997())"
    )
    if quoted := chosen_day(s).quoted:
        curve = (
            "sr.QuotedCurve(\n"
            + "".join(f"    {python(x)},\n" for x in astuple(quoted))
            + ").curve"
        )
    return f"""
import shortrate_core as sr

curve, T = {curve}, {python(_maturity(s))}
print("short rate", curve.forward_rate(0))
print("par rate, with coupons twice a year", curve.par_rate(T, frequency=2))
print("continuous forward rate", curve.forward_rate(T))
print("continuous zero rate", curve.zero_rate(T))
"""
