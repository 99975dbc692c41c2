"""Each kind of block as Streamlit elements."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count, groupby
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st
from plotly.basedatatypes import BaseFigure

from shortrate_core.checks import InputError
from shortrate_ui.blocks import Block, Buttons, Carry, Link, Math, Notice, Table
from shortrate_ui.charts import Chart, Spec
from shortrate_ui.export.slide import enlarged
from shortrate_ui.figure import CONFIG, figure
from shortrate_ui.frame.session import Session, stay
from shortrate_ui.page import load_page
from shortrate_ui.units import plain

_LONG_TABLE = 14
_figures: WeakKeyDictionary[Chart, dict[tuple[int | None, bool], Spec]] = WeakKeyDictionary()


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
        message = re.sub(r"(?<= )-(?=[\d.]+%)", "−", str(error))
        st.warning(plain(message), icon=":material/info:")
    except Exception:
        logging.getLogger("shortrate").exception("A page failed")
        st.error(
            "This could not be computed with these settings, which is a fault in Short Rate Lab. "
            "Move a control or press Reset. The server's log has the details."
        )


def _joined(blocks: Sequence[Block]) -> Iterator[Block]:
    """Each run of text and equations as one text, as every element costs the server time."""
    texts = (
        f"$$\n{b.latex.strip()}\n$$" if isinstance(b, Math) and not b.copy else b for b in blocks
    )
    for is_text, group in groupby(texts, lambda block: isinstance(block, str)):
        run = list(group)
        yield from ["\n\n".join(str(text).strip() for text in run)] if is_text else run


class Canvas:
    """Draws blocks in the current container. Each canvas of a page needs its own `name`."""

    def __init__(self, session: Session, name: str = "") -> None:
        self._session, self._name = session, name
        self._numbers = count()

    def draw(self, blocks: Sequence[Block], description: str | None = None) -> None:
        """`description` tells a screen reader what the charts show."""
        for block in _joined(blocks):
            match block:
                case str():
                    st.markdown(block, anchors=False)
                case Math():
                    self._copyable(block)
                case Table():
                    self._table(block)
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
        return self._session.key(f"{kind}{self._name}{next(self._numbers)}")

    def _table(self, block: Table) -> None:
        if len(block.rows) <= _LONG_TABLE:
            st.markdown(block.markdown())
            return
        box = st.container(height=400, border=True, key=self._key("long_table"))
        box.markdown(block.markdown())
        st.caption(f"Scroll the table for all {len(block.rows)} rows.")

    def _copyable(self, block: Math) -> None:
        key = self._key("copyable")
        with st.container(key=key, horizontal=True, wrap=False, vertical_alignment="center"):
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
        if st.button(block.label, self._key("carry"), on_click=stay, icon=":material/send:"):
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

        # The address's frame and presenter view are for the charts beside the controls.
        main = description is not None
        draw_chart(
            chart,
            description or chart.description,
            frame=self._session.frame if main else None,
            large=main and self._session.presenting,
            key=key,
            on_select=clicked if chart.clicks else "ignore",
        )


def draw_chart(
    chart: Chart, description: str, *, frame: int | None = None, large: bool = False, **options: Any
) -> None:
    versions = _figures.setdefault(chart, {})
    frame = chart.animation.first(frame) if chart.animation else None
    if (spec := versions.get((frame, large))) is None:
        spec = enlarged(figure(chart, frame)) if large else figure(chart, frame)
        if chart.clicks:  # Streamlit would set these after drawing it, and draw it again.
            spec["layout"] |= {"clickmode": "event+select", "dragmode": "pan"}
        if len(versions) < 3:
            versions[frame, large] = spec
    st.plotly_chart(
        _Prebuilt(spec),
        theme=None,
        height="stretch" if large else chart.height,
        config=CONFIG,
        selection_mode="points",
        alt=description,
        **options,
    )
