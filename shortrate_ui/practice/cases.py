"""Models with round parameters, and the sentences that state them."""

from dataclasses import asdict

from shortrate_core.models.cir import CIR
from shortrate_core.models.vasicek import Vasicek
from shortrate_ui.model_controls import EQUATIONS
from shortrate_ui.practice.exercise import Dice
from shortrate_ui.units import PERCENT, num


def rate(value: float) -> str:
    """A drawn rate in percent, with all its digits and no more."""
    return PERCENT.brief(value, 6)


def vasicek(dice: Dice) -> Vasicek:
    """It starts well away from θ, on either side."""
    theta = dice.number(0.04, 0.06, 0.005)
    r0 = round(theta + dice.pick((-1, 1)) * dice.number(0.02, 0.035, 0.005), 4)
    return Vasicek(r0, dice.number(0.2, 0.8, 0.05), theta, dice.number(0.01, 0.025, 0.001))


def cir(dice: Dice) -> CIR:
    model = vasicek(dice)
    return CIR(model.r0, model.kappa, model.theta, dice.number(0.06, 0.12, 0.01))


def stated(model: Vasicek | CIR) -> str:
    key = "cir" if isinstance(model, CIR) else "vasicek"
    name, sigma = ("CIR", num(model.sigma)) if key == "cir" else ("Vasicek", rate(model.sigma))
    return (
        f"Take the {name} model ${EQUATIONS[key]}$, with r₀ = {rate(model.r0)}, "
        f"κ = {num(model.kappa)}, θ = {rate(model.theta)} and σ = {sigma}."
    )


def settings(model: Vasicek | CIR) -> dict[str, object]:
    """The values of the shared controls that give this model."""
    values = asdict(model)
    if isinstance(model, CIR):
        values |= {"model": "cir", "sigma_cir": values.pop("sigma")}
    return values
