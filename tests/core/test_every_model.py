"""Every one-factor model works with every method, and docs/models.md says what each supports."""

import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core import models
from shortrate_core.fitting.estimation import NAMES as ESTIMATED
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.base import OneFactorModel
from shortrate_core.models.dothan import Dothan
from shortrate_core.models.extended_cir import ExtendedCIR
from shortrate_core.models.extended_vasicek import ExtendedVasicek
from shortrate_core.models.hull_white_sabr import HullWhiteSABR
from shortrate_core.models.two_factor.base import TwoFactorModel
from shortrate_core.models.two_factor.convergence import CKLSConvergence, GaussianConvergence
from shortrate_core.models.two_factor.sums import CIRPlusPlus2F, FactorSum

DOC = (Path(__file__).parents[2] / "docs" / "models.md").read_text(encoding="utf-8")
CURVE = sr.Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
PARTS = sr.CIR(0.02, 0.2, 0.03, 0.05), sr.CIR(0.01, 0.8, 0.01, 0.1)
ONE_FACTOR = [
    sr.Vasicek(0.03, 0.3, 0.05, 0.015),
    sr.CIR(0.03, 0.3, 0.05, 0.08),
    sr.Affine(0.03, 0.015, 0.3, 0.004, 0.0001),
    sr.CKLS(0.03, 0.3, 0.05, 0.17, 0.75),
    Dothan(0.03, 0.04, 0.25),
    sr.FormulaModel("0.3(0.03 + 0.004t - r)", "0.01 + 0.1r^2", 0.03),
    sr.HoLee(CURVE, 0.01),
    sr.HullWhite(CURVE, 0.2, sr.Steps([2], [0.015, 0.008])),
    ExtendedVasicek(CURVE, sr.Steps([2], [-0.2, 0.4]), 0.01),
    ExtendedCIR(CURVE, 0.3, 0.06),
    sr.CIRPlusPlus(CURVE, 0.02, 0.3, 0.03, 0.08),
    sr.BlackKarasinski(CURVE, 0.2, 0.3),
]
OTHERS = [
    sr.HullWhite2F(CURVE, 0.05, 0.012, 0.6, 0.015, -0.9),
    FactorSum(*PARTS),
    CIRPlusPlus2F(CURVE, *PARTS),
    GaussianConvergence(0.05, 0.0, 2.0, 0.02, 0.03, 0.2, 0.035, 0.01, 0.2),
    CKLSConvergence(0.05, 0.0, 2.0, 0.1, 0.03, 0.2, 0.035, 0.05, 0.2, 0.5, 0.5),
    HullWhiteSABR(CURVE, 0.1, 0.01, 0.3, 1.0, 0.2),
]
T, PATHS = 5.0, 20_000


def name(model):
    return type(model).__name__


@pytest.fixture(scope="module", params=ONE_FACTOR, ids=name)
def solved(request):
    model = request.param
    paths = sr.simulate(model, [0, T], PATHS, seed=3, max_step=0.05)
    return model, paths, sr.fokker_planck(model, [T])


def test_the_pricing_equation_agrees_with_simulation_and_any_formula(solved):
    model, paths, _ = solved
    price, sampled = sr.pde_bond_price(model, T), sample_mean(paths.discounts[:, -1])
    assert sampled.value == pytest.approx(price, abs=4 * sampled.std_error)
    if hasattr(model, "curve"):
        assert price == pytest.approx(model.curve.discount(T), rel=1e-5)
    elif hasattr(model, "bond_price"):
        assert price == pytest.approx(model.bond_price(T), rel=1e-6)


def test_the_density_agrees_with_simulation(solved):
    model, paths, density = solved
    p = np.array([0.01, 0.1, 0.5, 0.9, 0.99])
    below = (paths.rates[:, -1:] < density.quantile(p)[0]).mean(axis=0)
    assert (np.abs(below - p) < 4 * np.sqrt(p * (1 - p) / PATHS)).all()
    assert density.mass == pytest.approx(1, abs=1e-9)
    assert paths.rates[:, 0] == pytest.approx(model.r0)


def test_the_density_agrees_with_any_formula(solved):
    model, paths, density = solved
    mean = density.mean()[0]
    if hasattr(model, "mean"):
        assert mean == pytest.approx(model.mean(T), rel=1e-4)
    elif isinstance(model, sr.FormulaModel):
        assert mean == pytest.approx(0.03 + 0.004 * (T + np.expm1(-1.5) / 0.3), rel=1e-4)
    else:
        last = paths.rates[:, -1]
        assert mean == pytest.approx(last.mean(), abs=4 * last.std() / np.sqrt(PATHS))
    if hasattr(model, "law"):
        p = np.array([0.001, 0.5, 0.999])
        assert density.cdf(model.law(T).quantile(p))[0] == pytest.approx(p, abs=1e-4)
        assert density.variance()[0] == pytest.approx(model.variance(T), rel=1e-3)


def test_no_model_is_left_out():
    found = set()
    for module in pkgutil.walk_packages(models.__path__, f"{models.__name__}."):
        classes = inspect.getmembers(importlib.import_module(module.name), inspect.isclass)
        found |= {
            cls
            for label, cls in classes
            if issubclass(cls, OneFactorModel | TwoFactorModel)
            and not (inspect.isabstract(cls) or label.startswith("_"))
        }
    assert found <= {type(model) for model in ONE_FACTOR + OTHERS}


def works(call):
    """A method gives finite numbers, or refuses the model with an InputError."""

    def supported(model):
        try:
            return bool(np.isfinite(call(model)).all())
        except sr.InputError:
            return False

    return supported


DATES = [1, 2, 3]
SUPPORT = {
    "Fits a curve": lambda m: hasattr(m, "curve"),
    "Law": lambda m: hasattr(m, "law"),
    "Bond formula": lambda m: hasattr(m, "log_bond_price"),
    "Option formula": lambda m: (
        hasattr(m, "bond_option") and works(lambda m: m.bond_option("put", 0.95, 1, 2))(m)
    ),
    "Paths": works(lambda m: sr.simulate(m, [0, 1], 2, seed=1).discounts),
    "Density": works(lambda m: sr.fokker_planck(m, [1], cells=40).density),
    "Bond PDE": works(lambda m: sr.pde_bond_price(m, 1)),
    "Tree": works(lambda m: sr.trinomial_tree(m, 0.5, 3).rates[-1]),
    "Caps, swaptions": works(
        lambda m: [sr.cap(m, 0.04, DATES[:2]), sr.swaption(m, "payer", 0.04, DATES)]
    ),
    "Bermudans": works(lambda m: sr.bermudan_swaption(m, "payer", 0.04, DATES)),
    "Futures": works(lambda m: sr.futures_convexity(m, 1, 1.25)),
    "Estimation": lambda m: name(m) in ESTIMATED.values(),
}


def row(model):
    marks = ["✓" if supports(model) else "–" for supports in SUPPORT.values()]
    return "| " + " | ".join([f"`{name(model)}`", *marks]) + " |"


@pytest.mark.parametrize("model", ONE_FACTOR + OTHERS, ids=name)
def test_the_documented_table_is_true(model):
    assert "| " + " | ".join(["Model", *SUPPORT]) + " |" in DOC.splitlines()
    assert row(model) in DOC.splitlines()


def test_the_table_lists_nothing_else():
    assert len(re.findall(r"^\| `\w+` \| [✓–]", DOC, re.MULTILINE)) == len(ONE_FACTOR + OTHERS)


def test_the_worked_example_prints_what_it_says(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", DOC.partition("## Add a model")[2], re.DOTALL)
    scope = {"__name__": __name__}
    exec(code, scope)
    assert capsys.readouterr().out.split() == re.findall(r"^print.*# (\S+)$", code, re.MULTILINE)
    # The reciprocal of a 3/2 rate is a CIR rate, whose median has a formula.
    model = scope["model"]
    speed = model.kappa * model.theta
    inverse = sr.CIR(1 / model.r0, speed, (model.kappa + model.sigma**2) / speed, model.sigma)
    median = sr.fokker_planck(model, [5]).quantile(0.5)[0]
    assert median == pytest.approx(1 / inverse.law(5).quantile(0.5), rel=1e-4)
