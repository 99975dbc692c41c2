"""What may be typed, with the parser's own limits."""

from shortrate_core.formula.parser import MAX_LENGTH, MAX_MAGNITUDE, MAX_NESTING, MAX_POWER
from shortrate_core.formula.tree import FUNCTIONS
from shortrate_ui.blocks import Block, Table
from shortrate_ui.topics.your_model.settings import MAX_OPERATIONS, MAX_PARAMETERS

HOW_TO_TYPE: list[Block] = [
    "**What you can type.** The drift is the expected change of the rate a year, and the "
    "volatility is the size of its shocks. Leave out $dt$ and $dW$. Press Enter, and check the "
    "equation above the chart: it shows how your text was read.",
    Table(
        ["For", "Type"],
        [
            ["The rate, as a decimal; the time, in years; the starting rate", "`r`, `t`, `r0`"],
            ["Parameters, each with a slider", "`a`, `lambda`, `gamma`, `κ`, `theta1`, `speed`"],
            ["Products", "`2*r`, `2r`, `κ(θ - r)`, `a - br`"],
            ["Powers and roots", "`r^1.5`, `r**2`, `r²`, `√r`, `e^(-t)`"],
            ["Numbers", "`0.05`, `5%`, `5e-2`, `pi`"],
            ["Functions", ", ".join(f"`{name}`" for name in (*FUNCTIONS, "ln"))],
        ],
    ),
    f"A formula may have {MAX_LENGTH} characters, {MAX_NESTING} levels of nesting, powers up to "
    f"{MAX_POWER} and numbers up to $10^{{{MAX_MAGNITUDE}}}$. The two may have {MAX_PARAMETERS} "
    f"parameters and {MAX_OPERATIONS} operators and functions between them.",
]
