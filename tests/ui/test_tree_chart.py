import numpy as np
import pytest
from scipy.stats import binom

from shortrate_ui.axes import Axis
from shortrate_ui.tree_chart import Lattice, tree_chart


def binomial(steps, gap=1.0):
    columns = range(steps + 1)
    return Lattice(
        np.arange(steps + 1.0),
        [gap * np.arange(-n, n + 1, 2.0) for n in columns],
        [binom.pmf(np.arange(n + 1), n, 0.5) for n in columns],
    )


def draw(lattice, **options):
    return tree_chart(
        lattice, Axis("x"), lambda n, j: f"{n},{j}", click=lambda n, j: {"n": n, "j": j}, **options
    )


def test_a_trinomial_tree_has_its_own_branches():
    heights = [np.zeros(1), np.arange(-1.0, 2), np.arange(-1.0, 2)]
    weights = [np.ones(len(h)) for h in heights]
    lattice = Lattice(
        np.arange(3.0), heights, weights, lambda n: np.tile([0, 1, 2], (len(heights[n]), 1))
    )
    chart = draw(lattice)
    starts, ends, _ = chart.still.traces[0]["y"].reshape(-1, 3).T
    assert starts.tolist() == [0, 0, 0, -1, -1, -1, 0, 0, 0, 1, 1, 1]
    assert ends.tolist() == [-1, 0, 1] * 4
    assert len(chart.still.annotations) == len(chart.clicks) == 7


@pytest.mark.parametrize("steps", [1, 8, 20, 21, 60, 360])
def test_every_marker_is_in_view_and_a_click_names_its_node(steps):
    lattice = binomial(steps)
    chart = draw(lattice)
    markers, (low, high) = chart.still.traces[-1], chart.axes["y"].rest
    assert 3 <= len(chart.clicks) <= 1000
    assert markers["x"].tolist() == [c["n"] for c in chart.clicks]
    assert markers["y"].tolist() == [lattice.heights[c["n"]][c["j"]] for c in chart.clicks]
    assert low <= markers["y"].min() <= markers["y"].max() <= high
    assert markers["x"].max() == steps


def test_bands_are_the_quantiles_of_the_walk():
    assert binomial(100).quantiles([0.05, 0.5])[:, -1] == pytest.approx([-16.45, 0], abs=0.15)


def test_coinciding_nodes_share_the_chosen_label():
    texts = [note["text"] for note in draw(binomial(2, gap=0), chosen=(2, 1)).still.annotations]
    assert sorted(texts) == ["0,0", "1,0", "2,1"]


def test_the_axes_hold_still_as_the_tree_grows_and_widen_for_a_far_node():
    assert draw(binomial(5), last_step=1).axes == draw(binomial(5)).axes
    assert draw(binomial(100)).axes["y"].rest[1] < 100
    assert draw(binomial(100), chosen=(100, 100)).axes["y"].rest[1] > 100
