"""Stochastic volatility: Hull–White SABR, its tails and its caplet smile, by Monte Carlo."""

import shortrate_core as sr
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.pricing.smile import caplet_smile, hull_white_smile
from shortrate_ui.blocks import Block, Check, Math, Method
from shortrate_ui.curve_controls import CURVE, CURVE_DETAILS
from shortrate_ui.model_controls import SEED
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.stochastic_volatility import bonds, outcomes, smiles
from shortrate_ui.topics.stochastic_volatility import settings as c
from shortrate_ui.units import BP, PER_100, Unit, num, pct, years

page = Page("stochastic_volatility")

MODEL = [c.ALPHA, c.BETA, c.CHI, c.SIGMA, c.KAPPA]
MORE = [c.CEILING, CURVE, *CURVE_DETAILS]
page.view("smile", "Smile", [*MODEL, c.EXPIRY], [*MORE, SEED])(smiles.smile)
page.view("parameters", "α, β and χ", [c.VARIED, *MODEL, c.EXPIRY], [*MORE, SEED])(
    smiles.parameters
)
page.view("path", "One path", [*MODEL, SEED], [c.EXPIRY, *MORE])(outcomes.one_path)
page.view("tails", "Tails", [*MODEL, c.EXPIRY], [*MORE, SEED])(outcomes.fat_tails)
page.view("fit", "Curve fit", [*MODEL, SEED], [c.EXPIRY, *MORE])(bonds.curve_fit)
page.view("errors", "Error bars", [*MODEL, c.EXPIRY, SEED], MORE)(smiles.error_bars)
page.view("limits", "Limits", [*MODEL, SEED], [c.EXPIRY, *MORE])(bonds.limits)

page.try_this(
    Scenario(
        "Switch it off",
        "Set α to 0 and leave χ at 0.3. What is left of the smile?",
        options=("The tilt", "The bend", "Nothing"),
        answer="Nothing",
        settings={"view": "smile", "alpha": 0.0},
        why="v stays at 1, so there is nothing for the rate to be correlated with. The model is "
        "Hull–White, and the points fall on its line.",
    ),
    Scenario(
        "No correlation",
        "With χ = 0, the volatility is independent of the rate's shocks. Is the smile flat?",
        options=("Yes", "No, both ends rise", "No, it slopes"),
        answer="No, both ends rise",
        settings={"view": "smile", "chi": 0.0},
        why="A mixture of calm and wild paths has fatter tails than any one normal law. Options "
        "far from the forward rate live on those tails.",
    ),
    Scenario(
        "Wild when rates fall",
        "With χ = −0.6, which strikes have the highest volatility?",
        options=("Low ones", "Those near the forward rate", "High ones"),
        answer="Low ones",
        settings={"view": "smile", "chi": -0.6},
        why="The paths that reach low rates have mostly gained volatility on the way, and those "
        "that reach high rates have lost it.",
    ),
    Scenario(
        "Is β a skew?",
        "In SABR, β tilts the smile. With χ = 0, does it here?",
        options=("Yes", "No, it bends it"),
        answer="No, it bends it",
        settings={"view": "parameters", "varied": "beta", "chi": 0.0},
        why="Here β is a power of v, not of the rate. It scales the volatility of the volatility, "
        "as α does, and treats rises and falls alike.",
    ),
    Scenario(
        "Three standard deviations",
        "Hull–White gives a rise of three standard deviations a chance of 0.135%. And this model?",
        options=("About the same", "Twice that", "About ten times that"),
        answer="About ten times that",
        settings={"view": "tails"},
        why="Such a rise is ordinary on a path whose volatility has doubled, and with χ above 0 "
        "rises and high volatility go together.",
    ),
    Scenario(
        "A harmless ceiling?",
        "In 30 years, under 5% of paths reach the ceiling of 10 times today's volatility. Does "
        "raising it to 30 change long bonds?",
        options=("Hardly", "Yes, a great deal"),
        answer="Yes, a great deal",
        settings={"view": "limits"},
        why="A discount factor is an exponential of the path. A few wild paths with very negative "
        "rates outweigh all the others, and the higher the ceiling, the more so.",
    ),
)


@page.cross_check
def checks(s: State) -> list[Check]:
    model, caplet = c.sabr(s), ([c.forward(s)], s.expiry, s.expiry + c.TENOR)
    best = caplet_smile(model, *caplet, c.PATHS, s.seed)
    fresh, half_step = s.seed + 1000, min(s.expiry / 32, 0.125)
    plain = caplet_smile(model, *caplet, c.PATHS, fresh, reduction="none", max_step=half_step)
    smiles.require_readable(best, plain)
    rare = "Rare paths with a high volatility carry part of the answer."
    methods = [
        Method("Monte Carlo with variance reduction", best.vols[0], best.vol_errors[0]),
        Method(
            "Plain, on fresh paths with half the step",
            plain.vols[0],
            plain.vol_errors[0],
            caveat=rare,
        ),
    ]
    if c.is_hull_white(s):
        methods.append(
            Method("Hull–White formula", hull_white_smile(model.hull_white, *caplet).vols[0])
        )
    key_number = f"The normal volatility at the forward rate, with χ = {num(s.chi)}"
    found = [Check(f"{key_number}, β = {num(s.beta)} and α = {pct(s.alpha, 0)}", BP, methods, 2)]
    if s.view == "fit":
        paths = sr.simulate(model, [0, c.BOND], 1000, fresh)
        price = sample_mean(paths.discounts[:, -1])
        sampled = Method("1,000 plain paths", price.value, price.std_error, caveat=rare)
        prices = [Method("Today's curve", model.curve.discount(c.BOND)), sampled]
        found.append(Check("The 10-year bond, per 100", PER_100, prices, 3))
    if s.view == "tails":
        rates = sr.simulate(model, [0, s.expiry], c.PATHS, fresh).rates[:, -1]
        square = sample_mean((rates - rates.mean()) ** 2)
        missed = "The ceiling, and paths too rare to be drawn, take some of the variance away."
        variances = [
            Method("Formula, without a ceiling", model.variance_without_ceiling(s.expiry)),
            Method(f"{c.PATHS:,} plain paths", square.value, square.std_error, caveat=missed),
        ]
        quantity = f"The variance of the rate in {years(s.expiry)}, in percentage points squared"
        found.append(Check(quantity, Unit("", 1e4), variances, 3))
    return found


@page.maths
def maths(s: State) -> list[Block]:
    return [
        r"**1. The model.** The short rate is $r = \varphi(t) + x$, from $x_0 = 0$ and $v_0 = 1$. "
        r"In Python, $\sigma$ and $\alpha$ may also change with time.",
        Math(c.EQUATION),
        r"**2. The volatility is lognormal.** Solving for $v$ gives the multiplier $m = v^\beta$, "
        r"whose own volatility is $\beta\alpha$. If that is 0, then $m = 1$: Hull–White.",
        Math(r"m_t = \exp\big(\beta\alpha Z_t - \tfrac12\beta\alpha^2 t\big)"),
        r"**3. Given $Z$, the rate is normal.** Write $dW = \chi\,dZ + \sqrt{1 - \chi^2}\,dZ'$ "
        r"with $Z'$ independent of $Z$, and let $B(t) = (1 - e^{-\kappa t})/\kappa$. Given the "
        r"path of $Z$, the integral $I = \int_0^T x\,dt$ is normal with mean and variance",
        Math(
            r"M = \chi\int_0^T \sigma m_t\,B(T - t)\,dZ_t, \qquad "
            r"V = (1 - \chi^2)\int_0^T \sigma^2 m_t^2\,B(T - t)^2\,dt"
        ),
        r"**4. Refit the curve.** So $E[e^{-I} \mid Z] = e^{V/2 - M}$, and the shift must satisfy",
        Math(r"\int_0^T \varphi\,dt = \ln E\big[e^{V/2 - M}\big] - \ln P(0, T)"),
        r"**5. Why there is a ceiling.** On a path where $Z$ climbs to a large $z$, $V$ grows like "
        r"$e^{2\beta\alpha z}$, faster than $M$. Such a path has a chance like $e^{-cz^2}$ for a "
        r"constant $c$, which cannot offset $e^{V/2}$. The average in step 4 is infinite, so the "
        r"simulation uses $m = \min(v^\beta, \text{ceiling})$.",
        r"**6. Caplets.** A caplet for a period of length $\delta$ is the right to give "
        r"$1 + \delta K$ bonds that mature at $T + \delta$ for one that matures at $T$. Given $Z$, "
        r"let $A_1$ and $A_2$ be today's values of the bond received and of those given, and $s$ "
        r"the standard deviation of $\ln P(T, T + \delta)$. With $N$ the normal distribution "
        "function, Black's formula holds on each path:",
        Math(
            r"\text{caplet} = E\big[A_1 N(d) - A_2 N(d - s)\big], \qquad "
            r"d = \frac{\ln(A_1/A_2)}{s} + \frac{s}{2}"
        ),
        r"The bond $P(T, T + \delta)$ holds $m$ at $m_T$ for its three months. That affects only "
        r"its own convexity, $\sigma^2 m^2\delta^2/6$ as a rate: 0.01 bp at a volatility of 1%.",
        r"Below is the model at $\alpha = 0$. Some books write $r_0(t)$ for $\varphi(t)$. "
        "The α and β in the table are not those of this page.",
        *other_notations(s.kappa, None, s.sigma),
    ]


@page.python
def code(s: State) -> str:
    model = c.sabr(s)
    return f"""
import shortrate_core as sr

curve = {source(model.curve)}
model = {source(model)}
start, end = {source(s.expiry)}, {source(s.expiry + c.TENOR)}
forward = (curve.discount(start) / curve.discount(end) - 1) / (end - start)
smile = sr.caplet_smile(model, [forward], start, end, n_paths={c.PATHS}, seed={s.seed})
print("standard error", smile.vol_errors[0])
print("normal volatility", smile.vols[0])
"""


if __name__ == "__main__":
    page.show()
