"""The page's shell asks for Plotly early. Nothing else that the server sends is changed."""

import asyncio
import http.client
import re
from contextlib import closing
from pathlib import Path

import pytest
import streamlit as st
from starlette.responses import HTMLResponse

from benchmarks.server import LOOPBACK, fresh_server
from shortrate_ui.head_start import _BACKEND, _STILL, HeadStart, plotly_files

STATIC = Path(st.__file__).parent / "static"


@pytest.fixture(scope="module")
def get():
    with fresh_server(base_path="/lab") as server:

        def fetch(path):
            with closing(http.client.HTTPConnection(LOOPBACK, server.port)) as connection:
                connection.request("GET", f"/lab/{path}")
                return connection.getresponse().read()

        yield fetch


@pytest.mark.parametrize("link", ["", "options?view=caps"])
def test_a_page_with_charts_names_plotly_in_its_head(get, link):
    shell = get(link).decode()
    (name,) = plotly_files()
    (address,) = re.findall(r'fetchpriority="low" href="\./(.*?)"', shell.split("</head>")[0])
    assert get(address) == (STATIC / "static/js" / name).read_bytes()
    assert shell.rstrip().endswith("</html>")


@pytest.mark.parametrize("link", ["lesson", "practice"])
def test_a_tool_is_spared_it(get, link):
    head_end = f"{_BACKEND}{_STILL}</head>".encode()
    assert get(link) == (STATIC / "index.html").read_bytes().replace(b"</head>", head_end)


def test_a_downloaded_page_is_left_as_it_is():
    deck, sent = "<html><head></head><body>A slide</body></html>", []

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "path": "/media/deck.html"}
    asyncio.run(HeadStart(HTMLResponse(deck))(scope, None, send))
    assert (b"content-length", b"%d" % len(deck)) in sent[0]["headers"]
    assert sent[1]["body"] == deck.encode()
