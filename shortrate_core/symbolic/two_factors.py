"""The two-factor bond equation from the three-bond hedge, and its solution A·e^(−B₁x − B₂y).

Three models are solved: two correlated Vasicek factors, two independent CIR factors, and the
Gaussian convergence model. The formulas hold for speeds that are not 0 and, in the convergence
model, not equal. The numerical models cover those limits.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import sympy
from sympy import Derivative, Expr, Function, Symbol, exp

from shortrate_core.checks import one_of
from shortrate_core.symbolic.fractions import added_up
from shortrate_core.symbolic.once import once
from shortrate_core.symbolic.printing import Printer, Step, side_by_side
from shortrate_core.symbolic.symbols import Terms, half, plain, r, tau

x, y, rho, s = sympy.symbols("x y rho s")
a, b, c, d = sympy.symbols("a b c d")
kappas, thetas, sigmas, roots = (
    sympy.symbols(f"{name}1:3") for name in ("kappa", "theta", "sigma", "h")
)
P, A, B1, B2, H = (Function(name) for name in ("P", "A", "B1", "B2", "H"))
_show = Printer({P: "P", A: "A", B1: "B_1", B2: "B_2"}, (x, y, r, tau, s))
_UNKNOWNS = B1(tau), B2(tau)


@dataclass(frozen=True)
class _Model:
    words: str
    rate: Expr
    drifts: Sequence[Expr]
    volatilities: Sequence[Expr]
    correlation: Expr
    speeds: Sequence[Symbol]


_REVERTING = [k * Terms(theta, -z) for k, theta, z in zip(kappas, thetas, (x, y), strict=True)]
MODELS = {
    "vasicek": _Model(
        r"Take two correlated Vasicek factors. With $\theta_1 = \theta_2 = 0$ and a shift added "
        "to the rate, this is two-factor Hull–White.",
        x + y,
        _REVERTING,
        sigmas,
        rho,
        kappas,
    ),
    "cir": _Model(
        r"Take two CIR factors with $\rho = 0$. A correlation would add a term in $\sqrt{xy}$, "
        "which the guess below could not match.",
        x + y,
        _REVERTING,
        [sigmas[0] * sympy.sqrt(x), sigmas[1] * sympy.sqrt(y)],
        sympy.S.Zero,
        kappas,
    ),
    "convergence": _Model(
        "Let $x$ be the domestic rate, which discounts, and $y$ the union's rate, which pulls it. "
        r"Their volatilities are $\sigma_1$ and $\sigma_2$.",
        x,
        [Terms(a, b * Terms(y, -x)), c * Terms(d, -y)],
        sigmas,
        rho,
        (b, c),
    ),
}


@dataclass(frozen=True)
class TwoFactorDerivation:
    """P = exp(log_A − B1·x − B2·y) in the symbol tau, and what the bond equation leaves of it."""

    steps: tuple[Step, ...]
    B1: Expr
    B2: Expr
    log_A: Expr
    residual: Expr

    @property
    def zero_rate(self) -> Expr:
        return (self.B1 * x + self.B2 * y - self.log_A) / tau


def derive_two_factors(model: str) -> TwoFactorDerivation:
    """Derive the bond price of "vasicek", "cir" or "convergence". Results are cached.

    >>> derive_two_factors("vasicek").residual
    0
    """
    return _derive(one_of("model", model, MODELS))


def bond_residual(model: str, log_A: Expr, first: Expr, second: Expr) -> Expr:
    """The bond equation divided by P, for the given ln A, B₁ and B₂. It is 0 for a solution."""
    log_price = log_A - first * x - second * y
    left = _per_price(MODELS[one_of("model", model, MODELS)], log_price)
    # Each square root becomes a letter whose square is known, and each exponential a letter too.
    for kappa, sigma, h in zip(kappas, sigmas, roots, strict=True):
        if left.has(root := sympy.sqrt(kappa**2 + 2 * sigma**2)):
            left = left.subs(root, h).subs(sigma**2, (h**2 - kappa**2) / 2)
    left = left.replace(exp, lambda power: exp(power.expand()).expand())
    bases = {e.args[0].as_coeff_Mul()[1] for e in left.atoms(exp)}
    letters = {base: sympy.Dummy() for base in bases}

    def lettered(power: Expr) -> Expr:
        times, base = power.as_coeff_Mul()
        return letters[base] ** times

    total = added_up(left.replace(exp, lettered))
    return total.xreplace({letter: exp(base) for base, letter in letters.items()})


@once
def _derive(name: str) -> TwoFactorDerivation:
    model = MODELS[name]
    guess = _per_price(model, sympy.log(A(tau)) - B1(tau) * x - B2(tau) * y).expand()
    parts = guess.coeff(x), guess.coeff(y), guess.subs({x: 0, y: 0})
    slopes = [B.diff(tau) - part for part, B in zip(parts, _UNKNOWNS, strict=False)]
    growth = parts[2] + A(tau).diff(tau) / A(tau)
    solve = _solve_riccati if slopes[0].has(B1(tau) ** 2) else _solve_linear
    first, second, log_A, solving = solve(model, slopes, growth)
    residual = bond_residual(name, log_A, first, second)
    steps = (
        *_hedge_steps(),
        _model_step(model),
        Step(
            "Guess the form",
            r"Try $P = A(\tau)\,e^{-B_1(\tau)x - B_2(\tau)y}$ and divide by $P$. What is left is "
            "linear in $x$ and $y$, and must be 0 for all their values. So the terms in $x$, the "
            "terms in $y$ and the rest each vanish. A bond pays 1 at maturity, so $B_1$, $B_2$ "
            r"and $\ln A$ start from 0.",
            (
                side_by_side(*map(_show, (B.diff(tau) for B in _UNKNOWNS), slopes)),
                _show(r"\frac{d \ln A}{d\tau}", growth),
            ),
        ),
        *solving,
        Step(
            "Put it back",
            "SymPy differentiates the finished price, puts it into the bond equation and adds up "
            "the fractions. The residual is what remains.",
            (_show(r"\frac{\text{left side of the bond equation}}{P}", residual),),
        ),
    )
    return TwoFactorDerivation(steps, first, second, log_A, residual)


def _operator(model: _Model, price: Expr) -> Terms:
    """The left side of the bond equation, term by term."""
    (m1, m2), (v1, v2) = model.drifts, model.volatilities
    return Terms(
        -Derivative(price, tau),
        m1 * Derivative(price, x),
        m2 * Derivative(price, y),
        half * v1**2 * Derivative(price, x, 2),
        model.correlation * v1 * v2 * Derivative(price, x, y),
        half * v2**2 * Derivative(price, y, 2),
        -(model.rate * price) if model.rate.is_Atom else sympy.Mul(-1, price, model.rate),
    )


def _per_price(model: _Model, log_price: Expr) -> Expr:
    """The left side of the bond equation over P, given ln P."""
    L = Function("L")(x, y, tau)
    general = (plain(_operator(model, exp(L))).doit() / exp(L)).expand()
    # One variable at a time, as SymPy would spend long on tidying a second derivative.
    found = {D: reduce(sympy.diff, D.variables, log_price) for D in general.atoms(Derivative)}
    return general.xreplace(found)


def _model_step(model: _Model) -> Step:
    motions = [
        rf"d{z} = {_show.factor(drift)}\,dt + {_show(volatility)}\,dW_{i}"
        for i, (z, drift, volatility) in enumerate(
            zip("xy", model.drifts, model.volatilities, strict=True), 1
        )
    ]
    return Step(
        "Choose the model",
        model.words + " The drifts are the risk-neutral ones.",
        (
            side_by_side(_show(r, model.rate), *motions),
            _show(_operator(model, P(x, y, tau)), "0"),
        ),
    )


@once
def _hedge_steps() -> tuple[Step, ...]:
    mu, u, v, w = (sympy.symbols(f"{name}1:4") for name in ("mu", "u", "v", "w"))
    weights = sympy.solve([sympy.Matrix(w).dot(risk) for risk in (u, v)], w[1:], simplify=False)
    m1, m2, s1, s2, l1, l2 = sympy.symbols("m1 m2 s1 s2 lambda1 lambda2")
    priced = _Model("", r, [Terms(m1, -l1 * s1), Terms(m2, -l2 * s2)], [s1, s2], rho, ())
    ito = Terms(*_operator(_Model("", r, [m1, m2], [s1, s2], rho, ()), P(x, y, tau)).args[:-1])
    rows = r" \\ ".join(" & ".join(map(_show, row)) for row in (u, v, [m - r for m in mu]))
    return (
        Step(
            "Itô's lemma",
            r"Let $dx = m_1\,dt + s_1\,dW_1$ and $dy = m_2\,dt + s_2\,dW_2$, with correlation "
            r"$\rho$. A bond with $\tau$ years left has the price $P(x, y, \tau)$. Its return has "
            r"a mean $\mu$ and two shocks, of sizes $u$ and $v$.",
            (
                side_by_side(
                    r"\frac{dP}{P} = \mu\,dt + u\,dW_1 + v\,dW_2",
                    r"u = \frac{s_1}{P}\frac{\partial P}{\partial x}",
                    r"v = \frac{s_2}{P}\frac{\partial P}{\partial y}",
                ),
                _show(r"\mu P", ito),
            ),
        ),
        Step(
            "Hedge with three bonds",
            "Put the sums $w_1$, $w_2$ and $w_3$ into bonds of three maturities. Two shocks give "
            r"the conditions $\sum w_i u_i = 0$ and $\sum w_i v_i = 0$, which fix two of the sums.",
            (side_by_side(*(_show(key, sympy.factor(value)) for key, value in weights.items())),),
        ),
        Step(
            "No arbitrage",
            r"The position has no risk, so it must earn the short rate: $\sum w_i(\mu_i - r) = 0$. "
            "Three such equations have a solution other than 0 only if the last row below is a "
            r"mix of the other two. The weights $\lambda_1$ and $\lambda_2$ of that mix are the "
            "same for every bond. They are the market prices of the two risks.",
            (
                rf"\begin{{vmatrix}} {rows} \end{{vmatrix}} = 0 \quad\Longrightarrow\quad "
                r"\mu - r = \lambda_1 u + \lambda_2 v",
            ),
        ),
        Step(
            "The bond equation",
            r"Write $\mu$, $u$ and $v$ out again. Each drift loses its price of risk times its "
            "volatility, and the correlation brings a mixed derivative.",
            (_show(_operator(priced, P(x, y, tau)), "0"),),
        ),
    )


def _solve_linear(
    model: _Model, slopes: Sequence[Expr], growth: Expr
) -> tuple[Expr, Expr, Expr, tuple[Step, ...]]:
    """Each B is a sum of exponentials, and so is every product of them."""
    decays = [sympy.Dummy() for _ in model.speeds]
    written = {E: exp(-k * tau) for E, k in zip(decays, model.speeds, strict=True)}

    def by_speed(expression: Expr) -> list[tuple[Expr, Expr, Expr]]:
        """The coefficient, the monomial and the speed of each exponential."""
        return [
            (factor, decays[0] ** i * decays[1] ** j, i * model.speeds[0] + j * model.speeds[1])
            for (j, i), factor in sympy.Poly(expression, *decays[::-1]).terms("grlex")[::-1]
        ]

    solved: dict[Expr, Expr] = {}
    for B, slope, k, E in zip(_UNKNOWNS, slopes, model.speeds, decays, strict=True):
        # B′ = f − kB, and a term e^(−mτ) of f adds (e^(−mτ) − e^(−kτ))/(k − m) to B.
        forcing = by_speed((slope + k * B).xreplace(solved))
        solved[B] = sympy.factor(sum(f * (term - E) / (k - m) for f, term, m in forcing))

    integrals, log_A = [], sympy.S.Zero
    for (j, i), weight in sympy.Poly(growth, *_UNKNOWNS[::-1]).terms("grlex")[::-1]:
        product = B1(tau) ** i * B2(tau) ** j
        top, bottom = sympy.fraction(product.xreplace(solved))
        total = Terms(*(sympy.factor(f) * (H(m) if m else tau) for f, _, m in by_speed(top)))
        value = rf"\frac{{{_show(total)}}}{{{_show(bottom)}}}"
        integrals.append(_show(rf"\int_0^\tau {_show(product)}\,ds", value))
        log_A += weight * plain(total) / bottom
    first, second = (solved[B].xreplace(written) for B in _UNKNOWNS)
    steps = (
        Step(
            "Solve for the two loadings",
            "Both equations are linear, so an integrating factor solves them, one after the other.",
            (side_by_side(_show(B1(tau), first), _show(B2(tau), second)),),
        ),
        Step(
            "Integrate for A",
            r"$\ln A$ is the integral of its equation above, which needs these pieces. Here "
            r"$H(k) = (1 - e^{-k\tau})/k$.",
            tuple(integrals),
        ),
    )
    return first, second, log_A.replace(H, lambda k: (1 - exp(-k * tau)) / k), steps


def _solve_riccati(
    model: _Model, slopes: Sequence[Expr], growth: Expr
) -> tuple[Expr, Expr, Expr, tuple[Step, ...]]:
    """B′ = 1 − κB − qB² becomes u″ + κu′ − qu = 0 under B = u′/(qu), and ∫B = ln(u)/q."""
    found, logs, radicals = [], [], {}
    for B, slope, h in zip(_UNKNOWNS, slopes, roots, strict=True):
        q, kappa, _ = (-factor for factor in sympy.Poly(slope, B).all_coeffs())
        radicals[h] = sympy.sqrt(kappa**2 + 4 * q)
        up, down = (h - kappa) / 2, -(h + kappa) / 2
        # u = e^(down·τ)·rest has u(0) = 1 and u′(0) = 0, and q = −up·down.
        rest = (2 * up + (-2 * down) * exp(h * tau)) / (2 * h)
        top, bottom = sympy.fraction(sympy.factor((down + rest.diff(tau) / rest) / (-up * down)))
        found.append(top / sympy.collect(bottom, exp(h * tau)))
        logs.append(-growth.coeff(B) / q * Terms(sympy.factor(-down * tau), -sympy.log(rest)))
    steps = (
        Step(
            "Solve for the two loadings",
            r"Each is a Riccati equation. The substitution $B = 2u'/(\sigma^2 u)$ turns it into "
            r"the linear equation $u'' + \kappa u' = \tfrac12\sigma^2 u$.",
            tuple(
                side_by_side(_show(B, value), _show(h, radicals[h]))
                for B, value, h in zip(_UNKNOWNS, found, roots, strict=True)
            ),
        ),
        Step(
            "Integrate for A",
            r"The integral of each $B$ is $2\ln u/\sigma^2$. So $A = A_1A_2$, and the price is "
            "the product of two one-factor prices.",
            tuple(_show(rf"\ln A_{i}", value) for i, value in enumerate(logs, 1)),
        ),
    )
    first, second, log_A = (plain(e).xreplace(radicals) for e in (*found, sum(logs)))
    return first, second, log_A, steps
