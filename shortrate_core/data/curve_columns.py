"""Which of the columns that name a maturity make up one curve."""

import re
from collections import Counter

from shortrate_core.data.report import Report, short

# Rates that lie on another curve than a government's or a bank's nominal one.
_OTHER_MARKET = re.compile(
    r"mortgage|hypothe|corporate|\b(aaa|baa|bbb)\b|municipal|inflation|index.linked|\btips\b|\breal\b"
)


def one_curve(
    maturities: dict[str, tuple[float, str]], chosen: str, columns: str | None, report: Report
) -> dict[str, float]:
    """One column for each maturity, shortest first.

    `maturities` gives each column's years and its family, which is its label less the maturity.
    """
    if not maturities:
        return {}
    years = {name: term for name, (term, _) in maturities.items()}
    family = {name: " ".join(re.findall(r"\w+", text)) for name, (_, text) in maturities.items()}
    own = family.get(chosen, Counter(family.values()).most_common(1)[0][0])
    # Of columns that share a maturity, the chosen one wins, and then the first of its family.
    names = sorted(years, key=lambda name: (name != chosen, family[name] != own))
    others = [name for name in names if family[name] != own]
    shared = len(set(years.values())) < len(years)
    if columns is None and others and not shared:
        markets = {bool(_OTHER_MARKET.search(text)) for text in family.values()}
        columns = "alike" if len(markets) > 1 else "all"
        text = (
            f"“{short(names[0], 40)}” and “{short(others[0], 40)}” may be rates of different "
            "borrowers or countries. Which columns make up the curve?"
        )
        report.ask("curve_columns", text, columns)
    if columns != "all":
        names = [name for name in names if family[name] == own]
    first = {years[name]: name for name in reversed(names)}
    if len(first) < len(years):
        reason = "Several columns share a maturity, so the" if shared else "The"
        which = "one for each maturity, and prefers" if columns == "all" else "only"
        report.remarks.append(
            f"{reason} curve uses {which} columns named like “{short(names[0])}”."
        )
    if len(first) > 1:
        span = f"from {min(first):.3g} to {max(first):.3g} years"
        report.found["Maturities"] = f"{len(first)}, {span}"
    return {name: term for term, name in sorted(first.items())}
