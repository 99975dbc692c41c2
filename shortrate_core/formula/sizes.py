"""Starting values for the parameters of a typed model, so that its first picture is sensible."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shortrate_core.formula.parser import Formula
from shortrate_core.formula.tree import Call, Name, Node, evaluator, names, walk

_TYPICAL = {"r": 0.04, "r0": 0.04, "t": 5.0}
_PULL, _TREND, _NOISE = 0.02, 0.002, 0.01


@dataclass(frozen=True)
class Suggestion:
    """A parameter's starting value. `role` is "rate", "power" or "coefficient"."""

    value: float
    role: str


def suggest(
    drift: Formula, volatility: Formula, given: Mapping[str, float] | None = None
) -> dict[str, Suggestion]:
    """A value for each parameter, in reading order, that gives a usual drift and volatility at 4%.

    The terms of a sum are made alike in size, and a product's free factor makes up the rest.

    >>> from shortrate_core.formula import parse
    >>> {k: s.value for k, s in suggest(parse("a - b r"), parse("s√r")).items()}
    {'a': 0.02, 'b': 0.5, 's': 0.05}
    """
    nodes = [*walk(drift.tree), *walk(volatility.tree)]
    calls = [node for node in nodes if isinstance(node, Call)]
    roles: dict[str, str] = {}
    for call in calls:
        if call.function == "pow":
            roles |= dict.fromkeys(names(call.arguments[1]), "power")
        elif call.function in ("add", "sub") and Name("r") in call.arguments:
            roles |= {part.name: "rate" for part in call.arguments if isinstance(part, Name)}
    values = {name: 1.0 for name in roles if roles[name] == "power"} | dict(given or {}) | _TYPICAL
    pulls = any(isinstance(n, Call) and n.function in ("sub", "neg") for n in walk(drift.tree))
    with np.errstate(all="ignore"):
        _fit(drift.tree, _PULL if pulls else _TREND, values)
        _fit(volatility.tree, _NOISE, values)
    return {
        name: Suggestion(values[name], roles.get(name, "coefficient"))
        for name in (*drift.names, *volatility.names)
        if name not in _TYPICAL
    }


def _size(node: Node, values: dict[str, float]) -> float | None:
    """The typical size of a part, if it is settled. A sum passes its size to its open terms."""
    if not isinstance(node, Call):
        return values.get(node.name) if isinstance(node, Name) else float(node.value)
    sizes = [_size(argument, values) for argument in node.arguments]
    known = [size for size in sizes if size is not None]
    if node.function in ("add", "sub", "min", "max") and known:
        size = max(known, key=abs)
        for argument in node.arguments:
            _fit(argument, size, values)
        return size
    if len(known) < len(sizes):
        return None
    if node.function in ("sin", "cos"):
        return 1.0
    stand_ins = [Name(str(place)) for place in range(len(known))]
    operation = evaluator(Call(node.function, tuple(stand_ins)))
    return float(operation({str(place): size for place, size in enumerate(known)}))


def _fit(node: Node, target: float, values: dict[str, float]) -> None:
    """Give values to the open parameters of a part, to bring it near `target`."""
    if all(name in values for name in names(node)):
        return
    if not (math.isfinite(target) and 1e-6 <= abs(target) <= 1e5):
        target = 1.0
    if not isinstance(node, Call):
        values[names(node)[0]] = float(f"{target:.2g}")
        return
    if _size(node, values) is not None:
        return
    first, last = node.arguments[0], node.arguments[-1]
    if node.function == "mul":
        if _size(first, values) is None and _size(last, values) is None:
            _fit(first, 0.5, values)
        free, settled = (first, last) if _size(first, values) is None else (last, first)
        _fit(free, abs(target / (_size(settled, values) or 1.0)), values)
    elif node.function == "div":
        if _size(first, values) is not None:
            _fit(last, abs((_size(first, values) or 1.0) / target), values)
        _fit(last, 1.0, values)
        _fit(first, abs(target * (_size(last, values) or 1.0)), values)
    elif node.function in ("pow", "sqrt"):
        power = 0.5 if node.function == "sqrt" else _size(last, values) or 1.0
        _fit(first, float(np.power(abs(target), 1 / power)), values)
    else:
        alike = node.function in ("add", "sub", "neg", "abs", "min", "max")
        inside = target if alike else {"log": 0.04, "exp": 0.5}.get(node.function, 5.0)
        for argument in sorted(node.arguments, key=lambda part: "r" not in names(part)):
            _fit(argument, inside, values)
            _size(node, values)
