"""Argument checks shared by the whole core, and the one error that they raise."""

import math
from collections.abc import Collection
from dataclasses import is_dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
# A float for scalar arguments and an array otherwise, as with NumPy's own functions.
Values = Any
# A limit on parameters and maturities that keeps their squares far inside floating point.
LARGEST = 1e12
# A limit on every other number, whose cube is still finite.
_COMPUTABLE = 1e100


class InputError(ValueError):
    """A value cannot be used. The message names it and says what to do instead."""


def shown(value: object) -> str:
    """`value` for a message, on one short line."""
    text = " ".join(repr(value).split())
    if len(text) <= 60:
        return text
    return f"{type(value).__name__}(…)" if is_dataclass(type(value)) else text[:59] + "…"


def number(
    name: str,
    value: Any,
    *,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return `value` as one finite float within the given limits."""
    values = numbers(name, value, at_least=at_least, above=above, at_most=at_most)
    if values.ndim:
        raise InputError(f"{name} must be a single number, not a list of {values.size}.")
    return float(values)


def numbers(
    name: str,
    values: ArrayLike,
    *,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
) -> Array:
    """Return `values` as an array of finite floats within the given limits."""
    try:
        raw = np.asarray(values)
        if raw.dtype.kind in "UScmM" or values is None:
            raise TypeError
        if raw.dtype.kind == "O" and any(isinstance(item, str | bytes) for item in raw.flat):
            raise TypeError
        array = raw.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be numeric, but it is {shown(values)}.") from None
    if array.size == 0:
        return array
    low, high = float(array.min()), float(array.max())
    for extreme in (low, high):
        if not math.isfinite(extreme):
            raise InputError(f"{name} is {extreme}. Give a finite number.")
    if at_least is not None and low < at_least:
        raise InputError(f"{name} is {low:g}. Give a value of {at_least:g} or more.")
    if above is not None and low <= above:
        raise InputError(f"{name} is {low:g}. Give a value above {above:g}.")
    if at_most is not None and high > at_most:
        raise InputError(f"{name} is {high:g}. Give a value of {at_most:g} or less.")
    if max(high, -low) > _COMPUTABLE:
        extreme = max(low, high, key=abs)
        raise InputError(f"{name} is {extreme:g}, too large to compute with. Check its units.")
    return array


def increasing(
    name: str, values: ArrayLike, *, at_least: float | None = None, above: float | None = None
) -> Array:
    """Return `values` as a non-empty, strictly increasing one-dimensional array."""
    array = np.atleast_1d(numbers(name, values, at_least=at_least, above=above))
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} must be a flat list of one or more numbers.")
    stalls = np.flatnonzero(np.diff(array) <= 0)
    if stalls.size:
        first, second = array[stalls[0] : stalls[0] + 2]
        raise InputError(
            f"{name} must increase, but {second:g} follows {first:g}. Sort them and remove repeats."
        )
    return array


def count(name: str, value: Any, *, at_least: int = 1, at_most: int) -> int:
    """Return `value` as a whole number within the given limits."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    real: bool = isinstance(value, Real)
    if not (real and at_least <= value <= at_most and value == int(value)):
        raise InputError(
            f"{name} is {shown(value)}. Give a whole number from {at_least:,} to {at_most:,}."
        )
    return int(value)


def one_of(name: str, value: Any, options: Collection[str]) -> str:
    """Return `value` if it is one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} is {shown(value)}. Choose from {', '.join(map(repr, options))}.")
    return value


def store_number(instance: object, name: str, **limits: float) -> None:
    """Check a field of a frozen dataclass and store it back as a float."""
    object.__setattr__(instance, name, number(name, getattr(instance, name), **limits))


def generator(seed: int | np.random.Generator | None) -> np.random.Generator:
    """A random generator from a seed. The same seed gives the same numbers."""
    if isinstance(seed, np.random.Generator):
        return seed
    if seed is not None:
        seed = count("seed", seed, at_least=0, at_most=2**64 - 1)
    return np.random.Generator(np.random.SFC64(seed))


def exponential(name: str, exponent: ArrayLike) -> Values:
    """e^exponent, refused where it would overflow."""
    largest = np.max(exponent, initial=0.0)
    if not largest < 700:
        raise InputError(
            f"{name} is about e^{largest:.3g}, beyond floating point. "
            "Use a shorter horizon or a smaller volatility."
        )
    return np.exp(exponent)


def together(**arrays: Array) -> None:
    """Check that the named arrays broadcast against each other."""
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items())
        raise InputError(f"{shapes}. Give single values or matching shapes.") from None
