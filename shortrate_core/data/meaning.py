"""What the numbers are: which column is the rate, its unit, and par or zero."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.data.report import OPTIONS, Report, short
from shortrate_core.data.values import Numbers, fold

PER_UNIT = {"percent": 100.0, "decimal": 1.0, "bp": 1e4}
IN_A_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52, "day": 252}
_UNITS = {
    "percent": r"%|per ?cent(?!ile)|\bpct\b|^pc ?(pa)?$|pro[sz]ent|procent|pour ?cent|por ?ci?ent|"
    r"パーセント",
    "bp": r"\bbps?\b|basis ?(point|punkt)",
    "decimal": r"\b(in|as|as a) (decimal|fraction)|\((decimals?|fraction)\)|\w decimal$",
}
_PER_MILLE = re.compile(r"‰|\b(per|pro|pour) ?mille?\b")
# "A cut of 25 basis points" in a footnote says nothing about the unit of the table.
_AMOUNT = re.compile(r"\d[ -]?(%|per ?cent|bps?\b|basis point)")
_PER = r"(%|per ?cent) ?(per |a |ao |al |par |pro |/ ?)"
_PERIODS = {
    "month": rf"{_PER}(month|m[eê]s|mois|monat)\b|% ?[ap]\.m\b",
    "day": rf"{_PER}((business )?day|d[ií]a|jour|tag)\b|% ?a\.d\b",
}
_KINDS = {
    "forward": r"forward|\bfwds?\b",
    "par": r"\bpar\b|constant maturit|\bswap|to maturity|\bytm\b|benchmark|\bcmt\b",
    "zero": r"zero|\bspot|\bzc|nullkupon|kassa",
}
_NOT_A_RATE = re.compile(
    r"volum(?!e.weighted)|^vol\b|volatil|percentile|\bchange|"
    r"\bchg|^var\b|\+/-|flag|status|footnote|revision|"
    r"number of|\bcount\b|^(id|no|n|row|index|year|month|day|quarter)$|decimals|\bmult|billion|"
    r"million|amount|turnover|deviation|spread|share of|dividend|split|^unnamed|^(beta|tau) ?\d|"
    r"^transactions$|days to|plazo en|\bmonto|wolumen|price per|"
    r"exchange rate|employment|growth|\bgdp\b|break.?even|"
    r"(inflation|\bcpi\b)(?!.(index|link|protect|adjust))"
)
_SECONDARY = re.compile(
    r"\b(open|high|low|highest|lowest|max|min|maximum|minimum|\w*bid|ask|target|adj|upper|"
    r"lower|at trim|eröffnung|hoch|tief|a[pb]ertura|m[áa](x|ss)im[oa]|m[íi]nim[oa]|"
    r"otwarcie|naj\w+szy|[始高安]値|开盘|最?[高低]|(?<!zero.)coupon(?!.equiv))\b"
)
_RATE = re.compile(
    r"rate|yield|zins|rendite|taux|tasa|tasso|金利|利率|利回|^rf?$|risk.?free|zero|spot|\bpar\b"
)
_PLAIN = re.compile(r"((interest|obs) )?(rates?|yields?|value|close|rf?)\W*(\(.*\))?")
_RETURN = re.compile(r"\breturns?\b(?! to\b)|^rf$")
_A_YEAR = re.compile(r"annuali[sz]ed|per (annum|year)|a year|\bp\.a\b|annual rate")
_PERIOD_OF = {"daily": "day", "each business day": "day", "weekly": "week"}
_PERIOD_OF |= {"monthly": "month", "quarterly": "quarter"}
_LEVEL = re.compile(
    r"close|price|\blast|value|\bmid|wert|zuletzt|schluss|dernier|[úu]ltimo|zamkni|終値|收盘|%"
)


@dataclass(frozen=True, eq=False)
class Column:
    """A column of numbers, with whatever else the file says about it."""

    name: str
    numbers: Numbers
    about: Sequence[str] = ()

    @property
    def finite(self) -> Array:
        return self.numbers.values[np.isfinite(self.numbers.values)]


def words(text: str) -> str:
    """Text for matching, with ZeroRate and zero_rate both as two words."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text[:1000]))


def likeness(column: Column) -> int:
    """How much a column looks like the rate. Below zero, it is something else."""
    name, values = words(column.name), column.finite
    counts_rows = values.size > 3 and (np.diff(values) == 1).all()
    title = words(column.about[0]) if column.about and " " not in name else ""
    if counts_rows or _NOT_A_RATE.search(name) or np.median(np.abs(values)) > 3000:
        return -2
    if _SECONDARY.search(name) or _NOT_A_RATE.search(title):
        return -1
    if np.median(np.abs(values)) > 100 and not _RATE.search(name):
        return 0
    return 3 if _RATE.search(name) else 2 if _LEVEL.search(name) else 1


def is_plain(name: str) -> bool:
    """Whether a heading says that this is the rate, and not which of several it is."""
    return _PLAIN.fullmatch(words(name)) is not None


def is_change(column: Column, others: Sequence[Column]) -> bool:
    """Whether a column is another's change from row to row in percent, whatever it is called."""
    own = column.numbers.values[:200]
    for level in (other.numbers.values[:200] for other in others if other is not column):
        for order in (1, -1):
            stated, values = own[::order][1:], level[::order]
            with np.errstate(all="ignore"):
                error = np.abs(100 * np.diff(values) / values[:-1] - stated)
            moved = np.abs(stated) > 0.05
            # An index that only grows may be the account that earns this very rate.
            both_ways = (stated > 0.05).any() and (stated < -0.05).any()
            if both_ways and np.mean(error[moved] < 0.011) > 0.8:
                return True
    return False


def _stated(patterns: dict[str, str], levels: Sequence[Sequence[str]]) -> list[str]:
    """What the first of these groups of texts to say anything says."""
    for texts in levels:
        folded = [_AMOUNT.sub("", words(text)) for text in texts]
        if hits := [k for k, p in patterns.items() if any(re.search(p, t) for t in folded)]:
            return hits
    return []


def stated_kind(column: Column) -> str | None:
    hits = _stated(_KINDS, [[column.name], column.about])
    return hits[0] if len(hits) == 1 else None


def stated_unit(column: Column, titles: Sequence[str]) -> str | None:
    hits = _stated(_UNITS, [[column.name], column.about, titles])
    return column.numbers.unit or (hits[0] if len(hits) == 1 else None)


def settle_period(column: Column, titles: Sequence[str], frequency: str, report: Report) -> str:
    """The time over which a rate is earned: a year, unless the file says or suggests otherwise."""
    texts = [words(text) for text in (column.name, *column.about, *titles)]
    yearly = any(map(_A_YEAR.search, texts))
    hits = _stated(_PERIODS, [[column.name], column.about, [] if yearly else titles])
    if len(hits) == 1:
        return hits[0]
    step = _PERIOD_OF.get(frequency)
    if yearly or not step or not any(map(_RETURN.search, texts)):
        return "year"
    # A return is usually for one step, if that makes under 20% a year.
    guess = step if np.median(np.abs(column.finite)) * IN_A_YEAR[step] < 20 else "year"
    text = "These seem to be returns. Over what time is each one earned?"
    report.ask("period", text, guess, [step, "year"])
    return guess


def note_period(period: str, a_year: int, report: Report) -> None:
    if period != "year":
        report.remarks.append(
            f"The rates are for one {period}. They were multiplied by {a_year} to give rates "
            "a year."
        )


def unit_by_size(values: Array, dates: np.ndarray | None = None) -> tuple[str, str]:
    """The likeliest unit of rates that state none, and the doubt about it, if any."""
    sizes = np.abs(values)
    largest, usual = float(np.quantile(sizes, 0.99, method="higher")), float(np.median(sizes))
    whole = bool((values == np.round(values)).all())
    if largest < 1:
        # As decimals these would be over 25%, below −2%, or quoted no finer than 0.1%.
        coarse = values.size >= 20 and np.allclose(values, np.round(values, 3), rtol=0, atol=1e-12)
        percent = largest > 0.25 or values.min() < -0.02 or coarse
        if dates is not None and values.size >= 20 and usual > 0.035:
            # In these years the main currencies' rates were far nearer 0.05% than 5%.
            percent |= bool(
                dates[0] >= np.datetime64("2009") and dates[-1] < np.datetime64("2022-07")
            )
        example = float(values[np.argmin(np.abs(sizes - usual))])
        doubt = f"The values are all below 1. Does {example:.4g} mean {example:.4g}% or "
        return "percent" if percent else "decimal", f"{doubt}{100 * example:.4g}%?"
    if usual > 25 or largest > 100 or (whole and (largest > 15 or values.size >= 20)):
        unit = "bp" if usual > 100 or (whole and largest > 25) else "percent"
        return unit, f"The values reach {largest:.5g}. Are they in percent or in basis points?"
    return "percent", ""


def ask_decimal(column: Column, unit: str | None, report: Report) -> None:
    """Rates reach the thousands only in basis points, so 4,250 is otherwise taken for 4.25."""
    if column.numbers.doubt and (unit == "bp" or np.abs(column.finite).max() >= 100):
        example, mark = column.numbers.doubt
        report.ask("decimal", f"In {example}, which mark comes before the decimals?", mark)


def settle_unit(
    group: Sequence[Column],
    titles: Sequence[str],
    unit: str | None,
    report: Report,
    dates: np.ndarray | None = None,
) -> dict[str, str]:
    """The unit of each of a group of like columns. Those that state none share one."""
    for column in group:
        ask_decimal(column, unit or stated_unit(column, titles), report)
    if unit:
        report.found["Unit"] = f"{OPTIONS['unit'][unit].lower()}, as chosen"
        return {column.name: unit for column in group}
    stated = {column.name: stated_unit(column, titles) for column in group}
    silent = [column.finite for column in group if not stated[column.name]]
    said = sorted({unit for unit in stated.values() if unit})
    values = np.concatenate(silent or [column.finite for column in group])
    guess, doubt = unit_by_size(values, dates)
    if not silent:
        guess, doubt = said[0], ""
        if said == ["decimal"] and np.median(np.abs(values)) > 1:
            doubt = "The file says decimals, but then most rates are over 100%. What is the unit?"
        if said == ["bp"] and np.abs(values).max() < 20 and (values % 1).any():
            doubt = "The file says basis points, but the values look like percent. Which are they?"
        if said == ["percent"] and np.median(np.abs(values)) > 100:
            doubt = "The file says percent, but then most rates are over 100%. What is the unit?"
    if partly := [column.name for column in group if column.numbers.partly]:
        doubt = f"Only some cells of “{short(partly[0])}” carry a unit. Do they all share it?"
    if any(_PER_MILLE.search(fold(text)) for text in (*titles, *stated)):
        doubt = (
            "The file mentions per mille, which is not converted. If that is the unit, divide "
            "the rates by 10 and read it again. Otherwise, what is the unit?"
        )
    if doubt:
        report.ask("unit", doubt, guess)
    why = "assumed" if doubt else "from the size of the values" if silent else "as the file says"
    units = {name: unit or guess for name, unit in stated.items()}
    shown = " and ".join(OPTIONS["unit"][unit].lower() for unit in sorted(set(units.values())))
    report.found["Unit"] = f"{shown}, {why}"
    return units


def settle_kind(
    group: Sequence[Column], titles: Sequence[str], kind: str | None, report: Report
) -> str:
    """Whether a curve holds par yields, zero rates or forward rates. Most are par."""
    why = "as chosen"
    if kind is None:
        about = [text for column in group for text in column.about]
        hits = _stated(_KINDS, [[column.name for column in group], about, titles])
        kind, why = (hits[0], "as the file says") if len(hits) == 1 else ("par", "assumed")
        # One forward rate among the yields does not make them all forward rates.
        few = 0 < 2 * sum(_stated(_KINDS, [[c.name]]) == [kind] for c in group) < len(group)
        if few and kind != "par":
            hits, kind, why = [], "par", "assumed"
        if len(hits) != 1:
            text = "The file does not make clear what kind of rates these are. Which are they?"
            report.ask("kind", text, kind)
    report.found["Kind of rate"] = f"{OPTIONS['kind'][kind].lower()}, {why}"
    return kind
