"""Each kind of block as Streamlit elements."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st
from plotly.basedatatypes import BaseFigure

from shortrate_core.checks import InputError
from shortrate_ui.blocks import Block, Buttons, Carry, Link, Math, Notice, Table
from shortrate_ui.charts import Chart, Spec
from shortrate_ui.figure import CONFIG, figure
from shortrate_ui.frame.session import Session
from shortrate_ui.page import load_page
from shortrate_ui.units import plain

_LONG_TABLE = 14
_NUMERIC = re.compile(r"[*±+−\- ]*\d[\d.,]*(?: × 10\S+)?(?:%|\u00a0\w+|/y)?\**")
_figures: WeakKeyDictionary[Chart, Spec] = WeakKeyDictionary()


class _Prebuilt(BaseFigure):
    """Hands Streamlit a finished figure, which it would otherwise validate and copy."""

    def __init__(self, spec: Spec) -> None:
        self.__dict__["_spec"] = spec

    def to_dict(self) -> Spec:
        return dict(self.__dict__["_spec"])


@contextmanager
def explained() -> Iterator[None]:
    """Show a failure as a message. The controls keep their values."""
    try:
        yield
    except InputError as error:
        st.warning(plain(str(error)), icon=":material/info:")
    except Exception:
        logging.getLogger("shortrate").exception("A page failed")
        st.error(
            "This could not be computed with these settings, which is a fault in Short Rate Lab. "
            "Move a control or press Reset. The server's log has the details."
        )


def markdown_table(table: Table) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(re.sub(r"(?<!\\)\|", r"\\|", cell) for cell in cells) + " |"

    def numeric(column: int) -> bool:
        cells = [row[column] for row in table.rows if row[column].strip("–— ")]
        return bool(cells) and all(_NUMERIC.fullmatch(cell) for cell in cells)

    rule = ["--:" if numeric(column) else ":--" for column in range(len(table.header))]
    return "\n".join(line(cells) for cells in (table.header, rule, *table.rows))


class Canvas:
    """Draws blocks in the current container."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._numbers = count()

    def draw(self, blocks: Sequence[Block], description: str | None = None) -> None:
        """`description` tells a screen reader what the charts show."""
        for block in blocks:
            match block:
                case str():
                    st.markdown(block, anchors=False)
                case Math():
                    self._math(block)
                case Table():
                    height: Any = 430 if len(block.rows) > _LONG_TABLE else "content"
                    st.container(height=height, border=False).markdown(markdown_table(block))
                case Notice():
                    getattr(st, block.kind)(block.text)
                case Buttons():
                    self._buttons(block)
                case Link():
                    self._link(block)
                case Carry():
                    self._carry(block)
                case Chart():
                    self._chart(block, description)

    def _key(self, kind: str) -> str:
        return self._session.key(f"{kind}{next(self._numbers)}")

    def _math(self, block: Math) -> None:
        if not block.copy:
            st.latex(block.latex)
            return
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.latex(block.latex)
            with st.popover("LaTeX", type="tertiary", key=self._key("latex")):
                st.code(block.latex, language="latex", wrap_lines=True)

    def _buttons(self, block: Buttons) -> None:
        with st.container(horizontal=True):
            for label, settings in block.actions.items():
                st.button(
                    label,
                    key=self._key("button"),
                    disabled=settings is None,
                    on_click=self._session.update,
                    args=(settings,),
                )

    def _carry(self, block: Carry) -> None:
        if st.button(block.label, key=self._key("carry"), icon=":material/send:"):
            self._session.carry(block.query)
            st.success(block.done)

    def _link(self, block: Link) -> None:
        page = load_page(block.page)
        # Naming the view makes even a link to the defaults replace what the user left there.
        query = page.query({"view": next(iter(page.tabs)), **block.settings})
        st.page_link(
            page.topic.script,
            label=block.label,
            icon=":material/arrow_forward:",
            query_params=query,
        )

    def _chart(self, chart: Chart, description: str | None) -> None:
        key = self._key("chart")

        def clicked() -> None:
            for point in st.session_state[key]["selection"]["points"]:
                if "customdata" in point:
                    self._session.update(chart.clicks[point["customdata"]])

        if chart not in _figures:
            _figures[chart] = figure(chart)
        st.plotly_chart(
            _Prebuilt(_figures[chart]),
            theme=None,
            height=chart.height,
            config=CONFIG,
            key=key,
            on_select=clicked if chart.clicks else "ignore",
            selection_mode="points",
            alt=description or f"{chart.axes['y'].title} against {chart.axes['x'].title}",
        )
