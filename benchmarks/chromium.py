"""Where Chromium is, and the flags that keep it on this machine."""

import os
import shutil

from benchmarks.server import LOOPBACK

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-unsafe-swiftshader",  # WebGL without a graphics card, for surfaces
    # Under Playwright's inspector, Chromium would parse Plotly four more times for a stack trace.
    "--js-flags=--no-enable-lazy-source-positions",
    "--no-proxy-server",
    f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}",
]
NO_CHROMIUM = "No browser: install Chromium or Chrome, or set SHORTRATE_BROWSER to its path"
_USUAL_PLACES = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
    "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
]


def find_chromium() -> str | None:
    chosen = os.environ.get("SHORTRATE_BROWSER")
    return next(filter(None, map(shutil.which, [chosen] if chosen else _USUAL_PLACES)), None)
