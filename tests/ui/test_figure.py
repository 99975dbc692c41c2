import weakref

import numpy as np
import pytest

from shortrate_ui.axes import Axis
from shortrate_ui.charts import Chart
from shortrate_ui.figure import figure
from shortrate_ui.units import PERCENT


def captioned(y_axis):
    chart = Chart(Axis("t", rest=(0, 2)), y_axis)
    for i in chart.frames("Step", "ab", None):
        chart.line([0, 1], [0.01, 0.02 * (i + 1)])
        chart.caption(f"step {i}", "top right")
    return figure(chart)


def redraws(spec):
    return spec["layout"]["sliders"][0]["steps"][0]["args"][1]["frame"]["redraw"]


def test_a_changing_caption_is_a_trace_in_its_corner_and_needs_no_redraw():
    spec = captioned(Axis("r", PERCENT, (0, 0.03)))
    caption, layout = spec["data"][-1], spec["layout"]
    corner = [layout["xaxis"]["range"][1], layout["yaxis"]["range"][1]]
    assert caption["x"] + caption["y"] == pytest.approx(corner)
    assert caption["textposition"] == "bottom left"
    assert [frame["data"][-1]["text"] for frame in spec["frames"]] == [["step 0"], ["step 1"]]
    assert not redraws(spec)


@pytest.mark.parametrize("axis", [Axis("r"), Axis("r", rest=(0.001, 1), log=True)])
def test_a_caption_stays_an_annotation_where_the_corner_is_not_known(axis):
    spec = captioned(axis)
    assert [f["layout"]["annotations"][0]["text"] for f in spec["frames"]] == ["step 0", "step 1"]
    assert redraws(spec)


def test_a_caption_may_be_in_some_frames_only():
    chart = Chart(Axis("t", rest=(0, 2)), Axis("r", rest=(0, 1)))
    for i in chart.frames("Step", "ab", None):
        chart.line([0, 1], [0, i])
        chart.caption("late" * i)
    assert [len(frame["layout"]["annotations"]) for frame in figure(chart)["frames"]] == [0, 1]


def test_a_few_days_get_an_axis_of_days_and_not_of_hours():
    def span(*dates):
        chart = Chart(Axis("Date", dates=True), Axis("Rate"))
        chart.line(np.array(dates, "datetime64[D]"), np.ones(len(dates)), "Rate")
        return figure(chart)["layout"]["xaxis"].get("range")

    assert span("1946-12-31") == ["1946-12-27", "1947-01-04"]
    assert span("1946-12-31", "1947-01-31") is None


def test_a_chart_is_freed_as_soon_as_it_is_dropped():
    chart = Chart(Axis("t"), Axis("r"))
    chart.beside(Axis("density")).line([0, 1], [0, 1])
    watcher = weakref.ref(chart)
    del chart
    assert watcher() is None
