"""A curve from the user's file. It is used only once the user has said what its rates are."""

import numpy as np
from numpy.typing import NDArray

from shortrate_core.checks import InputError
from shortrate_core.data.quotes import CurveQuotes
from shortrate_core.data.report import OPTIONS
from shortrate_core.fitting.quoted_rates import KINDS, QuotedCurve
from shortrate_ui.blocks import Block, Buttons, Notice
from shortrate_ui.curve_controls import CURVE_TABLE
from shortrate_ui.file_controls import file_curve, file_key
from shortrate_ui.histories import typed_period
from shortrate_ui.state import State
from shortrate_ui.topics.market_data.wording import COMPOUNDED

NO_FILE = "There is no file yet. Drop one in, paste its rows, or choose the bundled data."


def own_quotes(s: State) -> CurveQuotes:
    """The file's curve, or its last one up to the chosen date."""
    quotes = file_curve(s, typed_period(s.file_day)[1])
    if quotes is None:
        raise InputError(NO_FILE)
    return quotes


def _stamp(s: State, kind: str, compounding: str) -> str:
    """An answer holds for one file and sheet, though another may be uploaded on any page."""
    return f"{s.file.digest[:16]} {kind} {compounding} {dict(file_key(s)).get('sheet', '')[:99]}"


def _from_discount_factors(quotes: CurveQuotes) -> bool:
    return "discount factors" in quotes.report.found.get("Kind of rate", "")


def confirmed_compounding(s: State, quotes: CurveQuotes) -> str | None:
    if _from_discount_factors(quotes):
        return "continuous"
    answers = (c for c in KINDS[quotes.kind] if _stamp(s, quotes.kind, c) == s.file_confirmed)
    return next(answers, None)


def _how(kind: str, compounding: str) -> str:
    if compounding == "simple":
        return "simple interest"
    return f"{'coupons' if kind == 'par' else 'compounded'} {COMPOUNDED[compounding].lower()}"


def question(s: State, quotes: CurveQuotes) -> list[Block]:
    """The buttons that confirm the kind of rate and its compounding."""
    kind, names = quotes.kind, OPTIONS["kind"]
    answers = {
        _how(kind, c).capitalize(): {"file_kind": kind, "file_confirmed": _stamp(s, kind, c)}
        for c in KINDS[kind]
    }
    others = {f"No, they are {names[k].lower()}": {"file_kind": k} for k in KINDS if k != kind}
    instant = " for an instant" if kind == "forward" else ""
    text = (
        f"**Are these {names[kind].lower()}{instant}?** If so, confirm how they pay interest. The "
        "publisher's notes will say: the US Treasury's daily yields, for one, are par yields with "
        "coupons twice a year."
    )
    return [Notice(text, "warning"), Buttons(answers), Buttons(others)]


def _thinned(size: int, most: int) -> NDArray[np.int_]:
    """At most `most` positions, closer together at the short end, where curves bend most."""
    kept = min(size, most)
    return np.arange(kept) + ((size - kept) * np.linspace(0, 1, kept) ** 2).round().astype(int)


def own_curve(s: State, quotes: CurveQuotes) -> tuple[QuotedCurve, list[Block]]:
    """The confirmed curve, and a statement of how it was read."""
    compounding = confirmed_compounding(s, quotes)
    if compounding is None:
        raise InputError("First confirm above what kind of rates your file holds.")
    later = np.flatnonzero(quotes.times > 0)
    kept = later[_thinned(later.size, CURVE_TABLE.max_rows)]
    times, rates = tuple(quotes.times[kept].tolist()), tuple(quotes.rates[kept].tolist())
    reading = times, rates, quotes.kind, compounding
    quoted: QuotedCurve = s.file.remember(reading, lambda: QuotedCurve(*reading))
    if _from_discount_factors(quotes):
        text = "Your file holds discount factors, which need no convention."
    else:
        kind = OPTIONS["kind"][quotes.kind].lower()
        text = f"As you confirmed, your file holds **{kind}, {_how(quotes.kind, compounding)}**."
    if quotes.kind != "zero":
        text += " They are turned into zero rates before any use."
    if kept.size < quotes.times.size:
        text += f" The curve goes through {kept.size} of its {quotes.times.size:,} maturities."
    again = (
        [] if _from_discount_factors(quotes) else [Buttons({"Change that": {"file_confirmed": ""}})]
    )
    return quoted, [text, *again]
