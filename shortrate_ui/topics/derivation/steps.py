"""A derivation's steps as blocks, revealed one at a time or all at once."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from shortrate_ui.blocks import Block, Buttons, Math
from shortrate_ui.controls import Slider
from shortrate_ui.state import State

if TYPE_CHECKING:
    from shortrate_core.symbolic import Step


def written_out(steps: Sequence["Step"], first: int = 1) -> list[Block]:
    """Numbered steps, each with a button that offers its LaTeX."""
    return [
        block
        for number, step in enumerate(steps, first)
        for block in (f"**{number}. {step.title}.** {step.text}", Math(step.latex, copy=True))
    ]


def revealed(steps: Sequence["Step"], control: Slider, s: State) -> list[Block]:
    """As many steps as `control` says, with buttons for more."""
    shown = s[control.key]
    more = shown < len(steps)
    buttons = {
        "Start again": {control.key: 1} if shown > 1 else None,
        "Next step": {control.key: shown + 1} if more else None,
        "All steps": {control.key: len(steps)} if more else None,
    }
    return ["### The derivation", Buttons(buttons), *written_out(steps[:shown])]
