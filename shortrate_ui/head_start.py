"""Has a browser connect at once, and load Plotly while the server works out the first chart."""

from functools import cache
from pathlib import Path

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.responses import FileResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from shortrate_ui.course import MENU

_STATIC = Path(st.__file__).parent / "static"
_WITHOUT_CHARTS = {topic.address for topic in MENU if topic.tool}
# Streamlit would first take the page's name for a folder, fail, and wait 0.1 s to try again.
_BACKEND = """<script>
  window.__streamlit ??= { BACKEND_BASE_URL: new URL(".", location).href };
</script>"""
# Running Plotly blocks the browser, so that waits until it has asked the server for the page.
_PLOTLY = """<link rel="modulepreload" crossorigin fetchpriority="low" href="{url}">
<script>{{
  const {{ send }} = WebSocket.prototype;
  WebSocket.prototype.send = function (message) {{
    WebSocket.prototype.send = send;
    this.send(message);
    import("{url}").catch(() => {{}});
  }};
}}</script>"""
# Without a graphics card, the placeholders' pulse takes 0.3 s of processor time from the loading.
_STILL = "<style>[data-testid=stSkeleton], .stAppSkeleton * { animation: none !important }</style>"


@cache
def plotly_files() -> list[str]:
    """Streamlit names the file by its content. Should it move, the chart only comes later."""
    return [file.name for file in _STATIC.glob("static/js/PlotlyChart.*.js")]


class HeadStart:
    """Middleware that adds to the head of Streamlit's own index.html, and touches nothing else."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._index = (_STATIC / "index.html").read_bytes()
        self._plotly = "".join(_PLOTLY.format(url=f"./static/js/{name}") for name in plotly_files())

    def _extended(self, address: str) -> bytes:
        tags = _BACKEND + _STILL + ("" if address in _WITHOUT_CHARTS else self._plotly)
        return self._index.replace(b"</head>", f"{tags}</head>".encode())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        waiting: list[Message] = []

        async def forward(message: Message) -> None:
            if message["type"] == "http.response.start":
                waiting.append(message)
                return
            if waiting:
                start = waiting.pop()
                if message.get("body") == self._index and not message.get("more_body"):
                    address = scope["path"].rpartition("/")[2]
                    message["body"] = self._extended(address)
                    MutableHeaders(scope=start)["content-length"] = str(len(message["body"]))
                await send(start)
            await send(message)

        await self._app(scope, receive, forward if scope["type"] == "http" else send)


def install() -> None:
    """Call before the server starts. `st.App` takes middleware too, but opens no browser."""
    # Each piece of a file waits for the interpreter, which is busy with imports.
    FileResponse.chunk_size = 1 << 20
    try:
        from streamlit.web.server.starlette import starlette_app

        usual = starlette_app.create_streamlit_middleware
    except (ImportError, AttributeError):  # The page's own script then asks for Plotly.
        return
    starlette_app.create_streamlit_middleware = lambda: [*usual(), Middleware(HeadStart)]
