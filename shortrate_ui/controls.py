"""What a user can set. A control checks its value, and writes it to and reads it from a link."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from shortrate_core.checks import InputError
from shortrate_ui.units import PLAIN, Unit

if TYPE_CHECKING:
    from shortrate_ui.state import State

Rows = tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True, eq=False)
class Control(ABC):
    """`key` names the value in the address and on the state. `when` hides it if not relevant."""

    key: str
    label: str
    default: Any
    _: KW_ONLY
    help: str | None = None
    when: Callable[["State"], bool] | None = None

    @abstractmethod
    def read(self, text: str) -> Any:
        """The value that a link's text stands for. Raises InputError with what is allowed."""

    def write(self, value: Any) -> str:
        """The value as text for a link."""
        return str(value)

    def show(self, value: Any) -> str:
        """The value as a caption shows it."""
        return str(value)

    def but(self, **changes: Any) -> Self:
        """A copy with another default, range or label."""
        return replace(self, **changes)


def _read_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError("it must be a number")
    return value


@dataclass(frozen=True, eq=False)
class Slider(Control):
    """A number from `low` to `high`, all in the core's units. An int `step` makes it whole."""

    low: float
    high: float
    step: float
    unit: Unit = PLAIN

    @property
    def whole(self) -> bool:
        return isinstance(self.step, int)

    @property
    def digits(self) -> int:
        """The decimal places of one step, as shown."""
        return len(f"{self.step * self.unit.scale:.8f}".rstrip("0").partition(".")[2])

    def read(self, text: str) -> float:
        value = _read_number(text)
        if not self.low <= value <= self.high or (self.whole and not value.is_integer()):
            kind = "a whole number" if self.whole else "a number"
            raise InputError(f"it must be {kind} from {self.low:g} to {self.high:g}")
        if value and abs(value) < 1e-12:
            raise InputError("it must be 0 or at least 1e-12 in size")
        return int(value) if self.whole else value

    def write(self, value: float) -> str:
        return f"{value:z.10g}"

    def show(self, value: float) -> str:
        # A whole number may be a year, which takes no thousands mark.
        return self.unit.brief(value, 6).replace(",", "" if self.whole else ",")


@dataclass(frozen=True, eq=False)
class Choice(Control):
    """One of `options`, which maps values to labels. `ordered` draws it as a slider."""

    options: Mapping[Any, str]
    ordered: bool = False

    def read(self, text: str) -> Any:
        for value in self.options:
            if self.write(value) == text:
                return value
        allowed = [self.write(value) for value in self.options]
        raise InputError(f"it must be one of {', '.join(allowed[:12])}{' …' * (len(allowed) > 12)}")

    def write(self, value: Any) -> str:
        return f"{value:.10g}" if isinstance(value, float) else str(value)

    def show(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True, eq=False)
class Toggle(Control):
    """On or off."""

    def read(self, text: str) -> bool:
        if text not in ("0", "1"):
            raise InputError("it must be 0 or 1")
        return text == "1"

    def write(self, value: bool) -> str:
        return str(int(value))

    def show(self, value: bool) -> str:
        return "on" if value else "off"


@dataclass(frozen=True, eq=False)
class TextBox(Control):
    """One line of the user's own text. Show it only through `units.plain`."""

    max_length: int = 300

    def read(self, text: str) -> str:
        if len(text) > self.max_length:
            raise InputError(f"it must have at most {self.max_length} characters")
        return text


@dataclass(frozen=True)
class Column:
    """A numeric column of an editable table. The limits are in the core's units."""

    label: str
    low: float
    high: float
    unit: Unit = PLAIN

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit.name})" if self.unit.name else self.label


@dataclass(frozen=True, eq=False)
class EditableTable(Control):
    """Rows of numbers, with None for an empty cell. In a link: `1_0.1_~2_0.11_0.19`."""

    columns: Sequence[Column]
    max_rows: int = 60
    fixed_rows: bool = False

    def read(self, text: str) -> Rows:
        lines = [line.split("_") for line in text.split("~")] if text else []
        if len(lines) > self.max_rows:
            raise InputError(f"it must have at most {self.max_rows} rows")
        if self.fixed_rows and len(lines) != len(self.default):
            raise InputError(f"it must have {len(self.default)} rows")
        if any(len(cells) != len(self.columns) for cells in lines):
            raise InputError(f"each row must have {len(self.columns)} cells")
        rows = tuple(tuple(_read_number(c) if c else None for c in cells) for cells in lines)
        for number, row in enumerate(rows, 1):
            for value, column in zip(row, self.columns, strict=True):
                if value is not None and not column.low <= value <= column.high:
                    low, high = column.unit.brief(column.low), column.unit.brief(column.high)
                    raise InputError(f"{column.label} in row {number} must be {low} to {high}")
        return rows

    def write(self, value: Rows) -> str:
        return "~".join("_".join("" if c is None else f"{c:z.10g}" for c in row) for row in value)

    def show(self, value: Rows) -> str:
        if not 1 <= len(value) <= 6:
            return f"{len(value)} rows"
        cells = (zip(row, self.columns, strict=True) for row in value)
        return "; ".join(
            ", ".join(column.unit.brief(cell, 6) for cell, column in row if cell is not None)
            for row in cells
        )

    def complete(self, rows: Rows) -> list[list[float]]:
        """The table's columns, without wholly empty rows. A half-filled row is named."""
        filled = []
        for number, row in enumerate(rows, 1):
            cells = [cell for cell in row if cell is not None]
            if len(cells) == len(row):
                filled.append(cells)
            elif cells:
                missing = self.columns[row.index(None)].label
                raise InputError(f"Row {number} of the table has no {missing}. Fill it in.")
        if not filled:
            raise InputError("The table is empty. Add a row, or press Reset.")
        return [list(column) for column in zip(*filled, strict=True)]


@dataclass(frozen=True)
class Dynamic:
    """Controls that depend on the values of the ordinary ones."""

    build: Callable[["State"], Sequence[Control]]


Controls = Sequence[Control | Dynamic]
