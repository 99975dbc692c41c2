"""B′ = 1 − γB − ½αB² and (ln A)′ = −ηB + ½βB², solved once for all values of η, γ, α and β.

Every affine model leads to these two equations, so a derivation only puts its own coefficients
into the solution. That keeps it quick however long the coefficients are.
"""

from dataclasses import dataclass
from enum import Enum, auto

import sympy
from sympy import Dummy, Expr, exp

from shortrate_core.symbolic.once import once
from shortrate_core.symbolic.symbols import (
    A,
    B,
    Terms,
    alpha,
    beta,
    eta,
    gamma,
    h,
    half,
    plain,
    r,
    tau,
    u,
)


def residual(log_P: Expr, drift: Expr, variance: Expr) -> Expr:
    """The left side of the bond equation, divided by P, for a price given by its logarithm."""
    curvature = log_P.diff(r, 2) + log_P.diff(r) ** 2
    return -log_P.diff(tau) + half * variance * curvature + drift * log_P.diff(r) - r


# The affine guess leaves a straight line in r, whose slope and intercept must both vanish.
_LINE = sympy.expand(residual(A(tau) - B(tau) * r, eta - gamma * r, alpha * r + beta))
B_SLOPE = B(tau).diff(tau) - _LINE.coeff(r)
LOG_A_SLOPE = A(tau).diff(tau) + _LINE.coeff(r, 0)
H_SQUARED = gamma**2 + 2 * alpha
SUBSTITUTION = 2 * u(tau).diff(tau) / (alpha * u(tau))


class Case(Enum):
    """The kinds of equation for B, each with a solution of its own form."""

    CONSTANT = auto()
    LINEAR = auto()
    RICCATI = auto()
    DOUBLE_ROOT = auto()

    @property
    def is_gaussian(self) -> bool:
        """Whether α = 0."""
        return self in (Case.CONSTANT, Case.LINEAR)


# What holds in each case. Writing α through h keeps square roots out of the algebra.
_FACTS = {
    Case.CONSTANT: {alpha: 0, gamma: 0},
    Case.LINEAR: {alpha: 0},
    Case.RICCATI: {alpha: (h**2 - gamma**2) / 2},
    Case.DOUBLE_ROOT: {alpha: -(gamma**2) / 2, h: 0},
}


@dataclass(frozen=True)
class Solution:
    """B in τ, and ln A in τ and B(τ), both arranged for reading.

    (ln A)′ = quotient·B′ + remainder. In the Riccati cases B = 2u′/(αu).
    """

    B: Expr
    log_A: Expr
    quotient: Expr
    remainder: Expr
    u: Expr | None

    def closed_forms(self) -> tuple[Expr, Expr]:
        """B and ln A as ordinary expressions in τ."""
        return plain(self.B), plain(self.log_A.xreplace({B(tau): self.B}))


@dataclass(frozen=True)
class Verification:
    """The two sides of B's equation, the bond equation's residual over P, and P at maturity."""

    derivative: Expr
    right_side: Expr
    residual: Expr
    at_maturity: Expr


@once
def linearised() -> Expr:
    """u″ + γu′ − ½αu, which must vanish when B = 2u′/(αu) solves the Riccati equation."""
    riccati = SUBSTITUTION.diff(tau) - B_SLOPE.xreplace({B(tau): SUBSTITUTION})
    linear = sympy.expand(riccati * alpha * u(tau) / 2)
    return Terms(*sorted(linear.args, key=_order_of_derivative, reverse=True))


@once
def integrating_factor() -> tuple[Expr, Expr]:
    """The factor m that turns the linear equation into (mB)′ = …, and that right side."""
    slope = B_SLOPE.xreplace(_FACTS[Case.LINEAR])
    factor = exp(-sympy.integrate(slope.coeff(B(tau)), tau))
    return factor, sympy.expand((factor * B(tau)).diff(tau).subs(B(tau).diff(tau), slope))


@once
def solve(case: Case) -> Solution:
    """Solve for B, then integrate for ln A."""
    if not case.is_gaussian:
        return _solve_riccati(case)
    slope = B_SLOPE.xreplace(_FACTS[case])
    hint = "nth_linear_constant_coeff_undetermined_coefficients"
    found = sympy.dsolve(B(tau).diff(tau) - slope, hint=hint, ics={B(0): 0}).rhs
    quotient, remainder = sympy.div(LOG_A_SLOPE, slope, B(tau))
    log_A = _integral_in_B(quotient) + remainder * tau
    if case is Case.CONSTANT:
        terms = sympy.Add.make_args(sympy.expand(log_A.xreplace({B(tau): found})))
        log_A = Terms(*sorted(terms, key=lambda term: sympy.degree(term, tau)))
    else:
        lag = -remainder * Terms(B(tau), -tau)
        log_A = Terms(lag, sympy.expand(log_A - plain(lag)))
        found = sympy.expand(found * gamma) / gamma
    return Solution(found, log_A, quotient, remainder, None)


def _solve_riccati(case: Case) -> Solution:
    facts = _FACTS[case]
    start = {u(0): 1, u(tau).diff(tau).subs(tau, 0): 0}
    hint = "nth_linear_constant_coeff_homogeneous"
    real = {h: Dummy(positive=True), gamma: Dummy(real=True)}
    equation = plain(linearised()).xreplace(facts).xreplace(real)
    found = sympy.dsolve(equation, hint=hint, ics=start).rhs
    found = found.xreplace({new: old for old, new in real.items()})

    growth = exp(Terms(gamma, h).xreplace(facts) * tau / 2)
    above, below = sympy.fraction(_in_growth(found * plain(growth)))
    tidy = above / (below * growth)
    B_found = _in_growth(
        sympy.cancel(SUBSTITUTION.xreplace(facts).subs(u(tau), plain(tidy)).doit())
    )
    quotient, remainder = sympy.div(LOG_A_SLOPE, B_SLOPE, B(tau))
    # ∫B dτ = (2/α) ln u, and the constant in the remainder is minus the quotient.
    power = sympy.factor(-2 * sympy.expand(remainder).coeff(B(tau)) / alpha)
    log_A = Terms(power * sympy.log(below * growth / above), -quotient * Terms(tau, -B(tau)))
    remainder = sympy.collect(sympy.expand(remainder), B(tau), sympy.factor)
    return Solution(B_found, log_A, quotient, remainder, tidy)


def _in_growth(ratio: Expr) -> Expr:
    """A rational function of e^(hτ) in lowest terms, collected in e^(hτ) − 1."""
    excess = Dummy()
    above, below = (
        sympy.expand(part).subs(exp(h * tau), 1 + excess)
        for part in sympy.fraction(sympy.together(ratio))
    )
    above, below = (
        sympy.collect(part, excess) for part in sympy.fraction(sympy.cancel(above / below))
    )
    return (above / below).xreplace({excess: Terms(exp(h * tau), -1)})


def _integral_in_B(polynomial: Expr) -> Expr:
    return sympy.Poly(polynomial, B(tau)).integrate().as_expr()


def _order_of_derivative(term: Expr) -> int:
    return sum(derivative.derivative_count for derivative in term.atoms(sympy.Derivative))


@once
def verify(case: Case) -> Verification:
    """Put P = A e^(−Br) back into the bond equation.

    Arbitrary functions of time are added to η and β, with the integral that they add to ln A, so
    that the result covers those models too.
    """
    facts = _FACTS[case]
    B_found, log_A = solve(case).closed_forms()
    x, push, spread = Dummy(), sympy.Function("push"), sympy.Function("spread")
    added = LOG_A_SLOPE.xreplace({eta: push(x), beta: spread(x), B(tau): B_found.subs(tau, x)})
    log_P = sympy.expand_log(log_A, force=True) - B_found * r
    drift, variance = eta + push(tau) - gamma * r, alpha * r + beta + spread(tau)
    left_over = residual(log_P, drift, variance) - sympy.Integral(added, (x, 0, tau)).diff(tau)
    return Verification(
        derivative=_factored(B_found.diff(tau), facts),
        right_side=_factored(B_SLOPE.xreplace({B(tau): B_found}), facts),
        residual=_factored(left_over, facts),
        at_maturity=exp(sympy.expand(log_P.subs(tau, 0))),
    )


def _factored(expression: Expr, facts: dict[Expr, Expr]) -> Expr:
    """A rational function in lowest terms, with its denominator written as in B."""
    excess, decay = Dummy(), Dummy()
    rational = expression.xreplace(facts).xreplace(
        {exp(h * tau): 1 + excess, exp(-gamma * tau): decay}
    )
    unknowns = rational.free_symbols | rational.atoms(sympy.Function)
    field = sympy.QQ.frac_field(*sympy.ordered(unknowns)) if unknowns else sympy.QQ
    factors = sympy.factor(field.to_sympy(field.from_sympy(rational)))
    tidy = factors.xreplace({1 + excess: exp(h * tau)}).replace(
        lambda part: part.is_Add, lambda part: sympy.collect(part, excess)
    )
    return tidy.xreplace({excess: Terms(exp(h * tau), -1), decay: exp(-gamma * tau)})


@once
def limit_of_B(case: Case) -> Expr:
    """B as τ → ∞, given that γ > 0 (or γ + h > 0 with h real)."""
    rate, total = Dummy(positive=True), Dummy(positive=True)
    B_found = plain(solve(case).B)
    if case is Case.RICCATI:
        positive = B_found.xreplace({gamma: total - rate, h: rate})
        return sympy.limit(positive, tau, sympy.oo).xreplace({total: gamma + h})
    return sympy.limit(B_found.xreplace({gamma: rate}), tau, sympy.oo).xreplace({rate: gamma})


@once
def without_reversion() -> tuple[Expr, Expr]:
    """The Gaussian B and ln A as γ → 0, where both read 0/0, by l'Hôpital's rule."""
    limits = []
    for formula in solve(Case.LINEAR).closed_forms():
        above, below = sympy.fraction(sympy.together(sympy.expand(formula)))
        while below.subs(gamma, 0) == 0 and sympy.expand(above.subs(gamma, 0)) == 0:
            above, below = above.diff(gamma), below.diff(gamma)
        limits.append(sympy.expand((above / below).subs(gamma, 0)))
    return limits[0], limits[1]


def prepare(case: Case) -> None:
    """Do all the work for one case that does not depend on the model."""
    verify(case)
    if case is Case.LINEAR:
        integrating_factor()
        without_reversion()
    if case is not Case.CONSTANT:
        limit_of_B(case)
