"""The controls of the futures convexity page, and the models that they describe."""

from shortrate_core.curve import Curve
from shortrate_core.models.hull_white import HullWhite
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.steps import Steps
from shortrate_ui import curve_controls, model_controls
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.units import BP, PER_YEAR, YEARS

LAST_EXPIRY, CHANGE = 10.0, 3.0
COLOUR = MODEL_COLOURS["Hull–White"]
EXPIRIES = time_axis(LAST_EXPIRY + 0.2, "Start of the period T₁")
ADJUSTMENT = Axis("Futures less forward", BP, (0, 0.004))

CURVE = curve_controls.CURVE.but(default="flat")
KAPPA = model_controls.KAPPA.but(default=0.05, high=1.0, when=None)
SIGMA = model_controls.SIGMA.but(default=0.01, high=0.03, when=None)
EXPIRY = Slider("expiry", "Start of the period T₁", 5.0, 0.25, LAST_EXPIRY, 0.25, YEARS)
MONTHS = Choice(
    "months",
    "Length of the period δ",
    3,
    {1: "1 month", 3: "3 months", 6: "6 months", 12: "12 months"},
    ordered=True,
)
CONTRACT = Choice(
    "contract",
    "Contract",
    "arrears",
    {"arrears": "In arrears (SOFR)", "fixed": "Fixed at T₁ (Eurodollar)"},
    help="A SOFR future ends at the overnight rate compounded over the period. A Eurodollar "
    "future ended at the three-month rate quoted at the start of the period.",
)
LATER = Slider(
    "later",
    "σ after year 3, as a multiple",
    1.0,
    0.0,
    2.0,
    0.05,
    help="At 1 the volatility is constant.",
)
PATHS = Choice(
    "paths", "Number of paths", 4000, {n: f"{n:,}" for n in (250, 1000, 4000, 16_000)}, ordered=True
)
KAPPA_SLOW = KAPPA.but(key="kappa1", label="Speed κ₁ of the level")
SIGMA_SLOW = SIGMA.but(key="sigma1", label="Volatility σ₁ of the level", default=0.012)
KAPPA_FAST = Slider("kappa2", "Speed κ₂ of the slope", 0.6, 0.0, 3.0, 0.01, PER_YEAR)
SIGMA_FAST = SIGMA.but(key="sigma2", label="Volatility σ₂ of the slope", default=0.015)
RHO = Slider("rho", "Correlation ρ", -0.9, -1.0, 1.0, 0.05)


def length(s: State) -> float:
    return s.months / 12


def period(s: State) -> tuple[float, float]:
    return s.expiry, s.expiry + length(s)


def one_factor(s: State, curve: Curve | None = None) -> HullWhite:
    sigma = s.sigma if s.later == 1 else Steps([CHANGE], [s.sigma, s.sigma * s.later])
    return HullWhite(curve or chosen_curve(s), s.kappa, sigma)


def two_factor(s: State) -> HullWhite2F:
    return HullWhite2F(chosen_curve(s), s.kappa1, s.sigma1, s.kappa2, s.sigma2, s.rho)


def tab_model(s: State) -> HullWhite | HullWhite2F:
    return two_factor(s) if s.view == "two_factors" else one_factor(s)


def size(gap: float) -> str:
    """An adjustment to four figures, so that a small one does not show as 0."""
    return BP.brief(gap if abs(gap) > 1e-14 else 0.0, 4)
