"""How numbers are shown. Code holds decimals and years; only these helpers scale them."""

import math
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """A shown value is the core's value times `scale`."""

    name: str
    scale: float = 1.0
    suffix: str = ""

    def show(self, value: float, digits: int = 2, *, sign: bool = False) -> str:
        """The value with its suffix, to `digits` decimal places."""
        shown = _finite(value) * self.scale
        if abs(shown) >= 1e9:
            return self.brief(value, 3)
        return f"{shown:{'+' if sign else ''}z,.{digits}f}".replace("-", "−") + self.suffix

    def brief(self, value: float, figures: int = 4) -> str:
        """The value with its suffix, to significant figures."""
        shown = float(f"{_finite(value) * self.scale:.{figures}g}")
        if shown and not 1e-4 <= abs(shown) < 1e7:
            mantissa, power = f"{shown:.{figures - 1}e}".split("e")
            text = f"{float(mantissa):g} × 10{str(int(power)).translate(_SUPERSCRIPTS)}"
        else:
            text = f"{shown:z,.12g}"
        return text.replace("-", "−") + self.suffix


_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

PLAIN = Unit("")
PERCENT = Unit("%", 100, "%")
BP = Unit("bp", 1e4, "\u00a0bp")
YEARS = Unit("years", 1, "\u00a0y")
PER_YEAR = Unit("per year", 1, "/y")
PER_100 = Unit("per 100", 100)
# A density over a rate axis in percent, so that the drawn area is 1.
DENSITY = Unit("per percentage point", 0.01)


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{value} must not reach the screen")
    return float(value)


def pct(value: float, digits: int = 2) -> str:
    """0.0425 → '4.25%'."""
    return PERCENT.show(value, digits)


def bp(value: float, digits: int = 1) -> str:
    """0.00125 → '12.5 bp'."""
    return BP.show(value, digits)


def num(value: float, figures: int = 4) -> str:
    """A plain number to significant figures."""
    return PLAIN.brief(value, figures)


def years(value: float, figures: int = 3) -> str:
    """2.5 → '2.5 years'."""
    text = num(value, figures)
    return f"{text}\u00a0{'year' if text == '1' else 'years'}"


def term(T: float) -> str:
    """0.25 → '3-month'."""
    if T < 0.08:
        days = round(T * 365)
        return "overnight" if days <= 1 else f"{days}-day"
    return f"{num(12 * T, 3)}-month" if T < 0.999 else f"{num(T, 4)}-year"


def chance(probability: float) -> str:
    """A probability in percent that never rounds a possible event to 0% or 100%."""
    if 0 < probability < 1e-4:
        return "under 0.01%"
    if 1 - 1e-3 < probability < 1:
        return "over 99.9%"
    return PERCENT.brief(probability, 3)


def tex(value: float, figures: int = 4) -> str:
    """A plain number for use inside LaTeX."""
    mantissa, _, power = f"{_finite(value):z.{figures}g}".partition("e")
    return rf"{mantissa}\times 10^{{{int(power)}}}" if power else mantissa


def plain(text: str) -> str:
    """Text from a user, a file or an error, escaped so that Markdown shows it as it is."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", re.sub(r"[^\S\u00a0]+", " ", text).strip())
    # Links, emoji and arrows are recognised after unescaping; a word joiner stops that.
    return re.sub(r"(\\[:@<]|\\-(?=\\[->])|(?<=www)|\\>(?=\\=))(?=\S)", "\\1\u2060", escaped)
