"""The models on offer, the page's controls, and the matched models that they describe."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from shortrate_core.checks import InputError
from shortrate_core.comparison.matching import Target, matched
from shortrate_ui import model_controls as shared
from shortrate_ui.blocks import Block, Notice
from shortrate_ui.controls import Choice, Slider, Toggle
from shortrate_ui.fitted_controls import FITTED_EQUATIONS, FITTED_NAMES
from shortrate_ui.palette import DASHES, GREY, MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.topics.compare_models.answers import QUESTIONS
from shortrate_ui.units import PERCENT

T = TypeVar("T")

NAMES = {
    "vasicek": "Vasicek",
    "cir": "CIR",
    "affine": "Affine",
    "ckls": "CKLS",
    "dothan": "Dothan",
    **FITTED_NAMES,
    "bdt": "BDT",
    "two_factor": "Two-factor Hull–White",
}
EQUATIONS = {
    **shared.EQUATIONS,
    **FITTED_EQUATIONS,
    "affine": r"dr = (\eta - \gamma r)\,dt + \sqrt{\alpha r + \beta}\,dW",
    "dothan": r"dr = \mu r\,dt + \sigma r\,dW",
    "bdt": r"d\ln r = \big(\eta(t) + \tfrac{\sigma'(t)}{\sigma(t)}\ln r\big)\,dt + \sigma(t)\,dW",
    "two_factor": r"r = x + y + \varphi(t), \quad dx = -\kappa_1 x\,dt + \sigma_1 dW_1, \quad "
    r"dy = -\kappa_2 y\,dt + \sigma_2 dW_2",
}

MODEL = Choice("model", "Model", "vasicek", NAMES)
QUESTION = Choice("question", "Question", "positive", {k: q.heading for k, q in QUESTIONS.items()})
EVERY = Toggle("every", "Evidence for every model", False, help="It fills the table below.")
FIRST = Choice("first", "First model", "vasicek", NAMES)
SECOND = Choice("second", "Second model", "cir", NAMES)
THIRD = Choice("third", "Third model", "black_karasinski", {"none": "(no third)", **NAMES})
MEAN = Slider("mean", "Mean at the horizon", 0.04, -0.01, 0.1, 0.0005, PERCENT)
SD = Slider("sd", "Standard deviation at the horizon", 0.02, 0.0025, 0.04, 0.0005, PERCENT)
HORIZON = shared.HORIZON.but(low=2.0, high=20.0)
KAPPA = shared.KAPPA.but(
    default=0.2, low=0.05, high=1.0, help="Dothan, Ho–Lee and BDT have no reversion."
)
R0 = shared.R0.but(default=0.03, low=-0.01, high=0.1)
GAMMA = shared.GAMMA.but(
    label="Elasticity γ of CKLS",
    low=0.1,
    high=1.0,
    when=lambda s: s.view == "table" or "ckls" in kinds(s),
)
FLOOR = Slider(
    "floor",
    "Floor of Affine and CIR++",
    -0.02,
    -0.05,
    0.02,
    0.0025,
    PERCENT,
    help="The lowest possible rate. In CIR++ it starts here and then moves with the curve.",
    when=lambda s: s.view == "table" or bool({"affine", "cir_plus_plus"} & set(kinds(s))),
)
TARGET = [MEAN, SD, HORIZON, KAPPA]
OVERLAY = [FIRST, SECOND, THIRD, *TARGET]
MORE = [R0, GAMMA, FLOOR, shared.SEED]


def target(s: State) -> Target:
    return Target(s.r0, s.mean, s.sd, s.horizon, s.kappa, s.gamma, s.floor)


def kinds(s: State) -> list[str]:
    """The models that the open tab is about, each once."""
    if s.view in ("table", "profile"):
        return [s.model]
    return [kind for kind in dict.fromkeys((s.first, s.second, s.third)) if kind != "none"]


def model_of(kind: str, wanted: Target) -> Any:
    """The matched model. A control that it ignores does not make it be matched again."""
    gamma = wanted.gamma if kind == "ckls" else 1.0
    floor = wanted.floor if kind in ("affine", "cir_plus_plus") else 0.0
    return _matched(kind, replace(wanted, gamma=gamma, floor=floor))


_matched = lru_cache(maxsize=128)(matched)


class Style(NamedTuple):
    name: str
    colour: str


@dataclass(frozen=True)
class Shown(Generic[T]):
    """One model's result, and how to draw it."""

    kind: str
    style: Style
    dash: str
    value: T

    @property
    def name(self) -> str:
        return self.style.name


def for_each(s: State, work: Callable[[str, Target], T]) -> tuple[list[Shown[T]], list[Block]]:
    """`work` for each chosen model, and a notice about those that it refuses."""
    shown, refusals = [], []
    for kind, dash in zip(kinds(s), DASHES, strict=False):
        style = Style(NAMES[kind], MODEL_COLOURS.get(NAMES[kind], GREY))
        try:
            shown.append(Shown(kind, style, dash, work(kind, target(s))))
        except InputError as error:
            refusals.append(f"{style.name} is left out. {refusal(kind, error)}")
    if not shown:
        raise InputError(" ".join(refusals))
    return shown, [Notice(" ".join(refusals), "warning")] if refusals else []


def refusal(kind: str, error: InputError) -> str:
    """The core's reason, in terms of this page's controls."""
    text = str(error)
    if text.startswith(("This model needs", "No parameters")):
        return text
    if "forward rate" in text:
        return "Its forward rates would not stay positive. Raise the mean or κ."
    return (
        f"The rate in {NAMES[kind]} spreads or grows too fast to compute. Lower the standard "
        "deviation, move the mean towards r₀, or lengthen the horizon."
    )
