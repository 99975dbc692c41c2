"""Compare models: ten questions for each, and matched models on one chart."""

import shortrate_ui.startup
from shortrate_core.comparison.matching import FAST_SPEED, FAST_VOLATILITY, RHO, Target
from shortrate_core.comparison.measures import moments, simulated_moments
from shortrate_ui.blocks import Block, Check, Math, Method, Table
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.compare_models import overlays, table
from shortrate_ui.topics.compare_models import settings as c
from shortrate_ui.topics.compare_models.answers import ANSWERS
from shortrate_ui.units import PERCENT, pct, tex, years

page = Page("compare_models")

page.view("table", "Ten questions", [c.QUESTION, c.MODEL, *c.TARGET, c.EVERY], c.MORE)(
    table.all_models
)
page.view("profile", "One model", [c.MODEL, *c.TARGET], c.MORE)(table.one_model)
page.view("paths", "Paths", c.OVERLAY, c.MORE)(overlays.paths)
page.view("tails", "Tails", c.OVERLAY, c.MORE)(overlays.tails)
page.view("curves", "Curves", c.OVERLAY, c.MORE)(overlays.curves)
page.view("volatility", "Volatility", c.OVERLAY, c.MORE)(overlays.volatilities)

page.try_this(
    Scenario(
        "Same spread, other tails",
        "Vasicek and Black–Karasinski share a mean of 4% and a standard deviation of 2%. Vasicek's "
        "1-in-1,000 high is 10%. What is Black–Karasinski's?",
        options=("About 10% too", "About 11%", "Over 15%"),
        answer="Over 15%",
        settings={"view": "tails"},
        why="Two moments do not fix a tail. A lognormal rate gets its variance from rare, very "
        "high rates, and a normal one from both sides alike.",
    ),
    Scenario(
        "What the curve hides",
        "Matched Vasicek, CIR and Black–Karasinski models have very different tails. How far "
        "apart are their 10-year yields?",
        options=("A few basis points", "About 50 bp", "Over 1 percentage point"),
        answer="A few basis points",
        settings={"view": "curves"},
        why="A yield is nearly the average expected rate, less a small term for the variance. So "
        "a good fit to today's curve says almost nothing about the tails.",
    ),
    Scenario(
        "The price of reversion",
        "Hull–White and Ho–Lee reach the same spread in 10 years. Whose short rate is more "
        "volatile today?",
        options=("Hull–White's", "Ho–Lee's", "They are equal"),
        answer="Hull–White's",
        settings={"view": "volatility", "first": "hull_white", "second": "ho_lee", "third": "none"},
        why="Reversion keeps undoing the shocks, so they must be twice as large here to leave the "
        "same spread. Long yields move less all the same, because each shock fades.",
    ),
    Scenario(
        "Find the hump",
        "Which of these has yield volatilities that rise and then fall?",
        options=("Hull–White", "CIR++", "Two-factor Hull–White"),
        answer="Two-factor Hull–White",
        settings={
            "view": "volatility",
            "first": "hull_white",
            "second": "cir_plus_plus",
            "third": "two_factor",
        },
        why="Its two factors mostly move against each other, and cancel at the short end. The fast "
        "one fades first, and uncovers the slow one.",
    ),
    Scenario(
        "Feller broken",
        "A standard deviation of 4% around a mean of 3% breaks CIR's Feller condition. Can its "
        "rate be negative?",
        options=("Yes, like Vasicek's", "No"),
        answer="No",
        settings={"view": "tails", "mean": 0.03, "sd": 0.04, "third": "none"},
        why="The rate touches zero and leaves again. Probability piles up just above zero, while "
        "Vasicek puts 23% below it.",
    ),
)


@page.cross_check
def checks(s: State) -> list[Check]:
    def measured(kind: str, wanted: Target) -> tuple[list[Method], list[Method]]:
        model, name = c.model_of(kind, wanted), c.NAMES[kind]
        own = moments(model, s.horizon)
        steps = 5 if ANSWERS[kind]["simulation"].verdict == "Yes" else 50
        sampled = simulated_moments(model, s.horizon, 4000, steps, s.seed)
        caveat = "Rare, high rates carry part of it, and these 4,000 paths miss some of them."
        mean, sd = (
            [
                Method(f"{name}, from its parameters", exact, tolerance=2e-4 * s.sd),
                Method(f"{name}, Monte Carlo", drawn.value, drawn.std_error, 0.01 * s.sd, caveat),
            ]
            for exact, drawn in zip(own, sampled, strict=True)
        )
        return mean, sd

    shown, _ = c.for_each(s, measured)
    sds = [method for m in shown for method in m.value[1]]
    means = [method for m in shown for method in m.value[0]]
    sds.append(Method("The target", s.sd, tolerance=2e-4 * s.sd))
    means.append(Method("The target", s.mean, tolerance=2e-4 * s.sd))
    return [
        Check(f"The standard deviation of the rate in {years(s.horizon)}", PERCENT, sds, 3),
        Check("Its mean", PERCENT, means, 3),
    ]


@page.maths
def maths(s: State) -> list[Block]:
    vasicek = c.model_of("vasicek", c.target(s))
    return [
        r"**1. Make it fair.** $\sigma$ means something else in each model, so equal values "
        r"would compare nothing. Instead, every model starts at $r_0$, and has the mean $m$ and "
        r"the standard deviation $s$ at the horizon $T$. Those that revert share $\kappa$.",
        r"**2. The mean sets the level.** With the drift $\kappa(\theta - r)$, the mean does not "
        r"depend on the volatility. So Vasicek, CIR, Affine and CKLS all get the same $\theta$:",
        Math(
            r"\theta = r_0 + \frac{m - r_0}{1 - e^{-\kappa T}} = " + tex(vasicek.theta),
        ),
        r"**3. The variance sets $\sigma$.** If the short rate's volatility is $v(r)$, each shock "
        r"fades at the speed $\kappa$, and",
        Math(r"s^2 = \int_0^T e^{-2\kappa(T - t)}\,E\big[v(r_t)^2\big]\,dt"),
        r"In Vasicek $v^2 = \sigma^2$ and in CIR $v^2 = \sigma^2 r$, so $s$ is proportional to "
        r"$\sigma$. In CKLS, $\sigma$ is found by a search.",
        r"**4. Lognormal rates.** In Dothan, Black–Karasinski and BDT, the ratio $s/m$ fixes the "
        r"variance of $\ln r$, and so $\sigma$. Dothan's $\mu$ is $\ln(m/r_0)/T$.",
        Math(r"\operatorname{Var}\ln r_T = \ln\big(1 + s^2/m^2\big)"),
        r"**5. Fitted models** have no free level, so their curve is chosen instead. Its forward "
        r"rate is $f(0, t) = \ell + (r_0 - \ell)e^{-\kappa t}$, with the $\ell$ that gives the "
        r"mean $m$. In CIR++, the CIR part starts at its own long-run level, $r_0$ less the floor. "
        rf"In two factors, $\kappa_1 = \kappa$, $\kappa_2 = {FAST_SPEED:g}\kappa$, "
        rf"$\sigma_2 = {FAST_VOLATILITY:g}\sigma_1$, and the correlation is $\rho = {RHO}$.",
        Table(["Model", "Equation"], [[n, f"${c.EQUATIONS[k]}$"] for k, n in c.NAMES.items()]),
        f"The matched Vasicek model has σ = {pct(vasicek.sigma)}.",
        *other_notations(vasicek.kappa, vasicek.theta, vasicek.sigma),
    ]


@page.python
def code(s: State) -> str:
    shown, _ = c.for_each(s, c.model_of)
    return f"""
from shortrate_core.comparison.matching import Target, matched
from shortrate_core.comparison.measures import moments

target = {source(c.target(s)).removeprefix("sr.")}
for kind in {source([m.kind for m in reversed(shown)])}:
    model = matched(kind, target)
    print(model)
    print("mean and standard deviation", *moments(model, {source(s.horizon)}))
"""


if __name__ == "__main__":
    page.show()
