"""The forms that an answer takes, and how each is marked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import Array, InputError
from shortrate_core.formula import Formula, parse
from shortrate_ui.axes import Axis
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Slider
from shortrate_ui.palette import BLUE, GREY
from shortrate_ui.practice.typed import read_number, right_side
from shortrate_ui.units import BP, PERCENT, PLAIN, YEARS, Unit

# Slips that many exercises share.
VARIANCE_FOR_DEVIATION = "That is the variance. The standard deviation is its square root."
WRONG_COMPOUNDING = "That has the wrong compounding. Check which kind the question names."
SIGN_OF_LAMBDA = "λ has the wrong sign there. The risk-neutral drift is the real one less λ·σ."
ROUNDED = "That is close. If you rounded a number, type what it came from, such as 1/3 or sqrt(2)."


@dataclass(frozen=True)
class Mark:
    """`comment` is Markdown. It names the slip, where one is recognised."""

    right: bool
    comment: str = ""


@dataclass(frozen=True)
class Number:
    """Right within `within` of `value`. `slips` maps an explanation to the value that it gives.

    Rates and chances are decimals, shown in `unit`. Give other numbers as they are to be typed.
    """

    value: float
    unit: Unit
    within: float
    slips: Mapping[str, float] = field(default_factory=dict)

    @property
    def instruction(self) -> str:
        if self.unit == PERCENT:
            return f"Within {PLAIN.brief(100 * self.within, 2)} percentage points is right."
        margin = np.format_float_positional(self.within * self.unit.scale, 8, trim="-")
        return f"Within {margin}{self.unit.suffix} is right."

    @property
    def key(self) -> str:
        places = int(np.ceil(-np.log10(self.within * self.unit.scale) - 1e-9)) + 1
        return self.unit.show(self.value, max(places, 0))

    def mark(self, text: str) -> Mark:
        values, unit = read_number(text)
        rate = self.unit.scale != 1
        if {"%": self.unit == YEARS, "bp": not rate, "years": rate}.get(unit):
            raise InputError(f"The answer is not in {unit}. Check what the question asks for.")

        def near(target: float, scale: float = 1) -> bool:
            return any(abs(v / scale - target) <= self.within * (1 + 1e-9) for v in values)

        if near(self.value):
            return Mark(True)
        typed = {"%": PERCENT, "bp": BP}.get(unit, PLAIN)
        for meant in (PERCENT, BP, PLAIN) if rate else ():
            if meant != typed and near(self.value, meant.scale / typed.scale):
                names = {PERCENT: "percent", BP: "basis points", PLAIN: "a decimal"}
                return Mark(
                    False,
                    f"The digits are right for {names[meant]}, but you gave {names[typed]}. "
                    "A bare number is a decimal: 0.045 = 4.5% = 450 bp.",
                )
        for comment, target in self.slips.items():
            if near(target):
                return Mark(False, comment)
        if near(-self.value):
            return Mark(False, "The size is right, but the sign is not.")
        if any(abs(v - self.value) <= min(5 * self.within, abs(self.value) / 10) for v in values):
            return Mark(False, "That is close. Keep more digits on the way.")
        return Mark(False)


@dataclass(frozen=True)
class Expression:
    """Any formula equal to `text` is right. `ranges` gives each name the values to try it on.

    `constants` are the question's numbers that may be typed by name instead.
    """

    text: str
    ranges: Mapping[str, tuple[float, float]]
    slips: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, float] = field(default_factory=dict)

    @property
    def instruction(self) -> str:
        names = " and ".join(f"`{name}`" for name in self.ranges)
        return f"Write a formula in {names}, with nothing rounded."

    @property
    def key(self) -> str:
        return f"${self.read(self.text).latex}$"

    def read(self, text: str) -> Formula:
        return parse(right_side(text), list(self.ranges), list(self.constants))

    def mark(self, text: str) -> Mark:
        rng = np.random.default_rng(0)
        points = {name: rng.uniform(*span, 24) for name, span in self.ranges.items()}
        given = self.read(text).evaluate({**points, **self.constants})

        def equals(other: str, rtol: float = 1e-7) -> bool:
            values = self.read(other).evaluate(points)
            return np.allclose(given, values, rtol=rtol, atol=1e-12 * np.max(np.abs(values)))

        if equals(self.text):
            return Mark(True)
        slips = {**self.slips, "That is the answer with the opposite sign.": f"-({self.text})"}
        for why, slip in slips.items():
            if equals(slip):
                return Mark(False, why)
        return Mark(False, ROUNDED if equals(self.text, 5e-3) else "")


@dataclass(frozen=True)
class Match:
    """Move `sliders` until `curve(values)`, a rate at each `x`, is `within` of the target."""

    sliders: Sequence[Slider]
    target: Mapping[str, float]
    x: Array
    curve: Callable[[Mapping[str, float]], ArrayLike]
    axes: tuple[Axis, Axis]
    within: float

    @property
    def instruction(self) -> str:
        return f"Bring the curves within {BP.brief(self.within, 2)} of each other everywhere."

    @property
    def key(self) -> str:
        return ", ".join(f"{s.label} = {s.show(self.target[s.key])}" for s in self.sliders)

    def chart(self, values: Mapping[str, float]) -> Chart:
        chart = Chart(*self.axes, height=330)
        chart.line(self.x, self.curve(self.target), "To match", GREY, dash="dash", width=4)
        chart.line(self.x, self.curve(values), "Yours", BLUE)
        return chart

    def mark(self, values: Mapping[str, float]) -> Mark:
        gap = float(np.max(np.abs(np.subtract(self.curve(values), self.curve(self.target)))))
        return Mark(gap <= self.within, f"The largest gap is {BP.show(gap, 1)}.")


@dataclass(frozen=True)
class Pick:
    """One of `options` is right. `slips` says what is wrong with some of the others."""

    options: Sequence[str]
    key: str
    slips: Mapping[str, str] = field(default_factory=dict)
    instruction = "Choose one."

    def mark(self, option: str | None) -> Mark:
        if option is None:
            raise InputError("Choose an answer first.")
        return Mark(True) if option == self.key else Mark(False, self.slips.get(option, ""))


Answer = Number | Expression | Match | Pick
