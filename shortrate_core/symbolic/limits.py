"""What a solved model does at long maturities, and when its mean reversion is switched off."""

from dataclasses import replace

import sympy
from sympy import Dummy, Expr, S

from shortrate_core.symbolic import generic
from shortrate_core.symbolic.generic import Case
from shortrate_core.symbolic.powers import collect_powers, is_small
from shortrate_core.symbolic.printing import Step, decimals
from shortrate_core.symbolic.problem import Problem
from shortrate_core.symbolic.solving import arranged
from shortrate_core.symbolic.symbols import A, B, B_limit, Terms, beta, eta, gamma, h, r, tau

_YIELD = r"R(\tau) = -\frac{\ln P}{\tau}"


def long_yield(problem: Problem, case: Case) -> Expr | None:
    """lim −(ln P)/τ = ηB∞ − ½βB∞², or None where B is known to have no limit."""
    if problem.depends_on_time or case is Case.CONSTANT or _runs_away(problem, case):
        return None
    return _generic_long_yield(case).xreplace(problem.exact)


def long_yield_step(problem: Problem, case: Case) -> Step:
    """The yield as τ → ∞, for a model with constant coefficients."""
    tex, shown = problem.tex, problem.shown
    if case is Case.CONSTANT:
        B_found, log_A = generic.solve(case).closed_forms()
        terms = sympy.Add.make_args(sympy.expand((B_found * r - log_A) / tau))
        curve = Terms(*sorted(terms, key=lambda term: sympy.degree(term, tau)))
        equation = tex(_YIELD, curve.xreplace(shown))
        text = "Without mean reversion $B$ never levels off, and the yield $R$ is a polynomial."
        if shown[beta] != 0:
            positive = sympy.Add(*terms).xreplace({beta: Dummy(positive=True)})
            equation += r" \;\to\; " + tex(sympy.limit(positive, tau, sympy.oo))
            text += " Any volatility at all drags it down without bound: there is no long yield."
        return Step("The long yield", text, (equation,))
    condition = _condition(case).xreplace(shown)
    if _runs_away(problem, case):
        text = "With these numbers $B$ grows without bound, so the yield has no long-run level."
        return Step("The long yield", text, (r"B \to \infty",))
    level = _generic_long_yield(case).xreplace(shown)
    level = sympy.expand(level) if case.is_gaussian else level
    settled = (-generic.LOG_A_SLOPE).xreplace(shown | {B(tau): B_limit(tau)})
    real = f" and ${tex(h)}$ is real" if case is Case.RICCATI else ""
    return Step(
        "The long yield",
        rf"Provided that ${tex(condition)} > 0${real}, $B$ levels off. Then $-\ln P$ grows at a "
        r"steady rate, which the equation for $A$ gives, and the yield $R = -(\ln P)/\tau$ tends "
        "to that rate. Today's $r$ has dropped out.",
        (
            tex(r"B_{\infty} = \lim_{\tau \to \infty} B", generic.limit_of_B(case).xreplace(shown)),
            tex(r"R_{\infty}", settled, level),
        ),
    )


def no_reversion_step(problem: Problem, case: Case) -> Step | None:
    """The limit κ → 0, if one parameter κ is the speed of mean reversion."""
    _, speed = collect_powers(problem.drift, r).get(r, S.Zero).as_coeff_Mul()
    rest = sympy.Tuple(problem.volatility, problem.risk_price)
    if not speed.is_Symbol or rest.has(speed) or not is_small(problem.drift):
        return None
    if not problem.drift.is_polynomial(speed):
        return None
    still = replace(problem, drift=problem.drift.xreplace({speed: S.Zero}))
    if still.case is None:
        return None
    tex, sign = problem.tex, problem.sign_of_A
    # Letters that the full model defined keep that meaning, so the limit is written out in full.
    values = {key: decimals(value) for key, value in still.coefficients.items()}
    if case is Case.LINEAR and still.case is Case.CONSTANT:
        B_found, log_A = generic.without_reversion()
        text = (
            f"At ${tex(speed)} = 0$ the formulas read $0/0$, and l'Hôpital's rule gives their "
            "limits. They are those of a rate with constant drift: the Ho–Lee model, without its "
            "dependence on the date."
        )
    else:
        solution = generic.solve(still.case)
        B_found, log_A = solution.B, solution.log_A
        text = f"Nothing divides by ${tex(speed)}$ alone, so it can simply be set to zero."
    if isinstance(log_A, Terms):
        log_A = Terms(*(sign * term for term in log_A.args)).xreplace({B(tau): B(r)})
    else:
        terms = sympy.expand(sign * log_A).args
        log_A = Terms(*sorted(terms, key=lambda term: term.could_extract_minus_sign()))
    equations = [
        rf"B \to {tex(arranged(problem, B_found, values))}",
        rf"{tex(A(tau))} \to {tex(arranged(problem, log_A, values))}",
    ]
    if still.case is Case.RICCATI:
        square = generic.H_SQUARED.xreplace(values)
        equations[0] += rf", \qquad {tex(h)} \to {tex(sympy.sqrt(Terms(square)))}"
    if still.drift == 0 and problem.coefficients[eta].has(speed):
        text += f" The real drift is a multiple of ${tex(speed)}$, so it vanishes too."
    return Step("No mean reversion", rf"Let ${tex(speed)} \to 0$. {text}", tuple(equations))


def _generic_long_yield(case: Case) -> Expr:
    return -generic.LOG_A_SLOPE.xreplace({B(tau): generic.limit_of_B(case)})


def _condition(case: Case) -> Expr:
    """What must be positive for B to have a limit."""
    return gamma + h if case is Case.RICCATI else gamma


def _runs_away(problem: Problem, case: Case) -> bool:
    condition = _condition(case).xreplace(problem.exact)
    if not condition.is_number:
        return False
    value = complex(condition)
    return value.imag != 0 or value.real <= 0
