"""An option on a zero-coupon bond: the law of the bond's price, Black–Scholes, and parity."""

import numpy as np

from shortrate_core.pricing.bond_options import BondOptionTerms, bond_option_terms
from shortrate_core.pricing.option_analysis import ForwardBond
from shortrate_core.pricing.option_paths import bond_option_payoffs, simulated_bonds
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Check, Method, Table, View
from shortrate_ui.charts import Chart, Panel
from shortrate_ui.palette import BLUE, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c
from shortrate_ui.units import PER_100, Unit, num, pct

_DENSITY = Unit("", 0.01)
_CERTAIN = 1e-9


def contract(s: State) -> tuple[ForwardBond, float]:
    """The bond, and the strike."""
    bond = ForwardBond(c.model(s), s.expiry, s.expiry + s.tenor)
    return bond, s.moneyness * bond.forward


def bond_option(s: State) -> View:
    bond, strike = contract(s)
    model, T, S, F = bond.model, bond.expiry, bond.maturity, bond.forward
    rest = (0.8 * F // 0.05 * 0.05, (1.2 * F // 0.05 + 1) * 0.05)
    chart = Chart(Axis("Bond at T", PER_100, rest), Axis("Density", _DENSITY, (0, 12)))
    random = bond.spread > _CERTAIN
    if random:
        _draw_law(chart, s, bond, strike)
    else:
        chart.points(F, 0, "The certain price", c.colour(s), size=12)
    chart.mark(strike, "Strike")

    right = chart.beside(
        Axis("Strike", PER_100, (rest[0] + 0.005, rest[1]), fixed=True),
        Axis("Option today", PER_100),
        share=0.42,
    )
    strikes = F * np.linspace(0.8, 1.2, 81)
    calls, puts = (model.bond_option(kind, strikes, T, S) for kind in ("call", "put"))
    right.line(strikes, calls, "Call", BLUE)
    right.line(strikes, puts, "Put", VERMILION, dash="dash")
    ends = [0, -1]
    right.line(strikes[ends], (calls - puts)[ends], "Call − put", GREY, dash="dot", width=1.5)
    terms, lognormal = (
        bond_option_terms(model, s.kind, strike, T, S),
        bond.black_scholes(s.kind, strike),
    )
    right.points(strike, terms.price, "", BLUE if s.kind == "call" else VERMILION, size=11)

    finding = (
        f"The {s.kind} struck at {PER_100.show(strike)} on the {S}-year bond, expiring in year "
        f"{T}, costs {PER_100.show(terms.price, 3)} per 100. "
    )
    if not random:
        finding += "Nothing is random, so it is worth just its payoff, discounted."
    elif c.gaussian(s):
        finding += (
            "The rate is normal, so the bond's price is lognormal and Black–Scholes is exact. The "
            f"log price has a standard deviation of {pct(bond.spread)}."
        )
    else:
        finding += "The rate has a floor, so the bond's price has a ceiling and is not lognormal. "
        finding += (
            "Black–Scholes is matched to the model at this strike. Try another."
            if s.moneyness == 1
            else "Black–Scholes, matched to a strike at the forward price, gives "
            f"{PER_100.show(lognormal.price, 3)}."
        )
    return View(_equation(s), chart, finding, _details(s, bond, strike, terms, lognormal))


def _draw_law(chart: Panel, s: State, bond: ForwardBond, strike: float) -> None:
    reach = min(3.5 * bond.spread, 1.5)
    low, high = bond.forward * np.exp([-3.5 * bond.spread, reach])
    edges = np.linspace(min(low, float(bond.quantile(0.005))), high, 161)
    middles, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    density = np.diff(bond.cdf(edges)) / width
    paying = middles > strike if s.kind == "call" else middles < strike
    if paying.any():
        chart.band(middles[paying], 0, density[paying], "Exercised", c.colour(s), opacity=0.25)
    chart.line(middles, density, c.name(s), c.colour(s))
    if not c.gaussian(s):
        lognormal = np.diff(bond.lognormal_cdf(edges)) / width
        chart.line(middles, lognormal, "Lognormal", GREY, dash="dash", width=1.5)
    prices, discounts = simulated_bonds(bond.model, bond.expiry, bond.maturity, c.PATHS, s.seed)
    shares, bins = np.histogram(prices[:, 0], edges[::8], weights=discounts / discounts.sum())
    chart.points((bins[1:] + bins[:-1]) / 2, shares / (8 * width), "Simulated", GREY, size=5)


def _equation(s: State) -> str:
    call = s.kind == "call"
    if c.gaussian(s):
        first, second = ("N(d_1)", "N(d_2)") if call else ("N(-d_1)", "N(-d_2)")
    else:
        first, second = (rf"Q_{date}(r_T {'<' if call else '>'} r^*)" for date in "ST")
    bond, cash = rf"P(0, S)\,{first}", rf"K\,P(0, T)\,{second}"
    return rf"\text{{{s.kind}}} = " + (f"{bond} - {cash}" if call else f"{cash} - {bond}")


def _details(
    s: State, bond: ForwardBond, strike: float, own: BondOptionTerms, usual: BondOptionTerms
) -> list[Block]:
    model, T, S = bond.model, bond.expiry, bond.maturity
    minus, side = ("", "<") if s.kind == "call" else ("-", ">")
    first, second = f"$N({minus}d_1)$", f"$N({minus}d_2)$"
    spread = pct(bond.spread)
    if c.gaussian(s):
        chances = first, second
        own_spread = [r"$\sigma_p = B(T, S)\sqrt{\operatorname{Var} r_T}$", spread]
    else:
        chances = f"$Q_S(r_T {side} r^*)$, from χ²", f"$Q_T(r_T {side} r^*)$, from χ²"
        own_spread = ["no single number", "–"]
    today, discount = PER_100.show(own.bond, 3), num(own.cash / strike, 5)
    rows = [
        ["What is traded, today", "the stock, $S_0$", today, "the bond, $P(0, S)$", today],
        ["Discount to expiry", "$e^{-rT}$", discount, "$P(0, T)$", discount],
        ["Spread of the log price", r"$\sigma\sqrt T$", spread, *own_spread],
        ["Weight on the asset", first, pct(usual.bond_chance), chances[0], pct(own.bond_chance)],
        ["Weight on the strike", second, pct(usual.cash_chance), chances[1], pct(own.cash_chance)],
        [f"The {s.kind}", "", PER_100.show(usual.price, 4), "", PER_100.show(own.price, 4)],
    ]
    call, put = (PER_100.show(model.bond_option(kind, strike, T, S), 4) for kind in ("call", "put"))
    symbols = (
        r"In the formula, $d_{1,2} = \ln(F/K)/\sigma_p \pm \sigma_p/2$, where $\sigma_p$ is "
        r"the standard deviation of the log price, and $N$ is the normal distribution function. "
        r"$B(T, S)$ is how much the bond's log price falls for each unit rise in the short rate "
        "$r_T$ at expiry."
        if c.gaussian(s)
        else r"The bond ends above $K$ when the rate $r_T$ is below a critical rate $r^*$. $Q_T$ "
        "is the chance under the forward measure, and $Q_S$ the same with the bond itself as the "
        "unit. Both are noncentral χ² probabilities. The Black–Scholes column uses the spread "
        "that gives the model's price for a strike at $F$."
    )
    return [
        "$P(0, S)$ is today's price of the bond that pays 1 at $S$. A **call** is the right to buy "
        "it at the expiry $T$ for the strike $K$, and a **put** is the right to sell it. Prices "
        "are shown per 100.",
        "The left panel shows the bond's price at "
        "$T$ under the **forward measure**, which weights each path by its discount factor. Its "
        f"mean is the forward price $F = P(0, S)/P(0, T)$, here {PER_100.show(bond.forward)}. The "
        f"dots are a histogram of {c.PATHS:,} simulated paths with those weights. The right panel "
        "shows what each option costs today at every strike, with a dot at yours.",
        symbols,
        Table(["Term", "Black–Scholes", "Value", c.name(s), "Value"], rows),
        "**Parity.** Buying the call and selling the put commits you to buy the bond for $K$. So "
        r"in every model $\text{call} - \text{put} = P(0, S) - K\,P(0, T)$, the straight line in "
        f"the right panel. Here {call} − {put} = {PER_100.show(own.bond, 4)} − "
        f"{PER_100.show(own.cash, 4)}.",
    ]


def checks(s: State) -> list[Check]:
    bond, strike = contract(s)
    model, T, S = bond.model, bond.expiry, bond.maturity
    call, put = (model.bond_option(kind, strike, T, S) for kind in ("call", "put"))
    payoffs = bond_option_payoffs(model, s.kind, strike, T, S, c.PATHS, s.seed)
    methods = [Method("Formula", call if s.kind == "call" else put), c.simulated(payoffs)]
    if c.gaussian(s):
        methods.insert(1, Method("Black–Scholes", bond.black_scholes(s.kind, strike).price))
    parity = [
        Method("From the two bonds", model.bond_price(S) - strike * model.bond_price(T)),
        Method("From the two options", call - put),
    ]
    return [
        Check(f"The {s.kind}, per 100", PER_100, methods),
        Check("Parity: call less put, per 100", PER_100, parity),
    ]
