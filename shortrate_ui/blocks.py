"""What a page can show. Blocks are plain data, so that tests and exports need no browser."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from shortrate_ui.charts import Chart
from shortrate_ui.units import BP, PERCENT, Unit

Settings = Mapping[str, Any]
Progress = Callable[[float], None]
_NUMERIC = re.compile(r"[*±+−\- ]*\d[\d.,]*(?: × 10\S+)?(?:%|\u00a0\w+|/y)?\**")


@dataclass(frozen=True)
class Math:
    """A displayed equation. A click copies its LaTeX; with `copy`, a button shows it too."""

    latex: str
    copy: bool = False


@dataclass(frozen=True)
class Table:
    """Cells are Markdown, so they may hold $…$. Columns of numbers align to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return "| " + " | ".join(re.sub(r"(?<!\\)\|", r"\\|", cell) for cell in cells) + " |"

        def numeric(column: int) -> bool:
            cells = [row[column] for row in self.rows if row[column].strip("–— ")]
            return bool(cells) and all(_NUMERIC.fullmatch(cell) for cell in cells)

        rule = ["--:" if numeric(column) else ":--" for column in range(len(self.header))]
        return "\n".join(line(cells) for cells in (self.header, rule, *self.rows))


@dataclass(frozen=True)
class Notice:
    """Markdown in a box: a limit, a caveat or a result that needs attention."""

    text: str
    kind: Literal["info", "warning", "success"] = "info"


@dataclass(frozen=True)
class Buttons:
    """A row of buttons that change this page's controls. None disables a button."""

    actions: Mapping[str, Settings | None]


@dataclass(frozen=True)
class Link:
    """A link to another page, in its default state but for `settings`."""

    label: str
    page: str
    settings: Settings = field(default_factory=dict)


@dataclass(frozen=True)
class Carry:
    """A button that gives values, in their link form, to every page that has all their controls."""

    label: str
    query: Mapping[str, str]
    done: str


# A str is Markdown, with $…$ for inline mathematics.
Block = str | Math | Table | Notice | Buttons | Link | Carry | Chart


@dataclass(frozen=True)
class Job:
    """Slow work behind a button. `work` reports progress from 0 to 1, and returns the full view."""

    label: str
    work: Callable[[Progress], "View"]


@dataclass(frozen=True)
class View:
    """One tab: `main` stands beside the controls, and `details` below them at full width.

    The takeaway is plain text, as it is also the chart's description for screen readers.
    """

    equation: str
    main: Block | Sequence[Block]
    takeaway: str
    details: Sequence[Block] = ()
    job: Job | None = None

    @property
    def blocks(self) -> Sequence[Block]:
        return [self.main] if isinstance(self.main, Block) else self.main


@dataclass(frozen=True)
class Method:
    """One way to get a number. It should be within 4 standard errors plus `tolerance`.

    `caveat` says why it may not be, and is shown only then.
    """

    name: str
    value: float
    std_error: float | None = None
    tolerance: float = 1e-10
    caveat: str = ""


@dataclass(frozen=True)
class Check:
    """One quantity by several methods, each compared with the first."""

    quantity: str
    unit: Unit
    methods: Sequence[Method]
    digits: int = 4
    # The unit of differences. By default basis points for percent, and otherwise `unit`.
    gap_unit: Unit | None = None

    def agrees(self, method: Method) -> bool:
        first = self.methods[0]
        noise = ((method.std_error or 0) ** 2 + (first.std_error or 0) ** 2) ** 0.5
        return abs(method.value - first.value) <= 4 * noise + method.tolerance

    def table(self) -> Table:
        gap = self.gap_unit or (BP if self.unit == PERCENT else self.unit)
        rows = []
        for method in self.methods:
            error = "" if method.std_error is None else "± " + gap.brief(method.std_error, 2)
            difference = gap.brief(method.value - self.methods[0].value, 2)
            verdict = "✓ agrees" if self.agrees(method) else f"**✗ differs.** {method.caveat}"
            if method is self.methods[0]:
                difference, verdict = "", "reference"
            value = self.unit.show(method.value, self.digits)
            rows.append([method.name, value, difference, error, verdict])
        return Table(["Method", "Value", "Difference", "Standard error", "Verdict"], rows)
