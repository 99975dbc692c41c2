"""Formulas as students type them. Text is read against a fixed grammar and is never executed.

>>> formula = parse("κ(θ - r)")
>>> formula.names
('kappa', 'theta', 'r')
>>> float(formula.evaluate({"kappa": 2, "theta": 5, "r": 1}))
8.0
"""

from shortrate_core.formula.parser import Formula, parse
from shortrate_core.formula.tokens import FormulaError

__all__ = ["Formula", "FormulaError", "parse"]
