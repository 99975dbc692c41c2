"""Estimation: what a history of the short rate says about the parameters, and what it cannot."""

from contextlib import suppress

import shortrate_ui.startup
from shortrate_core import InputError
from shortrate_ui.blocks import Block, Math
from shortrate_ui.file_controls import FILE_MORE
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.state import State
from shortrate_ui.topics.estimation import common, experiment, fit, prices, reference, testing
from shortrate_ui.topics.estimation import settings as c

page = Page("estimation")

FITTED = [c.MODEL, *c.SAMPLE]
PRICED = [c.MODEL, c.DATA, c.END, c.DAY, c.CURVE, c.COMPOUNDING]

page.view("fit", "The fit", [*FITTED, c.FILE], c.MORE)(fit.regression)
page.view("residuals", "Residuals", FITTED, c.MORE)(fit.residuals)
page.view("gamma", "The power γ", c.SAMPLE, c.MORE)(testing.power)
page.view("nested", "Nested models", c.SAMPLE, c.MORE)(testing.nested)
page.view("published", "A published test", [c.TESTED])(testing.published_test)
page.view("refit", "Refit", [c.KAPPA, c.SPAN, c.HISTORIES, c.SEED])(experiment.experiment)
page.view("prices", "To prices", PRICED, [c.START, c.WITHOUT, *c.CURVE_DETAILS, *c.MORE])(
    prices.prices
)
page.view("file", "Your file", c.FILE_TAB, FILE_MORE)(common.your_file)

page.try_this(
    Scenario(
        "Daily data",
        "You simulate ten years with κ = 0.2, and refit from daily rows. The average estimate is…",
        options=("About 0.2", "About 0.3", "About 0.7"),
        answer="About 0.7",
        settings={"view": "refit"},
        why="Press the button to see. Daily rows do no better than monthly ones; only a longer "
        "span cuts the bias.",
    ),
    Scenario(
        "Three wild years",
        "From mid-1964 to 1989, γ comes out at 1.44. What happens to it without 1979–82?",
        options=("It falls", "No change", "It rises"),
        answer="It falls",
        settings={"view": "gamma", "start": "1964-06", "end": "1989", "without": True},
        why="It falls to 1.10. Rates were both high and wild in those years, and the model can "
        "only blame the level for what was a change of policy.",
    ),
    Scenario(
        "Prices from history",
        "You price bonds in February 1991 with the estimates as they are. The 10-year yield is…",
        options=("Too low", "Right", "Too high"),
        answer="Too low",
        settings={"view": "prices"},
        why="The model gives 5.3% and the market 8.1%. The short rate's history cannot show the "
        "reward for holding a long bond, so λ has to come from bond prices.",
    ),
    Scenario(
        "No way back",
        "Rates climbed from 1977 to March 1980. What κ does that window give?",
        options=("Negative", "About 0.2", "Above 1"),
        answer="Negative",
        settings={"view": "fit", "start": "1977", "end": "1980-03"},
        why="The higher the rate was, the faster it rose. A window that holds one climb and no "
        "return cannot show a pull.",
    ),
)

page.cross_check(reference.checks)


@page.maths
def maths(s: State) -> list[Block]:
    blocks: list[Block] = [
        r"**1. The likelihood.** You see rates $r_0, \dots, r_n$ at steps of $\Delta$ years. Each "
        "depends on the past only through the one before, with density $f$. The estimates are "
        "the parameters that make what happened most likely.",
        Math(r"\ln L = \sum_{i=1}^{n} \ln f(r_i \mid r_{i-1})"),
        r"**2. Vasicek.** Here $f$ is normal, with a mean linear in $r_{i-1}$ and a constant "
        r"variance. So maximising $L$ is least squares of $r_i - r_{i-1}$ on $r_{i-1}$. With "
        "intercept $a$, slope $c$ and mean squared residual $v$:",
        Math(
            r"\kappa = -\frac{\ln(1 + c)}{\Delta},\qquad \theta = -\frac{a}{c},\qquad "
            r"\sigma^2 = \frac{2\kappa v}{1 - e^{-2\kappa\Delta}}"
        ),
        r"**3. CIR.** Here $f$ is a scaled noncentral χ² density, with the modified Bessel "
        r"function $I_q$. It is exact, but its peak has to be found by a search.",
        Math(r"f = k\,e^{-u - w}\,(w/u)^{q/2}\,I_q\big(2\sqrt{uw}\big)"),
        Math(
            r"k = \frac{2\kappa}{\sigma^2(1 - e^{-\kappa\Delta})},\quad "
            r"u = k\,r_{i-1}e^{-\kappa\Delta},\quad w = k\,r_i,\quad "
            r"q = \frac{2\kappa\theta}{\sigma^2} - 1"
        ),
        r"**4. CKLS** has no known $f$ in general. Nowman's method holds the volatility at "
        r"$\sigma r_{i-1}^\gamma$ during each step, which makes $f$ normal again. For a given γ "
        r"that is the same regression with weights $r_{i-1}^{-2\gamma}$, so only γ needs a search.",
        Math(
            r"\operatorname{Var}(r_i \mid r_{i-1}) = "
            r"\sigma^2 r_{i-1}^{2\gamma}\,\frac{1 - e^{-2\kappa\Delta}}{2\kappa}"
        ),
        r"**5. Standard errors** come from how sharply $\ln L$ bends at its peak: their squares "
        r"are the diagonal of $(-\nabla^2 \ln L)^{-1}$. In Vasicek, over a long span "
        r"$T = n\Delta$, only σ gains from more rows:",
        Math(
            r"\operatorname{se}\hat\kappa \approx \sqrt{\frac{2\kappa}{T}},\qquad "
            r"\operatorname{se}\hat\theta \approx \frac{\sigma}{\kappa\sqrt{T}},\qquad "
            r"\operatorname{se}\hat\sigma \approx \frac{\sigma}{\sqrt{2n}}"
        ),
        r"**6. The bias.** Least squares puts the slope too low, by about $4/n$ when steps are "
        r"short. As $\kappa \approx -c/\Delta$, that puts κ too high by $4/(n\Delta) = 4/T$.",
        r"**7. Prices** use the risk-neutral drift, which is lower by $\lambda\sigma$ in Vasicek "
        r"and by $\lambda\sigma r$ in CIR. λ does not appear in $L$, so no history of the short "
        "rate can reveal it.",
    ]
    with suppress(InputError):  # the tab itself says why there is no estimate
        found = reference.open_fit(s)
        kappa, theta, sigma, *_ = found.params.values()
        blocks += other_notations(kappa, theta, sigma, found.power)
    return blocks


page.python(reference.code)

if __name__ == "__main__":
    page.show()
