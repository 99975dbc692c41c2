"""From text to tokens: every way to type a number, a name or an operator, reduced to one."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shortrate_core.checks import InputError
from shortrate_core.formula.tree import FUNCTIONS

MAX_NAME_LENGTH = 20

_SPELLED = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = dict(zip(_SPELLED.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))
_SPELLING = {letter: name for name, letter in GREEK.items()}

_SAME_AS = {"**": "^", "ln": "log", "√": "sqrt", "cdot": "*", "times": "*", "lamda": "lambda"}
_SAME_AS |= dict.fromkeys("−–—‐", "-") | dict.fromkeys("×·⋅∙∗", "*") | dict.fromkeys("÷⁄∕", "/")
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LETTERS = "".join(_SPELLING)
_INDEX = r"(?:_\{[A-Za-z0-9]+\}|_[A-Za-z0-9]+|[0-9]+)?"
_TOKEN = re.compile(
    rf"""(?P<space>\s+|\\[,;! ]|\\left|\\right|\$)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+\-−]?[0-9]+)?)
    |(?P<raised>[{_RAISED}]+)
    |(?P<half>½)
    |\\?(?P<word>[A-Za-z]+|[{_LETTERS}])(?P<index>{_INDEX})
    |(?P<sign>\*\*|[-+*/^%,|()\[\]{{}}√−–—‐×·⋅∙∗÷⁄∕])""",
    re.VERBOSE,
)


class FormulaError(InputError):
    """A formula cannot be read. `position` is the index of the character at fault."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        super().__init__(problem, text, position)
        self.problem, self.text, self.position = problem, text, position

    @property
    def excerpt(self) -> str:
        """The text around the fault, with ► just before it."""
        start, end = max(self.position - 30, 0), self.position + 20
        marked = f"{self.text[start : self.position]}►{self.text[self.position : end]}"
        shown = "".join(c if c.isprintable() else " " for c in marked)
        return "…" * (start > 0) + shown + "…" * (end < len(self.text))

    def __str__(self) -> str:
        return f"{self.problem} See character {self.position + 1}: “{self.excerpt}”"


class Token(NamedTuple):
    """`kind` is "number", "name", "function", "end", or the operator or bracket itself."""

    kind: str
    text: str
    start: int
    end: int


def canonical(name: str) -> str:
    """The one spelling of a name: "tau" for τ, and "r0" for r_0."""
    spelled = "".join(_SPELLING.get(letter, letter) for letter in _plain(name))
    return re.sub(r"_(?=[0-9]+$)|[{}]", "", spelled)


def tokenize(text: str, variables: Sequence[str]) -> list[Token]:
    """The tokens of `text`, closed by one of kind "end"."""
    plain, position = _plain(text), 0
    tokens: list[Token] = []
    while position < len(plain):
        match = _TOKEN.match(plain, position)
        if match is None:
            raise FormulaError(_why_not(text[position]), text, position)
        if match["word"] and len(match[0]) > MAX_NAME_LENGTH:
            problem = f"A name may have at most {MAX_NAME_LENGTH} characters. Shorten this one."
            raise FormulaError(problem, text, position)
        tokens += _read(match, variables)
        position = match.end()
    return [*tokens, Token("end", "", len(text), len(text))]


def _plain(text: str) -> str:
    """The text with variants such as ϑ, µ, 𝑟 and ₀ made ordinary, each in its own place."""

    def ordinary(character: str) -> str:
        form = unicodedata.normalize("NFKC", character)
        raised = unicodedata.decomposition(character).startswith("<super>")
        return character if raised or len(form) > 1 else form

    return "".join(map(ordinary, text.replace("rₜ", "r ")))


def _read(match: re.Match[str], variables: Sequence[str]) -> Iterator[Token]:
    start, end = match.span()
    if match["number"]:
        yield Token("number", match[0].replace("−", "-"), start, end)
    elif match["half"]:
        yield Token("number", "0.5", start, end)
    elif match["raised"]:
        power = unicodedata.normalize("NFKC", match[0])
        yield Token("^", "^", start, start)
        for piece in re.findall("−|[0-9]+", power):
            yield Token("-" if piece == "−" else "number", piece, start, end)
    elif match["sign"]:
        yield _word(match[0], start, end)
    elif match["word"]:
        *leading, last = _pieces(match["word"], variables)
        for piece in leading:
            yield _word(piece, start, start + len(piece))
            start += len(piece)
        name = canonical(last + match["index"])
        # r_t is the rate itself, and no new parameter.
        is_dated = name.endswith("_t") and name[:-2] in variables
        yield _word(name[:-2] if is_dated else name, start, end)


def _word(text: str, start: int, end: int) -> Token:
    text = _SAME_AS.get(text, text)
    if (function := _SAME_AS.get(text.lower(), text.lower())) in (*FUNCTIONS, "frac"):
        return Token("function", function, start, end)
    return Token("name" if text[0].isalpha() else text, text, start, end)


def _pieces(word: str, variables: Sequence[str]) -> list[str]:
    """Split a product typed without gaps, such as br, kappatheta or sigmasqrt. Keep other words."""
    if word in GREEK or word in FUNCTIONS or word in variables or word in ("dt", "dr", "rt"):
        return [word]
    if word[1:] in variables:
        return [word[0], word[1:]]
    known = "|".join(sorted([*GREEK, *FUNCTIONS, *map(re.escape, variables)], key=len)[::-1])
    pieces = re.findall(known, word)
    return pieces if "".join(pieces) == word else [word]


def _why_not(character: str) -> str:
    if character == "=":
        return "A formula has no “=”. Type only what stands to the right of it."
    if character in "._":
        return f"This “{character}” belongs to no number or name. Remove it."
    shown = f"“{character}”" if character.isprintable() else "This character"
    return f"{shown} has no meaning in a formula. Use numbers, names, brackets and “+ - * / ^”."
