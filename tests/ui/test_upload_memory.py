"""An upload never touches the disk, even on its way through the web server."""

import asyncio
import importlib
import tempfile

from starlette.requests import Request


def test_a_large_upload_stays_in_memory(monkeypatch):
    importlib.import_module("shortrate_ui.frame")
    opened = []
    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "rollover", lambda self: opened.append(1))
    content = b"2024-01-02,4.1\n" * 200_000
    head = b'--x\r\nContent-Disposition: form-data; name="file"; filename="rates.csv"\r\n\r\n'

    async def receive():
        return {"type": "http.request", "body": head + content + b"\r\n--x--\r\n"}

    async def upload():
        headers = [(b"content-type", b"multipart/form-data; boundary=x")]
        async with Request({"type": "http", "headers": headers}, receive).form() as form:
            return await form["file"].read()

    assert asyncio.run(upload()) == content
    assert not opened
