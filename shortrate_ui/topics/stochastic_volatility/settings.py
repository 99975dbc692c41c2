"""The controls of the stochastic-volatility page, and the model that they describe."""

import math

import numpy as np

from shortrate_core.checks import Array
from shortrate_core.models.hull_white_sabr import HullWhiteSABR
from shortrate_core.pricing.futures import simple_forward
from shortrate_ui import model_controls
from shortrate_ui.controls import Choice, Slider
from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.palette import MODEL_COLOURS
from shortrate_ui.state import State
from shortrate_ui.units import PERCENT, YEARS

NAME = "Hull–White SABR"
COLOUR, PLAIN_COLOUR = MODEL_COLOURS["Hull–White SABR"], MODEL_COLOURS["Hull–White"]
EQUATION = (
    r"{dx = -\kappa x\,dt + \sigma v^{\beta}\,dW,} \qquad \allowbreak {dv = \alpha v\,dZ,} "
    r"\qquad \allowbreak {dW\,dZ = \chi\,dt}"
)
TENOR, BOND = 0.25, 10.0
PATHS, MANY_PATHS, FINE_STEPS = 4000, 200_000, 96
LONG_RUN = f"Run {MANY_PATHS:,} paths with finer steps"


def _unless_compared(slider: Slider) -> Slider:
    """The slider, hidden while a tab draws several values of it."""
    return slider.but(when=lambda s: s.view != "parameters" or s.varied != slider.key)


ALPHA = Slider("alpha", "Volatility of volatility α", 0.5, 0.0, 1.0, 0.05, PERCENT)
BETA = Slider(
    "beta",
    "Power β",
    0.8,
    0.0,
    1.0,
    0.05,
    help="A power of v, not of the rate. At 0, v has no effect.",
)
CHI = Slider(
    "chi",
    "Correlation χ",
    0.3,
    -0.9,
    0.9,
    0.05,
    help="Above 0, the volatility tends to rise when the rate does.",
)
ALPHA, BETA, CHI = map(_unless_compared, (ALPHA, BETA, CHI))
SIGMA = model_controls.SIGMA.but(
    label="Today's volatility σ", default=0.01, low=0.001, high=0.03, when=None
)
KAPPA = model_controls.KAPPA.but(default=0.1, high=1.0)
EXPIRY = Slider("expiry", "Expiry T", 3.0, 0.25, 10.0, 0.25, YEARS)
CEILING = Choice(
    "ceiling",
    "Ceiling on the volatility",
    10.0,
    {float(n): f"{n} × σ" for n in (3, 5, 10, 30)},
    ordered=True,
    help="Without one, the model has no finite bond prices. See the Limits tab.",
)
VARIED = Choice("varied", "Compare values of", "chi", {"alpha": "α", "beta": "β", "chi": "χ"})


def sabr(s: State) -> HullWhiteSABR:
    return HullWhiteSABR(chosen_curve(s), s.kappa, s.sigma, s.alpha, s.beta, s.chi, s.ceiling)


def is_hull_white(s: State) -> bool:
    return s.alpha * s.beta == 0


def fresh_seed(s: State) -> int:
    """A seed for paths that are independent of those on the chart."""
    return s.seed + 1000


def forward(s: State) -> float:
    return float(simple_forward(sabr(s).hull_white, s.expiry, s.expiry + TENOR))


def spread(s: State) -> float:
    """The standard deviation of the short rate at the expiry, in Hull–White."""
    return math.sqrt(sabr(s).hull_white.variance(s.expiry))


def strikes(s: State, number: int) -> Array:
    """An odd number of strikes, centred on the forward rate. α, β and χ do not move them."""
    return forward(s) + spread(s) * np.linspace(-2.4, 2.4, number)
