"""What a reader was told, what it understood, and what it has to ask."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from shortrate_core.checks import InputError, count, one_of

# The fixed answers to each choice, with the words for them.
OPTIONS: Mapping[str, Mapping[str, str]] = {
    "unit": {"percent": "Percent", "decimal": "Decimals", "bp": "Basis points"},
    "period": {
        "year": "A year",
        "quarter": "A quarter",
        "month": "A month",
        "week": "A week",
        "day": "A day",
    },
    "kind": {"par": "Par yields", "zero": "Zero rates", "forward": "Forward rates"},
    "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "day_zero": {
        "1900": "1900, as in spreadsheets",
        "1960": "1960, as in SAS and Stata",
        "1970": "1970, as in R",
    },
    "curve_columns": {"all": "All with a maturity", "alike": "Only those named alike"},
    "decimal": {".": "Point", ",": "Comma"},
    "separator": {"\t": "Tab", ";": "Semicolon", "|": "Bar", ",": "Comma", " ": "Spaces"},
    "maturity_unit": {
        "years": "Years",
        "months": "Months",
        "days": "Days",
        "business days": "Business days",
    },
    "duplicates": {"last": "Keep the last", "first": "Keep the first", "mean": "Average them"},
    "rows": {"expiry": "Rows are expiries", "tenor": "Rows are swap lengths"},
}


@dataclass(frozen=True)
class Choices:
    """Overrides for a reader. None leaves the choice to the reader.

    Sheets and columns are given by name. `header_row` counts from 1, and 0 means no headings.
    """

    sheet: str | int | None = None
    column: str | None = None
    date_column: str | None = None
    maturity_column: str | None = None
    series_column: str | None = None
    value_column: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    duplicates: str | None = None
    unit: str | None = None
    period: str | None = None
    maturity_unit: str | None = None
    kind: str | None = None
    rows: str | None = None
    day_zero: str | None = None
    curve_columns: str | None = None

    @classmethod
    def of(cls, **given: Any) -> "Choices":
        for name, value in given.items():
            one_of("An option", name, [f.name for f in fields(cls)])
            if value is not None and name in OPTIONS:
                one_of(name, value, OPTIONS[name])
        if given.get("header_row") is not None:
            given["header_row"] = count("header_row", given["header_row"], at_least=0, at_most=9999)
        return cls(**given)


@dataclass(frozen=True)
class Question:
    """A choice that the file does not settle. Read again with `option` set to an answer."""

    option: str
    text: str
    answers: Mapping[str, str]
    assumed: str


@dataclass(frozen=True)
class Skipped:
    """Rows left out for one reason, numbered from 1, with the text of the first.

    A `fault` is a row that seems to hold data, unlike a title or a marked gap.
    """

    reason: str
    rows: Sequence[int]
    example: str
    fault: bool = False


@dataclass
class Report:
    """`found` is what was understood, by topic. `offered` lists the names that an option takes."""

    found: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    offered: dict[str, list[str]] = field(default_factory=dict)

    def ask(self, option: str, text: str, assumed: str, among: Sequence[str] | None = None) -> None:
        words = OPTIONS.get(option, {})
        answers = {answer: words.get(answer, answer) for answer in among or words}
        if all(question.option != option for question in self.questions):
            self.questions.append(Question(option, text, answers, assumed))

    def skip(
        self,
        reason: str,
        indices: Sequence[int],
        rows: Sequence[Sequence[str]],
        fault: bool = False,
    ) -> None:
        if len(indices):
            example = short(" | ".join(cell for cell in rows[indices[0]] if cell))
            self.skipped.append(Skipped(reason, [int(i) + 1 for i in indices], example, fault))

    @property
    def notes(self) -> list[str]:
        """Everything that was assumed, as sentences. Open questions come first."""
        return [
            *(f"Ambiguous: {q.text} Assumed {q.option}={q.assumed!r}." for q in self.questions),
            *(f"{topic}: {text}." for topic, text in self.found.items()),
            *self.remarks,
            *(f"Skipped {len(s.rows):,} from row {s.rows[0]}: {s.reason}." for s in self.skipped),
        ]


@dataclass(frozen=True, eq=False)
class Reading:
    """What every reader returns beside the numbers."""

    report: Report = field(kw_only=True, repr=False)

    @property
    def notes(self) -> list[str]:
        return self.report.notes

    @property
    def questions(self) -> list[Question]:
        return self.report.questions

    @property
    def skipped(self) -> list[Skipped]:
        return self.report.skipped


class NoTable(InputError):
    """A sheet does not hold the shape of table that was looked for."""


def short(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def named(what: str, name: object, names: Sequence[str]) -> int:
    """The position of a name that the caller chose, ignoring case and spacing if need be."""
    if name in names:
        return names.index(name)
    loose = ["".join(n.split()).casefold() for n in names]
    if (wanted := "".join(str(name).split()).casefold()) in loose:
        return loose.index(wanted)
    listed = ", ".join(f"“{short(n, 30)}”" for n in names[:12]) + " …" * (len(names) > 12)
    raise InputError(f"The file has no {what} “{short(str(name))}”. Choose from {listed}.")
