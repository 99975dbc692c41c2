"""The second half of a derivation: solve for B, integrate for A, and substitute back."""

import sympy
from sympy import Dummy, Expr

from shortrate_core.symbolic import generic
from shortrate_core.symbolic.generic import Case
from shortrate_core.symbolic.powers import collect_powers
from shortrate_core.symbolic.printing import Step, side_by_side
from shortrate_core.symbolic.problem import Problem
from shortrate_core.symbolic.reduction import GUESSES
from shortrate_core.symbolic.symbols import (
    A,
    B,
    T,
    Terms,
    alpha,
    beta,
    eta,
    h,
    plain,
    t,
    tau,
    u,
)

MAX_DEGREE_IN_TIME = 6


def solve_odes(problem: Problem, case: Case) -> list[Step]:
    """The steps from the two ordinary equations to a verified price."""
    if case.is_gaussian:
        opening = [_integrating_factor(problem)] if case is Case.LINEAR else []
    else:
        opening = [_linearise(problem, case)]
    return [*opening, _find_B(problem, case), _find_A(problem, case), _verify(problem, case)]


def result(problem: Problem, case: Case) -> Step:
    """The finished formula on its own, with the letters that it uses."""
    tex = problem.tex
    first = [tex("P", GUESSES[problem.notation.sign_of_A]), _find_B(problem, case).equations[0]]
    if case is Case.RICCATI:
        first.append(_root(problem))
    letters = problem.definitions
    if len(letters) == 1:
        first.append(letters.pop())
    time = r"$\tau$" if problem.in_tau else "$T - t$"
    return Step(
        "The result",
        f"$P$ is the price of a bond that pays 1 in {time} years, when the short rate is $r$.",
        (
            side_by_side(*first),
            _find_A(problem, case).equations[-1],
            *([side_by_side(*letters)] if letters else []),
        ),
    )


def closed_forms(problem: Problem, case: Case) -> tuple[Expr, Expr]:
    """B and ln A in τ and the model's own parameters, and in t if the model changes with time."""
    B_found, log_A = generic.solve(case).closed_forms()
    steady, varying = _split_in_time(problem.exact)
    log_A = log_A.xreplace(steady)
    if problem.depends_on_time:
        s = Dummy("s")
        log_A += _added_integral(varying, B_found.xreplace(steady), s, case).xreplace({T: t + tau})
    return B_found.xreplace(steady), log_A


def arranged(problem: Problem, formula: Expr, values: dict[Expr, Expr]) -> Expr:
    """A generic formula with `values` put in, and T − t for τ if the notation wants it."""
    formula = formula.xreplace(values)
    return formula if problem.in_tau else formula.xreplace({tau: Terms(T, -t)})


def multiplied_out(terms: Expr) -> Terms:
    """The sum with each term's constant factor as a sum of simple fractions."""
    parts = (term.as_independent(tau, t, as_Add=False) for term in terms.args if term != 0)
    return Terms(*(sympy.expand(constant) * shape for constant, shape in parts))


def _split_in_time(values: dict[Expr, Expr]) -> tuple[dict[Expr, Expr], dict[Expr, Expr]]:
    """The values without the terms of η and β that hold t, and those terms."""
    parts = {key: values[key].as_independent(t, as_Add=True) for key in (eta, beta)}
    steady = values | {key: part[0] for key, part in parts.items()}
    return steady, {key: part[1] for key, part in parts.items()}


def _added_integral(varying: dict[Expr, Expr], loading: Expr, s: Expr, case: Case) -> Expr:
    """What the time-dependent parts of η and β add to ln A. Polynomials are integrated."""
    at_s = {key: value.xreplace({t: s}) for key, value in varying.items()}
    powers = {key: collect_powers(value, s) for key, value in at_s.items()}
    monomials = [s**degree for degree in range(MAX_DEGREE_IN_TIME + 1)]
    total = sympy.S.Zero
    for key, value in at_s.items():
        number, weight = generic.LOG_A_SLOPE.coeff(key).as_coeff_Mul()
        weight = weight.xreplace({B(tau): loading})
        if case is Case.CONSTANT and all(shape in monomials for shape in powers[key]):
            for shape, size in powers[key].items():
                inner = sympy.Poly(shape.subs(s, t + s) * weight.subs(tau, tau - s), s).integrate()
                total += number * size * sympy.factor(inner.as_expr().subs(s, tau))
        elif value != 0:
            total += number * sympy.Integral(value * weight.xreplace({tau: T - s}), (s, t, T))
    return total


def _root(problem: Problem) -> str:
    return problem.tex(h, sympy.sqrt(Terms(generic.H_SQUARED.xreplace(problem.shown))))


def _backwards(problem: Problem) -> str:
    if problem.in_tau:
        return ""
    return r"Count time backwards, $\tau = T - t$, which flips the sign of each time derivative. "


def _integrating_factor(problem: Problem) -> Step:
    tex = problem.tex
    factor, right_side = (part.xreplace(problem.shown) for part in generic.integrating_factor())
    return Step(
        "Find an integrating factor",
        f"{_backwards(problem)}The variance does not depend on $r$, so the equation for $B$ has no "
        f"$B^2$: it is linear. Multiplied by ${tex(factor)}$, its two terms in $B$ become the "
        "derivative of one product.",
        (tex(sympy.Derivative(factor * B(tau), tau), right_side),),
    )


def _linearise(problem: Problem, case: Case) -> Step:
    tex, shown = problem.tex, problem.shown
    name, root = tex(u(tau)), tex(h)
    solution = generic.solve(case).u
    assert solution is not None
    equations = [
        tex("B", 2 / (shown[alpha] * u(tau))) + " " + tex(u(tau).diff(tau)),
        tex(generic.linearised().xreplace(shown), "0")
        + rf", \qquad {name}(0) = 1, \quad {name}'(0) = 0",
        tex(name, solution.xreplace(shown)),
    ]
    text = (
        f"{_backwards(problem)}The term in $B^2$ makes this a Riccati equation. "
        "Writing $B$ through "
        f"a new unknown ${name}$ cancels the square and leaves a linear equation with constant "
        "coefficients, which exponentials solve."
    )
    if case is Case.RICCATI:
        equations[-1] += r", \qquad " + _root(problem)
        if generic.H_SQUARED.xreplace(problem.coefficients).is_negative:
            text += (
                f" Here ${root}$ is imaginary: ${name}$ oscillates, "
                "and the price is finite only up "
                f"to the first maturity at which ${name} = 0$."
            )
    return Step("Make the Riccati equation linear", text, tuple(equations))


def _find_B(problem: Problem, case: Case) -> Step:
    tex, found = problem.tex, generic.solve(case).B
    forms = [found]
    if case is Case.RICCATI and problem.notation.hyperbolic:
        cosh, sinh = sympy.cosh(h * tau / 2), sympy.sinh(h * tau / 2)
        ratio = plain(found).xreplace({sympy.exp(h * tau): (cosh + sinh) / (cosh - sinh)})
        forms.append(sympy.cancel(ratio))
    if case is Case.CONSTANT:
        text = _backwards(problem) + "$B$ grows at the constant rate 1."
    elif case is Case.LINEAR:
        text = r"Integrate from $\tau = 0$, where $B = 0$, and divide by the factor."
    else:
        text = f"Differentiate ${tex(u(tau))}$, divide by it, and cancel."
    text += (
        " $B$ is the bond's sensitivity: a small rise $dr$ takes the share $B\\,dr$ off its price."
    )
    first, *others = (tex(arranged(problem, form, problem.shown)) for form in forms)
    return Step("Solve for B", text, (f"B = {first}", *(f"B = {form}" for form in others)))


def _find_A(problem: Problem, case: Case) -> Step:
    tex, solution, sign = problem.tex, generic.solve(case), problem.sign_of_A
    steady, varying = _split_in_time(problem.shown)
    unknown = A(tau)
    log_A = Terms(*(sign * term for term in solution.log_A.xreplace(steady).args))
    log_A = multiplied_out(log_A) if case.is_gaussian else log_A
    equations = []
    if case is Case.CONSTANT:
        text = "$B$ is known, so the other equation needs only an integration."
    elif case.is_gaussian or steady[beta] != 0:
        text = (
            "Use the equation for $B$ to trade $B^2$ for the derivative of $B$. "
            "Then each term integrates at sight"
        )
        text += "." if case.is_gaussian else f", $B$ itself through ${tex(u(tau))}$."
        parts = (solution.quotient, solution.remainder)
        quotient, remainder = ((sign * part).xreplace(steady) for part in parts)
        if case.is_gaussian:
            quotient, remainder = sympy.expand(quotient), sympy.expand(remainder)
        if not problem.depends_on_time:
            equations.append(tex(unknown.diff(tau), Terms(quotient * B(tau).diff(tau), remainder)))
    else:
        text = f"The other equation asks for the integral of $B$, and ${tex(u(tau))}$ supplies it."
    if not case.is_gaussian:
        area = 2 / problem.shown[alpha] * sympy.log(u(tau))
        equations.append(tex(r"\int_0^{\tau} B\,d\tau", area))
    found = arranged(problem, log_A, {B(tau): B(t)})
    if problem.depends_on_time:
        s = Dummy(problem.free_letter("s", "x"))
        # Unlike the unknown B, this one is printed with its argument.
        loading = tau if case is Case.CONSTANT else sympy.Function("B", real=True)(tau)
        added = sign * _added_integral(varying, loading, s, case)
        found = Terms(arranged(problem, added, {}), *found.args)
        if added.has(sympy.Integral):
            text += " The part that changes with time stays as an integral over the bond's life."
            if case is not Case.CONSTANT:
                text += f" In it, $B(T - {tex(s)})$ is $B$ with $T - {tex(s)}$ years left."
    equations.append(tex(unknown, found))
    is_power = not case.is_gaussian and steady[beta] == 0 and steady[eta] != 0
    if is_power and not problem.notation.sign_of_A and not problem.depends_on_time:
        power, logarithm = found.args[0].as_independent(sympy.log, as_Add=False)
        equations[-1] = tex("A", sympy.Pow(logarithm.args[0], power, evaluate=False))
    return Step("Integrate for A", text, tuple(equations))


def _verify(problem: Problem, case: Case) -> Step:
    tex, shown, check = problem.tex, problem.shown, generic.verify(case)
    slope = generic.B_SLOPE.xreplace(shown)
    equations = [
        tex(B(tau).diff(tau), check.derivative.xreplace(shown)),
        tex(slope, check.right_side.xreplace(shown)),
        side_by_side(
            tex(r"\text{residual}", check.residual),
            tex(r"P \text{ at maturity}", check.at_maturity),
        ),
    ]
    if case is Case.CONSTANT:
        del equations[1]
    return Step(
        "Substitute back",
        "Check the answer by differentiating it, first in the equation for $B$. Then the whole "
        "price goes into the left side of the bond equation. What is left over is the residual, "
        "and a true solution leaves none.",
        tuple(equations),
    )
