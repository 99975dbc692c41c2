"""Stochastic volatility: Hull–White SABR, its tails and its caplet smile, by Monte Carlo."""

import shortrate_ui.startup
from shortrate_ui.blocks import Block, Math
from shortrate_ui.curve_controls import CURVE, CURVE_DETAILS
from shortrate_ui.model_controls import SEED
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.state import State
from shortrate_ui.topics.stochastic_volatility import bonds, checks, outcomes, smiles
from shortrate_ui.topics.stochastic_volatility import settings as c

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


page.cross_check(checks.cross_check)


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


page.python(checks.python)

if __name__ == "__main__":
    page.show()
