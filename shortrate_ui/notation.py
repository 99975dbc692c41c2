"""The current parameters in the notations that books and courses use."""

from shortrate_ui.blocks import Block, Table
from shortrate_ui.units import tex


def other_notations(
    kappa: float, theta: float | None, sigma: float, power: float = 0.0
) -> list[Block]:
    """dr = κ(θ − r)dt + σr^power dW in five notations. `theta=None` is a fitted θ(t)."""
    k, s = tex(kappa), tex(sigma)
    noise = {0.0: "", 0.5: r"\sqrt{r}", 1.0: " r"}.get(power, f" r^{{{tex(power)}}}")

    def level(symbol: str, factor: float = 1.0) -> str:
        return (
            f"{symbol}(t)\\text{{ fitted}}"
            if theta is None
            else f"{symbol} = {tex(factor * theta)}"
        )

    def row(drift: str, shock: str, *values: str) -> list[str]:
        return [rf"$dr = {drift}\,dt + {shock}\,dW$", ", ".join(f"${v}$" for v in values)]

    usual, volatility = rf"\sigma{noise}", rf"\sigma = {s}"
    if power in (0.0, 0.5):
        alpha, beta = (tex(sigma**2), "0") if power else ("0", tex(sigma**2))
        shock, spread = r"\sqrt{\alpha r + \beta}", [rf"\alpha = {alpha}", rf"\beta = {beta}"]
    else:
        shock, spread = usual, [volatility]
    rows = [
        row(r"\kappa(\theta - r)", usual, rf"\kappa = {k}", level(r"\theta"), volatility),
        row(r"k(\theta - r)", usual, f"k = {k}", level(r"\theta"), volatility),
        row(r"\lambda(\mu - r)", usual, rf"\lambda = {k}", level(r"\mu"), volatility),
        row(r"(\eta - \gamma r)", shock, level(r"\eta", kappa), rf"\gamma = {k}", *spread),
        row("(a - br)", usual, level("a", kappa), f"b = {k}", volatility),
    ]
    return [
        "**The same model in other notations,** with rates as decimals. The speed of reversion is "
        "called λ in the third row, where it is no price of risk, and γ in the fourth.",
        Table(["Written as", "Your parameters"], rows),
    ]
