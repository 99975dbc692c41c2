"""The mathematics of short-rate models. Rates are decimals and times are years."""

from shortrate_core.checks import InputError
from shortrate_core.curve import Curve
from shortrate_core.data.bundled import us_bill_rate, us_curve, us_zero_curves
from shortrate_core.data.grids import read_grid
from shortrate_core.data.quotes import read_curve
from shortrate_core.data.rates import read_rates
from shortrate_core.fitting.best_fit import best_fit
from shortrate_core.fitting.bootstrap import bootstrap, instruments_1997
from shortrate_core.fitting.calibration import bootstrap_volatility, fit_volatility
from shortrate_core.fitting.caplet_strip import strip_caplets
from shortrate_core.fitting.components import principal_components
from shortrate_core.fitting.estimation import estimate
from shortrate_core.fitting.quoted_rates import QuotedCurve
from shortrate_core.fitting.rate_changes import rate_changes
from shortrate_core.fitting.vol_quotes import cap_quote, coterminal_quotes, swaption_quote
from shortrate_core.fitting.volatility_shape import HumpedVolatility, fit_volatility_shape
from shortrate_core.methods.bdt import bdt_from_rate_vols, bdt_from_yield_vols
from shortrate_core.methods.bond_pde import pde_bond_price, pde_curve
from shortrate_core.methods.first_passage import prob_ever_negative
from shortrate_core.methods.fokker_planck import fokker_planck
from shortrate_core.methods.simulation import simulate
from shortrate_core.methods.stationary import stationary_density
from shortrate_core.methods.trinomial import trinomial_tree
from shortrate_core.models.affine import Affine
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.models.cir import CIR
from shortrate_core.models.cir_plus_plus import CIRPlusPlus
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.dothan import Dothan
from shortrate_core.models.extended_cir import ExtendedCIR
from shortrate_core.models.extended_vasicek import ExtendedVasicek
from shortrate_core.models.formula_model import FormulaModel
from shortrate_core.models.hull_white import HoLee, HullWhite
from shortrate_core.models.hull_white_sabr import HullWhiteSABR
from shortrate_core.models.two_factor.convergence import CKLSConvergence, GaussianConvergence
from shortrate_core.models.two_factor.hull_white import HullWhite2F
from shortrate_core.models.two_factor.sums import CIRPlusPlus2F, FactorSum
from shortrate_core.models.vasicek import Vasicek
from shortrate_core.pricing.bermudans import bermudan_swaption
from shortrate_core.pricing.caps import cap, floor
from shortrate_core.pricing.futures import futures_convexity
from shortrate_core.pricing.futures_paths import simulated_convexity
from shortrate_core.pricing.implied import cap_from_vol, swaption_vol
from shortrate_core.pricing.smile import caplet_smile
from shortrate_core.pricing.swaps import swap_rate
from shortrate_core.pricing.swaptions import swaption
from shortrate_core.pricing.tree_options import trinomial_swaption
from shortrate_core.pricing.two_factor_risk import (
    bond_hedge,
    forward_rate_volatility,
    yield_covariance,
)
from shortrate_core.steps import Steps

__all__ = [
    "CIR",
    "CKLS",
    "Affine",
    "BlackKarasinski",
    "CIRPlusPlus",
    "CIRPlusPlus2F",
    "CKLSConvergence",
    "Curve",
    "Dothan",
    "ExtendedCIR",
    "ExtendedVasicek",
    "FactorSum",
    "FormulaModel",
    "GaussianConvergence",
    "HoLee",
    "HullWhite",
    "HullWhite2F",
    "HullWhiteSABR",
    "HumpedVolatility",
    "InputError",
    "QuotedCurve",
    "Steps",
    "Vasicek",
    "bdt_from_rate_vols",
    "bdt_from_yield_vols",
    "bermudan_swaption",
    "best_fit",
    "bond_hedge",
    "bootstrap",
    "bootstrap_volatility",
    "cap",
    "cap_from_vol",
    "cap_quote",
    "caplet_smile",
    "coterminal_quotes",
    "estimate",
    "fit_volatility",
    "fit_volatility_shape",
    "floor",
    "fokker_planck",
    "forward_rate_volatility",
    "futures_convexity",
    "instruments_1997",
    "pde_bond_price",
    "pde_curve",
    "principal_components",
    "prob_ever_negative",
    "rate_changes",
    "read_curve",
    "read_grid",
    "read_rates",
    "simulate",
    "simulated_convexity",
    "stationary_density",
    "strip_caplets",
    "swap_rate",
    "swaption",
    "swaption_quote",
    "swaption_vol",
    "trinomial_swaption",
    "trinomial_tree",
    "us_bill_rate",
    "us_curve",
    "us_zero_curves",
    "yield_covariance",
]
