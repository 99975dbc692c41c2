"""Derive the bond price P = A e^(−Br) of a short-rate model, step by step."""

from dataclasses import dataclass, replace
from itertools import count

import sympy
from sympy import Expr, Symbol

from shortrate_core.checks import InputError, one_of
from shortrate_core.formula import parse
from shortrate_core.symbolic import generic, limits, solving
from shortrate_core.symbolic.budget import limited_work
from shortrate_core.symbolic.convert import to_sympy
from shortrate_core.symbolic.notation import NOTATIONS
from shortrate_core.symbolic.once import once
from shortrate_core.symbolic.printing import Step
from shortrate_core.symbolic.problem import Problem
from shortrate_core.symbolic.reduction import reduce_to_odes
from shortrate_core.symbolic.symbols import r, tau


@dataclass(frozen=True)
class Derivation:
    """P = exp(log_A − B·r), and the steps that lead there.

    `B`, `log_A` and `long_yield` are SymPy expressions in the model's parameters and `tau`, the
    time to maturity; `log_A` holds today's date `t` too if the model does. They mean the same in
    every notation. Each is None where it does not exist or has no closed form, and so is `result`,
    the finished formula in LaTeX.
    """

    is_affine: bool
    steps: tuple[Step, ...]
    B: Expr | None = None
    log_A: Expr | None = None
    long_yield: Expr | None = None
    result: Step | None = None

    @property
    def zero_rate(self) -> Expr | None:
        """The yield (B·r − log_A)/tau."""
        return None if self.B is None else (self.B * r - self.log_A) / tau


def derive(
    drift: str, volatility: str, *, risk_price: str = "0", notation: str = "kappa-theta"
) -> Derivation:
    """Derive the bond price under dr = drift dt + volatility dW.

    The formulas are texts in `r`, the time `t` and any parameters. Bonds are priced with the drift
    less `risk_price` times the volatility. `notation` sets how the steps write the price:
    "kappa-theta", "k-theta", "lambda-mu", "eta-gamma" or "a-b". Results are cached, and a formula
    that needs more than about a second of algebra is refused.
    """
    texts = {"drift": drift, "volatility": volatility, "risk_price": risk_price}
    for name, text in texts.items():
        if not isinstance(text, str):
            raise InputError(f"{name} is {text!r:.60}. Give a formula as text, such as 'a - b*r'.")
    return _derive_texts(drift, volatility, risk_price, one_of("notation", notation, NOTATIONS))


@once
def _derive_texts(drift: str, volatility: str, risk_price: str, notation: str) -> Derivation:
    formulas = [parse(text) for text in (drift, volatility, risk_price)]
    names = {name for formula in formulas for name in formula.names}
    spare = next(f"tau_{n}" for n in count() if names.isdisjoint({f"tau_{n}", f"tau{n}"}))

    def symbol(name: str) -> Symbol:
        return Symbol(spare if name == "tau" else name)

    with limited_work():
        first, second, third = (to_sympy(formula.tree, symbol) for formula in formulas)
        problem = Problem(first, second, third, NOTATIONS[notation])
        case = problem.case
    if case is not None:
        generic.prepare(case)
    with limited_work():
        derivation = derive_problem(problem)
    if "tau" not in names:
        return derivation
    model, *others = derivation.steps
    note = (
        rf" The parameter tau is renamed ${sympy.latex(Symbol(spare))}$: $\tau$ is the time left."
    )
    return replace(derivation, steps=(replace(model, text=model.text + note), *others))


def derive_problem(problem: Problem) -> Derivation:
    """Take a model as far as algebra goes."""
    steps, case = reduce_to_odes(problem), problem.case
    if case is None:
        return Derivation(not problem.obstacles, tuple(steps))
    steps += solving.solve_odes(problem, case)
    if not problem.depends_on_time:
        closing = limits.long_yield_step(problem, case), limits.no_reversion_step(problem, case)
        steps += filter(None, closing)
    B, log_A = solving.closed_forms(problem, case)
    long_yield = limits.long_yield(problem, case)
    return Derivation(True, tuple(steps), B, log_A, long_yield, solving.result(problem, case))
