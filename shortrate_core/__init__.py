"""The mathematics of short-rate models. Rates are decimals and times are years."""

from shortrate_core.checks import InputError
from shortrate_core.curve import Curve
from shortrate_core.fitting.best_fit import best_fit
from shortrate_core.fitting.volatility_shape import fit_volatility_shape
from shortrate_core.methods.bdt import bdt_from_rate_vols, bdt_from_yield_vols
from shortrate_core.methods.bond_pde import pde_bond_price, pde_curve
from shortrate_core.methods.first_passage import prob_ever_negative
from shortrate_core.methods.fokker_planck import fokker_planck
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.affine import Affine
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.models.cir import CIR
from shortrate_core.models.cir_plus_plus import CIRPlusPlus
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.formula_model import FormulaModel
from shortrate_core.models.hull_white import HoLee, HullWhite
from shortrate_core.models.vasicek import Vasicek
from shortrate_core.steps import Steps

__all__ = [
    "CIR",
    "CKLS",
    "Affine",
    "BlackKarasinski",
    "CIRPlusPlus",
    "Curve",
    "FormulaModel",
    "HoLee",
    "HullWhite",
    "InputError",
    "Steps",
    "Vasicek",
    "bdt_from_rate_vols",
    "bdt_from_yield_vols",
    "best_fit",
    "fit_volatility_shape",
    "fokker_planck",
    "pde_bond_price",
    "pde_curve",
    "prob_ever_negative",
    "simulate",
]
