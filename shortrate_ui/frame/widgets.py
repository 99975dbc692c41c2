"""Each kind of control as a Streamlit widget."""

import math
import re
from collections.abc import Callable
from functools import singledispatch
from typing import Any

import streamlit as st

from shortrate_core.checks import InputError
from shortrate_ui.controls import (
    Choice,
    Column,
    Control,
    EditableTable,
    Rows,
    Slider,
    TextBox,
    Toggle,
)
from shortrate_ui.frame.session import Session
from shortrate_ui.units import plain

EXACT_VALUES = "exact_values"
_SEGMENTED_WIDTH = 34
_TABLE_PIXELS = 228
_TABLE_ROWS = 8


@singledispatch
def draw_control(control: Control, session: Session) -> None:
    """Draw a control with its current value. A change goes to the session."""
    raise NotImplementedError(type(control))


def bound(
    control: Control,
    session: Session,
    shown: Any,
    from_shown: Callable[[Any], Any] = lambda value: value,
    variant: str = "",
) -> dict[str, Any]:
    """The arguments that tie a widget to a control."""
    key = session.key(control.key + variant)
    if st.session_state.get(key) != shown:
        st.session_state[key] = shown

    def changed() -> None:
        value = st.session_state[key]
        session.note({} if value is None else {control.key: from_shown(value)})

    return {"label": control.label, "key": key, "help": control.help, "on_change": changed}


@draw_control.register
def _slider(control: Slider, session: Session) -> None:
    scale, kind = control.unit.scale, int if control.whole else float
    current = session.state[control.key]
    value, low, high, step = (
        kind(f"{number * scale:.10g}")
        for number in (current, control.low, control.high, control.step)
    )
    limits: dict[str, Any] = {"min_value": low, "max_value": high, "step": step}

    def from_shown(shown: float) -> float:
        return min(max(round(shown / scale, 12), control.low), control.high)

    if st.session_state.get(EXACT_VALUES):
        arguments = bound(control, session, value, from_shown, ":typed")
        arguments["label"] += f" ({control.unit.name})" if control.unit.name else ""
        st.number_input(**arguments, **limits, format="%d" if control.whole else "%g")
        return
    # A value from a link or an estimate may lie between two steps.
    digits = control.digits + (2 if round(value, control.digits) != value else 0)
    pattern = ("%d" if control.whole else f"%.{digits}f") + control.unit.suffix.replace("%", "%%")
    st.slider(**bound(control, session, value, from_shown), **limits, format=pattern)


@draw_control.register
def _choice(control: Choice, session: Session) -> None:
    arguments = bound(control, session, session.state[control.key])
    arguments |= {"options": list(control.options), "format_func": control.show}
    if control.ordered:
        st.select_slider(**arguments)
    elif sum(len(label) + 4 for label in control.options.values()) <= _SEGMENTED_WIDTH:
        st.segmented_control(**arguments, required=True, width="stretch")
    else:
        st.selectbox(**arguments)


@draw_control.register
def _toggle(control: Toggle, session: Session) -> None:
    st.toggle(**bound(control, session, session.state[control.key]))


@draw_control.register
def _text(control: TextBox, session: Session) -> None:
    arguments = bound(control, session, session.state[control.key])
    st.text_input(**arguments, max_chars=control.max_length, autocomplete="off")


@draw_control.register
def _table(control: EditableTable, session: Session) -> None:
    import pandas as pd

    # The editor reports edits against the rows that it was given. Those stay the same, and the
    # cursor with them, until something other than the editor changes the table.
    rows, slot = session.state[control.key], session.key(f"{control.key}:editor")
    editor = st.session_state.setdefault(slot, {"round": 0, "text": None, "problem": ""})
    # A refused edit stays in view until the user turns to something else, such as Reset.
    abandoned = not editor.pop("edited", False) and editor["problem"]
    gone = f"{slot}{editor['round']}" not in st.session_state
    if editor["text"] != control.write(rows) or gone or abandoned:
        editor.update(round=editor["round"] + 1, base=rows, text=control.write(rows), problem="")
    key = f"{slot}{editor['round']}"

    def changed() -> None:
        editor["edited"] = True
        try:
            edited = apply_edits(control, editor["base"], st.session_state[key])
            control.read(control.write(edited))
        except InputError as error:
            editor["problem"] = f"The last edit is not used yet: {error}."
        else:
            editor.update(text=control.write(edited), problem="")
            session.update({control.key: edited})

    # Cells are text: Streamlit's number cells read a pasted 5% as 0.05 and 5,5 as 55.
    scales = [column.unit.scale for column in control.columns]
    cells = [
        ["" if v is None else f"{v * scale:z.6g}" for v, scale in zip(row, scales, strict=True)]
        for row in editor["base"]
    ]
    # Left to themselves, three columns overflow the panel. Any spare width is shared out.
    letters = [len(column.heading) + 8 for column in control.columns]
    widths = [max(_TABLE_PIXELS * count // sum(letters), 50) for count in letters]
    st.caption(control.label, help=control.help)
    st.data_editor(
        pd.DataFrame(cells, columns=_names(control), dtype="string"),
        column_config={
            name: st.column_config.TextColumn(column.heading, width=width, alignment="right")
            for name, column, width in zip(_names(control), control.columns, widths, strict=True)
        },
        num_rows="fixed" if control.fixed_rows else "dynamic",
        hide_index=True,
        row_height=28,
        # Streamlit forgets the edits if this argument changes, so it follows the base rows.
        height="auto" if len(cells) < _TABLE_ROWS else _TABLE_ROWS * 28 + 38,
        placeholder="",
        alt=control.label,
        key=key,
        on_change=changed,
    )
    if editor["problem"]:
        st.warning(plain(editor["problem"]))


def _names(table: EditableTable) -> list[str]:
    return [f"column{index}" for index in range(len(table.columns))]


def _read_cell(cell: object, column: Column) -> float | None:
    """A typed or pasted number, which may have its column's unit and a decimal comma."""
    typed = "" if cell is None else str(cell).strip()
    if not typed:
        return None
    text = typed.removesuffix(column.unit.suffix.strip()).replace("−", "-")
    # 1,250 could be either of two numbers, so its comma stays and it is refused.
    text = re.sub(r",(?!\d{3}\s*$)", ".", text)
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{column.label} must be a number such as 4.5, not “{typed[:20]}”")
    return value / column.unit.scale


def apply_edits(table: EditableTable, base: Rows, edits: Any) -> Rows:
    """The rows after the editor's changes, deletions and additions."""

    def edited(row: tuple[float | None, ...], cells: dict[str, Any]) -> tuple[float | None, ...]:
        return tuple(
            _read_cell(cells[name], column) if name in cells else old
            for old, name, column in zip(row, _names(table), table.columns, strict=True)
        )

    changes = {int(index): cells for index, cells in edits["edited_rows"].items()}
    kept = [
        edited(row, changes.get(index, {}))
        for index, row in enumerate(base)
        if index not in edits["deleted_rows"]
    ]
    return (*kept, *(edited((None,) * len(table.columns), row) for row in edits["added_rows"]))
