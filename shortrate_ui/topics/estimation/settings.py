"""The page's controls."""

from shortrate_ui import curve_controls, file_controls
from shortrate_ui import model_controls as shared
from shortrate_ui.controls import Choice, Controls, Slider, TextBox, Toggle
from shortrate_ui.histories import PERIOD_FORMS
from shortrate_ui.units import YEARS

WHOLE = {"start": "", "end": "", "without": False}

MODEL = shared.MODEL
DATA = Choice(
    "data",
    "History",
    "1M",
    {
        "1M": "US 1-month rate, 1946–91",
        "3M": "US 3-month rate, 1946–91",
        "bill": "US bills, quarterly, 1959–2009",
        "file": "Your file",
    },
)
_DATE = f"Write {PERIOD_FORMS}. Leave it empty for no limit."
START = TextBox("start", "From (year or year-month)", "", 24, help=_DATE)
END = TextBox("end", "To (year or year-month)", "", 24, help=_DATE)
WITHOUT = Toggle(
    "without",
    "Leave out 1979–82",
    False,
    help="From October 1979 to September 1982 the Federal Reserve steered bank reserves instead "
    "of the rate, and let the rate swing.",
)
STEP = Choice(
    "per_year",
    "Step between rows",
    0,
    {
        0: "From the dates",
        365: "A calendar day, 1/365",
        252: "A trading day, 1/252",
        52: "A week",
        12: "A month",
        4: "A quarter",
        1: "A year",
    },
    when=lambda s: s.data == "file",
)
GAPS = Choice(
    "gaps",
    "A move across a gap",
    "skip",
    {"skip": "Is left out", "join": "Is one step"},
    when=lambda s: s.data == "file",
)
FILE = file_controls.FILE.but(sets={"data": "file", "per_year": 0, "gaps": "skip", **WHOLE})
FILE_TAB: Controls = [FILE, *file_controls.FILE_CONTROLS[1:], STEP]
SAMPLE = (DATA, START, END, WITHOUT)
MORE: Controls = [*file_controls.FILE_COLUMN, STEP, GAPS]

TESTED = Choice(
    "tested",
    "Restriction to test",
    "Vasicek",
    {name: name for name in ("Vasicek", "CIR", "Brennan–Schwartz", "CIR VR", "CEV")},
)

KAPPA = shared.KAPPA.but(label="True speed of reversion κ", default=0.2, low=0.05, high=2.0)
SPAN = Slider("span", "Span of each history", 10.0, 5.0, 50.0, 1.0, YEARS)
HISTORIES = Choice("histories", "Histories", 1000, {n: f"{n:,}" for n in (250, 1000, 4000)})
SEED = shared.SEED

DAY = Choice(
    "day",
    "Curve to fit",
    "last",
    {"last": "Of the last day", "other": "Another"},
    help="The zero curve on the last day of the window, or any curve that the other pages take.",
)
COMPOUNDING = Choice(
    "compounding",
    "Compounding in the file",
    "usual",
    {"usual": "The usual for its kind", "annual": "Yearly", "semiannual": "Twice a year"},
    help="The usual is coupons twice a year for par yields, and otherwise continuous.",
    when=lambda s: s.data == "file" and s.day == "last",
)
CURVE = curve_controls.CURVE.but(when=lambda s: s.day == "other")
CURVE_DETAILS = curve_controls.CURVE_DETAILS
