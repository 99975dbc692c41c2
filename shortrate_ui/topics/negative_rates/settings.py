"""The controls of the negative-rates page, and the models that they describe."""

from collections.abc import Callable

from shortrate_core.models.hull_white import HullWhite
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui import curve_controls
from shortrate_ui import model_controls as shared
from shortrate_ui.axes import Axis
from shortrate_ui.controls import Choice, Control, Slider
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, YEARS, chance

NAMES = {"vasicek": "Vasicek", "hull_white": "Hull–White"}


def shows_cir(s: State) -> bool:
    return s.view in ("cir", "feller")


def fitted(s: State) -> bool:
    return s.model == "hull_white" and not shows_cir(s)


def _only(control: Control, condition: Callable[[State], bool]) -> Control:
    return control.but(when=lambda s: condition(s) and (not control.when or control.when(s)))


MODEL = Choice("model", "Model", "vasicek", NAMES)
CURVE = _only(curve_controls.CURVE.but(default="1999"), fitted)
CURVE_DETAILS = tuple(_only(control, fitted) for control in curve_controls.CURVE_DETAILS)
R0 = _only(shared.R0.but(default=0.01), lambda s: not fitted(s))
THETA = _only(shared.THETA.but(default=0.03), lambda s: not fitted(s))
KAPPA = shared.KAPPA.but(default=0.3)
SIGMA = shared.SIGMA.but(default=0.02, when=None)
SIGMA_CIR = shared.SIGMA_CIR.but(default=0.1, when=None)
DATE = Slider("t", "Date t", 3.0, 0.25, 30.0, 0.25, YEARS)
HORIZON = shared.HORIZON.but(default=15.0, help="The charts run to this date, or to t if later.")
MEASURE = Choice(
    "measure",
    "Chance of a negative rate",
    "date",
    {"date": "On date t", "worst": "On the worst date", "limit": "In the long run"},
)

GAUSSIAN = (MODEL, CURVE, R0, KAPPA, THETA, SIGMA, DATE)
SQUARE_ROOT = (R0, KAPPA, THETA, SIGMA_CIR, DATE)


def gaussian_model(s: State) -> Vasicek | HullWhite:
    if fitted(s):
        return HullWhite(curve_controls.chosen_curve(s), s.kappa, s.sigma)
    return Vasicek(s.r0, s.kappa, s.theta, s.sigma)


def colour(s: State) -> str:
    return MODEL_COLOURS[NAMES[s.model]]


def last_date(s: State) -> float:
    return float(max(s.horizon, s.t))


def chance_axis(name: str, top: float = 1.0) -> Axis:
    return Axis(name, PERCENT, (-0.02 * top, 1.08 * top), fixed=True)


def odds(probability: float, uncertain: bool) -> str:
    """A chance in words. An uncertain event is not shown as 0% or 100% where a float rounds so."""
    return chance(min(max(probability, 1e-12), 1 - 1e-12) if uncertain else probability)
