"""What a person does in the browser: change a control, or drag the slider under a chart."""

from collections.abc import Callable
from functools import partial
from itertools import islice

from playwright.sync_api import Locator
from playwright.sync_api import Page as Window

from benchmarks.reruns import other_values
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Choice, Control, Slider, Toggle
from shortrate_ui.figure import figure
from shortrate_ui.page import Page

Gesture = Callable[[Window], None]
_DRAG_MOVES = 60


def charts(page: Page, **settings: object) -> list[Chart]:
    """The charts beside the controls."""
    return [block for block in page.draw(page.at(**settings)).blocks if isinstance(block, Chart)]


def telling_changes(page: Page, count: int) -> tuple[str, list[Gesture]]:
    """The first tab where a control changes a chart, and up to `count` such changes in a row.

    A slider is preferred. No value comes twice, so the server has none of the answers cached.
    """
    for tab in page.tabs.values():
        if not (first := charts(page, view=tab.key)):
            continue
        controls = page.at(view=tab.key).relevant(tab.controls)
        for control in sorted(controls, key=lambda control: not isinstance(control, Slider)):
            gestures: list[Gesture] = []
            before = [figure(chart)["data"] for chart in first]
            for value in islice(_onward(control), count):
                drawn = charts(page, view=tab.key, **{control.key: value})
                after = [figure(chart)["data"] for chart in drawn]
                if all(data in before for data in after):
                    break
                gestures.append(partial(_operate, page.topic.address, control, value))
                before = after
            if gestures:
                return tab.key, gestures
    return "", []


def _onward(control: Control) -> list:
    """The values that one gesture after another reaches. A slider moves to its roomier side."""
    if isinstance(control, Slider):
        values = other_values(control)
        above = [value for value in values if value > control.default]
        return max(above, [value for value in values if value < control.default], key=len)
    if isinstance(control, Choice) and control.ordered:
        options = list(control.options)
        return options[options.index(control.default) + 1 :]
    return other_values(control)


def _operate(address: str, control: Control, value: object, window: Window) -> None:
    widget = window.locator(f".st-key-{address}-{control.key}")
    match control:
        case Slider() if isinstance(value, int | float):
            key = "ArrowRight" if value > control.default else "ArrowLeft"
            widget.get_by_role("slider").press(key)
        case Choice() if control.ordered:
            widget.get_by_role("slider").press("ArrowRight")
        case Choice() if widget.get_by_role("combobox").count():
            widget.get_by_role("combobox").click()
            window.get_by_role("option", name=control.show(value), exact=True).click()
        case Choice():
            widget.get_by_text(control.show(value), exact=True).click()
        case Toggle():
            widget.locator("label").first.click()


def drag(chart: Locator) -> None:
    """Drag a chart's slider to and fro, to another frame with every move of the mouse."""
    rail = chart.locator(".slider-rail-touch-rect")
    rail.scroll_into_view_if_needed()
    box, frames = rail.bounding_box(), chart.evaluate("c => c.layout.sliders[0].steps.length")
    if box is None:
        raise RuntimeError("The chart's slider is hidden.")
    stops = min(frames, _DRAG_MOVES // 2) - 1
    mouse, y = chart.page.mouse, box["y"] + box["height"] / 2
    # Plotly keeps 10 pixels free at each end of the rail.
    left, gap = box["x"] + 10, (box["width"] - 20) / stops
    mouse.move(left, y)
    mouse.down()
    for move in range(1, _DRAG_MOVES + 1):
        mouse.move(left + gap * (stops - abs(move % (2 * stops) - stops)), y)
    mouse.up()
