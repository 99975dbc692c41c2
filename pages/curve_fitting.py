"""Curve fitting: from the best constant parameters to models that match every bond."""

import shortrate_core as sr
import shortrate_ui.startup
from shortrate_core.methods.bond_pde import pde_curve
from shortrate_core.methods.simulation import sample_mean
from shortrate_ui.blocks import Block, Check, Math, Method
from shortrate_ui.curve_controls import chosen_curve, curve_quotes
from shortrate_ui.model_controls import SEED
from shortrate_ui.notation import other_notations
from shortrate_ui.page import Page, Scenario
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.curve_fitting import averages, closest, future, joining, level, volatility
from shortrate_ui.topics.curve_fitting import settings as c
from shortrate_ui.units import BP, PER_100, PERCENT

page = Page("curve_fitting")

MORE = [c.TABLE, c.INTERPOLATION, SEED]
page.view("best", "Best fit", [c.CURVE, c.SIGMA, c.SIGMA_ROOT, c.FREE_SIGMA], [c.TABLE])(
    closest.best_fits
)
page.view("level", "Exact fit", c.FITTED, MORE)(level.fitted_level)
page.view("convexity", "Convexity", c.FITTED, MORE)(averages.convexity)
page.view("repricing", "Repricing", [*c.FITTED, c.NO_GAP], [c.PATHS, *MORE])(averages.repricing)
page.view("future", "Future curves", [*c.FITTED, SEED], MORE[:2])(future.future_curves)
page.view("hjm", "HJM drift", [c.CURVE, c.SIGMA, SEED], MORE[:2])(future.forward_drift)
SHAPE = [c.FAMILY, c.LEVEL, c.HUMP, c.PLACE, c.DECAY, c.FIT_SIGMA]
page.view("volatility", "κ(t), σ(t)", SHAPE, [c.CURVE, *MORE])(volatility.future_volatility)
page.view(
    "interpolation", "Interpolation", [c.CURVE, c.INTERPOLATION, c.KAPPA, c.SIGMA], [c.TABLE]
)(joining.interpolation)

page.try_this(
    Scenario(
        "Forwards as forecasts",
        "Ho–Lee with σ = 1% fits a flat 4% curve. What short rate does it expect in 30 years?",
        options=("4%", "4.45%", "8.5%"),
        answer="8.5%",
        settings={"view": "convexity", "model": "ho_lee", "curve": "flat"},
        why="The gap is σ²t²/2 = 4.5 percentage points. Paths with low rates lift a bond's price "
        "more than high ones lower it, so the mean must rise to keep the yield at 4%.",
    ),
    Scenario(
        "Drop the gap",
        "Centre the Hull–White paths on the forward curve. What happens to long bond prices?",
        options=("Too low", "Still right", "Too high"),
        answer="Too high",
        settings={"view": "repricing", "no_gap": True, "kappa": 0.1},
        why="The discount factor is convex in the rate, so its average is above its value on the "
        "average path. The convexity gap was there to cancel that.",
    ),
    Scenario(
        "CIR on a falling curve",
        "Fit extended CIR with κ = 0.1 to an inverted curve. Does θ(t) stay positive?",
        options=("Yes, as all rates are", "No"),
        answer="No",
        settings={"view": "level", "model": "extended_cir", "curve": "inverted", "kappa": 0.1},
        why="At first the forward rate falls by 1.56 percentage points a year. Even a pull towards "
        "zero gives only κr₀ = 0.54, so θ(t) must start below zero.",
    ),
    Scenario(
        "Negative CIR++",
        "Every forward rate is positive, and so is the CIR part, with θ = 7%. Can r be negative?",
        options=("Yes", "No"),
        answer="Yes",
        settings={"view": "level", "model": "cir_plus_plus", "x_theta": 0.07, "sigma_cir": 0.12},
        why="The CIR part alone gives forward rates above today's, so the shift is negative. "
        "Whenever x is small enough, the sum is negative too.",
    ),
    Scenario(
        "Straight lines",
        "Join the zero rates by straight lines. What happens to θ(t), and to the fit?",
        options=("Both barely change", "θ(t) spikes, the fit holds", "Both break"),
        answer="θ(t) spikes, the fit holds",
        settings={"view": "interpolation", "interpolation": "linear"},
        why="Each kink makes the forward rate jump, so its slope and θ(t) are infinite there. "
        "Simulating Hull–White needs no θ(t), and the cross-check below still agrees.",
    ),
    Scenario(
        "The passing hump",
        "κ(t) is fitted to a hump in today's volatilities. Where is the hump in 5 years?",
        options=("Where it is today", "Further out", "Gone"),
        answer="Gone",
        settings={"view": "volatility"},
        why="The hump comes from a negative κ(t) in the first year and a half. The model has "
        "learnt a fact about those dates, and not about how far ahead a rate lies.",
    ),
)


@page.cross_check
def checks(s: State) -> list[Check]:
    (name, model), T = c.tab_model(s), c.BOND
    if isinstance(model, sr.Vasicek | sr.CIR):
        origin, price = "Formula", model.bond_price(T)
    else:
        origin, price = "Today's curve", model.curve.discount(T)
    paths = sr.simulate(model, [0, T], 2000, s.seed, max_step=averages.STEP)
    simulated, solved = sample_mean(paths.discounts[:, -1]), pde_curve(model, [T], tolerance=1e-4)
    broken = level.broken_fit(model)
    rare = "Rare, extreme paths carry part of the answer, and this method misses some of them."
    caveat = f"{broken}, so the model is not well defined." if broken else rare
    prices = [
        Method(origin, price),
        Method("Bond pricing equation", solved.prices[0], None, 1e-4 * price, caveat),
        Method("Monte Carlo, 2,000 paths", simulated.value, simulated.std_error, 1e-4, caveat),
    ]
    found = [Check(f"The 10-year bond in {name}, per 100", PER_100, prices, 3)]
    if s.view == "convexity":
        mean = sample_mean(paths.rates[:, -1])
        sampled = Method("Monte Carlo, 2,000 paths", mean.value, mean.std_error, 1e-5, caveat)
        means = [Method("Forward rate plus the gap", model.mean(T)), sampled]
        found.append(Check("The expected short rate in 10 years", PERCENT, means))
    if s.view == "hjm" and isinstance(model, sr.HoLee):
        moved = future.simulated_drift(model, 20.0, s.seed)
        drifts = [
            Method("HJM formula", model.forward_drift(20.0, c.DATE / 2)),
            Method("Monte Carlo, 10,000 paths", moved.value, moved.std_error),
        ]
        found.append(Check("The yearly drift of f(t, 20) over the first 5 years", BP, drifts, 2))
    return found


@page.maths
def maths(s: State) -> list[Block]:
    steps: list[Block] = [
        r"**1. Split the rate.** Write $r_t = x_t + \varphi(t)$, where $x$ is a process with "
        r"constant parameters and $\varphi$ is not random. It comes out of the average:",
        Math(r"P(0, T) = e^{-\int_0^T \varphi(t)\,dt}\;E\big[e^{-\int_0^T x_t\,dt}\big]"),
        r"**2. Match the forward rates.** Take $-\partial \ln/\partial T$ of both sides. The shift "
        r"is today's forward rate less that of $x$ alone. With a CIR process for $x$, this is "
        "CIR++.",
        Math(r"\varphi(t) = f(0, t) - f_x(0, t)"),
        r"**3. Hull–White.** Take $dx = -\kappa x\,dt + \sigma\,dW$ from $x_0 = 0$. Its forward "
        r"rate is $-\tfrac12\sigma^2B^2$, with $B(t) = (1 - e^{-\kappa t})/\kappa$. As $x$ has "
        r"mean 0, the shift is the expected rate. Comparing drifts gives "
        r"$\theta = \varphi + \varphi'/\kappa$.",
        Math(
            r"E\,r_t = f(0, t) + \tfrac12\sigma^2B(t)^2, \qquad \theta(t) = f(0, t) + "
            r"\frac{\partial_t f(0, t)}{\kappa} + \frac{\sigma^2}{2\kappa^2}(1 - e^{-2\kappa t})"
        ),
        r"**4. Future bonds.** The same split from time $t$ gives every later curve. Here "
        r"$B = B(T - t)$.",
        Math(
            r"P(t, T) = \frac{P(0, T)}{P(0, t)}\exp\Big(-B\,\big(r_t - f(0, t)\big) - "
            r"\tfrac12 B^2\operatorname{Var} r_t\Big)"
        ),
        r"**5. Ho–Lee** is $\kappa = 0$, so $B = T - t$, $\operatorname{Var} r_t = \sigma^2 t$ and "
        r"the drift is $\eta(t) = \partial_t f(0, t) + \sigma^2 t$. Step 4 then gives",
        Math(r"f(t, T) = f(0, T) + \sigma^2 t\,(T - t/2) + \sigma W_t"),
        r"**6. Extended CIR.** A shift would move the zero of $\sqrt r$, so $\theta(t)$ has to "
        "solve an integral equation, in which $B$ is that of CIR. Nothing makes its solution "
        "positive.",
        Math(r"-\ln P(0, T) = B(T)\,r_0 + \kappa\int_0^T \theta(t)\,B(T - t)\,dt"),
        r"**7. Black–Karasinski** multiplies instead: $r_t = m(t)\,e^{x_t}$, with the $x$ of step "
        "3. The median $m$ does not come out of the average, so it is fitted numerically, one "
        "maturity after another.",
    ]
    _, model = c.tab_model(s)
    if isinstance(model, sr.Vasicek):
        return steps + other_notations(model.kappa, model.theta, model.sigma)
    if isinstance(model, sr.CIRPlusPlus):
        own = other_notations(s.kappa, s.x_theta, s.sigma_cir, 0.5)
        return [*steps, "Below, read $r$ as the CIR part $x$.", *own]
    if s.view == "volatility":
        return steps
    if isinstance(model, sr.HullWhite):
        return steps + other_notations(model.kappa, None, s.sigma)
    if s.model == "extended_cir":
        return steps + other_notations(s.kappa, None, s.sigma_cir, 0.5)
    return [*steps, r"Below, read $r$ as $\ln r$.", *other_notations(s.kappa, None, s.sigma_log)]


@page.python
def code(s: State) -> str:
    curve, last = chosen_curve(s), 'print("the curve", curve.discount(10))'
    if s.view == "best":
        held = "" if s.free_sigma else f", sigma={source(s.sigma)}"
        build = f'model = sr.best_fit(curve, {source(curve_quotes(s)[0])}, "vasicek"{held}).model'
        last += '\nprint("the best fit", model.bond_price(10))'
    elif s.view == "volatility":
        build = (
            f"market = {source(c.market_volatility(s))}\n"
            f'model = sr.fit_volatility_shape(curve, market, "{s.family}", fit_sigma={s.fit_sigma})'
        )
    else:
        build = f"model = {source(c.tab_model(s)[1])}"
    if s.view == "interpolation":
        curve = c.interpolated(s, s.interpolation).curve
    return f"""
import shortrate_core as sr

curve = {source(curve)}
{build}
paths = sr.simulate(model, [0, 10], n_paths=2000, seed={s.seed}, max_step={averages.STEP})
print("simulated", paths.discounts[:, -1].mean())
print("pricing equation", sr.pde_bond_price(model, 10))
{last}
"""


if __name__ == "__main__":
    page.show()
