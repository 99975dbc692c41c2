"""The `shortrate` command."""

import argparse
import gc
import ipaddress
import os
import socket
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path

import psutil

from shortrate_ui.site import site_root
from shortrate_ui.tuning import (
    import_lean_streamlit,
    share_one_heap,
    switch_quickly,
    use_one_thread,
)

EVERY_NETWORK = "0.0.0.0"
_PORTS = range(8501, 8601)
# Adapters of containers, virtual machines and VPNs, which the room is unlikely to reach.
_VIRTUAL = ("docker", "br-", "bridge", "veth", "virbr", "virtualbox", "vbox", "vm")
_TUNNELS = ("tun", "utun", "tap", "wg", "tailscale", "ppp")


def network_addresses() -> list[str]:
    """This machine's IPv4 addresses, the likeliest first. They are read locally, not probed."""
    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    found = [
        (name.lower().startswith(_VIRTUAL + _TUNNELS), ipaddress.ip_address(entry.address))
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET
    ]
    found.sort(key=lambda pair: (pair[0], pair[1].is_link_local))
    return [str(address) for _, address in found if not address.is_loopback]


def free_port(host: str) -> int:
    """The first free one of Streamlit's usual ports, so that a restart keeps the address."""
    for port in _PORTS:
        with socket.socket() as probe:
            if os.name != "nt":  # on Windows this option would take a port that is in use
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((host, port))
            except OSError:
                continue
            return port
    sys.exit(
        f"No port from {_PORTS[0]} to {_PORTS[-1]} is free at {host}. "
        "Check the address, or name a port with --server.port."
    )


def _given(option: str, arguments: Sequence[str], variable: str) -> str | None:
    """A Streamlit option from the command line, or else from its environment variable."""
    parser = argparse.ArgumentParser(prog="shortrate", add_help=False, allow_abbrev=False)
    parser.add_argument(f"--{option}", dest="value", default=os.environ.get(variable))
    return parser.parse_known_args(arguments)[0].value


def share(arguments: Sequence[str]) -> tuple[list[str], str]:
    """The Streamlit options that serve the local network, and the note that says so."""
    host = _given("server.address", arguments, "STREAMLIT_SERVER_ADDRESS") or EVERY_NETWORK
    name = _given("browser.serverAddress", arguments, "STREAMLIT_BROWSER_SERVER_ADDRESS")
    names = [name] if name else network_addresses() if host == EVERY_NETWORK else [host]
    if not names:
        sys.exit("This machine is on no network. Join the room's network, or leave out --share.")
    port = _given("server.port", arguments, "STREAMLIT_SERVER_PORT") or free_port(host)
    path = _given("server.baseUrlPath", arguments, "STREAMLIT_SERVER_BASE_URL_PATH") or ""
    first, *others = (f"http://{name}:{port}/{path.strip('/')}".rstrip("/") for name in names)
    note = [
        f"Give the room this address:  {first}",
        "Anyone on the same network can open it. There is no password and no encryption.",
        *([f"If it does not open for them, try {' or '.join(others)}"] if others else []),
        "Press Ctrl+C to stop.",
    ]
    # With serverAddress set, Streamlit does not look up the machine's public address, and opens
    # the lecturer's browser at the room's address, so that links copied from it work for all.
    options = [
        f"--server.address={host}",
        f"--server.port={port}",
        f"--browser.serverAddress={names[0]}",
        "--logger.hideWelcomeMessage=true",
    ]
    return options, "".join(f"\n  {line}" for line in note)


def _load_once_listening() -> None:
    """Import the libraries while the browser opens. Any sooner, it would delay the server."""
    from streamlit import runtime

    while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
        if not threading.main_thread().is_alive():
            return
        time.sleep(0.02)
    switch_quickly()  # the server hands out the page's files meanwhile
    from shortrate_ui.startup import load_ahead

    load_ahead()


def serve(arguments: Sequence[str]) -> None:
    """Run Streamlit on the app. It finds the theme and the settings beside app.py."""
    gc.disable()  # Imports leave little garbage. `load_ahead` ends the pause.
    import_lean_streamlit()
    from streamlit.runtime.app_session import AppSession
    from streamlit.web.cli import main as streamlit

    from shortrate_ui import batches, head_start

    batches.install(AppSession)
    head_start.install()
    threading.Thread(target=_load_once_listening, name="load ahead").start()
    streamlit(["run", str(site_root() / "app.py"), *arguments], prog_name="streamlit")


def deck(arguments: Sequence[str]) -> None:
    """Turn a lesson file into slides."""
    parser = argparse.ArgumentParser(
        prog="shortrate deck", description="Make a lesson into one HTML file that opens offline."
    )
    parser.add_argument("lesson", type=Path, metavar="LESSON.json")
    parser.add_argument("-o", "--output", type=Path, help="by default LESSON.html")
    given = parser.parse_args(arguments)
    from shortrate_core.checks import InputError
    from shortrate_ui.export.deck import lesson_deck
    from shortrate_ui.lessons.files import MAX_BYTES, read_lesson

    try:
        with given.lesson.open("rb") as file:
            lesson = read_lesson(file.read(MAX_BYTES + 1))
        output = given.output or given.lesson.with_suffix(".html")
        if output.exists() and output.samefile(given.lesson):
            raise InputError("The deck would overwrite the lesson. Name another file with -o.")
        output.write_bytes(lesson_deck(lesson).encode())
    except InputError as error:
        sys.exit(f"{given.lesson}: {error}")
    except OSError as error:
        sys.exit(f"{error.filename or given.output}: {error.strerror}.")
    print(f"Wrote {output}, with {len(lesson.stops)} slide{'s' * (len(lesson.stops) > 1)}.")


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    if arguments[:1] == ["deck"]:
        deck(arguments[1:])
        return
    parser = argparse.ArgumentParser(
        prog="shortrate",
        usage="%(prog)s [--share] [STREAMLIT OPTIONS]\n       %(prog)s deck LESSON.json [-o FILE]",
        description="Start Short Rate Lab, for this machine only unless --share is given.",
        epilog="Other options go to Streamlit, such as --server.port 8600.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--share", action="store_true", help="let anyone on this machine's network open the app"
    )
    known, rest = parser.parse_known_args(arguments)
    # Streamlit would hand a stray word to the script, and start as if it were not there.
    if rest and not rest[0].startswith("-"):
        parser.error(f"{rest[0]} is not a command or an option")
    use_one_thread()
    share_one_heap()
    if known.share:
        options, note = share(rest)
        print(note, flush=True)
        rest = [*options, *rest]
        from shortrate_ui.startup import load_everything

        load_everything()  # before the room arrives
    serve(rest)


if __name__ == "__main__":
    main()
