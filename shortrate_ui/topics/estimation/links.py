"""Links that open other pages with the estimates set."""

import math

from shortrate_core.fitting.estimation import NAMES, Estimate
from shortrate_ui.blocks import Block, Link, Notice
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.course import TOPICS
from shortrate_ui.page import load_page

# The page and tab of each target. These take the parameters as they are, in the real world.
REAL_WORLD = (("mean_reversion", "paths"), ("negative_rates", "tail"), ("fokker_planck", "density"))
# These take the real-world parameters and λ, and work out the risk-neutral drift themselves.
WITH_LAMBDA = (("yield_curve_shapes", "risk"), ("bond_equation", "feynman_kac"))
_HORIZON = 10.0


def control_values(fit: Estimate, r0: float) -> dict[str, float]:
    """The estimates under the keys of the shared controls."""
    values = {"r0": r0, "kappa": fit.params["kappa"], "theta": fit.params["theta"]}
    if fit.kind == "ckls":
        return values | {"sigma_ckls": float(fit.volatility(values["theta"])), "gamma": fit.power}
    return values | {"sigma_cir" if fit.kind == "cir" else "sigma": fit.params["sigma"]}


def real_world_links(fit: Estimate) -> list[Block]:
    intro = (
        "**Take the estimates to another page.** They are real-world parameters: they say how "
        "the rate moves, starting from the last one in the window. Pages that price bonds need "
        "λ too, so their links are on the tab “To prices”."
    )
    if fit.kind != "vasicek" and (min(fit.params.values()) < 0 or fit.params["theta"] == 0):
        return [intro, Notice(f"These estimates cannot be sent. {fit.notes[0]}")]
    values = control_values(fit, float(fit.moves.end[-1]))
    return [intro, *_links(REAL_WORLD, fit.kind, values), *_comparison(fit)]


def _comparison(fit: Estimate) -> list[Block]:
    """Other models with this one's mean and spread in ten years, or else this model's profile."""
    if fit.params["kappa"] <= 0:
        return []
    if fit.kind != "ckls":
        model = fit.model()
        values = {"r0": model.r0, "kappa": model.kappa, "horizon": _HORIZON}
        values |= {"mean": float(model.mean(_HORIZON)), "sd": math.sqrt(model.variance(_HORIZON))}
        values = _rounded(values)
        if not _outside("compare_models", values):
            label = "Compare models, each with this one's mean and spread in 10 years"
            return [Link(label, "compare_models", {"view": "tails", **values})]
    label = f"Compare models: what {NAMES[fit.kind]} is good for"
    return [Link(label, "compare_models", {"view": "profile", "model": fit.kind})]


def pricing_links(fit: Estimate, r0: float, lam: float) -> list[Block]:
    intro = (
        "**Take them to the bond pages.** The links set the real-world κ, θ and σ together with "
        "λ, and those pages work out the risk-neutral drift."
    )
    values = control_values(fit, r0) | {"lam_cir" if fit.kind == "cir" else "lam": lam}
    return [intro, *_links(WITH_LAMBDA, fit.kind, values)]


def _rounded(values: dict[str, float]) -> dict[str, float]:
    return {key: float(f"{value:.5g}") for key, value in values.items()}


def _outside(address: str, values: dict[str, float]) -> list[str]:
    """A sentence for each value that the page's control cannot reach."""
    controls = load_page(address).state({}).controls
    return [
        f"{slider.label} is {slider.unit.brief(value)}, and the control runs from "
        f"{slider.show(slider.low)} to {slider.show(slider.high)}"
        for key, value in values.items()
        if isinstance(slider := controls[key], Slider) and not slider.low <= value <= slider.high
    ]


def _links(
    targets: tuple[tuple[str, str], ...], model: str, values: dict[str, float]
) -> list[Block]:
    """A link to each target that has this model and whose controls reach these values."""
    values = _rounded(values)
    titles = {topic.address: topic.title for topic in TOPICS}
    links: list[Block] = []
    misfits: dict[str, list[str]] = {}
    for address, view in targets:
        controls = load_page(address).state({}).controls
        choice, settings = controls["model"], {"view": view, "model": model, **values}
        if (address, model) == ("negative_rates", "cir"):
            settings = {"view": "cir", **values}
        elif not (isinstance(choice, Choice) and model in choice.options):
            continue
        if outside := _outside(address, values):
            misfits.setdefault("; ".join(outside), []).append(titles[address])
        else:
            links.append(Link(f"{titles[address]}, with these estimates", address, settings))
    return links + [
        Notice(f"**No link to {', '.join(pages)}.** {why}. Clipping would change the model.")
        for why, pages in misfits.items()
    ]
