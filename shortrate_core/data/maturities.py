"""Labels as maturities in years: 3 Mo, 1Y6M, O/N, 1年, a description, or a bare number."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from shortrate_core.data.report import Report
from shortrate_core.data.values import fold

LONGEST = 100.0
IN_YEARS = {"years": 1.0, "months": 1 / 12, "weeks": 7 / 365, "days": 1 / 365}
IN_YEARS["business days"] = 1 / 252
_UNITS = {
    "years": "years?|yrs?|y|jahren?|jahr|j|ans?|anni|anno|a[nñ]os?|jaar|år|"
    "rok[yu]?|lata?|let|年|년",
    "months": "months?|mths?|mnths?|mos?|mon|m|monaten?|monat|mois|mes[ei]s?|mes|"
    "kk|mån(?:ad(?:er)?)?|måned(?:er)?|měsíc[eů]?|miesi[ąę]c[ey]?|[ヶかカヵケ个]月|개월",
    "weeks": "weeks?|wks?|w|wochen?|semaines?|semanas?|vko|týd(?:en|ny)|週間?|周|주",
    "business days": r"(?:business|trading|working|bus\.?) ?days?|bdays?|bd|du|d\.u\.?|"
    "dias? [úu]teis|d[ií]as? h[áa]biles|jours? ouvr[ée]s|(?:handels|arbeits)tage?|営業日",
    "days": "days?|d|tage?|jours?|d[ií]as?|den|dn[iíy]|日|天|일",
}
BUSINESS_DAYS = _UNITS["business days"]
UNIT_WORD = f"(?:{'|'.join(_UNITS.values())})"
_FIGURE = r"\d{1,5}(?:[.,]\d{1,20})?"
_TERM = re.compile(rf"(?<![\d.,])({_FIGURE})(?:[-_ .]|- )?({UNIT_WORD})(?![a-z])")
_THOUSANDS = re.compile(r"[1-9]\d?[.,]\d{3}")
_CODE = re.compile(r"([a-z_]*?)([ym]?)[_ ]?(\d{1,4}(?:\.\d{1,4})?)")
# Parts of a year or month: 1 1/2, .5, and 1_5 where a heading may hold no point.
_FRACTION = re.compile(rf"(?<![\w./])(?:(\d\d?)[ -])?([13])[/⁄]([24])(?=[- ]?{UNIT_WORD}\b)")
_NO_ZERO = re.compile(r"^(?=[.,]\d)")
_NO_POINT = re.compile(rf"(?<!\d\d)(?<=\d)_(?=5{UNIT_WORD}$)")
_JOINED = re.compile(r"[a-z]+\d+y\d+m")
_OVERNIGHT = re.compile(r"\bo/n\b|overnight|tagesgeld|翌日物|隔夜|^on$|^t/?n$|^s/n$")
_BAND = re.compile(
    rf"(?:(?<![\w.,/-])\d\d?(?:-| (?:to|bis|à) )|\b(?:over|über|more than|up to) )"
    rf"\d\d?[- ]?{UNIT_WORD}(?![a-z])"
)
_SPELLED = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7}
_SPELLED |= {"nine": 9, "ten": 10, "twelve": 12, "twenty": 20, "thirty": 30}
_SPELLED_TERM = re.compile(rf"\b({'|'.join(_SPELLED)})(?=[- ](?:year|month|week|day))")
HEADING = re.compile(
    r"maturit|tenor|\bterm\b|laufzeit|expir|échéance|plazo|期間|年限|^(t|tau|ttm)\b"
)


def _unit(word: str) -> str:
    return next(unit for unit, words in _UNITS.items() if re.fullmatch(words, word))


def _find(text: str) -> tuple[float, str] | None:
    """The maturity that a text names, and the rest of the text."""
    text = fold(re.sub("(?<=[0-9])(?=[¼½¾])", " ", text[:400]))
    text = _SPELLED_TERM.sub(lambda m: str(_SPELLED[m[1]]), text)
    text = _FRACTION.sub(lambda m: str(int(m[1] or 0) + int(m[2]) / int(m[3])), text)
    text = _NO_POINT.sub(".", _NO_ZERO.sub("0", text))
    terms = [t for t in _TERM.finditer(text) if not re.match(r" (average|avg)", text[t.end() :])]
    if not terms:
        return (1 / 365, _OVERNIGHT.sub("", text)) if _OVERNIGHT.search(text) else None
    first, end = terms[0], terms[0].end()
    years = float(first[1].replace(",", ".")) * IN_YEARS[_unit(first[2])]
    if len(terms) > 1 and not text[end : terms[1].start()].strip(" ,-"):
        if (_unit(first[2]), _unit(terms[1][2])) != ("years", "months"):
            return None
        years, end = years + float(terms[1][1].replace(",", ".")) / 12, terms[1].end()
    return years, text[: first.start()] + text[end:]


def maturity(label: str) -> float | None:
    """The years in a label that is a maturity with its unit and nothing else."""
    found = _find(label) if len(label) < 30 else None
    return found[0] if found and not found[1].strip(" .") and found[0] <= LONGEST else None


def term_in(label: str) -> str:
    """The maturity in a name such as "Euribor 3M", or the name itself if it has no single one."""
    terms = [term[0] for term in _TERM.finditer(fold(label[:60]))]
    return (
        " ".join(terms)
        if terms and maturity(" ".join(terms)) and not _BAND.search(fold(label))
        else label
    )


def bare(label: str) -> float | None:
    text = fold(label)
    if fraction := re.fullmatch(r"(\d{1,3})/([1-9]\d{0,2})", text):
        return int(fraction[1]) / int(fraction[2])
    plain = re.fullmatch(rf"(?:{_FIGURE}|\.\d+)(?:e[-+]?0?\d)?", text)
    return float(text.replace(",", ".")) if plain else None


def _in_business_days(numbers: Sequence[float], report: Report) -> bool:
    """Counts such as 21, 63 and 252 suggest months of 21 business days, which is asked about."""
    months = [n for n in numbers if round(n, 6) % 21 == 0 and n > 0]
    likely = len(months) > 1 and len(months) >= 0.7 * sum(n > 20 for n in numbers)
    if likely:
        text = f"Maturities such as {max(months):.0f} look like business days. What is their unit?"
        report.ask("maturity_unit", text, "business days")
    return likely


def _day_scale(years: Sequence[float], unit: str | None, report: Report) -> float:
    """The factor for maturities with units, such as 63D and 252D, that count business days."""
    days = [round(365 * y, 6) for y in years]
    if 252 not in days or any(d % 1 for d in days):
        return 1.0
    business = unit == "business days" if unit else _in_business_days(days, report)
    return 365 / 252 if business else 1.0


def unit_of_bare(numbers: Sequence[float], heading: str, unit: str | None, report: Report) -> float:
    """The years in one unit of maturities written as bare numbers."""
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading))
    # In French, "du" is a word of its own.
    text = re.sub(r"(?<=\w )du(?= \w)", "", text)
    stated = {_unit(w) for w in re.findall(rf"(?<![^\W\d]){UNIT_WORD}(?![^\W\d])", text)}
    if unit is None and stated <= {"days"} and _in_business_days(numbers, report):
        unit = "business days"
    if unit is None and len(stated) == 1:
        unit = stated.pop()
    if unit is None:
        longest, whole = max(numbers), all(n == round(n) for n in numbers)
        by_quarters = set(numbers) <= {1, 3, 6, 9} or (
            longest >= 12 and 10 not in numbers and all(n % 3 == 0 for n in numbers if n > 11)
        )
        unit = "years"
        if whole and (longest > 100 or (by_quarters and {3, 6} <= set(numbers))):
            unit = "days" if longest > 600 or not by_quarters or min(numbers) >= 28 else "months"
        if whole and (unit != "years" or longest > 50 or not {5, 10} & set(numbers)):
            text = f"The maturities run from {min(numbers):g} to {longest:g}. In what unit?"
            report.ask("maturity_unit", text, unit)
    report.found["Bare maturities"] = f"in {unit}"
    return IN_YEARS[unit]


def axis(labels: Sequence[str], heading: str, unit: str | None, report: Report) -> list[float]:
    """The years of labels that each are a maturity or a bare number."""
    # Beside whole numbers up to the hundreds, 1,260 is a count of days and not 1.26.
    whole = [int(label) for label in labels if label.isascii() and label.isdigit()]
    marked = [label for label in labels if _THOUSANDS.fullmatch(label)]
    if marked and len(whole) + len(marked) == len(labels) and max(whole, default=0) > LONGEST:
        labels = [re.sub(r"\D", "", label) for label in labels]
    numbers = [n for label in labels if (n := bare(label)) is not None]
    scale = unit_of_bare(numbers, heading, unit, report) if numbers else 1.0
    years = [maturity(label) or (bare(label) or 0.0) * scale for label in labels]
    stretch = 1.0 if numbers else _day_scale(years, unit, report)
    return [y * stretch for y in years]


def column_maturities(
    texts: Mapping[str, Sequence[str]], heading: str, unit: str | None, report: Report
) -> dict[str, tuple[float, str]]:
    """For each column that has one, its maturity and its family: the label less the maturity.

    `texts` holds what the file says about each column besides its name.
    """
    found: dict[str, tuple[float, str]] = {}
    numbered: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    termed = any(map(maturity, texts))
    for name, others in texts.items():
        # Beside other maturities, 3月 is three months and not March.
        if termed and (months := re.fullmatch(r"(\d\d?)月", name)):
            found[name] = int(months[1]) / 12, ""
            continue
        if (number := bare(name)) is not None:
            numbered["", ""][name] = number
            continue
        # An average over a band, such as "1 to 3 years", is not a point of a curve.
        if any(_BAND.search(fold(text[:400])) for text in (name, *others)):
            continue
        # A description is surer than a code, in which digits and letters may meet by chance.
        ranked = sorted([name, *others], key=lambda t: maturity(t) is None and " " not in t)
        if term := next(filter(None, map(_find, ranked)), None):
            found[name] = term[0], re.sub(r"\d", "", term[1])
        elif code := _CODE.fullmatch(fold(name)):
            numbered[code[1], code[2]][name] = float(code[3])
    # Alone of its family, a code such as T10Y3M is the gap between two maturities.
    families = Counter(family for _, family in found.values())
    found = {n: f for n, f in found.items() if families[f[1]] > 1 or not _JOINED.fullmatch(fold(n))}
    stretch = _day_scale([years for years, _ in found.values()], unit, report)
    found = {name: (years * stretch, family) for name, (years, family) in found.items()}
    for (stem, letter), group in numbered.items():
        numbers = sorted(group.values())
        counted = len(numbers) == numbers[-1] - numbers[0] + 1 and numbers[0] <= 2
        if letter and sum(len(numbered.get((stem, own), ())) for own in "ym") > 1:
            scale = IN_YEARS[unit or _unit(letter)]
        elif kin := [years for years, family in found.values() if stem and family == stem]:
            # Beside X3MO, the X10 of the same family is in years. Beside X1YR, X3 may be in months.
            guess = "years" if max(kin) < 1 or numbers[-1] > 12 else "months"
            if not unit and max(kin) >= 1:
                text = f"In the heading {next(iter(group))}, what is the unit of the maturity?"
                report.ask("maturity_unit", text, guess)
            scale = IN_YEARS[unit or guess]
        elif (not stem and (len(group) > 1 or HEADING.search(fold(heading)))) or (
            len(group) > 1 and not counted and stem.strip("_") not in ("column", "v")
        ):
            scale = unit_of_bare(numbers, heading, unit, report)
        else:
            continue
        found |= {name: (number * scale, stem) for name, number in group.items()}
    years = [years for years, _ in found.values()]
    padded = any(re.search(r"(?<![\d.,])0(25|50|75)(?!\d)", name) for name in found)
    if (padded or len(years) > 1 and max(years) > 50) and all(y % 25 == 0 for y in years):
        report.remarks.append("The maturities in the headings were read as hundredths of a year.")
        found = {name: (y / 100, family) for name, (y, family) in found.items()}
    return {name: found[name] for name in texts if name in found and 0 < found[name][0] <= LONGEST}
