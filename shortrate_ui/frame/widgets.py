"""Each kind of control as a Streamlit widget."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any

import streamlit as st

from shortrate_core.checks import InputError
from shortrate_ui.controls import Choice, Control, EditableTable, Rows, Slider, TextBox, Toggle
from shortrate_ui.frame.session import Session
from shortrate_ui.units import plain

EXACT_VALUES = "exact_values"
_SEGMENTED_WIDTH = 34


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
        session.update({} if value is None else {control.key: from_shown(value)})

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
    if editor["text"] != control.write(rows) or f"{slot}{editor['round']}" not in st.session_state:
        editor.update(round=editor["round"] + 1, base=rows, text=control.write(rows), problem="")
    key = f"{slot}{editor['round']}"

    def changed() -> None:
        edited = apply_edits(control, editor["base"], st.session_state[key])
        try:
            control.read(control.write(edited))
        except InputError as error:
            editor["problem"] = f"The last edit is not used yet: {error}."
        else:
            editor.update(text=control.write(edited), problem="")
            session.update({control.key: edited})

    frame = pd.DataFrame(list(editor["base"]), columns=_names(control), dtype=float)
    st.caption(control.label, help=control.help)
    st.data_editor(
        (frame * [column.unit.scale for column in control.columns]).round(8),
        column_config={
            name: st.column_config.NumberColumn(column.heading, format="%.6g")
            for name, column in zip(_names(control), control.columns, strict=True)
        },
        num_rows="fixed" if control.fixed_rows else "dynamic",
        hide_index=True,
        row_height=28,
        height=min(len(rows) + (not control.fixed_rows), 8) * 28 + 38,
        placeholder="",
        alt=control.label,
        key=key,
        on_change=changed,
    )
    if editor["problem"]:
        st.warning(plain(editor["problem"]))


def _names(table: EditableTable) -> list[str]:
    return [f"column{index}" for index in range(len(table.columns))]


def apply_edits(table: EditableTable, base: Rows, edits: Any) -> Rows:
    """The rows after the editor's changes, deletions and additions."""

    def edited(row: tuple[float | None, ...], cells: dict[str, Any]) -> tuple[float | None, ...]:
        return tuple(
            old
            if name not in cells
            else None
            if cells[name] is None
            else cells[name] / c.unit.scale
            for old, name, c in zip(row, _names(table), table.columns, strict=True)
        )

    changes = {int(index): cells for index, cells in edits["edited_rows"].items()}
    kept = [
        edited(row, changes.get(index, {}))
        for index, row in enumerate(base)
        if index not in edits["deleted_rows"]
    ]
    return (*kept, *(edited((None,) * len(table.columns), row) for row in edits["added_rows"]))
