"""The caplet smile: its shape, what moves it, and its error bars."""

from dataclasses import replace
from typing import Any

import numpy as np

from shortrate_core.checks import InputError
from shortrate_core.pricing.smile import Smile, caplet_smile, hull_white_smile, smiles_by_reduction
from shortrate_ui.axes import Axis
from shortrate_ui.blocks import Block, Job, Notice, Progress, Table, View
from shortrate_ui.charts import Chart
from shortrate_ui.palette import AMBER, BLUE, GREEN, GREY, VERMILION
from shortrate_ui.state import State
from shortrate_ui.topics.stochastic_volatility import settings as c
from shortrate_ui.units import BP, PERCENT, bp, chance, num, pct

_STRIKE = Axis("Strike K", PERCENT)
_VALUES = {"alpha": (0.2, 0.5, 0.8), "beta": (0.3, 0.6, 1.0), "chi": (-0.6, 0.0, 0.6)}
_LINES = ((BLUE, "dot"), (GREEN, "solid"), (VERMILION, "dashdot"))
_REDUCTIONS = {
    "none": ("Plain", GREY, "dot"),
    "conditional": ("+ conditioning", BLUE, "dash"),
    "antithetic": ("+ mirror paths", AMBER, "dashdot"),
    "control": ("+ control", c.COLOUR, "solid"),
}
_MODEL = (
    r"**The model.** The short rate is $r = \varphi(t) + x$, where $\varphi$ fits today's curve "
    r"and $x$ is pulled back to 0 at the speed $\kappa$. Its volatility is $\sigma v^\beta$, where "
    r"$v$ starts at 1 and wanders with a volatility $\alpha$ of its own. The shocks to $x$ and $v$ "
    r"have correlation $\chi$. The volatility is held under a ceiling, for a reason that the "
    "Limits tab gives. The name comes from SABR (stochastic alpha, beta, rho), a model of one "
    "forward rate."
)
_SMILE = (
    r"**The smile.** A caplet pays the excess of a three-month rate, set at the expiry $T$, over "
    "the strike $K$. Its normal volatility is the constant volatility at which a normally "
    "distributed rate gives the same price, in basis points a year. In Hull–White it is all but "
    "the same at every strike, and a plot that bends up at both ends is called a smile. Error bars "
    "reach two standard errors either way."
)


def simulated_smile(s: State, number: int) -> Smile:
    K = c.strikes(s, number)
    return caplet_smile(c.sabr(s), K, s.expiry, s.expiry + c.TENOR, c.PATHS, s.seed)


def require_readable(*smiles: Smile) -> None:
    """Refuse a smile whose middle is lost in noise, or rests on a handful of paths."""
    if any(np.isnan(x.vols[x.vols.size // 2]) or x.effective_share < 0.01 for x in smiles):
        raise InputError(
            "A few paths with a very high volatility carry these prices, and the noise hides them. "
            "Lower α, σ, the expiry or the ceiling."
        )


def smile(s: State) -> View:
    def long_run(progress: Progress) -> View:
        terms = (c.strikes(s, 21), s.expiry, s.expiry + c.TENOR, c.MANY_PATHS, s.seed)
        step = s.expiry / c.FINE_STEPS
        found = caplet_smile(c.sabr(s), *terms, max_step=step, progress=progress)
        return _smile_view(s, found, c.MANY_PATHS)

    return replace(_smile_view(s, simulated_smile(s, 11), c.PATHS), job=Job(c.LONG_RUN, long_run))


def _smile_view(s: State, found: Smile, n_paths: int) -> View:
    require_readable(found)
    chart, plain = _against_hull_white(s, 370)
    name, K, vols = f"{c.NAME}, {n_paths:,} paths", found.strikes, found.vols
    chart.line(K, vols, "", c.COLOUR)
    chart.points(K, vols, name, c.COLOUR, size=7, errors=np.nan_to_num(2 * found.vol_errors))
    middle, (low, *_, high) = K.size // 2, np.flatnonzero(np.isfinite(vols)).repeat(2)
    if c.is_hull_white(s):
        finding = (
            f"With {'α' if s.alpha == 0 else 'β'} = 0 the volatility never moves, and the model is "
            f"Hull–White again: {bp(vols[middle])} at the forward rate, and no smile."
        )
    else:
        finding = (
            f"At the forward rate of {pct(found.forward)} the volatility is {bp(vols[middle])}, "
            f"against {bp(plain)} in Hull–White. It is {bp(vols[low])} at a strike of "
            f"{pct(K[low])} and {bp(vols[high])} at {pct(K[high])}."
        )
        if min(vols[low], vols[high]) > vols[middle] + 2 * np.nanmax(found.vol_errors):
            finding += " Big moves either way are likelier than a normal law allows."
    return View(c.EQUATION, chart, finding, [*_warnings(s, found), _MODEL, _SMILE])


def parameters(s: State) -> View:
    symbol, K = c.VARIED.options[s.varied], c.strikes(s, 7)
    chart, _ = _against_hull_white(s, 420)
    smiles, labels = [], []
    for value, (colour, dash) in zip(_VALUES[s.varied], _LINES, strict=True):
        change: dict[str, Any] = {s.varied: value}
        model = replace(c.sabr(s), **change)
        found = caplet_smile(model, K, s.expiry, s.expiry + c.TENOR, c.PATHS // 2, s.seed)
        label = f"{symbol}\u00a0=\u00a0{pct(value, 0) if s.varied == 'alpha' else num(value)}"
        chart.line(K, found.vols, label, colour, dash=dash)
        chart.points(K, found.vols, "", colour, size=6, errors=np.nan_to_num(2 * found.vol_errors))
        smiles.append(found)
        labels.append(label)
    require_readable(*smiles)

    # One strike in from each end, where the prices stand clearer of the noise.
    low, middle, high = np.array([found.vols[1::2] for found in (smiles[0], smiles[-1])]).T
    idle = [
        name for key, name in (("alpha", "α"), ("beta", "β")) if s[key] == 0 and key != s.varied
    ]
    if idle:
        finding = f"With {idle[0]} = 0 the volatility never moves, so {symbol} changes nothing."
    elif np.isnan(low + high).any():
        finding = "Some prices away from the forward rate are lost in noise, and are left out."
    else:
        wings = f"{pct(K[1])} and {pct(K[5])}"
        if s.varied == "chi":
            what = f"The tilt is the rise in volatility between strikes of {wings}."
            values = high - low
        else:
            what = f"The bend is the mean volatility at strikes of {wings}, less that midway."
            values = (high + low) / 2 - middle
        finding = (
            f"{what} It is {bp(values[0])} with {labels[0]} and {bp(values[1])} with {labels[-1]}."
        )
    reading = (
        r"**α bends the smile.** Calm and wild paths mix, which puts more weight near the middle "
        r"and in both tails. **χ tilts it.** With $\chi > 0$, high rates come with high "
        "volatility, which lifts the high strikes. Discounting favours wild paths on which rates "
        "fall, and lifts the low strikes. At long expiries that can outweigh a positive χ. "
        "**β does much the same as α.** The volatility of "
        r"$v^\beta$ is $\beta\alpha$, and that product sets the shape. Beyond it, a $\beta$ below "
        r"1 only makes $v^\beta$ drift down. In the SABR model of a single forward rate, β is a "
        "power of the rate and tilts the smile; here it is not. At short expiries with χ near "
        "±0.9, the tilt dominates, and there is less bend than at χ = 0."
    )
    worst = min(smiles, key=lambda found: (np.isnan(found.vols).any(), found.share_at_ceiling))
    return View(
        c.EQUATION,
        chart,
        finding,
        [*_warnings(s, worst, labels[smiles.index(worst)]), reading, _SMILE],
    )


def error_bars(s: State) -> View:
    terms = (c.strikes(s, 5), s.expiry, s.expiry + c.TENOR, c.PATHS, s.seed)
    smiles = smiles_by_reduction(c.sabr(s), *terms)
    require_readable(*smiles.values())
    errors = Axis("Standard error of the volatility", BP, (0, 3e-4))
    chart, rows = Chart(_STRIKE, errors, height=420), []
    plain, best = smiles["none"].vol_errors[2], smiles["control"].vol_errors[2]
    for key, (name, colour, dash) in _REDUCTIONS.items():
        found = smiles[key]
        chart.line(found.strikes, found.vol_errors, name, colour, dash=dash, markers=True)
        rows.append([name, bp(found.vols[2], 2), bp(found.vol_errors[2], 2)])
    chart.mark(smiles["none"].forward, "Forward rate")

    finding = (
        f"At the forward rate, {c.PATHS:,} plain paths leave a standard error of {bp(plain, 2)}. "
    )
    if c.is_hull_white(s):
        finding += "The model is now its own control, so no error is left at all."
    elif best < plain / 1.1:
        finding += (
            f"The three devices cut it to {BP.brief(best, 2)}, for which plain Monte Carlo would "
            f"need {num((plain / best) ** 2, 2)} times as many paths."
        )
    else:
        finding += f"The three devices leave {bp(best, 2)}: here they do not help."
    reading = (
        r"A standard error is the typical miss of an average of $n$ independent samples. To halve "
        "it takes four times the paths, or samples that vary less. Each line adds one device to "
        "those before it.\n\n"
        "- **Conditioning.** Given the volatility's path, the rate is normal and the caplet has a "
        "formula. Only the volatility is left to simulate. This helps less as χ nears ±1.\n"
        "- **Mirror paths** (antithetic variates). Each path is paired with the one whose shocks "
        "have the other sign, and a pair counts as one sample.\n"
        "- **Control variate.** The same shocks price the caplet in Hull–White, where the answer "
        "is known. That miss, suitably scaled, is taken off."
    )
    table = Table(["Method", "Volatility at the forward rate", "Standard error"], rows)
    equation = r"\text{standard error} = \text{standard deviation of the samples}\,/\sqrt{n}"
    return View(equation, chart, finding, [*_warnings(s, smiles["control"]), reading, table])


def _against_hull_white(s: State, height: int) -> tuple[Chart, float]:
    """A chart with the Hull–White line on it, and that line's height at the forward rate."""
    plain = hull_white_smile(c.sabr(s).hull_white, c.strikes(s, 3), s.expiry, s.expiry + c.TENOR)
    level = float(plain.vols[1])
    chart = Chart(_STRIKE, Axis("Normal volatility", BP, (0.7 * level, 1.6 * level)), height=height)
    chart.line(plain.strikes, plain.vols, "Hull–White", c.PLAIN_COLOUR, dash="dash")
    chart.mark(plain.forward, "Forward rate")
    return chart, level


def _warnings(s: State, found: Smile, which: str = "these settings") -> list[Block]:
    faults = []
    if found.share_at_ceiling > 0.01:
        faults.append(
            f"With {which}, {chance(found.share_at_ceiling)} of the paths reach the ceiling of "
            f"{num(s.ceiling)} × σ, so the smile depends on it."
        )
    if found.effective_share < 0.5:
        faults.append("A few paths carry much of each price, so the error bars are too short.")
    if np.isnan(found.vols).any():
        faults.append("A strike whose price is under three standard errors is left out.")
    return [Notice(" ".join(faults), "warning")] if faults else []
