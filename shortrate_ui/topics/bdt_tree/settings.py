"""The controls of the BDT page, and the tree that they describe."""

from dataclasses import dataclass
from functools import lru_cache

from shortrate_core.checks import InputError
from shortrate_core.methods.bdt import BDTFitError, BDTTree, bdt_from_rate_vols, bdt_from_yield_vols
from shortrate_core.methods.bdt_analysis import Repricing, reprice
from shortrate_core.methods.bdt_inputs import StepInputs, inputs_by_step, inputs_from_curve
from shortrate_ui.blocks import Block, Buttons, Notice
from shortrate_ui.controls import Choice, Column, Control, EditableTable, Slider
from shortrate_ui.curve_controls import CURVE, CURVE_DETAILS, chosen_curve
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, YEARS, num, plain

MAX_STEPS = 360
THREE_YEARS = ((1, 0.10, None), (2, 0.11, 0.19), (3, 0.12, 0.18))
FIVE_YEARS = (*THREE_YEARS, (4, 0.125, 0.17), (5, 0.13, 0.16))
THIRTY_YEARS = (
    (1, 0.035, 0.20),
    (5, 0.041, 0.18),
    (10, 0.045, 0.155),
    (20, 0.048, 0.12),
    (30, 0.049, 0.10),
)


def _with_curve(control: Control) -> Control:
    also = control.when or (lambda s: True)
    return control.but(when=lambda s: s.source == "curve" and also(s))


QUOTES = EditableTable(
    "quotes",
    "Zero yields and volatilities",
    THREE_YEARS,
    (
        Column("Years", 0.01, 100),
        Column("Yield", -0.1, 1, PERCENT),
        Column("Vol.", 0, 5, PERCENT),
    ),
    max_rows=60,
    help="Each row has a maturity, its annually compounded zero yield, and a volatility. "
    "Skipped maturities and empty cells are interpolated, and the volatility is flat beyond "
    "its quotes. The first step's yield is known today, so it needs no volatility.",
)
KIND = Choice(
    "vols",
    "The volatilities are of",
    "yield",
    {"yield": "Yields", "rate": "Short rates"},
    help="Yields: how far the yield of that row's zero moves over the first step. Short rates: "
    "σ of the one-step rate that ends at that row's maturity, as caplets quote it.",
)
PER_YEAR = Choice("per_year", "Steps a year", 1, {n: str(n) for n in (1, 2, 4, 12)})
SOURCE = Choice(
    "source",
    "Take the yields from",
    "table",
    {"table": "Table", "curve": "A curve"},
    help="With a curve, the table gives only the volatilities.",
)
HORIZON = Slider("horizon", "Length of the tree", 10, 2, 30, 1, YEARS)
CURVE_CHOICE = [_with_curve(CURVE), _with_curve(HORIZON)]
CURVE_MORE = [_with_curve(control) for control in CURVE_DETAILS]
INPUTS = [QUOTES, KIND, PER_YEAR, SOURCE, *CURVE_CHOICE]

STEP = Slider("step", "Chosen step", 2, 0, MAX_STEPS, 1, help="Past the end means the last step.")
NODE = Slider(
    "node", "Chosen node", 1, 0, MAX_STEPS, 1, help="Up moves so far. Too many means the top node."
)

EXAMPLES = {
    "3 years": {"quotes": THREE_YEARS, "per_year": 1, "step": 2, "node": 1},
    "5 years": {"quotes": FIVE_YEARS, "per_year": 1, "step": 4, "node": 2},
    "30 years in 360 steps": {"quotes": THIRTY_YEARS, "per_year": 12, "step": 180, "node": 90},
}
LOAD_EXAMPLE: list[Block] = [
    "**Load a table** of stylised quotes:",
    Buttons({name: example | {"source": "table"} for name, example in EXAMPLES.items()}),
]


@dataclass(frozen=True, eq=False)
class Fit:
    """The steps that fitted, and the reason if the next one did not."""

    inputs: StepInputs
    tree: BDTTree
    failure: str

    @property
    def notices(self) -> list[Block]:
        if not self.failure:
            return []
        kept = f"The tree is kept up to year {num(self.tree.steps * self.tree.dt)}."
        return [Notice(f"{plain(self.failure)} **{kept}**", "warning")]

    def chart_height(self, usual: int) -> int:
        """A notice takes its room from the chart."""
        return usual - 90 * bool(self.failure)


def quoted(s: State, column: int) -> tuple[list[float], list[float]]:
    """The maturities that have a yield (column 1) or a volatility (2), ascending, and those."""
    found: dict[float, float] = {}
    for number, row in enumerate(s.quotes, 1):
        if row[column] is None:
            continue
        if row[0] is None:
            raise InputError(f"Row {number} of the table has no maturity. Fill in its years.")
        if row[0] in found:
            raise InputError(f"The table has the {num(row[0])}-year maturity twice. Change one.")
        found[row[0]] = row[column]
    if not found:
        missing = "yield" if column == 1 else "volatility"
        raise InputError(f"The table has no {missing}. Give at least one, or press Reset.")
    return sorted(found), [found[maturity] for maturity in sorted(found)]


def step_inputs(s: State) -> StepInputs:
    dt = 1 / s.per_year
    if s.source == "curve":
        return inputs_from_curve(chosen_curve(s), s.horizon, *quoted(s, 2), dt, MAX_STEPS)
    return inputs_by_step(*quoted(s, 1), *quoted(s, 2), dt, MAX_STEPS)


def fitted(s: State) -> Fit:
    """The tree, with at least one step."""
    inputs = step_inputs(s)
    tree, failure = _fit(s.vols, tuple(inputs.yields), tuple(inputs.vols), 1 / s.per_year)
    if not tree.steps:
        raise InputError(failure)
    return Fit(inputs, tree, failure)


@lru_cache(maxsize=16)
def _fit(
    kind: str, yields: tuple[float, ...], vols: tuple[float, ...], dt: float
) -> tuple[BDTTree, str]:
    fit = bdt_from_yield_vols if kind == "yield" else bdt_from_rate_vols
    try:
        return fit(yields, vols, dt), ""
    except BDTFitError as error:
        return error.tree, str(error)


@lru_cache(maxsize=16)
def repriced(tree: BDTTree) -> Repricing:
    return reprice(tree)


def chosen_node(s: State, last_step: int) -> tuple[int, int]:
    step = min(s.step, last_step)
    return step, min(s.node, step)
