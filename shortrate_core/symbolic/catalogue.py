"""The standard models, written in any of the five notations and derived."""

from dataclasses import replace

import sympy
from sympy import Dummy, Expr, Symbol, sqrt

from shortrate_core.checks import one_of
from shortrate_core.symbolic import generic, limits
from shortrate_core.symbolic.derivation import Derivation, derive_problem
from shortrate_core.symbolic.generic import Case
from shortrate_core.symbolic.notation import NOTATIONS
from shortrate_core.symbolic.once import once
from shortrate_core.symbolic.printing import Printer, Step
from shortrate_core.symbolic.problem import Problem
from shortrate_core.symbolic.symbols import T, Terms, r, t, tau

MODELS = ("vasicek", "cir", "ho-lee", "affine", "proportional")


def standard_problem(model: str, notation: str, with_risk: bool) -> Problem:
    """A standard model. Its market price of risk has the form that keeps it affine."""
    style = NOTATIONS[one_of("notation", notation, NOTATIONS)]
    general = sqrt(Symbol("alpha") * r + Symbol("beta"))
    drift, volatility, risk_shape = {
        "vasicek": (style.drift, style.constant_volatility, 1),
        "cir": (style.drift, style.root_volatility, sqrt(r)),
        "ho-lee": (sympy.Function(style.level.name)(t), style.constant_volatility, 1),
        "affine": (style.drift, general, general),
        "proportional": (style.drift, Symbol("sigma") * r, 1),
    }[one_of("model", model, MODELS)]
    risk_price = style.risk_price * risk_shape if with_risk else sympy.S.Zero
    return Problem(drift, volatility, risk_price, style)


@once
def standard_derivation(model: str, notation: str, with_risk: bool) -> Derivation:
    """The derivation for one of `MODELS`. "proportional" is CKLS with exponent 1."""
    problem = standard_problem(model, notation, with_risk)
    derivation = derive_problem(problem)
    if model == "proportional":
        return replace(derivation, steps=(*derivation.steps, _short_maturities(problem)))
    if model != "ho-lee":
        return derivation
    closing = (_fit_curve(problem, derivation), *_constant_drift_steps(problem))
    return replace(derivation, steps=derivation.steps + closing)


@once
def constant_drift_derivation(with_risk: bool) -> Derivation:
    """Ho–Lee with its drift held at `theta`, so that the formula needs no curve."""
    problem = standard_problem("ho-lee", "kappa-theta", with_risk)
    return derive_problem(replace(problem, drift=problem.notation.level))


@once
def guess_residual(model: str) -> Expr:
    """What the affine guess leaves of the bond equation, over P, in the letters kappa and theta.

    A and B are those that remove the constant term and the term in r, so an affine model gives 0.
    """
    one_of("model", model, ("vasicek", "cir", "proportional"))
    problem = standard_problem(model, "kappa-theta", False)
    if problem.case is not None:
        return generic.verify(problem.case).residual
    guess = derive_problem(replace(problem, volatility=sympy.S.Zero))
    assert guess.B is not None
    left = generic.residual(guess.log_A - guess.B * r, problem.drift, problem.variance)
    return sympy.factor(sympy.expand(left))


def _short_maturities(problem: Problem) -> Step:
    """The Taylor series of the true ln P, which needs no guess."""
    tex, log_P, terms = Printer(problem.tex.names, [tau]), sympy.S.Zero, []
    for order in range(1, 4):
        left = generic.residual(log_P, problem.pricing_drift, problem.variance)
        coefficient = sympy.expand(left).coeff(tau, order - 1)
        log_P += coefficient * tau**order / order
        bent = sympy.expand(coefficient).coeff(r, 2) * r**2
        parts = (sympy.factor(part / order) for part in (coefficient - bent, bent))
        terms += [part * tau**order for part in parts]
    return Step(
        "See it in the true price",
        r"Make no guess, and solve the bond equation as a power series in the time left, $\tau$. "
        r"The first two orders are straight lines in $r$. The third holds $r^2$, so $\ln P$ bends.",
        (tex(r"\ln P", Terms(*terms)) + r" + \dots",),
    )


def _fit_curve(problem: Problem, derivation: Derivation) -> Step:
    assert derivation.B is not None
    assert derivation.log_A is not None
    tex, push = problem.tex, problem.drift.func
    log_price = derivation.log_A - derivation.B * Dummy("r_0")
    forward = sympy.expand(-log_price.xreplace({t: sympy.S.Zero, tau: T}).diff(T))
    market = sympy.Function("f")(T)
    (fitted,) = sympy.solve(forward.diff(T) - market.diff(T), push(T))
    return Step(
        "Fit today's curve",
        r"Today's forward rate for time $T$ is $f(T) = -\partial \ln P/\partial T$ at $t = 0$. "
        "Differentiate once more and the drift stands alone: any "
        "smooth market curve can be matched.",
        (tex(market, forward), tex(push(T), fitted)),
    )


def _constant_drift_steps(problem: Problem) -> list[Step]:
    """The long yield of Ho–Lee with a constant drift, and that model as a limit of Vasicek's."""
    style, tex = problem.notation, problem.tex
    constant = replace(problem, drift=style.level)
    reverting = replace(problem, drift=style.level - style.speed * r)
    long_end = limits.long_yield_step(constant, Case.CONSTANT)
    limit = limits.no_reversion_step(reverting, Case.LINEAR)
    assert limit is not None
    return [
        replace(long_end, text=f"Hold the drift ${tex(style.level)}$ constant. {long_end.text}"),
        replace(
            limit, text=f"Start from Vasicek with drift ${tex(reverting.drift)}$. {limit.text}"
        ),
    ]
