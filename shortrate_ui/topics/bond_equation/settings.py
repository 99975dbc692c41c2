"""The page's controls, the models that they describe and what its tabs share."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.methods.simulation import SampleMean
from shortrate_core.models.affine import Affine, AffineModel
from shortrate_core.pricing.coupon_bonds import CouponBond
from shortrate_ui import model_controls as shared
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.palette import PURPLE
from shortrate_ui.state import State
from shortrate_ui.units import PER_100, PER_YEAR, PERCENT, YEARS, num, pct, years

MODEL = shared.AFFINE_MODEL
R0 = shared.R0.but(label="Short rate today r₀", default=0.03)
KAPPA = shared.KAPPA.but(default=0.25)
THETA = shared.THETA
SIGMAS = (shared.SIGMA.but(default=0.02), shared.SIGMA_CIR.but(default=0.1))
LAMBDAS = (
    shared.LAMBDA.but(default=-0.2, when=lambda s: s.model == "vasicek"),
    shared.LAMBDA.but(
        key="lam_cir",
        default=-0.75,
        low=-3.0,
        high=3.0,
        step=0.05,
        help="In CIR the price of risk is λ√r. At r = 4%, λ = −1 acts like −0.2 in Vasicek.",
        when=lambda s: s.model == "cir",
    ),
)
MATURITY = Slider("maturity", "Maturity T", 10.0, 1.0, 30.0, 0.5, YEARS)
SEED = shared.SEED

HEDGE_MATURITY = Slider("hedge_maturity", "Hedge with maturity T₂", 5.0, 2.0, 30.0, 0.5, YEARS)
HEDGE_SIZE = Slider("hedge_size", "Share of Δ sold", 1.0, 0.0, 2.0, 0.05, PERCENT)
PATHS = Choice(
    "paths", "Simulated paths", 2000, {n: f"{n:,}" for n in (125, 500, 2000, 8000)}, True
)
SHOW = Choice(
    "show", "Show", "shocks", {"shocks": "Paths", "weights": "Weights", "returns": "Returns"}
)
COUPONS = Choice(
    "coupons",
    "Coupons",
    "none",
    {k: k.capitalize() for k in ("none", "yearly", "half-yearly", "continuous")},
)
COUPON = Slider(
    "coupon", "Coupon rate c", 0.05, 0.0, 0.15, 0.0025, PERCENT, when=lambda s: s.coupons != "none"
)

AFFINE = (
    Slider("alpha", "Variance slope α", 0.01, 0.0, 0.06, 0.001),
    Slider("beta", "Variance at zero β", -0.0001, -0.0004, 0.0008, 0.00001),
    Slider("eta", "Drift at zero η", 0.015, 0.0, 0.06, 0.0005),
    Slider("reversion", "Speed of reversion γ", 0.3, 0.05, 2.0, 0.01, PER_YEAR),
)
CKLS_SHAPE = (shared.GAMMA.but(when=None), shared.SIGMA_CKLS.but(default=0.02, when=None))

REAL_COLOUR = PURPLE
N_PATHS = 2000
MONTH = 1 / 12
# Under this drift, two-month steps move a price by about a ten-thousandth at most.
_GENTLE_DRIFT = 0.05


def lam(s: State) -> float:
    return float(s.lam_cir if s.model == "cir" else s.lam)


def risk_neutral(s: State) -> AffineModel:
    """The Vasicek or CIR model that prices bonds. The controls give the real-world one."""
    return shared.affine_model(s).risk_neutral(lam(s))


@contextmanager
def within_reach(s: State, model: AffineModel) -> Iterator[None]:
    """Say in the page's words why a grid or a simulation cannot follow the pricing model."""
    try:
        yield
    except InputError:
        reason, remedy = "", "lower the volatility or strengthen the reversion"
        if (speed := model.coefficients.gamma) < 0:
            reason = f"The risk-neutral speed of reversion, κ + λσ, is negative: {num(speed)}. "
            remedy = "or raise λ or κ"
        raise InputError(
            f"{reason}Over {years(s.maturity)} the rate ranges too widely for the numerical "
            f"methods. Shorten the maturity, {remedy}."
        ) from None


def four_parameter_model(s: State) -> Affine:
    if s.alpha == 0 and s.beta < 0:
        raise InputError("With α = 0 the variance is β, which is negative. Raise α or β.")
    if s.alpha > 0:
        bound = -s.beta / s.alpha
        if s.r0 < bound - 1e-15:
            raise InputError(
                f"r₀ is {pct(s.r0)}, below the lower bound −β/α = {pct(bound)}, where the variance "
                "would be negative. Raise r₀ or β."
            )
        if s.eta - s.reversion * bound < -1e-15:
            raise InputError(
                f"The drift pulls the rate towards η/γ = {pct(s.eta / s.reversion)}, which is "
                f"below the lower bound −β/α = {pct(bound)}. Raise η or β, or lower γ."
            )
    return Affine(s.r0, s.eta, s.reversion, s.alpha, s.beta)


def coupon_bond(s: State) -> CouponBond:
    if s.coupons == "continuous":
        return CouponBond(s.maturity, s.coupon, "continuous")
    coupon = 0.0 if s.coupons == "none" else s.coupon
    return CouponBond(s.maturity, coupon, 2 if s.coupons == "half-yearly" else 1)


def n_paths(s: State) -> int:
    return int(s.paths) if s.view == "feynman_kac" else N_PATHS


def step(s: State, model: AffineModel) -> float:
    """The step of a simulated price: a month, or up to two for a long bond with a gentle drift."""
    gentle = abs(model.drift(model.r0)) < _GENTLE_DRIFT
    return float(max(MONTH, gentle * s.maturity / 180))


def times(s: State) -> Array:
    """From today to maturity, in steps of a month or less."""
    return np.linspace(0, s.maturity, max(round(12 * s.maturity), 60) + 1)


def price(value: float, digits: int = 2) -> str:
    """A value per 100 of face value."""
    return PER_100.show(value, digits) if value == 0 or abs(value) > 1e-3 else small(value)


def small(value: float) -> str:
    """A value per 100 of face value, to two significant figures."""
    return PER_100.brief(value, 2)


def estimate(mean: SampleMean) -> str:
    """A simulated price per 100, with its standard error if it has one."""
    noisy = mean.std_error > 1e-12 * abs(mean.value)
    return price(mean.value) + (f"\u00a0±\u00a0{small(mean.std_error)}" if noisy else "")


def bond_name(maturity: float) -> str:
    return f"{num(maturity)}-year bond"
