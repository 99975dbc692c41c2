"""The page's controls, the models that they describe and the words that its tabs share."""

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.models.affine import AffineModel
from shortrate_core.pricing.yield_curve import peak_maturity
from shortrate_ui import model_controls as shared
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.controls import Choice, Slider, Toggle
from shortrate_ui.palette import AMBER, GREEN, INDIGO
from shortrate_ui.state import State
from shortrate_ui.units import BP, PERCENT, YEARS, pct, years

MODEL = shared.AFFINE_MODEL
R0 = shared.R0.but(label="Short rate today r₀", default=0.03, step=0.0001)
KAPPA = shared.KAPPA.but(default=0.25)
THETA = shared.THETA
SIGMA = shared.SIGMA.but(default=0.02)
SIGMA_CIR = shared.SIGMA_CIR.but(default=0.1)
DYNAMICS = (KAPPA, THETA, SIGMA, SIGMA_CIR)
PARAMETERS = (MODEL, R0, *DYNAMICS)

LAMBDA = shared.LAMBDA.but(default=-0.15, when=lambda s: s.model == "vasicek")
LAMBDA_CIR = shared.LAMBDA.but(
    key="lam_cir",
    default=-0.5,
    low=-3.0,
    high=3.0,
    step=0.05,
    help="In CIR the price of risk is λ√r. At r = 4%, λ = −0.5 acts like −0.1 in Vasicek.",
    when=lambda s: s.model == "cir",
)
LONGEST = Slider("horizon", "Longest maturity", 30.0, 1.0, 200.0, 1.0, YEARS)
MATURITY = Slider("maturity", "Maturity to read off", 10.0, 0.5, 30.0, 0.5, YEARS)
MAP_AXIS = Choice("up", "Up the map", "sigma", {"sigma": "Volatility σ", "kappa": "Speed κ"})
FIT = Toggle("fit", "Zoom in on the curves", False, help="A hump is often only a few bp high.")
MORE = (LONGEST, shared.SEED)

RISK_TABS = ("risk", "split")
SHAPE_COLOURS = {"normal": GREEN, "humped": AMBER, "inverse": INDIGO}
YIELD = Axis("Yield", PERCENT, (0.0, 0.08))


def lam(s: State) -> float:
    """The market price of risk, which is 0 on the tabs that have no control for it."""
    if s.view not in RISK_TABS:
        return 0.0
    return float(s.lam_cir if s.model == "cir" else s.lam)


def pricing_model(s: State) -> AffineModel:
    """The risk-neutral model behind the open tab's yields."""
    model = shared.affine_model(s)
    return model.risk_neutral(lam(s)) if lam(s) else model


def longest(s: State) -> float:
    return float(max(s.horizon, s.maturity) if s.view in (*RISK_TABS, "volatility") else s.horizon)


def maturities(s: State, points: int = 161) -> Array:
    """Closer together at the short end, where curves bend most."""
    return longest(s) * np.linspace(0, 1, points) ** 2


def maturity_axis(s: State) -> Axis:
    return time_axis(longest(s), "Maturity")


def long_yield(model: AffineModel) -> float | None:
    """None where yields have no limit."""
    try:
        return model.long_yield()
    except InputError:
        return None


def is_flat(model: AffineModel) -> bool:
    return bool(model.volatility(model.r0) == 0 and model.drift(model.r0) == 0)


def shape_name(model: AffineModel) -> str:
    return "flat" if is_flat(model) else model.curve_shape()


def gap(size: float) -> str:
    """A difference of rates, which may be far below a basis point."""
    return BP.brief(size, 3)


def digits(difference: float) -> int:
    """The decimal places in percent that tell two rates this far apart from each other."""
    size = 100 * abs(difference)
    return int(np.clip(1 - np.floor(np.log10(size)), 2, 8)) if size > 1e-10 else 2


def shape_sentence(model: AffineModel, horizon: float) -> str:
    """The shape of the whole curve, with what a chart up to `horizon` cannot show."""
    limit, peak = long_yield(model), peak_maturity(model)
    places = 2 if limit is None else digits(limit - model.r0)
    start = pct(model.r0, places)
    if is_flat(model):
        return f"The curve is flat at {start}: the short rate never moves."
    end = "without limit" if limit is None else f"towards the long yield of {pct(limit, places)}"
    if peak is not None:
        where = years(peak) + (", beyond the chart," if peak > horizon else "")
        rise = gap(model.zero_rate(peak) - model.r0)
        return (
            f"The curve is humped: yields start at {start}, rise by {rise} to a peak at {where} "
            f"and then fall {end}."
        )
    shape = model.curve_shape()
    verb = "rise" if shape == "normal" else "fall"
    return f"The curve is {shape}: yields start at {start} and {verb} {end}."


def threshold_equation(s: State) -> str:
    first = r"\theta - \tfrac{3\sigma^2}{4\kappa^2}"
    if s.model == "cir":
        first = r"\tfrac{2\kappa\theta}{h - \kappa}\ln\tfrac{2h}{h + \kappa}"
    root = r",\qquad h = \sqrt{\kappa^2 + 2\sigma^2}" if s.model == "cir" else ""
    return rf"\text{{humped when}}\quad {first} < r_0 < \theta{root}"
