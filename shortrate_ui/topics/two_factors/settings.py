"""The controls of the two-factor page, and the models that they describe."""

from dataclasses import replace

from shortrate_core.checks import InputError
from shortrate_core.models.cir import CIR
from shortrate_core.models.two_factor.convergence import CKLSConvergence, GaussianConvergence
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.models.two_factor.sums import CIRPlusPlus2F, FactorSum
from shortrate_core.models.vasicek import Vasicek
from shortrate_core.steps import Steps
from shortrate_ui import curve_controls
from shortrate_ui.axes import time_axis
from shortrate_ui.controls import Choice, Column, Control, EditableTable, Slider, Toggle
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.units import PER_YEAR, PERCENT, YEARS, pct, years

COLOUR = MODEL_COLOURS["Two-factor Hull–White"]
MATURITY = time_axis(20, "Maturity τ")
# The future date that charts and cross-checks look at, and the maturity of the checked bond.
DATE, BOND = 5.0, 10.0

SHOW = Choice(
    "show", "Look at", "moves", {"moves": "Moves", "curves": "Curves", "parts": "Components"}
)
PERIOD = Choice(
    "period",
    "Months",
    "1946-12_1991-02",
    {
        "1946-12_1991-02": "All, 1946 to 1991",
        "1946-12_1964-12": "1946 to 1964",
        "1965-01_1979-09": "1965 to September 1979",
        "1979-10_1982-10": "October 1979 to October 1982",
        "1982-11_1991-02": "November 1982 to 1991",
    },
)
_TENORS = {"1M": "1 month", "3M": "3 months", "6M": "6 months", "1Y": "1 year"}
_TENORS |= {"3Y": "3 years", "5Y": "5 years", "10Y": "10 years"}
ACROSS = Choice(
    "across", "First maturity", "3M", _TENORS, ordered=True, when=lambda s: s.show == "moves"
)
UP = ACROSS.but(key="up", label="Second maturity", default="10Y")
NEAR = Slider(
    "near", "Short rate near", 0.05, 0.005, 0.15, 0.0025, PERCENT, when=lambda s: s.show == "curves"
)

RHO = Slider("rho", "Correlation ρ", -0.9, -1.0, 1.0, 0.01)
KAPPA1 = Slider("kappa1", "Speed κ₁ of x", 0.08, 0.0, 1.0, 0.01, PER_YEAR)
SIGMA1 = Slider("sigma1", "Volatility σ₁ of x", 0.014, 0.0, 0.03, 0.0005, PERCENT)
KAPPA2 = Slider("kappa2", "Speed κ₂ of y", 0.8, 0.0, 3.0, 0.01, PER_YEAR)
SIGMA2 = SIGMA1.but(key="sigma2", label="Volatility σ₂ of y", default=0.012)
FACTORS = (RHO, KAPPA2, SIGMA2, KAPPA1, SIGMA1)
X = Slider("x", "Factor x in 5 years", 0.015, -0.04, 0.04, 0.001, PERCENT)
Y = X.but(key="y", label="Factor y in 5 years", default=-0.01)
VARY = Toggle(
    "vary",
    "Volatilities change with time",
    False,
    help="The sliders then hold until the first date in the table of later volatilities.",
)
LATER = EditableTable(
    "later",
    "Volatilities from a later year on",
    ((2, 0.011, 0.012), (5, 0.008, 0.004)),
    (
        Column("Year", 0.01, 50),
        Column("σ₁", 0, 0.03, PERCENT),
        Column("σ₂", 0, 0.03, PERCENT),
    ),
    max_rows=5,
    when=lambda s: s.vary,
)
EXPIRIES = (0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0)
EXPIRY = Choice("expiry", "Expiry", 1.0, {T: years(T) for T in EXPIRIES}, ordered=True)
TENOR = Slider("tenor", "Length of the swap", 5, 1, 20, 1, YEARS)

SUM = Choice("sum", "Factors", "vasicek", {"vasicek": "Vasicek", "cir": "CIR", "shifted": "CIR++"})
SOLVED = Choice(
    "solved",
    "Model",
    "vasicek",
    {"vasicek": "Two Vasicek factors", "cir": "Two CIR factors", "convergence": "Convergence"},
)
FORM = Choice("form", "Form", "gaussian", {"gaussian": "Gaussian", "ckls": "CKLS"})


def family(s: State) -> str:
    """Which model the open tab uses."""
    gaussian = "convergence" if s.form == "gaussian" else "ckls"
    return {"sums": s.sum, "convergence": gaussian, "pde": s.solved}.get(s.view, "hull_white")


def _only(control: Control, *families: str) -> Control:
    usual = control.when
    return control.but(when=lambda s: family(s) in families and (usual is None or usual(s)))


def _rate(key: str, label: str, default: float, *families: str, high: float = 0.1) -> Control:
    return _only(Slider(key, label, default, 0.0, high, 0.0005, PERCENT), *families)


def _speed(key: str, label: str, default: float, *families: str) -> Control:
    return _only(Slider(key, label, default, 0.0, 3.0, 0.01, PER_YEAR), *families)


def _root(key: str, label: str, default: float, *families: str) -> Control:
    note = "It multiplies the square root of the factor."
    return _only(Slider(key, label, default, 0.0, 0.3, 0.005, help=note), *families)


CURVE = _only(curve_controls.CURVE, "hull_white", "shifted")
CURVE_DETAILS = [_only(c, "hull_white", "shifted") for c in curve_controls.CURVE_DETAILS]
_CREDIT, _JOINING = ("vasicek", "cir"), ("convergence", "ckls")
SECOND_FACTOR = (
    _rate("spread", "Credit spread y today", 0.03, *_CREDIT),
    _rate("spread_theta", "Its long-run level θ₂", 0.01, *_CREDIT),
    _speed("spread_kappa", "Its speed κ₂", 0.7, *_CREDIT),
    _rate("spread_sigma", "Its volatility σ₂", 0.01, "vasicek", high=0.03),
    _root("spread_root", "Its volatility σ₂", 0.08, "cir"),
    _only(RHO.but(key="spread_rho", default=-0.3), "vasicek"),
    _rate("y0", "Factor y today", 0.005, "shifted"),
    _rate("y_theta", "Its long-run level θ₂", 0.01, "shifted"),
    _speed("y_kappa", "Its speed κ₂", 0.8, "shifted"),
    _root("y_root", "Its volatility σ₂", 0.1, "shifted"),
)
FIRST_FACTOR = (
    _rate("free", "Risk-free rate x today", 0.02, *_CREDIT),
    _rate("free_theta", "Its long-run level θ₁", 0.045, *_CREDIT),
    _speed("free_kappa", "Its speed κ₁", 0.15, *_CREDIT),
    _rate("free_sigma", "Its volatility σ₁", 0.01, "vasicek", high=0.03),
    _root("free_root", "Its volatility σ₁", 0.06, "cir"),
    _rate("x0", "Factor x today", 0.015, "shifted"),
    _rate("x_theta", "Its long-run level θ₁", 0.02, "shifted"),
    _speed("x_kappa", "Its speed κ₁", 0.1, "shifted"),
    _root("x_root", "Its volatility σ₁", 0.05, "shifted"),
)
_TODAY = "In the CKLS form this is the volatility at today's rate, σ times the rate to the power γ."
DOMESTIC = (
    _only(Slider("gamma", "Elasticity γ of both rates", 0.5, 0.0, 1.0, 0.05), "ckls"),
    _rate("r_d", "Domestic rate today", 0.08, *_JOINING, high=0.15),
    _speed("b", "Pull b towards the union", 0.6, *_JOINING),
    _only(Slider("a", "Extra drift a, a year", 0.0, -0.01, 0.02, 0.0005, PERCENT), *_JOINING),
    _rate("sigma_d", "Domestic volatility", 0.012, *_JOINING, high=0.04).but(help=_TODAY),
    _only(RHO.but(key="union_rho", default=0.2), *_JOINING),
)
UNION = (
    _rate("r_e", "Union's rate today", 0.03, *_JOINING),
    _rate("d", "Its long-run level d", 0.04, *_JOINING),
    _speed("c", "Its speed c", 0.2, *_JOINING),
    _rate("sigma_e", "Its volatility", 0.006, *_JOINING, high=0.02).but(help=_TODAY),
)
OWNED = Slider("owned", "Bond owned", 5.0, 0.5, 30.0, 0.5, YEARS)
HEDGE1 = OWNED.but(key="hedge1", label="First hedging bond", default=10.0)
HEDGE2 = OWNED.but(key="hedge2", label="Second hedging bond", default=1.0)
STEPS = Slider("steps", "Steps shown below", 9, 1, 9, 1)


def hull_white(s: State) -> HullWhite2F:
    model = HullWhite2F(chosen_curve(s), s.kappa1, s.sigma1, s.kappa2, s.sigma2, s.rho)
    if not s.vary:
        return model
    dates, first, second = zip(*sorted(zip(*LATER.complete(s.later), strict=True)), strict=True)
    if len(set(dates)) < len(dates):
        raise InputError("Two rows of the later volatilities start on the same date. Change one.")
    return replace(
        model, sigma1=Steps(dates, (s.sigma1, *first)), sigma2=Steps(dates, (s.sigma2, *second))
    )


def credit(s: State) -> FactorSum:
    first, second = (s.free, s.free_kappa, s.free_theta), (s.spread, s.spread_kappa, s.spread_theta)
    if family(s) == "cir":
        return FactorSum(CIR(*first, s.free_root), CIR(*second, s.spread_root))
    return FactorSum(Vasicek(*first, s.free_sigma), Vasicek(*second, s.spread_sigma), s.spread_rho)


def shifted(s: State) -> CIRPlusPlus2F:
    first = CIR(s.x0, s.x_kappa, s.x_theta, s.x_root)
    return CIRPlusPlus2F(chosen_curve(s), first, CIR(s.y0, s.y_kappa, s.y_theta, s.y_root))


def convergence(s: State) -> GaussianConvergence:
    return GaussianConvergence(s.r_d, s.a, s.b, s.sigma_d, s.r_e, s.c, s.d, s.sigma_e, s.union_rho)


def convergence_ckls(s: State) -> CKLSConvergence:
    if s.gamma and s.a < 0:
        raise InputError(
            f"The extra drift a is {pct(s.a)}, which could push the domestic rate below 0. The "
            "CKLS form has no negative rates. Move a to 0 or above, or use the Gaussian form."
        )
    if s.gamma and min(s.r_d, s.r_e) == 0:
        raise InputError(
            "The CKLS form has no volatility at a rate of 0. Start both rates above 0."
        )
    at_home, abroad = s.sigma_d / s.r_d**s.gamma, s.sigma_e / s.r_e**s.gamma
    return CKLSConvergence(
        s.r_d, s.a, s.b, at_home, s.r_e, s.c, s.d, abroad, s.union_rho, s.gamma, s.gamma
    )


def affine_model(s: State) -> HullWhite2F | FactorSum | CIRPlusPlus2F | GaussianConvergence:
    """The open tab's model. For the CKLS form, it is the Gaussian one with today's volatilities."""
    match family(s):
        case "hull_white":
            return hull_white(s)
        case "shifted":
            return shifted(s)
        case "vasicek" | "cir":
            return credit(s)
    return convergence(s)
