"""The grammar of a formula, and the limits that keep any text cheap to read and to use.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed | power}
    signed  = ("+" | "-") signed | power
    power   = atom ["^" signed]
    atom    = number ["%"] | name | "(" sum ")" | "|" sum "|" | function (arguments | power)

Where two readings are common, as in a/2b or e^-kt, the text is refused rather than guessed at.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import InputError, Values
from shortrate_core.formula.latex import to_latex
from shortrate_core.formula.tokens import GREEK, FormulaError, Token, canonical, tokenize
from shortrate_core.formula.tree import (
    FUNCTIONS,
    PI,
    Call,
    Name,
    Node,
    Number,
    evaluator,
    names,
    walk,
)

MAX_LENGTH = 200
MAX_NESTING = 12
MAX_POWER = 50
MAX_MAGNITUDE = 30

_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_OPERAND = ("number", "name", "function", *_CLOSING)
_DIFFERENTIALS = ("dt", "dr", "dW", "dw", "dZ", "dz", "dB", "dX", "dWt")


@dataclass(frozen=True)
class Formula:
    """A formula that has been read. Two formulas are equal if their trees are."""

    tree: Node
    text: str = field(compare=False)

    @property
    def names(self) -> tuple[str, ...]:
        """The variables and parameters, in reading order."""
        return names(self.tree)

    @property
    def latex(self) -> str:
        """The formula typeset as it was understood."""
        return to_latex(self.tree)

    @property
    def operations(self) -> int:
        """How many operators and functions it holds."""
        return sum(isinstance(node, Call) for node in walk(self.tree))

    def evaluate(self, values: Mapping[str, ArrayLike]) -> Values:
        """The value, in the shape that `values` broadcast to. It is NaN where undefined."""
        arrays = {canonical(name): np.asarray(value, dtype=float) for name, value in values.items()}
        if missing := [name for name in self.names if name not in arrays]:
            raise InputError(f"The formula needs a value for {', '.join(missing)}. Give one.")
        with np.errstate(all="ignore"):
            value = evaluator(self.tree)(arrays)
        return value + np.zeros(np.broadcast_shapes(*(array.shape for array in arrays.values())))

    def with_numbers(self, values: Mapping[str, float]) -> str:
        """The text of a formula in r and t, with numbers in place of the given parameters."""
        text = self.text
        for token in reversed(tokenize(text, ("r", "t"))):
            if token.kind == "name" and token.text in values:
                text = f"{text[: token.start]} ({values[token.text]:.10g}){text[token.end :]}"
        return text


def parse(
    text: str, variables: Sequence[str] = ("r", "t"), parameters: Sequence[str] | None = None
) -> Formula:
    """Read a formula in `variables`. Any other name is a parameter, unless `parameters` lists them.

    >>> parse("(1 - e^(-kτ))/k", variables=["tau"], parameters=["k"]).names
    ('k', 'tau')
    """
    if not isinstance(text, str):
        raise InputError(f"The formula is {text!r:.60}. Give it as text, such as 'a - b*r'.")
    if len(text) > MAX_LENGTH:
        problem = f"The formula has {len(text):,} characters. Shorten it to {MAX_LENGTH} or fewer."
        raise FormulaError(problem, text[: MAX_LENGTH + 30], MAX_LENGTH)
    allowed = None if parameters is None else [canonical(name) for name in parameters]
    return Formula(_Parser(text, [canonical(name) for name in variables], allowed).read(), text)


class _Parser:
    def __init__(self, text: str, variables: list[str], parameters: list[str] | None) -> None:
        self.text, self.variables, self.parameters = text, variables, parameters
        self.tokens = tokenize(text, variables)
        self.index = self.depth = 0
        self.brackets: list[str] = []

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def refuse(self, problem: str, token: Token) -> NoReturn:
        raise FormulaError(problem, self.text, token.start)

    @contextmanager
    def nested(self, token: Token) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.refuse(f"The formula nests more than {MAX_NESTING} deep. Simplify it.", token)
        yield
        self.depth -= 1

    def read(self) -> Node:
        if self.next.kind == "end":
            self.refuse("The formula is empty. Type one, or 0 for none.", self.next)
        tree = self.sum()
        if self.next.kind != "end":
            self.refuse_stray()
        return tree

    def refuse_stray(self) -> NoReturn:
        problem = {
            ",": "A comma only separates the two arguments of min or max. Write 0.5 for a half.",
            "%": "A percent sign must follow a number, as in 5%.",
        }.get(self.next.kind, f"This “{self.next.text}” closes no bracket. Check the brackets.")
        self.refuse(problem, self.next)

    def sum(self) -> Node:
        tree = self.product()
        while self.next.kind in ("+", "-"):
            sign = self.take()
            tree = self.call("add" if sign.kind == "+" else "sub", sign, tree, self.product())
        return tree

    def product(self) -> Node:
        tree, unclear = self.signed(), False
        while True:
            token = self.next
            if token.kind in ("*", "/"):
                self.take()
                right = self.signed()
                # In 1/2 x nobody means 1/(2x), but in a/2x many do.
                unclear = token.kind == "/" and bool(names(tree) or names(right))
                tree = self.call("mul" if token.kind == "*" else "div", token, tree, right)
            elif token.kind not in _OPERAND or (token.kind == "|" and self.brackets[-1:] == ["|"]):
                return tree
            elif token.kind == "number":
                self.refuse("An operator is missing before this number. Add “*” or “^”.", token)
            elif unclear:
                self.refuse("Is this above the line or below? Write “a/(b c)” or “a/b*c”.", token)
            else:
                tree = self.call("mul", token, tree, self.power())

    def signed(self) -> Node:
        if self.next.kind not in ("+", "-"):
            return self.power()
        sign = self.take()
        with self.nested(sign):
            operand = self.signed()
        return operand if sign.kind == "+" else self.call("neg", sign, operand)

    def power(self) -> Node:
        if self.next.text == "e" and self.tokens[self.index + 1].kind == "^":
            self.take()
            base = None
        else:
            base = self.atom()
        if self.next.kind != "^":
            assert base is not None
            return base
        hat = self.take()
        with self.nested(hat):
            exponent = self.signed()
        if base is not None:
            return self.call("pow", hat, base, exponent)
        self.refuse_run_on("Is this in the exponent? Write “e^(a b)” or “e^a*b”.")
        return self.call("exp", hat, exponent)

    def refuse_run_on(self, problem: str) -> None:
        """Refuse a name straight after an operand that has no brackets to show where it ends."""
        last = self.tokens[self.index - 1]
        if self.next.kind == "name" and last.kind in ("name", "number"):
            spaced = last.end < self.next.start
            if not spaced or last.text not in self.variables:
                self.refuse(problem, self.next)

    def atom(self) -> Node:
        token = self.take()
        if token.kind == "number":
            return self.number(token)
        if token.kind == "name":
            return self.name(token)
        if token.kind == "function":
            return self.function(token)
        if token.kind == "end":
            self.refuse("The formula stops too soon. Add a number or a name.", token)
        if token.kind not in _CLOSING:
            self.refuse(f"A number or a name is missing before “{token.text}”. Add one.", token)
        (inside,) = self.bracket(token, 1)
        return self.call("abs", token, inside) if token.kind == "|" else inside

    def number(self, token: Token) -> Node:
        digits, _, scale = token.text.lower().partition("e")
        modest = abs(int(scale or 0)) <= MAX_LENGTH and len(digits) <= MAX_MAGNITUDE + 2
        if not modest or not _in_range(float(token.text)):
            self.refuse(_OUT_OF_RANGE, token)
        value = Fraction(token.text)
        if self.next.kind == "%":
            self.take()
            value /= 100
        return Number(value)

    def name(self, token: Token) -> Node:
        name = token.text
        if name == "pi":
            return PI
        if name.removesuffix("_t") in _DIFFERENTIALS:
            self.refuse(f"Leave out “{name}”, and type only what multiplies it.", token)
        if name == "rt" and "r" in self.variables:
            self.refuse("Write “r” for the rate, or “r*t” for the rate times the time.", token)
        if self.next.kind == "(":
            self.before_bracket(token)
        known = [*self.variables, *(self.parameters or ())]
        if self.parameters is not None and name not in known:
            self.refuse(f"“{name}” is not a name here. Use {', '.join(known)}.", token)
        return Name(name)

    def before_bracket(self, token: Token) -> None:
        """A name before a bracket multiplies it, unless it looks like a function."""
        name, ahead = token.text, [t.text for t in self.tokens[self.index + 1 : self.index + 3]]
        if name == "r" and ahead == ["t", ")"]:
            self.index += 3
            return
        stem = name.partition("_")[0].rstrip("0123456789")
        is_word = len(stem) > 1 and stem not in GREEK and name not in (self.parameters or ())
        if is_word and token.end == self.next.start:
            self.refuse(
                f"“{name}” is not a function. Write “{name}*(…)” for a product, or use one of "
                f"{', '.join(FUNCTIONS)}.",
                token,
            )
        if ahead[1:] == [")"] and ahead[0] in self.variables:
            self.refuse(
                f"“{name}({ahead[0]})” looks like an unknown function. Type its formula, such as "
                f"“(a + b*{ahead[0]})”, or write “{name}*{ahead[0]}” for a product.",
                token,
            )

    def function(self, token: Token) -> Node:
        name = token.text
        if name == "frac":
            if self.next.kind == "{":
                above = self.atom()
                if self.next.kind == "{":
                    return self.call("div", token, above, self.atom())
            self.refuse("A fraction needs two pairs of braces. Or write “(a)/(b)”.", token)
        if self.next.kind in ("(", "[", "{"):
            return self.call(name, token, *self.bracket(self.take(), FUNCTIONS[name].nin))
        if FUNCTIONS[name].nin > 1 or self.next.kind not in _OPERAND:
            example = "r, 0" if FUNCTIONS[name].nin > 1 else "…"
            self.refuse(f"“{name}” is a function. Write “{name}({example})”.", token)
        with self.nested(token):
            argument = self.power()
        self.refuse_run_on(f"Is this inside the {name}? Write “{name}(a b)” or “{name}(a)*b”.")
        return self.call(name, token, argument)

    def bracket(self, opening: Token, size: int) -> list[Node]:
        """The `size` arguments between `opening` and its partner."""
        self.brackets.append(opening.kind)
        with self.nested(opening):
            inside = [self.sum()]
            while len(inside) < size:
                if self.next.kind != ",":
                    self.refuse("This function takes two arguments, as in “max(r, 0)”.", self.next)
                self.take()
                inside.append(self.sum())
        closing = _CLOSING[self.brackets.pop()]
        if self.next.kind in (",", "%"):
            self.refuse_stray()
        if self.take().kind != closing:
            self.refuse(f"This “{opening.text}” is never closed. Add “{closing}”.", opening)
        return inside

    def call(self, function: str, token: Token, *arguments: Node) -> Node:
        """One operation, refused if its numbers are out of range."""
        node = Call(function, arguments)
        if function == "div" and _constant(arguments[1]) == 0:
            self.refuse("This divides by zero. Change the divisor.", token)
        if function == "pow" and _degree(node) > MAX_POWER:
            self.refuse(f"This power is too high. Keep powers within ±{MAX_POWER}.", token)
        value = _constant(node)
        if value is not None and math.isnan(value):
            self.refuse("This has no real value. Check the signs.", token)
        if value is not None and not _in_range(value):
            self.refuse(_OUT_OF_RANGE, token)
        return node


_OUT_OF_RANGE = (
    f"This number is out of range. Use at most {MAX_MAGNITUDE} digits, and sizes from "
    f"1e-{MAX_MAGNITUDE} to 1e{MAX_MAGNITUDE}."
)


def _in_range(value: float) -> bool:
    return value == 0 or abs(math.log10(abs(value))) <= MAX_MAGNITUDE


def _constant(node: Node) -> float | None:
    """The value of a tree that holds no names."""
    if names(node):
        return None
    with np.errstate(all="ignore"):
        return float(evaluator(node)({}))


def _degree(node: Node) -> float:
    """The highest power that any part is raised to. Powers of powers multiply."""
    if not isinstance(node, Call):
        return 1.0
    if node.function != "pow":
        return max(map(_degree, node.arguments))
    base, exponent = node.arguments
    return _degree(base) * max(abs(_constant(exponent) or 1.0), 1.0)
