"""The controls of the models that fit today's curve, and the models that they describe."""

from functools import lru_cache

from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.models.cir_plus_plus import CIRPlusPlus
from shortrate_core.models.extended_cir import ExtendedCIR
from shortrate_core.models.hull_white import HoLee, HullWhite
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.model_controls import KAPPA, SIGMA, SIGMA_CIR
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT

FittedModel = HullWhite | ExtendedCIR | CIRPlusPlus | BlackKarasinski

FITTED_NAMES = {
    "ho_lee": "Ho–Lee",
    "hull_white": "Hull–White",
    "extended_cir": "Extended CIR",
    "cir_plus_plus": "CIR++",
    "black_karasinski": "Black–Karasinski",
}
FITTED_EQUATIONS = {
    "ho_lee": r"dr = \eta(t)\,dt + \sigma\,dW",
    "hull_white": r"dr = \kappa(\theta(t) - r)\,dt + \sigma\,dW",
    "extended_cir": r"dr = \kappa(\theta(t) - r)\,dt + \sigma\sqrt{r}\,dW",
    "cir_plus_plus": r"r = x + \varphi(t), \quad dx = \kappa(\theta - x)\,dt + \sigma\sqrt{x}\,dW",
    "black_karasinski": r"d\ln r = \kappa(\theta(t) - \ln r)\,dt + \sigma\,dW",
}

FITTED_MODEL = Choice("model", "Model", "hull_white", FITTED_NAMES)
FITTED_KAPPA = KAPPA.but(default=0.2, high=1.0, when=lambda s: s.model != "ho_lee")
SIGMA_NORMAL = SIGMA.but(
    default=0.01, high=0.03, when=lambda s: s.model in ("ho_lee", "hull_white")
)
SIGMA_ROOT = SIGMA_CIR.but(
    default=0.05, high=0.2, when=lambda s: s.model in ("extended_cir", "cir_plus_plus")
)
SIGMA_LOG = Slider(
    "sigma_log",
    "Volatility σ of ln r",
    0.25,
    0.0,
    0.6,
    0.01,
    PERCENT,
    help="At r = 4%, σ = 25% shakes the rate as much as σ = 1% in Hull–White.",
    when=lambda s: s.model == "black_karasinski",
)
X0 = Slider(
    "x0", "Start x₀", 0.03, 0.0, 0.1, 0.0005, PERCENT, when=lambda s: s.model == "cir_plus_plus"
)
X_THETA = X0.but(key="x_theta", label="Long-run level θ of x")


def fitted_model(s: State) -> FittedModel:
    """The model that the controls above and the curve controls describe."""
    curve = chosen_curve(s)
    match s.model:
        case "ho_lee":
            return HoLee(curve, s.sigma)
        case "hull_white":
            return HullWhite(curve, s.kappa, s.sigma)
        case "cir_plus_plus":
            return CIRPlusPlus(curve, s.x0, s.kappa, s.x_theta, s.sigma_cir)
        case "extended_cir":
            return _first_seen(ExtendedCIR(curve, s.kappa, s.sigma_cir))
    return _first_seen(BlackKarasinski(curve, s.kappa, s.sigma_log))


def fitted_colour(s: State) -> str:
    return MODEL_COLOURS[FITTED_NAMES[s.model]]


@lru_cache(maxsize=32)
def _first_seen(model: FittedModel) -> FittedModel:
    """An equal model that was built earlier, and so has its numerical fit already."""
    return model
