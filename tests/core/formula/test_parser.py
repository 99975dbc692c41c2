import math
import random

import numpy as np
import pytest

from shortrate_core.checks import InputError
from shortrate_core.formula import FormulaError, parse
from shortrate_core.formula.parser import MAX_LENGTH, MAX_NESTING


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("sigma*r**1.5", "sigma*r^1.5"),
        ("2r", "2*r"),
        ("2r^2", "2*(r^2)"),
        ("κ(θ − r)", "kappa*(theta-r)"),
        ("κθ - κr", "kappa*theta - kappa*r"),
        ("a - br^2", "a - b*(r^2)"),
        ("σ√r", "sigma*sqrt(r)"),
        ("√(αr + β)", "sqrt(alpha*r+beta)"),
        ("√r σ", "sqrt(r)*sigma"),
        ("sigmasqrt(r)", "sigma*sqrt(r)"),
        ("λ(µ - r)·γ", "lambda*(mu-r)*gamma"),
        ("σ²r⁻¹", "sigma^2*r^(-1)"),
        ("½σ²", "0.5*sigma^2"),
        ("1/2 sigma", "(1/2)*sigma"),
        ("-r^2", "-(r^2)"),
        ("2^3^2", "2^(3^2)"),
        ("a-b-c", "(a-b)-c"),
        ("a/b/c", "(a/b)/c"),
        ("5% - r", "0.05 - r"),
        ("1e-2r", "0.01*r"),
        ("2e^(-kt)", "2*exp(-k*t)"),
        ("a|r|b", "a*abs(r)*b"),
        ("r[a - ln r]", "r*(a - log(r))"),
        ("θ₁ + theta_1", "theta1 + theta1"),
        ("r_t + r(t) + rₜ + 𝑟", "r + r + r + r"),
        (r"\kappa\left(\frac{a}{b} - \sqrt{r}\right)", "kappa*(a/b - sqrt(r))"),
        ("(a)(b)", "a*b"),
    ],
)
def test_reads_what_students_type(typed, plain):
    assert parse(typed) == parse(plain)


def test_words_stay_whole():
    words = ("lambda", "gamma", "beta", "rbar", "speed", "S", "E", "I", "e", "r0", "sigma_r")
    assert parse(" + ".join(words)).names == words


def test_the_caller_names_the_variables():
    for text in ("(1 - e^(-κτ))/κ", "(1-exp(-kappa tau))/kappa", "-(exp(-kappatau) - 1)/kappa"):
        formula = parse(text, variables=["τ"], parameters=["κ"])
        assert formula.evaluate({"τ": 2, "kappa": 0.5}) == pytest.approx(2 * (1 - math.exp(-1)))
    with pytest.raises(FormulaError, match="“x” is not a name here. Use tau, kappa"):
        parse("κx", variables=["tau"], parameters=["kappa"])


def test_values_broadcast_and_are_nan_where_undefined():
    assert parse("2").evaluate({"r": [1, 2, 3]}).tolist() == [2, 2, 2]
    assert np.isnan(parse("√r").evaluate({"r": -1}))
    assert parse("sin(pi/2)").evaluate({}) == 1
    with pytest.raises(InputError, match="needs a value for a"):
        parse("a r").evaluate({"r": 1})


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [
        ("", 0, "empty"),
        ("a +", 3, "stops too soon"),
        ("a*(b - r", 2, "never closed"),
        ("a*b) - r", 3, "closes no bracket"),
        ("a * / r", 4, "missing before"),
        ("0,5r", 1, "comma"),
        ("r 2", 2, "operator is missing"),
        ("mu = r", 3, "no “=”"),
        ("a dt", 2, "Leave out"),
        ("sigma dW_t", 6, "Leave out"),
        ("theta(t) - r", 0, "unknown function"),
        ("erf(r + 1)", 0, "not a function"),
        ("max(r)", 5, "two arguments"),
        ("σ²/2κ", 4, "above the line"),
        ("e^-kt", 4, "in the exponent"),
        ("√2κ", 2, "inside the sqrt"),
        ("rᵞ", 1, "no meaning"),
        ("r/(1-1)", 1, "divides by zero"),
        ("sqrt(-1)", 0, "no real value"),
        ("9^9^9", 1, "too high"),
        ("((r^9)^9)^9", 6, "too high"),
        ("exp(exp(9))", 0, "out of range"),
        ("1e999999999", 0, "out of range"),
        ("0e999999999", 0, "out of range"),
        ("x" * 21, 0, "at most 20"),
        ("r+" * 10**5, MAX_LENGTH, "Shorten"),
        ("(" * 50 + "r" + ")" * 50, MAX_NESTING, "nests"),
        ("-" * 150 + "r", MAX_NESTING, "nests"),
        ("__import__('os')", 0, "belongs to no"),
        ("r.real", 1, "belongs to no"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_point_at_the_place(text, position, words):
    with pytest.raises(FormulaError, match=words) as refusal:
        parse(text)
    assert refusal.value.position == position
    assert f"character {position + 1}" in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("kappa*(theta - r)", r"\kappa\,(\theta - r)"),
        ("sigma*r^(3/2)", r"\sigma\,r^{3/2}"),
        ("a - (b - r)", "a - (b - r)"),
        ("(-r)^2*2", r"(-r)^{2} \cdot 2"),
        ("speed/theta1", r"\frac{\mathrm{speed}}{\theta_{1}}"),
    ],
)
def test_typesetting(text, latex):
    assert parse(text).latex == latex


VALUES = {"r": 0.7, "t": 1.3, "kappa": 0.4, "lambda": 2.1, "gamma": 1.7}
SPELLINGS = {"kappa": "κ", "lambda": "λ", "gamma": "γ"}


def random_formula(rng, depth):
    """A text in a random style, how tightly it binds, and its value worked out alongside."""
    if depth == 0 or rng.random() < 0.15:
        if rng.random() < 0.3:
            value = rng.randint(1, 30) / 10
            return str(value), 4, value
        name = rng.choice(list(VALUES))
        return rng.choice([name, SPELLINGS.get(name, name)]), 4, VALUES[name]

    def operand(binding):
        text, own, value = random_formula(rng, depth - 1)
        return (text if own >= binding else rng.choice(["({})", "[{}]"]).format(text)), value

    kind = rng.choice("+-*/^nf")
    if kind in "+-":
        (a, x), (b, y) = operand(0), operand(1)
        return f"{a} {kind} {b}", 0, x + y if kind == "+" else x - y
    if kind in "*/":
        (a, x), (b, y) = operand(1), operand(2)
        if kind == "/":
            return f"{a}/{b}", 1, x / y
        implied = "/" not in a and b[0] not in "0123456789.-("
        return a + rng.choice(["*", "·", " " if implied else "×"]) + b, 1, x * y
    if kind == "^":
        (a, x), power = operand(4), rng.choice([2, 3, -1])
        return f"{a}{rng.choice(['^', '**'])}{power}", 3, x**power
    if kind == "n":
        a, x = operand(2)
        return f"-{a}", 2, -x
    a, x = operand(0)
    return rng.choice([(f"√(abs({a}))", 4, abs(x) ** 0.5), (f"tanh({a})", 4, math.tanh(x))])


def test_random_formulas_keep_their_value_and_survive_typesetting():
    rng, checked = random.Random(1), 0
    for _ in range(600):
        try:
            text, _, value = random_formula(rng, 3)
        except ZeroDivisionError:
            continue
        formula = parse(text)
        assert formula.evaluate(VALUES) == pytest.approx(value, rel=1e-9, abs=1e-12), text
        retyped = parse(formula.latex.replace(r"\,", "*"))
        assert retyped.evaluate(VALUES) == pytest.approx(value, rel=1e-9, abs=1e-12), text
        checked += 1
    assert checked > 550


def test_random_text_is_read_or_refused():
    rng, read = random.Random(2), 0
    pieces = [*"rrtab29.e+-*/^()[]{}|,%_\\ √σ²⁻½=`'\n\0é", "**", "max", "exp", "frac", "1e9", "pi"]
    for _ in range(6000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 8)))
        try:
            formula = parse(text)
        except FormulaError as refusal:
            position = refusal.position
        else:
            position, read = 0, read + 1
            assert formula.latex.count("{") == formula.latex.count("}")
            assert np.shape(formula.evaluate(dict.fromkeys(formula.names, 0.5))) == ()
        assert 0 <= position <= len(text)
    assert read > 200


def test_the_longest_formulas_fit_the_stack():
    for text in ("σ" * MAX_LENGTH, "+".join("1" * (MAX_LENGTH // 2))):
        formula = parse(text)
        assert formula.latex
        assert formula.evaluate({"sigma": 1}) in (1, MAX_LENGTH // 2)
        assert hash(formula) == hash(parse(text))
