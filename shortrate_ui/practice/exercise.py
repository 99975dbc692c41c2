"""Kinds of exercise, and the exercises that they make from a seed."""

import importlib
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from shortrate_ui.blocks import Block, Settings
from shortrate_ui.practice.answers import Answer

T = TypeVar("T")
MAX_SEED = 999_999


class Dice:
    """Draws round numbers, so that the question shows exactly what the answer is computed from."""

    def __init__(self, seed: str) -> None:
        # Python promises that random() repeats in every version, so links and worksheets do too.
        self._random = random.Random(seed).random

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]

    def number(self, low: float, high: float, step: float) -> float:
        """One of low, low + step, … high."""
        return round(low + step * self.pick(range(round((high - low) / step) + 1)), 10) + 0.0


@dataclass(frozen=True)
class Exercise:
    """`settings` opens the topic's page on this case. `given` holds its numbers, for tests."""

    question: Sequence[Block]
    answer: Answer
    hint: str
    solution: Sequence[Block]
    settings: Settings
    given: Mapping[str, Any]


@dataclass(frozen=True)
class Kind:
    """`topic` and `key` appear in links and in saved progress, so they never change."""

    topic: str
    key: str
    title: str
    make: Callable[[Dice], Exercise]

    @property
    def name(self) -> str:
        return f"{self.topic}.{self.key}"

    def exercise(self, seed: int) -> Exercise:
        return self.make(Dice(f"{self.name}:{seed}"))


class Kinds(dict[str, Kind]):
    """A topic's kinds by key, in the order of the decorated functions."""

    def __init__(self, topic: str) -> None:
        self.topic = topic

    def add(self, title: str) -> Callable[[Callable[[Dice], Exercise]], Kind]:
        def added(make: Callable[[Dice], Exercise]) -> Kind:
            self[make.__name__] = Kind(self.topic, make.__name__, title, make)
            return self[make.__name__]

        return added


def kinds_of(topic: str) -> Kinds:
    kinds: Kinds = importlib.import_module(f"shortrate_ui.practice.topics.{topic}").kinds
    return kinds
