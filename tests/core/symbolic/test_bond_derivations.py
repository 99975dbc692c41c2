import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy

import shortrate_core as sr
from shortrate_core.symbolic import budget, derivation, derive, evaluate, generic
from shortrate_core.symbolic.catalogue import guess_residual, standard_derivation, standard_problem
from shortrate_core.symbolic.notation import NOTATIONS
from shortrate_core.symbolic.numeric import solve_numerically

r, t, tau = sympy.symbols("r t tau")


def equations(found, title):
    return next(step.equations for step in found.steps if step.title == title)


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("model", ["vasicek", "cir", "affine", "ho-lee"])
def test_each_standard_price_solves_its_own_bond_equation(model, notation):
    problem = standard_problem(model, notation, True)
    found = standard_derivation(model, notation, True)
    rng = np.random.default_rng(7)
    numbers = {symbol: sympy.Float(rng.uniform(0.1, 0.6), 30) for symbol in problem.parameters}

    def specific(formula):
        formula = formula.replace(sympy.Function(problem.notation.level.name), lambda s: s**2 / 9)
        return formula.xreplace(numbers).doit()

    price = sympy.exp(specific(found.log_A - found.B * r))
    drift, variance = specific(problem.pricing_drift), specific(problem.variance)
    ageing = price.diff(t) - price.diff(tau)
    left = ageing + variance / 2 * price.diff(r, 2) + drift * price.diff(r) - r * price
    point = {r: sympy.Rational(3, 100), t: 1, tau: 2}
    assert abs(left.xreplace(point).evalf(30)) < 1e-20
    assert float(price.xreplace(point | {tau: 0})) == pytest.approx(1, abs=1e-15)
    assert r"\text{residual} = 0," in equations(found, "Substitute back")[-1]


@pytest.mark.parametrize("seed", range(12))
def test_derived_formulas_match_the_core_and_a_numerical_solution(seed):
    rng = np.random.default_rng(seed)
    eta, gamma, alpha, beta = rng.uniform(0, [0.05, 1, 0.1, 0.001]) * (rng.random(4) > 0.3)
    model, times = sr.Affine(0.03, eta, gamma, alpha, beta), np.array([0, 1e-6, 1, 30])
    found = derive("eta - gamma*r", "sqrt(alpha*r + beta)")
    values = {"eta": eta, "gamma": gamma, "alpha": alpha, "beta": beta, "tau": times}
    derived = np.array([evaluate(found.B, **values), evaluate(found.log_A, **values)])
    assert derived == pytest.approx(np.array([model.B(times), model.log_A(times)]), rel=1e-11)
    stepped = np.array(solve_numerically(model.coefficients, times))
    assert derived == pytest.approx(stepped, rel=1e-9, abs=1e-11)


def test_long_yields_are_the_published_ones():
    values = {"k": 0.5, "m": 0.05, "s": 0.1}
    vasicek, cir = (derive("k*(m - r)", noise).long_yield for noise in ("s", "s*sqrt(r)"))
    assert evaluate(vasicek, **values) == pytest.approx(0.05 - 0.01 / 0.5, rel=1e-14)
    assert evaluate(cir, **values) == pytest.approx(0.05 / (0.27**0.5 + 0.5), rel=1e-14)
    assert derive("a", "s").long_yield is None
    assert derive("a + 0.1*r", "s").long_yield is None


@pytest.mark.parametrize(
    ("model", "notation", "title", "expected"),
    [
        ("vasicek", "kappa-theta", "Solve for B", r"B = \frac{1 - e^{-\kappa \tau}}{\kappa}"),
        (
            "vasicek",
            "kappa-theta",
            "Integrate for A",
            r"\ln A = \left(\theta - \frac{\sigma^{2}}{2 \kappa^{2}}\right) (B - \tau)"
            r" - \frac{\sigma^{2}}{4 \kappa} B^{2}",
        ),
        (
            "cir",
            "kappa-theta",
            "Integrate for A",
            r"A = \left[\frac{2 h e^{(\kappa + h) \tau/2}}{2 h + (\kappa + h) "
            r"\left(e^{h \tau} - 1\right)}\right]^{2 \kappa \theta/\sigma^{2}}",
        ),
        (
            "cir",
            "a-b",
            "Solve for B",
            r"B = \frac{2 \sinh[h (T - t)/2]}{b \sinh[h (T - t)/2] + h \cosh[h (T - t)/2]}",
        ),
        (
            "vasicek",
            "a-b",
            "No mean reversion",
            r"A \to \frac{1}{2} a (T - t)^{2} - \frac{1}{6} \sigma^{2} (T - t)^{3}",
        ),
        (
            "ho-lee",
            "k-theta",
            "Fit today's curve",
            r"\theta(T) = \frac{d f(T)}{d T} + \sigma^{2} T",
        ),
    ],
)
def test_formulas_read_as_in_a_textbook(model, notation, title, expected):
    assert equations(standard_derivation(model, notation, False), title)[-1] == expected


def test_the_residual_exposes_a_wrong_price():
    found = derive("a - b*r", "s")
    a, b, s = sympy.symbols("a b s")
    left = generic.residual(-found.log_A - found.B * r, a - b * r, s**2)
    assert abs(evaluate(left, a=0.02, b=0.5, s=0.01, r=0.03, tau=5)) > 0.01


def test_a_drift_that_changes_with_time_gives_hull_white():
    found = derive("a*t - b*r", "s")
    values = {"a": 0.01, "b": 0.4, "s": 0.02, "t": 1, "tau": 3}
    log_A = found.log_A.subs({symbol: values[symbol.name] for symbol in found.log_A.free_symbols})

    def slope(u):
        B = (1 - mpmath.exp(-0.4 * (4 - u))) / 0.4
        return 0.02**2 * B**2 / 2 - 0.01 * u * B

    assert float(log_A.evalf()) == pytest.approx(float(mpmath.quad(slope, [1, 4])), rel=1e-12)


def test_a_double_root_is_solved():
    found = derive("1 - 2*r", "sqrt(1 - 2*r)")
    (B,), (log_A,) = solve_numerically((1, 2, -2, 1), [3.0])
    assert [evaluate(f, tau=3) for f in (found.B, found.log_A)] == pytest.approx([B, log_A])


@pytest.mark.parametrize(
    ("drift", "volatility", "affine"),
    [
        ("k*(m - r)", "s*r", False),
        ("a*r*(m - r)", "s", False),
        ("a/r", "s*r^1.5", False),
        ("a - b*r", "s*r^0.5", True),
        ("r*(a/r - b)", "s", True),
        ("(r + a)^2 - r^2", "s", True),
        ("a - t*r", "s", True),
    ],
)
def test_affine_models_are_told_from_others(drift, volatility, affine):
    found = derive(drift, volatility)
    assert found.is_affine is affine
    assert (found.steps[-1].title == "The guess fails") is not affine


def test_proportional_volatility_leaves_a_term_in_r_squared():
    found = standard_derivation("proportional", "kappa-theta", False)
    assert equations(found, "The guess fails")[0].startswith(r"r^{2}: \quad \frac{1}{2} \sigma^{2}")
    assert r"+ \frac{1}{6} \sigma^{2} r^{2} \tau^{3}" in found.steps[-1].equations[0]
    left = evaluate(guess_residual("proportional"), kappa=0, sigma=0.3, r=0.1, tau=2)
    assert left == pytest.approx((0.3 * 0.1 * 2) ** 2 / 2)
    assert guess_residual("cir") == guess_residual("vasicek") == 0


def test_parameters_may_share_letters_with_the_derivation():
    found = derive("A - B*r", "h*sqrt(r)")
    rate = evaluate(found.zero_rate, A=0.025, B=0.5, h=0.15, r=0.03, tau=7)
    assert rate == pytest.approx(sr.CIR(0.03, 0.5, 0.05, 0.15).zero_rate(7), rel=1e-12)
    assert evaluate(derive("-tau*r", "s").B, tau_0=0.5, tau=2) == pytest.approx(2 - 2 / np.e)


@pytest.mark.parametrize("drift", ["open(r)", "", "1/0", "sqrt(-1)", "9^9^9", "exp(9000*r)", 3])
def test_bad_formulas_are_refused(drift):
    with pytest.raises(sr.InputError):
        derive(drift, "s")


def test_evaluate_names_what_is_missing():
    with pytest.raises(sr.InputError, match="value for b"):
        evaluate(derive("a - b*r", "s").B, tau=1)


def test_too_much_algebra_is_stopped(monkeypatch):
    tracer = sys.gettrace()
    monkeypatch.setattr(budget, "MAX_CALLS", 500)
    with pytest.raises(sr.InputError, match="too involved"):
        derive("costly*(level - r)", "noise*sqrt(r)")
    assert sys.gettrace() is tracer


def test_sixty_users_share_one_derivation(monkeypatch):
    calls, original = [], derivation.derive_problem
    monkeypatch.setattr(derivation, "derive_problem", lambda p: calls.append(p) or original(p))
    with ThreadPoolExecutor(60) as pool:
        results = list(pool.map(lambda _: derive("shared - b*r", "s"), range(60)))
    assert len(calls) == 1
    assert all(result is results[0] for result in results)


def test_sympy_loads_only_on_demand():
    program = (
        "import sys, shortrate_core; from shortrate_ui.page import load_page; "
        "load_page('derivation').at(view='steps'); sys.exit('sympy' in sys.modules)"
    )
    root = __file__.rpartition("tests")[0]
    assert subprocess.run([sys.executable, "-c", program], cwd=root).returncode == 0
