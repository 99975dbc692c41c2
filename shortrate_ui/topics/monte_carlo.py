"""The row of a cross-check that comes from a simulation."""

from shortrate_core.checks import Array
from shortrate_core.methods.simulation import sample_mean
from shortrate_ui.blocks import Method

RARE = "Rare paths carry part of the answer, and the sample has too few of them."


def monte_carlo(
    samples: Array, name: str = "Monte Carlo", *, tolerance: float = 1e-10, caveat: str = RARE
) -> Method:
    """The average of one value for each path, with its standard error."""
    mean = sample_mean(samples)
    return Method(f"{name}, {samples.size:,} paths", mean.value, mean.std_error, tolerance, caveat)
