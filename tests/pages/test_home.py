"""What Home says about its picture."""

import math

from shortrate_ui.page import load_page


def test_the_takeaway_reads_the_frame_that_is_shown_first():
    page = load_page("")
    shown = page.draw(page.at())
    film = shown.main[-1].animation
    path, curve, _ = film.frames[film.start].traces
    assert (
        f"After {path['x'][-1]:g}\u00a0years this path is at {path['y'][-1]:.2f}%" in shown.takeaway
    )
    long = curve["y"][-1]
    assert f"costs {math.exp(-long / 10):.3f} and yields {long:.2f}%" in shown.takeaway
