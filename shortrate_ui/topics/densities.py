"""What the pages that draw a density of the short rate share."""

from dataclasses import replace

from shortrate_core.checks import Array
from shortrate_core.methods.simulation import simulate
from shortrate_core.models.base import PlainModel
from shortrate_ui.axes import Axis
from shortrate_ui.charts import Chart, Panel
from shortrate_ui.units import DENSITY

# For axes that are too short for the full name.
SHORT_DENSITY = replace(DENSITY, name="per point")


def density_panel(chart: Chart, top: float, name: str = "Density") -> Panel:
    """A sideways density on the right, with few enough ticks for a phone."""
    side = chart.beside(Axis(name, replace(DENSITY, name=""), (0, top)), share=0.26)
    chart.placement["x2"] |= {"nticks": 3, "tickangle": 0}
    return side


def middles(edges: Array) -> Array:
    return (edges[..., :-1] + edges[..., 1:]) / 2


def sampled_rates(model: PlainModel, times: Array, n_paths: int, seed: int) -> Array:
    """Rates only, so exact steps need no cutting, and others are cut to a bounded number."""
    end = times[-1]
    longest = end if model.exact_step else max(min(1 / 24, end / 40), end / 480)
    return simulate(model, times, n_paths, seed, max_step=longest).rates
