"""A model as SymPy expressions, sorted by powers of r and given the letters that it is shown in."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count

import sympy
from sympy import Dummy, Expr, S
from sympy.core.function import AppliedUndef

from shortrate_core.symbolic.generic import H_SQUARED, Case
from shortrate_core.symbolic.notation import Notation
from shortrate_core.symbolic.powers import Powers, cancelled, collect_powers
from shortrate_core.symbolic.printing import Printer, decimals
from shortrate_core.symbolic.symbols import A, B, B_limit, P, alpha, beta, eta, gamma, h, r, t, u

_FIXED_LETTERS = ("A", "B", "P", "R", "T", "W", "d", "e")
_SHORTHAND = {
    eta: ("eta", "m"),
    gamma: ("psi", "g"),
    alpha: ("alpha", "v"),
    beta: ("beta", "w"),
}


@dataclass(frozen=True)
class Problem:
    """dr = drift dt + volatility dW, priced with the drift less risk_price·volatility."""

    drift: Expr
    volatility: Expr
    risk_price: Expr
    notation: Notation

    @cached_property
    def pricing_drift(self) -> Expr:
        """The risk-neutral drift."""
        return self.drift - self.risk_price * self.volatility

    @cached_property
    def variance(self) -> Expr:
        """The square of the volatility."""
        return self.volatility**2

    @cached_property
    def drift_powers(self) -> Powers:
        """The risk-neutral drift by powers of r."""
        return collect_powers(self.pricing_drift, r)

    @cached_property
    def variance_powers(self) -> Powers:
        """The variance by powers of r."""
        return collect_powers(self.variance, r)

    @cached_property
    def obstacles(self) -> list[Expr]:
        """The functions of r other than 1 and r. An affine model has none."""
        shapes = dict.fromkeys([*self.variance_powers, *self.drift_powers])
        return [shape for shape in shapes if shape not in (S.One, r)]

    @cached_property
    def coefficients(self) -> dict[Expr, Expr]:
        """η, γ, α and β, of the drift η − γr and the variance αr + β."""
        return {
            eta: self.drift_powers.get(S.One, S.Zero),
            gamma: -self.drift_powers.get(r, S.Zero),
            alpha: self.variance_powers.get(r, S.Zero),
            beta: self.variance_powers.get(S.One, S.Zero),
        }

    @cached_property
    def case(self) -> Case | None:
        """The kind of equation for B, or None if it has no solution in closed form."""
        speed, slope = self.coefficients[gamma], self.coefficients[alpha]
        if self.obstacles or speed.has(t) or slope.has(t):
            return None
        if slope == 0:
            return Case.CONSTANT if speed == 0 else Case.LINEAR
        return Case.DOUBLE_ROOT if cancelled(speed**2 + 2 * slope) == 0 else Case.RICCATI

    @property
    def depends_on_time(self) -> bool:
        """Whether the date matters, and not only the time left."""
        return bool(self.pricing_drift.has(t) or self.variance.has(t))

    @property
    def in_tau(self) -> bool:
        """Whether the bond equation is written in τ = T − t."""
        return self.notation.in_tau and not self.depends_on_time

    @cached_property
    def parameters(self) -> list[Expr]:
        """The model's symbols other than r and t, by name."""
        given = sympy.Tuple(self.drift, self.volatility, self.risk_price)
        return sorted(given.free_symbols - {r, t}, key=str)

    def free_letter(self, *wishes: str) -> str:
        """The first of `wishes` that names no parameter, or else the first with an index."""
        functions = self.drift.atoms(AppliedUndef)
        taken = {item.name.replace("_", "") for item in (*self.parameters, *functions)}
        indexed = (f"{wishes[0]}{index}" for index in count())
        return next(name for name in chain(wishes, indexed) if name not in taken)

    @cached_property
    def relabelled(self) -> dict[Expr, Expr]:
        """The parameters whose letter the derivation needs, and what they are shown as."""
        clashing = [symbol for symbol in self.parameters if symbol.name in _FIXED_LETTERS]
        return {symbol: Dummy(self.free_letter(symbol.name)) for symbol in clashing}

    @cached_property
    def shown(self) -> dict[Expr, Expr]:
        """Each coefficient as it appears in formulas: itself if short, else a new letter."""
        shown = {}
        for key, value in self.coefficients.items():
            if _is_short(value, terms=2 if key in (eta, beta) else 1):
                shown[key] = value
            else:
                letter = self.free_letter(*_SHORTHAND[key])
                shown[key] = sympy.Function(letter)(t) if value.has(t) else Dummy(letter)
        return shown

    @property
    def definitions(self) -> list[str]:
        """The equations that define the new letters of `shown`."""
        return [
            self.tex(letter, decimals(self.coefficients[key]))
            for key, letter in self.shown.items()
            if letter != self.coefficients[key]
        ]

    @property
    def exact(self) -> dict[Expr, Expr]:
        """The coefficients in full, and h."""
        return self.coefficients | {h: sympy.sqrt(H_SQUARED.xreplace(self.coefficients))}

    @property
    def sign_of_A(self) -> int:
        """ln P holds this multiple of the unknown that the notation solves for, ln A or A."""
        return self.notation.sign_of_A or 1

    @property
    def tex(self) -> Printer:
        """A printer that knows this problem's letters."""
        letter = Printer({})
        names = {
            P: "P",
            A: "A" if self.notation.sign_of_A else r"\ln A",
            B: "B",
            B_limit: r"B_{\infty}",
            u: letter(Dummy(self.free_letter("u", "y"))),
            h: letter(Dummy(self.free_letter("h", "phi"))),
        }
        return Printer(names | {old: letter(new) for old, new in self.relabelled.items()})


def _is_short(value: Expr, terms: int) -> bool:
    """Whether `value` is a sum of so many products of a few letters at most, such as κθ − λσ."""

    def is_letter(factor: Expr) -> bool:
        base, exponent = factor.as_base_exp()
        named = base.is_Symbol or isinstance(base, AppliedUndef)
        return factor == -1 or (named and exponent in (1, 2, S.Half))

    products = [sympy.Mul.make_args(term) for term in sympy.Add.make_args(value)]
    return value == 0 or (
        len(products) <= terms and all(len(f) <= 4 and all(map(is_letter, f)) for f in products)
    )
