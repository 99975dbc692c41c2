"""The five common ways of writing an affine model and its bond price."""

from dataclasses import dataclass

from sympy import Expr, Symbol, sqrt

from shortrate_core.symbolic.symbols import r


@dataclass(frozen=True)
class Notation:
    """The letters and conventions of one family of textbooks."""

    speed: Symbol
    level: Symbol
    risk_price: Symbol
    # Whether `level` is the mean in speed·(level - r) or the constant in level - speed·r.
    level_is_mean: bool = True
    # 0 for P = A exp(-Br), and ±1 for P = exp(±A - Br).
    sign_of_A: int = 0
    in_tau: bool = False
    names_variance: bool = False
    hyperbolic: bool = False

    @property
    def drift(self) -> Expr:
        """The mean-reverting drift."""
        return self.speed * (self.level - r) if self.level_is_mean else self.level - self.speed * r

    @property
    def constant_volatility(self) -> Expr:
        """Vasicek's volatility."""
        return sqrt(Symbol("beta")) if self.names_variance else Symbol("sigma")

    @property
    def root_volatility(self) -> Expr:
        """The volatility of CIR."""
        return (sqrt(Symbol("alpha")) if self.names_variance else Symbol("sigma")) * sqrt(r)


NOTATIONS = {
    "kappa-theta": Notation(Symbol("kappa"), Symbol("theta"), Symbol("lambda"), in_tau=True),
    "k-theta": Notation(Symbol("k"), Symbol("theta"), Symbol("lambda")),
    "lambda-mu": Notation(Symbol("lambda"), Symbol("mu"), Symbol("xi")),
    "eta-gamma": Notation(
        Symbol("gamma"),
        Symbol("eta"),
        Symbol("lambda"),
        level_is_mean=False,
        sign_of_A=1,
        names_variance=True,
    ),
    "a-b": Notation(
        Symbol("b"),
        Symbol("a"),
        Symbol("Theta"),
        level_is_mean=False,
        sign_of_A=-1,
        hyperbolic=True,
    ),
}
