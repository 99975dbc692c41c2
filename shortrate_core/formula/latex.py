"""A formula tree as LaTeX, in the order typed, so that a student sees how it was understood."""

import re

from shortrate_core.formula.tokens import GREEK
from shortrate_core.formula.tree import PI, Call, Name, Node, Number

_SUMS = ("add", "sub", "neg")


def name_latex(name: str) -> str:
    r"""\theta_{1} for "theta1"."""
    stem, index = _stem_and_index(name)
    return _letters(stem) + (f"_{{{_letters(index)}}}" if index else "")


def name_text(name: str) -> str:
    """θ₁ for "theta1"."""
    stem, index = _stem_and_index(name)
    lowered = index.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
    return GREEK.get(stem, stem) + (lowered if index.isdigit() or not index else f"_{index}")


def to_latex(node: Node) -> str:
    """The LaTeX for a tree, with only the brackets that it needs."""
    if isinstance(node, Name):
        return name_latex(node.name)
    if isinstance(node, Number):
        digits, _, scale = f"{float(node.value):.12g}".partition("e")
        decimal = rf"{digits} \cdot 10^{{{int(scale)}}}" if scale else digits
        return r"\pi" if node == PI else decimal
    first, last = node.arguments[0], node.arguments[-1]
    match node.function:
        case "add":
            right = to_latex(last)
            return f"{to_latex(first)} + {_bracket(right) if right[0] == '-' else right}"
        case "sub":
            return f"{to_latex(first)} - {factor_latex(last)}"
        case "neg":
            return f"-{factor_latex(first)}"
        case "mul":
            left = to_latex(first) if _is(first, "neg") else factor_latex(first)
            right = factor_latex(last)
            dotted = right[0].isdigit() or right.startswith(r"\frac")
            return left + (r" \cdot " if dotted else r"\,") + right
        case "div":
            return rf"\frac{{{to_latex(first)}}}{{{to_latex(last)}}}"
        case "pow":
            base = to_latex(first)
            bare = not isinstance(first, Call) and "^" not in base
            return f"{base if bare or _is(first, 'abs') else _bracket(base)}^{{{_small(last)}}}"
        case "exp":
            return f"e^{{{_small(first)}}}"
        case "sqrt":
            return rf"\sqrt{{{to_latex(first)}}}"
        case "abs":
            return rf"\left|{to_latex(first)}\right|"
    function = "ln" if node.function == "log" else node.function
    return f"\\{function}{_bracket(', '.join(map(to_latex, node.arguments)))}"


def factor_latex(node: Node) -> str:
    """The LaTeX for a tree that something multiplies: in brackets if it is a sum or negative."""
    text = to_latex(node)
    return _bracket(text) if _is(node, *_SUMS) or text[0] == "-" else text


def _small(exponent: Node) -> str:
    if isinstance(exponent, Call) and exponent.function == "div":
        above, below = exponent.arguments
        if not isinstance(below, Call):
            return f"{factor_latex(above)}/{to_latex(below)}"
    return to_latex(exponent)


def _is(node: Node, *functions: str) -> bool:
    return isinstance(node, Call) and node.function in functions


def _bracket(text: str) -> str:
    return rf"\left({text}\right)" if r"\frac" in text else f"({text})"


def _stem_and_index(name: str) -> tuple[str, str]:
    stem, _, index = re.sub(r"^([A-Za-z]+)(?=[0-9])", r"\1_", name).partition("_")
    return stem, index


def _letters(word: str) -> str:
    if word in GREEK:
        return "\\" + word
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"
