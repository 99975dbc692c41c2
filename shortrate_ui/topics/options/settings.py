"""The controls of the options page, and the models and contracts that they describe."""

from functools import lru_cache, partial

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.methods.option_pde import pde_swaption
from shortrate_core.models.base import AffineTermStructure
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.models.cir_plus_plus import CIRPlusPlus
from shortrate_core.models.hull_white import HoLee, HullWhite
from shortrate_core.pricing.swaps import swap_rate
from shortrate_ui import curve_controls, fitted_controls, model_controls
from shortrate_ui.blocks import Buttons, Method
from shortrate_ui.controls import Choice, Control, Slider, Toggle
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.monte_carlo import monte_carlo
from shortrate_ui.units import BP, PERCENT, YEARS, Unit

NAMES = model_controls.MODEL_NAMES | fitted_controls.FITTED_NAMES
TREE_VIEWS = ("tree", "convergence")
PATHS = 4000
# Prices of caps and swaptions are in basis points of the notional.
NOTIONAL = Unit("bp of notional", BP.scale, BP.suffix)


def key(s: State) -> str:
    """The model of the open tab."""
    return str(s.tree_model if s.view in TREE_VIEWS else s.model)


def _only(control: Control, *keys: str) -> Control:
    return control.but(when=lambda s: key(s) in keys)


def _unless(control: Control, *keys: str) -> Control:
    usual = control.when
    return control.but(when=lambda s: key(s) not in keys and (usual is None or usual(s)))


def _models(*keys: str) -> dict[str, str]:
    return {each: NAMES[each] for each in keys}


MODEL = Choice(
    "model",
    "Model",
    "hull_white",
    _models("vasicek", "cir", "ho_lee", "hull_white", "cir_plus_plus"),
)
TREE_MODEL = MODEL.but(key="tree_model", options=_models("hull_white", "black_karasinski"))
KAPPA = _unless(model_controls.KAPPA.but(default=0.1, high=1.0), "ho_lee")
# Two of these show at most.
PARAMETERS = (
    KAPPA,
    _only(fitted_controls.SIGMA_NORMAL, "vasicek", "ho_lee", "hull_white"),
    _only(fitted_controls.SIGMA_ROOT, "cir", "cir_plus_plus"),
    _only(fitted_controls.SIGMA_LOG, "black_karasinski"),
)
CURVE = _unless(curve_controls.CURVE, "vasicek", "cir")
CURVE_DETAILS = tuple(_unless(each, "vasicek", "cir") for each in curve_controls.CURVE_DETAILS)
MORE = (
    *CURVE_DETAILS,
    _only(model_controls.R0.but(default=0.04, high=0.1), "vasicek", "cir"),
    _only(model_controls.THETA.but(default=0.055, high=0.1), "vasicek", "cir"),
    _only(fitted_controls.X0, "cir_plus_plus"),
    _only(fitted_controls.X_THETA, "cir_plus_plus"),
    model_controls.SEED,
)

EXPIRY = Slider("expiry", "Expiry T", 2, 1, 10, 1, YEARS)
TENOR = Slider("tenor", "Life after the expiry", 5, 1, 15, 1, YEARS)
KIND = Choice("kind", "Option", "call", {"call": "Call", "put": "Put"})
MONEYNESS = Slider(
    "moneyness",
    "Strike, as a share of the forward price",
    1.02,
    0.8,
    1.2,
    0.005,
    PERCENT,
    help="The forward price P(0, S)/P(0, T) is what you could lock in today for the bond at T.",
)
SIDE = Choice("side", "Swaption", "payer", {"payer": "Payer", "receiver": "Receiver"})
STRIKE = Slider("strike", "Strike K", 0.045, -0.02, 0.1, 0.0001, PERCENT)
LENGTH = Slider("length", "Last payment", 10, 2, 15, 1, YEARS)
PERIOD = Choice("period", "Period δ", 0.5, {0.25: "3 months", 0.5: "6 months", 1.0: "1 year"})
BASIS = Slider("basis", "Basis b, LIBOR less OIS", 0.002, 0.0, 0.01, 0.0001, BP)
BASIS_SLOPE = Slider("basis_slope", "Yearly change in the basis", 0.0, -0.001, 0.001, 0.0001, BP)
BERMUDAN = Toggle("bermudan", "Exercise every year (Bermudan)", False)

STAGE = Choice("stage", "Stage", 2, {1: "1: build", 2: "2: shift"})
STEPS = Slider("steps", "Number of steps", 6, 2, 40, 1)
DT = Choice("dt", "Step Δt", 1.0, PERIOD.options)
MOMENTS = Choice("moments", "Moments of a step", "exact", {"exact": "Exact", "euler": "Textbook"})
STEP = Slider("step", "Chosen column", 2, 0, 39, 1)
NODE = Slider("node", "Chosen node, from the middle", 1, -39, 39, 1)


def model(s: State) -> AffineTermStructure:
    """The model of a tab that has formulas."""
    if s.model in ("vasicek", "cir"):
        return model_controls.affine_model(s)
    if s.model == "cir_plus_plus":
        return CIRPlusPlus(chosen_curve(s), s.x0, s.kappa, s.x_theta, s.sigma_cir)
    if s.model == "ho_lee":
        return HoLee(chosen_curve(s), s.sigma)
    return HullWhite(chosen_curve(s), s.kappa, s.sigma)


def tree_model(s: State) -> HullWhite | BlackKarasinski:
    if s.tree_model == "hull_white":
        return HullWhite(chosen_curve(s), s.kappa, s.sigma)
    return _black_karasinski(chosen_curve(s), s.kappa, s.sigma_log)


# A model that was built earlier has its numerical fit already.
_black_karasinski = lru_cache(maxsize=16)(BlackKarasinski)


def name(s: State) -> str:
    return NAMES[key(s)]


def colour(s: State) -> str:
    return MODEL_COLOURS[name(s)]


def gaussian(s: State) -> bool:
    """Whether the rate is normal. Without volatility, CIR counts too."""
    return s.model not in ("cir", "cir_plus_plus") or s.sigma_cir == 0


def swap_dates(s: State) -> Array:
    """The expiry, and then a payment each year."""
    return s.expiry + np.arange(s.tenor + 1.0)


def at_the_money(s: State, source: object, dates: Array) -> Buttons:
    """A button that moves the strike to the forward swap rate."""
    rate = round(swap_rate(source, dates), 4)
    usable = STRIKE.low <= rate <= STRIKE.high and rate != s.strike
    return Buttons({"Strike at the forward swap rate": {"strike": rate} if usable else None})


# An option worth under 0.02 bp may pay on no path at all.
simulated = partial(monte_carlo, tolerance=2e-6)


def on_grid(
    model: AffineTermStructure,
    side: str,
    strike: float,
    dates: Array,
    *,
    bermudan: bool = False,
    scale: float = 1.0,
) -> list[Method]:
    """A swaption by the pricing equation. Without volatility a grid only blurs the payoff."""
    if model.variance(dates[0]) == 0:
        return []
    price = scale * pde_swaption(model, side, strike, dates, bermudan=bermudan, halvings=2)[0]
    coarse = "The grid is too coarse for rates that spread this far, or this little."
    return [Method("Pricing equation on a grid", price, None, 5e-6 + 1e-3 * price, coarse)]
