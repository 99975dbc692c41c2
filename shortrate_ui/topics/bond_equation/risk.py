"""The market price of risk: a change of drift, a change of weights, and a reward."""

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.methods.girsanov import effective_paths, girsanov_weights, price_of_risk
from shortrate_core.methods.simulation import Paths, sample_mean, simulate
from shortrate_core.pricing.bond_terms import ito_excess_return
from shortrate_core.pricing.yield_curve import bond_volatility
from shortrate_ui.axes import Axis, time_axis
from shortrate_ui.blocks import View
from shortrate_ui.charts import Chart
from shortrate_ui.model_controls import affine_model, model_colour
from shortrate_ui.palette import GREEN, GREY
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import settings as c
from shortrate_ui.topics.densities import SHORT_DENSITY, middles
from shortrate_ui.units import BP, PERCENT, PLAIN, num, pct, years

# Below this volatility, rounding would swamp a ratio that has it underneath.
FAINT = 1e-6
_DEFINITION = (
    "In the real world the rate follows $dr = u\\,dt + w\\,dW$, with drift "
    "$u = \\kappa(\\theta - r)$ and volatility $w$. The *market price of risk* $\\lambda(r)$ is "
    "the constant $\\lambda$ in Vasicek, where $w = \\sigma$, and $\\lambda\\sqrt{r}$ in CIR, "
    "where $w = \\sigma\\sqrt{r}$. Bonds are priced as if the drift were $u - \\lambda(r)\\,w$, "
    "the *risk-neutral* drift. A superscript $Q$ marks that world."
)


def risk(s: State) -> View:
    return {"shocks": _shocks, "weights": _weights, "returns": _returns}[s.show](s)


def weighted_paths(s: State) -> tuple[Paths, Array]:
    """Real-world paths to maturity, and the weight of each."""
    real = affine_model(s)
    paths = simulate(real, c.times(s), c.N_PATHS, s.seed)
    return paths, girsanov_weights(real, c.lam(s), paths)


def _shocks(s: State) -> View:
    real, neutral, times = affine_model(s), c.risk_neutral(s), c.times(s)
    chart = Chart(time_axis(s.maturity), Axis("Short rate", PERCENT, (-0.02, 0.14)))
    for model, name, colour, dash in (
        (real, "Real-world", c.REAL_COLOUR, "dash"),
        (neutral, "Risk-neutral", model_colour(s), "solid"),
    ):
        # This scheme uses one normal shock a step, so one seed gives both worlds the same ones.
        path = simulate(model, times, 1, s.seed, scheme="moments", max_step=1).rates[0]
        thin = "dot" if dash == "dash" else dash
        chart.line(times, path, f"{name} path", colour, dash=thin, width=1.8)
        chart.line(times, model.mean(times), f"{name} mean", colour, dash=dash, width=3.5)

    ends = real.mean(s.maturity), neutral.mean(s.maturity)
    if abs(ends[1] - ends[0]) < 1e-13:
        reason = "λ is 0" if c.lam(s) == 0 else "The rate has no randomness"
        takeaway = f"{reason}, so the two worlds have the same drift and the same paths."
    else:
        gap = real.zero_rate(s.maturity) - neutral.zero_rate(s.maturity)
        takeaway = (
            f"The shocks are the same and only the drift differs. After {years(s.maturity)} the "
            f"expected rate is {pct(ends[0])} in the real world and {pct(ends[1])} in the "
            f"risk-neutral one. Pricing with the real drift would make the {num(s.maturity)}-year "
            f"yield {BP.brief(abs(gap), 3)} too {'high' if gap > 0 else 'low'}."
        )
    return View(
        r"dr = u\,dt + w\,dW\qquad\longrightarrow\qquad "
        r"dr = \big(u - \lambda(r)\,w\big)\,dt + w\,dW^{Q}",
        chart,
        takeaway,
        [
            _DEFINITION,
            "The two thin paths are driven by the very same random shocks. The thick lines are "
            "the averages over all paths. The risk-neutral rate is a device for pricing and is no "
            "forecast. Choose **Weights** to get it without changing a single path, or "
            "**Returns** to see what $\\lambda$ pays.",
        ],
    )


def _weights(s: State) -> View:
    real, neutral, T = affine_model(s), c.risk_neutral(s), s.maturity
    if real.variance(T) < FAINT**2:
        if real.volatility(s.r0) > 0:
            raise InputError(
                f"With θ = 0, almost every path is stuck at 0 after {years(T)}, so there is no "
                "density to draw. Raise θ, or shorten the maturity."
            )
        raise InputError(
            "The rate has no randomness here, so there is only one path and nothing to weight. "
            "Raise σ, and in CIR keep r₀ above 0."
        )
    paths, weights = weighted_paths(s)
    ends = paths.rates[:, -1]
    reach = np.concatenate([model.law(T).quantile([0.002, 0.995]) for model in (real, neutral)])
    edges = np.linspace(max(reach.min() - 1e-5, real.lower_bound), reach.max() + 1e-5, 31)
    width = edges[1] - edges[0]

    rate = Axis(f"Short rate after {years(T)}", PERCENT, (-0.04, 0.16))
    chart = Chart(rate, Axis("Density", SHORT_DENSITY, (0, 20)))
    plain, weighted = (
        np.histogram(ends, edges, weights=w)[0] / (c.N_PATHS * width) for w in (None, weights)
    )
    steps = np.repeat(edges, 2), np.pad(np.repeat(plain, 2), 1)
    chart.line(*steps, "Real-world paths", c.REAL_COLOUR, dash="dash", width=2)
    chart.histogram(edges, weighted, "The same, weighted", model_colour(s))
    below = np.where(edges > real.lower_bound, neutral.law(T).cdf(edges), 0.0)
    chart.line(middles(edges), np.diff(below) / width, "Risk-neutral law", model_colour(s))
    panel = chart.below(Axis("Weight Z", PLAIN, (0.1, 10), log=True), share=0.35)
    panel.points(ends[:300], weights[:300], "", GREY, size=4)
    panel.level(1)
    decades = np.ptp(np.log10(np.maximum(weights[:300], 1e-300)))
    chart.placement["y2"]["dtick"] = 1 + int(decades) // 3

    discounts, worth = paths.discounts[:, -1], effective_paths(weights)
    takeaway = (
        f"Over {c.N_PATHS:,} real-world paths the discount factor averages "
        f"{c.estimate(sample_mean(discounts))} per 100. Weighted by Z it averages "
        f"{c.estimate(sample_mean(weights * discounts))}, and the bond's price is "
        f"{c.price(neutral.bond_price(T))}. "
    )
    if c.lam(s) == 0:
        takeaway += "With λ = 0 every weight is 1."
    else:
        takeaway += f"The weighted paths count for about {num(worth, 2)} equal ones"
        takeaway += ", too few to trust." if worth < 100 else "."
    return View(
        r"E^{Q}X = E\,[Z X],\qquad "
        r"{Z = \exp\Big(-\int_0^T \lambda(r)\,dW - \tfrac12\int_0^T \lambda(r)^2\,dt\Big)}",
        chart,
        takeaway,
        [
            _DEFINITION,
            "Girsanov's theorem gets the same effect with no change to the paths. Give each "
            "real-world path the weight $Z$, and the weighted average of any quantity $X$ is its "
            "risk-neutral average. With $\\lambda < 0$, paths whose shocks pushed the rate up "
            "count for more. Those are the paths on which a bondholder loses.",
            "**Top:** where the paths end, counted equally (dashed) and by weight (shaded). The "
            "solid line is the exact risk-neutral law, averaged over each bin. **Bottom:** the "
            "weights of 300 of the paths. $Z$ depends on the whole path, so two paths that end "
            "at one rate can have different weights.",
        ],
    )


def _returns(s: State) -> View:
    real, neutral = affine_model(s), c.risk_neutral(s)
    T = np.linspace(0, s.maturity, 61)
    volatility, excess = bond_volatility(neutral, T), ito_excess_return(real, neutral, T).round(9)
    chart = Chart(
        time_axis(s.maturity, "Maturity"),
        Axis("Over a year", PERCENT, (-0.02, 0.1)),
    )
    chart.line(T, volatility, "Volatility of the return", model_colour(s))
    chart.line(T, excess, "Expected excess return", c.REAL_COLOUR, dash="dash")
    if real.volatility(s.r0) < FAINT:
        takeaway = "The rate has no volatility today, so every bond earns just the short rate."
    else:
        ratios = ito_excess_return(real, neutral, T[6::6]) / volatility[6::6]
        panel = chart.below(Axis("Ratio", PLAIN, (-0.5, 0.5)), share=0.3)
        panel.points(T[6::6], ratios, "Their ratio", GREEN)
        panel.level(-price_of_risk(real, c.lam(s)))
        takeaway = (
            f"The {c.bond_name(T[6])} has a volatility of {pct(volatility[6])} and an expected "
            f"excess return of {pct(excess[6])}. For the {c.bond_name(T[-1])} they are "
            f"{pct(volatility[-1])} and {pct(excess[-1])}. The ratio is "
            f"{PLAIN.show(ratios[-1], 3)} for both, and for every other maturity."
        )
    return View(
        r"\frac{\text{expected return} - r}{\text{volatility of the return}} = -\lambda(r)"
        r"\qquad\text{for every } T",
        chart,
        takeaway,
        [
            _DEFINITION,
            "**Top:** each bond's volatility today, and its *excess return*: what it is expected "
            "to earn in the real world beyond the short rate, from Itô's lemma. **Bottom:** one "
            "divided by the other, with $-\\lambda(r_0)$ dotted. If two bonds paid different "
            "rewards for a unit of risk, you could buy the better one, hedge it with the other "
            "and keep a sure profit. The minus sign is there because bonds fall when the rate "
            "rises.",
        ],
    )
