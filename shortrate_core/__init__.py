"""The mathematics of short-rate models. Rates are decimals and times are years."""

from shortrate_core.checks import InputError
from shortrate_core.curve import Curve
from shortrate_core.methods.bdt import bdt_from_rate_vols, bdt_from_yield_vols
from shortrate_core.methods.fokker_planck import fokker_planck
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.affine import Affine
from shortrate_core.models.cir import CIR
from shortrate_core.models.ckls import CKLS
from shortrate_core.models.hull_white import HoLee, HullWhite
from shortrate_core.models.vasicek import Vasicek
from shortrate_core.steps import Steps

__all__ = [
    "CIR",
    "CKLS",
    "Affine",
    "Curve",
    "HoLee",
    "HullWhite",
    "InputError",
    "Steps",
    "Vasicek",
    "bdt_from_rate_vols",
    "bdt_from_yield_vols",
    "fokker_planck",
    "simulate",
]
