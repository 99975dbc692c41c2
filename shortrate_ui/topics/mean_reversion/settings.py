"""The controls of the mean-reversion page, and the models that they describe."""

import math

from shortrate_core.checks import InputError
from shortrate_core.models.affine import AffineModel
from shortrate_core.models.cir import CIR
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.squared_ou import SquaredOU
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui import model_controls as shared
from shortrate_ui.axes import Axis
from shortrate_ui.controls import Choice, Slider, Toggle
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, YEARS

RATE = Axis("Short rate", PERCENT, (0, 0.1))
EULER_YEARS = 10


def _applies_to(model: str, *other_views: str) -> dict[str, object]:
    return {"when": lambda s: s.model == model or s.view in other_views}


SIGMA = shared.SIGMA.but(**_applies_to("vasicek", "euler"))
SIGMA_AT_THETA = shared.SIGMA_CKLS.but(
    help="This is σ in Vasicek, σ√θ in CIR and σθ^γ in CKLS. Holding it still shows what the power "
    "of r alone does.",
    **_applies_to("ckls", "beside"),
)
PARAMETERS = (
    shared.R0,
    shared.KAPPA,
    shared.THETA,
    SIGMA,
    shared.SIGMA_CIR,
    SIGMA_AT_THETA,
    shared.GAMMA,
)
COUNTS = (1, 2, 5, 10, 30, 100, 300, 1000, 3000, 10_000)
PATHS = Choice("paths", "Number of paths", 1000, {n: f"{n:,}" for n in COUNTS}, ordered=True)
AT = Slider(
    "at",
    "Look at this share of the horizon",
    0.5,
    0.025,
    1.0,
    0.025,
    PERCENT,
    help="The date of the histogram, the takeaway and the cross-check.",
)
STEPS = Choice(
    "steps", "Steps a year", 1, {n: str(n) for n in (1, 2, 4, 12, 52, 250)}, ordered=True
)
NO_ROOT = Toggle("no_root", "Leave out √Δt", False, help="A common slip: the shock is taken as σZ.")
SIGMA_FLOOR = shared.SIGMA_CIR.but(key="sigma_floor", default=0.3, when=None)
SIGMA_SQUARES = shared.SIGMA_CIR.but(key="sigma_squares", default=0.16, low=0.02, when=None)
SQUARES = Slider("d", "Number of squares d", 3, 1, 8, 1)
MATURITY = Slider("maturity", "Maturity of the bond", 5, 1, 10, 1, YEARS)


def date(s: State) -> float:
    """The time that the open tab looks at."""
    ends = {"pull": s.horizon, "beside": s.horizon, "euler": EULER_YEARS, "floor": s.maturity}
    return float(ends.get(s.view, round(s.at * s.horizon, 10)))


def process(s: State) -> AffineModel | CKLS:
    """The model of the open tab, as Vasicek or CIR wherever it is one of them."""
    match s.view:
        case "beside":
            return matched_cir(s)
        case "euler":
            return Vasicek(s.r0, s.kappa, s.theta, s.sigma)
        case "floor":
            return floor_model(s)
        case "squares" | "mgf":
            total = squares(s).cir
            return CIR(s.r0, s.kappa, total.eta / s.kappa, s.sigma_squares) if s.kappa else total
    model = shared.chosen_model(s)
    if isinstance(model.factor, AffineModel):
        return model.factor
    return model if model.sigma and (s.r0 or s.kappa) else Vasicek(s.r0, s.kappa, s.theta, 0.0)


def has_mean_formula(model: AffineModel | CKLS) -> bool:
    """Where there is one it beats the solver, whose grid cuts off a heavy tail."""
    return not isinstance(model, CKLS) or model.gamma <= 1


def model_name(s: State) -> str:
    if s.view in ("paths", "pull"):
        return shared.MODEL_NAMES[s.model]
    return "Vasicek" if s.view == "euler" else "CIR"


def matched_cir(s: State) -> CIR:
    """CIR with the chosen volatility at r = θ."""
    shared.require_non_negative(s, "CIR")
    if s.theta == 0:
        raise InputError("CIR has no volatility at r = 0, so matching the two needs θ above 0.")
    return CIR(s.r0, s.kappa, s.theta, s.sigma_ckls / math.sqrt(s.theta))


def floor_model(s: State) -> CIR:
    shared.require_non_negative(s, "CIR")
    return CIR(s.r0, s.kappa, s.theta, s.sigma_floor)


def squares(s: State) -> SquaredOU:
    shared.require_non_negative(s, "A sum of squares", ("r0",))
    return SquaredOU(s.r0, s.kappa, s.sigma_squares, s.d)
