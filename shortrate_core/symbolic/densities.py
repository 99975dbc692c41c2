"""Two results from the Fokker–Planck equation: Vasicek's variance and CIR's limiting density."""

from dataclasses import dataclass

import sympy
from sympy import Derivative, Expr, Function, Symbol, exp, oo

from shortrate_core.symbolic.once import once
from shortrate_core.symbolic.printing import Printer, Step, side_by_side
from shortrate_core.symbolic.symbols import Terms, half, plain, r, t

kappa, theta, sigma, r0 = sympy.symbols("kappa theta sigma r0")
p, m, v = (Function(name) for name in "pmv")
_DRIFT = kappa * (theta - r)
_tex = Printer({p: "p", m: "m", v: "v"})


@dataclass(frozen=True)
class DerivedLaw:
    """The law of the rate as SymPy expressions in r, kappa, theta and sigma, and r0 and t."""

    steps: tuple[Step, ...]
    density: Expr
    mean: Expr
    variance: Expr
    # The variance as t → ∞.
    settled_variance: Expr
    # The main finding, in LaTeX.
    result: str


def _forward(density: Expr, variance: Expr) -> Terms:
    """The right side of the Fokker–Planck equation, with its derivatives not yet taken."""
    return Terms(-Derivative(_DRIFT * density, r), half * Derivative(variance * density, r, 2))


def _positive(*symbols: Expr) -> tuple[dict[Expr, Expr], dict[Expr, Expr]]:
    """Substitutions that tell SymPy that the symbols are positive, and that undo this."""
    there = {symbol: sympy.Dummy(symbol.name, positive=True) for symbol in symbols}
    return there, {new: old for old, new in there.items()}


def _solve(unknown: Function, slope: Expr, start: Expr) -> Expr:
    hint = "nth_linear_constant_coeff_undetermined_coefficients"
    equation = sympy.expand(unknown(t).diff(t) - slope)
    return sympy.dsolve(equation, hint=hint, ics={unknown(0): start}).rhs


@once
def ou_variance() -> DerivedLaw:
    """The normal law of dr = κ(θ − r) dt + σ dW, the Ornstein–Uhlenbeck process, at time t."""
    x = Symbol("x")
    bell, scale = exp(-((r - m(t)) ** 2) / (2 * v(t))), 1 / sympy.sqrt(Terms(2 * sympy.pi * v(t)))
    guess = plain(scale) * bell
    gap = guess.diff(t) - plain(_forward(guess, sigma**2)).doit()
    polynomial = sympy.Poly(
        sympy.expand(sympy.powsimp(sympy.expand(gap / guess)).subs(r, m(t) + x)), x
    )
    square, linear, constant = polynomial.all_coeffs()
    (m_slope,) = sympy.solve(linear, m(t).diff(t))
    (v_slope,) = sympy.solve(square, v(t).diff(t))
    m_slope = kappa * sympy.expand(m_slope / kappa)

    mean = sympy.collect(sympy.expand(_solve(m, m_slope, r0)), exp(-kappa * t))
    variance = sympy.expand(_solve(v, v_slope, 0))
    there, back = _positive(kappa)
    settled = sympy.limit(variance.xreplace(there), t, oo).xreplace(back)
    growth = sympy.expand(variance / settled)
    residual = sympy.simplify(polynomial.as_expr().subs({m(t): mean, v(t): variance}).doit())

    tex = Printer(_tex.names, (r, t, x))
    m_balance, v_balance = (
        Terms(f(t).diff(t), *sympy.ordered(sympy.Add.make_args(-slope)))
        for f, slope in ((m, m_slope), (v, v_slope))
    )
    collected = " + ".join(
        f"{tex.factor(sympy.factor(part / plain(balance)))} {tex.factor(balance)}"
        for part, balance in ((linear * x, m_balance), (square * x**2 + constant, v_balance))
    )
    result = f"v = {tex(settled)} {tex.factor(growth)}"
    steps = (
        Step(
            "The Fokker–Planck equation",
            r"$p(r, t)$ is the density at time $t$ of a rate that follows "
            r"$dr = \kappa(\theta - r)\,dt + \sigma\,dW$, "
            "the Ornstein–Uhlenbeck process of Vasicek's "
            "model. The drift carries probability along, and the shocks spread it out.",
            (tex(p(r, t).diff(t), _forward(p(r, t), sigma**2)),),
        ),
        Step(
            "Guess a normal density",
            "Its mean $m$ and its variance $v$ are unknown functions of time. The rate starts at "
            "$r_0$ for certain, so $m(0) = r_0$ and $v(0) = 0$.",
            (f"p = {tex(scale)} {tex(bell)}",),
        ),
        Step(
            "Collect powers of the distance from the mean",
            "Put the guess in, bring everything to the left, divide by $p$, and write $x = r - m$.",
            (tex(collected, "0"),),
        ),
        Step(
            "Two ordinary equations",
            "This must hold for every $x$, so both brackets are zero. Shocks add variance at the "
            r"rate $\sigma^2$, and mean reversion removes it at the rate $2\kappa v$.",
            (side_by_side(tex(m(t).diff(t), m_slope), tex(v(t).diff(t), v_slope)),),
        ),
        Step(
            "Solve, and substitute back",
            "Both equations are linear. The residual is what the answer leaves of the "
            "Fokker–Planck equation.",
            (
                side_by_side(tex("m", mean), result),
                tex(r"\text{residual}", residual),
            ),
        ),
        Step(
            "Two limits",
            r"With $\kappa > 0$ the variance levels off. Without mean reversion it grows for ever, "
            "like that of a Brownian motion.",
            (
                side_by_side(
                    tex(r"\lim_{t \to \infty} v", settled),
                    tex(r"\lim_{\kappa \to 0} v", sympy.limit(settled * growth, kappa, 0)),
                ),
            ),
        ),
    )
    return DerivedLaw(
        steps, guess.subs({m(t): mean, v(t): variance}), mean, settled * growth, settled, result
    )


@once
def cir_limit() -> DerivedLaw:
    """The gamma density that dr = κ(θ − r) dt + σ√r dW settles into."""
    tex, (a, b, C) = _tex, sympy.symbols("a b C")
    forward = _forward(p(r), sigma**2 * r)
    flow = Terms(_DRIFT * p(r), -half * Derivative(sigma**2 * r * p(r), r))
    (slope,) = sympy.solve(plain(flow).doit(), p(r).diff(r))
    log_slope = sympy.expand(slope / p(r))
    letters = {a: log_slope.coeff(r, -1) + 1, b: -log_slope.coeff(r, 0)}
    (in_letters,) = sympy.solve(
        [key - value for key, value in letters.items()], [kappa, theta], dict=True
    )
    short_slope = sympy.collect(sympy.expand(log_slope.xreplace(in_letters)), r)
    shape = sympy.Mul(
        *(sympy.powdenest(exp(sympy.integrate(term, r))) for term in short_slope.args)
    )

    there, back = _positive(a, b, r)

    def integral(power: int) -> Expr:
        integrand = sympy.powsimp((r**power * shape).xreplace(there))
        found = sympy.integrate(integrand, (there[r], 0, oo), meijerg=True)
        return sympy.powsimp(sympy.expand_func(found)).xreplace(back)

    mass, first, second = map(integral, range(3))
    density = shape / mass
    mean = sympy.simplify(first / mass)
    variance = sympy.simplify(second / mass - mean**2)
    left_over = plain(_forward(density, sigma**2 * r)).doit().xreplace(in_letters) / density
    definitions = side_by_side(*(tex(key, value) for key, value in letters.items()))
    steps = (
        Step(
            "The equation of a density that stands still",
            r"$p$ is the density of a rate that follows $dr = \kappa(\theta - r)\,dt + "
            r"\sigma\sqrt{r}\,dW$, with $\kappa$, $\theta$ and $\sigma$ above zero. "
            "In the limit it no "
            "longer changes, so the time derivative in the Fokker–Planck equation is zero.",
            (tex(forward, "0"),),
        ),
        Step(
            "Integrate once",
            "The result is the flow of probability past the level $r$, and it is the same at every "
            "level. Nothing flows through $r = 0$, so nothing flows anywhere.",
            (tex(flow, "0"),),
        ),
        Step(
            "Separate the variables",
            "Take the derivative and divide by $p$. Two combinations of the parameters remain.",
            (
                tex(rf"\frac{{1}}{{p}} {tex(p(r).diff(r))}", short_slope),
                definitions,
            ),
        ),
        Step(
            "Integrate again",
            r"The left side is the derivative of $\ln p$. $C$ is a constant of integration.",
            (tex("p", C * shape),),
        ),
        Step(
            "Make the total probability 1",
            r"The integral is Euler's gamma function $\Gamma$, which gives the gamma density its "
            "name. It is finite for every $a > 0$.",
            (tex(sympy.Integral(shape, (r, 0, oo)), mass), tex("p", density)),
        ),
        Step(
            "Substitute back, and find the moments",
            r"Near zero $p$ behaves like $r^{a - 1}$. "
            r"It stays bounded there if $a \ge 1$, which is "
            r"the Feller condition $2\kappa\theta \ge \sigma^2$.",
            (
                tex(r"\text{residual}", sympy.simplify(sympy.expand(left_over))),
                side_by_side(
                    tex(r"\text{mean}", mean, mean.xreplace(letters)),
                    tex(r"\text{variance}", variance, variance.xreplace(letters)),
                ),
            ),
        ),
    )
    result = side_by_side(tex("p", density), definitions)
    density, mean, variance = (found.xreplace(letters) for found in (density, mean, variance))
    return DerivedLaw(steps, density, mean, variance, variance, result)
