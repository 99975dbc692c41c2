"""Two typed formulas, a control for each of their parameters, and the model that they make."""

import math
from dataclasses import dataclass
from functools import lru_cache

from shortrate_core import InputError
from shortrate_core.formula import Formula, FormulaError, parse
from shortrate_core.formula.latex import factor_latex, name_text
from shortrate_core.formula.parser import MAX_LENGTH
from shortrate_core.formula.sizes import Suggestion, suggest
from shortrate_core.models.formula_model import FormulaModel
from shortrate_ui import model_controls
from shortrate_ui.blocks import Buttons, Settings
from shortrate_ui.controls import Control, Controls, Dynamic, Slider, TextBox, Toggle
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, PLAIN

MAX_PARAMETERS = 10
MAX_OPERATIONS = 40
_LARGEST = 1e7


@dataclass(frozen=True)
class Preset:
    drift: str
    volatility: str
    values: dict[str, float]

    @property
    def settings(self) -> Settings:
        values = {key(name): value for name, value in self.values.items()}
        return {"drift": self.drift, "volatility": self.volatility, "r0": R0.default, **values}


OPENING = Preset("kappa*(theta - r)", "sigma*r^1.5", {"kappa": 0.5, "theta": 0.05, "sigma": 1.2})
PRESETS = {
    "Merton": Preset("mu", "sigma", {"mu": 0.002, "sigma": 0.01}),
    "Dothan": Preset("mu*r", "sigma*r", {"mu": 0.0, "sigma": 0.3}),
    "Brennan–Schwartz": Preset(OPENING.drift, "sigma*r", OPENING.values | {"sigma": 0.3}),
    "3/2": Preset("kappa*r*(theta - r)", OPENING.volatility, OPENING.values | {"kappa": 10.0}),
    "Two wells": Preset(
        "k*(a - r)*(b - r)*(c - r)",
        "sigma",
        {"k": 500.0, "a": 0.02, "b": 0.05, "c": 0.08, "sigma": 0.01},
    ),
}

_TYPING = "Use r for the rate as a decimal and t for the time in years. Other names get sliders."
# A box takes more than a formula may have, so that a long paste is refused and not cut short.
DRIFT = TextBox("drift", "Drift", OPENING.drift, 2 * MAX_LENGTH, help=_TYPING)
VOLATILITY = TextBox("volatility", "Volatility", OPENING.volatility, 2 * MAX_LENGTH, help=_TYPING)
R0 = model_controls.R0.but(default=0.04)
HORIZON = model_controls.HORIZON.but(high=30.0)
WIDE = Toggle("wide", "Wider sliders", False, help="Ten times the range, with both signs.")


def key(name: str) -> str:
    """A parameter's key in links. The prefix keeps it apart from the page's own."""
    return f"p_{name}"


@lru_cache(maxsize=256)
def _read(label: str, text: str) -> Formula:
    try:
        return parse(text)
    except FormulaError as error:
        raise InputError(f"{label}: {error}") from None


def suggestions(s: State) -> dict[str, Suggestion]:
    """Each parameter's default. A formula that a preset has keeps the preset's values."""
    return _suggestions(s.drift, s.volatility)


@lru_cache(maxsize=256)
def _suggestions(drift: str, volatility: str) -> dict[str, Suggestion]:
    typed = _read(DRIFT.label, drift), _read(VOLATILITY.label, volatility)
    if (operations := sum(formula.operations for formula in typed)) > MAX_OPERATIONS:
        raise InputError(
            f"The formulas have {operations} operators and functions between them. "
            f"Simplify them to {MAX_OPERATIONS} or fewer."
        )
    given: dict[str, float] = {}
    for preset in (OPENING, *PRESETS.values()):
        for formula, text in zip(typed, (preset.drift, preset.volatility), strict=True):
            if formula == parse(text):
                given |= {n: v for n, v in preset.values.items() if n in formula.names}
    found = suggest(*typed, given)
    if len(found) > MAX_PARAMETERS:
        raise InputError(
            f"The formulas have {len(found)} parameters, and the page has room for "
            f"{MAX_PARAMETERS}. Put numbers in place of some."
        )
    return found


def _sliders(s: State) -> list[Control]:
    try:
        return [_slider(s, name, suggestion) for name, suggestion in suggestions(s).items()]
    except InputError:
        return []


def _slider(s: State, name: str, suggestion: Suggestion) -> Slider:
    """Any value is read from a link, and the range that is drawn then grows to hold it."""
    default, unit = suggestion.value, PERCENT if suggestion.role == "rate" else PLAIN
    label = f"Parameter {name_text(name)}"
    if key(name) not in s.controls:
        return Slider(key(name), label, default, -_LARGEST, _LARGEST, 0.01, unit)
    reach = {"rate": 0.2, "power": 3.0}.get(suggestion.role) or 4 * abs(default) or 0.2
    value = s[key(name)]
    signed = suggestion.role != "power" and name in _read(DRIFT.label, s.drift).names
    low, high = (-10 * reach, 10 * reach) if s.wide else (-reach / 2 * signed, reach)
    step = 10.0 ** math.floor(math.log10(reach / 100))
    low = min(low, -reach if default < 0 else 0.0, value)
    low, high = math.floor(low / step + 1e-9), math.ceil(max(high, value) / step - 1e-9)
    ends = min(low * step, value), max(high * step, value)
    return Slider(key(name), label, default, *ends, step, unit)


CONTROLS: Controls = [DRIFT, VOLATILITY, Dynamic(_sliders), R0]
MORE = [HORIZON, model_controls.SEED, WIDE]
PRESET_BUTTONS = Buttons({name: preset.settings for name, preset in PRESETS.items()})


def model(s: State) -> FormulaModel:
    values = {name: s[key(name)] for name in suggestions(s)}
    return FormulaModel(s.drift, s.volatility, s.r0, values, s.horizon)


def equation(typed: FormulaModel) -> str:
    drift, volatility = typed.formulas
    return rf"dr = {factor_latex(drift.tree)}\,dt + {factor_latex(volatility.tree)}\,dW"
