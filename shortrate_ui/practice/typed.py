"""Numbers as students type them: 4.5%, 4,5 %, 0.045 or 450bp."""

import math
import re

from shortrate_core.checks import InputError

MAX_LENGTH = 40
_PER_YEAR = r"(?:/y(?:ears?|r)?|(?:per|a)year|perannum|p\.?a\.?)?"
_UNITS = {
    "%": r"(?:%|percent(?:agepoints?)?|pct|pp)" + _PER_YEAR,
    "bp": r"(?:bps?|basispoints?)" + _PER_YEAR,
    "years": r"y|yrs?|years?",
    "": _PER_YEAR,
}
_SCALES = {"%": 0.01, "bp": 1e-4}
_NUMBER = re.compile(r"([+-]?)([\d.,]*\d[.,]?)(e[+-]?\d{1,3})?(.*)", re.ASCII)


def right_side(text: str) -> str:
    """Without a name in front: "B(τ) = τ" gives "τ"."""
    return re.split("[=≈]", text, maxsplit=1)[-1].strip()


def read_number(text: str) -> tuple[list[float], str]:
    """The values that `text` can mean, as decimals, and its unit. Only 1,234 has two."""
    tight = re.sub(r"\s", "", right_side(text).lower()).translate(str.maketrans("−–％", "--%"))
    if not tight:
        raise InputError("Type your answer first.")
    if len(tight) <= MAX_LENGTH and (found := _NUMBER.fullmatch(tight)):
        sign, digits, power, suffix = found.groups("")
        for unit, pattern in _UNITS.items():
            if re.fullmatch(pattern, suffix):
                values = [float(sign + d + power) * _SCALES.get(unit, 1) for d in _readings(digits)]
                if values and all(map(math.isfinite, values)):
                    return values, unit
    raise InputError("Type one number, with its unit if it has one: 4.5%, 0.045 or 450 bp.")


def _readings(digits: str) -> list[str]:
    readings = []
    if len(re.findall("[.,]", digits)) <= 1:
        readings.append(digits.replace(",", "."))
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        readings.append(digits.replace(",", ""))
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+,\d*", digits):
        readings.append(digits.replace(".", "").replace(",", "."))
    return readings
