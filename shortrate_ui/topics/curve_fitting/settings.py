"""The controls of the curve-fitting page, and the models that they describe."""

from dataclasses import replace
from functools import lru_cache

from shortrate_core.checks import Array
from shortrate_core.curve import Curve
from shortrate_core.fitting.best_fit import BestFit, best_fit
from shortrate_core.fitting.volatility_shape import HumpedVolatility, fit_volatility_shape
from shortrate_core.models.cir import CIR
from shortrate_core.models.extended_cir import ExtendedCIR
from shortrate_core.models.extended_vasicek import ExtendedVasicek
from shortrate_core.models.hull_white import HoLee, HullWhite
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui import curve_controls, fitted_controls
from shortrate_ui.axes import Axis
from shortrate_ui.controls import Choice, Control, Slider, Toggle
from shortrate_ui.curve_controls import chosen_curve, curve_quotes
from shortrate_ui.fitted_controls import FITTED_NAMES, FittedModel, fitted_model
from shortrate_ui.state import State
from shortrate_ui.units import PER_YEAR, PERCENT, YEARS

HORIZON = 30.0
# The future date that takeaways and cross-checks look at, and the maturity of the checked bond.
DATE, BOND = 5.0, 10.0
TIME = Axis("Time t", YEARS, (0, HORIZON), fixed=True)
MATURITY = replace(TIME, name="Maturity T")


def _also_in(control: Control, *views: str) -> Control:
    """The control on tabs that have no choice of model, and that use it in any case."""
    usual = control.when
    return control.but(when=lambda s: s.view in views or usual is None or usual(s))


CURVE = curve_controls.CURVE.but(default="uneven")
INTERPOLATION = _also_in(curve_controls.INTERPOLATION, "interpolation")
TABLE = curve_controls.CURVE_TABLE
KAPPA = _also_in(fitted_controls.FITTED_KAPPA, "interpolation")
SIGMA = _also_in(fitted_controls.SIGMA_NORMAL, "best", "hjm", "interpolation")
SIGMA_ROOT = _also_in(fitted_controls.SIGMA_ROOT, "best").but(label="Volatility σ of CIR")
FITTED = (
    CURVE,
    fitted_controls.FITTED_MODEL,
    KAPPA,
    SIGMA,
    SIGMA_ROOT,
    fitted_controls.SIGMA_LOG,
    fitted_controls.X0,
    fitted_controls.X_THETA,
)
FREE_SIGMA = Toggle(
    "free_sigma", "Fit σ too", False, help="The fit then ignores the two volatility sliders."
)
PATHS = Choice(
    "paths", "Number of paths", 2000, {n: f"{n:,}" for n in (100, 500, 2000, 10_000)}, ordered=True
)
NO_GAP = Toggle(
    "no_gap",
    "Centre the paths on the forward curve",
    False,
    help="A common slip: taking the forward rate as the expected short rate.",
)
FAMILY = Choice(
    "family", "Model", "vasicek", {"vasicek": "Extended Vasicek", "cir": "Extended CIR"}
)
FIT_SIGMA = Toggle("fit_sigma", "Fit σ(t) as well as κ(t)", True)
LEVEL = Slider("vol", "Volatility of the short rate", 0.008, 0.002, 0.015, 0.0005, PERCENT)
HUMP = Slider("hump", "Height of the hump", 0.6, 0.0, 1.0, 0.05)
PLACE = Slider(
    "place",
    "Place of the hump",
    2.0,
    1.5,
    5.0,
    0.25,
    YEARS,
    help="The decay brings the peak a little nearer.",
)
DECAY = Slider("decay", "Decay with maturity", 0.05, 0.0, 0.2, 0.01, PER_YEAR)


def rate_axis(name: str, around: Array, margin: float = 0.005) -> Axis:
    """An axis that depends on today's curve alone, in steps of half a percentage point."""
    low, high = (around.min() - margin) // 0.005, -((-around.max() - margin) // 0.005)
    return Axis(name, PERCENT, (0.005 * low, 0.005 * high))


def best(s: State, family: str) -> BestFit:
    sigma = None if s.free_sigma else s.sigma_cir if family == "cir" else s.sigma
    return _best(chosen_curve(s), curve_quotes(s)[0], family, sigma)


@lru_cache(maxsize=16)
def _best(curve: Curve, times: tuple[float, ...], family: str, sigma: float | None) -> BestFit:
    return best_fit(curve, times, family, sigma=sigma)


def market_volatility(s: State) -> HumpedVolatility:
    return HumpedVolatility(s.vol, s.hump, s.place, s.decay)


def extended(s: State) -> ExtendedVasicek | ExtendedCIR:
    return _extended(chosen_curve(s), market_volatility(s), s.family, s.fit_sigma)


@lru_cache(maxsize=16)
def _extended(
    curve: Curve, market: HumpedVolatility, family: str, fit_sigma: bool
) -> ExtendedVasicek | ExtendedCIR:
    return fit_volatility_shape(curve, market, family, fit_sigma=fit_sigma)


def interpolated(s: State, method: str) -> HullWhite:
    return HullWhite(
        Curve.from_zero_rates(*curve_quotes(s), interpolation=method), s.kappa, s.sigma
    )


def tab_model(s: State) -> tuple[str, FittedModel | ExtendedVasicek | Vasicek | CIR]:
    """The name and the model of the open tab."""
    match s.view:
        case "best":
            return "the best Vasicek fit", best(s, "vasicek").model
        case "hjm":
            return "Ho–Lee", HoLee(chosen_curve(s), s.sigma)
        case "volatility":
            return FAMILY.options[s.family], extended(s)
        case "interpolation":
            return "Hull–White", interpolated(s, s.interpolation)
    return FITTED_NAMES[s.model], fitted_model(s)
