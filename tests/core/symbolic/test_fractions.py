import random

import sympy

from shortrate_core.symbolic.fractions import added_up

x, y = sympy.symbols("x y")


def random_fraction(dice, depth):
    if not depth:
        return dice.choice([x, y, sympy.log(x)]) + sympy.Rational(dice.randint(1, 9), 4)
    first, second = (random_fraction(dice, depth - 1) for _ in range(2))
    return dice.choice([first + second, first - 2 * second**2, first * second, first / second**2])


def test_the_value_is_kept():
    dice, point = random.Random(1), {sympy.log(x): 5, x: sympy.Rational(3, 7), y: 11}
    for _ in range(10):
        expression = random_fraction(dice, 3)
        assert added_up(expression).xreplace(point) == expression.xreplace(point)


def test_zero_is_found_however_the_denominators_are_written():
    assert added_up(1 / (2 * x - 2 * y) + 1 / (y - x) + (x + y) / (x**2 - y**2) / 2) == 0
    assert added_up(1 / (x - y) - 1 / (x + y)) != 0
    assert added_up(sympy.S.Zero) == 0
