"""A link to what is on screen, its QR code, and the HTML that embeds it."""

import html
import io
from collections.abc import Mapping
from urllib.parse import urlencode, urlsplit, urlunsplit

import segno

_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


def link(page_url: str, query: Mapping[str, str], room_host: str = "localhost") -> str:
    """`room_host` is this machine's name on the network, for a browser that came by localhost."""
    parts = urlsplit(page_url)
    host = parts.netloc
    if room_host not in _THIS_MACHINE and is_local(page_url):
        host = room_host + (f":{parts.port}" if parts.port else "")
    return urlunsplit((parts.scheme, host, parts.path or "/", urlencode(query), ""))


def is_local(url: str) -> bool:
    return urlsplit(url).hostname in _THIS_MACHINE


def qr_code(url: str) -> bytes | None:
    """A PNG, or None if the link is too long for any QR code."""
    try:
        code = segno.make_qr(url, error="l")
    except segno.DataOverflowError:
        return None
    image = io.BytesIO()
    code.save(image, kind="png", scale=max(4, 800 // int(code.symbol_size()[0])))
    return image.getvalue()


def iframe(url: str, title: str) -> str:
    source = html.escape(f"{url}{'&' if '?' in url else '?'}embed=true")
    return (
        f'<iframe src="{source}" title="{html.escape(title)}" width="100%" height="780" '
        'allow="clipboard-write" style="border: 0"></iframe>'
    )
