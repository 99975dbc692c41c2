import pytest
import sympy

from shortrate_core.symbolic.printing import Printer, decimals

x, y, tau, rho, sigma1, kappa = sympy.symbols("x y tau rho sigma1 kappa")
P = sympy.Function("P")


@pytest.mark.parametrize(
    ("expression", "latex"),
    [
        (
            rho * sigma1 * P(x, y).diff(x, y),
            r"\rho \sigma_{1} \frac{\partial^2 P}{\partial x\,\partial y}",
        ),
        (-x * kappa + rho, r"\rho - \kappa x"),
        (sympy.exp(-kappa * tau / 2), r"e^{-\kappa \tau/2}"),
        (-(rho - kappa) / sigma1, r"\frac{\kappa - \rho}{\sigma_{1}}"),
        (decimals(x / 40), "0.025 x"),
    ],
)
def test_the_printer_takes_other_variables_and_unknowns(expression, latex):
    assert Printer({P: "P"}, variables=(x, y, tau))(expression) == latex
