"""The first half of a derivation: from the model to two ordinary equations, or to a dead end."""

import sympy
from sympy import Dummy, Expr, S
from sympy.core.function import AppliedUndef

from shortrate_core.symbolic.powers import is_small
from shortrate_core.symbolic.printing import Step, decimals, side_by_side
from shortrate_core.symbolic.problem import Problem
from shortrate_core.symbolic.symbols import (
    A,
    B,
    P,
    T,
    Terms,
    alpha,
    beta,
    eta,
    gamma,
    half,
    r,
    t,
    tau,
)

GUESSES = {0: r"A\,e^{-Br}", 1: "e^{A - Br}", -1: "e^{-A - Br}"}
MAX_OBSTACLES_SHOWN = 3


def reduce_to_odes(problem: Problem) -> list[Step]:
    """Model → bond equation → affine guess → powers of r → two equations, or a contradiction."""
    last = _contradiction(problem) if problem.obstacles else _two_equations(problem)
    return [_model(problem), _bond_equation(problem), _guess(problem), _collect(problem), last]


def bond_equation(problem: Problem, price: Expr, drift: Expr, variance: Expr) -> Terms:
    """∂P/∂t + ½·variance·∂²P/∂r² + drift·∂P/∂r − rP, where ∂/∂t = −∂/∂τ."""
    ageing = -price.diff(tau) if problem.in_tau else price.diff(t)
    diffusion = sympy.Mul(half, variance, price.diff(r, 2))
    return Terms(ageing, diffusion, drift * price.diff(r), -r * price)


def _unknowns(problem: Problem) -> tuple[Expr, Expr, Expr]:
    """The time variable, and A and B as functions of it."""
    clock = (tau,) if problem.in_tau else (t, T)
    return clock[0], A(*clock), B(*clock)


def _guessed_price(problem: Problem) -> Expr:
    _, level, loading = _unknowns(problem)
    return sympy.exp(problem.sign_of_A * level - loading * r)


def _after_guess(problem: Problem, drift: Expr, variance: Expr) -> Terms:
    """The bond equation for the guessed price, divided by that price."""
    price = _guessed_price(problem)
    ageing, *others = bond_equation(problem, price, drift, variance).xreplace({price: S.One}).args
    return Terms(*sorted(sympy.expand(ageing).args, key=lambda term: term.has(r)), *others)


def _by_powers(problem: Problem) -> dict[Expr, Expr]:
    """What multiplies each function of r once the guess is in."""
    drift, variance = Dummy(), Dummy()
    equation = sympy.Add(*_after_guess(problem, drift, variance).args)
    own = equation.xreplace({drift: 0, variance: 0})
    shown = problem.shown
    parts = {
        S.One: (own.coeff(r, 0), shown[eta], shown[beta]),
        r: (own.coeff(r), -shown[gamma], shown[alpha]),
    }
    for shape in problem.obstacles[:MAX_OBSTACLES_SHOWN]:
        parts[shape] = (
            S.Zero,
            decimals(problem.drift_powers.get(shape, S.Zero)),
            decimals(problem.variance_powers.get(shape, S.Zero)),
        )
    collected = {}
    for shape, (rest, in_drift, in_variance) in parts.items():
        constant, slope = rest.as_independent(A, B, as_Add=True)
        diffusion = in_variance * equation.coeff(variance)
        collected[shape] = Terms(slope, diffusion, in_drift * equation.coeff(drift), constant)
    return collected


def _written(problem: Problem) -> tuple[Expr, Expr]:
    """The risk-neutral drift and the variance as they appear in the bond equation."""
    drift, variance = decimals(problem.pricing_drift), decimals(problem.variance)
    if problem.risk_price != 0:
        drift = Terms(decimals(problem.drift), decimals(-problem.risk_price * problem.volatility))
    if is_small(drift) and is_small(variance):
        return drift, variance
    variables = (r, t) if problem.depends_on_time else (r,)
    first, second = problem.free_letter("M"), problem.free_letter("V")
    return sympy.Function(first)(*variables), sympy.Function(second)(*variables)


def _model(problem: Problem) -> Step:
    tex = problem.tex

    def motion(drift: Expr, noise: str) -> str:
        parts = ((drift, "dt"), (decimals(problem.volatility), noise))
        terms = [rf"{tex.factor(size)}\,{step}" for size, step in parts if size != 0]
        return "dr = " + (" + ".join(terms) or "0")

    equations = [motion(decimals(problem.drift), "dW")]
    if problem.risk_price == 0:
        text = (
            "The short rate $r$ moves by a drift and a random shock $dW$. "
            "The drift is taken to be the risk-neutral one, which is the one that prices bonds."
        )
    else:
        text = (
            "The first line below is how the short rate $r$ really moves: a drift plus a random "
            "shock $dW$. Bonds are priced with the second, the risk-neutral motion: its drift is "
            "the real one minus the market price of risk, "
            f"here ${tex(decimals(problem.risk_price))}$, times the volatility."
        )
        premium = decimals(-problem.risk_price * problem.volatility)
        equations.append(motion(Terms(decimals(problem.drift), premium), r"dW^{Q}"))
    for old in problem.relabelled:
        text += f" The parameter {old.name} is written ${tex(old)}$, as its letter is needed below."
    return Step("The model", text, tuple(equations))


def _bond_equation(problem: Problem) -> Step:
    tex = problem.tex
    drift, variance = _written(problem)
    clock = _unknowns(problem)[0]
    equations = [tex(bond_equation(problem, P(r, clock), drift, variance), "0")]
    if isinstance(variance, AppliedUndef):
        equations += [
            tex(drift, decimals(problem.pricing_drift)),
            tex(variance, decimals(problem.variance)),
        ]
    when = r"with $\tau = T - t$ years left" if problem.in_tau else "at time $t$"
    end = r"$\tau = 0$" if problem.in_tau else "$t = T$"
    text = (
        f"$P$ is the price, {when}, of a bond that pays 1 at time $T$, so $P = 1$ at {end}. "
        "By Itô's lemma the terms with derivatives are its risk-neutral expected gain a year, "
        "and without arbitrage that gain equals the interest $rP$."
    )
    if problem.notation.in_tau and not problem.in_tau:
        text += r" The model changes with the date, so $\tau = T - t$ alone cannot describe it."
    return Step("The bond equation", text, tuple(equations))


def _guess(problem: Problem) -> Step:
    tex = problem.tex
    clock, price = _unknowns(problem)[0], _guessed_price(problem)
    unknown = P(r, clock)
    derivatives = [
        tex(unknown.diff(*by), price.diff(*by).xreplace({price: unknown}))
        for by in ((clock,), (r,), (r, r))
    ]
    variables = r"$\tau$" if problem.in_tau else "$t$ and $T$"
    return Step(
        "The affine guess",
        rf"Try a price whose logarithm is a straight line in $r$. "
        rf"$A$ and $B$ depend on {variables} "
        "but not on $r$. Every derivative is then a multiple of $P$ itself.",
        (
            tex("P", GUESSES[problem.notation.sign_of_A]),
            derivatives[0],
            side_by_side(*derivatives[1:]),
        ),
    )


def _collect(problem: Problem) -> Step:
    tex = problem.tex
    groups = [
        tex(terms) if shape == 1 else rf"\left[{tex(terms)}\right] {tex.factor(shape)}"
        for shape, terms in _by_powers(problem).items()
    ]
    groups[0] = rf"\left[{groups[0]}\right]"
    if len(problem.obstacles) > MAX_OBSTACLES_SHOWN:
        groups.append(r"\dots")
    text = "Put the derivatives into the bond equation, divide by $P$, and sort the terms by $r$."
    if problem.definitions:
        text += " The last line abbreviates what would clutter the formulas."
    return Step(
        "Collect powers of r",
        text,
        (
            tex(_after_guess(problem, *_written(problem)), "0"),
            " + ".join(groups) + " = 0",
            *([side_by_side(*problem.definitions)] if problem.definitions else []),
        ),
    )


def _solved_for(unknown: Expr, terms: Expr) -> Expr:
    """The right side of `unknown` = …, from an equation terms = 0 that is linear in it."""
    first, *others = terms.args
    moved = [-term * unknown / first for term in reversed(others)]
    return Terms(*sorted(moved, key=lambda term: term.could_extract_minus_sign()))


def _two_equations(problem: Problem) -> Step:
    tex = problem.tex
    clock, level, loading = _unknowns(problem)
    collected = _by_powers(problem)
    end = "(0)" if problem.in_tau else "(T, T)"
    equations = [
        rf"{tex(f.diff(clock), _solved_for(f.diff(clock), terms))}, \qquad {tex(f)}{end} = 0"
        for f, terms in ((loading, collected[r]), (level, collected[S.One]))
    ]
    text = (
        "A straight line in $r$ is zero for every $r$ only if its slope and its intercept are both "
        "zero. That gives two ordinary differential equations, and $P = 1$ at maturity starts them."
    )
    if problem.case is None:
        text += (
            " The coefficients of the equation for $B$ change with time. Such an equation has no "
            "general solution in elementary functions, so solve the pair numerically from here."
        )
    return Step("Two ordinary equations", text, tuple(equations))


def _contradiction(problem: Problem) -> Step:
    tex = problem.tex
    clock, _, loading = _unknowns(problem)
    collected = _by_powers(problem)
    shape = problem.obstacles[0]
    slope = _solved_for(loading.diff(clock), collected[r])
    start = sympy.Add(*slope.args).xreplace({loading: 0})
    text = (
        f"Each bracket must vanish by itself, so the term in ${tex(shape)}$ gives a third equation "
        "for two unknowns. Starting from $B = 0$ at maturity, it keeps $B$ at zero. But the term "
        "in $r$ makes $B$ leave zero at once. No $A$ and $B$ satisfy both, so the bond's price "
        "does not have this form. A numerical method can still compute it."
    )
    if not all(f.is_Pow and f.base == r and f.exp.is_number for f in problem.obstacles):
        text += (
            f" This assumes that ${tex(shape)}$ is not a straight line in $r$ "
            "and cancels against no "
            "other term. If special values or an identity make it so, write the model in that "
            "simpler form."
        )
    return Step(
        "The guess fails",
        text,
        (
            rf"{tex(shape)}: \quad {tex(collected[shape], '0')} \;\Rightarrow\; B \equiv 0",
            rf"r: \quad {tex(loading.diff(clock), slope)} \;\Rightarrow\; "
            rf"{tex(loading.diff(clock), start)} \text{{ at maturity}}",
        ),
    )
