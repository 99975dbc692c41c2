"""The controls that many pages share, so that a parameter has one key and one range everywhere."""

from collections.abc import Sequence

from shortrate_core.checks import InputError
from shortrate_core.models.cir import CIR
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.units import PER_YEAR, PERCENT, YEARS, pct

MODEL_NAMES = {"vasicek": "Vasicek", "cir": "CIR", "ckls": "CKLS"}
EQUATIONS = {
    "vasicek": r"dr = \kappa(\theta - r)\,dt + \sigma\,dW",
    "cir": r"dr = \kappa(\theta - r)\,dt + \sigma\sqrt{r}\,dW",
    "ckls": r"dr = \kappa(\theta - r)\,dt + \sigma r^{\gamma}\,dW",
}

MODEL = Choice("model", "Model", "vasicek", MODEL_NAMES)
AFFINE_MODEL = MODEL.but(options={"vasicek": "Vasicek", "cir": "CIR"})
R0 = Slider("r0", "Starting rate r₀", 0.02, -0.02, 0.2, 0.0005, PERCENT)
KAPPA = Slider("kappa", "Speed of reversion κ", 0.5, 0.0, 3.0, 0.01, PER_YEAR)
THETA = Slider("theta", "Long-run level θ", 0.05, -0.02, 0.2, 0.0005, PERCENT)
SIGMA = Slider(
    "sigma", "Volatility σ", 0.015, 0.0, 0.06, 0.0005, PERCENT, when=lambda s: s.model == "vasicek"
)
SIGMA_CIR = Slider(
    "sigma_cir",
    "Volatility σ",
    0.08,
    0.0,
    0.5,
    0.005,
    help="It multiplies √r. At r = 4%, σ = 0.1 shakes the rate as much as σ = 2% in Vasicek.",
    when=lambda s: s.model == "cir",
)
# The scale of σ changes with γ, so the control holds the volatility at r = θ still instead.
SIGMA_CKLS = SIGMA.but(
    key="sigma_ckls",
    label="Volatility at r = θ",
    help="This is σθ^γ. Holding it still shows what γ alone does.",
    when=lambda s: s.model == "ckls",
)
GAMMA = Slider("gamma", "Elasticity γ", 1.0, 0.0, 2.0, 0.05, when=lambda s: s.model == "ckls")
HORIZON = Slider("horizon", "Horizon", 10.0, 1.0, 50.0, 1.0, YEARS)
SEED = Slider("seed", "Random seed", 1, 1, 999, 1, help="The same seed gives the same picture.")
LAMBDA = Slider(
    "lam",
    "Market price of risk λ",
    0.0,
    -1.0,
    1.0,
    0.01,
    help="Bonds fall when the rate rises, so a positive term premium needs λ below 0.",
)

AFFINE_PARAMETERS = (R0, KAPPA, THETA, SIGMA, SIGMA_CIR)
PARAMETERS = (*AFFINE_PARAMETERS, SIGMA_CKLS, GAMMA)


def require_non_negative(s: State, model_name: str, keys: Sequence[str] = ("r0", "theta")) -> None:
    """Explain, in the page's units, why a model cannot take a negative r₀ or θ."""
    for key in keys:
        symbol, value = {"r0": "r₀", "theta": "θ"}[key], s[key]
        if value < 0:
            raise InputError(
                f"{model_name} has no negative rates, but {symbol} is {pct(value)}. "
                f"Move {symbol} to 0 or above."
            )


def cir_model(s: State) -> CIR:
    require_non_negative(s, "CIR")
    return CIR(s.r0, s.kappa, s.theta, s.sigma_cir)


def affine_model(s: State) -> Vasicek | CIR:
    """The model that AFFINE_MODEL and AFFINE_PARAMETERS describe."""
    return cir_model(s) if s.model == "cir" else Vasicek(s.r0, s.kappa, s.theta, s.sigma)


def chosen_model(s: State) -> Vasicek | CIR | CKLS:
    """The model that MODEL and PARAMETERS describe."""
    return ckls_model(s) if s.model == "ckls" else affine_model(s)


def ckls_model(s: State) -> CKLS:
    if s.gamma > 0:
        require_non_negative(s, "CKLS")
        if s.theta == 0:
            raise InputError("CKLS has no volatility at r = 0, so it needs θ above 0 here.")
    return CKLS(s.r0, s.kappa, s.theta, s.sigma_ckls / s.theta**s.gamma, s.gamma)


def model_colour(s: State) -> str:
    return MODEL_COLOURS[MODEL_NAMES[s.model]]
