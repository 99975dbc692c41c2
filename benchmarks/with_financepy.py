"""The jobs in FinancePy, through its compiled functions and past its slower Python classes."""

import io
from contextlib import redirect_stdout
from functools import partial

import numpy as np

from benchmarks import jobs
from benchmarks.jobs import Entry, Ladder
from shortrate_core import CIR, Vasicek
from shortrate_core.checks import Array

with redirect_stdout(io.StringIO()):  # it prints a banner
    from financepy.models import bdt_tree, cir_montecarlo, process_simulator
    from financepy.utils.global_types import CIRNumericalSchemeTypes, VasicekNumericalSchemeTypes


def ladders() -> dict[str, list[Ladder]]:
    def paths(name: str, model: Vasicek | CIR, scheme: int) -> Ladder:
        vasicek = model is jobs.VASICEK
        draw = process_simulator.get_vasicek_paths if vasicek else process_simulator.get_cir_paths
        sizes = (jobs.PATHS, round(jobs.STEPS / jobs.YEARS), jobs.YEARS)
        run = partial(draw, *sizes, *_parameters(model), scheme, jobs.SEED)
        return [Entry(f"{name.title()} steps", run, lambda rates: rates[:, jobs.STEPS])]

    exact = [Entry("exact steps", _exact_cir_paths, lambda rates: rates[:, jobs.STEPS])]
    approximate = [
        paths(scheme.name, jobs.CIR, scheme.value)
        for scheme in CIRNumericalSchemeTypes
        if scheme.name != "EXACT"
    ]
    # It builds one step more than it is asked for.
    tree = (jobs.TREE_VOL, jobs.TREE_TIMES, jobs.TREE_STEPS - 1, jobs.TREE_DISCOUNTS)
    return {
        "vasicek paths": [paths("Euler", jobs.VASICEK, VasicekNumericalSchemeTypes.NORMAL.value)],
        "cir paths": [*approximate, exact],
        "exact cir paths": [exact],
        "bdt": [
            [Entry("build_tree_fast", partial(bdt_tree.build_tree_fast, *tree), lambda t: t[0])]
        ],
    }


def _parameters(model: Vasicek | CIR) -> tuple[float, float, float, float]:
    return model.r0, model.kappa, model.theta, model.sigma


def _exact_cir_paths() -> Array:
    terms = (*_parameters(jobs.CIR), jobs.YEARS, jobs.YEARS / jobs.STEPS)
    scheme = CIRNumericalSchemeTypes.EXACT.value
    return np.array([cir_montecarlo.rate_path_mc(*terms, n, scheme) for n in range(jobs.PATHS)])
