"""LaTeX as a textbook sets it: positive terms first, constants in front, no clutter of brackets."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter, greek_letters_set

from shortrate_core.symbolic.symbols import T, Terms, h, r, t, tau

# The customary order of parameters in a product, as in κθ, λσ and 2λμ.
_ORDER = ("lambda", "xi", "Theta", "kappa", "k", "theta", "mu", "alpha", "beta", "sigma")
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_GREEK = (greek_letters_set - {"omicron"}).union(_CAPITALS.split())
_SUMS = (sympy.Add, Terms)


@dataclass(frozen=True)
class Step:
    """One step of a derivation: what is done, in Markdown, and the resulting LaTeX equations."""

    title: str
    text: str
    equations: tuple[str, ...]

    @property
    def latex(self) -> str:
        """All the equations as one display. It needs the amsmath package."""
        return "\\begin{gathered}\n" + " \\\\[1.5ex]\n".join(self.equations) + "\n\\end{gathered}"


class Printer(LatexPrinter):
    """Call it on one expression for its LaTeX, or on several for the chain a = b = c.

    `names` gives the LaTeX for symbols and functions. A named function is an unknown: it loses its
    arguments and stands last in a product. `variables` stand after the parameters.
    """

    def __init__(
        self, names: Mapping[Any, str], variables: Collection[Expr] = (r, t, tau, T)
    ) -> None:
        super().__init__({"ln_notation": True, "order": "none"})
        self.names, self.variables = names, variables
        self._in_exponent = False

    def __call__(self, *sides: Expr | str) -> str:
        printed = [side if isinstance(side, str) else self._print(side) for side in sides]
        return " = ".join(dict.fromkeys(printed))

    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:
        if symbol in self.names:
            return self.names[symbol]
        stem, _, index = re.sub(r"(?<=[A-Za-z])(\d+)$", r"_\1", symbol.name).partition("_")
        return _letter(stem) + (f"_{{{_letter(index)}}}" if index else "")

    _print_Dummy = _print_Symbol

    def _print_Float(self, number: Expr) -> str:
        digits, _, power = f"{float(number):.10g}".partition("e")
        return rf"{digits} \cdot 10^{{{int(power)}}}" if power else digits

    def _print_AppliedUndef(self, call: Expr) -> str:
        if call.func in self.names:
            return self.names[call.func]
        return f"{self(sympy.Symbol(call.name))}({', '.join(map(self, call.args))})"

    def _print_Function(self, call: Expr, exp: str | None = None) -> str:
        if isinstance(call, AppliedUndef):
            return self._print_AppliedUndef(call)
        return super()._print_Function(call, exp)

    def _print_Derivative(self, derivative: Expr) -> str:
        d = "d" if len(derivative.expr.free_symbols & {*self.variables}) == 1 else r"\partial"
        power = _order(derivative.derivative_count)
        below = r"\,".join(f"{d} {self(x)}{_order(n)}" for x, n in derivative.variable_count)
        if isinstance(derivative.expr, AppliedUndef):
            return rf"\frac{{{d}{power} {self(derivative.expr)}}}{{{below}}}"
        return rf"\frac{{{d}{power}}}{{{below}}}\bigl[{self(derivative.expr)}\bigr]"

    def _print_Integral(self, integral: Expr) -> str:
        ((variable, low, high),) = integral.limits
        body = self.factor(integral.function)
        return rf"\int_{{{self(low)}}}^{{{self(high)}}} {body}\,d{self(variable)}"

    def _print_exp(self, call: Expr, exp: str | None = None) -> str:
        return f"e^{{{self._exponent(call.args[0])}}}"

    def _print_log(self, call: Expr, exp: str | None = None) -> str:
        argument = call.args[0]
        text = self(argument)
        fraction = argument.is_Mul and text.startswith(r"\frac") and text.count(r"\frac") == 1
        bare = argument.is_Atom or isinstance(argument, AppliedUndef) or fraction
        return rf"\ln {text}" if bare else rf"\ln{_bracket(text)}"

    def _print_sinh(self, call: Expr, exp: str | None = None) -> str:
        return rf"\{type(call).__name__}{_bracket(self._exponent(call.args[0]))}"

    _print_cosh = _print_tanh = _print_sin = _print_cos = _print_sinh

    def _print_Terms(self, terms: Expr) -> str:
        return _join([self(term) for term in terms.args if term != 0])

    def _print_Add(self, total: Expr, order: str | None = None) -> str:
        def place(item: tuple[Expr, str]) -> tuple[Any, ...]:
            term, text = item
            negative, size = text.startswith("-"), len(sympy.Mul.make_args(term))
            return negative, term.has(r) == negative, term == h, size, len(text), text

        printed = sorted(((term, self(term)) for term in total.args), key=place)
        return _join([text for _, text in printed])

    def _print_Pow(self, power: Expr) -> str:
        base, exponent = power.args
        if exponent.is_Number and exponent < 0:
            return self._print_Mul(power)
        text = self(base)
        if exponent == sympy.S.Half:
            return rf"\sqrt{{{text}}}"
        bare = base.is_Symbol or isinstance(base, AppliedUndef) or (base.is_Integer and base > 0)
        return f"{text if bare else _bracket(text)}^{{{self._exponent(exponent)}}}"

    def _print_Mul(self, product: Expr) -> str:
        number, rest = product.as_coeff_Mul()
        sign = "-" if number < 0 else ""
        top, bottom = sympy.fraction(abs(number))
        above, below = [top], [bottom]
        for factor in sympy.Mul.make_args(rest):
            if factor.is_Pow and not factor.exp.is_Add and factor.exp.could_extract_minus_sign():
                below.append(sympy.Pow(factor.base, -factor.exp))
            else:
                above.append(factor)
        above, below = ([f for f in side if f != 1] for side in (above, below))
        if not below:
            return sign + self._product(above, alone=False)
        if self._in_exponent:
            divisor = self._product(below, alone=False)
            divisor = f"({divisor})" if len(below) > 1 else divisor
            return f"{sign}{self._product(above, alone=False)}/{divisor}"
        if len(above) == 1 and above[0].is_Add:
            flip = sign and any(term.could_extract_minus_sign() for term in above[0].args)
            return (
                self._fraction([-above[0]], below) if flip else sign + self._fraction(above, below)
            )
        varying = [factor for factor in above if self._varies(factor)]
        if not varying or any(map(self._varies, below)):
            return sign + self._fraction(above, below)
        behind = [f for f in above if not f.is_Number] if below == [bottom] else varying
        front = self._fraction([f for f in above if f not in behind], below)
        return f"{sign}{front} {self._product(behind, alone=False)}"

    def _fraction(self, above: list[Expr], below: list[Expr]) -> str:
        return rf"\frac{{{self._product(above)}}}{{{self._product(below)}}}"

    def _product(self, factors: list[Expr], alone: bool = True) -> str:
        if len(factors) == 1 and alone:
            return self(factors[0])
        printed = sorted((self._rank(factor), self.factor(factor)) for factor in factors)
        texts = [text for _, text in printed] or ["1"]
        return texts[0] + "".join(
            (r" \cdot " if text[0].isdigit() else " ") + text for text in texts[1:]
        )

    def factor(self, factor: Expr) -> str:
        """The LaTeX for one factor of a product, in brackets if it needs them."""
        several = isinstance(factor, _SUMS) and sum(term != 0 for term in factor.args) > 1
        text = self(factor)
        return _bracket(text) if several or text.startswith("-") else text

    def _varies(self, factor: Expr) -> bool:
        return bool(factor.has(*self.variables, AppliedUndef))

    def _rank(self, factor: Expr) -> tuple[int, int]:
        """Numbers, parameters, brackets of parameters, variables, other brackets, then unknowns."""
        base = factor.base if factor.is_Pow else factor
        if factor.is_number:
            return 0, not factor.is_Number
        if not self._varies(factor):
            if not base.is_Symbol:
                return 2, 0
            return 1, _ORDER.index(base.name) if base.name in _ORDER else len(_ORDER)
        if isinstance(base, AppliedUndef):
            return (6, base.name in ("P", "p")) if base.func in self.names else (3, 0)
        if isinstance(base, sympy.Derivative | sympy.Integral | sympy.log):
            return 7, 0
        return (4, 0) if base.is_Symbol else (5, isinstance(factor, sympy.exp))

    def _exponent(self, exponent: Expr) -> str:
        outer, self._in_exponent = self._in_exponent, True
        text = f"{exponent.p}/{exponent.q}" if _is_fraction(exponent) else self(exponent)
        self._in_exponent = outer
        return text


def side_by_side(*equations: str) -> str:
    """Short equations on one line."""
    return r", \qquad ".join(equations)


def decimals(expression: Expr) -> Expr:
    """For display: 0.025 in place of 1/40. Exponents and fractions such as 1/3 stay."""
    if _is_fraction(expression) and 10**12 % expression.q == 0:
        return sympy.Float(expression)
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(decimals, expression.args))
    if expression.is_Pow and not expression.base.is_number:
        return decimals(expression.base) ** expression.exp
    return expression


def _is_fraction(expression: Expr) -> bool:
    return bool(expression.is_Rational and not expression.is_Integer)


def _letter(name: str) -> str:
    if name in _GREEK or name == "infty":
        return "\\" + name
    return name if len(name) < 2 or name.isdigit() else rf"\mathrm{{{name.replace('_', ',')}}}"


def _bracket(text: str) -> str:
    tall = any(mark in text for mark in (r"\frac", r"\int", "^"))
    left, right = "[]" if "(" in text else "()"
    return rf"\left{left}{text}\right{right}" if tall else left + text + right


def _order(count: int) -> str:
    return f"^{count}" if count > 1 else ""


def _join(terms: list[str]) -> str:
    first, *others = terms or ["0"]
    return first + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in others)
