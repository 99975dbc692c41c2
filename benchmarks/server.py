"""A freshly started server on loopback, for the benchmarks and the browser tests."""

import http.client
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

LOOPBACK = "127.0.0.1"
ROOT = Path(__file__).resolve().parents[1]
SHORTRATE = (sys.executable, "-m", "shortrate_ui.cli")
_START_SECONDS = 120


@dataclass(frozen=True)
class Server:
    """A running process that answers on `port`, under `base_path` ("" or "/name")."""

    process: subprocess.Popen[bytes]
    port: int
    base_path: str = ""

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.port}{self.base_path}"

    def megabytes(self) -> float:
        return sum(process.memory_info().rss for process in self._family()) / 1e6

    def cpu_seconds(self) -> float:
        return sum(sum(process.cpu_times()[:2]) for process in self._family())

    def _family(self) -> list[psutil.Process]:
        # On Windows, a virtual environment's python.exe only launches the real one.
        parent = psutil.Process(self.process.pid)
        return [parent, *parent.children(recursive=True)]

    def is_healthy(self) -> bool:
        connection = http.client.HTTPConnection(LOOPBACK, self.port, timeout=10)
        with closing(connection), suppress(OSError, http.client.HTTPException):
            connection.request("GET", f"{self.base_path}/_stcore/health")
            return connection.getresponse().status == 200
        return False

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()


def unused_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


@contextmanager
def running(
    command: Sequence[str], port: int, base_path: str = "", folder: Path = ROOT
) -> Iterator[Server]:
    """Start `command`, wait until it answers, and stop it afterwards."""
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    server = Server(process, port, base_path)
    try:
        deadline = time.monotonic() + _START_SECONDS
        while not server.is_healthy():
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The server did not start: {' '.join(command)}")
            time.sleep(0.05)
        yield server
    finally:
        server.stop()


@contextmanager
def fresh_server(
    command: Sequence[str] = SHORTRATE, base_path: str = "", folder: Path = ROOT
) -> Iterator[Server]:
    """The app, or another command that takes Streamlit's options, before its first visitor."""
    port = unused_port()
    options = [
        f"--server.address={LOOPBACK}",
        f"--server.port={port}",
        f"--server.baseUrlPath={base_path.lstrip('/')}",
        "--server.headless=true",
        "--browser.gatherUsageStats=false",
    ]
    with running([*command, *options], port, base_path, folder) as server:
        yield server
