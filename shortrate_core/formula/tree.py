"""The tree of a formula, the operations that it may hold, and its value."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from shortrate_core.checks import Values


@dataclass(frozen=True)
class Number:
    """A number, exactly as typed."""

    value: Fraction


@dataclass(frozen=True)
class Name:
    """A variable or a parameter. A Greek letter is spelled out."""

    name: str


@dataclass(frozen=True)
class Call:
    """One of `OPERATIONS`, applied to its arguments."""

    function: str
    arguments: tuple["Node", ...]


Node = Number | Name | Call
Evaluator = Callable[[Mapping[str, Values]], Values]

PI = Number(Fraction(repr(math.pi)))

FUNCTIONS: dict[str, np.ufunc] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
    "sin": np.sin,
    "cos": np.cos,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}
OPERATIONS: dict[str, np.ufunc] = FUNCTIONS | {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "neg": np.negative,
    "pow": np.power,
}


def walk(node: Node) -> Iterator[Node]:
    """Every node of the tree, in reading order."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, Call):
            waiting.extend(reversed(node.arguments))


def names(node: Node) -> tuple[str, ...]:
    """The names in the tree, each once, in reading order."""
    return tuple(dict.fromkeys(leaf.name for leaf in walk(node) if isinstance(leaf, Name)))


def evaluator(node: Node) -> Evaluator:
    """A function from the values of the names to the value of the tree, in floating point."""
    if isinstance(node, Number):
        constant = float(node.value)
        return lambda values: constant
    if isinstance(node, Name):
        name = node.name
        return lambda values: values[name]
    operation = OPERATIONS[node.function]
    first, *others = map(evaluator, node.arguments)
    if not others:
        return lambda values: operation(first(values))
    (second,) = others
    return lambda values: operation(first(values), second(values))
