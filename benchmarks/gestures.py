"""What a person does in the browser: press a key on a slider, or drag the one under a chart."""

from dataclasses import dataclass
from itertools import pairwise, product, takewhile

from playwright.sync_api import Locator
from playwright.sync_api import Page as Window

from benchmarks.reruns import other_values
from shortrate_core import InputError
from shortrate_ui.charts import Chart
from shortrate_ui.controls import Choice, Control, Slider
from shortrate_ui.figure import figure
from shortrate_ui.page import Page

_DRAG_MOVES = 60
# A hand's moves arrive once a screen refresh. Playwright's would each wait for a round trip.
_GLIDE = """async (rail, [places, clientY]) => {
    for (const clientX of places) {
        await new Promise(requestAnimationFrame);
        const move = { bubbles: true, buttons: 1, clientX, clientY };
        rail.dispatchEvent(new MouseEvent("mousemove", move));
    }
}"""


@dataclass(frozen=True)
class Press:
    """A key of the keyboard, on the slider that Streamlit knows as `widget`."""

    widget: str
    key: str

    def make(self, window: Window) -> None:
        window.locator(f".st-key-{self.widget}").get_by_role("slider").press(self.key)


def charts(page: Page, **settings: object) -> list[Chart]:
    """The charts beside the controls. There are none where the page shows a message instead."""
    try:
        blocks = page.draw(page.at(**settings)).blocks
    except InputError:
        return []
    return [block for block in blocks if isinstance(block, Chart)]


def telling_presses(page: Page, count: int) -> tuple[str, list[Press]]:
    """The first tab where a slider changes a chart, and up to `count` presses that each do so.

    No value comes twice, so the server has none of the answers cached. Only sliders will do,
    so that the gesture is the same as on the bare page.
    """
    for kind, tab in product((Slider, Choice), page.tabs.values()):
        for control in page.at(view=tab.key).relevant(tab.controls):
            if not isinstance(control, kind):
                continue
            key, values = _onward(control)
            data = (
                [figure(chart)["data"] for chart in charts(page, view=tab.key, **{control.key: v})]
                for v in [control.default, *values[:count]]
                if values
            )
            if presses := len(list(takewhile(_redraws, pairwise(data)))):
                return tab.key, [Press(f"{page.topic.address}-{control.key}", key)] * presses
    return "", []


def _redraws(change: tuple[list, list]) -> bool:
    before, after = change
    return bool(before) and any(data not in before for data in after)


def _onward(control: Control) -> tuple[str, list]:
    """The arrow key towards a slider's roomier side, and the values that it reaches in turn."""
    if isinstance(control, Slider):
        values = sorted([control.default, *other_values(control)])
    elif isinstance(control, Choice) and control.ordered:
        values = list(control.options)
    else:
        return "", []
    here = values.index(control.default)
    above, below = values[here + 1 :], values[:here][::-1]
    return ("ArrowRight", above) if len(above) >= len(below) else ("ArrowLeft", below)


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
    moves = range(1, _DRAG_MOVES + 1)
    places = [left + gap * (stops - abs(move % (2 * stops) - stops)) for move in moves]
    rail.evaluate(_GLIDE, [places, y])
    mouse.move(places[-1], y)
    mouse.up()
