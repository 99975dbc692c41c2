"""What can be computed for each question, in a sentence."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from shortrate_core.checks import Array, InputError
from shortrate_core.comparison import evidence, measures
from shortrate_core.comparison.matching import Target
from shortrate_core.methods.trinomial import trinomial_tree
from shortrate_ui.topics.compare_models.answers import ANSWERS
from shortrate_ui.topics.compare_models.settings import model_of, refusal
from shortrate_ui.units import BP, PER_100, bp, chance, num, pct, years

LATE = (20.0, 30.0)
TREE_STEPS, HISTORY, PATHS = 40, 40, 20_000
# The models that the core builds a tree for, and those that it estimates.
ON_A_TREE = ("vasicek", "dothan", "ho_lee", "hull_white", "black_karasinski", "bdt")
ESTIMATED = ("vasicek", "cir", "ckls")


class Law:
    """A matched model's law at each of `times`."""

    def __init__(self, kind: str, wanted: Target, times: Any) -> None:
        self._solved = measures.laws(model_of(kind, wanted), times)
        # On a matched curve θ(t) > 0, so the rate is never negative. The solver's cells move with
        # the forward rate, and one of them straddles zero.
        self._floor = 0.0 if kind == "extended_cir" else -np.inf
        self._normal = ANSWERS[kind]["positive"].verdict == "No"

    def quantile(self, p: Any) -> Array:
        return np.maximum(self._solved.quantile(np.atleast_1d(p)), self._floor)

    def cdf(self, r: Any) -> Array:
        r = np.atleast_1d(r)
        return np.where(r > self._floor, self._solved.cdf(r), 0.0)

    def negative(self) -> str:
        """The chance of a negative rate at the first time. A normal law's is never shown as 0."""
        return chance(max(float(self.cdf(0.0)[0, 0]), 1e-300 if self._normal else 0.0))


@lru_cache(maxsize=64)
def law_at_horizon(kind: str, wanted: Target) -> Law:
    return Law(kind, wanted, [wanted.horizon])


@lru_cache(maxsize=1024)
def evidence_for(question: str, kind: str, wanted: Target, seed: int) -> str:
    """The sentence, or an empty one where there is nothing to compute."""
    try:
        model = model_of(kind, wanted)
    except InputError as error:
        return f"It cannot meet this target. {refusal(kind, error)}"
    try:
        return _SENTENCES[question](kind, model, wanted, seed)
    except InputError as error:
        if question == "history":
            zero = ": it reaches zero" if "above zero" in str(error) else ""
            return f"This simulated history cannot be fitted{zero}. Try another seed or spread."
        if question == "options":
            return "The pricing equation does not settle on this put's price at these settings."
        return refusal(kind, error)


def _positive(kind: str, model: Any, t: Target, seed: int) -> str:
    if kind == "extended_cir":
        return f"Up to the horizon, θ(t) stays at or above {_lowest(model.theta, t)}."
    below = law_at_horizon(kind, t).negative()
    text = f"The chance of a negative rate in {years(t.horizon)} is {below}."
    if kind == "cir":
        return f"{text} 2κθ/σ² is {num(model.feller_ratio, 3)}."
    if kind == "cir_plus_plus":
        return f"{text} The shift's lowest value is {_lowest(model.shift, t)}."
    return text


def _lowest(function: Callable[[Array], Array], t: Target) -> str:
    return pct(function(np.linspace(0, t.horizon, 101)).min())


def _tails(kind: str, model: Any, t: Target, seed: int) -> str:
    high = float(law_at_horizon(kind, t).quantile(0.999)[0, 0])
    above = num((high - t.mean) / t.sd, 3)
    return f"The 1-in-1,000 high is {pct(high, 1)}, or {above} standard deviations above the mean."


def _priced(price: evidence.Price, digits: int) -> str:
    solved = PER_100.show(price.numerical, digits)
    if price.std_error is not None:
        second = f"Monte Carlo {solved} ± {PER_100.show(price.std_error, digits)}"
    else:
        second = f"the pricing equation {solved}"
    if price.formula is None:
        return f"the pricing equation gives {solved}."
    return f"the formula gives {PER_100.show(price.formula, digits)}, and {second}."


def _bonds(kind: str, model: Any, t: Target, seed: int) -> str:
    return f"For the {t.horizon:g}-year bond, {_priced(evidence.bond(model, t.horizon, seed), 2)}"


def _options(kind: str, model: Any, t: Target, seed: int) -> str:
    return f"For a put on 100 of bonds, {_priced(evidence.bond_put(model, t.horizon, seed), 2)}"


def _reverting(kind: str, model: Any, t: Target, seed: int) -> str:
    found = {when: measures.moments(model, when) for when in LATE}
    parts = [f"{pct(m.mean)} ± {pct(m.sd)} in {years(when)}" for when, m in found.items()]
    return f"The rate is {parts[0]}, and {parts[1]}."


def _volatility(kind: str, model: Any, t: Target, seed: int) -> str:
    now, soon, late = (bp(v, 0) for v in measures.yield_volatility(model, [0, 2, 10]))
    return f"Volatility is {now} at the short end, {soon} at 2 years and {late} at 10 years."


def _forward(kind: str, model: Any, t: Target, seed: int) -> str:
    forward = measures.forward_rate(model, t.horizon)
    return (
        f"That measure lowers the mean in {years(t.horizon)} by {BP.brief(t.mean - forward, 2)}, "
        f"to the forward rate of {pct(forward)}."
    )


def _simulation(kind: str, model: Any, t: Target, seed: int) -> str:
    _, sd = measures.simulated_moments(model, t.horizon, PATHS, 1, seed)
    found = f"{pct(sd.value)} ± {pct(sd.std_error)}"
    return f"One jump gives a standard deviation of {found}. The true one is {pct(t.sd)}."


def _lattice(kind: str, model: Any, t: Target, seed: int) -> str:
    if kind not in ON_A_TREE:
        return ""
    if kind == "bdt":
        return f"The 2⁴⁰ paths of its 40-step tree end on {TREE_STEPS + 1} nodes."
    nodes = trinomial_tree(model, t.horizon / TREE_STEPS, TREE_STEPS).factors[-1].size
    return f"The 3⁴⁰ paths of a 40-step trinomial tree end on {nodes} nodes."


def _history(kind: str, model: Any, t: Target, seed: int) -> str:
    if kind not in ESTIMATED:
        return ""
    fit = evidence.reestimated(model, kind, HISTORY, seed)
    second = ("γ", "gamma") if kind == "ckls" else ("σ", "sigma")
    parts = [
        f"{symbol} = {num(getattr(model, name), 3)} comes back as {num(fit.params[name], 3)}"
        + (f" ± {num(error, 2)}" if np.isfinite(error := fit.std_errors[name]) else "")
        for symbol, name in (("κ", "kappa"), second)
    ]
    return f"{parts[0]}, and {parts[1]}."


_SENTENCES = {
    "positive": _positive,
    "tails": _tails,
    "bonds": _bonds,
    "options": _options,
    "reverting": _reverting,
    "volatility": _volatility,
    "forward": _forward,
    "simulation": _simulation,
    "lattice": _lattice,
    "history": _history,
}
