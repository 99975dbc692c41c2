"""Blocks as HTML, and the shell of a document that needs no network."""

import base64
import html
import re
from functools import cache
from importlib.resources import files

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from shortrate_ui.blocks import Block, Math, Notice, Table
from shortrate_ui.charts import Spec
from shortrate_ui.figure import script_json

# The browser itself refuses any request that a document might make.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "font-src data:; img-src data: blob:"
)
_TYPESET = """
for (const e of document.querySelectorAll(".math")) {
  katex.render(e.textContent, e, {displayMode: e.matches(".block"), throwOnError: false});
}"""
_markdown = MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin)


def asset(*path: str) -> str:
    return files("shortrate_ui.export").joinpath(*path).read_text("utf-8")


def block_html(block: Block) -> str:
    """Text, equations and tables. Buttons and links need the app, and are left out."""
    match block:
        case str():
            return str(_markdown.render(block))
        case Math():
            return f'<div class="math block">{html.escape(block.latex)}</div>'
        case Table():
            return block_html(block.markdown())
        case Notice():
            return f'<div class="notice">{block_html(block.text)}</div>'
    return ""


def chart_html(spec: Spec, description: str) -> str:
    """A place for a chart, with its figure beside it for the document's script to draw."""
    data = script_json(spec)
    return (
        f'<figure aria-label="{html.escape(description)}"><div class="chart"></div>'
        f'<script type="application/json">{data}</script></figure>'
    )


def document(title: str, style: str, body: str, *scripts: str) -> str:
    """A whole page with KaTeX inside it. Elements of the class `math` are typeset."""
    code = (asset("katex", "katex.min.js"), _TYPESET, *scripts)
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{html.escape(title)}</title><style>{_katex_style()}\n{style}</style></head>\n"
        f"<body>{body}\n{''.join(f'<script>{script}</script>' for script in code)}</body></html>\n"
    )


@cache
def _katex_style() -> str:
    def embedded(source: re.Match[str]) -> str:
        font = files("shortrate_ui.export").joinpath("katex", "fonts", source[1]).read_bytes()
        return f"src:url(data:font/woff2;base64,{base64.b64encode(font).decode()})"

    return re.sub(
        r"src:url\(fonts/([\w-]+\.woff2)\)[^};]*", embedded, asset("katex", "katex.min.css")
    )
