"""The page's controls, and the models and numbers that they describe."""

from shortrate_core.checks import InputError
from shortrate_core.models.affine import Affine, AffineModel
from shortrate_ui import model_controls as shared
from shortrate_ui.blocks import Table
from shortrate_ui.controls import Choice, Slider, Toggle
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, YEARS, pct, tex

NAMES = {"vasicek": "Vasicek", "cir": "CIR", "ho-lee": "Ho–Lee", "affine": "Affine"}


def shown_model(s: State) -> str:
    """The tabs after the first two each have a model of their own."""
    return {"variance": "vasicek", "gamma": "cir", "failure": "proportional"}.get(s.view, s.model)


def _shows(s: State, *models: str) -> bool:
    return shown_model(s) in models


MODEL = Choice("model", "Model", "vasicek", NAMES | {"affine": "Four-parameter affine"})
NOTATION = Choice(
    "notation",
    "Notation",
    "kappa-theta",
    {
        "kappa-theta": "κ(θ − r), in τ = T − t",
        "k-theta": "k(θ − r)",
        "lambda-mu": "λ(μ − r)",
        "eta-gamma": "η − γr, P = exp(A − Br)",
        "a-b": "a − br, P = exp(−A − Br)",
    },
    help="Books write the same drift and the same price with different letters and signs.",
)
RISK = Toggle("risk", "With a market price of risk", True)
R0 = shared.R0
KAPPA = shared.KAPPA.but(default=0.3, when=lambda s: not _shows(s, "ho-lee"))
THETA = shared.THETA.but(when=lambda s: not _shows(s, "ho-lee"))
DRIFT = Slider(
    "drift",
    "Drift θ, per year",
    0.002,
    -0.01,
    0.01,
    0.0001,
    PERCENT,
    help="The steps allow any θ(t). The numbers hold it constant.",
    when=lambda s: _shows(s, "ho-lee"),
)
SIGMA = shared.SIGMA.but(when=lambda s: _shows(s, "vasicek", "ho-lee"))
SIGMA_CIR = shared.SIGMA_CIR.but(when=lambda s: _shows(s, "cir"))
ALPHA = Slider(
    "alpha", "Slope of the variance α", 0.004, 0.0, 0.1, 0.001, when=lambda s: _shows(s, "affine")
)
BETA = Slider(
    "beta", "Variance at r = 0, β", 0.0001, 0.0, 0.003, 0.00005, when=lambda s: _shows(s, "affine")
)
LAMBDA = shared.LAMBDA.but(default=-0.1, when=lambda s: s.risk)
MATURITY = Slider("maturity", "Time to maturity τ", 10.0, 0.5, 30.0, 0.5, YEARS)
PARAMETERS = (KAPPA, THETA, DRIFT, SIGMA, SIGMA_CIR, ALPHA, BETA, LAMBDA)

SIGMA_PROPORTIONAL = Slider(
    "sigma_r",
    "Volatility σ",
    0.3,
    0.0,
    1.0,
    0.01,
    help="It multiplies r. At r = 5%, σ = 0.3 shakes the rate as much as σ = 1.5% in Vasicek.",
)
TIME = Slider("time", "Time t", 2.0, 0.25, 20.0, 0.25, YEARS)

STEP = Slider("step", "Step", 1, 1, 11, 1, when=lambda s: not s.all)
ALL = Toggle("all", "Show all steps at once", False)
# The shorter derivations stand under their charts, and start fully shown.
FAILURE_STEPS = Slider("failure_steps", "Steps shown below", 6, 1, 6, 1)
VARIANCE_STEPS = FAILURE_STEPS.but(key="variance_steps")
GAMMA_STEPS = FAILURE_STEPS.but(key="gamma_steps")


def risk_price(s: State) -> float:
    return s.lam if s.risk else 0.0


def symbol_values(s: State) -> dict[str, float]:
    """The numbers for the symbols of the chosen model's derivation."""
    reverting = {"kappa": s.kappa, "theta": s.theta}
    own = {
        "vasicek": reverting | {"sigma": s.sigma},
        "cir": reverting | {"sigma": s.sigma_cir},
        "ho-lee": {"theta": s.drift, "sigma": s.sigma},
        "affine": reverting | {"alpha": s.alpha, "beta": s.beta},
    }
    return own[s.model] | {"lambda": risk_price(s)}


def pricing_model(s: State) -> AffineModel:
    """The core's risk-neutral model, which knows nothing of the derivation."""
    lam = risk_price(s)
    if s.model in ("vasicek", "cir"):
        return shared.affine_model(s).risk_neutral(lam)
    if s.model == "ho-lee":
        return Affine(s.r0, s.drift - lam * s.sigma, 0.0, 0.0, s.sigma**2)
    if s.alpha > 0:
        floor = 0.0 - s.beta / s.alpha
        for symbol, value in (("r₀", s.r0), ("θ", s.theta)):
            if value < floor:
                raise InputError(
                    f"The variance αr + β is negative below r = {pct(floor)}, but {symbol} is "
                    f"{pct(value)}. Raise {symbol} or β."
                )
    return Affine(s.r0, s.kappa * s.theta - lam * s.beta, s.kappa + lam * s.alpha, s.alpha, s.beta)


def affine_letters(s: State) -> Table:
    """The four-parameter model's drift in each notation. All share the variance αr + β."""
    speed, mean, push = tex(s.kappa), tex(s.theta), tex(s.kappa * s.theta)
    drifts = {
        r"\kappa(\theta - r)": rf"\kappa = {speed},\ \theta = {mean}",
        r"k(\theta - r)": rf"k = {speed},\ \theta = {mean}",
        r"\lambda(\mu - r)": rf"\lambda = {speed},\ \mu = {mean}",
        r"\eta - \gamma r": rf"\eta = {push},\ \gamma = {speed}",
        "a - br": rf"a = {push},\ b = {speed}",
    }
    spread = rf"\alpha = {tex(s.alpha)},\ \beta = {tex(s.beta)}"
    rows = [[f"${drift}$", f"${values}$", f"${spread}$"] for drift, values in drifts.items()]
    return Table(["Drift written as", "Your parameters", r"Variance $\alpha r + \beta$"], rows)
